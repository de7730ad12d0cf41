//! Blending (§4.1.8) and dithering (§4.1.9).

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "4.1.8", RGBA => factor_pairs, overlapping_fragments, saturate_is_for_the_source);
    let layouts = &[
        Format::Bgra,
        Format::Argb,
        Format::Rgb,
        Format::Bgr,
        Format::Rgb565,
    ];
    cases!(suite, "4.1.8", RGBA.formats(layouts) => other_layouts);
    cases!(suite, "4.1.8", RGBA.since(14) =>
        constant_factors, squares, separate_factors, subtraction, minimum_and_maximum);
    cases!(suite, "4.1.8", INDEX => indices_are_not_blended);
    cases!(suite, "EXT_blend_equation_separate", RGBA.since(14) => separate_equations);
    cases!(suite, "4.1.9", EVERY_FORMAT => dithering_picks_a_neighbour);
}

const CONSTANT: Color = [0.2, 0.9, 0.5, 0.7];
const EITHER_SIDE: [u32; 6] = [
    GL_ZERO,
    GL_ONE,
    GL_SRC_ALPHA,
    GL_ONE_MINUS_SRC_ALPHA,
    GL_DST_ALPHA,
    GL_ONE_MINUS_DST_ALPHA,
];
const CONSTANTS: [u32; 4] = [
    GL_CONSTANT_COLOR,
    GL_ONE_MINUS_CONSTANT_COLOR,
    GL_CONSTANT_ALPHA,
    GL_ONE_MINUS_CONSTANT_ALPHA,
];

/// Table 4.1, for one channel.
fn weight(factor: u32, c: usize, s: Color, d: Color) -> f32 {
    match factor {
        GL_ZERO => 0.0,
        GL_SRC_COLOR => s[c],
        GL_DST_COLOR => d[c],
        GL_SRC_ALPHA => s[3],
        GL_DST_ALPHA => d[3],
        GL_CONSTANT_COLOR => CONSTANT[c],
        GL_CONSTANT_ALPHA => CONSTANT[3],
        GL_SRC_ALPHA_SATURATE if c == 3 => 1.0,
        GL_SRC_ALPHA_SATURATE => s[3].min(1.0 - d[3]),
        // Each remaining enum, GL_ONE too, follows the one that it is the complement of.
        _ => 1.0 - weight(factor - 1, c, s, d),
    }
}

/// Blends an image onto a backdrop. The factors and equations are for colour, then for alpha.
#[track_caller]
fn expect_blend(factors: [[u32; 2]; 2], equations: [u32; 2]) {
    let source = |x, y| representable(speckle(y + 200, x));
    glDisable(GL_BLEND);
    let before = backdrop();
    glEnable(GL_BLEND);
    draw_image([0, 0, 16, 16], &source);
    let blend = |x, y| {
        let (s, d) = (unpack(source(x, y)), unpack(before[(x, y)]));
        pack(channels(|c| {
            let [from_source, from_destination] =
                factors[c / 3].map(|factor| weight(factor, c, s, d));
            match equations[c / 3] {
                GL_FUNC_SUBTRACT => s[c] * from_source - d[c] * from_destination,
                GL_FUNC_REVERSE_SUBTRACT => d[c] * from_destination - s[c] * from_source,
                GL_MIN => s[c].min(d[c]),
                GL_MAX => s[c].max(d[c]),
                _ => s[c] * from_source + d[c] * from_destination,
            }
        }))
    };
    let tolerance = if surface_format() == Format::Rgb565 {
        9
    } else {
        2
    };
    expect_picture_near(
        &before.clone().with_image([0, 0, 16, 16], &blend),
        tolerance,
    );
}

fn expect_pairs(sources: &[u32], destinations: &[u32], equation: u32) {
    for source in enums(sources.to_vec()) {
        for destination in enums(destinations.to_vec()) {
            glBlendFunc(source, destination);
            expect_blend([[source, destination]; 2], [equation; 2]);
        }
    }
}

