//! Finding the blocks of a tile that lie inside a few edges.

use super::SUBPIXELS;
use super::group::Loaded;
use crate::fragment::{Batch, Block};
use crate::limits::SUBPIXEL_BITS;
use crate::simd::Pairs;
use crate::simd::prelude::*;
use crate::surface::Rect;

/// One edge of each primitive in a group. The pixels of the tile for which
/// `at_corner + by[0] * x + by[1] * y` is not negative are inside.
#[derive(Clone, Copy)]
pub struct Edges<S: Simd> {
    by: [Ints<S>; 2],
    at_corner: Ints<S>,
}

impl<S: Simd> Edges<S> {
    /// From a function of subpixels, whose value at the tile's first pixel is the sum of two
    /// products and a small `bias`. Only its sign matters, and pixels are whole multiples of
    /// subpixels apart, so the low bits can go. A value too large to change sign within the tile
    /// is clamped; any other is exact.
    #[inline(always)]
    pub fn new(by: [Ints<S>; 2], products: [[Ints<S>; 2]; 2], bias: Ints<S>) -> Self {
        const LIMIT: i32 = 1 << 30;
        let zero = Ints::splat(bias.simd, 0);
        let (mut high, mut low, mut estimate) = (zero, bias, splat(bias.simd, 0.0));
        for &[factor, subpixels] in &products {
            let pixels = (subpixels + SUBPIXELS / 2) >> SUBPIXEL_BITS;
            high += factor * pixels;
            low += factor * (subpixels - (pixels << SUBPIXEL_BITS));
            estimate += float(factor) * float(pixels);
        }
        let clamped = estimate.simd_lt(0.0).select(zero - LIMIT, zero + LIMIT);
        let fits = estimate.abs().simd_lt(LIMIT as f32);
        Self {
            by,
            at_corner: fits.select(high + (low >> SUBPIXEL_BITS), clamped),
        }
    }

    /// The left of the way from `from` to `to`. A pixel exactly on an edge belongs to the polygon
    /// to its right, or else above it. With `touching`, all pixels whose squares reach it count.
    #[inline(always)]
    pub fn between(from: [Ints<S>; 2], to: [Ints<S>; 2], touching: bool) -> Self {
        let (by, zero) = (
            [from[1] - to[1], to[0] - from[0]],
            Ints::splat(to[0].simd, 0),
        );
        let owns_ties = by[0].simd_gt(0) | (by[0].simd_eq(0) & by[1].simd_gt(0));
        let mut products = [[by[0], -from[0]], [by[1], -from[1]]];
        if touching {
            for [factor, subpixels] in &mut products {
                *subpixels += factor
                    .simd_lt(0)
                    .select(zero - SUBPIXELS / 2, zero + SUBPIXELS / 2);
            }
        }
        Self::new(by, products, owns_ties.select(zero, zero - 1))
    }
}

/// The pixels of a tile that a primitive may touch, as a bit for each column and each row.
#[derive(Clone, Copy)]
pub struct Window {
    area: Rect,
    pub columns: u64,
    pub rows: u64,
}

/// The masks of blocks, from the four low bits of their columns and rows.
#[inline(always)]
fn grid_masks<S: Simd>(columns: Ints<S>, rows: Ints<S>) -> Ints<S> {
    // Each row's bit moves to the start of its four, and the product puts the columns there.
    let rows = rows & 15;
    let twice = rows | rows << 6;
    let starts = (twice | twice << 3) & 0x1111;
    (starts.bitcast::<Pairs<S>>() * (columns & 15).bitcast::<Pairs<S>>()).bitcast()
}

impl Window {
    /// For an area that is not empty.
    #[inline(always)]
    pub fn new(area: Rect) -> Self {
        let range = |from: i32, to: i32| (!0_u64 << from) & (!0_u64 >> (64 - to));
        Self {
            area,
            columns: range(area.x0, area.x1),
            rows: range(area.y0, area.y1),
        }
    }

