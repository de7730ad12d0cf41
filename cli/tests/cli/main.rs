//! The `relicgl` command, end to end.

mod golden;
mod install;
mod loading;
mod released;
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
        "OpenGL version: 2.1",
        &format!("SIMD level: {level} Threads: 3 "),
        "GL_MAX_VIEWPORT_DIMS 16384 16384",
        "GL_EXT_blend_logic_op",
    ] {
        assert!(words.join(" ").contains(part), "{part}: {outcome:?}");
    }
}

#[test]
fn values_are_read_as_people_type_them() {
    let info = |name, value| {
        let outcome = relicgl(&["info"]).env(name, value).succeeds();
        assert_eq!(outcome.stderr, "", "{name}={value}");
        outcome.stdout
    };
    for (name, typed, clean) in [
        ("RELICGL_SIMD", "SSE4_2 ", "sse4.2"),
        ("RELICGL_SIMD", "AVX-512", "avx512"),
        ("RELICGL_THREADS", "\u{FEFF}\"3\"\r", "3"),
        ("RELICGL_THREADS", "0", ""),
        ("RELICGL_THREADS", "384", "256"),
        ("RELICGL_GL", "OpenGL 2", "2.0"),
        ("RELICGL_GL", "1,5 +\r", "1.5+"),
        ("RELICGL_FAST_PATHS", "Off", "0"),
    ] {
        assert_eq!(info(name, typed), info(name, clean));
    }
    let outcome = relicgl(&["info"]).env("RELICGL_THREADS", "-1").succeeds();
    assert!(outcome.stderr.contains("ignoring RELICGL_THREADS=-1"));
}

#[test]
fn conform_takes_filters_as_people_type_them() {
    let list = |filter| relicgl(&["conform", "--list", filter]).succeeds().stdout;
    for (typed, clean) in [
        ("Logic-Op", "logic-op"),
        ("logic op\r", "logic-op"),
        ("§ 4.1.10.", "4.1.10"),
        ("gl_arb_imaging", "ARB_imaging"),
    ] {
        assert_eq!(list(typed), list(clean));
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
