//! The syntax of expressions (GLSL 1.20 §5.1), read by operator precedence.

use super::Parser;
use super::call::Callee;
use super::operand::Operand;
use crate::limits::MAX_SHADER_NESTING;
use crate::shader::glsl::lexer::{Kind, Token};
use crate::shader::glsl::report::{Result, fail};
use crate::shader::glsl::types::Type;
use crate::shader::glsl::unit::Op;
use crate::shader::ir::TRUE;

/// What waits for the operand that is being read.
enum Waiting<'s> {
    Prefix(Token<'s>),
    Infix(Token<'s>, Operand),
    Assignment(Token<'s>, Operand),
    /// `&&` or `||`, with its `Op::If`.
    ShortCircuit(Token<'s>, Operand, usize),
    Comma(Operand),
    /// The condition, and its `Op::If`.
    Then(Operand, usize),
    /// The same, and the first side.
    Else(Operand, usize, Operand),
    Parenthesis(u32),
    Index(Operand),
    Call(Callee<'s>, Vec<Operand>),
}

/// Greater binds tighter. Brackets bind least, as only their other half ends them.
const BRACKET: u8 = 0;
const COMMA: u8 = 1;
const ASSIGNMENT: u8 = 2;
const CONDITIONAL: u8 = 3;
const PREFIX: u8 = 15;

fn precedence(operator: &str) -> Option<u8> {
    Some(match operator {
        "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "<<=" | ">>=" | "&=" | "^=" | "|=" => ASSIGNMENT,
        "?" => CONDITIONAL,
        "||" => 4,
        "^^" => 5,
        "&&" => 6,
        "|" => 7,
        "^" => 8,
        "&" => 9,
        "==" | "!=" => 10,
        "<" | ">" | "<=" | ">=" => 11,
        "<<" | ">>" => 12,
        "+" | "-" => 13,
        "*" | "/" | "%" => 14,
        _ => return None,
    })
}

impl Waiting<'_> {
    fn precedence(&self) -> u8 {
        match self {
            Self::Prefix(_) => PREFIX,
            Self::Infix(operator, _) | Self::ShortCircuit(operator, ..) => {
                precedence(operator.text).unwrap_or(PREFIX)
            }
            Self::Assignment(..) | Self::Else(..) => ASSIGNMENT,
            Self::Comma(_) => COMMA,
            Self::Then(..) | Self::Parenthesis(_) | Self::Index(_) | Self::Call(..) => BRACKET,
        }
    }
}

/// What may come after a token.
enum Next {
    Operand,
    Operator(Operand),
    End(Operand),
}

impl<'s> Parser<'s, '_> {
    /// Reads an expression, and takes its value.
    pub(super) fn expression(&mut self) -> Result<Operand> {
        self.operators_and_operands(true)
    }

    /// The same, but a comma ends it.
    pub(super) fn assignment_expression(&mut self) -> Result<Operand> {
        self.operators_and_operands(false)
    }

    fn operators_and_operands(&mut self, takes_commas: bool) -> Result<Operand> {
        let mut waiting = Vec::new();
        let mut next = Next::Operand;
        loop {
            if waiting.len() > MAX_SHADER_NESTING {
                fail!(
                    self.peek().at,
                    "the expression nests too deeply: the limit is {MAX_SHADER_NESTING}"
                );
            }
            next = match next {
                Next::Operand => self.before_operand(&mut waiting)?,
                Next::Operator(operand) => {
                    self.after_operand(operand, &mut waiting, takes_commas)?
                }
                Next::End(operand) => return self.read(operand),
            }
        }
    }

    fn before_operand(&mut self, waiting: &mut Vec<Waiting<'s>>) -> Result<Next> {
        let token = self.peek();
        let callee = if self.named_type(token).is_some() {
            let ty = self.type_specifier()?;
            self.expect("(")?;
            Callee::Constructor(ty, token.at)
        } else if self.is_name(token) {
            self.next += 1;
            if !self.accept("(") {
                return self.variable_operand(token).map(Next::Operator);
            }
            Callee::Function(token)
        } else {
            let next = match token.text {
                _ if token.kind == Kind::Number => Next::Operator(self.number(token)?),
                "true" => Next::Operator(self.literal(Type::BOOL, TRUE, token.at)),
                "false" => Next::Operator(self.literal(Type::BOOL, 0, token.at)),
                "(" => {
                    waiting.push(Waiting::Parenthesis(token.at));
                    Next::Operand
                }
                "+" | "-" | "!" | "~" | "++" | "--" => {
                    waiting.push(Waiting::Prefix(token));
                    Next::Operand
                }
                _ => return self.unexpected("an expression"),
            };
            self.next += 1;
            return Ok(next);
        };
        if self.peek_ahead(1).text == ")" {
            self.accept("void");
        }
        if self.accept(")") {
            return self.call(callee, Vec::new()).map(Next::Operator);
        }
        waiting.push(Waiting::Call(callee, Vec::new()));
        Ok(Next::Operand)
    }

    #[inline(never)]
    fn after_operand(
        &mut self,
        operand: Operand,
        waiting: &mut Vec<Waiting<'s>>,
        takes_commas: bool,
    ) -> Result<Next> {
        let token = self.advance();
        let begun = match (token.text, precedence(token.text)) {
            (".", _) => return self.select(operand).map(Next::Operator),
            ("++" | "--", _) => return self.count(token, operand, true).map(Next::Operator),
            ("[", _) => Waiting::Index(operand),
            (_, Some(ASSIGNMENT)) => {
                Waiting::Assignment(token, self.reduce(operand, waiting, CONDITIONAL)?)
            }
            (_, Some(level)) => {
                let left = self.reduce(operand, waiting, level)?;
                let left = self.read(left)?;
                match token.text {
                    "?" => {
                        self.check_condition(left)?;
                        Waiting::Then(left, self.begin_if())
                    }
                    "&&" | "||" => {
                        Waiting::ShortCircuit(token, left, self.begin_short_circuit(token))
                    }
                    _ => Waiting::Infix(token, left),
                }
            }
            _ => {
                self.next -= 1;
                let operand = self.reduce(operand, waiting, COMMA)?;
                return self.close(operand, waiting, takes_commas);
            }
        };
        waiting.push(begun);
        Ok(Next::Operand)
    }

    /// Reads the comma or the bracket that ends an operand.
    fn close(
        &mut self,
        operand: Operand,
        waiting: &mut Vec<Waiting<'s>>,
        takes_commas: bool,
    ) -> Result<Next> {
        let is_sequence = match waiting.last() {
            None => takes_commas,
            Some(innermost) => !matches!(innermost, Waiting::Call(..)),
        };
        if is_sequence && self.accept(",") {
            self.emit(Op::Pop);
            waiting.push(Waiting::Comma(operand));
            return Ok(Next::Operand);
        }
        Ok(Next::Operator(match waiting.pop() {
            Some(Waiting::Parenthesis(at)) => {
                self.expect(")")?;
                Operand { at, ..operand }
            }
            Some(Waiting::Index(whole)) => {
                self.expect("]")?;
                let index = self.read(operand)?;
                self.index(whole, index)?
            }
            Some(Waiting::Then(condition, begin)) => {
                self.expect(":")?;
                waiting.push(Waiting::Else(condition, begin, self.read(operand)?));
                return Ok(Next::Operand);
            }
            Some(Waiting::Call(callee, mut arguments)) => {
                arguments.push(self.read(operand)?);
                if self.accept(",") {
                    waiting.push(Waiting::Call(callee, arguments));
                    return Ok(Next::Operand);
                }
                if !self.accept(")") {
                    return self.unexpected("`,` or `)`");
                }
                self.call(callee, arguments)?
            }
            _ => return Ok(Next::End(operand)),
        }))
    }

    /// Applies the waiting operators that bind at least as tightly as `level`.
    fn reduce(
        &mut self,
        mut right: Operand,
        waiting: &mut Vec<Waiting<'s>>,
        level: u8,
    ) -> Result<Operand> {
        while let Some(operation) = waiting.pop_if(|top| top.precedence() >= level) {
            if !matches!(
                operation,
                Waiting::Prefix(Token {
                    text: "++" | "--",
                    ..
                })
            ) {
                right = self.read(right)?;
            }
            right = match operation {
                Waiting::Prefix(operator) => Operand {
                    at: operator.at,
                    ..self.prefix(operator, right)?
                },
                Waiting::Infix(operator, left) => self.infix(operator, left, right)?,
                Waiting::Assignment(operator, left) => self.assign(operator, left, right)?,
                Waiting::ShortCircuit(operator, left, begin) => {
                    self.end_short_circuit(operator, begin, left, right)?
                }
                Waiting::Else(condition, begin, then) => {
                    self.choose(condition, begin, then, right)?
                }
                Waiting::Comma(left) => {
                    left.result(right.ty, left.is_constant && right.is_constant)
                }
                _ => right,
            };
        }
        Ok(right)
    }
}
