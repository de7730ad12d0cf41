//! Where each interpolated value lies in a transformed vertex, which is a few `VertexRow`s of slots.

use crate::limits::MAX_TEXTURE_UNITS;

/// The slots that every vertex has.
pub mod slot {
    /// Window coordinates, as integers with `SUBPIXEL_BITS` of fraction.
    pub const X: usize = 0;
    pub const Y: usize = 1;
    pub const Z: usize = 2;
    pub const INVERSE_W: usize = 3;
    /// Red, green, blue and alpha; or the colour index.
    pub const COLOR: usize = 4;
    /// Enough for every value at once, and for those that only the rasteriser reads.
    pub const MOST: usize = 64;
    pub const PER_ROW: usize = 8;
}

/// Some slots of one vertex. A vertex with only a colour has one row, which is half a cache line.
#[derive(Clone, Copy, Debug, Default, bytemuck::Zeroable, bytemuck::Pod)]
#[repr(C, align(32))]
pub struct VertexRow(pub [f32; slot::PER_ROW]);

/// The slots that depend on the state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Varyings {
    /// Red, green and blue.
    pub secondary: Option<u8>,
    pub fog: Option<u8>,
    pub tex: [Option<TexCoordSlots>; MAX_TEXTURE_UNITS],
    /// The slots in use.
    pub len: u8,
}

/// Slots for s, t, q and perhaps r, in that order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TexCoordSlots {
    first: u8,
    has_r: bool,
}

impl TexCoordSlots {
    #[inline(always)]
    pub fn s(self) -> usize {
        self.first.into()
    }

    #[inline(always)]
    pub fn t(self) -> usize {
        self.s() + 1
    }

    #[inline(always)]
    pub fn q(self) -> usize {
        self.s() + 2
    }

    #[inline(always)]
    pub fn r(self) -> Option<usize> {
        self.has_r.then_some(self.s() + 3)
    }

    /// The slots of s, t, r and q.
    #[inline(always)]
    pub fn each(self) -> [Option<usize>; 4] {
        [Some(self.s()), Some(self.t()), self.r(), Some(self.q())]
    }
}

impl Varyings {
    pub const PLAIN: Self = Self {
        secondary: None,
        fog: None,
        tex: [None; MAX_TEXTURE_UNITS],
        len: slot::COLOR as u8 + 4,
    };

    /// Takes the next `count` slots, and gives the first.
    pub fn take(&mut self, count: u8) -> u8 {
        self.len += count;
        self.len - count
    }

    pub fn add_tex_coord(&mut self, unit: usize, has_r: bool) -> TexCoordSlots {
        let first = self.take(3 + u8::from(has_r));
        *self.tex[unit].insert(TexCoordSlots { first, has_r })
    }

    #[inline(always)]
    pub fn rows(&self) -> usize {
        usize::from(self.len).div_ceil(slot::PER_ROW)
    }
}
