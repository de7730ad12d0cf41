//! What instructions read and write (§2.14.4, §3.11.4).

use super::Error;
use super::bindings::is_number;
use super::parser::{Parser, Symbol, Vector};
use super::tokens::{Kind, Token};
use crate::limits::MAX_PROGRAM_PARAMETERS;
use crate::shader::interface::{Output, Stage};
use crate::shader::ir::{Binary, Unary, Value};

#[derive(Clone, Copy)]
pub enum Target {
    Temporary(usize),
    Result(Output),
}

#[derive(Clone, Copy)]
pub struct Destination {
    pub target: Target,
    mask: [bool; 4],
}

impl Parser<'_> {
    /// The letters that may name components. One operand keeps to one set.
    fn alphabets(&self) -> &'static [&'static str] {
        match self.stage {
            Stage::Vertex => &["xyzw"],
            Stage::Fragment => &["xyzw", "rgba"],
        }
    }

    /// The components that some letters name.
    fn components(&self, letters: &str) -> Option<Vec<usize>> {
        let find = |alphabet: &&str| letters.chars().map(|it| alphabet.find(it)).collect();
        self.alphabets().iter().find_map(find)
    }

    pub fn destination(&mut self) -> Result<Destination, Error> {
        let name = self.tokens.next;
        let target = match name.text {
            "result" => Target::Result(self.result()?),
            _ => match self.symbol()? {
                Symbol::Temporary(index) => Target::Temporary(index),
                Symbol::Result(output) => Target::Result(output),
                _ => return name.error(format!("{name} cannot be written by this instruction")),
            },
        };
        let mut mask = [true; 4];
        if self.tokens.accept(".") {
            let letters = self.tokens.take();
            match self.components(letters.text) {
                Some(named) if !named.is_empty() && named.is_sorted_by(|a, b| a < b) => {
                    mask = [0, 1, 2, 3].map(|index| named.contains(&index));
                }
                _ => return letters.unexpected("a mask, with components in order"),
            }
        }
        Ok(Destination { target, mask })
    }

    pub fn write(&mut self, destination: Destination, values: Vector) {
        let vector = match destination.target {
            Target::Temporary(index) => &mut self.temporaries[index].values,
            Target::Result(output) => {
                let unwritten = [
                    Value::ZERO,
                    Value::ZERO,
                    Value::ZERO,
                    self.builder.float(1.0),
                ];
                self.results.entry(output).or_insert(unwritten)
            }
        };
        for index in (0..4).filter(|&index| destination.mask[index]) {
            vector[index] = values[index];
        }
    }

    /// An address register and its `.x`.
    pub fn address(&mut self) -> Result<usize, Error> {
        let name = self.tokens.next;
        let Symbol::Address(index) = self.symbol()? else {
            return name.error(format!("{name} is not an address register"));
        };
        self.tokens.member(&[("x", index)])
    }

    /// An operand without its sign and swizzle.
    fn register(&mut self) -> Result<Vector, Error> {
        let name = self.tokens.next;
        let symbol = if self.is_at_attribute() {
            Symbol::Attribute(self.attribute()?)
        } else if matches!(name.text, "state" | "program" | "{") || is_number(name) {
            Symbol::Parameter(self.bindings(false)?[0])
        } else if name.kind == Kind::Name && name.text != "result" {
            self.symbol()?
        } else {
            return name.unexpected("an attribute, a temporary or a parameter");
        };
        match symbol {
            Symbol::Attribute(input) => Ok(self.read_attribute(input)),
            Symbol::Parameter(binding) => Ok(self.parameters.read(&mut self.builder, binding)),
            Symbol::Array(index) => self.element(name, index),
            Symbol::Temporary(index) => {
                self.temporaries_read.push(index);
                Ok(self.temporaries[index].values)
            }
            Symbol::Address(_) | Symbol::Result(_) => name.error(format!("{name} cannot be read")),
        }
    }

    fn element(&mut self, name: Token<'_>, array: usize) -> Result<Vector, Error> {
        let len = self.arrays[array].bindings.len();
        self.tokens.expect("[")?;
        if self.tokens.next.kind != Kind::Name {
            let binding = self.arrays[array].bindings[self.tokens.integer(len)?];
            self.tokens.expect("]")?;
            return Ok(self.parameters.read(&mut self.builder, binding));
        }
        let address = self.address()?;
        let mut offset = 0;
        if matches!(self.tokens.next.text, "+" | "-") {
            // The grammar stops at 64, but compilers' output goes further and drivers take it.
            let step = if self.tokens.sign() { -4 } else { 4 };
            offset = step * self.tokens.integer(MAX_PROGRAM_PARAMETERS)? as i32;
        }
        self.tokens.expect("]")?;
        let array = &mut self.arrays[array];
        array.first_word = (array.first_word).or_else(|| self.parameters.lay_out(&array.bindings));
        let Some(first) = array.first_word else {
            return name.error("arrays that are addressed relatively bind the same state twice");
        };
        let builder = &mut self.builder;
        let offset = builder.int(offset);
        let offset = builder.binary(Binary::IntAdd, self.addresses[address], offset);
        Ok([0, 1, 2, 3].map(|it| builder.uniform_at(first + it, 4 * len as u32 - 3, offset)))
    }

    fn signed(&mut self, negates: bool, value: Value) -> Value {
        match negates {
            true => self.builder.unary(Unary::Neg, value),
            false => value,
        }
    }

    /// A source operand. A scalar one must name one component, which then fills the vector.
    pub fn source(&mut self, is_scalar: bool) -> Result<Vector, Error> {
        let negates = self.tokens.sign();
        let vector = self.register()?;
        let swizzle = if self.tokens.accept(".") {
            let letters = self.tokens.take();
            match self.components(letters.text).as_deref() {
                Some(&[only]) => [only; 4],
                _ if is_scalar => return letters.unexpected("one component"),
                Some(&[x, y, z, w]) => [x, y, z, w],
                _ => return letters.unexpected("one component or four"),
            }
        } else if is_scalar {
            return (self.tokens.next).unexpected("a component such as `.x`, for a scalar operand");
        } else {
            [0, 1, 2, 3]
        };
        Ok(swizzle.map(|index| self.signed(negates, vector[index])))
    }

    /// The operands of `SWZ`.
    pub fn extended_swizzle(&mut self) -> Result<Vector, Error> {
        let vector = self.register()?;
        let (mut swizzled, mut letters) = ([Value::ZERO; 4], String::new());
        for component in &mut swizzled {
            self.tokens.expect(",")?;
            let (negates, token) = (self.tokens.sign(), self.tokens.take());
            let value = match token.text {
                "0" => Value::ZERO,
                "1" => self.builder.float(1.0),
                text => {
                    letters += text;
                    match self.components(&letters).as_deref() {
                        Some(&[.., last]) if text.len() == 1 => vector[last],
                        _ => return token.unexpected("0, 1, or a component of the same set"),
                    }
                }
            };
            *component = self.signed(negates, value);
        }
        Ok(swizzled)
    }
}
