//! Prototypes and definitions of functions (GLSL 1.20 §6.1).

use super::Parser;
use super::scope::Meaning;
use crate::shader::glsl::lexer::Token;
use crate::shader::glsl::limits::MAX_OVERLOADS;
use crate::shader::glsl::report::{Result, fail};
use crate::shader::glsl::types::{Length, Type};
use crate::shader::glsl::unit::{Body, Direction, Function, Op, Parameter, Storage};

/// A function whose body comes next.
pub struct Header<'s> {
    pub name: Token<'s>,
    index: usize,
    parameter_names: Vec<Option<Token<'s>>>,
}

impl<'s> Parser<'s, '_> {
    /// Reads what follows the `(`. A prototype gives `None`.
    pub(super) fn function_header(
        &mut self,
        name: Token<'s>,
        result: Type,
    ) -> Result<Option<Header<'s>>> {
        if result.length == Length::Unsized || self.unit.structs.has_sampler(result) {
            fail!(
                name.at,
                "a function cannot return {}",
                self.type_name(result)
            );
        }
        if result.is_array() {
            self.need_120(name.at, "returning an array")?;
        }
        if !self.scopes.is_global() && self.is_120() {
            fail!(
                name.at,
                "GLSL 1.20 cannot declare a function inside another"
            );
        }
        let (mut parameters, mut parameter_names) = (Vec::new(), Vec::new());
        if self.peek_ahead(1).text == ")" {
            self.accept("void");
        }
        while !self.accept(")") {
            if !parameters.is_empty() && !self.accept(",") {
                return self.unexpected("`,` or `)`");
            }
            let (parameter, name) = self.parameter()?;
            parameters.push(parameter);
            parameter_names.push(name);
        }
        if name.text == "main" && (result != Type::VOID || !parameters.is_empty()) {
            fail!(name.at, "`main` must be `void main()`");
        }
        self.declare(name, Meaning::Functions)?;
        let index = self.add_function(name, result, parameters)?;
        match self.peek().text {
            "{" => Ok(Some(Header {
                name,
                index,
                parameter_names,
            })),
            _ => self.expect(";").map(|()| None),
        }
    }

    fn parameter(&mut self) -> Result<(Parameter, Option<Token<'s>>)> {
        let at = self.peek().at;
        let is_const = self.accept("const");
        let direction = match self.peek().text {
            "out" => Direction::Out,
            "inout" => Direction::InOut,
            _ => Direction::In,
        };
        self.next += usize::from(matches!(self.peek().text, "in" | "out" | "inout"));
        let mut ty = self.type_specifier()?;
        let name = match self.peek().text {
            "," | ")" | "[" => None,
            _ => Some(self.name()?),
        };
        ty = self.array_suffix(ty)?;
        if ty == Type::VOID || ty.length == Length::Unsized {
            fail!(at, "a parameter cannot be {}", self.type_name(ty));
        }
        if direction != Direction::In {
            if is_const || self.unit.structs.has_sampler(ty) {
                fail!(
                    at,
                    "an `out` or `inout` parameter cannot be `const`, nor hold a sampler"
                );
            }
            if ty.is_array() {
                self.need_120(at, "an array as an `out` or `inout` parameter")?;
            }
        }
        Ok((
            Parameter {
                ty,
                direction,
                is_const,
            },
            name,
        ))
    }

    /// Finds the function with these types of parameters, or adds it.
    fn add_function(
        &mut self,
        name: Token<'s>,
        result: Type,
        parameters: Vec<Parameter>,
    ) -> Result<usize> {
        let overloads = self.overloads.entry(name.text).or_default();
        for &index in &*overloads {
            let old = &self.unit.functions[index as usize];
            if old
                .parameters
                .iter()
                .map(|it| it.ty)
                .eq(parameters.iter().map(|it| it.ty))
            {
                if old.result != result {
                    fail!(
                        name.at,
                        "{name} was declared with these parameters and another result"
                    );
                }
                if old.parameters != parameters {
                    fail!(
                        name.at,
                        "{name} was declared with other qualifiers on these parameters"
                    );
                }
                return Ok(index as usize);
            }
        }
        if overloads.len() == MAX_OVERLOADS {
            fail!(
                name.at,
                "too many functions are named {name}: the limit is {MAX_OVERLOADS}"
            );
        }
        overloads.push(self.unit.functions.len() as u32);
        self.unit.functions.push(Function {
            name: name.text.into(),
            result,
            parameters,
            body: None,
        });
        Ok(self.unit.functions.len() - 1)
    }

    pub(super) fn function_definition(&mut self, header: Header<'s>) -> Result {
        let Header {
            name,
            index,
            parameter_names,
        } = header;
        if self.unit.functions[index].body.is_some() {
            fail!(name.at, "{name} is already defined with these parameters");
        }
        if parameter_names.iter().any(Option::is_none) {
            self.need_120(name.at, "defining a function with an unnamed parameter")?;
        }
        self.scopes.open();
        let (parameters, start) = (self.unit.variables.len(), self.here());
        for (position, name) in parameter_names.into_iter().enumerate() {
            let Parameter { ty, is_const, .. } = self.unit.functions[index].parameters[position];
            let storage = if is_const {
                Storage::ReadOnly
            } else {
                Storage::Local
            };
            let variable = self.add_variable(name.map_or("", |name| name.text), ty, storage);
            if let Some(name) = name {
                self.declare(name, Meaning::Variable(variable))?;
            }
        }
        let result = self.unit.functions[index].result;
        self.function_body(result)?;
        self.scopes.close();
        let returns = |op: &Op| matches!(op, Op::Return { .. });
        if result != Type::VOID && !self.unit.code[start..].iter().any(returns) {
            fail!(
                name.at,
                "{name} must return {}, but has no `return`",
                self.type_name(result)
            );
        }
        self.unit.functions[index].body = Some(Body {
            code: start..self.here(),
            parameters,
        });
        Ok(())
    }
}
