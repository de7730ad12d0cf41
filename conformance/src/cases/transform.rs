//! Matrices, the viewport, normals and generated texture coordinates (§2.11).

use super::algebra::*;
use super::lighting::show_normals;
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "2.11", BOTH_MODES => vertices_reach_window_coordinates);
    cases!(suite, "2.11.1", BOTH_MODES =>
        viewport_places_the_picture, viewport_and_depth_range_are_clamped);
    cases!(suite, "2.11.2", RGBA =>
        load_and_multiply, rotation, translation_and_scale, projections, degenerate_projections,
        stacks, texture_matrix, matrices_apply_from_when_they_are_set);
    cases!(suite, "2.11.2", RGBA.since(13) => transposed_matrices, each_unit_has_a_matrix_stack);
    cases!(suite, "2.11.3", RGBA => normals_use_the_inverse_transpose, normalization);
    cases!(suite, "2.11.3", RGBA.since(12) => rescaling);
    cases!(suite, "2.11.4", RGBA =>
        linear_generation, sphere_map, generation_modes_suit_their_coordinate);
    cases!(suite, "2.11.4", RGBA.since(13) => reflection_and_normal_maps);
}

fn vertices_reach_window_coordinates() {
    for mut random in seeds(20) {
        let [modelview, project] = [(); 2].map(|()| {
            let wobble: Matrix = random_values(&mut random, -0.1, 0.1);
            std::array::from_fn(|i| IDENTITY[i] + wobble[i])
        });
        let [x, y, z] = random_values(&mut random, -0.3, 0.3);
        projection(|| glLoadMatrixf(&project));
        glLoadMatrixf(&modelview);
        glViewport(-3, 7, 50, 30);
        glDepthRange(0.9, 0.2);
        let clip = apply(project, apply(modelview, [x, y, z, 1.0]));
        let [xd, yd, zd] = scaled(xyz(clip), 1.0 / clip[3]);
        expect_position(
            traced_point(|| glVertex3f(x, y, z)).position,
            [25.0 * xd + 22.0, 15.0 * yd + 22.0, -0.35 * zd + 0.55],
        );
    }
}

fn viewport_places_the_picture() {
    for area in each([PATCH, [-10, -20, 40, 50], [50, 40, 100, 90], [3, 3, 0, 9]]) {
        clear_to(0);
        glViewport(area[0], area[1], area[2], area[3]);
        paint(INK);
        glRecti(-500, -500, 500, 500);
        expect_rect(area, INK);
    }
}

fn viewport_and_depth_range_are_clamped() {
    glViewport(1, 2, i32::MAX, i32::MAX);
    assert_eq!(ints::<4>(GL_VIEWPORT)[2..], ints::<2>(GL_MAX_VIEWPORT_DIMS));
    glDepthRange(7.0, -2.0);
    expect_floats(GL_DEPTH_RANGE, &[1.0, 0.0]);
}

const STACKS: [(u32, [u32; 3]); 3] = [
    (
        GL_MODELVIEW,
        [
            GL_MODELVIEW_MATRIX,
            GL_MODELVIEW_STACK_DEPTH,
            GL_MAX_MODELVIEW_STACK_DEPTH,
        ],
    ),
    (
        GL_PROJECTION,
        [
            GL_PROJECTION_MATRIX,
            GL_PROJECTION_STACK_DEPTH,
            GL_MAX_PROJECTION_STACK_DEPTH,
        ],
    ),
    (
        GL_TEXTURE,
        [
            GL_TEXTURE_MATRIX,
            GL_TEXTURE_STACK_DEPTH,
            GL_MAX_TEXTURE_STACK_DEPTH,
        ],
    ),
];

fn some_matrix(seed: u64) -> Matrix {
    random_values(&mut Rng::with_seed(seed), -2.0, 2.0)
}

fn load_and_multiply() {
    let [a, b] = [1, 2].map(some_matrix);
    for (mode, [name, ..]) in rows(STACKS) {
        glMatrixMode(mode);
        glLoadMatrixf(&a);
        glMultMatrixd(&b.map(f64::from));
        expect_floats(name, &product(a, b));
        glLoadMatrixd(&b.map(f64::from));
        glMultMatrixf(&a);
        expect_floats(name, &product(b, a));
        glLoadIdentity();
        expect_floats(name, &IDENTITY);
    }
}

