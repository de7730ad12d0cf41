//! Which parts of an image are known to hold one value, as a clear has left them.
//!
//! Most of a shadow map or a depth buffer is often never drawn on. The next clear then need not
//! write those parts, nor a test read them.

use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};

use super::Rect;
use crate::sys::memory::OutOfMemory;

/// The width and height of a tile. One thread owns a tile at a time.
pub const TILE: i32 = 64;

/// The width of a strip.
pub const STRIP: usize = 16;

/// A smaller image is cleared in no time.
const LEAST_TILES: usize = 4;

/// What is known of one tile.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Blank {
    pub value: u32,
    /// A bit for each strip of 16x4 pixels, by rows, whose pixels all have `value`.
    pub strips: u64,
    /// Those of them whose memory has yet to be given it; see `clears.rs`.
    pub owed: u64,
}

impl Blank {
    /// A bit for each of the `strips` that row `y` of the image runs through.
    #[inline(always)]
    pub fn in_row(self, y: u32) -> u32 {
        (self.strips >> ((y % TILE as u32) & !3) & 15) as u32
    }
}

/// Only whoever may write a tile uses its record, so the order of the atomics is of no account.
#[derive(Debug, Default)]
pub(super) struct Record {
    value: AtomicU32,
    strips: AtomicU64,
    owed: AtomicU64,
}

impl Record {
    #[inline(always)]
    pub fn get(&self) -> Blank {
        Blank {
            value: self.value.load(Relaxed),
            strips: self.strips.load(Relaxed),
            owed: self.owed.load(Relaxed),
        }
    }

    #[inline(always)]
    pub fn set(&self, blank: Blank) {
        self.value.store(blank.value, Relaxed);
        self.strips.store(blank.strips, Relaxed);
        self.owed.store(blank.owed, Relaxed);
    }

    #[inline(always)]
    pub fn forget(&self) {
        // Neighbouring tiles share a cache line, which a load leaves with the other cores too.
        if self.strips.load(Relaxed) != 0 {
            self.set(Blank::default());
        }
    }
}

/// The records of an image. The default has none, and so never knows anything.
#[derive(Debug, Default)]
pub(super) struct Blanks {
    /// By layer, then row, then column.
    records: Vec<Record>,
    /// The columns and rows of tiles.
    grid: [usize; 2],
    /// Whether a record has been handed out since `forget_all`.
    used: AtomicBool,
}

impl Blanks {
    pub fn new([width, height, layers]: [u32; 3]) -> Result<Self, OutOfMemory> {
        let grid = [width, height].map(|side| side.div_ceil(TILE as u32) as usize);
        let mut blanks = Self::default();
        if grid[0] * grid[1] >= LEAST_TILES && width.min(height) >= TILE as u32 {
            let count = grid[0] * grid[1] * layers as usize;
            (blanks.records.try_reserve_exact(count)).map_err(|_| OutOfMemory::Exhausted)?;
            blanks.records.resize_with(count, Record::default);
            blanks.grid = grid;
        }
        Ok(blanks)
    }

    #[inline(always)]
    fn at(&self, column: i32, row: i32, layer: u32) -> Option<&Record> {
        let [columns, rows] = self.grid;
        (self.records).get((layer as usize * rows + row as usize) * columns + column as usize)
    }

    /// The record of the tile whose pixels within the image's `bounds` are exactly `area`.
    #[inline(always)]
    pub fn of_tile(&self, area: Rect, layer: u32, bounds: Rect) -> Option<&Record> {
        let (column, row) = (area.x0 / TILE, area.y0 / TILE);
        let tile = Rect::sized(column * TILE, row * TILE, TILE as u32, TILE as u32);
        let record = self.at(column, row, layer)?;
        if !self.used.load(Relaxed) {
            self.used.store(true, Relaxed);
        }
        (area == tile.intersect(bounds)).then_some(record)
    }

    /// Must come before pixels of `area`, which is not empty, are written.
    pub fn forget(&self, area: Rect, layer: u32) {
        if self.used.load(Relaxed) {
            for row in area.y0 / TILE..=(area.y1 - 1) / TILE {
                let columns = area.x0 / TILE..=(area.x1 - 1) / TILE;
                (columns.filter_map(|column| self.at(column, row, layer))).for_each(Record::forget);
            }
        }
    }

    pub fn are_kept(&self) -> bool {
        !self.records.is_empty()
    }

    pub fn set_all(&self, blank: Blank) {
        self.used.store(true, Relaxed);
        self.records.iter().for_each(|record| record.set(blank));
    }

    /// The rows of tiles, in all layers.
    pub fn rows(&self) -> usize {
        self.records.len().checked_div(self.grid[0]).unwrap_or(0)
    }

    /// The records of one of those, each with its tile's first pixel and layer.
    pub fn of_row(&self, row: usize) -> impl Iterator<Item = ([u32; 3], &Record)> {
        let [columns, rows] = self.grid;
        let (y, layer) = ((row % rows) as u32 * TILE as u32, (row / rows) as u32);
        let places = (0..).step_by(TILE as usize).map(move |x| [x, y, layer]);
        places.zip(&self.records[row * columns..][..columns])
    }

    /// For each tile, by rows, what holds in all layers. It is empty if there is no memory for it.
    pub fn common(&self) -> Vec<Blank> {
        let (count, mut tiles) = (self.grid[0] * self.grid[1], Vec::new());
        if tiles.try_reserve_exact(count).is_ok() {
            tiles.extend(self.records[..count].iter().map(Record::get));
            for (index, record) in self.records.iter().enumerate().skip(count) {
                let (tile, own) = (&mut tiles[index % count], record.get());
                tile.strips &= if own.value == tile.value {
                    own.strips
                } else {
                    0
                };
            }
        }
        tiles
    }

    pub fn forget_all(&self) {
        if self.used.swap(false, Relaxed) {
            self.records.iter().for_each(Record::forget);
        }
    }
}
