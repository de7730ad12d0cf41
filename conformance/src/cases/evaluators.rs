//! Evaluators (§5.1).

use super::algebra::*;
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "5.1", BOTH_MODES =>
        curves, surfaces, one_dimensional_mesh, two_dimensional_meshes, evaluated_colours);
    cases!(suite, "5.1", RGBA =>
        largest_coordinate_map_wins, automatic_normals, nothing_without_a_vertex_map, initial_maps,
        maps_are_read_back, bad_maps);
}

fn bernstein(order: usize, i: usize, t: f32) -> f32 {
    let choices: f32 = (0..i)
        .map(|k| (order - 1 - k) as f32 / (k + 1) as f32)
        .product();
    choices * t.powi(i as i32) * (1.0 - t).powi((order - 1 - i) as i32)
}

fn bezier(points: &[Vector], t: f32) -> Vector {
    (0..points.len())
        .map(|i| scaled(points[i], bernstein(points.len(), i, t)))
        .fold([0.0; 3], sum)
}

fn control_points(random: &mut Rng, count: usize) -> Vec<Vector> {
    (0..count)
        .map(|_| {
            [
                between(random, 1.0, 63.0),
                between(random, 1.0, 63.0),
                random.f32(),
            ]
        })
        .collect()
}

fn curves() {
    glEnable(GL_MAP1_VERTEX_3);
    for order in each(1..=8) {
        let points = control_points(&mut Rng::with_seed(order as u64), order);
        let padded: Vec<f64> = points
            .iter()
            .flat_map(|&[x, y, z]| [x, y, z, 99.0, 99.0])
            .map(f64::from)
            .collect();
        glMap1d(GL_MAP1_VERTEX_3, 2.0, 6.0, 5, order as i32, &padded);
        let forms: [fn(); 4] = [
            || glEvalCoord1f(3.0),
            || glEvalCoord1d(3.0),
            || glEvalCoord1fv(&[3.0]),
            || glEvalCoord1dv(&[3.0]),
        ];
        for form in forms {
            expect_position(traced_point(form).position, bezier(&points, 0.25));
        }
        expect_position(
            traced_point(|| glEvalCoord1f(6.0)).position,
            points[order - 1],
        );
    }
}

fn surfaces() {
    glEnable(GL_MAP2_VERTEX_3);
    for (u_order, v_order) in each([(1, 1), (2, 2), (4, 3), (2, 8)]) {
        let points = control_points(&mut Rng::with_seed(7), u_order * v_order);
        glMap2f(
            GL_MAP2_VERTEX_3,
            0.0,
            2.0,
            3,
            u_order as i32,
            1.0,
            -1.0,
            3 * u_order as i32,
            v_order as i32,
            points.as_flattened(),
        );
        let expected = bezier(
            &points
                .chunks(u_order)
                .map(|row| bezier(row, 0.25))
                .collect::<Vec<_>>(),
            0.75,
        );
        let forms: [fn(); 4] = [
            || glEvalCoord2f(0.5, -0.5),
            || glEvalCoord2d(0.5, -0.5),
            || glEvalCoord2fv(&[0.5, -0.5]),
            || glEvalCoord2dv(&[0.5, -0.5]),
        ];
        for form in forms {
            expect_position(traced_point(form).position, expected);
        }
    }
}

/// Maps (u, v) to that fraction of the surface, at depth `rise * u`.
fn flat_surface(rise: f32) {
    glMap2f(
        GL_MAP2_VERTEX_3,
        0.0,
        1.0,
        3,
        2,
        0.0,
        1.0,
        6,
        2,
        &[0., 0., 0., SIDE, 0., rise, 0., SIDE, 0., SIDE, SIDE, rise],
    );
    glEnable(GL_MAP2_VERTEX_3);
}

fn one_dimensional_mesh() {
    glMap1f(
        GL_MAP1_VERTEX_4,
        0.0,
        1.0,
        4,
        2,
        &[0.0, 10.0, 0.0, 2.0, 120.0, 10.0, 0.0, 2.0],
    );
    glEnable(GL_MAP1_VERTEX_4);
    glMapGrid1f(5, 0.25, 0.75);
    let xs = |mode| {
        traced_vertices(|| glEvalMesh1(mode, -1, 2))
            .iter()
            .map(|vertex| vertex.position[0])
            .collect::<Vec<_>>()
    };
    expect_within(&xs(GL_POINT), &[9.0, 15.0, 21.0, 27.0], 0.07);
    expect_within(&xs(GL_LINE), &[9.0, 15.0, 15.0, 21.0, 21.0, 27.0], 0.07);
    expect_position(traced_point(|| glEvalPoint1(5)).position, [45.0, 5.0, 0.0]);
    refuses!(GL_INVALID_ENUM => glEvalMesh1(GL_FILL, 0, 1));
}

