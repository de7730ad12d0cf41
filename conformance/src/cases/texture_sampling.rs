//! Wrapping, filtering, mipmaps, cube maps and depth textures (§3.8.5 to §3.8.9, §3.8.14).

use super::fragment_tests::{COMPARISONS, compare};
use super::texture_image::{BASE_FORMATS, as_replaced, first_texel};
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    for (name, mode, version) in [
        ("repeat", GL_REPEAT, 11),
        ("clamp", GL_CLAMP, 11),
        ("clamp_to_edge", GL_CLAMP_TO_EDGE, 12),
        ("clamp_to_border", GL_CLAMP_TO_BORDER, 13),
        ("mirrored_repeat", GL_MIRRORED_REPEAT, 14),
    ] {
        suite.add("3.8.7", RGBA.since(version), name, move || {
            wrapping(mode, &[&[8], &[8, 4]], 0)
        });
        suite.add(
            "3.8.7",
            RGBA.since(version.max(12)),
            &format!("{name}_volume"),
            move || wrapping(mode, &[&[4, 2, 4]], 0),
        );
        suite.add(
            "3.8.7",
            RGBA.since(version.max(12)),
            &format!("{name}_with_border"),
            move || wrapping(mode, &[&[8], &[4, 8], &[2, 4, 2]], 1),
        );
        suite.add(
            "ARB_texture_non_power_of_two",
            RGBA.since(version.max(12)),
            &format!("{name}_any_size"),
            move || wrapping(mode, &[&[5], &[7, 3], &[3, 5, 3]], 0),
        );
    }
    cases!(suite, "3.8.7", RGBA => axes_wrap_separately);
    cases!(suite, "3.8.8", RGBA =>
        border_colour_takes_the_format, nearest_level, between_levels,
        level_varies_with_perspective, line_and_point_levels);
    cases!(suite, "3.8.8", RGBA.since(12) => level_limits);
    cases!(suite, "3.8.8", RGBA.since(14) => unit_bias, biases_add_up, automatic_mipmaps);
    cases!(suite, "3.8.9", RGBA => switch_between_filters);
    cases!(suite, "3.8.6", RGBA.since(13) => cube_faces);
    cases!(suite, "3.8.5", RGBA.since(14) => depth_modes, depth_from_the_framebuffer);
    suite.add("3.8.14", RGBA.since(14), "shadows", || {
        shadow_functions(&[GL_LEQUAL, GL_GEQUAL])
    });
    suite.add("3.8.14", RGBA.since(15), "every_shadow_function", || {
        shadow_functions(&COMPARISONS)
    });
}

const BORDER: Color = [0.9, 0.1, 0.6, 0.3];
const WRAPS: [u32; 3] = [GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R];

/// The texels along one axis that a coordinate selects, with their weights.
fn taps(mode: u32, linear: bool, size: i32, s: f32) -> Vec<(i32, f32)> {
    let half = 0.5 / size as f32;
    let s = match mode {
        GL_REPEAT => s - s.floor(),
        GL_CLAMP => s.clamp(0.0, 1.0),
        GL_CLAMP_TO_EDGE => s.clamp(half, 1.0 - half),
        GL_CLAMP_TO_BORDER => s.clamp(-half, 1.0 + half),
        _ => (1.0 - (s.rem_euclid(2.0) - 1.0).abs()).clamp(half, 1.0 - half),
    };
    let u = s * size as f32;
    if !linear {
        return vec![(if s == 1.0 { size - 1 } else { u.floor() as i32 }, 1.0)];
    }
    let first = (u - 0.5).floor();
    let wrap = |i: i32| {
        if mode == GL_REPEAT {
            i.rem_euclid(size)
        } else {
            i
        }
    };
    vec![
        (wrap(first as i32), first + 1.5 - u),
        (wrap(first as i32 + 1), u - 0.5 - first),
    ]
}

/// Samples a texture whose texel number n is `noise(n)`.
fn sample(
    modes: [u32; 3],
    linear: bool,
    sizes: &[i32],
    border: i32,
    coordinates: [f32; 3],
) -> Color {
    let mut texels = vec![(Some(0), 1.0)];
    for (axis, &size) in sizes.iter().enumerate().rev() {
        let along = taps(modes[axis], linear, size, coordinates[axis]);
        let extend = |(number, weight): (Option<i32>, f32), (i, share): (i32, f32)| {
            let inside = (-border..size + border).contains(&i);
            (
                number
                    .filter(|_| inside)
                    .map(|number| number * (size + 2 * border) + i + border),
                weight * share,
            )
        };
        texels = texels
            .iter()
            .flat_map(|&texel| along.iter().map(move |&tap| extend(texel, tap)))
            .collect();
    }
    let colors: Vec<_> = texels
        .iter()
        .map(|(number, weight)| (number.map_or(BORDER, |n| unpack(noise(n))), weight))
        .collect();
    channels(|c| {
        colors
            .iter()
            .map(|(color, weight)| color[c] * *weight)
            .sum()
    })
}

