//! The unit that every fragment stage works on.

use bytemuck::Zeroable;

use crate::simd::prelude::*;

/// The fragments of one primitive in 4x4 pixels.
#[derive(Clone, Copy, Debug, Zeroable, bytemuck::Pod)]
#[repr(C, align(4))]
pub struct Block {
    /// A bit for each pixel, by rows.
    pub mask: u16,
    /// The block's number in the tile, by rows.
    pub place: u8,
    pub primitive: u8,
}

impl Block {
    #[inline(always)]
    pub fn x(self) -> u8 {
        self.place & 15
    }

    #[inline(always)]
    pub fn y(self) -> u8 {
        self.place >> 4
    }

    /// Sixteen blocks, as the words that `Batch::push` takes.
    #[inline(always)]
    pub fn words<S: Simd>(mask: Ints<S>, [x, y]: [Ints<S>; 2], primitive: Ints<S>) -> Ints<S> {
        mask | ((x + (y << 4)) & 0xFF) << 16 | primitive << 24
    }

    /// What moving by so many blocks adds to a word.
    #[inline(always)]
    pub const fn step(x: i32, y: i32) -> i32 {
        (x + (y << 4)) << 16
    }

    /// The reverse of `words`, without the masks.
    #[inline(always)]
    pub fn of_words<S: Simd>(words: Ints<S>) -> ([Ints<S>; 2], Ints<S>) {
        ([words >> 16 & 15, words >> 20 & 15], words >> 24 & 0xFF)
    }
}
