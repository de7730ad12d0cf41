//! ARB_vertex_program and ARB_fragment_program.

use std::sync::Arc;

use super::Shader;
use super::interface::{SamplerType, Stage, StateVector};

pub struct Error {
    pub position: usize,
    pub message: String,
}

pub enum Parameter {
    Env(u16),
    Local(u16),
    State(StateVector),
    Constant([f32; 4]),
}

#[derive(Default)]
pub struct Counts {
    pub instructions: usize,
    pub alu_instructions: usize,
    pub tex_instructions: usize,
    pub tex_indirections: usize,
    pub temporaries: usize,
    pub parameters: usize,
    pub attribs: usize,
    pub address_registers: usize,
}

pub struct Program {
    pub shader: Arc<Shader>,
    pub parameters: Vec<Parameter>,
    pub samplers: Vec<(u8, SamplerType)>,
    pub counts: Counts,
}

pub fn limits(_stage: Stage) -> Counts {
    Counts::default()
}

pub fn compile(_stage: Stage, _source: &[u8]) -> Result<Program, Error> {
    Err(Error {
        position: 0,
        message: "assembly programs cannot be read".into(),
    })
}
