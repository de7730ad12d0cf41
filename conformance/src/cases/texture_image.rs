//! Specifying and reading texture images (§3.8.1 to §3.8.3, §6.1.4).

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "3.8.1", RGBA =>
        internal_formats, numbers_as_formats, sizes_are_checked, empty_image_disables,
        borders_are_stored);
    cases!(suite, "3.8.1", RGBA.since(12) => volume_layouts);
    cases!(suite, "3.8.1", RGBA.since(13) => cube_faces_are_square);
    cases!(suite, "3.8.2", RGBA =>
        sub_images, sub_image_bounds, copies, edits_follow_earlier_draws);
    cases!(suite, "3.8.2", RGBA.since(12) => volume_sub_images);
    cases!(suite, "3.8.3", RGBA.since(13) => generic_compression);
}

pub const BASE_FORMATS: [u32; 6] = [
    GL_ALPHA,
    GL_LUMINANCE,
    GL_LUMINANCE_ALPHA,
    GL_INTENSITY,
    GL_RGB,
    GL_RGBA,
];

/// Table 3.16, by base format.
pub const SIZED_FORMATS: [&[u32]; 6] = [
    &[GL_ALPHA4, GL_ALPHA8, GL_ALPHA12, GL_ALPHA16],
    &[GL_LUMINANCE4, GL_LUMINANCE8, GL_LUMINANCE12, GL_LUMINANCE16],
    &[
        GL_LUMINANCE4_ALPHA4,
        GL_LUMINANCE6_ALPHA2,
        GL_LUMINANCE8_ALPHA8,
        GL_LUMINANCE12_ALPHA4,
        GL_LUMINANCE12_ALPHA12,
        GL_LUMINANCE16_ALPHA16,
    ],
    &[GL_INTENSITY4, GL_INTENSITY8, GL_INTENSITY12, GL_INTENSITY16],
    &[
        GL_R3_G3_B2,
        GL_RGB4,
        GL_RGB5,
        GL_RGB8,
        GL_RGB10,
        GL_RGB12,
        GL_RGB16,
    ],
    &[
        GL_RGBA2,
        GL_RGBA4,
        GL_RGB5_A1,
        GL_RGBA8,
        GL_RGB10_A2,
        GL_RGBA12,
        GL_RGBA16,
    ],
];

/// Table 3.15, then table 6.1: what comes back of a colour that was stored in a base format.
pub fn as_read_back(base: u32, [r, g, b, a]: Color) -> Color {
    match base {
        GL_ALPHA => [0.0, 0.0, 0.0, a],
        GL_LUMINANCE | GL_INTENSITY | GL_RED => [r, 0.0, 0.0, 1.0],
        GL_LUMINANCE_ALPHA => [r, 0.0, 0.0, a],
        GL_RG => [r, g, 0.0, 1.0],
        GL_RGB => [r, g, b, 1.0],
        _ => [r, g, b, a],
    }
}

/// What GL_REPLACE makes of a white fragment and such a texel.
pub fn as_replaced(base: u32, color @ [r, _, _, a]: Color) -> Color {
    match base {
        GL_ALPHA => [1.0, 1.0, 1.0, a],
        GL_LUMINANCE => [r, r, r, 1.0],
        GL_LUMINANCE_ALPHA => [r, r, r, a],
        GL_INTENSITY => [r; 4],
        _ => as_read_back(base, color),
    }
}

pub fn first_texel(target: u32, level: i32) -> Color {
    let mut texels = vec![[0.0f32; 4]; 4096];
    glGetTexImage(target, level, GL_RGBA, GL_FLOAT, &mut texels);
    texels[0]
}

