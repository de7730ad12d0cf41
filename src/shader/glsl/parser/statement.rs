//! Statements (GLSL 1.20 §6.2 to §6.4).

use super::Parser;
use super::operand::Operand;
use crate::limits::MAX_SHADER_NESTING;
use crate::shader::glsl::report::{Result, fail};
use crate::shader::glsl::types::Type;
use crate::shader::glsl::unit::{Loop, Op};
use crate::shader::interface::Stage;
use crate::shader::ir::TRUE;

/// A statement that waits for those inside it. Each has a scope open.
#[derive(Clone, Copy, PartialEq)]
enum Open {
    /// Braces that share the scope of the function or the loop whose body they are.
    Body,
    Block,
    /// With its `Op::If`.
    Then(usize),
    /// With its `Op::If`, and where this side begins.
    Else(usize, usize),
    /// With its index in `Unit::loops`.
    Loop(usize),
}

impl Parser<'_, '_> {
    /// Reads from a function's `{` to its `}`.
    pub(super) fn function_body(&mut self, result: Type) -> Result {
        self.expect("{")?;
        let mut open = vec![Open::Body];
        while let Some(&innermost) = open.last() {
            let at = self.peek().at;
            if matches!(innermost, Open::Body | Open::Block) && self.accept("}") {
                open.pop();
                if innermost == Open::Block {
                    self.scopes.close();
                }
            } else if let Some(begun) = self.begin_statement(&open, result)? {
                if open.len() == MAX_SHADER_NESTING {
                    fail!(
                        at,
                        "statements nest too deeply: the limit is {MAX_SHADER_NESTING}"
                    );
                }
                open.push(begun);
                continue;
            }
            self.end_statement(&mut open)?;
        }
        Ok(())
    }

    /// Reads a whole simple statement, or the start of one that has others inside it.
    fn begin_statement(&mut self, open: &[Open], result: Type) -> Result<Option<Open>> {
        let first = self.advance();
        match first.text {
            "{" => {
                if let Some(&Open::Loop(index)) = open.last()
                    && !self.unit.loops[index].is_do
                {
                    return Ok(Some(Open::Body));
                }
                self.scopes.open();
                return Ok(Some(Open::Block));
            }
            "if" => {
                self.parenthesized_condition()?;
                self.scopes.open();
                return Ok(Some(Open::Then(self.begin_if())));
            }
            "for" | "while" | "do" => return self.begin_loop(first.text).map(Some),
            "break" | "continue" => {
                if !open.iter().rev().any(|open| matches!(open, Open::Loop(_))) {
                    fail!(first.at, "{first} must be inside a loop");
                }
                self.emit(if first.text == "break" {
                    Op::Break
                } else {
                    Op::Continue
                });
            }
            "discard" if self.dialect.stage == Stage::Fragment => self.emit(Op::Discard),
            "discard" => fail!(first.at, "only a fragment shader may discard"),
            "return" => self.return_value(first.at, result)?,
            _ => {
                self.next -= 1;
                return self.simple_statement().map(|()| None);
            }
        }
        self.expect(";").map(|()| None)
    }

    /// Closes the statements that end with the one just read.
    fn end_statement(&mut self, open: &mut Vec<Open>) -> Result {
        while let Some(ended) = open.pop_if(|open| !matches!(open, Open::Body | Open::Block)) {
            self.scopes.close();
            match ended {
                Open::Then(begin) if self.accept("else") => {
                    self.scopes.open();
                    open.push(Open::Else(begin, self.here()));
                    break;
                }
                Open::Then(begin) => self.end_if(begin, self.here(), 0),
                Open::Else(begin, otherwise) => self.end_if(begin, otherwise, 0),
                Open::Loop(index) => self.end_loop(index)?,
                Open::Body | Open::Block => {}
            }
        }
        Ok(())
    }

    /// Reads a declaration, an expression or nothing, and the `;`.
    fn simple_statement(&mut self) -> Result {
        if self.sees_declaration() {
            return match self.declaration()? {
                Some(header) => fail!(
                    header.name.at,
                    "a function cannot be defined inside another"
                ),
                None => Ok(()),
            };
        }
        let (first, second) = (self.peek(), self.peek_ahead(1));
        if self.is_name(first) && (self.is_name(second) || self.keyword_type(second.text).is_some())
        {
            return self.unexpected("a type");
        }
        self.effect_before(";")
    }

    /// Reads an expression whose value is not wanted, if there is one, and then `end`.
    fn effect_before(&mut self, end: &str) -> Result {
        if self.peek().text != end {
            self.expression()?;
            self.emit(Op::Pop);
        }
        self.expect(end)
    }

    fn return_value(&mut self, at: u32, result: Type) -> Result {
        let has_value = self.peek().text != ";";
        if has_value {
            let value = self.expression()?;
            if result == Type::VOID {
                fail!(value.at, "a void function cannot return a value");
            }
            // Not even GLSL 1.20 converts here.
            if value.ty != result {
                return self.mismatch(value, result, "the value of `return`");
            }
        } else if result != Type::VOID {
            fail!(
                at,
                "`return` needs a value of type {} here",
                self.type_name(result)
            );
        }
        self.emit(Op::Return { has_value });
        Ok(())
    }

    fn parenthesized_condition(&mut self) -> Result {
        self.expect("(")?;
        let condition = self.expression()?;
        self.check_condition(condition)?;
        self.expect(")")
    }

    pub(super) fn check_condition(&self, condition: Operand) -> Result {
        match condition.ty {
            Type::BOOL => Ok(()),
            _ => self.mismatch(condition, Type::BOOL, "a condition"),
        }
    }

    fn begin_loop(&mut self, keyword: &str) -> Result<Open> {
        self.scopes.open();
        let mut made = Loop {
            is_do: keyword == "do",
            ..Loop::default()
        };
        if !made.is_do {
            self.expect("(")?;
        }
        if keyword == "for" {
            self.simple_statement()?;
        }
        let index = self.unit.loops.len();
        self.emit(Op::Loop(index as u32));
        let start = self.here();
        if keyword == "for" && self.peek().text == ";" {
            self.emit(Op::Literal(TRUE));
        } else if !made.is_do {
            let condition = match self.sees_declaration() {
                true => self
                    .condition_declaration()
                    .and_then(|variable| self.read(variable))?,
                false => self.expression()?,
            };
            self.check_condition(condition)?;
        }
        made.test = start..self.here();
        if keyword == "for" {
            self.expect(";")?;
            self.effect_before(")")?;
        } else if !made.is_do {
            self.expect(")")?;
        }
        made.step = made.test.end..self.here();
        made.body.start = self.here();
        self.unit.loops.push(made);
        Ok(Open::Loop(index))
    }

    fn end_loop(&mut self, index: usize) -> Result {
        let body_end = self.here();
        if self.unit.loops[index].is_do {
            self.expect("while")?;
            self.parenthesized_condition()?;
            self.expect(";")?;
            self.unit.loops[index].test = body_end..self.here();
        }
        self.unit.loops[index].body.end = body_end;
        self.unit.loops[index].end = self.here();
        Ok(())
    }
}
