//! Extensions that add texture targets, formats and ways to sample.

use super::texture_image::{allocate, as_replaced, first_texel};
use super::texture_sampling::{level_colours, shown_level};
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "ARB_texture_non_power_of_two", RGBA => odd_sized_mipmaps);
    cases!(suite, "ARB_texture_rectangle", RGBA => rectangles_count_in_texels, rectangle_limits);
    cases!(suite, "EXT_texture_filter_anisotropic", RGBA => anisotropy);
    cases!(suite, "EXT_texture_swizzle", RGBA => swizzles);
    cases!(suite, "ARB_seamless_cube_map", RGBA.since(13) => seamless_edges);
    cases!(suite, "EXT_texture_sRGB", RGBA => srgb_is_decoded);
    cases!(suite, "ARB_texture_float", RGBA => floats_keep_their_range);
    cases!(suite, "ARB_texture_rg", RGBA => red_and_green);
    cases!(suite, "EXT_texture_snorm", RGBA => signed_texels);
    cases!(suite, "EXT_packed_float", RGBA => packed_floats);
    cases!(suite, "EXT_texture_shared_exponent", RGBA => shared_exponents);
    cases!(suite, "EXT_texture_compression_s3tc", RGBA => s3tc_blocks, compressed_sub_images);
    cases!(suite, "EXT_texture_compression_rgtc", RGBA => rgtc_blocks);
    cases!(suite, "EXT_texture_compression_latc", RGBA => latc_blocks);
    cases!(suite, "EXT_paletted_texture", RGBA =>
        palettes, palette_edits_and_queries, colours_are_filtered_not_indices);
    cases!(suite, "EXT_shared_texture_palette", RGBA => shared_palette);
}

/// Each level is half of the last, rounded down.
fn odd_sized_mipmaps() {
    new_texture(GL_TEXTURE_2D);
    filters(GL_TEXTURE_2D, GL_NEAREST_MIPMAP_NEAREST, GL_NEAREST);
    for (level, size) in [11, 5, 2, 1].into_iter().enumerate() {
        texture_image(GL_TEXTURE_2D, level as i32, size, &|_, _| noise(size));
    }
    cover_textured(0.0, 2.0 * SIDE / 11.0);
    expect_flat(noise(5));
}

fn rectangles_count_in_texels() {
    solid_texture(GL_RGBA8, [1.0; 4]);
    new_texture(GL_TEXTURE_RECTANGLE);
    texture_image(GL_TEXTURE_RECTANGLE, 0, 21, &speckle);
    cover_textured(-4.0, 28.0);
    expect_picture(&Picture::from_fn(|x, y| {
        speckle((x / 2 - 4).clamp(0, 20), (y / 2 - 4).clamp(0, 20))
    }));
}

fn rectangle_limits() {
    let parameter =
        |name| query_one(|out| glGetTexParameteriv(GL_TEXTURE_RECTANGLE, name, out)) as u32;
    assert_eq!(
        [GL_TEXTURE_MIN_FILTER, GL_TEXTURE_WRAP_S].map(parameter),
        [GL_LINEAR, GL_CLAMP_TO_EDGE]
    );
    refuses!(GL_INVALID_ENUM =>
        glTexParameteri(GL_TEXTURE_RECTANGLE, GL_TEXTURE_WRAP_S, GL_REPEAT),
        glTexParameteri(GL_TEXTURE_RECTANGLE, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR));
    refuses!(GL_INVALID_VALUE =>
        allocate(GL_TEXTURE_RECTANGLE, 1, GL_RGBA, [4, 4], 0),
        allocate(GL_TEXTURE_RECTANGLE, 0, GL_RGBA, [4, 4], 1));
}

/// The extension leaves the filter open. A footprint of 16 x 1 texels must not get blurrier.
fn anisotropy() {
    assert!(float(GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT) >= 2.0);
    level_colours(GL_LINEAR_MIPMAP_LINEAR);
    let degree =
        || query_one(|out| glGetTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY_EXT, out));
    refuses!(GL_INVALID_VALUE =>
        glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY_EXT, 0.5));
    assert_eq!(degree(), 1.0);
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY_EXT, 2.0);
    assert_eq!(degree(), 2.0);
    cover(|u, v| {
        glTexCoord2f(32.0 * u, 2.0 * v);
        0.0
    });
    let level = shown_level(30, 30);
    assert!(level <= 4.15, "level {level} is above the isotropic 4");
    expect_within(&color_at(30, 30)[1..], &[0.0, 0.0, 1.0], 0.02);
}

