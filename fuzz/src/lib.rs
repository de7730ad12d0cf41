//! Turns bytes into calls of the library, and checks what they do. `docs/safety.md` lists the targets.
//!
//! `FUZZ_LIBRARY` names the library's file. With `FUZZ_TRACE=1`, each call or shader is printed
//! before the library gets it.

mod calls;
mod input;
mod library;
mod observe;
mod osmesa;
mod targets;
mod twins;
mod window;

use std::sync::LazyLock;

pub use calls::{calls_made, memory::OUTPUT_SIZE};

/// Runs one input, and panics at a finding. Tells whether the input got as far as what the target
/// is for: a shader that links, say, or a picture that is not blank.
pub type Target = fn(&[u8]) -> bool;

pub const TARGETS: [(&str, Target); 10] = [
    ("commands", targets::commands::run),
    ("glsl", targets::glsl::run),
    ("assembly", targets::assembly::run),
    ("contexts", targets::contexts::run),
    ("egl", window::egl),
    ("glx", window::glx),
    ("same-bits", targets::same_bits::run),
    ("errors", targets::errors::run),
    ("lists", targets::lists::run),
    ("xor", targets::xor::run),
];

static TRACE: LazyLock<bool> = LazyLock::new(|| std::env::var_os("FUZZ_TRACE").is_some());

macro_rules! trace {
    ($($text:tt)+) => {
        if *$crate::TRACE {
            eprintln!($($text)+);
        }
    };
}
use trace;

/// Does a target's slow preparations. A program calls this first, while it has one thread.
pub fn start(name: &str) -> Option<Target> {
    twins::serve_if_one(targets::same_bits::digest);
    let (_, target) = TARGETS.into_iter().find(|target| target.0 == name)?;
    match name {
        "glsl" | "assembly" => return Some(target),
        "egl" | "glx" => window::start_server(),
        "same-bits" => twins::start(),
        _ => {}
    }
    calls::prepare();
    Some(target)
}
