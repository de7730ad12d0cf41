//! The OpenGL Shading Language, versions 1.10 and 1.20.
//!
//! Compiling is `preprocessor`, then `parser`, which checks a shader and leaves it as the postfix
//! code of `unit`. Linking is `link`, which has `lower` turn each stage into the machine's form.

mod builtins;
mod dialect;
mod lexer;
mod limits;
mod link;
mod linkage;
mod linked;
mod log;
mod lower;
mod parser;
mod preprocessor;
mod report;
#[cfg(test)]
mod tests;
mod types;
mod unit;

pub use linked::*;
pub use log::*;
pub use unit::Unit;

use super::interface::Stage;
use crate::sys::room::Room;
use limits::{MAX_SOURCE_BYTES, MAX_WARNINGS, bytes};
use report::Report;

const NO_MEMORY: &str = "there is not enough memory";

/// Compiles the strings of `glShaderSource`, joined. There is no unit if the log has an error.
pub fn compile(stage: Stage, source: &[u8], room: &Room) -> (Option<Unit>, Log) {
    if source.len() > MAX_SOURCE_BYTES {
        let text = format!(
            "the source is too long: the limit is {} MiB",
            MAX_SOURCE_BYTES >> 20
        );
        return (None, log_of(Vec::new(), Some(text)));
    }
    if let [0xff, 0xfe, ..] | [0xfe, 0xff, ..] = source {
        return (
            None,
            log_of(
                Vec::new(),
                Some("the source is in UTF-16; save it as UTF-8".into()),
            ),
        );
    }
    // Programs often count the NUL at the end of a string in its length.
    let source = source.split(|&byte| byte == 0).next().unwrap_or_default();
    let mut room = room.part();
    if !room.take(source.len() * bytes::CHARACTER) {
        return (None, log_of(Vec::new(), Some(NO_MEMORY.into())));
    }
    let (source, arena) = (String::from_utf8_lossy(source), bumpalo::Bump::new());
    let mut report = Report::new(&source, room);
    let unit = preprocessor::preprocess(stage, &source, &arena, &mut report)
        .and_then(|(tokens, dialect)| parser::parse(&tokens, dialect, &mut report));
    report.finish(unit)
}

/// Links units of either stage, in any order. `bindings` are those of `glBindAttribLocation`.
pub fn link(units: &[&Unit], bindings: &[(&str, u32)], room: &Room) -> (Option<Linked>, Log) {
    let mut warnings = Vec::new();
    match link::link(units, bindings, &mut warnings, room) {
        Ok(linked) => (Some(linked), log_of(warnings, None)),
        Err(_) if room.check().is_err() => (None, log_of(warnings, Some(NO_MEMORY.into()))),
        Err(error) => (None, log_of(warnings, Some(error))),
    }
}

/// A log whose messages point at no line.
fn log_of(warnings: Vec<String>, error: Option<String>) -> Log {
    let message = |severity| {
        move |text| Message {
            severity,
            place: None,
            text,
        }
    };
    let warnings = warnings
        .into_iter()
        .take(MAX_WARNINGS)
        .map(message(Severity::Warning));
    Log {
        messages: warnings
            .chain(error.map(message(Severity::Error)))
            .collect(),
    }
}
