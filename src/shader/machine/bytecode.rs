//! The machine's code.
//!
//! Straight stretches are *operations* on an accumulator, which stays in the processor's registers,
//! so a chain of them touches memory only for its other operands. Between the stretches come
//! texture lookups and control flow, which work on the whole chunk.

use std::ops::Range;

use super::registers::Register;
use super::scalar::Scalar;
use crate::shader::interface::Lod;
use crate::shader::ir::{Binary, Unary, Window};

/// What an operation makes of the accumulator `a` and its operands `x` and `y`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub enum Opcode {
    /// `a`
    Keep,
    /// `x`, which is a word.
    Fill,
    /// `a` in the lanes that are running, and the register `x` in the others.
    Blend,
    /// Notes the lanes where `a` is true, for the `If` that follows.
    Test,
    /// `x` if `a`, or else `y`.
    Select,

    Neg,
    Abs,
    Floor,
    Fract,
    Saturate,
    Sqrt,
    InverseSqrt,
    IntToFloat,
    FloatToInt,
    Not,
    Square,

    // `a` is the first operand, and `x` the second. Those that are swapped have them the other way.
    Add,
    Sub,
    SubSwapped,
    Mul,
    Div,
    DivSwapped,
    Min,
    MinSwapped,
    Max,
    MaxSwapped,
    Less,
    Greater,
    LessEqual,
    GreaterEqual,
    Equal,
    NotEqual,
    IntAdd,
    IntSub,
    IntSubSwapped,
    IntMul,
    IntLess,
    IntGreater,
    IntLessEqual,
    IntGreaterEqual,
    IntEqual,
    And,
    Or,
    Xor,

    // Each product is rounded before it is added.
    /// `a * x + y`
    MulAdd,
    /// `a * x - y`
    MulSub,
    /// `y - a * x`
    MulSubSwapped,
    /// `a + x * y`, where `x` is a register.
    AddProduct,
    /// `a - x * y`, where `x` is a register.
    SubProduct,
    /// `a + x * x`, where `x` is a register.
    AddSquare,

    // From here on they are long: they read only `x` and `y`, and always store.
    Exp2,
    Log2,
    Sin,
    Cos,
    Pow,
    IntDiv,
    DerivativeX,
    DerivativeY,
    /// Element `x` of the list whose number is `y`.
    Pick,
    /// Four words from `x` on, of the window whose number is `y`. They fill a bank.
    UniformAt,
}

impl Opcode {
    pub fn is_long(self) -> bool {
        self >= Self::Exp2
    }

    pub fn of_unary(op: Unary) -> Self {
        match op {
            Unary::Neg => Self::Neg,
            Unary::Abs => Self::Abs,
            Unary::Floor => Self::Floor,
            Unary::Fract => Self::Fract,
            Unary::Saturate => Self::Saturate,
            Unary::Sqrt => Self::Sqrt,
            Unary::InverseSqrt => Self::InverseSqrt,
            Unary::Exp2 => Self::Exp2,
            Unary::Log2 => Self::Log2,
            Unary::Sin => Self::Sin,
            Unary::Cos => Self::Cos,
            Unary::IntToFloat => Self::IntToFloat,
            Unary::FloatToInt => Self::FloatToInt,
            Unary::Not => Self::Not,
        }
    }

    /// With the first operand in the accumulator, and with the second.
    pub fn of_binary(op: Binary) -> [Self; 2] {
        match op {
            Binary::Add => [Self::Add; 2],
            Binary::Sub => [Self::Sub, Self::SubSwapped],
            Binary::Mul => [Self::Mul; 2],
            Binary::Div => [Self::Div, Self::DivSwapped],
            Binary::Min => [Self::Min, Self::MinSwapped],
            Binary::Max => [Self::Max, Self::MaxSwapped],
            Binary::Pow => [Self::Pow; 2],
            Binary::Less => [Self::Less, Self::Greater],
            Binary::LessEqual => [Self::LessEqual, Self::GreaterEqual],
            Binary::Equal => [Self::Equal; 2],
            Binary::NotEqual => [Self::NotEqual; 2],
            Binary::IntAdd => [Self::IntAdd; 2],
            Binary::IntSub => [Self::IntSub, Self::IntSubSwapped],
            Binary::IntMul => [Self::IntMul; 2],
            Binary::IntDiv => [Self::IntDiv; 2],
            Binary::IntLess => [Self::IntLess, Self::IntGreater],
            Binary::IntLessEqual => [Self::IntLessEqual, Self::IntGreaterEqual],
            Binary::IntEqual => [Self::IntEqual; 2],
            Binary::And => [Self::And; 2],
            Binary::Or => [Self::Or; 2],
            Binary::Xor => [Self::Xor; 2],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Register(Register),
    Word(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Operation {
    pub opcode: Opcode,
    /// Goes into the accumulator first.
    pub load: Option<Register>,
    pub x: Operand,
    pub y: Operand,
    /// Takes the accumulator afterwards.
    pub store: Option<Register>,
}

/// A change to the lanes that are running. The others wait at the end of some construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    /// Of a block or a loop.
    Begin,
    /// On a word, or else on the last `Opcode::Test`.
    If(Option<u32>),
    Else,
    Exit,
    End,
    /// The end of a loop whose body starts at this instruction.
    Repeat(usize),
    Discard,
}

#[derive(Clone, Debug)]
pub enum Instruction {
    Operations(Range<usize>),
    Scalars(Vec<Scalar>),
    /// The coordinates are in `Register::COORDINATES`, and the colour goes to four registers.
    Sample {
        sampler: u32,
        lod: Lod<Register>,
        red: Register,
    },
    Control {
        control: Control,
        /// Of the construct that it concerns.
        depth: usize,
        /// Where to go on if no lane is running afterwards.
        skip: usize,
    },
}

#[derive(Debug, Default)]
pub struct Bytecode {
    pub instructions: Vec<Instruction>,
    pub operations: Vec<Operation>,
    pub lists: Vec<Vec<Operand>>,
    pub windows: Vec<Window>,
    /// The greatest number of constructs that are open at once.
    pub depth: usize,
    pub has_loops: bool,
}
