//! Ending the host, and finding what was preloaded into it.

use std::ffi::{CStr, c_void};

/// Ends the process and its children, without its exit handlers.
pub fn quit(status: i32) -> ! {
    end_children();
    // SAFETY: a null stream asks to flush every stream.
    unsafe {
        libc::fflush(std::ptr::null_mut());
        libc::_exit(status)
    }
}

/// The program gets no chance to stop its helpers, which would hold on to its pipes and windows.
fn end_children() {
    for thread in std::fs::read_dir("/proc/self/task")
        .into_iter()
        .flatten()
        .flatten()
    {
        let children = std::fs::read_to_string(thread.path().join("children")).unwrap_or_default();
        for child in children.split_whitespace().filter_map(|id| id.parse().ok()) {
            // SAFETY: a plain system call.
            unsafe { libc::kill(child, libc::SIGTERM) };
        }
    }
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
