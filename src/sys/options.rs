//! The `RELICGL_` environment variables, and warnings to the user.

use std::fmt::Display;
use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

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

/// Whether the renderer takes its short routes. `RELICGL_FAST_PATHS=0` switches them off, so that
/// tests can show that they change no bit.
#[inline]
pub fn fast_paths() -> bool {
    static ENABLED: Setting = Setting::new();
    let wanted = || {
        read("RELICGL_FAST_PATHS", "0 or 1", |value| {
            value.parse().ok().filter(|&value| value <= 1)
        })
    };
    ENABLED.get(|| wanted().unwrap_or(1)) == 1
}

/// A number that is worked out on first use. It has no lock that `fork` could leave held.
pub struct Setting(AtomicUsize);

impl Setting {
    const UNKNOWN: usize = usize::MAX;

    pub const fn new() -> Self {
        Self(AtomicUsize::new(Self::UNKNOWN))
    }

    #[inline]
    pub fn get(&self, work_out: impl FnOnce() -> usize) -> usize {
        let mut value = self.0.load(Relaxed);
        if value == Self::UNKNOWN {
            value = work_out();
            self.0.store(value, Relaxed);
        }
        value
    }
}
