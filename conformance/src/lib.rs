//! A black-box conformance suite for OpenGL 1.0 to 2.1, and its runner.
//!
//! Cases know a library only through its C ABI. Each names the section of the specification that
//! gives its expected values, and allows whatever that section allows. `docs/conformance.md` is
//! the manual.

mod cases;
mod driver;
pub mod gl;
pub mod harness;
mod isolate;
mod outcome;
mod report;
mod runner;
mod section;
pub mod suite;

pub use runner::{Args, Summary, run, run_suite};
