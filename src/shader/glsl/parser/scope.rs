//! What names mean (GLSL 1.20 §4.2).

use rustc_hash::FxHashMap;

use super::Parser;
use crate::shader::glsl::builtins::{self, Wiring};
use crate::shader::glsl::lexer::Token;
use crate::shader::glsl::report::{Result, fail};
use crate::shader::glsl::types::Type;
use crate::shader::glsl::unit::{Initializer, Storage, Variable};
use crate::shader::interface::Input;

#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Variable(u32),
    Struct(Type),
    /// Those of `Parser::overloads`.
    Functions,
}

struct Entry<'s> {
    name: &'s str,
    meaning: Meaning,
    /// The entry that had the name before.
    hidden: Option<usize>,
}

#[derive(Default)]
pub struct Scopes<'s> {
    entries: Vec<Entry<'s>>,
    latest: FxHashMap<&'s str, usize>,
    /// The first entry of each open scope within the global one.
    starts: Vec<usize>,
}

impl<'s> Scopes<'s> {
    pub fn is_global(&self) -> bool {
        self.starts.is_empty()
    }

    pub fn open(&mut self) {
        self.starts.push(self.entries.len());
    }

    pub fn close(&mut self) {
        let start = self.starts.pop().unwrap_or_default();
        for entry in self.entries.drain(start..).rev() {
            match entry.hidden {
                Some(hidden) => self.latest.insert(entry.name, hidden),
                None => self.latest.remove(entry.name),
            };
        }
    }

    fn entries(&self, name: &str) -> impl Iterator<Item = usize> {
        std::iter::successors(self.latest.get(name).copied(), |&index| {
            self.entries[index].hidden
        })
    }

    /// All that a name has meant, from the innermost scope out.
    pub fn meanings(&self, name: &str) -> impl Iterator<Item = Meaning> {
        self.entries(name).map(|index| self.entries[index].meaning)
    }

    /// Those of the innermost scope alone.
    pub fn meanings_here(&self, name: &str) -> impl Iterator<Item = Meaning> {
        let start = self.starts.last().copied().unwrap_or_default();
        let here = self.entries(name).take_while(move |&index| index >= start);
        here.map(|index| self.entries[index].meaning)
    }
}

pub fn check_unreserved(name: Token) -> Result {
    if name.text.starts_with("gl_") {
        fail!(
            name.at,
            "{name} cannot be declared: names that start with gl_ are reserved"
        );
    }
    Ok(())
}

impl<'s> Parser<'s, '_> {
    pub(super) fn declare(&mut self, name: Token<'s>, meaning: Meaning) -> Result {
        check_unreserved(name)?;
        for old in self.scopes.meanings_here(name.text) {
            match (old, meaning) {
                (Meaning::Functions, Meaning::Functions) => return Ok(()),
                // In GLSL 1.10, functions have names of their own.
                (Meaning::Functions, Meaning::Variable(_))
                | (Meaning::Variable(_), Meaning::Functions)
                    if !self.is_120() => {}
                _ => fail!(name.at, "{name} is already declared in this scope"),
            }
        }
        let scopes = &mut self.scopes;
        let hidden = scopes.latest.insert(name.text, scopes.entries.len());
        scopes.entries.push(Entry {
            name: name.text,
            meaning,
            hidden,
        });
        Ok(())
    }

    pub(super) fn add_variable(&mut self, name: &str, ty: Type, storage: Storage) -> u32 {
        self.unit.variables.push(Variable {
            name: name.into(),
            ty,
            storage,
            initializer: Initializer::None,
            least_length: 0,
            is_global: self.scopes.is_global() || matches!(storage, Storage::Builtin(_)),
            is_used: false,
            is_written: false,
            is_invariant: false,
            is_centroid: false,
        });
        self.unit.variables.len() as u32 - 1
    }

    pub(super) fn variable(&mut self, index: u32) -> &mut Variable {
        &mut self.unit.variables[index as usize]
    }

    /// The structure that a name stands for here.
    pub(super) fn find_struct(&mut self, name: &'s str) -> Option<Type> {
        if !name.starts_with("gl_") {
            return match self.scopes.meanings(name).next()? {
                Meaning::Struct(ty) => Some(ty),
                _ => None,
            };
        }
        if let Some(&Meaning::Struct(ty)) = self.builtins.get(name) {
            return Some(ty);
        }
        let made = builtins::structure(name, &self.unit.structs)?;
        let ty = self.unit.structs.add(made);
        self.builtins.insert(name, Meaning::Struct(ty));
        Some(ty)
    }

    pub(super) fn find_variable(&mut self, name: Token<'s>) -> Result<u32> {
        if name.text.starts_with("gl_") {
            return self.builtin_variable(name);
        }
        let mut meanings = self.scopes.meanings(name.text).peekable();
        let is_function = meanings.peek() == Some(&Meaning::Functions);
        match meanings.find(|&meaning| self.is_120() || meaning != Meaning::Functions) {
            Some(Meaning::Variable(index)) => Ok(index),
            Some(Meaning::Struct(_)) => fail!(name.at, "{name} is a type, not a variable"),
            _ if is_function => fail!(name.at, "{name} is a function, so it needs `(`"),
            _ => fail!(name.at, "{name} is not declared"),
        }
    }

    fn builtin_variable(&mut self, name: Token<'s>) -> Result<u32> {
        if let Some(&Meaning::Variable(index)) = self.builtins.get(name.text) {
            return Ok(index);
        }
        let stage = self.dialect.stage;
        let index = if let Some(value) = builtins::constant(name.text) {
            let index = self.add_variable(name.text, Type::INT, Storage::Const);
            let value = self.add_constant(&[value as u32], name.at)?;
            self.variable(index).initializer = Initializer::Constant(value);
            index
        } else {
            let structure = |name| self.find_struct(name).unwrap_or(Type::VOID);
            let Some((ty, wiring, needs)) = builtins::variable(name.text, stage, structure) else {
                fail!(name.at, "GLSL 1.20 has no built-in variable {name}");
            };
            self.check_needs(name, needs)?;
            if wiring == Wiring::Input(Input::PointCoord) && !self.is_120() {
                self.report
                    .warn(name.at, format!("{name} needs `#version 120`"));
            }
            self.add_variable(name.text, ty, Storage::Builtin(wiring))
        };
        self.builtins.insert(name.text, Meaning::Variable(index));
        Ok(index)
    }

    /// Whether the shader has assigned to a built-in variable so far.
    pub(super) fn has_written(&self, name: &str) -> bool {
        matches!(self.builtins.get(name), Some(&Meaning::Variable(index))
            if self.unit.variables[index as usize].is_written)
    }
}
