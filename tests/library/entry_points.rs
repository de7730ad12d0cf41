//! The guards that all commands share.

use harness::{Program, Run};

fn run(case: &str) {
    Program::new("entry_points")
        .build()
        .command()
        .arg(case)
        .succeeds();
}

#[test]
fn arguments_convert_alike_in_every_floating_point_mode() {
    run("float-modes");
}

#[test]
fn a_forked_child_finds_no_lock_held() {
    run("forks");
}

#[test]
fn a_list_that_outgrows_the_memory_is_refused() {
    run("endless-list");
}

#[test]
fn null_pointers_are_refused() {
    run("null-pointers");
}
