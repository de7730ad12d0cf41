//! The pixels of sixteen blocks that lie inside a few edges, a lane for each block.

use fearless_simd::i16x32;

use crate::simd::prelude::*;
use crate::simd::{Pairs, in_both_halves};

/// A vector for each edge.
type ByEdge<S, const N: usize> = [Ints<S>; N];

/// An array of `N` vectors, each from an expression of its index.
macro_rules! each_edge {
    ($simd:expr, $edge:ident => $value:expr) => {{
        let mut values = [Ints::splat($simd, 0); N];
        for ($edge, value) in values.iter_mut().enumerate() {
            *value = $value;
        }
        values
    }};
}
pub(super) use each_edge;

/// Negative in the lanes where any edge is.
#[inline(always)]
pub fn any_outside<S: Simd, const N: usize>(simd: S, edges: [Ints<S>; N]) -> Ints<S> {
    let mut any = Ints::splat(simd, 0);
    for &edge in &edges {
        any |= edge;
    }
    any
}

/// The most that a short edge changes for a pixel. Its values within a block then fit 16 bits.
pub const SHORT: i32 = i16::MAX as i32 / 10;

/// For a `small` number that is not negative, and another that fits 16 bits.
#[inline(always)]
fn low_product<S: Simd>(value: Ints<S>, small: Ints<S>) -> Ints<S> {
    (value.bitcast::<i16x32<S>>()).pairwise_dot_product(small.bitcast::<i16x32<S>>())
}

/// The edges of each block's primitive.
#[derive(Clone, Copy)]
pub struct BlockEdges<S: Simd, const N: usize> {
    /// At the last pixel of the block's second row.
    pub values: ByEdge<S, N>,
    /// The change for a pixel in x and in y.
    by: [ByEdge<S, N>; 2],
    /// Whether all are `SHORT`, so that a lane can test two pixels at once.
    short: bool,
}

impl<S: Simd, const N: usize> BlockEdges<S, N> {
    /// From the values at the tile's first pixel, and each block's column and row.
    #[inline(always)]
    pub fn new(
        at_corner: ByEdge<S, N>,
        by: [ByEdge<S, N>; 2],
        [x, y]: [Ints<S>; 2],
        short: bool,
    ) -> Self {
        let (simd, x, y) = (x.simd, (x << 2) + 3, (y << 2) + 1);
        let values = each_edge!(simd, edge => at_corner[edge] + match short {
            true => {
                low_product(by[0][edge], x) + low_product(by[1][edge], y)
            }
            false => by[0][edge] * x + by[1][edge] * y,
        });
        Self { values, by, short }
    }

    /// A bit for each pixel that is inside all edges.
    #[inline(always)]
    pub fn coverage(self, simd: S) -> Ints<S> {
        match self.short {
            true => self.by_pairs(simd),
            false => self.by_pixels(simd),
        }
    }

    #[inline(always)]
    fn by_pixels(self, simd: S) -> Ints<S> {
        let [by_x, by_y] = self.by;
        let mut row = each_edge!(simd, edge => self.values[edge] + (by_y[edge] << 1));
        let least = each_edge!(simd, edge => {
            let change = by_x[edge].max(0) + by_y[edge].max(0);
            row[edge] - change - (change << 1)
        });
        if signs(any_outside(simd, least)) == 0 {
            return Ints::splat(simd, !0);
        }
        // The last pixel's bit comes in first, and has moved up to its place by the end.
        let mut outside = Words::splat(simd, 0);
        for _ in 0..4 {
            let mut pixel = row;
            for _ in 0..4 {
                outside = outside << 1 | any_outside(simd, pixel).bitcast::<Words<S>>() >> 31;
                pixel = each_edge!(simd, edge => pixel[edge] - by_x[edge]);
            }
            row = each_edge!(simd, edge => row[edge] - by_y[edge]);
        }
        (outside ^ 0xFFFF).bitcast()
    }

    /// Likewise, with the two lower rows in the low half of a lane and the others in the high one.
    #[inline(always)]
    fn by_pairs(self, simd: S) -> Ints<S> {
        let [by_x, by_y] = self.by;
        let mut outside = Pairs::splat(simd, 0);
        let mut rows = [outside; N];
        for (edge, row) in rows.iter_mut().enumerate() {
            // Beyond this, no pixel of the block has another sign.
            let value = self.values[edge].max(-5 * SHORT - 1).min(5 * SHORT);
            *row = in_both_halves(value) + (by_y[edge] << 17).bitcast::<Pairs<S>>();
        }
        for _ in 0..2 {
            let mut pixels = rows;
            for _ in 0..4 {
                let mut any = Pairs::splat(simd, 0);
                for (pixel, &by) in pixels.iter_mut().zip(&by_x) {
                    (any, *pixel) = (any | *pixel, *pixel - in_both_halves(by));
                }
                outside = outside << 1 | any >> 15;
            }
            for (row, &by) in rows.iter_mut().zip(&by_y) {
                *row -= in_both_halves(by);
            }
        }
        let outside: Ints<S> = outside.bitcast();
        !(outside | outside >> 8) & 0xFFFF
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::at_every_level;

    #[test]
    fn a_pixel_is_inside_where_its_edge_is_not_negative() {
        let changes = [-SHORT, -700, -1, 0, 1, 256, SHORT];
        at_every_level!(simd => {
            let places = [Ints::from_fn(simd, |lane| lane as i32), Ints::splat(simd, 15)];
            for (by_x, by_y) in changes.into_iter().flat_map(|x| changes.map(|y| (x, y))) {
                for at_corner in (-128..128).map(|step| step * (SHORT - 1)).chain([-1 << 30, 1 << 30]) {
                    let expected: [i32; LANES] = std::array::from_fn(|block| {
                        let value = |pixel: i32| at_corner + by_x * (4 * block as i32 + pixel % 4) + by_y * (60 + pixel / 4);
                        (0..16).map(|pixel| i32::from(value(pixel) >= 0) << pixel).sum()
                    });
                    for short in [false, true] {
                        let by = [by_x, by_y].map(|by| [Ints::splat(simd, by)]);
                        let edges = BlockEdges::new([Ints::splat(simd, at_corner)], by, places, short);
                        assert_eq!((edges.coverage(simd) & 0xFFFF).to_array(), expected);
                    }
                }
            }
        });
    }
}
