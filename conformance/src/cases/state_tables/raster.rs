//! The state of rasterization, texturing and fog.

use super::{COLOR, PLANE, Table};
use crate::harness::*;

/// Table 6.10.
pub fn colouring(t: &mut Table) {
    t.group(GL_FOG_BIT);
    t.numbers(GL_FOG_COLOR, &[0.0; 4], &COLOR, glFogfv)
        .normalized();
    for (name, initial) in [
        (GL_FOG_INDEX, 0.0),
        (GL_FOG_DENSITY, 1.0),
        (GL_FOG_START, 0.0),
        (GL_FOG_END, 1.0),
    ] {
        t.numbers(name, &[initial], &[3.0], |name, v| {
            glFogiv(name, &[v[0] as i32])
        });
    }
    t.choice(GL_FOG_MODE, GL_EXP, GL_EXP2, glFogi);
    t.flags([GL_FOG]);
    if version() >= 14 {
        t.choice(GL_FOG_COORD_SRC, GL_FRAGMENT_DEPTH, GL_FOG_COORD, glFogi);
        t.flags([GL_COLOR_SUM]);
    }
    t.group(GL_LIGHTING_BIT);
    t.choice(GL_SHADE_MODEL, GL_SMOOTH, GL_FLAT, |_, v| glShadeModel(v));
}

/// Table 6.13.
pub fn rasterization(t: &mut Table) {
    t.group(GL_POINT_BIT);
    t.numbers(GL_POINT_SIZE, &[1.0], &[2.75], |_, v| glPointSize(v[0]));
    t.flags([GL_POINT_SMOOTH]);
    if version() >= 14 {
        let largest = floats::<2>(GL_ALIASED_POINT_SIZE_RANGE)[1]
            .max(floats::<2>(GL_SMOOTH_POINT_SIZE_RANGE)[1]);
        t.numbers(GL_POINT_SIZE_MAX, &[largest], &[0.75], glPointParameterfv);
        t.choice(GL_POINT_SIZE_MIN, 0, 1, glPointParameteri);
        t.choice(GL_POINT_FADE_THRESHOLD_SIZE, 1, 3, |name, v| {
            glPointParameteriv(name, &[v as i32])
        });
        t.numbers(
            GL_POINT_DISTANCE_ATTENUATION,
            &[1.0, 0.0, 0.0],
            &[2.0, 3.25, 4.0],
            glPointParameterfv,
        );
    }
    t.group(GL_LINE_BIT);
    t.numbers(GL_LINE_WIDTH, &[1.0], &[2.25], |_, v| glLineWidth(v[0]));
    t.choice(GL_LINE_STIPPLE_PATTERN, 0xFFFF, 0x8421, |_, v| {
        glLineStipple(1, v as u16)
    });
    t.choice(GL_LINE_STIPPLE_REPEAT, 1, 9, |_, v| {
        glLineStipple(v as i32, 0xFFFF)
    });
    t.flags([GL_LINE_SMOOTH, GL_LINE_STIPPLE]);
    t.group(GL_POLYGON_BIT);
    t.choice(GL_CULL_FACE_MODE, GL_BACK, GL_FRONT_AND_BACK, |_, v| {
        glCullFace(v)
    });
    t.choice(GL_FRONT_FACE, GL_CCW, GL_CW, |_, v| glFrontFace(v));
    let modes = |_, v: &[f32]| {
        [GL_FRONT, GL_BACK]
            .into_iter()
            .zip(v)
            .for_each(|(face, &mode)| glPolygonMode(face, mode as u32))
    };
    t.numbers(
        GL_POLYGON_MODE,
        &[GL_FILL as f32; 2],
        &[GL_LINE as f32, GL_POINT as f32],
        modes,
    );
    t.numbers(GL_POLYGON_OFFSET_FACTOR, &[0.0], &[-2.75], |_, v| {
        glPolygonOffset(v[0], 0.0)
    });
    t.numbers(GL_POLYGON_OFFSET_UNITS, &[0.0], &[3.25], |_, v| {
        glPolygonOffset(0.0, v[0])
    });
    t.flags([
        GL_CULL_FACE,
        GL_POLYGON_SMOOTH,
        GL_POLYGON_STIPPLE,
        GL_POLYGON_OFFSET_POINT,
        GL_POLYGON_OFFSET_LINE,
        GL_POLYGON_OFFSET_FILL,
    ]);
    t.group(GL_POLYGON_STIPPLE_BIT);
    t.read_stipple();
    t.choice(GL_POLYGON_STIPPLE, 0xFF, 0x35, |_, v| {
        glPolygonStipple(&[v as u8; 128])
    });
}

