//! Values as people type them, and those that pass between the command and the library.
//! The `relicgl` command compiles this file too.

use std::ffi::OsString;
use std::path::PathBuf;

/// What `RELICGL_GL` and `--gl` take.
pub const LEVELS: &str = "1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.5+, 2.0, 2.1, 2.1+";

/// What a process tells `relicgl run` in place of a complaint about its frames.
pub const ALL_IS_WELL: &str = "as expected";

/// What editors, shells and files of variables leave around a value.
fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '"' | '\'')
}

/// In lower case, and with nothing around it.
pub fn clean(text: &str) -> String {
    text.trim_matches(is_padding).to_lowercase()
}

/// A clean value that names an OpenGL level, in the form `2.0` or `1.5+`.
pub fn level(text: &str) -> String {
    let number = text.trim_start_matches("open").trim_start_matches("gl");
    let mut level = number.replace(' ', "").replace(',', ".");
    if level.len() == 1 {
        level += ".0";
    }
    level
}

/// A path, without its padding unless something of exactly that name exists. Empty is none.
pub fn path(typed: OsString) -> Option<PathBuf> {
    let typed = PathBuf::from(typed);
    let path = match typed.to_str() {
        Some(text) if !typed.exists() => text.trim_matches(is_padding).into(),
        _ => typed,
    };
    (!path.as_os_str().is_empty()).then_some(path)
}
