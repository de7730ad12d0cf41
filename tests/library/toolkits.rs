//! Toolkits. Each program is linked with the system's libGL and draws with a logic op, and it or the
//! test checks what the screen shows. `examples/rubber-band` does the same for glutin.

use std::path::Path;
use std::process::Command;

use harness::{Executable, Program, Run, Weston, Xvfb, names, root};

const WITHOUT_GLX: [&str; 2] = ["-extension", "GLX"];

fn build(file: &str, libraries: &[&str]) -> Executable {
    Program::at(format!("tests/c/toolkits/{file}"))
        .flags(libraries)
        .linked_with(&["-lGL", "-lX11"])
        .build()
}

/// On a server with GLX, and on one without, where configs must share a visual.
fn succeeds(command: &mut Command) {
    for arguments in [&[][..], &WITHOUT_GLX] {
        let server = Xvfb::with(24, arguments);
        command.env("DISPLAY", server.display()).succeeds();
    }
}

/// With the flags that a command such as `pkg-config` prints.
fn build_as_told(file: &str, command: &str) -> Executable {
    let mut words = command.split(' ');
    let flags = Command::new(words.next().unwrap()).args(words).succeeds();
    // Warnings in the toolkit's headers are not ours.
    let flags = flags.stdout.replace("-I/", "-isystem/") + " -fPIC";
    build(file, &Vec::from_iter(flags.split_whitespace()))
}

/// A script of `tests/toolkits`, with the packages that `scripts/test` installs.
fn python(script: &str) -> Command {
    let python = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../python-toolkits/bin/python");
    assert!(python.exists(), "run scripts/test to make {python:?}");
    let mut command = Command::new(python);
    command
        .arg("-B")
        .arg(root().join("tests/toolkits").join(script));
    command.env("LD_LIBRARY_PATH", names());
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    command
}

fn shows_picture(command: &mut Command, server_arguments: &[&str]) {
    let server = Xvfb::with(24, &[server_arguments, &["-nocursor"]].concat());
    // Nothing may reach the user's desktop.
    let variables = [
        ("GDK_BACKEND", "x11"),
        ("QT_QPA_PLATFORM", "xcb"),
        ("XDG_SESSION_TYPE", "x11"),
    ];
    server.shows_picture(command.envs(variables).env("DISPLAY", server.display()));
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

    let (server, mut command) = (Xvfb::start(), program.command());
    command.env("DISPLAY", server.display());
    let said = command.env("RELICGL_GL", "1.5+").exits_with(1).stderr;
    assert_eq!(said.matches("relicgl: ").count(), 1, "{said}");
    assert!(said.contains("the level is 1.5+"), "{said}");
}

#[test]
fn glfw_on_wayland() {
    let (weston, mut command) = (Weston::start(), python("on_glfw.py"));
    command.env("PYGLFW_LIBRARY_VARIANT", "wayland");
    weston.screen().shows_picture(weston.serve(&mut command));
}

#[test]
fn sdl2_with_a_profile_and_its_renderer() {
    let (program, weston) = (build("sdl2_modern.c", &["-lSDL2"]), Weston::start());
    for arguments in [&[][..], &["renderer"]] {
        let mut command = program.command();
        shows_picture(command.args(arguments), &[]);
        command.env("SDL_VIDEODRIVER", "wayland");
        weston.screen().shows_picture(weston.serve(&mut command));
    }
}

fn qt(packages: &str) {
    let program = build_as_told("qt.cpp", &format!("pkg-config --cflags --libs {packages}"));
    let mut command = program.command();
    shows_picture(&mut command, &[]);
    shows_picture(&mut command, &WITHOUT_GLX);
}

#[test]
fn qt5() {
    qt("Qt5Widgets");
}

#[test]
fn qt6() {
    qt("Qt6OpenGLWidgets");
}

#[test]
fn wxwidgets() {
    let program = build_as_told("wx.cpp", "wx-config --cxxflags --libs core,gl");
    shows_picture(&mut program.command(), &[]);
}

#[test]
fn sfml() {
    let program = build("sfml.cpp", &["-lsfml-window", "-lsfml-system"]);
    shows_picture(&mut program.command(), &[]);
    shows_picture(&mut program.command(), &WITHOUT_GLX);
}

#[test]
fn pyglet_with_no_display() {
    assert_eq!(python("on_pyglet.py").succeeds().stdout, "ffff00ff00ff\n");
}

#[test]
fn vispy() {
    shows_picture(&mut python("on_vispy.py"), &[]);
}

#[test]
fn pyqtgraph() {
    shows_picture(&mut python("on_pyqtgraph.py"), &[]);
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
