//! Whole-framebuffer operations and framebuffer objects (GL 1.5 §4.2, ARB_framebuffer_object).

mod accum;
mod blit;
pub(super) mod buffers;
mod object;
mod query;
mod renderbuffer;

pub use object::Naming;
