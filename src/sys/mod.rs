//! What the library needs of the operating system and the processor's modes.
//!
//! `unix` and `windows` have the same items, and are the only places here that name a system.

pub mod float_mode;
pub mod guard;
mod headroom;
mod lazy;
pub mod lock;
pub mod memory;
pub mod options;
pub mod pages;
pub mod pool;
pub mod record;
pub mod room;
pub mod slots;
pub mod values;

#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod os;

pub use lazy::Lazy;
pub use os::other_threads_were_killed;
pub use os::{Holder, at_thread_end, caller_defines, cancel, process};

/// Moves the code that calls it out of the straight path.
#[cold]
#[inline(always)]
pub fn seldom() {}

/// Has `work` run when the program calls `exit`, or returns from `main`.
pub fn at_exit(work: extern "C" fn()) {
    unsafe extern "C" {
        // The C library forgets the handlers of a module that is unloaded.
        safe fn atexit(work: extern "C" fn()) -> std::ffi::c_int;
    }
    atexit(work);
}
