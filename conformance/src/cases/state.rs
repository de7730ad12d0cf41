//! Sweeps of the state tables (§6.1, §6.2): initial values, each type of query, push and pop.

use super::state_tables::variable::{
    Table, Variable, every_query_type, initial_value, push_and_pop,
};
use super::state_tables::{TABLES, whole_state};
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    type Sweep = fn(&Variable);
    let sweeps: [(&'static str, &str, Sweep); 3] = [
        ("6.2", "initial", initial_value),
        ("6.1.2", "query", every_query_type),
        ("6.1.14", "push_and_pop", push_and_pop),
    ];
    for (table, fill_in) in TABLES {
        for (section, name, sweep) in sweeps {
            suite.add(
                section,
                BOTH_MODES.untouched(),
                &format!("{name}_{table}"),
                move || {
                    let variables = Table::of([fill_in]).variables;
                    if variables.is_empty() {
                        skip("the library claims nothing in this table");
                    }
                    for variable in labelled(variables, |variable| variable.label.clone()) {
                        sweep(&variable);
                        expect_no_error();
                    }
                },
            );
        }
    }
    cases!(suite, "6.2", BOTH_MODES.untouched() =>
        limits_meet_their_minimums, framebuffer_description, other_initial_values);
    cases!(suite, "6.1.2", RGBA => large_values_saturate, generation_planes_as_doubles);
    cases!(suite, "6.1.11", BOTH_MODES => strings, array_pointers, commands_of_the_version_exist);
    cases!(suite, "6.1.14", RGBA =>
        stack_limits, popped_state_takes_effect, planes_and_lights_are_not_transformed_again);
    cases!(suite, "6.1.14", RGBA.since(13) => every_unit_is_saved);
}

/// Tables 6.28 to 6.30.
fn limits_meet_their_minimums() {
    for (name, (least, since)) in rows([
        (GL_MAX_LIGHTS, (8, 11)),
        (GL_MAX_CLIP_PLANES, (6, 11)),
        (GL_MAX_MODELVIEW_STACK_DEPTH, (32, 11)),
        (GL_MAX_PROJECTION_STACK_DEPTH, (2, 11)),
        (GL_MAX_TEXTURE_STACK_DEPTH, (2, 11)),
        (GL_SUBPIXEL_BITS, (4, 11)),
        (GL_MAX_TEXTURE_SIZE, (64, 11)),
        (GL_MAX_PIXEL_MAP_TABLE, (32, 11)),
        (GL_MAX_NAME_STACK_DEPTH, (64, 11)),
        (GL_MAX_LIST_NESTING, (64, 11)),
        (GL_MAX_EVAL_ORDER, (8, 11)),
        (GL_MAX_VIEWPORT_DIMS, (SIZE, 11)),
        (GL_MAX_ATTRIB_STACK_DEPTH, (16, 11)),
        (GL_MAX_CLIENT_ATTRIB_STACK_DEPTH, (16, 11)),
        (GL_MAX_3D_TEXTURE_SIZE, (16, 12)),
        (GL_MAX_ELEMENTS_INDICES, (0, 12)),
        (GL_MAX_ELEMENTS_VERTICES, (0, 12)),
        (GL_MAX_CUBE_MAP_TEXTURE_SIZE, (16, 13)),
        (GL_MAX_TEXTURE_UNITS, (2, 13)),
        (GL_NUM_COMPRESSED_TEXTURE_FORMATS, (0, 13)),
        (GL_MAX_TEXTURE_LOD_BIAS, (2, 14)),
        (GL_MAX_VERTEX_ATTRIBS, (16, 20)),
        (GL_MAX_VERTEX_UNIFORM_COMPONENTS, (512, 20)),
        (GL_MAX_FRAGMENT_UNIFORM_COMPONENTS, (64, 20)),
        (GL_MAX_VARYING_FLOATS, (32, 20)),
        (GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, (2, 20)),
        (GL_MAX_VERTEX_TEXTURE_IMAGE_UNITS, (0, 20)),
        (GL_MAX_TEXTURE_IMAGE_UNITS, (2, 20)),
        (GL_MAX_TEXTURE_COORDS, (2, 20)),
        (GL_MAX_DRAW_BUFFERS, (1, 20)),
    ]) {
        assert!(
            version() < since || int(name) >= least,
            "{} is below {least}",
            int(name)
        );
        expect_no_error();
    }
    for [range, granularity] in each([
        [GL_POINT_SIZE_RANGE, GL_POINT_SIZE_GRANULARITY],
        [GL_LINE_WIDTH_RANGE, GL_LINE_WIDTH_GRANULARITY],
    ]) {
        let [low, high] = floats(range);
        assert!(low <= 1.0 && high >= 1.0 && (0.0..=high).contains(&float(granularity)));
    }
}

