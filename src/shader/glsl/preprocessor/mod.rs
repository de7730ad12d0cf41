//! The preprocessor's directives (GLSL 1.20 §3.3).

mod condition;
mod macros;

use std::collections::HashMap;
use std::rc::Rc;

use bumpalo::Bump;

use super::dialect::{Behavior, Dialect, Extension, Version};
use super::lexer::{Kind, Lexer, Token};
use super::limits::{MAX_EXPANSION_BYTES, MAX_TOKENS, bytes};
use super::report::{LineMark, Report, Result, fail};
use crate::shader::interface::Stage;
use macros::{Macro, Pending};

/// An `#if` whose `#endif` has not come.
struct Conditional {
    at: u32,
    is_active: bool,
    /// No later branch may be taken.
    is_decided: bool,
    has_else: bool,
}

struct Preprocessor<'s, 'r> {
    lexer: Lexer<'s>,
    report: &'r mut Report<'s>,
    /// Holds the text of tokens that are not in the source.
    arena: &'s Bump,
    dialect: Dialect,
    macros: HashMap<&'s str, Rc<Macro<'s>>>,
    /// What is to be read before the rest of the source, last first.
    pending: Vec<Pending<'s>>,
    conditionals: Vec<Conditional>,
    expansion_left: usize,
    /// How many lists of tokens are being expanded, one within another.
    depth: usize,
    is_at_line_start: bool,
    has_directives: bool,
    has_code: bool,
    file: u32,
}

/// The tokens for the parser, of which the last is `End`.
pub fn preprocess<'s>(
    stage: Stage,
    source: &'s str,
    arena: &'s Bump,
    report: &mut Report<'s>,
) -> Result<(Vec<Token<'s>>, Dialect)> {
    let mut preprocessor = Preprocessor {
        lexer: Lexer::new(source),
        report,
        arena,
        dialect: Dialect::new(stage),
        macros: HashMap::new(),
        pending: Vec::new(),
        conditionals: Vec::new(),
        expansion_left: MAX_EXPANSION_BYTES,
        depth: 0,
        is_at_line_start: true,
        has_directives: false,
        has_code: false,
        file: 0,
    };
    let mut tokens = Vec::new();
    loop {
        let token = preprocessor.next_expanded()?;
        tokens.push(token);
        if token.kind == Kind::End {
            break;
        }
        if tokens.len() > MAX_TOKENS {
            fail!(
                token.at,
                "the shader is too long: the limit is {MAX_TOKENS} tokens"
            );
        }
        preprocessor.has_code |= token.kind != Kind::Pragma;
    }
    if let Some(open) = preprocessor.conditionals.last() {
        fail!(open.at, "this conditional has no `#endif`");
    }
    Ok((tokens, preprocessor.dialect))
}

