//! Finding the blocks of a tile that lie inside a few edges.
//!
//! First each primitive adds the blocks that it may touch. Then their pixels are tested, a lane for
//! each block, whichever primitive it is of. So few branches depend on a primitive's shape.

use std::hint::black_box;

use super::boxes::{SmallBoxes, Window};
use super::coverage::{BlockEdges, SHORT, any_outside, each_edge};
use super::group::Loaded;
use super::{Position, SUBPIXELS};
use crate::fragment::{Batch, Block, TOGETHER};
use crate::limits::SUBPIXEL_BITS;
use crate::simd::look_up;
use crate::simd::prelude::*;
use crate::surface::Rect;
use crate::sys::options;

/// One edge of each primitive in a group. The pixels of the tile for which
/// `at_corner + by[0] * x + by[1] * y` is not negative are inside.
#[derive(Clone, Copy)]
pub struct Edges<S: Simd> {
    by: [Ints<S>; 2],
    at_corner: Ints<S>,
    /// The low bits that `at_corner` has lost.
    fraction: Ints<S>,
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
            fraction: low & (SUBPIXELS - 1),
        }
    }

    /// The change of `at_corner` for a sample at this offset, of under half a pixel.
    #[inline(always)]
    fn change_at(&self, [x, y]: Position) -> Ints<S> {
        (self.fraction + self.by[0] * x + self.by[1] * y) >> SUBPIXEL_BITS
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

/// The edges of a group, in memory, from where any primitive's reach any lane.
pub struct Scanner<const N: usize> {
    /// The change for a pixel in x and in y.
    by: [[Row; 2]; N],
    at_corner: [Row; N],
    /// Whether no edge changes by more than `SHORT`.
    short: bool,
    /// The number of the group's first primitive.
    first: u8,
}

/// Fewer small primitives than this in a group are quicker to take one by one.
const LEAST_SMALL: u32 = 2;

impl<const N: usize> Scanner<N> {
    #[inline(always)]
    pub fn new<S: Simd>(edges: [Edges<S>; N], first: u8) -> Self {
        let mut scanner = Self {
            by: [[Row::ZERO; 2]; N],
            at_corner: [Row::ZERO; N],
            short: options::fast_paths(),
            first,
        };
        for (index, edge) in edges.iter().enumerate() {
            scanner.by[index] = [Row::of(edge.by[0]), Row::of(edge.by[1])];
            scanner.at_corner[index] = Row::of(edge.at_corner);
            scanner.short &= signs(-edge.by[0].abs().max(edge.by[1].abs()) + SHORT) == 0;
        }
        scanner
    }

    /// Adds the pixels of the `chosen` primitives.
    #[inline(always)]
    pub fn scan<S: Simd>(&self, simd: S, batch: &mut Batch<'_>, loaded: &Loaded<S>, chosen: u16) {
        let mark = batch.mark();
        self.add_all_touched(simd, batch, loaded, chosen);
        self.trim(simd, batch, mark);
    }

    #[inline(always)]
    fn add_all_touched<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'_>,
        loaded: &Loaded<S>,
        chosen: u16,
    ) {
        let small = chosen & SmallBoxes::suiting(loaded);
        let (boxes, mut large) = match small.count_ones() {
            LEAST_SMALL.. if options::fast_paths() => (
                Some(SmallBoxes::new(loaded, small, self.first)),
                chosen & !small,
            ),
            _ => (None, chosen),
        };
        if large != 0 {
            large &= self.reaching(simd, loaded);
        }
        // The blocks must keep the order of their primitives.
        let mut done = 0;
        loop {
            let next = large.trailing_zeros() as usize;
            if let Some(boxes) = &boxes {
                boxes.add(simd, batch, done..next);
            }
            if large == 0 {
                break;
            }
            self.add_touched(simd, batch, next, Window::new(loaded.area(next % LANES)));
            (done, large) = (next, large & (large - 1));
        }
    }

    /// A primitive's number in the batch.
    #[inline(always)]
    pub fn number(&self, lane: usize) -> u8 {
        self.first + lane as u8
    }

    /// Adds the blocks of `window` that one primitive may touch. `trim` must follow.
    #[inline(always)]
    pub fn add_touched<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'_>,
        lane: usize,
        window: Window,
    ) {
        let (this, lane) = (black_box(self), lane % LANES);
        let by = |edge: usize, axis: usize| Ints::splat(simd, this.by[edge][axis].int(lane));
        // The pixel of each block that is farthest inside.
        let (lane_x, lane_y) = (
            Ints::load_array(simd, LANE_X) << 2,
            Ints::load_array(simd, LANE_Y) << 2,
        );
        let first_region = each_edge!(simd, edge => {
            let change = by(edge, 0).max(0) + by(edge, 1).max(0);
            let most = change + (change << 1) + this.at_corner[edge].int(lane);
            lane_x * by(edge, 0) + lane_y * by(edge, 1) + most
        });
        let steps: [[i32; 2]; N] =
            std::array::from_fn(|edge| [0, 1].map(|axis| this.by[edge][axis].int(lane)));
        batch.push(#[inline(always)] |adder| {
            window.each_region(simd, self.first + lane as u8, #[inline(always)] |[x, y], blocks| {
                let most = each_edge!(simd, edge => first_region[edge] + (steps[edge][0] * x + steps[edge][1] * y));
                adder.add(blocks, any_outside(simd, most).simd_ge(0));
            });
        });
    }

    /// Takes the pixels that are outside their primitives from the blocks added since `mark`.
    #[inline(always)]
    pub fn trim<S: Simd>(&self, simd: S, batch: &mut Batch<'_>, mark: usize) {
        if N == 0 {
            return;
        }
        batch.trim(
            simd,
            mark,
            #[inline(always)]
            |blocks| self.at_blocks(simd, blocks).0.coverage(simd),
        );
    }

    /// For sixteen blocks: their edges, and their primitives' lanes.
    #[inline(always)]
    fn at_blocks<S: Simd>(&self, simd: S, blocks: Ints<S>) -> (BlockEdges<S, N>, Ints<S>) {
        let (places, number) = Block::of_words(blocks);
        let lane = number - i32::from(self.first);
        let by_x = each_edge!(simd, edge => look_up(&self.by[edge][0], lane));
        let by_y = each_edge!(simd, edge => look_up(&self.by[edge][1], lane));
        let at_corner = each_edge!(simd, edge => look_up(&self.at_corner[edge], lane));
        (
            BlockEdges::new(at_corner, [by_x, by_y], places, self.short),
            lane,
        )
    }

    /// The primitives that cover all of their bounds.
    #[inline(always)]
    pub fn covering<S: Simd>(&self, simd: S, loaded: &Loaded<S>) -> u16 {
        let [low, high] = loaded.bounds;
        self.inside_at(simd, [high[0] - 1, high[1] - 1], low)
    }

    /// The primitives that no one edge keeps from all of their bounds.
    #[inline(always)]
    pub fn reaching<S: Simd>(&self, simd: S, loaded: &Loaded<S>) -> u16 {
        let [low, high] = loaded.bounds;
        self.inside_at(simd, low, [high[0] - 1, high[1] - 1])
    }

    /// Tests each edge at one pixel, whose place along an axis depends on which way the edge goes.
    #[inline(always)]
    fn inside_at<S: Simd>(
        &self,
        simd: S,
        if_falling: [Ints<S>; 2],
        if_rising: [Ints<S>; 2],
    ) -> u16 {
        let values = each_edge!(simd, edge => {
            let mut value = self.at_corner[edge].ints(simd);
            for (axis, by) in self.by[edge].iter().enumerate() {
                let by = by.ints(simd);
                value += by * by.simd_lt(0).select(if_falling[axis], if_rising[axis]);
            }
            value
        });
        !signs(any_outside(simd, values))
    }

    /// One primitive's edges, for each row of blocks in turn.
    #[inline(always)]
    pub fn block_rows<S: Simd>(&self, simd: S, lane: usize) -> BlockRows<S, N> {
        let (this, lane) = (black_box(self), lane % LANES);
        let by: [[i32; 2]; N] =
            std::array::from_fn(|edge| [0, 1].map(|axis| this.by[edge][axis].int(lane)));
        let columns = Ints::from_fn(simd, |column| 4 * column as i32);
        let first =
            each_edge!(simd, edge => columns * by[edge][0] + this.at_corner[edge].int(lane));
        BlockRows { simd, by, first }
    }

    /// Calls `visit` for each block of `area` that one primitive may touch. Unless it covers the
    /// block, that has a vector that is negative at the pixels outside.
    #[inline(always)]
    pub fn each_block<S: Simd>(
        &self,
        simd: S,
        lane: usize,
        area: Rect,
        mut visit: impl FnMut(Block, Option<Ints<S>>),
    ) {
        let rows = self.block_rows(simd, lane);
        let (lane_x, lane_y) = (
            Ints::load_array(simd, LANE_X),
            Ints::load_array(simd, LANE_Y),
        );
        let in_block = each_edge!(simd, edge => {
            lane_x * rows.by[edge][0] + lane_y * rows.by[edge][1] + self.at_corner[edge].int(lane)
        });
        let columns = |first: i32, end: i32| (!0_u32 << first & !(!0 << end)) as u16;
        let met = columns(area.x0 >> 2, (area.x1 + 3) >> 2);
        let held = columns((area.x0 + 3) >> 2, area.x1 >> 2);
        for y in area.y0 >> 2..(area.y1 + 3) >> 2 {
            let block = |x: usize| Block {
                mask: !0,
                place: (y << 4) as u8 | x as u8,
                primitive: self.number(lane),
            };
            let whole_rows = area.y0 <= 4 * y && 4 * y + 4 <= area.y1;
            let covered = rows.covered(y, 0) & if whole_rows { held } else { 0 };
            for x in set_lanes(covered) {
                visit(block(x), None);
            }
            let beyond_rows = (lane_y + (4 * y - area.y0)) | (-lane_y + (area.y1 - 1 - 4 * y));
            for x in set_lanes(rows.touched(y) & met & !covered) {
                let [left, bottom] = [4 * x as i32, 4 * y];
                let edges = each_edge!(simd, edge => {
                    in_block[edge] + (rows.by[edge][0] * left + rows.by[edge][1] * bottom)
                });
                let beyond_columns = (lane_x + (left - area.x0)) | (-lane_x + (area.x1 - 1 - left));
                visit(
                    block(x),
                    Some(any_outside(simd, edges) | beyond_rows | beyond_columns),
                );
            }
        }
    }
}

