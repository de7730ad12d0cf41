//! Picking texels from a window of 8x8, which AVX-512 holds in four registers.
//!
//! A block with mipmaps or magnification mostly reads within such a window, and eight loads are far
//! quicker than gathering. A window may reach one texel beyond the image's edges.

#[cfg(target_feature = "sse2")]
use fearless_simd::Level;
use fearless_simd::{i16x32, u32x8};

use super::prelude::*;
#[cfg(target_feature = "sse2")]
use super::x86::*;
use super::{CHUNK, Pairs, Rows, pair};

/// The texels along each side.
pub const SIDE: u16 = 8;

/// Two rows in each vector.
#[derive(Clone, Copy)]
pub struct Window<S: Simd>([Words<S>; 4]);

/// Whether this level picks from a window faster than it gathers.
#[inline(always)]
pub fn is_quick<S: Simd>(_simd: S) -> bool {
    #[cfg(target_feature = "sse2")]
    if let Level::Avx512(_) = _simd.level() {
        return true;
    }
    false
}

impl<S: Simd> Window<S> {
    #[inline(always)]
    pub fn new(row: impl Fn(u16) -> u32x8<S>) -> Self {
        Self([
            row(0).combine(row(1)),
            row(2).combine(row(3)),
            row(4).combine(row(5)),
            row(6).combine(row(7)),
        ])
    }

    /// The texel at each of `places`, which count from the window's corner and go round.
    #[inline(always)]
    pub fn pick(self, places: Pairs<S>) -> Words<S> {
        self.pick_numbered(numbers(places & (SIDE - 1)))
    }

    /// The 2x2 texels from each of `places` on. With `go_round`, they may be as for `pick`.
    #[inline(always)]
    pub fn pick_four(self, places: Pairs<S>, go_round: bool) -> [Words<S>; 4] {
        let mut texels = [self.0[0]; 4];
        for (index, texel) in (0..).zip(&mut texels) {
            let [right, up] = [index & 1, index >> 1];
            *texel = match go_round {
                true => self.pick(places + pair(places.simd, [right, up])),
                false => self.pick_numbered(numbers(places) + i32::from(right + SIDE * up)),
            };
        }
        texels
    }

    #[inline(always)]
    fn pick_numbered(self, numbers: Ints<S>) -> Words<S> {
        let simd = numbers.simd;
        #[cfg(target_feature = "sse2")]
        if let Level::Avx512(_) = simd.level() {
            let ([a, b, c, d], numbers) = (self.0, numbers.into());
            // SAFETY: the level proves the instructions.
            return unsafe {
                let upper = _mm512_test_epi32_mask(numbers, _mm512_set1_epi32(32));
                let lower = _mm512_permutex2var_epi32(a.into(), numbers, b.into());
                let higher = _mm512_permutex2var_epi32(c.into(), numbers, d.into());
                _mm512_mask_blend_epi32(upper, lower, higher).simd_into(simd)
            };
        }
        Words::from_fn(simd, |lane| {
            self.0[numbers[lane] as usize / LANES % 4][numbers[lane] as usize % LANES]
        })
    }
}

/// The texels of a window that come before each place.
#[inline(always)]
fn numbers<S: Simd>(places: Pairs<S>) -> Ints<S> {
    let steps: i16x32<S> = pair(places.simd, [1, SIDE]).bitcast();
    places.bitcast::<i16x32<S>>().pairwise_dot_product(steps)
}

/// Where the windows of a chunk's blocks lie.
pub struct Plan {
    /// A bit for each block that a window serves from within the image,
    pub inside: u32,
    /// and for each that needs one that reaches beyond it.
    pub at_edge: u32,
    /// For each block, four copies of its window's first column and row.
    corners: [Row; CHUNK / 4],
}

