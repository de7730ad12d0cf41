//! Immediate mode, vertex arrays, buffer objects and the geometry of display lists.

use harness::{Program, Run};

#[test]
fn every_route_delivers_the_same_primitives() {
    Program::new("geometry_routes").build().command().succeeds();
}

#[test]
fn batching_is_invisible_and_buffers_are_bounded() {
    Program::new("vertex_state").build().command().succeeds();
}

#[test]
fn outlines_stacks_samples_and_clip_control() {
    Program::new("drawing").build().command().succeeds();
}

#[test]
fn a_draw_reads_only_the_arrays_that_it_needs() {
    Program::new("stale_arrays").build().command().succeeds();
}
