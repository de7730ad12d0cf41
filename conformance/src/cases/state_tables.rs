//! The state tables of §6.2, and the state that extensions add: for each variable its initial
//! value, its attribute groups, and a command that changes it.

use super::algebra::IDENTITY;
use super::state::Table;
use crate::harness::*;

/// Each table's name, and the function that lists what the library should have of it.
pub const TABLES: [(&str, fn(&mut Table)); 16] = [
    ("current_values", current_values), ("vertex_arrays", vertex_arrays), ("transformation", transformation),
    ("colouring", colouring), ("lighting", lighting), ("rasterization", rasterization), ("multisampling", multisampling),
    ("texture_objects", texture_objects), ("texture_units", texture_units), ("pixel_operations", pixel_operations),
    ("framebuffer_control", framebuffer_control), ("pixels", pixels), ("imaging", imaging), ("evaluators", evaluators),
    ("hints_and_lists", hints_and_lists), ("extensions", extensions),
];

const COLOR: [f32; 4] = [0.25, 0.5, 0.75, 0.125];
const ORIGIN: [f32; 4] = [0.0, 0.0, 0.0, 1.0];
const PLANE: [f32; 4] = [2.0, -3.25, 4.75, 5.0];

fn current(name: u32) -> u32 {
    int(name) as u32
}

/// Table 6.5.
fn current_values(t: &mut Table) {
    t.group(GL_CURRENT_BIT);
    t.numbers(GL_CURRENT_COLOR, &[1.0; 4], &COLOR, |_, v| glColor4fv(v)).normalized();
    t.numbers(GL_CURRENT_INDEX, &[1.0], &[7.25], |_, v| glIndexfv(v));
    t.numbers(GL_CURRENT_TEXTURE_COORDS, &ORIGIN, &PLANE, |_, v| glTexCoord4fv(v));
    t.numbers(GL_CURRENT_NORMAL, &[0.0, 0.0, 1.0], &[-0.5, 0.25, 0.0], |_, v| glNormal3fv(v)).normalized();
    t.choice(GL_EDGE_FLAG, 1, 0, |_, v| glEdgeFlagv(&[v as u8]));
    let window = |v: &[f32]| glRasterPos3f(v[0] / 32.0 - 1.0, v[1] / 32.0 - 1.0, v[2] * 2.0 - 1.0);
    t.numbers(GL_CURRENT_RASTER_POSITION, &ORIGIN, &[8.0, 16.0, 0.25, 1.0], move |_, v| window(v));
    t.choice(GL_CURRENT_RASTER_POSITION_VALID, 1, 0, |_, v| glRasterPos3i(-1, -1, v as i32 - 2));
    if version() >= 14 {
        t.numbers(GL_CURRENT_SECONDARY_COLOR, &ORIGIN, &[0.25, 0.5, 0.75, 1.0], |_, v| glSecondaryColor3fv(v)).normalized();
        t.numbers(GL_CURRENT_FOG_COORD, &[0.0], &[2.75], |_, v| glFogCoordfv(v));
    }
}

