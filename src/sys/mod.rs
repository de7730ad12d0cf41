//! What the library needs of the operating system and the processor's modes.

pub mod float_mode;
mod fork;
pub mod guard;
pub mod lock;
pub mod memory;
pub mod options;
pub mod pool;
