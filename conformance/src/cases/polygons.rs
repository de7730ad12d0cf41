//! Polygons (§3.5).

use super::algebra::{barycentric, dot, orientation, random_values};
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "3.5.1", BOTH_MODES =>
        centres_inside_are_covered, mesh_on_pixel_centres_is_watertight,
        irregular_mesh_is_watertight, clipped_mesh_is_watertight, fan_of_slivers_is_watertight,
        culling, empty_polygons_draw_nothing, colours_and_depth_are_interpolated);
    cases!(suite, "3.5.1", RGBA =>
        texture_coordinates_are_perspective_correct, texture_coordinates_are_divided_per_fragment);
    cases!(suite, "3.5.2", BOTH_MODES =>
        stipple_is_fixed_to_the_window, stipple_spares_other_primitives);
    cases!(suite, "3.5.3", RGBA => smooth_edges);
    cases!(suite, "3.5.4", BOTH_MODES =>
        each_face_has_a_mode, outlines_match_lines, outlines_are_culled);
    cases!(suite, "3.5.5", BOTH_MODES =>
        offset_units, offset_factor, offset_enables, offset_is_clamped);
    cases!(suite, "EXT_polygon_offset", RGBA => offset_bias);
}

type Triangle = [[f32; 2]; 3];

/// Corners on the grid of 1/16 that every implementation keeps exactly.
fn random_triangle(random: &mut Rng) -> Triangle {
    loop {
        let [a, b, c] = [(); 3].map(|()| [(); 2].map(|()| random.i32(0..=SIZE * 16) as f32 / 16.0));
        if orientation(a, b, c).abs() > 200.0 {
            return [a, b, c];
        }
    }
}

/// Checks a triangle's pixels. One whose centre is on an edge may go either way.
#[track_caller]
fn expect_triangle(corners: Triangle, tolerance: u8, value: impl Fn([f32; 3]) -> u32) {
    let actual = grab();
    let model = Picture::from_fn(|x, y| {
        let weights = barycentric(corners, centre(x, y));
        let least = weights.into_iter().fold(1.0, f32::min);
        if least > 0.0 || (least == 0.0 && actual[(x, y)] != 0) {
            value(weights)
        } else {
            0
        }
    });
    expect_picture_near(&model, tolerance);
    clear_all();
}

fn centres_inside_are_covered() {
    paint(INK);
    for mut random in seeds(60) {
        let corners = random_triangle(&mut random);
        primitive(GL_TRIANGLES, &corners);
        expect_triangle(corners, 0, |_| INK);
    }
}

/// Draws a grid of triangles that covers the surface, under XOR: a pixel that is hit twice or
/// never stays clear. `vertex` gives the clip-space weights and position of a grid point.
fn expect_watertight(cells: i32, vertex: impl Fn(&mut Rng, i32, i32) -> [f32; 4]) {
    logic_op(GL_XOR);
    paint(INK);
    for mut random in seeds(12) {
        let grid: Vec<Vec<_>> = (0..=cells)
            .map(|j| (0..=cells).map(|i| vertex(&mut random, i, j)).collect())
            .collect();
        clear_to(0);
        glBegin(GL_TRIANGLES);
        for (i, j) in (0..cells as usize).flat_map(|j| (0..cells as usize).map(move |i| (i, j))) {
            let mut quad = [
                grid[j][i],
                grid[j][i + 1],
                grid[j + 1][i + 1],
                grid[j + 1][i],
            ];
            quad.rotate_left(random.usize(..4));
            let order = if random.bool() {
                [0, 1, 2, 0, 2, 3]
            } else {
                [2, 1, 0, 2, 3, 0]
            };
            order.iter().for_each(|&corner| glVertex4fv(&quad[corner]));
        }
        glEnd();
        expect_flat(INK);
    }
}

fn mesh_on_pixel_centres_is_watertight() {
    expect_watertight(12, |random, i, j| {
        let [x, y] = centre(
            i * 6 - 4 + random.i32(-1..=1),
            j * 6 - 4 + random.i32(-1..=1),
        );
        [x, y, 0.0, 1.0]
    });
}

