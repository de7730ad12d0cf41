//! The benchmark's scenes as a test of pictures, against llvmpipe's. Nothing is timed.

use std::process::Command;

use harness::{Run, library, root};

#[test]
fn every_scene_is_drawn_right() {
    let outcome = Command::new(root().join("benches/compare.py"))
        .args(["--rounds", "1", "--seconds", "0", "--lib"])
        .arg(library())
        .succeeds();
    assert_eq!(outcome.stdout.matches("  ok").count(), 36, "{outcome:?}");
}
