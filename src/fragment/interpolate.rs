//! A primitive's values at the pixels of a block (GL 1.5 equations 3.4 and 3.6).
//!
//! Each value is the first vertex's, plus the weights of the other two times their differences
//! from it. So a value that the vertices share comes out exactly.

use super::{Block, TexCoordSlots, slot};
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Color, Colors, Rows};
use crate::texture::sample::Coordinates;

/// A linear function of the position relative to `Interpolant::origin`.
#[derive(Clone, Copy, Debug, Default, bytemuck::Zeroable)]
pub struct Plane {
    pub at_origin: f32,
    pub by_x: f32,
    pub by_y: f32,
}

impl Plane {
    #[inline(always)]
    pub fn at<S: Simd>(&self, offset: [Floats<S>; 2]) -> Floats<S> {
        self.change(offset) + self.at_origin
    }

    #[inline(always)]
    fn change<S: Simd>(&self, [x, y]: [Floats<S>; 2]) -> Floats<S> {
        x * self.by_x + y * self.by_y
    }
}

/// What the stages need of one primitive within one tile.
#[derive(Clone, Copy, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub struct Interpolant {
    /// The first vertex, in pixels from the centre of the tile's first pixel.
    pub origin: [f32; 2],
    /// The screen-space weights of the second and third vertex, over their w. Zero at the origin.
    pub weights: [Plane; 2],
    pub inverse_w: Plane,
    /// The stored depth is `depth_base` plus `depth`, rounded; see `DepthScale`.
    pub depth: Plane,
    pub depth_base: i32,
    pub back_facing: bool,
    /// The first vertex's slots, then the differences of the second and third from them.
    pub values: [[Row; slot::MOST / LANES]; 3],
}

/// The most interpolants in a batch; a `Block` names one with a byte.
pub type Interpolants = [Interpolant; 256];

/// For each column and for each row of blocks, the positions of its pixels in the tile.
static POSITIONS: [[Row; 16]; 2] = {
    let mut positions = [[Row::ZERO; 16]; 2];
    let mut index = 0;
    while index < 16 * LANES {
        let (block, lane) = (index / LANES, index % LANES);
        positions[0][block].0[lane] = (4 * block as i32 + LANE_X[lane]) as f32;
        positions[1][block].0[lane] = (4 * block as i32 + LANE_Y[lane]) as f32;
        index += 1;
    }
    positions
};

impl Block {
    /// Where the pixels lie in the tile.
    #[inline(always)]
    pub fn positions<S: Simd>(self, simd: S) -> [Floats<S>; 2] {
        [
            POSITIONS[0][usize::from(self.x % 16)].floats(simd),
            POSITIONS[1][usize::from(self.y % 16)].floats(simd),
        ]
    }
}

impl Interpolant {
    #[inline(always)]
    pub fn offsets<S: Simd>(&self, simd: S, block: Block) -> [Floats<S>; 2] {
        let [x, y] = block.positions(simd);
        [x - self.origin[0], y - self.origin[1]]
    }

    /// One of `values`.
    #[inline(always)]
    pub fn slot(&self, which: usize, slot: usize) -> f32 {
        self.values[which][slot % slot::MOST / LANES].0[slot % LANES]
    }

    #[inline(always)]
    pub fn set_slot(&mut self, slot: usize, values: [f32; 3]) {
        for (rows, value) in self.values.iter_mut().zip(values) {
            rows[slot % slot::MOST / LANES].0[slot % LANES] = value;
        }
    }

    #[inline(always)]
    pub fn value<S: Simd>(&self, slot: usize, [second, third]: [Floats<S>; 2]) -> Floats<S> {
        second * self.slot(1, slot) + third * self.slot(2, slot) + self.slot(0, slot)
    }
}

/// A chunk of blocks, with the weights of the second and third vertex at each pixel.
#[derive(Clone, Copy)]
pub struct Fragments<'a> {
    pub blocks: &'a [Block],
    pub interpolants: &'a Interpolants,
    pub weights: &'a [Rows; 2],
}

