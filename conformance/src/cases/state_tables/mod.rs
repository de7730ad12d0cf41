//! The state tables of §6.2, and the state that extensions add: for each variable its initial
//! value, its attribute groups, and a command that changes it.

mod geometry;
mod pixel;
mod raster;
pub mod variable;

use crate::harness::*;
use geometry::*;
use pixel::*;
use raster::*;
use variable::Table;

/// Each table's name, and the function that lists what the library should have of it.
type NamedTable = (&'static str, fn(&mut Table));

pub const TABLES: [NamedTable; 17] = [
    ("current_values", current_values),
    ("vertex_arrays", vertex_arrays),
    ("transformation", transformation),
    ("colouring", colouring),
    ("lighting", lighting),
    ("rasterization", rasterization),
    ("multisampling", multisampling),
    ("texture_objects", texture_objects),
    ("texture_units", texture_units),
    ("pixel_operations", pixel_operations),
    ("framebuffer_control", framebuffer_control),
    ("pixels", pixels),
    ("imaging", imaging),
    ("evaluators", evaluators),
    ("hints_and_lists", hints_and_lists),
    ("version_2", version_2),
    ("extensions", extensions),
];

/// A way to read all of the tables, as labels and values.
pub fn whole_state() -> impl Fn() -> Vec<(String, Vec<f32>)> {
    let variables = Table::of(TABLES.map(|table| table.1)).variables;
    move || {
        variables
            .iter()
            .map(|variable| (variable.label.clone(), variable.read()))
            .collect()
    }
}

const COLOR: [f32; 4] = [0.25, 0.5, 0.75, 0.125];
const PLANE: [f32; 4] = [2.0, -3.25, 4.75, 5.0];

/// Tables 6.27 and 6.32.
fn hints_and_lists(t: &mut Table) {
    t.group(GL_HINT_BIT);
    let later = [
        (GL_TEXTURE_COMPRESSION_HINT, 13),
        (GL_GENERATE_MIPMAP_HINT, 14),
    ];
    let later = later
        .into_iter()
        .filter_map(|(hint, since)| (version() >= since).then_some(hint));
    for hint in (GL_PERSPECTIVE_CORRECTION_HINT..=GL_FOG_HINT).chain(later) {
        t.choice(hint, GL_DONT_CARE, GL_NICEST, glHint);
    }
    t.group(GL_LIST_BIT);
    t.choice(GL_LIST_BASE, 0, 40, |_, v| glListBase(v));
}

/// What OpenGL 2.0 adds, from the tables of OpenGL 2.1.
fn version_2(t: &mut Table) {
    if version() < 20 {
        return;
    }
    t.group(GL_ENABLE_BIT);
    t.flags([GL_VERTEX_PROGRAM_POINT_SIZE, GL_VERTEX_PROGRAM_TWO_SIDE]);
    t.group(GL_POINT_BIT);
    t.choice(
        GL_POINT_SPRITE_COORD_ORIGIN,
        GL_UPPER_LEFT,
        GL_LOWER_LEFT,
        glPointParameteri,
    );
    t.group(GL_HINT_BIT);
    t.choice(
        GL_FRAGMENT_SHADER_DERIVATIVE_HINT,
        GL_DONT_CARE,
        GL_NICEST,
        glHint,
    );
    t.group(GL_COLOR_BUFFER_BIT);
    t.choice(GL_BLEND_EQUATION_ALPHA, GL_FUNC_ADD, GL_MIN, |_, v| {
        glBlendEquationSeparate(GL_FUNC_ADD, v)
    });
    t.group(GL_STENCIL_BUFFER_BIT);
    t.choice(GL_STENCIL_BACK_FUNC, GL_ALWAYS, GL_LESS, |_, v| {
        glStencilFuncSeparate(GL_BACK, v, 0, !0)
    });
    t.choice(GL_STENCIL_BACK_REF, 0, 9, |_, v| {
        glStencilFuncSeparate(GL_BACK, GL_ALWAYS, v as i32, !0)
    });
    t.mask(GL_STENCIL_BACK_VALUE_MASK, |v| {
        glStencilFuncSeparate(GL_BACK, GL_ALWAYS, 0, v)
    });
    t.mask(GL_STENCIL_BACK_WRITEMASK, |v| {
        glStencilMaskSeparate(GL_BACK, v)
    });
    t.choice(GL_STENCIL_BACK_PASS_DEPTH_FAIL, GL_KEEP, GL_DECR, |_, v| {
        glStencilOpSeparate(GL_BACK, GL_KEEP, v, GL_KEEP)
    });
    t.choice(GL_STENCIL_BACK_PASS_DEPTH_PASS, GL_KEEP, GL_ZERO, |_, v| {
        glStencilOpSeparate(GL_BACK, GL_KEEP, GL_KEEP, v)
    });
}

fn extensions(t: &mut Table) {
    for (extension, groups, name) in [
        ("ARB_depth_clamp", GL_TRANSFORM_BIT, GL_DEPTH_CLAMP),
        ("ARB_point_sprite", GL_POINT_BIT, GL_POINT_SPRITE),
        (
            "ARB_texture_rectangle",
            GL_TEXTURE_BIT,
            GL_TEXTURE_RECTANGLE,
        ),
        (
            "ARB_framebuffer_sRGB",
            GL_COLOR_BUFFER_BIT,
            GL_FRAMEBUFFER_SRGB,
        ),
        (
            "EXT_stencil_two_side",
            GL_STENCIL_BUFFER_BIT,
            GL_STENCIL_TEST_TWO_SIDE_EXT,
        ),
        (
            "EXT_depth_bounds_test",
            GL_DEPTH_BUFFER_BIT,
            GL_DEPTH_BOUNDS_TEST_EXT,
        ),
        (
            "EXT_shared_texture_palette",
            GL_TEXTURE_BIT,
            GL_SHARED_TEXTURE_PALETTE_EXT,
        ),
    ] {
        t.group(groups);
        t.flags(has(extension).then_some(name));
    }
    type Setter = fn(u32, u32);
    let choices: [(&str, u32, [u32; 3], Setter); 6] = [
        (
            "EXT_stencil_two_side",
            GL_STENCIL_BUFFER_BIT,
            [GL_ACTIVE_STENCIL_FACE_EXT, GL_FRONT, GL_BACK],
            |_, v| glActiveStencilFaceEXT(v),
        ),
        (
            "ATI_separate_stencil",
            GL_STENCIL_BUFFER_BIT,
            [GL_STENCIL_BACK_FAIL, GL_KEEP, GL_INCR],
            |_, v| glStencilOpSeparateATI(GL_BACK, v, GL_KEEP, GL_KEEP),
        ),
        (
            "EXT_blend_equation_separate",
            GL_COLOR_BUFFER_BIT,
            [GL_BLEND_EQUATION_ALPHA, GL_FUNC_ADD, GL_MIN],
            |_, v| glBlendEquationSeparateEXT(GL_FUNC_ADD, v),
        ),
        (
            "ARB_provoking_vertex",
            GL_LIGHTING_BIT,
            [
                GL_PROVOKING_VERTEX,
                GL_LAST_VERTEX_CONVENTION,
                GL_FIRST_VERTEX_CONVENTION,
            ],
            |_, v| glProvokingVertex(v),
        ),
        (
            "ARB_color_buffer_float",
            GL_LIGHTING_BIT | GL_ENABLE_BIT,
            [GL_CLAMP_VERTEX_COLOR, 1, 0],
            glClampColorARB,
        ),
        (
            "ARB_color_buffer_float",
            GL_COLOR_BUFFER_BIT | GL_ENABLE_BIT,
            [GL_CLAMP_FRAGMENT_COLOR, GL_FIXED_ONLY, 0],
            glClampColorARB,
        ),
    ];
    for (extension, groups, [name, initial, changed], set) in choices {
        if has(extension) {
            t.group(groups);
            t.choice(name, initial, changed, set);
        }
    }
}
