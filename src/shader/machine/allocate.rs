//! Giving values registers, in one pass over the schedule, and writing the bytecode.

use super::bytecode::{Bytecode, Control, Instruction, Opcode, Operand, Operation};
use super::registers::{BANK, Register};
use super::scalar::{Binder, Scalar, WordMap};
use super::schedule::{Item, Schedule, Task};
use crate::shader::ir::{Code, Node, Value};

/// Which registers are free. A lookup's colour needs a whole bank, so others fill banks up.
#[derive(Default)]
struct Pool {
    /// For each bank, a bit for each register in use.
    used: Vec<u8>,
    /// Banks that were partly used, or not at all, when they were noted.
    partial: Vec<usize>,
    empty: Vec<usize>,
}

const FULL: u8 = (1 << BANK) - 1;

impl Pool {
    fn take_bank(&mut self) -> usize {
        let bank = self.empty.pop().unwrap_or_else(|| {
            self.used.push(0);
            self.used.len() - 1
        });
        self.used[bank] = FULL;
        bank * BANK
    }

    fn take(&mut self) -> usize {
        while let Some(&bank) = self.partial.last() {
            let used = &mut self.used[bank];
            if (1..FULL).contains(used) {
                let place = used.trailing_ones() as usize;
                *used |= 1 << place;
                return bank * BANK + place;
            }
            self.partial.pop();
        }
        let first = self.take_bank();
        (first + 1..first + BANK).for_each(|register| self.free(register));
        first
    }

    fn free(&mut self, register: usize) {
        let bank = register / BANK;
        self.used[bank] &= !(1 << (register % BANK));
        match self.used[bank] {
            0 => self.empty.push(bank),
            _ => self.partial.push(bank),
        }
    }
}

/// For each value that is read from a register, the last item that needs it there.
fn last_uses(code: &Code, schedule: &Schedule) -> Vec<Option<usize>> {
    let mut loop_ends = vec![None; schedule.items.len()];
    for (index, item) in schedule.items.iter().enumerate() {
        if let Item::Control(Control::Repeat(begin), _) = *item {
            loop_ends[begin] = Some(index);
        }
    }
    let mut births = vec![None; schedule.values];
    let mut lasts = vec![None; schedule.values];
    let mut loops: Vec<(usize, usize)> = Vec::new();
    for (index, item) in schedule.items.iter().enumerate() {
        // A value from before a loop is needed again in the next round.
        let mut read = |value: Value| {
            let older = loops.partition_point(|it| Some(it.0) < births[value.index()]);
            lasts[value.index()] = Some(loops.get(older).map_or(index, |it| it.1));
        };
        match *item {
            Item::Task(task) => {
                let operands = task.operands.into_iter().chain([task.load]);
                operands.flatten().for_each(&mut read);
                if let Some(result) = task.result {
                    if task.opcode == Opcode::Pick {
                        code.operands(code.nodes[result.index()], read);
                    }
                    births[result.index()].get_or_insert(index);
                }
            }
            Item::Gather {
                offset, results, ..
            } => {
                read(offset);
                for result in results.into_iter().flatten() {
                    births[result.index()] = Some(index);
                }
            }
            Item::Sample { lod, red, .. } => {
                lod.operands().iter().copied().for_each(read);
                births[red.index()..][..BANK].fill(Some(index));
            }
            Item::Control(Control::Repeat(_), _) => drop(loops.pop()),
            _ => loops.extend(loop_ends[index].map(|end| (index, end))),
        }
    }
    for output in &schedule.outputs {
        lasts[output.index()] = Some(schedule.items.len());
    }
    lasts
}

