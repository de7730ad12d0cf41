//! The same calls give the same colour, depth and stencil, however the library is run.
//! `scripts/emulate` runs the same program on other processors.

use std::collections::HashSet;
use std::process::Command;
use std::sync::LazyLock;

use harness::{Executable, Program, Run};

/// One for each kind of target.
const STREAMS: &str = "10";

static PROGRAM: LazyLock<Executable> = LazyLock::new(|| Program::new("same_bits").build());
static REFERENCE: LazyLock<String> = LazyLock::new(|| command().succeeds().stdout);

fn command() -> Command {
    let mut command = PROGRAM.command();
    command.arg(STREAMS).env("RELICGL_THREADS", "1");
    command
}

#[track_caller]
fn assert_same(command: &mut Command) {
    let outcome = command.succeeds();
    assert_eq!(outcome.stderr, "", "{command:?}");
    let pairs = REFERENCE.lines().zip(outcome.stdout.lines());
    let differing: Vec<_> = pairs
        .filter(|(expected, found)| expected != found)
        .collect();
    assert!(outcome.stdout == *REFERENCE, "{command:?}\n{differing:#?}");
}

#[test]
fn at_any_thread_count() {
    for threads in ["2", "7"] {
        assert_same(command().env("RELICGL_THREADS", threads));
    }
}

#[test]
fn at_every_simd_level() {
    let levels: &[_] = if cfg!(target_arch = "x86_64") {
        &["sse2", "sse4.2", "avx2"]
    } else {
        &["neon"]
    };
    for level in levels {
        assert_same(command().env("RELICGL_SIMD", level));
    }
}

#[test]
fn in_every_floating_point_mode_of_the_host() {
    for mode in ["upward", "downward", "toward-zero", "flush", "trap"] {
        assert_same(command().arg(mode).env("RELICGL_THREADS", "2"));
    }
}

#[test]
fn with_derived_state_checked_at_every_draw() {
    assert_same(command().env("RELICGL_SELF_CHECK", "1"));
}

#[test]
fn without_the_fast_paths() {
    assert_same(command().env("RELICGL_FAST_PATHS", "0"));
}

#[test]
fn however_late_a_shadow_map_is_drawn() {
    assert_same_whenever_drawn("shadow_maps");
}

#[test]
fn however_late_a_clear_is_written() {
    assert_same_whenever_drawn("owed_clears");
}

#[test]
fn while_workers_draw_between_calls() {
    assert_same_whenever_drawn("overlap");
}

#[test]
fn where_colours_are_not_interpolated() {
    assert_same_whenever_drawn("unseen_colors");
}

#[test]
fn when_states_come_again() {
    assert_same_whenever_drawn("switches");
}

fn assert_same_whenever_drawn(name: &str) {
    let program = Program::new(name).build();
    let run = |variable, value| program.command().env(variable, value).succeeds().stdout;
    let plain = run("RELICGL_FAST_PATHS", "0");
    let pictures: HashSet<_> = plain.lines().collect();
    assert!(pictures.len() > 20, "{name} draws little");
    assert_eq!(run("RELICGL_THREADS", "1"), plain);
    assert_eq!(run("RELICGL_THREADS", "4"), plain);
}