/// Checks that `command` multiplies the current matrix by `factor`, given row by row.
#[track_caller]
fn expect_factor(command: impl FnOnce(), factor: [[f32; 4]; 4]) {
    glLoadMatrixf(&some_matrix(3));
    command();
    expect_floats(
        GL_MODELVIEW_MATRIX,
        &product(
            some_matrix(3),
            std::array::from_fn(|i| factor[i % 4][i / 4]),
        ),
    );
}

fn rotation() {
    for (angle, axis) in each([
        (90.0f32, [0.0, 0.0, 1.0]),
        (33.0, [0.0, -2.0, 0.0]),
        (-400.0, [1.0, 2.0, -3.0]),
        (180.0, [0.01, 0.0, 0.0]),
    ]) {
        let u @ [x, y, z] = unit(axis);
        let (sin, cos) = angle.to_radians().sin_cos();
        let skew = [[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]];
        let entry = |i: usize, j: usize| match (i, j) {
            (3, _) | (_, 3) => IDENTITY[i * 4 + j],
            _ => u[i] * u[j] + cos * (IDENTITY[i * 4 + j] - u[i] * u[j]) + sin * skew[i][j],
        };
        let factor = [0, 1, 2, 3].map(|i| channels(|j| entry(i, j)));
        expect_factor(|| glRotatef(angle, axis[0], axis[1], axis[2]), factor);
        expect_factor(
            || glRotated(angle.into(), axis[0].into(), axis[1].into(), axis[2].into()),
            factor,
        );
    }
}

fn translation_and_scale() {
    let translation = [
        [1., 0., 0., 2.],
        [0., 1., 0., -3.],
        [0., 0., 1., 0.5],
        [0., 0., 0., 1.],
    ];
    expect_factor(|| glTranslatef(2.0, -3.0, 0.5), translation);
    expect_factor(|| glTranslated(2.0, -3.0, 0.5), translation);
    let scale = [
        [2., 0., 0., 0.],
        [0., -3., 0., 0.],
        [0., 0., 0., 0.],
        [0., 0., 0., 1.],
    ];
    expect_factor(|| glScalef(2.0, -3.0, 0.0), scale);
    expect_factor(|| glScaled(2.0, -3.0, 0.0), scale);
}

fn projections() {
    let frustum = [
        [1., 0., 0.5, 0.],
        [0., 0.5, 0.25, 0.],
        [0., 0., -1.5, -5.],
        [0., 0., -1., 0.],
    ];
    expect_factor(|| glFrustum(-1.0, 3.0, -3.0, 5.0, 2.0, 10.0), frustum);
    let ortho = [
        [0.5, 0., 0., -0.5],
        [0., 0.25, 0., -0.25],
        [0., 0., -0.25, -1.5],
        [0., 0., 0., 1.],
    ];
    expect_factor(|| glOrtho(-1.0, 3.0, -3.0, 5.0, 2.0, 10.0), ortho);
}

fn degenerate_projections() {
    refuses!(GL_INVALID_VALUE =>
        glFrustum(1., 1., 0., 1., 1., 2.), glFrustum(0., 1., 1., 1., 1., 2.),
        glFrustum(0., 1., 0., 1., 2., 2.), glFrustum(0., 1., 0., 1., 0., 2.),
        glFrustum(0., 1., 0., 1., 1., -2.), glOrtho(1., 1., 0., 1., 0., 1.),
        glOrtho(0., 1., 1., 1., 0., 1.), glOrtho(0., 1., 0., 1., 1., 1.));
    expect_floats(GL_MODELVIEW_MATRIX, &IDENTITY);
}

