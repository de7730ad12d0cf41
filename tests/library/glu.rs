//! The system's GLU, unchanged, on top of the library.

use harness::{Program, Run};

fn check(part: &str) {
    let program = Program::new("glu").flags(&["-lGLU"]).build();
    program.command().arg(part).succeeds();
}

#[test]
fn tessellated_polygons_have_no_cracks_or_overlaps() {
    check("tessellator");
}

#[test]
fn quadrics_are_lit_and_closed() {
    check("quadrics");
}

#[test]
fn nurbs_surfaces_are_filled_and_trimmed() {
    check("nurbs");
}

#[test]
fn built_mipmaps_are_sampled() {
    check("mipmaps");
}

#[test]
fn picking_finds_what_is_under_the_pointer() {
    check("picking");
}
