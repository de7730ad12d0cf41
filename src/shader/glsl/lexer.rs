//! Splits the source into the preprocessor's tokens (GLSL 1.20 §3.1 to §3.5).

use std::fmt;

use super::report::{Result, fail};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An identifier or a keyword.
    Word,
    /// Anything that starts like a number.
    Number,
    /// An operator, or a character that has no use in the language.
    Symbol,
    /// A `#pragma` that may not stand inside a function.
    Pragma,
    Newline,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'s> {
    pub kind: Kind,
    pub text: &'s str,
    /// The offset in the source, of the token or of the macro call that made it.
    pub at: u32,
    pub after_space: bool,
    /// It named a macro while that was being expanded, so it never expands.
    pub inert: bool,
}

impl<'s> Token<'s> {
    pub fn new(kind: Kind, text: &'s str, at: u32) -> Self {
        Self {
            kind,
            text,
            at,
            after_space: false,
            inert: false,
        }
    }
}

/// As a message names it.
impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.kind, self.text.chars().next()) {
            (Kind::Newline, _) => f.write_str("the end of the line"),
            (Kind::End, _) => f.write_str("the end of the source"),
            (Kind::Pragma, _) => write!(
                f,
                "`#pragma {}`, which belongs outside functions",
                self.text
            ),
            (_, Some(first)) if !first.is_ascii_graphic() => {
                write!(
                    f,
                    "the character U+{:04X}, which GLSL allows only in comments",
                    first as u32
                )
            }
            _ => write!(f, "`{:.64}`", self.text),
        }
    }
}

/// The length of the line break that `text` starts with, or 0.
pub fn line_break(text: &[u8]) -> usize {
    match text {
        [b'\r', b'\n', ..] | [b'\n', b'\r', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}

pub struct Lexer<'s> {
    source: &'s str,
    pub at: usize,
    /// `#line` sets it.
    pub line: u32,
}

impl<'s> Lexer<'s> {
    pub fn new(source: &'s str) -> Self {
        Self {
            source,
            at: 0,
            line: 1,
        }
    }

    pub fn next(&mut self) -> Result<Token<'s>> {
        let after_space = self.skip_space()?;
        let start = self.at;
        let kind = match *self.rest() {
            [] => Kind::End,
            [b'\r' | b'\n', ..] => {
                self.skip_line_break(0);
                Kind::Newline
            }
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
                self.at += number_length(self.rest());
                Kind::Number
            }
            [first, ..] if is_in_word(first) => {
                self.at += self
                    .rest()
                    .iter()
                    .take_while(|&&byte| is_in_word(byte))
                    .count();
                Kind::Word
            }
            _ => {
                self.at = self
                    .source
                    .ceil_char_boundary(start + symbol_length(self.rest()));
                Kind::Symbol
            }
        };
        let token = Token::new(kind, &self.source[start..self.at], start as u32);
        Ok(Token {
            after_space,
            ..token
        })
    }

    fn rest(&self) -> &'s [u8] {
        &self.source.as_bytes()[self.at..]
    }

    /// Passes a line break, if there is one `ahead` bytes on.
    fn skip_line_break(&mut self, ahead: usize) -> bool {
        let length = line_break(&self.rest()[ahead..]);
        if length > 0 {
            self.at += ahead + length;
            self.line = self.line.wrapping_add(1);
        }
        length > 0
    }

    /// Passes blanks and comments. As in other drivers, a backslash joins lines, in comments too.
    fn skip_space(&mut self) -> Result<bool> {
        let mut found = false;
        loop {
            match self.rest() {
                [b' ' | b'\t' | 0x0b | 0x0c, ..] => self.at += 1,
                // A file's byte-order mark may follow lines that the program put before it.
                [0xef, 0xbb, 0xbf, ..] => self.at += 3,
                [b'\\', ..] if self.skip_line_break(1) => continue,
                [b'/', b'/', ..] => loop {
                    match self.rest() {
                        [] | [b'\r' | b'\n', ..] => break,
                        [b'\\', ..] if self.skip_line_break(1) => {}
                        _ => self.at += 1,
                    }
                },
                [b'/', b'*', ..] => self.skip_block_comment()?,
                _ => return Ok(found),
            }
            found = true;
        }
    }

    fn skip_block_comment(&mut self) -> Result {
        let start = self.at;
        self.at += 2;
        loop {
            match self.rest() {
                [] => fail!(start as u32, "this comment has no `*/` to end it"),
                [b'*', b'/', ..] => break,
                _ if self.skip_line_break(0) => {}
                _ => self.at += 1,
            }
        }
        self.at += 2;
        Ok(())
    }
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn number_length(text: &[u8]) -> usize {
    let is_hex = matches!(text, [b'0', b'x' | b'X', ..]);
    let continues = |pair: &&[u8]| match **pair {
        [b'e' | b'E', b'+' | b'-'] => !is_hex,
        _ => pair[1] == b'.' || is_in_word(pair[1]),
    };
    1 + text.windows(2).take_while(continues).count()
}

fn symbol_length(text: &[u8]) -> usize {
    match *text {
        [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => 3,
        [first, b'=', ..] if b"+-*/%<>=!&|^".contains(&first) => 2,
        [first, second, ..] if first == second && b"+-<>&|^#".contains(&first) => 2,
        _ => 1,
    }
}

/// The value of a decimal, octal or hexadecimal constant (GLSL 1.20 §4.1.3).
pub fn integer(text: &str) -> Option<u64> {
    match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => u64::from_str_radix(&text[2..], 16),
        [b'0', ..] => u64::from_str_radix(text, 8),
        _ => text.parse(),
    }
    .ok()
}
