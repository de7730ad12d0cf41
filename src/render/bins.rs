//! For each tile, the primitives of one job that may touch it.
//!
//! Primitives that follow each other mostly lie in the same tiles, so they are sorted sixteen at a time.

use super::outline::Outline;
use crate::raster::{Entry, Primitive};
use crate::simd::prelude::*;
use crate::simd::{Pairs, Spill, gather_quads, pair, store_chosen};
use crate::surface::{Rect, TILE};
use crate::sys::memory::{OutOfMemory, TryGrow};
use crate::sys::options;

/// If large primitives would make more entries than this, neighbouring tiles share a bin.
const MOST_ENTRIES: usize = 1 << 16;
/// A job of many primitives may have this many for each, which is a diagonal of 2048 pixels.
const MOST_FOR_EACH: usize = 64;

const TILE_SHIFT: u32 = TILE.ilog2();

/// What a primitive costs besides its pixels.
const SETUP_COST: u32 = 100;

type Outlines<'a> = &'a dyn Fn(&Primitive) -> Option<Outline>;

#[derive(Default)]
pub struct Bins {
    /// The pixels that the primitives may touch.
    pub bounds: Rect,
    /// About the sum of `cost`.
    pub cost: u64,
    /// A bin is 2 to this power pixels wide.
    shift: u32,
    /// The bins that `bounds` touches.
    grid: Rect,
    /// Where each bin starts and ends in `entries`.
    ranges: Vec<[u32; 2]>,
    entries: Vec<Entry>,
}

/// Working memory that a thread keeps from job to job.
#[derive(Default)]
pub struct Scratch {
    /// The `Entry` of each primitive.
    entries: Vec<Row>,
    touches: Vec<Touch>,
}

/// Those of sixteen primitives that may touch one bin.
#[derive(Clone, Copy)]
struct Touch {
    /// The bin's column and row.
    square: [u16; 2],
    /// An index in `Scratch::entries`.
    row: u32,
    lanes: u16,
}

/// The pixels of a primitive's bounds, and a few more: a guess at the work.
pub fn cost(primitive: &Primitive) -> u64 {
    let bounds = primitive.bounds();
    (bounds.width() * bounds.height() + SETUP_COST).into()
}

/// The lanes whose `places` lie within the box from `low` to `high`.
#[inline(always)]
fn lanes_in_box<S: Simd>(places: Pairs<S>, [low, high]: [Pairs<S>; 2]) -> u16 {
    let nearest: Words<S> = places.max(low).min(high).bitcast();
    bits(nearest.simd_eq(places.bitcast::<Words<S>>()))
}

impl Bins {
    pub fn clear(&mut self) {
        (self.bounds, self.grid, self.cost) = (Rect::default(), Rect::default(), 0);
    }

    pub fn bytes(&self) -> usize {
        self.ranges.capacity() * size_of::<[u32; 2]>()
            + self.entries.capacity() * size_of::<Entry>()
    }

