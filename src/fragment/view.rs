//! One tile of each buffer of a target. All of the renderer's writes to images go through here,
//! and every method stays within the tile.

use std::marker::PhantomData;
use std::ops::Range;

use super::Block;
use crate::limits::MAX_DRAW_BUFFERS;
use crate::simd::prefetch;
use crate::simd::prelude::*;
use crate::surface::{Plane, Rect, Target};

/// The width and height of a tile. One thread owns a tile at a time.
pub const TILE: i32 = 64;
pub const TILE_BLOCKS: usize = (TILE * TILE) as usize / LANES;

/// The part of a target that one thread draws into, for one sample of each pixel.
pub struct Tile<'a> {
    /// In window coordinates; less than a whole tile at the target's edges.
    pub area: Rect,
    pub sample: u32,
    pub samples: u32,
    /// In the order of `Target::color`.
    pub color: [View<'a>; MAX_DRAW_BUFFERS],
    /// How many of those there are.
    pub colors: usize,
    pub depth: View<'a>,
    pub stencil: View<'a>,
}

impl<'a> Tile<'a> {
    /// Blocks can be drawn only into a square of the grid of `TILE`; rows into any `area`.
    ///
    /// # Safety
    /// No other thread may use this area of the target's images while the result lives, and
    /// copies of one view may not lend out rows at the same time.
    #[inline(always)]
    pub unsafe fn new(target: &'a Target, area: Rect, sample: u32) -> Self {
        let area = area.intersect(target.bounds());
        let mut tile = Self {
            area,
            sample,
            samples: target.samples,
            color: [View::EMPTY; MAX_DRAW_BUFFERS],
            colors: target.color.len(),
            depth: View::EMPTY,
            stencil: View::EMPTY,
        };
        for (view, (_, plane)) in tile.color.iter_mut().zip(&target.color) {
            *view = View::new(plane, area, sample);
        }
        if let Some(plane) = &target.depth {
            tile.depth = View::new(plane, area, sample);
        }
        if let Some(plane) = &target.stencil {
            tile.stencil = View::new(plane, area, sample);
        }
        tile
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
    image: PhantomData<&'a Plane>,
}

impl<'a> View<'a> {
    const EMPTY: Self = Self {
        origin: std::ptr::null_mut(),
        pitch: 0,
        bytes: 1,
        width: 0,
        height: 0,
        image: PhantomData,
    };

    #[inline(always)]
    fn new(plane: &'a Plane, area: Rect, sample: u32) -> Self {
        let [width, height] = plane.size();
        let area = area.intersect(Rect::sized(0, 0, width, height));
        let sample = sample.min(plane.image.samples() - 1);
        if area.is_empty() || plane.layer + sample >= plane.image.layers() {
            return Self::EMPTY;
        }
        let bytes = plane.image.format().bytes();
        Self {
            origin: plane
                .row_ptr(area.y0 as u32, sample)
                .wrapping_add(area.x0 as usize * bytes),
            pitch: plane.image.pitch(),
            bytes,
            width: area.width() as usize,
            height: area.height() as usize,
            image: PhantomData,
        }
    }

    #[inline(always)]
    pub fn pixel_bytes(&self) -> usize {
        self.bytes
    }

