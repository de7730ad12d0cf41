//! Branches, loops and calls. What remains of each waits on a stack of tasks.

use super::place::Place;
use super::{Failure, Lowerer, zeros};
use crate::shader::glsl::Scalar;
use crate::shader::glsl::linkage::FunctionId;
use crate::shader::glsl::unit::{Direction, Loop, Op, Span};
use crate::shader::ir::{Label, Unary, Value, Variable};

/// A loop is unrolled if it has at most this many turns, and this many operations in all.
const UNROLLED_TURNS: usize = 128;
const UNROLLED_OPERATIONS: usize = 4096;
/// A store at a variable index touches every element, so a loop that indexes an array may also
/// have a turn for each, and this many more operations.
const OPERATIONS_FOR_ELEMENT: usize = 32;

pub enum Task<'a> {
    /// A unit, and some of its code.
    Run(usize, Span),
    /// Pops one side's value into these, and begins the other side.
    Else(Vec<Variable>),
    /// Pops the second side's value into these, and pushes the choice.
    EndIf(Vec<Variable>),
    End,
    /// Pops a boolean, and leaves the loop if it is false.
    LeaveUnless(Label),
    /// One turn's body, from which `break` goes to the label.
    Body(usize, &'a Loop, Label),
    EndBody,
    Unroll(Unrolling<'a>),
    Call(FunctionId),
    /// Each `out` parameter's own place, and its argument's.
    EndCall(Vec<[Place<'a>; 2]>),
}

#[derive(Clone, Copy)]
pub struct Unrolling<'a> {
    unit: usize,
    of: &'a Loop,
    exit: Label,
    turns_left: usize,
    budget: usize,
    /// The builder's size when the first turn began, and when the last one did.
    first_size: usize,
    last_size: usize,
}

impl<'a> Lowerer<'a, '_> {
    pub(super) fn run_main(&mut self, main: FunctionId) -> Result<(), Failure> {
        for (index, unit) in self.linkage.units.iter().enumerate().rev() {
            if unit.stage == self.stage {
                let initializers = unit.initializers.iter().rev();
                self.tasks
                    .extend(initializers.map(|code| Task::Run(index, code.clone())));
            }
        }
        self.run_tasks()?;
        self.call(main);
        self.run_tasks()
    }

    pub(super) fn run_tasks(&mut self) -> Result<(), Failure> {
        while self.spend(1) {
            let Some(task) = self.tasks.pop() else {
                return Ok(());
            };
            self.perform(task)?;
        }
        Err(Failure::TooLarge)
    }

    /// Has these done next, in this order.
    fn plan<const N: usize>(&mut self, tasks: [Task<'a>; N]) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn perform(&mut self, task: Task<'a>) -> Result<(), Failure> {
        match task {
            Task::Run(unit, code) => self.run(unit, code),
            Task::Call(declared) => {
                match self.linkage.definitions[declared.unit][declared.index as usize] {
                    Some(definition) => self.call(definition),
                    None => return Err(Failure::NoBody(declared)),
                }
            }
            Task::Else(results) => {
                self.pop_into(&results);
                self.builder.begin_else();
            }
            Task::EndIf(results) => {
                self.pop_into(&results);
                self.builder.end();
                if !results.is_empty() {
                    self.push_loaded(&results);
                }
            }
            Task::End => self.builder.end(),
            Task::LeaveUnless(exit) if self.builder.is_reached() => {
                let goes_on = self.pop()[0];
                let leaves = self.builder.unary(Unary::Not, goes_on);
                self.builder.begin_if(leaves);
                self.builder.exit(exit);
                self.builder.end();
            }
            Task::LeaveUnless(_) => {}
            Task::Body(unit, of, exit) => {
                self.loops.push([exit, self.builder.begin_block()]);
                self.plan([
                    Task::Run(unit, of.body.clone()),
                    Task::EndBody,
                    Task::Run(unit, of.step.clone()),
                ]);
            }
            Task::EndBody => {
                self.loops.pop();
                self.builder.end();
            }
            Task::Unroll(unrolling) => self.unroll(unrolling),
            Task::EndCall(lent) => self.end_call(lent),
        }
        Ok(())
    }

    /// Runs code until it ends, cannot be reached, or begins a construct.
    fn run(&mut self, unit: usize, code: Span) {
        self.unit = unit;
        for at in code.clone() {
            if !self.builder.is_reached() || !self.spend(1) {
                return;
            }
            match self.unit().code[at] {
                Op::If {
                    otherwise,
                    end,
                    words,
                } => {
                    let (otherwise, end) = (otherwise as usize, end as usize);
                    self.tasks.push(Task::Run(unit, end..code.end));
                    return self.branch(at + 1..otherwise, otherwise..end, words);
                }
                Op::Loop(index) => {
                    let of = &self.unit().loops[index as usize];
                    self.tasks.push(Task::Run(unit, of.end..code.end));
                    return self.begin_loop(of);
                }
                Op::Call(index) => {
                    let rest = Task::Run(unit, at + 1..code.end);
                    return self.plan([Task::Call(FunctionId { unit, index }), rest]);
                }
                op @ (Op::Break | Op::Continue) => {
                    let labels = self.loops[self.loops.len() - 1];
                    self.builder
                        .exit(labels[usize::from(matches!(op, Op::Continue))]);
                }
                Op::Return { has_value } => {
                    let (exit, results) = self.calls[self.calls.len() - 1].clone();
                    if has_value {
                        self.pop_into(&results);
                    }
                    self.builder.exit(exit);
                }
                op => self.operate(op),
            }
        }
    }

    fn results(&mut self, words: u32) -> Vec<Variable> {
        self.spend(words as usize);
        (0..words)
            .map(|_| self.builder.variable(Value::ZERO))
            .collect()
    }

    /// Does nothing if there are no `results`.
    fn pop_into(&mut self, results: &[Variable]) {
        if !results.is_empty() {
            for (&result, value) in results.iter().zip(self.pop()) {
                self.builder.store(result, value);
            }
        }
    }

    fn push_loaded(&mut self, results: &[Variable]) {
        let values = results
            .iter()
            .map(|&result| self.builder.load(result))
            .collect();
        self.push(values);
    }

    fn branch(&mut self, then: Span, otherwise: Span, words: u32) {
        let condition = self.pop()[0];
        let (then, otherwise) = (Task::Run(self.unit, then), Task::Run(self.unit, otherwise));
        match self.builder.constant(condition) {
            Some(0) => self.plan([otherwise]),
            Some(_) => self.plan([then]),
            None => {
                let results = self.results(words);
                self.builder.begin_if(condition);
                self.plan([
                    then,
                    Task::Else(results.clone()),
                    otherwise,
                    Task::EndIf(results),
                ]);
            }
        }
    }

    fn begin_loop(&mut self, of: &'a Loop) {
        let Some((turns_left, budget)) = self.count_turns(of) else {
            return self.repeat(of, of.is_do);
        };
        let (exit, size) = (self.builder.begin_block(), self.builder.size());
        let unrolling = Unrolling {
            unit: self.unit,
            of,
            exit,
            turns_left,
            budget,
            first_size: size,
            last_size: size,
        };
        self.plan([Task::Unroll(unrolling), Task::End]);
    }

    /// Makes a real loop.
    fn repeat(&mut self, of: &'a Loop, body_first: bool) {
        self.linkage.has_loop = true;
        let exit = self.builder.begin_loop();
        let (test, body) = (
            Task::Run(self.unit, of.test.clone()),
            Task::Body(self.unit, of, exit),
        );
        match body_first {
            true => self.plan([body, test, Task::LeaveUnless(exit), Task::End]),
            false => self.plan([test, Task::LeaveUnless(exit), body, Task::End]),
        }
    }

    /// Runs code that begins no construct.
    fn run_straight(&mut self, code: &Span) {
        for &op in &self.unit().code[code.clone()] {
            if !self.spend(1) {
                return;
            }
            self.operate(op);
        }
    }

    fn test_straight(&mut self, of: &Loop) -> Value {
        self.run_straight(&of.test);
        if self.spend(1) {
            self.pop()[0]
        } else {
            Value::ZERO
        }
    }

    /// How many turns the test and the step alone would make, if they are few, and how many
    /// operations they may take. The body may upset the count, so it only guides our choice.
    fn count_turns(&mut self, of: &Loop) -> Option<(usize, usize)> {
        if !self.unrolls || of.is_do || of.step.is_empty() {
            return None;
        }
        let header = &self.unit().code[of.test.start..of.step.end];
        if header
            .iter()
            .any(|op| matches!(op, Op::If { .. } | Op::Call(_)))
        {
            return None;
        }
        let budget = UNROLLED_OPERATIONS + OPERATIONS_FOR_ELEMENT * of.longest_array;
        let most = UNROLLED_TURNS
            .max(of.longest_array)
            .min(2 * budget / (1 + of.body.len()));
        // The builder folds constants in a branch that is never taken, and then forgets it.
        self.builder.begin_if(Value::ZERO);
        let mut turns = None;
        for turn in 0..=most {
            let goes_on = self.test_straight(of);
            match self.builder.constant(goes_on) {
                Some(0) => turns = Some((turn, budget)),
                Some(_) => {
                    self.run_straight(&of.step);
                    continue;
                }
                None => {}
            }
            break;
        }
        self.builder.end();
        turns
    }

    /// Makes the next turn of a loop, or a real loop of all the rest.
    fn unroll(&mut self, unrolling: Unrolling<'a>) {
        if !self.builder.is_reached() {
            return;
        }
        let Unrolling {
            unit,
            of,
            exit,
            turns_left,
            budget,
            first_size,
            last_size,
        } = unrolling;
        self.unit = unit;
        let (goes_on, size) = (self.test_straight(of), self.builder.size());
        let forecast = (size - last_size)
            .saturating_mul(turns_left)
            .saturating_add(size - first_size);
        match self.builder.constant(goes_on) {
            Some(0) => {}
            Some(_) if turns_left == 1 || turns_left > 1 && forecast <= budget => {
                let rest = Unrolling {
                    turns_left: turns_left - 1,
                    last_size: size,
                    ..unrolling
                };
                self.plan([Task::Body(unit, of, exit), Task::Unroll(rest)]);
            }
            _ => {
                self.builder.begin_if(goes_on);
                self.plan([Task::End]);
                self.repeat(of, true);
            }
        }
    }

    /// Inlines a function, whose arguments are on the stack.
    fn call(&mut self, id: FunctionId) {
        let unit = self.linkage.units[id.unit];
        let function = &unit.functions[id.index as usize];
        let body = function.body.as_ref().expect("a definition has a body");
        let mut lent = Vec::new();
        for (position, parameter) in function.parameters.iter().enumerate().rev() {
            let words = unit.structs.words(parameter.ty);
            if !self.spend(1 + words as usize) {
                return;
            }
            let value = if parameter.direction == Direction::Out {
                zeros(words)
            } else {
                self.pop()
            };
            let root = self.declare(id.unit, (body.parameters + position) as u32, &value);
            if parameter.direction != Direction::In {
                lent.push([Place::whole(root, words), self.pop_place()]);
            }
        }
        let results = self.results(unit.structs.words(function.result));
        self.calls.push((self.builder.begin_block(), results));
        self.plan([Task::Run(id.unit, body.code.clone()), Task::EndCall(lent)]);
    }

    fn end_call(&mut self, lent: Vec<[Place<'a>; 2]>) {
        self.builder.end();
        for [own, argument] in lent.iter().rev() {
            let mut value = self.read(own);
            if argument.promotes {
                self.convert(&mut value, Scalar::Int, Scalar::Float);
            }
            self.write(argument, &value);
        }
        let results = self.calls.pop().map(|(_, results)| results);
        self.push_loaded(&results.unwrap_or_default());
    }
}
