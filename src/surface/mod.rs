//! Rectangles of pixels, and the sets of them that are drawn into.

mod image;
mod target;

pub use image::Image;
pub use target::{Plane, Rect, Target};