fn irregular_mesh_is_watertight() {
    expect_watertight(45, |random, i, j| {
        let [x, y] = [i, j].map(|n| n as f32 * 1.5 - 1.5 + between(random, -0.3, 0.3));
        [x, y, 0.0, 1.0]
    });
}

fn clipped_mesh_is_watertight() {
    expect_watertight(7, |random, i, j| {
        let [x, y] = [i, j].map(|n| (n as f32 - 3.5 + between(random, -0.1, 0.1)) * 45.0 + 32.0);
        let w = between(random, 0.2, 9.0);
        [x * w, y * w, 0.5 * w, w]
    });
}

fn fan_of_slivers_is_watertight() {
    logic_op(GL_XOR);
    paint(INK);
    for hub in each([[31.5, 31.5], [32.0, 32.0], [5.3, 50.7]]) {
        let spoke = |i: i32| ((i % 720) as f32 / 2.0).to_radians().sin_cos();
        let rim = (0..=720)
            .map(spoke)
            .map(|(sin, cos)| [hub[0] + 90.0 * cos, hub[1] + 90.0 * sin]);
        clear_to(0);
        primitive(
            GL_TRIANGLE_FAN,
            &[hub].into_iter().chain(rim).collect::<Vec<_>>(),
        );
        expect_flat(INK);
    }
}

fn culling() {
    glEnable(GL_CULL_FACE);
    paint(INK);
    for (front, counter_clockwise) in rows([(GL_CCW, GL_FRONT), (GL_CW, GL_BACK)]) {
        for culled in enums([GL_FRONT, GL_BACK, GL_FRONT_AND_BACK]) {
            clear_to(0);
            glFrontFace(front);
            glCullFace(culled);
            glRecti(0, 0, 32, 8);
            glRecti(SIZE, 0, 32, 8);
            primitive(GL_POINTS, &[centre(9, 20)]);
            let drawn =
                |x| culled != GL_FRONT_AND_BACK && (culled == counter_clockwise) == (x >= 32);
            expect_picture(&Picture::inked(|x, y| {
                (y < 8 && drawn(x)) || (x, y) == (9, 20)
            }));
        }
    }
}

fn empty_polygons_draw_nothing() {
    paint(INK);
    primitive(
        GL_TRIANGLES,
        &[
            centre(3, 3),
            centre(9, 9),
            centre(30, 30),
            centre(5, 7),
            centre(5, 7),
            centre(5, 7),
        ],
    );
    glRectf(10.6, 0.0, 11.4, SIDE);
    expect_flat(0);
}

fn colours_and_depth_are_interpolated() {
    glEnable(GL_DEPTH_TEST);
    for mut random in seeds(20) {
        let corners = random_triangle(&mut random);
        let (values, heights) = (
            [(); 3].map(|()| random.u32(..) | 0x10),
            random_values::<3>(&mut random, 0.1, 0.9),
        );
        glBegin(GL_TRIANGLES);
        for i in 0..3 {
            paint(values[i]);
            glVertex3f(corners[i][0], corners[i][1], heights[i]);
        }
        glEnd();
        for ((x, y), depth) in positions().zip(depths()).filter(|&(_, depth)| depth < 1.0) {
            expect_within(
                &[depth],
                &[dot(barycentric(corners, centre(x, y)), heights)],
                1e-3,
            );
        }
        expect_triangle(corners, 2, |weights| {
            pack(channels(|c| {
                dot(weights, values.map(|value| unpack(value)[c]))
            }))
        });
    }
}

