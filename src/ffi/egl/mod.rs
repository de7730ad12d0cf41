//! The `egl*` exports. `window::egl` does the work.

mod context;
mod display;
mod objects;
mod surface;

use std::ffi::{CStr, c_char, c_void};

use super::{guard, proc_address};
use crate::sys::cancel;
use crate::window::configs;
use crate::window::egl::{self, Error, Result};

type Boolean = u32;

/// Runs the body of a function that returns C's 0 on failure.
fn call<T: Default>(work: impl FnOnce() -> Result<T>) -> T {
    let result = guard(Err(Error::BadAlloc), work);
    egl::note_outcome(result.as_ref().err().copied());
    result.unwrap_or_default()
}

/// Runs the body of a function that returns whether it succeeded.
fn succeeds(work: impl FnOnce() -> Result) -> Boolean {
    call(|| work().map(|()| 1))
}

/// The same for the whole body of an export that waits, and so is where a cancelled thread ends.
fn blocks(work: impl FnOnce() -> Result) -> Boolean {
    let succeeded = succeeds(work);
    // SAFETY: the call is over.
    unsafe { cancel::point() };
    succeeded
}

#[unsafe(no_mangle)]
extern "C" fn eglGetError() -> i32 {
    egl::take_error()
}

#[unsafe(no_mangle)]
extern "C" fn eglBindAPI(api: i32) -> Boolean {
    succeeds(|| egl::bind_api(api))
}

#[unsafe(no_mangle)]
extern "C" fn eglQueryAPI() -> i32 {
    call(|| Ok(egl::bound_api()))
}

#[unsafe(no_mangle)]
extern "C" fn eglReleaseThread() -> Boolean {
    succeeds(|| {
        egl::release_thread();
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn eglGetProcAddress(name: *const c_char) -> *const c_void {
    /// Those that the level `1.5+` lacks start like this.
    const NEWER: [&str; 8] = [
        "eglClientWaitSync",
        "eglCreateImage",
        "eglCreateSync",
        "eglDestroyImage",
        "eglDestroySync",
        "eglGetSyncAttrib",
        "eglSwapBuffersWithDamage",
        "eglWaitSync",
    ];
    call(|| {
        // SAFETY: the caller passes a C string.
        let address = unsafe { proc_address(name) };
        if address.is_null() || configs::offers_more() {
            return Ok(address);
        }
        // SAFETY: as above.
        let name = unsafe { CStr::from_ptr(name) }.to_bytes();
        let is_newer = NEWER.iter().any(|newer| name.starts_with(newer.as_bytes()));
        Ok(if is_newer { std::ptr::null() } else { address })
    })
}