/// An implementation may store any resolution, but must say which, and keep to it.
fn expect_format(base: u32, format: u32) {
    let color = [0.3, 0.55, 0.85, 0.7];
    solid_texture(format, color);
    let sizes = [
        GL_TEXTURE_RED_SIZE,
        GL_TEXTURE_GREEN_SIZE,
        GL_TEXTURE_BLUE_SIZE,
        GL_TEXTURE_ALPHA_SIZE,
        GL_TEXTURE_LUMINANCE_SIZE,
        GL_TEXTURE_INTENSITY_SIZE,
    ]
    .map(|name| level_parameter(GL_TEXTURE_2D, 0, name));
    let rgb = matches!(base, GL_RGB | GL_RGBA);
    let alpha = matches!(base, GL_ALPHA | GL_LUMINANCE_ALPHA | GL_RGBA);
    let present = [
        rgb,
        rgb,
        rgb,
        alpha,
        matches!(base, GL_LUMINANCE | GL_LUMINANCE_ALPHA),
        base == GL_INTENSITY,
    ];
    assert_eq!(sizes.map(|bits| bits > 0), present, "sizes {sizes:?}");
    assert_eq!(
        level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_INTERNAL_FORMAT),
        format as i32
    );
    let fewest_bits = sizes
        .into_iter()
        .filter(|&bits| bits > 0)
        .fold(16, i32::min);
    let precision = 1.0 / ((1 << fewest_bits) - 1) as f32;
    expect_within(
        &first_texel(GL_TEXTURE_2D, 0),
        &as_read_back(base, color),
        precision,
    );
    rect(WHOLE);
    expect_within(
        &color_at(9, 9),
        &as_replaced(base, color),
        precision + 0.004,
    );
}

fn internal_formats() {
    for (base, sized) in BASE_FORMATS.into_iter().zip(SIZED_FORMATS) {
        enums([&[base], sized].concat()).for_each(|format| expect_format(base, format));
    }
}

fn numbers_as_formats() {
    for (base, number) in rows(
        [GL_LUMINANCE, GL_LUMINANCE_ALPHA, GL_RGB, GL_RGBA]
            .into_iter()
            .zip(1..),
    ) {
        expect_format(base, number);
    }
    refuses!(GL_INVALID_VALUE => solid_texture(5, [0.0; 4]), solid_texture(0, [0.0; 4]));
}

/// Specifies an image without data.
pub fn allocate(target: u32, level: i32, format: u32, [width, height]: [i32; 2], border: i32) {
    glTexImage2D(
        target,
        level,
        format,
        width,
        height,
        border,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        NULL,
    );
}

fn sizes_are_checked() {
    let largest = int(GL_MAX_TEXTURE_SIZE);
    let image = |level, size, border| allocate(GL_TEXTURE_2D, level, GL_RGBA, size, border);
    image(0, [largest, 1], 0);
    refuses!(GL_INVALID_VALUE =>
        image(0, [largest * 2, 1], 0), image(-1, [1, 1], 0),
        image(largest.ilog2() as i32 + 1, [1, 1], 0), image(0, [6, 6], 2), image(0, [4, 4], -1),
        image(0, [1, 4], 1), level_parameter(GL_TEXTURE_2D, -1, GL_TEXTURE_WIDTH));
    if !has("ARB_texture_non_power_of_two") {
        refuses!(GL_INVALID_VALUE => image(0, [3, 4], 0));
    }
    assert_eq!(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH), largest);
}

fn empty_image_disables() {
    solid_texture(GL_RGBA8, [1.0; 4]);
    allocate(GL_TEXTURE_2D, 0, GL_RGBA, [0, 0], 0);
    fill(INK);
    expect_flat(INK);
}

fn texels(target: u32, count: usize) -> Vec<u32> {
    let mut texels = vec![[0u8; 4]; count];
    glGetTexImage(target, 0, GL_RGBA, GL_UNSIGNED_BYTE, &mut texels);
    texels.into_iter().map(u32::from_be_bytes).collect()
}

fn borders_are_stored() {
    let mut values: Vec<_> = (0..24).map(noise).collect();
    glTexImage2D(
        GL_TEXTURE_2D,
        0,
        GL_RGBA8,
        6,
        4,
        1,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        &pixel_bytes(&values),
    );
    let names = [GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_BORDER];
    assert_eq!(
        names.map(|name| level_parameter(GL_TEXTURE_2D, 0, name)),
        [6, 4, 1]
    );
    glTexSubImage2D(
        GL_TEXTURE_2D,
        0,
        -1,
        2,
        1,
        1,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        &INK.to_be_bytes(),
    );
    values[18] = INK;
    assert_eq!(texels(GL_TEXTURE_2D, 24), values);
}

