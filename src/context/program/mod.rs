//! Shaders: the objects of OpenGL 2.0 and the ARB assembly programs (GL 2.1 §2.15, §3.11).

mod assembly;
mod get;
mod object;
mod running;
mod samplers;
mod state_vectors;
pub(super) mod text;
mod uniform;

use std::ffi::{CStr, CString};

pub use assembly::Bank;
pub use text::{c_string, joined_source};
pub use uniform::Form;

use crate::command::Values;
use crate::gl::*;
use crate::shader::interface::Stage;

const STAGES: [Stage; 2] = [Stage::Vertex, Stage::Fragment];

/// The programs that a context has chosen.
pub(super) struct Programs {
    in_use: Option<object::InUse>,
    /// By `Stage`.
    targets: [assembly::Target; 2],
    /// Of the last assembly program that was given.
    error_position: i32,
    error_string: CString,
    pub running: running::Running,
}

impl Default for Programs {
    fn default() -> Self {
        Self {
            in_use: None,
            targets: STAGES.map(assembly::Target::new),
            error_position: -1,
            error_string: CString::default(),
            running: running::Running::default(),
        }
    }
}

impl Programs {
    pub fn query(&self, name: GLenum) -> Option<Values> {
        Some(match name {
            GL_CURRENT_PROGRAM => self.current().into(),
            GL_PROGRAM_ERROR_POSITION_ARB => self.error_position.into(),
            _ => return None,
        })
    }

    pub fn error_string(&self) -> &CStr {
        &self.error_string
    }

    fn current(&self) -> u32 {
        self.in_use.as_ref().map_or(0, |it| it.name)
    }
}
