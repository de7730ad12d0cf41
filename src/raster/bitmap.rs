//! Bitmaps (GL 1.5 §3.7).

use super::scan::Window;
use super::{Painter, Primitive};
use crate::fragment::{Batch, Extras};
use crate::simd::prelude::*;
use crate::surface::Rect;
use crate::sys::memory::try_vec;

/// Rows of bits from the bottom up, each byte's least significant bit first.
#[derive(Debug)]
pub struct Bitmap {
    width: u32,
    height: u32,
    /// Each row has a spare byte on both sides, so that any four bits near it can be read at once.
    stride: usize,
    bytes: Vec<u8>,
}

impl Bitmap {
    /// `fill` is given each row, zeroed. `None` if memory is short.
    pub fn new(width: u32, height: u32, mut fill: impl FnMut(u32, &mut [u8])) -> Option<Self> {
        let stride = width.div_ceil(8) as usize + 2;
        let mut bytes = try_vec(0, stride.checked_mul(height as usize)?).ok()?;
        for (y, row) in (0..height).zip(bytes.chunks_exact_mut(stride)) {
            fill(y, &mut row[1..stride - 1]);
        }
        Some(Self {
            width,
            height,
            stride,
            bytes,
        })
    }

    /// The pixels that it spans with its first at (`x`, `y`).
    pub fn bounds(&self, x: i32, y: i32) -> Rect {
        Rect::sized(x, y, self.width, self.height)
    }

    pub fn bytes(&self) -> usize {
        self.bytes.len()
    }

    /// The 4x4 bits from column `x`, which is at least -3, and row `y` on.
    #[inline(always)]
    fn block(&self, x: i32, y: i32) -> u16 {
        let bit = (x + 8) as usize;
        let mut mask = 0;
        for row in 0..4 {
            // A row outside repeats the nearest; the block's own mask leaves it out.
            let start = (y + row).clamp(0, self.height as i32 - 1) as usize * self.stride + bit / 8;
            let pair = u16::from_le_bytes([self.bytes[start], self.bytes[start + 1]]);
            mask |= (pair >> (bit % 8) & 15) << (4 * row);
        }
        mask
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
        Window::new(area).fill(simd, batch);
        batch.revise(mark, area, |block, _: &mut [Row; 0]| {
            bitmap.block(
                left + 4 * i32::from(block.x()),
                bottom + 4 * i32::from(block.y()),
            )
        });
        self.end(simd, batch, mark, primitive);
    }
}
