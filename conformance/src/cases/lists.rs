//! Display lists (§5.4), flushing (§5.5) and sync objects.

use super::arrays::{CORNERS, SECOND_PATCH, use_corners};
use super::pixel_data::{SCALAR_TYPES, integer_bytes};
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "5.4", BOTH_MODES =>
        compile_and_execute, use_and_leave_current_values, half_a_primitive,
        called_inside_begin_end, arrays_are_copied, images_are_copied, state_at_execution_applies,
        replaced_at_end_list, calls_are_by_name);
    cases!(suite, "5.4", RGBA =>
        names, bad_nesting, nesting_limit, offset_types, base_is_read_at_execution,
        errors_wait_for_execution, shared_between_contexts, proxies_are_not_compiled);
    cases!(suite, "5.5", EVERY_FORMAT => finish_completes_drawing);
    cases!(suite, "ARB_sync", RGBA => fences);
}

fn compile_and_execute() {
    glNewList(5, GL_COMPILE_AND_EXECUTE);
    assert_eq!(
        [GL_LIST_INDEX, GL_LIST_MODE].map(int),
        [5, GL_COMPILE_AND_EXECUTE as i32]
    );
    logic_op(GL_XOR);
    paint(INK);
    rect(PATCH);
    expect_rect(PATCH, INK);
    glEndList();
    expect_state(GL_LIST_INDEX, 0);
    glCallList(5);
    expect_flat(0);
}

fn use_and_leave_current_values() {
    let list = compile(|| {
        glBegin(GL_QUADS);
        CORNERS[..4].iter().for_each(|corner| glVertex2fv(corner));
        paint(OTHER_INK);
        CORNERS[4..].iter().for_each(|corner| glVertex2fv(corner));
        paint(WHITE);
        glEnd();
    });
    for value in [INK, 0x1234_5678] {
        paint(value);
        glCallList(list);
        rect([0, 0, 2, 2]);
        expect_picture(
            &Picture::flat(0)
                .with_rect(PATCH, value)
                .with_rect(SECOND_PATCH, OTHER_INK)
                .with_rect([0, 0, 2, 2], WHITE),
        );
    }
}

fn half_a_primitive() {
    let start = compile(|| {
        glBegin(GL_POLYGON);
        glVertex2fv(&CORNERS[0]);
    });
    let end = compile(|| {
        CORNERS[2..4].iter().for_each(|corner| glVertex2fv(corner));
        glEnd();
    });
    paint(INK);
    glCallList(start);
    glVertex2fv(&CORNERS[1]);
    glCallList(end);
    expect_rect(PATCH, INK);
}

fn called_inside_begin_end() {
    let vertices = compile(|| CORNERS[..4].iter().for_each(|corner| glVertex2fv(corner)));
    let whole = compile(|| glRecti(0, 0, SIZE, SIZE));
    paint(INK);
    glBegin(GL_QUADS);
    glCallLists(1, GL_UNSIGNED_INT, &[vertices]);
    glEnd();
    refuses!(GL_INVALID_OPERATION => inside_begin_end(|| glCallList(whole)));
    expect_rect(PATCH, INK);
}

fn arrays_are_copied() {
    use_corners();
    let mut corners = CORNERS.to_vec();
    glVertexPointer(2, GL_FLOAT, 0, &corners);
    let list = compile(|| {
        glDrawElements(GL_QUADS, 4, GL_UNSIGNED_BYTE, &[0u8, 1, 2, 3]);
        glBegin(GL_QUADS);
        (4..8).for_each(glArrayElement);
        glEnd();
    });
    expect_flat(0);
    corners.fill([0.0; 2]);
    glDisableClientState(GL_VERTEX_ARRAY);
    glCallList(list);
    expect_picture(
        &Picture::flat(0)
            .with_rect(PATCH, INK)
            .with_rect(SECOND_PATCH, INK),
    );
}

