//! Multisampling (§3.2.1, §4.1.3), in a window that has it and in a framebuffer object.

use super::fragment_tests::counted;
use super::framebuffer::{OBJECTS, attach, blit_whole, draw_to, new_framebuffer, status};
use super::logic_op::{OPS, combine};
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    let both: [(&'static str, &str, fn()); 8] = [
        (
            "3.5.6",
            "edges_are_partly_covered",
            edges_are_partly_covered,
        ),
        (
            "3.5.6",
            "shared_edges_cover_each_sample_once",
            shared_edges_cover_each_sample_once,
        ),
        ("3.3.3", "points_are_round", points_are_round),
        ("3.4.4", "lines_are_rectangles", lines_are_rectangles),
        (
            "3.2.1",
            "disabling_gives_whole_pixels",
            disabling_gives_whole_pixels,
        ),
        ("4.1.3", "coverage_controls", coverage_controls),
        (
            "4.1.11",
            "depth_and_stencil_by_sample",
            depth_and_stencil_by_sample,
        ),
        ("4.6/17.3.9", "logic_op_by_sample", logic_op_by_sample),
    ];
    for (section, name, body) in both {
        suite.add(
            section,
            RGBA.since(13).extra(Extra::Multisample),
            &format!("{name}_in_a_window"),
            body,
        );
        suite.add(section, RGBA.since(13).with(OBJECTS), name, move || {
            in_an_object(body)
        });
    }
    cases!(suite, "4.1.3", RGBA.since(13) => controls_need_a_multisample_buffer);
    suite.add(
        "4.1.7",
        RGBA.since(15).with(OBJECTS),
        "queries_count_samples",
        || {
            in_an_object(|| {
                assert_eq!(
                    counted(GL_SAMPLES_PASSED, || rect(PATCH)),
                    38 * 21 * int(GL_SAMPLES) as u32
                )
            });
        },
    );
    suite.add("ARB_framebuffer_object", RGBA, "samples_must_agree", || {
        in_an_object(samples_must_agree)
    });
}

fn in_an_object(body: fn()) {
    if int(GL_MAX_SAMPLES) < 4 {
        skip("needs four samples");
    }
    new_framebuffer();
    attach(GL_COLOR_ATTACHMENT0, GL_RGBA8, 4);
    attach(GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8, 4);
    assert!(int(GL_SAMPLES) >= 4 && int(GL_SAMPLE_BUFFERS) == 1);
    clear_all();
    body();
}

/// Runs `read` on the resolved picture, then clears all buffers.
fn resolved<T>(read: impl FnOnce() -> T) -> T {
    let source = if has(OBJECTS[0]) {
        int(GL_FRAMEBUFFER_BINDING) as u32
    } else {
        0
    };
    if source != 0 {
        draw_to(&[GL_RGBA8]);
        glBindFramebuffer(GL_READ_FRAMEBUFFER, source);
        blit_whole(GL_COLOR_BUFFER_BIT);
        glBindFramebuffer(GL_READ_FRAMEBUFFER, int(GL_DRAW_FRAMEBUFFER_BINDING) as u32);
    }
    let result = read();
    if source != 0 {
        glBindFramebuffer(GL_FRAMEBUFFER, source);
    }
    clear_all();
    result
}

const LOWER_HALF: [[f32; 2]; 3] = [[0.0, 0.0], [SIDE, 0.0], [SIDE, 50.0]];
const UPPER_HALF: [[f32; 2]; 4] = [[0.0, 0.0], [SIDE, 50.0], [SIDE, SIDE], [0.0, SIDE]];

fn below_the_diagonal([x, y]: [f32; 2]) -> f32 {
    (y * SIDE - x * 50.0) / SIDE.hypot(50.0)
}

/// Checks the resolved shape, and that samples on both sides of its outline count.
fn expect_antialiased(expect_shape: impl Fn()) {
    resolved(|| {
        expect_shape();
        let partial = |value: &u32| (30..225).contains(&(value & 0xFF));
        assert!(grab().0.iter().any(partial), "no pixel is partly covered");
    });
}

fn edges_are_partly_covered() {
    primitive(GL_TRIANGLES, &LOWER_HALF);
    expect_antialiased(|| super::points::expect_coverage(below_the_diagonal, 32.0 * 50.0));
}

fn shared_edges_cover_each_sample_once() {
    logic_op(GL_XOR);
    paint(INK);
    primitive(GL_POLYGON, &LOWER_HALF);
    primitive(GL_POLYGON, &UPPER_HALF);
    resolved(|| expect_flat(INK));
}