/// Tables 6.29 and 6.31.
fn framebuffer_description() {
    assert_eq!(
        [GL_RGBA_MODE, GL_INDEX_MODE].map(int),
        [!index_mode(), index_mode()].map(i32::from)
    );
    let colour_bits = [
        GL_RED_BITS,
        GL_GREEN_BITS,
        GL_BLUE_BITS,
        GL_ALPHA_BITS,
        GL_INDEX_BITS,
    ]
    .map(int);
    assert_eq!(
        colour_bits,
        if index_mode() {
            [0, 0, 0, 0, 8]
        } else {
            [8, 8, 8, 8, 0]
        }
    );
    assert!(int(GL_DEPTH_BITS) >= 24 && int(GL_STENCIL_BITS) == 8);
}

fn other_initial_values() {
    for name in enums([
        GL_LIST_INDEX,
        GL_ATTRIB_STACK_DEPTH,
        GL_CLIENT_ATTRIB_STACK_DEPTH,
        GL_NAME_STACK_DEPTH,
        GL_SELECTION_BUFFER_SIZE,
        GL_FEEDBACK_BUFFER_SIZE,
        GL_CURRENT_RASTER_DISTANCE,
    ]) {
        expect_state(name, 0);
    }
    expect_state(GL_FEEDBACK_BUFFER_TYPE, GL_2D);
    expect_floats(GL_CURRENT_RASTER_COLOR, &[1.0; 4]);
    expect_floats(GL_CURRENT_RASTER_INDEX, &[1.0]);
    expect_floats(GL_CURRENT_RASTER_TEXTURE_COORDS, &[0.0, 0.0, 0.0, 1.0]);
    for name in enums([
        GL_TEXTURE_WIDTH,
        GL_TEXTURE_HEIGHT,
        GL_TEXTURE_BORDER,
        GL_TEXTURE_RED_SIZE,
        GL_TEXTURE_INTENSITY_SIZE,
    ]) {
        assert_eq!(
            query_one(|out| glGetTexLevelParameterfv(GL_TEXTURE_2D, 0, name, out)),
            0.0
        );
    }
    // OpenGL 3.0 changed this.
    let format = level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_INTERNAL_FORMAT);
    assert!(
        format == 1 || (version() >= 30 && format == GL_RGBA as i32),
        "the initial format is {format:#x}"
    );
}

fn large_values_saturate() {
    glPolygonOffset(1e20, -1e20);
    assert_eq!(
        [GL_POLYGON_OFFSET_FACTOR, GL_POLYGON_OFFSET_UNITS].map(int),
        [i32::MAX, i32::MIN]
    );
}

fn generation_planes_as_doubles() {
    glTexGend(GL_T, GL_TEXTURE_GEN_MODE, GL_SPHERE_MAP.into());
    assert_eq!(
        query(|out| glGetTexGendv(GL_T, GL_TEXTURE_GEN_MODE, out)),
        [GL_SPHERE_MAP.into(), 77.0]
    );
    assert_eq!(
        query(|out| glGetTexGendv(GL_T, GL_EYE_PLANE, out)),
        [0.0, 1.0, 0.0, 0.0, 77.0]
    );
}

fn strings() {
    assert!(!string(GL_VENDOR).is_empty() && !string(GL_RENDERER).is_empty());
    assert!(
        string(GL_EXTENSIONS)
            .split_whitespace()
            .all(|name| name.contains('_'))
    );
    refuses!(GL_INVALID_ENUM => assert!(glGetString(GL_FOG).is_null()));
}

