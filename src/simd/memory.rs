//! Moving vectors from and to images: rows of pixels, and lists of words.

use std::mem::MaybeUninit;

use fearless_simd::{Level, u8x64};

use super::prelude::*;
#[cfg(target_feature = "sse2")]
use super::x86::*;
use crate::sys::pool;

/// Asks for the cache line at an address, which need not be valid.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_feature = "sse2")]
    // SAFETY: the instruction is part of SSE, and never faults.
    unsafe {
        _mm_prefetch::<_MM_HINT_T0>(address.cast())
    };
    let _ = address;
}

/// `prefetch`, for lines that are about to be written. By default it does nothing.
#[derive(Clone, Copy, Default)]
pub struct WritePrefetch(bool);

impl WritePrefetch {
    /// For memory that is in the cache unless a worker has read it.
    #[inline]
    pub fn from_workers() -> Self {
        Self(pool::threads() > 1 && Self::at(super::level()).0)
    }

    /// It does nothing where the processor may lack the instruction.
    #[inline(always)]
    pub fn at(_level: Level) -> Self {
        #[cfg(target_feature = "sse2")]
        return Self(matches!(_level, Level::Avx2(_) | Level::Avx512(_)));
        #[cfg(not(target_feature = "sse2"))]
        Self(false)
    }

    #[inline(always)]
    pub fn line<T>(self, _address: *const T) {
        if self.0 {
            #[cfg(target_feature = "sse2")]
            // SAFETY: processors of those levels know the instruction, and it never faults.
            unsafe {
                std::arch::asm!("prefetchw [{}]", in(reg) _address.addr(), options(nomem, nostack, preserves_flags))
            };
        }
    }

    /// Asks for the line that lies `distance` bytes past the end of a growing list.
    #[inline(always)]
    pub fn beyond<T>(self, list: &[T], distance: usize) {
        self.line(list.as_ptr_range().end.wrapping_byte_add(distance));
    }
}

/// `*place = record`, in one piece. A load of a record that has just been stored in parts stalls.
#[inline(always)]
pub fn store_whole(place: &mut [f32; 4], record: [f32; 4]) {
    #[cfg(target_feature = "sse2")]
    let record = {
        let mut whole: __m128 = bytemuck::cast(record);
        // SAFETY: there is no instruction. It only keeps the compiler from taking the vector apart.
        unsafe {
            std::arch::asm!("/* {} */", inout(xmm_reg) whole, options(pure, nomem, nostack, preserves_flags))
        };
        bytemuck::cast(whole)
    };
    *place = record;
}

/// The index, of which the compiler then knows nothing. It turns many scalar loads at one index into
/// a gather, which is several times slower.
#[inline(always)]
pub fn apart(index: u8) -> u8 {
    #[cfg(target_feature = "sse2")]
    let index = {
        let mut index = usize::from(index);
        // SAFETY: there is no instruction.
        unsafe {
            std::arch::asm!("/* {} */", inout(reg) index, options(pure, nomem, nostack, preserves_flags))
        };
        index as u8
    };
    index
}

/// Room for the lanes of a vector, so that each is had with one load.
pub struct Spill(MaybeUninit<Row>);

impl Spill {
    pub const NEW: Self = Self(MaybeUninit::uninit());

    #[inline(always)]
    pub fn lanes<S: Simd>(&mut self, vector: Ints<S>) -> &[i32; LANES] {
        let row = match vector.simd.level() {
            // On Intel's processors, a load from the upper half of a store of 64 bytes waits until
            // that has reached the cache.
            #[cfg(target_feature = "sse2")]
            Level::Avx512(_) => {
                let (low, high) = vector.split();
                let halves = self.0.as_mut_ptr().cast::<__m256i>();
                // SAFETY: a row is two such halves, and is aligned for them.
                unsafe {
                    halves.write_volatile(bytemuck::cast(low.to_array()));
                    halves
                        .add(1)
                        .write_volatile(bytemuck::cast(high.to_array()));
                    self.0.assume_init_mut()
                }
            }
            _ => self.0.write(Row::of(vector)),
        };
        std::hint::black_box(bytemuck::cast_ref(&row.0))
    }
}

