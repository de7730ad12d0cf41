//! For each tile, the primitives of one job that may touch it.

use std::ops::Range;

use super::outline::Outline;
use crate::raster::Primitive;
use crate::surface::{Rect, TILE};
use crate::sys::memory::OutOfMemory;
use crate::sys::options;

/// If large primitives would make more entries than this, neighbouring tiles share a bin.
const MOST_ENTRIES: u64 = 1 << 16;
/// A job of many primitives may have this many for each, which is a diagonal of 2048 pixels.
const MOST_FOR_EACH: u64 = 64;

const TILE_SHIFT: u32 = TILE.ilog2();

type Outlines<'a> = &'a dyn Fn(&Primitive) -> Option<Outline>;

#[derive(Default)]
pub struct Bins {
    /// The pixels that the primitives may touch.
    pub bounds: Rect,
    /// The sum of `cost`.
    pub cost: u64,
    /// A bin is 2 to this power pixels wide.
    shift: u32,
    /// The bins that `bounds` touches.
    grid: Rect,
    /// Where each bin ends in `entries`, after a leading zero.
    ends: Vec<u32>,
    entries: Vec<u32>,
}

/// The squares of 2 to the power `shift` pixels that a rectangle touches.
#[inline(always)]
fn squares(bounds: Rect, shift: u32) -> Rect {
    Rect::new(
        bounds.x0 >> shift,
        bounds.y0 >> shift,
        ((bounds.x1 - 1) >> shift) + 1,
        ((bounds.y1 - 1) >> shift) + 1,
    )
}

fn size(rect: Rect) -> u64 {
    ((rect.x1 - rect.x0) * (rect.y1 - rect.y0)) as u64
}

/// The pixels of a primitive's bounds, and a few more: a guess at the work.
#[inline(always)]
pub fn cost(primitive: &Primitive) -> u64 {
    size(primitive.bounds()) + 100
}

impl Bins {
    pub fn clear(&mut self) {
        (self.bounds, self.grid, self.cost) = (Rect::default(), Rect::default(), 0);
    }

    pub fn bytes(&self) -> usize {
        4 * (self.ends.capacity() + self.entries.capacity())
    }

    /// A counting sort, which keeps the primitives of each bin in order.
    #[inline(always)]
    pub fn fill(&mut self, primitives: &[Primitive], outline: Outlines) -> Result<(), OutOfMemory> {
        self.clear();
        if primitives.is_empty() {
            return Ok(());
        }
        let (mut all, mut work, mut total) = (Rect::new(i32::MAX, i32::MAX, 0, 0), 0, 0);
        for primitive in primitives {
            let bounds = primitive.bounds();
            all = Rect::new(
                all.x0.min(bounds.x0),
                all.y0.min(bounds.y0),
                all.x1.max(bounds.x1),
                all.y1.max(bounds.y1),
            );
            work += cost(primitive);
            total += count_bins(primitive, outline, TILE_SHIFT);
        }
        let mut shift = TILE_SHIFT;
        while total > MOST_ENTRIES.max(MOST_FOR_EACH * primitives.len() as u64) {
            shift += 1;
            total = primitives
                .iter()
                .map(|primitive| count_bins(primitive, outline, shift))
                .sum();
        }
        let grid = squares(all, shift);
        for (list, len) in [
            (&mut self.ends, size(grid) as usize + 2),
            (&mut self.entries, total as usize),
        ] {
            list.clear();
            list.try_reserve(len).map_err(|_| OutOfMemory::Exhausted)?;
            list.resize(len, 0);
        }

        let (ends, entries) = (&mut self.ends[..], &mut self.entries[..]);
        for primitive in primitives {
            each_bin(grid, primitive, outline, shift, |bin| ends[bin + 2] += 1);
        }
        let mut sum = 0;
        for end in ends.iter_mut() {
            sum += *end;
            *end = sum;
        }
        for (index, primitive) in (0..).zip(primitives) {
            each_bin(grid, primitive, outline, shift, |bin| {
                entries[ends[bin + 1] as usize] = index;
                ends[bin + 1] += 1;
            });
        }
        (self.bounds, self.grid, self.shift) = (all, grid, shift);
        self.cost = work;
        Ok(())
    }

    /// The numbers of the primitives that may touch a tile, in order.
    #[inline(always)]
    pub fn of_tile(&self, column: i32, row: i32) -> &[u32] {
        let (x, y, grid) = (
            column >> (self.shift.max(TILE_SHIFT) - TILE_SHIFT),
            row >> (self.shift.max(TILE_SHIFT) - TILE_SHIFT),
            self.grid,
        );
        if !(grid.x0..grid.x1).contains(&x) || !(grid.y0..grid.y1).contains(&y) {
            return &[];
        }
        let bin = number(grid, x, y);
        &self.entries[self.ends[bin] as usize..self.ends[bin + 1] as usize]
    }
}

#[inline(always)]
fn number(grid: Rect, x: i32, y: i32) -> usize {
    ((y - grid.y0) * (grid.x1 - grid.x0) + x - grid.x0) as usize
}

/// Calls `visit(y, columns)` for each row of the squares that a primitive may touch.
#[inline(always)]
fn each_row(
    primitive: &Primitive,
    outline: Outlines,
    shift: u32,
    mut visit: impl FnMut(i32, Range<i32>),
) {
    let Rect { x0, y0, x1, y1 } = squares(primitive.bounds(), shift);
    let outline = if (x1 - x0).min(y1 - y0) > 2 && options::fast_paths() {
        outline(primitive)
    } else {
        None
    };
    for y in y0..y1 {
        let (mut start, mut end) = (x0, x1);
        if let Some(outline) = &outline {
            let columns = outline.columns(y << shift..(y + 1) << shift);
            start = (columns.start >> shift).clamp(x0, x1);
            end = ((columns.end >> shift) + 1).clamp(start, x1);
        }
        visit(y, start..end);
    }
}

#[inline(always)]
fn count_bins(primitive: &Primitive, outline: Outlines, shift: u32) -> u64 {
    let mut count = size(squares(primitive.bounds(), shift));
    if count > 4 {
        count = 0;
        each_row(primitive, outline, shift, |_, columns| {
            count += columns.len() as u64
        });
    }
    count
}

#[inline(always)]
fn each_bin(
    grid: Rect,
    primitive: &Primitive,
    outline: Outlines,
    shift: u32,
    mut visit: impl FnMut(usize),
) {
    let touched = squares(primitive.bounds(), shift);
    if (touched.x1 - touched.x0) + (touched.y1 - touched.y0) == 2 {
        return visit(number(grid, touched.x0, touched.y0));
    }
    each_row(primitive, outline, shift, |y, columns| {
        (number(grid, columns.start, y)..number(grid, columns.end, y)).for_each(&mut visit)
    });
}
