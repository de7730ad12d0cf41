//! Points, lines, polygons and pixel rectangles, to the blocks of one tile (GL 1.5 §3.2 to §3.7).
//!
//! Vertices are snapped to `SUBPIXEL_BITS`, and coverage is decided in exact integer arithmetic.
//! So two polygons that share an edge draw each pixel on it once, which XOR would otherwise show.

mod bitmap;
pub mod line;
mod pixels;
pub mod point;
mod polygon;
mod primitive;
mod scan;
mod setup;
mod smooth;

pub use bitmap::Bitmap;
pub use pixels::PixelRect;
pub use polygon::{area, depth_offset, pixel_bounds};
pub use primitive::{GUARD_BAND, Position, Primitive, Rules, SUBPIXELS, Shape, Stipple};

use crate::fragment::{Batch, Extras, Pipeline, Source, Tile, slot};
use crate::simd::prelude::*;
use crate::surface::Rect;

/// Where the four samples lie, in subpixels from the pixel's centre.
const SAMPLE_OFFSETS: [Position; 4] = [[-32, -96], [96, -32], [-96, 32], [32, 96]];

/// Below this many pixels, blocks are quicker than draining the batch to fill rows.
const LEAST_FILL: u32 = 64;

/// What the primitives of one draw have in common.
#[derive(Clone, Copy)]
pub struct Painter<'a> {
    pub rules: &'a Rules,
    pub pipeline: &'a Pipeline,
    /// A primitive names a vertex by its first row in here.
    pub vertices: &'a [Row],
    pub projective: bool,
}

impl<'a> Painter<'a> {
    /// Adds the fragments of `primitive` in `area`, which counts from the tile's corner.
    #[inline(always)]
    pub fn draw<S: Simd>(&self, simd: S, batch: &mut Batch<'a>, primitive: &Primitive, area: Rect) {
        match primitive.shape {
            Shape::Triangle { third } => self.triangle(simd, batch, primitive, third, area),
            Shape::Line { phase } => self.line(simd, batch, primitive, phase, area),
            _ => draw_other(simd, self, batch, primitive, area),
        }
    }

    #[inline(always)]
    fn begin<S: Simd>(&self, simd: S, batch: &mut Batch<'a>, extras: Extras) -> usize {
        batch.begin(
            simd,
            Source {
                pipeline: self.pipeline,
                extras,
                projective: self.projective,
            },
        );
        batch.mark()
    }

    /// A vertex's position, from the centre of the tile's first pixel.
    #[inline(always)]
    fn position(&self, tile: &Tile<'_>, vertex: u32) -> Position {
        let row = &self.vertices[vertex as usize];
        let centre = |pixel: i32| pixel * SUBPIXELS + SUBPIXELS / 2;
        [
            row.int(slot::X) - centre(tile.area.x0),
            row.int(slot::Y) - centre(tile.area.y0),
        ]
    }

    #[inline(always)]
    fn sample_offset(&self, tile: &Tile<'_>) -> Position {
        if self.pipeline.multisample {
            SAMPLE_OFFSETS[tile.sample as usize % 4]
        } else {
            [0; 2]
        }
    }

    /// Fills `area` by rows with the primitive's one colour, if that is allowed and worth it.
    #[inline(always)]
    fn fills_rows<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'a>,
        primitive: &Primitive,
        area: Rect,
    ) -> bool {
        let fills = self.pipeline.direct && area.width() * area.height() >= LEAST_FILL;
        if fills {
            batch.drain(simd);
            let vertex = primitive.flat().unwrap_or(primitive.vertices[0]);
            self.pipeline.fill(
                simd,
                batch.tile,
                area,
                self.color(vertex, primitive.back_facing),
            );
        }
        fills
    }
}

#[inline(never)]
#[simd]
fn draw_other<'a, S: Simd>(
    simd: S,
    painter: &Painter<'a>,
    batch: &mut Batch<'a>,
    primitive: &Primitive,
    area: Rect,
) {
    match primitive.shape {
        Shape::Rect => painter.rect(simd, batch, primitive, area),
        Shape::Sprite { size } => painter.sprite(simd, batch, primitive, size, area),
        Shape::Disc { size } => painter.disc(simd, batch, primitive, size, area),
        Shape::SmoothLine { phase } => painter.smooth_line(simd, batch, primitive, phase, area),
        Shape::SmoothTriangle { third } => {
            painter.smooth_triangle(simd, batch, primitive, third, area)
        }
        Shape::Triangle { .. } | Shape::Line { .. } | Shape::Item => {}
    }
}