/// The edges of one primitive, with a lane for each column of blocks.
pub struct BlockRows<S: Simd, const N: usize> {
    simd: S,
    by: [[i32; 2]; N],
    /// At the first pixel of each block of the first row.
    first: [Ints<S>; N],
}

impl<S: Simd, const N: usize> BlockRows<S, N> {
    /// The blocks of row `y` that the primitive may touch.
    #[inline(always)]
    pub fn touched(&self, y: i32) -> u16 {
        self.inside_at(y, 0, 3)
    }

    /// Those that it covers, along with `margin` pixels around them.
    #[inline(always)]
    pub fn covered(&self, y: i32, margin: i32) -> u16 {
        self.inside_at(y, 3 + margin, -margin)
    }

    /// As `Scanner::inside_at`, with places that count from each block's corner.
    #[inline(always)]
    fn inside_at(&self, y: i32, if_falling: i32, if_rising: i32) -> u16 {
        let values = each_edge!(self.simd, edge => {
            let [across, up] = self.by[edge].map(|by| by * if by < 0 { if_falling } else { if_rising });
            self.first[edge] + (across + up + self.by[edge][1] * 4 * y)
        });
        !signs(any_outside(self.simd, values))
    }
}

/// A `Scanner` of triangles for samples that are drawn together.
pub struct SampleScanner {
    /// Each edge is as the sample that is furthest inside it sees it.
    widest: Scanner<3>,
    /// For each sample and edge, the change from there.
    changes: [[Row; 3]; TOGETHER],
}

