//! Reading and writing parts of variables. An index out of range reads zero and writes nothing.

use smallvec::SmallVec;

use super::{Lowerer, Values, Word, zeros};
use crate::shader::glsl::types::Type;
use crate::shader::glsl::unit::Storage;
use crate::shader::glsl::{Basic, Scalar};
use crate::shader::ir::{Binary, Unary, Value, Variable};

/// Where all the words of a variable are.
#[derive(Clone, Copy)]
pub enum Root<'a> {
    /// From this one of `Lowerer::values` on: it never changes.
    Values(usize),
    /// From this one of `Lowerer::variables` on.
    Variables(usize),
    Constants(&'a [u32]),
    /// From this word of the store on.
    Uniform(u32),
    /// Any other of the linkage's globals.
    Global(usize),
}

/// An index that may differ from run to run.
#[derive(Clone, Copy)]
struct Index {
    value: Value,
    stride: u32,
    length: u32,
}

#[derive(Clone)]
pub struct Place<'a> {
    root: Root<'a>,
    offset: u32,
    words: u32,
    /// Which words, counting from `offset`, if they are not the first in order.
    swizzle: Option<[u8; 4]>,
    indices: SmallVec<[Index; 1]>,
    /// See `Op::Lend`.
    pub promotes: bool,
}

impl<'a> Place<'a> {
    pub fn whole(root: Root<'a>, words: u32) -> Self {
        Self {
            root,
            offset: 0,
            words,
            swizzle: None,
            indices: SmallVec::new(),
            promotes: false,
        }
    }

    /// Where one of its words is, when every index is zero.
    fn word(&self, word: u32) -> u32 {
        self.offset
            + self
                .swizzle
                .map_or(word, |components| components[word as usize].into())
    }

    pub fn part(self, offset: u32, words: u32) -> Self {
        Self {
            offset: self.word(offset),
            words,
            swizzle: None,
            ..self
        }
    }

    pub fn swizzled(self, components: [u8; 4], count: u8) -> Self {
        let swizzle = self
            .swizzle
            .map_or(components, |old| components.map(|at| old[usize::from(at)]));
        Self {
            swizzle: Some(swizzle),
            words: count.into(),
            ..self
        }
    }

    /// How far each combination of its indices moves it, the last index changing fastest.
    fn displacements(&self) -> Vec<u32> {
        self.indices.iter().fold(vec![0], |outer, index| {
            let steps = |base| (0..index.length).map(move |at| base + at * index.stride);
            outer.into_iter().flat_map(steps).collect()
        })
    }

    fn combinations(&self) -> usize {
        self.indices
            .iter()
            .map(|index| index.length as usize)
            .product()
    }
}

/// Stands for any index out of range. It stays negative when an offset is added.
const OUTSIDE: i32 = i32::MIN;

