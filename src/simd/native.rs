//! Operations that processors have and the portable vectors lack. Every form gives the same bits.

#[cfg(target_arch = "aarch64")]
use std::arch::aarch64::*;

use fearless_simd::prelude::*;
use fearless_simd::{Level, i16x32, u8x64, u16x32};

use super::math::to_fraction;
#[cfg(target_feature = "sse2")]
use super::x86::*;
use super::{Floats, Ints, LANES, Mask, Row};

/// Applies an instruction to each register of the named vectors.
macro_rules! each_register {
    ($simd:expr, ($($name:ident),+), $register:ty, $operation:expr) => {{
        let simd = $simd;
        const COUNT: usize = size_of::<Row>() / size_of::<$register>();
        $(let $name: [$register; COUNT] = bytemuck::cast($name.to_array());)+
        let mut results = [bytemuck::Zeroable::zeroed(); COUNT];
        for (index, result) in results.iter_mut().enumerate() {
            $(let $name = $name[index];)+
            // SAFETY: the level proves that the processor has the instruction.
            *result = unsafe { $operation };
        }
        Floats::load_array(simd, bytemuck::cast(results)).bitcast()
    }};
}

/// Chooses the instruction of the level, or else the portable form.
macro_rules! native {
    (
        $simd:expr, $names:tt,
        $($family:literal $($level:ident)|+: $register:ty => $operation:expr,)+
        _ => $portable:expr $(,)?
    ) => {
        match $simd.level() {
            $(
                #[cfg(target_feature = $family)]
                $(Level::$level(_))|+ => each_register!($simd, $names, $register, $operation),
            )+
            _ => $portable,
        }
    };
}

/// The nearest integer, ties to even. The value must not be NaN or too great; one that is too
/// small gives the least integer.
#[inline(always)]
pub fn round<S: Simd>(value: Floats<S>) -> Ints<S> {
    native! {
        value.simd, (value),
        "sse2" Avx512: __m512 => _mm512_cvtps_epi32(value),
        "sse2" Avx2: __m256 => _mm256_cvtps_epi32(value),
        "sse2" Sse2 | Sse4_2: __m128 => _mm_cvtps_epi32(value),
        "neon" Neon: float32x4_t => vcvtnq_s32_f32(value),
        _ => value.round_ties_even().to_int_precise(),
    }
}

/// The nearest integer to `product / 255`, for a product of two bytes.
#[inline(always)]
pub fn divide_by_255<S: Simd>(product: u16x32<S>) -> u16x32<S> {
    let biased = product + 128;
    native! {
        product.simd, (biased),
        "sse2" Avx512: __m512i => _mm512_mulhi_epu16(biased, _mm512_set1_epi16(257)),
        "sse2" Avx2: __m256i => _mm256_mulhi_epu16(biased, _mm256_set1_epi16(257)),
        "sse2" Sse2 | Sse4_2: __m128i => _mm_mulhi_epu16(biased, _mm_set1_epi16(257)),
        _ => (biased + (biased >> 8)) >> 8,
    }
}

/// The nearest integer to `difference * weight / WEIGHT_ONE`, for a difference of two bytes.
#[inline(always)]
pub fn weigh<S: Simd>(difference: u16x32<S>, weight: u16x32<S>) -> u16x32<S> {
    native! {
        weight.simd, (difference, weight),
        "sse2" Avx512: __m512i => _mm512_mulhrs_epi16(difference, weight),
        "sse2" Avx2: __m256i => _mm256_mulhrs_epi16(difference, weight),
        "sse2" Sse4_2: __m128i => _mm_mulhrs_epi16(difference, weight),
        "neon" Neon: int16x8_t => vqrdmulhq_s16(difference, weight),
        _ => {
            // The weight in parts, so that each product fits 16 bits.
            let difference: i16x32<S> = difference.bitcast();
            let weight: i16x32<S> = weight.bitcast();
            let low = (difference * (weight & 1)) >> 1;
            let middle = (difference * ((weight >> 1) & 127) + low) >> 7;
            ((difference * (weight >> 8) + middle + 64) >> 7).bitcast()
        }
    }
}

