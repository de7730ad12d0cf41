//! The life of a case: its context, and what the library claims.

use super::*;
use crate::driver::{self, Driver, Surface};
use crate::outcome::{Verdict, conclude};
use crate::section::Section;
use crate::suite::Case;
use std::cell::{Cell, RefCell};
use std::ffi::CStr;

thread_local! {
    static SETUP: Cell<(Format, Needs)> = const { Cell::new((Format::Rgba, RGBA)) };
    static CURRENT: RefCell<Option<Box<dyn Surface>>> = const { RefCell::new(None) };
}

/// Runs a case in this process.
pub(crate) fn perform(driver: &Driver, case: &Case) {
    driver::load(driver).unwrap_or_else(|reason| panic!("{reason}"));
    SETUP.set((case.format, case.needs));
    start_afresh();
    if version() < case.needs.version {
        let needed = case.needs.version;
        skip(&format!("needs OpenGL {}.{}", needed / 10, needed % 10));
    }
    if let Section::Extension(name) = case.section {
        require(name);
    }
    case.needs.extensions.iter().for_each(|name| require(name));
    (case.body)();
    expect_no_error();
    glFinish();
}

/// Ends the case as neither passed nor failed. Only for what the library does not claim to have.
pub fn skip(reason: &str) -> ! {
    conclude(Verdict::Skipped, reason)
}

/// Makes a new context current and returns the one that was.
fn replace_context(share: bool) -> Option<Box<dyn Surface>> {
    let (format, needs) = SETUP.get();
    let old = CURRENT.take();
    let new = match driver::open(format, needs.extra, old.as_deref().filter(|_| share)) {
        Ok(surface) => surface,
        Err(reason) if old.is_some() || (format, needs.extra) == (Format::Rgba, Extra::Nothing) => {
            panic!("{reason}")
        }
        Err(reason) => skip(&reason),
    };
    CURRENT.set(Some(new));
    if !needs.untouched {
        glDisable(GL_DITHER);
        pixel_view();
        clear_all();
    }
    old
}

/// Replaces the context with a new one like it.
pub fn start_afresh() {
    replace_context(false);
}

/// Runs `body` in a second context, which may share lists and objects with the first.
pub fn in_second_context(share: bool, body: impl FnOnce()) {
    glFinish();
    let first = replace_context(share).expect("a case has a context");
    body();
    expect_no_error();
    glFinish();
    first
        .make_current()
        .unwrap_or_else(|reason| panic!("{reason}"));
    CURRENT.set(Some(first));
}

pub fn surface_format() -> Format {
    SETUP.get().0
}

pub fn index_mode() -> bool {
    surface_format() == Format::Index
}

/// The colour buffer's bytes, under OSMesa.
pub fn memory() -> Option<Vec<u8>> {
    CURRENT.with_borrow(|surface| surface.as_ref()?.memory())
}

/// A string from `glGetString`; empty if there is none.
pub fn string(name: u32) -> String {
    let text = glGetString(name);
    if text.is_null() {
        return String::new();
    }
    // SAFETY: glGetString returns a static C string.
    unsafe { CStr::from_ptr(text.cast()) }
        .to_string_lossy()
        .into()
}

/// The OpenGL version that the library claims: 15 means 1.5.
pub fn version() -> u32 {
    let text = string(GL_VERSION);
    let mut numbers = text.split(['.', ' ']).map(str::parse::<u8>);
    match (numbers.next(), numbers.next()) {
        (Some(Ok(major)), Some(Ok(minor))) => u32::from(major) * 10 + u32::from(minor),
        _ => panic!("GL_VERSION does not start with major.minor: {text}"),
    }
}

/// Whether the library claims an extension, named without `GL_`.
pub fn has(extension: &str) -> bool {
    string(GL_EXTENSIONS)
        .split(' ')
        .any(|name| name.strip_prefix("GL_") == Some(extension))
}

pub fn require(extension: &str) {
    if !has(extension) {
        skip(&format!("needs GL_{extension}"));
    }
}
