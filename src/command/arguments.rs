//! Conversions of C arguments, for the rows of the command tables.
//!
//! Per-vertex commands run in the host's floating-point mode, since reading the mode would treble
//! their cost. So these conversions are exact, or use tables or integers, or else set the mode.

use std::array::from_fn;

pub use super::Params;
use crate::error::{GlError, GlResult};
use crate::sys::float_mode::with_default;

pub const NULL_POINTER: GlError = GlError::InvalidValue("the pointer is null");

/// One of the C types in which commands take numbers.
pub trait Scalar: Copy {
    const IS_INTEGER: bool;

    /// The nearest float.
    fn to_float(self) -> f32;

    /// As a colour or a normal: integers map to 0..=1 or -1..=1 (GL 1.5 table 2.9).
    fn to_normalized(self) -> f32;

    /// Exact, but for the default floating-point mode only.
    fn to_double(self) -> f64;
}

macro_rules! integer_scalars {
    ($($type:ty => $table:expr),+) => {$(
        impl Scalar for $type {
            const IS_INTEGER: bool = true;

            #[inline(always)]
            fn to_float(self) -> f32 {
                if i64::from(self).unsigned_abs() <= 1 << f32::MANTISSA_DIGITS {
                    self as f32
                } else {
                    round_slowly(self)
                }
            }

            #[inline(always)]
            fn to_normalized(self) -> f32 {
                let table: Option<&[f32; 256]> = $table;
                match table {
                    Some(table) => table[usize::from(self as u8)],
                    None => with_default(move || normalize(self.into(), Self::MAX.into(), Self::MIN != 0)),
                }
            }

            fn to_double(self) -> f64 {
                self.into()
            }
        }
    )+};
}

integer_scalars! {
    u8 => Some(&UNSIGNED_BYTES), i8 => Some(&SIGNED_BYTES),
    u16 => None, i16 => None, u32 => None, i32 => None
}

static UNSIGNED_BYTES: [f32; 256] = byte_table(false);
static SIGNED_BYTES: [f32; 256] = byte_table(true);

const fn byte_table(signed: bool) -> [f32; 256] {
    let mut table = [0.0; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = if signed {
            normalize(byte as i8 as f64, 127.0, true)
        } else {
            normalize(byte as f64, 255.0, false)
        };
        byte += 1;
    }
    table
}

/// GL 1.5 table 2.9, for an integer type whose greatest value is `max`.
pub const fn normalize(value: f64, max: f64, signed: bool) -> f32 {
    (if signed {
        (2.0 * value + 1.0) / (2.0 * max + 1.0)
    } else {
        value / max
    }) as f32
}

#[cold]
#[inline(never)]
fn round_slowly(value: impl Scalar) -> f32 {
    with_default(move || value.to_double() as f32)
}

impl Scalar for f32 {
    const IS_INTEGER: bool = false;

    #[inline(always)]
    fn to_float(self) -> f32 {
        self
    }

    #[inline(always)]
    fn to_normalized(self) -> f32 {
        self
    }

    fn to_double(self) -> f64 {
        self.into()
    }
}

impl Scalar for f64 {
    const IS_INTEGER: bool = false;

    /// Rounds to nearest even in integer arithmetic, where the result is zero or a normal number.
    #[inline(always)]
    fn to_float(self) -> f32 {
        const DROPPED_BITS: u32 = f64::MANTISSA_DIGITS - f32::MANTISSA_DIGITS;
        const LEAST: u64 = (f32::MIN_POSITIVE as f64).to_bits();
        const GREATEST: u64 = (f32::MAX as f64).to_bits();
        const EXPONENT_OFFSET: u64 = LEAST - (1 << (f64::MANTISSA_DIGITS - 1));

        let bits = self.to_bits();
        let sign = (bits >> 32) as u32 & 1 << 31;
        // Hidden from the compiler, which would turn tests of these bits back into comparisons of
        // floats. Those trap, and take subnormals for zero, if the host says so.
        let magnitude = opaque(bits) & !(1 << 63);
        if (LEAST..=GREATEST).contains(&magnitude) {
            let half = (1 << (DROPPED_BITS - 1)) - 1 + (magnitude >> DROPPED_BITS & 1);
            f32::from_bits(sign | ((magnitude - EXPONENT_OFFSET + half) >> DROPPED_BITS) as u32)
        } else if magnitude == 0 {
            f32::from_bits(sign)
        } else {
            round_slowly(self)
        }
    }

