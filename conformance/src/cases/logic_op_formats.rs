//! glLogicOp on every format that a framebuffer object can render to (OpenGL 4.6, §17.3.9).

use super::framebuffer::{OBJECTS, draw_to};
use super::logic_op::{OPS, combine};
use super::texture_extensions::srgb_to_linear;
use super::texture_image::{BASE_FORMATS, SIZED_FORMATS};
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    let mut add_formats = |extensions: &'static [&'static str], formats: &[u32], body: fn(u32)| {
        for &format in formats {
            suite.add(
                "4.6/17.3.9",
                RGBA.with(extensions),
                &enum_name(format)[3..],
                move || {
                    require(OBJECTS[0]);
                    body(format);
                },
            );
        }
    };
    add_formats(
        &[],
        &[&BASE_FORMATS[..], &SIZED_FORMATS.concat()].concat(),
        unsigned_format,
    );
    add_formats(
        &["ARB_texture_rg"],
        &[GL_R8, GL_R16, GL_RG8, GL_RG16],
        unsigned_format,
    );
    add_formats(
        &["EXT_texture_sRGB"],
        &[GL_SRGB8, GL_SRGB8_ALPHA8],
        unsigned_format,
    );
    let signed = [
        GL_R8_SNORM,
        GL_RG8_SNORM,
        GL_RGB8_SNORM,
        GL_RGBA8_SNORM,
        GL_R16_SNORM,
        GL_RG16_SNORM,
        GL_RGB16_SNORM,
        GL_RGBA16_SNORM,
    ];
    add_formats(
        &["EXT_texture_snorm", "ARB_color_buffer_float"],
        &signed,
        signed_format,
    );
    let floats = [
        GL_RGBA32F,
        GL_RGB32F,
        GL_RGBA16F,
        GL_RGB16F,
        GL_ALPHA32F_ARB,
        GL_ALPHA16F_ARB,
        GL_LUMINANCE32F_ARB,
        GL_LUMINANCE16F_ARB,
        GL_LUMINANCE_ALPHA32F_ARB,
        GL_LUMINANCE_ALPHA16F_ARB,
        GL_INTENSITY32F_ARB,
        GL_INTENSITY16F_ARB,
    ];
    add_formats(&["ARB_texture_float"], &floats, float_format);
    add_formats(
        &["ARB_texture_float", "ARB_texture_rg"],
        &[GL_R16F, GL_R32F, GL_RG16F, GL_RG32F],
        float_format,
    );
    add_formats(&["EXT_packed_float"], &[GL_R11F_G11F_B10F], float_format);
    let srgb = RGBA.with(&["ARB_framebuffer_object", "EXT_texture_sRGB"]);
    let float = RGBA.with(&["ARB_framebuffer_object", "ARB_texture_float"]);
    cases!(suite, "4.6/17.3.9", srgb => srgb_is_exempt_while_encoding);
    cases!(suite, "4.6/17.3.9", float => decided_for_each_attachment);
    cases!(suite, "ARB_framebuffer_sRGB", srgb => srgb_blends_in_linear_light);
    cases!(suite, "ARB_color_buffer_float", float => clamp_controls);
}

/// The bits of each channel as glReadPixels returns it. Luminance and intensity come back in red.
fn channel_bits() -> [i32; 4] {
    let mut bits = [GL_RED_BITS, GL_GREEN_BITS, GL_BLUE_BITS, GL_ALPHA_BITS].map(int);
    let format = query_one(|out| {
        glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_INTERNAL_FORMAT, out)
    }) as u32;
    let name = enum_name(format);
    if name.contains("LUMINANCE") || name.contains("INTENSITY") {
        // A framebuffer has no query for these sizes, but a texture of the format has.
        solid_texture(format, [0.0; 4]);
        glDisable(GL_TEXTURE_2D);
        let [luminance, intensity, alpha] = [
            GL_TEXTURE_LUMINANCE_SIZE,
            GL_TEXTURE_INTENSITY_SIZE,
            GL_TEXTURE_ALPHA_SIZE,
        ]
        .map(|size| level_parameter(GL_TEXTURE_2D, 0, size));
        bits = [luminance + intensity, 0, 0, alpha];
    }
    assert!(bits != [0; 4], "the buffer reports no bits");
    bits
}

/// Runs each op on a row of random sources and destinations, given as integers that `scale`
/// says are 1.0, and compares the integers that come back.
fn expect_ops(
    scale: [f32; 4],
    random_value: impl Fn(&mut Rng, usize) -> i32,
    result: impl Fn(u32, usize) -> i32,
) {
    let random = &mut Rng::with_seed(5);
    let [sources, destinations] = [(); 2].map(|()| {
        (0..SIZE)
            .map(|_| [0, 1, 2, 3].map(|c| random_value(random, c)))
            .collect::<Vec<_>>()
    });
    let draw_row = |op, values: &[[i32; 4]]| {
        logic_op(op);
        for (x, value) in (0..).zip(values) {
            glColor4fv(&channels(|c| value[c] as f32 / scale[c].max(1.0)));
            rect([x, 0, 1, 1]);
        }
    };
    glEnable(GL_BLEND);
    glBlendFunc(GL_ZERO, GL_ONE);
    for op in enums(OPS) {
        draw_row(GL_COPY, &destinations);
        draw_row(op, &sources);
        let mut row = [[0.0f32; 4]; SIZE as usize];
        glReadPixels(0, 0, SIZE, 1, GL_RGBA, GL_FLOAT, &mut row);
        for ((s, d), actual) in sources.iter().zip(&destinations).zip(row) {
            let present = (0..4).filter(|&c| scale[c] > 0.0);
            let expected: Vec<_> = present
                .clone()
                .map(|c| result(combine(op, s[c] as u32, d[c] as u32), c))
                .collect();
            let actual: Vec<_> = present
                .map(|c| (actual[c] * scale[c]).round() as i32)
                .collect();
            assert_eq!(actual, expected, "source {s:?}, destination {d:?}");
        }
    }
}

