//! Random programs as trees, their lowering, and a plain evaluator for one lane.

use std::cell::Cell;

use super::{INPUTS, UNIFORMS, input, output, texel};
use crate::shader::Shader;
use crate::shader::interface::Lod;
use crate::shader::ir::{Axis, Binary, Builder, Label, TRUE, Unary, Value, Variable};

/// Of each type. Those of floats come first, and are the outputs.
pub const VARIABLES: usize = 5;

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1);
        (self.0 >> 33) as usize % count
    }

    pub fn of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn float(&mut self) -> f32 {
        match self.below(40) {
            0 => self.of(&[f32::NAN, f32::INFINITY, -0.0, 1e-40, -3e9, 3e38]),
            1..12 => self.of(&[0.0, 1.0, -1.0, 2.0, 3.0, 0.5, 11.0]),
            _ => self.below(8000) as f32 / 1000.0 - 3.0,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Float,
    Int,
    Bool,
}

#[derive(Debug)]
enum Expression {
    Constant(u32),
    Input(usize),
    Uniform(usize),
    /// The difference of two components of a vector.
    UniformAt(usize, Box<Self>),
    Load(usize),
    /// Of the float variables.
    Pick(Box<Self>),
    Unary(Unary, Box<Self>),
    /// With which operands the builder knew, since a constant zero has rules of its own.
    Binary(Binary, Box<[Self; 2]>, Cell<[bool; 2]>),
    Select(Box<[Self; 3]>),
    Derivative(Axis, Box<Self>),
    /// A channel at two coordinates and a level of detail.
    Sample(usize, Box<[Self; 3]>),
}

#[derive(Debug)]
enum Statement {
    Store(usize, Expression),
    StorePicked(Expression, Expression),
    Swap(usize, usize),
    If(Expression, Vec<Self>, Vec<Self>),
    /// Counts in an integer variable, from zero up to a limit and at most to four.
    Loop(usize, Expression, Vec<Self>),
    Block(Vec<Self>),
    /// Leaves the open block or loop with this number. A loop's body is a block of its own.
    Exit(usize),
    Discard,
}

struct Generator<'a> {
    random: &'a mut Random,
    has_derivatives: bool,
}

