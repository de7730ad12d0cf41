//! Textures, framebuffers and the pixel commands.

use super::Context;
use crate::command::Values;
use crate::enums::gl::{GLbitfield, GLenum};
use crate::error::GlResult;

/// What each context keeps.
#[derive(Default)]
pub struct Resources {}

/// What a share group keeps.
#[derive(Default)]
pub struct Shared {}

/// What `glPushAttrib` keeps.
pub struct Saved {}

impl Context {
    pub(super) fn query_pixels(&mut self, _name: GLenum) -> Option<Values> {
        None
    }

    pub(super) fn save_pixels(&mut self, _mask: GLbitfield) -> GlResult<Saved> {
        Ok(Saved {})
    }

    pub(super) fn restore_pixels(&mut self, _mask: GLbitfield, _saved: &Saved) {}
}
