//! The form that both languages lower to: single assignments of 32-bit scalars, in structured
//! control flow.
//!
//! A value is a float, an integer or a boolean, as the operation that reads it decides. It is
//! computed for every lane, whether or not the lane takes that path. Only *cells*, where paths
//! meet, are assigned lane by lane.

mod analysis;
mod builder;
mod flow;
mod op;
mod simplify;

pub(super) use analysis::{Analysis, Class};
pub use builder::Builder;
pub use flow::{Label, Variable};
pub use op::{Axis, Binary, TRUE, Unary};

use super::interface::{Component, Input, Lod, Output};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(u32);

impl Value {
    /// 0.0, the integer 0, and false.
    pub const ZERO: Self = Self(0);

    pub(super) fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a value is had. Its operands always come before it in `Code::nodes`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Constant(u32),
    Uniform(u32),
    /// The uniform at an offset into a window.
    UniformAt(Window, Value),
    Input(Component<Input>),
    Unary(Unary, Value),
    Binary(Binary, Value, Value),
    /// The condition, the value if it holds, and the other.
    Select(Value, Value, Value),
    Derivative(Axis, Value),
    /// An element of one of `Code::lists`.
    Pick(u32, Value),
    /// Red of one of `Code::samples`. Three nodes of `Channel` follow it.
    Sample(u32),
    Channel(Value),
    /// Holds this from where its construct begins, until a `Step::Assign`.
    Cell(Value),
    /// Another name for a value: a cell that was never assigned.
    Alias(Value),
}

/// A run of words that may be indexed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Window {
    pub first: u32,
    pub count: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Sample {
    pub sampler: u32,
    pub coordinates: [Value; 3],
    pub lod: Lod<Value>,
}

impl<T: Copy> Lod<T> {
    pub(super) fn operands(&self) -> &[T] {
        match self {
            Self::Implicit => &[],
            Self::Bias(value) | Self::Explicit(value) => std::slice::from_ref(value),
            Self::Gradients(gradients) => gradients.as_flattened(),
        }
    }

    #[inline(always)]
    pub(super) fn map<U>(self, mut change: impl FnMut(T) -> U) -> Lod<U> {
        match self {
            Self::Implicit => Lod::Implicit,
            Self::Bias(value) => Lod::Bias(change(value)),
            Self::Explicit(value) => Lod::Explicit(change(value)),
            Self::Gradients(gradients) => Lod::Gradients(gradients.map(|it| it.map(&mut change))),
        }
    }

    pub(super) fn needs_neighbours(&self) -> bool {
        matches!(self, Self::Implicit | Self::Bias(_))
    }
}

#[derive(Clone, Debug)]
pub(super) enum Step {
    /// Left where a construct turned out to be needless.
    Nothing,
    Compute(Value),
    /// Opens a construct. Its label is the index of this step.
    Begin(Construct, Vec<Value>),
    Else,
    /// Closes the innermost construct. A loop repeats from here.
    End,
    /// Gives each cell a value, all at once, in the lanes that are running.
    Assign(Vec<(Value, Value)>),
    /// The running lanes wait at the end of the construct with this label.
    Exit(usize),
    Discard,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Construct {
    Block,
    If(Value),
    Loop,
}

/// A whole shader, as the builder hands it to the machine.
#[derive(Debug, Default)]
pub(super) struct Code {
    pub nodes: Vec<Node>,
    /// What is the same in every lane has no step, and neither have inputs and cells.
    pub steps: Vec<Step>,
    pub lists: Vec<Vec<Value>>,
    pub samples: Vec<Sample>,
    pub outputs: Vec<(Component<Output>, Value)>,
}

impl Node {
    /// The same node, with each operand changed. Lists and samples are left as they are.
    pub fn map(self, mut change: impl FnMut(Value) -> Value) -> Self {
        match self {
            Self::Constant(_) | Self::Uniform(_) | Self::Input(_) | Self::Sample(_) => self,
            Self::UniformAt(window, offset) => Self::UniformAt(window, change(offset)),
            Self::Unary(op, a) => Self::Unary(op, change(a)),
            Self::Binary(op, a, b) => Self::Binary(op, change(a), change(b)),
            Self::Select(a, b, c) => Self::Select(change(a), change(b), change(c)),
            Self::Derivative(axis, a) => Self::Derivative(axis, change(a)),
            Self::Pick(list, index) => Self::Pick(list, change(index)),
            Self::Channel(red) => Self::Channel(change(red)),
            Self::Cell(initial) => Self::Cell(change(initial)),
            Self::Alias(value) => Self::Alias(change(value)),
        }
    }
}

impl Code {
    /// Visits the values that a node reads.
    pub fn operands(&self, node: Node, mut visit: impl FnMut(Value)) {
        match node {
            Node::Pick(list, _) => self.lists[list as usize].iter().for_each(|&it| visit(it)),
            Node::Sample(sample) => {
                let sample = &self.samples[sample as usize];
                let operands = sample.coordinates.iter().chain(sample.lod.operands());
                operands.for_each(|&it| visit(it));
            }
            _ => {}
        }
        node.map(|operand| {
            visit(operand);
            operand
        });
    }

    /// Whether a node is the same in every lane, given which of those before it are.
    pub fn is_uniform(&self, node: Node, uniform: &[bool]) -> bool {
        let mut all = !matches!(node, Node::Input(_) | Node::Sample(_) | Node::Cell(_));
        self.operands(node, |operand| all &= uniform[operand.index()]);
        all
    }
}
