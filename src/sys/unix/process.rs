//! Ending the host, and finding what was preloaded into it.

use std::ffi::{CStr, c_void};

/// Ends the process and its children, without its exit handlers.
pub fn quit(status: i32) -> ! {
    // SAFETY: a null stream asks to flush every stream.
    unsafe { libc::fflush(std::ptr::null_mut()) };
    super::children::end();
    // SAFETY: a plain system call.
    unsafe { libc::_exit(status) }
}

/// A function from a library in `LD_PRELOAD`.
///
/// # Safety
/// Any function of this name is `void (void)`.
pub unsafe fn preloaded(name: &CStr) -> Option<extern "C" fn()> {
    // SAFETY: the caller's promise; null is `None`.
    unsafe {
        let symbol = libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr());
        std::mem::transmute::<*mut c_void, Option<extern "C" fn()>>(symbol)
    }
}
