//! The operations on scalars, and what each gives. The machine's kernels give the same bits.
//!
//! Nothing here can tell one NaN from another, so the sign and payload that a processor chooses
//! for it reach no result that is not itself NaN.

use crate::shader::functions;

/// The bits of a boolean that is true. False is zero.
pub const TRUE: u32 = !0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Neg,
    Abs,
    Floor,
    /// `x - floor(x)`.
    Fract,
    /// Clamps to 0..=1. NaN gives 0.
    Saturate,
    /// Of the magnitude.
    Sqrt,
    /// Of the magnitude. Zero gives infinity.
    InverseSqrt,
    Exp2,
    /// Of the magnitude. Zero gives minus infinity.
    Log2,
    Sin,
    Cos,
    IntToFloat,
    /// Toward zero, and to the nearest integer that fits. NaN gives 0.
    FloatToInt,
    /// Of a boolean, or of an integer's bits.
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    /// The second operand if either is NaN, or if they are equal.
    Min,
    /// As `Min`.
    Max,
    /// Of the first operand's magnitude. Anything to the power zero is one.
    Pow,
    /// Comparisons give booleans. With a NaN, only `NotEqual` is true.
    Less,
    LessEqual,
    Equal,
    NotEqual,
    /// Integers wrap around.
    IntAdd,
    IntSub,
    IntMul,
    /// Toward zero. Division by zero gives zero.
    IntDiv,
    IntLess,
    IntLessEqual,
    /// Also of booleans.
    IntEqual,
    /// Of booleans, or of integers' bits.
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    X,
    Y,
}

fn boolean(holds: bool) -> u32 {
    if holds { TRUE } else { 0 }
}

impl Unary {
    pub fn apply(self, bits: u32) -> u32 {
        let x = f32::from_bits(bits);
        let result = match self {
            Self::Neg => -x,
            Self::Abs => x.abs(),
            Self::Floor => libm::floorf(x),
            Self::Fract => x - libm::floorf(x),
            Self::Saturate if x > 0.0 => x.min(1.0),
            Self::Saturate => 0.0,
            Self::Sqrt => x.abs().sqrt(),
            Self::InverseSqrt => 1.0 / x.abs().sqrt(),
            Self::Exp2 => functions::exp2(x),
            Self::Log2 => functions::log2(x),
            Self::Sin => functions::sin(x),
            Self::Cos => functions::cos(x),
            Self::IntToFloat => bits as i32 as f32,
            Self::FloatToInt => return x as i32 as u32,
            Self::Not => return !bits,
        };
        result.to_bits()
    }
}

impl Binary {
    pub fn apply(self, a: u32, b: u32) -> u32 {
        let (x, y) = (f32::from_bits(a), f32::from_bits(b));
        let (i, j) = (a as i32, b as i32);
        match self {
            Self::Add => (x + y).to_bits(),
            Self::Sub => (x - y).to_bits(),
            Self::Mul => (x * y).to_bits(),
            Self::Div => (x / y).to_bits(),
            Self::Min if x < y => a,
            Self::Max if x > y => a,
            Self::Min | Self::Max => b,
            Self::Pow => functions::pow(x, y).to_bits(),
            Self::Less => boolean(x < y),
            Self::LessEqual => boolean(x <= y),
            Self::Equal => boolean(x == y),
            Self::NotEqual => boolean(x != y),
            Self::IntAdd => a.wrapping_add(b),
            Self::IntSub => a.wrapping_sub(b),
            Self::IntMul => a.wrapping_mul(b),
            Self::IntDiv if j == 0 => 0,
            Self::IntDiv => i.wrapping_div(j) as u32,
            Self::IntLess => boolean(i < j),
            Self::IntLessEqual => boolean(i <= j),
            Self::IntEqual => boolean(a == b),
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
        }
    }

    pub fn commutes(self) -> bool {
        use Binary::*;
        matches!(
            self,
            Add | Mul | Equal | NotEqual | IntAdd | IntMul | IntEqual | And | Or | Xor
        )
    }
}
