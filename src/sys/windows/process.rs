//! Ending the host.

use std::ffi::{CStr, c_int, c_void};

use windows_sys::Win32::System::LibraryLoader::{GetModuleHandleA, GetProcAddress};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, TerminateProcess};

/// Ends the process without its exit handlers.
pub fn quit(status: i32) -> ! {
    type Flush = unsafe extern "C" fn(*mut c_void) -> c_int;
    // SAFETY: the names are C strings, and a null stream asks to flush every stream.
    unsafe {
        // The host's C library need not be ours.
        for library in [c"ucrtbase.dll", c"msvcrt.dll"] {
            let library = GetModuleHandleA(library.as_ptr().cast());
            if let Some(flush) = GetProcAddress(library, c"fflush".as_ptr().cast()) {
                std::mem::transmute::<*const (), Flush>(flush as _)(std::ptr::null_mut());
            }
        }
        TerminateProcess(GetCurrentProcess(), status as u32);
    }
    std::process::abort()
}

/// Windows preloads nothing.
///
/// # Safety
/// As on Linux.
pub unsafe fn preloaded(_name: &CStr) -> Option<extern "C" fn()> {
    None
}

/// The C runtime does not tell its exit handlers the status.
pub fn at_failing_exit(_work: fn()) {}
