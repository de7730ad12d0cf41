//! Line segments (§3.4). Any algorithm within the four rules of §3.4.1 passes.

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "3.4.1", BOTH_MODES =>
        stay_near_the_ideal, connected_segments_share_no_pixel, data_is_interpolated);
    cases!(suite, "3.4.1", RGBA => texture_coordinates_are_perspective_correct);
    cases!(suite, "3.4.2", BOTH_MODES =>
        stipple_patterns, stipple_counts_fragments, stipple_restarts_or_continues,
        stipple_factor_is_clamped, wide_columns, wide_stipple_drops_whole_columns,
        stipple_continues_through_a_long_strip);
    cases!(suite, "3.4.2", RGBA => smooth_rectangles);
}

/// A segment between pixel centres, with its major axis.
fn random_segment(random: &mut Rng) -> ([[i32; 2]; 2], usize) {
    loop {
        let ends = [(); 2].map(|()| [random.i32(8..56), random.i32(8..56)]);
        let [dx, dy] = [0, 1].map(|axis| (ends[1][axis] - ends[0][axis]).abs());
        if dx != dy && dx.max(dy) > 8 {
            return (ends, usize::from(dy > dx));
        }
    }
}

/// The marked pixels' minor coordinates, by major coordinate.
fn columns(major: usize) -> std::collections::BTreeMap<i32, Vec<i32>> {
    let mut columns = std::collections::BTreeMap::<_, Vec<_>>::new();
    for at in grab().marked().into_iter().map(<[i32; 2]>::from) {
        columns.entry(at[major]).or_default().push(at[1 - major]);
    }
    columns
}

fn draw_segments(mode: u32, ends: &[[i32; 2]]) {
    clear_to(0);
    paint(INK);
    primitive(
        mode,
        &ends.iter().map(|&[x, y]| centre(x, y)).collect::<Vec<_>>(),
    );
}

fn expect_columns_near_the_ideal(width: usize) {
    glLineWidth(width as f32);
    for mut random in seeds(40) {
        let ([from, to], major) = random_segment(&mut random);
        draw_segments(GL_LINES, &[from, to]);
        let (columns, length) = (columns(major), to[major] - from[major]);
        assert!(
            (columns.len() as i32 - length.abs()).abs() <= 1,
            "{} columns from {from:?} to {to:?}",
            columns.len()
        );
        for (along, across) in columns {
            let t = (along - from[major]) as f32 / length as f32;
            let ideal = from[1 - major] as f32 + t * (to[1 - major] - from[1 - major]) as f32;
            assert_eq!(
                across.len(),
                width,
                "column {along} from {from:?} to {to:?}"
            );
            expect_within(
                &[(across[0] + across[width - 1]) as f32 / 2.0],
                &[ideal],
                1.5,
            );
            expect_within(&[t], &[0.5], 0.5 + 1.01 / length.abs() as f32);
        }
    }
}

fn stay_near_the_ideal() {
    expect_columns_near_the_ideal(1);
}

fn wide_columns() {
    let widest = floats::<2>(if version() >= 12 {
        GL_ALIASED_LINE_WIDTH_RANGE
    } else {
        GL_LINE_WIDTH_RANGE
    })[1];
    for width in each([2, 3, 6]) {
        expect_columns_near_the_ideal(width.min(widest as usize));
    }
}

/// Rule 4. Under XOR a repeated fragment leaves the same gap as a missing one.
fn connected_segments_share_no_pixel() {
    logic_op(GL_XOR);
    for mut random in seeds(40) {
        let (major, backwards) = (random.usize(..2), random.bool());
        let mut vertices = vec![[2.5, 32.0]];
        while let Some(&[along @ ..50.0, across]) = vertices.last() {
            let advance = between(&mut random, 2.0, 10.0);
            vertices.push([
                along + advance,
                across + advance * between(&mut random, -0.55, 0.55),
            ]);
        }
        vertices
            .iter_mut()
            .for_each(|vertex| vertex.rotate_left(major));
        if backwards {
            vertices.reverse();
        }
        clear_to(0);
        paint(INK);
        primitive(GL_LINE_STRIP, &vertices);
        let columns = columns(major);
        for along in 4..49 {
            assert_eq!(
                columns.get(&along).map_or(0, Vec::len),
                1,
                "fragments in column {along}"
            );
        }
    }
}

fn data_is_interpolated() {
    glEnable(GL_DEPTH_TEST);
    glBegin(GL_LINES);
    paint(0);
    glVertex3f(0.0, 32.5, 0.25);
    paint(0x8080_8080);
    glVertex3f(SIDE, 32.5, 0.75);
    glEnd();
    let inner = |picture: Picture| {
        Picture::flat(0).with_image([1, 32, 62, 1], &|x, _| picture[(x + 1, 32)])
    };
    inner(grab()).expect_near(
        &inner(Picture::from_fn(|x, _| {
            representable((2 * x as u32 + 1) * 0x0101_0101)
        })),
        2,
    );
    expect_within(&[depth_at(32, 32)], &[0.25 + fraction(32) / 2.0], 1e-3);
}

