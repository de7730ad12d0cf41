//! The pipelines of recent draws, for a program that goes back and forth between a few states.

use std::hash::{BuildHasher, Hasher};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Textures;
use crate::fragment::Pipeline;
use crate::math::same_bits;
use crate::shader::Program;
use crate::state::{ColorBuffer, Depth, Dirty, Fog, State, Stencil, TexEnv};
use crate::sys::memory::check_headroom;
use crate::sys::options;
use crate::texture::Sampled;

/// The changes that a `Key` tells apart. After any other that a pipeline feels, none is known.
pub const KEYED: Dirty = Dirty::FRAGMENT.union(Dirty::TEXTURE);

/// A draw with more textures takes long enough anyway.
const UNITS: usize = 2;
const MOST: usize = 1024;

/// What `Pipeline::new` reads of the `KEYED` state.
struct Key {
    /// With the environment and the bias.
    units: [(Option<Arc<Sampled>>, TexEnv, f32); UNITS],
    seamless: bool,
    color: ColorBuffer,
    depth: Depth,
    stencil: Stencil,
    fog: Fog,
}

/// Zero for none.
fn address(texture: &Option<Arc<Sampled>>) -> usize {
    texture
        .as_ref()
        .map_or(0, |texture| Arc::as_ptr(texture).addr())
}

impl Key {
    fn new(state: &State, textures: &Textures) -> Self {
        Self {
            units: std::array::from_fn(|index| {
                let unit = &state.texture.units[index];
                (textures[index].clone(), unit.env, unit.lod_bias)
            }),
            seamless: state.texture.seamless_cube_map,
            color: state.color,
            depth: state.depth,
            stencil: state.stencil,
            fog: state.fog,
        }
    }

    /// Comparing in place is quicker than making a key to compare. A float buffer tells a colour
    /// of -0 from one of 0.
    fn is_of(&self, state: &State, textures: &Textures) -> bool {
        let Self {
            units,
            seamless,
            color,
            depth,
            stencil,
            fog,
        } = self;
        let now = textures.iter().zip(&state.texture.units);
        units
            .iter()
            .zip(now)
            .all(|((known, env, bias), (texture, unit))| {
                let is_same = || {
                    *env == unit.env
                        && same_bits(env.color, unit.env.color)
                        && *bias == unit.lod_bias
                };
                address(known) == address(texture) && (known.is_none() || is_same())
            })
            && *seamless == state.texture.seamless_cube_map
            && *color == state.color
            && *depth == state.depth
            && (!(stencil.enabled | state.stencil.enabled) || *stencil == state.stencil)
            && *fog == state.fog
            && same_bits(fog.color, state.fog.color)
            && same_bits(color.blend.color, state.color.blend.color)
    }
}

/// Of what programs change most. States that differ only elsewhere take each other's place.
/// A state with too many textures has none.
fn hash(state: &State, textures: &Textures) -> Option<u64> {
    if textures[UNITS..].iter().any(Option::is_some) {
        return None;
    }
    let (mut hasher, State { color, depth, .. }) = (FxBuildHasher.build_hasher(), state);
    for (texture, unit) in textures.iter().zip(&state.texture.units).take(UNITS) {
        hasher.write_usize(address(texture) + unit.env.mode as usize);
    }
    let flags = [
        color.blend.enabled[0],
        color.alpha_test,
        color.color_logic_op | color.index_logic_op,
        depth.enabled,
        depth.write,
        state.stencil.enabled,
        state.fog.enabled,
    ];
    let factors = (color.blend.rgb.source as usize) << 8 | color.blend.rgb.destination as usize;
    hasher.write_usize(
        flags
            .iter()
            .fold(factors, |all, &flag| all << 1 | usize::from(flag)),
    );
    Some(hasher.finish())
}

#[derive(Default)]
pub struct KnownPipelines {
    /// By `hash`, an index in `entries`.
    places: FxHashMap<u64, usize>,
    entries: Vec<(Key, Arc<Pipeline>)>,
}

impl KnownPipelines {
    pub fn find(
        &self,
        state: &State,
        textures: &Textures,
        vertex_program: Option<&Program>,
    ) -> Option<&Arc<Pipeline>> {
        let (key, pipeline) = &self.entries[*self.places.get(&hash(state, textures)?)?];
        (key.is_of(state, textures) && pipeline.suits_lighting(state, vertex_program))
            .then_some(pipeline)
    }

    pub fn keep(&mut self, state: &State, textures: &Textures, pipeline: &Arc<Pipeline>) {
        let Some(hash) = hash(state, textures).filter(|_| options::fast_paths()) else {
            return;
        };
        if self.entries.len() == MOST {
            self.forget();
        }
        let has_room = check_headroom().is_ok()
            && self.places.try_reserve(1).is_ok()
            && self.entries.try_reserve(1).is_ok();
        if has_room {
            self.places.insert(hash, self.entries.len());
            self.entries
                .push((Key::new(state, textures), pipeline.clone()));
        }
    }

    pub fn forget(&mut self) {
        if !self.entries.is_empty() {
            self.places.clear();
            self.entries.clear();
        }
    }
}
