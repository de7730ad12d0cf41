//! Points, lines, polygons and pixel rectangles, to the blocks of one tile (GL 1.5 §3.2 to §3.7).
//!
//! Vertices are snapped to `SUBPIXEL_BITS`, and coverage is decided in exact integer arithmetic.
//! So two polygons that share an edge draw each pixel on it once, which XOR would otherwise show.
//!
//! A `Group` of up to sixteen like primitives is set up at once, a lane for each, and then
//! scanned.

mod bitmap;
mod boxes;
mod coverage;
mod fan;
mod group;
pub mod line;
mod pixels;
pub mod point;
mod polygon;
mod primitive;
mod scan;
mod smooth;
mod values;

pub use bitmap::Bitmap;
pub use fan::MOST_TRIANGLES;
pub use group::Group;
pub use pixels::PixelRect;
pub use polygon::{area, depth_offset, next_centre, pixel_bounds, pixel_ranges};
pub use primitive::{
    Entry, GUARD_BAND, Position, Primitive, Rules, SUBPIXELS, Shape, Stipple, position,
};

use group::Loaded;

use crate::fragment::{Batch, Extras, Pipeline, Source, Tile, VertexRow};
use crate::shader::Bound;
use crate::simd::prelude::*;
use crate::surface::Rect;

/// Below this many pixels, blocks are quicker than draining the batch to fill rows.
const LEAST_FILL: u32 = 64;

/// What the primitives of one draw have in common.
#[derive(Clone, Copy)]
pub struct Painter<'a> {
    pub rules: &'a Rules,
    pub pipeline: &'a Pipeline,
    pub shader: Option<&'a Bound>,
    /// A primitive names a vertex by its first row in here.
    pub vertices: &'a [VertexRow],
    pub projective: bool,
}

impl<'a> Painter<'a> {
    /// Adds the fragments of a group of a mesh's primitives.
    pub fn draw<S: Simd>(&self, simd: S, batch: &mut Batch<'a>, group: &Group<'_>) {
        match group.primitive(0).shape() {
            Shape::Triangle if batch.together => {
                polygon::triangles_of_samples(simd, self, batch, group)
            }
            Shape::Triangle => polygon::triangles(simd, self, batch, group),
            Shape::Line => line::lines(simd, self, batch, group),
            Shape::Rect => polygon::rects(simd, self, batch, group),
            Shape::Sprite => point::sprites(simd, self, batch, group),
            Shape::Disc => smooth::discs(simd, self, batch, group),
            Shape::SmoothLine => smooth::lines(simd, self, batch, group),
            Shape::SmoothTriangle => smooth::triangles(simd, self, batch, group),
            Shape::Item => {}
        }
    }

    /// Begins the primitive that has this number in the batch, and gives a mark for `end`.
    #[inline(always)]
    fn begin<S: Simd>(&self, simd: S, batch: &mut Batch<'a>, number: u8, extras: Extras) -> usize {
        batch.begin(
            simd,
            Source {
                pipeline: self.pipeline,
                shader: self.shader,
                extras,
                projective: self.projective,
            },
            number,
        )
    }

    /// Whether a primitive of one colour that covers `area` is better drawn by rows.
    #[inline(always)]
    fn fills_rows(&self, area: Rect) -> bool {
        self.pipeline.direct && area.width() * area.height() >= LEAST_FILL
    }

    /// Draws a group in order: the `plain` primitives, which have one colour and cover their
    /// bounds, perhaps by rows, and the others by the blocks that `scan` adds for some lanes.
    #[inline(always)]
    fn draw_scanned<S: Simd>(
        &self,
        batch: &mut Batch<'a>,
        group: &Group<'_>,
        loaded: &Loaded<S>,
        first: u8,
        plain: u16,
        scan: impl Fn(&mut Batch<'a>, u16),
    ) {
        let simd = loaded.measure.simd;
        let mut by_rows =
            set_lanes(plain & loaded.present).filter(|&lane| self.fills_rows(loaded.area(lane)));
        let mut left = loaded.present;
        while left != 0 {
            let filled = by_rows.next();
            let before = left & filled.map_or(!0, |lane| !(!0 << lane));
            if before != 0 {
                let mark = self.begin(simd, batch, first, Extras::None);
                scan(batch, before);
                if batch.mark() != mark {
                    match loaded.shared_provoking().filter(|_| self.has_only_colors()) {
                        Some(vertex) => {
                            let numbers = first.into()..usize::from(first) + group.len();
                            self.end_alike(simd, batch, numbers, vertex, loaded.back_facing())
                        }
                        None => {
                            let shown = before & batch.with_blocks(mark, first);
                            self.end_group(simd, batch, group, first, shown);
                        }
                    }
                }
            }
            let Some(lane) = filled else { break };
            batch.finish_colors(simd);
            self.fill(simd, batch.tile, group.primitive(lane), loaded.area(lane));
            left &= !1 << lane;
        }
    }

    /// Fills `area` with the primitive's one colour. The pipeline must be `direct`.
    #[inline(always)]
    pub fn fill<S: Simd>(&self, simd: S, tile: &Tile<'_>, primitive: &Primitive, area: Rect) {
        self.pipeline
            .fill(simd, tile, area, self.only_color(primitive));
    }
}
