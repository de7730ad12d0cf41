//! Vertices: immediate mode, arrays, evaluators, selection and feedback.

mod array_object;
pub(super) mod arrays;
mod assemble;
mod batch;
mod draw;
mod evaluate;
mod fetch;
mod generic;
mod growing;
mod immediate;
mod material;
mod merge;
mod needs;
mod raster_position;
mod route;
mod trace;

pub use merge::{ListGeometry, merge_geometry};

use super::Context;
use crate::command::Values;
use crate::enums::AttributeSet;
use crate::geometry::mesh::{MAX_INDICES, MAX_VERTICES};
use crate::gl::*;
use crate::objects::names::Names;
use crate::objects::vertex_array::VertexArray;

/// The vertices being gathered, where they come from, and where selection and feedback put them.
#[derive(Default)]
pub struct Vertices {
    batch: batch::Batch,
    /// The attributes that the batch's draw will read.
    inputs: AttributeSet,
    pub(super) client: arrays::ClientState,
    client_stack: Vec<arrays::SavedClient>,
    pub(super) vertex_arrays: Names<Box<VertexArray>>,
    sources: fetch::Sources,
    scratch: assemble::Scratch,
    /// Memory that `glArrayElement` reuses.
    element: fetch::Element,
    maps: evaluate::Maps,
    tracer: trace::Tracer,
}

impl Context {
    pub(super) fn query_vertex(&mut self, name: GLenum) -> Option<Values> {
        let Vertices { client, tracer, .. } = &self.vertex;
        let feedback = tracer.feedback.as_ref();
        Some(match name {
            GL_CLIENT_ATTRIB_STACK_DEPTH => self.vertex.client_stack.len().into(),
            GL_NAME_STACK_DEPTH => tracer.names.len().into(),
            GL_SELECTION_BUFFER_SIZE => tracer
                .selection
                .as_ref()
                .map_or(0, |output| output.size)
                .into(),
            GL_FEEDBACK_BUFFER_SIZE => feedback.map_or(0, |(output, _)| output.size).into(),
            GL_FEEDBACK_BUFFER_TYPE => feedback
                .map_or(trace::FeedbackType::D2, |&(_, kind)| kind)
                .into(),
            GL_MAX_ELEMENTS_VERTICES => MAX_VERTICES.into(),
            GL_MAX_ELEMENTS_INDICES => MAX_INDICES.into(),
            GL_MAX_SERVER_WAIT_TIMEOUT => 0.into(),
            _ => return client.query(name),
        })
    }

    pub(super) fn vertex_capability(&self, name: GLenum) -> Option<bool> {
        self.vertex.client.capability(name)
    }

    /// EXT_vertex_array enables its arrays with `glEnable`.
    pub(super) fn set_vertex_capability(&mut self, name: GLenum, on: bool) -> Option<()> {
        self.vertex.client.set_capability(name, on)
    }
}
