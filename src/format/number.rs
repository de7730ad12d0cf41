//! Conversions of single numbers between floats and their stored forms.

/// The largest value of an unsigned field of 1 to 32 bits.
#[inline]
pub const fn unorm_max(bits: u32) -> u32 {
    u32::MAX >> (32 - bits)
}

/// Clamps to [0, 1]; NaN becomes 0.
#[inline]
pub fn saturate(value: f32) -> f32 {
    if value > 0.0 { value.min(1.0) } else { 0.0 }
}

/// The value, with one NaN for all. Processors differ in the NaN that their arithmetic makes.
#[inline]
pub fn canonical(value: f32) -> f32 {
    if value.is_nan() { f32::NAN } else { value }
}

/// An unsigned field as a fraction of its largest value (GL 1.5 table 2.9).
#[inline]
pub fn from_unorm(value: u32, bits: u32) -> f32 {
    if bits <= 24 {
        value as f32 / unorm_max(bits) as f32
    } else {
        (f64::from(value) / f64::from(unorm_max(bits))) as f32
    }
}

/// The nearest unsigned field to `value`, clamped.
#[inline]
pub fn to_unorm(value: f32, bits: u32) -> u32 {
    if bits <= 16 {
        (saturate(value) * unorm_max(bits) as f32 + 0.5) as u32
    } else {
        // A single-precision product has no room for the half.
        (f64::from(saturate(value)) * f64::from(unorm_max(bits)) + 0.5) as u32
    }
}

/// A signed field in which zero is exact and both lowest values mean -1 (EXT_texture_snorm).
#[inline]
pub fn from_snorm(value: i32, bits: u32) -> f32 {
    let magnitude = from_unorm(value.unsigned_abs(), bits - 1).min(1.0);
    if value < 0 { -magnitude } else { magnitude }
}

/// The nearest signed field to `value`, clamped; NaN becomes 0.
#[inline]
pub fn to_snorm(value: f32, bits: u32) -> i32 {
    let magnitude = to_unorm(value.abs(), bits - 1) as i32;
    if value < 0.0 { -magnitude } else { magnitude }
}

#[inline]
pub fn from_half(bits: u16) -> f32 {
    half::f16::from_bits(bits).to_f32_const()
}

/// The nearest half float, ties to even.
#[inline]
pub fn to_half(value: f32) -> u16 {
    half::f16::from_f32_const(value).to_bits()
}

/// An unsigned float with five bits of exponent above its mantissa (EXT_packed_float).
#[inline]
pub fn from_small_float(bits: u32, mantissa_bits: u32) -> f32 {
    from_half((bits << (10 - mantissa_bits)) as u16)
}

/// The nearest unsigned float, ties to even. Negative values become 0, and finite ones stay finite.
pub fn to_small_float(value: f32, mantissa_bits: u32) -> u32 {
    let infinity = 31 << mantissa_bits;
    if value.is_nan() {
        return infinity | 1;
    }
    if value == f32::INFINITY {
        return infinity;
    }
    if value <= 0.0 {
        return 0;
    }
    // Denormals have the spacing of the lowest normal exponent.
    let exponent = exponent_of(value).clamp(-14, 16);
    let steps = (value * power_of_two(mantissa_bits as i32 - exponent)).round_ties_even() as u32;
    // `steps` includes the leading one, which carries into the exponent field.
    (((exponent + 14) as u32) << mantissa_bits)
        .saturating_add(steps)
        .min(infinity - 1)
}

/// Three 9-bit mantissas below one 5-bit exponent (EXT_texture_shared_exponent).
pub fn from_shared_exponent(packed: u32) -> [f32; 3] {
    let scale = power_of_two((packed >> 27) as i32 - 24);
    [0, 9, 18].map(|shift| (packed >> shift & 511) as f32 * scale)
}

/// The encoding of EXT_texture_shared_exponent, section 3.8.1.
pub fn to_shared_exponent(color: [f32; 3]) -> u32 {
    const LARGEST: f32 = 65408.0;
    let color = color.map(|c| if c > 0.0 { c.min(LARGEST) } else { 0.0 });
    let brightest = color[0].max(color[1]).max(color[2]);
    let mantissa = |c: f32, exponent| (f64::from(c * power_of_two(24 - exponent)) + 0.5) as u32;
    let mut exponent = exponent_of(brightest).max(-16) + 16;
    if mantissa(brightest, exponent) == 512 {
        exponent += 1;
    }
    let [red, green, blue] = color.map(|c| mantissa(c, exponent));
    (exponent as u32) << 27 | blue << 18 | green << 9 | red
}

fn exponent_of(value: f32) -> i32 {
    (value.to_bits() >> 23 & 0xFF) as i32 - 127
}

fn power_of_two(exponent: i32) -> f32 {
    f32::from_bits(((exponent + 127) as u32) << 23)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fixed_point_clamps_and_drops_nan() {
        assert_eq!(
            [-1.0, f32::NAN, 0.5, 2.0].map(|v| to_unorm(v, 8)),
            [0, 0, 128, 255]
        );
        assert_eq!(
            [-2.0, f32::NAN, 1.0].map(|v| to_snorm(v, 8)),
            [-127, 0, 127]
        );
        assert_eq!(to_unorm(1.0, 32), u32::MAX);
        assert_eq!([-128, -127, 0].map(|v| from_snorm(v, 8)), [-1.0, -1.0, 0.0]);
    }

    #[test]
    fn depth_survives_a_trip_through_float() {
        for depth in (0..1 << 24).step_by(251).chain([0xFF_FFFE, 0xFF_FFFF]) {
            assert_eq!(to_unorm(from_unorm(depth, 24), 24), depth);
        }
    }

    #[test]
    fn small_floats_round_trip_and_saturate() {
        for mantissa_bits in [5, 6] {
            for bits in 0..=31 << mantissa_bits {
                let value = from_small_float(bits, mantissa_bits);
                assert_eq!(to_small_float(value, mantissa_bits), bits);
            }
        }
        assert_eq!(from_small_float(to_small_float(1e30, 6), 6), 65024.0);
        assert_eq!(from_small_float(to_small_float(1e30, 5), 5), 64512.0);
        assert_eq!(to_small_float(f32::NEG_INFINITY, 6), 0);
    }

    #[test]
    fn the_brightest_channel_chooses_the_shared_exponent() {
        let trip = |color| from_shared_exponent(to_shared_exponent(color));
        assert_eq!(trip([1.0, 0.5, 0.001]), [1.0, 0.5, 0.0]);
        assert_eq!(trip([1e9, -1.0, f32::NAN]), [65408.0, 0.0, 0.0]);
        assert_eq!(trip([0.9999, 0.0, 0.0]), [1.0, 0.0, 0.0]);
    }
}
