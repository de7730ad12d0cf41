//! `RELICGL_DEBUG`: warnings of classic mistakes, which GL accepts without an error.

use std::sync::atomic::{AtomicBool, Ordering};

use super::Context;
use crate::gl::*;
use crate::sys::options::warn;

type Test = fn(&mut Context) -> bool;

const MISTAKES: &[(Test, &str)] = &[
    (
        |context| {
            let color = &context.state.color;
            color.index_logic_op && !context.index_mode() && !context.has_logic_op()
        },
        "GL_LOGIC_OP (GL_INDEX_LOGIC_OP) has no effect in RGBA mode: enable GL_COLOR_LOGIC_OP",
    ),
    (
        |context| context.state.color.color_logic_op && !context.has_logic_op(),
        "GL_COLOR_LOGIC_OP has no effect in colour-index mode: enable GL_INDEX_LOGIC_OP",
    ),
    (
        |context| {
            let color = &context.state.color;
            color.color_logic_op && color.blend.enabled.contains(&true) && !context.index_mode()
        },
        "GL_BLEND has no effect while GL_COLOR_LOGIC_OP is enabled, even with GL_COPY",
    ),
    (
        |context| context.has_logic_op() && context.framebuffer_value(GL_RGBA_FLOAT_MODE_ARB) != 0,
        "the logic op has no effect on a floating-point colour buffer",
    ),
    (
        Context::has_incomplete_texture,
        "an enabled texture is incomplete, so it is not applied: give it every mipmap level, \
         or set GL_TEXTURE_MIN_FILTER to GL_LINEAR or GL_NEAREST",
    ),
    (
        |context| context.samples_incomplete_texture(),
        "a shader samples a texture that is incomplete, and reads (0, 0, 0, 1): give it every \
         mipmap level, or set GL_TEXTURE_MIN_FILTER to GL_LINEAR or GL_NEAREST",
    ),
    (
        |context| context.state.depth.enabled && context.framebuffer_value(GL_DEPTH_BITS) == 0,
        "GL_DEPTH_TEST has no effect without a depth buffer",
    ),
    (
        |context| context.state.stencil.enabled && context.framebuffer_value(GL_STENCIL_BITS) == 0,
        "GL_STENCIL_TEST has no effect without a stencil buffer",
    ),
];

impl Context {
    /// Looks over the state of a draw. Each mistake is reported once in a process.
    #[cold]
    pub(super) fn warn_of_mistakes(&mut self) {
        static WARNED: [AtomicBool; MISTAKES.len()] = [const { AtomicBool::new(false) }; _];
        for ((is_made, advice), warned) in MISTAKES.iter().zip(&WARNED) {
            if is_made(self) && !warned.swap(true, Ordering::Relaxed) {
                warn(format_args!("warning: {advice}"));
            }
        }
    }

    fn has_logic_op(&self) -> bool {
        self.state.color.logic_op(self.index_mode(), 0).is_some()
    }

    fn has_incomplete_texture(&mut self) -> bool {
        let sampled = self.sampled_textures();
        let mut units = self.state.texture.units.iter().zip(sampled);
        !self.index_mode()
            && units.any(|(unit, texture)| unit.target().is_some() && texture.is_none())
    }
}
