//! Gives the active attributes their locations (GL 2.1 §2.15.3).

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::Result;
use crate::enums::Attribute;
use crate::limits::MAX_VERTEX_ATTRIBS;
use crate::shader::glsl::builtins::Wiring;
use crate::shader::glsl::linkage::Linkage;
use crate::shader::glsl::lower::Lowered;
use crate::shader::glsl::unit::Storage;
use crate::shader::glsl::{ActiveAttribute, Basic};
use crate::shader::interface::{Component, Input};

pub fn place(
    linkage: &Linkage,
    bindings: &[(&str, u32)],
    vertex: &mut Lowered,
) -> Result<Vec<ActiveAttribute>> {
    let read = vertex.words_read();
    let reads = |vector| {
        vertex
            .shader
            .inputs()
            .iter()
            .any(|(input, _)| input.vector == vector)
    };
    let mut active = Vec::new();
    // The index in `active` of each of the shader's own, by its global.
    let mut own = FxHashMap::default();
    for (index, global) in linkage.globals.iter().enumerate() {
        let Some(ty) = global.ty.basic() else {
            continue;
        };
        let location =
            match global.storage {
                Storage::Builtin(Wiring::Input(
                    input @ (Input::Attribute(_) | Input::InstanceId),
                )) if reads(input) => None,
                Storage::Attribute
                    if read
                        .binary_search_by_key(&index, |word| word.global)
                        .is_ok() =>
                {
                    own.insert(index, active.len());
                    bindings
                        .iter()
                        .find(|(name, _)| *name == global.name)
                        .map(|&(_, location)| location)
                }
                _ => continue,
            };
        active.push(ActiveAttribute {
            name: global.name.into(),
            ty,
            location,
        });
    }

    // Generic attribute 0 is `gl_Vertex` under another name.
    let mut taken = [false; MAX_VERTEX_ATTRIBS];
    taken[0] = reads(Input::Attribute(Attribute::Position));
    // Bound ones go first, then the widest, which need locations in a row.
    let mut order: Vec<_> = own.values().copied().collect();
    order.sort_unstable_by_key(|&at| {
        (
            active[at].location.is_none(),
            Reverse(active[at].ty.columns()),
            at,
        )
    });
    for at in order {
        let ActiveAttribute { name, ty, location } = &mut active[at];
        let free = || {
            taken
                .windows(ty.columns())
                .position(|run| !run.contains(&true))
        };
        let first = location.map(|bound| bound as usize).or_else(free);
        let Some(run) = first.and_then(|first| taken.get_mut(first..)?.get_mut(..ty.columns()))
        else {
            return Err(format!(
                "the attribute `{name:.64}` does not fit in the {MAX_VERTEX_ATTRIBS} locations"
            ));
        };
        run.fill(true);
        *location = first.map(|first| first as u32);
    }

    vertex.place_inputs(|word| {
        let ActiveAttribute { ty, location, .. } = active[own[&word.global]];
        let rows = if let Basic::Matrix { rows, .. } = ty {
            rows.into()
        } else {
            4
        };
        let location = location.unwrap_or_default() + word.word / rows;
        Component {
            vector: Input::Attribute(Attribute::generic(location as usize)),
            index: (word.word % rows) as u8,
        }
    });
    Ok(active)
}