/// Fills and empties the current stack, given the names of its matrix, depth and greatest depth.
pub fn exercise_stack([matrix, depth, limit]: [u32; 3]) {
    let limit = int(limit) as u64;
    glLoadMatrixf(&some_matrix(1));
    for level in 2..=limit {
        glPushMatrix();
        expect_floats(matrix, &some_matrix(level - 1));
        glLoadMatrixf(&some_matrix(level));
    }
    refuses!(GL_STACK_OVERFLOW => glPushMatrix());
    for level in (2..=limit).rev() {
        expect_state(depth, level as u32);
        glPopMatrix();
        expect_floats(matrix, &some_matrix(level - 1));
    }
    refuses!(GL_STACK_UNDERFLOW => glPopMatrix());
}

fn stacks() {
    for (mode, names) in rows(STACKS) {
        glMatrixMode(mode);
        exercise_stack(names);
    }
}

fn texture_matrix() {
    solid_texture(GL_RGBA8, [1.0; 4]);
    glMatrixMode(GL_TEXTURE);
    glLoadMatrixf(&some_matrix(4));
    glTexCoord2f(0.5, 3.0);
    expect_close(
        &traced_point(|| glVertex2i(9, 9)).texture,
        &apply(some_matrix(4), [0.5, 3.0, 0.0, 1.0]),
    );
}

fn matrices_apply_from_when_they_are_set() {
    paint(INK);
    for _ in 0..4 {
        glPushMatrix();
        glScalef(2.0, 1.0, 1.0);
        rect([0, 0, 2, 4]);
        glPopMatrix();
        rect([0, 10, 2, 4]);
        glTranslatef(10.0, 0.0, 0.0);
    }
    expect_picture(&Picture::inked(|x, y| {
        x < 40 && ((y < 4 && x % 10 < 4) || ((10..14).contains(&y) && x % 10 < 2))
    }));
}

fn transposed_matrices() {
    let [a, b] = [1, 2].map(some_matrix);
    let names = [
        GL_TRANSPOSE_MODELVIEW_MATRIX,
        GL_TRANSPOSE_PROJECTION_MATRIX,
        GL_TRANSPOSE_TEXTURE_MATRIX,
    ];
    for ((mode, [name, ..]), transposed) in rows(STACKS).zip(names) {
        glMatrixMode(mode);
        glLoadTransposeMatrixf(&a);
        glMultTransposeMatrixd(&b.map(f64::from));
        expect_floats(name, &product(transpose(a), transpose(b)));
        glLoadTransposeMatrixd(&b.map(f64::from));
        glMultTransposeMatrixf(&a);
        expect_floats(transposed, &product(a, b));
    }
}

fn each_unit_has_a_matrix_stack() {
    glMatrixMode(GL_TEXTURE);
    glActiveTexture(GL_TEXTURE1);
    glPushMatrix();
    glLoadMatrixf(&some_matrix(1));
    glActiveTexture(GL_TEXTURE0);
    expect_floats(GL_TEXTURE_MATRIX, &IDENTITY);
    refuses!(GL_STACK_UNDERFLOW => glPopMatrix());
    glActiveTexture(GL_TEXTURE1);
    expect_floats(GL_TEXTURE_MATRIX, &some_matrix(1));
}

#[track_caller]
fn expect_eye_normal(given: Vector, expected: Vector) {
    glNormal3fv(&given);
    expect_within(
        &drawn_color(|| primitive(GL_POINTS, &[[1.1, 1.1]]))[..3],
        &expected,
        0.005,
    );
}

fn normals_use_the_inverse_transpose() {
    show_normals();
    glScalef(2.0, 4.0, 0.5);
    expect_eye_normal([0.8, 0.8, 0.3], [0.4, 0.2, 0.6]);
    // x' = x + y / 2, whose inverse transpose takes (a, b, c) to (a, b - a / 2, c).
    glLoadMatrixf(&[
        1., 0., 0., 0., 0.5, 1., 0., 0., 0., 0., 1., 0., 3., 3., 0., 1.,
    ]);
    expect_eye_normal([0.4, 0.9, 0.1], [0.4, 0.7, 0.1]);
}

fn normalization() {
    show_normals();
    glEnable(GL_NORMALIZE);
    glScalef(2.0, 4.0, 0.5);
    expect_eye_normal([8.0, 8.0, 3.0], unit([4.0, 2.0, 6.0]));
}