/// Equation 3.6 with the given w and q, seen through a texture whose red and green are s and t.
fn expect_corrected_coordinates(w: [f32; 3], q: [f32; 3]) {
    new_texture(GL_TEXTURE_2D);
    texture_image(GL_TEXTURE_2D, 0, SIZE, &|x, y| {
        pack([fraction(x), fraction(y), 0.0, 1.0])
    });
    filters(GL_TEXTURE_2D, GL_LINEAR, GL_LINEAR);
    for mut random in seeds(8) {
        let corners = random_triangle(&mut random);
        let [s, t] = [(); 2].map(|()| random_values::<3>(&mut random, 0.05, 0.95));
        glBegin(GL_TRIANGLES);
        for i in 0..3 {
            glTexCoord4f(s[i] * q[i], t[i] * q[i], 0.0, q[i]);
            glVertex4f(corners[i][0] * w[i], corners[i][1] * w[i], 0.0, w[i]);
        }
        glEnd();
        expect_triangle(corners, ARITHMETIC, |weights| {
            let weights = [0, 1, 2].map(|i| weights[i] * q[i] / w[i]);
            let total = dot(weights, [1.0; 3]);
            pack([dot(weights, s) / total, dot(weights, t) / total, 0.0, 1.0])
        });
    }
}

fn texture_coordinates_are_perspective_correct() {
    expect_corrected_coordinates([1.0, 8.0, 2.0], [1.0; 3]);
}

fn texture_coordinates_are_divided_per_fragment() {
    expect_corrected_coordinates([1.0; 3], [0.5, 3.0, 1.0]);
    expect_corrected_coordinates([4.0, 1.0, 2.0], [0.5, 3.0, 1.0]);
}

fn stipple_is_fixed_to_the_window() {
    let pattern: Vec<u8> = (0..32).flat_map(|y| noise(y).to_le_bytes()).collect();
    glPixelStorei(GL_UNPACK_LSB_FIRST, 1);
    glPolygonStipple(&pattern);
    glEnable(GL_POLYGON_STIPPLE);
    glViewport(3, 5, SIZE, SIZE);
    fill(INK);
    expect_picture(&Picture::inked(|x, y| {
        x >= 3 && y >= 5 && noise(y % 32) >> (x % 32) & 1 == 1
    }));
    let reversed: Vec<u8> = pattern.iter().map(|byte| byte.reverse_bits()).collect();
    assert_eq!(query::<u8, 128>(glGetPolygonStipple), *reversed);
}

fn stipple_spares_other_primitives() {
    glPolygonStipple(&[0; 128]);
    glEnable(GL_POLYGON_STIPPLE);
    fill(OTHER_INK);
    paint(INK);
    primitive(GL_POINTS, &[centre(5, 5)]);
    draw_image([6, 5, 1, 1], &|_, _| INK);
    glPolygonMode(GL_FRONT_AND_BACK, GL_POINT);
    primitive(GL_TRIANGLES, &[centre(5, 6), centre(6, 6), centre(6, 5)]);
    expect_rect([5, 5, 2, 2], INK);
}

fn smooth_edges() {
    glEnable(GL_POLYGON_SMOOTH);
    primitive(
        GL_TRIANGLES,
        &[[8.25, 10.75], [56.25, 10.75], [8.25, 46.75]],
    );
    let outside_by = |[x, y]: [f32; 2]| {
        (8.25 - x)
            .max(10.75 - y)
            .max(0.6 * (x - 56.25) + 0.8 * (y - 10.75))
    };
    super::points::expect_coverage(outside_by, 24.0 * 36.0);
}

fn each_face_has_a_mode() {
    paint(INK);
    for (face, other) in rows([(GL_FRONT, GL_BACK), (GL_BACK, GL_FRONT)]) {
        clear_to(0);
        glPolygonMode(face, GL_POINT);
        glPolygonMode(other, GL_FILL);
        glRectf(2.25, 2.25, 12.25, 12.25);
        glRectf(42.25, 2.25, 32.25, 12.25);
        let (corners, filled) = if face == GL_FRONT { (2, 32) } else { (32, 2) };
        let model =
            Picture::inked(|x, y| [corners, corners + 10].contains(&x) && [2, 12].contains(&y));
        expect_picture(&model.with_rect([filled, 2, 10, 10], INK));
    }
}

