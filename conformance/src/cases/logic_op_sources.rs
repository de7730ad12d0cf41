//! The 16 ops on every source of fragments, in every layout of the colour buffer (§4.1.10).

use super::logic_op::{OPS, combine};
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    let sources: [(&str, Source); 11] = [
        ("points", points),
        ("wide_points", wide_points),
        ("lines", lines),
        ("triangles", triangles),
        ("smooth_quads", smooth_quads),
        ("arrays", arrays),
        ("bitmap", bitmap),
        ("draw_pixels", draw_pixels),
        ("zoomed_pixels", zoomed_pixels),
        ("copy_pixels", copy_pixels),
        ("stippled_polygon", stippled_polygon),
    ];
    for (name, source) in sources {
        suite.add("4.1.10", EVERY_FORMAT, name, move || every_op(source));
    }
    suite.add("4.1.10", RGBA, "texels", || every_op(texels));
}

/// Draws, and returns the position and value of each fragment that it made.
type Source = fn() -> Fragments;
type Fragments = Vec<((i32, i32), u32)>;

fn every_op(source: Source) {
    for op in enums(OPS) {
        glDisable(logic_op_enable());
        let mut model = backdrop();
        logic_op(op);
        for (at, value) in source() {
            model[at] = representable(combine(op, representable(value), model[at]));
        }
        stored().expect_equal(&model);
    }
}

fn area([left, bottom, width, height]: [i32; 4], value: impl Fn(i32, i32) -> u32) -> Fragments {
    let offsets = (0..width * height).map(|i| (i % width, i / width));
    offsets
        .map(|(x, y)| ((left + x, bottom + y), value(x, y)))
        .collect()
}

/// Unrelated to the backdrop.
fn source_value(x: i32, y: i32) -> u32 {
    speckle(x + 100, y + 100)
}

fn points() -> Fragments {
    let fragments = area(PATCH, source_value);
    glBegin(GL_POINTS);
    for &((x, y), value) in &fragments {
        paint(value);
        glVertex2fv(&centre(x, y));
    }
    glEnd();
    fragments
}

fn wide_points() -> Fragments {
    glPointSize(3.0);
    paint(INK);
    primitive(GL_POINTS, &[centre(10, 10), centre(11, 12), centre(31, 32)]);
    [[9, 9, 3, 3], [10, 11, 3, 3], [30, 31, 3, 3]]
        .into_iter()
        .flat_map(|square| area(square, |_, _| INK))
        .collect()
}

/// The lines cross the whole surface, since §3.4.1 leaves some freedom at a line's ends.
fn lines() -> Fragments {
    scissor([2, 2, 60, 60]);
    paint(INK);
    primitive(
        GL_LINES,
        &[[0.0, 20.5], [SIDE, 20.5], [40.5, SIDE], [40.5, 0.0]],
    );
    glDisable(GL_SCISSOR_TEST);
    [
        area([2, 20, 60, 1], |_, _| INK),
        area([40, 2, 1, 60], |_, _| INK),
    ]
    .concat()
}

fn triangles() -> Fragments {
    paint(INK);
    primitive(
        GL_TRIANGLE_STRIP,
        &[[3.0, 5.0], [61.0, 5.0], [3.0, 63.0], [61.0, 63.0]],
    );
    area([3, 5, 58, 58], |_, _| INK)
}

/// A ramp whose value at each pixel centre is known only after drawing it plainly.
fn smooth_quads() -> Fragments {
    let ramp = || {
        cover(|u, v| {
            paint(if u == v { INK } else { OTHER_INK });
            0.0
        })
    };
    glDisable(logic_op_enable());
    ramp();
    let values = stored();
    backdrop();
    glEnable(logic_op_enable());
    ramp();
    area(WHOLE, |x, y| values[(x, y)])
}

fn arrays() -> Fragments {
    let corners: [[i16; 2]; 4] = [[7, 1], [50, 1], [50, 35], [7, 35]];
    paint(OTHER_INK);
    glVertexPointer(2, GL_SHORT, 0, &corners);
    glEnableClientState(GL_VERTEX_ARRAY);
    glDrawArrays(GL_POLYGON, 0, 4);
    area([7, 1, 43, 34], |_, _| OTHER_INK)
}

/// The fragments of a 32x32 pattern, most significant bit first.
fn pattern(draw: fn(&[u8])) -> Fragments {
    let bits: Vec<u8> = (0..32).flat_map(|y| noise(y).to_be_bytes()).collect();
    paint(INK);
    draw(&bits);
    let mut fragments = area([32, 0, 32, 32], |_, _| INK);
    fragments.retain(|&((x, y), _)| noise(y) >> (63 - x) & 1 == 1);
    fragments
}

fn bitmap() -> Fragments {
    pattern(|bits| {
        raster_at(32, 0);
        glBitmap(32, 32, 0.0, 0.0, 0.0, 0.0, bits);
    })
}

fn stippled_polygon() -> Fragments {
    pattern(|bits| {
        glPolygonStipple(bits);
        glEnable(GL_POLYGON_STIPPLE);
        rect([32, 0, 32, 32]);
    })
}

fn draw_pixels() -> Fragments {
    draw_image(PATCH, &source_value);
    area(PATCH, source_value)
}

fn zoomed_pixels() -> Fragments {
    glPixelZoom(3.0, 2.0);
    draw_image([4, 6, 15, 11], &source_value);
    glPixelZoom(1.0, 1.0);
    area([4, 6, 45, 22], |x, y| source_value(x / 3, y / 2))
}

/// Source and destination overlap; the source is read first (§4.3.3).
fn copy_pixels() -> Fragments {
    raster_at(13, 17);
    glCopyPixels(2, 3, 40, 30, GL_COLOR);
    area([13, 17, 40, 30], |x, y| speckle(x + 2, y + 3))
}

fn texels() -> Fragments {
    new_texture(GL_TEXTURE_2D);
    texture_image(GL_TEXTURE_2D, 0, SIZE, &source_value);
    cover_textured(0.0, 1.0);
    glDisable(GL_TEXTURE_2D);
    area(WHOLE, source_value)
}
