//! Triangles and rectangles (GL 1.5 §3.5).

use super::scan::{Edge, Window, scan};
use super::setup::{Weighting, depth_slopes};
use super::{Painter, Position, Primitive, SUBPIXELS};
use crate::fragment::{Batch, DepthScale, Extras};
use crate::limits::SUBPIXEL_BITS;
use crate::simd::prelude::*;
use crate::surface::Rect;

/// Twice the area, in square subpixels; positive if counter-clockwise.
#[inline(always)]
pub fn area([a, b, c]: [Position; 3]) -> i64 {
    i64::from(b[0] - a[0]) * i64::from(c[1] - a[1])
        - i64::from(c[0] - a[0]) * i64::from(b[1] - a[1])
}

/// The pixels whose centres lie in the box from `low` up to `high`, widened by `margin`.
#[inline(always)]
pub fn pixel_bounds(low: Position, high: Position, margin: i32) -> Rect {
    let pixel = |subpixels: i32| (subpixels + SUBPIXELS / 2 - 1) >> SUBPIXEL_BITS;
    Rect::new(
        pixel(low[0] - margin),
        pixel(low[1] - margin),
        pixel(high[0] + margin),
        pixel(high[1] + margin),
    )
}

/// `Weighting::slopes`, for a triangle of this `area`.
#[inline(always)]
fn slopes([a, b, c]: [Position; 3], area: i64) -> [[f64; 2]; 2] {
    let scale = f64::from(SUBPIXELS) / area as f64;
    [
        [
            f64::from(c[1] - a[1]) * scale,
            f64::from(a[0] - c[0]) * scale,
        ],
        [
            f64::from(a[1] - b[1]) * scale,
            f64::from(b[0] - a[0]) * scale,
        ],
    ]
}

/// GL 1.5 equations 3.8 and 3.9.
#[inline(always)]
pub(super) fn offset_of(
    [factor, units]: [f32; 2],
    slopes: [f64; 2],
    depths: [f32; 3],
    scale: DepthScale,
) -> f64 {
    let steepest = slopes[0].abs().max(slopes[1].abs());
    let farthest = depths[0].max(depths[1]).max(depths[2]);
    steepest * f64::from(factor) + scale.resolution(farthest) * f64::from(units)
}

/// The polygon offset of a triangle, for the points or lines that stand for it.
pub fn depth_offset(
    offset: [f32; 2],
    corners: [Position; 3],
    depths: [f32; 3],
    scale: DepthScale,
) -> f64 {
    let slopes = match area(corners) {
        0 => [0.0; 2],
        area => depth_slopes(slopes(corners, area), depths),
    };
    offset_of(offset, slopes, depths, scale)
}

/// The edges of a convex polygon of either winding, as seen from each pixel's `sample`.
#[inline(always)]
pub(super) fn edges<const N: usize>(
    corners: [Position; N],
    clockwise: bool,
    sample: Position,
    touching: bool,
) -> [Edge; N] {
    let moved = |corner: Position| [corner[0] - sample[0], corner[1] - sample[1]];
    let mut edges = [Edge::new(0, 0, 0); N];
    for (index, edge) in edges.iter_mut().enumerate() {
        let (a, b) = (corners[index], corners[(index + 1) % N]);
        let (from, to) = std::hint::select_unpredictable(clockwise, (b, a), (a, b));
        *edge = Edge::between(moved(from), moved(to), touching);
    }
    edges
}

impl<'a> Painter<'a> {
    /// The corners, whether they run clockwise, and their weighting.
    #[inline(always)]
    pub(super) fn corners(
        &self,
        batch: &Batch<'_>,
        primitive: &Primitive,
        third: u32,
    ) -> ([Position; 3], bool, Weighting) {
        let vertices = [primitive.vertices[0], primitive.vertices[1], third];
        let tile = batch.tile;
        let corners = [
            self.position(tile, vertices[0]),
            self.position(tile, vertices[1]),
            self.position(tile, third),
        ];
        let area = area(corners);
        let weighting = Weighting {
            vertices,
            origin: corners[0],
            slopes: slopes(corners, area),
            offset: self.rules.offset,
        };
        (corners, area < 0, weighting)
    }

    #[inline(always)]
    pub(super) fn triangle<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'a>,
        primitive: &Primitive,
        third: u32,
        area: Rect,
    ) {
        let (corners, clockwise, weighting) = self.corners(batch, primitive, third);
        let edges = edges(corners, clockwise, self.sample_offset(batch.tile), false);
        if self.pipeline.direct
            && edges.iter().all(|edge| edge.contains(area))
            && self.is_plain(primitive, third)
            && self.fills_rows(simd, batch, primitive, area)
        {
            return;
        }
        let mark = self.begin(simd, batch, Extras::None);
        scan(simd, batch, edges, Window::new(area));
        self.stipple(batch, mark);
        self.end(simd, batch, mark, primitive, weighting);
    }

    /// Whether a triangle has one colour, and no stipple.
    fn is_plain(&self, primitive: &Primitive, third: u32) -> bool {
        let color = |vertex: u32| self.color(vertex, primitive.back_facing);
        self.rules.polygon_stipple.is_none()
            && (primitive.flat().is_some()
                || primitive
                    .vertices
                    .iter()
                    .all(|&vertex| color(vertex) == color(third)))
    }

    /// GL 1.5 §3.5.2. Tiles start on multiples of the pattern's size.
    #[inline(always)]
    pub(super) fn stipple(&self, batch: &mut Batch<'_>, mark: usize) {
        if let Some(pattern) = &self.rules.polygon_stipple {
            batch.revise(mark, |block, _: &mut [Row; 0]| {
                let rows = &pattern[4 * usize::from(block.y % 8)..][..4];
                rows.iter().rev().fold(0, |mask, row| {
                    mask << 4 | (row >> (4 * (block.x % 8)) & 15) as u16
                })
            });
        }
    }

    #[inline(always)]
    pub(super) fn rect<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'a>,
        primitive: &Primitive,
        area: Rect,
    ) {
        if !self.fills_rows(simd, batch, primitive, area) {
            let mark = self.begin(simd, batch, Extras::None);
            Window::new(area).fill(batch);
            self.end(
                simd,
                batch,
                mark,
                primitive,
                Weighting::constant(primitive.vertices[0]),
            );
        }
    }
}
