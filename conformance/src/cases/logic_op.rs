//! glLogicOp's state, and its place among the other operations (§4.1.10).

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "4.1.10", BOTH_MODES.untouched() =>
        state_is_initially_off, state_has_two_enables);
    cases!(suite, "4.1.10", BOTH_MODES =>
        other_modes_enable_does_nothing, bad_opcode_changes_nothing, refused_inside_begin_end,
        follows_the_tests, follows_fog, changes_between_primitives, overlaps_within_a_primitive,
        saved_by_the_attribute_stack, compiled_into_lists, leaves_depth_and_stencil_alone,
        skips_pixel_reads);
    cases!(suite, "4.1.10", EVERY_FORMAT =>
        precedes_the_write_mask, clear_ignores_it, xor_erases_with_dithering);
    cases!(suite, "4.1.10", RGBA =>
        turns_blending_off, follows_the_alpha_test, skips_texture_copies);
    cases!(suite, "4.1.10", RGBA.formats(&[Format::Rgba16]) => sixteen_bit_memory);
    cases!(suite, "4.6/17.3.9", RGBA.formats(&[Format::RgbaFloat]) => float_memory_is_exempt);
    cases!(suite, "4.2.4", RGBA.extra(Extra::Accumulation) => accumulation_return_ignores_it);
    cases!(suite, "4.2.1", RGBA.extra(Extra::ManyBuffers) => each_window_buffer_is_a_destination);
    cases!(suite, "EXT_blend_logic_op", RGBA => as_a_blend_equation);
}

pub const OPS: [u32; 16] = [
    GL_CLEAR,
    GL_AND,
    GL_AND_REVERSE,
    GL_COPY,
    GL_AND_INVERTED,
    GL_NOOP,
    GL_XOR,
    GL_OR,
    GL_NOR,
    GL_EQUIV,
    GL_INVERT,
    GL_OR_REVERSE,
    GL_COPY_INVERTED,
    GL_OR_INVERTED,
    GL_NAND,
    GL_SET,
];

/// Table 4.2.
pub fn combine(op: u32, s: u32, d: u32) -> u32 {
    match op {
        GL_CLEAR => 0,
        GL_AND => s & d,
        GL_AND_REVERSE => s & !d,
        GL_COPY => s,
        GL_AND_INVERTED => !s & d,
        GL_NOOP => d,
        GL_XOR => s ^ d,
        GL_OR => s | d,
        GL_NOR => !(s | d),
        GL_EQUIV => !(s ^ d),
        GL_INVERT => !d,
        GL_OR_REVERSE => s | !d,
        GL_COPY_INVERTED => !s,
        GL_OR_INVERTED => !s | d,
        GL_NAND => !(s & d),
        GL_SET => !0,
        _ => panic!("{op:#x} is not in table 4.2"),
    }
}

fn state_is_initially_off() {
    expect_state(GL_LOGIC_OP_MODE, GL_COPY);
    assert_eq!(
        [GL_COLOR_LOGIC_OP, GL_INDEX_LOGIC_OP].map(glIsEnabled),
        [0, 0]
    );
    for op in enums(OPS) {
        glLogicOp(op);
        expect_state(GL_LOGIC_OP_MODE, op);
        assert_eq!(float(GL_LOGIC_OP_MODE), op as f32);
        assert_eq!(
            query_one(|out| glGetDoublev(GL_LOGIC_OP_MODE, out)),
            f64::from(op)
        );
        assert_eq!(query_one(|out| glGetBooleanv(GL_LOGIC_OP_MODE, out)), 1);
    }
}

fn state_has_two_enables() {
    for (color, index) in each([(true, false), (true, true), (false, true), (false, false)]) {
        set_enabled(GL_COLOR_LOGIC_OP, color);
        set_enabled(GL_LOGIC_OP, index);
        assert_eq!(
            [GL_COLOR_LOGIC_OP, GL_INDEX_LOGIC_OP].map(glIsEnabled),
            [color, index].map(u8::from)
        );
        assert_eq!(
            [GL_COLOR_LOGIC_OP, GL_INDEX_LOGIC_OP].map(int),
            [color, index].map(i32::from)
        );
    }
}

fn other_modes_enable_does_nothing() {
    backdrop();
    glLogicOp(GL_XOR);
    glEnable(if index_mode() {
        GL_COLOR_LOGIC_OP
    } else {
        GL_INDEX_LOGIC_OP
    });
    fill(INK);
    expect_flat(INK);
}

fn expect_xor_is_in_force() {
    expect_state(GL_LOGIC_OP_MODE, GL_XOR);
    clear_to(OTHER_INK);
    fill(INK);
    expect_flat(INK ^ OTHER_INK);
}

fn bad_opcode_changes_nothing() {
    logic_op(GL_XOR);
    for bad in enums([
        0,
        GL_ONE,
        GL_CLEAR - 1,
        GL_SET + 1,
        GL_OR | 0x10000,
        GL_LOGIC_OP,
        u32::MAX,
    ]) {
        refuses!(GL_INVALID_ENUM => glLogicOp(bad));
    }
    expect_xor_is_in_force();
}

