//! Telling the program or its user what went wrong: KHR_debug, `RELICGL_DEBUG`, and the checks of
//! the strict versions. The callback and standard error get the same words.

mod advice;
mod call;
mod label;
mod message;
mod output;
mod strict;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::atomic::{AtomicBool, Ordering};

pub use call::{Call, Signature};
use message::{Heading, Kind, Severity, Source};
pub use output::Delivery;

use super::{Checks, Context};
use crate::error::GlError;
use crate::gl::*;
use crate::sys::lock::Mutex;
use crate::sys::options::warn;

#[derive(Default)]
pub(super) struct Debugging {
    output: output::Output,
    advice: advice::Advice,
    /// The current call's errors, each with the listed command behind it.
    unexplained: Vec<(Option<&'static str>, GlError)>,
}

/// PyOpenGL 4 uses these wherever the function is exported, whatever the extension string says,
/// and then learns of errors from its callback alone. So they work at every level.
pub fn is_always_there(command: &str) -> bool {
    matches!(command, "glDebugMessageCallback" | "glDebugMessageControl")
}

/// The enums that go with those.
pub(super) fn is_always_known(name: GLenum) -> bool {
    matches!(
        name,
        GL_DEBUG_OUTPUT | GL_DEBUG_OUTPUT_SYNCHRONOUS | GL_DEBUG_CALLBACK_FUNCTION
    )
}

impl Context {
    /// Whether anyone listens to explanations.
    #[inline]
    pub(super) fn is_debugged(&self) -> bool {
        self.checks.debug | self.debug.output.enabled
    }

    pub(super) fn note_error(&mut self, listed_command: Option<&'static str>, error: GlError) {
        // A list can hold any number of bad commands; the first few tell the story.
        const MOST_EXPLAINED: usize = 16;
        if self.is_debugged() && self.debug.unexplained.len() < MOST_EXPLAINED {
            self.debug.unexplained.push((listed_command, error));
        }
    }

    /// Many programs never read their logs. The type is never `Error`, which listeners take to mean
    /// that `glGetError` has something.
    pub(super) fn tell_compiler_message(&mut self, is_error: bool, text: impl Display) {
        let heading = Heading {
            source: Source::ShaderCompiler,
            kind: Kind::Other,
            id: is_error.into(),
            severity: if is_error {
                Severity::High
            } else {
                Severity::Medium
            },
        };
        if self.debug.output.wants(heading) {
            self.debug.output.send(heading, text.to_string().as_bytes());
        }
        if self.checks.debug {
            warn(text);
        }
    }

    /// Ends a checked `call` of `command`: reports its errors, and gives what the callback is due.
    pub fn explain(&mut self, command: &str, call: &dyn Display) -> Option<Delivery> {
        for (listed, error) in std::mem::take(&mut self.debug.unexplained) {
            let (code, rule) = (name_of(error.code()).unwrap_or_default(), error.rule());
            let text = match listed.filter(|&name| !command.starts_with(name)) {
                Some(name) => format!("{call}: {code}: {name} in a display list: {rule}"),
                None => format!("{call}: {code}: {rule}"),
            };
            let heading = Heading {
                source: Source::Api,
                kind: Kind::Error,
                id: error.code(),
                severity: Severity::High,
            };
            self.debug.output.send(heading, text.as_bytes());
            if self.checks.debug {
                warn_unless_repeated(text);
            }
        }
        self.debug.output.take_delivery()
    }
}

/// A mistake in a program's main loop would otherwise bury all other output.
fn warn_unless_repeated(message: String) {
    const MOST_REPEATS: u32 = 5;
    const MOST_REMEMBERED: usize = 1000;
    static SAID: Mutex<BTreeMap<String, u32>> = Mutex::new(BTreeMap::new());
    let times = {
        let mut said = SAID.lock();
        if said.len() > MOST_REMEMBERED {
            said.clear();
        }
        let times = said.entry(message.clone()).or_default();
        *times = times.saturating_add(1);
        *times
    };
    match times {
        ..MOST_REPEATS => warn(message),
        MOST_REPEATS => warn(format_args!("{message} (further repeats are not shown)")),
        _ => {}
    }
}

#[cold]
pub fn no_context(signature: &Signature) {
    static WARNED: AtomicBool = AtomicBool::new(false);
    if Checks::from_environment().debug && !WARNED.swap(true, Ordering::Relaxed) {
        warn(format_args!(
            "warning: {} does nothing without a current context",
            signature.name
        ));
    }
}
