//! ARB_vertex_program and ARB_fragment_program. One pass reads the text and builds the code.
//!
//! Section numbers are those of ARB_vertex_program (2.14) and ARB_fragment_program (3.11).

mod bindings;
mod instructions;
mod operands;
mod parser;
mod state;
#[cfg(test)]
mod tests;
mod tokens;

use std::sync::Arc;

use super::Shader;
use super::interface::{SamplerType, Stage, StateVector};
use crate::limits::{
    MAX_PROGRAM_ADDRESS_REGISTERS, MAX_PROGRAM_INSTRUCTIONS, MAX_PROGRAM_PARAMETERS,
    MAX_PROGRAM_TEMPORARIES, MAX_TEXTURE_UNITS, MAX_VERTEX_ATTRIBS,
};
use crate::sys::room::Room;

#[derive(Debug)]
pub struct Error {
    /// An offset in bytes.
    pub position: usize,
    /// Begins with the line and the column.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parameter {
    Env(u16),
    Local(u16),
    State(StateVector),
    Constant([f32; 4]),
}

/// What a program uses, or may use (§2.14.3.7, §3.11.3.6).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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

#[derive(Debug)]
pub struct Program {
    pub shader: Arc<Shader>,
    /// The shader's uniforms, four words for each.
    pub parameters: Vec<Parameter>,
    /// The shader's table of samplers, each with its texture image unit.
    pub samplers: Vec<(u8, SamplerType)>,
    pub counts: Counts,
}

pub fn limits(stage: Stage) -> Counts {
    let common = Counts {
        instructions: MAX_PROGRAM_INSTRUCTIONS,
        temporaries: MAX_PROGRAM_TEMPORARIES,
        parameters: MAX_PROGRAM_PARAMETERS,
        ..Counts::default()
    };
    match stage {
        Stage::Vertex => Counts {
            attribs: MAX_VERTEX_ATTRIBS,
            address_registers: MAX_PROGRAM_ADDRESS_REGISTERS,
            ..common
        },
        Stage::Fragment => Counts {
            alu_instructions: MAX_PROGRAM_INSTRUCTIONS,
            tex_instructions: MAX_PROGRAM_INSTRUCTIONS,
            tex_indirections: MAX_PROGRAM_INSTRUCTIONS,
            // Besides the texture coordinates: two colours, the fog coordinate and the position.
            attribs: MAX_TEXTURE_UNITS + 4,
            ..common
        },
    }
}

pub fn compile(stage: Stage, source: &[u8], room: &Room) -> Result<Program, Error> {
    parser::parse(stage, source, room).map_err(|Error { position, message }| {
        let before = &source[..position];
        let ends_line = |&(index, &byte): &(usize, &u8)| {
            byte == b'\n' || (byte == b'\r' && source.get(index + 1) != Some(&b'\n'))
        };
        let ends = || before.iter().enumerate().filter(ends_line);
        let line = ends().count() + 1;
        let column = position + 1 - ends().next_back().map_or(0, |(index, _)| index + 1);
        let message = format!("line {line}, column {column}: {message}");
        Error { position, message }
    })
}