    #[inline(always)]
    fn to_normalized(self) -> f32 {
        self.to_float()
    }

    fn to_double(self) -> f64 {
        self
    }
}

/// Like `black_box`, without its trip through memory.
#[inline(always)]
fn opaque(bits: u64) -> u64 {
    // A register of a 32-bit processor holds half.
    let mut words: [usize; 64 / usize::BITS as usize] = bytemuck::cast(bits);
    for word in &mut words {
        // SAFETY: there is no instruction.
        unsafe { std::arch::asm!("/* {} */", inout(reg) * word, options(pure, nomem, nostack)) };
    }
    bytemuck::cast(words)
}

#[inline(always)]
pub fn floats<T: Scalar, const N: usize>(values: [T; N]) -> [f32; N] {
    from_fn(|index| values[index].to_float())
}

pub fn doubles<T: Scalar, const N: usize>(values: [T; N]) -> [f64; N] {
    values.map(T::to_double)
}

/// A position or texture coordinate. Missing components come from (0, 0, 0, 1).
#[inline(always)]
pub fn coordinates<T: Scalar, const N: usize>(values: [T; N]) -> [f32; 4] {
    padded(values, T::to_float)
}

/// A colour or normal. Missing components come from (0, 0, 0, 1).
#[inline(always)]
pub fn normalized<T: Scalar, const N: usize>(values: [T; N]) -> [f32; 4] {
    padded(values, T::to_normalized)
}

#[inline(always)]
fn padded<T: Copy, const N: usize>(values: [T; N], convert: impl Fn(T) -> f32) -> [f32; 4] {
    let component = |index, missing| values.get(index).map_or(missing, |&value| convert(value));
    [
        component(0, 0.0),
        component(1, 0.0),
        component(2, 0.0),
        component(3, 1.0),
    ]
}

/// Reads the array behind a pointer argument.
///
/// # Safety
///
/// `pointer` is null, or has `N` elements behind it.
#[inline(always)]
pub unsafe fn read_array<T: Copy, const N: usize>(pointer: *const T) -> GlResult<[T; N]> {
    NULL_POINTER.unless(!pointer.is_null())?;
    // SAFETY: the caller's promise. Programs do pass pointers into packed structures.
    Ok(unsafe { pointer.cast::<[T; N]>().read_unaligned() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubles_round_as_the_processor_rounds_them() {
        let mut bits = 1u64;
        for _ in 0..200_000 {
            bits = bits.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1);
            let tie = bits & !0x1FFF_FFFF | 0x1000_0000;
            for value in [bits, tie, tie + 1, tie - 1].map(f64::from_bits) {
                let (found, wanted) = (value.to_float(), value as f32);
                assert!(
                    found.to_bits() == wanted.to_bits() || value.is_nan(),
                    "{value:e}"
                );
            }
        }
        assert_eq!((-0.0f64).to_float().to_bits(), (-0.0f32).to_bits());
    }

    #[test]
    fn integer_colours_span_their_range() {
        assert_eq!(normalized([u8::MAX, 0, 51]), [1.0, 0.0, 0.2, 1.0]);
        assert_eq!(
            normalized([i8::MIN, i8::MAX, 0]),
            [-1.0, 1.0, 1.0 / 255.0, 1.0]
        );
        assert_eq!(normalized([i16::MIN, i16::MAX]), [-1.0, 1.0, 0.0, 1.0]);
        assert_eq!(normalized([u32::MAX]), [1.0, 0.0, 0.0, 1.0]);
    }
}