impl Plan {
    /// Each `live` pixel reads from its place, which is at least -1, to `more` columns and rows
    /// after it. The image, of `size`, must have room for a window.
    #[inline(always)]
    pub fn new<S: Simd>(
        simd: S,
        size: [u16; 2],
        places: &Rows,
        more: u16,
        live: &[u16; CHUNK],
    ) -> Self {
        let mut plan = Self {
            inside: 0,
            at_edge: 0,
            corners: [Row::ZERO; CHUNK / 4],
        };
        let last_inside: i16x32<S> = pair(simd, [size[0] - SIDE, size[1] - SIDE]).bitcast();
        let fours = places.as_chunks().0.iter().zip(live.as_chunks().0);
        for (four, (places, live)) in fours.enumerate().filter(|(_, (_, live))| **live != [0; 4]) {
            let [least, greatest] = extremes(simd, places, live);
            let corner = least
                .min(last_inside)
                .max(greatest.saturating_sub((SIDE - 1 - more) as i16));
            plan.corners[four] = Row::of(corner);
            let fits = same_by_block(corner.max(least), least)
                & same_by_block(corner.min(last_inside + 1), corner);
            let inside = same_by_block(corner.min(last_inside).max(0), corner);
            plan.inside |= (fits & inside) << (4 * four);
            plan.at_edge |= (fits & !inside) << (4 * four);
        }
        plan
    }

    /// The first column and row of a block's window.
    #[inline(always)]
    pub fn corner(&self, block: usize) -> [i16; 2] {
        bytemuck::cast_ref::<_, [[[i16; 2]; 4]; CHUNK]>(&self.corners)[block % CHUNK][0]
    }
}

/// For four blocks, each in a quarter of the vectors, the least and greatest column and row of the
/// `live` places.
#[inline(always)]
fn extremes<S: Simd>(simd: S, [a, b, c, d]: &[Row; 4], live: &[u16; 4]) -> [i16x32<S>; 2] {
    let rows = transpose_quarters([
        a.floats(simd),
        b.floats(simd),
        c.floats(simd),
        d.floats(simd),
    ]);
    let live = Words::from_fn(simd, |lane| live[lane / 4].into());
    let columns = Words::from_fn(simd, |lane| 1 << (lane % 4));
    let mut extremes = [i16x32::splat(simd, i16::MAX), i16x32::splat(simd, i16::MIN)];
    macro_rules! merge {
        ($which:literal, $keep:ident) => {
            let none: Floats<S> = extremes[$which].bitcast();
            for (y, &row) in (0..).zip(&rows) {
                let row = (live & columns << (4 * y)).simd_eq(0).select(none, row);
                extremes[$which] = extremes[$which].$keep(row.bitcast::<i16x32<S>>());
            }
            for _ in 0..2 {
                let all: Floats<S> = extremes[$which].bitcast();
                let [evens, odds] = unzip(all, all);
                extremes[$which] =
                    (evens.bitcast::<i16x32<S>>()).$keep(odds.bitcast::<i16x32<S>>());
            }
        };
    }
    merge!(0, min);
    merge!(1, max);
    extremes
}

/// A bit for each quarter in which both have the same column and row. A quarter's lanes must agree.
#[inline(always)]
fn same_by_block<S: Simd>(a: i16x32<S>, b: i16x32<S>) -> u32 {
    let same = u32::from(bits(
        a.bitcast::<Words<S>>().simd_eq(b.bitcast::<Words<S>>()),
    ));
    // The first quarter's first lane, the second's second, and so on; the product gathers them.
    ((same & 0x8421) * 0x1111) >> 12 & 15
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::at_every_level;

    #[test]
    fn a_window_is_placed_around_the_live_places() {
        // The first and last pixel of each block are live.
        let reads: [[[i16; 2]; 2]; 5] = [
            [[3, 9], [9, 5]],
            [[3, 9], [10, 5]],
            [[29, 12], [30, 14]],
            [[-1, 4], [2, 6]],
            [[4, 15], [2, 13]],
        ];
        let (mut places, mut live) = ([[[20_i16, 0]; LANES]; CHUNK], [0; CHUNK]);
        for (block, [first, last]) in reads.into_iter().enumerate() {
            (places[block][0], places[block][15], live[block]) = (first, last, 0x8001);
        }
        at_every_level!(simd => {
            let plan = Plan::new(simd, [32, 16], &bytemuck::cast(places), 1, &live);
            assert_eq!([plan.inside & 31, plan.at_edge & 31], [0b00101, 0b11000]);
            let corners = [0, 2, 3, 4].map(|block| plan.corner(block));
            assert_eq!(corners, [[3, 5], [24, 8], [-1, 4], [2, 9]]);
        });
    }

    #[test]
    fn places_go_round() {
        at_every_level!(simd => {
            let window = Window::new(|y| u32x8::from_fn(simd, |x| 10 * u32::from(y) + x as u32));
            let texels = window.pick_four(pair(simd, [u16::MAX, 7]), true);
            assert_eq!(texels.map(|texel| texel[0]), [77, 70, 7, 0]);
        });
    }
}
