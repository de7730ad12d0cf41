//! Which parts of an image are known to hold one value, as a clear has left them.
//!
//! Most of a shadow map or a depth buffer is often never drawn on. The next clear then need not
//! write those parts, nor a test read them. A window's depth and stencil are seldom read in any
//! other way, so their clears are not written at all until they are.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};

use super::{Lease, Rect};
use crate::sys::lock::Mutex;
use crate::sys::memory::OutOfMemory;
use crate::sys::pool;

/// The width and height of a tile. One thread owns a tile at a time.
pub const TILE: i32 = 64;

/// A smaller image is cleared in no time.
const LEAST_TILES: usize = 4;

/// What is known of one tile.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Blank {
    pub value: u32,
    /// A bit for each strip of 16x4 pixels, by rows, whose pixels all have `value`.
    pub strips: u64,
    /// Those of them whose memory has yet to be given it.
    pub owed: u64,
}

impl Blank {
    /// Writes the strips that are owed into the pixels of their tile.
    pub(super) fn pay(self, mut tile: Lease<'_>) {
        let (size, value) = (tile.pixel_bytes(), self.value.to_le_bytes());
        let mut pattern = [0; 4 * TILE as usize];
        (pattern.chunks_exact_mut(size)).for_each(|pixel| pixel.copy_from_slice(&value[..size]));
        for (y, row) in tile.rows(0..TILE as usize).enumerate() {
            match self.owed >> (y & !3) & 15 {
                15 => row.copy_from_slice(&pattern[..row.len()]),
                owed => {
                    let strips = row.chunks_mut(16 * size).enumerate();
                    for (_, pixels) in strips.filter(|(x, _)| owed >> x & 1 == 1) {
                        pixels.copy_from_slice(&pattern[..pixels.len()]);
                    }
                }
            }
        }
    }
}

/// Only the holder of a lease on a tile uses its record, so the order of the atomics is of no account.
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
    /// Whether any record may have strips that are owed, and the turn to pay them.
    owes: AtomicBool,
    paying: Mutex<()>,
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

    #[inline(always)]
    pub fn owes(&self) -> bool {
        self.owes.load(Acquire)
    }

    /// Must come before any record is given strips that are owed.
    pub fn expect_debts(&self) {
        self.owes.store(true, Relaxed);
    }

    /// Has every pixel owe `value`.
    pub fn owe_all(&self, value: u32) {
        self.expect_debts();
        self.used.store(true, Relaxed);
        let blank = Blank {
            value,
            strips: !0,
            owed: !0,
        };
        self.records.iter().for_each(|record| record.set(blank));
    }

    /// Calls `pay` for each tile that owes, with its first pixel and its layer.
    pub fn pay_all(&self, pay: impl Fn([u32; 3], Blank) + Sync) {
        let (_turn, [columns, rows]) = (self.paying.lock(), self.grid);
        if !self.owes() {
            return;
        }
        pool::for_each(self.records.len() / columns, &|row| {
            for (column, record) in self.records[row * columns..][..columns].iter().enumerate() {
                let blank = record.get();
                if blank.owed != 0 {
                    let [x, y] = [column, row % rows].map(|at| at as u32 * TILE as u32);
                    pay([x, y, (row / rows) as u32], blank);
                    record.set(Blank { owed: 0, ..blank });
                }
            }
        });
        self.owes.store(false, Release);
    }

    pub fn forget_all(&self) {
        if self.used.swap(false, Relaxed) {
            self.records.iter().for_each(Record::forget);
        }
    }
}
