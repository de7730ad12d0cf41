//! Texture objects, their images and parameters, and the texture units (GL 1.5 §3.8).

mod compressed;
mod image;
mod object;
mod parameter;
pub(super) mod query;
pub(super) mod target;
mod unit;

pub use image::{Definition, Region};
