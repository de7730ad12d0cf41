//! Finds out which enums each command accepts, by trying them.
//!
//! A call with several enums picked blindly would almost never get past validation.

use std::collections::BTreeMap;

use super::arguments::Storage;
use super::catalog::{Catalog, Command, Parameter, Type};
use super::memory::{OUTPUT, Region};
use crate::library::{Argument, call};
use crate::osmesa::{Context, RGBA, Shape};

const GL_INVALID_ENUM: u32 = 0x500;
const GL_INVALID_VALUE: u32 = 0x501;

/// Enough for a first accepted call of each command, and for each `pname` to take a value.
const COMMON: &str = "ONE TEXTURE_2D RGBA UNSIGNED_BYTE FLOAT FRONT ALWAYS KEEP FUNC_ADD REPEAT \
    LINEAR MODULATE EYE_LINEAR PREVIOUS SRC_ALPHA ALPHA ZERO FOG_COORD EYE_PLANE SINGLE_COLOR REDUCE \
    LOWER_LEFT TEXTURE0 FRAMEBUFFER RENDERBUFFER COLOR_ATTACHMENT0 ARRAY_BUFFER STATIC_DRAW \
    READ_WRITE SAMPLES_PASSED COMPRESSED_RGBA_S3TC_DXT1_EXT VERTEX_PROGRAM_ARB";
/// Tries at a first accepted call.
const PATIENCE: usize = 3000;
/// Different first calls from which each parameter is varied, where that is cheap.
const STARTS: usize = 2;

pub fn survey(catalog: &mut Catalog) {
    let common: Vec<u32> = COMMON
        .split(' ')
        .map(|name| catalog.constants[&format!("GL_{name}")])
        .collect();
    // Commands that differ only in type or vendor share a survey. In reverse order the vector form,
    // which takes the most names, comes first.
    let mut done = BTreeMap::new();
    for command in catalog.commands.values_mut().rev() {
        if command.parameters.iter().any(Parameter::takes_enum) {
            let core = command.name.trim_end_matches("ARB").trim_end_matches("EXT");
            let key = (
                core.trim_end_matches(['s', 'i', 'f', 'd', 'v']).to_owned(),
                command.parameters.len(),
            );
            let survey = || accepted(command, &common, &catalog.enums);
            command.accepted = done.entry(key).or_insert_with(survey).clone();
        }
    }
}

fn accepted(command: &Command, common: &[u32], enums: &[u32]) -> Vec<Vec<u32>> {
    let _context = Context::new(Shape::new(RGBA, [8, 8]));
    call!(glBindBuffer(0x8892, 1)); // GL_ARRAY_BUFFER
    call!(glBufferData(0x8892, 64, 0, 0x88E4)); // GL_STATIC_DRAW
    let mut state = 1_u32;
    let mut random_set = || -> Vec<u32> {
        let pick = |parameter: &Parameter| {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let list = match state >> 30 {
                0 if parameter.group.is_empty() => enums,
                0..=2 if !parameter.group.is_empty() => &parameter.group,
                _ => common,
            };
            list[(state >> 8) as usize % list.len()]
        };
        command.parameters.iter().map(pick).collect()
    };

    let value = command.parameters.iter().position(Parameter::is_value);
    let mut sets = Vec::new();
    for _ in 0..if value.is_some() { 1 } else { STARTS } {
        let found = (0..PATIENCE)
            .map(|_| random_set())
            .find(|set| accepts(command, set));
        let start = found.unwrap_or_else(&mut random_set);
        let places = command.parameters.iter().enumerate();
        for (place, parameter) in
            places.filter(|(_, parameter)| parameter.takes_enum() && !parameter.is_value())
        {
            let mut found = Vec::new();
            for set in varied(&start, place, enums) {
                match value.filter(|_| parameter.name == "pname") {
                    Some(value)
                        if varied(&set, value, common).any(|set| accepts(command, &set)) =>
                    {
                        found.extend(telling(
                            varied(&set, value, enums)
                                .filter(|set| accepts(command, set))
                                .collect(),
                            enums,
                        ));
                    }
                    None if accepts(command, &set) => found.push(set),
                    _ => {}
                }
            }
            sets.extend(if parameter.name == "pname" && value.is_some() {
                found
            } else {
                telling(found, enums)
            });
        }
        sets.push(start);
    }
    sets
}

/// One of `sets` if they show that any number will do, and all of them otherwise.
fn telling(mut sets: Vec<Vec<u32>>, enums: &[u32]) -> Vec<Vec<u32>> {
    if sets.len() > enums.len() * 3 / 4 {
        sets.drain(..1);
        sets.truncate(3);
    }
    sets
}

fn varied<'a>(
    set: &'a [u32],
    place: usize,
    values: &'a [u32],
) -> impl Iterator<Item = Vec<u32>> + 'a {
    values.iter().map(move |&value| {
        let mut set = set.to_vec();
        set[place] = value;
        set
    })
}

fn accepts(command: &Command, set: &[u32]) -> bool {
    let mut storage = Storage::default();
    let argument = |(parameter, &value): (&Parameter, &u32)| match parameter.element {
        _ if parameter.takes_enum() => storage.repeated(parameter, value),
        _ if parameter.stars > 0 && !parameter.is_const => Argument::Word(*OUTPUT),
        _ if parameter.stars > 1 => Argument::Word(0),
        _ if parameter.stars > 0 => Argument::Word(Region::SmallInts.address()),
        Type::Float | Type::Double => storage.repeated(parameter, value),
        Type::Name => Argument::Word(1),
        _ => Argument::Word(match parameter.name.as_str() {
            "size" => 3,
            "width" | "height" | "depth" | "stride" | "ustride" | "vstride" => 4,
            "order" | "uorder" | "vorder" => 1,
            "imageSize" => 8,
            _ => 0,
        }),
    };
    let arguments: Vec<Argument> = command.parameters.iter().zip(set).map(argument).collect();
    // SAFETY: the sizes are small, and the pointers lead to vast mappings.
    unsafe { command.function.call(&arguments) };
    match command.name.as_str() {
        "glBegin" => call!(glEnd()),
        "glNewList" => call!(glEndList()),
        _ => 0,
    };
    !matches!(
        call!(glGetError()) as u32,
        GL_INVALID_ENUM | GL_INVALID_VALUE
    )
}
