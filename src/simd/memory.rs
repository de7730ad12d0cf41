//! Moving vectors from and to images: blocks of pixels, and scattered texels.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;
use std::marker::PhantomData;

#[cfg(target_arch = "x86_64")]
use fearless_simd::Level;
use fearless_simd::{u8x64, u32x4};

use super::prelude::*;

/// Loads 4x4 pixels of four bytes.
///
/// # Safety
/// Sixteen bytes must be readable at `start`, and at the next three steps of `pitch`.
#[inline(always)]
pub unsafe fn load_rows<S: Simd>(simd: S, start: *const u8, pitch: isize) -> Words<S> {
    let mut rows = [u32x4::splat(simd, 0); 4];
    for (y, row) in (0..4).zip(&mut rows) {
        // SAFETY: the caller's promise.
        let pixels = unsafe { start.offset(y * pitch).cast::<[u32; 4]>().read_unaligned() };
        *row = u32x4::load_array(simd, pixels);
    }
    rows[0].combine(rows[1]).combine(rows[2].combine(rows[3]))
}

/// Stores 4x4 pixels of four bytes.
///
/// # Safety
/// Sixteen bytes must be writable at `start`, and at the next three steps of `pitch`.
#[inline(always)]
pub unsafe fn store_rows<S: Simd>(block: Words<S>, start: *mut u8, pitch: isize) {
    let (low, high) = block.split();
    let ((first, second), (third, fourth)) = (low.split(), high.split());
    for (y, row) in (0..4).zip([first, second, third, fourth]) {
        // SAFETY: the caller's promise.
        unsafe {
            start
                .offset(y * pitch)
                .cast::<[u32; 4]>()
                .write_unaligned(row.to_array())
        };
    }
}

/// Loads up to sixteen words. The other lanes are zero.
#[inline(always)]
pub fn load_words<S: Simd>(simd: S, bytes: &[u8]) -> Words<S> {
    if let Some(whole) = bytes.first_chunk::<64>() {
        return u8x64::load_array_ref(simd, whole).bitcast();
    }
    #[cfg(target_arch = "x86_64")]
    if let Level::Avx512(_) = simd.level() {
        let present = (1 << (bytes.len() / 4)) - 1;
        // SAFETY: the level proves the instruction, which reads only the lanes of the mask.
        return unsafe { _mm512_maskz_loadu_epi32(present, bytes.as_ptr().cast()) }.simd_into(simd);
    }
    let mut whole = [0; 64];
    whole[..bytes.len()].copy_from_slice(bytes);
    u8x64::load_array(simd, whole).bitcast()
}

/// Stores as many of the words as fit.
#[inline(always)]
pub fn store_words<S: Simd>(words: Words<S>, bytes: &mut [u8]) {
    if let Some(whole) = bytes.first_chunk_mut::<64>() {
        return words.to_bytes().store_array(whole);
    }
    #[cfg(target_arch = "x86_64")]
    if let Level::Avx512(_) = words.simd.level() {
        let present = (1 << (bytes.len() / 4)) - 1;
        // SAFETY: the level proves the instruction, which writes only the lanes of the mask.
        return unsafe {
            _mm512_mask_storeu_epi32(bytes.as_mut_ptr().cast(), present, words.into())
        };
    }
    bytes.copy_from_slice(&words.to_bytes().as_slice()[..bytes.len()]);
}

/// An image of four-byte texels. Its methods clamp coordinates, so they never read outside it.
#[derive(Clone, Copy)]
pub struct Texels<'a> {
    start: *const u8,
    pitch: i32,
    /// The greatest column, and the greatest row.
    last: [u32; 2],
    memory: PhantomData<&'a [u8]>,
}

