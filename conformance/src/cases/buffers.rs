//! Buffer objects (§2.9), and the extensions that map, copy and read pixels into them.

use super::arrays::{CORNERS, SECOND_PATCH};
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    let needs = BOTH_MODES.since(15);
    cases!(suite, "2.9", RGBA.since(15) =>
        names, data_and_parameters, ranges_are_checked, mapping, shared_between_contexts);
    cases!(suite, "2.9.1", needs =>
        arrays_keep_their_buffer, edits_follow_earlier_draws, deleting_unbinds,
        mapped_buffer_is_not_drawn);
    cases!(suite, "2.9.1", RGBA.since(15) => edits_show_after_many_draws);
    cases!(suite, "2.9.2", needs => indices_in_a_buffer);
    cases!(suite, "5.4", needs => lists_copy_the_data);
    cases!(suite, "ARB_copy_buffer", RGBA.since(15) => copies);
    cases!(suite, "ARB_map_buffer_range", RGBA.since(15) => mapped_ranges);
    cases!(suite, "ARB_pixel_buffer_object", RGBA =>
        pixel_buffers, pixel_buffer_limits, every_image_command_uses_them);
}

pub fn new_buffer<T>(target: u32, data: &[T]) -> u32 {
    let buffer = generate(glGenBuffers);
    glBindBuffer(target, buffer);
    glBufferData(target, size_of_val(data) as isize, data, GL_STATIC_DRAW);
    buffer
}

fn parameter(name: u32) -> u32 {
    query_one(|out| glGetBufferParameteriv(GL_ARRAY_BUFFER, name, out)) as u32
}

fn contents<const N: usize>(target: u32) -> [u8; N] {
    query(|out| glGetBufferSubData(target, 0, N as isize, out))
}

/// Exchanges the first bytes of a mapping with `bytes`.
fn exchange<const N: usize>(mapping: *const u8, bytes: [u8; N]) -> [u8; N] {
    assert!(!mapping.is_null(), "the buffer was not mapped");
    // SAFETY: the cases map at least N bytes, for reading and writing.
    unsafe { mapping.cast_mut().cast::<[u8; N]>().replace(bytes) }
}

/// A driver may remember a large draw that comes again and again.
fn edits_show_after_many_draws() {
    const VERTICES: usize = 400;
    let quads = |first: usize| CORNERS[first..][..4].repeat(VERTICES / 4);
    let colors = |value: u32| [value.to_be_bytes(); VERTICES];
    let expect_each_time = |draw: &dyn Fn(), area: [i32; 4], value: u32| {
        for _ in each(0..8) {
            clear_to(0);
            draw();
            expect_rect(area, value);
        }
    };
    let color_buffer = new_buffer(GL_ARRAY_BUFFER, &colors(INK));
    glColorPointer(4, GL_UNSIGNED_BYTE, 0, NULL);
    glEnableClientState(GL_COLOR_ARRAY);
    new_buffer(GL_ARRAY_BUFFER, &quads(0));
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
    let arrays = || glDrawArrays(GL_QUADS, 0, VERTICES as i32);
    expect_each_time(&arrays, PATCH, INK);
    glBufferSubData(GL_ARRAY_BUFFER, 0, 8 * VERTICES as isize, &quads(4));
    expect_each_time(&arrays, SECOND_PATCH, INK);
    glBufferSubData(GL_ARRAY_BUFFER, 0, 32, &quads(0));

    new_buffer(
        GL_ELEMENT_ARRAY_BUFFER,
        &[0u8, 1, 2, 3].repeat(VERTICES / 4),
    );
    let elements = || glDrawElements(GL_QUADS, VERTICES as i32, GL_UNSIGNED_BYTE, NULL);
    expect_each_time(&elements, PATCH, INK);
    let later = [4u8, 5, 6, 7].repeat(VERTICES / 4);
    glBufferSubData(GL_ELEMENT_ARRAY_BUFFER, 0, VERTICES as isize, &later);
    expect_each_time(&elements, SECOND_PATCH, INK);

    glBindBuffer(GL_ARRAY_BUFFER, color_buffer);
    let other: [u8; 32] = std::array::from_fn(|byte| OTHER_INK.to_be_bytes()[byte % 4]);
    exchange(glMapBuffer(GL_ARRAY_BUFFER, GL_READ_WRITE), other);
    glUnmapBuffer(GL_ARRAY_BUFFER);
    expect_each_time(&elements, SECOND_PATCH, OTHER_INK);
    glDisableClientState(GL_COLOR_ARRAY);
    paint(WHITE);
    expect_each_time(&elements, SECOND_PATCH, WHITE);
}

