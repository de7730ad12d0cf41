//! Sampling a texture for a chunk of blocks (GL 1.5 §3.8.6 to §3.8.9, §3.8.14).
//!
//! `select` chooses an image and a filter for each pixel. `filter` then reads each image that a
//! block needs, which is mostly one. Trilinear and anisotropic filters repeat that pass.

mod cube;
mod filter;
mod level;
mod lod;
mod plane;
mod postponed;
mod select;
mod special;
mod wrap;

use std::sync::Arc;

use super::{CompareMode, Sampled};
use crate::enums::TextureTarget;
use crate::format::{BaseFormat, Element};
use crate::limits::MAX_TEXTURE_LOD_BIAS;
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Color, Colors, Rows, WEIGHT_ONE};
use filter::{Pass, filter};
use select::{Selection, select};
use wrap::Footprints;

/// The s, t and r of each pixel, after the division by q.
pub type Coordinates = [Rows; 3];

/// How a lookup finds its level of detail. `T` is a value, a register, or the register's rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lod<T> {
    /// From the neighbouring pixels. Vertices have none, so their lookups are `Explicit`.
    Implicit,
    /// The same, with this added.
    Bias(T),
    Explicit(T),
    /// The changes of s, t and r with x, then with y.
    Gradients([[T; 3]; 2]),
}

/// The pixels of a chunk that need a sample, and how they find their level of detail.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub count: usize,
    pub live: &'a [u16; CHUNK],
    pub lod: Lod<&'a Rows>,
}

/// A texture as one unit samples it.
#[derive(Debug, PartialEq)]
pub struct Sampler {
    texture: Arc<Sampled>,
    lod_bias: f32,
    /// From the stored channels to the colour, for `Color::swizzle`.
    swizzle: [u8; 4],
    /// Whether depths are compared with r.
    compares: bool,
    /// Whether each pixel has its own level of detail, as `textureCubeGradARB` would give it.
    by_pixels: bool,
}

/// Working memory of the sampler.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct SamplerScratch {
    selection: Selection,
    footprints: Footprints,
    tap: Colors,
}

impl Sampler {
    pub fn new(texture: Arc<Sampled>, unit_lod_bias: f32) -> Self {
        let params = &texture.params;
        let lod_bias = unit_lod_bias + params.lod_bias;
        let mut sampler = Self {
            lod_bias: lod_bias.clamp(-MAX_TEXTURE_LOD_BIAS, MAX_TEXTURE_LOD_BIAS),
            swizzle: params.swizzle.map(|from| from as u8),
            compares: texture.base == BaseFormat::Depth
                && params.compare_mode == CompareMode::RToTexture,
            by_pixels: false,
            texture,
        };
        let [red, green, blue, alpha] = sampler.base().expand([0, 1, 2, 3], 4, 5);
        let sources = [red, green, blue, alpha, 4, 5];
        sampler.swizzle = sampler.swizzle.map(|from| sources[usize::from(from)]);
        sampler
    }

    /// Only a shader's `shadow` lookups have a reference to compare with.
    pub fn for_shader(texture: Arc<Sampled>, unit_lod_bias: f32, shadow: bool) -> Self {
        let mut sampler = Self::new(texture, unit_lod_bias);
        sampler.compares &= shadow;
        sampler.by_pixels = sampler.is_cube();
        sampler
    }

    pub fn texture(&self) -> &Arc<Sampled> {
        &self.texture
    }

    /// The base format that the texture environment sees.
    pub fn base(&self) -> BaseFormat {
        match self.texture.base {
            BaseFormat::Depth => self.texture.params.depth_mode.base(),
            base => base,
        }
    }

    /// Whether `Narrow` holds the texels without loss. A comparison gives only 0 and 1.
    pub fn is_narrow(&self) -> bool {
        self.texture.levels[0].format().element == Element::U8 || self.compares
    }

    /// Whether r is read as well as s and t.
    pub fn reads_r(&self) -> bool {
        matches!(
            self.texture.target,
            TextureTarget::D3 | TextureTarget::CubeMap
        ) || self.compares
    }

    /// Whether the coordinates are a direction, on which q has no effect.
    pub fn is_cube(&self) -> bool {
        self.texture.target == TextureTarget::CubeMap
    }

