//! Shaders: two front ends, one intermediate form, and the machine that runs it.

mod functions;
#[allow(unused)]
pub mod glsl;
pub mod interface;
mod ir;
mod machine;

pub use machine::{Constants, Register, Registers, Shader};

/// A shader is past `MAX_SHADER_OPERATIONS`, `MAX_SHADER_NESTING` or `MAX_SHADER_REGISTERS`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;
