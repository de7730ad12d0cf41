//! Arithmetic on vectors, built only from operations that IEEE 754 defines exactly.

use fearless_simd::prelude::*;

use super::native::round;
use super::{Floats, Ints, LANES, Mask};
use crate::bits::set_bits;

#[inline(always)]
pub fn splat<S: Simd>(simd: S, value: f32) -> Floats<S> {
    Floats::splat(simd, value)
}

#[inline(always)]
pub fn splat4<S: Simd>(simd: S, [x, y, z, w]: [f32; 4]) -> [Floats<S>; 4] {
    [
        splat(simd, x),
        splat(simd, y),
        splat(simd, z),
        splat(simd, w),
    ]
}

/// The mask with a lane for each set bit.
#[inline(always)]
pub fn lanes<S: Simd>(simd: S, bits: u16) -> Mask<S> {
    Mask::from_bitmask(simd, bits.into())
}

/// The lanes whose bits are set, lowest first.
#[inline(always)]
pub fn set_lanes(set: u16) -> impl Iterator<Item = usize> {
    set_bits(set).map(|lane| lane % LANES)
}

/// Gives `limit` if either is NaN.
#[inline(always)]
pub fn max<S: Simd>(value: Floats<S>, limit: impl SimdInto<Floats<S>, S>) -> Floats<S> {
    let limit = limit.simd_into(value.simd);
    if cfg!(target_feature = "sse2") {
        value.max(limit)
    } else {
        value.simd_gt(limit).select(value, limit)
    }
}

/// Gives `limit` if either is NaN.
#[inline(always)]
pub fn min<S: Simd>(value: Floats<S>, limit: impl SimdInto<Floats<S>, S>) -> Floats<S> {
    let limit = limit.simd_into(value.simd);
    if cfg!(target_feature = "sse2") {
        value.min(limit)
    } else {
        value.simd_lt(limit).select(value, limit)
    }
}

/// Gives `low` for NaN.
#[inline(always)]
pub fn clamp<S: Simd>(value: Floats<S>, low: f32, high: f32) -> Floats<S> {
    min(max(value, low), high)
}

#[inline(always)]
pub fn saturate<S: Simd>(value: Floats<S>) -> Floats<S> {
    clamp(value, 0.0, 1.0)
}

/// The nearest fraction of `greatest` to a value that is first clamped to 0..=1.
#[inline(always)]
pub fn to_fraction<S: Simd>(value: Floats<S>, greatest: f32) -> Ints<S> {
    (saturate(value) * greatest + 0.5).to_int()
}

/// A number over the greatest that `bits` hold, for 15, 16 or 24 of them. For each such number, this
/// sum rounds as the slower division does.
#[inline(always)]
pub fn from_fraction<S: Simd>(value: Ints<S>, bits: u32) -> Floats<S> {
    let (step, greatest) = (1.0 / (1 << bits) as f32, ((1 << bits) - 1) as f32);
    float(value) * step + float(value) * (1.0 / greatest * step)
}

/// For each lane, the sum of it and those before.
#[inline(always)]
pub fn sums<S: Simd>(mut values: Ints<S>) -> Ints<S> {
    values += values.shift_elements_right::<1>(0);
    values += values.shift_elements_right::<2>(0);
    values += values.shift_elements_right::<4>(0);
    values + values.shift_elements_right::<8>(0)
}

#[inline(always)]
pub fn float<S: Simd>(value: Ints<S>) -> Floats<S> {
    value.to_float()
}

/// `a[0] * b[1] - a[1] * b[0]`, for integers of up to 24 bits. The sign is always right, and a
/// result of up to 30 bits is rounded only once.
#[inline(always)]
pub fn cross<S: Simd>(a: [Ints<S>; 2], b: [Ints<S>; 2]) -> Floats<S> {
    let estimate = float(a[0]) * float(b[1]) - float(a[1]) * float(b[0]);
    let fits = estimate.abs().simd_lt((1 << 30) as f32);
    fits.select(float(a[0] * b[1] - a[1] * b[0]), estimate)
}

#[inline(always)]
pub fn dot3<S: Simd>(a: [Floats<S>; 3], b: [Floats<S>; 3]) -> Floats<S> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
pub fn scale3<S: Simd>(vector: [Floats<S>; 3], factor: Floats<S>) -> [Floats<S>; 3] {
    [vector[0] * factor, vector[1] * factor, vector[2] * factor]
}

