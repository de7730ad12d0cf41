//! Errors (§2.5), primitives (§2.6), rectangles (§2.10) and flat shading (§2.14.7).

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "2.5", RGBA =>
        error_is_kept_until_read, error_query_inside_begin_end, contexts_have_their_own_errors);
    cases!(suite, "2.6.1", BOTH_MODES =>
        lines_are_assembled, incomplete_primitives_are_dropped, long_primitives_cover_once,
        long_loop_is_closed, strips_keep_their_orientation, attributes_start_within_a_primitive);
    cases!(suite, "2.6.2", BOTH_MODES =>
        edge_flags_hide_edges, strips_ignore_edge_flags, long_polygon_has_no_inner_edges);
    cases!(suite, "2.6.3", BOTH_MODES =>
        nesting_is_refused, refused_command_leaves_the_primitive_whole);
    cases!(suite, "2.10", BOTH_MODES => rectangle_forms, rectangle_orientation);
    cases!(suite, "2.14.7", BOTH_MODES =>
        flat_shading_takes_the_provoking_vertex, flat_shading_survives_clipping);
    cases!(suite, "ARB_provoking_vertex", RGBA => first_vertex_convention);
}

fn error_is_kept_until_read() {
    glDepthFunc(GL_ZERO);
    glDepthFunc(GL_LESS);
    glLineWidth(-1.0);
    // A library may have a flag for each kind of error, and return them in any order.
    let errors = [(); 3].map(|()| glGetError());
    let allowed = [
        [GL_INVALID_ENUM, 0, 0],
        [GL_INVALID_ENUM, GL_INVALID_VALUE, 0],
        [GL_INVALID_VALUE, GL_INVALID_ENUM, 0],
    ];
    assert!(allowed.contains(&errors), "glGetError returned {errors:x?}");
}

fn error_query_inside_begin_end() {
    refuses!(GL_INVALID_OPERATION =>
        inside_begin_end(|| assert_eq!(glGetError(), 0)),
        inside_begin_end(|| assert_eq!(glIsEnabled(GL_DITHER), 0)));
}

fn contexts_have_their_own_errors() {
    glLineWidth(0.0);
    in_second_context(true, expect_no_error);
    expect_error(GL_INVALID_VALUE, "glLineWidth(0)");
}

const ZIGZAG: [[f32; 2]; 6] = [
    [4.0, 60.0],
    [4.0, 4.0],
    [30.0, 60.0],
    [30.0, 4.0],
    [60.0, 60.0],
    [60.0, 4.0],
];
const HEXAGON: [[f32; 2]; 6] = [
    [20.0, 4.0],
    [44.0, 4.0],
    [60.0, 32.0],
    [44.0, 60.0],
    [20.0, 60.0],
    [4.0, 32.0],
];

/// The numbers in `HEXAGON` of the ends of each line that `draw` makes, in ascending order.
fn hexagon_lines(draw: impl FnOnce()) -> Vec<[usize; 2]> {
    let number = |vertex: &Vertex| {
        let corner = [0, 1].map(|axis| vertex.position[axis].round());
        HEXAGON
            .iter()
            .position(|&other| other == corner)
            .expect("a line ends at a vertex")
    };
    let mut lines: Vec<_> = traced(draw)
        .iter()
        .map(|line| [0, 1].map(|end| number(&line.vertices[end])))
        .collect();
    lines.sort_unstable();
    lines
}

fn lines_are_assembled() {
    assert_eq!(
        hexagon_lines(|| primitive(GL_LINES, &HEXAGON[..5])),
        [[0, 1], [2, 3]]
    );
    assert_eq!(
        hexagon_lines(|| primitive(GL_LINE_STRIP, &HEXAGON[..4])),
        [[0, 1], [1, 2], [2, 3]]
    );
    assert_eq!(
        hexagon_lines(|| primitive(GL_LINE_LOOP, &HEXAGON[..3])),
        [[0, 1], [1, 2], [2, 0]]
    );
    assert_eq!(
        hexagon_lines(|| primitive(GL_LINE_LOOP, &HEXAGON[..2])),
        [[0, 1], [1, 0]]
    );
}

