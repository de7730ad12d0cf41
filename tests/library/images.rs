//! Pixel rectangles and textures: huge, overlapping, in buffer objects and shared.

use harness::{Program, Run};

#[test]
fn images_at_the_edges() {
    let program = Program::new("images").build();
    program.command().succeeds();
}
