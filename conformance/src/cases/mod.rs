//! The cases, a file for each topic. Section numbers are those of OpenGL 1.5 unless marked.
//!
//! Expected values come from the specification, never from what a library does.

use crate::suite::Suite;

macro_rules! topics {
    ($($topic:ident),* $(,)?) => {
        pub fn all() -> Suite {
            let mut suite = Suite::default();
            $(suite.topic(stringify!($topic), $topic::add);)*
            suite
        }
    };
}

mod accumulation;
mod algebra;
mod array_extensions;
mod arrays;
mod assembly;
mod begin_end;
mod blending;
mod buffers;
mod clipping;
mod command_table;
mod commands;
mod draw_buffer;
mod evaluators;
mod fog;
mod fragment_tests;
pub(crate) mod framebuffer;
mod generic_attributes;
mod imaging;
mod invariance;
mod lighting;
mod lines;
mod lists;
mod logic_op;
mod logic_op_formats;
mod logic_op_shaders;
mod logic_op_sources;
mod multisample;
mod pixel_data;
mod pixel_formats;
mod pixel_transfer;
mod points;
mod polygons;
mod promoted;
mod rectangles;
mod render_mode;
mod scene;
mod shader_objects;
mod shader_stages;
mod shader_state;
mod shader_textures;
mod state;
mod state_tables;
mod texture_environment;
mod texture_extensions;
mod texture_image;
mod texture_objects;
mod texture_sampling;
mod transform;
mod uniforms;
mod vertex;

// `promoted` repeats cases of the others, so it comes last.
topics! {
    accumulation, array_extensions, arrays, begin_end, blending, buffers, clipping, commands,
    draw_buffer, evaluators, fog, fragment_tests, framebuffer, imaging, invariance, lighting,
    lines, lists, logic_op, logic_op_formats, logic_op_sources, multisample, pixel_formats,
    pixel_transfer, points, polygons, rectangles, render_mode, state, texture_environment,
    texture_extensions, texture_image, texture_objects, texture_sampling, transform, vertex,
    assembly, generic_attributes, logic_op_shaders, shader_objects, shader_stages, shader_state,
    shader_textures, uniforms, promoted,
}
