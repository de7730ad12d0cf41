//! The machine that runs shaders.

use std::ops::Range;

use super::TooLarge;
use super::interface::{Component, Input, Output, Textures};
use super::ir::Code;
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Rows};
use crate::sys::memory::{Buffer, OutOfMemory};

/// One scalar for each lane of a chunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Register(u16);

/// A compiled shader.
#[derive(Debug, Default)]
pub struct Shader {
    inputs: Vec<(Component<Input>, Register)>,
    outputs: Vec<(Component<Output>, Register)>,
    uniforms: Vec<Range<u32>>,
    samplers: Vec<u32>,
    discards: bool,
    needs_neighbours: bool,
    registers: usize,
}

/// All that a shader needs of one set of uniforms.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Constants(Vec<u32>);

impl Constants {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }
}

/// A thread's working memory, for any shader that it has been reserved for.
#[derive(Debug, Default)]
pub struct Registers(Option<Buffer<Rows>>);

impl Registers {
    /// Makes room for a shader. What the registers held may be lost.
    pub fn reserve(&mut self, shader: &Shader) -> Result<(), OutOfMemory> {
        self.0 = Some(Buffer::zeroed(shader.registers)?);
        Ok(())
    }
}

impl std::ops::Index<Register> for Registers {
    type Output = Rows;

    fn index(&self, register: Register) -> &Rows {
        &self.0.as_deref().unwrap_or_default()[usize::from(register.0)]
    }
}

impl std::ops::IndexMut<Register> for Registers {
    fn index_mut(&mut self, register: Register) -> &mut Rows {
        &mut self.0.as_deref_mut().unwrap_or_default()[usize::from(register.0)]
    }
}

impl Shader {
    pub(super) fn compile(_code: Code) -> Result<Self, TooLarge> {
        Ok(Self::default())
    }

    /// What it really reads, in order, and where the caller puts each before every `run`.
    pub fn inputs(&self) -> &[(Component<Input>, Register)] {
        &self.inputs
    }

    /// What it writes, in order, and where `run` leaves each. No two share a register.
    pub fn outputs(&self) -> &[(Component<Output>, Register)] {
        &self.outputs
    }

    /// The words of the uniforms that it really reads. The ranges may overlap.
    pub fn uniforms(&self) -> &[Range<u32>] {
        &self.uniforms
    }

    /// The entries of its table of samplers that it really looks up, in order.
    pub fn samplers(&self) -> &[u32] {
        &self.samplers
    }

    pub fn discards(&self) -> bool {
        self.discards
    }

    /// Whether it takes derivatives, so that its inputs matter at all 2x2 pixels around a live one.
    pub fn needs_neighbours(&self) -> bool {
        self.needs_neighbours
    }

    /// Computes what depends on the uniforms alone. Words that are missing count as zero.
    pub fn bind(&self, _uniforms: &[u32], _constants: &mut Constants) -> Result<(), OutOfMemory> {
        Ok(())
    }

    /// Runs the first `count` rows, and clears in `live` the lanes that discard.
    pub fn run<S: Simd>(
        &self,
        _simd: S,
        _constants: &Constants,
        _registers: &mut Registers,
        _count: usize,
        _live: &mut [u16; CHUNK],
        _textures: &mut impl Textures,
    ) {
    }
}
