//! The image and filter of each pixel of a chunk. Each 2x2 pixels share a level of detail, unless a
//! shader gives them their own.

use super::filter::Images;
use super::lod::{Extent, Gradients, Rules, key};
use super::{Coordinates, Lod, Sampler, cube};
use crate::enums::TextureTarget;
use crate::limits::MAX_TEXTURE_LOD_BIAS;
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Rows};
use crate::sys::options;
use crate::texture::Filter;

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Selection {
    /// Twice the index in `Sampled::levels`, plus one for a linear filter.
    pub keys: Rows,
    /// The weight of the next level.
    pub weights: Rows,
    /// For an anisotropic filter, the number of taps, and the step in s and t between them.
    pub taps: Rows,
    pub steps: [Rows; 2],
}

impl Sampler {
    /// The images of each level.
    pub(super) fn faces(&self) -> i32 {
        if self.is_cube() { 6 } else { 1 }
    }

    pub(super) fn last_level(&self) -> i32 {
        self.texture.levels.len() as i32 / self.faces() - 1
    }

    pub(super) fn mixes_levels(&self) -> bool {
        self.texture.params.min_filter.mipmap() == Some(Filter::Linear) && self.last_level() > 0
    }

    pub(super) fn is_anisotropic(&self) -> bool {
        let params = &self.texture.params;
        params.max_anisotropy > 1.0
            && self.texture.target == TextureTarget::D2
            && params.min_filter.texel() == Filter::Linear
    }
}

/// Fills `selection`, unless all pixels use one image. A cube map's directions become the s and t
/// of a face, and an anisotropic filter's coordinates move to the first tap.
#[inline(never)]
#[simd]
pub fn select<S: Simd>(
    simd: S,
    sampler: &Sampler,
    count: usize,
    lod: Lod<&Rows>,
    coordinates: &mut Coordinates,
    selection: &mut Selection,
) -> Images {
    let (params, count) = (&sampler.texture.params, count.min(CHUNK));
    let one_filter = params.min_filter.texel() == params.mag_filter;
    let needs_lod = !one_filter || sampler.last_level() > 0 || sampler.is_anisotropic();
    if needs_lod && (sampler.by_pixels || !matches!(lod, Lod::Implicit)) {
        select_by_pixels(simd, sampler, count, lod, coordinates, selection);
    } else if needs_lod {
        let keys = select_by_quads(simd, sampler, count, coordinates, selection);
        let (keys, first) = (&keys[..count.div_ceil(4)], keys[0].int(0));
        let mut differences = Ints::splat(simd, 0);
        for (four, keys) in keys.iter().enumerate() {
            let present = u16::MAX >> LANES.saturating_sub(4 * (count - 4 * four));
            differences |= lanes(simd, present).select(keys.ints(simd) ^ first, differences);
        }
        let plain = !sampler.is_cube() && !sampler.is_anisotropic();
        if plain && bits(differences.simd_eq(0)) == u16::MAX && options::fast_paths() {
            return Images::One(first);
        }
        for (keys, blocks) in keys.iter().zip(selection.keys.as_chunks_mut().0) {
            spread_quads(keys.floats(simd), blocks);
        }
    } else if sampler.is_cube() {
        selection.keys[..count].fill(Row::of(Ints::splat(simd, key(params.mag_filter))));
    } else {
        return Images::One(key(params.mag_filter));
    }
    let [s, t, r] = coordinates;
    if sampler.is_cube() {
        for (block, keys) in selection.keys.iter_mut().enumerate().take(count) {
            let direction = [
                s[block].floats(simd),
                t[block].floats(simd),
                r[block].floats(simd),
            ];
            let hit = cube::Hit::new(direction);
            let [on_s, on_t] = hit.coordinates();
            (s[block], t[block]) = (Row::of(on_s), Row::of(on_t));
            *keys = Row::of(keys.ints(simd) + (hit.face() << 1));
        }
    } else if sampler.is_anisotropic() {
        for (coordinate, steps) in [s, t].into_iter().zip(&selection.steps) {
            for (block, at) in coordinate.iter_mut().enumerate().take(count) {
                let before = (selection.taps[block].floats(simd) - 1.0) * 0.5;
                *at = Row::of(at.floats(simd) - steps[block].floats(simd) * before);
            }
        }
    }
    Images::Selected
}

