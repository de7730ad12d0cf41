//! Moving vectors from and to images: blocks of pixels, and scattered records.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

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
    for (y, row) in rows.iter_mut().enumerate() {
        // SAFETY: the caller's promise.
        let pixels = unsafe {
            start
                .offset(y as isize * pitch)
                .cast::<[u32; 4]>()
                .read_unaligned()
        };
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
    for (y, row) in [first, second, third, fourth].iter().enumerate() {
        // SAFETY: the caller's promise.
        unsafe {
            start
                .offset(y as isize * pitch)
                .cast::<[u32; 4]>()
                .write_unaligned(row.to_array())
        };
    }
}

/// Asks for the cache line at an address, which need not be valid.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the instruction is part of x86-64, and never faults.
    unsafe {
        _mm_prefetch::<_MM_HINT_T0>(address.cast())
    };
    let _ = address;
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

/// The components of the four-word groups at each `index`, which is clamped to those there are.
#[inline(always)]
pub fn gather_quads<S: Simd>(quads: &[[f32; 4]], index: Words<S>) -> [Floats<S>; 4] {
    let last = u32::try_from(quads.len()).map_or(u32::MAX, |len| len.wrapping_sub(1));
    assert!(!quads.is_empty());
    // Through memory, the lanes are had with one load each.
    let indices = index.min(last).to_array();
    let indices = std::hint::black_box(&indices);
    let mut gathered = [[0.0; 4]; LANES];
    for lane in 0..LANES {
        // SAFETY: the index is at most the last.
        gathered[lane] = unsafe { *quads.get_unchecked(indices[lane] as usize) };
    }
    components(index.simd, &gathered)
}
