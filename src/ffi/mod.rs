//! The C edge.

#[cfg(unix)]
mod egl;
mod gl;
#[cfg(unix)]
mod glx;
mod machine;
mod osmesa;
mod pointers;
#[cfg(windows)]
#[warn(dead_code, unused_imports)]
mod wgl;

pub use gl::proc_address;

use crate::context::current;
use crate::sys::guard::{catch_panic, guard};
