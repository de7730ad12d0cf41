//! The answer to a query, and its conversion to the type asked for (GL 1.5 §6.1.2).

use super::arguments::NULL_POINTER;
use crate::enums::GlEnum;
use crate::error::GlResult;
use crate::format::number::canonical;
use crate::math::Matrix;

/// Up to 16 numbers. Make it with `into()`, or with `color` for what maps to the integers' range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Values {
    numbers: [f64; 16],
    count: usize,
    kind: Kind,
}

/// How a number becomes an integer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// It keeps its low bits, so a mask of all ones reads as -1.
    Integer,
    /// It is rounded.
    Float,
    /// -1..=1 spans the integers.
    Color,
}

/// A type of state that a query can return.
pub trait Number: Copy {
    const KIND: Kind = Kind::Integer;

    fn to_number(self) -> f64;
}

macro_rules! numbers {
    ($kind:ident: $($type:ty),+) => {$(
        impl Number for $type {
            const KIND: Kind = Kind::$kind;

            fn to_number(self) -> f64 {
                self as f64
            }
        }
    )+};
}

numbers!(Integer: u8, u16, i32, u32, i64, u64, isize, usize);
numbers!(Float: f32, f64);

impl Number for bool {
    fn to_number(self) -> f64 {
        u8::from(self).into()
    }
}

impl<T: GlEnum> Number for T {
    fn to_number(self) -> f64 {
        self.to_gl().into()
    }
}

impl<T: Number> From<T> for Values {
    fn from(value: T) -> Self {
        Self::from_slice(&[value])
    }
}

impl<T: Number, const N: usize> From<[T; N]> for Values {
    fn from(values: [T; N]) -> Self {
        Self::from_slice(&values)
    }
}

impl From<Matrix> for Values {
    fn from(matrix: Matrix) -> Self {
        matrix.0.into()
    }
}

impl Values {
    pub fn from_slice<T: Number>(values: &[T]) -> Self {
        let mut numbers = [0.0; 16];
        for (number, value) in numbers[..values.len()].iter_mut().zip(values) {
            *number = value.to_number();
        }
        Self {
            numbers,
            count: values.len(),
            kind: T::KIND,
        }
    }

    /// Colour components, normal coordinates and depth values.
    pub fn color<T: Number, const N: usize>(values: [T; N]) -> Self {
        Self {
            kind: Kind::Color,
            ..values.into()
        }
    }

    pub fn first(&self) -> f64 {
        self.numbers[0]
    }

    /// # Safety
    ///
    /// `out` is null, or has room for the values.
    pub unsafe fn write<T: Output>(&self, out: *mut T) -> GlResult {
        NULL_POINTER.unless(!out.is_null() || self.count == 0)?;
        for (index, &number) in self.numbers[..self.count].iter().enumerate() {
            // SAFETY: the caller's promise.
            unsafe {
                out.add(index)
                    .write_unaligned(T::convert(number, self.kind))
            };
        }
        Ok(())
    }
}

/// A C type in which queries answer.
pub trait Output {
    fn convert(number: f64, kind: Kind) -> Self;
}

/// `GLboolean`.
impl Output for u8 {
    fn convert(number: f64, _: Kind) -> Self {
        (number != 0.0).into()
    }
}

impl Output for i32 {
    fn convert(number: f64, kind: Kind) -> Self {
        match kind {
            Kind::Integer => (number as i64).min(u32::MAX.into()) as i32,
            Kind::Float => libm::round(number) as i32,
            // The inverse of table 2.9. Truncation makes 0.0 read as 0.
            Kind::Color => ((f64::from(u32::MAX) * number - 1.0) / 2.0) as i32,
        }
    }
}

impl Output for u32 {
    fn convert(number: f64, kind: Kind) -> Self {
        i32::convert(number, kind) as u32
    }
}

impl Output for i64 {
    fn convert(number: f64, kind: Kind) -> Self {
        match kind {
            Kind::Color => i32::convert(number, kind).into(),
            _ => libm::round(number) as i64,
        }
    }
}

impl Output for f32 {
    fn convert(number: f64, _: Kind) -> Self {
        canonical(number as f32)
    }
}

impl Output for f64 {
    fn convert(number: f64, _: Kind) -> Self {
        if number.is_nan() { Self::NAN } else { number }
    }
}
