//! The C edge.

pub mod current;
mod egl;
mod explain;
mod gl;
mod glx;
mod osmesa;
mod strict;
mod window_system;

pub use gl::proc_address;

use crate::guard::{catch_panic, guard};
