//! Rectangles of pixels, and the sets of them that are drawn into.

mod drawable;
mod image;
mod target;

pub use drawable::{Buffers, Config, Drawable, WindowBuffer};
pub use image::Image;
pub use target::{Plane, Rect, Target};