/// Within each four lanes, the even ones of `a` and then of `b`; and likewise the odd ones.
#[inline(always)]
pub fn unzip<S: Simd>(a: Floats<S>, b: Floats<S>) -> [Floats<S>; 2] {
    macro_rules! half {
        ($odd:literal, $order:literal, $neon:ident) => {
            native! {
                a.simd, (a, b),
                "sse2" Avx512: __m512 => _mm512_shuffle_ps::<$order>(a, b),
                "sse2" Avx2: __m256 => _mm256_shuffle_ps::<$order>(a, b),
                "sse2" Sse2 | Sse4_2: __m128 => _mm_shuffle_ps::<$order>(a, b),
                "neon" Neon: float32x4_t => $neon(a, b),
                _ => Floats::from_fn(a.simd, |lane| {
                    [a, b][lane / 2 % 2][lane / 4 * 4 + lane % 2 * 2 + $odd]
                }),
            }
        };
    }
    [
        half!(0, 0b1000_1000, vuzp1q_f32),
        half!(1, 0b1101_1101, vuzp2q_f32),
    ]
}

/// Whether `swizzle_dyn_within_blocks` is one instruction for each register.
#[inline(always)]
pub fn shuffles_bytes<S: Simd>(_simd: S) -> bool {
    #[cfg(target_feature = "sse2")]
    if let Level::Sse2(_) = _simd.level() {
        return false;
    }
    true
}

/// The vector, which the compiler cannot then take apart or merge with later shuffles.
#[inline(always)]
pub fn whole<S: Simd, V: Bytes<Bytes = u8x64<S>>>(vector: V) -> V {
    let vector: Floats<S> = vector.bitcast();
    #[cfg(target_feature = "sse2")]
    macro_rules! held {
        ($feature:literal, $register:ty, $class:ident, $value:expr) => {{
            #[inline]
            #[target_feature(enable = $feature)]
            unsafe fn held(mut value: $register) -> $register {
                // SAFETY: there is no instruction.
                unsafe {
                    std::arch::asm!("/* {} */", inout($class) value, options(pure, nomem, nostack, preserves_flags))
                };
                value
            }
            held($value)
        }};
    }
    native! {
        vector.simd, (vector),
        "sse2" Avx512: __m512 => held!("avx512f", __m512, zmm_reg, vector),
        "sse2" Avx2: __m256 => held!("avx", __m256, ymm_reg, vector),
        _ => vector.bitcast(),
    }
}

/// Two channels as `to_fraction` gives them for bytes, in the low and the high half of each lane.
#[inline(always)]
pub fn byte_pairs<S: Simd>(low: Floats<S>, high: Floats<S>) -> u16x32<S> {
    // Packing clamps from below. This `min` keeps a NaN, which converts to the least integer.
    #[cfg(target_feature = "sse2")]
    macro_rules! packed {
        ($ones:expr, $min:ident, $times:ident, $plus:ident, $convert:ident, $pack:ident, $($channel:ident),+) => {
            $pack($($convert($plus($times($min($ones(1.0), $channel), $ones(255.0)), $ones(0.5)))),+)
        };
    }
    // That leaves four of the one channel, and then four of the other.
    #[cfg(target_feature = "sse2")]
    const PAIRED: [u8; 16] = [0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15];
    native! {
        low.simd, (low, high),
        "sse2" Avx512: __m512 => _mm512_shuffle_epi8(
            packed!(
                _mm512_set1_ps, _mm512_min_ps, _mm512_mul_ps, _mm512_add_ps, _mm512_cvttps_epi32,
                _mm512_packus_epi32, low, high
            ),
            bytemuck::cast([PAIRED; 4]),
        ),
        "sse2" Avx2: __m256 => _mm256_shuffle_epi8(
            packed!(
                _mm256_set1_ps, _mm256_min_ps, _mm256_mul_ps, _mm256_add_ps, _mm256_cvttps_epi32,
                _mm256_packus_epi32, low, high
            ),
            bytemuck::cast([PAIRED; 2]),
        ),
        _ => (to_fraction(low, 255.0) | to_fraction(high, 255.0) << 16).bitcast(),
    }
}

