//! Picking texels from a window of 8x8, which AVX-512 holds in four registers.
//!
//! A block with mipmaps or magnification mostly reads within such a window, and eight loads are far
//! quicker than gathering. A window may reach one texel beyond the image's edges.

use std::hint::select_unpredictable;

#[cfg(target_feature = "sse2")]
use fearless_simd::Level;
use fearless_simd::{i16x32, u16x16, u32x8};

use super::prelude::*;
#[cfg(target_feature = "sse2")]
use super::x86::*;
use super::{CHUNK, Color, Narrow, Pairs, Rows, Texels, pair};

/// The texels along each side.
const SIDE: u16 = 8;

/// The even rows, then the odd ones, two to a vector. A linear filter reads one row of each kind,
/// and an instruction picks from two vectors.
#[derive(Clone, Copy)]
pub struct Window<S: Simd> {
    rows: [[Words<S>; 2]; 2],
    /// The column and row of its first texel.
    corner: Pairs<S>,
    /// Whether a column before the first stands for the last, and the reverse.
    goes_round: bool,
}

impl<S: Simd> Window<S> {
    #[inline(always)]
    fn new(rows: [u32x8<S>; SIDE as usize], corner: [i16; 2], goes_round: bool) -> Self {
        let [a, b, c, d, e, f, g, h] = rows;
        Self {
            rows: [[a.combine(c), e.combine(g)], [b.combine(d), f.combine(h)]],
            corner: Words::splat(a.simd, bytemuck::cast(corner)).bitcast(),
            goes_round,
        }
    }

    /// The texel at each place.
    #[inline(always)]
    pub fn nearest(self, places: Pairs<S>) -> Narrow<S> {
        let places = places - self.corner;
        let numbers = self.numbers(places);
        let is_even = (places.bitcast::<Words<S>>() & 1 << 16).simd_eq(0);
        Narrow::from_rgba8(is_even.select(pick(self.rows[0], numbers), pick(self.rows[1], numbers)))
    }

    /// The 2x2 texels from each place on, weighed by `fractions` of 16 bits as `Color::towards` would.
    #[inline(always)]
    pub fn linear(self, places: Pairs<S>, fractions: Pairs<S>) -> Narrow<S> {
        let (simd, places) = (places.simd, places - self.corner);
        let across = (fractions >> 1).bitcast::<Ints<S>>() & 0xFFFF;
        let mut rows = [Narrow::splat(simd, [0.0; 4]); 2];
        for (parity, row) in (0..).zip(&mut rows) {
            let places = places + pair(simd, [0, 1 - parity]);
            let left = self.numbers(places);
            let right = match self.goes_round {
                true => self.numbers(places + pair(simd, [1, 0])),
                false => left + 1,
            };
            let texels = self.rows[usize::from(parity)];
            *row = Narrow::from_rgba8(pick(texels, left))
                .towards(Narrow::from_rgba8(pick(texels, right)), across);
        }
        // Going w of the way from one row rounds as going 1 - w from the other. With the parity as
        // its sign bit, the weight is w from an even row and w - 1 from an odd one.
        let weights: i16x32<S> = (fractions >> 1 | places << 15).bitcast();
        rows[0].away_from(
            rows[1],
            (weights.min(-weights).bitcast::<Words<S>>() >> 16).bitcast(),
        )
    }

    /// The texels of its own kind of rows that come before each place.
    #[inline(always)]
    fn numbers(self, places: Pairs<S>) -> Ints<S> {
        let columns = if self.goes_round { SIDE - 1 } else { !0 };
        let places: i16x32<S> = (places & pair(places.simd, [columns, !1])).bitcast();
        places.pairwise_dot_product(pair(places.simd, [1, SIDE / 2]).bitcast::<i16x32<S>>())
    }
}

#[inline(always)]
fn pick<S: Simd>(texels: [Words<S>; 2], numbers: Ints<S>) -> Words<S> {
    let simd = numbers.simd;
    #[cfg(target_feature = "sse2")]
    if let Level::Avx512(_) = simd.level() {
        let [low, high] = texels;
        // SAFETY: the level proves the instruction.
        return unsafe { _mm512_permutex2var_epi32(low.into(), numbers.into(), high.into()) }
            .simd_into(simd);
    }
    Words::from_fn(simd, |lane| {
        texels[numbers[lane] as usize / LANES % 2][numbers[lane] as usize % LANES]
    })
}