fn volume_layouts() {
    let values: Vec<_> = (0..60).map(noise).collect();
    let modes = [
        (GL_UNPACK_ROW_LENGTH, 3),
        (GL_UNPACK_IMAGE_HEIGHT, 5),
        (GL_UNPACK_SKIP_IMAGES, 1),
        (GL_UNPACK_SKIP_ROWS, 2),
    ];
    modes
        .into_iter()
        .for_each(|(name, value)| glPixelStorei(name, value));
    glTexImage3D(
        GL_TEXTURE_3D,
        0,
        GL_RGBA8,
        2,
        2,
        2,
        0,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        &pixel_bytes(&values),
    );
    let [a, b, c, d, e, f, g, h] = [21, 22, 24, 25, 36, 37, 39, 40].map(noise);
    assert_eq!(level_parameter(GL_TEXTURE_3D, 0, GL_TEXTURE_DEPTH), 2);
    glPixelStorei(GL_PACK_IMAGE_HEIGHT, 3);
    glPixelStorei(GL_PACK_SKIP_IMAGES, 1);
    assert_eq!(
        texels(GL_TEXTURE_3D, 18)[5..],
        [0, a, b, c, d, 0, 0, e, f, g, h, 0, 0]
    );
}

fn cube_faces_are_square() {
    refuses!(GL_INVALID_VALUE => allocate(GL_TEXTURE_CUBE_MAP_POSITIVE_Y, 0, GL_RGBA, [4, 2], 0));
    refuses!(GL_INVALID_ENUM =>
        allocate(GL_TEXTURE_CUBE_MAP, 0, GL_RGBA, [4, 4], 0),
        glBindTexture(GL_TEXTURE_CUBE_MAP_POSITIVE_Y, 0),
        level_parameter(GL_TEXTURE_CUBE_MAP, 0, GL_TEXTURE_WIDTH));
}

fn sub_images() {
    new_texture(GL_TEXTURE_2D);
    texture_image(GL_TEXTURE_2D, 0, SIZE, &speckle);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, SIZE);
    glTexSubImage2D(
        GL_TEXTURE_2D,
        0,
        5,
        9,
        38,
        21,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        &Picture::from_fn(speckle).bytes(),
    );
    cover_textured(0.0, 1.0);
    expect_picture(&Picture::from_fn(speckle).with_image(PATCH, &speckle));
    glTexImage1D(
        GL_TEXTURE_1D,
        0,
        GL_RGB8,
        4,
        0,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        &[0u32; 4],
    );
    glTexSubImage1D(
        GL_TEXTURE_1D,
        0,
        1,
        2,
        GL_LUMINANCE,
        GL_UNSIGNED_BYTE,
        &[0x11u8, 0x22],
    );
    assert_eq!(
        texels(GL_TEXTURE_1D, 4),
        [0xFF, 0x1111_11FF, 0x2222_22FF, 0xFF]
    );
}

fn sub_image_bounds() {
    let replace = |level, [x, y, width, height]: [i32; 4]| {
        glTexSubImage2D(
            GL_TEXTURE_2D,
            level,
            x,
            y,
            width,
            height,
            GL_RGBA,
            GL_UNSIGNED_BYTE,
            &[WHITE; 32],
        );
    };
    texture_image(GL_TEXTURE_2D, 0, 4, &|_, _| INK);
    refuses!(GL_INVALID_OPERATION =>
        replace(1, [0, 0, 1, 1]), glCopyTexSubImage2D(GL_TEXTURE_2D, 1, 0, 0, 0, 0, 1, 1));
    for area @ [x, y, width, height] in each([
        [-1, 0, 1, 1],
        [0, -1, 1, 1],
        [3, 0, 2, 1],
        [0, 1, 1, 4],
        [i32::MAX, 0, 2, 1],
    ]) {
        refuses!(GL_INVALID_VALUE =>
            replace(0, area), glCopyTexSubImage2D(GL_TEXTURE_2D, 0, x, y, 0, 0, width, height));
    }
    replace(0, [4, 4, 0, 0]);
    assert_eq!(texels(GL_TEXTURE_2D, 16), [INK; 16]);
}