pub struct Allocator<'a> {
    code: &'a Code,
    words: &'a WordMap,
    binder: &'a Binder,
    pool: Pool,
    registers: Vec<Option<usize>>,
    lasts: Vec<Option<usize>>,
    /// The values that are needed, by their last use and from the last to the first.
    deaths: Vec<(usize, Value)>,
    bytecode: Bytecode,
    /// The first operation and the scalars of the stretch that is being written.
    stretch: usize,
    scalars: Vec<Scalar>,
    /// For the whole shader and each open construct, the instructions that skip to its end.
    skipping: Vec<Vec<usize>>,
    /// The first instruction inside each open construct.
    bodies: Vec<usize>,
}

impl<'a> Allocator<'a> {
    pub fn new(code: &'a Code, words: &'a WordMap, binder: &'a Binder, plan: &Schedule) -> Self {
        let lasts = last_uses(code, plan);
        let mut deaths: Vec<_> = (lasts.iter().enumerate())
            .filter_map(|(value, &last)| Some((last?, Value::at(value))))
            .collect();
        deaths.sort_unstable_by(|a, b| b.cmp(a));
        let mut allocator = Self {
            code,
            words,
            binder,
            pool: Pool::default(),
            registers: vec![None; plan.values],
            lasts,
            deaths,
            bytecode: Bytecode::default(),
            stretch: 0,
            scalars: Vec::new(),
            skipping: vec![Vec::new()],
            bodies: Vec::new(),
        };
        if (plan.items.iter()).any(|item| matches!(item, Item::Sample { .. })) {
            // The first three that are taken are `Register::COORDINATES`.
            for axis in 0..3 {
                allocator.define(Value::at(code.nodes.len() + axis));
            }
        }
        allocator
    }

    /// Gives a value a register, unless it has one.
    pub fn define(&mut self, value: Value) -> Register {
        Register::at(*self.registers[value.index()].get_or_insert_with(|| self.pool.take()))
    }

    pub fn register(&self, value: Value) -> Register {
        Register::at(self.registers[value.index()].expect("a value is made before it is read"))
    }

    /// Takes a bank for some values, and gives its first register.
    fn define_bank(&mut self, values: [Option<Value>; BANK]) -> Register {
        let first = self.pool.take_bank();
        for (value, register) in values.into_iter().zip(first..) {
            match value.filter(|it| self.lasts[it.index()].is_some()) {
                Some(value) => self.registers[value.index()] = Some(register),
                None => self.pool.free(register),
            }
        }
        Register::at(first)
    }

    fn operand(&self, value: Value) -> Operand {
        (self.words.get(value))
            .map_or_else(|| Operand::Register(self.register(value)), Operand::Word)
    }

    /// Frees the registers that no later item needs. It keeps that of `heir`, if that is one.
    fn release(&mut self, index: usize, heir: Option<(Value, Value)>) {
        while let Some((_, value)) = self.deaths.pop_if(|it| it.0 <= index) {
            match (self.registers[value.index()], heir) {
                (register, Some((from, to))) if from == value => {
                    self.registers[to.index()] = register;
                }
                (Some(register), _) => self.pool.free(register),
                (None, _) => {}
            }
        }
    }

    /// Writes the items. Gives the bytecode and the number of registers.
    pub fn write(&mut self, items: Vec<Item>) -> (Bytecode, usize) {
        for (index, item) in items.into_iter().enumerate() {
            match item {
                Item::Task(task) => self.task(index, task),
                Item::Scalar(scalar) => self.scalars.push(scalar),
                Item::Counters(scalars) => self.instruction(Instruction::Scalars(scalars)),
                Item::Gather {
                    window,
                    offset,
                    results,
                } => {
                    let operation = Operation {
                        opcode: Opcode::UniformAt,
                        load: None,
                        x: self.operand(offset),
                        y: Operand::Word(self.bytecode.windows.len() as u32),
                        store: Some(self.define_bank(results)),
                    };
                    self.bytecode.windows.push(self.binder.in_table(window));
                    self.bytecode.operations.push(operation);
                }
                Item::Sample { sampler, lod, red } => {
                    let channels = [0, 1, 2, 3].map(|it| Some(Value::at(red.index() + it)));
                    let (lod, red) = (lod.map(|it| self.register(it)), self.define_bank(channels));
                    self.instruction(Instruction::Sample { sampler, lod, red });
                }
                Item::Control(control, depth) => self.control(control, depth),
            }
            self.release(index, None);
        }
        self.end_stretch();
        self.land_skips();
        let registers = self.pool.used.len() * BANK;
        (std::mem::take(&mut self.bytecode), registers)
    }

