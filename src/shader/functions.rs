//! The transcendental functions of shaders, from operations that IEEE 754 defines exactly.
//!
//! Each is written once, over `Real`, so a constant, a uniform and a vector get the same bits.

use std::f32::consts::{FRAC_1_PI, LN_2};
use std::ops::{Add, Div, Mul, Sub};

use crate::simd::prelude::{self as vector, *};

/// A float, or a vector of them.
pub trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f32, Output = Self>
    + Sub<f32, Output = Self>
    + Mul<f32, Output = Self>
{
    fn constant(self, value: f32) -> Self;
    fn magnitude(self) -> Self;
    /// Gives `limit` for NaN.
    fn at_least(self, limit: f32) -> Self;
    /// Gives `limit` for NaN.
    fn at_most(self, limit: f32) -> Self;
    /// `then` where this is less than `limit`.
    fn if_less(self, limit: f32, then: Self, otherwise: Self) -> Self;
    /// Shifts the bits left.
    fn shifted<const BITS: u32>(self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// A whole exponent and a mantissa within a factor of √2 of one, of a positive float.
    fn split(self) -> (Self, Self);
}

const HALF_ROOT_TWO: i32 = 0x3F35_04F3;
/// A float that this is added to is rounded to an integer, which the lowest bits then hold.
const ROUNDER: f32 = (3 << 22) as f32;

impl Real for f32 {
    fn constant(self, value: f32) -> Self {
        value
    }

    fn magnitude(self) -> Self {
        self.abs()
    }

    fn at_least(self, limit: f32) -> Self {
        if self > limit { self } else { limit }
    }

    fn at_most(self, limit: f32) -> Self {
        self.if_less(limit, self, limit)
    }

    fn if_less(self, limit: f32, then: Self, otherwise: Self) -> Self {
        if self < limit { then } else { otherwise }
    }

    fn shifted<const BITS: u32>(self) -> Self {
        Self::from_bits(self.to_bits() << BITS)
    }

    fn xor(self, other: Self) -> Self {
        Self::from_bits(self.to_bits() ^ other.to_bits())
    }

    fn split(self) -> (Self, Self) {
        let bits = self.to_bits() as i32;
        let exponent = bits.wrapping_sub(HALF_ROOT_TWO) >> 23;
        let mantissa = Self::from_bits(bits.wrapping_sub(exponent << 23) as u32);
        (exponent as f32, mantissa)
    }
}

impl<S: Simd> Real for Floats<S> {
    #[inline(always)]
    fn constant(self, value: f32) -> Self {
        splat(self.simd, value)
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn at_least(self, limit: f32) -> Self {
        vector::max(self, limit)
    }

    #[inline(always)]
    fn at_most(self, limit: f32) -> Self {
        vector::min(self, limit)
    }

    #[inline(always)]
    fn if_less(self, limit: f32, then: Self, otherwise: Self) -> Self {
        self.simd_lt(limit).select(then, otherwise)
    }

    #[inline(always)]
    fn shifted<const BITS: u32>(self) -> Self {
        (self.bitcast::<Ints<S>>() << BITS).bitcast()
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        (self.bitcast::<Ints<S>>() ^ other.bitcast::<Ints<S>>()).bitcast()
    }

    #[inline(always)]
    fn split(self) -> (Self, Self) {
        let bits: Ints<S> = self.bitcast();
        let exponent = (bits - HALF_ROOT_TWO) >> 23;
        (float(exponent), (bits - (exponent << 23)).bitcast())
    }
}

/// Within 3e-7, relatively, and exact at integers. Powers under -126.5 and NaN give zero, and
/// those from 127.5 on give infinity.
#[inline(always)]
pub fn exp2<T: Real>(power: T) -> T {
    let power = power.at_least(-127.0).at_most(128.0);
    let rounded = power + (ROUNDER + 127.0);
    let f = power - (rounded - (ROUNDER + 127.0));
    let series = ((f * 0.001_326_473 + 0.009_671_513) * f + 0.055_507_336) * f + 0.240_222_42;
    ((series * f + (LN_2 - 2e-7)) * f + 1.0) * rounded.shifted::<23>()
}

/// Of a positive and finite float.
#[inline(always)]
fn finite_log2<T: Real>(value: T) -> T {
    let (exponent, mantissa) = value.split();
    // The series of 2 atanh(t) / ln 2.
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    let t2 = t * t;
    exponent + t * (((t2 * 0.431_735_9 + 0.576_714_4) * t2 + 0.961_798_8) * t2 + 2.885_39)
}

/// Of the magnitude. Within 2e-7 near 1, and exact at powers of two. Subnormals count as zero, and
/// NaN as infinity.
#[inline(always)]
pub fn log2<T: Real>(value: T) -> T {
    let (value, infinity) = (value.magnitude(), value.constant(f32::INFINITY));
    let result = value.if_less(f32::INFINITY, finite_log2(value), infinity);
    value.if_less(f32::MIN_POSITIVE, value.constant(f32::NEG_INFINITY), result)
}

/// Whole powers up to this are products, which are quicker and more often exact.
pub const MAX_WHOLE_POWER: u32 = 1023;
/// Powers under two to this become zero, which spares later products the slowness of subnormals.
const LEAST_EXPONENT: f32 = -100.0;

/// Of the base's magnitude. Zero to the power zero is one.
pub fn pow(base: f32, power: f32) -> f32 {
    let Some(whole) = whole_power(power) else {
        return fractional_pow(base, power);
    };
    let base = whole_power_base(base, least_base(power));
    (0..whole.ilog2()).rev().fold(base, |product, bit| {
        product * product * if whole >> bit & 1 == 1 { base } else { 1.0 }
    })
}

#[inline(always)]
pub fn whole_power(power: f32) -> Option<u32> {
    let whole = power as u32;
    (whole as f32 == power && (1..=MAX_WHOLE_POWER).contains(&whole)).then_some(whole)
}

/// The least base whose whole power is not zero.
#[inline(always)]
pub fn least_base<T: Real>(power: T) -> T {
    exp2(power.constant(LEAST_EXPONENT) / power)
}

/// What a whole power multiplies.
#[inline(always)]
pub fn whole_power_base<T: Real>(base: T, least: T) -> T {
    let base = base.magnitude();
    (base - least).if_less(0.0, base.constant(0.0), base)
}

/// `pow`, where `whole_power` finds none.
#[inline(always)]
pub fn fractional_pow<T: Real>(base: T, power: T) -> T {
    let base = base.magnitude().at_most(f32::MAX);
    let logarithm = base.if_less(
        f32::MIN_POSITIVE,
        base.constant(f32::MIN),
        finite_log2(base),
    );
    let exponent = logarithm * power;
    exp2(exponent.if_less(LEAST_EXPONENT, base.constant(-127.0), exponent))
}

/// The sine of `angle - half_turns * π`, which must be within a quarter turn of zero, with its
/// sign changed if the lowest bit of `parity` is set.
#[inline(always)]
fn reduced_sin<T: Real>(angle: T, half_turns: T, parity: T) -> T {
    // π in three parts, of which the first two make exact products.
    let x = angle - half_turns * 3.140_625 - half_turns * 9.675_026e-4 - half_turns * 1.509_958e-7;
    // Great angles lose all accuracy, and must still give a sine.
    let x = x.at_least(-1.6).at_most(1.6);
    let x2 = x * x;
    let series = ((x2 * 2.601_903e-6 - 1.980_742e-4) * x2 + 8.333_025e-3) * x2 - 0.166_666_57;
    (x + x * x2 * series).xor(parity.shifted::<31>())
}

/// Within 3e-7 for angles up to 10,000. Those that are not finite count as 1.6 radians.
#[inline(always)]
pub fn sin<T: Real>(angle: T) -> T {
    let rounded = (angle * FRAC_1_PI + ROUNDER).at_least(0.0);
    reduced_sin(angle, rounded - ROUNDER, rounded)
}

/// As accurate as `sin`.
#[inline(always)]
pub fn cos<T: Real>(angle: T) -> T {
    let angle = angle.magnitude();
    let rounded = (angle * FRAC_1_PI + 0.5 + ROUNDER).at_least(0.0);
    reduced_sin(angle, rounded - ROUNDER - 0.5, rounded)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_keep_their_stated_error() {
        for step in 1..200_000 {
            let x = step as f32 / 20_000.0;
            let ratio = f64::from(exp2(x - 5.0)) / libm::exp2((x - 5.0).into());
            assert!((ratio - 1.0).abs() < 3e-7, "exp2 {x}: {ratio}");
            let exact = libm::log2(x.into());
            assert!(
                (f64::from(log2(x)) - exact).abs() < 2e-7 * exact.abs().max(1.0),
                "log2 {x}"
            );
            for angle in [x, -x, x * 1000.0] {
                let sine = f64::from(sin(angle)) - libm::sin(angle.into());
                let cosine = f64::from(cos(angle)) - libm::cos(angle.into());
                assert!(
                    sine.abs().max(cosine.abs()) < 3e-7,
                    "{angle}: {sine} {cosine}"
                );
            }
        }
    }

    #[test]
    fn simple_arguments_give_exact_results() {
        let infinity = f32::INFINITY;
        assert_eq!(
            [0.0, 5.0, -200.0, 200.0].map(exp2),
            [1.0, 32.0, 0.0, infinity]
        );
        assert_eq!(
            [1.0, -8.0, 0.0, infinity].map(log2),
            [0.0, 3.0, -infinity, infinity]
        );
        assert_eq!([sin(0.0), cos(0.0)], [0.0, 1.0]);
        let powers = [
            (0.0, 0.0),
            (0.0, 0.01),
            (0.0, -1.0),
            (-2.0, 3.0),
            (1.0, 1e9),
        ];
        assert_eq!(
            powers.map(|(x, y)| pow(x, y)),
            [1.0, 0.0, infinity, 8.0, 1.0]
        );
        for angle in [1e9, -3e38, infinity, f32::NAN] {
            assert!(sin(angle).abs() <= 1.0 && cos(angle).abs() <= 1.0);
        }
    }
}