/// Tables 6.6 and 6.7.
fn vertex_arrays(t: &mut Table) {
    type Pointer = fn(i32, u32, i32);
    // The array, the names of its size, type, stride and buffer, and its initial size.
    let mut arrays: Vec<(u32, [u32; 4], u32, Pointer)> = vec![
        (GL_VERTEX_ARRAY, [GL_VERTEX_ARRAY_SIZE, GL_VERTEX_ARRAY_TYPE, GL_VERTEX_ARRAY_STRIDE, GL_VERTEX_ARRAY_BUFFER_BINDING], 4,
            |size, kind, stride| glVertexPointer(size, kind, stride, NULL)),
        (GL_NORMAL_ARRAY, [0, GL_NORMAL_ARRAY_TYPE, GL_NORMAL_ARRAY_STRIDE, GL_NORMAL_ARRAY_BUFFER_BINDING], 3,
            |_, kind, stride| glNormalPointer(kind, stride, NULL)),
        (GL_COLOR_ARRAY, [GL_COLOR_ARRAY_SIZE, GL_COLOR_ARRAY_TYPE, GL_COLOR_ARRAY_STRIDE, GL_COLOR_ARRAY_BUFFER_BINDING], 4,
            |size, kind, stride| glColorPointer(size, kind, stride, NULL)),
        (GL_INDEX_ARRAY, [0, GL_INDEX_ARRAY_TYPE, GL_INDEX_ARRAY_STRIDE, GL_INDEX_ARRAY_BUFFER_BINDING], 1,
            |_, kind, stride| glIndexPointer(kind, stride, NULL)),
        (GL_TEXTURE_COORD_ARRAY,
            [GL_TEXTURE_COORD_ARRAY_SIZE, GL_TEXTURE_COORD_ARRAY_TYPE, GL_TEXTURE_COORD_ARRAY_STRIDE, GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING], 4,
            |size, kind, stride| glTexCoordPointer(size, kind, stride, NULL)),
        (GL_EDGE_FLAG_ARRAY, [0, 0, GL_EDGE_FLAG_ARRAY_STRIDE, GL_EDGE_FLAG_ARRAY_BUFFER_BINDING], 1,
            |_, _, stride| glEdgeFlagPointer(stride, NULL)),
    ];
    if version() >= 14 {
        arrays.push((GL_SECONDARY_COLOR_ARRAY,
            [0, GL_SECONDARY_COLOR_ARRAY_TYPE, GL_SECONDARY_COLOR_ARRAY_STRIDE, GL_SECONDARY_COLOR_ARRAY_BUFFER_BINDING], 3,
            |size, kind, stride| glSecondaryColorPointer(size, kind, stride, NULL)));
        arrays.push((GL_FOG_COORD_ARRAY, [0, GL_FOG_COORD_ARRAY_TYPE, GL_FOG_COORD_ARRAY_STRIDE, GL_FOG_COORD_ARRAY_BUFFER_BINDING], 1,
            |_, kind, stride| glFogCoordPointer(kind, stride, NULL)));
    }
    t.client_group(GL_CLIENT_VERTEX_ARRAY_BIT);
    for (array, [size_name, type_name, stride_name, buffer_name], size, pointer) in arrays {
        t.choice(array, 0, 1, |name, on| if on == 1 { glEnableClientState(name) } else { glDisableClientState(name) }).capability();
        if size_name != 0 {
            t.choice(size_name, size, 3, move |_, v| pointer(v as i32, GL_FLOAT, 0));
        }
        if type_name != 0 {
            t.choice(type_name, GL_FLOAT, GL_DOUBLE, move |_, v| pointer(size as i32, v, 0));
        }
        t.choice(stride_name, 0, 48, move |_, v| pointer(size as i32, GL_FLOAT, v as i32));
        if version() >= 15 {
            t.choice(buffer_name, 0, 9, move |_, v| {
                glBindBuffer(GL_ARRAY_BUFFER, v);
                pointer(size as i32, GL_FLOAT, 0);
            });
        }
    }
    if version() >= 13 {
        t.choice(GL_CLIENT_ACTIVE_TEXTURE, GL_TEXTURE0, GL_TEXTURE1, |_, v| glClientActiveTexture(v));
    }
    if version() >= 15 {
        t.choice(GL_ARRAY_BUFFER_BINDING, 0, 7, |_, v| glBindBuffer(GL_ARRAY_BUFFER, v));
        t.choice(GL_ELEMENT_ARRAY_BUFFER_BINDING, 0, 8, |_, v| glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, v));
    }
}

/// Table 6.9.
fn transformation(t: &mut Table) {
    t.group(0);
    for (name, mode) in [(GL_MODELVIEW_MATRIX, GL_MODELVIEW), (GL_PROJECTION_MATRIX, GL_PROJECTION), (GL_TEXTURE_MATRIX, GL_TEXTURE)] {
        t.numbers(name, &IDENTITY, [PLANE; 4].as_flattened(), move |_, v| {
            glMatrixMode(mode);
            glLoadMatrixf(v);
            glMatrixMode(GL_MODELVIEW);
        });
    }
    t.choice(GL_MODELVIEW_STACK_DEPTH, 1, 2, |_, v| if v == 2 { glPushMatrix() } else { glPopMatrix() });
    t.group(GL_VIEWPORT_BIT);
    t.numbers(GL_VIEWPORT, &[0.0, 0.0, SIDE, SIDE], &[-1.0, 2.0, 3.0, 4.0], |_, v| glViewport(v[0] as i32, v[1] as i32, v[2] as i32, v[3] as i32));
    t.numbers(GL_DEPTH_RANGE, &[0.0, 1.0], &[0.75, 0.25], |_, v| glDepthRange(v[0].into(), v[1].into())).normalized();
    t.group(GL_TRANSFORM_BIT);
    t.choice(GL_MATRIX_MODE, GL_MODELVIEW, GL_TEXTURE, |_, v| glMatrixMode(v));
    t.flags([GL_NORMALIZE].into_iter().chain(GL_CLIP_PLANE0..=GL_CLIP_PLANE5).chain((version() >= 12).then_some(GL_RESCALE_NORMAL)));
    t.read_planes();
    t.numbers(GL_CLIP_PLANE5, &[0.0; 4], &PLANE, |name, v| glClipPlane(name, &[0, 1, 2, 3].map(|i| v[i].into())));
}