fn corners_in_a_buffer() -> u32 {
    let buffer = new_buffer(GL_ARRAY_BUFFER, &CORNERS);
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
    paint(INK);
    buffer
}

fn names() {
    let [first, second] = query(|out| glGenBuffers(2, out));
    assert!(first != 0 && second != 0 && first != second);
    assert_eq!([0, first].map(glIsBuffer), [0, 0]);
    glBindBuffer(GL_ARRAY_BUFFER, first);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 4321);
    assert_eq!([first, 4321].map(glIsBuffer), [1, 1]);
    glDeleteBuffers(4, &[0, first, 4321, 999]);
    assert_eq!([first, 4321].map(glIsBuffer), [0, 0]);
    refuses!(GL_INVALID_OPERATION =>
        glBufferData(GL_ARRAY_BUFFER, 4, NULL, GL_STATIC_DRAW),
        glBufferSubData(GL_ARRAY_BUFFER, 0, 0, NULL), glMapBuffer(GL_ARRAY_BUFFER, GL_READ_ONLY),
        parameter(GL_BUFFER_SIZE));
}

fn data_and_parameters() {
    let state = || {
        [
            GL_BUFFER_SIZE,
            GL_BUFFER_USAGE,
            GL_BUFFER_ACCESS,
            GL_BUFFER_MAPPED,
        ]
        .map(parameter)
    };
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    assert_eq!(state(), [0, GL_STATIC_DRAW, GL_READ_WRITE, 0]);
    for usage in enums([
        GL_STREAM_DRAW,
        GL_STREAM_READ,
        GL_STREAM_COPY,
        GL_STATIC_DRAW,
        GL_STATIC_READ,
        GL_STATIC_COPY,
        GL_DYNAMIC_DRAW,
        GL_DYNAMIC_READ,
        GL_DYNAMIC_COPY,
    ]) {
        glBufferData(GL_ARRAY_BUFFER, 5, b"relic", usage);
        assert_eq!(state(), [5, usage, GL_READ_WRITE, 0]);
        glBufferSubData(GL_ARRAY_BUFFER, 3, 2, b"ay");
        assert_eq!(&contents(GL_ARRAY_BUFFER), b"relay");
        glMapBuffer(GL_ARRAY_BUFFER, GL_READ_ONLY);
    }
}

fn ranges_are_checked() {
    new_buffer(GL_ARRAY_BUFFER, b"relic");
    for (offset, size) in each([
        (-1, 1),
        (0, -1),
        (3, 3),
        (6, 0),
        (isize::MAX, 2),
        (2, isize::MAX),
    ]) {
        refuses!(GL_INVALID_VALUE =>
            glBufferSubData(GL_ARRAY_BUFFER, offset, size, b"xxxx"),
            glGetBufferSubData(GL_ARRAY_BUFFER, offset, size, &mut [0u8; 8]));
    }
    assert_eq!(&contents(GL_ARRAY_BUFFER), b"relic");
}

fn mapping() {
    new_buffer(GL_ARRAY_BUFFER, b"relic");
    let pointer =
        || query_one(|out| glGetBufferPointerv(GL_ARRAY_BUFFER, GL_BUFFER_MAP_POINTER, out));
    for access in enums([GL_READ_ONLY, GL_WRITE_ONLY, GL_READ_WRITE]) {
        let mapping = glMapBuffer(GL_ARRAY_BUFFER, access);
        assert_eq!(
            [GL_BUFFER_ACCESS, GL_BUFFER_MAPPED].map(parameter),
            [access, 1]
        );
        assert_eq!(pointer(), mapping as usize);
        refuses!(GL_INVALID_OPERATION =>
            assert!(glMapBuffer(GL_ARRAY_BUFFER, access).is_null()),
            glBufferSubData(GL_ARRAY_BUFFER, 0, 1, b"x"), contents::<1>(GL_ARRAY_BUFFER));
        if access == GL_READ_WRITE {
            assert_eq!(&exchange(mapping, *b"mag"), b"rel");
        }
        assert_eq!(glUnmapBuffer(GL_ARRAY_BUFFER), 1);
        assert_eq!((pointer(), parameter(GL_BUFFER_MAPPED)), (0, 0));
    }
    refuses!(GL_INVALID_OPERATION => assert_eq!(glUnmapBuffer(GL_ARRAY_BUFFER), 0));
    assert_eq!(&contents(GL_ARRAY_BUFFER), b"magic");
}