fn array_pointers() {
    let pointers = || {
        (GL_VERTEX_ARRAY_POINTER..=GL_EDGE_FLAG_ARRAY_POINTER)
            .map(|name| query_one(|out| glGetPointerv(name, out)))
    };
    assert!(pointers().all(|pointer| pointer == 0));
    glVertexPointer(2, GL_FLOAT, 0, Offset(8));
    glNormalPointer(GL_FLOAT, 0, Offset(16));
    glColorPointer(3, GL_FLOAT, 0, Offset(24));
    glIndexPointer(GL_FLOAT, 0, Offset(32));
    glTexCoordPointer(1, GL_FLOAT, 0, Offset(40));
    glEdgeFlagPointer(0, Offset(48));
    glPushClientAttrib(GL_CLIENT_VERTEX_ARRAY_BIT);
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glPopClientAttrib();
    assert_eq!(Vec::from_iter(pointers()), [8, 16, 24, 32, 40, 48]);
}

pub fn expect_commands_exist(feature: &str) {
    for (name, _) in commands_of(feature) {
        assert!(
            !crate::driver::find(name).is_null(),
            "{name} of {feature} is missing"
        );
    }
}

fn commands_of_the_version_exist() {
    VERSIONS
        .into_iter()
        .filter(|&(number, _)| number <= version())
        .for_each(|(_, name)| expect_commands_exist(name));
}

fn stack_limits() {
    type Stack = (fn(u32), fn(), [u32; 2]);
    let stacks: [Stack; 2] = [
        (
            glPushAttrib,
            glPopAttrib,
            [GL_ATTRIB_STACK_DEPTH, GL_MAX_ATTRIB_STACK_DEPTH],
        ),
        (
            glPushClientAttrib,
            glPopClientAttrib,
            [
                GL_CLIENT_ATTRIB_STACK_DEPTH,
                GL_MAX_CLIENT_ATTRIB_STACK_DEPTH,
            ],
        ),
    ];
    for (push, pop, [depth, limit]) in stacks {
        (0..int(limit)).for_each(|level| push(if level % 2 == 0 { !0 } else { 0 }));
        refuses!(GL_STACK_OVERFLOW => push(!0));
        expect_state(depth, int(limit) as u32);
        (0..int(limit)).for_each(|_| pop());
        refuses!(GL_STACK_UNDERFLOW => pop());
    }
}

/// Restored state must reach the drawing, and not only the queries.
fn popped_state_takes_effect() {
    for mut random in seeds(20) {
        let scene = super::scene::Scene::random(&mut random);
        glPushAttrib(GL_ALL_ATTRIB_BITS);
        scene.set_state();
        let expected = scene.render();
        glPushAttrib(GL_ALL_ATTRIB_BITS);
        let other = super::scene::Scene::random(&mut random);
        other.set_state();
        other.render();
        glPopAttrib();
        scene.render().expect_equal(&expected);
        glPopAttrib();
    }
}

fn planes_and_lights_are_not_transformed_again() {
    let state = whole_state();
    glClipPlane(GL_CLIP_PLANE5, &[1.0, 2.0, 3.0, 4.0]);
    glTranslatef(5.0, 6.0, 7.0);
    glRotatef(30.0, 1.0, 0.0, 0.0);
    let before = state();
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    glPopAttrib();
    super::commands::expect_same(&state(), &before);
}

fn every_unit_is_saved() {
    let set_all = |mode, on| {
        for unit in (GL_TEXTURE0..).take(int(GL_MAX_TEXTURE_UNITS) as usize) {
            glActiveTexture(unit);
            glClientActiveTexture(unit);
            environment(GL_TEXTURE_ENV_MODE, mode);
            set_enabled(GL_TEXTURE_2D, on);
            glMultiTexCoord1i(unit, mode as i32);
            glTexCoordPointer(2, GL_FLOAT, mode as i32 & 0xFF, NULL);
        }
    };
    set_all(GL_DECAL, true);
    glPushAttrib(GL_TEXTURE_BIT | GL_CURRENT_BIT);
    glPushClientAttrib(GL_CLIENT_VERTEX_ARRAY_BIT);
    set_all(GL_MODULATE, false);
    glPopAttrib();
    glPopClientAttrib();
    for unit in enums((GL_TEXTURE0..).take(int(GL_MAX_TEXTURE_UNITS) as usize)) {
        glActiveTexture(unit);
        glClientActiveTexture(unit);
        assert_eq!(
            query_one(|out| glGetTexEnviv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, out)),
            GL_DECAL as i32
        );
        assert_eq!(
            [
                GL_TEXTURE_2D,
                GL_CURRENT_TEXTURE_COORDS,
                GL_TEXTURE_COORD_ARRAY_STRIDE
            ]
            .map(int),
            [1, GL_DECAL as i32, GL_DECAL as i32 & 0xFF]
        );
    }
}
