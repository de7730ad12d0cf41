//! What the compiler and the linker tell the user.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The specification forbids it or leaves it undefined, but we accept it.
    Warning,
    Error,
}

/// Where in the source a message points.
#[derive(Clone, Debug)]
pub struct Place {
    /// The numbers that `__FILE__` and `__LINE__` have there.
    pub file: u32,
    pub line: u32,
    /// In characters, from 1.
    pub column: u32,
    /// The offending line, or the part of a long one that is near the column.
    pub excerpt: String,
}

#[derive(Clone, Debug)]
pub struct Message {
    pub severity: Severity,
    /// `None` for what concerns a whole program.
    pub place: Option<Place>,
    pub text: String,
}

/// Its `Display` form is the info log: a line for each message, as `0:12(5): error: ...`. The
/// alternate form, `{:#}`, adds each offending line.
#[derive(Clone, Debug, Default)]
pub struct Log {
    pub messages: Vec<Message>,
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{}:{}({}): ", place.file, place.line, place.column)?;
        }
        let severity = match self.severity {
            Severity::Warning => "warning",
            Severity::Error => "error",
        };
        write!(f, "{severity}: {}", self.text)?;
        match &self.place {
            Some(place) if f.alternate() => write!(f, "\n    {}", place.excerpt),
            _ => Ok(()),
        }
    }
}

impl fmt::Display for Log {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.messages.iter().try_for_each(|message| {
            message.fmt(f)?;
            f.write_str("\n")
        })
    }
}