fn two_dimensional_meshes() {
    flat_surface(0.0);
    glMapGrid2d(8, 0.0, 1.0, 4, 0.0, 0.5);
    assert_eq!(traced(|| glEvalMesh2(GL_POINT, 1, 4, 1, 3)).len(), 12);
    assert_eq!(traced(|| glEvalMesh2(GL_LINE, 1, 4, 1, 3)).len(), 17);
    expect_position(
        traced_point(|| glEvalPoint2(3, 2)).position,
        [24.0, 16.0, 0.0],
    );
    paint(INK);
    logic_op(GL_XOR);
    glEvalMesh2(GL_FILL, 1, 4, 1, 3);
    glEvalMesh2(GL_FILL, 4, 1, 0, 4);
    expect_rect([8, 8, 24, 16], INK);
}

/// Evaluation leaves the current values alone.
fn evaluated_colours() {
    flat_surface(0.0);
    glMap2f(
        GL_MAP2_COLOR_4,
        0.0,
        1.0,
        4,
        2,
        0.0,
        1.0,
        8,
        1,
        [unpack(0), unpack(0x8080_8080)].as_flattened(),
    );
    glMap2f(GL_MAP2_INDEX, 0.0, 1.0, 1, 2, 0.0, 1.0, 2, 1, &[0.0, 128.0]);
    glEnable(GL_MAP2_COLOR_4);
    glEnable(GL_MAP2_INDEX);
    paint(INK);
    glEvalMesh2(GL_FILL, 0, 1, 0, 1);
    rect(PATCH);
    expect_picture_near(
        &Picture::from_fn(|x, _| (2 * x as u32 + 1) * 0x0101_0101).with_rect(PATCH, INK),
        1,
    );
}

fn largest_coordinate_map_wins() {
    solid_texture(GL_RGBA8, [1.0; 4]);
    flat_surface(0.0);
    glTexCoord4f(9.0, 9.0, 9.0, 9.0);
    expect_close(&traced_point(|| glEvalCoord2f(0.5, 0.5)).texture, &[9.0; 4]);
    for (map, size) in rows((GL_MAP2_TEXTURE_COORD_1..=GL_MAP2_TEXTURE_COORD_4).zip(1..)) {
        glMap2f(map, 0.0, 1.0, 4, 1, 0.0, 1.0, 4, 1, &[size as f32 + 1.0; 4]);
        glEnable(map);
        let expected = channels(|i| {
            if i < size {
                size as f32 + 1.0
            } else {
                [0.0, 0.0, 0.0, 1.0][i]
            }
        });
        expect_close(&traced_point(|| glEvalCoord2f(0.5, 0.5)).texture, &expected);
    }
    glMap2f(
        GL_MAP2_VERTEX_4,
        0.0,
        1.0,
        4,
        1,
        0.0,
        1.0,
        4,
        1,
        &[10.0, 20.0, 1.0, 2.0],
    );
    glEnable(GL_MAP2_VERTEX_4);
    expect_position(
        traced_point(|| glEvalCoord2f(0.5, 0.5)).position,
        [5.0, 10.0, 0.5],
    );
}

fn automatic_normals() {
    projection(|| glOrtho(0.0, 64.0, 0.0, 64.0, -99.0, 99.0));
    super::lighting::show_normals();
    flat_surface(-48.0);
    glMap2f(
        GL_MAP2_NORMAL,
        0.0,
        1.0,
        3,
        1,
        0.0,
        1.0,
        3,
        1,
        &[0.0, 0.5, 0.0],
    );
    glEnable(GL_MAP2_NORMAL);
    let normal = || {
        xyz(drawn_color(|| {
            inside_begin_end(|| glEvalCoord2f(0.49, 0.49))
        }))
    };
    expect_within(&normal(), &[0.0, 0.5, 0.0], 0.005);
    glEnable(GL_AUTO_NORMAL);
    expect_within(&normal(), &[0.6, 0.0, 0.8], 0.005);
    // The same plane, with weights that vary along u.
    let weighted = [
        0., 0., 0., 1., 192., 0., -144., 3., 0., 64., 0., 1., 192., 192., -144., 3.,
    ];
    glMap2f(GL_MAP2_VERTEX_4, 0.0, 1.0, 4, 2, 0.0, 1.0, 8, 2, &weighted);
    glEnable(GL_MAP2_VERTEX_4);
    expect_within(&normal(), &[0.6, 0.0, 0.8], 0.005);
    expect_floats(GL_CURRENT_NORMAL, &[0.0, 0.0, 1.0]);
}

