//! The accumulation buffer (§4.2.4).

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "4.2.4", RGBA.extra(Extra::Accumulation) =>
        operations, holds_negative_values, averages_frames, obeys_the_scissor,
        return_obeys_only_the_mask);
    cases!(suite, "ARB_framebuffer_object", RGBA.extra(Extra::Accumulation) =>
        refused_while_reading_another_framebuffer);
    cases!(suite, "4.2.3", RGBA.extra(Extra::Accumulation) => clear_value_is_clamped);
    cases!(suite, "4.2.4", BOTH_MODES => refused_without_a_buffer);
}

pub fn require_buffer() {
    if int(GL_ACCUM_ALPHA_BITS) < 8 {
        skip("needs an RGBA accumulation buffer");
    }
}

fn operations() {
    require_buffer();
    let (first, second) = (unpack(INK), unpack(OTHER_INK));
    clear_to(INK);
    glAccum(GL_LOAD, 0.5);
    clear_to(OTHER_INK);
    glAccum(GL_ACCUM, 0.25);
    glAccum(GL_MULT, 0.75);
    glAccum(GL_ADD, 0.125);
    for scale in each([1.0, 0.5, 2.5]) {
        glAccum(GL_RETURN, scale);
        expect_color(channels(|c| {
            ((first[c] * 0.5 + second[c] * 0.25) * 0.75 + 0.125) * scale
        }));
    }
}

fn holds_negative_values() {
    require_buffer();
    clear_to(INK);
    glAccum(GL_LOAD, -1.0);
    glAccum(GL_RETURN, 1.0);
    expect_flat(0);
    glAccum(GL_RETURN, -1.0);
    expect_color(unpack(INK));
}

fn averages_frames() {
    require_buffer();
    glClear(GL_ACCUM_BUFFER_BIT);
    for frame in 0..4 {
        draw_image(WHOLE, &|x, y| speckle(x + frame, y));
        glAccum(GL_ACCUM, 0.25);
    }
    glAccum(GL_RETURN, 1.0);
    let mean = |x, y| {
        pack(channels(|c| {
            (0..4)
                .map(|frame| unpack(speckle(x + frame, y))[c] / 4.0)
                .sum()
        }))
    };
    expect_picture_near(&Picture::from_fn(mean), ARITHMETIC);
}

fn obeys_the_scissor() {
    require_buffer();
    for (op, expected) in rows([
        (GL_LOAD, 0.25),
        (GL_ACCUM, 0.75),
        (GL_MULT, 0.125),
        (GL_ADD, 0.75),
    ]) {
        glClearAccum(0.5, 0.5, 0.5, 0.5);
        glClear(GL_ACCUM_BUFFER_BIT);
        clear_to(WHITE);
        scissor(PATCH);
        glAccum(op, 0.25);
        scissor([0, 0, 30, SIZE]);
        glAccum(GL_RETURN, 1.0);
        glDisable(GL_SCISSOR_TEST);
        let model = Picture::flat(pack([0.5; 4])).with_rect(PATCH, pack([expected; 4]));
        expect_picture_near(&model.with_rect([30, 0, SIZE, SIZE], WHITE), ARITHMETIC);
    }
}

fn return_obeys_only_the_mask() {
    require_buffer();
    clear_to(INK);
    glAccum(GL_LOAD, 1.0);
    clear_to(OTHER_INK);
    [GL_ALPHA_TEST, GL_DEPTH_TEST, GL_BLEND]
        .into_iter()
        .for_each(glEnable);
    glAlphaFunc(GL_NEVER, 0.0);
    glDepthFunc(GL_NEVER);
    glBlendFunc(GL_ZERO, GL_ZERO);
    glColorMask(0, 1, 1, 0);
    glAccum(GL_RETURN, 1.0);
    expect_color(unpack(INK & 0x00FF_FF00 | OTHER_INK & 0xFF00_00FF));
}

fn clear_value_is_clamped() {
    require_buffer();
    glClearAccum(2.0, -3.0, 0.5, -0.25);
    expect_floats(GL_ACCUM_CLEAR_VALUE, &[1.0, -1.0, 0.5, -0.25]);
    glClear(GL_ACCUM_BUFFER_BIT);
    glAccum(GL_MULT, 0.5);
    glAccum(GL_ADD, 0.5);
    glAccum(GL_RETURN, 1.0);
    expect_color([1.0, 0.0, 0.75, 0.375]);
}

fn refused_without_a_buffer() {
    if !index_mode() && int(GL_ACCUM_RED_BITS) > 0 {
        skip("needs a framebuffer without an accumulation buffer");
    }
    refuses!(GL_INVALID_OPERATION => glAccum(GL_LOAD, 1.0), glAccum(GL_RETURN, 1.0));
    glClear(GL_ACCUM_BUFFER_BIT);
}

fn refused_while_reading_another_framebuffer() {
    super::framebuffer::draw_to(&[GL_RGBA8]);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    refuses!(GL_INVALID_OPERATION => glAccum(GL_LOAD, 1.0));
}
