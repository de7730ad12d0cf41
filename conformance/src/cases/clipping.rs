//! Clipping (§2.12, §2.14.8) and the raster position (§2.13).

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "2.12", BOTH_MODES =>
        near_and_far_planes, each_user_plane, all_user_planes_at_once,
        planes_are_kept_in_eye_coordinates, opposite_planes_share_no_pixel,
        points_are_kept_or_dropped_whole, lines_end_on_the_boundary, vertices_behind_the_eye,
        lines_along_the_boundary_are_kept, distant_vertices, cut_edges_are_boundaries);
    cases!(suite, "2.14.8", BOTH_MODES => colours_are_interpolated_at_the_cut);
    cases!(suite, "2.13", BOTH_MODES =>
        clipped_raster_position_is_invalid, raster_colour_is_latched);
    cases!(suite, "2.13", RGBA => raster_position_is_processed_like_a_vertex);
    cases!(suite, "2.13", BOTH_MODES.since(14) => window_position_bypasses_processing);
    cases!(suite, "ARB_depth_clamp", BOTH_MODES => depth_clamp);
    cases!(suite, "ARB_clip_control", BOTH_MODES => clip_control);
}

/// Depth runs from -0.5 on the left to 1.5 on the right.
fn through_both_planes() {
    paint(INK);
    cover(|u, _| 2.0 * u - 0.5);
}

fn near_and_far_planes() {
    through_both_planes();
    expect_rect([16, 0, 32, SIZE], INK);
}

fn depth_clamp() {
    glEnable(GL_DEPTH_CLAMP);
    glEnable(GL_DEPTH_TEST);
    glDepthRange(0.25, 0.75);
    through_both_planes();
    expect_flat(INK);
    expect_within(
        &[2, 32, 60].map(|x| depth_at(x, 9)),
        &[0.25, fraction(32), 0.75],
        1e-3,
    );
}

/// Turning the picture over leaves its polygons facing the same way.
fn clip_control() {
    glEnable(GL_CULL_FACE);
    glClipControl(GL_UPPER_LEFT, GL_NEGATIVE_ONE_TO_ONE);
    paint(INK);
    rect([4, 8, 10, 6]);
    expect_rect([4, SIZE - 14, 10, 6], INK);

    clear_all();
    glEnable(GL_DEPTH_TEST);
    glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    through_both_planes();
    expect_rect([32, 0, 16, SIZE], INK);
    expect_within(&[depth_at(40, 9)], &[4.0 * fraction(40) - 2.0], 1e-3);
}

fn clip(number: u32, plane: [f64; 4]) {
    glClipPlane(GL_CLIP_PLANE0 + number, &plane);
    glEnable(GL_CLIP_PLANE0 + number);
}

fn each_user_plane() {
    for number in each(0..int(GL_MAX_CLIP_PLANES)) {
        clear_to(0);
        clip(number as u32, [1.0, 0.0, 0.0, f64::from(-10 - number)]);
        fill(INK);
        glDisable(GL_CLIP_PLANE0 + number as u32);
        expect_rect([10 + number, 0, SIZE, SIZE], INK);
    }
    refuses!(GL_INVALID_ENUM =>
        glClipPlane(GL_CLIP_PLANE0 + int(GL_MAX_CLIP_PLANES) as u32, &[0.0; 4]));
}

fn all_user_planes_at_once() {
    let planes = [
        [1., 0., 0., -5.],
        [-1., 0., 0., 58.],
        [0., 1., 0., -7.],
        [0., -2., 0., 110.],
        [1., 1., 0., -24.5],
        [-1., 1., 0., 30.5],
    ];
    (0..)
        .zip(planes)
        .for_each(|(number, plane)| clip(number, plane));
    logic_op(GL_XOR);
    fill(INK);
    let inside = |[x, y]: [f64; 2]| planes.iter().all(|[a, b, _, d]| a * x + b * y + d > 0.0);
    expect_picture(&Picture::inked(|x, y| inside(centre(x, y).map(f64::from))));
}

