//! Generic vertex attributes, and drawing instances (OpenGL 2.1 §2.7, §2.8, §2.15.3).

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "2.1/2.7", GL_2_0 => every_form, normalised_forms, attribute_zero_makes_a_vertex);
    cases!(suite, "2.1/2.8", GL_2_0 => array_state, arrays_feed_a_shader, array_zero_replaces_the_vertex_array);
    cases!(suite, "2.1/2.15.3", GL_2_0 => bindings_wait_for_the_link, matrices_take_a_location_for_each_column);
    cases!(suite, "ARB_draw_instanced", GL_2_0 => instances_are_numbered);
    cases!(suite, "ARB_instanced_arrays", GL_2_0.with(&["ARB_draw_instanced"]) => divisors);
}

fn current(index: u32) -> [f32; 4] {
    let floats = query(|out| glGetVertexAttribfv(index, GL_CURRENT_VERTEX_ATTRIB, out));
    let doubles = query(|out| glGetVertexAttribdv(index, GL_CURRENT_VERTEX_ATTRIB, out));
    assert_eq!(floats.map(f64::from), doubles);
    floats
}

fn every_form() {
    let forms: [&[fn(u32)]; 4] = [
        &[
            |i| glVertexAttrib1s(i, 2),
            |i| glVertexAttrib1sv(i, &[2]),
            |i| glVertexAttrib1f(i, 2.),
            |i| glVertexAttrib1fv(i, &[2.]),
            |i| glVertexAttrib1d(i, 2.),
            |i| glVertexAttrib1dv(i, &[2.]),
        ],
        &[
            |i| glVertexAttrib2s(i, 2, 3),
            |i| glVertexAttrib2sv(i, &[2, 3]),
            |i| glVertexAttrib2f(i, 2., 3.),
            |i| glVertexAttrib2fv(i, &[2., 3.]),
            |i| glVertexAttrib2d(i, 2., 3.),
            |i| glVertexAttrib2dv(i, &[2., 3.]),
        ],
        &[
            |i| glVertexAttrib3s(i, 2, 3, 4),
            |i| glVertexAttrib3sv(i, &[2, 3, 4]),
            |i| glVertexAttrib3f(i, 2., 3., 4.),
            |i| glVertexAttrib3fv(i, &[2., 3., 4.]),
            |i| glVertexAttrib3d(i, 2., 3., 4.),
            |i| glVertexAttrib3dv(i, &[2., 3., 4.]),
        ],
        &[
            |i| glVertexAttrib4s(i, 2, 3, 4, 5),
            |i| glVertexAttrib4sv(i, &[2, 3, 4, 5]),
            |i| glVertexAttrib4f(i, 2., 3., 4., 5.),
            |i| glVertexAttrib4fv(i, &[2., 3., 4., 5.]),
            |i| glVertexAttrib4d(i, 2., 3., 4., 5.),
            |i| glVertexAttrib4dv(i, &[2., 3., 4., 5.]),
            |i| glVertexAttrib4bv(i, &[2, 3, 4, 5]),
            |i| glVertexAttrib4ubv(i, &[2, 3, 4, 5]),
            |i| glVertexAttrib4usv(i, &[2, 3, 4, 5]),
            |i| glVertexAttrib4iv(i, &[2, 3, 4, 5]),
            |i| glVertexAttrib4uiv(i, &[2, 3, 4, 5]),
        ],
    ];
    let last = int(GL_MAX_VERTEX_ATTRIBS) as u32 - 1;
    assert_eq!(current(last), [0.0, 0.0, 0.0, 1.0]);
    for (size, forms) in (1..).zip(forms) {
        for (_, set) in labelled(forms.iter().enumerate(), |form| format!("form {}", form.0)) {
            glVertexAttrib4f(last, 9.0, 9.0, 9.0, 9.0);
            set(last);
            let missing = [0.0, 0.0, 0.0, 1.0];
            assert_eq!(
                current(last),
                channels(|c| if c < size { c as f32 + 2.0 } else { missing[c] })
            );
            refuses!(GL_INVALID_VALUE => set(last + 1));
        }
    }
    refuses!(GL_INVALID_OPERATION => glGetVertexAttribfv(0, GL_CURRENT_VERTEX_ATTRIB, &mut [0.0; 4]));
}

