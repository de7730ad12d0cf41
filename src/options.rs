//! The `RELICGL_` environment variables, and warnings to the user.

use std::fmt::Display;
use std::io::Write;

/// Prints one line on standard error. Unlike `eprintln!`, it survives a closed stream.
pub fn warn(message: impl Display) {
    let line = format!("relicgl: {message}\n");
    let _ = std::io::stderr().write_all(line.as_bytes());
}

/// Reads a variable; an empty one counts as unset. A value that `parse` refuses is ignored, with a
/// warning that lists the `good` ones. Callers keep the result, so that the warning comes once.
pub fn read<T>(name: &str, good: &str, parse: impl FnOnce(&str) -> Option<T>) -> Option<T> {
    let value = std::env::var_os(name).filter(|value| !value.is_empty())?;
    let parsed = value.to_str().and_then(parse);
    if parsed.is_none() {
        warn(format_args!(
            "ignoring {name}={}: use {good}",
            value.display()
        ));
    }
    parsed
}
