//! Making values. Constants fold, and a value that is already at hand is not made again.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::flow::{Flow, Variable};
use super::{Axis, Binary, Code, Node, Sample, Step, TRUE, Unary, Value, Window};
use crate::limits::{MAX_SHADER_NESTING, MAX_SHADER_OPERATIONS};
use crate::shader::interface::{Component, Input, Lod, Output};
use crate::shader::{Shader, TooLarge};
use crate::sys::room::Room;

/// The most memory that one operation takes, here and in `Shader::compile`.
const OPERATION_BYTES: usize = 512;

/// Builds one shader, in the order in which it runs.
///
/// A value or a variable that was made inside a branch, a loop or a block must not be used after
/// it: results leave through variables that were declared before it. Constants, uniforms, inputs,
/// outputs and globals may be used anywhere.
///
/// No method fails. Past the limits they do nothing, `is_too_large` says so, and `finish` refuses.
/// So it is too when memory runs out, which the `Room` then tells.
pub struct Builder {
    pub(super) code: Code,
    pub(super) flow: Flow,
    /// For each node, whether it is known to be the same in every lane.
    pub(super) uniform: Vec<bool>,
    known: FxHashMap<Node, Value>,
    known_samples: FxHashMap<Sample, u32>,
    /// The keys of `known` that hold only until the construct around them ends.
    pub(super) scoped: Vec<Node>,
    outputs: BTreeMap<Component<Output>, Variable>,
    work: usize,
    room: Room,
}

impl Builder {
    pub fn new(room: &Room) -> Self {
        let mut builder = Self {
            code: Code::default(),
            flow: Flow::default(),
            uniform: Vec::new(),
            known: FxHashMap::default(),
            known_samples: FxHashMap::default(),
            scoped: Vec::new(),
            outputs: BTreeMap::new(),
            work: 0,
            room: room.part(),
        };
        let zero = builder.int(0);
        debug_assert_eq!(zero, Value::ZERO);
        builder
    }

    /// Ends the shader, with every construct closed. Outputs take their variables' last values.
    pub fn finish(mut self) -> Result<Shader, TooLarge> {
        for (output, variable) in std::mem::take(&mut self.outputs) {
            let value = self.load(variable);
            self.code.outputs.push((output, value));
        }
        if self.is_too_large() {
            return Err(TooLarge);
        }
        Shader::compile(self.code)
    }

    /// Whether a limit has been passed. A front end that inlines or unrolls asks, and stops.
    pub fn is_too_large(&self) -> bool {
        self.work > MAX_SHADER_OPERATIONS
    }

    /// How much of `MAX_SHADER_OPERATIONS` has been used.
    pub fn size(&self) -> usize {
        self.work
    }

    /// Counts work against the limit, and says whether it may be done.
    pub(super) fn spend(&mut self, work: usize) -> bool {
        self.work = self.work.saturating_add(work);
        if self.flow.depth() > MAX_SHADER_NESTING {
            self.work = usize::MAX;
        }
        !self.is_too_large() && self.take_room(work * OPERATION_BYTES)
    }

    /// Says whether `bytes` more may be taken. A front end counts its own memory here too.
    pub fn take_room(&mut self, bytes: usize) -> bool {
        if !self.room.take(bytes) {
            self.work = usize::MAX;
        }
        !self.is_too_large()
    }

    pub(super) fn node(&self, value: Value) -> Node {
        self.code.nodes[value.index()]
    }

    /// A node that is like no other, and has no step.
    pub(super) fn push(&mut self, node: Node) -> Value {
        self.uniform.push(self.code.is_uniform(node, &self.uniform));
        self.code.nodes.push(node);
        Value::at(self.code.nodes.len() - 1)
    }

    pub(super) fn make(&mut self, node: Node) -> Value {
        if self.is_too_large() {
            return Value::ZERO;
        }
        let value = Value::at(self.code.nodes.len());
        match self.known.entry(node) {
            Entry::Occupied(known) => return *known.get(),
            Entry::Vacant(place) => place.insert(value),
        };
        self.spend(1);
        self.push(node);
        if !self.uniform[value.index()] && !matches!(node, Node::Input(_)) {
            self.scoped.push(node);
            self.code.steps.push(Step::Compute(value));
        }
        value
    }

    /// Forgets the values that were made since `scoped` had this length.
    pub(super) fn forget(&mut self, len: usize) {
        for node in self.scoped.drain(len..) {
            self.known.remove(&node);
        }
    }

    pub(super) fn bits(&mut self, bits: u32) -> Value {
        self.make(Node::Constant(bits))
    }

    pub fn float(&mut self, value: f32) -> Value {
        self.bits(value.to_bits())
    }

    pub fn int(&mut self, value: i32) -> Value {
        self.bits(value as u32)
    }

    pub fn boolean(&mut self, value: bool) -> Value {
        self.bits(if value { TRUE } else { 0 })
    }