fn outlines_match_lines() {
    let corners = [centre(5, 6), centre(55, 11), centre(50, 58), centre(9, 40)];
    paint(INK);
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    for width in each([1.0, 3.0]) {
        glLineWidth(width);
        let [lines, outline] = [GL_LINE_LOOP, GL_QUADS].map(|mode| {
            clear_to(0);
            primitive(mode, &corners);
            grab()
        });
        assert!(lines.marked().len() > 150, "the loop is missing");
        outline.expect_equal(&lines);
    }
}

fn outlines_are_culled() {
    glEnable(GL_CULL_FACE);
    paint(INK);
    for mode in enums([GL_LINE, GL_POINT]) {
        glPolygonMode(GL_FRONT_AND_BACK, mode);
        glRecti(40, 5, 5, 40);
        expect_flat(0);
    }
}

/// One unit is enough to tell two surfaces apart.
fn offset_units() {
    glEnable(GL_DEPTH_TEST);
    for depth in each([0.1, 0.5, 0.93]) {
        for (units, expected) in each([(1.0, INK), (-1.0, OTHER_INK)]) {
            clear_all();
            glDisable(GL_POLYGON_OFFSET_FILL);
            fill_at(depth, INK);
            glEnable(GL_POLYGON_OFFSET_FILL);
            glDepthFunc(if units > 0.0 { GL_LEQUAL } else { GL_LESS });
            glPolygonOffset(0.0, units);
            fill_at(depth, OTHER_INK);
            expect_flat(expected);
        }
    }
}

/// The slope may be the gradient's length, 5/1280, or its larger component, 4/1280.
fn offset_factor() {
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_POLYGON_OFFSET_FILL);
    for factor in each([12.8, -12.8]) {
        clear_all();
        glPolygonOffset(factor, 0.0);
        cover(|u, v| 0.5 + 0.15 * u - 0.2 * v);
        expect_within(
            &[depth_at(32, 32)],
            &[0.5 - 0.05 * fraction(32) + 0.045 * factor.signum()],
            0.0051,
        );
    }
}

fn offset_enables() {
    glEnable(GL_DEPTH_TEST);
    glPolygonOffset(10.0, 0.0);
    let modes = [
        (GL_POINT, GL_POLYGON_OFFSET_POINT),
        (GL_LINE, GL_POLYGON_OFFSET_LINE),
        (GL_FILL, GL_POLYGON_OFFSET_FILL),
    ];
    // The lowest depth is that of the left edge, which lies on a column of pixel centres.
    let lowest_depth = |mode| {
        clear_all();
        glBegin(mode);
        [[10.5, 10.5, 0.3], [50.5, 30.5, 0.7], [10.5, 50.5, 0.3]]
            .iter()
            .for_each(|vertex| glVertex3fv(vertex));
        glEnd();
        depths().into_iter().fold(1.0, f32::min)
    };
    for (mode, own_enable) in rows(modes) {
        glPolygonMode(GL_FRONT_AND_BACK, mode);
        for (_, enable) in rows(modes) {
            glEnable(enable);
            expect_within(
                &[lowest_depth(GL_TRIANGLES)],
                &[if enable == own_enable { 0.4 } else { 0.3 }],
                0.02,
            );
            expect_within(&[lowest_depth(GL_LINE_LOOP)], &[0.3], 0.02);
            glDisable(enable);
        }
    }
}

fn offset_is_clamped() {
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_ALWAYS);
    glEnable(GL_POLYGON_OFFSET_FILL);
    for (factor, depth) in each([(-1e4, 0.0), (1e4, 1.0)]) {
        glPolygonOffset(factor, 0.0);
        cover(|u, _| u);
        expect_depth(depth);
    }
}

/// The extension's bias is in depth units of 0 to 1, not in resolvable steps.
fn offset_bias() {
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_POLYGON_OFFSET_EXT);
    glPolygonOffsetEXT(0.0, 0.125);
    expect_floats(GL_POLYGON_OFFSET_BIAS_EXT, &[0.125]);
    fill_at(0.5, INK);
    expect_depth(0.625);
}
