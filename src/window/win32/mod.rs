//! Windows' GDI: its pixel formats, its windows and bitmaps as drawables, and its fonts.

mod canvas;
mod dc;
mod dib;
mod font;
mod formats;
mod mirror;
mod outline;

pub use canvas::{Canvas, Refusal};
pub use dc::Dc;
pub use font::{Encoding, Font};
pub use formats::PixelFormat;
pub use outline::{Outlines, Shape};
