//! Working copies of a tile's buffers, in which each block is one vector.
//!
//! In an image, a block is four short rows, of any size of pixel. A sheet fetches the parts that
//! blocks need, a word for each pixel, and stores them when the tile is done. It also holds back a
//! clear, so that memory that is cleared and then drawn on is written once and never read.
//! Strips that the buffer knows to be `Blank` are neither read nor cleared again.

use std::ops::{Index, IndexMut};

use bytemuck::Zeroable;

use super::Block;
use super::fill::fill;
use super::view::{TILE_BLOCKS, Tile};
use crate::bits::set_bits;
use crate::limits::MAX_DRAW_BUFFERS;
use crate::simd::prefetch;
use crate::simd::prelude::*;
use crate::surface::{Blank, Rect, Slot, TILE};

/// Blocks move four at a time, since such a strip's rows are a vector each.
const STRIP: usize = 4;
const STRIPS_ACROSS: usize = 4;

/// For a buffer with pixels of up to four bytes. Between tiles it holds nothing.
#[derive(Zeroable)]
pub struct Sheet {
    blocks: [Row; TILE_BLOCKS],
    /// A bit for each strip that `blocks` holds.
    held: u64,
    /// Whether any of those may differ from the buffer.
    changed: bool,
    /// Whether the other strips are all `background`, though the buffer may not say so.
    cleared: bool,
    background: u32,
    cold: Cold,
}

/// Memory that will soon be used. Asking for a tile's worth at once would stall as long as using it.
#[derive(Zeroable)]
struct Cold {
    /// A bit for each strip.
    strips: u64,
    /// The address of the first pixel, and the step to the next row.
    origin: usize,
    pitch: isize,
}

#[derive(Zeroable)]
pub struct Sheets {
    /// In the order of `Target::color`.
    pub color: [Sheet; MAX_DRAW_BUFFERS],
    pub depth: Sheet,
    pub stencil: Sheet,
}

impl Sheets {
    #[inline(always)]
    pub fn get(&mut self, slot: Slot) -> &mut Sheet {
        match slot {
            Slot::Color(index) => &mut self.color[index],
            Slot::Depth => &mut self.depth,
            Slot::Stencil => &mut self.stencil,
        }
    }

    /// `Sheet::warm`, for so many strips of the first colour buffer.
    #[inline(always)]
    pub fn warm(&mut self, strips: usize) {
        (0..strips).for_each(|_| self.color[0].warm());
    }

    /// Brings the colour buffers up to date, so that their rows may be used.
    #[inline(always)]
    pub fn store_colors<S: Simd>(&mut self, simd: S, tile: &Tile<'_>) {
        for (index, sheet) in self.color.iter_mut().enumerate().take(tile.colors) {
            sheet.store(simd, tile, Slot::Color(index));
        }
    }

    /// Brings every buffer up to date.
    #[inline(always)]
    pub fn store<S: Simd>(&mut self, simd: S, tile: &Tile<'_>) {
        self.store_colors(simd, tile);
        self.depth.store(simd, tile, Slot::Depth);
        self.stencil.store(simd, tile, Slot::Stencil);
    }
}

impl Sheet {
    /// Gives every pixel these bits.
    pub fn clear(&mut self, background: u32) {
        (self.held, self.changed) = (0, false);
        (self.cleared, self.background) = (true, background);
    }

    /// Must come before the `wanted` blocks are indexed. The caller tells whether it `writes`.
    #[inline(always)]
    pub fn open<S: Simd>(
        &mut self,
        simd: S,
        tile: &Tile<'_>,
        slot: Slot,
        wanted: &[Block],
        writes: bool,
    ) {
        if self.held != u64::MAX {
            self.fetch_blocks(simd, tile, slot, wanted);
        }
        self.changed |= writes;
    }

    /// `open`, to write the blocks that meet an area, which counts from the tile's corner.
    #[inline(always)]
    pub fn open_area<S: Simd>(&mut self, simd: S, tile: &Tile<'_>, slot: Slot, area: Rect) {
        if self.held != u64::MAX {
            let columns = (2 << ((area.x1 - 1) / LANES as i32)) - (1 << (area.x0 / LANES as i32));
            let rows = (!0_u64 << (area.y0 & !3)) & (!0 >> (60 - ((area.y1 - 1) & !3)));
            self.fetch(simd, tile, slot, (columns * 0x1111_1111_1111_1111) & rows);
        }
        self.changed = true;
    }

    #[inline(never)]
    #[simd]
    fn fetch_blocks<S: Simd>(&mut self, simd: S, tile: &Tile<'_>, slot: Slot, wanted: &[Block]) {
        let mut strips = 0;
        for &block in bytemuck::cast_slice::<_, u32>(wanted) {
            strips |= 1_u64 << (usize::from(bytemuck::cast::<_, Block>(block).place) / STRIP);
        }
        self.fetch(simd, tile, slot, strips);
    }

    #[inline(always)]
    fn fetch<S: Simd>(&mut self, simd: S, tile: &Tile<'_>, slot: Slot, strips: u64) {
        if strips & !self.held != 0 {
            self.load(simd, tile, slot, strips & !self.held);
        }
    }