fn incomplete_primitives_are_dropped() {
    paint(INK);
    for (mode, least) in each(PRIMITIVES.into_iter().zip([1, 2, 2, 2, 3, 3, 3, 4, 4, 3])) {
        // Twice, since the leftovers of two pairs must not join up.
        primitive(mode, &HEXAGON[..least - 1]);
        primitive(mode, &ZIGZAG[..least - 1]);
        expect_flat(0);
    }
    for (mode, whole, given) in each([
        (GL_TRIANGLES, 3, 5),
        (GL_QUADS, 4, 6),
        (GL_QUAD_STRIP, 4, 5),
    ]) {
        let [expected, actual] = [whole, given].map(|count| {
            clear_to(0);
            primitive(
                mode,
                if mode == GL_QUAD_STRIP {
                    &ZIGZAG[..count]
                } else {
                    &HEXAGON[..count]
                },
            );
            grab()
        });
        assert!(!expected.marked().is_empty(), "nothing was drawn");
        actual.expect_equal(&expected);
    }
}

/// The outline of `PATCH`, counter-clockwise, with many vertices on its top edge.
fn long_outline(count: usize) -> Vec<[f32; 2]> {
    let top = (0..=count).map(|i| [43.0 - 38.0 * i as f32 / count as f32, 30.0]);
    [[5.0, 9.0], [43.0, 9.0]].into_iter().chain(top).collect()
}

/// More vertices than a library's batch holds. Under XOR a lost or repeated piece would show.
fn long_primitives_cover_once() {
    const STEPS: usize = 38 * 256;
    let x = |i: usize| 5.0 + i as f32 / 256.0;
    let strip: Vec<_> = (0..=STEPS)
        .flat_map(|i| [[x(i), 30.0], [x(i), 9.0]])
        .collect();
    let pieces = |order: &[usize]| -> Vec<_> {
        strip
            .windows(4)
            .step_by(2)
            .flat_map(|quad| order.iter().map(|&corner| quad[corner]))
            .collect()
    };
    let shapes = [
        (GL_TRIANGLE_STRIP, strip.clone()),
        (GL_QUAD_STRIP, strip.clone()),
        (GL_QUADS, pieces(&[0, 1, 3, 2])),
        (GL_TRIANGLES, pieces(&[0, 1, 2, 2, 1, 3])),
        (GL_TRIANGLE_FAN, long_outline(STEPS)),
        (GL_POLYGON, long_outline(STEPS)),
    ];
    logic_op(GL_XOR);
    glEnable(GL_CULL_FACE);
    paint(INK);
    for (mode, vertices) in rows(shapes) {
        clear_to(0);
        primitive(mode, &vertices);
        expect_rect(PATCH, INK);
    }
}

fn long_loop_is_closed() {
    let mut vertices = vec![centre(50, 40); 20_001];
    vertices[0] = centre(10, 10);
    vertices.push(centre(10, 40));
    paint(INK);
    primitive(GL_LINE_LOOP, &vertices);
    let picture = grab();
    assert!(
        (12..39).all(|y| picture[(10, y)] != 0),
        "the last vertex is not joined to the first"
    );
}

fn strips_keep_their_orientation() {
    glEnable(GL_CULL_FACE);
    paint(INK);
    for mode in each([GL_TRIANGLE_STRIP, GL_QUAD_STRIP]) {
        for (front, value) in rows([(GL_CW, 0), (GL_CCW, INK)]) {
            clear_to(0);
            glFrontFace(front);
            primitive(mode, &ZIGZAG);
            expect_rect([4, 4, 56, 56], value);
        }
    }
}

/// Earlier vertices keep the current value from before `glBegin`.
fn attributes_start_within_a_primitive() {
    paint(INK);
    glBegin(GL_POINTS);
    for x in 0..40 {
        if x == 25 {
            paint(OTHER_INK);
        }
        glVertex2fv(&centre(x, 3));
    }
    paint(WHITE);
    glEnd();
    rect(PATCH);
    expect_picture(
        &Picture::flat(0)
            .with_rect([0, 3, 25, 1], INK)
            .with_rect([25, 3, 15, 1], OTHER_INK)
            .with_rect(PATCH, WHITE),
    );
}

