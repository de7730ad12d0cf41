//! Points (§3.3), and point sprites.

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "3.3.1", BOTH_MODES =>
        land_in_their_pixel, wide_squares, sizes_are_rounded, fragments_share_the_vertex_data);
    cases!(suite, "3.3.1", RGBA => smooth_discs);
    cases!(suite, "3.11", INDEX => coverage_replaces_low_index_bits);
    cases!(suite, "3.3", BOTH_MODES.since(14) => distance_attenuation, size_limits);
    cases!(suite, "2.1/3.3.1", GL_2_0 => sprite_origin);
    cases!(suite, "ARB_point_sprite", RGBA => sprite_coordinates, sprites_are_not_smoothed);
}

/// The square of §3.3.1.
fn square([x, y]: [f32; 2], width: i32) -> [i32; 4] {
    let corner = |v: f32| (if width % 2 == 1 { v } else { v + 0.5 }).floor() as i32 - width / 2;
    [corner(x), corner(y), width, width]
}

#[track_caller]
fn expect_point(at: [f32; 2], width: i32) {
    clear_to(0);
    paint(INK);
    primitive(GL_POINTS, &[at]);
    expect_rect(square(at, width), INK);
}

/// An implementation may clamp sizes to this (§3.3.1).
fn widest() -> i32 {
    floats::<2>(if version() >= 12 {
        GL_ALIASED_POINT_SIZE_RANGE
    } else {
        GL_POINT_SIZE_RANGE
    })[1] as i32
}

fn land_in_their_pixel() {
    for at in each([
        [0.125, 0.125],
        [7.875, 20.25],
        [63.875, 63.5],
        [31.25, 32.75],
    ]) {
        expect_point(at, 1);
    }
}

fn wide_squares() {
    for width in each([2, 3, 4, 7, 16, 33]) {
        glPointSize(width as f32);
        for at in each([[20.25, 30.75], [33.75, 31.25], [1.375, 62.625]]) {
            expect_point(at, width.min(widest()));
        }
    }
}

fn sizes_are_rounded() {
    for (size, width) in each([(0.1, 1), (1.4, 1), (1.6, 2), (2.4, 2), (4.6, 5)]) {
        glPointSize(size);
        expect_point([20.25, 30.75], width.min(widest()));
        expect_point([20.625, 30.375], width.min(widest()));
    }
}

fn fragments_share_the_vertex_data() {
    glEnable(GL_DEPTH_TEST);
    glPointSize(4.0);
    paint(INK);
    if !index_mode() {
        new_texture(GL_TEXTURE_2D);
        texture_image(GL_TEXTURE_2D, 0, 4, &|x, y| {
            if (x, y) == (1, 2) { INK } else { WHITE }
        });
        glTexCoord4f(0.75, 1.25, 0.0, 2.0);
    }
    inside_begin_end(|| glVertex3f(32.0, 32.0, 0.375));
    expect_rect([30, 30, 4, 4], INK);
    expect_depth(0.375);
}

/// Checks the coverage in alpha against a shape, given by the signed distance from its outline,
/// and its area. §3.2 leaves the filter open, so only pixels well inside or outside are fixed.
/// Even one sample at the pixel's centre meets its conditions.
#[track_caller]
pub fn expect_coverage(outside_by: impl Fn([f32; 2]) -> f32, area: f32) {
    let picture = grab();
    let model = Picture::from_fn(|x, y| match outside_by(centre(x, y)) {
        ..-1.0 => WHITE,
        1.5.. => 0,
        _ => picture[(x, y)],
    });
    let alpha = |picture: &Picture| Picture::from_fn(|x, y| picture[(x, y)] & 0xFF);
    alpha(&picture).expect_near(&alpha(&model), ARITHMETIC);
    let coverages = alpha(&picture).0;
    expect_within(
        &[coverages.iter().sum::<u32>() as f32 / 255.0],
        &[area],
        area * 0.25,
    );
}

fn smooth_discs() {
    glEnable(GL_POINT_SMOOTH);
    for size in each([6.0f32, 15.0]) {
        let size = size.min(floats::<2>(GL_POINT_SIZE_RANGE)[1]);
        clear_to(0);
        glPointSize(size);
        primitive(GL_POINTS, &[[30.25, 33.5]]);
        expect_disc(size);
    }
}