    #[inline(never)]
    #[simd]
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        primitives: &[Primitive],
        outline: Outlines,
        scratch: &mut Scratch,
    ) -> Result<(), OutOfMemory> {
        self.clear();
        if primitives.is_empty() {
            return Ok(());
        }
        if primitives.len() > Entry::MOST {
            return Err(OutOfMemory::Exhausted);
        }
        let mut shift = TILE_SHIFT;
        let (bounds, cost) = loop {
            match survey(simd, primitives, outline, shift, scratch)? {
                Some(found) => break found,
                None => shift += 1,
            }
        };
        let grid = Rect::new(
            bounds.x0 >> shift,
            bounds.y0 >> shift,
            ((bounds.x1 - 1) >> shift) + 1,
            ((bounds.y1 - 1) >> shift) + 1,
        );
        let sorted = self.sort(simd, grid, scratch);
        // No cap counts this memory, so a thread keeps only what most jobs need.
        scratch.touches.clear();
        scratch.touches.shrink_to(MOST_ENTRIES);
        sorted?;
        (self.bounds, self.grid, self.shift, self.cost) = (bounds, grid, shift, cost);
        Ok(())
    }

    /// A counting sort, which keeps the primitives of each bin in order.
    #[inline(always)]
    fn sort<S: Simd>(&mut self, simd: S, grid: Rect, scratch: &Scratch) -> Result<(), OutOfMemory> {
        self.ranges.clear();
        self.ranges
            .try_resize((grid.width() * grid.height()) as usize, [0; 2])?;
        let ranges = &mut self.ranges[..];
        let bin = |touch: &Touch| number(grid, touch.square[0].into(), touch.square[1].into());
        // Several entries are stored as a whole vector, for which their bin needs room to spare.
        for touch in &scratch.touches {
            let ([spare, count], added) = (&mut ranges[bin(touch)], touch.lanes.count_ones());
            *spare |= u32::from(added > 1) * LANES as u32;
            *count += added;
        }
        let mut total = 0;
        for range in &mut *ranges {
            let [spare, count] = std::mem::replace(range, [total; 2]);
            total += count + spare;
        }
        if self.entries.len() < total as usize {
            self.entries.try_resize(total as usize, Entry::default())?;
        }
        let entries: &mut [i32] = bytemuck::cast_slice_mut(&mut self.entries);
        for touch in &scratch.touches {
            let ([_, end], row) = (
                &mut ranges[bin(touch)],
                &scratch.entries[touch.row as usize],
            );
            let room = &mut entries[*end as usize..];
            match room.first_chunk_mut() {
                Some(room) if !touch.lanes.is_power_of_two() => {
                    store_chosen(row.ints(simd), lanes(simd, touch.lanes), room);
                }
                _ => room[0] = row.int(touch.lanes.trailing_zeros() as usize),
            }
            *end += touch.lanes.count_ones();
        }
        Ok(())
    }

    /// The primitives that may touch a tile, in order.
    #[inline(always)]
    pub fn of_tile(&self, column: i32, row: i32) -> &[Entry] {
        let (x, y, grid) = (
            column >> (self.shift.max(TILE_SHIFT) - TILE_SHIFT),
            row >> (self.shift.max(TILE_SHIFT) - TILE_SHIFT),
            self.grid,
        );
        if !(grid.x0..grid.x1).contains(&x) || !(grid.y0..grid.y1).contains(&y) {
            return &[];
        }
        let [start, end] = self.ranges[number(grid, x, y)];
        &self.entries[start as usize..end as usize]
    }
}

#[inline(always)]
fn number(grid: Rect, x: i32, y: i32) -> usize {
    ((y - grid.y0) * (grid.x1 - grid.x0) + x - grid.x0) as usize
}