/// Table 6.14.
pub fn multisampling(t: &mut Table) {
    if version() >= 13 {
        t.group(GL_MULTISAMPLE_BIT);
        t.flag(GL_MULTISAMPLE, true);
        t.flags([
            GL_SAMPLE_ALPHA_TO_COVERAGE,
            GL_SAMPLE_ALPHA_TO_ONE,
            GL_SAMPLE_COVERAGE,
        ]);
        t.numbers(GL_SAMPLE_COVERAGE_VALUE, &[1.0], &[0.25], |_, v| {
            glSampleCoverage(v[0], 0)
        });
        t.choice(GL_SAMPLE_COVERAGE_INVERT, 0, 1, |_, v| {
            glSampleCoverage(1.0, v as u8)
        });
    }
}

/// Tables 6.15 and 6.16.
pub fn texture_objects(t: &mut Table) {
    for (target, binding, since) in [
        (GL_TEXTURE_1D, GL_TEXTURE_BINDING_1D, 11),
        (GL_TEXTURE_2D, GL_TEXTURE_BINDING_2D, 11),
        (GL_TEXTURE_3D, GL_TEXTURE_BINDING_3D, 12),
        (GL_TEXTURE_CUBE_MAP, GL_TEXTURE_BINDING_CUBE_MAP, 13),
    ] {
        if version() < since {
            continue;
        }
        t.group(GL_TEXTURE_BIT);
        t.flags([target]);
        t.choice(binding, 0, binding, move |_, v| glBindTexture(target, v));
        t.read_with(target, glGetTexParameterfv, glGetTexParameteriv);
        let set = move |name, v: &[f32]| glTexParameterfv(target, name, v);
        let choose = move |name, v: u32| glTexParameteri(target, name, v);
        t.numbers(GL_TEXTURE_BORDER_COLOR, &[0.0; 4], &COLOR, set)
            .normalized();
        t.choice(
            GL_TEXTURE_MIN_FILTER,
            GL_NEAREST_MIPMAP_LINEAR,
            GL_LINEAR,
            choose,
        );
        t.choice(GL_TEXTURE_MAG_FILTER, GL_LINEAR, GL_NEAREST, choose);
        t.choice(GL_TEXTURE_WRAP_S, GL_REPEAT, GL_CLAMP, choose);
        t.choice(GL_TEXTURE_WRAP_T, GL_REPEAT, GL_CLAMP, choose);
        t.numbers(GL_TEXTURE_PRIORITY, &[1.0], &[0.25], set)
            .floats_only();
        if version() >= 12 {
            t.choice(GL_TEXTURE_WRAP_R, GL_REPEAT, GL_CLAMP_TO_EDGE, choose);
            t.numbers(GL_TEXTURE_MIN_LOD, &[-1000.0], &[-2.25], set);
            t.numbers(GL_TEXTURE_MAX_LOD, &[1000.0], &[3.75], set);
            t.choice(GL_TEXTURE_BASE_LEVEL, 0, 2, choose);
            t.choice(GL_TEXTURE_MAX_LEVEL, 1000, 5, choose);
        }
        if version() >= 14 {
            t.numbers(GL_TEXTURE_LOD_BIAS, &[0.0], &[1.25], set);
            t.choice(GL_DEPTH_TEXTURE_MODE, GL_LUMINANCE, GL_ALPHA, choose);
            t.choice(
                GL_TEXTURE_COMPARE_MODE,
                GL_NONE,
                GL_COMPARE_R_TO_TEXTURE,
                choose,
            );
            t.choice(GL_TEXTURE_COMPARE_FUNC, GL_LEQUAL, GL_GEQUAL, choose);
            t.choice(GL_GENERATE_MIPMAP, 0, 1, choose);
        }
    }
}

