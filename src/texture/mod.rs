//! Textures: their storage, and what the sampler reads of them.

mod level;
mod mipmap;
pub mod palette;
mod parameters;
pub mod sample;
mod sampled;
mod storage;

pub use level::{Level, MAX_LEVELS, Part, Shape};
pub use palette::Palette;
pub use parameters::{CompareMode, Filter, Parameters, Wrap};
pub use sampled::Sampled;
pub use storage::{Slot, Texture};