fn swizzles() {
    let choices = [
        (GL_RED, 0.2),
        (GL_GREEN, 0.4),
        (GL_BLUE, 0.6),
        (GL_ALPHA, 0.8),
        (GL_ZERO, 0.0),
        (GL_ONE, 1.0),
    ];
    solid_texture(GL_RGBA8, [0.2, 0.4, 0.6, 0.8]);
    for mut random in seeds(12) {
        let chosen = [(); 4].map(|()| pick(&mut random, &choices));
        glTexParameteriv(
            GL_TEXTURE_2D,
            GL_TEXTURE_SWIZZLE_RGBA,
            &chosen.map(|choice| choice.0 as i32),
        );
        assert_eq!(
            query_one(|out| glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_B, out)),
            chosen[2].0 as i32
        );
        rect(WHOLE);
        expect_color(chosen.map(|choice| choice.1));
    }
}

fn seamless_edges() {
    new_texture(GL_TEXTURE_CUBE_MAP);
    filters(GL_TEXTURE_CUBE_MAP, GL_LINEAR, GL_LINEAR);
    (0..6).for_each(|face| {
        texture_image(
            GL_TEXTURE_CUBE_MAP_POSITIVE_X + face as u32,
            0,
            2,
            &|_, _| noise(face),
        )
    });
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    for (direction, (face, neighbour)) in each([
        ([1.0, 0.75, 0.0], (0, 2)),
        ([0.0, -1.0, 0.75], (3, 4)),
        ([-0.75, 0.0, -1.0], (5, 1)),
    ]) {
        glTexCoord3fv(&direction);
        rect(WHOLE);
        expect_color(mix(unpack(noise(face)), unpack(noise(neighbour)), 0.25));
    }
}

pub fn srgb_to_linear(value: f32) -> f32 {
    if value <= 0.04045 {
        value / 12.92
    } else {
        ((value + 0.055) / 1.055).powf(2.4)
    }
}

fn srgb_is_decoded() {
    let texel = unpack(0xC080_0860);
    let linear = channels(|c| {
        if c < 3 {
            srgb_to_linear(texel[c])
        } else {
            texel[c]
        }
    });
    for (format, base) in rows([
        (GL_SRGB8, GL_RGB),
        (GL_SRGB8_ALPHA8, GL_RGBA),
        (GL_SLUMINANCE8, GL_LUMINANCE),
        (GL_SLUMINANCE8_ALPHA8, GL_LUMINANCE_ALPHA),
    ]) {
        solid_texture(format, texel);
        rect(WHOLE);
        expect_color(as_replaced(base, linear));
        expect_within(&first_texel(GL_TEXTURE_2D, 0)[..1], &texel[..1], 0.004);
    }
}

fn floats_keep_their_range() {
    for format in enums([GL_RGBA16F, GL_RGBA32F]) {
        solid_texture(format, [-2.5, 1000.0, 0.25, 0.5]);
        assert_eq!(first_texel(GL_TEXTURE_2D, 0), [-2.5, 1000.0, 0.25, 0.5]);
        assert_eq!(
            level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_RED_TYPE),
            GL_FLOAT as i32
        );
        rect(WHOLE);
        expect_color([0.0, 1.0, 0.25, 0.5]);
    }
}

fn red_and_green() {
    for (format, base) in rows([
        (GL_R8, GL_RED),
        (GL_R16, GL_RED),
        (GL_RG8, GL_RG),
        (GL_RG16, GL_RG),
    ]) {
        solid_texture(format, unpack(INK));
        expect_within(
            &first_texel(GL_TEXTURE_2D, 0),
            &as_replaced(base, unpack(INK)),
            0.004,
        );
    }
}

fn signed_texels() {
    glTexImage2D(
        GL_TEXTURE_2D,
        0,
        GL_RGBA8_SNORM,
        1,
        1,
        0,
        GL_RGBA,
        GL_FLOAT,
        &[-0.5f32, -3.0, 0.0, 2.0],
    );
    expect_within(
        &first_texel(GL_TEXTURE_2D, 0),
        &[-0.5, -1.0, 0.0, 1.0],
        0.008,
    );
}

#[track_caller]
fn expect_packed_texel(format: u32, kind: u32, word: u32, expected: Color) {
    glTexImage2D(GL_TEXTURE_2D, 0, format, 1, 1, 0, GL_RGB, kind, &[word]);
    assert_eq!(first_texel(GL_TEXTURE_2D, 0), expected);
    glTexImage2D(
        GL_TEXTURE_2D,
        0,
        format,
        1,
        1,
        0,
        GL_RGB,
        GL_FLOAT,
        &expected,
    );
    assert_eq!(
        query_one::<u32>(|out| glGetTexImage(GL_TEXTURE_2D, 0, GL_RGB, kind, out)),
        word
    );
    refuses!(GL_INVALID_OPERATION =>
        glTexImage2D(GL_TEXTURE_2D, 0, format, 1, 1, 0, GL_RGBA, kind, &[word]));
}

