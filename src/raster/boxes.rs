//! Listing the blocks of primitives' bounds within a tile.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::group::Loaded;
use crate::fragment::{Batch, Block};
use crate::simd::prelude::*;
use crate::simd::{Pairs, look_up};
use crate::surface::Rect;

/// For products that fit 16 bits. It is quicker than that of whole lanes.
#[inline(always)]
fn short_product<S: Simd>(a: Ints<S>, b: Ints<S>) -> Ints<S> {
    (a.bitcast::<Pairs<S>>() * b.bitcast::<Pairs<S>>()).bitcast()
}

/// The masks of blocks, from the four low bits of their columns and rows.
#[inline(always)]
fn grid_masks<S: Simd>(columns: Ints<S>, rows: Ints<S>) -> Ints<S> {
    // Each row's bit moves to the start of its four, and the product puts the columns there.
    let rows = rows & 15;
    let twice = rows | rows << 6;
    let starts = (twice | twice << 3) & 0x1111;
    short_product(starts, columns & 15)
}

/// The pixels of a tile that a primitive may touch, as a bit for each column and each row.
#[derive(Clone, Copy)]
pub struct Window {
    area: Rect,
    pub columns: u64,
    pub rows: u64,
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
    pub fn each_region<S: Simd>(
        self,
        simd: S,
        primitive: u8,
        mut visit: impl FnMut([i32; 2], Ints<S>),
    ) {
        let (lane_x, lane_y) = (
            Ints::load_array(simd, LANE_X),
            Ints::load_array(simd, LANE_Y),
        );
        let first_region = Block::words(
            Ints::splat(simd, 0),
            [lane_x, lane_y],
            Ints::splat(simd, primitive.into()),
        );
        let (left, bottom) = (self.area.x0 & !3, self.area.y0 & !3);
        let (mut x, mut y) = (left, bottom);
        // One loop, since each would cost a mispredicted branch.
        while y < self.area.y1 {
            let masks = grid_masks(
                Ints::splat(simd, (self.columns >> x) as i32) >> (lane_x << 2),
                Ints::splat(simd, (self.rows >> y) as i32) >> (lane_y << 2),
            );
            // A place beyond the tile carries into other fields, but its mask is empty.
            visit([x, y], (first_region + Block::step(x >> 2, y >> 2)) | masks);
            (x, y) = select_unpredictable(x + 16 < self.area.x1, (x + 16, y), (left, y + 16));
        }
    }

    /// Adds every block, for the current primitive.
    #[inline(always)]
    pub fn fill<S: Simd>(self, simd: S, batch: &mut Batch<'_>) {
        self.fill_masked(
            simd,
            batch,
            #[inline(always)]
            |_| Ints::splat(simd, !0),
        );
    }

    /// `fill`, with only the pixels that `masks` gives for the 4x4 blocks from a first pixel on.
    #[inline(always)]
    pub fn fill_masked<S: Simd>(
        self,
        simd: S,
        batch: &mut Batch<'_>,
        masks: impl Fn([i32; 2]) -> Ints<S>,
    ) {
        let primitive = batch.current();
        batch.push(
            #[inline(always)]
            |adder| {
                self.each_region(
                    simd,
                    primitive,
                    #[inline(always)]
                    |first, blocks| {
                        adder.add(blocks & (masks(first) | !0xFFFF), Mask::splat(simd, true))
                    },
                );
            },
        );
    }
}

/// A box of more blocks is quicker to list on its own, without those that lie outside an edge.
const MOST_BLOCKS: i32 = 20;
/// The blocks along a side, whose pixels must fit the bits of a lane.
const LONGEST: i32 = 7;

/// The blocks of a group's small primitives, numbered from the first one's to the last one's. They
/// are listed sixteen at a time, so no branch depends on the size of one box.
pub struct SmallBoxes {
    /// For each primitive, the number of its first block.
    starts: Row,
    total: i32,
    /// A bit for each column, and for each row, from the corner of that block on.
    pixels: [Row; 2],
    /// That block. In place of a mask it has the box's width, and 256 over that, a nibble up.
    firsts: Row,
}

