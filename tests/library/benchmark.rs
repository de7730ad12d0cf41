//! The benchmark's scenes as a test of pictures, against llvmpipe's. Nothing is timed.

use std::process::Command;

use harness::{Run, library, root};

fn check(group: &str, scenes: usize) {
    let outcome = Command::new(root().join("benches/compare.py"))
        .args(["--group", group, "--rounds", "1", "--seconds", "0", "--lib"])
        .arg(library())
        .succeeds();
    assert_eq!(
        outcome.stdout.matches("  ok").count(),
        scenes,
        "{outcome:?}"
    );
}

#[test]
fn the_logic_scenes_are_drawn_right() {
    check("logic", 8);
}

#[test]
fn the_general_scenes_are_drawn_right() {
    check("general", 10);
}
