//! Fog (§3.10).

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "3.10", BOTH_MODES =>
        equations, factor_is_clamped, varies_across_a_polygon, fogs_points_and_lines);
    cases!(suite, "3.10", RGBA => follows_texturing);
    cases!(suite, "3.10", INDEX => fogged_index_wraps);
    cases!(suite, "3.10", BOTH_MODES.since(14) => explicit_coordinates);
    cases!(suite, "NV_fog_distance", RGBA => distance_modes);
}

const FOG_INDEX: f32 = 100.0;

/// The view is so narrow that the distance from the eye and |z| agree, as either may be used.
fn start_fog(mode: u32) {
    projection(|| {
        glOrtho(
            0.0,
            1e-3 * f64::from(SIZE),
            0.0,
            1e-3 * f64::from(SIZE),
            0.0,
            100.0,
        )
    });
    glScalef(1e-3, 1e-3, -1.0);
    glEnable(GL_FOG);
    glFogi(GL_FOG_MODE, mode);
    glFogfv(GL_FOG_COLOR, &unpack(OTHER_INK));
    glFogf(GL_FOG_INDEX, FOG_INDEX);
    glFogf(GL_FOG_START, 10.0);
    glFogf(GL_FOG_END, 50.0);
    glFogf(GL_FOG_DENSITY, 0.04);
    paint(INK);
}

/// `INK` after fog with factor `f`.
fn fogged(f: f32) -> u32 {
    if index_mode() {
        (INK & 0xFF) + ((1.0 - f) * FOG_INDEX).round() as u32
    } else {
        pack(mix(unpack(OTHER_INK), unpack(INK), f)) & !0xFF | INK & 0xFF
    }
}

fn equations() {
    start_fog(GL_EXP);
    for distance in each([12.0f32, 25.0, 47.0]) {
        let exponent = 0.04 * distance;
        for (mode, f) in rows([
            (GL_LINEAR, (50.0 - distance) / 40.0),
            (GL_EXP, (-exponent).exp()),
            (GL_EXP2, (-exponent * exponent).exp()),
        ]) {
            glFogi(GL_FOG_MODE, mode);
            cover(|_, _| distance);
            expect_picture_near(&Picture::flat(fogged(f)), 2);
        }
    }
}

fn factor_is_clamped() {
    start_fog(GL_LINEAR);
    for (distance, f) in each([(2.0, 1.0), (90.0, 0.0)]) {
        cover(|_, _| distance);
        expect_picture_near(&Picture::flat(fogged(f)), 1);
    }
}

/// Linear fog within its range is the same per vertex and per fragment.
fn varies_across_a_polygon() {
    start_fog(GL_LINEAR);
    glShadeModel(GL_FLAT);
    cover(|u, _| 10.0 + 40.0 * u);
    expect_picture_near(&Picture::from_fn(|x, _| fogged(1.0 - fraction(x))), 2);
}

fn fogs_points_and_lines() {
    start_fog(GL_LINEAR);
    glTranslatef(0.0, 0.0, 20.0);
    primitive(GL_POINTS, &[centre(5, 5)]);
    primitive(GL_LINES, &[centre(0, 9), centre(20, 9)]);
    glRasterPos2f(30.25, 30.25);
    glBitmap(1, 1, 0.0, 0.0, 0.0, 0.0, &[0xFF]);
    let picture = grab();
    for at in each([(5, 5), (10, 9), (30, 30)]) {
        assert!(
            distance(picture[at], fogged(0.75)) <= 2,
            "got {:#x}, expected {:#x}",
            picture[at],
            fogged(0.75)
        );
    }
}

fn follows_texturing() {
    start_fog(GL_LINEAR);
    solid_texture(GL_RGBA8, unpack(INK));
    fill_at(30.0, WHITE);
    expect_picture_near(&Picture::flat(fogged(0.5)), 2);
}

fn fogged_index_wraps() {
    start_fog(GL_LINEAR);
    fill_at(60.0, 200);
    expect_flat(44);
}

fn explicit_coordinates() {
    start_fog(GL_LINEAR);
    glFogi(GL_FOG_COORD_SRC, GL_FOG_COORD);
    cover(|_, v| {
        glFogCoordf(10.0 + 40.0 * v);
        90.0
    });
    expect_picture_near(&Picture::from_fn(|_, y| fogged(1.0 - fraction(y))), 2);
    glFogCoordf(17.0);
    glRasterPos3f(1.0, 1.0, 5.0);
    expect_floats(GL_CURRENT_RASTER_DISTANCE, &[17.0]);
}

/// The point is behind the eye, 30 from it and 18 from its plane.
fn distance_modes() {
    start_fog(GL_LINEAR);
    projection(|| glOrtho(-8.5, 55.5, -8.5, 55.5, -99.0, 99.0));
    glLoadIdentity();
    for (mode, f) in rows([(GL_EYE_RADIAL_NV, 0.5), (GL_EYE_PLANE_ABSOLUTE_NV, 0.8)]) {
        glFogi(GL_FOG_DISTANCE_MODE_NV, mode);
        expect_state(GL_FOG_DISTANCE_MODE_NV, mode);
        inside_begin_end(|| glVertex3i(24, 0, 18));
        expect_picture_near(&Picture::flat(0).with_rect([32, 8, 1, 1], fogged(f)), 2);
    }
}