fn points_are_round() {
    let size = floats::<2>(GL_POINT_SIZE_RANGE)[1].min(20.0);
    glPointSize(size);
    primitive(GL_POINTS, &[[30.25, 33.5]]);
    expect_antialiased(|| super::points::expect_disc(size));
}

fn lines_are_rectangles() {
    let width = super::lines::draw_slanted_line();
    expect_antialiased(|| super::lines::expect_slanted_rectangle(width));
}

fn disabling_gives_whole_pixels() {
    glDisable(GL_MULTISAMPLE);
    paint(INK);
    primitive(GL_TRIANGLES, &LOWER_HALF);
    resolved(|| {
        expect_picture(&Picture::inked(|x, y| {
            below_the_diagonal(centre(x, y)) < 0.0
        }))
    });
}

fn mean_red() -> f32 {
    resolved(grab)
        .0
        .iter()
        .map(|&value| unpack(value)[0])
        .sum::<f32>()
        / (SIDE * SIDE)
}

fn coverage_controls() {
    glEnable(GL_SAMPLE_COVERAGE);
    for (value, invert, covered) in each([
        (0.0, 0, 0.0),
        (1.0, 0, 1.0),
        (0.0, 1, 1.0),
        (0.5, 0, 0.5),
        (0.25, 1, 0.75),
    ]) {
        glSampleCoverage(value, invert);
        fill(WHITE);
        expect_within(
            &[mean_red()],
            &[covered],
            if covered % 1.0 == 0.0 { 0.0 } else { 0.26 },
        );
    }
    logic_op(GL_XOR);
    for invert in [0, 1] {
        glSampleCoverage(0.4, invert);
        fill(INK);
    }
    resolved(|| expect_flat(INK));
    glDisable(GL_SAMPLE_COVERAGE);
    glEnable(GL_SAMPLE_ALPHA_TO_COVERAGE);
    for alpha in each([0.0, 0.5, 1.0]) {
        fill_color([1.0, 1.0, 1.0, alpha]);
        expect_within(
            &[mean_red()],
            &[alpha],
            if alpha == 0.5 { 0.26 } else { 0.0 },
        );
    }
    glDisable(GL_SAMPLE_ALPHA_TO_COVERAGE);
    glEnable(GL_SAMPLE_ALPHA_TO_ONE);
    fill(INK);
    resolved(|| expect_flat(INK | 0xFF));
}

/// The second fill reaches exactly the samples that the triangle missed.
fn depth_and_stencil_by_sample() {
    glStencilFunc(GL_EQUAL, 0, !0);
    glStencilOp(GL_KEEP, GL_KEEP, GL_INCR);
    logic_op(GL_XOR);
    for test in enums([GL_DEPTH_TEST, GL_STENCIL_TEST]) {
        glEnable(test);
        paint(INK);
        primitive(GL_TRIANGLES, &LOWER_HALF);
        fill_at(0.5, INK);
        glDisable(test);
        resolved(|| expect_flat(INK));
    }
}

/// The op on samples that differ must equal drawing each sample's result directly.
fn logic_op_by_sample() {
    let two_colours = |inside, outside| {
        glDisable(GL_COLOR_LOGIC_OP);
        fill(outside);
        paint(inside);
        primitive(GL_TRIANGLES, &LOWER_HALF);
    };
    let source = 0x5AA5_0FF0;
    for op in enums(OPS) {
        two_colours(combine(op, source, INK), combine(op, source, OTHER_INK));
        let expected = resolved(grab);
        two_colours(INK, OTHER_INK);
        logic_op(op);
        fill(source);
        resolved(|| expect_picture(&expected));
    }
}

fn controls_need_a_multisample_buffer() {
    assert_eq!([GL_SAMPLE_BUFFERS, GL_SAMPLES].map(int), [0, 0]);
    [
        GL_SAMPLE_COVERAGE,
        GL_SAMPLE_ALPHA_TO_COVERAGE,
        GL_SAMPLE_ALPHA_TO_ONE,
    ]
    .into_iter()
    .for_each(glEnable);
    glSampleCoverage(-3.0, 0);
    expect_floats(GL_SAMPLE_COVERAGE_VALUE, &[0.0]);
    fill(INK);
    expect_flat(INK);
}

fn samples_must_agree() {
    refuses!(GL_INVALID_OPERATION =>
        color_at(0, 0), glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 0, 0, 1, 1, 0));
    attach(GL_COLOR_ATTACHMENT0, GL_RGBA8, 0);
    assert_eq!(status(), GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);
}
