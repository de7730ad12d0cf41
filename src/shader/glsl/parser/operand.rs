//! Operands: literals, variables and their parts, and what may be done with each.

use super::Parser;
use crate::limits::MAX_TEXTURE_UNITS;
use crate::shader::glsl::builtins::Wiring;
use crate::shader::glsl::lexer::{Token, integer};
use crate::shader::glsl::limits::{MAX_DATA_WORDS, bytes};
use crate::shader::glsl::report::{Result, fail};
use crate::shader::glsl::types::{Element, Length, Type};
use crate::shader::glsl::unit::{Initializer, Op, Span, Storage};
use crate::shader::glsl::{Basic, Scalar, lower};
use crate::shader::interface::Stage;

/// An expression whose code has been emitted.
#[derive(Clone, Copy)]
pub struct Operand {
    pub ty: Type,
    /// Where it begins in the source, and in the code.
    pub at: u32,
    pub start: usize,
    /// Its `Op::Read`, once it has one. What comes later may change that to convert or to lend.
    pub read: usize,
    pub is_constant: bool,
    /// The variable that it is, or is a part of.
    pub variable: Option<u32>,
    /// It is a swizzle that names a component twice.
    pub repeats: bool,
}

impl Operand {
    /// The result of an operation whose code and source begin with this operand's.
    pub fn result(self, ty: Type, is_constant: bool) -> Self {
        Self {
            ty,
            is_constant,
            variable: None,
            repeats: false,
            ..self
        }
    }
}

