//! Vectors of 16 lanes, the same at every SIMD level.
//!
//! A kernel is a `#[simd]` function, generic over the level. Whatever it calls with vectors is
//! `#[inline(always)]`, closures too, or it would be compiled for the baseline processor.
//!
//! Processors disagree on NaN in `min` and `max`, and on floats that do not fit an integer. So
//! kernels use the `min`, `max` and `clamp` of this module, and clamp before they convert.
//!
//! `cfg(target_feature = "sse2")` stands for x86 of either width.

mod color;
mod layout;
mod level;
mod math;
mod memory;
mod native;
mod records;
mod texels;
mod window;

#[cfg(target_arch = "x86")]
use std::arch::x86;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64 as x86;

pub use color::{
    CHUNK, Color, Colors, Narrow, Rows, WEIGHT_ONE, Wide, fraction, from_byte, in_both_halves,
    to_rgba8, towards,
};
pub use fearless_simd::dispatch;
#[cfg(test)]
pub(crate) use level::{at_every_level, every_level};
pub use level::{level, level_name};
pub use memory::{
    Spill, WritePrefetch, apart, load_words, look_up, look_up_in_two, prefetch, store_chosen,
    store_whole, store_words,
};
pub use records::{append_chosen, append_first, gather_pairs, gather_quads, split_triples};
pub use texels::{Pairs, Texels, corner, pair};
pub use window::Windows;

/// What every kernel needs.
pub mod prelude {
    pub use fearless_simd::prelude::*;
    pub use fearless_simd_macros::simd;

    pub use super::layout::*;
    pub use super::math::*;
    pub use super::native::{bits, round, shuffles_bytes, signs, unzip, whole};
    pub use super::{Floats, Ints, LANE_X, LANE_Y, LANES, Mask, Row, Words};
}

use fearless_simd::prelude::*;

pub const LANES: usize = 16;

pub type Floats<S> = fearless_simd::f32x16<S>;
pub type Ints<S> = fearless_simd::i32x16<S>;
pub type Words<S> = fearless_simd::u32x16<S>;
pub type Mask<S> = fearless_simd::mask32x16<S>;

/// Where each lane lies in a block of 4x4 pixels.
pub const LANE_X: [i32; LANES] = [0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3];
pub const LANE_Y: [i32; LANES] = [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3];

/// A vector in memory. Integers are kept as the floats that have their bits.
#[derive(Clone, Copy, Debug, Default, bytemuck::Zeroable, bytemuck::Pod)]
#[repr(C, align(64))]
pub struct Row(pub [f32; LANES]);

impl Row {
    pub const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    pub fn floats<S: Simd>(&self, simd: S) -> Floats<S> {
        Floats::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn ints<S: Simd>(&self, simd: S) -> Ints<S> {
        self.floats(simd).bitcast()
    }

    #[inline(always)]
    pub fn words<S: Simd>(&self, simd: S) -> Words<S> {
        self.floats(simd).bitcast()
    }

    #[inline(always)]
    pub fn of<S: Simd>(vector: impl Bytes<Bytes = fearless_simd::u8x64<S>>) -> Self {
        Self(vector.bitcast::<Floats<S>>().to_array())
    }

    #[inline(always)]
    pub fn int(&self, lane: usize) -> i32 {
        self.0[lane].to_bits() as i32
    }
}