fn planes_are_kept_in_eye_coordinates() {
    glTranslatef(20.0, 0.0, 0.0);
    glScalef(2.0, 1.0, 1.0);
    clip(0, [1.0, 0.0, 0.0, -3.0]);
    glLoadIdentity();
    expect_close(
        &query::<f64, 4>(|out| glGetClipPlane(GL_CLIP_PLANE0, out)).map(|value| value as f32),
        &[0.5, 0.0, 0.0, -13.0],
    );
    projection(|| glOrtho(-10.0, 54.0, 0.0, 64.0, -1.0, 1.0));
    fill(INK);
    expect_rect([36, 0, SIZE, SIZE], INK);
}

fn opposite_planes_share_no_pixel() {
    logic_op(GL_XOR);
    for mut random in seeds(20) {
        let (a, b) = (random.f64() - 0.5, random.f64() - 0.5);
        let plane = [a, b, 0.0, -31.3 * a - 32.1 * b];
        clear_to(0);
        for side in [1.0, -1.0] {
            clip(0, plane.map(|value| value * side));
            fill(INK);
        }
        expect_flat(INK);
    }
}

fn points_are_kept_or_dropped_whole() {
    glPointSize(5.0);
    clip(0, [1.0, 0.0, 0.0, -20.0]);
    paint(INK);
    primitive(
        GL_POINTS,
        &[centre(19, 10), centre(20, 30), centre(SIZE, 50)],
    );
    expect_rect([18, 28, 5, 5], INK);
}

fn lines_end_on_the_boundary() {
    clip(0, [0.0, -1.0, 0.0, 40.0]);
    let ends = traced_vertices(|| {
        primitive(
            GL_LINES,
            &[[-20.0, 0.0], [80.0, 50.0], [-5.0, 3.0], [-1.0, 30.0]],
        )
    });
    assert_eq!(ends.len(), 2);
    expect_position(ends[0].position, [0.0, 10.0, 0.0]);
    expect_position(ends[1].position, [60.0, 40.0, 0.0]);
}

/// A floor that passes under the eye fills the view up to where the far plane cuts it.
fn vertices_behind_the_eye() {
    projection(|| glFrustum(-1.0, 1.0, -1.0, 1.0, 1.0, 8.0));
    paint(INK);
    logic_op(GL_XOR);
    glBegin(GL_QUADS);
    [[-90, -2, 30], [90, -2, 30], [90, -2, -30], [-90, -2, -30]]
        .iter()
        .for_each(|corner| glVertex3iv(corner));
    glEnd();
    expect_rect([0, 0, SIZE, 24], INK);
}

fn distant_vertices() {
    paint(INK);
    for far in each([1e3, 3e4, 1e6]) {
        clear_to(0);
        primitive(GL_TRIANGLES, &[[20.0, 10.0], [far, 10.0], [20.0, far]]);
        expect_rect([20, 10, SIZE, SIZE], INK);
    }
}

fn cut_edges_are_boundaries() {
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    clip(0, [1.0, 0.0, 0.0, -20.5]);
    paint(INK);
    rect(PATCH);
    let picture = grab();
    assert!(
        (11..28).all(|y| picture[(20, y)] != 0),
        "the edge that clipping made was not drawn"
    );
}

fn colours_are_interpolated_at_the_cut() {
    glBegin(GL_QUADS);
    for (x, y, value) in [
        (-64, -99, 0),
        (128, -99, 0xC0C0_C0C0),
        (128, 99, 0xC0C0_C0C0),
        (-64, 99, 0),
    ] {
        paint(value);
        glVertex2i(x, y);
    }
    glEnd();
    expect_picture_near(&Picture::from_fn(|x, _| (64 + x as u32) * 0x0101_0101), 1);
}

