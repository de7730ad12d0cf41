//! Defining and expanding macros, as C++ does. Every driver has `##` too, though GLSL 1.20 has not.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use super::{Preprocessor, macro_name, only_name};
use crate::shader::glsl::dialect::{Extension, Version};
use crate::shader::glsl::lexer::{Kind, Lexer, Token};
use crate::shader::glsl::limits::{MAX_EXPANSION_BYTES, MAX_MACRO_NESTING, TOKEN_BYTES};
use crate::shader::glsl::report::{Result, fail};

pub struct Macro<'s> {
    /// Their number, if it is written like a function.
    parameters: Option<usize>,
    /// Each token, and which parameter it names.
    body: Vec<(Token<'s>, Option<usize>)>,
    is_expanding: Cell<bool>,
}

impl Macro<'_> {
    fn is_same(&self, other: &Self) -> bool {
        self.parameters == other.parameters && self.spelling().eq(other.spelling())
    }

    /// As in C++, it matters where there is space between tokens, but not how much.
    fn spelling(&self) -> impl Iterator<Item = (bool, &str, Option<usize>)> {
        let tokens = self.body.iter().enumerate();
        tokens.map(|(at, &(token, parameter))| (at > 0 && token.after_space, token.text, parameter))
    }
}

pub enum Pending<'s> {
    Token(Token<'s>),
    /// A macro's expansion ends here, so its name expands again.
    EndOf(Rc<Macro<'s>>),
}

impl<'s> Preprocessor<'s, '_> {
    pub(super) fn define(&mut self, directive: Token<'s>, rest: &[Token<'s>]) -> Result {
        let (name, mut rest) = macro_name(directive, rest)?;
        self.check_unreserved(name)?;
        let mut names = HashMap::new();
        let mut parameters = None;
        if let [
            Token {
                text: "(",
                after_space: false,
                ..
            },
            after @ ..,
        ] = rest
        {
            rest = parameter_list(name, after, &mut names)?;
            parameters = Some(names.len());
        }
        if let Some(paste) = [rest.first(), rest.last()]
            .iter()
            .flatten()
            .find(|t| t.text == "##")
        {
            fail!(paste.at, "`##` needs a token on each side");
        }
        let body = rest
            .iter()
            .map(|token| (*token, names.get(token.text).copied()))
            .collect();
        let new = Rc::new(Macro {
            parameters,
            body,
            is_expanding: Cell::new(false),
        });
        match self.macros.insert(name.text, new.clone()) {
            Some(old) if !old.is_same(&new) => {
                fail!(
                    name.at,
                    "the macro {name} already has another definition; `#undef` it first"
                )
            }
            _ => Ok(()),
        }
    }

    pub(super) fn undefine(&mut self, directive: Token<'s>, rest: &[Token<'s>]) -> Result {
        let name = only_name(directive, rest)?;
        self.check_unreserved(name)?;
        self.macros.remove(name.text);
        Ok(())
    }

    fn check_unreserved(&self, name: Token<'s>) -> Result {
        if name.text.starts_with("GL_")
            || name.text == "defined"
            || self.predefined(name.text).is_some()
        {
            fail!(name.at, "the macro name {name} is reserved");
        }
        Ok(())
    }

    fn predefined(&self, name: &str) -> Option<u32> {
        match name {
            "__LINE__" => Some(self.lexer.line),
            "__FILE__" => Some(self.file),
            "__VERSION__" => Some(match self.dialect.version {
                Version::V110 => 110,
                Version::V120 => 120,
            }),
            _ => Extension::ALL
                .iter()
                .any(|extension| extension.name() == name)
                .then_some(1),
        }
    }

    pub(super) fn is_defined(&self, name: &str) -> bool {
        self.macros.contains_key(name) || self.predefined(name).is_some()
    }

    fn next_unexpanded(&mut self) -> Result<Token<'s>> {
        loop {
            match self.pending.pop() {
                Some(Pending::Token(token)) => return Ok(token),
                Some(Pending::EndOf(ended)) => ended.is_expanding.set(false),
                None => return self.next_in_source(),
            }
        }
    }

    pub(super) fn next_expanded(&mut self) -> Result<Token<'s>> {
        loop {
            let token = self.next_unexpanded()?;
            if token.kind != Kind::Word || token.inert {
                return Ok(token);
            }
            let Some(called) = self.macros.get(token.text).cloned() else {
                return Ok(self
                    .predefined(token.text)
                    .map_or(token, |n| self.number(n, token.at)));
            };
            if called.is_expanding.get() {
                return Ok(Token {
                    inert: true,
                    ..token
                });
            }
            if called.parameters.is_some() {
                let next = self.next_unexpanded()?;
                if next.text != "(" {
                    self.pending.push(Pending::Token(next));
                    return Ok(token);
                }
            }
            self.expand(&token, called)?;
        }
    }

    fn number(&self, value: u32, at: u32) -> Token<'s> {
        Token::new(Kind::Number, self.arena.alloc_str(&value.to_string()), at)
    }

    /// Expands the macros in `tokens` alone. Recursion is only through here.
    pub(super) fn expand_list(
        &mut self,
        tokens: &[Token<'s>],
        at: u32,
        is_condition: bool,
    ) -> Result<Vec<Token<'s>>> {
        self.begin_list(tokens, at)?;
        let mut expanded = Vec::new();
        loop {
            match self.next_expanded()? {
                Token {
                    kind: Kind::End, ..
                } => break,
                Token {
                    text: "defined",
                    at,
                    ..
                } if is_condition => expanded.push(self.defined(at)?),
                token => expanded.push(token),
            }
        }
        self.depth -= 1;
        Ok(expanded)
    }

    #[inline(never)]
    fn begin_list(&mut self, tokens: &[Token<'s>], at: u32) -> Result {
        self.depth += 1;
        if self.depth > MAX_MACRO_NESTING {
            fail!(
                at,
                "macro calls nest too deeply: the limit is {MAX_MACRO_NESTING}"
            );
        }
        self.charge(tokens, at)?;
        self.pending
            .push(Pending::Token(Token::new(Kind::End, "", at)));
        self.pending
            .extend(tokens.iter().rev().copied().map(Pending::Token));
        Ok(())
    }

    /// Reads the operand of `defined`.
    #[inline(never)]
    fn defined(&mut self, at: u32) -> Result<Token<'s>> {
        let first = self.next_unexpanded()?;
        let name = if first.text == "(" {
            self.next_unexpanded()?
        } else {
            first
        };
        if name.kind != Kind::Word || first.text == "(" && self.next_unexpanded()?.text != ")" {
            fail!(at, "expected `defined NAME` or `defined(NAME)`");
        }
        Ok(self.number(self.is_defined(name.text).into(), at))
    }

    fn charge(&mut self, tokens: &[Token<'s>], at: u32) -> Result {
        let bytes: usize = tokens
            .iter()
            .map(|token| token.text.len() + TOKEN_BYTES)
            .sum();
        let Some(left) = self.expansion_left.checked_sub(bytes + 1) else {
            fail!(
                at,
                "macros expand to too much: the limit is {} MiB",
                MAX_EXPANSION_BYTES >> 20
            );
        };
        self.expansion_left = left;
        self.take_room(tokens)
    }

    /// Replaces a call, whose name and any `(` have been read, with the macro's body.
    fn expand(&mut self, name: &Token<'s>, called: Rc<Macro<'s>>) -> Result {
        let written = match called.parameters {
            Some(count) => self.arguments(name, count)?,
            None => Vec::new(),
        };
        let mut expanded = vec![None; written.len()];
        for (index, (_, parameter)) in called.body.iter().enumerate() {
            if let Some(parameter) = *parameter
                && expanded[parameter].is_none()
                && !is_pasted(&called, index)
            {
                expanded[parameter] =
                    Some(self.expand_list(&written[parameter], name.at, false)?);
            }
        }
        self.substitute(name.at, called, &written, &expanded)
    }

    #[inline(never)]
    fn substitute(
        &mut self,
        at: u32,
        called: Rc<Macro<'s>>,
        written: &[Vec<Token<'s>>],
        expanded: &[Option<Vec<Token<'s>>>],
    ) -> Result {
        let mut result: Vec<Token<'s>> = Vec::new();
        // Whether `##` came last, and whether its left operand has a token.
        let (mut is_joining, mut has_left) = (false, false);
        for (index, &(token, parameter)) in called.body.iter().enumerate() {
            if token.text == "##" {
                is_joining = true;
                continue;
            }
            let own = [Token { at, ..token }];
            let mut part = match parameter {
                Some(parameter) if is_pasted(&called, index) => &written[parameter],
                Some(parameter) => expanded[parameter].as_deref().unwrap_or_default(),
                None => &own,
            };
            self.charge(part, at)?;
            let joins = is_joining && has_left;
            (is_joining, has_left) = (false, joins || !part.is_empty());
            if joins && let (Some(left), [right, rest @ ..]) = (result.last_mut(), part) {
                *left = self.paste(*left, *right)?;
                part = rest;
            }
            result.extend_from_slice(part);
        }
        called.is_expanding.set(true);
        self.pending.push(Pending::EndOf(called));
        self.pending
            .extend(result.into_iter().rev().map(Pending::Token));
        Ok(())
    }

    fn paste(&mut self, left: Token<'s>, right: Token<'s>) -> Result<Token<'s>> {
        self.charge(&[left], left.at)?;
        let text = &*self.arena.alloc_str(&[left.text, right.text].concat());
        match Lexer::new(text).next() {
            Ok(token) if token.text == text => Ok(Token {
                at: left.at,
                ..token
            }),
            _ => fail!(left.at, "`##` cannot make one token of {left} and {right}"),
        }
    }

    #[inline(never)]
    fn arguments(&mut self, name: &Token<'s>, count: usize) -> Result<Vec<Vec<Token<'s>>>> {
        let (mut arguments, mut argument, mut depth) = (Vec::new(), Vec::new(), 0);
        loop {
            let token = self.next_unexpanded()?;
            self.charge(&[token], name.at)?;
            match token.text {
                _ if token.kind == Kind::End => fail!(name.at, "the call of {name} has no `)`"),
                ")" if depth == 0 => break,
                "," if depth == 0 => {
                    arguments.push(std::mem::take(&mut argument));
                    continue;
                }
                "(" => depth += 1,
                ")" => depth -= 1,
                _ => {}
            }
            let inert = self
                .macros
                .get(token.text)
                .is_some_and(|named| named.is_expanding.get());
            argument.push(Token {
                inert: token.inert || inert,
                ..token
            });
        }
        if count > 0 || !argument.is_empty() || !arguments.is_empty() {
            arguments.push(argument);
        }
        if arguments.len() != count {
            fail!(
                name.at,
                "the macro {name} takes {count} arguments, not {}",
                arguments.len()
            );
        }
        Ok(arguments)
    }
}

fn is_pasted(called: &Macro, index: usize) -> bool {
    let is_operator = |index| {
        called
            .body
            .get(index)
            .is_some_and(|(t, _): &(Token, _)| t.text == "##")
    };
    is_operator(index.wrapping_sub(1)) || is_operator(index + 1)
}

/// Numbers the parameters that follow a `(`, and returns what follows the `)`.
fn parameter_list<'s, 't>(
    name: Token<'s>,
    mut rest: &'t [Token<'s>],
    names: &mut HashMap<&'s str, usize>,
) -> Result<&'t [Token<'s>]> {
    if let [Token { text: ")", .. }, body @ ..] = rest {
        return Ok(body);
    }
    while let [
        parameter @ Token {
            kind: Kind::Word, ..
        },
        separator,
        after @ ..,
    ] = rest
    {
        if names.insert(parameter.text, names.len()).is_some() {
            fail!(
                parameter.at,
                "the macro {name} has two parameters named {parameter}"
            );
        }
        match separator.text {
            ")" => return Ok(after),
            "," => rest = after,
            _ => break,
        }
    }
    fail!(
        name.at,
        "the parameters of the macro {name} must be names, between commas, then `)`"
    )
}