fn unsigned_format(format: u32) {
    draw_to(&[format]);
    let most = channel_bits().map(|bits| (1 << bits) - 1);
    expect_ops(
        most.map(|most| most as f32),
        |random, c| random.i32(0..=most[c]),
        |bits, c| bits as i32 & most[c],
    );
}

/// The op sees two's complement. The most negative integer reads as -1.0, like the next one.
fn signed_format(format: u32) {
    draw_to(&[format]);
    unclamp();
    let bits = channel_bits();
    let most = bits.map(|bits| (1 << bits >> 1) - i32::from(bits > 0));
    expect_ops(
        most.map(|most| most as f32),
        |random, c| random.i32(-most[c]..=most[c]),
        |bits, c| (bits as i32).max(-most[c]),
    );
}

const CLAMPS: [u32; 3] = [
    GL_CLAMP_VERTEX_COLOR,
    GL_CLAMP_FRAGMENT_COLOR,
    GL_CLAMP_READ_COLOR,
];

fn unclamp() {
    CLAMPS
        .into_iter()
        .for_each(|clamp| glClampColorARB(clamp, 0));
}

/// The source is written as it is: no op, and no blending either.
fn float_format(format: u32) {
    draw_to(&[format]);
    let source = [0.25, 0.5, 0.75, 0.125];
    fill_color(source);
    let plain = color_at(9, 9);
    assert!(
        plain[0] == source[0] || plain[3] == source[3],
        "plain drawing gave {plain:?}"
    );
    glEnable(GL_BLEND);
    glBlendFunc(GL_ZERO, GL_ONE);
    for op in enums(OPS) {
        clear_to(OTHER_INK);
        logic_op(op);
        fill_color(source);
        assert_eq!(color_at(9, 9), plain);
    }
}

fn decoded(value: u32) -> Color {
    channels(|c| {
        if c < 3 {
            srgb_to_linear(unpack(value)[c])
        } else {
            unpack(value)[c]
        }
    })
}

/// Draws onto `OTHER_INK` with sRGB conversion on. Clearing and reading happen with it off.
fn draw_encoded(color: Color) {
    clear_to(OTHER_INK);
    glEnable(GL_FRAMEBUFFER_SRGB);
    fill_color(color);
    glDisable(GL_FRAMEBUFFER_SRGB);
}

/// ARB_framebuffer_sRGB does not mention the op, so an older version owes only GL_COPY there.
fn srgb_is_exempt_while_encoding() {
    require("ARB_framebuffer_sRGB");
    glEnable(GL_BLEND);
    glBlendFunc(GL_ZERO, GL_ONE);
    for format in enums([GL_SRGB8_ALPHA8, GL_RGBA8]) {
        draw_to(&[format]);
        let specified = |&op: &u32| format == GL_RGBA8 || op == GL_COPY || version() >= 45;
        for op in enums(OPS.into_iter().filter(specified)) {
            logic_op(op);
            draw_encoded(if format == GL_RGBA8 {
                unpack(INK)
            } else {
                decoded(INK)
            });
            match format {
                GL_RGBA8 => expect_flat(combine(op, INK, OTHER_INK)),
                _ => expect_color(unpack(INK)),
            }
        }
    }
}

fn srgb_blends_in_linear_light() {
    draw_to(&[GL_SRGB8_ALPHA8]);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    let target = 0xF0A0_90E0;
    draw_encoded(channels(|c| decoded(target)[c] - decoded(OTHER_INK)[c]));
    expect_color(unpack(target));
}

fn decided_for_each_attachment() {
    require("EXT_draw_buffers2");
    let formats = [GL_RGBA8, GL_RGBA32F, GL_RGBA16, GL_RGBA8];
    let attachments = draw_to(&formats);
    for op in enums(OPS) {
        glColorMask(1, 1, 1, 1);
        for &attachment in &attachments {
            glDrawBuffer(attachment);
            clear_to(noise(attachment as i32));
        }
        glDrawBuffers(4, &attachments);
        glColorMaskIndexedEXT(3, 1, 1, 0, 0);
        logic_op(op);
        fill(INK);
        for (attachment, slot) in rows(attachments.iter().copied().zip(0..)) {
            // A 16-bit channel holds its byte twice, so the op gives the same byte there.
            let (before, mask) = (
                noise(attachment as i32),
                if slot == 3 { 0xFFFF_0000 } else { !0 },
            );
            glReadBuffer(attachment);
            expect_flat(if formats[slot] == GL_RGBA32F {
                INK
            } else {
                combine(op, INK, before) & mask | before & !mask
            });
        }
    }
}

fn clamp_controls() {
    assert_eq!(
        CLAMPS.map(|clamp| int(clamp) as u32),
        [1, GL_FIXED_ONLY, GL_FIXED_ONLY]
    );
    draw_to(&[GL_RGBA32F]);
    expect_state(GL_RGBA_FLOAT_MODE_ARB, 1);
    let color = [2.5, -1.0, 0.123_456, 300.0];
    unclamp();
    fill_color(color);
    expect_close(&color_at(9, 9), &color);
    for clamp in enums(CLAMPS) {
        glClampColorARB(clamp, 1);
        fill_color(color);
        expect_close(&color_at(9, 9), &[1.0, 0.0, 0.123_456, 1.0]);
        unclamp();
    }
}
