//! Where each interpolated value lies in a transformed vertex, which is a few `VertexRow`s of slots.

use crate::limits::{MAX_TEXTURE_UNITS, MAX_VARYING_FLOATS};
use crate::shader::interface::{Component, Input, Varying};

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
    pub const MOST: usize = 128;
    pub const PER_ROW: usize = 8;
}

/// Some slots of one vertex. A vertex with only a colour has one row, which is half a cache line.
#[derive(Clone, Copy, Debug, Default, bytemuck::Zeroable, bytemuck::Pod)]
#[repr(C, align(32))]
pub struct VertexRow(pub [f32; slot::PER_ROW]);

/// The slots that depend on the state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Varyings {
    /// Red, green, blue and alpha.
    pub secondary: Option<u8>,
    pub fog: Option<u8>,
    pub tex: [Option<TexCoordSlots>; MAX_TEXTURE_UNITS],
    /// `gl_PointCoord`'s x and y.
    pub point_coord: Option<u8>,
    /// A bit for each component of a program's own varyings that has a slot, and the first slot.
    generic: u64,
    first_generic: u8,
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
        point_coord: None,
        generic: 0,
        first_generic: 0,
        len: slot::COLOR as u8 + 4,
    };
    pub const MOST_GENERIC: u8 = MAX_VARYING_FLOATS as u8 / 4;

    /// Takes the next `count` slots, and gives the first.
    pub fn take(&mut self, count: u8) -> u8 {
        self.len += count;
        self.len - count
    }

    pub fn add_tex_coord(&mut self, unit: usize, has_r: bool) -> TexCoordSlots {
        let first = self.take(3 + u8::from(has_r));
        *self.tex[unit].insert(TexCoordSlots { first, has_r })
    }

    pub fn add_secondary(&mut self) {
        self.secondary = Some(self.take(4));
    }

    /// Takes the slots that a fragment shader's inputs need.
    pub fn add_inputs(&mut self, inputs: impl Iterator<Item = Component<Input>> + Clone) {
        for Component { vector, index } in inputs.clone() {
            match vector {
                Input::SecondaryColor if self.secondary.is_none() => self.add_secondary(),
                Input::PointCoord if self.point_coord.is_none() => {
                    self.point_coord = Some(self.take(2))
                }
                Input::Varying(varying) | Input::Centroid(varying) => match varying {
                    Varying::FogCoord if self.fog.is_none() => self.fog = Some(self.take(1)),
                    Varying::TexCoord(unit) if self.tex[usize::from(unit)].is_none() => {
                        let is_r = |input: Component<Input>| {
                            let vectors = [Input::Varying(varying), Input::Centroid(varying)];
                            input.index == 2 && vectors.contains(&input.vector)
                        };
                        self.add_tex_coord(unit.into(), inputs.clone().any(is_r));
                    }
                    Varying::Generic(vector) => self.generic |= 1 << (4 * vector + index),
                    _ => {}
                },
                _ => {}
            }
        }
        self.first_generic = self.take(self.generic.count_ones() as u8);
    }

    /// The slot of one component, if it has any.
    pub fn slot(&self, varying: Varying, index: usize) -> Option<usize> {
        match varying {
            Varying::FogCoord => self.fog.filter(|_| index == 0).map(usize::from),
            Varying::TexCoord(unit) => self.tex[usize::from(unit)]?.each()[index],
            Varying::Generic(vector) => {
                let bit = 1 << (4 * usize::from(vector) + index);
                let earlier = (self.generic & (bit - 1)).count_ones() as usize;
                (self.generic & bit != 0).then_some(usize::from(self.first_generic) + earlier)
            }
        }
    }

    /// The slots that only a vertex shader or a sprite can fill.
    pub fn beyond_fixed_function(&self) -> impl Iterator<Item = usize> + use<> {
        let first = usize::from(self.first_generic);
        let point_coord = self.point_coord.into_iter().flat_map(|x| [x, x + 1]);
        (first..first + self.generic.count_ones() as usize).chain(point_coord.map(usize::from))
    }

    #[inline(always)]
    pub fn rows(&self) -> usize {
        usize::from(self.len).div_ceil(slot::PER_ROW)
    }
}