    /// Fills `colors` for the pixels that are wanted. `coordinates` are used up.
    #[inline(always)]
    pub fn sample<S: Simd, C: Color<S>>(
        &self,
        simd: S,
        seamless: bool,
        Wanted { count, live, lod }: Wanted<'_>,
        coordinates: &mut Coordinates,
        scratch: &mut SamplerScratch,
        colors: &mut Colors,
    ) {
        let SamplerScratch {
            selection,
            footprints,
            tap,
        } = scratch;
        let images = select(simd, self, count, lod, coordinates, selection);
        if let Some(postponed) = self.texture.levels[0].postponed()
            && self.reads_one_spot()
        {
            postponed::settle_read(simd, self, &postponed, live, coordinates);
        }
        let pass = Pass {
            sampler: self,
            seamless,
            live,
            images,
            weights: None,
        };
        if self.is_anisotropic() {
            average_taps::<S, C>(simd, pass, coordinates, selection, footprints, tap, colors);
        } else {
            filter_levels::<S, C>(simd, pass, coordinates, selection, footprints, colors);
        }
        if self.swizzle != [0, 1, 2, 3] {
            swizzle::<S, C>(simd, self.swizzle, count, colors);
        }
    }
}

/// Samples the selected image, and mixes in the next level where that has a weight.
#[simd]
fn filter_levels<S: Simd, C: Color<S>>(
    simd: S,
    pass: Pass<'_>,
    coordinates: &Coordinates,
    selection: &Selection,
    footprints: &mut Footprints,
    colors: &mut Colors,
) {
    filter::<S, C>(simd, pass, coordinates, &selection.keys, footprints, colors);
    if pass.sampler.mixes_levels() {
        let mut live = *pass.live;
        for (live, weights) in live
            .iter_mut()
            .zip(&selection.weights)
            .filter(|(live, _)| **live != 0)
        {
            *live &= bits(weights.ints(simd).simd_gt(0));
        }
        let next = Pass {
            live: &live,
            images: pass.images.next_level(pass.sampler),
            weights: Some(&selection.weights),
            ..pass
        };
        filter::<S, C>(simd, next, coordinates, &selection.keys, footprints, colors);
    }
}

/// Keeps a running mean of the taps along each pixel's axis of anisotropy.
#[simd]
fn average_taps<S: Simd, C: Color<S>>(
    simd: S,
    pass: Pass<'_>,
    coordinates: &mut Coordinates,
    selection: &Selection,
    footprints: &mut Footprints,
    tap: &mut Colors,
    colors: &mut Colors,
) {
    filter_levels::<S, C>(simd, pass, coordinates, selection, footprints, colors);
    let mut live = *pass.live;
    for taken in 1.. {
        for (block, live) in live.iter_mut().enumerate().filter(|(_, live)| **live != 0) {
            *live &= bits(selection.taps[block].floats(simd).simd_gt(taken as f32));
            for (coordinate, step) in coordinates.iter_mut().zip(&selection.steps) {
                coordinate[block] =
                    Row::of(coordinate[block].floats(simd) + step[block].floats(simd));
            }
        }
        if live.iter().all(|&live| live == 0) {
            break;
        }
        filter_levels::<S, C>(
            simd,
            Pass {
                live: &live,
                ..pass
            },
            coordinates,
            selection,
            footprints,
            tap,
        );
        let weight = Ints::splat(simd, WEIGHT_ONE / (taken + 1));
        for (block, &live) in live.iter().enumerate().filter(|(_, live)| **live != 0) {
            let mean = C::load(simd, colors, block);
            let moved = mean.towards(C::load(simd, tap, block), weight);
            mean.replace(lanes(simd, live), moved).store(colors, block);
        }
    }
}

#[simd]
fn swizzle<S: Simd, C: Color<S>>(simd: S, from: [u8; 4], count: usize, colors: &mut Colors) {
    let one = C::splat(simd, [1.0; 4]);
    for block in 0..count.min(CHUNK) {
        let color = C::load(simd, colors, block);
        match from {
            [0, 1, 2, 5] => color.with_alpha_of(one),
            _ => color.swizzle(from),
        }
        .store(colors, block);
    }
}