/// From the corner of each primitive's first block to the end of its bounds: pixels, and blocks.
#[inline(always)]
fn reach<S: Simd>(loaded: &Loaded<S>, axis: usize) -> (Ints<S>, Ints<S>) {
    let [low, high] = &loaded.bounds;
    let pixels = high[axis] - (low[axis] & !3);
    (pixels, (pixels + 3) >> 2)
}

impl SmallBoxes {
    /// The primitives that are small enough.
    #[inline(always)]
    pub fn suiting<S: Simd>(loaded: &Loaded<S>) -> u16 {
        let (width, height) = (reach(loaded, 0).1, reach(loaded, 1).1);
        bits(width.max(height).simd_le(LONGEST) & short_product(width, height).simd_le(MOST_BLOCKS))
    }

    /// For the `chosen` ones of those. `first` is the number in the batch of the group's first lane.
    #[inline(always)]
    pub fn new<S: Simd>(loaded: &Loaded<S>, chosen: u16, first: u8) -> Self {
        let (simd, [low, _]) = (loaded.measure.simd, loaded.bounds);
        let ((right, width), (top, height)) = (reach(loaded, 0), reach(loaded, 1));
        let (zero, ones) = (Ints::splat(simd, 0), Ints::splat(simd, !0));
        let counts = lanes(simd, chosen).select(short_product(width, height), zero);
        let ends = sums(counts);
        let widths = Ints::from_fn(simd, |width| {
            (width | 256_usize.div_ceil(width.max(1)) << 4) as i32
        });
        let numbers = Ints::from_fn(simd, |lane| lane as i32) + i32::from(first);
        Self {
            starts: Row::of(ends - counts),
            total: ends[LANES - 1],
            pixels: [
                Row::of(ones << (low[0] & 3) & !(ones << (right & 31))),
                Row::of(ones << (low[1] & 3) & !(ones << (top & 31))),
            ],
            firsts: Row::of(Block::words(
                look_up(&Row::of(widths), width),
                [low[0] >> 2, low[1] >> 2],
                numbers,
            )),
        }
    }

    /// Adds the blocks of the primitives in some lanes.
    #[inline(always)]
    pub fn add<S: Simd>(&self, simd: S, batch: &mut Batch<'_>, lanes: Range<usize>) {
        let start = |lane: usize| {
            if lane < LANES {
                self.starts.int(lane)
            } else {
                self.total
            }
        };
        let (start, end) = (start(lanes.start), start(lanes.end));
        batch.push(
            #[inline(always)]
            |adder| {
                for first in (start..end).step_by(LANES) {
                    let numbers = Ints::from_fn(simd, |lane| lane as i32) + first;
                    adder.add(self.blocks(numbers), numbers.simd_lt(end));
                }
            },
        );
    }

    #[inline(always)]
    fn blocks<S: Simd>(&self, numbers: Ints<S>) -> Ints<S> {
        // The last primitive that starts no later, by bisection.
        let mut lane = Ints::splat(numbers.simd, 0);
        for step in [8, 4, 2, 1] {
            lane = look_up(&self.starts, lane + step)
                .simd_le(numbers)
                .select(lane + step, lane);
        }
        let (own, first) = (
            numbers - look_up(&self.starts, lane),
            look_up(&self.firsts, lane),
        );
        let y = short_product(own, first >> 4 & 0xFFF) >> 8;
        let x = own - short_product(y, first & 15);
        let masks = grid_masks(
            look_up(&self.pixels[0], lane) >> (x << 2 & 31),
            look_up(&self.pixels[1], lane) >> (y << 2 & 31),
        );
        (first & !0xFFFF | masks) + x * Block::step(1, 0) + y * Block::step(0, 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::at_every_level;

    #[test]
    fn a_mask_has_the_pixels_of_its_columns_and_rows() {
        at_every_level!(simd => {
            let columns = Ints::from_fn(simd, |lane| lane as i32 | !15);
            for rows in 0..64 {
                let masks = grid_masks(columns, Ints::splat(simd, rows));
                for lane in 0..LANES {
                    let has = |pixel: usize| (lane as i32 >> (pixel % 4) & rows >> (pixel / 4) & 1) << pixel;
                    assert_eq!(masks[lane], (0..LANES).map(has).sum::<i32>());
                }
            }
        });
    }
}
