//! `relicgl run`: loading the library, and passing on status and signals.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Stdio;

use harness::{Program, Run, scratch};

use crate::{foreign, relicgl, run};

/// The launcher becomes the program in the first mode, and stays beside it in the second.
const MODES: [&[&str]; 2] = [&["run", "--"], &["run", "--headless"]];

#[test]
fn programs_get_relicgl_however_they_load_opengl() {
    run(&[], &foreign("loading")).succeeds();
    let opener = Program::new("loading").flags(&["-DOPEN"]).linked_with(&[]);
    let names = ["libOSMesa.so.8", "libOpenGL.so"];
    run(&[], &opener.build()).args(names).succeeds();
}

#[test]
fn arguments_and_status_pass_through() {
    for mode in MODES {
        let script = ["sh", "-c", "echo \"$@\"; exit 7", "sh", "--frames", "a  b"];
        let outcome = relicgl(mode).args(script).exits_with(7);
        assert_eq!(outcome.stdout, "--frames a  b\n");
        assert_eq!(outcome.stderr, "");
    }
}

#[test]
fn death_by_a_signal_passes_through() {
    for mode in MODES {
        let outcome = relicgl(mode).args(["sh", "-c", "kill -USR1 $$"]).outcome();
        assert_eq!(outcome.status.signal(), Some(libc::SIGUSR1));
    }
}

#[test]
fn signals_reach_the_program() {
    let script = "trap 'exit 9' TERM; echo ready; for i in $(seq 600); do sleep 0.05; done";
    for mode in MODES {
        let mut command = relicgl(mode);
        command.args(["sh", "-c", script]).stdout(Stdio::piped());
        let mut launcher = command.spawn().unwrap();
        let mut output = BufReader::new(launcher.stdout.take().unwrap());
        output.read_line(&mut String::new()).unwrap();
        // SAFETY: the launcher is our child and has not been waited for.
        unsafe { libc::kill(launcher.id().cast_signed(), libc::SIGTERM) };
        assert_eq!(launcher.wait().unwrap().code(), Some(9));
    }
}

#[test]
fn a_program_that_cannot_start_gives_the_shells_status() {
    for mode in MODES {
        let outcome = relicgl(mode).arg("no-such-program").exits_with(127);
        assert!(outcome.stderr.contains("no-such-program"));
        relicgl(mode).arg("/dev/null").exits_with(126);
    }
}

#[test]
fn bad_values_are_refused() {
    for [option, value] in [["--frames", "0"], ["--fixed-time", "nan"], ["--gl", "3.0"]] {
        let outcome = relicgl(&["run", option, value, "true"]).exits_with(2);
        assert!(outcome.stderr.contains(option));
    }
}

#[test]
fn headless_gives_a_private_display_and_removes_it() {
    let script = "glxinfo -B && ! XAUTHORITY=/dev/null glxinfo -B && echo \"$XAUTHORITY\"";
    let outcome = relicgl(&["run", "--headless", "sh", "-c", script]).succeeds();
    assert!(outcome.stdout.contains("renderer string: relicgl"));
    let key = Path::new(outcome.stdout.lines().last().unwrap());
    assert!(key.is_absolute() && !key.exists());
}

#[test]
fn headless_keeps_toolkits_off_a_wayland_desktop() {
    let session = scratch();
    let mut command = relicgl(&["run", "--headless", "env"]);
    command.env_remove("WAYLAND_DISPLAY").envs([
        ("XDG_RUNTIME_DIR", session.path().to_str().unwrap()),
        ("WAYLAND_SOCKET", "5"),
        ("GDK_BACKEND", "wayland"),
        ("QT_QPA_PLATFORM", "Wayland;xcb"),
        ("SDL_VIDEODRIVER", "offscreen"),
    ]);
    assert!(!command.succeeds().stdout.contains("\nWAYLAND_"));
    fs::write(session.path().join("wayland-0"), "").unwrap();
    let environment = command.succeeds().stdout;
    for setting in [
        "WAYLAND_DISPLAY=relicgl-headless",
        "GDK_BACKEND=x11",
        "QT_QPA_PLATFORM=xcb",
        "SDL_VIDEODRIVER=offscreen",
    ] {
        assert!(environment.contains(setting), "{setting}");
    }
}

#[test]
fn headless_says_how_to_get_xvfb() {
    let mut command = relicgl(&["run", "--headless", "/bin/true"]);
    let outcome = command.env("PATH", "/nowhere").exits_with(2);
    assert!(outcome.stderr.contains("apt-get install xvfb"));
}

#[test]
fn an_x_server_can_load_the_library_too() {
    let outcome = relicgl(&["run", "xvfb-run", "-a", "glxinfo", "-B"]).succeeds();
    assert!(outcome.stdout.contains("renderer string: relicgl"));
}

#[test]
fn debug_explains_an_error() {
    let program = foreign("mistakes");
    assert_eq!(run(&[], &program).succeeds().stderr, "");
    let outcome = run(&["--debug"], &program).succeeds();
    let words = "glLogicOp(GL_XOR): GL_INVALID_OPERATION: not allowed between glBegin and glEnd";
    assert!(outcome.stderr.contains(words), "{outcome:?}");
    let typed = run(&[], &program).env("RELICGL_DEBUG", "True\r").succeeds();
    assert_eq!(typed.stderr, outcome.stderr);
}

#[test]
fn gl_is_a_strict_older_version() {
    let program = foreign("mistakes");
    let output = |version| run(&["--gl", version], &program).succeeds().stdout;
    assert_eq!(output("1.0"), "1.0\nrefused\n");
    assert_eq!(output("1.1"), "1.1\naccepted\n");
    assert_eq!(output("GL 1.1\r"), "1.1\naccepted\n");
}

#[test]
fn a_damaged_cache_is_mended() {
    let (program, cache) = (foreign("loading"), scratch());
    let mut command = run(&[], &program);
    command.env("XDG_CACHE_HOME", cache.path()).succeeds();
    let mut versions = fs::read_dir(cache.path().join("relicgl")).unwrap();
    let unpacked = versions.next().unwrap().unwrap().path();
    let unpacked = unpacked.join(std::env::consts::ARCH);
    fs::write(unpacked.join("librelicgl.so"), "cut short").unwrap();
    fs::remove_file(unpacked.join("libOSMesa.so.8")).unwrap();
    command.succeeds();
}

#[test]
fn an_unusable_cache_is_passed_over() {
    let (program, temporary) = (foreign("loading"), scratch());
    for cache in [Path::new("/dev/null"), &temporary.path().join("a b")] {
        let places = [("XDG_CACHE_HOME", cache), ("TMPDIR", temporary.path())];
        assert_eq!(run(&[], &program).envs(places).succeeds().stderr, "");
    }
}