/// A bit for each lane that is negative.
#[inline(always)]
pub fn signs<S: Simd>(values: Ints<S>) -> u16 {
    #[cfg(target_feature = "sse2")]
    if let Level::Avx2(_) = values.simd.level() {
        /// In assembly, or the compiler packs both halves into one register, which is slower.
        #[inline]
        #[target_feature(enable = "avx")]
        fn of_half(half: __m256) -> u32 {
            let signs;
            // SAFETY: the instruction only moves bits between the named registers.
            unsafe {
                std::arch::asm!(
                    "vmovmskps {:e}, {}", lateout(reg) signs, in(ymm_reg) half,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            signs
        }
        let [low, high]: [__m256; 2] = bytemuck::cast(values.to_array());
        // SAFETY: the level proves that the processor has AVX.
        return unsafe { of_half(low) | of_half(high) << (LANES / 2) } as u16;
    }
    values.simd_lt(0).to_bitmask() as u16
}

/// A bit for each lane that is set.
#[inline(always)]
pub fn bits<S: Simd>(mask: Mask<S>) -> u16 {
    #[cfg(target_feature = "sse2")]
    if let Level::Avx2(_) = mask.token().level() {
        return signs(mask.to_vector());
    }
    (mask.to_bitmask() & ((1 << LANES) - 1)) as u16
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{WEIGHT_ONE, at_every_level};

    #[test]
    fn narrow_arithmetic_rounds_to_nearest() {
        at_every_level!(simd => {
            for product in 0..=255 * 255 {
                let quotient = divide_by_255(u16x32::splat(simd, product))[0];
                assert_eq!(u32::from(quotient), (2 * u32::from(product) + 255) / 510);
            }
            for difference in -255..=255 {
                for weight in (0..WEIGHT_ONE).step_by(37).chain([WEIGHT_ONE / 2, WEIGHT_ONE - 1]) {
                    let [a, b] = [difference, weight].map(|it| u16x32::splat(simd, it as u16));
                    let nearest = (difference * weight + WEIGHT_ONE / 2) >> 15;
                    assert_eq!(i32::from(weigh(a, b)[0] as i16), nearest, "{difference} {weight}");
                }
            }
        });
    }

    #[test]
    fn channels_pack_as_they_round_one_by_one() {
        let values = [
            f32::NAN,
            -f32::NAN,
            f32::INFINITY,
            f32::NEG_INFINITY,
            3e9,
            -3e9,
            1.5,
            -0.5,
            -0.001,
            0.0,
            0.001,
            0.002,
            0.5,
            0.997,
            0.999,
            1.0,
        ];
        at_every_level!(simd => {
            let low = Floats::load_array(simd, values);
            let bytes = [0, 0, 255, 0, 255, 0, 255, 0, 0, 0, 0, 1, 128, 254, 255, 255];
            let expected: [[u16; 2]; LANES] = std::array::from_fn(|lane| [bytes[lane], bytes[15 - lane]]);
            assert_eq!(byte_pairs(low, low.reverse()).as_slice(), expected.as_flattened());
        });
    }

    #[test]
    fn lanes_keep_their_order() {
        at_every_level!(simd => {
            let counting = Floats::from_fn(simd, |lane| lane as f32);
            let [evens, odds] = unzip(counting, counting + 100.0);
            assert_eq!(evens.as_slice()[12..], [12.0, 14.0, 112.0, 114.0]);
            assert_eq!(odds.as_slice()[4..8], [5.0, 7.0, 105.0, 107.0]);
            assert_eq!(signs(round(counting - 10.5)), 0x03FF);
            assert_eq!(bits(counting.simd_gt(6.0)), 0xFF80);
        });
    }
}