impl Texels<'_> {
    /// # Safety
    /// `height` rows of `width` texels, at least one of each, must stay readable at steps of
    /// `pitch` from `start`, all within 2 GiB of it.
    #[inline(always)]
    pub unsafe fn new(start: *const u8, pitch: isize, width: u32, height: u32) -> Self {
        Self {
            start,
            pitch: pitch as i32,
            last: [width - 1, height - 1],
            memory: PhantomData,
        }
    }

    #[inline(always)]
    pub fn gather<S: Simd>(self, x: Ints<S>, y: Ints<S>) -> Words<S> {
        let x: Ints<S> = x.bitcast::<Words<S>>().min(self.last[0]).bitcast();
        let y: Ints<S> = y.bitcast::<Words<S>>().min(self.last[1]).bitcast();
        let (simd, offsets) = (x.simd, y * self.pitch + (x << 2));
        // SAFETY: the offsets lie within the image, and the level proves the instructions.
        unsafe {
            match simd.level() {
                #[cfg(target_arch = "x86_64")]
                Level::Avx512(_) => {
                    _mm512_i32gather_epi32::<1>(offsets.into(), self.start.cast()).simd_into(simd)
                }
                _ => {
                    let mut texels = [0; LANES];
                    for (texel, offset) in texels.iter_mut().zip(offsets.to_array()) {
                        *texel = self
                            .start
                            .offset(offset as isize)
                            .cast::<u32>()
                            .read_unaligned();
                    }
                    Words::load_array(simd, texels)
                }
            }
        }
    }

    /// The texel at each `x` and `y`. Only `live` lanes are meaningful.
    #[inline(always)]
    pub fn gather_one<S: Simd>(self, x: Ints<S>, y: Ints<S>, live: u16) -> Words<S> {
        match self.pick_from_window([x; 2], [y; 2], live) {
            Some([texels, ..]) => texels,
            None => self.gather(x, y),
        }
    }

    /// The four texels of a bilinear filter, first row first. Only `live` lanes are meaningful.
    #[inline(always)]
    pub fn gather_four<S: Simd>(
        self,
        x: [Ints<S>; 2],
        y: [Ints<S>; 2],
        live: u16,
    ) -> [Words<S>; 4] {
        match self.pick_from_window(x, y, live) {
            Some(texels) => texels,
            None => [
                self.gather(x[0], y[0]),
                self.gather(x[1], y[0]),
                self.gather(x[0], y[1]),
                self.gather(x[1], y[1]),
            ],
        }
    }

    #[cfg(not(target_arch = "x86_64"))]
    fn pick_from_window<S: Simd>(
        self,
        _: [Ints<S>; 2],
        _: [Ints<S>; 2],
        _: u16,
    ) -> Option<[Words<S>; 4]> {
        None
    }

    /// With mipmaps or magnification, a block mostly reads within 8x8 texels. Those fit four
    /// registers, and picking from them is several times as fast as gathering.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn pick_from_window<S: Simd>(
        self,
        x: [Ints<S>; 2],
        y: [Ints<S>; 2],
        live: u16,
    ) -> Option<[Words<S>; 4]> {
        let simd = x[0].simd;
        if !matches!(simd.level(), Level::Avx512(_)) {
            return None;
        }
        let greatest = self.last[0].checked_sub(7)? | self.last[1].checked_sub(7)? << 16;
        // SAFETY: the level proves the instructions. The corner is at most `greatest` in both
        // halves, so the window lies within the image.
        unsafe {
            let greatest = _mm512_set1_epi32(greatest as i32);
            let mut corner = _mm512_mask_mov_epi32(greatest, live, (x[0] | y[0] << 16).into());
            corner = _mm512_min_epu16(corner, _mm512_shuffle_i32x4::<0b0100_1110>(corner, corner));
            corner = _mm512_min_epu16(corner, _mm512_shuffle_i32x4::<0b1011_0001>(corner, corner));
            corner = _mm512_min_epu16(corner, _mm512_shuffle_epi32::<0b0100_1110>(corner));
            corner = _mm512_min_epu16(corner, _mm512_shuffle_epi32::<0b1011_0001>(corner));
            let corner: Ints<S> = _mm512_min_epu16(corner, greatest).simd_into(simd);
            let (left, bottom) = (corner & 0xFFFF, corner >> 16);
            let (x, y) = ([x[0] - left, x[1] - left], [y[0] - bottom, y[1] - bottom]);
            if bits(((x[0] | x[1] | y[0] | y[1]) & !7).simd_eq(0)) & live != live {
                return None;
            }

            let pitch = self.pitch as isize;
            let first = corner[0] as isize;
            let start = self
                .start
                .offset((first >> 16) * pitch + (first & 0xFFFF) * 4);
            let mut window = [_mm512_setzero_si512(); 4];
            for (pair, rows) in (0..4).zip(&mut window) {
                let lower = _mm256_loadu_si256(start.offset(2 * pair * pitch).cast());
                let upper = _mm256_loadu_si256(start.offset((2 * pair + 1) * pitch).cast());
                *rows = _mm512_inserti64x4::<1>(_mm512_castsi256_si512(lower), upper);
            }
            let mut texels = [Words::splat(simd, 0); 4];
            for (corner, texel) in texels.iter_mut().enumerate() {
                let (x, y) = (x[corner & 1], y[corner >> 1]);
                let index = (x | y << 3).into();
                let lower = _mm512_permutex2var_epi32(window[0], index, window[1]);
                let upper = _mm512_permutex2var_epi32(window[2], index, window[3]);
                *texel = _mm512_mask_blend_epi32(bits(y.simd_gt(3)), lower, upper).simd_into(simd);
            }
            Some(texels)
        }
    }
}
