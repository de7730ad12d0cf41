//! Whole-framebuffer operations and framebuffer objects (GL 1.5 §4.2, ARB_framebuffer_object).

mod accum;
mod blit;
pub(super) mod buffers;
mod get;
mod object;
mod renderbuffer;

use std::sync::Arc;

pub use object::Naming;

use crate::objects::framebuffer::{FramebufferObject, Renderbuffer, Selection};

/// The bound framebuffers and renderbuffer.
#[derive(Default)]
pub struct Framebuffers {
    /// `None` stands for the window.
    pub(super) draw: Option<Arc<FramebufferObject>>,
    pub(super) read: Option<Arc<FramebufferObject>>,
    renderbuffer: Option<Arc<Renderbuffer>>,
    /// `None` until the program chooses, since the initial choice depends on the drawable.
    pub(super) window_selection: Option<Selection>,
}
