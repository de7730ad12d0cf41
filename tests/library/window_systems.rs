//! OSMesa, GLX and EGL, called directly.

use harness::{Executable, Outcome, Program, Run, Weston, Xvfb};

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
    assert_eq!(run_on(&program, &Xvfb::start()).stderr, "");
    let server = Xvfb::with(24, &WITHOUT_GLX);
    let mut command = program.command();
    command.env("DISPLAY", server.display());
    command.env("RELICGL_CREATE_CONTEXT", "0").succeeds();
}

#[test]
fn visuals_and_configs_go_together() {
    let program = build("glx_visuals");
    run_on(&program, &Xvfb::start());
    run_on(&program, &Xvfb::with(24, &WITHOUT_GLX));
}

#[test]
fn the_program_keeps_its_locks_threads_and_error_handlers() {
    let (program, server) = (build("x_guest"), Xvfb::start());
    let mut command = program.command();
    // Blocks in glibc's caches would count as used.
    command.env("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0");
    command.env("DISPLAY", server.display()).succeeds();
}

#[test]
fn a_refused_version_is_named_if_the_program_gives_up() {
    let (program, server) = (build("versions"), Xvfb::start());
    let line = |api| format!("relicgl: the program asks for {api}; relicgl has OpenGL 2.1\n");
    for system in ["glx", "egl"] {
        let told = |plan, variables: &[(&str, &str)]| {
            let mut command = program.command();
            command.args([system, plan]).envs(variables.iter().copied());
            command.env("DISPLAY", server.display()).succeeds().stderr
        };
        assert_eq!(told("fall-back", &[]), "");
        assert_eq!(told("give-up", &[]), line("OpenGL 3.3"));
        assert_eq!(told("go-on-without", &[]), line("OpenGL 3.3"));
        assert_eq!(told("glutin", &[]), "");
        let to_the_letter = [("RELICGL_CREATE_CONTEXT", "1")];
        assert_eq!(told("glutin", &to_the_letter), line("OpenGL 3.3"));
    }
}

/// `window_offer.txt` is what the program printed on relicgl 0.1.0.
#[test]
fn old_programs_get_their_old_configs() {
    let (program, server) = (build("window_offer"), Xvfb::with(24, &WITHOUT_GLX));
    let released = include_str!("../pinned/window_offer.txt");
    let mut command = program.command();
    command.env("DISPLAY", server.display());
    let choices = |text: &str| {
        Vec::from_iter(
            text.lines()
                .filter(|it| it.contains("choices"))
                .map(String::from),
        )
    };
    assert_eq!(choices(&command.succeeds().stdout), choices(released));
    assert_eq!(
        command.env("RELICGL_GL", "1.5+").succeeds().stdout,
        released
    );
}

#[test]
fn wayland() {
    let weston = Weston::start();
    let program = weston.client(Program::new("wayland"));
    let program = program.flags(&["-lX11", "-lwayland-egl"]).build();
    let mut command = program.command();
    weston
        .serve(&mut command)
        .env("DISPLAY", weston.screen().display());
    assert_eq!(command.succeeds().stderr, "");
}

#[test]
fn egl_works_with_and_without_x() {
    let program = build("egl");
    program.command().succeeds();
    run_on(&program, &Xvfb::start());
}
