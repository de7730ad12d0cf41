//! Putting a shader's values in an order that makes long chains through the accumulator.
//!
//! Front ends work on vectors, and so interleave the components' chains. Here a value that has one
//! reader is put off until just before that reader.

use super::bytecode::{Control, Opcode};
use super::registers::BANK;
use super::scalar::{Binder, Scalar, WordMap};
use crate::shader::interface::Lod;
use crate::shader::ir::{Axis, Binary, Code, Construct, Node, Step, Value, Window};

/// How many steps a value may be put off by. This bounds the registers that putting off costs,
/// and the depth of the recursion here.
const REACH: usize = 64;

/// An operation whose values have no registers yet.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub opcode: Opcode,
    pub load: Option<Value>,
    pub operands: [Option<Value>; 2],
    pub result: Option<Value>,
}

#[derive(Debug)]
pub enum Item {
    Task(Task),
    /// A task that reads neighbouring uniforms at an offset.
    Gather {
        window: Window,
        offset: Value,
        results: [Option<Value>; BANK],
    },
    /// Runs before the tasks around it.
    Scalar(Scalar),
    /// Runs after the tasks before it.
    Counters(Vec<Scalar>),
    Sample {
        sampler: u32,
        lod: Lod<Value>,
        red: Value,
    },
    /// With the depth of its construct. `Control::Repeat` gives the index of the loop's `Begin`.
    Control(Control, usize),
}

pub struct Schedule {
    pub items: Vec<Item>,
    /// Values from the code's last on are copies. The first three are the lookups' coordinates.
    pub values: usize,
    pub outputs: Vec<Value>,
}

struct Scheduler<'a> {
    code: &'a Code,
    words: &'a WordMap,
    binder: &'a mut Binder,
    items: Vec<Item>,
    values: usize,
    /// The values that have been put off, and not yet scheduled.
    pending: Vec<bool>,
    accumulator: Option<Value>,
}

impl Schedule {
    pub fn of(code: &Code, words: &WordMap, binder: &mut Binder) -> Self {
        let mut scheduler = Scheduler {
            code,
            words,
            binder,
            items: Vec::with_capacity(code.steps.len()),
            values: code.nodes.len() + 3,
            pending: to_put_off(code, words),
            accumulator: None,
        };
        scheduler.steps();
        let mut taken = vec![false; code.nodes.len()];
        let own_register = |&(_, value): &(_, Value)| {
            if std::mem::replace(&mut taken[value.index()], true) || words.get(value).is_some() {
                scheduler.copy(value)
            } else {
                value
            }
        };
        Self {
            outputs: code.outputs.iter().map(own_register).collect(),
            items: scheduler.items,
            values: scheduler.values,
        }
    }
}

/// The values that one step alone reads, soon, and in the same straight stretch.
fn to_put_off(code: &Code, words: &WordMap) -> Vec<bool> {
    const SEVERAL: usize = usize::MAX;
    let mut readers = vec![None; code.nodes.len()];
    for (index, step) in code.steps.iter().enumerate() {
        code.reads(step, |value| {
            let reader = readers[value.index()].get_or_insert(index);
            *reader = if *reader == index { index } else { SEVERAL };
        });
    }
    for (_, value) in &code.outputs {
        readers[value.index()] = Some(SEVERAL);
    }
    let is_operation = |value: Value| !matches!(code.nodes[value.index()], Node::Sample(_));
    let mut put_off = vec![false; code.nodes.len()];
    // For each value, the first step of all that it would take along.
    let mut starts = vec![0; code.nodes.len()];
    let mut stretch_end = 0;
    for (index, step) in code.steps.iter().enumerate() {
        let Step::Compute(value) = *step else {
            continue;
        };
        stretch_end = stretch_end.max(index);
        while code.steps.get(stretch_end).is_some_and(|step| match *step {
            Step::Compute(value) => is_operation(value),
            _ => matches!(step, Step::Nothing),
        }) {
            stretch_end += 1;
        }
        let mut start = index;
        code.reads(step, |operand| {
            if put_off[operand.index()] {
                start = start.min(starts[operand.index()]);
            }
        });
        starts[value.index()] = start;
        put_off[value.index()] = words.get(value).is_none()
            && is_operation(value)
            && !matches!(code.nodes[value.index()], Node::UniformAt(..))
            && readers[value.index()].is_some_and(|it| it <= stretch_end.min(start + REACH));
    }
    put_off
}

