//! Turns offsets in the source into the lines and columns of the log.

use super::lexer::line_break;
use super::limits::MAX_WARNINGS;
use super::{Log, Message, NO_MEMORY, Place, Severity};
use crate::sys::room::Room;

/// The characters of a line that an excerpt shows on each side of the column.
const EXCERPT: usize = 100;

/// What ends a compile: an offset in the source, and the words. Boxed, to keep stack frames small.
pub struct Error(Box<(u32, String)>);

pub type Result<T = ()> = std::result::Result<T, Error>;

impl Error {
    pub fn new(at: u32, text: String) -> Self {
        Self(Box::new((at, text)))
    }
}

/// Returns an error at an offset.
macro_rules! fail {
    ($at:expr, $($text:tt)+) => {
        return Err($crate::shader::glsl::report::Error::new($at, format!($($text)+)))
    };
}
pub(super) use fail;

/// From `at` on, lines count from `line`.
#[derive(Clone, Copy)]
pub struct LineMark {
    pub at: u32,
    pub file: u32,
    pub line: u32,
}

pub struct Report<'s> {
    source: &'s str,
    pub marks: Vec<LineMark>,
    pub room: Room,
    log: Log,
}

impl<'s> Report<'s> {
    pub fn new(source: &'s str, room: Room) -> Self {
        let start = LineMark {
            at: 0,
            file: 0,
            line: 1,
        };
        Self {
            source,
            marks: vec![start],
            room,
            log: Log::default(),
        }
    }

    /// Ends the compile unless it may take `bytes` more.
    pub fn take_room(&mut self, bytes: usize) -> Result {
        match self.room.take(bytes) {
            true => Ok(()),
            false => fail!(0, "{NO_MEMORY}"),
        }
    }

    pub fn warn(&mut self, at: u32, text: String) {
        if self.log.messages.len() < MAX_WARNINGS {
            self.add(Severity::Warning, at, text);
        }
    }

    pub fn finish<T>(mut self, result: Result<T>) -> (Option<T>, Log) {
        let made = result.map_err(|Error(error)| self.add(Severity::Error, error.0, error.1));
        (made.ok(), self.log)
    }

    fn add(&mut self, severity: Severity, at: u32, text: String) {
        let place = Some(self.place(at));
        self.log.messages.push(Message {
            severity,
            place,
            text,
        });
    }

    fn place(&self, at: u32) -> Place {
        let mark = self.marks[self.marks.partition_point(|mark| mark.at <= at) - 1];
        let (at, mut line, mut start) = (at as usize, mark.line, mark.at as usize);
        let mut next = start;
        while next < at {
            match line_break(&self.source.as_bytes()[next..]) {
                0 => next += 1,
                length => {
                    next = at.min(next + length);
                    (line, start) = (line.wrapping_add(1), next);
                }
            }
        }
        let rest = self.source[start..].trim_start_matches('\u{feff}');
        let before = self.source[start..at]
            .trim_start_matches('\u{feff}')
            .chars()
            .count();
        let excerpt = rest
            .chars()
            .take_while(|character| !matches!(character, '\n' | '\r'))
            .skip(before.saturating_sub(EXCERPT))
            .take(2 * EXCERPT)
            .map(|character| {
                if character.is_control() {
                    ' '
                } else {
                    character
                }
            })
            .collect();
        Place {
            file: mark.file,
            line,
            column: before as u32 + 1,
            excerpt,
        }
    }
}
