//! Where a long line or triangle lies within its bounds, so that a diagonal costs its length.

use std::ops::Range;

use crate::fragment::VertexRow;
use crate::raster::{Primitive, SUBPIXELS, Shape, position};

/// No fragment lies further than this many pixels beyond an edge or half a line's width.
const MARGIN: f32 = 2.0;

/// From the lower end to the upper one, in pixels.
struct Edge {
    x: f32,
    rows: [f32; 2],
    /// The change of x for a row.
    slope: f32,
}

pub struct Outline {
    edges: [Edge; 3],
    reach: f32,
}

impl Outline {
    /// `None` for the shapes that fill their bounds, or nearly.
    pub fn new(primitive: &Primitive, vertices: &[VertexRow], line_width: f32) -> Option<Self> {
        let reach = match primitive.shape() {
            Shape::Triangle | Shape::SmoothTriangle => MARGIN,
            Shape::Line | Shape::SmoothLine => MARGIN + line_width / 2.0,
            _ => return None,
        };
        let in_pixels = |subpixels: i32| subpixels as f32 / SUBPIXELS as f32;
        let [a, b, c] =
            (primitive.vertices).map(|row| position(&vertices[row as usize]).map(in_pixels));
        let edge = |(from, to): ([f32; 2], [f32; 2])| {
            let ([x, low], [top_x, high]) = if from[1] <= to[1] {
                (from, to)
            } else {
                (to, from)
            };
            // The far end of a level edge is the start of the next.
            let slope = if low < high {
                (top_x - x) / (high - low)
            } else {
                0.0
            };
            Edge {
                x,
                rows: [low, high],
                slope,
            }
        };
        Some(Self {
            edges: [(a, b), (b, c), (c, a)].map(edge),
            reach,
        })
    }

    /// The columns that may have fragments in these rows.
    #[inline]
    pub fn columns(&self, rows: Range<i32>) -> Range<i32> {
        let (bottom, top) = (rows.start as f32 - self.reach, rows.end as f32 + self.reach);
        let (mut left, mut right) = (f32::INFINITY, f32::NEG_INFINITY);
        for edge in &self.edges {
            let (low, high) = (edge.rows[0].max(bottom), edge.rows[1].min(top));
            if low <= high {
                let [a, b] = [low, high].map(|y| edge.x + (y - edge.rows[0]) * edge.slope);
                (left, right) = (left.min(a.min(b)), right.max(a.max(b)));
            }
        }
        (left - self.reach) as i32..(right + self.reach + 1.0) as i32
    }
}
