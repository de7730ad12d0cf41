//! A compiled shader object: its declarations, and its checked code in postfix order.
//!
//! The code is one flat list for a stack machine. With no tree, nothing that makes, lowers or drops
//! it recurses, however long a chain of operators or of `else if` is.

use std::ops::Range;

use super::builtins::{Builtin, Wiring};
use super::types::{Structs, Type};
use super::{Basic, Scalar};
use crate::shader::interface::Stage;

/// A stretch of `Unit::code` or of `Unit::constants`.
pub type Span = Range<usize>;

pub struct Unit {
    pub stage: Stage,
    pub(super) is_all_invariant: bool,
    pub(super) structs: Structs,
    pub(super) variables: Vec<Variable>,
    pub(super) functions: Vec<Function>,
    pub(super) code: Vec<Op>,
    pub(super) loops: Vec<Loop>,
    /// The words of constant expressions.
    pub(super) constants: Vec<u32>,
    /// Code that initializes globals, before `main`.
    pub(super) initializers: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// A parameter too.
    Local,
    /// A parameter that is `const`.
    ReadOnly,
    Const,
    Global,
    Attribute,
    Uniform,
    Varying,
    Builtin(Wiring),
}

pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub storage: Storage,
    pub initializer: Initializer,
    /// Of an array: one more than the greatest index that it may have had so far.
    pub least_length: u32,
    pub is_global: bool,
    pub is_used: bool,
    /// Other than where it is declared.
    pub is_written: bool,
    pub is_invariant: bool,
    pub is_centroid: bool,
}

/// Of a constant, a global or a uniform.
#[derive(Clone, PartialEq)]
pub enum Initializer {
    None,
    Constant(Span),
    /// It is among `Unit::initializers`.
    Computed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
    InOut,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Parameter {
    pub ty: Type,
    pub direction: Direction,
    pub is_const: bool,
}

pub struct Function {
    pub name: String,
    pub result: Type,
    pub parameters: Vec<Parameter>,
    /// `None` if this unit has only a prototype.
    pub body: Option<Body>,
}

pub struct Body {
    pub code: Span,
    /// The variable of the first parameter. The others follow it.
    pub parameters: usize,
}

/// Any of the three kinds of loop.
#[derive(Clone, Default)]
pub struct Loop {
    /// Leaves a boolean.
    pub test: Span,
    pub body: Span,
    pub step: Span,
    /// The body comes before the first test.
    pub is_do: bool,
    /// The longest that it indexes with a variable before any inner loop, uniforms aside.
    pub longest_array: usize,
    /// The code after the loop.
    pub end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
}

/// An operand on the stack is a value or a *place*: some part of a variable, not yet read.
#[derive(Clone, Copy, Debug)]
pub enum Op {
    Literal(u32),
    /// Pushes a place in `Unit::constants`.
    Constant {
        first: u32,
        words: u32,
    },
    /// Pushes a variable's place.
    Variable(u32),
    /// Narrows the top operand to a member, or to an element at a constant index.
    Part {
        offset: u32,
        words: u32,
    },
    /// Pops an integer, and narrows the operand under it to that element.
    Index {
        words: u32,
        length: u32,
    },
    Swizzle {
        components: [u8; 4],
        count: u8,
    },
    /// Makes the top operand a value, perhaps with another type of component.
    Read {
        ty: Type,
        convert: Option<Scalar>,
    },
    /// Stands for `Read` after an `out` argument, which stays a place. If `promotes`, the
    /// parameter has integers and the argument floats.
    Lend {
        promotes: bool,
    },
    /// Stands for `Read` after an `inout` argument: pushes the value above its place.
    ReadAndLend,
    /// Turns a place and a value into the place, its value, and that value.
    ReadUnder,
    /// Pops a value and a place, stores, and pushes the value.
    Assign,
    /// `++` and `--`, on a place.
    Count {
        scalar: Scalar,
        by: Arithmetic,
        gives_old: bool,
    },
    Pop,
    Negate(Scalar),
    Not,
    Xor,
    /// On each component. A scalar operand serves for all.
    Arithmetic(Arithmetic, Scalar),
    /// Of matrices, or of a vector and a matrix, where the left has `inner` columns.
    Product {
        inner: u8,
    },
    Compare(Comparison, Scalar),
    Equal(Type),
    /// Makes one value of the words of several.
    Join(u32),
    /// Makes a scalar, a vector or a matrix of a scalar, or of the first of enough words.
    Construct(Basic),
    /// Makes a matrix of another.
    Resize {
        from_rows: u8,
        columns: u8,
        rows: u8,
    },
    Builtin {
        function: Builtin,
        arguments: u8,
    },
    Call(u32),
    /// Begins a local variable's life, with the value that it pops or else with zeros.
    Declare {
        variable: u32,
        is_initialized: bool,
    },
    /// Pops a value into a variable that exists.
    Initialize(u32),
    /// Pops a boolean, and runs the code up to `otherwise` or from there to `end`. Each side leaves
    /// a value if `words` is not 0: that makes `?:`, `&&` and `||`.
    If {
        otherwise: u32,
        end: u32,
        words: u32,
    },
    Loop(u32),
    Break,
    Continue,
    Return {
        has_value: bool,
    },
    Discard,
}
