//! What a change of state makes stale.

use std::ops::{BitOr, BitOrAssign};

/// A set of the parts of the pipeline that must be rebuilt before the next draw.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dirty(u8);

impl Dirty {
    /// State that no draw reads. Editing it does not flush vertices.
    pub const NONE: Self = Self(0);
    /// The modelview and projection matrices.
    pub const MATRICES: Self = Self(1);
    /// Viewport, depth range and clamp, clip planes, normalising, texgen and texture matrices.
    pub const TRANSFORM: Self = Self(1 << 1);
    /// Lights, the light model, materials, colour material and the shade model.
    pub const LIGHTING: Self = Self(1 << 2);
    /// Points, lines, polygons, multisampling and the provoking vertex.
    pub const RASTER: Self = Self(1 << 3);
    /// Per-fragment operations, masks, fog, colour sum, scissor, clamps and the active query.
    pub const FRAGMENT: Self = Self(1 << 4);
    /// Texture enables, bindings, environments and objects.
    pub const TEXTURE: Self = Self(1 << 5);
    /// The buffers drawn into.
    pub const FRAMEBUFFER: Self = Self(1 << 6);
    pub const ALL: Self = Self((1 << 7) - 1);

    #[inline]
    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    #[inline]
    pub fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Dirty {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Dirty {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}
