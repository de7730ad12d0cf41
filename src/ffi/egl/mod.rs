//! EGL 1.4 for desktop OpenGL, on X and with no window system.

mod config;
mod context;
mod display;
mod surface;

use std::cell::Cell;
use std::ffi::{c_char, c_void};

use super::{guard, proc_address};
use crate::enums::egl::*;
use crate::sys::options;

type Boolean = u32;

/// EGL 1.4 §3.1.
#[derive(Clone, Copy, Debug)]
#[repr(i32)]
enum Error {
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

type Result<T = ()> = std::result::Result<T, Error>;

impl Error {
    fn unless(self, condition: bool) -> Result {
        if condition { Ok(()) } else { Err(self) }
    }
}

thread_local! {
    static LAST_ERROR: Cell<i32> = const { Cell::new(EGL_SUCCESS) };
    static API: Cell<i32> = const { Cell::new(EGL_NONE) };
}

/// Runs the body of a function that returns C's 0 on failure.
fn call<T: Default>(work: impl FnOnce() -> Result<T>) -> T {
    let result = guard(Err(Error::BadAlloc), work);
    LAST_ERROR.set(
        result
            .as_ref()
            .map_or_else(|&error| error as i32, |_| EGL_SUCCESS),
    );
    result.unwrap_or_default()
}

/// Runs the body of a function that returns whether it succeeded.
fn succeeds(work: impl FnOnce() -> Result) -> Boolean {
    call(|| work().map(|()| 1))
}

fn explain_lack_of_es() {
    static TOLD: std::sync::Once = std::sync::Once::new();
    TOLD.call_once(|| options::warn("the program asks for OpenGL ES; relicgl has OpenGL 1.5 only"));
}

#[unsafe(no_mangle)]
extern "C" fn eglGetError() -> i32 {
    LAST_ERROR.replace(EGL_SUCCESS)
}

#[unsafe(no_mangle)]
extern "C" fn eglBindAPI(api: i32) -> Boolean {
    succeeds(|| {
        if api == EGL_OPENGL_ES_API {
            explain_lack_of_es();
        }
        Error::BadParameter.unless(api == EGL_OPENGL_API)?;
        API.set(api);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglQueryAPI() -> i32 {
    call(|| Ok(API.get()))
}

#[unsafe(no_mangle)]
extern "C" fn eglReleaseThread() -> Boolean {
    succeeds(|| {
        context::release();
        API.set(EGL_NONE);
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn eglGetProcAddress(name: *const c_char) -> *const c_void {
    // SAFETY: the caller passes a C string.
    call(|| Ok(unsafe { proc_address(name) }))
}
