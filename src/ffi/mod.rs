//! The C edge.

#[cfg(unix)]
mod egl;
mod explain;
mod gl;
#[cfg(unix)]
mod glx;
mod machine;
mod osmesa;
mod pointers;
mod strict;

pub use gl::proc_address;

use crate::context::current;
use crate::sys::guard::{catch_panic, guard};