    /// Calls `visit` for each region of 4x4 blocks, with its first pixel and its blocks.
    #[inline(always)]
    fn each_region<S: Simd>(
        self,
        simd: S,
        primitive: u8,
        mut visit: impl FnMut([i32; 2], Ints<S>),
    ) {
        let (lane_x, lane_y) = (
            Ints::load_array(simd, LANE_X),
            Ints::load_array(simd, LANE_Y),
        );
        let mut y = self.area.y0 & !3;
        while y < self.area.y1 {
            let rows = Ints::splat(simd, (self.rows >> y) as i32) >> (lane_y << 2);
            let mut x = self.area.x0 & !3;
            while x < self.area.x1 {
                let masks = grid_masks(
                    Ints::splat(simd, (self.columns >> x) as i32) >> (lane_x << 2),
                    rows,
                );
                let place = [lane_x + (x >> 2), lane_y + (y >> 2)];
                visit(
                    [x, y],
                    Block::words(masks, place, Ints::splat(simd, primitive.into())),
                );
                x += 16;
            }
            y += 16;
        }
    }

    /// Adds every block, for the current primitive.
    #[inline(always)]
    pub fn fill<S: Simd>(self, simd: S, batch: &mut Batch<'_>) {
        let primitive = batch.current();
        batch.push(
            #[inline(always)]
            |adder| {
                self.each_region(
                    simd,
                    primitive,
                    #[inline(always)]
                    |_, blocks| {
                        let row = Row::of(blocks);
                        match bits((blocks & 0xFFFF).simd_gt(0)) {
                            u16::MAX => adder.add_all(blocks),
                            present => {
                                set_lanes(present).for_each(|lane| adder.add(row.word(lane), !0))
                            }
                        }
                    },
                );
            },
        );
    }
}

/// The edges of a group, in memory, from where one primitive's are spread over all lanes.
pub struct Scanner<const N: usize> {
    /// The change for a pixel in x and in y.
    by: [[Row; 2]; N],
    at_corner: [Row; N],
    /// The change from a block's first pixel to its most and to its least inside one.
    extremes: [[Row; 2]; N],
    /// The primitives that lie within 2x2 blocks, those blocks, and the edges at the first.
    small: u16,
    blocks: [Row; 4],
    at_first_block: [Row; N],
}

/// The lanes in which no edge is negative.
#[inline(always)]
fn inside<S: Simd, const N: usize>(values: [Ints<S>; N]) -> u16 {
    let Some((&first, others)) = values.split_first() else {
        return !0;
    };
    let mut all = first;
    for &value in others {
        all |= value;
    }
    !signs(all)
}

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

impl<const N: usize> Scanner<N> {
    /// `first` is the number of the group's first primitive.
    #[inline(always)]
    pub fn new<S: Simd>(edges: [Edges<S>; N], loaded: &Loaded<S>, first: u8) -> Self {
        let [low, high] = loaded.bounds;
        let (simd, start) = (low[0].simd, [low[0] & !3, low[1] & !3]);
        let (ones, span) = (
            Ints::splat(simd, !0),
            [high[0] - start[0], high[1] - start[1]],
        );
        let columns = ones << (low[0] & 3) & !(ones << (span[0] & 15));
        let rows = ones << (low[1] & 3) & !(ones << (span[1] & 15));
        let numbers = Ints::from_fn(simd, |lane| lane as i32) + i32::from(first);
        let mut scanner = Self {
            by: [[Row::ZERO; 2]; N],
            at_corner: [Row::ZERO; N],
            extremes: [[Row::ZERO; 2]; N],
            small: bits(span[0].max(span[1]).simd_le(8)),
            blocks: [Row::ZERO; 4],
            at_first_block: [Row::ZERO; N],
        };
        for (index, block) in scanner.blocks.iter_mut().enumerate() {
            let (x, y) = (index as u32 & 1, index as u32 >> 1);
            let place = [(start[0] >> 2) + x as i32, (start[1] >> 2) + y as i32];
            *block = Row::of(Block::words(
                grid_masks(columns >> (4 * x), rows >> (4 * y)),
                place,
                numbers,
            ));
        }
        for (index, edge) in edges.iter().enumerate() {
            scanner.by[index] = [Row::of(edge.by[0]), Row::of(edge.by[1])];
            let [by_x, by_y] = [
                edge.by[0] + (edge.by[0] << 1),
                edge.by[1] + (edge.by[1] << 1),
            ];
            let most = by_x.max(0) + by_y.max(0);
            scanner.extremes[index] = [Row::of(most), Row::of(by_x + by_y - most)];
            scanner.at_corner[index] = Row::of(edge.at_corner);
            scanner.at_first_block[index] =
                Row::of(edge.at_corner + edge.by[0] * start[0] + edge.by[1] * start[1]);
        }
        scanner
    }

