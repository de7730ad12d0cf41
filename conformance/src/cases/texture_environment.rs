//! Texture functions (§3.8.13), the order of units (§3.8.15) and the colour sum (§3.9).

use super::algebra::random_values;
use super::texture_image::BASE_FORMATS;
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    for (name, mode) in [
        ("replace", GL_REPLACE),
        ("modulate", GL_MODULATE),
        ("decal", GL_DECAL),
        ("blend", GL_BLEND),
        ("add", GL_ADD),
    ] {
        suite.add(
            "3.8.13",
            RGBA.since(if mode == GL_ADD { 13 } else { 11 }),
            name,
            move || every_format(mode),
        );
    }
    suite.add("3.8.13", RGBA.since(13), "combine", || {
        random_combiners(&FUNCTIONS, false)
    });
    suite.add("3.8.13", RGBA.since(13), "dot3", || {
        random_combiners(&[GL_DOT3_RGB, GL_DOT3_RGBA], false)
    });
    suite.add("3.8.13", RGBA.since(14), "crossbar", || {
        random_combiners(&FUNCTIONS, true)
    });
    cases!(suite, "3.8.13", RGBA.since(13) =>
        combiner_values_are_checked, combiner_sees_missing_components);
    cases!(suite, "3.8.15", RGBA.since(13) => units_apply_in_order, highest_target_wins);
    cases!(suite, "3.9", RGBA.since(14) => colour_sum, lighting_replaces_the_secondary_colour);
    cases!(suite, "EXT_texture_env_combine", RGBA => first_combiner);
    cases!(suite, "EXT_texture_env_dot3", RGBA => first_dot3_ignores_the_scale);
    cases!(suite, "NV_texture_env_combine4", RGBA => four_arguments);
}

const FRAGMENT: Color = [0.8, 0.4, 0.2, 0.6];
const TEXEL: Color = [0.4, 0.2, 1.0, 0.8];
const CONSTANT: Color = [0.1, 0.9, 0.5, 0.3];

/// Tables 3.21 to 3.23.
fn texture_function(mode: u32, format: u32, previous: Color, texel: Color) -> Color {
    let grey = matches!(format, GL_LUMINANCE | GL_LUMINANCE_ALPHA | GL_INTENSITY);
    let alpha = if format == GL_INTENSITY {
        texel[0]
    } else {
        texel[3]
    };
    channels(|c| {
        let (f, t) = (
            previous[c],
            if c == 3 {
                alpha
            } else {
                texel[if grey { 0 } else { c }]
            },
        );
        let lacking = if c == 3 {
            matches!(format, GL_LUMINANCE | GL_RGB)
        } else {
            format == GL_ALPHA
        };
        match mode {
            _ if lacking => f,
            GL_REPLACE => t,
            GL_DECAL if c == 3 => f,
            GL_DECAL if format == GL_RGB => t,
            GL_DECAL => f * (1.0 - alpha) + t * alpha,
            GL_BLEND if c < 3 || format == GL_INTENSITY => f * (1.0 - t) + CONSTANT[c] * t,
            GL_ADD if c < 3 || format == GL_INTENSITY => (f + t).min(1.0),
            _ => f * t,
        }
    })
}

fn set_up_unit(mode: u32, format: u32, texel: Color) {
    solid_texture(format, texel);
    environment(GL_TEXTURE_ENV_MODE, mode);
    glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, &CONSTANT);
}

fn every_format(mode: u32) {
    for format in
        enums(BASE_FORMATS).filter(|&format| mode != GL_DECAL || matches!(format, GL_RGB | GL_RGBA))
    {
        set_up_unit(mode, format, TEXEL);
        fill_color(FRAGMENT);
        expect_color(texture_function(mode, format, FRAGMENT, TEXEL));
    }
}

const FUNCTIONS: [u32; 6] = [
    GL_REPLACE,
    GL_MODULATE,
    GL_ADD,
    GL_ADD_SIGNED,
    GL_INTERPOLATE,
    GL_SUBTRACT,
];
const OPERANDS: [u32; 4] = [
    GL_SRC_COLOR,
    GL_ONE_MINUS_SRC_COLOR,
    GL_SRC_ALPHA,
    GL_ONE_MINUS_SRC_ALPHA,
];