impl SampleScanner {
    /// `edges` are as seen from the centres of the pixels.
    #[inline(always)]
    pub fn new<S: Simd>(
        mut edges: [Edges<S>; 3],
        offsets: [Position; TOGETHER],
        first: u8,
    ) -> Self {
        let mut changes = [[Row::ZERO; 3]; TOGETHER];
        for (index, edge) in edges.iter_mut().enumerate() {
            let mut own = [edge.at_corner; TOGETHER];
            for (own, &offset) in own.iter_mut().zip(&offsets) {
                *own = edge.change_at(offset);
            }
            let most = own[0].max(own[1]).max(own[2].max(own[3]));
            edge.at_corner += most;
            for (changes, &own) in changes.iter_mut().zip(&own) {
                changes[index] = Row::of(own - most);
            }
        }
        Self {
            widest: Scanner::new(edges, first),
            changes,
        }
    }

    /// Adds the samples of the `chosen` primitives.
    #[inline(always)]
    pub fn scan<S: Simd>(&self, simd: S, batch: &mut Batch<'_>, loaded: &Loaded<S>, chosen: u16) {
        const N: usize = 3;
        let mark = batch.mark();
        self.widest.add_all_touched(simd, batch, loaded, chosen);
        batch.trim_samples(
            simd,
            mark,
            #[inline(always)]
            |blocks, _| {
                let (widest, lane) = self.widest.at_blocks(simd, blocks);
                let mut masks = [blocks; TOGETHER];
                for (mask, changes) in masks.iter_mut().zip(&self.changes) {
                    let mut own = widest;
                    own.values =
                        each_edge!(simd, edge => own.values[edge] + look_up(&changes[edge], lane));
                    *mask = own.coverage(simd);
                }
                masks
            },
        );
    }
}
