//! Ending the host, and finding what was preloaded into it.

use std::ffi::{CStr, c_int, c_void};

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

/// Has `work` run when the program exits with a status other than 0.
pub fn at_failing_exit(work: fn()) {
    unsafe extern "C" {
        safe fn on_exit(run: extern "C" fn(c_int, *mut c_void), data: *mut c_void) -> c_int;
    }
    extern "C" fn run(status: c_int, work: *mut c_void) {
        if status != 0 {
            // SAFETY: the value comes from below.
            unsafe { std::mem::transmute::<*mut c_void, fn()>(work)() }
        }
    }
    on_exit(run, work as *mut c_void);
}
