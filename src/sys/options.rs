//! The `RELICGL_` environment variables, and warnings to the user.

use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::{Lazy, values};

/// Prints one line on standard error. Unlike `eprintln!`, it survives a closed stream.
pub fn warn(message: impl Display) {
    let _shield = super::cancel::Shield::new();
    let line = format!("relicgl: {message}\n");
    let _ = std::io::stderr().write_all(line.as_bytes());
}

/// Reads a variable; a blank one counts as unset. `parse` gets the value in lower case and with
/// nothing around it. One that it refuses is ignored, with a warning that lists the `good` ones.
/// Callers keep the result, so that the warning comes once.
pub fn read<T>(name: &str, good: &str, parse: impl FnOnce(&str) -> Option<T>) -> Option<T> {
    let typed = std::env::var_os(name)?;
    let value = values::clean(&typed.to_string_lossy());
    if value.is_empty() {
        return None;
    }
    let parsed = parse(&value);
    if parsed.is_none() {
        let typed = typed.to_string_lossy();
        warn(format_args!("ignoring {name}={}: use {good}", typed.trim()));
    }
    parsed
}

/// Reads a variable that means on or off.
pub fn switch(name: &str) -> Option<bool> {
    read(name, "0 or 1", |value| match value {
        "1" | "true" | "t" | "yes" | "y" | "on" => Some(true),
        "0" | "false" | "f" | "no" | "n" | "off" => Some(false),
        _ => None,
    })
}

/// Reads a variable that names a file. It is made absolute, as the program may change directory.
pub fn path(name: &str) -> Option<PathBuf> {
    std::path::absolute(values::path(std::env::var_os(name)?)?).ok()
}

/// `RELICGL_EXPECT`, which also sets the level of OpenGL.
pub fn expected_frames() -> Option<&'static Path> {
    static DIRECTORY: Lazy<Option<PathBuf>> = Lazy::new(|| path("RELICGL_EXPECT"));
    DIRECTORY.as_deref()
}

/// Whether the renderer takes its short routes. `RELICGL_FAST_PATHS=0` switches them off, so that
/// tests can show that they change no bit.
#[inline]
pub fn fast_paths() -> bool {
    static ENABLED: Lazy<bool> = Lazy::new(|| switch("RELICGL_FAST_PATHS").unwrap_or(true));
    *ENABLED
}