fn normalised_forms() {
    let forms: [(fn(), f32); 7] = [
        (|| glVertexAttrib4Nub(1, u8::MAX, 0, 0, u8::MAX), 0.0),
        (|| glVertexAttrib4Nubv(1, &[u8::MAX, 0, 0, u8::MAX]), 0.0),
        (|| glVertexAttrib4Nusv(1, &[u16::MAX, 0, 0, u16::MAX]), 0.0),
        (|| glVertexAttrib4Nuiv(1, &[u32::MAX, 0, 0, u32::MAX]), 0.0),
        (
            || glVertexAttrib4Nbv(1, &[i8::MAX, i8::MIN, i8::MIN, i8::MAX]),
            -1.0,
        ),
        (
            || glVertexAttrib4Nsv(1, &[i16::MAX, i16::MIN, i16::MIN, i16::MAX]),
            -1.0,
        ),
        (
            || glVertexAttrib4Niv(1, &[i32::MAX, i32::MIN, i32::MIN, i32::MAX]),
            -1.0,
        ),
    ];
    for (set, least) in forms {
        glVertexAttrib1f(1, 9.0);
        set();
        expect_close(&current(1), &[1.0, least, least, 1.0]);
    }
}

fn attribute_zero_makes_a_vertex() {
    paint(INK);
    inside_begin_end(|| glVertexAttrib2fv(0, &centre(7, 9)));
    expect_rect([7, 9, 1, 1], INK);
}

fn array_state() {
    let state = || {
        let names = [
            GL_VERTEX_ATTRIB_ARRAY_ENABLED,
            GL_VERTEX_ATTRIB_ARRAY_SIZE,
            GL_VERTEX_ATTRIB_ARRAY_STRIDE,
            GL_VERTEX_ATTRIB_ARRAY_TYPE,
            GL_VERTEX_ATTRIB_ARRAY_NORMALIZED,
            GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING,
        ];
        (
            names.map(|name| query_one(|out| glGetVertexAttribiv(3, name, out)) as u32),
            query_one(|out| glGetVertexAttribPointerv(3, GL_VERTEX_ATTRIB_ARRAY_POINTER, out)),
        )
    };
    let initial = ([0, 4, 0, GL_FLOAT, 0, 0], 0);
    assert_eq!(state(), initial);
    glPushClientAttrib(GL_CLIENT_VERTEX_ARRAY_BIT);
    glBindBuffer(GL_ARRAY_BUFFER, 5);
    glVertexAttribPointer(3, 2, GL_SHORT, 1, 12, Offset(8));
    glEnableVertexAttribArray(3);
    let count = int(GL_MAX_VERTEX_ATTRIBS) as u32;
    refuses!(GL_INVALID_VALUE =>
        glVertexAttribPointer(3, 5, GL_FLOAT, 0, 0, NULL), glVertexAttribPointer(3, 1, GL_FLOAT, 0, -1, NULL),
        glVertexAttribPointer(count, 1, GL_FLOAT, 0, 0, NULL), glDisableVertexAttribArray(count));
    refuses!(GL_INVALID_ENUM => glVertexAttribPointer(3, 1, GL_FOG, 0, 0, NULL));
    assert_eq!(state(), ([1, 2, 12, GL_SHORT, 1, 5], 8));
    glPopClientAttrib();
    assert_eq!(state(), initial);
}

const SHOW_TINT: &str = "
    attribute vec2 place;
    attribute vec4 tint;
    void main() { gl_Position = gl_ModelViewProjectionMatrix * vec4(place, 0.0, 1.0); gl_FrontColor = tint; }";

/// Uses a program with `place` at location 0, and `tint` at 5.
fn use_tint(source: &str) -> u32 {
    let program = unlinked_program(source, "");
    glBindAttribLocation(program, 0, b"place\0");
    glBindAttribLocation(program, 5, b"tint\0");
    link(program);
    glUseProgram(program);
    program
}

fn arrays_feed_a_shader() {
    use_tint(SHOW_TINT);
    let places = Vec::from_iter(positions().map(|(x, y)| centre(x, y)));
    let tints = Picture::from_fn(speckle);
    let bytes = tints.bytes();
    glVertexAttribPointer(0, 2, GL_FLOAT, 0, 0, &places);
    glVertexAttribPointer(5, 4, GL_UNSIGNED_BYTE, 1, 0, &bytes);
    [0, 5].into_iter().for_each(glEnableVertexAttribArray);
    glDrawArrays(GL_POINTS, 0, SIZE * SIZE);
    expect_picture(&tints);
    glDisableVertexAttribArray(5);
    glVertexAttrib4fv(5, &unpack(INK));
    glDrawArrays(GL_POINTS, 0, SIZE * SIZE);
    expect_flat(INK);
}

