//! Bitmaps (GL 1.5 §3.7).

use smallvec::SmallVec;

use super::boxes::Window;
use super::{Painter, Primitive};
use crate::fragment::{Batch, Extras};
use crate::simd::prelude::*;
use crate::surface::Rect;
use crate::sys::memory::try_vec;

/// A block may start this many columns or rows before the bitmap's first.
const MARGIN: usize = 4;

/// Bits, laid out so that any 16x16 of them are one load.
#[derive(Debug)]
pub struct Bitmap {
    width: u32,
    height: u32,
    /// After `MARGIN` spare words, strips that are 32 bits wide and start 16 apart, from column
    /// `-MARGIN` on. Each has a word for each row from the bottom up, with its left end in the
    /// lowest bit. Spare words follow, for a last whole vector.
    words: Vec<u32>,
}

impl Bitmap {
    /// `fill` is given each row as bytes, least significant bit first. `None` if memory is short.
    pub fn new(width: u32, height: u32, mut fill: impl FnMut(u32, &mut [u8])) -> Option<Self> {
        let (strips, rows) = ((width as usize + MARGIN).div_ceil(16), height as usize);
        let len = strips.checked_mul(rows)?.checked_add(MARGIN + LANES)?;
        let mut words = try_vec(0, len).ok()?;
        // A byte of margin on the left, and enough on the right for the last strip.
        let mut row = SmallVec::<[u8; 32]>::new();
        row.try_reserve(2 * strips + 7).ok()?;
        row.resize(2 * strips + 7, 0);
        for y in 0..height {
            fill(y, &mut row[1..][..width.div_ceil(8) as usize]);
            for strip in 0..strips {
                let bits = u64::from_le_bytes(*row[2 * strip..].first_chunk()?);
                words[MARGIN + strip * rows + y as usize] = (bits >> (8 - MARGIN)) as u32;
            }
        }
        Some(Self {
            width,
            height,
            words,
        })
    }

    /// The pixels that it spans with its first at (`x`, `y`).
    pub fn bounds(&self, x: i32, y: i32) -> Rect {
        Rect::sized(x, y, self.width, self.height)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }

    /// The masks of the 4x4 blocks from column `x` and row `y` on, which are at least `-MARGIN`.
    /// Pixels outside the bitmap get anything.
    #[inline(always)]
    fn masks<S: Simd>(&self, simd: S, [x, y]: [i32; 2]) -> Ints<S> {
        let [x, y] = [x, y].map(|place| (place + MARGIN as i32) as usize);
        let rows = &self.words[x / 16 * self.height as usize + y..][..LANES];
        let rows = Words::from_slice(simd, rows) >> (x % 16) as u32;
        // Each four lanes hold a row of blocks: transpose their 4x4 groups of four bits.
        let shifts = Ints::load_array(simd, LANE_X).bitcast::<Words<S>>() << 2;
        let mut masks = Words::splat(simd, 0);
        for row in 0..4 {
            let mut spread = [0; LANES];
            for (lane, bits) in spread.iter_mut().enumerate() {
                *bits = rows[lane & !3 | row];
            }
            masks |= (Words::load_array(simd, spread) >> shifts & 15) << (4 * row as u32);
        }
        masks.bitcast()
    }
}

impl<'a> Painter<'a> {
    /// Draws the part in `area` of a bitmap whose first pixel is at `corner` of the window.
    #[inline(always)]
    pub fn bitmap<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'a>,
        primitive: &Primitive,
        bitmap: &Bitmap,
        corner: [i32; 2],
        area: Rect,
    ) {
        let (left, bottom) = (
            batch.tile.area.x0 - corner[0],
            batch.tile.area.y0 - corner[1],
        );
        let mark = self.begin_alone(simd, batch, primitive, Extras::None);
        Window::new(area).fill_masked(
            simd,
            batch,
            #[inline(always)]
            |[x, y]| bitmap.masks(simd, [left + x, bottom + y]),
        );
        self.end(simd, batch, mark, primitive);
    }
}
