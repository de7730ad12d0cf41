//! Global variables, among them a stage's inputs and outputs. Each word is made when it is first
//! touched, so a large array costs what is used of it.

use super::Lowerer;
use crate::shader::glsl::builtins::Wiring;
use crate::shader::glsl::unit::Storage;
use crate::shader::interface::{Component, Input, Output, Stage, Varying};
use crate::shader::ir::{Binary, Value, Variable};

/// One word of one of the linkage's globals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Word {
    pub global: usize,
    pub word: u32,
}

/// Only a finished shader shows which attributes and varyings it really reads, and only those are
/// given places. Until then they pass for generic varyings, numbered as they were first read.
pub fn provisional_index(input: Component<Input>) -> Option<usize> {
    match input.vector {
        Input::Varying(Varying::Generic(vector)) => {
            Some(4 * usize::from(vector) + usize::from(input.index))
        }
        _ => None,
    }
}

impl Lowerer<'_, '_> {
    pub(super) fn load_global(&mut self, at: Word) -> Value {
        if self.linkage.globals[at.global].is_written {
            let variable = self.cell(at).0;
            return self.builder.load(variable);
        }
        self.initial_value(at)
    }

    pub(super) fn global_to_write(&mut self, at: Word) -> Variable {
        let cell = self.cell(at);
        cell.1 = true;
        cell.0
    }

    fn cell(&mut self, at: Word) -> &mut (Variable, bool) {
        if !self.cells.contains_key(&at) {
            let initial = self.initial_value(at);
            self.cells.insert(at, (self.builder.global(initial), false));
        }
        self.cells.get_mut(&at).expect("it was just made")
    }

    fn initial_value(&mut self, at: Word) -> Value {
        let global = &self.linkage.globals[at.global];
        let (element, component) = ((at.word / 4) as u8, (at.word % 4) as u8);
        let b = &mut self.builder;
        match (global.storage, self.stage) {
            (Storage::Attribute, _) | (Storage::Varying, Stage::Fragment) => {
                let count = self.inputs.len();
                let index = *self.inputs.entry(at).or_insert(count);
                let Ok(vector) = u8::try_from(index / 4) else {
                    self.steps_left = 0;
                    return Value::ZERO;
                };
                b.input(Input::Varying(Varying::Generic(vector)), (index % 4) as u8)
            }
            (Storage::Builtin(wiring), _) => match wiring {
                Wiring::Input(Input::Facing) => {
                    let facing = b.input(Input::Facing, 0);
                    b.binary(Binary::Less, Value::ZERO, facing)
                }
                Wiring::Input(Input::Varying(Varying::TexCoord(_))) => {
                    b.input(Input::Varying(Varying::TexCoord(element)), component)
                }
                Wiring::Input(input) => b.input(input, component),
                Wiring::Output(Output::FragDepth) => b.input(Input::FragCoord, 2),
                // Fixed-function texturing divides by q, which shaders often leave unset.
                Wiring::Output(Output::Varying(Varying::TexCoord(_))) if component == 3 => {
                    b.float(1.0)
                }
                Wiring::Output(_) => Value::ZERO,
                Wiring::State(state) => {
                    let (vector, component) = state.word(at.word as usize);
                    b.uniform(self.linkage.state_offset(vector) + component as u32)
                }
            },
            _ => {
                let initial = global.initial.and_then(|words| words.get(at.word as usize));
                b.int(initial.map_or(0, |&bits| bits as i32))
            }
        }
    }

    /// Gives the builder every built-in vector of which some part was written, and `varyings`.
    pub(super) fn write_outputs(&mut self, varyings: &[Option<Word>]) {
        let mut outputs = Vec::new();
        for (index, global) in self.linkage.globals.iter().enumerate() {
            let Storage::Builtin(Wiring::Output(first)) = global.storage else {
                continue;
            };
            for start in (0..global.words()).step_by(4) {
                let words = (start..global.words().min(start + 4)).map(|word| Word {
                    global: index,
                    word,
                });
                if words
                    .clone()
                    .any(|at| self.cells.get(&at).is_some_and(|cell| cell.1))
                {
                    let element = (start / 4) as u8;
                    let vector = match first {
                        Output::FragData(_) => Output::FragData(element),
                        Output::Varying(Varying::TexCoord(_)) => {
                            Output::Varying(Varying::TexCoord(element))
                        }
                        _ => first,
                    };
                    outputs.extend(words.map(|at| (vector, at.word as usize, Some(at))));
                }
            }
        }
        let generic = |(index, &at)| {
            (
                Output::Varying(Varying::Generic((index / 4) as u8)),
                index,
                at,
            )
        };
        outputs.extend(varyings.iter().enumerate().map(generic));
        for (vector, index, at) in outputs {
            let value = at.map_or(Value::ZERO, |at| self.load_global(at));
            let output = self.builder.output(vector, (index % 4) as u8);
            self.builder.store(output, value);
        }
    }
}
