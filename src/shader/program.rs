//! A shader with its textures and uniforms, as a draw holds it.

use std::sync::Arc;

use super::interface::{Component, Lookup, Output, Textures};
use super::{Constants, Register, Registers, Shader};
use crate::enums::TextureTarget;
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Color, Narrow, Rows, Wide};
use crate::sys::memory::OutOfMemory;
use crate::texture::Sampled;
use crate::texture::sample::{Sampler, SamplerScratch, Wanted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Assembly,
    Glsl,
}

#[derive(Debug)]
pub struct Program {
    pub shader: Arc<Shader>,
    pub language: Language,
    /// One for each entry of the shader's table, or `None` where the texture is incomplete.
    pub samplers: Vec<Option<Sampler>>,
    /// `GL_TEXTURE_CUBE_MAP_SEAMLESS`.
    pub seamless: bool,
}

impl Shader {
    /// Where `run` leaves one component, if the shader writes it.
    pub fn output(&self, component: Component<Output>) -> Option<Register> {
        let outputs = self.outputs();
        let place = outputs.binary_search_by_key(&component, |&(output, _)| output);
        place.ok().map(|place| outputs[place].1)
    }

    pub fn writes(&self, vector: Output) -> bool {
        (self.outputs().iter()).any(|(output, _)| output.vector == vector)
    }
}

impl Program {
    pub fn textures(&self) -> impl Iterator<Item = &Arc<Sampled>> {
        self.samplers.iter().flatten().map(Sampler::texture)
    }
}

/// A program with the values of its uniforms.
pub struct Bound {
    pub program: Arc<Program>,
    constants: Constants,
}

impl Bound {
    pub fn new(program: Arc<Program>, uniforms: &[u32]) -> Result<Self, OutOfMemory> {
        let mut constants = Constants::default();
        program.shader.bind(uniforms, &mut constants)?;
        Ok(Self { program, constants })
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        self.constants.bytes()
    }

    /// Runs the shader on `count` rows of inputs, and takes what it discards out of `live`.
    #[inline(always)]
    pub fn run<S: Simd>(
        &self,
        simd: S,
        count: usize,
        live: &mut [u16; CHUNK],
        registers: &mut Registers,
        scratch: &mut SamplerScratch,
    ) {
        let program = &*self.program;
        let mut textures = Sampling { program, scratch };
        program
            .shader
            .run(simd, &self.constants, registers, count, live, &mut textures);
    }
}

struct Sampling<'a> {
    program: &'a Program,
    scratch: &'a mut SamplerScratch,
}

impl Textures for Sampling<'_> {
    #[inline(always)]
    fn sample<S: Simd>(&mut self, simd: S, lookup: Lookup<'_>, colors: &mut [Rows; 4]) {
        sample(simd, self, lookup, colors);
    }
}

#[inline(never)]
#[simd]
fn sample<S: Simd>(
    simd: S,
    sampling: &mut Sampling<'_>,
    lookup: Lookup<'_>,
    colors: &mut [Rows; 4],
) {
    let Lookup {
        count,
        live,
        coordinates,
        lod,
        ..
    } = lookup;
    let (Sampling { program, scratch }, wanted) = (sampling, Wanted { count, live, lod });
    let Some(Some(sampler)) = program.samplers.get(lookup.sampler) else {
        // GL 2.1 §3.11.2.
        for (channel, value) in colors.iter_mut().zip([0.0, 0.0, 0.0, 1.0]) {
            channel[..count].fill(Row([value; LANES]));
        }
        return;
    };
    if sampler.texture().target == TextureTarget::D1 {
        coordinates[1][..count].fill(Row::ZERO);
    }
    if sampler.is_narrow() {
        sampler.sample::<S, Narrow<S>>(
            simd,
            program.seamless,
            wanted,
            coordinates,
            scratch,
            colors,
        );
        for block in 0..count.min(CHUNK) {
            Wide::from_floats(Narrow::load(simd, colors, block).floats()).store(colors, block);
        }
    } else {
        sampler.sample::<S, Wide<S>>(simd, program.seamless, wanted, coordinates, scratch, colors);
    }
}
