//! Matches the two stages' varyings, and packs those that are read (GLSL 1.20 §4.3.6).

use rustc_hash::FxHashMap;

use super::Result;
use super::globals::Names;
use crate::limits::MAX_VARYING_FLOATS;
use crate::shader::glsl::linkage::Linkage;
use crate::shader::glsl::lower::{Lowered, Word};
use crate::shader::glsl::types::Length;
use crate::shader::glsl::unit::Storage;
use crate::shader::interface::{Component, Input, Stage, Varying};

/// For each varying of the fragment stage, that of the vertex stage, if it is written.
pub type Sources = FxHashMap<usize, usize>;

pub fn pair(linkage: &Linkage, names: &Names, warnings: &mut Vec<String>) -> Result<Sources> {
    let mut sources = Sources::default();
    for (index, input) in linkage.globals.iter().enumerate() {
        if input.storage != Storage::Varying || input.unit.stage != Stage::Fragment {
            continue;
        }
        let varying = format_args!("the varying `{:.64}`", input.name);
        let source = names
            .get(&(Stage::Vertex, input.name))
            .map(|&it| (it, &linkage.globals[it]));
        let Some((source, output)) = source.filter(|it| it.1.storage == Storage::Varying) else {
            continue;
        };
        let is_open = [input, output]
            .iter()
            .any(|it| it.ty.length == Length::Unsized);
        let are_arrays = input.ty.is_array() && output.ty.is_array();
        if input.ty != output.ty
            && !(is_open && are_arrays && input.ty.element == output.ty.element)
        {
            let (written, read) = (output.type_name(), input.type_name());
            return Err(format!(
                "{varying} is {written} in the vertex shader, but {read} in the fragment shader"
            ));
        }
        if input.is_invariant != output.is_invariant && !output.unit.is_all_invariant {
            return Err(format!(
                "{varying} must be invariant in both stages, or in neither"
            ));
        }
        if input.is_centroid != output.is_centroid {
            warnings.push(format!(
                "{varying} should be centroid in both stages, or in neither"
            ));
        }
        if output.is_written {
            sources.insert(index, source);
        }
    }
    Ok(sources)
}

/// Gives each component that the fragment shader reads a place, and says what must be put there.
pub fn pack(
    linkage: &Linkage,
    sources: &Sources,
    fragment: &mut Lowered,
    warnings: &mut Vec<String>,
) -> Result<Vec<Option<Word>>> {
    let read = fragment.words_read();
    if read.len() > MAX_VARYING_FLOATS {
        let count = read.len();
        return Err(format!(
            "the fragment shader reads {count} varying floats: the limit is {MAX_VARYING_FLOATS}"
        ));
    }
    if let Some(unwritten) = read.iter().find(|word| !sources.contains_key(&word.global)) {
        let name = linkage.globals[unwritten.global].name;
        let text = format!(
            "the fragment shader reads the varying `{name:.64}`, which no vertex shader writes"
        );
        if linkage.units.iter().any(|unit| unit.stage == Stage::Vertex) {
            return Err(text);
        }
        warnings.push(text);
    }
    fragment.place_inputs(|word| {
        let place = read.partition_point(|&other| other < word);
        let varying = Varying::Generic((place / 4) as u8);
        let is_centroid = linkage.globals[word.global].is_centroid;
        let vector = if is_centroid {
            Input::Centroid(varying)
        } else {
            Input::Varying(varying)
        };
        Component {
            vector,
            index: (place % 4) as u8,
        }
    });
    let source = |word: &Word| {
        Some(Word {
            global: *sources.get(&word.global)?,
            ..*word
        })
    };
    Ok(read.iter().map(source).collect())
}