/// Exponents have a bias of 15; red and green have six bits of mantissa, and blue five.
fn packed_floats() {
    let word = (15 << 6 | 32) | (13 << 6) << 11 | (18 << 5 | 8) << 22;
    expect_packed_texel(
        GL_R11F_G11F_B10F,
        GL_UNSIGNED_INT_10F_11F_11F_REV,
        word,
        [1.5, 0.25, 10.0, 1.0],
    );
}

/// Each mantissa counts in units of 2^(exponent - 24).
fn shared_exponents() {
    expect_packed_texel(
        GL_RGB9_E5,
        GL_UNSIGNED_INT_5_9_9_9_REV,
        3 | 128 << 9 | 400 << 18 | 17 << 27,
        [3.0 / 128.0, 1.0, 3.125, 1.0],
    );
}

/// Red, then blue; texel i has code i % 4.
const COLOR_BLOCK: [u8; 8] = [0x00, 0xF8, 0x1F, 0x00, 0xE4, 0xE4, 0xE4, 0xE4];
/// 210, then 70; texel i has code i % 8.
const RAMP_BLOCK: [u8; 8] = [210, 70, 0x88, 0xC6, 0xFA, 0x88, 0xC6, 0xFA];

fn block_colour(i: usize) -> Color {
    mix(
        [1.0, 0.0, 0.0, 1.0],
        [0.0, 0.0, 1.0, 1.0],
        [0.0, 1.0, 1.0 / 3.0, 2.0 / 3.0][i % 4],
    )
}

fn ramp(i: usize) -> f32 {
    [210.0, 70.0, 190.0, 170.0, 150.0, 130.0, 110.0, 90.0][i % 8] / 255.0
}

#[track_caller]
fn expect_block(format: u32, block: &[u8], texel: impl Fn(usize) -> Color) {
    let _step = step(enum_name(format));
    new_texture(GL_TEXTURE_2D);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, 4, 4, 0, block.len() as i32, block);
    refuses!(GL_INVALID_VALUE =>
        glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, 4, 4, 0, 4, block));
    assert_eq!(
        query::<u8, 16>(|out| glGetCompressedTexImage(GL_TEXTURE_2D, 0, out))[..block.len()],
        *block
    );
    cover_textured(0.0, 1.0);
    expect_picture_near(
        &Picture::from_fn(|x, y| pack(texel((y / 16 * 4 + x / 16) as usize))),
        ARITHMETIC,
    );
}

fn s3tc_blocks() {
    let with_alpha = |i, alpha| channels(|c| if c == 3 { alpha } else { block_colour(i)[c] });
    expect_block(GL_COMPRESSED_RGB_S3TC_DXT1_EXT, &COLOR_BLOCK, block_colour);
    let explicit_alpha = 0xFEDC_BA98_7654_3210u64.to_le_bytes();
    expect_block(
        GL_COMPRESSED_RGBA_S3TC_DXT3_EXT,
        &[explicit_alpha, COLOR_BLOCK].concat(),
        |i| with_alpha(i, i as f32 / 15.0),
    );
    expect_block(
        GL_COMPRESSED_RGBA_S3TC_DXT5_EXT,
        &[RAMP_BLOCK, COLOR_BLOCK].concat(),
        |i| with_alpha(i, ramp(i)),
    );
    // With the smaller colour first, code 2 is the mean and code 3 is transparent black.
    let three_colours = [
        [0.0, 0.0, 1.0, 1.0],
        [1.0, 0.0, 0.0, 1.0],
        [0.5, 0.0, 0.5, 1.0],
        [0.0; 4],
    ];
    expect_block(
        GL_COMPRESSED_RGBA_S3TC_DXT1_EXT,
        &[0x1F, 0x00, 0x00, 0xF8, 0xE4, 0xE4, 0xE4, 0xE4],
        |i| three_colours[i % 4],
    );
}

fn compressed_sub_images() {
    let format = GL_COMPRESSED_RGB_S3TC_DXT1_EXT;
    new_texture(GL_TEXTURE_2D);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, 8, 8, 0, 32, &[0u8; 32]);
    let replace = |x, format| {
        glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, x, 4, 4, 4, format, 8, &COLOR_BLOCK)
    };
    replace(4, format);
    refuses!(GL_INVALID_OPERATION =>
        replace(2, format), replace(0, GL_COMPRESSED_RGBA_S3TC_DXT1_EXT));
    cover_textured(0.0, 1.0);
    expect_picture_near(
        &Picture::flat(0xFF)
            .with_image([32, 32, 32, 32], &|x, _| pack(block_colour(x as usize / 8))),
        ARITHMETIC,
    );
}

/// A ramp, then a block whose texels are all 51.
const TWO_BLOCKS: [[u8; 8]; 2] = [RAMP_BLOCK, [51, 51, 0, 0, 0, 0, 0, 0]];

