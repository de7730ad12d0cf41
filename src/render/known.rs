//! The pipelines of the queued draws, for a program that goes back and forth between a few states.

use std::hash::{BuildHasher, Hash, Hasher};
use std::mem::discriminant;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Textures;
use crate::fragment::Pipeline;
use crate::shader::Program;
use crate::state::{ColorBuffer, Depth, Dirty, Fog, State, Stencil, TexEnv};
use crate::sys::options;

/// The changes that a `Key` tells apart. After any other that a pipeline feels, none is known.
pub const KEYED: Dirty = Dirty::FRAGMENT.union(Dirty::TEXTURE);

/// A draw with more textures takes long enough anyway.
const UNITS: usize = 2;
const MOST: usize = 1024;

/// What `Pipeline::new` reads of the `KEYED` state.
#[derive(PartialEq)]
struct Key {
    /// The texture's address, which its pipeline keeps in use; the environment; and the bias.
    units: [Option<(usize, TexEnv, f32)>; UNITS],
    seamless: bool,
    color: ColorBuffer,
    depth: Depth,
    stencil: Stencil,
    fog: Fog,
}

impl Key {
    fn new(state: &State, textures: &Textures) -> Self {
        Self {
            units: std::array::from_fn(|index| {
                let (texture, unit) = (textures[index].as_ref()?, &state.texture.units[index]);
                Some((Arc::as_ptr(texture).addr(), unit.env, unit.lod_bias))
            }),
            seamless: state.texture.seamless_cube_map,
            color: state.color,
            depth: state.depth,
            stencil: state.stencil,
            fog: state.fog,
        }
    }

    /// Of what programs change most. States that differ only elsewhere take each other's place.
    fn hash(&self) -> u64 {
        let (mut hasher, Self { color, depth, .. }) = (FxBuildHasher.build_hasher(), self);
        for (address, env, _) in self.units.iter().flatten() {
            (address, discriminant(&env.mode)).hash(&mut hasher);
        }
        let blend = &color.blend;
        [blend.rgb.source, blend.rgb.destination]
            .map(|it| it as u8)
            .hash(&mut hasher);
        let flags = [
            blend.enabled[0],
            color.alpha_test,
            color.color_logic_op,
            color.index_logic_op,
        ];
        let more = [
            depth.enabled,
            depth.write,
            self.stencil.enabled,
            self.fog.enabled,
        ];
        hasher.write_u64(bytemuck::cast([flags.map(u8::from), more.map(u8::from)]));
        hasher.finish()
    }
}

#[derive(Default)]
pub struct KnownPipelines {
    /// By `Key::hash`, an index in `entries`.
    places: FxHashMap<u64, usize>,
    entries: Vec<(Key, Arc<Pipeline>)>,
}

impl KnownPipelines {
    /// The pipeline for a state, from `build` unless it is known.
    pub fn get(
        &mut self,
        state: &State,
        textures: &Textures,
        vertex_program: Option<&Program>,
        build: impl FnOnce() -> Pipeline,
    ) -> Arc<Pipeline> {
        if textures[UNITS..].iter().any(Option::is_some) || !options::fast_paths() {
            return Arc::new(build());
        }
        let key = Key::new(state, textures);
        let known = self
            .places
            .get(&key.hash())
            .map(|&place| &self.entries[place]);
        if let Some((known, pipeline)) = known
            && *known == key
            && pipeline.suits_lighting(state, vertex_program)
        {
            return pipeline.clone();
        }
        if self.entries.len() == MOST {
            self.forget();
        }
        let pipeline = Arc::new(build());
        self.places.insert(key.hash(), self.entries.len());
        self.entries.push((key, pipeline.clone()));
        pipeline
    }

    pub fn forget(&mut self) {
        if !self.entries.is_empty() {
            self.places.clear();
            self.entries.clear();
        }
    }
}