/// Loads up to sixteen words. The other lanes are zero.
#[inline(always)]
pub fn load_words<S: Simd>(simd: S, bytes: &[u8]) -> Words<S> {
    if let Some(whole) = bytes.first_chunk::<64>() {
        return u8x64::load_array_ref(simd, whole).bitcast();
    }
    #[cfg(target_feature = "sse2")]
    if let Level::Avx512(_) = simd.level() {
        let present = (1 << (bytes.len() / 4)) - 1;
        // SAFETY: the level proves the instruction, which reads only the lanes of the mask.
        return unsafe { _mm512_maskz_loadu_epi32(present, bytes.as_ptr().cast()) }.simd_into(simd);
    }
    #[cfg(target_feature = "sse2")]
    if let Level::Avx2(_) = simd.level() {
        let present = Ints::from_fn(simd, |lane| lane as i32).simd_lt((bytes.len() / 4) as i32);
        let mut halves: [__m256i; 2] = bytemuck::cast(present.to_vector().to_array());
        for (index, half) in halves.iter_mut().enumerate() {
            // SAFETY: as above.
            *half = unsafe {
                _mm256_maskload_epi32(bytes.as_ptr().wrapping_add(32 * index).cast(), *half)
            };
        }
        return Words::load_array(simd, bytemuck::cast(halves));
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
    #[cfg(target_feature = "sse2")]
    if let Level::Avx512(_) = words.simd.level() {
        let present = (1 << (bytes.len() / 4)) - 1;
        // SAFETY: the level proves the instruction, which writes only the lanes of the mask.
        return unsafe {
            _mm512_mask_storeu_epi32(bytes.as_mut_ptr().cast(), present, words.into())
        };
    }
    bytes.copy_from_slice(&words.to_bytes().as_slice()[..bytes.len()]);
}

/// The lane of `table` that each lane of `index` names, by its four low bits.
#[inline(always)]
pub fn look_up<S: Simd>(table: &Row, index: Ints<S>) -> Ints<S> {
    let simd = index.simd;
    match simd.level() {
        #[cfg(target_feature = "sse2")]
        // SAFETY: the level proves the instruction.
        Level::Avx512(_) => unsafe {
            _mm512_permutexvar_epi32(index.into(), table.ints(simd).into()).simd_into(simd)
        },
        #[cfg(target_feature = "sse2")]
        Level::Avx2(_) => {
            let [low, high]: [__m256; 2] = bytemuck::cast(*table);
            let mut halves: [__m256i; 2] = bytemuck::cast(index.to_array());
            for index in &mut halves {
                // SAFETY: the level proves the instructions.
                *index = unsafe {
                    _mm256_castps_si256(_mm256_blendv_ps(
                        _mm256_permutevar8x32_ps(low, *index),
                        _mm256_permutevar8x32_ps(high, *index),
                        _mm256_castsi256_ps(_mm256_slli_epi32::<28>(*index)),
                    ))
                };
            }
            Ints::load_array(simd, bytemuck::cast(halves))
        }
        _ => Ints::from_fn(simd, |lane| table.int(index[lane] as usize % LANES)),
    }
}

/// `look_up` in a table twice as long, by five bits.
#[inline(always)]
pub fn look_up_in_two<S: Simd>(table: &[u32; 2 * LANES], index: Words<S>) -> Words<S> {
    let simd = index.simd;
    match simd.level() {
        #[cfg(target_feature = "sse2")]
        // SAFETY: the level proves the instruction.
        Level::Avx512(_) => unsafe {
            let [low, high]: [__m512i; 2] = bytemuck::cast(*table);
            _mm512_permutex2var_epi32(low, index.into(), high).simd_into(simd)
        },
        _ => Words::from_fn(simd, |lane| table[index[lane] as usize % table.len()]),
    }
}

/// Stores the `chosen` lanes first, in order, and counts them. The rest of `list` becomes anything.
#[inline(always)]
pub fn store_chosen<S: Simd>(values: Ints<S>, chosen: Mask<S>, list: &mut [i32; LANES]) -> usize {
    let set = bits(chosen);
    match values.simd.level() {
        #[cfg(target_feature = "sse2")]
        Level::Avx512(_) => values.compress(chosen).store_array(list),
        #[cfg(target_feature = "sse2")]
        Level::Avx2(_) => {
            /// For each set of eight lanes, their numbers, in four bits each. It stays in the cache.
            static ORDERS: [u32; 256] = {
                let (mut orders, mut set) = ([0; 256], 1_usize);
                while set < 256 {
                    orders[set] = orders[set & (set - 1)] << 4 | set.trailing_zeros();
                    set += 1;
                }
                orders
            };
            let halves: [__m256i; 2] = bytemuck::cast(values.to_array());
            let starts = [0, (set as u8).count_ones() as usize];
            for (index, (&half, &start)) in halves.iter().zip(&starts).enumerate() {
                let set = set.to_le_bytes()[index];
                // SAFETY: the level proves the instructions.
                let packed: [i32; LANES / 2] = bytemuck::cast(unsafe {
                    let order = _mm256_set1_epi32(ORDERS[usize::from(set)] as i32);
                    let shifts = _mm256_setr_epi32(0, 4, 8, 12, 16, 20, 24, 28);
                    _mm256_permutevar8x32_epi32(half, _mm256_srlv_epi32(order, shifts))
                });
                list[start..][..LANES / 2].copy_from_slice(&packed);
            }
        }
        _ => {
            let mut len = 0;
            for (lane, &value) in values.as_array().iter().enumerate() {
                list[len % LANES] = value;
                len += usize::from(set >> lane & 1);
            }
        }
    }
    set.count_ones() as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::at_every_level;

    #[test]
    fn lanes_are_looked_up_and_chosen_in_order() {
        at_every_level!(simd => {
            let counting = Ints::from_fn(simd, |lane| lane as i32);
            let found = look_up(&Row::of(counting * 10), counting * 7 - 32);
            assert_eq!(found.as_slice()[..6], [0, 70, 140, 50, 120, 30]);
            let table = std::array::from_fn(|at| at as u32 * 10);
            let found = look_up_in_two(&table, (counting * 7 - 32).bitcast::<Words<_>>());
            assert_eq!(found.as_slice()[..6], [0, 70, 140, 210, 280, 30]);

            let mut list = [0; LANES];
            let len = store_chosen(counting, lanes(simd, 0b1000_0010_1000_0110), &mut list);
            assert_eq!(list[..len], [1, 2, 7, 9, 15]);
        });
    }
}