/// Where the windows of a chunk's blocks lie in an image.
pub struct Windows<'a, S: Simd> {
    texels: Texels<'a, S>,
    /// A bit for each block that a window serves from within the image,
    pub inside: u32,
    /// and for each that needs one that reaches beyond it.
    pub at_edge: u32,
    /// For each block, its window's first column and row,
    corners: [Row; CHUNK / LANES],
    /// and the texels before the nearest window that lies within the image.
    offsets: [Row; CHUNK / LANES],
}

impl<'a, S: Simd> Windows<'a, S> {
    /// Whether this level picks from a window faster than it gathers, and the image has room for one.
    #[inline(always)]
    pub fn suit(texels: Texels<'a, S>) -> bool {
        #[cfg(target_feature = "sse2")]
        if let Level::Avx512(_) = texels.simd().level() {
            return texels.last.iter().all(|&last| last >= SIDE - 1);
        }
        let _ = texels;
        false
    }

    /// Each `live` pixel reads the first layer from its place, which is at least -1, to `more`
    /// columns and rows after it.
    #[inline(always)]
    pub fn new(texels: Texels<'a, S>, places: &Rows, more: u16, live: &[u16; CHUNK]) -> Self {
        assert!(texels.last.iter().all(|&last| last >= SIDE - 1));
        let (simd, limit) = (texels.simd(), texels.last.map(|last| last - (SIDE - 1)));
        let mut windows = Self {
            texels,
            inside: 0,
            at_edge: 0,
            corners: [Row::ZERO; _],
            offsets: [Row::ZERO; _],
        };
        let last_inside: i16x32<S> = pair(simd, limit).bitcast();
        let parts = places.as_chunks().0.iter().zip(live.as_chunks().0);
        for (part, (places, live)) in parts
            .enumerate()
            .filter(|(_, (_, live))| **live != [0; LANES])
        {
            let [least, greatest] = extremes(simd, places, live);
            let corner =
                (least.min(last_inside)).max(greatest.saturating_sub((SIDE - 1 - more) as i16));
            let nearest = corner.min(last_inside).max(0);
            let fits = same(corner.min(least).min(last_inside + 1), corner);
            let inside = same(nearest, corner);
            windows.inside |= u32::from(fits & inside) << (LANES * part);
            windows.at_edge |= u32::from(fits & !inside) << (LANES * part);
            windows.corners[part] = Row::of(corner);
            windows.offsets[part] = Row::of(texels.offsets(nearest.bitcast(), limit));
        }
        windows
    }

    #[inline(always)]
    fn corner(&self, block: usize) -> [i16; 2] {
        bytemuck::cast_ref::<_, [[i16; 2]; CHUNK]>(&self.corners)[block % CHUNK]
    }

    /// The first texel of the window within the image that is nearest to a block's.
    #[inline(always)]
    fn nearest(&self, block: usize) -> *const u32 {
        let offset = bytemuck::cast_ref::<_, [u32; CHUNK]>(&self.offsets)[block % CHUNK];
        self.texels.start.wrapping_add(offset as usize)
    }

    /// The window of a block that is `inside`.
    #[inline(always)]
    pub fn of_inside(&self, block: usize) -> Window<S> {
        let (simd, first) = (self.texels.simd(), self.nearest(block));
        let mut rows = [u32x8::splat(simd, 0); SIDE as usize];
        for (up, row) in (0..).zip(&mut rows) {
            let start = first.wrapping_offset(up * isize::from(self.texels.pitch));
            // SAFETY: the limit of the offsets leaves room for the window.
            *row = unsafe { start.cast::<[u32; 8]>().read_unaligned() }.simd_into(simd);
        }
        Window::new(rows, self.corner(block), false)
    }