impl Generator<'_> {
    fn variable(&mut self, kind: Type) -> usize {
        kind as usize * VARIABLES + self.random.below(VARIABLES)
    }

    fn binary(&mut self, ops: &[Binary], kind: Type, depth: usize) -> Expression {
        let operands = Box::new([0; 2].map(|_| self.expression(kind, depth)));
        Expression::Binary(self.random.of(ops), operands, Cell::default())
    }

    fn expression(&mut self, kind: Type, depth: usize) -> Expression {
        use {Binary::*, Expression as E, Type::*, Unary::*};
        let Some(depth) = depth.checked_sub(1 + self.random.below(2)) else {
            return match (kind, self.random.below(6)) {
                (Float, 0) => E::Constant(self.random.float().to_bits()),
                (Float, 1) => E::Uniform(self.random.below(UNIFORMS)),
                (Float, 2) => E::Input(self.random.below(INPUTS)),
                (Int, 0..3) => E::Constant((self.random.below(7) as u32).wrapping_sub(1)),
                (Bool, 0) => E::Constant(self.random.of(&[0, TRUE])),
                (Bool, 1..4) => self.binary(&[Less, LessEqual], Float, 0),
                _ => E::Load(self.variable(kind)),
            };
        };
        let (choice, has_derivatives) = (self.random.below(16), self.has_derivatives);
        let axis = self.random.of(&[Axis::X, Axis::Y]);
        let short = self.random.of(&[Neg, Abs, Floor, Fract, Saturate, Sqrt]);
        let long = self.random.of(&[InverseSqrt, Exp2, Log2, Sin, Cos]);
        let mut of = |kind| self.expression(kind, depth);
        match (kind, choice) {
            (_, 0) => E::Select(Box::new([of(Bool), of(kind), of(kind)])),
            (Float, 1 | 2) => E::Unary(short, of(Float).into()),
            (Float, 3) => E::Unary(long, of(Float).into()),
            (Float, 4) => E::Unary(IntToFloat, of(Int).into()),
            (Float, 5) if axis == Axis::X => E::UniformAt(depth % 3, of(Int).into()),
            (Float, 5) => E::Pick(of(Int).into()),
            (Float, 6) => E::Sample(depth % 4, Box::new([0; 3].map(|_| of(Float)))),
            (Float, 7 | 8) if has_derivatives => E::Derivative(axis, of(Float).into()),
            (Float, 9 | 10) => self.binary(&[Div, Min, Max, Pow], Float, depth),
            (Float, _) => self.binary(&[Add, Sub, Mul, Mul], Float, depth),
            (Int, 1..8) => E::Unary(FloatToInt, of(Float).into()),
            (Int, _) => self.binary(&[IntAdd, IntSub, IntMul, IntDiv], Int, depth),
            (Bool, 1 | 2) => E::Unary(Not, of(Bool).into()),
            (Bool, 3..6) => self.binary(&[And, Or, Xor], Bool, depth),
            (Bool, 6..9) => self.binary(&[IntLess, IntLessEqual, IntEqual], Int, depth),
            (Bool, _) => self.binary(&[Less, Less, LessEqual, Equal, NotEqual], Float, depth),
        }
    }

    fn statements(&mut self, depth: usize, labels: usize) -> Vec<Statement> {
        let count = self.random.below(depth + 2) + 1;
        (0..count).map(|_| self.statement(depth, labels)).collect()
    }

    fn statement(&mut self, depth: usize, labels: usize) -> Statement {
        use {Statement as S, Type::*};
        match (self.random.below(32), depth.checked_sub(1)) {
            (0..6, Some(depth)) => {
                let (condition, first) = (self.expression(Bool, 2), self.statements(depth, labels));
                let second = (self.random.below(2) == 0).then(|| self.statements(depth, labels));
                S::If(condition, first, second.unwrap_or_default())
            }
            (6..11, Some(depth)) => {
                let (counter, limit) = (self.variable(Int), self.expression(Int, 2));
                S::Loop(counter, limit, self.statements(depth, labels + 2))
            }
            (11..13, Some(depth)) => S::Block(self.statements(depth, labels + 1)),
            (13..17, _) if labels > 0 => {
                let mut side = self.statements(0, labels);
                side.push(S::Exit(self.random.below(labels)));
                S::If(self.expression(Bool, 2), side, Vec::new())
            }
            (17, _) if labels > 0 => S::Exit(self.random.below(labels)),
            (18, _) if self.random.below(4) == 0 => {
                S::If(self.expression(Bool, 2), vec![S::Discard], Vec::new())
            }
            (19, _) => S::StorePicked(self.expression(Int, 1), self.expression(Float, 2)),
            (20 | 21, _) => S::Swap(self.variable(Float), self.variable(Float)),
            (22, _) => S::Swap(self.variable(Int), self.variable(Int)),
            _ => {
                let kind = self.random.of(&[Float, Float, Float, Int, Bool]);
                S::Store(self.variable(kind), self.expression(kind, 4))
            }
        }
    }
}

struct Lowering {
    builder: Builder,
    variables: Vec<Variable>,
    labels: Vec<Label>,
}

impl Lowering {
    fn value(&mut self, expression: &Expression) -> Value {
        let operands: Vec<_> = expression
            .operands()
            .iter()
            .map(|it| self.value(it))
            .collect();
        let builder = &mut self.builder;
        match (expression, &operands[..]) {
            (&Expression::Constant(bits), _) => builder.int(bits as i32),
            (&Expression::Input(index), _) => input(builder, index),
            (&Expression::Uniform(word), _) => builder.uniform(word as u32),
            (&Expression::UniformAt(component, _), &[at]) => {
                let vector = [1, 2, 3].map(|first| builder.uniform_at(first, 3, at));
                builder.sub(vector[component], vector[2 - component / 2])
            }
            (&Expression::Load(variable), _) => builder.load(self.variables[variable]),
            (Expression::Pick(_), &[at]) => {
                let floats = self.variables[..VARIABLES].iter();
                let list: Vec<_> = floats.map(|&it| builder.load(it)).collect();
                builder.pick(&list, at)
            }
            (&Expression::Unary(op, _), &[a]) => builder.unary(op, a),
            (Expression::Binary(op, _, known), &[a, b]) => {
                known.set([a, b].map(|it| builder.constant(it).is_some()));
                builder.binary(*op, a, b)
            }
            (Expression::Select(_), &[test, a, b]) => builder.select(test, a, b),
            (&Expression::Derivative(axis, _), &[a]) => builder.derivative(axis, a),
            (&Expression::Sample(channel, _), &[s, t, lod]) => {
                builder.sample(0, [s, t, Value::ZERO], Lod::Explicit(lod))[channel]
            }
            _ => unreachable!(),
        }
    }