/// Table 6.18.
pub fn texture_units(t: &mut Table) {
    t.group(GL_TEXTURE_BIT);
    t.flags(GL_TEXTURE_GEN_S..=GL_TEXTURE_GEN_Q);
    if version() >= 13 {
        t.choice(GL_ACTIVE_TEXTURE, GL_TEXTURE0, GL_TEXTURE1, |_, v| {
            glActiveTexture(v)
        });
    }
    for (coordinate, plane) in (GL_S..).zip([
        [1.0, 0.0, 0.0, 0.0],
        [0.0, 1.0, 0.0, 0.0],
        [0.0; 4],
        [0.0; 4],
    ]) {
        t.read_with(coordinate, glGetTexGenfv, glGetTexGeniv);
        t.numbers(GL_EYE_PLANE, &plane, &PLANE, move |name, v| {
            glTexGenfv(coordinate, name, v)
        });
        t.numbers(
            GL_OBJECT_PLANE,
            &plane,
            &[2.0, -3.0, 4.0, 5.0],
            move |name, v| glTexGeniv(coordinate, name, &[0, 1, 2, 3].map(|i| v[i] as i32)),
        );
        t.choice(
            GL_TEXTURE_GEN_MODE,
            GL_EYE_LINEAR,
            GL_OBJECT_LINEAR,
            move |name, v| glTexGenf(coordinate, name, v as f32),
        );
    }
    t.read_with(GL_TEXTURE_ENV, glGetTexEnvfv, glGetTexEnviv);
    t.choice(GL_TEXTURE_ENV_MODE, GL_MODULATE, GL_DECAL, |name, v| {
        glTexEnviv(GL_TEXTURE_ENV, name, &[v as i32])
    });
    t.numbers(GL_TEXTURE_ENV_COLOR, &[0.0; 4], &COLOR, |name, v| {
        glTexEnvfv(GL_TEXTURE_ENV, name, v)
    })
    .normalized();
    if version() >= 13 {
        for (name, initial, changed) in [
            (GL_COMBINE_RGB, GL_MODULATE, GL_DOT3_RGB),
            (GL_COMBINE_ALPHA, GL_MODULATE, GL_ADD),
            (GL_RGB_SCALE, 1, 2),
            (GL_ALPHA_SCALE, 1, 4),
        ] {
            t.choice(name, initial, changed, environment);
        }
        for (n, source, operand) in [
            (0, GL_TEXTURE, GL_SRC_COLOR),
            (1, GL_PREVIOUS, GL_SRC_COLOR),
            (2, GL_CONSTANT, GL_SRC_ALPHA),
        ] {
            t.choice(GL_SRC0_RGB + n, source, GL_PRIMARY_COLOR, environment);
            t.choice(GL_SRC0_ALPHA + n, source, GL_PRIMARY_COLOR, environment);
            t.choice(
                GL_OPERAND0_RGB + n,
                operand,
                GL_ONE_MINUS_SRC_COLOR,
                environment,
            );
            t.choice(
                GL_OPERAND0_ALPHA + n,
                GL_SRC_ALPHA,
                GL_ONE_MINUS_SRC_ALPHA,
                environment,
            );
        }
    }
    if version() >= 14 {
        t.read_with(GL_TEXTURE_FILTER_CONTROL, glGetTexEnvfv, glGetTexEnviv);
        t.numbers(GL_TEXTURE_LOD_BIAS, &[0.0], &[1.25], |name, v| {
            glTexEnvfv(GL_TEXTURE_FILTER_CONTROL, name, v)
        });
    }
}