fn shared_between_contexts() {
    let buffer = new_buffer(GL_ARRAY_BUFFER, b"relic");
    in_second_context(false, || assert_eq!(glIsBuffer(buffer), 0));
    in_second_context(true, || {
        expect_state(GL_ARRAY_BUFFER_BINDING, 0);
        glBindBuffer(GL_ARRAY_BUFFER, buffer);
        glBufferSubData(GL_ARRAY_BUFFER, 0, 3, b"mag");
    });
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    assert_eq!(&contents(GL_ARRAY_BUFFER), b"magic");
}

fn arrays_keep_their_buffer() {
    let buffer = corners_in_a_buffer();
    glVertexPointer(2, GL_FLOAT, 0, Offset(32));
    glBindBuffer(GL_ARRAY_BUFFER, 0);
    let values = pixel_bytes(&[OTHER_INK; 4]);
    glColorPointer(4, GL_UNSIGNED_BYTE, 0, &values);
    glIndexPointer(GL_UNSIGNED_BYTE, 0, &values);
    glEnableClientState(if index_mode() {
        GL_INDEX_ARRAY
    } else {
        GL_COLOR_ARRAY
    });
    new_buffer(GL_ARRAY_BUFFER, &[0u8; 64]);
    expect_state(GL_VERTEX_ARRAY_BUFFER_BINDING, buffer);
    expect_state(GL_COLOR_ARRAY_BUFFER_BINDING, 0);
    glDrawArrays(GL_QUADS, 0, 4);
    expect_rect(SECOND_PATCH, OTHER_INK);
}

fn edits_follow_earlier_draws() {
    corners_in_a_buffer();
    glDrawArrays(GL_QUADS, 0, 4);
    glBufferSubData(GL_ARRAY_BUFFER, 0, 32, &CORNERS[4..]);
    glDrawArrays(GL_QUADS, 0, 4);
    exchange(glMapBuffer(GL_ARRAY_BUFFER, GL_READ_WRITE), [0; 64]);
    glUnmapBuffer(GL_ARRAY_BUFFER);
    expect_picture(
        &Picture::flat(0)
            .with_rect(PATCH, INK)
            .with_rect(SECOND_PATCH, INK),
    );
}

fn deleting_unbinds() {
    let buffer = corners_in_a_buffer();
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffer);
    glDrawArrays(GL_QUADS, 0, 4);
    glDeleteBuffers(1, &[buffer]);
    assert_eq!(
        [
            GL_ARRAY_BUFFER_BINDING,
            GL_ELEMENT_ARRAY_BUFFER_BINDING,
            GL_VERTEX_ARRAY_BUFFER_BINDING
        ]
        .map(int),
        [0; 3]
    );
    expect_rect(PATCH, INK);
}

/// Late versions make the error optional, and the draw undefined without it (OpenGL 4.6, §6.3.2).
fn mapped_buffer_is_not_drawn() {
    corners_in_a_buffer();
    glMapBuffer(GL_ARRAY_BUFFER, GL_READ_ONLY);
    if version() < 45 {
        refuses!(GL_INVALID_OPERATION => glDrawArrays(GL_QUADS, 0, 4));
        expect_flat(0);
    }
    glUnmapBuffer(GL_ARRAY_BUFFER);
    glDrawArrays(GL_QUADS, 0, 4);
    expect_rect(PATCH, INK);
}

fn indices_in_a_buffer() {
    corners_in_a_buffer();
    new_buffer(GL_ELEMENT_ARRAY_BUFFER, &[0u16, 4, 5, 6, 7, 0, 1, 2, 3]);
    glDrawElements(GL_QUADS, 4, GL_UNSIGNED_SHORT, Offset(2));
    expect_rect(SECOND_PATCH, INK);
    logic_op(GL_XOR);
    glMultiDrawElements(GL_QUADS, &[4, 4], GL_UNSIGNED_SHORT, &[2, 10], 2);
    expect_rect(PATCH, INK);
}

fn lists_copy_the_data() {
    corners_in_a_buffer();
    let list = compile(|| glDrawArrays(GL_QUADS, 0, 4));
    glBufferSubData(GL_ARRAY_BUFFER, 0, 32, &CORNERS[4..]);
    glCallList(list);
    expect_rect(PATCH, INK);
}

