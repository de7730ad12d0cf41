//! GLX 1.4. All of it runs in the client, so the server needs no GLX of its own.

mod config;
mod context;
mod display;
mod drawable;
mod older_names;

use std::ffi::{CStr, CString, c_char, c_int, c_void};

use super::{guard, proc_address};
use crate::enums::glx::*;
use crate::ffi::pointers::Out;
use crate::sys::Lazy;
use crate::window::offers_create_context;
use display::XDisplay;

/// An X `Bool`.
type Bool = c_int;
/// An X resource ID as Xlib passes it.
type Xid = std::ffi::c_ulong;

const EXTENSIONS: &str = "GLX_ARB_get_proc_address GLX_ARB_multisample GLX_EXT_swap_control \
    GLX_EXT_visual_rating GLX_MESA_copy_sub_buffer GLX_MESA_swap_control GLX_OML_swap_method \
    GLX_SGI_make_current_read GLX_SGI_swap_control GLX_SGIS_multisample GLX_SGIX_fbconfig \
    GLX_SGIX_pbuffer ";
const CREATE_CONTEXT: &str = "GLX_ARB_create_context GLX_ARB_create_context_profile ";

fn string(name: c_int) -> Option<&'static CStr> {
    static OFFERED: Lazy<Option<CString>> = Lazy::new(|| {
        let optional = if offers_create_context() {
            CREATE_CONTEXT
        } else {
            ""
        };
        CString::new([optional, EXTENSIONS].concat()).ok()
    });
    match name {
        GLX_VENDOR => Some(c"relicgl"),
        GLX_VERSION => Some(c"1.4"),
        GLX_EXTENSIONS => OFFERED.as_deref(),
        _ => None,
    }
}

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
