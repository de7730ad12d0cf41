//! Joins units into a program (GLSL 1.20 §4.2, GL 2.1 §2.15).

mod attributes;
mod calls;
mod globals;
mod uniforms;
mod varyings;

use std::sync::Arc;

use super::dialect::stage_name;
use super::limits::bytes;
use super::linkage::{FunctionId, Global, Linkage};
use super::lower::{Failure, Lowered, Word, lower, provisional_index};
use super::unit::Storage;
use super::{Linked, LinkedStage, NO_MEMORY, Unit};
use crate::limits::{MAX_SHADER_NESTING, MAX_SHADER_OPERATIONS, MAX_TEXTURE_IMAGE_UNITS};

use crate::shader::interface::{Component, Input, Stage};
use crate::sys::room::Room;

/// The error is its message.
type Result<T = ()> = std::result::Result<T, String>;

pub fn link(
    units: &[&Unit],
    bindings: &[(&str, u32)],
    warnings: &mut Vec<String>,
    room: &Room,
) -> Result<Linked> {
    let mut linkage = Linkage {
        units,
        room: room.part(),
        ..Linkage::default()
    };
    for unit in units {
        let members: usize = unit.structs.0.iter().map(|it| it.members.len()).sum();
        let declarations = unit.variables.len() + unit.functions.len() + members;
        take_room(
            &mut linkage.room,
            declarations * bytes::DECLARATION + unit.code.len() * bytes::WORD,
        )?;
    }
    let names = globals::merge(&mut linkage)?;
    let [vertex_main, fragment_main] = calls::resolve(&mut linkage)?;
    globals::check_outputs(&linkage, &names, vertex_main.is_some())?;
    let sources = varyings::pair(&linkage, &names, warnings)?;

    for index in 0..linkage.globals.len() {
        if let Global {
            storage: Storage::Uniform,
            initial: Some(_),
            ..
        } = linkage.globals[index]
        {
            linkage.uniform_offset(index);
        }
    }

    // The fragment shader goes first, so that the vertex shader computes only what it reads.
    let mut fragment = fragment_main
        .map(|main| lower_stage(&mut linkage, main, &[]))
        .transpose()?;
    let packed = fragment
        .as_mut()
        .map(|it| varyings::pack(&linkage, &sources, it, warnings))
        .transpose()?;
    let packed = packed.unwrap_or_default();
    let mut vertex = vertex_main
        .map(|main| lower_stage(&mut linkage, main, &packed))
        .transpose()?;
    let attributes = vertex
        .as_mut()
        .map(|it| attributes::place(&linkage, bindings, it))
        .transpose()?;

    let stages = [vertex, fragment].map(|stage| stage.map(finish_stage));
    let (uniforms, state) = uniforms::active(&linkage, &stages)?;
    Ok(Linked {
        stages,
        attributes: attributes.unwrap_or_default(),
        uniforms,
        store: linkage.store,
        state,
    })
}

fn take_room(room: &mut Room, bytes: usize) -> Result {
    room.take(bytes)
        .then_some(())
        .ok_or_else(|| NO_MEMORY.into())
}

fn lower_stage(
    linkage: &mut Linkage,
    main: FunctionId,
    varyings: &[Option<Word>],
) -> Result<Lowered> {
    let stage = stage_name(linkage.units[main.unit].stage);
    let lowered = lower(linkage, main, varyings).map_err(|failure| match failure {
        Failure::NoBody(FunctionId { unit, index }) => {
            let name = &linkage.units[unit].functions[index as usize].name;
            format!("`{name:.64}` is called, but no {stage} shader defines it as it is declared")
        }
        Failure::TooLarge => format!(
            "the {stage} shader is too large: with its calls inlined it passes the limit of \
             {MAX_SHADER_OPERATIONS} scalar operations or {MAX_SHADER_NESTING} levels of nesting, \
             or it names far too many variables"
        ),
    })?;
    match lowered.shader.samplers().len() {
        count if count > MAX_TEXTURE_IMAGE_UNITS => Err(format!(
            "the {stage} shader uses {count} samplers: the limit is {MAX_TEXTURE_IMAGE_UNITS}"
        )),
        _ => Ok(lowered),
    }
}

fn finish_stage(
    Lowered {
        shader,
        mut samplers,
        ..
    }: Lowered,
) -> LinkedStage {
    // A lookup whose result is dropped must not ask for a texture, so its entry repeats another.
    let used = shader.samplers();
    samplers.truncate(used.last().map_or(0, |&last| last as usize + 1));
    for index in 0..samplers.len() {
        if !used.contains(&(index as u32)) {
            samplers[index] = samplers[samplers.len() - 1];
        }
    }
    LinkedStage {
        shader: Arc::new(shader),
        samplers,
    }
}

impl Lowered {
    /// The words of attributes or of varyings that it really reads, in order.
    fn words_read(&self) -> Vec<Word> {
        let indices = self
            .shader
            .inputs()
            .iter()
            .filter_map(|&(input, _)| provisional_index(input));
        let mut words: Vec<_> = indices.map(|index| self.inputs[index]).collect();
        words.sort_unstable();
        words
    }

    fn place_inputs(&mut self, place: impl Fn(Word) -> Component<Input>) {
        let words = &self.inputs;
        self.shader.rename_inputs(|input| {
            provisional_index(input).map_or(input, |index| place(words[index]))
        });
    }
}

const STAGES: [Stage; 2] = [Stage::Vertex, Stage::Fragment];
