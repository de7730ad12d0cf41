//! The pipelines of recent draws, for a program that goes back and forth between a few states.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Textures;
use crate::fragment::Pipeline;
use crate::math::same_bits;
use crate::shader::Program;
use crate::state::{ColorBuffer, Depth, Dirty, Fog, Multisample, State, Stencil, TexEnv};
use crate::sys::memory::check_headroom;
use crate::sys::options;
use crate::texture::Sampled;

/// The changes that a `Key` tells apart.
const KEYED: Dirty = Dirty::FRAGMENT.union(Dirty::TEXTURE);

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

/// The address of each unit's `Sampled`, or zero.
pub type Addresses = [usize; UNITS];

fn address(texture: &Option<Arc<Sampled>>) -> usize {
    texture
        .as_ref()
        .map_or(0, |texture| Arc::as_ptr(texture).addr())
}

/// `None` if there are too many textures.
pub fn addresses(textures: &Textures) -> Option<Addresses> {
    let are_few = textures[UNITS..].iter().all(Option::is_none);
    are_few.then(|| std::array::from_fn(|unit| address(&textures[unit])))
}

/// What all known pipelines agree in. It has all that they read of the transform and raster state.
#[derive(Default, PartialEq)]
struct Common {
    multisample: Multisample,
    clamped_depths: Option<[f64; 2]>,
    /// A change expands paletted textures anew, and the old images must go.
    shared_palette: bool,
}

