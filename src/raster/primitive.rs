//! A clipped primitive in window coordinates, and the state that rasterises it.

use crate::enums::SpriteOrigin;
use crate::fragment::{VertexRow, slot};
use crate::limits::{MAX_VIEWPORT_SIZE, SUBPIXEL_BITS};
use crate::simd::prelude::*;
use crate::surface::Rect;

pub const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;

/// Window coordinates in subpixels.
pub type Position = [i32; 2];

/// The window coordinates that a vertex may have without being clipped. The span is under 2^15
/// pixels, so that an edge function changes by under 2^30 across a tile.
pub const GUARD_BAND: [f32; 2] = [-8000.0, MAX_VIEWPORT_SIZE as f32 + 8000.0];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Triangle,
    SmoothTriangle,
    Line,
    /// A rectangle about the line: antialiased or multisampled.
    SmoothLine,
    /// All of the bounds, with the values of one vertex.
    Rect,
    Sprite,
    /// An antialiased or multisampled point.
    Disc,
    /// A clear, bitmap or pixel rectangle, which the queued item describes.
    Item,
}

/// Plain words, so that sixteen can be loaded as vectors.
#[derive(Clone, Copy, Debug, bytemuck::Zeroable, bytemuck::Pod)]
#[repr(C, align(32))]
pub struct Primitive {
    /// A primitive of fewer vertices repeats its first.
    pub vertices: [u32; 3],
    /// The vertex whose colours the whole primitive takes, or `SMOOTH`.
    pub provoking: u32,
    /// The pixels that it may touch: x0, y0, x1 and y1, within the scissor box.
    pub bounds: [u16; 4],
    /// A point's size, a line's stipple counter at its first end, or the number of primitives
    /// before a smooth triangle that are of the same `Fan`.
    pub measure: f32,
    /// See `kind`.
    pub kind: u32,
}

const SHAPE_SHIFT: u32 = 21;
const ITEM_SHIFT: u32 = 24;

impl Primitive {
    pub const SMOOTH: u32 = u32::MAX;
    /// A bit of `kind`.
    pub const BACK_FACING: u32 = 1;

    /// `item` is the queued item that the primitive comes from, or an earlier one that is painted alike.
    #[inline(always)]
    pub fn kind(item: u8, shape: Shape, back_facing: bool) -> u32 {
        u32::from(item) << ITEM_SHIFT | (shape as u32) << SHAPE_SHIFT | u32::from(back_facing)
    }

    /// The `bounds` of sixteen primitives, from the first pixel and the one after the last along
    /// each axis; and those that have any pixel within `limits`.
    #[inline(always)]
    pub fn bounds_within<S: Simd>(
        [[x0, x1], [y0, y1]]: [[Ints<S>; 2]; 2],
        limits: Rect,
    ) -> ([Floats<S>; 2], u16) {
        let (x0, x1) = (x0.max(limits.x0), x1.min(limits.x1));
        let (y0, y1) = (y0.max(limits.y0), y1.min(limits.y1));
        let bounds = [(x0 | y0 << 16).bitcast(), (x1 | y1 << 16).bitcast()];
        (bounds, bits(x0.simd_lt(x1) & y0.simd_lt(y1)))
    }

    #[inline(always)]
    pub fn item(&self) -> usize {
        (self.kind >> ITEM_SHIFT) as usize
    }

    #[inline(always)]
    pub fn shape(&self) -> Shape {
        use Shape::*;
        [
            Triangle,
            SmoothTriangle,
            Line,
            SmoothLine,
            Rect,
            Sprite,
            Disc,
            Item,
        ][(self.kind >> SHAPE_SHIFT & 7) as usize]
    }

    #[inline(always)]
    pub fn back_facing(&self) -> bool {
        self.kind & Self::BACK_FACING != 0
    }

    /// Whether both have the same item and shape.
    #[inline(always)]
    pub fn is_like(&self, other: &Self) -> bool {
        self.kind ^ other.kind <= Self::BACK_FACING
    }

    #[inline(always)]
    pub fn flat(&self) -> Option<u32> {
        (self.provoking != Self::SMOOTH).then_some(self.provoking)
    }

    #[inline(always)]
    pub fn bounds(&self) -> Rect {
        let [x0, y0, x1, y1] = self.bounds;
        Rect::new(x0.into(), y0.into(), x1.into(), y1.into())
    }
}

#[inline(always)]
pub fn position(vertex: &VertexRow) -> Position {
    [slot::X, slot::Y].map(|axis| vertex.0[axis].to_bits() as i32)
}

/// A primitive in a bin: its index, below the bits of its `kind` that `is_like` compares.
#[derive(Clone, Copy, Default, bytemuck::Zeroable, bytemuck::Pod)]
#[repr(transparent)]
pub struct Entry(pub(super) u32);

impl Entry {
    /// Over three times the primitives that clipping can make of a job.
    pub const MOST: usize = 1 << SHAPE_SHIFT;
    pub(super) const INDEX: u32 = Self::MOST as u32 - 1;

    #[inline(always)]
    pub fn row<S: Simd>(kinds: Words<S>, indices: Words<S>) -> Row {
        Row::of(kinds & !Self::INDEX | indices)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        (self.0 & Self::INDEX) as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stipple {
    pub pattern: u16,
    pub repeat: u32,
}

impl Stipple {
    pub fn period(self) -> u32 {
        16 * self.repeat
    }

    /// Whether the fragment at this count is drawn (GL 1.5 §3.4.2).
    #[inline(always)]
    pub fn shows(self, counter: i32) -> bool {
        self.pattern >> (counter.div_euclid(self.repeat as i32) & 15) & 1 == 1
    }
}

#[derive(Debug, PartialEq)]
pub struct Rules {
    /// The first slot of the back colour, which the back secondary colour follows.
    pub back_colors: Option<u8>,
    /// The factor and units of filled polygons.
    pub offset: Option<[f32; 2]>,
    pub polygon_stipple: Option<Box<[u32; 32]>>,
    /// Rounded, unless lines are smooth.
    pub line_width: f32,
    pub line_stipple: Option<Stipple>,
    /// A bit for each texture unit whose coordinates a sprite replaces.
    pub sprite_units: u8,
    pub sprite_origin: SpriteOrigin,
}