/// The storage modes are those of the compilation.
fn images_are_copied() {
    let picture = Picture::from_fn(speckle);
    let mut bytes = picture.bytes();
    glPixelStorei(GL_UNPACK_ROW_LENGTH, SIZE);
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 3);
    let list = compile(|| glDrawPixels(20, 10, pixel_format(), GL_UNSIGNED_BYTE, &bytes));
    bytes.fill(0);
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 5);
    raster_at(0, 0);
    glCallList(list);
    expect_picture(&Picture::flat(0).with_image([0, 0, 20, 10], &|x, y| picture[(x + 3, y)]));
}

fn state_at_execution_applies() {
    let list = compile(|| {
        rect([0, 0, 19, 21]);
        glDrawPixels(1, 1, pixel_format(), GL_UNSIGNED_BYTE, &[0u8; 4]);
    });
    raster_at(60, 60);
    glTranslatef(5.0, 9.0, 0.0);
    glScalef(2.0, 1.0, 1.0);
    glPixelTransferf(GL_ALPHA_BIAS, 1.0);
    glPixelTransferi(GL_INDEX_OFFSET, 255);
    paint(INK);
    glCallList(list);
    glPixelTransferf(GL_ALPHA_BIAS, 0.0);
    glPixelTransferi(GL_INDEX_OFFSET, 0);
    expect_picture(
        &Picture::flat(0)
            .with_rect(PATCH, INK)
            .with_rect([60, 60, 1, 1], 0xFF),
    );
}

fn replaced_at_end_list() {
    let list = compile(|| fill(INK));
    glNewList(list, GL_COMPILE_AND_EXECUTE);
    glCallList(list);
    expect_flat(INK);
    glEndList();
    glNewList(list, GL_COMPILE);
    fill(OTHER_INK);
    glEndList();
    glCallList(list);
    glDeleteLists(list, 1);
    expect_flat(OTHER_INK);
}

fn calls_are_by_name() {
    let outer = compile(|| glCallList(900));
    glCallList(outer);
    for value in [INK, OTHER_INK] {
        glNewList(900, GL_COMPILE);
        fill(value);
        glEndList();
        glCallList(outer);
        expect_flat(value);
    }
}

fn names() {
    assert_eq!(glGenLists(0), 0);
    glNewList(3, GL_COMPILE);
    assert_eq!(glIsList(3), 0);
    glEndList();
    let first = glGenLists(5);
    assert!(first > 3, "the range from {first} includes a list in use");
    glDeleteLists(first + 1, 2);
    glDeleteLists(first + 3, 0);
    assert_eq!(
        [0, 1, 2, 3, 4, 5].map(|i| glIsList(first + i)),
        [1, 0, 0, 1, 1, 0]
    );
    assert_eq!([0, 3].map(glIsList), [0, 1]);
}

fn bad_nesting() {
    refuses!(GL_INVALID_VALUE => glNewList(0, GL_COMPILE));
    refuses!(GL_INVALID_OPERATION => glEndList(), compile(|| glNewList(77, GL_COMPILE)));
    assert_eq!(glIsList(77), 0);
}

/// The x translation that `commands` add to the identity.
fn travel(commands: impl FnOnce()) -> f32 {
    glLoadIdentity();
    commands();
    floats::<16>(GL_MODELVIEW_MATRIX)[12]
}

fn define_step(list: u32, length: f32, then: u32) {
    glNewList(list, GL_COMPILE);
    glTranslatef(length, 0.0, 0.0);
    glCallList(then);
    glEndList();
}

const UNUSED: u32 = 12345;

fn nesting_limit() {
    define_step(1, 1.0, 1);
    assert_eq!(travel(|| glCallList(1)), float(GL_MAX_LIST_NESTING));
}