fn copies() {
    backdrop();
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 7, 9, 2, 2, 0);
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 1, 0, 30, 40, 1, 2);
    assert_eq!(
        texels(GL_TEXTURE_2D, 4),
        [
            speckle(7, 9),
            speckle(30, 40),
            speckle(7, 10),
            speckle(30, 41)
        ]
    );
    glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_LUMINANCE8_ALPHA8, 7, 9, 2, 0);
    glCopyTexSubImage1D(GL_TEXTURE_1D, 0, 1, 30, 40, 1);
    assert_eq!(
        texels(GL_TEXTURE_1D, 2),
        [speckle(7, 9), speckle(30, 40)].map(|value| value & 0xFF00_00FF)
    );
}

fn volume_sub_images() {
    backdrop();
    glTexImage3D(
        GL_TEXTURE_3D,
        0,
        GL_RGBA8,
        2,
        1,
        4,
        0,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        &[0u32; 8],
    );
    glTexSubImage3D(
        GL_TEXTURE_3D,
        0,
        1,
        0,
        1,
        1,
        1,
        2,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        &pixel_bytes(&[INK, OTHER_INK]),
    );
    glCopyTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 3, 7, 9, 1, 1);
    refuses!(GL_INVALID_VALUE => glCopyTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 4, 7, 9, 1, 1));
    assert_eq!(
        texels(GL_TEXTURE_3D, 8),
        [0, 0, 0, INK, 0, OTHER_INK, speckle(7, 9), 0]
    );
}

/// Catches a library that defers drawing and then samples the newer texels.
fn edits_follow_earlier_draws() {
    let texture = solid_texture(GL_RGBA8, unpack(noise(0)));
    for row in 0..SIZE {
        rect([0, row, SIZE, 1]);
        match row % 3 {
            0 => glTexSubImage2D(
                GL_TEXTURE_2D,
                0,
                0,
                0,
                1,
                1,
                GL_RGBA,
                GL_UNSIGNED_BYTE,
                &noise(row + 1).to_be_bytes(),
            ),
            _ => texture_image(GL_TEXTURE_2D, 0, row % 3, &|_, _| noise(row + 1)),
        }
    }
    glDeleteTextures(1, &[texture]);
    expect_picture(&Picture::from_fn(|_, y| noise(y)));
}

/// A generic format may be stored compressed or not. If it is, the image can be read and reloaded.
fn generic_compression() {
    let formats = [
        GL_COMPRESSED_ALPHA,
        GL_COMPRESSED_LUMINANCE,
        GL_COMPRESSED_LUMINANCE_ALPHA,
        GL_COMPRESSED_INTENSITY,
        GL_COMPRESSED_RGB,
        GL_COMPRESSED_RGBA,
    ];
    let parameter = |name| level_parameter(GL_TEXTURE_2D, 0, name);
    new_texture(GL_TEXTURE_2D);
    for (format, base) in rows(formats.into_iter().zip(BASE_FORMATS)) {
        glTexImage2D(
            GL_TEXTURE_2D,
            0,
            format,
            8,
            8,
            0,
            GL_RGBA,
            GL_UNSIGNED_BYTE,
            &[INK.to_be_bytes(); 64],
        );
        let (stored_as, mut data) = (
            parameter(GL_TEXTURE_INTERNAL_FORMAT) as u32,
            vec![0u8; 1024],
        );
        assert_ne!(
            stored_as, format,
            "a generic format is replaced by a specific one"
        );
        if parameter(GL_TEXTURE_COMPRESSED) == 1 {
            let size = parameter(GL_TEXTURE_COMPRESSED_IMAGE_SIZE);
            glGetCompressedTexImage(GL_TEXTURE_2D, 0, &mut data);
            new_texture(GL_TEXTURE_2D);
            glCompressedTexImage2D(GL_TEXTURE_2D, 0, stored_as, 8, 8, 0, size, &data);
        } else {
            refuses!(GL_INVALID_OPERATION =>
                parameter(GL_TEXTURE_COMPRESSED_IMAGE_SIZE),
                glGetCompressedTexImage(GL_TEXTURE_2D, 0, &mut data));
        }
        refuses!(GL_INVALID_ENUM =>
            glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, 8, 8, 0, 64, &data));
        rect(WHOLE);
        expect_picture_near(&Picture::flat(pack(as_replaced(base, unpack(INK)))), 16);
    }
}
