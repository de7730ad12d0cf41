//! Reading texels at scattered places.
//!
//! Gathering is slow, so there is a quicker way for blocks whose texels are near each other. With
//! AVX-512, 8x8 texels fit four registers, and a block with mipmaps or magnification mostly reads
//! within that. At the other levels, two neighbouring texels are loaded at once.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;
use std::marker::PhantomData;

#[cfg(target_arch = "x86_64")]
use fearless_simd::Level;
use fearless_simd::{u16x32, u64x8};

use super::prelude::*;

/// For each pixel, a column and a row. As unsigned numbers, -1 is beyond any image.
pub type Pairs<S> = u16x32<S>;

/// The same column and row for each pixel.
#[inline(always)]
pub fn pair<S: Simd>(simd: S, [column, row]: [u16; 2]) -> Pairs<S> {
    Words::splat(simd, u32::from(column) | u32::from(row) << 16).bitcast()
}

/// An image of four-byte texels. Its methods never read outside it, whatever they are given.
#[derive(Clone, Copy)]
pub struct Texels<'a> {
    start: *const u8,
    pitch: i32,
    /// The greatest column, and the greatest row.
    last: [u16; 2],
    memory: PhantomData<&'a [u8]>,
}

impl Texels<'_> {
    /// # Safety
    /// `height` rows of `width` texels, at least one of each, must stay readable at steps of
    /// `pitch` from `start`, all within 2 GiB of it.
    #[inline(always)]
    pub unsafe fn new(start: *const u8, pitch: isize, width: u32, height: u32) -> Self {
        let last = |size: u32| (size - 1).min(0xFFFE) as u16;
        Self {
            start,
            pitch: pitch as i32,
            last: [last(width), last(height)],
            memory: PhantomData,
        }
    }

    /// One of the four places that a first and a second column and row make, first row first.
    #[inline(always)]
    pub fn corner<S: Simd>(places: [Pairs<S>; 2], index: usize) -> Pairs<S> {
        (places[index & 1].bitcast::<Words<S>>() & 0xFFFF
            | places[index >> 1].bitcast::<Words<S>>() & 0xFFFF_0000)
            .bitcast()
    }

    /// Whether each place is within `limit` in both its column and its row.
    #[inline(always)]
    fn within<S: Simd>(places: Pairs<S>, limit: [u16; 2]) -> Mask<S> {
        places
            .saturating_sub(pair(places.simd, limit))
            .bitcast::<Words<S>>()
            .simd_eq(0)
    }

    #[inline(always)]
    pub fn holds<S: Simd>(self, places: Pairs<S>) -> Mask<S> {
        Self::within(places, self.last)
    }

    /// The byte offsets of the places, clamped to `limit`.
    #[inline(always)]
    fn offsets<S: Simd>(self, places: Pairs<S>, limit: [u16; 2]) -> Ints<S> {
        let places: Words<S> = places.min(pair(places.simd, limit)).bitcast();
        (places >> 16).bitcast::<Ints<S>>() * self.pitch
            + ((places & 0xFFFF) << 2).bitcast::<Ints<S>>()
    }

    /// The texel at each place, or `border` outside the image.
    #[inline(always)]
    pub fn gather<S: Simd>(self, places: Pairs<S>, border: Words<S>) -> Words<S> {
        let offsets = self.offsets(places, self.last);
        #[cfg(target_arch = "x86_64")]
        if let Level::Avx512(_) = places.simd.level() {
            let inside = bits(self.holds(places));
            // SAFETY: the level proves the instruction, and the offsets lie within the image.
            return unsafe {
                _mm512_mask_i32gather_epi32::<1>(
                    border.into(),
                    inside,
                    offsets.into(),
                    self.start.cast(),
                )
            }
            .simd_into(places.simd);
        }
        let offsets = std::hint::black_box(offsets.as_array());
        let mut texels = [0; LANES];
        for lane in 0..LANES {
            // SAFETY: the offsets lie within the image.
            texels[lane] = unsafe {
                self.start
                    .offset(offsets[lane] as isize)
                    .cast::<u32>()
                    .read_unaligned()
            };
        }
        self.holds(places)
            .select(Words::load_array(places.simd, texels), border)
    }

    /// The texels at each `corner`.
    #[inline(always)]
    pub fn gather_four<S: Simd>(self, places: [Pairs<S>; 2], border: Words<S>) -> [Words<S>; 4] {
        [
            self.gather(places[0], border),
            self.gather(Self::corner(places, 1), border),
            self.gather(Self::corner(places, 2), border),
            self.gather(places[1], border),
        ]
    }

    /// Whether `pick` serves the `live` pixels, and what it needs to know.
    #[inline(always)]
    pub fn locate<S: Simd>(self, [first, second]: [Pairs<S>; 2], live: u16) -> (bool, u32) {
        #[cfg(target_arch = "x86_64")]
        if let Level::Avx512(_) = first.simd.level() {
            let greatest = pair(
                first.simd,
                [
                    self.last[0].saturating_sub(7),
                    self.last[1].saturating_sub(7),
                ],
            );
            let corner = window::least(first, live, greatest);
            let fits = Self::within(
                (first - corner).max(second - corner),
                [self.last[0].min(7), self.last[1].min(7)],
            );
            return (bits(fits) & live == live, corner.bitcast::<Words<S>>()[0]);
        }
        let step: Words<S> = (second - first).bitcast();
        let fits = (step & 0xFFFF).simd_eq(1) & self.holds(first.max(second));
        (bits(fits) & live == live, 0)
    }

    /// `gather_four`, for the pixels that `locate` found it to serve.
    #[inline(always)]
    pub fn pick<S: Simd>(self, located: u32, places: [Pairs<S>; 2]) -> [Words<S>; 4] {
        let simd = places[0].simd;
        #[cfg(target_arch = "x86_64")]
        if let Level::Avx512(_) = simd.level() {
            let left = (located as u16).min(self.last[0].saturating_sub(7));
            let bottom = ((located >> 16) as u16).min(self.last[1].saturating_sub(7));
            let (pitch, columns) = (
                self.pitch as isize,
                0xFF_u8 >> 7_u16.saturating_sub(self.last[0]),
            );
            let start = self
                .start
                .wrapping_offset(bottom as isize * pitch + left as isize * 4);
            let corner = Words::splat(simd, located).bitcast::<Pairs<S>>();
            return window::pick(
                [places[0] - corner, places[1] - corner],
                #[inline(always)]
                |y| {
                    let row = start.wrapping_offset(y.min(self.last[1].into()) as isize * pitch);
                    // SAFETY: the level proves the instruction. The corner leaves room for 8x8 texels,
                    // and of a smaller image only the columns and rows that it has are read.
                    unsafe { _mm256_maskz_loadu_epi32(columns, row.cast()) }
                },
            );
        }
        let _ = located;
        let mut texels = [Words::splat(simd, 0); 4];
        let Some(last_left) = self.last[0].checked_sub(1) else {
            return texels;
        };
        for row in 0..2 {
            let offsets = self
                .offsets(Self::corner(places, 2 * row), [last_left, self.last[1]])
                .to_array();
            let offsets = std::hint::black_box(&offsets);
            let mut both = [[0; 8]; 2];
            for (lane, both) in both.as_flattened_mut().iter_mut().enumerate() {
                // SAFETY: each offset is that of a texel with another to its right.
                *both = unsafe {
                    self.start
                        .offset(offsets[lane] as isize)
                        .cast::<u64>()
                        .read_unaligned()
                };
            }
            let low: Words<S> = u64x8::load_array(simd, both[0]).bitcast();
            (texels[2 * row], texels[2 * row + 1]) =
                low.deinterleave(u64x8::load_array(simd, both[1]).bitcast::<Words<S>>());
        }
        texels
    }
}