fn expect_samples(modes: [u32; 3], sizes: &[i32], border: i32) {
    let target = [GL_TEXTURE_1D, GL_TEXTURE_2D, GL_TEXTURE_3D][sizes.len() - 1];
    let stored: Vec<_> = sizes.iter().map(|size| size + 2 * border).collect();
    let texels = pixel_bytes(&(0..stored.iter().product()).map(noise).collect::<Vec<_>>());
    new_texture(target);
    match stored[..] {
        [width] => glTexImage1D(
            target,
            0,
            GL_RGBA8,
            width,
            border,
            GL_RGBA,
            GL_UNSIGNED_BYTE,
            &texels,
        ),
        [width, height] => glTexImage2D(
            target,
            0,
            GL_RGBA8,
            width,
            height,
            border,
            GL_RGBA,
            GL_UNSIGNED_BYTE,
            &texels,
        ),
        _ => glTexImage3D(
            target,
            0,
            GL_RGBA8,
            stored[0],
            stored[1],
            stored[2],
            border,
            GL_RGBA,
            GL_UNSIGNED_BYTE,
            &texels,
        ),
    }
    glTexParameterfv(target, GL_TEXTURE_BORDER_COLOR, &BORDER);
    (0..sizes.len()).for_each(|axis| glTexParameteri(target, WRAPS[axis], modes[axis]));
    // At pixel centres these are odd multiples of 1/32, which keeps them off texel boundaries.
    let coordinates = |u: f32, v: f32| [4.0 * u - 1.5, 4.0 * v - 1.5, 8.0 * u - 4.0 * v - 1.5];
    for filter in enums([GL_NEAREST, GL_LINEAR]) {
        filters(target, filter, filter);
        cover(|u, v| {
            glTexCoord3fv(&coordinates(u, v));
            0.0
        });
        let color = |x, y| {
            sample(
                modes,
                filter == GL_LINEAR,
                sizes,
                border,
                coordinates(fraction(x), fraction(y)),
            )
        };
        expect_picture_near(&Picture::from_fn(|x, y| pack(color(x, y))), ARITHMETIC);
    }
    glDisable(target);
}

fn wrapping(mode: u32, sizes: &[&[i32]], border: i32) {
    each(sizes).for_each(|sizes| expect_samples([mode; 3], sizes, border));
}

fn axes_wrap_separately() {
    expect_samples([GL_REPEAT, GL_CLAMP, 0], &[2, 8], 0);
    expect_samples([GL_CLAMP, GL_REPEAT, 0], &[1, 1], 0);
}

fn border_colour_takes_the_format() {
    for format in enums(BASE_FORMATS) {
        solid_texture(format, [0.0; 4]);
        filters(GL_TEXTURE_2D, GL_LINEAR, GL_LINEAR);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP);
        glTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, &BORDER);
        glTexCoord2f(-3.0, 0.5);
        rect(WHOLE);
        expect_color(as_replaced(format, mix([0.0; 4], BORDER, 0.5)));
    }
}

/// Red is a fifth of the level; `shown_level` reads it back.
pub fn level_colours(minify: u32) {
    new_texture(GL_TEXTURE_2D);
    (0..6).for_each(|level| {
        texture_image(GL_TEXTURE_2D, level, 32 >> level, &|_, _| {
            pack([level as f32 / 5.0, 0.0, 0.0, 1.0])
        })
    });
    filters(GL_TEXTURE_2D, minify, GL_NEAREST);
}

pub fn shown_level(x: i32, y: i32) -> f32 {
    color_at(x, y)[0] * 5.0
}

/// Draws with one derivative only, which leaves §3.8.8 no room to approximate the scale factor.
#[track_caller]
fn expect_level(lambda: f32, level: f32) {
    for along_x in each([true, false]) {
        cover(|u, v| {
            let ramp = 2.0 * lambda.exp2() * if along_x { u } else { v };
            if along_x {
                glTexCoord2f(0.0, ramp)
            } else {
                glTexCoord2f(-ramp, 0.0)
            }
            0.0
        });
        expect_within(&[shown_level(20, 40)], &[level], 0.15);
    }
}

fn nearest_level() {
    for filter in enums([GL_NEAREST_MIPMAP_NEAREST, GL_LINEAR_MIPMAP_NEAREST]) {
        level_colours(filter);
        for (lambda, level) in each([
            (-2.0, 0.0),
            (0.3, 0.0),
            (0.7, 1.0),
            (2.3, 2.0),
            (3.7, 4.0),
            (9.0, 5.0),
        ]) {
            expect_level(lambda, level);
        }
    }
    filters(GL_TEXTURE_2D, GL_LINEAR, GL_LINEAR);
    expect_level(3.0, 0.0);
}

