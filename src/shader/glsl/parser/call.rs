//! Constructors and calls (GLSL 1.20 §5.4, §6.1).

use super::Parser;
use super::operand::Operand;
use super::scope::Meaning;
use crate::shader::glsl::Basic;
use crate::shader::glsl::builtins::{self, Builtin};
use crate::shader::glsl::lexer::Token;
use crate::shader::glsl::report::{Result, fail};
use crate::shader::glsl::types::{Element, Length, Type};
use crate::shader::glsl::unit::{Direction, Op, Parameter};

#[derive(Clone, Copy)]
pub enum Callee<'s> {
    /// With its offset in the source.
    Constructor(Type, u32),
    Function(Token<'s>),
}

impl<'s> Parser<'s, '_> {
    /// The arguments have been read.
    #[inline(never)]
    pub(super) fn call(
        &mut self,
        callee: Callee<'s>,
        mut arguments: Vec<Operand>,
    ) -> Result<Operand> {
        let first = arguments
            .first()
            .copied()
            .unwrap_or(self.begin_operand(Type::VOID, 0));
        let (at, (ty, can_be_constant)) = match callee {
            Callee::Constructor(ty, at) => (at, (self.construct(ty, at, &mut arguments)?, true)),
            Callee::Function(name) => (name.at, self.call_function(name, &mut arguments)?),
        };
        let is_constant = can_be_constant && arguments.iter().all(|argument| argument.is_constant);
        Ok(Operand {
            at,
            ..first.result(ty, is_constant)
        })
    }

    fn construct(&mut self, mut ty: Type, at: u32, arguments: &mut [Operand]) -> Result<Type> {
        if ty.element == Element::Void || self.unit.structs.has_sampler(ty) {
            fail!(at, "{} has no constructor", self.type_name(ty));
        }
        if arguments.is_empty() {
            fail!(
                at,
                "the constructor of {} needs arguments",
                self.type_name(ty)
            );
        }
        if let Some(basic) = ty.basic() {
            return self.construct_basic(basic, at, arguments).map(|()| ty);
        }
        if ty.is_array() {
            self.need_120(at, "the constructor of an array")?;
        }
        if ty.length == Length::Unsized {
            ty = self.check_size(at, ty.array(arguments.len()))?;
        }
        let parts: Vec<_> = match (ty.length, ty.element) {
            (Length::Sized(length), element) => vec![Type::of(element); length as usize],
            (_, Element::Struct(index)) => self
                .unit
                .structs
                .get(index)
                .members
                .iter()
                .map(|it| it.ty)
                .collect(),
            _ => Vec::new(),
        };
        if parts.len() != arguments.len() {
            let (name, wanted, given) = (self.type_name(ty), parts.len(), arguments.len());
            fail!(
                at,
                "the constructor of {name} takes {wanted} arguments, not {given}"
            );
        }
        for (argument, part) in arguments.iter_mut().zip(parts) {
            if !self.convert(argument, part) {
                return self.mismatch(*argument, part, "this argument");
            }
        }
        self.emit(Op::Join(arguments.len() as u32));
        Ok(ty)
    }

    fn construct_basic(&mut self, basic: Basic, at: u32, arguments: &[Operand]) -> Result {
        let ty = Type::of(Element::Basic(basic));
        let (wanted, mut given) = (self.words(ty), 0);
        for argument in arguments {
            if argument.ty.scalar().is_none() {
                let [made, part] = [ty, argument.ty].map(|ty| self.type_name(ty));
                fail!(argument.at, "{made} cannot be made of {part}");
            }
            if given >= wanted {
                fail!(
                    argument.at,
                    "this argument is one too many for {}",
                    self.type_name(ty)
                );
            }
            if let (
                Basic::Matrix { columns, rows },
                Some(Basic::Matrix {
                    rows: from_rows, ..
                }),
            ) = (basic, argument.ty.basic())
            {
                self.need_120(argument.at, "making a matrix of a matrix")?;
                if arguments.len() > 1 {
                    fail!(
                        argument.at,
                        "a matrix must be the only argument for another"
                    );
                }
                self.emit(Op::Resize {
                    from_rows,
                    columns,
                    rows,
                });
                return Ok(());
            }
            given += self.words(argument.ty);
            self.unit.code[argument.read] = Op::Read {
                ty: argument.ty,
                convert: ty.scalar(),
            };
        }
        if given < wanted && given != 1 {
            fail!(
                at,
                "{} needs {wanted} components, but has only {given}",
                self.type_name(ty)
            );
        }
        self.unit
            .code
            .extend([Op::Join(arguments.len() as u32), Op::Construct(basic)]);
        Ok(())
    }

    /// Gives the type of the result, and whether it may be a constant expression.
    fn call_function(
        &mut self,
        name: Token<'s>,
        arguments: &mut [Operand],
    ) -> Result<(Type, bool)> {
        let hides = |meaning: &Meaning| self.is_120() || !matches!(meaning, Meaning::Variable(_));
        let meaning = self.scopes.meanings(name.text).find(hides);
        match meaning {
            None => self.call_builtin(name, arguments),
            Some(Meaning::Functions) => Ok((self.call_own(name, arguments)?, false)),
            Some(_) => fail!(name.at, "{name} is a variable here, not a function"),
        }
    }

    fn call_builtin(&mut self, name: Token<'s>, arguments: &mut [Operand]) -> Result<(Type, bool)> {
        let overloads = builtins::overloads(name.text, self.dialect.stage);
        if overloads.is_empty() {
            fail!(name.at, "no function {name} has been declared");
        }
        let find = |fits: &dyn Fn(Type, Type) -> bool| {
            overloads.iter().find(|signature| {
                signature.parameters.len() == arguments.len()
                    && arguments
                        .iter()
                        .zip(&signature.parameters)
                        .all(|(from, &to)| fits(from.ty, to))
            })
        };
        let converted = || find(&|from, to| from == to || from.promoted() == to);
        let exact = find(&|from, to| from == to);
        let Some(signature) = exact.or_else(|| converted().filter(|_| self.is_120())) else {
            return self.no_overload(name, arguments, self.conversion_note(converted().is_some()));
        };
        self.check_needs(name, signature.needs)?;
        if matches!(signature.function, Builtin::OnIntegers(_)) {
            self.report.warn(
                name.at,
                format!("{name} gives an int here, as in GLSL 1.30, and not a float"),
            );
        }
        if signature.function == Builtin::Ftransform {
            // The machine sums a product in the order that fixed function does.
            for factor in ["gl_ModelViewProjectionMatrix", "gl_Vertex"] {
                let factor = self.variable_operand(Token {
                    text: factor,
                    ..name
                })?;
                self.read(factor)?;
            }
            self.emit(Op::Product { inner: 4 });
            return Ok((signature.result, false));
        }
        for (argument, &ty) in arguments.iter_mut().zip(&signature.parameters) {
            self.convert(argument, ty);
        }
        self.emit(Op::Builtin {
            function: signature.function,
            arguments: arguments.len() as u8,
        });
        Ok((
            signature.result,
            self.is_120() && signature.function.can_be_constant(),
        ))
    }

    fn call_own(&mut self, name: Token<'s>, arguments: &mut [Operand]) -> Result<Type> {
        let index = self.resolve(name, arguments)?;
        for (position, argument) in arguments.iter_mut().enumerate() {
            let Parameter { ty, direction, .. } =
                self.unit.functions[index as usize].parameters[position];
            let lending = match direction {
                Direction::In => {
                    self.convert(argument, ty);
                    continue;
                }
                Direction::Out => Op::Lend {
                    promotes: ty != argument.ty,
                },
                Direction::InOut => Op::ReadAndLend,
            };
            self.write(*argument)?;
            self.unit.code[argument.read] = lending;
        }
        self.emit(Op::Call(index));
        Ok(self.unit.functions[index as usize].result)
    }

    /// Chooses among the shader's own functions of a name.
    fn resolve(&self, name: Token<'s>, arguments: &[Operand]) -> Result<u32> {
        let mut fitting = Vec::new();
        for &index in &self.overloads[name.text] {
            let parameters = &self.unit.functions[index as usize].parameters;
            let fits = |(argument, parameter): (&Operand, &Parameter)| match parameter.direction {
                Direction::In => self.can_convert(argument.ty, parameter.ty),
                Direction::Out => self.can_convert(parameter.ty, argument.ty),
                Direction::InOut => argument.ty == parameter.ty,
            };
            if parameters.len() == arguments.len() && arguments.iter().zip(parameters).all(fits) {
                if arguments
                    .iter()
                    .zip(parameters)
                    .all(|(argument, it)| argument.ty == it.ty)
                {
                    return Ok(index);
                }
                fitting.push(index);
            }
        }
        match *fitting {
            [index] => Ok(index),
            [] if builtins::overloads(name.text, self.dialect.stage).is_empty() => {
                self.no_overload(name, arguments, "")
            }
            [] => self.no_overload(
                name,
                arguments,
                " (the shader's own hides the built-in ones)",
            ),
            _ => fail!(
                name.at,
                "the call of {name} is ambiguous: several functions take it by conversion"
            ),
        }
    }

    #[cold]
    fn no_overload<T>(&self, name: Token<'s>, arguments: &[Operand], note: &str) -> Result<T> {
        let types: Vec<_> = arguments
            .iter()
            .map(|argument| self.type_name(argument.ty))
            .collect();
        fail!(
            name.at,
            "no function {name} takes ({:.200}){note}",
            types.join(", ")
        )
    }
}