fn copies() {
    let (from, to) = (GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER);
    new_buffer(from, b"abcdef");
    new_buffer(to, b"....");
    glCopyBufferSubData(from, to, 3, 1, 2);
    glCopyBufferSubData(from, from, 0, 3, 3);
    refuses!(GL_INVALID_VALUE =>
        glCopyBufferSubData(from, from, 0, 2, 3), glCopyBufferSubData(from, to, 0, 0, 5),
        glCopyBufferSubData(from, to, 5, 0, 2), glCopyBufferSubData(from, to, -1, 0, 1));
    refuses!(GL_INVALID_OPERATION => glCopyBufferSubData(GL_ARRAY_BUFFER, to, 0, 0, 1));
    assert_eq!((&contents(from), &contents(to)), (b"abcabc", b".de."));
}

fn mapped_ranges() {
    const BOTH: u32 = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT;
    new_buffer(GL_ARRAY_BUFFER, b"abcdef");
    let map = |offset, length, access| glMapBufferRange(GL_ARRAY_BUFFER, offset, length, access);
    refuses!(GL_INVALID_VALUE => map(4, 3, BOTH), map(-1, 2, BOTH), map(0, 2, BOTH | 0x8000));
    refuses!(GL_INVALID_OPERATION =>
        map(0, 2, 0), map(0, 2, BOTH | GL_MAP_INVALIDATE_RANGE_BIT),
        map(0, 2, GL_MAP_READ_BIT | GL_MAP_FLUSH_EXPLICIT_BIT),
        glFlushMappedBufferRange(GL_ARRAY_BUFFER, 0, 1));
    assert_eq!(
        &exchange(map(2, 3, BOTH | GL_MAP_FLUSH_EXPLICIT_BIT), *b"XYZ"),
        b"cde"
    );
    refuses!(GL_INVALID_VALUE => glFlushMappedBufferRange(GL_ARRAY_BUFFER, 2, 2));
    glFlushMappedBufferRange(GL_ARRAY_BUFFER, 0, 3);
    glUnmapBuffer(GL_ARRAY_BUFFER);
    assert_eq!(&contents(GL_ARRAY_BUFFER), b"abXYZf");
}

fn pixel_buffers() {
    let picture = backdrop();
    let buffer = new_buffer(GL_PIXEL_PACK_BUFFER, &vec![0u32; picture.0.len() + 2]);
    expect_state(GL_PIXEL_PACK_BUFFER_BINDING, buffer);
    glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, Offset(8));
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
    clear_to(0);
    glDrawPixels(SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, Offset(8));
    glBufferSubData(GL_PIXEL_UNPACK_BUFFER, 0, 64, &[0u8; 64]);
    expect_picture(&picture);
}

fn pixel_buffer_limits() {
    let buffer = new_buffer(GL_PIXEL_PACK_BUFFER, &[0u8; 64]);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
    glReadPixels(0, 0, 4, 4, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    refuses!(GL_INVALID_OPERATION =>
        glReadPixels(0, 0, 4, 4, GL_RGBA, GL_UNSIGNED_BYTE, Offset(4)),
        glDrawPixels(4, 5, GL_RGBA, GL_UNSIGNED_BYTE, NULL),
        glDrawPixels(1, 1, GL_RGBA, GL_FLOAT, Offset(2)), glGetPolygonStipple(&mut []),
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 8, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
    glMapBuffer(GL_PIXEL_PACK_BUFFER, GL_READ_ONLY);
    refuses!(GL_INVALID_OPERATION =>
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL),
        glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
}

fn every_image_command_uses_them() {
    new_buffer(
        GL_PIXEL_UNPACK_BUFFER,
        &[0, INK, OTHER_INK].map(u32::to_be_bytes),
    );
    new_buffer(GL_PIXEL_PACK_BUFFER, &[0u8; 12]);
    let list = compile(|| {
        glTexImage1D(
            GL_TEXTURE_1D,
            0,
            GL_RGBA8,
            2,
            0,
            GL_RGBA,
            GL_UNSIGNED_BYTE,
            NULL,
        )
    });
    glBufferSubData(GL_PIXEL_UNPACK_BUFFER, 4, 4, &[0u8; 4]);
    glCallList(list);
    glTexSubImage1D(GL_TEXTURE_1D, 0, 0, 1, GL_RGBA, GL_UNSIGNED_BYTE, Offset(8));
    glGetTexImage(GL_TEXTURE_1D, 0, GL_RGBA, GL_UNSIGNED_BYTE, Offset(4));
    assert_eq!(
        contents::<12>(GL_PIXEL_PACK_BUFFER),
        *[0, OTHER_INK, INK].map(u32::to_be_bytes).as_flattened()
    );
}
