//! EGL 1.5 for desktop OpenGL, on any `NativeDisplay` and with no window system.

mod config;
pub mod context;
pub mod display;
mod image;
pub mod surface;
mod sync;

use std::cell::Cell;

pub use config::EglConfig;
pub use display::Display;

use super::{configs, offers_create_context, version};
use crate::enums::egl::*;

/// EGL 1.5 §3.1.
#[derive(Clone, Copy, Debug)]
#[repr(i32)]
pub enum Error {
    NotInitialized = EGL_NOT_INITIALIZED,
    BadAccess = EGL_BAD_ACCESS,
    BadAlloc = EGL_BAD_ALLOC,
    BadAttribute = EGL_BAD_ATTRIBUTE,
    BadConfig = EGL_BAD_CONFIG,
    BadContext = EGL_BAD_CONTEXT,
    BadCurrentSurface = EGL_BAD_CURRENT_SURFACE,
    BadDevice = EGL_BAD_DEVICE_EXT,
    BadDisplay = EGL_BAD_DISPLAY,
    BadMatch = EGL_BAD_MATCH,
    BadNativePixmap = EGL_BAD_NATIVE_PIXMAP,
    BadNativeWindow = EGL_BAD_NATIVE_WINDOW,
    BadParameter = EGL_BAD_PARAMETER,
    BadSurface = EGL_BAD_SURFACE,
}

pub type Result<T = ()> = std::result::Result<T, Error>;

impl Error {
    pub fn unless(self, condition: bool) -> Result {
        if condition { Ok(()) } else { Err(self) }
    }
}

thread_local! {
    static LAST_ERROR: Cell<i32> = const { Cell::new(EGL_SUCCESS) };
    static API: Cell<i32> = const { Cell::new(EGL_NONE) };
}

/// EGL 1.5 includes EGL_KHR_create_context, so without that we say 1.4.
pub fn minor_version() -> i32 {
    match configs::offers_more() && offers_create_context() {
        true => 5,
        false => 4,
    }
}

/// Keeps the outcome of a call for `take_error`.
pub fn note_outcome(error: Option<Error>) {
    LAST_ERROR.set(error.map_or(EGL_SUCCESS, |error| error as i32));
}

pub fn take_error() -> i32 {
    LAST_ERROR.replace(EGL_SUCCESS)
}

fn refuse_es() {
    version::note_refusal("OpenGL ES");
}

pub fn bind_api(api: i32) -> Result {
    if api == EGL_OPENGL_ES_API {
        refuse_es();
    }
    Error::BadParameter.unless(api == EGL_OPENGL_API)?;
    API.set(api);
    Ok(())
}

pub fn bound_api() -> i32 {
    API.get()
}

pub fn release_thread() {
    context::release();
    API.set(EGL_NONE);
}
