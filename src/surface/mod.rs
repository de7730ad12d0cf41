//! Rectangles of pixels, and the sets of them that are drawn into.

mod blank;
mod clears;
mod drawable;
mod image;
mod lease;
mod part;
mod postponed;
mod target;

pub use blank::{Blank, STRIP, TILE};
pub use drawable::{Buffers, Config, Drawable, WindowBuffer};
pub use image::{Backing, Image};
#[cfg(test)]
pub use lease::Idle;
pub use lease::{Keeper, Lease, TargetLease};
pub use part::{Loan, Part, Slot};
pub use postponed::{Postponed, TileWork};
pub use target::{Plane, Rect, Target};