    /// The bits of a value that is known now. They are those that the machine would compute.
    pub fn constant(&self, value: Value) -> Option<u32> {
        match self.node(value) {
            Node::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    /// A word of those given to `Shader::bind`, as it is there. A boolean uniform that is not kept
    /// as 0 or `TRUE` must be compared with zero.
    pub fn uniform(&mut self, word: u32) -> Value {
        self.make(Node::Uniform(word))
    }

    /// The word at `first + offset`, or zero unless the integer `offset` is in `0..count`.
    pub fn uniform_at(&mut self, first: u32, count: u32, offset: Value) -> Value {
        match self.constant(offset) {
            Some(offset) if offset < count => self.uniform(first + offset),
            None if count > 0 => self.make(Node::UniformAt(Window { first, count }, offset)),
            _ => Value::ZERO,
        }
    }

    pub fn input(&mut self, vector: Input, index: u8) -> Value {
        self.make(Node::Input(Component { vector, index }))
    }

    /// The variable of an output, which is zero at first. The shader writes those that are asked
    /// for here, and no others.
    pub fn output(&mut self, vector: Output, index: u8) -> Variable {
        let output = Component { vector, index };
        if let Some(&variable) = self.outputs.get(&output) {
            return variable;
        }
        let variable = self.global(Value::ZERO);
        self.outputs.insert(output, variable);
        variable
    }

    pub fn unary(&mut self, op: Unary, a: Value) -> Value {
        match self.constant(a) {
            Some(a) => self.bits(op.apply(a)),
            None => (self.simpler_unary(op, a)).unwrap_or_else(|| self.make(Node::Unary(op, a))),
        }
    }

    pub fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        if let Some(simpler) = self.simpler_binary(op, a, b) {
            return simpler;
        }
        let swaps = op.commutes() && a > b;
        let (a, b) = if swaps { (b, a) } else { (a, b) };
        self.make(Node::Binary(op, a, b))
    }

    pub fn select(&mut self, condition: Value, then: Value, otherwise: Value) -> Value {
        (self.simpler_select(condition, then, otherwise))
            .unwrap_or_else(|| self.make(Node::Select(condition, then, otherwise)))
    }

    pub fn add(&mut self, a: Value, b: Value) -> Value {
        self.binary(Binary::Add, a, b)
    }

    pub fn sub(&mut self, a: Value, b: Value) -> Value {
        self.binary(Binary::Sub, a, b)
    }

    pub fn mul(&mut self, a: Value, b: Value) -> Value {
        self.binary(Binary::Mul, a, b)
    }

    pub fn div(&mut self, a: Value, b: Value) -> Value {
        self.binary(Binary::Div, a, b)
    }

    /// The products, summed from the first on, as fixed-function transformation sums them.
    pub fn dot(&mut self, a: &[Value], b: &[Value]) -> Value {
        a.iter().zip(b).fold(Value::ZERO, |sum, (&a, &b)| {
            let product = self.mul(a, b);
            self.add(sum, product)
        })
    }

    /// The change of a float to the next column or row, within its 2x2 pixels.
    pub fn derivative(&mut self, axis: Axis, a: Value) -> Value {
        if self.uniform[a.index()] {
            return Value::ZERO;
        }
        self.make(Node::Derivative(axis, a))
    }

    /// The element at an integer index, or zero if there is none.
    pub fn pick(&mut self, elements: &[Value], index: Value) -> Value {
        if let Some(index) = self.constant(index) {
            return *elements.get(index as usize).unwrap_or(&Value::ZERO);
        }
        if elements.is_empty() || !self.spend(elements.len()) {
            return Value::ZERO;
        }
        let list = self.code.lists.len() as u32;
        self.code.lists.push(elements.to_vec());
        self.make(Node::Pick(list, index))
    }

    /// Stores to the variable at an integer index, if there is one.
    pub fn store_picked(&mut self, elements: &[Variable], index: Value, value: Value) {
        if let Some(index) = self.constant(index) {
            if let Some(&element) = elements.get(index as usize) {
                self.store(element, value);
            }
            return;
        }
        for (place, &element) in elements.iter().enumerate() {
            let (place, old) = (self.int(place as i32), self.load(element));
            let chosen = self.binary(Binary::IntEqual, index, place);
            let new = self.select(chosen, value, old);
            self.store(element, new);
        }
    }

    /// Looks up an entry of the shader's table of samplers, which the front end keeps. The
    /// coordinates are those of `interface::Lookup`; give `Value::ZERO` for any that it lacks.
    pub fn sample(&mut self, sampler: u32, coordinates: [Value; 3], lod: Lod<Value>) -> [Value; 4] {
        if !self.spend(4) {
            return [Value::ZERO; 4];
        }
        let sample = Sample {
            sampler,
            coordinates,
            lod,
        };
        let samples = &mut self.code.samples;
        let index = *self.known_samples.entry(sample).or_insert_with(|| {
            samples.push(sample);
            samples.len() as u32 - 1
        });
        let made = self.code.nodes.len();
        let red = self.make(Node::Sample(index));
        if red.index() == made {
            for _ in 1..4 {
                self.push(Node::Channel(red));
            }
        }
        std::array::from_fn(|channel| Value::at(red.index() + channel))
    }
}