fn refused_inside_begin_end() {
    logic_op(GL_XOR);
    refuses!(GL_INVALID_OPERATION =>
        inside_begin_end(|| glLogicOp(GL_AND)), inside_begin_end(|| glDisable(logic_op_enable())));
    expect_xor_is_in_force();
}

fn follows_the_tests() {
    scissor([0, 0, 20, SIZE]);
    clear_stencil(1);
    scissor([0, 0, SIZE, 12]);
    clear_depth(0.25);
    glDisable(GL_SCISSOR_TEST);
    clear_to(OTHER_INK);
    scissor(PATCH);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_STENCIL_TEST);
    glStencilFunc(GL_EQUAL, 0, !0);
    logic_op(GL_INVERT);
    fill_at(0.5, INK);
    expect_picture(&Picture::flat(OTHER_INK).with_rect([20, 12, 23, 18], !OTHER_INK));
}

fn follows_the_alpha_test() {
    glEnable(GL_ALPHA_TEST);
    glAlphaFunc(GL_GREATER, 0.5);
    logic_op(GL_INVERT);
    fill(0x0000_0070);
    expect_flat(0);
    fill(0x0000_0090);
    expect_flat(WHITE);
}

fn follows_fog() {
    glEnable(GL_FOG);
    glFogi(GL_FOG_MODE, GL_LINEAR);
    glFogf(GL_FOG_END, 0.25);
    glFogfv(GL_FOG_COLOR, &[1.0, 0.0, 1.0, 0.0]);
    glFogi(GL_FOG_INDEX, 0x21);
    clear_to(OTHER_INK);
    logic_op(GL_XOR);
    fill_at(0.5, INK);
    let fogged = if index_mode() {
        INK + 0x21
    } else {
        0xFF00_FF00 | INK & 0xFF
    };
    expect_flat(fogged ^ OTHER_INK);
}

/// Catches a library that batches primitives and applies the last op to all of them.
fn changes_between_primitives() {
    let mut model = backdrop();
    let random = &mut Rng::with_seed(1);
    for _ in 0..200 {
        let (op, value, on) = (pick(random, &OPS), random.u32(..), random.u8(..8) > 0);
        let place = [
            random.i32(0..40),
            random.i32(0..40),
            random.i32(1..24),
            random.i32(1..24),
        ];
        glLogicOp(op);
        set_enabled(logic_op_enable(), on);
        paint(value);
        rect(place);
        let op = if on { op } else { GL_COPY };
        model = model.clone().with_image(place, &|x, y| {
            combine(op, value, model[(place[0] + x, place[1] + y)])
        });
    }
    expect_picture(&model);
}

fn overlaps_within_a_primitive() {
    for op in enums(OPS) {
        clear_to(OTHER_INK);
        logic_op(op);
        glBegin(GL_POINTS);
        for i in 0..37 {
            paint(noise(i));
            glVertex2fv(&centre(9, 9));
        }
        glEnd();
        let result = (0..37).fold(OTHER_INK, |stored, i| combine(op, noise(i), stored));
        expect_picture(&Picture::flat(OTHER_INK).with_rect([9, 9, 1, 1], result));
    }
}

fn saved_by_the_attribute_stack() {
    for (group, mode, enabled) in each([
        (GL_COLOR_BUFFER_BIT, GL_XOR, 1),
        (GL_ENABLE_BIT, GL_AND, 1),
        (GL_CURRENT_BIT, GL_AND, 0),
    ]) {
        logic_op(GL_XOR);
        glPushAttrib(group);
        glLogicOp(GL_AND);
        glDisable(logic_op_enable());
        fill(OTHER_INK);
        glPopAttrib();
        expect_state(GL_LOGIC_OP_MODE, mode);
        assert_eq!(glIsEnabled(logic_op_enable()), enabled);
        fill(INK);
        expect_flat(if enabled == 1 {
            combine(mode, INK, OTHER_INK)
        } else {
            INK
        });
    }
}

fn compiled_into_lists() {
    let good = compile(|| logic_op(GL_XOR));
    let bad = compile(|| glLogicOp(GL_SET + 1));
    expect_state(GL_LOGIC_OP_MODE, GL_COPY);
    assert_eq!(glIsEnabled(logic_op_enable()), 0);
    glCallList(good);
    refuses!(GL_INVALID_ENUM => glCallList(bad));
    expect_xor_is_in_force();
}

fn leaves_depth_and_stencil_alone() {
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_STENCIL_TEST);
    glStencilFunc(GL_ALWAYS, 0x35, !0);
    glStencilOp(GL_KEEP, GL_KEEP, GL_REPLACE);
    for op in enums([GL_NOOP, GL_CLEAR, GL_XOR]) {
        clear_depth(0.75);
        clear_stencil(0x0F);
        logic_op(op);
        fill_at(0.25, INK);
        expect_depth(0.25);
        expect_stencil(0x35);
    }
}