impl<'a> Fragments<'a> {
    #[inline(always)]
    pub fn indices(self) -> std::ops::Range<usize> {
        0..self.blocks.len().min(CHUNK)
    }

    #[inline(always)]
    pub fn get<S: Simd>(self, simd: S, index: usize) -> (&'a Interpolant, [Floats<S>; 2]) {
        let interpolant = &self.interpolants[usize::from(self.blocks[index].interpolant)];
        (
            interpolant,
            [
                self.weights[0][index].floats(simd),
                self.weights[1][index].floats(simd),
            ],
        )
    }
}

#[inline(never)]
#[simd]
pub fn weights<S: Simd>(
    simd: S,
    blocks: &[Block],
    interpolants: &Interpolants,
    [second, third]: &mut [Rows; 2],
) {
    for ((&block, second), third) in blocks.iter().zip(second).zip(third) {
        let interpolant = &interpolants[usize::from(block.interpolant)];
        let offsets = interpolant.offsets(simd, block);
        let w = splat(simd, 1.0) / interpolant.inverse_w.at(offsets);
        // Beyond the horizon, as on a line's last pixel, w may be anything. Finite weights keep a
        // shared value exact even there.
        let w = clamp(w, -1e30, 1e30);
        *second = Row::of(interpolant.weights[0].change(offsets) * w);
        *third = Row::of(interpolant.weights[1].change(offsets) * w);
    }
}

/// The primary colour. Unless it is `smooth`, the weights are not read.
#[inline(never)]
#[simd]
pub fn primary_color<S: Simd, C: Color<S>>(
    simd: S,
    fragments: Fragments<'_>,
    smooth: bool,
    colors: &mut Colors,
) {
    const RED: usize = slot::COLOR;
    if smooth {
        for index in fragments.indices() {
            let (at, weights) = fragments.get(simd, index);
            let (red, green) = (at.value(RED, weights), at.value(RED + 1, weights));
            let (blue, alpha) = (at.value(RED + 2, weights), at.value(RED + 3, weights));
            C::from_floats([red, green, blue, alpha]).store(colors, index);
        }
    } else {
        for index in fragments.indices() {
            let (at, _) = fragments.get(simd, index);
            let color = [
                at.slot(0, RED),
                at.slot(0, RED + 1),
                at.slot(0, RED + 2),
                at.slot(0, RED + 3),
            ];
            C::splat(simd, color).store(colors, index);
        }
    }
}

/// Adds the secondary colour (GL 1.5 §3.9).
#[inline(never)]
#[simd]
pub fn color_sum<S: Simd, C: Color<S>>(
    simd: S,
    fragments: Fragments<'_>,
    first: usize,
    colors: &mut Colors,
) {
    for index in fragments.indices() {
        let (at, weights) = fragments.get(simd, index);
        let (red, green) = (at.value(first, weights), at.value(first + 1, weights));
        let secondary =
            C::from_floats([red, green, at.value(first + 2, weights), splat(simd, 0.0)]);
        C::load(simd, colors, index)
            .plus(secondary)
            .store(colors, index);
    }
}

/// One unit's coordinates. Unless they are `projective`, q is 1 and is not read.
#[inline(never)]
#[simd]
pub fn tex_coords<S: Simd>(
    simd: S,
    fragments: Fragments<'_>,
    slots: TexCoordSlots,
    projective: bool,
    coordinates: &mut Coordinates,
) {
    let [s, t, r, q] = slots.each();
    for index in fragments.indices() {
        let (at, weights) = fragments.get(simd, index);
        let mut scale = splat(simd, 1.0);
        if let (Some(q), true) = (q, projective) {
            scale /= at.value(q, weights);
        }
        for (rows, slot) in coordinates.iter_mut().zip([s, t, r]) {
            if let Some(slot) = slot {
                rows[index] = Row::of(at.value(slot, weights) * scale);
            }
        }
    }
}