    fn task(&mut self, index: usize, task: Task) {
        let Task { opcode, result, .. } = task;
        let load = task.load.map(|it| self.register(it));
        let [x, mut y] =
            (task.operands).map(|it| it.map_or(Operand::Word(0), |it| self.operand(it)));
        if let Some(&Node::Pick(list, _)) = result.and_then(|it| self.code.nodes.get(it.index())) {
            let list = self.code.lists[list as usize].iter();
            let list = list.map(|&it| self.operand(it)).collect();
            y = Operand::Word(self.bytecode.lists.len() as u32);
            self.bytecode.lists.push(list);
        }
        let is_new = result.filter(|it| self.registers[it.index()].is_none());
        let is_read = is_new.filter(|it| self.lasts[it.index()].is_some());
        self.release(index, task.load.zip(is_read));
        let store = match (is_new, is_read) {
            (Some(_), None) if opcode.is_long() => {
                let register = self.pool.take();
                self.pool.free(register);
                Some(Register::at(register))
            }
            (Some(_), None) => None,
            _ => result.map(|it| self.define(it)),
        };
        let operations = &mut self.bytecode.operations;
        match operations[self.stretch..].last_mut() {
            Some(last) if opcode == Opcode::Keep && load.is_none() && last.store.is_none() => {
                last.store = store;
            }
            last => {
                let is_idle = |it: &Operation| it.opcode == Opcode::Keep && it.load == it.store;
                if load.is_some() && last.is_some_and(|it| is_idle(it)) {
                    operations.pop();
                }
                operations.push(Operation {
                    opcode,
                    load,
                    x,
                    y,
                    store,
                });
            }
        }
    }

    fn end_stretch(&mut self) {
        let Bytecode {
            instructions,
            operations,
            ..
        } = &mut self.bytecode;
        if !self.scalars.is_empty() {
            instructions.push(Instruction::Scalars(std::mem::take(&mut self.scalars)));
        }
        if self.stretch < operations.len() {
            instructions.push(Instruction::Operations(self.stretch..operations.len()));
        }
        self.stretch = operations.len();
    }

    fn instruction(&mut self, instruction: Instruction) {
        self.end_stretch();
        self.bytecode.instructions.push(instruction);
    }

    /// Makes those that skip the innermost construct go on with the next instruction.
    fn land_skips(&mut self) {
        let here = self.bytecode.instructions.len();
        for index in self.skipping.pop().unwrap_or_default() {
            if let Instruction::Control { skip, .. } = &mut self.bytecode.instructions[index] {
                *skip = here;
            }
        }
    }

    fn control(&mut self, mut control: Control, depth: usize) {
        self.end_stretch();
        let here = self.bytecode.instructions.len();
        match &mut control {
            Control::Begin | Control::If(_) => {
                self.skipping.push(Vec::new());
                self.bodies.push(here + 1);
                self.bytecode.depth = self.bytecode.depth.max(depth + 1);
            }
            Control::Else => {
                self.land_skips();
                self.skipping.push(Vec::new());
            }
            Control::End => {
                self.land_skips();
                self.bodies.pop();
            }
            Control::Repeat(body) => {
                self.land_skips();
                *body = self.bodies.pop().unwrap_or_default();
                self.bytecode.has_loops = true;
            }
            Control::Exit | Control::Discard => {}
        }
        if let Some(skipping) = self.skipping.last_mut() {
            skipping.push(here);
        }
        self.instruction(Instruction::Control {
            control,
            depth,
            skip: here + 1,
        });
    }
}