impl Scheduler<'_> {
    fn steps(&mut self) {
        // Of each open construct: its label, and for a loop the index of its item.
        let mut open: Vec<(usize, Option<usize>)> = Vec::new();
        let mut steps = self.code.steps.iter().enumerate();
        while let Some((index, step)) = steps.next() {
            match *step {
                Step::Nothing => {}
                Step::Compute(value) => match self.code.nodes[value.index()] {
                    _ if self.pending[value.index()] => {}
                    Node::UniformAt(window, offset) if !self.is_word(value) => {
                        let taken = self.gather(window, offset, &self.code.steps[index..]);
                        steps.by_ref().take(taken - 1).count();
                    }
                    _ => self.compute(value),
                },
                Step::Begin(construct, ref cells) => {
                    cells.iter().for_each(|&cell| self.compute(cell));
                    let control = match construct {
                        Construct::If(condition) => Control::If(self.test(condition)),
                        _ => Control::Begin,
                    };
                    let item = (construct == Construct::Loop).then_some(self.items.len());
                    self.end_stretch(Item::Control(control, open.len()));
                    open.push((index, item));
                }
                Step::Else => self.end_stretch(Item::Control(Control::Else, open.len() - 1)),
                Step::End => {
                    let begin = open.pop().and_then(|it| it.1);
                    let control = begin.map_or(Control::End, Control::Repeat);
                    self.end_stretch(Item::Control(control, open.len()));
                }
                Step::Assign(ref moves) => self.assign(moves),
                Step::Exit(label) => {
                    let depth = open.partition_point(|it| it.0 < label);
                    self.end_stretch(Item::Control(Control::Exit, depth));
                }
                Step::Discard => self.end_stretch(Item::Control(Control::Discard, 0)),
            }
        }
    }

    fn end_stretch(&mut self, item: Item) {
        self.items.push(item);
        self.accumulator = None;
    }

    fn is_word(&self, value: Value) -> bool {
        self.words.get(value).is_some()
    }

    fn is_pending(&self, value: Value) -> bool {
        self.pending.get(value.index()) == Some(&true)
    }

    fn demand(&mut self, value: Value) {
        if self.is_pending(value) {
            self.pending[value.index()] = false;
            self.compute(value);
        }
    }

    /// Adds a task. Its operands are computed, and `first`, which it finds in the accumulator.
    fn task(&mut self, opcode: Opcode, first: Option<Value>, rest: &[Value], to: Option<Value>) {
        rest.iter().chain(&first).for_each(|&it| self.demand(it));
        let mut load = first.filter(|_| first != self.accumulator);
        if let Some(word) = load.take_if(|it| self.is_word(*it)) {
            self.task(Opcode::Fill, None, &[word], None);
        }
        self.items.push(Item::Task(Task {
            opcode,
            load,
            operands: [0, 1].map(|index| rest.get(index).copied()),
            result: to,
        }));
        let keeps = matches!(opcode, Opcode::Keep | Opcode::Test);
        self.accumulator = if keeps { first } else { to };
    }

    fn copy_to(&mut self, target: Value, value: Value) {
        self.task(Opcode::Keep, Some(value), &[], Some(target));
    }

    fn copy(&mut self, value: Value) -> Value {
        let copy = Value::at(self.values);
        self.values += 1;
        self.copy_to(copy, value);
        copy
    }

    /// Gives the word of a condition, or else tests it.
    fn test(&mut self, condition: Value) -> Option<u32> {
        if !self.is_word(condition) {
            self.task(Opcode::Test, Some(condition), &[], None);
        }
        self.words.get(condition)
    }

    fn compute(&mut self, value: Value) {
        if self.is_word(value) {
            let scalar = self.binder.scalar(self.code, self.words, value);
            return self.items.push(Item::Scalar(scalar));
        }
        let to = Some(value);
        match self.code.nodes[value.index()] {
            Node::Unary(op, a) => match Opcode::of_unary(op) {
                long if long.is_long() => self.task(long, None, &[a], to),
                opcode => self.task(opcode, Some(a), &[], to),
            },
            Node::Binary(op, a, b) => self.binary(op, a, b, value),
            Node::Select(test, a, b) => self.task(Opcode::Select, Some(test), &[a, b], to),
            Node::Derivative(Axis::X, a) => self.task(Opcode::DerivativeX, None, &[a], to),
            Node::Derivative(Axis::Y, a) => self.task(Opcode::DerivativeY, None, &[a], to),
            Node::Pick(list, index) => {
                let code = self.code;
                (code.lists[list as usize].iter()).for_each(|&it| self.demand(it));
                self.task(Opcode::Pick, None, &[index], to);
            }
            Node::Sample(sample) => self.sample(sample, value),
            Node::Cell(initial) => self.copy_to(value, initial),
            node => unreachable!("{node:?} has no step"),
        }
    }

    /// Computes two operands, and says whether the accumulator is better off with the second.
    fn prefers_second(&mut self, a: Value, b: Value) -> bool {
        self.demand(b);
        self.demand(a);
        self.is_word(a) || self.accumulator == Some(b)
    }

    fn binary(&mut self, op: Binary, a: Value, b: Value, result: Value) {
        let ([straight, swapped], to) = (Opcode::of_binary(op), Some(result));
        if straight.is_long() {
            self.task(straight, None, &[a, b], to);
        } else if op == Binary::Mul && a == b {
            self.task(Opcode::Square, Some(a), &[], to);
        } else if !matches!(op, Binary::Add | Binary::Sub) || !self.fuse(op, a, b, result) {
            if self.prefers_second(a, b) {
                self.task(swapped, Some(b), &[a], to);
            } else {
                self.task(straight, Some(a), &[b], to);
            }
        }
    }

    /// The factors of a product that has been put off, with a register first.
    fn factors(&self, value: Value) -> Option<[Value; 2]> {
        match self.code.nodes[value.index()] {
            Node::Binary(Binary::Mul, x, y) if self.is_pending(value) => {
                Some(if self.is_word(x) { [y, x] } else { [x, y] })
            }
            _ => None,
        }
    }

    /// Makes one task of a sum or difference and a product in it, if there is one.
    fn fuse(&mut self, op: Binary, a: Value, b: Value, result: Value) -> bool {
        let is_ready = |factors: [Value; 2]| !factors.iter().any(|&it| self.is_pending(it));
        let ([x, y], other, is_second) = match (self.factors(a), self.factors(b)) {
            _ if a == b => return false,
            (Some(first), Some(second)) if op == Binary::Add && !is_ready(second) => {
                (first, b, false)
            }
            (_, Some(second)) => (second, a, true),
            (Some(first), None) => (first, b, false),
            (None, None) => return false,
        };
        let to = Some(result);
        let extends_other = (op == Binary::Add || is_second)
            && (self.is_pending(other)
                || (is_ready([x, y]) && (self.accumulator == Some(other) || x == y)));
        if extends_other {
            match op {
                Binary::Add if x == y => self.task(Opcode::AddSquare, Some(other), &[x], to),
                Binary::Add => self.task(Opcode::AddProduct, Some(other), &[x, y], to),
                _ => self.task(Opcode::SubProduct, Some(other), &[x, y], to),
            }
            return true;
        }
        let opcode = match op {
            Binary::Add => Opcode::MulAdd,
            _ if is_second => Opcode::MulSubSwapped,
            _ => Opcode::MulSub,
        };
        self.demand(other);
        if self.prefers_second(x, y) {
            self.task(opcode, Some(y), &[x, other], to);
        } else {
            self.task(opcode, Some(x), &[y, other], to);
        }
        true
    }

    /// Reads the components of a vector together, and says how many steps that has taken.
    fn gather(&mut self, window: Window, offset: Value, steps: &[Step]) -> usize {
        let (mut results, mut taken) = ([None; BANK], 0);
        for step in steps.iter().take(BANK) {
            if let Step::Compute(value) = *step
                && let Node::UniformAt(other, at) = self.code.nodes[value.index()]
                && (other.count, at) == (window.count, offset)
                && let Some(result @ None) =
                    results.get_mut(other.first.wrapping_sub(window.first) as usize)
            {
                *result = Some(value);
            } else if !matches!(step, Step::Nothing) {
                break;
            }
            taken += 1;
        }
        self.demand(offset);
        self.accumulator = results[0];
        self.items.push(Item::Gather {
            window,
            offset,
            results,
        });
        taken
    }

    fn sample(&mut self, index: u32, red: Value) {
        let sample = self.code.samples[index as usize];
        let lod = sample.lod.map(|value| {
            self.demand(value);
            if self.is_word(value) {
                self.copy(value)
            } else {
                value
            }
        });
        for (axis, value) in sample.coordinates.into_iter().enumerate() {
            self.copy_to(Value::at(self.code.nodes.len() + axis), value);
        }
        let sampler = sample.sampler;
        self.end_stretch(Item::Sample { sampler, lod, red });
    }

    fn assign(&mut self, moves: &[(Value, Value)]) {
        let mut cells: Vec<Value> = moves.iter().map(|it| it.0).collect();
        cells.sort_unstable();
        let changes = |value: Value| cells.binary_search(&value).is_ok();
        let (mut blends, mut saves, mut counts) = (Vec::new(), Vec::new(), Vec::new());
        for &(cell, value) in moves {
            self.demand(value);
            match self.words.get(cell) {
                None if changes(value) && !self.is_word(value) => {
                    blends.push((cell, self.copy(value)));
                }
                None => blends.push((cell, value)),
                Some(word) if changes(value) => {
                    let saved = self.binder.add_word();
                    saves.push(Scalar::copy(saved, self.words.of(value)));
                    counts.push(Scalar::copy(word, saved));
                }
                Some(word) => counts.push(Scalar::copy(word, self.words.of(value))),
            }
        }
        // The last value to be computed is still in the accumulator.
        for (cell, value) in blends.into_iter().rev() {
            self.task(Opcode::Blend, Some(value), &[cell], Some(cell));
        }
        if !counts.is_empty() {
            saves.append(&mut counts);
            self.end_stretch(Item::Counters(saves));
        }
    }
}