/// Fills `selection`, but for the keys. Those are given by quads, with the first face of a cube map.
#[inline(always)]
fn select_by_quads<S: Simd>(
    simd: S,
    sampler: &Sampler,
    count: usize,
    coordinates: &Coordinates,
    selection: &mut Selection,
) -> [Row; CHUNK / 4] {
    let rules = Rules::new(sampler);
    let mut keys = [Row::ZERO; CHUNK / 4];
    for (four, keys) in keys.iter_mut().enumerate().take(count.div_ceil(4)) {
        macro_rules! spread {
            ($quads:expr, $rows:expr) => {
                spread_quads::<S>($quads.bitcast(), &mut $rows.as_chunks_mut().0[four])
            };
        }
        let extent = rules.extent(quad_gradients(simd, &rules, coordinates, four));
        if rules.anisotropic {
            spread!(extent.steps[0], selection.steps[0]);
            spread!(extent.steps[1], selection.steps[1]);
            spread!(extent.taps, selection.taps);
        }
        let [key, weight] = rules.choose(extent.lod + sampler.lod_bias);
        *keys = Row::of(key);
        if rules.mixes_levels {
            spread!(weight, selection.weights);
        }
    }
    keys
}

/// For the quads of four blocks.
#[inline(always)]
fn quad_gradients<S: Simd>(
    simd: S,
    rules: &Rules,
    [s, t, r]: &Coordinates,
    four: usize,
) -> Gradients<S> {
    let mut gradients = [[splat(simd, 0.0); 3]; 3];
    gradients[0] = by_quads(simd, &s.as_chunks().0[four]);
    gradients[1] = by_quads(simd, &t.as_chunks().0[four]);
    if rules.has_r {
        gradients[2] = by_quads(simd, &r.as_chunks().0[four]);
    }
    gradients
}

/// Fills `selection` for a shader's lookup in which each pixel has a level of detail of its own.
#[inline(never)]
#[simd]
fn select_by_pixels<S: Simd>(
    simd: S,
    sampler: &Sampler,
    count: usize,
    lod: Lod<&Rows>,
    coordinates: &Coordinates,
    selection: &mut Selection,
) {
    let (rules, zero) = (Rules::new(sampler), splat(simd, 0.0));
    let mut by_quads = [[Row::ZERO; 4]; 4];
    for block in 0..count {
        let mut bias = splat(simd, sampler.lod_bias);
        let extent = match lod {
            Lod::Explicit(lod) => Extent {
                lod: lod[block].floats(simd),
                taps: splat(simd, 1.0),
                steps: [zero; 2],
            },
            Lod::Bias(_) | Lod::Implicit if !sampler.by_pixels => {
                if block % 4 == 0 {
                    let Extent { lod, taps, steps } =
                        rules.extent(quad_gradients(simd, &rules, coordinates, block / 4));
                    for (rows, &quads) in by_quads.iter_mut().zip(&[lod, taps, steps[0], steps[1]])
                    {
                        spread_quads(quads, rows);
                    }
                }
                let [lod, taps, by_s, by_t] = &by_quads;
                Extent {
                    lod: lod[block % 4].floats(simd),
                    taps: taps[block % 4].floats(simd),
                    steps: [by_s[block % 4].floats(simd), by_t[block % 4].floats(simd)],
                }
            }
            _ => {
                let mut gradients = [[zero; 3]; 3];
                for axis in 0..rules.axes() {
                    let at = coordinates[axis][block].floats(simd);
                    gradients[axis] = match lod {
                        Lod::Gradients([x, y]) => {
                            [at, x[axis][block].floats(simd), y[axis][block].floats(simd)]
                        }
                        _ => [at, derivative::<S, 1>(at), derivative::<S, 4>(at)],
                    };
                }
                rules.extent(gradients)
            }
        };
        if let Lod::Bias(more) = lod {
            bias += more[block].floats(simd);
            bias = clamp(bias, -MAX_TEXTURE_LOD_BIAS, MAX_TEXTURE_LOD_BIAS);
        }
        let [key, weight] = rules.choose(extent.lod + bias);
        (selection.keys[block], selection.weights[block]) = (Row::of(key), Row::of(weight));
        selection.taps[block] = Row::of(extent.taps);
        for (steps, &step) in selection.steps.iter_mut().zip(&extent.steps) {
            steps[block] = Row::of(step);
        }
    }
}
