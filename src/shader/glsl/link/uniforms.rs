//! Lists the active uniforms (GL 2.1 §2.15.3). If any part of a shader's own variable is really
//! read, all of it is active, since programs set whole structures. So is one with an initializer.

use super::{Result, STAGES, take_room};
use crate::limits::MAX_UNIFORM_COMPONENTS;
use crate::shader::glsl::builtins::Wiring;
use crate::shader::glsl::dialect::stage_name;
use crate::shader::glsl::limits::{MAX_NAME_BYTES, bytes};
use crate::shader::glsl::linkage::{Global, Linkage};
use crate::shader::glsl::types::{Element, Length, Structs, Type};
use crate::shader::glsl::unit::Storage;
use crate::shader::glsl::{ActiveUniform, Basic, LinkedStage};
use crate::shader::interface::StateVector;
use crate::sys::room::Room;

type State = Vec<(usize, StateVector)>;

pub fn active(
    linkage: &Linkage,
    stages: &[Option<LinkedStage>; 2],
) -> Result<(Vec<ActiveUniform>, State)> {
    // The stages have taken memory since the store was counted, so the count starts again.
    let mut room = linkage.room.part();
    take_room(&mut room, linkage.store.len() * bytes::WORD)?;
    let reads = stages
        .each_ref()
        .map(|stage| words_read(stage.as_ref(), linkage.store.len()));
    let readers = |first: usize, words: usize| {
        reads
            .each_ref()
            .map(|it| it[first..first + words].contains(&true))
    };
    let mut components = [0; 2];
    let mut count = |readers: [bool; 2], words: usize| {
        components
            .iter_mut()
            .zip(readers)
            .for_each(|(sum, reads)| *sum += usize::from(reads) * words);
    };

    let mut state: State = linkage
        .state
        .iter()
        .map(|(&vector, &offset)| (offset as usize, vector))
        .collect();
    state.retain(|&(offset, _)| readers(offset, 4).contains(&true));
    state.sort_unstable_by_key(|&(offset, _)| offset);
    state
        .iter()
        .for_each(|&(offset, _)| count(readers(offset, 4), 4));

    let mut list = List {
        uniforms: Vec::new(),
        bytes_left: MAX_NAME_BYTES,
        room,
    };
    for global in &linkage.globals {
        if let Some(offset) = global.offset {
            let readers = readers(offset as usize, global.words() as usize);
            // The machine drops a loop that no output needs. Other drivers run it, as it may never
            // end, so programs expect to find the uniforms that decide that.
            if readers.contains(&true) || global.initial.is_some() || linkage.has_loop {
                let first = list.uniforms.len();
                list.add_global(global, offset as usize, &|_, _| true)?;
                let numbers = list.uniforms[first..]
                    .iter()
                    .filter(|it| !matches!(it.ty, Basic::Sampler(_)));
                count(
                    readers,
                    numbers
                        .map(|it| it.ty.words() * it.length.unwrap_or(1))
                        .sum(),
                );
            }
        } else if let Storage::Builtin(Wiring::State(uniform)) = global.storage {
            let is_read = |word| {
                let (vector, component) = uniform.word(word);
                let offset = linkage.state.get(&vector);
                offset
                    .is_some_and(|&offset| readers(offset as usize + component, 1).contains(&true))
            };
            let first = list.uniforms.len();
            list.add_global(global, 0, &|first, words| {
                (first..first + words).any(is_read)
            })?;
            list.uniforms[first..]
                .iter_mut()
                .for_each(|uniform| uniform.offset = None);
        }
    }
    match STAGES
        .into_iter()
        .zip(components)
        .find(|&(_, count)| count > MAX_UNIFORM_COMPONENTS)
    {
        Some((stage, count)) => Err(format!(
            "the {} shader uses {count} uniform components: the limit is {MAX_UNIFORM_COMPONENTS}",
            stage_name(stage)
        )),
        None => Ok((list.uniforms, state)),
    }
}

/// For each word of the store, whether a stage needs it.
fn words_read(stage: Option<&LinkedStage>, words: usize) -> Vec<bool> {
    let mut read = vec![false; words];
    let Some(stage) = stage else { return read };
    let mut ranges = stage.shader.uniforms().to_vec();
    ranges.sort_unstable_by_key(|range| range.start);
    let mut done = 0;
    for range in ranges {
        let start = done.max(range.start as usize);
        done = done.max(range.end as usize);
        read[start..done].fill(true);
    }
    stage
        .samplers
        .iter()
        .for_each(|sampler| read[sampler.offset] = true);
    read
}

/// Says whether to list what has these words: the first, and how many.
type Filter<'f> = &'f dyn Fn(usize, usize) -> bool;

struct List {
    uniforms: Vec<ActiveUniform>,
    bytes_left: usize,
    room: Room,
}

impl List {
    fn add_global(&mut self, global: &Global, offset: usize, wanted: Filter) -> Result {
        // An array ends with the last element that is used.
        let mut ty = global.ty;
        if ty.is_array() && global.initial.is_none() {
            ty = ty.array(global.least_length as usize);
        }
        self.add(
            &global.unit.structs,
            &mut global.name.into(),
            ty,
            offset,
            wanted,
        )
    }

    /// Lists a variable, or each member of a structure. `name` is left as it was.
    fn add(
        &mut self,
        structs: &Structs,
        name: &mut String,
        ty: Type,
        offset: usize,
        wanted: Filter,
    ) -> Result {
        if !wanted(offset, structs.words(ty) as usize) {
            return Ok(());
        }
        let length = if let Length::Sized(length) = ty.length {
            Some(length as usize)
        } else {
            None
        };
        match ty.element {
            Element::Void => {}
            Element::Basic(ty) => {
                let too_long = || {
                    format!(
                        "the uniforms' names pass the limit of {} MiB",
                        MAX_NAME_BYTES >> 20
                    )
                };
                self.bytes_left = self
                    .bytes_left
                    .checked_sub(name.len() + size_of::<ActiveUniform>())
                    .ok_or_else(too_long)?;
                let locations = length.unwrap_or(1) * bytes::LOCATION;
                let listing = bytes::DECLARATION + name.len() * bytes::CHARACTER;
                take_room(&mut self.room, listing + locations)?;
                self.uniforms.push(ActiveUniform {
                    name: name.clone(),
                    ty,
                    length,
                    offset: Some(offset),
                });
            }
            Element::Struct(index) => {
                let (structure, own) = (structs.get(index), name.len());
                for element in 0..length.unwrap_or(1) {
                    for member in &structure.members {
                        if length.is_some() {
                            name.push_str(&format!("[{element}]"));
                        }
                        name.extend([".", &member.name]);
                        let offset =
                            offset + element * structure.words as usize + member.offset as usize;
                        self.add(structs, name, member.ty, offset, wanted)?;
                        name.truncate(own);
                    }
                }
            }
        }
        Ok(())
    }
}