impl Common {
    fn new(state: &State) -> Self {
        Self {
            multisample: state.multisample,
            clamped_depths: (state.transform.depth_clamp).then_some(state.viewport.depth_range),
            shared_palette: state.texture.shared_palette,
        }
    }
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
    #[inline]
    fn is_of(&self, state: &State, textures: Addresses) -> bool {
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
            .all(|((known, env, bias), (&texture, unit))| {
                let is_same = || {
                    *env == unit.env
                        && same_bits(env.color, unit.env.color)
                        && *bias == unit.lod_bias
                };
                address(known) == texture && (known.is_none() || is_same())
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

/// What programs change most. States that differ only elsewhere take each other's place. The later
/// units need no part in it, since no pipeline is known while one of them is enabled.
#[derive(PartialEq, Eq, Hash)]
struct Switches {
    textures: (usize, usize),
    blending: u64,
    /// The hasher mixes high bits badly, so these two are not one word.
    factors: u32,
    others: u32,
}

impl Switches {
    #[inline(always)]
    fn new(state: &State, textures: Addresses) -> Self {
        let State { color, depth, .. } = state;
        let (blend, units) = (&color.blend, &state.texture.units);
        let flags = [
            color.alpha_test,
            color.color_logic_op,
            color.index_logic_op,
            depth.enabled,
            depth.write,
            state.stencil.enabled,
            state.fog.enabled,
        ];
        Self {
            textures: textures.into(),
            blending: u64::from_ne_bytes(blend.enabled.map(u8::from)),
            factors: u32::from_ne_bytes([
                blend.rgb.source as u8,
                blend.rgb.destination as u8,
                blend.alpha.source as u8,
                blend.alpha.destination as u8,
            ]),
            others: u32::from_ne_bytes([
                units[0].env.mode as u8,
                units[1].env.mode as u8,
                (flags.iter()).fold(0, |all, &flag| all << 1 | u8::from(flag)),
                0,
            ]),
        }
    }
}

/// In C's order, what every use reads is in one cache line.
#[repr(C)]
struct Entry {
    pipeline: Arc<Pipeline>,
    /// The `era` in which it last suited the state, and the index of its recipe then.
    confirmed: Option<(u64, usize)>,
    key: Key,
}

enum Choice {
    /// An index in `entries`.
    Known(usize),
    Other(Arc<Pipeline>),
}

#[derive(Default)]
pub struct KnownPipelines {
    /// Indices in `entries`.
    places: FxHashMap<Switches, usize>,
    entries: Vec<Entry>,
    /// It lasts while only the switches change.
    era: u64,
    common: Common,
    choice: Option<Choice>,
}

impl KnownPipelines {
    /// The pipeline for the present state, if it has been found or made.
    #[inline]
    pub fn chosen(&self) -> Option<&Arc<Pipeline>> {
        match self.choice.as_ref()? {
            Choice::Known(index) => Some(&self.entries.get(*index)?.pipeline),
            Choice::Other(pipeline) => Some(pipeline),
        }
    }

    /// Drops what does not suit the changed state.
    #[inline]
    pub fn invalidate(&mut self, state: &State, dirty: Dirty, vertex_program: Option<&Program>) {
        let felt = dirty - (Dirty::MATRICES | Dirty::MATERIALS | Dirty::UNIFORMS);
        if !Dirty::SWITCHES.contains(felt) {
            self.end_era();
            let before = std::mem::replace(&mut self.common, Common::new(state));
            if dirty.intersects(Dirty::FRAMEBUFFER) || before != self.common {
                self.forget_all();
            }
        }
        let is_stale = |it: &Arc<Pipeline>| !it.suits_lighting(state, vertex_program);
        if dirty.intersects(KEYED) || self.chosen().is_some_and(is_stale) {
            self.choice = None;
        }
    }

    /// Chooses a known pipeline, and says whether there was one.
    #[inline]
    pub fn find(
        &mut self,
        state: &State,
        textures: Addresses,
        vertex_program: Option<&Program>,
    ) -> bool {
        let suits = |&index: &usize| {
            let Entry { key, pipeline, .. } = &self.entries[index];
            key.is_of(state, textures) && pipeline.suits_lighting(state, vertex_program)
        };
        let place = self.places.get(&Switches::new(state, textures)).copied();
        self.choice = place.filter(suits).map(Choice::Known);
        self.choice.is_some()
    }

    /// As `find`, if the pipeline has been confirmed in this era. Gives the index of its recipe.
    #[inline]
    pub fn find_confirmed(&mut self, state: &State, textures: Addresses) -> Option<usize> {
        let index = *self.places.get(&Switches::new(state, textures))?;
        let (_, recipe) = (self.entries[index].confirmed).filter(|it| it.0 == self.era)?;
        self.choice = Some(Choice::Known(index));
        Some(recipe)
    }

    /// Notes that the chosen pipeline and this recipe suit the state.
    pub fn confirm(&mut self, recipe: usize) {
        if let Some(Choice::Known(index)) = self.choice {
            self.entries[index].confirmed = Some((self.era, recipe));
        }
    }

    /// Follows a change to more than the switches, or to the recipes.
    pub fn end_era(&mut self) {
        self.era += 1;
    }

    /// Chooses a new pipeline.
    pub fn add(&mut self, state: &State, textures: &Textures, pipeline: Arc<Pipeline>) {
        if self.entries.len() == MOST {
            self.forget_all();
        }
        let mut has_room = || {
            check_headroom().is_ok()
                && self.places.try_reserve(1).is_ok()
                && self.entries.try_reserve(1).is_ok()
        };
        self.choice = Some(match addresses(textures) {
            Some(addresses) if options::fast_paths() && has_room() => {
                let index = self.entries.len();
                self.places.insert(Switches::new(state, addresses), index);
                self.entries.push(Entry {
                    pipeline,
                    confirmed: None,
                    key: Key::new(state, textures),
                });
                Choice::Known(index)
            }
            _ => Choice::Other(pipeline),
        });
    }

    pub fn forget_all(&mut self) {
        self.choice = None;
        self.forget_others();
    }

    /// Keeps only the chosen one.
    pub fn forget_others(&mut self) {
        if let Some(Choice::Known(index)) = self.choice {
            self.choice = Some(Choice::Other(self.entries[index].pipeline.clone()));
        }
        if !self.entries.is_empty() {
            self.places.clear();
            self.entries.clear();
        }
    }
}