fn nothing_without_a_vertex_map() {
    flat_surface(0.0);
    assert!(traced(|| glEvalMesh1(GL_POINT, 0, 1)).is_empty());
    glDisable(GL_MAP2_VERTEX_3);
    glEnable(GL_MAP2_COLOR_4);
    assert!(traced(|| glEvalMesh2(GL_FILL, 0, 1, 0, 1)).is_empty());
}

fn map_values<const N: usize>(map: u32, name: u32) -> [f32; N] {
    query(|out| glGetMapfv(map, name, out))
}

/// Each map starts as the constant that is the initial value of what it evaluates.
fn initial_maps() {
    let origin = [0.0, 0.0, 0.0, 1.0];
    let values: [&[f32]; 9] = [
        &[1.0; 4],
        &[1.0],
        &[0.0, 0.0, 1.0],
        &origin[..1],
        &origin[..2],
        &origin[..3],
        &origin,
        &origin[..3],
        &origin,
    ];
    for (first, dimensions) in [(GL_MAP1_COLOR_4, 1), (GL_MAP2_COLOR_4, 2)] {
        for (map, value) in rows((first..).zip(values)) {
            assert_eq!(map_values::<4>(map, GL_COEFF)[..value.len()], *value);
            assert_eq!(
                map_values::<2>(map, GL_ORDER)[..dimensions],
                [1.0; 2][..dimensions]
            );
            assert_eq!(
                map_values::<4>(map, GL_DOMAIN)[..2 * dimensions],
                [0.0, 1.0, 0.0, 1.0][..2 * dimensions]
            );
        }
    }
}

fn maps_are_read_back() {
    glMap2d(
        GL_MAP2_INDEX,
        -1.0,
        2.0,
        1,
        2,
        3.0,
        5.0,
        3,
        3,
        &[1., 2., 0., 3., 4., 0., 5., 6.],
    );
    assert_eq!(
        map_values(GL_MAP2_INDEX, GL_COEFF),
        [1.0, 3.0, 5.0, 2.0, 4.0, 6.0]
    );
    assert_eq!(
        query(|out| glGetMapiv(GL_MAP2_INDEX, GL_ORDER, out)),
        [2, 3]
    );
    assert_eq!(
        query(|out| glGetMapdv(GL_MAP2_INDEX, GL_DOMAIN, out)),
        [-1.0, 2.0, 3.0, 5.0]
    );
}

fn bad_maps() {
    let too_high = int(GL_MAX_EVAL_ORDER) + 1;
    let points = vec![0.0; 6 * too_high as usize];
    for (u2, stride, order) in each([(0.0, 3, 2), (1.0, 2, 2), (1.0, 3, 0), (1.0, 3, too_high)]) {
        refuses!(GL_INVALID_VALUE =>
            glMap1f(GL_MAP1_VERTEX_3, 0.0, u2, stride, order, &points),
            glMap2f(GL_MAP2_VERTEX_3, 0.0, u2, stride, order, 0.0, 1.0, 3, 1, &points),
            glMap2f(GL_MAP2_VERTEX_3, 0.0, 1.0, 3, 1, 0.0, u2, stride, order, &points));
    }
    refuses!(GL_INVALID_VALUE => glMapGrid1f(0, 0.0, 1.0), glMapGrid2f(1, 0.0, 1.0, 0, 0.0, 1.0));
    refuses!(GL_INVALID_ENUM => glMap1f(GL_MAP2_VERTEX_3, 0.0, 1.0, 3, 1, &points));
    if version() >= 13 {
        glActiveTexture(GL_TEXTURE1);
        refuses!(GL_INVALID_OPERATION => glMap1f(GL_MAP1_VERTEX_3, 0.0, 1.0, 3, 1, &points));
    }
}
