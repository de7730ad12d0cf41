//! The `relicgl` command, end to end.

mod golden;
mod install;
mod run;

use std::path::Path;
use std::process::Command;

use harness::{Executable, Program, Run};

const RELICGL: &str = env!("CARGO_BIN_EXE_relicgl");

/// A command as a user would start it, but with no display and a cache inside Cargo's directory.
fn command(program: impl AsRef<Path>) -> Command {
    let mut command = Command::new(program.as_ref());
    command
        .env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"))
        .env_remove("LD_LIBRARY_PATH")
        .env_remove("DISPLAY");
    command
}

fn relicgl(arguments: &[&str]) -> Command {
    let mut relicgl = command(RELICGL);
    relicgl.args(arguments);
    relicgl
}

/// A test program that is linked with the system's OpenGL.
fn foreign(name: &str) -> Executable {
    let libraries = ["-lOSMesa", "-lGL", "-lX11"];
    Program::new(name).linked_with(&libraries).build()
}

/// `relicgl run OPTIONS PROGRAM`, in the program's directory.
fn run(options: &[&str], program: &Executable) -> Command {
    let mut run = relicgl(&["run"]);
    run.args(options).arg(program.path());
    run.current_dir(program.directory());
    run
}

#[test]
fn info_shows_the_settings_in_force() {
    let level = if cfg!(target_arch = "x86_64") {
        "sse2"
    } else {
        "neon"
    };
    let settings = [("RELICGL_THREADS", "3"), ("RELICGL_SIMD", level)];
    let outcome = relicgl(&["info"]).envs(settings).succeeds();
    let words: Vec<_> = outcome.stdout.split_whitespace().collect();
    for part in [
        concat!("relicgl ", env!("CARGO_PKG_VERSION")),
        "OpenGL version: 1.5",
        &format!("SIMD level: {level} Threads: 3 "),
        "GL_MAX_VIEWPORT_DIMS 16384 16384",
        "GL_EXT_blend_logic_op",
    ] {
        assert!(words.join(" ").contains(part), "{part}: {outcome:?}");
    }
}

#[test]
fn conform_tests_the_library_that_it_carries() {
    let outcome = relicgl(&["conform", "logic-op/state"]).succeeds();
    let summary = outcome.stdout.lines().last().unwrap();
    assert!(
        summary.ends_with(" passed, 0 failed, 0 skipped"),
        "{summary}"
    );
    assert!(!summary.starts_with('0'));
    assert!(outcome.stdout.contains("relicgl"));
}

#[test]
fn conform_names_a_library_that_is_not_there() {
    let outcome = relicgl(&["conform", "--osmesa", "/no/such.so"]).exits_with(2);
    assert!(outcome.stderr.contains("/no/such.so"));
}
