//! Vertices: immediate mode, arrays and buffer objects.

use super::Context;
use crate::command::Values;
use crate::enums::Attribute;
use crate::enums::gl::GLenum;

/// What each context keeps.
#[derive(Default)]
pub struct Resources {}

/// What a share group keeps.
#[derive(Default)]
pub struct Shared {}

impl Context {
    pub fn flush_vertices(&mut self) {}

    pub fn inside_begin_end(&self) -> bool {
        false
    }

    pub fn vertex(&mut self, _position: [f32; 4]) {}

    pub fn attribute(&mut self, attribute: Attribute, value: [f32; 4]) {
        self.state.current[attribute] = value;
    }

    pub(super) fn query_vertex(&mut self, _name: GLenum) -> Option<Values> {
        None
    }

    pub(super) fn vertex_capability(&self, _name: GLenum) -> Option<bool> {
        None
    }

    pub(super) fn set_vertex_capability(&mut self, _name: GLenum, _on: bool) -> Option<()> {
        None
    }
}