impl<'s> Parser<'s, '_> {
    /// A constant whose code begins here.
    pub(super) fn begin_operand(&self, ty: Type, at: u32) -> Operand {
        Operand {
            ty,
            at,
            start: self.here(),
            read: 0,
            is_constant: true,
            variable: None,
            repeats: false,
        }
    }

    pub(super) fn literal(&mut self, ty: Type, bits: u32, at: u32) -> Operand {
        let operand = self.begin_operand(ty, at);
        self.emit(Op::Literal(bits));
        operand
    }

    pub(super) fn number(&mut self, token: Token<'s>) -> Result<Operand> {
        if let Some(value) = integer(token.text) {
            if value > u32::MAX.into() {
                self.report
                    .warn(token.at, format!("{token} does not fit in 32 bits"));
            }
            return Ok(self.literal(Type::INT, value as u32, token.at));
        }
        let digits = token.text.strip_suffix(['f', 'F']).unwrap_or(token.text);
        let Some(value) = digits
            .parse::<f32>()
            .ok()
            .filter(|_| digits.contains(['.', 'e', 'E']))
        else {
            fail!(token.at, "{token} is not a number that GLSL can read");
        };
        if digits != token.text && !self.is_120() {
            self.report.warn(
                token.at,
                format!("the suffix of {token} needs `#version 120`"),
            );
        }
        Ok(self.literal(Type::FLOAT, value.to_bits(), token.at))
    }

    pub(super) fn variable_operand(&mut self, name: Token<'s>) -> Result<Operand> {
        let index = self.find_variable(name)?;
        let variable = self.variable(index);
        variable.is_used = true;
        let op = match (variable.storage, &variable.initializer) {
            (Storage::Const, Initializer::Constant(span)) => Op::Constant {
                first: span.start as u32,
                words: span.len() as u32,
            },
            _ => Op::Variable(index),
        };
        let (ty, is_constant) = (variable.ty, variable.storage == Storage::Const);
        let operand = Operand {
            is_constant,
            variable: Some(index),
            ..self.begin_operand(ty, name.at)
        };
        self.emit(op);
        Ok(operand)
    }

    /// Ends the last operand's code by taking its value.
    pub(super) fn read(&mut self, operand: Operand) -> Result<Operand> {
        if operand.ty.length == Length::Unsized {
            fail!(
                operand.at,
                "an array with no size can only be indexed, and only by a constant"
            );
        }
        if let Length::Sized(length) = operand.ty.length {
            self.reach(operand, length)?;
        }
        self.emit(Op::Read {
            ty: operand.ty,
            convert: None,
        });
        Ok(Operand {
            read: self.here() - 1,
            ..operand
        })
    }

    pub(super) fn can_convert(&self, from: Type, to: Type) -> bool {
        from == to || self.is_120() && from.promoted() == to
    }

    /// Makes an operand that has been read a `to`, if the language does so unasked.
    pub(super) fn convert(&mut self, operand: &mut Operand, to: Type) -> bool {
        let can = self.can_convert(operand.ty, to);
        if can && operand.ty != to {
            self.unit.code[operand.read] = Op::Read {
                ty: operand.ty,
                convert: Some(Scalar::Float),
            };
            operand.ty = to;
        }
        can
    }

    #[cold]
    pub(super) fn mismatch<T>(&self, found: Operand, wanted: Type, what: &str) -> Result<T> {
        let note = self.conversion_note(found.ty.promoted() == wanted);
        let [wanted, ty] = [wanted, found.ty].map(|ty| self.type_name(ty));
        fail!(found.at, "{what} must be {wanted}, not {ty}{note}")
    }

    pub(super) fn conversion_note(&self, would_help: bool) -> &'static str {
        if would_help && !self.is_120() {
            " (only `#version 120` turns ints into floats unasked)"
        } else {
            ""
        }
    }

    /// Checks that an operand can be assigned to, and notes that it is.
    pub(super) fn write(&mut self, target: Operand) -> Result {
        let Some(index) = target.variable else {
            fail!(
                target.at,
                "this cannot be assigned to: it is not a variable, nor a part of one"
            );
        };
        let variable = &self.unit.variables[index as usize];
        let reason = match variable.storage {
            Storage::Const | Storage::ReadOnly => "it is const",
            Storage::Attribute => "it is an attribute",
            Storage::Uniform | Storage::Builtin(Wiring::State(_)) => "it is a uniform",
            Storage::Builtin(Wiring::Input(_)) => "it is an input",
            Storage::Varying if self.dialect.stage == Stage::Fragment => "it is an input",
            _ if target.repeats => "the swizzle names a component twice",
            _ if self.unit.structs.has_sampler(target.ty) => "it holds a sampler",
            _ if target.ty.length == Length::Unsized => "the array has no size",
            _ if target.ty.is_array() && !self.is_120() => "a whole array needs `#version 120`",
            _ => {
                self.variable(index).is_written = true;
                if self.has_written("gl_FragData") && self.has_written("gl_FragColor") {
                    fail!(
                        target.at,
                        "a shader may write gl_FragColor or gl_FragData, but not both"
                    );
                }
                return Ok(());
            }
        };
        fail!(
            target.at,
            "`{:.64}` cannot be assigned to: {reason}",
            variable.name
        )
    }

    /// Evaluates the last operand, which is constant and has been read, and removes its code.
    pub(super) fn take_constant(&mut self, operand: Operand) -> Result<Vec<u32>> {
        let words = match self.unit.code[operand.start..] {
            [Op::Literal(bits), Op::Read { convert: None, .. }] => Some(vec![bits]),
            _ => {
                let code = operand.start..self.here();
                lower::evaluate(&self.unit, code, &mut self.steps_left, &self.report.room)
            }
        };
        self.unit.code.truncate(operand.start);
        // Want of memory may be what ended the evaluation.
        self.report.take_room(0)?;
        let Some(words) = words else {
            fail!(
                operand.at,
                "the shader's constant expressions take too long to evaluate"
            );
        };
        Ok(words)
    }

    pub(super) fn add_constant(&mut self, words: &[u32], at: u32) -> Result<Span> {
        let start = self.unit.constants.len();
        if start + words.len() > MAX_DATA_WORDS {
            fail!(
                at,
                "the shader has too many constants: the limit is {MAX_DATA_WORDS} scalars"
            );
        }
        self.report.take_room(words.len() * bytes::WORD)?;
        self.unit.constants.extend(words);
        Ok(start..self.unit.constants.len())
    }

    /// `whole[index]`, where the index has been read (§4.1.9, §5.5, §5.6).
    pub(super) fn index(&mut self, whole: Operand, index: Operand) -> Result<Operand> {
        if index.ty != Type::INT {
            return self.mismatch(index, Type::INT, "an index");
        }
        let (ty, length) = match (whole.ty.length, whole.ty.basic()) {
            (Length::Sized(length), _) => (Type::of(whole.ty.element), Some(length)),
            (Length::Unsized, _) => (Type::of(whole.ty.element), None),
            (_, Some(Basic::Vector(scalar, size @ 2..))) => {
                (Type::vector(scalar, 1), Some(size.into()))
            }
            (_, Some(Basic::Matrix { columns, rows })) => {
                (Type::floats(rows), Some(columns.into()))
            }
            _ => fail!(whole.at, "{} cannot be indexed", self.type_name(whole.ty)),
        };
        let words = self.words(ty);
        if index.is_constant {
            let position = self.take_constant(index)?[0] as i32;
            if position < 0 || length.is_some_and(|length| position as u32 >= length) {
                fail!(
                    index.at,
                    "the index {position} is outside {}",
                    self.type_name(whole.ty)
                );
            }
            self.reach(whole, position as u32 + 1)?;
            self.emit(Op::Part {
                offset: position as u32 * words,
                words,
            });
        } else if let Some(length) = length {
            self.reach(whole, length)?;
            let storage = whole.variable.map(|index| self.variable(index).storage);

            if let Some(around) = self
                .unit
                .loops
                .last_mut()
                .filter(|it| it.end == 0 && storage != Some(Storage::Uniform))
            {
                around.longest_array = around.longest_array.max(length as usize);
            }
            self.emit(Op::Index { words, length });
        } else {
            fail!(
                index.at,
                "this index is not constant, so the array must be declared with a size"
            );
        }
        Ok(Operand {
            ty,
            is_constant: whole.is_constant && index.is_constant,
            ..whole
        })
    }

    /// If the operand is a whole variable and an array, notes that this many elements are used.
    fn reach(&mut self, array: Operand, length: u32) -> Result {
        let (Some(index), at) = (array.variable, array.at) else {
            return Ok(());
        };
        let variable = self.variable(index);
        if variable.ty != array.ty || !array.ty.is_array() {
            return Ok(());
        }
        if variable.name == "gl_TexCoord" && length as usize > MAX_TEXTURE_UNITS {
            fail!(
                at,
                "`{}` has at most {MAX_TEXTURE_UNITS} elements",
                variable.name
            );
        }
        variable.least_length = variable.least_length.max(length);
        let ty = variable.ty.array(length as usize);
        self.check_size(at, ty).map(drop)
    }

    /// Reads what follows a `.`: a member, a swizzle or `length()`.
    pub(super) fn select(&mut self, whole: Operand) -> Result<Operand> {
        let name = self.name()?;
        if name.text == "length" && self.accept("(") {
            self.need_120(name.at, "the method `length`")?;
            self.accept("void");
            self.expect(")")?;
            let Length::Sized(length) = whole.ty.length else {
                fail!(
                    name.at,
                    "only an array with a size has a length, not {}",
                    self.type_name(whole.ty)
                );
            };
            self.unit.code.truncate(whole.start);
            return Ok(self.literal(Type::INT, length, whole.at));
        }
        match whole.ty.element {
            _ if whole.ty.is_array() => {}
            Element::Struct(index) => {
                if let Some(member) = self.unit.structs.get(index).member(name.text) {
                    let ty = member.ty;
                    self.emit(Op::Part {
                        offset: member.offset,
                        words: self.words(ty),
                    });
                    return Ok(Operand { ty, ..whole });
                }
            }
            Element::Basic(Basic::Vector(scalar, size @ 2..)) => {
                if let Some(components) = swizzle(name.text, size) {
                    let count = name.text.len();
                    let repeats = (1..count).any(|at| components[..at].contains(&components[at]));
                    self.emit(Op::Swizzle {
                        components,
                        count: count as u8,
                    });
                    let ty = Type::vector(scalar, count as u8);
                    return Ok(Operand {
                        ty,
                        repeats: whole.repeats || repeats,
                        ..whole
                    });
                }
            }
            _ => {}
        }
        fail!(
            name.at,
            "{} has no member or components {name}",
            self.type_name(whole.ty)
        )
    }
}

fn swizzle(letters: &str, size: u8) -> Option<[u8; 4]> {
    [b"xyzw", b"rgba", b"stpq"].iter().find_map(|set| {
        let mut components = [0; 4];
        for (at, letter) in letters.bytes().enumerate() {
            *components.get_mut(at)? =
                set[..size.into()].iter().position(|&it| it == letter)? as u8;
        }
        Some(components)
    })
}
