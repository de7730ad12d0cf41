//! The integer expressions of `#if` and `#line`.

use crate::shader::glsl::lexer::{Kind, Token, integer};
use crate::shader::glsl::report::{Result, fail};

/// `None` came of a division by zero, which is an error only if `&&` or `||` does not pass it over.
type Value = Option<i64>;

const PARENTHESIS: u8 = 0;
const PREFIX: u8 = 11;

fn precedence(operator: &str) -> Option<u8> {
    Some(match operator {
        "||" => 1,
        "&&" => 2,
        "|" => 3,
        "^" => 4,
        "&" => 5,
        "==" | "!=" => 6,
        "<" | ">" | "<=" | ">=" => 7,
        "<<" | ">>" => 8,
        "+" | "-" => 9,
        "*" | "/" | "%" => 10,
        _ => return None,
    })
}

/// The values of the expressions that stand one after another in `tokens`.
pub fn evaluate(tokens: &[Token], at: u32) -> Result<Vec<i64>> {
    let mut values = Vec::new();
    // The operators that wait for a right operand, with their precedence and left operand.
    let mut waiting: Vec<(&str, u8, Value)> = Vec::new();
    let mut tokens = tokens.iter().peekable();
    while let Some(token) = tokens.next() {
        let mut value = match (token.kind, token.text) {
            (_, "(" | "+" | "-" | "~" | "!") => {
                let level = if token.text == "(" {
                    PARENTHESIS
                } else {
                    PREFIX
                };
                waiting.push((token.text, level, Some(0)));
                continue;
            }
            // As in C, a name that is no macro counts as zero.
            (Kind::Word, _) => Some(0),
            (_, text) => match integer(text.trim_end_matches(['u', 'U'])) {
                Some(number) => Some(number as i64),
                None => fail!(token.at, "expected an integer, but found {token}"),
            },
        };
        loop {
            let next = tokens.peek().map_or("", |token| token.text);
            let level = precedence(next);
            while let Some((operator, _, left)) = waiting.pop_if(|top| top.1 >= level.unwrap_or(1))
            {
                value = apply(operator, left, value);
            }
            if let Some(level) = level {
                waiting.push((next, level, value));
                tokens.next();
                break;
            }
            if waiting.pop().is_none() {
                let Some(value) = value else {
                    fail!(at, "the expression divides by zero")
                };
                values.push(value);
                break;
            }
            if tokens.next().is_none_or(|token| token.text != ")") {
                fail!(at, "the expression lacks an operator or a `)`");
            }
        }
    }
    if let Some((operator, ..)) = waiting.last() {
        fail!(at, "the expression ends after `{operator}`");
    }
    Ok(values)
}

/// A prefix operator has 0 on its left.
fn apply(operator: &str, left: Value, right: Value) -> Value {
    let a = left?;
    match operator {
        "&&" if a == 0 => return Some(0),
        "||" if a != 0 => return Some(1),
        _ => {}
    }
    let b = right?;
    Some(match operator {
        "&&" | "||" => (b != 0).into(),
        "!" => (b == 0).into(),
        "~" => !b,
        "|" => a | b,
        "^" => a ^ b,
        "&" => a & b,
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "<" => (a < b).into(),
        ">" => (a > b).into(),
        "<=" => (a <= b).into(),
        ">=" => (a >= b).into(),
        "<<" => a.wrapping_shl(b as u32),
        ">>" => a.wrapping_shr(b as u32),
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        _ if b == 0 => return None,
        "/" => a.wrapping_div(b),
        _ => a.wrapping_rem(b),
    })
}