fn skips_pixel_reads() {
    let picture = backdrop();
    logic_op(GL_INVERT);
    expect_picture(&picture);
}

fn skips_texture_copies() {
    let picture = backdrop();
    logic_op(GL_COPY_INVERTED);
    new_texture(GL_TEXTURE_2D);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, SIZE, SIZE, 0);
    glDisable(GL_COLOR_LOGIC_OP);
    clear_to(0);
    cover_textured(0.0, 1.0);
    expect_picture(&picture);
}

fn precedes_the_write_mask() {
    let written = if index_mode() { 0x6C } else { 0xFF00_FF00 };
    for op in enums(OPS) {
        glPushAttrib(GL_COLOR_BUFFER_BIT);
        let before = backdrop();
        glColorMask(1, 0, 1, 0);
        glIndexMask(0x6C);
        logic_op(op);
        fill(INK);
        glPopAttrib();
        let result = |d| representable(combine(op, representable(INK), d) & written | d & !written);
        stored().expect_equal(&Picture::from_fn(|x, y| result(before[(x, y)])));
    }
}

fn clear_ignores_it() {
    for op in enums(OPS) {
        logic_op(op);
        clear_to(noise(op as i32));
        stored().expect_equal(&Picture::flat(representable(noise(op as i32))));
    }
}

/// Dithering precedes the op and depends only on the value and the position (§4.1.9).
fn xor_erases_with_dithering() {
    let before = backdrop();
    glEnable(GL_DITHER);
    glColor4f(0.317, 0.552, 0.871, 0.499);
    glIndexf(77.4);
    logic_op(GL_XOR);
    rect(PATCH);
    assert!(stored() != before, "the first XOR changed nothing");
    rect(PATCH);
    stored().expect_equal(&before);
}

fn turns_blending_off() {
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    for op in enums(OPS) {
        clear_to(OTHER_INK);
        logic_op(op);
        fill(INK);
        expect_flat(combine(op, INK, OTHER_INK));
    }
    glDisable(GL_COLOR_LOGIC_OP);
    glEnable(GL_INDEX_LOGIC_OP);
    clear_to(0x1020_3040);
    fill(0x1010_1010);
    expect_color(unpack(0x2030_4050));
}

fn sixteen_bit_memory() {
    let (source, destination) = (
        [0x1234u16, 0xFEDC, 0x00FF, 0x8001],
        [0x5A5Au16, 0x0FF0, 0xC3A5, 0x7001],
    );
    for op in enums(OPS) {
        for (op, color) in [(GL_COPY, destination), (op, source)] {
            logic_op(op);
            glColor4usv(&color);
            rect(WHOLE);
        }
        let expected = [0, 1, 2, 3]
            .map(|c| (combine(op, source[c].into(), destination[c].into()) as u16).to_ne_bytes());
        assert_eq!(
            memory().expect("the format is OSMesa's")[..8],
            *expected.as_flattened()
        );
    }
}

fn float_memory_is_exempt() {
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    for op in enums(OPS) {
        clear_to(OTHER_INK);
        logic_op(op);
        fill_color([0.1234, 0.5, 0.0001, 1.0]);
        let memory = memory().expect("the format is OSMesa's");
        expect_within(
            &channels(|c| f32::from_ne_bytes(memory.as_chunks().0[c])),
            &[0.1234, 0.5, 0.0001, 1.0],
            1e-6,
        );
    }
}

/// Of the per-fragment operations, only ownership, scissor and dithering apply to GL_RETURN.
fn accumulation_return_ignores_it() {
    super::accumulation::require_buffer();
    clear_to(INK);
    glAccum(GL_LOAD, 1.0);
    clear_to(OTHER_INK);
    logic_op(GL_XOR);
    glAccum(GL_RETURN, 1.0);
    expect_color(unpack(INK));
}

fn each_window_buffer_is_a_destination() {
    let buffers = super::draw_buffer::existing_buffers();
    for (selection, selected) in rows(super::draw_buffer::selections(&buffers)) {
        for op in enums(OPS) {
            for &buffer in &buffers {
                glDrawBuffer(buffer);
                clear_to(noise(buffer as i32));
            }
            glDrawBuffer(selection);
            logic_op(op);
            fill(INK);
            for buffer in enums(buffers.clone()) {
                glReadBuffer(buffer);
                let before = noise(buffer as i32);
                expect_flat(if selected.contains(&buffer) {
                    combine(op, INK, before)
                } else {
                    before
                });
            }
        }
    }
}

fn as_a_blend_equation() {
    glBlendEquationEXT(GL_LOGIC_OP);
    expect_state(GL_BLEND_EQUATION, GL_LOGIC_OP);
    for op in enums(OPS) {
        glLogicOp(op);
        for blend in each([true, false]) {
            set_enabled(GL_BLEND, blend);
            clear_to(OTHER_INK);
            fill(INK);
            expect_flat(if blend {
                combine(op, INK, OTHER_INK)
            } else {
                INK
            });
        }
    }
}