fn rescaling() {
    show_normals();
    glEnable(GL_RESCALE_NORMAL);
    glScalef(2.0, 8.0, 4.0);
    expect_eye_normal([0.2, 0.6, 0.3], [0.4, 0.3, 0.3]);
}

const COORDINATES: [(u32, u32); 4] = [
    (GL_S, GL_TEXTURE_GEN_S),
    (GL_T, GL_TEXTURE_GEN_T),
    (GL_R, GL_TEXTURE_GEN_R),
    (GL_Q, GL_TEXTURE_GEN_Q),
];

fn generate_coordinates(count: usize, mode: u32) {
    solid_texture(GL_RGBA8, [1.0; 4]);
    glTexCoord4f(5.0, 6.0, 7.0, 8.0);
    for (coordinate, enable) in COORDINATES.into_iter().take(count) {
        glTexGeni(coordinate, GL_TEXTURE_GEN_MODE, mode);
        glEnable(enable);
    }
}

fn linear_generation() {
    let planes = some_matrix(5);
    // An eye plane is taken to eye coordinates with the matrix of this moment.
    glTranslatef(1.0, 2.0, 0.0);
    for ((coordinate, _), plane) in COORDINATES.into_iter().zip(planes.as_chunks::<4>().0) {
        glTexGenfv(coordinate, GL_OBJECT_PLANE, plane);
        glTexGendv(coordinate, GL_EYE_PLANE, &plane.map(f64::from));
    }
    glScalef(2.0, 3.0, 1.0);
    for (mode, point) in rows([
        (GL_OBJECT_LINEAR, [4.0, 5.0, 0.5, 1.0]),
        (GL_EYE_LINEAR, [8.0, 15.0, 0.5, 1.0]),
    ]) {
        generate_coordinates(4, mode);
        let mut expected = apply(transpose(planes), point);
        expect_close(
            &traced_point(|| glVertex3f(4.0, 5.0, 0.5)).texture,
            &expected,
        );
        glDisable(GL_TEXTURE_GEN_T);
        expected[1] = 6.0;
        expect_close(
            &traced_point(|| glVertex3f(4.0, 5.0, 0.5)).texture,
            &expected,
        );
    }
}

const NORMAL: Vector = [0.48, 0.6, 0.64];

/// The generated coordinates of a point with `NORMAL`, and its reflection vector.
fn reflecting_point() -> ([f32; 4], Vector) {
    projection(|| glFrustum(-1.0, 1.0, -1.0, 1.0, 1.0, 10.0));
    glTranslatef(0.0, 0.0, -4.0);
    glNormal3fv(&NORMAL);
    let to_vertex = unit([1.0, -2.0, -4.0]);
    let generated = traced_point(|| glVertex2i(1, -2)).texture;
    glLoadIdentity();
    (
        generated,
        sum(to_vertex, scaled(NORMAL, -2.0 * dot(NORMAL, to_vertex))),
    )
}

fn sphere_map() {
    generate_coordinates(2, GL_SPHERE_MAP);
    let (generated, [x, y, z]) = reflecting_point();
    let m = 2.0 * (x * x + y * y + (z + 1.0) * (z + 1.0)).sqrt();
    expect_close(&generated, &[x / m + 0.5, y / m + 0.5, 7.0, 8.0]);
}

fn reflection_and_normal_maps() {
    generate_coordinates(3, GL_REFLECTION_MAP);
    let (generated, [x, y, z]) = reflecting_point();
    expect_close(&generated, &[x, y, z, 8.0]);
    generate_coordinates(3, GL_NORMAL_MAP);
    expect_close(&reflecting_point().0[..3], &NORMAL);
    refuses!(GL_INVALID_ENUM =>
        glTexGeni(GL_Q, GL_TEXTURE_GEN_MODE, GL_NORMAL_MAP),
        glTexGeni(GL_Q, GL_TEXTURE_GEN_MODE, GL_REFLECTION_MAP));
}

fn generation_modes_suit_their_coordinate() {
    refuses!(GL_INVALID_ENUM =>
        glTexGeni(GL_R, GL_TEXTURE_GEN_MODE, GL_SPHERE_MAP),
        glTexGeni(GL_Q, GL_TEXTURE_GEN_MODE, GL_SPHERE_MAP));
}
