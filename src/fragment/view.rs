//! One tile of each buffer of a target. All of the renderer's writes to images go through here,
//! and every method stays within the tile.

use std::marker::PhantomData;
use std::ops::Range;

use fearless_simd::{u8x16, u32x4};

use super::Block;
use crate::limits::MAX_DRAW_BUFFERS;
use crate::simd::prelude::*;
use crate::simd::{load_rows, prefetch, store_rows};
use crate::surface::{Plane, Rect, Target};

/// The width and height of a tile. One thread owns a tile at a time.
pub const TILE: i32 = 64;

/// The part of a target that one thread draws into, for one sample of each pixel.
pub struct Tile<'a> {
    /// In window coordinates; less than a whole tile at the target's edges.
    pub area: Rect,
    pub sample: u32,
    pub samples: u32,
    /// In the order of `Target::color`.
    pub color: [View<'a>; MAX_DRAW_BUFFERS],
    pub depth: View<'a>,
    pub stencil: View<'a>,
}

impl<'a> Tile<'a> {
    /// Blocks can be drawn only into a square of the grid of `TILE`; rows into any `area`.
    ///
    /// # Safety
    /// No other thread may use this area of the target's images while the result lives, and
    /// copies of one view may not lend out rows at the same time.
    pub unsafe fn new(target: &'a Target, area: Rect, sample: u32) -> Self {
        let area = area.intersect(target.bounds());
        let view = |plane: Option<&'a Plane>| {
            plane.map_or(View::EMPTY, |plane| View::new(plane, area, sample))
        };
        Self {
            area,
            sample,
            samples: target.samples,
            color: std::array::from_fn(|index| {
                view(target.color.get(index).map(|(_, plane)| plane))
            }),
            depth: view(target.depth.as_ref()),
            stencil: view(target.stencil.as_ref()),
        }
    }

    /// The part of a rectangle of the window that lies in the tile, from the tile's corner.
    #[inline(always)]
    pub fn part_of(&self, rect: Rect) -> Rect {
        let (part, Rect { x0, y0, .. }) = (rect.intersect(self.area), self.area);
        Rect::new(part.x0 - x0, part.y0 - y0, part.x1 - x0, part.y1 - y0)
    }
}

/// One buffer's pixels within a tile. Coordinates count from the tile's corner.
#[derive(Clone, Copy)]
pub struct View<'a> {
    origin: *mut u8,
    pitch: isize,
    /// Of a pixel.
    bytes: usize,
    width: usize,
    height: usize,
    /// The columns and rows of blocks that lie wholly inside, if the pixels are four bytes.
    word_blocks: [u8; 2],
    image: PhantomData<&'a Plane>,
}

impl<'a> View<'a> {
    const EMPTY: Self = Self {
        origin: std::ptr::null_mut(),
        pitch: 0,
        bytes: 1,
        width: 0,
        height: 0,
        word_blocks: [0; 2],
        image: PhantomData,
    };

    fn new(plane: &'a Plane, area: Rect, sample: u32) -> Self {
        let [width, height] = plane.size();
        let area = area.intersect(Rect::sized(0, 0, width, height));
        let sample = sample.min(plane.image.samples() - 1);
        if area.is_empty() || plane.layer + sample >= plane.image.layers() {
            return Self::EMPTY;
        }
        let bytes = plane.image.format().bytes();
        let whole = |size: u32| {
            if bytes == 4 {
                (size / 4).min(255) as u8
            } else {
                0
            }
        };
        Self {
            origin: plane
                .row_ptr(area.y0 as u32, sample)
                .wrapping_add(area.x0 as usize * bytes),
            pitch: plane.image.pitch(),
            bytes,
            width: area.width() as usize,
            height: area.height() as usize,
            word_blocks: [whole(area.width()), whole(area.height())],
            image: PhantomData,
        }
    }

    #[inline(always)]
    pub fn pixel_bytes(&self) -> usize {
        self.bytes
    }

    /// The bytes of a row; none beyond the last.
    #[inline(always)]
    pub fn row(&mut self, y: usize) -> &mut [u8] {
        if y >= self.height {
            return &mut [];
        }
        // SAFETY: `new` has kept the view within the plane, and this thread owns the tile.
        unsafe {
            let start = self.origin.offset(y as isize * self.pitch);
            std::slice::from_raw_parts_mut(start, self.width * self.bytes)
        }
    }

    /// The bytes of one of a block's rows, as far as they lie inside.
    #[inline(always)]
    pub fn block_row(&mut self, block: Block, row: usize) -> &mut [u8] {
        let size = 4 * self.bytes;
        let row = self.row(4 * usize::from(block.y()) + row);
        let start = (size * usize::from(block.x())).min(row.len());
        let end = (start + size).min(row.len());
        &mut row[start..end]
    }

    #[inline(always)]
    fn block_start(&self, block: Block, pixel_bytes: usize) -> *mut u8 {
        let row = self
            .origin
            .wrapping_offset(isize::from(block.y()) * 4 * self.pitch);
        row.wrapping_add(usize::from(block.x()) * 4 * pixel_bytes)
    }

    #[inline(always)]
    fn whole_words(&self, block: Block) -> Option<*mut u8> {
        (block.x() < self.word_blocks[0] && block.y() < self.word_blocks[1])
            .then(|| self.block_start(block, 4))
    }

    /// Starts to bring blocks into the cache.
    #[inline(always)]
    pub fn prefetch(&self, blocks: &[Block]) {
        for block in blocks {
            let start = self.block_start(*block, self.bytes);
            (0..4).for_each(|row| prefetch(start.wrapping_offset(row * self.pitch)));
        }
    }