/// Sets up the colour or the alpha half of a combiner at random, and returns its result
/// (tables 3.24 to 3.26) and the scale that then applies.
fn random_half(
    random: &mut Rng,
    function: u32,
    alpha: bool,
    sources: &[(u32, Color)],
) -> (Color, f32) {
    let [combine, source, operand, scale_name] = if alpha {
        [
            GL_COMBINE_ALPHA,
            GL_SRC0_ALPHA,
            GL_OPERAND0_ALPHA,
            GL_ALPHA_SCALE,
        ]
    } else {
        [GL_COMBINE_RGB, GL_SRC0_RGB, GL_OPERAND0_RGB, GL_RGB_SCALE]
    };
    let [a, b, weight] = [0, 1, 2].map(|n| {
        let ((name, color), form) = (
            pick(random, sources),
            random.usize(if alpha { 2 } else { 0 }..4),
        );
        environment(source + n, name);
        environment(operand + n, OPERANDS[form]);
        channels(|c| color[if form < 2 { c } else { 3 }])
            .map(|value| if form % 2 == 0 { value } else { 1.0 - value })
    });
    let scale = pick(random, &[1.0, 1.0, 2.0, 4.0]);
    environment(combine, function);
    glTexEnvf(GL_TEXTURE_ENV, scale_name, scale);
    let result = channels(|c| match function {
        GL_REPLACE => a[c],
        GL_MODULATE => a[c] * b[c],
        GL_ADD => a[c] + b[c],
        GL_ADD_SIGNED => a[c] + b[c] - 0.5,
        GL_INTERPOLATE => a[c] * weight[c] + b[c] * (1.0 - weight[c]),
        GL_SUBTRACT => a[c] - b[c],
        _ => (0..3).map(|c| 4.0 * (a[c] - 0.5) * (b[c] - 0.5)).sum(),
    });
    (result, scale)
}

/// The first unit replaces the colour, so that the second one's four sources all differ.
fn random_combiners(functions: &[u32], crossbar: bool) {
    for mut random in seeds(48) {
        let [primary, previous, texel, constant] = [(); 4].map(|()| unpack(random.u32(..)));
        glActiveTexture(GL_TEXTURE0);
        set_up_unit(GL_REPLACE, GL_RGBA8, previous);
        glActiveTexture(GL_TEXTURE1);
        set_up_unit(GL_COMBINE, GL_RGBA8, texel);
        glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, &constant);
        let sources = match crossbar {
            false => [
                (GL_TEXTURE, texel),
                (GL_CONSTANT, constant),
                (GL_PRIMARY_COLOR, primary),
                (GL_PREVIOUS, previous),
            ],
            true => [
                (GL_TEXTURE0, previous),
                (GL_TEXTURE1, texel),
                (GL_PRIMARY_COLOR, primary),
                (GL_CONSTANT, constant),
            ],
        };
        let (function, alpha_function) =
            (pick(&mut random, functions), pick(&mut random, &FUNCTIONS));
        let (mut result, scale) = random_half(&mut random, function, false, &sources);
        let (alpha, alpha_scale) = random_half(&mut random, alpha_function, true, &sources);
        if function != GL_DOT3_RGBA {
            result[3] = alpha[3];
        }
        let expected = channels(|c| result[c] * if c < 3 { scale } else { alpha_scale });
        fill_color(primary);
        // The scale multiplies the rounding error too.
        expect_picture_near(&Picture::flat(pack(expected)), 2 * ARITHMETIC);
    }
}

fn combiner_values_are_checked() {
    refuses!(GL_INVALID_VALUE => environment(GL_RGB_SCALE, 3), environment(GL_ALPHA_SCALE, 0));
    refuses!(GL_INVALID_ENUM =>
        environment(GL_COMBINE_ALPHA, GL_DOT3_RGB), environment(GL_OPERAND1_ALPHA, GL_SRC_COLOR),
        environment(GL_SRC0_RGB, GL_SRC_COLOR));
}

/// Table 3.21: an alpha texture's colour is black, and a luminance texture is opaque.
fn combiner_sees_missing_components() {
    for (format, expected) in rows([
        (GL_ALPHA, [0.0, 0.0, 0.0, 0.48]),
        (GL_LUMINANCE, [0.32, 0.16, 0.08, 0.6]),
    ]) {
        set_up_unit(GL_COMBINE, format, TEXEL);
        fill_color(FRAGMENT);
        expect_color(expected);
    }
}

fn units_apply_in_order() {
    let units = int(GL_MAX_TEXTURE_UNITS) as u32;
    for mut random in seeds(12) {
        let mut expected = FRAGMENT;
        for unit in GL_TEXTURE0..GL_TEXTURE0 + units {
            let (mode, texel) = (
                pick(&mut random, &[GL_MODULATE, GL_DECAL, GL_BLEND, GL_ADD]),
                unpack(pack(random_values(&mut random, 0.1, 0.9))),
            );
            glActiveTexture(unit);
            set_up_unit(mode, GL_RGBA8, texel);
            match random.u8(..6) {
                0 => glDisable(GL_TEXTURE_2D),
                1 => glBindTexture(GL_TEXTURE_2D, 0),
                _ => expected = texture_function(mode, GL_RGBA, expected, texel),
            }
        }
        fill_color(FRAGMENT);
        expect_picture_near(&Picture::flat(pack(expected)), 2 * ARITHMETIC);
    }
}

