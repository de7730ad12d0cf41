//! The pictures are those of the last release, bit for bit. Users' golden images depend on it, so a
//! hash changes only to correct a picture, and with a line in CHANGELOG.md.

use harness::{Program, Run, root};

#[track_caller]
fn assert_pinned(found: &str, file: &str) {
    let pinned = std::fs::read_to_string(root().join("tests/pinned").join(file)).unwrap();
    let changed: Vec<_> = (found.lines())
        .filter(|line| !pinned.lines().any(|known| known == *line))
        .collect();
    assert!(changed.is_empty(), "not in {file}:\n{}", changed.join("\n"));
    assert_eq!(found.lines().count(), pinned.lines().count());
}

#[test]
fn the_stages_and_random_streams() {
    let program = Program::new("same_bits").build();
    let found = program.command().arg("40").succeeds().stdout;
    assert_pinned(&found, "same_bits.txt");
}

#[test]
fn large_shapes_and_small_updates() {
    let program = Program::at("tests/pinned/large.c").build();
    let run = |samples, fast_paths| {
        let mut command = program.command();
        command.arg(samples).env("RELICGL_FAST_PATHS", fast_paths);
        command.succeeds().stdout
    };
    assert_pinned(&run("4", "1"), "large.txt");
    assert_eq!(run("8", "1"), run("8", "0"));
}

#[test]
fn the_benchmark_scenes() {
    let path = |relative| root().join(relative).display().to_string();
    let scenes = root().join("benches/scenes").read_dir().unwrap();
    let sources = (scenes.map(|entry| entry.unwrap().path().display().to_string()))
        .filter(|file| file.ends_with(".c"));
    let program = sources
        .fold(Program::at("tests/pinned/scenes.c"), |program, file| {
            program.flags(&[&file])
        })
        .flags(&[&path("benches/util.c"), "-I", &path("benches")])
        .flags(&["-include", &path("tests/pinned/portable.h")])
        .flags(&["-ffp-contract=off"])
        .build();
    let names = program.command().succeeds().stdout;
    let found: String = (names.lines())
        .map(|name| program.command().arg(name).succeeds().stdout)
        .collect();
    assert_pinned(&found, "scenes.txt");
}