    #[inline(never)]
    #[simd]
    fn load<S: Simd>(&mut self, simd: S, tile: &Tile<'_>, slot: Slot, missing: u64) {
        let mut loan = tile.lend(slot);
        let known = loan.blank();
        // With no record to gain from, holding everything saves looking through later blocks.
        let missing = if self.cleared && known.is_none() {
            !self.held
        } else {
            missing
        };
        let blank = match self.cleared {
            true => Blank {
                value: self.background,
                strips: !0,
                owed: 0,
            },
            false => known.unwrap_or_default(),
        };
        self.held |= missing;
        if loan.pixel_bytes() == 4 {
            // What is loaded now needs no warming, but the next tile is mostly the one to the right.
            let x = if missing & !blank.strips == 0 {
                0
            } else {
                TILE as u32
            };
            let (origin, pitch) = loan.place_of(x);
            self.cold = Cold {
                strips: self.cold.strips | missing,
                origin,
                pitch,
            };
        }
        for strip in set_bits(missing & blank.strips) {
            *self.strip(strip) = [Row::of(Words::splat(simd, blank.value)); STRIP];
        }
        if missing & !blank.strips == 0 {
            return;
        }
        let mut view = loan.lease_strips();
        for strip in set_bits(missing & !blank.strips) {
            let rows = view.load_strip(simd, corner(strip));
            for (block, &words) in self.strip(strip).iter_mut().zip(&transpose_quarters(rows)) {
                *block = Row::of(words);
            }
        }
    }

    /// Starts to bring one more strip of the buffer into the cache.
    #[inline(always)]
    pub fn warm(&mut self) {
        let Cold {
            strips,
            origin,
            pitch,
        } = &mut self.cold;
        if *strips != 0 {
            let [x, y] = corner(strips.trailing_zeros() as usize);
            let mut row = std::ptr::without_provenance::<u32>(*origin)
                .wrapping_add(x)
                .wrapping_byte_offset(y as isize * *pitch);
            for _ in 0..4 {
                prefetch(row);
                row = row.wrapping_byte_offset(*pitch);
            }
            *strips &= *strips - 1;
        }
    }

    /// `warm`, for each block of a loop: a cache line for each, on average.
    #[inline(always)]
    pub fn warm_at(&mut self, index: usize) {
        if index.is_multiple_of(STRIP) {
            self.warm();
        }
    }

    /// Brings the buffer up to date, and empties the sheet.
    #[inline(always)]
    pub fn store<S: Simd>(&mut self, simd: S, tile: &Tile<'_>, slot: Slot) {
        if self.cleared || self.changed {
            self.store_strips(simd, tile, slot);
        }
        (self.held, self.cleared, self.changed) = (0, false, false);
        self.cold.strips = 0;
    }

    #[inline(never)]
    #[simd]
    fn store_strips<S: Simd>(&mut self, simd: S, tile: &Tile<'_>, slot: Slot) {
        let mut loan = tile.lend(slot);
        let (mut blank, mut to_clear) = (loan.blank().unwrap_or_default(), 0);
        let drawn = if self.changed { self.held } else { 0 };
        if self.cleared {
            let kept = if blank.value == self.background {
                blank.strips
            } else {
                0
            };
            to_clear = !drawn & !kept;
            blank = Blank {
                value: self.background,
                strips: !0,
                owed: blank.owed & kept,
            };
            if loan.may_owe() {
                blank.owed |= std::mem::take(&mut to_clear);
            }
        }
        let mut view = loan.lease_strips();
        if to_clear == !0 {
            fill(
                simd,
                view,
                tile.part_of(tile.area),
                [0, self.background.into()],
            );
        } else {
            for strip in set_bits(to_clear) {
                *self.strip(strip) = [Row::of(Words::splat(simd, self.background)); STRIP];
            }
            for strip in set_bits(drawn | to_clear) {
                let [a, b, c, d] = self.strip(strip);
                let blocks = [
                    a.floats(simd),
                    b.floats(simd),
                    c.floats(simd),
                    d.floats(simd),
                ];
                view.store_strip(corner(strip), transpose_quarters(blocks));
            }
        }
        (blank.strips, blank.owed) = (blank.strips & !drawn, blank.owed & !drawn);
        loan.set_blank(blank);
    }

    #[inline(always)]
    fn strip(&mut self, strip: usize) -> &mut [Row; STRIP] {
        &mut self.blocks.as_chunks_mut().0[strip]
    }
}

impl Index<Block> for Sheet {
    type Output = Row;

    #[inline(always)]
    fn index(&self, block: Block) -> &Row {
        &self.blocks[usize::from(block.place)]
    }
}

impl IndexMut<Block> for Sheet {
    #[inline(always)]
    fn index_mut(&mut self, block: Block) -> &mut Row {
        &mut self.blocks[usize::from(block.place)]
    }
}

/// A strip's first pixel.
#[inline(always)]
fn corner(strip: usize) -> [usize; 2] {
    [strip % STRIPS_ACROSS * LANES, strip / STRIPS_ACROSS * 4]
}