fn between_levels() {
    for filter in enums([GL_NEAREST_MIPMAP_LINEAR, GL_LINEAR_MIPMAP_LINEAR]) {
        level_colours(filter);
        each([-1.0f32, 0.5, 1.0, 1.25, 2.75, 4.5, 7.0])
            .for_each(|lambda| expect_level(lambda, lambda.clamp(0.0, 5.0)));
    }
}

/// With w from 1 to 4, s = 16u / (4 - 3u), so each pixel steps over 32 / (4 - 3u)² texels.
fn level_varies_with_perspective() {
    level_colours(GL_NEAREST_MIPMAP_LINEAR);
    glBegin(GL_QUADS);
    for (u, v) in [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)] {
        let w = 1.0 + 3.0 * u;
        glTexCoord1f(16.0 * u);
        glVertex4f(u * SIDE * w, v * SIDE * w, 0.0, w);
    }
    glEnd();
    for x in each([2, 17, 33, 50, 58]) {
        expect_within(
            &[shown_level(x, 30)],
            &[5.0 - 2.0 * (4.0 - 3.0 * fraction(x)).log2()],
            0.25,
        );
    }
}

fn line_and_point_levels() {
    level_colours(GL_NEAREST_MIPMAP_NEAREST);
    clear_to(WHITE);
    glBegin(GL_LINES);
    glVertex2f(9.5, 0.0);
    glTexCoord1f(16.0);
    glVertex2f(9.5, SIDE);
    glEnd();
    primitive(GL_POINTS, &[centre(30, 30)]);
    expect_within(
        &[shown_level(9, 30), shown_level(30, 30)],
        &[3.0, 0.0],
        0.05,
    );
}

fn parameter(name: u32, value: f32) {
    glTexParameterf(GL_TEXTURE_2D, name, value);
}

fn level_limits() {
    for (name, (value, lambda, level)) in rows([
        (GL_TEXTURE_MIN_LOD, (1.5, -3.0, 1.5)),
        (GL_TEXTURE_MAX_LOD, (2.5, 4.0, 2.5)),
        (GL_TEXTURE_MAX_LEVEL, (2.0, 4.0, 2.0)),
        (GL_TEXTURE_BASE_LEVEL, (2.0, 0.0, 2.0)),
        (GL_TEXTURE_BASE_LEVEL, (2.0, 3.5, 3.5)),
    ]) {
        level_colours(GL_LINEAR_MIPMAP_LINEAR);
        parameter(name, value);
        expect_level(lambda, level);
    }
    // Levels outside the limits need not be consistent.
    parameter(GL_TEXTURE_MAX_LEVEL, 3.0);
    [0, 4]
        .into_iter()
        .for_each(|level| texture_image(GL_TEXTURE_2D, level, 8, &|_, _| 0));
    expect_level(5.0, 3.0);
    parameter(GL_TEXTURE_MAX_LEVEL, 1.0);
    fill(INK);
    expect_flat(INK);
    refuses!(GL_INVALID_VALUE =>
        parameter(GL_TEXTURE_BASE_LEVEL, -1.0), parameter(GL_TEXTURE_MAX_LEVEL, -1.0));
}

fn unit_bias() {
    level_colours(GL_LINEAR_MIPMAP_LINEAR);
    for bias in each([1.5, -2.0]) {
        glTexEnvf(GL_TEXTURE_FILTER_CONTROL, GL_TEXTURE_LOD_BIAS, bias);
        expect_level(3.0, 3.0 + bias);
    }
}

/// The sum is limited, and not its terms.
fn biases_add_up() {
    level_colours(GL_LINEAR_MIPMAP_LINEAR);
    glTexEnvf(GL_TEXTURE_FILTER_CONTROL, GL_TEXTURE_LOD_BIAS, -100.0);
    parameter(GL_TEXTURE_LOD_BIAS, 101.5);
    expect_level(1.0, 2.5);
}

/// Any filter is allowed, so the images are of one colour.
fn automatic_mipmaps() {
    let expect_levels = |value| {
        for level in each(1..4) {
            assert_eq!(
                [GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT].map(|name| level_parameter(
                    GL_TEXTURE_2D,
                    level,
                    name
                )),
                [8 >> level, 1]
            );
            expect_within(&first_texel(GL_TEXTURE_2D, level), &unpack(value), 0.008);
        }
    };
    parameter(GL_GENERATE_MIPMAP, 1.0);
    glTexImage2D(
        GL_TEXTURE_2D,
        0,
        GL_RGBA8,
        8,
        2,
        0,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        &[INK.to_be_bytes(); 16],
    );
    expect_levels(INK);
    glTexSubImage2D(
        GL_TEXTURE_2D,
        0,
        0,
        0,
        8,
        2,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        &[WHITE; 16],
    );
    expect_levels(WHITE);
    clear_to(OTHER_INK);
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, 8, 2);
    expect_levels(OTHER_INK);
    parameter(GL_GENERATE_MIPMAP, 0.0);
    glTexSubImage2D(
        GL_TEXTURE_2D,
        0,
        0,
        0,
        8,
        2,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        &[WHITE; 16],
    );
    expect_levels(OTHER_INK);
}

