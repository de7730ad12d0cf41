//! The `RELICGL_` environment variables, and warnings to the user.

use std::fmt::Display;
use std::io::Write;

use super::Lazy;

/// Prints one line on standard error. Unlike `eprintln!`, it survives a closed stream.
pub fn warn(message: impl Display) {
    let _shield = super::cancel::Shield::new();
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

/// Reads a variable that is on or off.
pub fn switch(name: &str) -> Option<bool> {
    read(name, "0 or 1", |value| match value {
        "0" => Some(false),
        "1" => Some(true),
        _ => None,
    })
}

/// Whether the renderer takes its short routes. `RELICGL_FAST_PATHS=0` switches them off, so that
/// tests can show that they change no bit.
#[inline]
pub fn fast_paths() -> bool {
    static ENABLED: Lazy<bool> = Lazy::new(|| switch("RELICGL_FAST_PATHS").unwrap_or(true));
    *ENABLED
}