fn factor_pairs() {
    let sources = [
        &EITHER_SIDE[..],
        &[GL_DST_COLOR, GL_ONE_MINUS_DST_COLOR, GL_SRC_ALPHA_SATURATE],
    ]
    .concat();
    expect_pairs(
        &sources,
        &[&EITHER_SIDE[..], &[GL_SRC_COLOR, GL_ONE_MINUS_SRC_COLOR]].concat(),
        GL_FUNC_ADD,
    );
}

/// A buffer without alpha counts as opaque.
fn other_layouts() {
    expect_pairs(
        &[GL_DST_COLOR, GL_DST_ALPHA],
        &[GL_ONE_MINUS_SRC_COLOR, GL_ONE_MINUS_DST_ALPHA],
        GL_FUNC_ADD,
    );
}

fn overlapping_fragments() {
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    paint(0x0102_0309);
    primitive(GL_POINTS, &[centre(7, 7); 40]);
    expect_picture_near(&Picture::flat(0).with_rect([7, 7, 1, 1], 0x2850_78FF), 1);
}

fn saturate_is_for_the_source() {
    if version() < 33 {
        refuses!(GL_INVALID_ENUM => glBlendFunc(GL_ONE, GL_SRC_ALPHA_SATURATE));
    }
    expect_pairs(&[GL_SRC_ALPHA_SATURATE], &[GL_ONE], GL_FUNC_ADD);
}

fn constant_factors() {
    glBlendColor(CONSTANT[0], CONSTANT[1], CONSTANT[2], CONSTANT[3]);
    expect_pairs(&CONSTANTS, &CONSTANTS, GL_FUNC_ADD);
}

fn squares() {
    expect_pairs(
        &[GL_SRC_COLOR, GL_ONE_MINUS_SRC_COLOR],
        &[GL_DST_COLOR, GL_ONE_MINUS_DST_COLOR],
        GL_FUNC_ADD,
    );
}

fn separate_factors() {
    for mut random in seeds(12) {
        let [a, b, c, d] = [(); 4].map(|()| pick(&mut random, &EITHER_SIDE));
        glBlendFuncSeparate(a, b, c, d);
        expect_blend([[a, b], [c, d]], [GL_FUNC_ADD; 2]);
    }
}

fn expect_equations(equations: [u32; 2]) {
    for equation in enums(equations) {
        glBlendEquation(equation);
        expect_pairs(
            &[GL_ONE, GL_SRC_ALPHA],
            &[GL_ZERO, GL_ONE_MINUS_SRC_ALPHA],
            equation,
        );
    }
}

fn subtraction() {
    expect_equations([GL_FUNC_SUBTRACT, GL_FUNC_REVERSE_SUBTRACT]);
}

fn minimum_and_maximum() {
    expect_equations([GL_MIN, GL_MAX]);
}

fn separate_equations() {
    glBlendFunc(GL_SRC_ALPHA, GL_ONE);
    for equations @ [color, alpha] in each([
        [GL_FUNC_ADD, GL_MIN],
        [GL_MAX, GL_FUNC_SUBTRACT],
        [GL_FUNC_REVERSE_SUBTRACT, GL_FUNC_ADD],
    ]) {
        glBlendEquationSeparateEXT(color, alpha);
        expect_state(GL_BLEND_EQUATION_RGB, color);
        expect_state(GL_BLEND_EQUATION_ALPHA, alpha);
        expect_blend([[GL_SRC_ALPHA, GL_ONE]; 2], equations);
    }
}

fn indices_are_not_blended() {
    clear_to(OTHER_INK);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ZERO, GL_ONE);
    fill(INK);
    expect_flat(INK);
}

/// The result is one of the two nearest values, and a value that the buffer holds is kept.
fn dithering_picks_a_neighbour() {
    glEnable(GL_DITHER);
    for value in each([0, WHITE]) {
        fill(value);
        expect_flat(value);
    }
    glIndexf(100.5);
    fill_color([0.394; 4]);
    let bits = int(if index_mode() {
        GL_INDEX_BITS
    } else {
        GL_RED_BITS
    });
    let exact = 0.394 * ((1 << bits) - 1) as f32;
    for value in grab().0 {
        let kept = if index_mode() {
            value
        } else {
            value >> (32 - bits)
        };
        expect_within(&[kept as f32], &[exact], 0.999);
    }
}
