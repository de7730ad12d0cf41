//! The commands that only set or read state, and the guards that all commands share.

use harness::{Program, Run};

#[test]
fn plain_state_attribute_stack_and_lists() {
    Program::new("state").build().command().succeeds();
}

#[test]
fn float_modes_forks_memory_and_null_pointers() {
    Program::new("entry_points").build().command().succeeds();
}

#[test]
fn binding_a_texture_again() {
    Program::new("rebinding").build().command().succeeds();
}
