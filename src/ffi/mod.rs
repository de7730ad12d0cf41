//! The C edge.

mod egl;
mod explain;
mod gl;
mod glx;
mod osmesa;
mod pointers;
mod strict;

pub use gl::proc_address;

use crate::context::current;
use crate::sys::guard::{catch_panic, guard};
