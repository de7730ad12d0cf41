//! Textures: their storage, and what the sampler reads of them.

mod parameters;
mod sampled;

pub use parameters::{CompareMode, DepthMode, Filter, MinFilter, Parameters, Swizzle, Wrap};
pub use sampled::Sampled;