impl<'s> Preprocessor<'s, '_> {
    /// Each token that the source or a macro gives is counted, for the parser too.
    fn take_room(&mut self, tokens: &[Token]) -> Result {
        let each = |token: &Token| bytes::TOKEN + token.text.len() * bytes::CHARACTER;
        self.report.take_room(tokens.iter().map(each).sum())
    }

    /// The next token of the source that is not skipped. Obeys the directives on the way.
    fn next_in_source(&mut self) -> Result<Token<'s>> {
        loop {
            let token = self.lexer.next()?;
            match token.kind {
                Kind::Newline => self.is_at_line_start = true,
                Kind::Symbol if self.is_at_line_start && token.text == "#" => {
                    let pragma = self.directive()?;
                    self.has_directives = true;
                    if let Some(pragma) = pragma {
                        return Ok(pragma);
                    }
                }
                _ => {
                    self.is_at_line_start = false;
                    if self.is_active() || token.kind == Kind::End {
                        self.take_room(&[token])?;
                        return Ok(token);
                    }
                }
            }
        }
    }

    fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|open| open.is_active)
    }

    /// Reads a line after its `#`. Returns a token if the parser must see it.
    #[inline(never)]
    fn directive(&mut self) -> Result<Option<Token<'s>>> {
        let mut line = Vec::new();
        loop {
            let token = self.lexer.next()?;
            if matches!(token.kind, Kind::Newline | Kind::End) {
                break;
            }
            if line.len() == MAX_TOKENS {
                fail!(
                    token.at,
                    "the line is too long: the limit is {MAX_TOKENS} tokens"
                );
            }
            self.take_room(&[token])?;
            line.push(token);
        }
        let Some((&name, rest)) = line.split_first() else {
            return Ok(None);
        };
        match name.text {
            "if" | "ifdef" | "ifndef" => {
                let is_reached = self.is_active();
                let is_active = is_reached && self.test(name, rest)?;
                self.conditionals.push(Conditional {
                    at: name.at,
                    is_active,
                    is_decided: is_active || !is_reached,
                    has_else: false,
                });
            }
            "elif" | "else" | "endif" => self.next_branch(name, rest)?,
            _ if !self.is_active() => {}
            "define" => self.define(name, rest)?,
            "undef" => self.undefine(name, rest)?,
            "version" => self.version(name, rest)?,
            "extension" => self.extension(name, rest)?,
            "line" => self.line(name, rest)?,
            "pragma" => return self.pragma(name, rest),
            "error" => {
                let spaced =
                    |token: &Token<'s>| [if token.after_space { " " } else { "" }, token.text];
                fail!(
                    name.at,
                    "#error{}",
                    rest.iter().flat_map(spaced).collect::<String>()
                );
            }
            _ => fail!(name.at, "GLSL has no directive {name}"),
        }
        Ok(None)
    }

    fn test(&mut self, directive: Token<'s>, rest: &[Token<'s>]) -> Result<bool> {
        match directive.text {
            "else" => Ok(true),
            "ifdef" | "ifndef" => {
                let name = only_name(directive, rest)?;
                Ok(self.is_defined(name.text) == (directive.text == "ifdef"))
            }
            _ => match *self.values(directive, rest)? {
                [value] => Ok(value != 0),
                _ => fail!(directive.at, "`#{}` needs one expression", directive.text),
            },
        }
    }

    fn next_branch(&mut self, directive: Token<'s>, rest: &[Token<'s>]) -> Result {
        let Some(mut open) = self.conditionals.pop() else {
            fail!(directive.at, "`#{}` has no `#if` before it", directive.text);
        };
        if directive.text != "elif" && self.is_active() {
            expect_end(directive, rest)?;
        }
        if directive.text != "endif" {
            if open.has_else {
                fail!(directive.at, "`#{}` cannot follow `#else`", directive.text);
            }
            open.is_active = !open.is_decided && self.test(directive, rest)?;
            open.is_decided |= open.is_active;
            open.has_else = directive.text == "else";
            self.conditionals.push(open);
        }
        Ok(())
    }

    fn values(&mut self, directive: Token<'s>, rest: &[Token<'s>]) -> Result<Vec<i64>> {
        condition::evaluate(&self.expand_list(rest, directive.at, true)?, directive.at)
    }

    fn version(&mut self, directive: Token<'s>, rest: &[Token<'s>]) -> Result {
        if self.has_directives || self.has_code {
            fail!(directive.at, "only comments may come before `#version`");
        }
        let Some((number, rest)) = rest.split_first() else {
            fail!(directive.at, "`#version` needs a number: 110 or 120");
        };
        self.dialect.version = match number.text {
            "110" => Version::V110,
            "120" => Version::V120,
            _ => fail!(
                number.at,
                "GLSL version {number} is not supported; 110 and 120 are"
            ),
        };
        expect_end(directive, rest)
    }

    fn extension(&mut self, directive: Token<'s>, rest: &[Token<'s>]) -> Result {
        let &[
            name @ Token {
                kind: Kind::Word, ..
            },
            Token { text: ":", .. },
            word,
        ] = rest
        else {
            fail!(directive.at, "expected `#extension name : behavior`");
        };
        let behavior = match word.text {
            "require" | "enable" => Behavior::Enable,
            "warn" => Behavior::Warn,
            "disable" => Behavior::Disable,
            _ => fail!(
                word.at,
                "expected require, enable, warn or disable, but found {word}"
            ),
        };
        if self.has_code {
            fail!(
                directive.at,
                "`#extension` must come before the first declaration"
            );
        }
        match Extension::ALL
            .into_iter()
            .find(|extension| extension.name() == name.text)
        {
            Some(extension) => self.dialect.extensions[extension as usize] = behavior,
            None if name.text == "all" => match behavior {
                Behavior::Enable => fail!(word.at, "`#extension all` takes only warn or disable"),
                _ => self.dialect.extensions.fill(behavior),
            },
            None => {
                let text = format!("the extension {name} is not supported in shaders");
                match word.text {
                    "require" => fail!(name.at, "{text}"),
                    _ => self.report.warn(name.at, text),
                }
            }
        }
        Ok(())
    }

    fn line(&mut self, directive: Token<'s>, rest: &[Token<'s>]) -> Result {
        let (line, file) = match *self.values(directive, rest)? {
            [line] => (line as u32, self.file),
            [line, file] => (line as u32, file as u32),
            _ => fail!(
                directive.at,
                "`#line` takes a line, and may take a source string's number"
            ),
        };
        // Until GLSL 3.30, the number is the directive's own.
        let line = line.wrapping_add(1);
        (self.lexer.line, self.file) = (line, file);
        self.report.marks.push(LineMark {
            at: self.lexer.at as u32,
            file,
            line,
        });
        Ok(())
    }

    fn pragma(&mut self, directive: Token<'s>, rest: &[Token<'s>]) -> Result<Option<Token<'s>>> {
        let Dialect { stage, version, .. } = self.dialect;
        match *rest.iter().map(|token| token.text).collect::<Vec<_>>() {
            [name @ ("optimize" | "debug"), "(", "on" | "off", ")"] => {
                Ok(Some(Token::new(Kind::Pragma, name, directive.at)))
            }
            ["STDGL", "invariant", "(", "all", ")"] if version >= Version::V120 => {
                if stage == Stage::Fragment {
                    fail!(
                        directive.at,
                        "only a vertex shader may have `#pragma STDGL invariant(all)`"
                    );
                }
                self.dialect.is_all_invariant = true;
                Ok(None)
            }
            _ => Ok(None),
        }
    }
}

/// The name that a directive starts with, and what follows it.
fn macro_name<'s, 't>(
    directive: Token<'s>,
    rest: &'t [Token<'s>],
) -> Result<(Token<'s>, &'t [Token<'s>])> {
    match rest {
        [name, rest @ ..] if name.kind == Kind::Word => Ok((*name, rest)),
        _ => fail!(
            directive.at,
            "`#{}` needs the name of a macro",
            directive.text
        ),
    }
}

fn only_name<'s>(directive: Token<'s>, rest: &[Token<'s>]) -> Result<Token<'s>> {
    let (name, rest) = macro_name(directive, rest)?;
    expect_end(directive, rest).map(|()| name)
}

fn expect_end(directive: Token, rest: &[Token]) -> Result {
    match rest.first() {
        Some(extra) => fail!(
            extra.at,
            "expected `#{}` to end, but found {extra}",
            directive.text
        ),
        None => Ok(()),
    }
}