fn clipped_raster_position_is_invalid() {
    clip(0, [0.0, 1.0, 0.0, -20.0]);
    paint(INK);
    for position in each([
        [-1.0, 30.0, 0.5],
        [30.0, 65.0, 0.5],
        [30.0, 30.0, 1.5],
        [30.0, 19.0, 0.5],
    ]) {
        glRasterPos2i(30, 30);
        expect_state(GL_CURRENT_RASTER_POSITION_VALID, 1);
        glRasterPos3fv(&position);
        glBitmap(8, 1, 0.0, 0.0, 5.0, 5.0, &[0xFF]);
        glDrawPixels(4, 4, pixel_format(), GL_UNSIGNED_BYTE, &[0xFFu8; 64]);
        expect_state(GL_CURRENT_RASTER_POSITION_VALID, 0);
        expect_flat(0);
    }
}

fn raster_colour_is_latched() {
    paint(INK);
    glRasterPos2f(8.25, 3.25);
    paint(OTHER_INK);
    glBitmap(8, 1, 0.0, 0.0, 0.0, 0.0, &[0xFF]);
    expect_rect([8, 3, 8, 1], INK);
    expect_floats(
        GL_CURRENT_RASTER_INDEX,
        &[if index_mode() {
            (INK & 0xFF) as f32
        } else {
            1.0
        }],
    );
    expect_within(
        &floats::<4>(GL_CURRENT_RASTER_COLOR),
        &if index_mode() { [1.0; 4] } else { unpack(INK) },
        0.004,
    );
}

fn processing_on() {
    super::lighting::show_normals();
    glNormal3f(0.25, 0.5, 0.75);
    glTexCoord4f(1.0, 2.0, 3.0, 4.0);
    glEnable(GL_TEXTURE_GEN_T);
    glMatrixMode(GL_TEXTURE);
    glScalef(2.0, 2.0, 2.0);
    projection(|| glFrustum(-1.0, 1.0, -1.0, 1.0, 1.0, 9.0));
}

fn raster_position_is_processed_like_a_vertex() {
    processing_on();
    glRasterPos3f(0.0, 3.0, -4.0);
    expect_floats(GL_CURRENT_RASTER_POSITION, &[32.0, 56.0, 0.84375, 4.0]);
    expect_within(
        &floats::<3>(GL_CURRENT_RASTER_COLOR),
        &[0.25, 0.5, 0.75],
        0.005,
    );
    expect_floats(GL_CURRENT_RASTER_TEXTURE_COORDS, &[2.0, 6.0, 6.0, 4.0]);
    // The true distance, or |z| as §3.10 allows.
    expect_within(&[float(GL_CURRENT_RASTER_DISTANCE)], &[4.5], 0.501);
}

fn window_position_bypasses_processing() {
    glRasterPos2i(-9, -9);
    processing_on();
    clip(0, [0.0, 0.0, 0.0, -1.0]);
    paint(INK);
    glWindowPos3f(-3.0, 5.0, 0.5);
    expect_floats(GL_CURRENT_RASTER_TEXTURE_COORDS, &[1.0, 2.0, 3.0, 4.0]);
    expect_floats(GL_CURRENT_RASTER_DISTANCE, &[0.0]);
    glBitmap(8, 1, 0.0, 0.0, 0.0, 0.0, &[0xFF]);
    expect_rect([0, 5, 5, 1], INK);
}

/// As a plot's axes are. They may lie to either side of the viewport's edge.
fn lines_along_the_boundary_are_kept() {
    glViewport(16, 16, 32, 32);
    paint(INK);
    for (width, edge) in each([(1, 0.0), (1, SIDE), (2, 0.0), (3, 0.0), (3, SIDE)]) {
        glLineWidth(width as f32);
        for ends in each([[[-99.0, edge], [99.0, edge]], [[edge, -99.0], [edge, 99.0]]]) {
            clear_to(0);
            primitive(GL_LINES, &ends);
            let count = stored().marked().len();
            assert!(count.abs_diff(32 * width) <= width, "{count} pixels");
        }
    }
}