/// Fills `scratch` for bins of 2 to the power `shift` pixels, and gives the primitives' bounds and
/// cost. `None` if they make too many entries.
#[inline(always)]
fn survey<S: Simd>(
    simd: S,
    primitives: &[Primitive],
    outline: Outlines,
    shift: u32,
    Scratch { entries, touches }: &mut Scratch,
) -> Result<Option<(Rect, u64)>, OutOfMemory> {
    entries.clear();
    touches.clear();
    entries.try_reserve(primitives.len().div_ceil(LANES))?;
    let (most, mut total) = (MOST_ENTRIES.max(MOST_FOR_EACH * primitives.len()), 0);
    let (mut least, mut greatest) = (pair(simd, [u16::MAX; 2]), pair(simd, [0; 2]));
    let mut pixels = splat(simd, 0.0);
    for (row, some) in (0..).zip(primitives.chunks(LANES)) {
        let (present, lane) = (
            u16::MAX >> (LANES - some.len()),
            Words::from_fn(simd, |lane| lane as u32),
        );
        let [[low, high, _, kinds]] = gather_quads::<S, _, 1, 1>(some, lane, some.len());
        entries.push(Entry::row(kinds.bitcast(), lane + row * LANES as u32));
        let (low, high): (Pairs<S>, Pairs<S>) = (low.bitcast(), high.bitcast());
        (least, greatest) = (least.min(low), greatest.max(high));
        let size: Ints<S> = (high - low).bitcast();
        pixels =
            lanes(simd, present).select(pixels + float(size & 0xFFFF) * float(size >> 16), pixels);

        // The first and the last square of each.
        let boxes = [low >> shift, (high - 1) >> shift];
        let beyond_two: Words<S> = (boxes[1] - boxes[0]).min(pair(simd, [2; 2])).bitcast();
        let outlined = bits(beyond_two.simd_eq(0x2_0002)) & present != 0 && options::fast_paths();
        let [mut firsts, mut lasts] = [Spill::NEW; 2];
        let (firsts, lasts) = (
            firsts.lanes::<S>(boxes[0].bitcast()),
            lasts.lanes::<S>(boxes[1].bitcast()),
        );
        let mut left = present;
        // Points of a cloud share no bins, and are quicker to take without looking for them.
        let in_one = bits(beyond_two.simd_eq(0)) == u16::MAX;
        if in_one
            && lanes_in_box(
                boxes[0],
                [Words::splat(simd, firsts[0] as u32).bitcast(); 2],
            ) == 1
        {
            touches.try_reserve(LANES)?;
            touches.extend((0..some.len()).map(|lane| Touch {
                square: bytemuck::cast(firsts[lane]),
                row,
                lanes: 1 << lane,
            }));
            (left, total) = (0, total + some.len());
        }
        while let Some(lane) = set_lanes(left).next() {
            let [[x0, y0], [x1, y1]]: [[u16; 2]; 2] = bytemuck::cast([firsts[lane], lasts[lane]]);
            touches.try_reserve(usize::from(x1 - x0 + 1) * usize::from(y1 - y0 + 1))?;
            let mut add = |square: [u16; 2], lanes: u16| {
                touches.push(Touch { square, row, lanes });
                total += lanes.count_ones() as usize;
            };
            if outlined {
                let outline = ((x1 - x0).min(y1 - y0) >= 2)
                    .then(|| outline(&some[lane]))
                    .flatten();
                each_square([[x0, y0], [x1, y1]], outline, shift, |square| {
                    add(square, 1 << lane)
                });
                left &= left - 1;
            } else {
                // One loop, since each would cost a mispredicted branch.
                let [mut x, mut y] = [x0, y0];
                while y <= y1 {
                    let touching = lanes_in_box(pair(simd, [x, y]), boxes) & present;
                    // Otherwise an earlier lane has added them.
                    if touching.trailing_zeros() as usize == lane {
                        add([x, y], touching);
                    }
                    [x, y] = std::hint::select_unpredictable(x < x1, [x + 1, y], [x0, y + 1]);
                }
                let own = [pair(simd, [x0, y0]), pair(simd, [x1, y1])];
                left &= !(lanes_in_box(boxes[0], own) & lanes_in_box(boxes[1], own));
            }
            if total > most {
                return Ok(None);
            }
        }
    }
    let (least, greatest): (Ints<S>, Ints<S>) = (least.bitcast(), greatest.bitcast());
    let bounds = Rect::new(
        (least & 0xFFFF).reduce_min(),
        (least >> 16).reduce_min(),
        (greatest & 0xFFFF).reduce_max(),
        (greatest >> 16).reduce_max(),
    );
    let setup = u64::from(SETUP_COST) * primitives.len() as u64;
    Ok(Some((bounds, pixels.reduce_sum() as u64 + setup)))
}

/// Visits the squares from the first to the last, but for those that lie beside the `outline`.
#[inline(always)]
fn each_square(
    [[x0, y0], [x1, y1]]: [[u16; 2]; 2],
    outline: Option<Outline>,
    shift: u32,
    mut visit: impl FnMut([u16; 2]),
) {
    let (x0, x1) = (i32::from(x0), i32::from(x1) + 1);
    for y in i32::from(y0)..i32::from(y1) + 1 {
        let (mut start, mut end) = (x0, x1);
        if let Some(outline) = &outline {
            let columns = outline.columns(y << shift..(y + 1) << shift);
            start = (columns.start >> shift).clamp(x0, x1);
            end = ((columns.end >> shift) + 1).clamp(start, x1);
        }
        (start..end).for_each(|x| visit([x as u16, y as u16]));
    }
}