    fn block(&mut self, body: &[Statement]) {
        self.labels.push(self.builder.begin_block());
        body.iter().for_each(|it| self.statement(it));
        self.labels.pop();
        self.builder.end();
    }

    fn exit_unless_less(&mut self, a: Value, b: Value, label: Label) {
        let is_over = self.builder.binary(Binary::IntLessEqual, b, a);
        self.builder.begin_if(is_over);
        self.builder.exit(label);
        self.builder.end();
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Store(variable, value) => {
                let value = self.value(value);
                self.builder.store(self.variables[*variable], value);
            }
            Statement::StorePicked(at, value) => {
                let (at, value) = (self.value(at), self.value(value));
                (self.builder).store_picked(&self.variables[..VARIABLES], at, value);
            }
            &Statement::Swap(a, b) => {
                let variables = [a, b].map(|it| self.variables[it]);
                let [a, b] = variables.map(|it| self.builder.load(it));
                self.builder.store(variables[0], b);
                self.builder.store(variables[1], a);
            }
            Statement::If(condition, first, second) => {
                let condition = self.value(condition);
                self.builder.begin_if(condition);
                first.iter().for_each(|it| self.statement(it));
                if !second.is_empty() {
                    self.builder.begin_else();
                    second.iter().for_each(|it| self.statement(it));
                }
                self.builder.end();
            }
            Statement::Loop(variable, limit, body) => {
                let [one, four] = [1, 4].map(|it| self.builder.int(it));
                let counter = self.builder.variable(Value::ZERO);
                let label = self.builder.begin_loop();
                let (count, limit) = (self.builder.load(counter), self.value(limit));
                self.exit_unless_less(count, limit, label);
                self.exit_unless_less(count, four, label);
                self.builder.store(self.variables[*variable], count);
                self.labels.push(label);
                self.block(body);
                self.labels.pop();
                let next = self.builder.binary(Binary::IntAdd, count, one);
                self.builder.store(counter, next);
                self.builder.end();
            }
            Statement::Block(body) => self.block(body),
            Statement::Exit(label) => self.builder.exit(self.labels[*label]),
            Statement::Discard => self.builder.discard(),
        }
    }
}

impl Expression {
    fn operands(&self) -> &[Self] {
        match self {
            Self::Constant(_) | Self::Input(_) | Self::Uniform(_) | Self::Load(_) => &[],
            Self::UniformAt(_, a) | Self::Pick(a) | Self::Unary(_, a) | Self::Derivative(_, a) => {
                std::slice::from_ref(a)
            }
            Self::Binary(_, operands, _) => &operands[..],
            Self::Select(operands) | Self::Sample(_, operands) => &operands[..],
        }
    }
}

enum Leave {
    To(usize),
    Discard,
}

struct Lane<'a> {
    inputs: [u32; INPUTS],
    uniforms: &'a [u32],
    variables: [u32; 3 * VARIABLES],
}