    /// Starts to bring some of a row's bytes into the cache.
    #[inline(always)]
    pub fn prefetch_row(&self, y: usize, bytes: Range<usize>) {
        let row = self.origin.wrapping_offset(y as isize * self.pitch);
        bytes
            .step_by(64)
            .for_each(|at| prefetch(row.wrapping_add(at)));
    }

    /// A block of one-byte pixels.
    #[inline(always)]
    pub fn load_bytes<S: Simd>(&mut self, simd: S, block: Block) -> u8x16<S> {
        let mut rows = [0; 4];
        if self.bytes == 1 && self.holds(block) {
            let start = self.block_start(block, 1);
            for (y, row) in (0..).zip(&mut rows) {
                // SAFETY: the block lies inside the view.
                *row = unsafe { start.offset(y * self.pitch).cast::<u32>().read_unaligned() };
            }
        } else {
            rows = bytemuck::cast(
                load_any(simd, *self, block)
                    .to_array()
                    .map(|word| word as u8),
            );
        }
        u32x4::load_array(simd, rows).bitcast()
    }

    #[inline(always)]
    pub fn store_bytes<S: Simd>(&mut self, block: Block, pixels: u8x16<S>) {
        if self.bytes != 1 || !self.holds(block) {
            let words = pixels.to_array().map(u32::from);
            return store_any(Words::load_array(pixels.simd, words), *self, block);
        }
        let start = self.block_start(block, 1);
        for (y, &row) in (0..).zip(pixels.bitcast::<u32x4<S>>().as_array()) {
            // SAFETY: the block lies inside the view, and this thread owns the tile.
            unsafe {
                start
                    .offset(y * self.pitch)
                    .cast::<u32>()
                    .write_unaligned(row)
            };
        }
    }

    /// A block of pixels of up to four bytes, each in the low bytes of a word.
    #[inline(always)]
    pub fn load<S: Simd>(&mut self, simd: S, block: Block) -> Words<S> {
        match self.whole_words(block) {
            // SAFETY: the block lies inside the view.
            Some(start) => unsafe { load_rows(simd, start, self.pitch) },
            None => load_any(simd, *self, block),
        }
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, block: Block, pixels: Words<S>) {
        match self.whole_words(block) {
            // SAFETY: the block lies inside the view, and this thread owns the tile.
            Some(start) => unsafe { store_rows(pixels, start, self.pitch) },
            None => store_any(pixels, *self, block),
        }
    }

    #[inline(always)]
    fn holds(&self, block: Block) -> bool {
        4 * usize::from(block.x()) + 4 <= self.width
            && 4 * usize::from(block.y()) + 4 <= self.height
    }

    /// A block that `holds`, of pixels of `N` bytes.
    #[inline(always)]
    fn load_small<const N: usize>(&mut self, block: Block) -> [u32; LANES] {
        let mut packed = [[[0; N]; 4]; 4];
        for (y, packed) in packed.iter_mut().enumerate() {
            let row = &self.row(4 * usize::from(block.y()) + y)[4 * N * usize::from(block.x())..];
            packed.as_flattened_mut().copy_from_slice(&row[..4 * N]);
        }
        let mut words = [0; LANES];
        for (word, pixel) in words.iter_mut().zip(packed.as_flattened()) {
            *word = to_word(pixel);
        }
        words
    }

    #[inline(always)]
    fn store_small<const N: usize>(&mut self, block: Block, words: [u32; LANES]) {
        let mut packed = [[[0; N]; 4]; 4];
        for (pixel, word) in packed.as_flattened_mut().iter_mut().zip(&words) {
            pixel.copy_from_slice(&word.to_le_bytes()[..N]);
        }
        for (y, packed) in packed.iter().enumerate() {
            let row =
                &mut self.row(4 * usize::from(block.y()) + y)[4 * N * usize::from(block.x())..];
            row[..4 * N].copy_from_slice(packed.as_flattened());
        }
    }
}

#[inline(always)]
fn to_word(pixel: &[u8]) -> u32 {
    pixel
        .iter()
        .rev()
        .fold(0, |word, &byte| word << 8 | u32::from(byte))
}

#[inline(never)]
#[simd]
fn load_any<S: Simd>(simd: S, mut view: View<'_>, block: Block) -> Words<S> {
    let bytes = view.bytes;
    match (view.holds(block), bytes) {
        (true, 1) => view.load_small::<1>(block).simd_into(simd),
        (true, 2) => view.load_small::<2>(block).simd_into(simd),
        (true, 3) => view.load_small::<3>(block).simd_into(simd),
        _ => {
            let mut words = [0; LANES];
            for (y, words) in words.chunks_mut(4).enumerate() {
                for (word, pixel) in words.iter_mut().zip(view.block_row(block, y).chunks(bytes)) {
                    *word = to_word(pixel);
                }
            }
            words.simd_into(simd)
        }
    }
}

#[inline(never)]
#[simd]
fn store_any<S: Simd>(pixels: Words<S>, mut view: View<'_>, block: Block) {
    let bytes = view.bytes;
    match (view.holds(block), bytes) {
        (true, 1) => view.store_small::<1>(block, *pixels),
        (true, 2) => view.store_small::<2>(block, *pixels),
        (true, 3) => view.store_small::<3>(block, *pixels),
        _ => {
            for (y, words) in pixels.chunks(4).enumerate() {
                for (word, pixel) in words.iter().zip(view.block_row(block, y).chunks_mut(bytes)) {
                    pixel
                        .iter_mut()
                        .zip(word.to_le_bytes())
                        .for_each(|(to, from)| *to = from);
                }
            }
        }
    }
}
