//! Lines follow the diamond-exit rule exactly, although §3.4.1 tolerates small deviations.

use relicgl_conformance::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "2.12", BOTH_MODES => wide_lines_end_where_their_middle_leaves_the_view);
    // Coarse grids put many ends and crossings on the boundaries of diamonds.
    for (grid, step) in [
        ("half_pixels", 128),
        ("quarter_pixels", 64),
        ("subpixels", 1),
    ] {
        for (kind, widths, stippled) in [
            ("thin", 1..2, false),
            ("wide", 2..9, false),
            ("stippled", 1..5, true),
        ] {
            let section = if kind == "thin" { "3.4.1" } else { "3.4.2" };
            suite.add(
                section,
                BOTH_MODES,
                &format!("{kind}_on_{grid}"),
                move || random_lines(step, widths.clone(), stippled),
            );
        }
    }
}

fn wide_lines_end_where_their_middle_leaves_the_view() {
    paint(INK);
    glLineWidth(9.0);
    let top = SIZE as f32;
    for swap in each([false, true]) {
        let turn = |[x, y]: [f32; 2]| if swap { [y, x] } else { [x, y] };
        clear_to(0);
        // The first passes outside a corner. The second leaves by the top after column 15.
        let ends = [
            [-8.0, top - 6.0],
            [9.0, top + 10.0],
            [-10.0, top - 2.6],
            [50.0, top + 3.4],
        ];
        primitive(GL_LINES, &ends.map(turn));
        expect_picture(&Picture::from_fn(|x, y| {
            let (x, y) = if swap { (y, x) } else { (x, y) };
            let middle = top - 2.6 + 0.1 * (x as f32 + 10.5);
            if x < 16 && y >= middle as i32 - 4 {
                INK
            } else {
                0
            }
        }));
    }
}

/// In 1/256 of a pixel.
type Point = [i32; 2];

/// Whether the segment makes a fragment at the pixel, in the words of §3.4.1. Distances are scaled
/// up so that the perturbation (ε, ε²) is a pair of integers too small to change anything else.
fn exits_diamond(from: Point, to: Point, [x, y]: [i32; 2]) -> bool {
    const RADIUS: i128 = 128 << 40;
    // In the coordinates x + y and x - y, a diamond is a square.
    let [a, b] = [from, to].map(|point| {
        let dx = (i128::from(point[0] - x * 256 - 128) << 40) - (1 << 20);
        let dy = (i128::from(point[1] - y * 256 - 128) << 40) - 1;
        [dx + dy, dx - dy]
    });
    let overlaps =
        (0..2).all(|axis| a[axis].min(b[axis]) < RADIUS && a[axis].max(b[axis]) > -RADIUS);
    let straddles =
        || (a[0] * b[1] - a[1] * b[0]).abs() < RADIUS * ((b[0] - a[0]).abs() + (b[1] - a[1]).abs());
    let ends_inside = b.iter().all(|value| value.abs() < RADIUS);
    overlaps && straddles() && !ends_inside
}

/// The segment's columns of fragments, from its start (§3.4.2).
fn columns(mut from: Point, mut to: Point, width: i32) -> Vec<Vec<(i32, i32)>> {
    let major = usize::from((to[1] - from[1]).abs() > (to[0] - from[0]).abs());
    from[1 - major] -= (width - 1) * 128;
    to[1 - major] -= (width - 1) * 128;
    let [xs, ys] =
        [0, 1].map(|axis| from[axis].min(to[axis]) / 256 - 1..=from[axis].max(to[axis]) / 256 + 1);
    let near = xs.flat_map(|x| ys.clone().map(move |y| [x, y]));
    let mut lowest: Vec<_> = near
        .filter(|&pixel| exits_diamond(from, to, pixel))
        .collect();
    lowest.sort_by_key(|pixel| pixel[major] * (to[major] - from[major]).signum());
    let column = |[x, y]: [i32; 2]| {
        (0..width)
            .map(|i| if major == 0 { (x, y + i) } else { (x + i, y) })
            .collect()
    };
    lowest.into_iter().map(column).collect()
}

/// A walk that stays clear of the surface's edges, with short and diagonal steps among the long.
fn random_walk(random: &mut Rng, step: i32) -> Vec<Point> {
    let mut at = [32 * 256; 2];
    let mut next = |_| {
        let reach = pick(random, &[256, 768, 24 * 256]) / step;
        let [dx, dy] = [(); 2].map(|()| random.i32(-reach..=reach) * step);
        let dy = pick(random, &[dy, dy, dy, dx, -dx, 0]);
        at = [at[0] + dx, at[1] + dy].map(|value| value.clamp(6 * 256, 58 * 256));
        at
    };
    (0..12).map(&mut next).collect()
}

fn random_lines(spacing: i32, widths: std::ops::Range<i32>, stippled: bool) {
    logic_op(GL_XOR);
    set_enabled(GL_LINE_STIPPLE, stippled);
    paint(INK);
    for mut random in seeds(300) {
        let (mode, width) = (
            pick(&mut random, &[GL_LINES, GL_LINE_STRIP, GL_LINE_LOOP]),
            random.i32(widths.clone()),
        );
        let (factor, pattern) = (random.i32(1..4), if stippled { random.u16(..) } else { !0 });
        let mut points = random_walk(&mut random, spacing);
        let _step = step(format!("mode {mode}, width {width}, {points:?}"));
        clear_to(0);
        glLineWidth(width as f32);
        glLineStipple(factor, pattern);
        primitive(
            mode,
            &points
                .iter()
                .map(|point| point.map(|value| value as f32 / 256.0))
                .collect::<Vec<_>>(),
        );

        if mode == GL_LINE_LOOP {
            points.push(points[0]);
        }
        let (mut model, mut counter) = (Picture::flat(0), 0);
        for ends in points
            .windows(2)
            .step_by(if mode == GL_LINES { 2 } else { 1 })
        {
            if mode == GL_LINES {
                counter = 0;
            }
            for column in columns(ends[0], ends[1], width) {
                if pattern >> (counter / factor % 16) & 1 == 1 {
                    column.into_iter().for_each(|at| model[at] ^= INK);
                }
                counter += 1;
            }
        }
        expect_picture(&model);
    }
}