/// Picking from 8x8 texels in registers.
#[cfg(target_arch = "x86_64")]
mod window {
    use super::*;

    /// In every lane, the least column and the least row of the `live` places and of `limit`.
    #[inline(always)]
    pub fn least<S: Simd>(places: Pairs<S>, live: u16, limit: Pairs<S>) -> Pairs<S> {
        assert!(matches!(places.simd.level(), Level::Avx512(_)));
        // SAFETY: the level proves the instructions.
        unsafe {
            let mut least = _mm512_min_epu16(
                _mm512_mask_mov_epi32(limit.into(), live, places.into()),
                limit.into(),
            );
            least = _mm512_min_epu16(least, _mm512_shuffle_i32x4::<0b0100_1110>(least, least));
            least = _mm512_min_epu16(least, _mm512_shuffle_i32x4::<0b1011_0001>(least, least));
            least = _mm512_min_epu16(least, _mm512_shuffle_epi32::<0b0100_1110>(least));
            _mm512_min_epu16(least, _mm512_shuffle_epi32::<0b1011_0001>(least))
                .simd_into(places.simd)
        }
    }

    /// The texels at each corner of `places`, which count within the eight rows that `row` loads.
    #[inline(always)]
    pub fn pick<S: Simd>(places: [Pairs<S>; 2], row: impl Fn(usize) -> __m256i) -> [Words<S>; 4] {
        let simd = places[0].simd;
        assert!(matches!(simd.level(), Level::Avx512(_)));
        let mut texels = [Words::splat(simd, 0); 4];
        // SAFETY: the level proves the instructions.
        unsafe {
            let mut window = [_mm512_setzero_si512(); 4];
            for (index, rows) in window.iter_mut().enumerate() {
                *rows = _mm512_inserti64x4::<1>(
                    _mm512_castsi256_si512(row(2 * index)),
                    row(2 * index + 1),
                );
            }
            for (index, texel) in texels.iter_mut().enumerate() {
                let place = _mm512_madd_epi16(
                    Texels::corner(places, index).into(),
                    pair(simd, [1, 8]).into(),
                );
                let upper =
                    _mm512_test_epi32_mask(places[index >> 1].into(), pair(simd, [0, 4]).into());
                let lower = _mm512_mask2_permutex2var_epi32(window[0], place, !upper, window[1]);
                *texel = _mm512_mask2_permutex2var_epi32(window[2], lower, upper, window[3])
                    .simd_into(simd);
            }
        }
        texels
    }
}