fn array_zero_replaces_the_vertex_array() {
    super::arrays::use_corners();
    glVertexAttribPointer(0, 2, GL_FLOAT, 0, 0, &super::arrays::CORNERS[4..]);
    glEnableVertexAttribArray(0);
    glDrawArrays(GL_QUADS, 0, 4);
    expect_rect(super::arrays::SECOND_PATCH, INK);
}

fn bindings_wait_for_the_link() {
    let program = use_tint(SHOW_TINT);
    let place_of = |name| glGetAttribLocation(program, &c_name(name));
    glBindAttribLocation(program, 7, b"tint\0");
    glBindAttribLocation(program, 8, b"absent\0");
    assert_eq!(
        ["place", "tint", "absent", "gl_Vertex"].map(place_of),
        [0, 5, -1, -1]
    );
    refuses!(GL_INVALID_OPERATION => glBindAttribLocation(program, 1, b"gl_Color\0"));
    refuses!(GL_INVALID_VALUE => glBindAttribLocation(program, int(GL_MAX_VERTEX_ATTRIBS) as u32, b"tint\0"));
    link(program);
    assert_eq!(place_of("tint"), 7);
    glVertexAttrib4fv(7, &unpack(INK));
    rect(PATCH);
    expect_rect(PATCH, INK);

    let mut active = [0, 1].map(|index| {
        let (mut size, mut kind) = ([0], [0]);
        let name = text_of(|room, length, out| {
            glGetActiveAttrib(program, index, room, length, &mut size, &mut kind, out)
        });
        (name, size[0], kind[0])
    });
    active.sort();
    assert_eq!(
        active,
        [
            ("place".into(), 1, GL_FLOAT_VEC2),
            ("tint".into(), 1, GL_FLOAT_VEC4)
        ]
    );
    assert_eq!(program_value(program, GL_ACTIVE_ATTRIBUTES), 2);
    assert_eq!(program_value(program, GL_ACTIVE_ATTRIBUTE_MAX_LENGTH), 6);
}

fn matrices_take_a_location_for_each_column() {
    let program = use_tint(
        "attribute mat3 tint; void main() { gl_Position = ftransform(); gl_FrontColor = vec4(tint[2], tint[0].x); }",
    );
    glVertexAttrib1f(5, 0.8);
    glVertexAttrib3f(7, 0.2, 0.4, 0.6);
    rect(WHOLE);
    expect_color([0.2, 0.4, 0.6, 0.8]);
    glBindAttribLocation(program, int(GL_MAX_VERTEX_ATTRIBS) as u32 - 2, b"tint\0");
    glLinkProgram(program);
    assert_eq!(program_value(program, GL_LINK_STATUS), 0);
}

/// Uses a program that draws a point for each instance along the bottom row.
fn use_instances(color: &str) {
    static PLACE: [f32; 2] = [0.5, 0.5];
    use_tint(&format!("#extension GL_ARB_draw_instanced : require
        attribute vec2 place;
        attribute vec4 tint;
        void main() {{
            gl_Position = gl_ModelViewProjectionMatrix * vec4(place.x + float(gl_InstanceIDARB), place.y, 0.0, 1.0);
            gl_FrontColor = {color};
        }}"));
    glVertexAttribPointer(0, 2, GL_FLOAT, 0, 0, &PLACE);
    glEnableVertexAttribArray(0);
}

fn instances_are_numbered() {
    use_instances("vec4(1.0)");
    glDrawArraysInstancedARB(GL_POINTS, 0, 1, 20);
    expect_rect([0, 0, 20, 1], WHITE);
    glDrawElementsInstancedARB(GL_POINTS, 1, GL_UNSIGNED_BYTE, &[0u8], 30);
    expect_rect([0, 0, 30, 1], WHITE);
    clear_to(0);
    glDrawArrays(GL_POINTS, 0, 1);
    expect_rect([0, 0, 1, 1], WHITE);
}

fn divisors() {
    use_instances("tint");
    let tints = Vec::from_iter((0..SIZE).map(|i| noise(i).to_be_bytes()));
    glVertexAttribPointer(5, 4, GL_UNSIGNED_BYTE, 1, 0, &tints);
    glEnableVertexAttribArray(5);
    glVertexAttribDivisorARB(5, 3);
    glDrawArraysInstancedARB(GL_POINTS, 0, 1, SIZE);
    expect_picture(&Picture::flat(0).with_image([0, 0, SIZE, 1], &|x, _| noise(x / 3)));
}