fn rgtc_blocks() {
    expect_block(GL_COMPRESSED_RED_RGTC1, &RAMP_BLOCK, |i| {
        [ramp(i), 0.0, 0.0, 1.0]
    });
    expect_block(GL_COMPRESSED_RG_RGTC2, TWO_BLOCKS.as_flattened(), |i| {
        [ramp(i), 0.2, 0.0, 1.0]
    });
}

fn latc_blocks() {
    expect_block(GL_COMPRESSED_LUMINANCE_LATC1_EXT, &RAMP_BLOCK, |i| {
        [ramp(i), ramp(i), ramp(i), 1.0]
    });
    expect_block(
        GL_COMPRESSED_LUMINANCE_ALPHA_LATC2_EXT,
        TWO_BLOCKS.as_flattened(),
        |i| [ramp(i), ramp(i), ramp(i), 0.2],
    );
}

/// Entry i is `noise(first + i)`.
fn load_palette(target: u32, format: u32, width: i32, first: i32) {
    glColorTableEXT(
        target,
        format,
        width,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        &pixel_bytes(&(first..first + width).map(noise).collect::<Vec<_>>()),
    );
}

const INDICES: [u8; 4] = [0, 1, 2, 0xF7];

fn index_texture() {
    new_texture(GL_TEXTURE_2D);
    glTexImage2D(
        GL_TEXTURE_2D,
        0,
        GL_COLOR_INDEX8_EXT,
        4,
        1,
        0,
        GL_COLOR_INDEX,
        GL_UNSIGNED_BYTE,
        &INDICES,
    );
}

#[track_caller]
fn expect_entries(color: impl Fn(i32) -> u32) {
    cover_textured(0.0, 1.0);
    expect_picture(&Picture::from_fn(|x, _| {
        color(INDICES[x as usize / 16].into())
    }));
}

/// A short palette ignores the high bits of an index.
fn palettes() {
    index_texture();
    expect_entries(|_| WHITE);
    for (format, width) in rows([
        (GL_RGBA, 256),
        (GL_RGB, 16),
        (GL_LUMINANCE_ALPHA, 2),
        (GL_INTENSITY, 4),
        (GL_ALPHA, 4),
    ]) {
        load_palette(GL_TEXTURE_2D, format, width, 0);
        expect_entries(|index| pack(as_replaced(format, unpack(noise(index % width)))));
    }
}

fn palette_edits_and_queries() {
    index_texture();
    load_palette(GL_TEXTURE_2D, GL_RGBA8, 8, 0);
    glColorSubTableEXT(
        GL_TEXTURE_2D,
        7,
        1,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        &INK.to_be_bytes(),
    );
    expect_entries(|index| if index == 0xF7 { INK } else { noise(index) });
    assert_eq!(
        query_one(|out| glGetColorTableParameterivEXT(GL_TEXTURE_2D, GL_COLOR_TABLE_WIDTH, out)),
        8
    );
    assert_eq!(
        query::<u8, 32>(|out| glGetColorTableEXT(GL_TEXTURE_2D, GL_RGBA, GL_UNSIGNED_BYTE, out))
            [28..],
        INK.to_be_bytes()
    );
    assert_eq!(
        query::<u8, 4>(|out| glGetTexImage(
            GL_TEXTURE_2D,
            0,
            GL_COLOR_INDEX,
            GL_UNSIGNED_BYTE,
            out
        )),
        INDICES
    );
    assert!(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_INDEX_SIZE_EXT) >= 8);
    expect_within(&first_texel(GL_TEXTURE_2D, 0), &unpack(noise(0)), 0.004);
    refuses!(GL_INVALID_OPERATION => glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, 1, 1));
    refuses!(GL_INVALID_VALUE => load_palette(GL_TEXTURE_2D, GL_RGBA, 3, 0));
}

fn colours_are_filtered_not_indices() {
    index_texture();
    load_palette(GL_TEXTURE_2D, GL_RGBA8, 256, 0);
    filters(GL_TEXTURE_2D, GL_LINEAR, GL_LINEAR);
    glTexCoord1f(0.75);
    rect(WHOLE);
    expect_color(mix(unpack(noise(2)), unpack(noise(0xF7)), 0.5));
}

fn shared_palette() {
    index_texture();
    load_palette(GL_TEXTURE_2D, GL_RGBA8, 256, 0);
    for (on, first) in each([(false, 1000), (true, 1000), (true, 2000), (false, 2000)]) {
        set_enabled(GL_SHARED_TEXTURE_PALETTE_EXT, on);
        load_palette(GL_SHARED_TEXTURE_PALETTE_EXT, GL_RGBA8, 256, first);
        expect_entries(|index| noise(if on { first + index } else { index }));
    }
}
