//! What release 0.1.0 offered is still there, at the default level. The files in `tests/pinned`
//! were made with its library; `exports.txt` is what `nm -D --defined-only` lists.

use std::collections::BTreeSet;
use std::fs;

use harness::{Program, Run, Xvfb, library, root};

use crate::exports::{exports_of, unimplemented};

const ACCEPTED: &str = include_str!("../pinned/accepted.txt");

#[track_caller]
fn assert_kept<'a>(released: impl Iterator<Item = &'a str>, present: &BTreeSet<String>) {
    let released: Vec<_> = released.collect();
    let lost: Vec<_> = (released.iter())
        .filter(|&&name| !present.contains(name))
        .collect();
    assert!(!released.is_empty() && lost.is_empty(), "lost: {lost:?}");
}

fn extensions(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split([' ', '\n', '"', '|']);
    words.filter(|word| {
        ["GL_", "GLX_", "EGL_"]
            .iter()
            .any(|api| word.starts_with(api))
    })
}

#[test]
fn its_exports() {
    let released = include_str!("../pinned/exports.txt").split_whitespace();
    assert_kept(released, &exports_of(&library()));
}

#[test]
fn its_functions_are_implemented() {
    let (_, names) = ACCEPTED.split_once("functions: ").unwrap();
    let names: Vec<_> = names
        .split_whitespace()
        .map(|name| format!("gl{name}"))
        .collect();
    assert_eq!(unimplemented(names.iter().map(String::as_str)), [""; 0]);
}

#[test]
fn its_extensions() {
    let (program, server) = (
        Program::new("window_offer").flags(&["-lX11"]).build(),
        Xvfb::start(),
    );
    let present = program
        .command()
        .env("DISPLAY", server.display())
        .succeeds()
        .stdout
        + &Program::new("report").build().command().succeeds().stdout;
    let released =
        extensions(ACCEPTED).chain(extensions(include_str!("../pinned/window_offer.txt")));
    assert_kept(released, &extensions(&present).map(String::from).collect());
}

#[test]
fn the_frames_that_it_saved_are_accepted() {
    let program = Program::at("tests/pinned/frames.c")
        .flags(&["-lX11"])
        .build();
    let server = Xvfb::start();
    for surface in ["rgba", "index", "window"] {
        // A failure writes beside the frames.
        let copy = program.directory().join(surface);
        fs::create_dir(&copy).unwrap();
        for frame in root()
            .join("tests/pinned/frames")
            .join(surface)
            .read_dir()
            .unwrap()
        {
            let frame = frame.unwrap();
            fs::copy(frame.path(), copy.join(frame.file_name())).unwrap();
        }
        let mut command = program.command();
        command
            .env("DISPLAY", server.display())
            .env("RELICGL_EXPECT", copy);
        assert_eq!(command.arg(surface).succeeds().stderr, "");
        let flawed = command.arg("flaw").exits_with(1).stderr;
        assert!(flawed.contains("frame 2 differs in 1 of"), "{flawed}");
    }
}
