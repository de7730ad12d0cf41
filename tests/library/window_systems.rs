//! OSMesa, GLX and EGL, called directly.

use harness::{Executable, Outcome, Program, Run, Xvfb};

const WITHOUT_GLX: [&str; 2] = ["-extension", "GLX"];
const WITHOUT_SHARED_MEMORY: [&str; 2] = ["-extension", "MIT-SHM"];

fn build(name: &str) -> Executable {
    Program::new(name).flags(&["-lX11"]).build()
}

fn run_on(program: &Executable, server: &Xvfb) -> Outcome {
    program
        .command()
        .env("DISPLAY", server.display())
        .succeeds()
}

#[test]
fn osmesa() {
    Program::new("osmesa").build().command().succeeds();
}

#[test]
fn glx_draws_on_every_kind_of_server() {
    let programs = ["glx_drawing", "glx_index"].map(build);
    let servers: [(u32, &[&str]); 6] = [
        (24, &[]),
        (24, &WITHOUT_GLX),
        (24, &WITHOUT_SHARED_MEMORY),
        (16, &[]),
        (8, &[]),
        (8, &WITHOUT_SHARED_MEMORY),
    ];
    for (depth, arguments) in servers {
        println!("depth {depth} {arguments:?}");
        let server = Xvfb::with(depth, arguments);
        for program in &programs {
            assert_eq!(run_on(program, &server).stderr, "");
        }
    }
}

#[test]
fn glx_follows_the_rules() {
    let program = build("glx_rules");
    run_on(&program, &Xvfb::with(24, &WITHOUT_GLX));
    let server = Xvfb::start();
    let outcome = program
        .command()
        .env("DISPLAY", server.display())
        .env("RELICGL_CREATE_CONTEXT", "1")
        .succeeds();
    assert_eq!(
        outcome.stderr,
        "relicgl: the program asks for OpenGL 3.0; relicgl has 1.5 and no shaders\n"
    );
}

#[test]
fn egl_works_with_and_without_x() {
    let program = build("egl");
    program.command().succeeds();
    run_on(&program, &Xvfb::start());
}