/// Table 6.10.
fn colouring(t: &mut Table) {
    t.group(GL_FOG_BIT);
    t.numbers(GL_FOG_COLOR, &[0.0; 4], &COLOR, glFogfv).normalized();
    for (name, initial) in [(GL_FOG_INDEX, 0.0), (GL_FOG_DENSITY, 1.0), (GL_FOG_START, 0.0), (GL_FOG_END, 1.0)] {
        t.numbers(name, &[initial], &[3.0], |name, v| glFogiv(name, &[v[0] as i32]));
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

/// Tables 6.11 and 6.12.
fn lighting(t: &mut Table) {
    t.group(GL_LIGHTING_BIT);
    t.choice(GL_COLOR_MATERIAL_PARAMETER, GL_AMBIENT_AND_DIFFUSE, GL_EMISSION, |_, v| glColorMaterial(GL_FRONT_AND_BACK, v));
    t.choice(GL_COLOR_MATERIAL_FACE, GL_FRONT_AND_BACK, GL_BACK, |_, v| glColorMaterial(v, GL_AMBIENT_AND_DIFFUSE));
    t.numbers(GL_LIGHT_MODEL_AMBIENT, &[0.2, 0.2, 0.2, 1.0], &COLOR, glLightModelfv).normalized();
    t.choice(GL_LIGHT_MODEL_LOCAL_VIEWER, 0, 1, glLightModeli);
    t.choice(GL_LIGHT_MODEL_TWO_SIDE, 0, 1, |name, v| glLightModelf(name, v as f32 / 4.0));
    if version() >= 12 {
        t.choice(GL_LIGHT_MODEL_COLOR_CONTROL, GL_SINGLE_COLOR, GL_SEPARATE_SPECULAR_COLOR, glLightModeli);
    }
    for face in [GL_FRONT, GL_BACK] {
        t.read_with(face, glGetMaterialfv, glGetMaterialiv);
        let set = move |name, v: &[f32]| glMaterialfv(face, name, v);
        for (name, grey) in [(GL_AMBIENT, 0.2), (GL_DIFFUSE, 0.8), (GL_SPECULAR, 0.0), (GL_EMISSION, 0.0)] {
            t.numbers(name, &[grey, grey, grey, 1.0], &COLOR, set).normalized();
        }
        t.numbers(GL_SHININESS, &[0.0], &[7.75], set);
        t.numbers(GL_COLOR_INDEXES, &[0.0, 1.0, 1.0], &[3.0, 4.25, 5.75], set);
    }
    for (light, bright) in [(GL_LIGHT0, [1.0; 4]), (GL_LIGHT7, ORIGIN)] {
        t.read_with(light, glGetLightfv, glGetLightiv);
        let set = move |name, v: &[f32]| glLightfv(light, name, v);
        for (name, initial) in [(GL_AMBIENT, ORIGIN), (GL_DIFFUSE, bright), (GL_SPECULAR, bright)] {
            t.numbers(name, &initial, &COLOR, set).normalized();
        }
        t.numbers(GL_POSITION, &[0.0, 0.0, 1.0, 0.0], &PLANE, set);
        t.numbers(GL_SPOT_DIRECTION, &[0.0, 0.0, -1.0], &PLANE[..3], set);
        for (name, initial) in (GL_SPOT_EXPONENT..=GL_QUADRATIC_ATTENUATION).zip([0.0, 180.0, 1.0, 0.0, 0.0]) {
            t.numbers(name, &[initial], &[7.75], set);
        }
    }
    // Last, since colour material changes the materials.
    t.group(GL_LIGHTING_BIT);
    t.flags((GL_LIGHT0..=GL_LIGHT7).chain([GL_LIGHTING, GL_COLOR_MATERIAL]));
}

/// Table 6.13.
fn rasterization(t: &mut Table) {
    t.group(GL_POINT_BIT);
    t.numbers(GL_POINT_SIZE, &[1.0], &[2.75], |_, v| glPointSize(v[0]));
    t.flags([GL_POINT_SMOOTH]);
    if version() >= 14 {
        let largest = floats::<2>(GL_ALIASED_POINT_SIZE_RANGE)[1].max(floats::<2>(GL_SMOOTH_POINT_SIZE_RANGE)[1]);
        t.numbers(GL_POINT_SIZE_MAX, &[largest], &[0.75], glPointParameterfv);
        t.choice(GL_POINT_SIZE_MIN, 0, 1, glPointParameteri);
        t.choice(GL_POINT_FADE_THRESHOLD_SIZE, 1, 3, |name, v| glPointParameteriv(name, &[v as i32]));
        t.numbers(GL_POINT_DISTANCE_ATTENUATION, &[1.0, 0.0, 0.0], &[2.0, 3.25, 4.0], glPointParameterfv);
    }
    t.group(GL_LINE_BIT);
    t.numbers(GL_LINE_WIDTH, &[1.0], &[2.25], |_, v| glLineWidth(v[0]));
    t.choice(GL_LINE_STIPPLE_PATTERN, 0xFFFF, 0x8421, |_, v| glLineStipple(1, v as u16));
    t.choice(GL_LINE_STIPPLE_REPEAT, 1, 9, |_, v| glLineStipple(v as i32, 0xFFFF));
    t.flags([GL_LINE_SMOOTH, GL_LINE_STIPPLE]);
    t.group(GL_POLYGON_BIT);
    t.choice(GL_CULL_FACE_MODE, GL_BACK, GL_FRONT_AND_BACK, |_, v| glCullFace(v));
    t.choice(GL_FRONT_FACE, GL_CCW, GL_CW, |_, v| glFrontFace(v));
    let modes = |_, v: &[f32]| [GL_FRONT, GL_BACK].into_iter().zip(v).for_each(|(face, &mode)| glPolygonMode(face, mode as u32));
    t.numbers(GL_POLYGON_MODE, &[GL_FILL as f32; 2], &[GL_LINE as f32, GL_POINT as f32], modes);
    t.numbers(GL_POLYGON_OFFSET_FACTOR, &[0.0], &[-2.75], |_, v| glPolygonOffset(v[0], 0.0));
    t.numbers(GL_POLYGON_OFFSET_UNITS, &[0.0], &[3.25], |_, v| glPolygonOffset(0.0, v[0]));
    t.flags([GL_CULL_FACE, GL_POLYGON_SMOOTH, GL_POLYGON_STIPPLE, GL_POLYGON_OFFSET_POINT, GL_POLYGON_OFFSET_LINE, GL_POLYGON_OFFSET_FILL]);
    t.group(GL_POLYGON_STIPPLE_BIT);
    t.read_stipple();
    t.choice(GL_POLYGON_STIPPLE, 0xFF, 0x35, |_, v| glPolygonStipple(&[v as u8; 128]));
}

/// Table 6.14.
fn multisampling(t: &mut Table) {
    if version() >= 13 {
        t.group(GL_MULTISAMPLE_BIT);
        t.flag(GL_MULTISAMPLE, true);
        t.flags([GL_SAMPLE_ALPHA_TO_COVERAGE, GL_SAMPLE_ALPHA_TO_ONE, GL_SAMPLE_COVERAGE]);
        t.numbers(GL_SAMPLE_COVERAGE_VALUE, &[1.0], &[0.25], |_, v| glSampleCoverage(v[0], 0));
        t.choice(GL_SAMPLE_COVERAGE_INVERT, 0, 1, |_, v| glSampleCoverage(1.0, v as u8));
    }
}

/// Tables 6.15 and 6.16.
fn texture_objects(t: &mut Table) {
    for (target, binding, since) in [
        (GL_TEXTURE_1D, GL_TEXTURE_BINDING_1D, 11), (GL_TEXTURE_2D, GL_TEXTURE_BINDING_2D, 11),
        (GL_TEXTURE_3D, GL_TEXTURE_BINDING_3D, 12), (GL_TEXTURE_CUBE_MAP, GL_TEXTURE_BINDING_CUBE_MAP, 13),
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
        t.numbers(GL_TEXTURE_BORDER_COLOR, &[0.0; 4], &COLOR, set).normalized();
        t.choice(GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_LINEAR, GL_LINEAR, choose);
        t.choice(GL_TEXTURE_MAG_FILTER, GL_LINEAR, GL_NEAREST, choose);
        t.choice(GL_TEXTURE_WRAP_S, GL_REPEAT, GL_CLAMP, choose);
        t.choice(GL_TEXTURE_WRAP_T, GL_REPEAT, GL_CLAMP, choose);
        t.numbers(GL_TEXTURE_PRIORITY, &[1.0], &[0.25], set).floats_only();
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
            t.choice(GL_TEXTURE_COMPARE_MODE, GL_NONE, GL_COMPARE_R_TO_TEXTURE, choose);
            t.choice(GL_TEXTURE_COMPARE_FUNC, GL_LEQUAL, GL_GEQUAL, choose);
            t.choice(GL_GENERATE_MIPMAP, 0, 1, choose);
        }
    }
}

/// Table 6.18.
fn texture_units(t: &mut Table) {
    t.group(GL_TEXTURE_BIT);
    t.flags(GL_TEXTURE_GEN_S..=GL_TEXTURE_GEN_Q);
    if version() >= 13 {
        t.choice(GL_ACTIVE_TEXTURE, GL_TEXTURE0, GL_TEXTURE1, |_, v| glActiveTexture(v));
    }
    for (coordinate, plane) in (GL_S..).zip([[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0; 4], [0.0; 4]]) {
        t.read_with(coordinate, glGetTexGenfv, glGetTexGeniv);
        t.numbers(GL_EYE_PLANE, &plane, &PLANE, move |name, v| glTexGenfv(coordinate, name, v));
        t.numbers(GL_OBJECT_PLANE, &plane, &[2.0, -3.0, 4.0, 5.0], move |name, v| glTexGeniv(coordinate, name, &[0, 1, 2, 3].map(|i| v[i] as i32)));
        t.choice(GL_TEXTURE_GEN_MODE, GL_EYE_LINEAR, GL_OBJECT_LINEAR, move |name, v| glTexGenf(coordinate, name, v as f32));
    }
    t.read_with(GL_TEXTURE_ENV, glGetTexEnvfv, glGetTexEnviv);
    t.choice(GL_TEXTURE_ENV_MODE, GL_MODULATE, GL_DECAL, |name, v| glTexEnviv(GL_TEXTURE_ENV, name, &[v as i32]));
    t.numbers(GL_TEXTURE_ENV_COLOR, &[0.0; 4], &COLOR, |name, v| glTexEnvfv(GL_TEXTURE_ENV, name, v)).normalized();
    if version() >= 13 {
        for (name, initial, changed) in [(GL_COMBINE_RGB, GL_MODULATE, GL_DOT3_RGB), (GL_COMBINE_ALPHA, GL_MODULATE, GL_ADD), (GL_RGB_SCALE, 1, 2), (GL_ALPHA_SCALE, 1, 4)] {
            t.choice(name, initial, changed, environment);
        }
        for (n, source, operand) in [(0, GL_TEXTURE, GL_SRC_COLOR), (1, GL_PREVIOUS, GL_SRC_COLOR), (2, GL_CONSTANT, GL_SRC_ALPHA)] {
            t.choice(GL_SRC0_RGB + n, source, GL_PRIMARY_COLOR, environment);
            t.choice(GL_SRC0_ALPHA + n, source, GL_PRIMARY_COLOR, environment);
            t.choice(GL_OPERAND0_RGB + n, operand, GL_ONE_MINUS_SRC_COLOR, environment);
            t.choice(GL_OPERAND0_ALPHA + n, GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, environment);
        }
    }
    if version() >= 14 {
        t.read_with(GL_TEXTURE_FILTER_CONTROL, glGetTexEnvfv, glGetTexEnviv);
        t.numbers(GL_TEXTURE_LOD_BIAS, &[0.0], &[1.25], |name, v| glTexEnvfv(GL_TEXTURE_FILTER_CONTROL, name, v));
    }
}

/// Table 6.19.
fn pixel_operations(t: &mut Table) {
    t.group(GL_SCISSOR_BIT);
    t.flags([GL_SCISSOR_TEST]);
    t.numbers(GL_SCISSOR_BOX, &[0.0, 0.0, SIDE, SIDE], &[-1.0, 2.0, 3.0, 4.0], |_, v| glScissor(v[0] as i32, v[1] as i32, v[2] as i32, v[3] as i32));
    t.group(GL_STENCIL_BUFFER_BIT);
    t.flags([GL_STENCIL_TEST]);
    t.choice(GL_STENCIL_FUNC, GL_ALWAYS, GL_LESS, |_, v| glStencilFunc(v, 0, !0));
    t.choice(GL_STENCIL_REF, 0, 9, |_, v| glStencilFunc(GL_ALWAYS, v as i32, !0));
    t.mask(GL_STENCIL_VALUE_MASK, |v| glStencilFunc(GL_ALWAYS, 0, v));
    t.choice(GL_STENCIL_FAIL, GL_KEEP, GL_INCR, |_, v| glStencilOp(v, GL_KEEP, GL_KEEP));
    t.choice(GL_STENCIL_PASS_DEPTH_FAIL, GL_KEEP, GL_DECR, |_, v| glStencilOp(GL_KEEP, v, GL_KEEP));
    t.choice(GL_STENCIL_PASS_DEPTH_PASS, GL_KEEP, GL_ZERO, |_, v| glStencilOp(GL_KEEP, GL_KEEP, v));
    t.group(GL_DEPTH_BUFFER_BIT);
    t.flags([GL_DEPTH_TEST]);
    t.choice(GL_DEPTH_FUNC, GL_LESS, GL_GEQUAL, |_, v| glDepthFunc(v));
    t.group(GL_COLOR_BUFFER_BIT);
    t.flags([GL_ALPHA_TEST, GL_BLEND, GL_INDEX_LOGIC_OP, GL_COLOR_LOGIC_OP]);
    t.flag(GL_DITHER, true);
    t.choice(GL_ALPHA_TEST_FUNC, GL_ALWAYS, GL_LESS, |_, v| glAlphaFunc(v, 0.0));
    t.numbers(GL_ALPHA_TEST_REF, &[0.0], &[0.25], |_, v| glAlphaFunc(GL_ALWAYS, v[0])).normalized();
    t.choice(GL_BLEND_SRC, GL_ONE, GL_DST_COLOR, |_, v| glBlendFunc(v, GL_ZERO));
    t.choice(GL_BLEND_DST, GL_ZERO, GL_SRC_ALPHA, |_, v| glBlendFunc(GL_ONE, v));
    t.choice(GL_LOGIC_OP_MODE, GL_COPY, GL_NAND, |_, v| glLogicOp(v));
    if version() >= 14 {
        t.choice(GL_BLEND_SRC_RGB, GL_ONE, GL_DST_COLOR, |_, v| glBlendFuncSeparate(v, GL_ZERO, GL_ONE, GL_ZERO));
        t.choice(GL_BLEND_DST_RGB, GL_ZERO, GL_SRC_COLOR, |_, v| glBlendFuncSeparate(GL_ONE, v, GL_ONE, GL_ZERO));
        t.choice(GL_BLEND_SRC_ALPHA, GL_ONE, GL_DST_ALPHA, |_, v| glBlendFuncSeparate(GL_ONE, GL_ZERO, v, GL_ZERO));
        t.choice(GL_BLEND_DST_ALPHA, GL_ZERO, GL_SRC_ALPHA, |_, v| glBlendFuncSeparate(GL_ONE, GL_ZERO, GL_ONE, v));
        t.choice(GL_BLEND_EQUATION, GL_FUNC_ADD, GL_MAX, |_, v| glBlendEquation(v));
        t.numbers(GL_BLEND_COLOR, &[0.0; 4], &COLOR, |_, v| glBlendColor(v[0], v[1], v[2], v[3])).normalized();
    }
}

fn initial_buffer() -> u32 {
    if current(GL_DOUBLEBUFFER) == 1 { GL_BACK } else { GL_FRONT }
}

/// Table 6.20.
fn framebuffer_control(t: &mut Table) {
    t.group(GL_COLOR_BUFFER_BIT);
    t.choice(GL_DRAW_BUFFER, initial_buffer(), GL_NONE, |_, v| glDrawBuffer(v));
    t.mask(GL_INDEX_WRITEMASK, glIndexMask);
    t.numbers(GL_COLOR_WRITEMASK, &[1.0; 4], &[0.0, 1.0, 0.0, 1.0], |_, v| glColorMask(v[0] as u8, v[1] as u8, v[2] as u8, v[3] as u8));
    t.numbers(GL_COLOR_CLEAR_VALUE, &[0.0; 4], &COLOR, |_, v| glClearColor(v[0], v[1], v[2], v[3])).normalized();
    t.numbers(GL_INDEX_CLEAR_VALUE, &[0.0], &[7.0], |_, v| glClearIndex(v[0]));
    t.group(GL_DEPTH_BUFFER_BIT);
    t.choice(GL_DEPTH_WRITEMASK, 1, 0, |_, v| glDepthMask(v as u8));
    t.numbers(GL_DEPTH_CLEAR_VALUE, &[1.0], &[0.25], |_, v| glClearDepth(v[0].into())).normalized();
    t.group(GL_STENCIL_BUFFER_BIT);
    t.mask(GL_STENCIL_WRITEMASK, glStencilMask);
    t.choice(GL_STENCIL_CLEAR_VALUE, 0, 9, |_, v| glClearStencil(v as i32));
    t.group(GL_ACCUM_BUFFER_BIT);
    t.numbers(GL_ACCUM_CLEAR_VALUE, &[0.0; 4], &[0.25, -0.5, 1.0, 0.0], |_, v| glClearAccum(v[0], v[1], v[2], v[3])).normalized();
}

fn transfer(t: &mut Table, names: impl IntoIterator<Item = u32>, initial: f32) {
    for name in names {
        t.numbers(name, &[initial], &[-2.75], |name, v| glPixelTransferf(name, v[0]));
    }
}

/// Tables 6.21 and 6.25.
fn pixels(t: &mut Table) {
    t.client_group(GL_CLIENT_PIXEL_STORE_BIT);
    for first in [GL_UNPACK_SWAP_BYTES, GL_PACK_SWAP_BYTES] {
        for (name, (initial, changed)) in (first..).zip([(0, 1), (0, 1), (0, 9), (0, 8), (0, 7), (4, 2)]) {
            t.choice(name, initial, changed, glPixelStorei);
        }
    }
    for name in (GL_PACK_SKIP_IMAGES..=GL_UNPACK_IMAGE_HEIGHT).filter(|_| version() >= 12) {
        t.choice(name, 0, 6, glPixelStorei);
    }
    t.group(GL_PIXEL_MODE_BIT);
    for (name, changed) in [(GL_MAP_COLOR, 1), (GL_MAP_STENCIL, 1), (GL_INDEX_SHIFT, 3), (GL_INDEX_OFFSET, 9)] {
        t.choice(name, 0, changed, glPixelTransferi);
    }
    transfer(t, [GL_RED_SCALE, GL_GREEN_SCALE, GL_BLUE_SCALE, GL_ALPHA_SCALE, GL_DEPTH_SCALE], 1.0);
    transfer(t, [GL_RED_BIAS, GL_GREEN_BIAS, GL_BLUE_BIAS, GL_ALPHA_BIAS, GL_DEPTH_BIAS], 0.0);
    t.numbers(GL_ZOOM_X, &[1.0], &[-2.25], |_, v| glPixelZoom(v[0], 1.0));
    t.numbers(GL_ZOOM_Y, &[1.0], &[0.0], |_, v| glPixelZoom(1.0, v[0]));
    t.choice(GL_READ_BUFFER, initial_buffer(), GL_FRONT_LEFT, |_, v| glReadBuffer(v));
    t.group(0);
    for (map, size) in (GL_PIXEL_MAP_I_TO_I..=GL_PIXEL_MAP_A_TO_A).zip(GL_PIXEL_MAP_I_TO_I_SIZE..) {
        t.choice(size, 1, 4, move |_, v| glPixelMapfv(map, v as i32, &[0.0; 4]));
    }
}

/// Tables 6.22 to 6.25.
fn imaging(t: &mut Table) {
    if !has("ARB_imaging") {
        return;
    }
    let tables = [GL_COLOR_TABLE, GL_POST_CONVOLUTION_COLOR_TABLE, GL_POST_COLOR_MATRIX_COLOR_TABLE];
    let filters = [GL_CONVOLUTION_1D, GL_CONVOLUTION_2D, GL_SEPARABLE_2D];
    t.group(GL_PIXEL_MODE_BIT);
    t.flags([tables, filters].concat().into_iter().chain([GL_HISTOGRAM, GL_MINMAX]));
    for first in [GL_POST_CONVOLUTION_RED_SCALE, GL_POST_COLOR_MATRIX_RED_SCALE] {
        transfer(t, first..first + 4, 1.0);
        transfer(t, first + 4..first + 8, 0.0);
    }
    for table in tables {
        t.group(GL_PIXEL_MODE_BIT);
        t.read_with(table, glGetColorTableParameterfv, glGetColorTableParameteriv);
        t.numbers(GL_COLOR_TABLE_SCALE, &[1.0; 4], &PLANE, move |name, v| glColorTableParameterfv(table, name, v));
        t.numbers(GL_COLOR_TABLE_BIAS, &[0.0; 4], &PLANE, move |name, v| glColorTableParameterfv(table, name, v));
        t.ungrouped();
        t.choice(GL_COLOR_TABLE_WIDTH, 0, 2, move |_, v| glColorTable(table, GL_RGBA, v as i32, GL_RED, GL_BYTE, &[0u8; 4]));
        t.choice(GL_COLOR_TABLE_FORMAT, GL_RGBA, GL_ALPHA, move |_, v| glColorTable(table, v, 1, GL_RED, GL_BYTE, &[0u8; 4]));
    }
    for filter in filters {
        t.group(GL_PIXEL_MODE_BIT);
        t.read_with(filter, glGetConvolutionParameterfv, glGetConvolutionParameteriv);
        let set = move |name, v: &[f32]| glConvolutionParameterfv(filter, name, v);
        t.numbers(GL_CONVOLUTION_BORDER_COLOR, &[0.0; 4], &COLOR, set).normalized();
        t.numbers(GL_CONVOLUTION_FILTER_SCALE, &[1.0; 4], &PLANE, set);
        t.numbers(GL_CONVOLUTION_FILTER_BIAS, &[0.0; 4], &PLANE, set);
        t.choice(GL_CONVOLUTION_BORDER_MODE, GL_REDUCE, GL_REPLICATE_BORDER, move |name, v| glConvolutionParameterf(filter, name, v as f32));
    }
    t.ungrouped();
    t.read_with(GL_HISTOGRAM, glGetHistogramParameterfv, glGetHistogramParameteriv);
    t.choice(GL_HISTOGRAM_WIDTH, 0, 4, |_, v| glHistogram(GL_HISTOGRAM, v as i32, GL_RGBA, 0));
    t.choice(GL_HISTOGRAM_FORMAT, GL_RGBA, GL_ALPHA, |_, v| glHistogram(GL_HISTOGRAM, 2, v, 0));
    t.choice(GL_HISTOGRAM_SINK, 0, 1, |_, v| glHistogram(GL_HISTOGRAM, 2, GL_RGBA, v as u8));
    t.read_with(GL_MINMAX, glGetMinmaxParameterfv, glGetMinmaxParameteriv);
    t.choice(GL_MINMAX_FORMAT, GL_RGBA, GL_RGB, |_, v| glMinmax(GL_MINMAX, v, 0));
    t.choice(GL_MINMAX_SINK, 0, 1, |_, v| glMinmax(GL_MINMAX, GL_RGBA, v as u8));
}

/// Table 6.26.
fn evaluators(t: &mut Table) {
    t.group(GL_EVAL_BIT);
    t.flags((GL_MAP1_COLOR_4..=GL_MAP1_VERTEX_4).chain(GL_MAP2_COLOR_4..=GL_MAP2_VERTEX_4).chain([GL_AUTO_NORMAL]));
    t.numbers(GL_MAP1_GRID_DOMAIN, &[0.0, 1.0], &PLANE[..2], |_, v| glMapGrid1d(1, v[0].into(), v[1].into()));
    t.numbers(GL_MAP2_GRID_DOMAIN, &[0.0, 1.0, 0.0, 1.0], &PLANE, |_, v| glMapGrid2f(1, v[0], v[1], 1, v[2], v[3]));
    t.choice(GL_MAP1_GRID_SEGMENTS, 1, 5, |_, v| glMapGrid1f(v as i32, 0.0, 1.0));
    t.numbers(GL_MAP2_GRID_SEGMENTS, &[1.0; 2], &[3.0, 4.0], |_, v| glMapGrid2f(v[0] as i32, 0.0, 1.0, v[1] as i32, 0.0, 1.0));
}

/// Tables 6.27 and 6.32.
fn hints_and_lists(t: &mut Table) {
    t.group(GL_HINT_BIT);
    let later = [(GL_TEXTURE_COMPRESSION_HINT, 13), (GL_GENERATE_MIPMAP_HINT, 14)];
    let later = later.into_iter().filter_map(|(hint, since)| (version() >= since).then_some(hint));
    for hint in (GL_PERSPECTIVE_CORRECTION_HINT..=GL_FOG_HINT).chain(later) {
        t.choice(hint, GL_DONT_CARE, GL_NICEST, glHint);
    }
    t.group(GL_LIST_BIT);
    t.choice(GL_LIST_BASE, 0, 40, |_, v| glListBase(v));
}

fn extensions(t: &mut Table) {
    for (extension, groups, name) in [
        ("ARB_depth_clamp", GL_TRANSFORM_BIT, GL_DEPTH_CLAMP), ("ARB_point_sprite", GL_POINT_BIT, GL_POINT_SPRITE),
        ("ARB_texture_rectangle", GL_TEXTURE_BIT, GL_TEXTURE_RECTANGLE), ("ARB_framebuffer_sRGB", GL_COLOR_BUFFER_BIT, GL_FRAMEBUFFER_SRGB),
        ("EXT_stencil_two_side", GL_STENCIL_BUFFER_BIT, GL_STENCIL_TEST_TWO_SIDE_EXT),
        ("EXT_depth_bounds_test", GL_DEPTH_BUFFER_BIT, GL_DEPTH_BOUNDS_TEST_EXT),
        ("EXT_shared_texture_palette", GL_TEXTURE_BIT, GL_SHARED_TEXTURE_PALETTE_EXT),
    ] {
        t.group(groups);
        t.flags(has(extension).then_some(name));
    }
    let choices: [(&str, u32, [u32; 3], fn(u32, u32)); 6] = [
        ("EXT_stencil_two_side", GL_STENCIL_BUFFER_BIT, [GL_ACTIVE_STENCIL_FACE_EXT, GL_FRONT, GL_BACK], |_, v| glActiveStencilFaceEXT(v)),
        ("ATI_separate_stencil", GL_STENCIL_BUFFER_BIT, [GL_STENCIL_BACK_FAIL, GL_KEEP, GL_INCR],
            |_, v| glStencilOpSeparateATI(GL_BACK, v, GL_KEEP, GL_KEEP)),
        ("EXT_blend_equation_separate", GL_COLOR_BUFFER_BIT, [GL_BLEND_EQUATION_ALPHA, GL_FUNC_ADD, GL_MIN],
            |_, v| glBlendEquationSeparateEXT(GL_FUNC_ADD, v)),
        ("ARB_provoking_vertex", GL_LIGHTING_BIT, [GL_PROVOKING_VERTEX, GL_LAST_VERTEX_CONVENTION, GL_FIRST_VERTEX_CONVENTION],
            |_, v| glProvokingVertex(v)),
        ("ARB_color_buffer_float", GL_LIGHTING_BIT | GL_ENABLE_BIT, [GL_CLAMP_VERTEX_COLOR, 1, 0], glClampColorARB),
        ("ARB_color_buffer_float", GL_COLOR_BUFFER_BIT | GL_ENABLE_BIT, [GL_CLAMP_FRAGMENT_COLOR, GL_FIXED_ONLY, 0], glClampColorARB),
    ];
    for (extension, groups, [name, initial, changed], set) in choices {
        if has(extension) {
            t.group(groups);
            t.choice(name, initial, changed, set);
        }
    }
}
