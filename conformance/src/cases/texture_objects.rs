//! Texture parameters, completeness, proxies and objects (§3.8.4, §3.8.10 to §3.8.12).

use super::texture_image::{allocate, first_texel};
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "3.8.4", RGBA => parameters_are_converted);
    cases!(suite, "3.8.10", RGBA => incomplete_mipmaps_disable_texturing);
    cases!(suite, "3.8.10", RGBA.since(13) => incomplete_cube_disables_texturing);
    cases!(suite, "3.8.11", RGBA => proxies);
    cases!(suite, "3.8.12", RGBA =>
        object_names, objects_keep_their_state, priorities, shared_between_contexts);
    cases!(suite, "3.8", INDEX => texturing_leaves_indices_alone);
    cases!(suite, "6.1.14", RGBA => attribute_stack_restores_objects);
}

fn parameter<const N: usize>(name: u32) -> [f32; N] {
    query(|out| glGetTexParameterfv(GL_TEXTURE_2D, name, out))
}

fn parameters_are_converted() {
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP as f32);
    assert_eq!(
        query(|out| glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, out)),
        [GL_CLAMP as i32, 77]
    );
    glTexParameteriv(
        GL_TEXTURE_2D,
        GL_TEXTURE_BORDER_COLOR,
        &[i32::MAX, 1 << 30, 1 << 29, 0],
    );
    expect_within(
        &parameter::<4>(GL_TEXTURE_BORDER_COLOR),
        &[1.0, 0.5, 0.25, 0.0],
        0.004,
    );
    refuses!(GL_INVALID_ENUM =>
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR_MIPMAP_LINEAR),
        glTexParameteri(GL_PROXY_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR),
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_RESIDENT, 1));
}

#[track_caller]
fn expect_texturing(on: bool) {
    fill(OTHER_INK);
    expect_flat(if on { INK } else { OTHER_INK });
}

fn incomplete_mipmaps_disable_texturing() {
    let good_level = |level: i32| texture_image(GL_TEXTURE_2D, level, 4 >> level, &|_, _| INK);
    new_texture(GL_TEXTURE_2D);
    filters(GL_TEXTURE_2D, GL_NEAREST_MIPMAP_NEAREST, GL_NEAREST);
    for level in each(0..3) {
        expect_texturing(false);
        good_level(level);
    }
    for (format, size, border) in each([
        (GL_RGBA8, [2, 1], 0),
        (GL_RGB8, [2, 2], 0),
        (GL_RGBA8, [4, 4], 1),
    ]) {
        expect_texturing(true);
        allocate(GL_TEXTURE_2D, 1, format, size, border);
        expect_texturing(false);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
        expect_texturing(true);
        glTexParameteri(
            GL_TEXTURE_2D,
            GL_TEXTURE_MIN_FILTER,
            GL_LINEAR_MIPMAP_LINEAR,
        );
        good_level(1);
    }
}

fn incomplete_cube_disables_texturing() {
    new_texture(GL_TEXTURE_CUBE_MAP);
    glTexCoord3f(1.0, 0.0, 0.0);
    for face in enums(GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z) {
        expect_texturing(false);
        texture_image(face, 0, 2, &|_, _| INK);
    }
    expect_texturing(true);
    texture_image(GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, 0, 4, &|_, _| INK);
    expect_texturing(false);
}

fn proxies() {
    let state = |target| {
        [GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_ALPHA_SIZE]
            .map(|name| level_parameter(target, 1, name))
    };
    allocate(GL_PROXY_TEXTURE_2D, 1, GL_RGB8, [16, 8], 0);
    assert_eq!(
        [GL_PROXY_TEXTURE_2D, GL_TEXTURE_2D].map(state),
        [[16, 8, 0], [0; 3]]
    );
    assert!(level_parameter(GL_PROXY_TEXTURE_2D, 1, GL_TEXTURE_RED_SIZE) > 0);
    allocate(
        GL_PROXY_TEXTURE_2D,
        1,
        GL_RGBA8,
        [int(GL_MAX_TEXTURE_SIZE) * 2, 8],
        0,
    );
    assert_eq!(state(GL_PROXY_TEXTURE_2D), [0; 3]);
    refuses!(GL_INVALID_ENUM => first_texel(GL_PROXY_TEXTURE_2D, 0), glEnable(GL_PROXY_TEXTURE_2D));
}