impl Lane<'_> {
    fn value(&self, expression: &Expression) -> u32 {
        let [a, b, c] = [0, 1, 2].map(|index| {
            let operand = expression.operands().get(index);
            operand.map_or(0, |it| self.value(it))
        });
        match *expression {
            Expression::Constant(bits) => bits,
            Expression::Input(index) => self.inputs[index],
            Expression::Uniform(word) => self.uniforms[word],
            Expression::UniformAt(component, _) => {
                let vector = [1, 2, 3].map(|first| self.uniforms[first..][..3].get(a as usize));
                let vector = vector.map(|it| *it.unwrap_or(&0));
                Binary::Sub.apply(vector[component], vector[2 - component / 2])
            }
            Expression::Load(variable) => self.variables[variable],
            Expression::Pick(_) => *self.variables[..VARIABLES].get(a as usize).unwrap_or(&0),
            Expression::Unary(op, _) => op.apply(a),
            Expression::Binary(op, _, ref known) => match (op, known.get(), a, b) {
                (Binary::Add, [true, false], 0, other) | (Binary::Add, [false, true], other, 0) => {
                    other
                }
                (Binary::Mul, [true, false], 0, _) | (Binary::Mul, [false, true], _, 0) => 0,
                _ => op.apply(a, b),
            },
            Expression::Select(_) => [c, b][usize::from(a != 0)],
            Expression::Sample(channel, _) => {
                texel([a, b, c].map(f32::from_bits))[channel].to_bits()
            }
            Expression::Derivative(..) => unreachable!("one lane has no derivatives"),
        }
    }

    fn all(&mut self, statements: &[Statement], labels: usize) -> Result<(), Leave> {
        statements.iter().try_for_each(|it| self.run(it, labels))
    }

    fn run(&mut self, statement: &Statement, labels: usize) -> Result<(), Leave> {
        let catch = |label, result| match result {
            Err(Leave::To(target)) if target == label => Ok(()),
            _ => result,
        };
        match statement {
            Statement::Store(variable, value) => self.variables[*variable] = self.value(value),
            Statement::StorePicked(at, value) => {
                let (at, value) = (self.value(at) as usize, self.value(value));
                if at < VARIABLES {
                    self.variables[at] = value;
                }
            }
            Statement::Swap(a, b) => self.variables.swap(*a, *b),
            Statement::If(test, first, _) if self.value(test) != 0 => self.all(first, labels)?,
            Statement::If(_, _, second) => self.all(second, labels)?,
            Statement::Loop(variable, limit, body) => {
                let rounds = (0..4).try_for_each(|count| {
                    if count >= self.value(limit) as i32 {
                        return Err(Leave::To(labels));
                    }
                    self.variables[*variable] = count as u32;
                    catch(labels + 1, self.all(body, labels + 2))
                });
                catch(labels, rounds)?;
            }
            Statement::Block(body) => catch(labels, self.all(body, labels + 1))?,
            Statement::Exit(label) => return Err(Leave::To(*label)),
            Statement::Discard => return Err(Leave::Discard),
        }
        Ok(())
    }
}

#[derive(Debug)]
pub struct Program(Vec<Statement>);

impl Program {
    pub fn new(random: &mut Random, has_derivatives: bool) -> Self {
        let mut generator = Generator {
            random,
            has_derivatives,
        };
        let start = |index| Statement::Store(index, Expression::Input(index % INPUTS));
        let mut statements: Vec<_> = (1..VARIABLES).map(start).collect();
        statements.append(&mut generator.statements(4, 0));
        Self(statements)
    }

    pub fn compile(&self) -> Shader {
        let mut builder = Builder::new(&Default::default());
        let variable = |index| match index {
            0..VARIABLES => output(&mut builder, index),
            _ => builder.variable(Value::ZERO),
        };
        let mut lowering = Lowering {
            variables: (0..3 * VARIABLES).map(variable).collect(),
            builder,
            labels: Vec::new(),
        };
        self.0.iter().for_each(|it| lowering.statement(it));
        lowering.builder.finish().unwrap()
    }

    /// The outputs, unless the lane discards. The program must have been compiled.
    pub fn evaluate(&self, inputs: [u32; INPUTS], uniforms: &[u32]) -> Option<Vec<u32>> {
        let mut lane = Lane {
            inputs,
            uniforms,
            variables: [0; _],
        };
        lane.all(&self.0, 0).ok()?;
        Some(lane.variables[..VARIABLES].to_vec())
    }
}