fn flagged(mode: u32, flags: &[u8]) -> Picture {
    clear_to(0);
    paint(INK);
    glBegin(mode);
    for (vertex, &flag) in HEXAGON.iter().zip(flags) {
        glEdgeFlag(flag);
        glVertex2fv(vertex);
    }
    glEnd();
    grab()
}

/// The pairs of `HEXAGON`'s vertices that a picture shows joined.
fn joined(picture: Picture) -> Vec<[usize; 2]> {
    let marked = picture.marked();
    let passes_through = |[from, to]: [usize; 2], t: f32| {
        let near = |at: [f32; 2]| {
            (0..2).all(|axis| {
                (HEXAGON[from][axis] * (1.0 - t) + HEXAGON[to][axis] * t - at[axis]).abs() < 1.6
            })
        };
        marked.iter().any(|&(x, y)| near(centre(x, y)))
    };
    let pairs = (0..6).flat_map(|from| (from + 1..6).map(move |to| [from, to]));
    pairs
        .filter(|&pair| {
            [0.25, 0.4, 0.6, 0.75]
                .iter()
                .all(|&t| passes_through(pair, t))
        })
        .collect()
}

fn edge_flags_hide_edges() {
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    assert_eq!(
        joined(flagged(GL_POLYGON, &[1, 0, 1, 1, 0, 1])),
        [[0, 1], [0, 5], [2, 3], [3, 4]]
    );
    assert_eq!(joined(flagged(GL_QUADS, &[0, 1, 0, 1])), [[0, 3], [1, 2]]);
    assert_eq!(
        joined(flagged(GL_TRIANGLES, &[1, 1, 0, 0, 0, 1])),
        [[0, 1], [1, 2], [3, 5]]
    );
    glPolygonMode(GL_FRONT_AND_BACK, GL_POINT);
    assert_eq!(flagged(GL_POLYGON, &[1, 0, 1, 1, 0, 1]).marked().len(), 4);
}

fn strips_ignore_edge_flags() {
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    for (mode, edges) in each([
        (GL_TRIANGLE_STRIP, 9),
        (GL_TRIANGLE_FAN, 9),
        (GL_QUAD_STRIP, 7),
    ]) {
        assert_eq!(joined(flagged(mode, &[0; 6])).len(), edges);
    }
}

fn long_polygon_has_no_inner_edges() {
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    paint(INK);
    primitive(GL_POLYGON, &long_outline(38 * 256));
    assert!(grab().marked().len() > 60, "the outline is missing");
    grab().expect_equal(&grab().with_rect([7, 11, 34, 17], 0));
}

fn nesting_is_refused() {
    refuses!(GL_INVALID_OPERATION => glEnd(), inside_begin_end(|| glBegin(GL_LINES)));
    refuses!(GL_INVALID_ENUM => glBegin(GL_FILL));
    refuses!(GL_INVALID_OPERATION => glEnd());
}

fn refused_command_leaves_the_primitive_whole() {
    paint(INK);
    glBegin(GL_QUADS);
    glVertex2i(5, 9);
    glVertex2i(43, 9);
    glTranslatef(7.0, 7.0, 0.0);
    glBegin(GL_POINTS);
    glRecti(0, 0, SIZE, SIZE);
    glVertex2i(43, 30);
    glVertex2i(5, 30);
    glEnd();
    expect_error(GL_INVALID_OPERATION, "glTranslatef inside glBegin");
    expect_rect(PATCH, INK);
}