fn highest_target_wins() {
    for (target, value) in rows(
        [
            GL_TEXTURE_1D,
            GL_TEXTURE_2D,
            GL_TEXTURE_3D,
            GL_TEXTURE_CUBE_MAP,
        ]
        .into_iter()
        .zip((0..).map(noise)),
    ) {
        new_texture(target);
        glTexCoord3f(1.0, 0.0, 0.0);
        fill(INK);
        // An incomplete texture turns the unit off; it does not give way to a lower target.
        expect_flat(INK);
        match target {
            GL_TEXTURE_1D => {
                glTexImage1D(target, 0, GL_RGBA8, 1, 0, GL_RGBA, GL_FLOAT, &unpack(value))
            }
            GL_TEXTURE_2D => texture_image(target, 0, 1, &|_, _| value),
            GL_TEXTURE_3D => glTexImage3D(
                target,
                0,
                GL_RGBA8,
                1,
                1,
                1,
                0,
                GL_RGBA,
                GL_FLOAT,
                &unpack(value),
            ),
            _ => (0..6).for_each(|face| {
                texture_image(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, 1, &|_, _| value)
            }),
        }
        fill(INK);
        expect_flat(value);
    }
}

fn colour_sum() {
    set_up_unit(GL_MODULATE, GL_RGBA8, TEXEL);
    for on in each([false, true]) {
        set_enabled(GL_COLOR_SUM, on);
        glColor4fv(&FRAGMENT);
        cover(|u, _| {
            glSecondaryColor3f(u, 0.5, 2.0);
            0.0
        });
        let secondary = |x| {
            if on {
                [fraction(x), 0.5, 1.0, 0.0]
            } else {
                [0.0; 4]
            }
        };
        expect_picture_near(
            &Picture::from_fn(|x, _| pack(channels(|c| FRAGMENT[c] * TEXEL[c] + secondary(x)[c]))),
            ARITHMETIC,
        );
    }
}

fn lighting_replaces_the_secondary_colour() {
    glSecondaryColor3f(0.5, 0.5, 0.5);
    glEnable(GL_COLOR_SUM);
    glEnable(GL_LIGHTING);
    rect(WHOLE);
    expect_color([0.04, 0.04, 0.04, 1.0]);
}

/// The extension lacks subtraction and most operands of the third argument.
fn first_combiner() {
    set_up_unit(GL_COMBINE_EXT, GL_RGBA8, TEXEL);
    environment(GL_COMBINE_RGB_EXT, GL_INTERPOLATE_EXT);
    environment(GL_COMBINE_ALPHA_EXT, GL_ADD_SIGNED_EXT);
    fill_color(FRAGMENT);
    let [r, g, b, _] = mix(FRAGMENT, TEXEL, CONSTANT[3]);
    expect_color([r, g, b, 0.9]);
}

fn first_dot3_ignores_the_scale() {
    set_up_unit(GL_COMBINE_EXT, GL_RGBA8, [1.0, 0.6, 0.4, 0.8]);
    environment(GL_RGB_SCALE_EXT, 2);
    for (function, alpha) in rows([(GL_DOT3_RGB_EXT, 0.8), (GL_DOT3_RGBA_EXT, 0.2)]) {
        environment(GL_COMBINE_RGB_EXT, function);
        fill_color([0.6, 0.8, 0.8, 1.0]);
        expect_color([0.2, 0.2, 0.2, alpha]);
    }
}

fn four_arguments() {
    set_up_unit(GL_COMBINE4_NV, GL_RGBA8, TEXEL);
    environment(GL_COMBINE_RGB, GL_ADD);
    environment(GL_COMBINE_ALPHA, GL_ADD_SIGNED);
    environment(GL_SOURCE3_ALPHA_NV, GL_PRIMARY_COLOR);
    fill_color(FRAGMENT);
    // The fourth colour argument starts as one minus zero.
    expect_color(channels(|c| {
        TEXEL[c] * FRAGMENT[c] + CONSTANT[3] * if c < 3 { 1.0 } else { 0.4 }
            - if c < 3 { 0.0 } else { 0.5 }
    }));
}