/// A disc around (30.25, 33.5).
#[track_caller]
pub fn expect_disc(size: f32) {
    expect_coverage(
        |[x, y]| (x - 30.25).hypot(y - 33.5) - size / 2.0,
        size * size * std::f32::consts::FRAC_PI_4,
    );
}

/// The low four bits run from 0 for no coverage to 15 for full coverage.
fn coverage_replaces_low_index_bits() {
    let shapes: [(u32, &[[f32; 2]]); 3] = [
        (GL_POINTS, &[[32.25, 32.5]]),
        (GL_LINES, &[[10.0, 25.0], [54.0, 40.0]]),
        (GL_TRIANGLES, &[[10.0, 12.0], [55.0, 25.0], [30.0, 58.0]]),
    ];
    [GL_POINT_SMOOTH, GL_LINE_SMOOTH, GL_POLYGON_SMOOTH]
        .into_iter()
        .for_each(glEnable);
    glPointSize(9.0);
    glLineWidth(5.0);
    glIndexi(0x56);
    for (mode, vertices) in rows(shapes) {
        clear_to(0);
        primitive(mode, vertices);
        let picture = grab();
        assert_eq!(picture[(32, 32)], 0x5F);
        assert!(
            picture.0.iter().all(|&index| index == 0 || index >> 4 == 5),
            "the high bits changed"
        );
    }
}

/// Draws a point in the middle, `distance` from the eye, and checks its width.
#[track_caller]
fn expect_width_at(distance: f32, width: i32) {
    projection(|| glOrtho(-32.25, 31.75, -32.25, 31.75, 0.0, 100.0));
    clear_to(0);
    paint(INK);
    inside_begin_end(|| glVertex3f(0.0, 0.0, -distance));
    expect_rect(square([32.25; 2], width), INK);
}

fn distance_attenuation() {
    glPointSize(12.0);
    for (coefficients, distance, width) in each([
        ([4.0, 0.0, 0.0], 7.0, 6),
        ([0.0, 1.0, 0.0], 9.0, 4),
        ([1.0, 2.0, 1.0], 3.0, 3),
    ]) {
        glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, &coefficients);
        expect_width_at(distance, width);
    }
}

fn size_limits() {
    glPointSize(12.0);
    glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, &[0.0, 0.0, 1.0]);
    glPointParameterf(GL_POINT_SIZE_MIN, 3.0);
    glPointParameterf(GL_POINT_SIZE_MAX, 8.0);
    for (distance, width) in each([(1.0, 8), (2.0, 6), (50.0, 3)]) {
        expect_width_at(distance, width);
    }
}

fn sprite_coordinates() {
    new_texture(GL_TEXTURE_2D);
    texture_image(GL_TEXTURE_2D, 0, 8, &speckle);
    glEnable(GL_POINT_SPRITE);
    glPointSize(16.0);
    primitive(GL_POINTS, &[[30.0, 20.0]]);
    expect_rect([22, 12, 16, 16], speckle(0, 0));
    glTexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, 1);
    primitive(GL_POINTS, &[[30.0, 20.0]]);
    expect_picture(
        &Picture::flat(0).with_image([22, 12, 16, 16], &|x, y| speckle(x / 2, 7 - y / 2)),
    );
}

fn sprite_origin() {
    new_texture(GL_TEXTURE_2D);
    texture_image(GL_TEXTURE_2D, 0, 8, &speckle);
    glEnable(GL_POINT_SPRITE);
    glTexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, 1);
    glPointParameteri(GL_POINT_SPRITE_COORD_ORIGIN, GL_LOWER_LEFT);
    glPointSize(16.0);
    primitive(GL_POINTS, &[[30.0, 20.0]]);
    expect_picture(&Picture::flat(0).with_image([22, 12, 16, 16], &|x, y| speckle(x / 2, y / 2)));
}

fn sprites_are_not_smoothed() {
    glEnable(GL_POINT_SPRITE);
    glEnable(GL_POINT_SMOOTH);
    glPointSize(8.0);
    expect_point([30.0, 20.0], 8);
}