    #[inline(always)]
    pub fn size(&self) -> [u32; 2] {
        [self.width as u32, self.height as u32]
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

    /// The bytes of `count` pixels from (`x`, `y`) on, as far as they lie inside.
    #[inline(always)]
    pub fn span(&mut self, x: usize, y: usize, count: usize) -> &mut [u8] {
        let (start, len) = (x * self.bytes, count * self.bytes);
        let rest = self.row(y).get_mut(start..).unwrap_or_default();
        let len = len.min(rest.len());
        &mut rest[..len]
    }

    /// Likewise, one of a block's rows.
    #[inline(always)]
    pub fn block_row(&mut self, block: Block, row: usize) -> &mut [u8] {
        self.span(
            4 * usize::from(block.x()),
            4 * usize::from(block.y()) + row,
            4,
        )
    }

    /// Starts to bring some of a row's bytes into the cache.
    #[inline(always)]
    pub fn prefetch_row(&self, y: usize, bytes: Range<usize>) {
        let row = self.origin.wrapping_offset(y as isize * self.pitch);
        bytes
            .step_by(64)
            .for_each(|at| prefetch(row.wrapping_add(at)));
    }

    /// The address of four rows of sixteen pixels, if they are words and lie inside.
    #[inline(always)]
    fn whole_strip(&self, [x, y]: [usize; 2]) -> Option<*mut u8> {
        let row = self.origin.wrapping_offset(y as isize * self.pitch);
        (self.bytes == 4 && x + LANES <= self.width && y + 4 <= self.height)
            .then(|| row.wrapping_add(4 * x))
    }

    /// Four rows of sixteen pixels of up to four bytes, each in the low bytes of a lane.
    #[inline(always)]
    pub fn load_strip<S: Simd>(&mut self, simd: S, corner: [usize; 2]) -> [Floats<S>; 4] {
        let mut rows = [splat(simd, 0.0); 4];
        if let Some(start) = self.whole_strip(corner) {
            for (y, row) in (0..).zip(&mut rows) {
                let words = start.wrapping_offset(y * self.pitch).cast::<[f32; LANES]>();
                // SAFETY: the strip lies inside the view.
                *row = unsafe { words.read_unaligned() }.simd_into(simd);
            }
        } else {
            for (row, words) in rows.iter_mut().zip(&load_any(simd, *self, corner)) {
                *row = words.floats(simd);
            }
        }
        rows
    }

    /// The reverse of `load_strip`.
    #[inline(always)]
    pub fn store_strip<S: Simd>(&mut self, corner: [usize; 2], rows: [Floats<S>; 4]) {
        let Some(start) = self.whole_strip(corner) else {
            let [a, b, c, d] = rows;
            return store_any(
                a.simd,
                *self,
                corner,
                &[Row::of(a), Row::of(b), Row::of(c), Row::of(d)],
            );
        };
        for (y, row) in (0..).zip(&rows) {
            let words = start.wrapping_offset(y * self.pitch).cast::<[f32; LANES]>();
            // The next tile is mostly the one to the right.
            prefetch(words.wrapping_add(TILE as usize / LANES));
            // SAFETY: the strip lies inside the view, and this thread owns the tile.
            unsafe { words.write_unaligned(row.to_array()) };
        }
    }
}

/// Runs `$work` on `$pixels` of `$size` bytes each. With the sizes of a whole row as constants,
/// its loop becomes a few vector instructions.
macro_rules! with_constant_size {
    ($pixels:ident, $size:ident => $work:expr) => {
        with_constant_size!($pixels, $size => $work, 1 2 3)
    };
    ($pixels:ident, $size:ident => $work:expr, $($constant:literal)+) => {
        match ($size, $pixels.len() == $size * LANES) {
            $(($constant, true) => {
                let ($pixels, $size) = (&mut $pixels[..$constant * LANES], $constant);
                $work
            })+
            _ => $work,
        }
    };
}

#[inline(never)]
#[simd]
fn load_any<S: Simd>(_simd: S, mut view: View<'_>, [x, y]: [usize; 2]) -> [Row; 4] {
    let (mut rows, size) = ([[0_u32; LANES]; 4], view.bytes);
    for (y, words) in (y..).zip(&mut rows) {
        let pixels = view.span(x, y, LANES);
        with_constant_size!(pixels, size => {
            for (word, pixel) in words.iter_mut().zip(pixels.chunks_exact(size)) {
                *word = (pixel.iter().rev()).fold(0, |word, &byte| word << 8 | u32::from(byte));
            }
        });
    }
    bytemuck::cast(rows)
}

#[inline(never)]
#[simd]
fn store_any<S: Simd>(_simd: S, mut view: View<'_>, [x, y]: [usize; 2], rows: &[Row; 4]) {
    let size = view.bytes;
    for (y, words) in (y..).zip(bytemuck::cast_ref::<_, [[u32; LANES]; 4]>(rows)) {
        let pixels = view.span(x, y, LANES);
        with_constant_size!(pixels, size => {
            for (word, pixel) in words.iter().zip(pixels.chunks_exact_mut(size)) {
                (pixel.iter_mut().zip(word.to_le_bytes())).for_each(|(to, from)| *to = from);
            }
        });
    }
}
