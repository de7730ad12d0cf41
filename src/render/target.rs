//! Comparing targets and their images.

use crate::surface::{Image, Plane, Target};

pub fn planes(target: &Target) -> impl Iterator<Item = &Plane> {
    let colors = target.color.iter().map(|(_, plane)| plane);
    colors.chain(&target.depth).chain(&target.stencil)
}

pub fn holds(target: &Target, image: &Image) -> bool {
    planes(target).any(|plane| std::ptr::eq(&*plane.image, image))
}

/// Whether work that was queued for one can be drawn into the other.
pub fn same_buffers(a: &Target, b: &Target) -> bool {
    let shape = |target: &Target| (target.bounds(), target.color.len(), target.depth.is_some());
    let identity = |plane: &Plane| (std::sync::Arc::as_ptr(&plane.image), plane.layer);
    shape(a) == shape(b) && planes(a).map(identity).eq(planes(b).map(identity))
}