fn object_names() {
    glBindTexture(GL_TEXTURE_2D, 1);
    let [first, second] = query(|out| glGenTextures(2, out));
    assert!(first > 1 && second > 1 && first != second);
    assert_eq!([0, 1, first].map(glIsTexture), [0, 1, 0]);
    refuses!(GL_INVALID_OPERATION => glBindTexture(GL_TEXTURE_1D, 1));
    glDeleteTextures(3, &[0, 1, 999]);
    expect_state(GL_TEXTURE_BINDING_2D, 0);
    glBindTexture(GL_TEXTURE_1D, 1);
    expect_state(GL_TEXTURE_BINDING_1D, 1);
}

fn objects_keep_their_state() {
    texture_image(GL_TEXTURE_2D, 0, 1, &|_, _| WHITE);
    let textures = [INK, OTHER_INK].map(|value| solid_texture(GL_RGBA8, unpack(value)));
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP);
    for (texture, value, wrap) in each([
        (textures[0], INK, GL_REPEAT),
        (0, WHITE, GL_REPEAT),
        (textures[1], OTHER_INK, GL_CLAMP),
    ]) {
        glBindTexture(GL_TEXTURE_2D, texture);
        assert_eq!(parameter(GL_TEXTURE_WRAP_S), [wrap as f32]);
        fill(0);
        expect_flat(value);
    }
}

fn priorities() {
    let texture = solid_texture(GL_RGBA8, [1.0; 4]);
    for (given, kept) in each([(0.25, 0.25), (-1.0, 0.0), (7.0, 1.0)]) {
        glPrioritizeTextures(3, &[0, 999, texture], &[0.5, 0.5, given]);
        assert_eq!(parameter(GL_TEXTURE_PRIORITY), [kept]);
    }
    let resident = glAreTexturesResident(1, &[texture], &mut [0]);
    assert_eq!(parameter(GL_TEXTURE_RESIDENT), [f32::from(resident)]);
    refuses!(GL_INVALID_VALUE =>
        assert_eq!(glAreTexturesResident(2, &[texture, 0], &mut [0; 2]), 0));
}

/// A deleted texture lives on where it is still bound.
fn shared_between_contexts() {
    let texture = solid_texture(GL_RGBA8, unpack(OTHER_INK));
    rect(WHOLE);
    in_second_context(false, || assert_eq!(glIsTexture(texture), 0));
    in_second_context(true, || {
        glBindTexture(GL_TEXTURE_2D, texture);
        texture_image(GL_TEXTURE_2D, 0, 2, &|_, _| INK);
    });
    glBindTexture(GL_TEXTURE_2D, texture);
    expect_texturing(true);
    in_second_context(true, || glDeleteTextures(1, &[texture]));
    expect_texturing(true);
}

fn texturing_leaves_indices_alone() {
    solid_texture(GL_RGBA8, [1.0; 4]);
    expect_texturing(false);
}

fn attribute_stack_restores_objects() {
    let texture = solid_texture(GL_RGBA8, unpack(INK));
    glPushAttrib(GL_TEXTURE_BIT);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP);
    let other = solid_texture(GL_RGBA8, [1.0; 4]);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP);
    glPopAttrib();
    expect_state(GL_TEXTURE_BINDING_2D, texture);
    assert_eq!(parameter(GL_TEXTURE_WRAP_S), [GL_REPEAT as f32]);
    expect_texturing(true);
    glBindTexture(GL_TEXTURE_2D, other);
    assert_eq!(parameter(GL_TEXTURE_WRAP_S), [GL_CLAMP as f32]);
}
