//! The commands, options and variables of release 0.1.0 are still understood.

use harness::{Program, Run};

use crate::relicgl;

#[test]
fn its_commands_and_options() {
    for line in [
        "--version",
        "run --headless --frames 1 --capture a --fixed-time 60 --debug",
        "run --expect a",
        "run --gl 1.0",
        "run --gl 1.1",
        "run --gl 1.2",
        "run --gl 1.3",
        "run --gl 1.4",
        "run --gl 1.5",
        "conform --osmesa a --junit b --html c --jobs 1 --timeout 1 filter",
        "conform --glx -j 1",
        "conform --egl --list",
        "info",
        "install --prefix a --relocatable",
        "completions bash",
        "completions elvish",
        "completions fish",
        "completions powershell",
        "completions zsh",
        "manual",
    ] {
        // The arguments before `--help` are read first, and nothing is done.
        let words: Vec<_> = line.split(' ').chain(["--help"]).collect();
        relicgl(&words).succeeds();
    }
    relicgl(&["run", "--no-such-option", "--help"]).exits_with(2);
    relicgl(&["run", "--gl", "0.9", "--help"]).exits_with(2);
}

/// The tests of frames use `RELICGL_CAPTURE` and `RELICGL_EXPECT`, and that of the guard `RELICGL_PANIC`.
#[test]
fn its_variables() {
    let program = Program::new("window_offer").flags(&["-lX11"]).build();
    let frames = Program::new("frames").flags(&["-lX11"]).build();
    let server = harness::Xvfb::start();
    for (name, values) in [
        ("CREATE_CONTEXT", "0 1"),
        ("DEBUG", "0 1"),
        ("FAST_PATHS", "0 1"),
        ("FRAMES", "1 100"),
        ("GL", "1.0 1.1 1.2 1.3 1.4 1.5"),
        ("SIMD", "sse2 sse4.2 avx2 avx512 neon"),
        ("THREADS", "1 4"),
    ] {
        let variable = format!("RELICGL_{name}");
        let is_refused = |value| {
            let mut command = match name {
                "CREATE_CONTEXT" => program.command(),
                "THREADS" => relicgl(&["info"]),
                _ => frames.command(),
            };
            if name != "THREADS" {
                command.args(["rgba", "1"]).env("DISPLAY", server.display());
            }
            let said = command.env(&variable, value).outcome().stderr;
            said.contains(&format!("ignoring {variable}"))
        };
        assert!(is_refused("nonsense"), "{variable} is not read");
        assert_eq!(
            values.split(' ').find(|value| is_refused(value)),
            None,
            "{variable}"
        );
    }
}
