//! A clipped primitive in window coordinates, and the state that rasterises it.

use crate::limits::{MAX_VIEWPORT_SIZE, SUBPIXEL_BITS};
use crate::surface::Rect;

pub const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;

/// Window coordinates in subpixels.
pub type Position = [i32; 2];

/// The window coordinates that a vertex may have without being clipped. The span is under 2^15
/// pixels, so that an edge function changes by under 2^30 across a tile.
pub const GUARD_BAND: [f32; 2] = [-8000.0, MAX_VIEWPORT_SIZE as f32 + 8000.0];

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Triangle {
        third: u32,
    },
    SmoothTriangle {
        third: u32,
    },
    /// `phase` is the stipple counter at the first end.
    Line {
        phase: u16,
    },
    /// A rectangle about the line: antialiased or multisampled.
    SmoothLine {
        phase: u16,
    },
    /// All of the bounds, with the values of one vertex.
    Rect,
    Sprite {
        size: f32,
    },
    /// An antialiased or multisampled point.
    Disc {
        size: f32,
    },
    /// A clear, bitmap or pixel rectangle, which the queued item describes.
    Item,
}

#[derive(Clone, Copy, Debug)]
pub struct Primitive {
    pub shape: Shape,
    pub vertices: [u32; 2],
    /// The vertex whose colours the whole primitive takes, or `SMOOTH`.
    pub provoking: u32,
    /// The pixels that it may touch: x0, y0, x1 and y1, within the scissor box.
    pub bounds: [u16; 4],
    /// The queued item that it came from.
    pub item: u16,
    pub back_facing: bool,
}

impl Primitive {
    pub const SMOOTH: u32 = u32::MAX;

    #[inline(always)]
    pub fn flat(&self) -> Option<u32> {
        (self.provoking != Self::SMOOTH).then_some(self.provoking)
    }

    #[inline(always)]
    pub fn bounds(&self) -> Rect {
        let [x0, y0, x1, y1] = self.bounds;
        Rect::new(x0.into(), y0.into(), x1.into(), y1.into())
    }

    /// For a rectangle within the target.
    #[inline(always)]
    pub fn pack_bounds(bounds: Rect) -> [u16; 4] {
        [
            bounds.x0 as u16,
            bounds.y0 as u16,
            bounds.x1 as u16,
            bounds.y1 as u16,
        ]
    }
}

#[derive(Clone, Copy, Debug)]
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

#[derive(Debug, Default)]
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
}
