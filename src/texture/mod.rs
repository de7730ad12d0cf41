//! Textures: their storage, and what the sampler reads of them.

mod level;
mod mipmap;
mod parameters;
pub mod sample;
mod sampled;
mod storage;

pub use level::{Level, MAX_LEVELS, Shape};
pub use parameters::{CompareMode, Filter, Parameters, Wrap};
pub use sampled::Sampled;
pub use storage::{Palette, Slot, Texture, through_palette};
