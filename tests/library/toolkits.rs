//! Debian's toolkits. Each program is linked with the system's libGL, draws with a logic op, and
//! checks what the X server shows. `examples/rubber-band` does the same for glutin.

use std::process::Command;

use harness::{Executable, Program, Run, Xvfb, names};

fn build(file: &str, libraries: &[&str]) -> Executable {
    Program::at(format!("tests/c/toolkits/{file}"))
        .flags(libraries)
        .linked_with(&["-lGL", "-lX11"])
        .build()
}

/// On a server with GLX, and on one without, where configs must share a visual.
fn succeeds(command: &mut Command) {
    for arguments in [&[][..], &["-extension", "GLX"]] {
        let server = Xvfb::with(24, arguments);
        command.env("DISPLAY", server.display()).succeeds();
    }
}

#[test]
fn freeglut_and_glew() {
    let program = build("glut.c", &["-lglut", "-lGLEW"]);
    succeeds(&mut program.command());
    succeeds(&mut program.preloaded());
}

#[test]
fn glut_index_shows_its_palette() {
    let program = build("glut.c", &["-lglut", "-lGLEW"]);
    let mut command = program.command();
    succeeds(command.arg("index"));
    for depth in [8, 16] {
        let server = Xvfb::with(depth, &[]);
        command.env("DISPLAY", server.display()).succeeds();
    }
}

#[test]
fn sdl2() {
    let program = build("sdl2.c", &["-lSDL2"]);
    succeeds(&mut program.command());
    succeeds(program.command().env("SDL_VIDEO_X11_FORCE_EGL", "1"));
}

#[test]
fn glfw() {
    let program = build("glfw.c", &["-lglfw"]);
    succeeds(&mut program.command());
    succeeds(program.command().arg("egl"));
}

#[test]
fn fltk() {
    succeeds(&mut build("fltk.cpp", &["-lfltk_gl", "-lfltk"]).command());
}

#[test]
fn pyopengl_over_osmesa() {
    const SCRIPT: &str = "
from OpenGL import GL, arrays, osmesa
pixels = arrays.GLubyteArray.zeros((1, 2, 4))
context = osmesa.OSMesaCreateContext(osmesa.OSMESA_RGBA, None)
osmesa.OSMesaMakeCurrent(context, pixels, GL.GL_UNSIGNED_BYTE, 2, 1)
GL.glClearColor(1, 1, 0, 1)
GL.glClear(GL.GL_COLOR_BUFFER_BIT)
GL.glEnable(GL.GL_COLOR_LOGIC_OP)
GL.glLogicOp(GL.GL_XOR)
GL.glColor4ub(0x0F, 0, 0x33, 0)
GL.glRectf(0, -1, 1, 1)
GL.glFinish()
print(GL.glGetString(GL.GL_VENDOR).decode(), bytes(pixels).hex())
";
    // The system's Python is the one that has the system's packages.
    let outcome = Command::new("/usr/bin/python3")
        .args(["-c", SCRIPT])
        .env("LD_LIBRARY_PATH", names())
        .env("PYOPENGL_PLATFORM", "osmesa")
        .succeeds();
    assert_eq!(outcome.stdout, "relicgl ffff00fff0ff33ff\n");
}
