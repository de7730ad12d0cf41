//! What a case may use. A case fails by panicking, or by leaving a GL error behind.
//!
//! A case starts on a cleared surface of [`SIZE`] x [`SIZE`] pixels, with dithering off and with
//! matrices that make object coordinates window coordinates, z included. A pixel value is
//! `0xRRGGBBAA`; in colour-index mode its low byte is the index, so one case can serve both modes.

mod check;
mod context;
mod draw;
mod picture;
mod shader;
mod trace;

pub use crate::cases::framebuffer::draw_to;
pub use crate::driver::SIZE;
pub use crate::gl::*;
pub use crate::suite::{BOTH_MODES, EVERY_FORMAT, Extra, Format, INDEX, Needs, RGBA, Suite};
pub use crate::{cases, refuses};
pub use check::*;
pub use context::*;
pub use draw::*;
pub use fastrand::Rng;
pub use picture::*;
pub use shader::*;
pub use trace::*;
