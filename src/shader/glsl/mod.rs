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
use limits::{MAX_SOURCE_BYTES, MAX_WARNINGS};
use report::Report;

/// Compiles the strings of `glShaderSource`, joined. There is no unit if the log has an error.
pub fn compile(stage: Stage, source: &[u8]) -> (Option<Unit>, Log) {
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
    let (source, arena) = (String::from_utf8_lossy(source), bumpalo::Bump::new());
    let mut report = Report::new(&source);
    let unit = preprocessor::preprocess(stage, &source, &arena, &mut report)
        .and_then(|(tokens, dialect)| parser::parse(&tokens, dialect, &mut report));
    report.finish(unit)
}

/// Links units of either stage, in any order. `bindings` are those of `glBindAttribLocation`.
pub fn link(units: &[&Unit], bindings: &[(&str, u32)]) -> (Option<Linked>, Log) {
    let mut warnings = Vec::new();
    match link::link(units, bindings, &mut warnings) {
        Ok(linked) => (Some(linked), log_of(warnings, None)),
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