fn rectangle_forms() {
    let forms: [fn(); 8] = [
        || glRects(5, 9, 43, 30),
        || glRecti(43, 30, 5, 9),
        || glRectf(5.0, 30.0, 43.0, 9.0),
        || glRectd(5.0, 9.0, 43.0, 30.0),
        || glRectsv(&[5, 9], &[43, 30]),
        || glRectiv(&[5, 9], &[43, 30]),
        || glRectfv(&[5.0, 9.0], &[43.0, 30.0]),
        || glRectdv(&[5.0, 9.0], &[43.0, 30.0]),
    ];
    paint(INK);
    for form in each(0..forms.len()) {
        clear_to(0);
        forms[form]();
        expect_rect(PATCH, INK);
    }
}

fn rectangle_orientation() {
    glEnable(GL_CULL_FACE);
    paint(INK);
    glRecti(0, SIZE, SIZE, 0);
    glRecti(43, 30, 5, 9);
    expect_rect(PATCH, INK);
}

/// Draws six vertices, each with its own value, and returns the numbers of those that show.
fn provoking_vertices(mode: u32) -> Vec<u32> {
    let strip = matches!(mode, GL_TRIANGLE_STRIP | GL_QUAD_STRIP);
    clear_to(0);
    glShadeModel(GL_FLAT);
    glBegin(mode);
    for (vertex, number) in if strip { ZIGZAG } else { HEXAGON }.iter().zip(1..) {
        paint(number * 0x2020_2020);
        glVertex2fv(vertex);
    }
    glEnd();
    let values: std::collections::BTreeSet<u32> =
        grab().0.into_iter().filter(|&value| value != 0).collect();
    assert!(
        values.iter().all(|value| value % 0x20 == 0),
        "shading is not flat: {values:x?}"
    );
    values
        .into_iter()
        .map(|value| (value & 0xFF) / 0x20)
        .collect()
}

/// Table 2.12, with vertices counted from 1.
const LAST_VERTICES: [(u32, &[u32]); 9] = [
    (GL_LINES, &[2, 4, 6]),
    (GL_LINE_STRIP, &[2, 3, 4, 5, 6]),
    (GL_LINE_LOOP, &[1, 2, 3, 4, 5, 6]),
    (GL_TRIANGLES, &[3, 6]),
    (GL_TRIANGLE_STRIP, &[3, 4, 5, 6]),
    (GL_TRIANGLE_FAN, &[3, 4, 5, 6]),
    (GL_QUADS, &[4]),
    (GL_QUAD_STRIP, &[4, 6]),
    (GL_POLYGON, &[1]),
];

fn flat_shading_takes_the_provoking_vertex() {
    for (mode, expected) in rows(LAST_VERTICES) {
        assert_eq!(provoking_vertices(mode), expected);
    }
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    assert_eq!(provoking_vertices(GL_QUADS), [4]);
    assert_eq!(provoking_vertices(GL_POLYGON), [1]);
}

/// The plane cuts off the hexagon's first two vertices and the zigzag's even ones.
fn flat_shading_survives_clipping() {
    glClipPlane(GL_CLIP_PLANE0, &[0.0, 1.0, 0.0, -10.0]);
    glEnable(GL_CLIP_PLANE0);
    for (mode, expected) in rows(LAST_VERTICES.into_iter().skip(3)) {
        assert_eq!(provoking_vertices(mode), expected);
    }
}

fn first_vertex_convention() {
    expect_state(GL_PROVOKING_VERTEX, GL_LAST_VERTEX_CONVENTION);
    glProvokingVertex(GL_FIRST_VERTEX_CONVENTION);
    let quads_follow = int(GL_QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION) == 1;
    let table: [(u32, &[u32]); 8] = [
        (GL_LINES, &[1, 3, 5]),
        (GL_LINE_STRIP, &[1, 2, 3, 4, 5]),
        (GL_TRIANGLES, &[1, 4]),
        (GL_TRIANGLE_STRIP, &[1, 2, 3, 4]),
        (GL_TRIANGLE_FAN, &[2, 3, 4, 5]),
        (GL_POLYGON, &[1]),
        (GL_QUADS, if quads_follow { &[1] } else { &[4] }),
        (GL_QUAD_STRIP, if quads_follow { &[1, 3] } else { &[4, 6] }),
    ];
    for (mode, expected) in rows(table) {
        assert_eq!(provoking_vertices(mode), expected);
    }
}
