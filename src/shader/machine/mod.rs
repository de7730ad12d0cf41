//! The machine that runs shaders: an interpreter over vectors, which needs no executable memory.
//!
//! A caller `reserve`s its thread's `Registers` and `bind`s the uniforms. Then, for each chunk, it
//! writes the `inputs`, calls `run`, and reads the `outputs`. A row of a chunk is 16 vertices, or a
//! block of 4x4 fragments.

mod allocate;
mod bytecode;
mod kernel;
mod lanes;
mod long;
mod registers;
mod run;
mod scalar;
mod schedule;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use registers::{Register, Registers};
pub use scalar::Constants;

use super::TooLarge;
use super::interface::{Component, Input, Output};
use super::ir::{Analysis, Code, Node, Step, Value};
use crate::limits::MAX_SHADER_REGISTERS;
use crate::sys::memory::OutOfMemory;
use allocate::Allocator;
use bytecode::Bytecode;
use scalar::Binder;
use schedule::Schedule;

/// A compiled shader.
#[derive(Debug)]
pub struct Shader {
    inputs: Vec<(Component<Input>, Register)>,
    outputs: Vec<(Component<Output>, Register)>,
    samplers: Vec<u32>,
    discards: bool,
    /// Whether it takes derivatives, and so runs all 2x2 pixels around a live one.
    needs_neighbours: bool,
    binder: Binder,
    bytecode: Bytecode,
    registers: usize,
}

/// By identity.
impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Shader {
    pub(super) fn compile(mut code: Code) -> Result<Self, TooLarge> {
        let analysis = Analysis::of(&mut code);
        let (mut inputs, mut samplers, mut needs_neighbours) = (Vec::new(), Vec::new(), false);
        for (index, &node) in code.nodes.iter().enumerate() {
            match node {
                _ if analysis.classes[index].is_none() => {}
                Node::Input(input) => inputs.push((input, Value::at(index))),
                Node::Derivative(..) => needs_neighbours = true,
                Node::Sample(sample) => {
                    let sample = &code.samples[sample as usize];
                    samplers.push(sample.sampler);
                    needs_neighbours |= sample.lod.needs_neighbours();
                }
                _ => {}
            }
        }
        inputs.sort_unstable();
        samplers.sort_unstable();
        samplers.dedup();

        let (mut binder, words) = Binder::new(&code, &analysis);
        let schedule = Schedule::of(&code, &words, &mut binder);
        let mut allocator = Allocator::new(&code, &words, &binder, &schedule);
        let inputs = (inputs.into_iter())
            .map(|(input, value)| (input, allocator.define(value)))
            .collect();
        let (bytecode, registers) = allocator.write(schedule.items);
        if registers > MAX_SHADER_REGISTERS {
            return Err(TooLarge);
        }
        let outputs = (code.outputs.iter().zip(schedule.outputs))
            .map(|(&(output, _), value)| (output, allocator.register(value)))
            .collect();
        Ok(Self {
            inputs,
            outputs,
            samplers,
            discards: code.steps.iter().any(|it| matches!(it, Step::Discard)),
            needs_neighbours,
            binder,
            bytecode,
            registers,
        })
    }

    /// What it really reads, in order, and where the caller puts each before every `run`.
    pub fn inputs(&self) -> &[(Component<Input>, Register)] {
        &self.inputs
    }

    /// Says where its inputs come from after all. Two may come from one place.
    pub fn rename_inputs(&mut self, rename: impl Fn(Component<Input>) -> Component<Input>) {
        for (input, _) in &mut self.inputs {
            *input = rename(*input);
        }
        self.inputs.sort_by_key(|&(input, _)| input);
    }

    /// What it writes, in order, and where `run` leaves each. No two share a register.
    pub fn outputs(&self) -> &[(Component<Output>, Register)] {
        &self.outputs
    }

    /// The words of the uniforms that it really reads. The ranges may overlap.
    pub fn uniforms(&self) -> &[Range<u32>] {
        &self.binder.uniforms
    }

    /// The entries of its table of samplers that it really looks up, in order.
    pub fn samplers(&self) -> &[u32] {
        &self.samplers
    }

    pub fn discards(&self) -> bool {
        self.discards
    }

    /// Computes what depends on the uniforms alone. Words that are missing count as zero.
    pub fn bind(&self, uniforms: &[u32], constants: &mut Constants) -> Result<(), OutOfMemory> {
        self.binder.bind(uniforms, constants)
    }
}
