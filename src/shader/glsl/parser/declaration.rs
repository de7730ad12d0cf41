//! Declarations of variables (GLSL 1.20 §4.3, §4.6).

use super::Parser;
use super::function::Header;
use super::operand::Operand;
use super::scope::Meaning;
use crate::limits::MAX_TEXTURE_UNITS;
use crate::shader::glsl::Scalar;
use crate::shader::glsl::builtins::Wiring;
use crate::shader::glsl::lexer::Token;
use crate::shader::glsl::report::{Result, fail};
use crate::shader::glsl::types::{Length, Type};
use crate::shader::glsl::unit::{Initializer, Op, Storage};
use crate::shader::interface::Stage;

#[derive(Clone, Copy)]
struct Qualifiers {
    storage: Storage,
    is_invariant: bool,
    is_centroid: bool,
}

impl<'s> Parser<'s, '_> {
    /// Whether a declaration comes next, and not an expression.
    pub(super) fn sees_declaration(&mut self) -> bool {
        let first = self.peek();
        match first.text {
            "const" | "attribute" | "uniform" | "varying" | "struct" => return true,
            "invariant" | "centroid" if self.is_120() => return true,
            _ if self.named_type(first).is_none() => return false,
            _ => {}
        }
        // A constructor has `(` after the type and any size.
        let mut depth = 0;
        let after = self.tokens[self.next + 1..].iter().find(|token| {
            depth += i32::from(token.text == "[");
            let is_outside = depth <= 0;
            depth -= i32::from(token.text == "]");
            is_outside
        });
        after.is_none_or(|token| token.text != "(")
    }

    /// Reads a declaration. If it is of a function whose body follows, gives that one's header.
    pub(super) fn declaration(&mut self) -> Result<Option<Header<'s>>> {
        let first = self.next;
        if self.is_120() && self.peek().text == "invariant" && self.is_name(self.peek_ahead(1)) {
            return self.invariant_list().map(|()| None);
        }
        let qualifiers = self.qualifiers()?;
        let is_qualified = self.next != first;
        let base = self.type_specifier()?;
        if self.accept(";") {
            return Ok(None);
        }
        loop {
            let is_first = self.tokens[self.next - 1].text != ",";
            let name = self.name()?;
            if is_first && self.accept("(") {
                if is_qualified {
                    fail!(
                        self.tokens[first].at,
                        "a function's result cannot have a qualifier"
                    );
                }
                return self.function_header(name, base);
            }
            self.declarator(name, base, qualifiers)?;
            if !self.accept(",") {
                return self.expect(";").map(|()| None);
            }
        }
    }

    /// Reads the declaration that a loop may have as its condition, and gives its variable.
    pub(super) fn condition_declaration(&mut self) -> Result<Operand> {
        let qualifiers = self.qualifiers()?;
        let base = self.type_specifier()?;
        let name = self.name()?;
        if self.peek().text != "=" {
            return self.unexpected("`=`");
        }
        self.declarator(name, base, qualifiers)?;
        self.variable_operand(name)
    }

    fn qualifiers(&mut self) -> Result<Qualifiers> {
        let first = self.peek();
        let is_invariant = self.is_120() && self.accept("invariant");
        let is_centroid = self.is_120() && self.accept("centroid");
        let keyword = self.peek();
        let storage = match keyword.text {
            "varying" => Storage::Varying,
            _ if is_invariant || is_centroid => return self.unexpected("`varying`"),
            "const" => Storage::Const,
            "attribute" => Storage::Attribute,
            "uniform" => Storage::Uniform,
            _ if self.scopes.is_global() => Storage::Global,
            _ => Storage::Local,
        };
        self.next += usize::from(!matches!(storage, Storage::Global | Storage::Local));
        if !self.scopes.is_global() && !matches!(storage, Storage::Const | Storage::Local) {
            fail!(
                first.at,
                "{keyword} variables must be declared outside functions"
            );
        }
        if storage == Storage::Attribute && self.dialect.stage != Stage::Vertex {
            fail!(first.at, "only a vertex shader may have attributes");
        }
        Ok(Qualifiers {
            storage,
            is_invariant,
            is_centroid,
        })
    }

    /// Reads `invariant a, b;`. Every result here is invariant, so only the linker's checks care.
    fn invariant_list(&mut self) -> Result {
        let keyword = self.advance();
        if !self.scopes.is_global() {
            fail!(keyword.at, "`invariant` belongs outside functions");
        }
        loop {
            let name = self.name()?;
            let (index, stage) = (self.find_variable(name)?, self.dialect.stage);
            let variable = self.variable(index);
            match (variable.storage, stage) {
                (Storage::Varying, _)
                | (Storage::Builtin(Wiring::Output(_)), Stage::Vertex)
                | (Storage::Builtin(Wiring::Input(_)), Stage::Fragment) => {}
                _ => fail!(
                    name.at,
                    "{name} cannot be invariant: it is not a vertex shader's output"
                ),
            }
            if variable.is_used {
                fail!(name.at, "{name} must be made invariant before it is used");
            }
            variable.is_invariant = true;
            if !self.accept(",") {
                return self.expect(";");
            }
        }
    }

    /// Reads what follows a variable's name: any size, and any initializer.
    fn declarator(&mut self, name: Token<'s>, base: Type, qualifiers: Qualifiers) -> Result {
        let storage = qualifiers.storage;
        let mut ty = self.array_suffix(base)?;
        self.check_variable_type(name, ty, storage)?;
        let value = match self.accept("=") {
            true => Some(self.initializer(name, &mut ty, storage)?),
            false if storage == Storage::Const => {
                fail!(name.at, "the constant {name} needs a value")
            }
            false => None,
        };
        let earlier = self.resize(name, ty, storage)?;
        let index = earlier.unwrap_or_else(|| self.add_variable(name.text, ty, storage));
        if earlier.is_none() {
            self.declare(name, Meaning::Variable(index))?;
        }
        let variable = self.variable(index);
        variable.is_invariant |= qualifiers.is_invariant;
        variable.is_centroid |= qualifiers.is_centroid;
        match value {
            _ if storage == Storage::Local && earlier.is_none() => {
                self.emit(Op::Declare {
                    variable: index,
                    is_initialized: value.is_some(),
                });
            }
            None => {}
            Some(value) if value.is_constant && storage != Storage::Local => {
                let words = self.take_constant(value)?;
                let span = self.add_constant(&words, value.at)?;
                self.variable(index).initializer = Initializer::Constant(span);
            }
            Some(value) => {
                self.emit(Op::Initialize(index));
                self.variable(index).is_written = true;
                if storage == Storage::Global {
                    self.variable(index).initializer = Initializer::Computed;
                    self.unit.initializers.push(value.start..self.here());
                }
            }
        }
        Ok(())
    }

    fn check_variable_type(&self, name: Token<'s>, ty: Type, storage: Storage) -> Result {
        let is_float = Type::of(ty.element).scalar() == Some(Scalar::Float);
        let rule = match storage {
            _ if ty == Type::VOID => "only functions may be void",
            Storage::Uniform => return Ok(()),
            _ if self.unit.structs.has_sampler(ty) => {
                "only uniforms and parameters may hold samplers"
            }
            Storage::Attribute if !is_float || ty.is_array() => {
                "an attribute is a float, a vec or a mat"
            }
            Storage::Varying if !is_float => {
                "a varying is a float, a vec, a mat, or an array of them"
            }
            _ => return Ok(()),
        };
        fail!(name.at, "{name} cannot be {}: {rule}", self.type_name(ty))
    }

    /// Reads the value after `=`. It gives an array with no size its size.
    fn initializer(&mut self, name: Token<'s>, ty: &mut Type, storage: Storage) -> Result<Operand> {
        match storage {
            Storage::Attribute | Storage::Varying => {
                fail!(
                    name.at,
                    "{name} cannot have an initializer: it is an attribute or a varying"
                )
            }
            Storage::Uniform => self.need_120(name.at, "an initializer for a uniform")?,
            _ if ty.is_array() => self.need_120(name.at, "an initializer for an array")?,
            _ => {}
        }
        let mut value = self.assignment_expression()?;
        if ty.length == Length::Unsized && value.ty.is_array() {
            ty.length = value.ty.length;
        }
        if !self.convert(&mut value, *ty) {
            return self.mismatch(value, *ty, &format!("the initializer of {name}"));
        }
        if matches!(storage, Storage::Const | Storage::Uniform) && !value.is_constant {
            let note = if self.is_120() {
                ""
            } else {
                " (calls are constant only with `#version 120`)"
            };
            fail!(
                value.at,
                "the initializer of {name} must be a constant expression{note}"
            );
        }
        Ok(value)
    }

    /// If this declares again an array that had no size, sizes it and returns it (§4.1.9).
    fn resize(&mut self, name: Token<'s>, ty: Type, storage: Storage) -> Result<Option<u32>> {
        let is_tex_coord = name.text == "gl_TexCoord" && storage == Storage::Varying;
        let earlier = self
            .scopes
            .meanings_here(name.text)
            .find(|&it| it != Meaning::Functions);
        let index = match earlier {
            _ if is_tex_coord => self.find_variable(name)?,
            Some(Meaning::Variable(index)) => index,
            _ => return Ok(None),
        };
        let variable = self.variable(index);
        let open = Type {
            length: Length::Unsized,
            ..ty
        };
        if variable.ty != open || !ty.is_array() || variable.storage != storage && !is_tex_coord {
            return Ok(None);
        }
        if let Length::Sized(length) = ty.length {
            if length < variable.least_length {
                fail!(
                    name.at,
                    "{name} is too short: it has had the index {}",
                    variable.least_length - 1
                );
            }
            if is_tex_coord && length as usize > MAX_TEXTURE_UNITS {
                fail!(
                    name.at,
                    "{name} may have at most {MAX_TEXTURE_UNITS} elements"
                );
            }
        }
        variable.ty = ty;
        Ok(Some(index))
    }
}
