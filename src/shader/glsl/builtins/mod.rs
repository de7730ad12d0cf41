//! What the language declares before a shader begins (GLSL 1.20 §7 and §8). Each is found by its
//! name when a shader uses it, so there is no prelude to parse.

mod functions;
mod state;
mod variables;

pub use functions::{Builtin, Lookup, LookupLod, Math, overloads};
pub use state::{StateUniform, structure};
pub use variables::{Wiring, constant, variable};

use super::dialect::{Extension, Version};
use crate::shader::interface::Stage;

/// What a shader must be, to use a built-in.
#[derive(Clone, Copy, Debug, Default)]
pub struct Needs {
    pub stage: Option<Stage>,
    pub version: Option<Version>,
    pub extension: Option<Extension>,
}

impl Needs {
    fn stage(stage: Stage) -> Self {
        Self {
            stage: Some(stage),
            ..Self::default()
        }
    }
}