/// The reciprocal of a length, from its square. A vector of no length keeps it.
#[inline(always)]
pub fn inverse_length<S: Simd>(squared: Floats<S>) -> Floats<S> {
    splat(squared.simd, 1.0) / max(squared, f32::MIN_POSITIVE).sqrt()
}

#[inline(always)]
pub fn normalize<S: Simd>(vector: [Floats<S>; 3]) -> [Floats<S>; 3] {
    scale3(vector, inverse_length(dot3(vector, vector)))
}

/// Within 2e-7 of the logarithm near 1, and exact at powers of two. NaN and what is not positive
/// count as the least normal number.
#[inline(always)]
pub fn log2<S: Simd>(value: Floats<S>) -> Floats<S> {
    const HALF_ROOT_TWO: i32 = 0x3F35_04F3;
    let bits: Ints<S> = clamp(value, f32::MIN_POSITIVE, f32::MAX).bitcast();
    let exponent = (bits - HALF_ROOT_TWO) >> 23;
    let mantissa: Floats<S> = (bits - (exponent << 23)).bitcast();
    // The series of 2 atanh(t) / ln 2.
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    let t2 = t * t;
    let series = ((t2 * 0.431_735_9 + 0.576_714_4) * t2 + 0.961_798_8) * t2 + 2.885_39;
    exponent.to_float::<Floats<S>>() + t * series
}

/// Within 4e-6 of two to this power, relatively, and exact at integers. The power is clamped to
/// ±126; NaN counts as the least.
#[inline(always)]
pub fn exp2<S: Simd>(power: Floats<S>) -> Floats<S> {
    use std::f32::consts::LN_2;
    let power = clamp(power, -126.0, 126.0);
    let whole = round(power);
    let f = power - float(whole);
    let series = (((f * 0.001_333_356 + 0.009_618_129) * f + 0.055_504_11) * f + 0.240_226_5) * f;
    let scale: Floats<S> = ((whole + 127) << 23).bitcast();
    ((series + LN_2) * f + 1.0) * scale
}

/// For a base and a power that are not negative. Zero to the power zero is one (GL 1.5 §2.14.1).
#[inline(always)]
pub fn pow<S: Simd>(base: Floats<S>, power: Floats<S>) -> Floats<S> {
    let exponent = log2(base) * power;
    // Tiny results become zero, which spares later products the slowness of subnormals.
    let vanishes = (base.simd_le(0.0) & power.simd_gt(0.0)) | exponent.simd_lt(-60.0);
    vanishes.select(splat(base.simd, 0.0), exp2(exponent))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::at_every_level;

    #[test]
    fn logarithms_and_powers_keep_their_stated_error() {
        at_every_level!(simd => {
            for step in 1..4000 {
                let x = step as f32 / 1000.0;
                let error = f64::from(log2(splat(simd, x))[0]) - libm::log2(x.into());
                assert!(error.abs() < 2e-7 * libm::log2(x.into()).abs().max(1.0), "log2 {x}");
                let ratio = f64::from(exp2(splat(simd, -x))[0]) / libm::exp2((-x).into());
                assert!((ratio - 1.0).abs() < 4e-6, "exp2 {x}");
            }
            assert_eq!(log2(splat(simd, 0.125))[0], -3.0);
            assert_eq!(exp2(splat(simd, 5.0))[0], 32.0);
            assert_eq!(pow(splat(simd, 0.0), splat(simd, 0.0))[0], 1.0);
            assert_eq!(pow(splat(simd, 0.0), splat(simd, 0.01))[0], 0.0);
        });
    }

    #[test]
    fn fractions_round_as_a_division_does() {
        at_every_level!(simd => {
            for bits in [15, 16, 24] {
                for first in (0..1 << bits).step_by(LANES) {
                    let values = Ints::from_fn(simd, |lane| first + lane as i32);
                    assert_eq!(*from_fraction(values, bits), *(float(values) / ((1 << bits) - 1) as f32));
                }
            }
        });
    }

    #[test]
    fn nan_takes_the_limit() {
        at_every_level!(simd => {
            assert_eq!(clamp(splat(simd, f32::NAN), 2.0, 3.0)[0], 2.0);
            assert_eq!(min(splat(simd, f32::NAN), 3.0)[0], 3.0);
        });
    }
}
