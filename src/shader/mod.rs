//! Shaders: two front ends, one intermediate form, and the machine that runs it.

pub mod asm;
mod functions;
pub mod glsl;
pub mod interface;
mod ir;
mod machine;
mod program;

pub use machine::{Constants, Register, Registers, Shader};
pub use program::{Bound, Language, Program};

/// A shader is past `MAX_SHADER_OPERATIONS`, `MAX_SHADER_NESTING` or `MAX_SHADER_REGISTERS`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;
