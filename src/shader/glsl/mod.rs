//! The OpenGL Shading Language, versions 1.10 and 1.20.

mod linked;
mod log;

pub use linked::*;
pub use log::*;

use super::interface::Stage;

/// One compiled shader object.
pub struct Unit {
    pub stage: Stage,
}

/// Compiles the strings of `glShaderSource`, joined. There is no unit if the log has an error.
pub fn compile(stage: Stage, _source: &[u8]) -> (Option<Unit>, Log) {
    (Some(Unit { stage }), Log::default())
}

/// Links units of either stage, in any order. `bindings` are those of `glBindAttribLocation`.
pub fn link(_units: &[&Unit], _bindings: &[(&str, u32)]) -> (Option<Linked>, Log) {
    (None, Log::default())
}
