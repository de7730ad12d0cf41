//! Runs a unit's code on symbolic values, which builds the scalar form: calls are inlined, vectors
//! and matrices split, and short loops unrolled. The same run evaluates constant expressions, so
//! they have the bits that the machine would give them.

mod flow;
mod globals;
mod lookup;
mod math;
mod noise;
mod operators;
mod place;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::SamplerSlot;
use super::limits::{MAX_STEPS, bytes};
use super::linkage::{FunctionId, Linkage};
use super::unit::{Span, Unit};
use crate::shader::interface::{SamplerType, Stage};
use crate::shader::ir::{Builder, Label, Value, Variable};
use crate::shader::{Shader, TooLarge};
use crate::sys::room::Room;
use flow::Task;
pub use globals::{Word, provisional_index};
use place::{Place, Root};

/// The scalars of one value.
type Values = SmallVec<[Value; 4]>;

enum Operand<'a> {
    Values(Values),
    Place(Place<'a>),
}

struct Lowerer<'a, 'l> {
    builder: Builder,
    linkage: &'l mut Linkage<'a>,
    stage: Stage,
    unrolls: bool,
    steps_left: usize,
    /// The unit whose code is running.
    unit: usize,
    tasks: Vec<Task<'a>>,
    stack: Vec<Operand<'a>>,
    /// For each open loop, where `break` and `continue` go.
    loops: Vec<[Label; 2]>,
    /// For each open call, where `return` goes and what it stores to.
    calls: Vec<(Label, Vec<Variable>)>,
    /// By unit and variable. GLSL has no recursion, so each has one life at a time.
    locals: FxHashMap<(usize, u32), Root<'a>>,
    /// What `Root::Values` and `Root::Variables` index.
    values: Vec<Value>,
    variables: Vec<Variable>,
    /// The words of globals that have a variable, and whether each has been written.
    cells: FxHashMap<Word, (Variable, bool)>,
    /// The words of attributes and varyings that have been read, each with its provisional index.
    inputs: FxHashMap<Word, usize>,
    /// The samplers that have been read, by their word in the store.
    known_samplers: BTreeMap<u32, SamplerType>,
    samplers: Vec<SamplerSlot>,
    sampler_indices: FxHashMap<u32, u32>,
}

pub enum Failure {
    TooLarge,
    /// Code that can run calls this prototype, and no unit defines it.
    NoBody(FunctionId),
}

pub struct Lowered {
    /// Its attributes or varyings are still to be placed: see `provisional_index`.
    pub shader: Shader,
    /// By provisional index.
    pub inputs: Vec<Word>,
    pub samplers: Vec<SamplerSlot>,
}

/// Lowers one stage. `varyings` are what it must write, in the order of their packing.
pub fn lower(
    linkage: &mut Linkage,
    main: FunctionId,
    varyings: &[Option<Word>],
) -> Result<Lowered, Failure> {
    let has_loops = linkage.units.iter().any(|unit| !unit.loops.is_empty());
    let mut attempt = |unrolls| {
        let mut lowerer = Lowerer::new(linkage, main.unit, MAX_STEPS);
        lowerer.unrolls = unrolls;
        lowerer.run_main(main)?;
        lowerer.write_outputs(varyings);
        let mut inputs: Vec<_> = lowerer.inputs.into_iter().collect();
        inputs.sort_unstable_by_key(|&(_, index)| index);
        Ok(Lowered {
            shader: lowerer
                .builder
                .finish()
                .map_err(|TooLarge| Failure::TooLarge)?,
            inputs: inputs.into_iter().map(|(word, _)| word).collect(),
            samplers: lowerer.samplers,
        })
    };
    // Unrolling is our choice, so it must not be what makes a shader too large.
    match attempt(true) {
        Err(Failure::TooLarge) if has_loops => attempt(false),
        lowered => lowered,
    }
}

/// The words of a constant expression. `None` if that takes more steps than are left.
pub fn evaluate(unit: &Unit, code: Span, steps_left: &mut usize, room: &Room) -> Option<Vec<u32>> {
    let units = [unit];
    let mut linkage = Linkage {
        units: &units,
        room: room.part(),
        ..Linkage::default()
    };
    let mut lowerer = Lowerer::new(&mut linkage, 0, *steps_left);
    lowerer.tasks.push(Task::Run(0, code));
    lowerer.run_tasks().ok()?;
    *steps_left = lowerer.steps_left;
    lowerer
        .pop()
        .iter()
        .map(|&value| lowerer.builder.constant(value))
        .collect()
}

impl<'a, 'l> Lowerer<'a, 'l> {
    fn new(linkage: &'l mut Linkage<'a>, unit: usize, steps_left: usize) -> Self {
        Self {
            builder: Builder::new(&linkage.room),
            stage: linkage.units[unit].stage,
            linkage,
            unrolls: false,
            steps_left,
            unit,
            tasks: Vec::new(),
            stack: Vec::new(),
            loops: Vec::new(),
            calls: Vec::new(),
            locals: FxHashMap::default(),
            values: Vec::new(),
            variables: Vec::new(),
            cells: FxHashMap::default(),
            inputs: FxHashMap::default(),
            known_samplers: BTreeMap::new(),
            samplers: Vec::new(),
            sampler_indices: FxHashMap::default(),
        }
    }

    fn unit(&self) -> &'a Unit {
        self.linkage.units[self.unit]
    }

    /// Counts steps against the limit, and says whether they may be taken.
    fn spend(&mut self, steps: usize) -> bool {
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.steps_left > 0 && self.builder.take_room(steps * bytes::WORD)
    }

    fn push(&mut self, values: Values) {
        self.spend(values.len());
        self.stack.push(Operand::Values(values));
    }

    fn pop_operand(&mut self) -> Operand<'a> {
        self.stack
            .pop()
            .expect("the parser emits an operator's operands before it")
    }

    fn pop(&mut self) -> Values {
        match self.pop_operand() {
            Operand::Values(values) => values,
            Operand::Place(place) => self.read(&place),
        }
    }

    /// Pops several values, and gives them in the order of their pushing.
    fn pop_many(&mut self, count: usize) -> SmallVec<[Values; 4]> {
        let mut popped: SmallVec<_> = (0..count).map(|_| self.pop()).collect();
        popped.reverse();
        popped
    }

    fn pop_place(&mut self) -> Place<'a> {
        match self.pop_operand() {
            Operand::Place(place) => place,
            Operand::Values(values) => Place::whole(self.hold(&values, false), values.len() as u32),
        }
    }
}

fn zeros(words: u32) -> Values {
    Values::from_elem(Value::ZERO, words as usize)
}
