//! Extensions that add ways to specify and draw vertex arrays.

use super::arrays::{CORNERS, array_of, expect_both_patches, second_element, use_corners};
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "EXT_vertex_array", RGBA => pointers_with_counts);
    cases!(suite, "EXT_compiled_vertex_array", RGBA => locking);
    cases!(suite, "EXT_vertex_array_bgra", RGBA => bgra_colours);
    cases!(suite, "ARB_half_float_vertex", RGBA => half_floats);
    cases!(suite, "ARB_draw_elements_base_vertex", RGBA => base_vertex);
    cases!(suite, "NV_primitive_restart", BOTH_MODES => primitive_restart);
    cases!(suite, "ARB_vertex_array_object", RGBA.since(15) => array_objects);
}

/// These take a count after the stride, and their arrays are switched by glEnable.
fn pointers_with_counts() {
    let (colors, other, flags) = ([INK.to_be_bytes(); 8], [0.0f32; 64], [1u8; 64]);
    glVertexPointerEXT(2, GL_FLOAT, 0, 8, &CORNERS);
    glColorPointerEXT(4, GL_UNSIGNED_BYTE, 0, 8, &colors);
    glNormalPointerEXT(GL_FLOAT, 12, 2, &other);
    glIndexPointerEXT(GL_FLOAT, 8, 2, &other);
    glTexCoordPointerEXT(3, GL_FLOAT, 16, 2, &other);
    glEdgeFlagPointerEXT(3, 2, &flags);
    let strides = [
        GL_NORMAL_ARRAY_STRIDE,
        GL_INDEX_ARRAY_STRIDE,
        GL_TEXTURE_COORD_ARRAY_STRIDE,
        GL_EDGE_FLAG_ARRAY_STRIDE,
    ];
    assert_eq!(strides.map(int), [12, 8, 16, 3]);
    assert_eq!(
        query_one(|out| glGetPointervEXT(GL_COLOR_ARRAY_POINTER, out)),
        colors.as_ptr() as usize
    );
    glEnable(GL_VERTEX_ARRAY);
    glEnable(GL_COLOR_ARRAY);
    glDrawArraysEXT(GL_QUADS, 0, 4);
    glBegin(GL_QUADS);
    (4..8).for_each(glArrayElementEXT);
    glEnd();
    expect_both_patches();
}

fn locking() {
    use_corners();
    refuses!(GL_INVALID_VALUE => glLockArraysEXT(-1, 4), glLockArraysEXT(0, 0));
    refuses!(GL_INVALID_OPERATION => glUnlockArraysEXT());
    glLockArraysEXT(4, 4);
    assert_eq!(
        [
            GL_ARRAY_ELEMENT_LOCK_FIRST_EXT,
            GL_ARRAY_ELEMENT_LOCK_COUNT_EXT
        ]
        .map(int),
        [4, 4]
    );
    refuses!(GL_INVALID_OPERATION => glLockArraysEXT(0, 4));
    glDrawElements(GL_QUADS, 4, GL_UNSIGNED_BYTE, &[4u8, 5, 6, 7]);
    glUnlockArraysEXT();
    glDrawArrays(GL_QUADS, 0, 4);
    expect_both_patches();
}

fn bgra_colours() {
    use_corners();
    let colors = [[0x10u8, 0x20, 0x30, 0x40]; 4];
    glColorPointer(GL_BGRA as i32, GL_UNSIGNED_BYTE, 0, &colors);
    glEnableClientState(GL_COLOR_ARRAY);
    expect_state(GL_COLOR_ARRAY_SIZE, GL_BGRA);
    glDrawArrays(GL_QUADS, 0, 4);
    expect_rect(PATCH, 0x3020_1040);
}

fn half_floats() {
    solid_texture(GL_RGBA8, [1.0; 4]);
    let values = [[21.5, 12.25, 0.5], [0.25, 1.0, 0.75], [-3.0, 0.125, 900.0]];
    let [position, color, texture] =
        values.map(|values| array_of(GL_HALF_FLOAT, &values.map(f64::from), false).0);
    glVertexPointer(3, GL_HALF_FLOAT, 0, &position);
    glColorPointer(3, GL_HALF_FLOAT, 0, &color);
    glTexCoordPointer(3, GL_HALF_FLOAT, 0, &texture);
    glNormalPointer(GL_HALF_FLOAT, 0, &color);
    [GL_VERTEX_ARRAY, GL_COLOR_ARRAY, GL_TEXTURE_COORD_ARRAY]
        .into_iter()
        .for_each(glEnableClientState);
    let vertex = second_element();
    expect_position(vertex.position, values[0]);
    expect_within(&vertex.color[..3], &values[1], 0.004);
    expect_close(&vertex.texture[..3], &values[2]);
}

fn base_vertex() {
    use_corners();
    let indices = [2u8, 3, 4, 5];
    glDrawElementsBaseVertex(GL_QUADS, 4, GL_UNSIGNED_BYTE, &indices, -2);
    glDrawRangeElementsBaseVertex(GL_QUADS, 2, 5, 4, GL_UNSIGNED_BYTE, &indices, 2);
    expect_both_patches();
    glMultiDrawElementsBaseVertex(
        GL_QUADS,
        &[4, 4],
        GL_UNSIGNED_BYTE,
        &[indices.as_ptr() as usize; 2],
        2,
        &[2, -2],
    );
    expect_both_patches();
}

fn primitive_restart() {
    use_corners();
    glPrimitiveRestartIndexNV(99);
    glEnableClientState(GL_PRIMITIVE_RESTART_NV);
    expect_state(GL_PRIMITIVE_RESTART_INDEX_NV, 99);
    glDrawElements(
        GL_TRIANGLE_FAN,
        12,
        GL_UNSIGNED_BYTE,
        &[0u8, 1, 2, 3, 99, 1, 7, 99, 4, 5, 6, 7],
    );
    expect_both_patches();
    glBegin(GL_POLYGON);
    for corners in CORNERS.chunks(4) {
        corners.iter().for_each(|corner| glVertex2fv(corner));
        glPrimitiveRestartNV();
    }
    glEnd();
    expect_both_patches();
    refuses!(GL_INVALID_OPERATION => glPrimitiveRestartNV());
}

fn array_objects() {
    let objects = [0, 4].map(|first| {
        let object = generate(glGenVertexArrays);
        assert_eq!(glIsVertexArray(object), 0);
        glBindVertexArray(object);
        assert_eq!(glIsEnabled(GL_VERTEX_ARRAY), 0);
        super::buffers::new_buffer(GL_ARRAY_BUFFER, &CORNERS);
        super::buffers::new_buffer(
            GL_ELEMENT_ARRAY_BUFFER,
            &[first, first + 1, first + 2, first + 3u8],
        );
        glVertexPointer(2, GL_FLOAT, 0, NULL);
        glEnableClientState(GL_VERTEX_ARRAY);
        object
    });
    paint(INK);
    for object in objects {
        glBindVertexArray(object);
        glDrawElements(GL_QUADS, 4, GL_UNSIGNED_BYTE, NULL);
    }
    expect_both_patches();
    in_second_context(true, || assert_eq!(glIsVertexArray(objects[0]), 0));
    glDeleteVertexArrays(2, &objects);
    expect_state(GL_VERTEX_ARRAY_BINDING, 0);
    expect_state(GL_ELEMENT_ARRAY_BUFFER_BINDING, 0);
    refuses!(GL_INVALID_OPERATION => glBindVertexArray(objects[0]));
}