fn texture_coordinates_are_perspective_correct() {
    new_texture(GL_TEXTURE_2D);
    texture_image(GL_TEXTURE_2D, 0, 2, &|x, _| [INK, OTHER_INK][x as usize]);
    glBegin(GL_LINES);
    glVertex4f(0.0, 9.5, 0.0, 1.0);
    glTexCoord1f(1.0);
    glVertex4f(3.0 * SIDE, 3.0 * 9.5, 0.0, 3.0);
    glEnd();
    // Equation 3.4 puts s = 1/2 three quarters of the way along.
    let picture = grab();
    assert_eq!([46, 49].map(|x| picture[(x, 9)]), [INK, OTHER_INK]);
}

fn stipple(factor: i32, pattern: u16) {
    glLineStipple(factor, pattern);
    glEnable(GL_LINE_STIPPLE);
}

/// Checks the stippled line that `draw` makes against the solid one, whose fragments count up
/// along the major axis, or down.
#[track_caller]
fn expect_stippled(draw: impl Fn(), major: usize, backwards: bool, factor: usize, pattern: u16) {
    glDisable(GL_LINE_STIPPLE);
    draw();
    let mut solid = Vec::from_iter(columns(major));
    assert!(solid.len() > 8, "the solid line is missing");
    if backwards {
        solid.reverse();
    }
    let kept: Vec<_> = solid
        .iter()
        .enumerate()
        .filter(|(s, _)| pattern >> (s / factor % 16) & 1 == 1)
        .collect();
    stipple(factor as i32, pattern);
    draw();
    let is_kept = |at: [i32; 2]| {
        kept.iter()
            .any(|(_, (along, across))| *along == at[major] && across.contains(&at[1 - major]))
    };
    expect_picture(&Picture::inked(|x, y| is_kept([x, y])));
}

fn stipple_patterns() {
    for (factor, pattern) in each([(1, 0x00FF), (1, 0xA53D), (3, 0x1C47), (2, 0)]) {
        expect_stippled(
            || draw_segments(GL_LINES, &[[2, 9], [61, 9]]),
            0,
            false,
            factor,
            pattern,
        );
        expect_stippled(
            || draw_segments(GL_LINES, &[[9, 61], [9, 2]]),
            1,
            true,
            factor,
            pattern,
        );
    }
}

/// On a slope, the counter follows the fragments and not the length.
fn stipple_counts_fragments() {
    expect_stippled(
        || draw_segments(GL_LINES, &[[2, 2], [61, 52]]),
        0,
        false,
        4,
        0x5555,
    );
}

fn stipple_restarts_or_continues() {
    expect_stippled(
        || draw_segments(GL_LINE_STRIP, &[[2, 9], [7, 9], [30, 9], [61, 9]]),
        0,
        false,
        2,
        0x0F35,
    );
    stipple(1, 0x0007);
    for separate_pairs in each([false, true]) {
        draw_segments(
            GL_LINES,
            if separate_pairs {
                &[]
            } else {
                &[[2, 9], [12, 9], [2, 20], [12, 20]]
            },
        );
        if separate_pairs {
            primitive(GL_LINE_STRIP, &[centre(2, 9), centre(12, 9)]);
            primitive(GL_LINE_STRIP, &[centre(2, 20), centre(12, 20)]);
        }
        let picture = grab();
        assert_eq!(picture.marked().len(), 6);
        assert!(
            (0..SIZE).all(|x| picture[(x, 9)] == picture[(x, 20)]),
            "the counter did not restart"
        );
    }
}

/// Segments of no length make no fragments, so the pattern runs on across thousands of them.
fn stipple_continues_through_a_long_strip() {
    let vertices: Vec<_> = (0..12).flat_map(|i| [[2 + 5 * i, 9]; 1001]).collect();
    expect_stippled(
        || draw_segments(GL_LINE_STRIP, &vertices),
        0,
        false,
        1,
        0x0F35,
    );
}

fn stipple_factor_is_clamped() {
    for (factor, clamped) in each([(0, 1), (-5, 1), (257, 256)]) {
        glLineStipple(factor, 1);
        expect_state(GL_LINE_STIPPLE_REPEAT, clamped);
    }
}

fn wide_stipple_drops_whole_columns() {
    glLineWidth(3.0);
    expect_stippled(
        || draw_segments(GL_LINES, &[[2, 9], [61, 9]]),
        0,
        false,
        2,
        0x3C71,
    );
}

fn smooth_rectangles() {
    glEnable(GL_LINE_SMOOTH);
    expect_slanted_rectangle(draw_slanted_line());
}

/// Returns the line's width.
pub fn draw_slanted_line() -> f32 {
    let width = floats::<2>(GL_LINE_WIDTH_RANGE)[1].min(5.0);
    glLineWidth(width);
    primitive(GL_LINES, &[[12.0, 17.0], [52.0, 47.0]]);
    width
}

#[track_caller]
pub fn expect_slanted_rectangle(width: f32) {
    let outside_by = |[x, y]: [f32; 2]| {
        let (along, across) = (
            0.8 * (x - 32.0) + 0.6 * (y - 32.0),
            0.8 * (y - 32.0) - 0.6 * (x - 32.0),
        );
        (along.abs() - 25.0).max(across.abs() - width / 2.0)
    };
    super::points::expect_coverage(outside_by, 50.0 * width);
}
