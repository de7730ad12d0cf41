//! The `glX*` exports. `window::x11::glx` does the work.

mod config;
mod context;
mod display;
mod drawable;
mod older_names;

use std::ffi::{CStr, c_char, c_int, c_void};

use super::{guard, proc_address};
use crate::enums::glx::*;
use crate::ffi::pointers::Out;
use crate::window::offers_create_context;
use crate::window::x11::glx::{Xid, string};
use display::XDisplay;

/// An X `Bool`.
type Bool = c_int;

#[unsafe(no_mangle)]
extern "C" fn glXQueryExtension(
    display: XDisplay,
    error_base: Out<c_int>,
    event_base: Out<c_int>,
) -> Bool {
    let server = display.query(|display| Some(display.connection.glx));
    if let Some(glx) = server {
        error_base.set(glx.map_or(0, |glx| glx.first_error.into()));
        event_base.set(glx.map_or(0, |glx| glx.first_event.into()));
    }
    server.is_some().into()
}

#[unsafe(no_mangle)]
extern "C" fn glXQueryVersion(display: XDisplay, major: Out<c_int>, minor: Out<c_int>) -> Bool {
    let answered = display.query(|_| {
        major.set(1);
        minor.set(4);
        Some(())
    });
    answered.is_some().into()
}

#[unsafe(no_mangle)]
extern "C" fn glXGetClientString(_: XDisplay, name: c_int) -> *const c_char {
    guard(None, || string(name)).map_or_else(std::ptr::null, CStr::as_ptr)
}

#[unsafe(no_mangle)]
extern "C" fn glXQueryServerString(
    display: XDisplay,
    _screen: c_int,
    name: c_int,
) -> *const c_char {
    glXGetClientString(display, name)
}

#[unsafe(no_mangle)]
extern "C" fn glXQueryExtensionsString(display: XDisplay, _screen: c_int) -> *const c_char {
    glXGetClientString(display, GLX_EXTENSIONS)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn glXGetProcAddress(name: *const c_char) -> *const c_void {
    // SAFETY: the caller passes a C string.
    let address = unsafe { proc_address(name) };
    // Some programs take this function's presence as the extension's.
    let create_context = context::glXCreateContextAttribsARB as *const c_void;
    if address == create_context && !offers_create_context() {
        return std::ptr::null();
    }
    address
}

#[unsafe(no_mangle)]
unsafe extern "C" fn glXGetProcAddressARB(name: *const c_char) -> *const c_void {
    // SAFETY: as above.
    unsafe { glXGetProcAddress(name) }
}