impl<'a> Lowerer<'a, '_> {
    /// Keeps words, as variables if they may change.
    pub(super) fn hold(&mut self, words: &[Value], may_change: bool) -> Root<'a> {
        if may_change {
            let first = self.variables.len();
            self.variables
                .extend(words.iter().map(|&word| self.builder.variable(word)));
            Root::Variables(first)
        } else {
            self.values.extend(words);
            Root::Values(self.values.len() - words.len())
        }
    }

    pub(super) fn declare(&mut self, unit: usize, variable: u32, initial: &[Value]) -> Root<'a> {
        self.spend(initial.len());
        let root = self.hold(
            initial,
            self.linkage.units[unit].variables[variable as usize].is_written,
        );
        self.locals.insert((unit, variable), root);
        root
    }

    pub(super) fn variable(&mut self, variable: u32) -> Place<'a> {
        let unit = self.unit();
        let root = match self.linkage.global_of[self.unit][variable as usize] {
            None => self.locals[&(self.unit, variable)],
            Some(global) if self.linkage.globals[global].storage == Storage::Uniform => {
                let offset = self.linkage.uniform_offset(global);
                self.spend(if offset.is_none() { usize::MAX } else { 0 });
                Root::Uniform(offset.unwrap_or_default())
            }
            Some(global) => Root::Global(global),
        };
        Place::whole(
            root,
            unit.structs.words(unit.variables[variable as usize].ty),
        )
    }

    pub(super) fn index(
        &mut self,
        mut place: Place<'a>,
        mut value: Value,
        stride: u32,
        mut length: u32,
    ) -> Place<'a> {
        if let Some(known) = self.builder.constant(value).filter(|&known| known < length) {
            return place.part(known * stride, stride);
        }
        if let Some(swizzle) = place.swizzle.take() {
            // Index the vector itself. A pick out of range gives zero, so count from one.
            let components = &swizzle[..length as usize];
            let numbers: Values = components
                .iter()
                .map(|&at| self.builder.int(i32::from(at) + 1))
                .collect();
            let (number, one) = (self.builder.pick(&numbers, value), self.builder.int(1));
            value = self.builder.binary(Binary::IntSub, number, one);
            length = components
                .iter()
                .max()
                .map_or(0, |&last| u32::from(last) + 1);
        }
        place.indices.push(Index {
            value,
            stride,
            length,
        });
        Place {
            words: stride,
            ..place
        }
    }

    /// The sum of the indices, each times its weight, or `OUTSIDE`.
    fn weigh(&mut self, indices: impl Iterator<Item = (Index, u32)>) -> Value {
        let b = &mut self.builder;
        let (mut sum, mut is_inside) = (Value::ZERO, b.boolean(true));
        for (index, weight) in indices {
            let (length, weight) = (b.int(index.length as i32), b.int(weight as i32));
            let low = b.binary(Binary::IntLessEqual, Value::ZERO, index.value);
            let high = b.binary(Binary::IntLess, index.value, length);
            is_inside = [low, high]
                .into_iter()
                .fold(is_inside, |all, it| b.binary(Binary::And, all, it));
            let term = b.binary(Binary::IntMul, index.value, weight);
            sum = b.binary(Binary::IntAdd, sum, term);
        }
        let outside = b.int(OUTSIDE);
        b.select(is_inside, sum, outside)
    }

    /// Which of `Place::displacements` the indices choose.
    fn combination(&mut self, place: &Place) -> Value {
        if let [only] = *place.indices {
            return only.value;
        }
        self.weigh(place.indices.iter().rev().scan(1, |weight, &index| {
            Some((index, std::mem::replace(weight, *weight * index.length)))
        }))
    }

    fn displacement(&mut self, place: &Place) -> Value {
        self.weigh(place.indices.iter().map(|&index| (index, index.stride)))
    }

    fn load_word(&mut self, root: Root, word: u32) -> Value {
        match root {
            Root::Values(first) => self.values[first + word as usize],
            Root::Variables(first) => self.builder.load(self.variables[first + word as usize]),
            Root::Constants(words) => self.builder.int(words[word as usize] as i32),
            Root::Uniform(first) => self.builder.uniform(first + word),
            Root::Global(global) => self.load_global(Word { global, word }),
        }
    }

    fn variable_to_write(&mut self, root: Root, word: u32) -> Variable {
        match root {
            Root::Variables(first) => self.variables[first + word as usize],
            Root::Global(global) => self.global_to_write(Word { global, word }),
            _ => unreachable!("the parser notes every variable that is written"),
        }
    }

    pub(super) fn read(&mut self, place: &Place) -> Values {
        let words = (0..place.words).map(|word| place.word(word));
        if place.indices.is_empty() {
            return words.map(|word| self.load_word(place.root, word)).collect();
        }
        if let Root::Uniform(first) = place.root {
            let displacement = self.displacement(place);
            let count = 1 + place
                .indices
                .iter()
                .map(|it| (it.length - 1) * it.stride)
                .sum::<u32>();
            return words
                .map(|word| self.builder.uniform_at(first + word, count, displacement))
                .collect();
        }
        if !self.spend(place.combinations() * place.words as usize) {
            return zeros(place.words);
        }
        let (displacements, combination) = (place.displacements(), self.combination(place));
        let pick = |word| {
            let choices: Vec<_> = displacements
                .iter()
                .map(|by| self.load_word(place.root, word + by))
                .collect();
            self.builder.pick(&choices, combination)
        };
        words.map(pick).collect()
    }

    /// Reads a place as a value of a type. In the store of uniforms a boolean is 0 or 1, and the
    /// value of a sampler is where its unit's number is.
    pub(super) fn read_as(&mut self, place: &Place, ty: Type) -> Values {
        let mut values = self.read(place);
        let Root::Uniform(first) = place.root else {
            return values;
        };
        let mut word = 0;
        self.unit().structs.each_word(ty, &mut |basic| {
            let value = &mut values[word as usize];
            match basic {
                Basic::Vector(Scalar::Bool, _) => {
                    let is_zero = self.builder.binary(Binary::IntEqual, *value, Value::ZERO);
                    *value = self.builder.unary(Unary::Not, is_zero);
                }
                Basic::Sampler(sampler) if self.spend(place.combinations()) => {
                    let offset = first + place.word(word);
                    self.known_samplers.extend(
                        place
                            .displacements()
                            .iter()
                            .map(|by| (offset + by, sampler)),
                    );
                    let (offset, displacement) =
                        (self.builder.int(offset as i32), self.displacement(place));
                    *value = self.builder.binary(Binary::IntAdd, offset, displacement);
                }
                _ => {}
            }
            word += 1;
        });
        values
    }

    pub(super) fn write(&mut self, place: &Place, values: &[Value]) {
        if !self.spend(place.combinations() * values.len()) {
            return;
        }
        let words = (0..)
            .zip(values)
            .map(|(word, &value)| (place.word(word), value));
        if place.indices.is_empty() {
            for (word, value) in words {
                let variable = self.variable_to_write(place.root, word);
                self.builder.store(variable, value);
            }
            return;
        }
        let (displacements, combination) = (place.displacements(), self.combination(place));
        for (word, value) in words {
            let choices: Vec<_> = displacements
                .iter()
                .map(|by| self.variable_to_write(place.root, word + by))
                .collect();
            self.builder.store_picked(&choices, combination, value);
        }
    }
}
