//! The words, numbers and signs of a program (§2.14.2).

use super::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Integer,
    Float,
    /// Any other character, or two dots.
    Sign,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    /// Empty for a byte that is not ASCII.
    pub text: &'a str,
    pub position: usize,
}

impl Token<'_> {
    pub fn error<T>(&self, message: impl Into<String>) -> Result<T, Error> {
        Err(Error {
            position: self.position,
            message: message.into(),
        })
    }

    pub fn unexpected<T>(&self, wanted: &str) -> Result<T, Error> {
        self.error(format!("expected {wanted}, but found {self}"))
    }
}

impl std::fmt::Display for Token<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.kind, self.text) {
            (Kind::End, _) => write!(formatter, "the end of the text"),
            (_, "") => write!(formatter, "a character that is not ASCII"),
            (Kind::Sign, text) => write!(formatter, "`{}`", text.escape_debug()),
            (_, text) => write!(formatter, "`{text:.40}`"),
        }
    }
}

/// A place in the text. A copy of it looks ahead.
#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    source: &'a [u8],
    pub next: Token<'a>,
}

fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_' || byte == b'$'
}

fn scan(source: &[u8], mut position: usize) -> Token<'_> {
    let at = |index: usize| source.get(index).copied().unwrap_or(0);
    let past = |start: usize, takes: &dyn Fn(u8) -> bool| {
        start + source[start..].iter().take_while(|&&it| takes(it)).count()
    };
    let digits = |start| past(start, &|byte| byte.is_ascii_digit());
    let exponent = |start: usize| {
        let first = start + 1 + usize::from(matches!(at(start + 1), b'+' | b'-'));
        (matches!(at(start), b'e' | b'E') && at(first).is_ascii_digit()).then(|| digits(first))
    };
    loop {
        position = past(position, &|byte| b" \t\n\r".contains(&byte));
        if at(position) != b'#' {
            break;
        }
        position = past(position, &|byte| !b"\n\r".contains(&byte));
    }
    let name_end = || past(position, &|byte| is_letter(byte) || byte.is_ascii_digit());
    let (kind, end) = match (at(position), at(position + 1)) {
        _ if position == source.len() => (Kind::End, position),
        // The texture targets 1D, 2D and 3D.
        (b'1'..=b'3', b'D') => (Kind::Name, name_end()),
        (first, _) if is_letter(first) => (Kind::Name, name_end()),
        (b'0'..=b'9', _) | (b'.', b'0'..=b'9') => {
            let whole = digits(position);
            let has_point = at(whole) == b'.' && at(whole + 1) != b'.';
            let fraction = if has_point { digits(whole + 1) } else { whole };
            match exponent(fraction).unwrap_or(fraction) {
                end if end == whole => (Kind::Integer, end),
                end => (Kind::Float, end),
            }
        }
        (b'.', b'.') => (Kind::Sign, position + 2),
        _ => (Kind::Sign, position + 1),
    };
    Token {
        kind,
        text: str::from_utf8(&source[position..end]).unwrap_or_default(),
        position,
    }
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a [u8], start: usize) -> Self {
        let next = scan(source, start);
        Self { source, next }
    }

    pub fn take(&mut self) -> Token<'a> {
        let end = self.next.position + self.next.text.len();
        std::mem::replace(&mut self.next, scan(self.source, end))
    }

    pub fn accept(&mut self, text: &str) -> bool {
        let matches = self.next.text == text;
        if matches {
            self.take();
        }
        matches
    }

    pub fn expect(&mut self, text: &str) -> Result<(), Error> {
        match self.accept(text) {
            true => Ok(()),
            false => self.next.unexpected(&format!("`{text}`")),
        }
    }

    pub fn name(&mut self) -> Result<Token<'a>, Error> {
        match self.next.text.bytes().next() {
            Some(first) if is_letter(first) => Ok(self.take()),
            _ => self.next.unexpected("a name"),
        }
    }

    /// One of some words.
    pub fn choice<T: Copy>(&mut self, choices: &[(&str, T)]) -> Result<T, Error> {
        let token = self.take();
        match choices.iter().find(|it| it.0 == token.text) {
            Some(&(_, chosen)) => Ok(chosen),
            None => {
                let words: Vec<_> = choices.iter().map(|it| format!("`{}`", it.0)).collect();
                token.unexpected(&words.join(" or "))
            }
        }
    }

    /// A dot and one of some words.
    pub fn member<T: Copy>(&mut self, choices: &[(&str, T)]) -> Result<T, Error> {
        self.expect(".")?;
        self.choice(choices)
    }

    /// The same, if it comes next.
    pub fn optional_member<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        let mut ahead = *self;
        let word = ahead.accept(".").then(|| ahead.take().text)?;
        let &(_, chosen) = choices.iter().find(|it| it.0 == word)?;
        *self = ahead;
        Some(chosen)
    }

    /// An integer that is less than `count`.
    pub fn integer(&mut self, count: usize) -> Result<usize, Error> {
        let token = self.take();
        match token.text.parse() {
            _ if token.kind != Kind::Integer => token.unexpected("an integer"),
            Ok(integer) if integer < count => Ok(integer),
            _ => token.error(format!("{token} is too great: the most is {}", count - 1)),
        }
    }

    /// An integer in brackets.
    pub fn index(&mut self, count: usize) -> Result<usize, Error> {
        Ok(self.range(count, false)?.start)
    }

    /// The same, or else zero.
    pub fn optional_index(&mut self, count: usize) -> Result<usize, Error> {
        match self.next.text {
            "[" => self.index(count),
            _ => Ok(0),
        }
    }

    /// In brackets, an integer or, if there may be several, the first and the last.
    pub fn range(&mut self, count: usize, several: bool) -> Result<std::ops::Range<usize>, Error> {
        self.expect("[")?;
        let start = self.next;
        let first = self.integer(count)?;
        let last = match several && self.accept("..") {
            true => self.integer(count)?,
            false => first,
        };
        if last < first {
            return start.error("the range runs backwards");
        }
        self.expect("]")?;
        Ok(first..last + 1)
    }

    /// Takes a sign, if there is one, and says whether it negates.
    pub fn sign(&mut self) -> bool {
        !self.accept("+") && self.accept("-")
    }

    pub fn number(&mut self) -> Result<f32, Error> {
        let negates = self.sign();
        let token = self.take();
        match (token.kind, token.text.parse::<f32>()) {
            (Kind::Integer | Kind::Float, Ok(number)) => Ok(if negates { -number } else { number }),
            _ => token.unexpected("a number"),
        }
    }
}
