//! The triangles of one antialiased polygon, which must not show where they meet (GL 1.5 §3.5.3).
//!
//! A pixel that several of them touch gets one fragment, with the coverage of them all. It comes
//! from the triangle that covers most of it.

use smallvec::SmallVec;

use super::smooth::{PolygonSide, covered_area};
use super::{Position, Primitive, SUBPIXELS, position};
use crate::fragment::{Block, VertexRow};
use crate::simd::prelude::*;

/// A larger polygon is drawn as several fans, since a pixel's cost grows with the square of this.
pub const MOST_TRIANGLES: usize = 128;

pub struct Fan<'a> {
    /// They share their first vertex.
    triangles: &'a [Primitive],
    /// The one that is being drawn.
    own: usize,
    vertices: &'a [VertexRow],
    /// The centre of the tile's first pixel, from which blocks count.
    origin: Position,
}

impl<'a> Fan<'a> {
    /// The fan of `primitives[index]`, whose first vertex is at `apex` in the tile.
    pub fn new(
        primitives: &'a [Primitive],
        index: usize,
        vertices: &'a [VertexRow],
        apex: Position,
    ) -> Self {
        let triangle = &primitives[index];
        let own = triangle.measure as usize;
        let continues = |next: &&Primitive| next.is_like(triangle) && next.measure > 0.0;
        let later = primitives[index + 1..].iter().take_while(continues).count();
        let [x, y] = position(&vertices[triangle.vertices[0] as usize]);
        Self {
            triangles: &primitives[index - own..=index + later],
            own,
            vertices,
            origin: [x - apex[0], y - apex[1]],
        }
    }

    #[inline(always)]
    fn corner(&self, triangle: usize, corner: usize) -> Position {
        let row = self.triangles[triangle].vertices[corner];
        let [x, y] = position(&self.vertices[row as usize]);
        [x - self.origin[0], y - self.origin[1]]
    }

    /// Whether the line between a triangle and the one before it runs through a block.
    #[inline(always)]
    fn seam_crosses(&self, triangle: usize, block: Block) -> bool {
        const HALF_BLOCK: i64 = 2 * SUBPIXELS as i64;
        let (from, to) = (self.corner(triangle, 0), self.corner(triangle, 1));
        let (dx, dy) = (i64::from(to[0] - from[0]), i64::from(to[1] - from[1]));
        let middle = |index: u8| (8 * i64::from(index) + 3) * i64::from(SUBPIXELS / 2);
        let x = middle(block.x()) - i64::from(from[0]);
        let y = middle(block.y()) - i64::from(from[1]);
        (dx * y - dy * x).abs() <= HALF_BLOCK * (dx.abs() + dy.abs())
    }

    /// The area of each pixel that the triangles from `first` to `last` cover together.
    #[inline(never)]
    #[simd]
    fn area<S: Simd>(&self, simd: S, block: Block, first: usize, last: usize) -> Floats<S> {
        let mut corners = SmallVec::<[Position; 8]>::new();
        corners.extend([self.corner(first, 0), self.corner(first, 1)]);
        corners.extend((first..=last).map(|triangle| self.corner(triangle, 2)));
        corners.push(corners[0]);
        covered_area(
            simd,
            block,
            corners
                .windows(2)
                .map(|ends| PolygonSide::new(ends[0], ends[1])),
        )
    }

    /// The polygon's coverage of the pixels that are this triangle's to draw, and zero elsewhere.
    /// The block is `whole` if it lies well inside the triangle.
    #[inline(always)]
    pub fn coverage<S: Simd>(&self, simd: S, block: Block, whole: bool) -> Floats<S> {
        let (mut first, mut last) = (self.own, self.own);
        while first > 0 && self.seam_crosses(first, block) {
            first -= 1;
        }
        while last + 1 < self.triangles.len() && self.seam_crosses(last + 1, block) {
            last += 1;
        }
        if whole && first == last {
            return splat(simd, 1.0);
        }
        let own = self.area(simd, block, self.own, self.own);
        if first == last {
            return own;
        }
        let mut owned = own.simd_gt(0.0);
        // The nearest go first, since they are the likeliest to leave this one nothing.
        for distance in 1..=(self.own - first).max(last - self.own) {
            if let Some(other) = self
                .own
                .checked_sub(distance)
                .filter(|&other| other >= first)
            {
                owned &= own.simd_gt(self.area(simd, block, other, other));
            }
            if let Some(other) = Some(self.own + distance).filter(|&other| other <= last) {
                owned &= own.simd_ge(self.area(simd, block, other, other));
            }
            if !owned.any_true() {
                return splat(simd, 0.0);
            }
        }
        owned.select(self.area(simd, block, first, last), splat(simd, 0.0))
    }
}