fn offset_types() {
    for (list, length) in [
        (98, 1.0),
        (103, 10.0),
        (100 + 0x0102, 100.0),
        (100 + 0x01_0203, 1000.0),
        (100 + 0x0102_0304, 1e4),
    ] {
        define_step(list, length, UNUSED);
    }
    glListBase(100);
    for kind in enums(SCALAR_TYPES) {
        let signed = matches!(kind, GL_BYTE | GL_SHORT | GL_INT | GL_FLOAT);
        let offsets = [3.75, 50.0, if signed { -2.0 } else { 3.0 }]
            .map(|offset| integer_bytes(kind, offset))
            .concat();
        assert_eq!(
            travel(|| glCallLists(3, kind, &offsets)),
            if signed { 11.0 } else { 20.0 }
        );
    }
    for (kind, length) in rows([(GL_2_BYTES, 100.0), (GL_3_BYTES, 1000.0), (GL_4_BYTES, 1e4)]) {
        assert_eq!(travel(|| glCallLists(1, kind, &[1u8, 2, 3, 4])), length);
    }
    assert_eq!(travel(|| glCallList(98)), 1.0);
}

fn base_is_read_at_execution() {
    define_step(101, 1.0, UNUSED);
    define_step(201, 10.0, UNUSED);
    glListBase(100);
    let list = compile(|| glCallLists(1, GL_UNSIGNED_BYTE, &[1u8]));
    glListBase(200);
    assert_eq!(travel(|| glCallList(list)), 10.0);
}

fn errors_wait_for_execution() {
    let list = compile(|| {
        glLineWidth(-1.0);
        glTranslatef(4.0, 0.0, 0.0);
    });
    for _ in 0..2 {
        refuses!(GL_INVALID_VALUE => assert_eq!(travel(|| glCallList(list)), 4.0));
    }
}

fn shared_between_contexts() {
    let list = compile(|| fill(INK));
    in_second_context(false, || assert_eq!(glIsList(list), 0));
    in_second_context(true, || {
        glCallList(list);
        expect_flat(INK);
        define_step(500, 3.0, UNUSED);
    });
    expect_flat(0);
    assert_eq!(travel(|| glCallList(500)), 3.0);
}

fn proxies_are_not_compiled() {
    let proxy = |width| {
        glTexImage2D(
            GL_PROXY_TEXTURE_2D,
            0,
            GL_RGBA,
            width,
            4,
            0,
            GL_RGBA,
            GL_UNSIGNED_BYTE,
            NULL,
        )
    };
    let list = compile(|| proxy(8));
    assert_eq!(level_parameter(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_WIDTH), 8);
    proxy(16);
    glCallList(list);
    assert_eq!(
        level_parameter(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_WIDTH),
        16
    );
}

fn finish_completes_drawing() {
    for round in 0..50 {
        fill(noise(round));
        glFlush();
    }
    stored().expect_equal(&Picture::flat(representable(noise(49))));
}

fn fences() {
    fill(INK);
    refuses!(GL_INVALID_VALUE => assert_eq!(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 1), 0));
    let fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    glWaitSync(fence, 0, u64::MAX);
    let result = glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, 20_000_000_000);
    assert!(
        matches!(result, GL_ALREADY_SIGNALED | GL_CONDITION_SATISFIED),
        "waiting gave {result:#x}"
    );
    let property = |name| query_one(|out| glGetSynciv(fence, name, 1, &mut [0], out)) as u32;
    let properties = [
        GL_OBJECT_TYPE,
        GL_SYNC_STATUS,
        GL_SYNC_CONDITION,
        GL_SYNC_FLAGS,
    ]
    .map(property);
    assert_eq!(
        properties,
        [GL_SYNC_FENCE, GL_SIGNALED, GL_SYNC_GPU_COMMANDS_COMPLETE, 0]
    );
    in_second_context(true, || assert_eq!(glIsSync(fence), 1));
    glDeleteSync(fence);
    glDeleteSync(0);
    assert_eq!(glIsSync(fence), 0);
    refuses!(GL_INVALID_VALUE =>
        assert_eq!(glClientWaitSync(fence, 0, 0), GL_WAIT_FAILED), glDeleteSync(fence));
}
