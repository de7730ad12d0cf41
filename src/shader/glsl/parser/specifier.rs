//! Type specifiers: keywords, structures and arrays (GLSL 1.20 §4.1).

use super::Parser;
use super::scope::{Meaning, check_unreserved};
use crate::enums::TextureTarget;
use crate::shader::glsl::Basic;
use crate::shader::glsl::builtins::Needs;
use crate::shader::glsl::dialect::Extension;
use crate::shader::glsl::lexer::{Kind, Token};
use crate::shader::glsl::limits::{MAX_TYPE_NESTING, MAX_TYPE_WORDS};
use crate::shader::glsl::report::{Result, fail};
use crate::shader::glsl::types::{Length, Struct, Type};

impl<'s> Parser<'s, '_> {
    /// The type that a token names by itself.
    pub(super) fn named_type(&mut self, token: Token<'s>) -> Option<Type> {
        if token.kind != Kind::Word {
            return None;
        }
        self.keyword_type(token.text)
            .or_else(|| self.find_struct(token.text))
    }

    pub(super) fn type_specifier(&mut self) -> Result<Type> {
        let first = self.peek();
        let element = match self.named_type(first) {
            Some(ty) => {
                self.next += 1;
                ty
            }
            None if self.accept("struct") => self.nested(first.at, Self::struct_definition)?,
            None => return self.unexpected("a type"),
        };
        if let Some(Basic::Sampler(sampler)) = element.basic()
            && sampler.target == TextureTarget::Rectangle
        {
            let extension = Some(Extension::TextureRectangle);
            self.check_needs(
                first,
                Needs {
                    extension,
                    ..Needs::default()
                },
            )?;
        }
        if self.peek().text == "[" && !self.is_120() {
            self.report.warn(
                self.peek().at,
                "a size after a type needs `#version 120`".into(),
            );
        }
        self.array_suffix(element)
    }

    /// The parser recurses only through here.
    fn nested<T>(&mut self, at: u32, parse: fn(&mut Self) -> Result<T>) -> Result<T> {
        if self.type_depth == MAX_TYPE_NESTING {
            fail!(at, "types nest too deeply: the limit is {MAX_TYPE_NESTING}");
        }
        self.type_depth += 1;
        let parsed = parse(self)?;
        self.type_depth -= 1;
        Ok(parsed)
    }

    /// Reads any `[size]` or `[]`, which makes an array of `element`.
    pub(super) fn array_suffix(&mut self, element: Type) -> Result<Type> {
        let at = self.peek().at;
        if !self.accept("[") {
            return Ok(element);
        }
        let length = match self.peek().text {
            "]" => Length::Unsized,
            _ => Length::Sized(self.nested(at, Self::array_size)?),
        };
        self.expect("]")?;
        if element.is_array() || self.peek().text == "[" {
            fail!(at, "GLSL 1.20 has no arrays of arrays");
        }
        if element == Type::VOID {
            fail!(at, "an array cannot be of void");
        }
        self.check_size(at, Type { length, ..element })
    }

    pub(super) fn check_size(&self, at: u32, ty: Type) -> Result<Type> {
        if self.words(ty) > MAX_TYPE_WORDS {
            fail!(
                at,
                "{} is too large: the limit is {MAX_TYPE_WORDS} scalars",
                self.type_name(ty)
            );
        }
        Ok(ty)
    }

    fn array_size(&mut self) -> Result<u32> {
        let size = self.assignment_expression()?;
        if size.ty != Type::INT || !size.is_constant {
            fail!(size.at, "an array's size must be a constant int");
        }
        match self.take_constant(size)?[0] as i32 {
            length @ 1.. => Ok(length as u32),
            length => fail!(
                size.at,
                "an array's size must be greater than zero, not {length}"
            ),
        }
    }

    /// Reads what follows `struct`.
    fn struct_definition(&mut self) -> Result<Type> {
        let name = if self.peek().text == "{" {
            None
        } else {
            Some(self.name()?)
        };
        let mut made = Struct::new(name.map_or("struct", |name| name.text));
        self.expect("{")?;
        loop {
            if self.peek().text == "struct" && self.is_120() {
                fail!(
                    self.peek().at,
                    "GLSL 1.20 cannot define a structure inside another"
                );
            }
            let base = self.type_specifier()?;
            loop {
                self.member(&mut made, base)?;
                if !self.accept(",") {
                    break;
                }
            }
            self.expect(";")?;
            if self.accept("}") {
                break;
            }
        }
        let ty = self.unit.structs.add(made);
        if let Some(name) = name {
            self.declare(name, Meaning::Struct(ty))?;
        }
        Ok(ty)
    }

    fn member(&mut self, made: &mut Struct, base: Type) -> Result {
        let name = self.name()?;
        let ty = self.array_suffix(base)?;
        if ty == Type::VOID || ty.length == Length::Unsized {
            fail!(
                name.at,
                "the member {name} cannot be {}",
                self.type_name(ty)
            );
        }
        check_unreserved(name)?;
        if made.member(name.text).is_some() {
            fail!(name.at, "the structure already has a member {name}");
        }
        made.add(&self.unit.structs, name.text, ty);
        if made.words > MAX_TYPE_WORDS {
            fail!(
                name.at,
                "the structure is too large: the limit is {MAX_TYPE_WORDS} scalars"
            );
        }
        if made.depth >= MAX_TYPE_NESTING {
            fail!(
                name.at,
                "structures nest too deeply: the limit is {MAX_TYPE_NESTING}"
            );
        }
        Ok(())
    }
}