    /// The window of a block that is `at_edge`. It has the columns of the nearest one within the
    /// image, of which one that lies beyond replaces the farthest. `beyond` gives, for each axis, the
    /// texels that stand for the one before the first and the one after the last. If that is
    /// outside the image too, it is `border`.
    #[inline(always)]
    pub fn of_edge(&self, block: usize, beyond: [[u16; 2]; 2], border: u32) -> Window<S> {
        let Texels {
            start,
            pitch,
            last: [right, top],
            ..
        } = self.texels;
        let (simd, [x, y]) = (self.texels.simd(), self.corner(block));
        let (last_left, last_bottom) = ((right - (SIDE - 1)) as i16, (top - (SIDE - 1)) as i16);
        let (left, bottom) = (x.max(0).min(last_left), y.max(-1).min(last_bottom + 1));
        // The column of the window that is replaced, and that of the image which does it.
        let (column, other) =
            select_unpredictable(x < left, (SIDE - 1, beyond[0][0]), (0, beyond[0][1]));
        let other = select_unpredictable(x == left, left as u16, other);
        let column = u32x8::from_fn(simd, |lane| lane as u32).simd_eq(u32::from(column));
        let first = select_unpredictable(bottom < 0, beyond[1][0], bottom as u16);
        let last = select_unpredictable(bottom > last_bottom, beyond[1][1], (bottom + 7) as u16);
        let mut rows = [u32x8::splat(simd, 0); SIDE as usize];
        for (up, row) in (0..).zip(&mut rows) {
            let y = match up {
                0 => first.min(top) as isize,
                7 => last.min(top) as isize,
                _ => isize::from(bottom) + up,
            };
            let start = start.wrapping_offset(y * isize::from(pitch));
            // SAFETY: the row is one of the image's, `left` leaves room, and the other is clamped.
            let (texels, other) = unsafe {
                let texels = start.add(left as usize).cast::<[u32; 8]>().read_unaligned();
                (texels, start.add(other.min(right).into()).read_unaligned())
            };
            *row = column.select(u32x8::splat(simd, other), u32x8::load_array(simd, texels));
        }
        if (other > right) | (first.max(last) > top) {
            let border = u32x8::splat(simd, border);
            for (up, row) in rows.iter_mut().enumerate() {
                if (up == 0 && first > top) || (up == 7 && last > top) {
                    *row = border;
                } else if other > right {
                    *row = column.select(border, *row);
                }
            }
        }
        Window::new(rows, [left, bottom], true)
    }
}

/// For sixteen blocks, a lane for each: the least and greatest column and row of the `live` places.
#[inline(always)]
fn extremes<S: Simd>(simd: S, places: &[Row; LANES], live: &[u16; LANES]) -> [i16x32<S>; 2] {
    let (low, high) = u16x16::load_array_ref(simd, live).widen();
    let (live, columns): (Words<S>, _) = (
        low.combine(high),
        Words::from_fn(simd, |lane| 1 << (lane % 4)),
    );
    let (none_least, none_greatest) =
        (i16x32::splat(simd, i16::MAX), i16x32::splat(simd, i16::MIN));
    // Of every fourth block, with a quarter for each block and a lane for each column.
    macro_rules! by_columns {
        ($first:literal) => {{
            let block = |quarter: usize| &places[4 * quarter + $first];
            let blocks = [
                block(0).floats(simd),
                block(1).floats(simd),
                block(2).floats(simd),
                block(3).floats(simd),
            ];
            let live = Words::from_fn(simd, |lane| live[lane / 4 * 4 + $first]);
            let (mut least, mut greatest) = (none_least, none_greatest);
            for (y, &row) in (0..).zip(&transpose_quarters(blocks)) {
                let dead = (live & columns << (4 * y)).simd_eq(0);
                least = least.min(
                    dead.select(none_least.bitcast(), row)
                        .bitcast::<i16x32<S>>(),
                );
                greatest = greatest.max(
                    dead.select(none_greatest.bitcast(), row)
                        .bitcast::<i16x32<S>>(),
                );
            }
            [least, greatest]
        }};
    }
    macro_rules! merge {
        ($first:expr, $second:expr) => {{
            let (first, second): ([i16x32<S>; 2], [i16x32<S>; 2]) = ($first, $second);
            let ([a, b], [c, d]) = (
                unzip::<S>(first[0].bitcast(), second[0].bitcast()),
                unzip::<S>(first[1].bitcast(), second[1].bitcast()),
            );
            [
                a.bitcast::<i16x32<S>>().min(b.bitcast::<i16x32<S>>()),
                c.bitcast::<i16x32<S>>().max(d.bitcast::<i16x32<S>>()),
            ]
        }};
    }
    merge!(
        merge!(by_columns!(0), by_columns!(1)),
        merge!(by_columns!(2), by_columns!(3))
    )
}