/// Rows alternate between 0 and 1, and t lies a quarter of the way from the first to the second.
fn switch_between_filters() {
    new_texture(GL_TEXTURE_2D);
    texture_image(GL_TEXTURE_2D, 0, 2, &|_, y| [0, WHITE][y as usize]);
    for (minify, magnify) in each([(GL_NEAREST, GL_LINEAR), (GL_LINEAR, GL_NEAREST)]) {
        for (texels_per_pixel, used) in each([(0.8, magnify), (1.25, minify)]) {
            filters(GL_TEXTURE_2D, minify, magnify);
            cover(|u, _| {
                glTexCoord2f(u * 32.0 * texels_per_pixel, 0.375);
                0.0
            });
            expect_color([if used == GL_LINEAR { 0.25 } else { 0.0 }; 4]);
        }
    }
}

/// Table 3.20, turned round: the direction that gives (sc, tc) on each face.
fn cube_faces() {
    new_texture(GL_TEXTURE_CUBE_MAP);
    for face in 0..6 {
        texture_image(
            GL_TEXTURE_CUBE_MAP_POSITIVE_X + face as u32,
            0,
            4,
            &|x, y| speckle(x + 4 * face, y),
        );
    }
    for face in each(0..6) {
        cover(|u, v| {
            let (s, t) = (2.0 * u - 1.0, 2.0 * v - 1.0);
            let directions = [
                [1.0, -t, -s],
                [-1.0, -t, s],
                [s, 1.0, t],
                [s, -1.0, -t],
                [s, -t, 1.0],
                [-s, -t, -1.0],
            ];
            glTexCoord3fv(&directions[face as usize].map(|value| value * 7.0));
            0.0
        });
        expect_picture(&Picture::from_fn(|x, y| speckle(x / 16 + 4 * face, y / 16)));
    }
}

fn depth_texture(format: u32, depth: f32) {
    new_texture(GL_TEXTURE_2D);
    glTexImage2D(
        GL_TEXTURE_2D,
        0,
        format,
        1,
        1,
        0,
        GL_DEPTH_COMPONENT,
        GL_FLOAT,
        &[depth],
    );
}

fn depth_modes() {
    for format in enums([
        GL_DEPTH_COMPONENT,
        GL_DEPTH_COMPONENT16,
        GL_DEPTH_COMPONENT24,
        GL_DEPTH_COMPONENT32,
    ]) {
        depth_texture(format, 0.4);
        assert!(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_DEPTH_SIZE) > 0);
        for mode in enums([GL_LUMINANCE, GL_INTENSITY, GL_ALPHA]) {
            glTexParameteri(GL_TEXTURE_2D, GL_DEPTH_TEXTURE_MODE, mode);
            rect(WHOLE);
            expect_color(as_replaced(mode, [0.4; 4]));
        }
    }
    refuses!(GL_INVALID_OPERATION =>
        depth_texture(GL_RGBA, 0.4), solid_texture(GL_DEPTH_COMPONENT, [0.0; 4]),
        glTexImage3D(GL_TEXTURE_3D, 0, GL_DEPTH_COMPONENT, 1, 1, 1, 0, GL_DEPTH_COMPONENT,
            GL_FLOAT, NULL));
}

fn depth_from_the_framebuffer() {
    clear_depth(0.6);
    new_texture(GL_TEXTURE_2D);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT, 5, 5, 4, 4, 0);
    rect(WHOLE);
    expect_color([0.6, 0.6, 0.6, 1.0]);
}

/// r is divided by q and then clamped, so the last reference equals the stored depth of 1.
fn shadow_functions(functions: &[u32]) {
    for (depth, r) in each([(0.5, 0.25), (0.5, 0.75), (1.0, 3.0f32)]) {
        depth_texture(GL_DEPTH_COMPONENT, depth);
        glTexParameteri(
            GL_TEXTURE_2D,
            GL_TEXTURE_COMPARE_MODE,
            GL_COMPARE_R_TO_TEXTURE,
        );
        glTexCoord4f(0.0, 0.0, 4.0 * r, 4.0);
        for function in enums(functions.to_vec()) {
            glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_FUNC, function);
            rect(WHOLE);
            expect_flat(if compare(function, r.min(1.0), depth) {
                WHITE
            } else {
                0xFF
            });
        }
    }
}
