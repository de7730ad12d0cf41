//! Parses and checks a shader in one pass, and writes its postfix code (GLSL 1.20 §4 to §6, §9).
//!
//! Statements and expressions wait on stacks of their own, not on the thread's. The first error
//! ends the compile.

mod call;
mod declaration;
mod expression;
mod function;
mod operand;
mod operators;
mod scope;
mod specifier;
mod statement;

use rustc_hash::FxHashMap;

use super::builtins::Needs;
use super::dialect::{Behavior, Dialect, Version, stage_name};
use super::lexer::{Kind, Token};
use super::limits::MAX_STEPS;
use super::report::{Report, Result, fail};
use super::types::{Structs, Type};
use super::unit::{Op, Unit};
use scope::{Meaning, Scopes};

struct Parser<'s, 'r> {
    tokens: &'r [Token<'s>],
    next: usize,
    dialect: Dialect,
    report: &'r mut Report<'s>,
    unit: Unit,
    scopes: Scopes<'s>,
    /// The built-in variables and structures that have been named so far.
    builtins: FxHashMap<&'s str, Meaning>,
    /// The functions of each name.
    overloads: FxHashMap<&'s str, Vec<u32>>,
    /// How many type specifiers are open, one within another.
    type_depth: usize,
    /// For evaluating constant expressions.
    steps_left: usize,
}

pub fn parse<'s>(tokens: &[Token<'s>], dialect: Dialect, report: &mut Report<'s>) -> Result<Unit> {
    let mut parser = Parser {
        tokens,
        next: 0,
        dialect,
        report,
        unit: Unit {
            stage: dialect.stage,
            is_all_invariant: dialect.is_all_invariant,
            structs: Structs::default(),
            variables: Vec::new(),
            functions: Vec::new(),
            code: Vec::with_capacity(tokens.len()),
            loops: Vec::new(),
            constants: Vec::new(),
            initializers: Vec::new(),
        },
        scopes: Scopes::default(),
        builtins: FxHashMap::default(),
        overloads: FxHashMap::default(),
        type_depth: 0,
        steps_left: MAX_STEPS,
    };
    loop {
        match parser.peek() {
            Token {
                kind: Kind::End, ..
            } => return Ok(parser.unit),
            // The grammar has no empty declaration, but `};` after a function is common.
            Token {
                kind: Kind::Pragma, ..
            }
            | Token { text: ";", .. } => parser.next += 1,
            _ => {
                if let Some(header) = parser.declaration()? {
                    parser.function_definition(header)?;
                }
            }
        }
    }
}

impl<'s> Parser<'s, '_> {
    fn peek(&self) -> Token<'s> {
        self.peek_ahead(0)
    }

    fn peek_ahead(&self, ahead: usize) -> Token<'s> {
        self.tokens[(self.next + ahead).min(self.tokens.len() - 1)]
    }

    fn advance(&mut self) -> Token<'s> {
        let token = self.peek();
        self.next += 1;
        token
    }

    fn accept(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Result {
        match self.accept(text) {
            true => Ok(()),
            false => self.unexpected(&format!("`{text}`")),
        }
    }

    #[cold]
    fn unexpected<T>(&self, wanted: &str) -> Result<T> {
        let found = self.peek();
        let note = match found.text {
            "lowp" | "mediump" | "highp" | "precision" => ", which is GLSL ES or 1.30",
            "in" | "out" | "flat" | "layout" if self.scopes.is_global() => {
                "; GLSL 1.20 has `attribute` and `varying` instead"
            }
            "centroid" | "invariant" if !self.is_120() => ", which needs `#version 120`",
            _ if found.kind != Kind::Word => "",
            word if is_reserved(word) => ", which is a reserved word",
            word if !self.is_120() && Type::named(word).is_some() && self.is_name(found) => {
                ", which needs `#version 120`"
            }
            _ => "",
        };
        fail!(found.at, "expected {wanted}, but found {found}{note}")
    }

    fn is_120(&self) -> bool {
        self.dialect.version >= Version::V120
    }

    fn need_120(&self, at: u32, what: &str) -> Result {
        match self.is_120() {
            true => Ok(()),
            false => fail!(at, "{what} needs `#version 120`"),
        }
    }

    /// Checks that this shader may use the built-in that `name` names.
    fn check_needs(&mut self, name: Token<'s>, needs: Needs) -> Result {
        if let Some(stage) = needs.stage.filter(|&stage| stage != self.dialect.stage) {
            fail!(
                name.at,
                "only a {} shader may use {name} like this",
                stage_name(stage)
            );
        }
        if needs.version > Some(self.dialect.version) {
            fail!(name.at, "{name} needs `#version 120`");
        }
        if let Some(extension) = needs.extension {
            let text = || format!("{name} needs `#extension {} : enable`", extension.name());
            match self.dialect.extensions[extension as usize] {
                Behavior::Disable => fail!(name.at, "{}", text()),
                Behavior::Warn => self.report.warn(name.at, text()),
                Behavior::Enable => {}
            }
        }
        Ok(())
    }

    /// The type that a keyword of this version names.
    fn keyword_type(&self, word: &str) -> Option<Type> {
        Type::named(word).filter(|_| self.is_120() || !word.contains('x'))
    }

    /// Whether the token is an identifier.
    fn is_name(&self, token: Token<'s>) -> bool {
        token.kind == Kind::Word
            && match token.text {
                "attribute" | "const" | "uniform" | "varying" | "break" | "continue" | "do"
                | "for" | "while" | "if" | "else" | "in" | "out" | "inout" | "true" | "false"
                | "discard" | "return" | "struct" => false,
                "centroid" | "invariant" | "lowp" | "mediump" | "highp" | "precision" => {
                    !self.is_120()
                }
                word => !is_reserved(word) && self.keyword_type(word).is_none(),
            }
    }

    fn name(&mut self) -> Result<Token<'s>> {
        match self.is_name(self.peek()) {
            true => Ok(self.advance()),
            false => self.unexpected("a name"),
        }
    }

    fn type_name(&self, ty: Type) -> String {
        self.unit.structs.name(ty)
    }

    fn words(&self, ty: Type) -> u32 {
        self.unit.structs.words(ty)
    }

    /// Where the next operation will be.
    fn here(&self) -> usize {
        self.unit.code.len()
    }

    fn emit(&mut self, op: Op) {
        self.unit.code.push(op);
    }

    /// Emits an `Op::If`, which `end_if` completes.
    fn begin_if(&mut self) -> usize {
        self.emit(Op::If {
            otherwise: 0,
            end: 0,
            words: 0,
        });
        self.here() - 1
    }

    fn end_if(&mut self, begin: usize, otherwise: usize, words: u32) {
        let (otherwise, end) = (otherwise as u32, self.here() as u32);
        self.unit.code[begin] = Op::If {
            otherwise,
            end,
            words,
        };
    }
}

/// GLSL 1.10 §3.6.
#[rustfmt::skip]
fn is_reserved(word: &str) -> bool {
    matches!(
        word,
        "asm" | "class" | "union" | "enum" | "typedef" | "template" | "this" | "packed" | "goto"
            | "switch" | "default" | "inline" | "noinline" | "volatile" | "public" | "static"
            | "extern" | "external" | "interface" | "long" | "short" | "double" | "half" | "fixed"
            | "unsigned" | "input" | "output" | "hvec2" | "hvec3" | "hvec4" | "dvec2" | "dvec3"
            | "dvec4" | "fvec2" | "fvec3" | "fvec4" | "sampler3DRect" | "sizeof" | "cast"
            | "namespace" | "using"
    )
}
