//! A complete texture, as a draw sees it.

use std::sync::Arc;

use super::Parameters;
use crate::enums::TextureTarget;
use crate::format::BaseFormat;
use crate::surface::Image;

/// A snapshot of a texture object. Queued draws hold it, so it outlives changes to the object.
#[derive(Clone, Debug)]
pub struct Sampled {
    pub target: TextureTarget,
    pub params: Parameters,
    /// A colour base or `Depth`; never an index or stencil one.
    pub base: BaseFormat,
    /// 0 or 1. Images include it along each of the target's dimensions.
    pub border: u32,
    /// The base level, and the levels after it if the filter uses them. A cube map's face is at
    /// `level * 6 + face`. The images are not empty, have one format, and are not foreign.
    pub levels: Vec<Arc<Image>>,
}

/// By identity.
impl PartialEq for Sampled {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
