//! What the library needs of the operating system and the processor's modes.
//!
//! `unix` and `windows` have the same items, and are the only places here that name a system.

pub mod float_mode;
pub mod guard;
pub mod lock;
pub mod memory;
pub mod options;
pub mod pool;
pub mod slots;

#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod os;

pub use os::at_thread_end;