/// A bit for each lane in which both have the same column and row.
#[inline(always)]
fn same<S: Simd>(a: i16x32<S>, b: i16x32<S>) -> u16 {
    bits(a.bitcast::<Words<S>>().simd_eq(b.bitcast::<Words<S>>()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::at_every_level;

    const SIZE: [u32; 3] = [32, 16, 1];

    fn image() -> Vec<u32> {
        (0..SIZE[0] * SIZE[1])
            .map(|texel| texel.wrapping_mul(0x9E37_79B1))
            .collect()
    }

    fn texels<S: Simd>(simd: S, image: &[u32]) -> Texels<'_, S> {
        // SAFETY: the image has that size.
        unsafe { Texels::new(simd, image.as_ptr().cast(), 4, 4 * SIZE[0] as usize, SIZE) }
    }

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
        for (block, [first, last]) in (14..).zip(reads) {
            (places[block][0], places[block][15], live[block]) = (first, last, 0x8001);
        }
        let image = image();
        at_every_level!(simd => {
            let windows = Windows::new(texels(simd, &image), &bytemuck::cast(places), 1, &live);
            assert_eq!([windows.inside >> 14 & 31, windows.at_edge >> 14 & 31], [0b00101, 0b11000]);
            let corners = [14, 16, 17, 18].map(|block| windows.corner(block));
            assert_eq!(corners, [[3, 5], [24, 8], [-1, 4], [2, 9]]);
        });
    }

    #[test]
    fn a_window_filters_as_single_texels_would() {
        let (image, border) = (image(), 0x1234_5678);
        // Columns repeat, and rows have a border.
        let beyond = [[31, 0], [u16::MAX, 16]];
        let texel = |x: i16, y: i16| match y {
            0..16 => image[32 * y as usize + x.rem_euclid(32) as usize],
            _ => border,
        };
        for [left, bottom] in [[5, 3], [6, 4], [-1, 2], [25, 9], [11, -1], [-1, -1]] {
            let at: [[i16; 2]; LANES] =
                std::array::from_fn(|lane| [left + lane as i16 % 7, bottom + lane as i16 * 3 % 7]);
            let fractions: [[u16; 2]; LANES] = std::array::from_fn(|lane| {
                [lane as u16 * 4369, [0, 32768, 65535, 21001][lane / 4]]
            });
            at_every_level!(simd => {
                let windows = Windows::new(texels(simd, &image), &[bytemuck::cast(at); CHUNK], 1, &[!0; CHUNK]);
                let window = match windows.inside & 1 {
                    1 => windows.of_inside(0),
                    _ => windows.of_edge(0, beyond, border),
                };
                let [a, b, c, d] = [[0, 0], [1, 0], [0, 1], [1, 1]].map(|[x, y]| {
                    Narrow::from_rgba8(Words::from_fn(simd, |lane| texel(at[lane][0] + x, at[lane][1] + y)))
                });
                let [x, y] = [0, 1].map(|axis| Ints::from_fn(simd, |lane| i32::from(fractions[lane][axis] >> 1)));
                let places = Pairs::load_array(simd, bytemuck::cast(at));
                let filtered = window.linear(places, Pairs::load_array(simd, bytemuck::cast(fractions)));
                assert_eq!(*filtered.rgba8(), *a.towards(b, x).towards(c.towards(d, x), y).rgba8());
                assert_eq!(*window.nearest(places).rgba8(), *a.rgba8());
            });
        }
    }
}
