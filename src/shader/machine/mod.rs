//! The machine that runs shaders.

use super::TooLarge;
use super::ir::Code;

#[derive(Debug)]
pub struct Shader {
    code: Code,
}

impl Shader {
    pub(super) fn compile(code: Code) -> Result<Self, TooLarge> {
        Ok(Self { code })
    }
}
