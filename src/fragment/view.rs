//! One tile of each buffer of a target. All of the renderer's writes to images go through here.

use std::ops::Range;

use fearless_simd::u8x64;

use super::Block;
use crate::simd::prefetch;
use crate::simd::prelude::*;
use crate::surface::{Lease, Loan, Part, Rect, Slot, TILE};

pub const TILE_BLOCKS: usize = (TILE * TILE) as usize / LANES;

/// The part of a target that one thread draws into, for one sample of each pixel.
pub struct Tile<'a> {
    /// In window coordinates; less than a whole tile at the target's edges.
    pub area: Rect,
    pub sample: u32,
    pub samples: u32,
    /// The length of `Target::color`.
    pub colors: usize,
    part: &'a Part<'a>,
}

impl<'a> Tile<'a> {
    /// Blocks can be drawn only into a square of the grid of `TILE`; rows into any part.
    #[inline(always)]
    pub fn new(part: &'a Part<'a>, sample: u32) -> Self {
        Self {
            area: part.area(),
            sample,
            samples: part.target().samples,
            colors: part.target().color.len(),
            part,
        }
    }

    /// The same pixels of the sample that is `count` after this one.
    #[inline(always)]
    pub fn later_sample(&self, count: usize) -> Self {
        Self {
            sample: self.sample + count as u32,
            ..*self
        }
    }

    /// One buffer's pixels. The loan must end before the next begins.
    #[inline(always)]
    pub fn lend(&self, slot: Slot) -> Loan<'a> {
        self.part.lend(slot, self.sample)
    }

    /// The part of a rectangle of the window that lies in the tile, from the tile's corner.
    #[inline(always)]
    pub fn part_of(&self, rect: Rect) -> Rect {
        let (part, Rect { x0, y0, .. }) = (rect.intersect(self.area), self.area);
        Rect::new(part.x0 - x0, part.y0 - y0, part.x1 - x0, part.y1 - y0)
    }
}

/// For one buffer's pixels within a tile.
impl Lease<'_> {
    /// The bytes of `count` pixels from (`x`, `y`) on, as far as they lie inside.
    #[inline(always)]
    pub fn clipped_span(&mut self, x: usize, y: usize, count: usize) -> &mut [u8] {
        let (start, len) = (x * self.pixel_bytes(), count * self.pixel_bytes());
        let rest = self.row(y).get_mut(start..).unwrap_or_default();
        let len = len.min(rest.len());
        &mut rest[..len]
    }

    /// Likewise, one of a block's rows.
    #[inline(always)]
    pub fn block_row(&mut self, block: Block, row: usize) -> &mut [u8] {
        self.clipped_span(
            4 * usize::from(block.x()),
            4 * usize::from(block.y()) + row,
            4,
        )
    }

    /// The first and the second words of a block of eight-byte pixels, if it lies wholly inside.
    #[inline(always)]
    pub fn load_doubles<S: Simd>(&self, simd: S, block: Block) -> Option<[Words<S>; 2]> {
        let [a, b, c, d] = self.read_four_rows::<32>(doubles_of(block))?;
        let [lower, upper]: [[u32; LANES]; 2] = bytemuck::cast([*a, *b, *c, *d]);
        Some(
            Words::load_array(simd, lower)
                .deinterleave(Words::load_array(simd, upper))
                .into(),
        )
    }

    /// The reverse of `load_doubles`.
    #[inline(always)]
    pub fn store_doubles<S: Simd>(&mut self, block: Block, [first, second]: [Words<S>; 2]) {
        let (lower, upper) = first.interleave(second);
        let rows = bytemuck::cast([lower.to_array(), upper.to_array()]);
        self.write_four_rows::<32>(doubles_of(block), rows);
    }

    /// Starts to bring some of a row's bytes into the cache.
    #[inline(always)]
    pub fn prefetch_row(&self, y: usize, bytes: Range<usize>) {
        let row = self.address([0, y as u32, 0]);
        bytes
            .step_by(64)
            .for_each(|at| prefetch(row.wrapping_add(at)));
    }

    /// Four rows of sixteen pixels of up to four bytes, each in the low bytes of a lane.
    #[inline(always)]
    pub fn load_strip<S: Simd>(&mut self, simd: S, [x, y]: [usize; 2]) -> [Floats<S>; 4] {
        // Sharing an array with the other case would send these rows through the stack.
        if let (4, Some([a, b, c, d])) = (self.pixel_bytes(), self.read_four_rows([4 * x, y])) {
            return [
                u8x64::load_array_ref(simd, a).bitcast(),
                u8x64::load_array_ref(simd, b).bitcast(),
                u8x64::load_array_ref(simd, c).bitcast(),
                u8x64::load_array_ref(simd, d).bitcast(),
            ];
        }
        let [a, b, c, d] = load_any(simd, self.reborrow(), [x, y]);
        [
            a.floats(simd),
            b.floats(simd),
            c.floats(simd),
            d.floats(simd),
        ]
    }

    /// The reverse of `load_strip`.
    #[inline(always)]
    pub fn store_strip<S: Simd>(&mut self, [x, y]: [usize; 2], [a, b, c, d]: [Floats<S>; 4]) {
        let rows = [Row::of(a), Row::of(b), Row::of(c), Row::of(d)];
        let stored = match self.pixel_bytes() {
            4 => self.write_four_rows::<64>([4 * x, y], bytemuck::cast(rows)),
            1 => {
                let lower = a.bitcast::<Words<S>>().narrow(b.bitcast());
                let bytes = lower.narrow(c.bitcast::<Words<S>>().narrow(d.bitcast()));
                self.write_four_rows::<16>([x, y], bytemuck::cast(bytes.to_array()))
            }
            _ => false,
        };
        if !stored {
            store_any(
                a.simd,
                self.reborrow(),
                [x, y],
                &[Row::of(a), Row::of(b), Row::of(c), Row::of(d)],
            );
        }
    }
}

/// The first byte and row of a block of eight-byte pixels.
#[inline(always)]
fn doubles_of(block: Block) -> [usize; 2] {
    [32 * usize::from(block.x()), 4 * usize::from(block.y())]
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
fn load_any<S: Simd>(_simd: S, mut view: Lease<'_>, [x, y]: [usize; 2]) -> [Row; 4] {
    let (mut rows, size) = ([[0_u32; LANES]; 4], view.pixel_bytes());
    for (y, words) in (y..).zip(&mut rows) {
        let pixels = view.clipped_span(x, y, LANES);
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
fn store_any<S: Simd>(_simd: S, mut view: Lease<'_>, [x, y]: [usize; 2], rows: &[Row; 4]) {
    let size = view.pixel_bytes();
    for (y, words) in (y..).zip(bytemuck::cast_ref::<_, [[u32; LANES]; 4]>(rows)) {
        let pixels = view.clipped_span(x, y, LANES);
        with_constant_size!(pixels, size => {
            for (word, pixel) in words.iter().zip(pixels.chunks_exact_mut(size)) {
                (pixel.iter_mut().zip(word.to_le_bytes())).for_each(|(to, from)| *to = from);
            }
        });
    }
}