    /// One primitive's change of each edge across a block.
    #[inline(always)]
    fn steps<S: Simd>(&self, simd: S, lane: usize) -> [Ints<S>; N] {
        let (lane_x, lane_y) = (
            Ints::load_array(simd, LANE_X),
            Ints::load_array(simd, LANE_Y),
        );
        each_edge!(simd, edge => lane_x * self.by[edge][0].int(lane) + lane_y * self.by[edge][1].int(lane))
    }

    /// Adds the pixels of one primitive.
    #[inline(always)]
    pub fn scan<S: Simd>(&self, simd: S, batch: &mut Batch<'_>, lane: usize, loaded: &Loaded<S>) {
        if self.small >> lane & 1 == 0 {
            return self.scan_window(simd, batch, lane, Window::new(loaded.area(lane)));
        }
        // Four tests cost less than the mispredicted loop that would spare some.
        let (this, lane) = (std::hint::black_box(self), lane % LANES);
        let steps = this.steps(simd, lane);
        let right = each_edge!(simd, edge => Ints::splat(simd, this.by[edge][0].int(lane)) << 2);
        let up = each_edge!(simd, edge => Ints::splat(simd, this.by[edge][1].int(lane)) << 2);
        let lower = each_edge!(simd, edge => steps[edge] + this.at_first_block[edge].int(lane));
        let upper = each_edge!(simd, edge => lower[edge] + up[edge]);
        batch.push(
            #[inline(always)]
            |adder| {
                adder.add(this.blocks[0].word(lane), inside(lower));
                adder.add(
                    this.blocks[1].word(lane),
                    inside(each_edge!(simd, edge => lower[edge] + right[edge])),
                );
                adder.add(this.blocks[2].word(lane), inside(upper));
                adder.add(
                    this.blocks[3].word(lane),
                    inside(each_edge!(simd, edge => upper[edge] + right[edge])),
                );
            },
        );
    }

    /// Adds the pixels of one primitive that are in `window`.
    #[inline(always)]
    pub fn scan_window<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'_>,
        lane: usize,
        window: Window,
    ) {
        let (this, lane, primitive) = (std::hint::black_box(self), lane % LANES, batch.current());
        let steps = this.steps(simd, lane);
        let by = |edge: usize, axis: usize| Ints::splat(simd, this.by[edge][axis].int(lane));
        let extreme = |edge: usize, which: usize| this.extremes[edge][which].int(lane);
        let first_region =
            each_edge!(simd, edge => (steps[edge] << 2) + this.at_corner[edge].int(lane));
        batch.push(#[inline(always)] |adder| {
            window.each_region(simd, primitive, #[inline(always)] |[x, y], blocks| {
                let starts = each_edge!(simd, edge => first_region[edge] + by(edge, 0) * x + by(edge, 1) * y);
                let touched = inside(each_edge!(simd, edge => starts[edge] + extreme(edge, 0))) & bits((blocks & 0xFFFF).simd_gt(0));
                if touched & inside(each_edge!(simd, edge => starts[edge] + extreme(edge, 1))) == u16::MAX {
                    return adder.add_all(blocks);
                }
                let stored = (starts, blocks);
                let (starts, blocks) = std::hint::black_box(&stored);
                for block in set_lanes(touched) {
                    adder.add(blocks[block] as u32, inside(each_edge!(simd, edge => steps[edge] + starts[edge][block])));
                }
            });
        });
    }

    /// Whether every pixel of `area` is inside one primitive.
    #[inline(always)]
    pub fn contains(&self, lane: usize, area: Rect) -> bool {
        self.by
            .iter()
            .zip(&self.at_corner)
            .all(|([by_x, by_y], at_corner)| {
                let least = |by: i32, low: i32, high: i32| by * if by < 0 { high - 1 } else { low };
                at_corner.int(lane)
                    + least(by_x.int(lane), area.x0, area.x1)
                    + least(by_y.int(lane), area.y0, area.y1)
                    >= 0
            })
    }
}
