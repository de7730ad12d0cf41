//! A GL context and its commands, a file per topic. Each command validates, then edits or draws.

mod attrib;
pub mod binding;
mod buffer;
mod checks;
pub mod current;
pub mod debug;
mod draw;
mod enable;
mod fragment;
pub mod framebuffer;
mod get;
mod lighting;
mod list;
mod matrix;
pub mod pixels;
pub mod program;
mod query;
mod raster;
mod share;
pub mod texture;
mod transform;
pub mod vertex;

use std::hint::black_box;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use checks::Checks;
pub use list::Command;
pub use share::ShareGroup;

use crate::error::{GlError, GlResult};
use crate::gl::{GL_NO_ERROR, GLenum};
use crate::render::Renderer;
use crate::state::{Dirty, State};
use crate::surface::Config;

pub struct Context {
    /// Change it through `edit` or `set`, so that vertices already given are drawn as they were.
    pub state: State,
    /// What has changed since the renderer last looked.
    pub dirty: Dirty,
    pub renderer: Renderer,
    pub shared: Arc<ShareGroup>,
    /// That of the drawable last drawn on.
    pub config: Config,
    pub binding: binding::Binding,
    pub vertex: vertex::Vertices,
    buffers: buffer::Buffers,
    textures: texture::Textures,
    imaging: pixels::Imaging,
    framebuffers: framebuffer::Framebuffers,
    queries: query::Queries,
    programs: program::Programs,
    lists: list::Lists,
    matrix_stacks: matrix::Stacks,
    attrib_stack: attrib::Stack,
    /// The first error since `glGetError`.
    error: Option<GlError>,
    checks: Checks,
    debug: debug::Debugging,
}

impl Context {
    /// Once this is set, the memory that the context draws into may be gone.
    pub fn abandoned(&self) -> &Arc<AtomicBool> {
        &self.renderer.abandoned
    }

    pub fn new(config: Config, shared: Arc<ShareGroup>) -> Self {
        Self {
            state: State::default(),
            dirty: Dirty::ALL,
            renderer: Renderer::default(),
            config,
            binding: binding::Binding::default(),
            vertex: vertex::Vertices::default(),
            buffers: buffer::Buffers::default(),
            textures: texture::Textures::default(),
            imaging: pixels::Imaging::default(),
            framebuffers: framebuffer::Framebuffers::default(),
            queries: query::Queries::default(),
            programs: program::Programs::default(),
            shared,
            lists: list::Lists::default(),
            matrix_stacks: matrix::Stacks::default(),
            attrib_stack: attrib::Stack::default(),
            error: None,
            checks: Checks::from_environment(),
            debug: debug::Debugging::default(),
        }
    }

    /// Gives the viewport and scissor box the size of the first drawable (GL 1.5 §2.11.1, §4.1.2).
    pub fn set_initial_size(&mut self, width: u32, height: u32) {
        let state = self.edit(Dirty::TRANSFORM | Dirty::FRAGMENT);
        state.viewport.size = [width, height];
        state.scissor.size = [width, height];
    }

    /// The state, for a change that makes `dirty` stale. Pending vertices are drawn first.
    #[inline]
    pub fn edit(&mut self, dirty: Dirty) -> &mut State {
        if !dirty.is_empty() {
            self.flush_vertices();
            // A known flag would be stored as one byte, and the next load of both would stall.
            self.dirty |= black_box(dirty);
            self.attrib_stack.edited |= dirty;
        }
        &mut self.state
    }

    /// Stores `value` in `place`. Programs repeat their settings all the time, and a repeat must
    /// not end the batch of vertices.
    #[inline]
    pub fn set<T: PartialEq>(
        &mut self,
        dirty: Dirty,
        value: T,
        place: impl Fn(&mut State) -> &mut T,
    ) -> GlResult {
        if *place(&mut self.state) != value {
            *place(self.edit(dirty)) = value;
        }
        Ok(())
    }

    #[inline]
    pub fn outside_begin_end(&self) -> GlResult {
        GlError::INSIDE_BEGIN_END.unless(!self.inside_begin_end())
    }

    /// Reports an error. Handlers return theirs instead, unless they have a result to give too.
    pub fn raise(&mut self, error: GlError) {
        self.raise_from(None, error);
    }

    #[cold]
    fn raise_from(&mut self, listed_command: Option<&'static str>, error: GlError) {
        self.error.get_or_insert(error);
        self.note_error(listed_command, error);
    }

    pub(crate) fn get_error(&mut self) -> GlResult<GLenum> {
        Ok(self.error.take().map_or(GL_NO_ERROR, GlError::code))
    }
}

/// Clamps to 0..=1, as for the types `GLclampf` and `GLclampd`. NaN becomes 0.
fn unit_range(value: f64) -> f64 {
    if value > 0.0 { value.min(1.0) } else { 0.0 }
}
