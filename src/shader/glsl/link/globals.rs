//! Makes one variable of the globals that share a name (GLSL 1.20 §4.2, §4.3.5).

use rustc_hash::FxHashMap;

use super::Result;
use crate::shader::glsl::builtins::Wiring;
use crate::shader::glsl::linkage::{Global, Linkage};
use crate::shader::glsl::types::{Element, Length, Type};
use crate::shader::glsl::unit::{Initializer, Storage, Unit, Variable};
use crate::shader::interface::Stage;

/// Each stage's globals.
pub type Names<'a> = FxHashMap<(Stage, &'a str), usize>;

/// A structure's name, and those of its members with their types.
type Shape<'a> = (&'a str, Vec<(&'a str, Type)>);

/// Numbers the structures of several units, so that those that are alike have one number.
#[derive(Default)]
pub struct Shapes<'a> {
    numbers: FxHashMap<Shape<'a>, u32>,
}

impl<'a> Shapes<'a> {
    /// The number of each of a unit's structures.
    pub fn number(&mut self, unit: &'a Unit) -> Vec<u32> {
        let mut numbers = Vec::new();
        for structure in &unit.structs.0 {
            let members = structure
                .members
                .iter()
                .map(|it| (&*it.name, shared_type(it.ty, &numbers)));
            let (key, next) = (
                (&*structure.name, members.collect()),
                self.numbers.len() as u32,
            );
            numbers.push(*self.numbers.entry(key).or_insert(next));
        }
        numbers
    }
}

/// A unit's type, in a form that compares with those of other units.
pub fn shared_type(ty: Type, numbers: &[u32]) -> Type {
    match ty.element {
        Element::Struct(index) => Type {
            element: Element::Struct(numbers[index as usize]),
            ..ty
        },
        _ => ty,
    }
}

pub fn merge<'a>(linkage: &mut Linkage<'a>) -> Result<Names<'a>> {
    let (mut names, mut uniforms, mut shapes) =
        (Names::default(), FxHashMap::default(), Shapes::default());
    let mut elements = Vec::new();
    for &unit in linkage.units {
        let numbers = shapes.number(unit);
        let mut global_of = vec![None; unit.variables.len()];
        for (variable, slot) in unit
            .variables
            .iter()
            .zip(&mut global_of)
            .filter(|it| it.0.is_global)
        {
            let (name, next) = (&*variable.name, linkage.globals.len());
            let index =
                *names
                    .entry((unit.stage, name))
                    .or_insert_with(|| match variable.storage {
                        Storage::Uniform | Storage::Builtin(Wiring::State(_)) => {
                            *uniforms.entry(name).or_insert(next)
                        }
                        _ => next,
                    });
            let element = shared_type(variable.ty, &numbers).element;
            if index == next {
                linkage.globals.push(first_declaration(unit, variable));
                elements.push(element);
            }
            let global = &mut linkage.globals[index];
            add_declaration(global, unit, variable, elements[index] == element)
                .map_err(|fault| format!("`{name:.64}` is declared in two shaders {fault}"))?;
            *slot = Some(index);
        }
        linkage.global_of.push(global_of);
    }
    Ok(names)
}

fn first_declaration<'a>(unit: &'a Unit, variable: &'a Variable) -> Global<'a> {
    Global {
        name: &variable.name,
        storage: variable.storage,
        unit,
        ty: variable.ty,
        least_length: 0,
        initial: None,
        is_computed: false,

        is_written: false,
        is_invariant: variable.is_invariant,
        is_centroid: variable.is_centroid,
        offset: None,
    }
}

fn add_declaration<'a>(
    global: &mut Global<'a>,
    unit: &'a Unit,
    variable: &Variable,
    is_alike: bool,
) -> Result {
    global.ty.length = match (global.ty.length, variable.ty.length) {
        (old, new) if is_alike && old == new => old,
        (Length::Unsized, sized @ Length::Sized(_))
        | (sized @ Length::Sized(_), Length::Unsized)
            if is_alike =>
        {
            sized
        }
        _ => {
            let (old, new) = (global.type_name(), unit.structs.name(variable.ty));
            return Err(format!("with different types, {old} and {new}"));
        }
    };
    global.least_length = global.least_length.max(variable.least_length);
    if matches!(global.ty.length, Length::Sized(length) if length < global.least_length) {
        return Err("and one indexes it past the size that the other gives it".into());
    }
    let is_builtin = matches!(global.storage, Storage::Builtin(_));
    let qualifiers = (
        variable.storage,
        variable.is_invariant,
        variable.is_centroid,
    );
    if !is_builtin && (global.storage, global.is_invariant, global.is_centroid) != qualifiers {
        return Err("with different qualifiers".into());
    }
    let initial = match &variable.initializer {
        Initializer::Constant(span) => Some(&unit.constants[span.clone()]),
        _ => None,
    };
    if variable.initializer != Initializer::None {
        if global.is_computed || global.initial.is_some() && global.initial != initial {
            return Err("with initializers that are not the same constant".into());
        }
        (global.initial, global.is_computed) = (initial, initial.is_none());
    }

    global.is_written |= variable.is_written;
    Ok(())
}

/// GLSL 1.20 §7.1, §7.2.
pub fn check_outputs(linkage: &Linkage, names: &Names, has_vertex_stage: bool) -> Result {
    let writes = |stage, name| {
        names
            .get(&(stage, name))
            .is_some_and(|&it| linkage.globals[it].is_written)
    };
    if has_vertex_stage && !writes(Stage::Vertex, "gl_Position") {
        return Err("the vertex shader does not write gl_Position".into());
    }
    if writes(Stage::Fragment, "gl_FragColor") && writes(Stage::Fragment, "gl_FragData") {
        return Err("the fragment shaders write both gl_FragColor and gl_FragData".into());
    }
    Ok(())
}
