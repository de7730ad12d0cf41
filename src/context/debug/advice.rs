//! Warnings of classic mistakes, which GL accepts without an error.

use std::sync::atomic::{AtomicBool, Ordering};

use super::{Heading, Kind, Severity, Source};
use crate::context::Context;
use crate::gl::*;
use crate::state::Dirty;
use crate::sys::{float_mode, options::warn};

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
    (
        |context| {
            let object = context.framebuffers.draw.as_ref();
            object.is_some_and(|object| object.framebuffer.lock().selects_absent_color())
        },
        "before OpenGL 4.1, a framebuffer object without colour is complete only after \
         glDrawBuffer(GL_NONE) and glReadBuffer(GL_NONE)",
    ),
];

#[derive(Default)]
pub struct Advice {
    /// Whether the state has been looked over since it last changed.
    is_fresh: bool,
    /// Which mistakes the context's debug output has told of.
    sent: [bool; MISTAKES.len()],
}

impl Context {
    /// PyOpenGL enables debug output for every program, so a draw with the same state costs nothing.
    pub(in crate::context) fn note_changes_for_advice(&mut self) {
        let watched = Dirty::FRAGMENT | Dirty::TEXTURE | Dirty::FRAMEBUFFER | Dirty::PROGRAM;
        self.debug.advice.is_fresh &= !self.dirty.intersects(watched);
    }

    /// Looks over the state of a draw. Each mistake is printed once in a process, and sent to the
    /// debug output once in a context.
    pub(in crate::context) fn warn_of_mistakes(&mut self) {
        static PRINTED: [AtomicBool; MISTAKES.len()] = [const { AtomicBool::new(false) }; _];
        if std::mem::replace(&mut self.debug.advice.is_fresh, true) {
            return;
        }
        for (index, (is_made, advice)) in MISTAKES.iter().enumerate() {
            if !float_mode::with_default(|| is_made(self)) {
                continue;
            }
            if self.checks.debug && !PRINTED[index].swap(true, Ordering::Relaxed) {
                warn(format_args!("warning: {advice}"));
            }
            let heading = Heading {
                source: Source::Api,
                kind: Kind::Other,
                id: index as u32 + 1,
                severity: Severity::Medium,
            };
            let debug = &mut self.debug;
            if debug.output.wants(heading)
                && !std::mem::replace(&mut debug.advice.sent[index], true)
            {
                debug.output.send(heading, advice.as_bytes());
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
            && !self.programs.running.shades_fragments()
            && units.any(|(unit, texture)| unit.target().is_some() && texture.is_none())
    }
}
