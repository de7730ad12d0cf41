//! Texture objects, their images and parameters, and the texture units (GL 1.5 §3.8).

mod compressed;
pub(super) mod get;
mod image;
mod object;
mod parameter;
mod shape;
mod store;
pub(super) mod target;
mod unbound;
mod unit;

use std::sync::Arc;

pub use image::{Definition, Region};

use crate::enums::TextureTarget;
use crate::limits::MAX_TEXTURE_UNITS;
use crate::objects::texture::TextureObject;
use crate::state::TextureUnit;
use crate::texture::{MAX_LEVELS, Palette, Shape};

/// A texture object for each target.
type ByTarget = [Arc<TextureObject>; TextureTarget::COUNT];

/// A context's own textures, and those bound to its units.
pub struct Textures {
    /// The objects named 0.
    pub(super) defaults: ByTarget,
    /// By unit, up to the highest that has been active. Programs that keep to the fixed-function
    /// units so pay nothing for the many others.
    pub(super) bound: Vec<ByTarget>,
    /// The state of those others, from `MAX_TEXTURE_UNITS` on. Only its bias has an effect.
    pub(super) later_units: Vec<TextureUnit>,
    unbound: unbound::Unbound,
    /// How many of `ShareGroup::texture_edits` this context has made or seen.
    pub(super) edits_seen: u64,
    /// By target and level.
    pub(super) proxies: [[Option<Shape>; MAX_LEVELS]; TextureTarget::COUNT],
    pub(super) shared_palette: Palette,
}

impl Default for Textures {
    fn default() -> Self {
        let defaults = TextureTarget::ALL.map(|target| Arc::new(TextureObject::new(0, target)));
        Self {
            bound: vec![defaults.clone(); MAX_TEXTURE_UNITS],
            later_units: Vec::new(),
            defaults,
            unbound: Default::default(),
            edits_seen: 0,
            proxies: Default::default(),
            shared_palette: Palette::default(),
        }
    }
}

impl Textures {
    /// Makes sure that there are so many units.
    #[inline]
    pub(super) fn reach(&mut self, units: usize) {
        if units > self.bound.len() {
            self.bound.resize(units, self.defaults.clone());
            self.later_units
                .resize(units - MAX_TEXTURE_UNITS, TextureUnit::default());
        }
    }
}
