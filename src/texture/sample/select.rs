//! The level of detail, and from it the image and filter of each pixel (GL 1.5 §3.8.8, §3.8.9).
//! Each 2x2 pixels share a level of detail.

use super::filter::Images;
use super::{Coordinates, Sampler, cube};
use crate::enums::TextureTarget;
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Rows};
use crate::sys::options;
use crate::texture::Filter;

/// The level of detail is rounded to this many fractional bits. That keeps the noise of
/// interpolation from flipping the filter of a texture drawn at exactly its own size.
const LOD_BITS: u32 = 8;
const LOD_ONE: i32 = 1 << LOD_BITS;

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

    fn last_level(&self) -> i32 {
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

    /// The texels of the base level in one unit of s, t and r.
    fn scale(&self) -> [f32; 3] {
        let image = &self.texture.levels[0];
        let inner = |size: u32| (size - 2 * self.texture.border) as f32;
        match self.texture.target {
            TextureTarget::D1 => [inner(image.width()), 0.0, 0.0],
            TextureTarget::Rectangle => [1.0, 1.0, 0.0],
            TextureTarget::D3 => [image.width(), image.height(), image.layers()].map(inner),
            _ => [inner(image.width()), inner(image.height()), 0.0],
        }
    }
}

/// A parabola through the logarithms of neighbouring powers of two; it is within 0.008.
#[inline(always)]
fn rough_log2<S: Simd>(value: Floats<S>) -> Floats<S> {
    let bits: Ints<S> = clamp(value, f32::MIN_POSITIVE, f32::MAX).bitcast();
    let mantissa: Floats<S> = (bits & 0x007F_FFFF | 0x3F80_0000).bitcast();
    let whole = ((bits >> 23) - 128).to_float::<Floats<S>>();
    whole + mantissa + (mantissa - 1.0) * (mantissa - 2.0) * -0.346_6
}

/// Fills `selection`, unless all pixels use one image. A cube map's directions become the s and t
/// of a face, and an anisotropic filter's coordinates move to the first tap.
#[inline(never)]
#[simd]
pub fn select<S: Simd>(
    simd: S,
    sampler: &Sampler,
    count: usize,
    coordinates: &mut Coordinates,
    selection: &mut Selection,
) -> Images {
    let (params, count) = (&sampler.texture.params, count.min(CHUNK));
    let one_filter = params.min_filter.texel() == params.mag_filter;
    if !one_filter || sampler.last_level() > 0 || sampler.is_anisotropic() {
        let keys = select_levels(simd, sampler, count, coordinates, selection);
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

fn key(filter: Filter) -> i32 {
    i32::from(filter == Filter::Linear)
}

/// Fills `selection`, but for the keys. Those are given by quads, with the first face of a cube map.
#[inline(always)]
fn select_levels<S: Simd>(
    simd: S,
    sampler: &Sampler,
    count: usize,
    [s, t, r]: &Coordinates,
    selection: &mut Selection,
) -> [Row; CHUNK / 4] {
    let params = &sampler.texture.params;
    let (minify, magnify) = (params.min_filter.texel(), params.mag_filter);
    let (is_cube, anisotropic) = (sampler.is_cube(), sampler.is_anisotropic());
    let last_level = sampler.last_level();
    let mipmap = params.min_filter.mipmap();
    let late_switch = (magnify, minify) == (Filter::Linear, Filter::Nearest) && mipmap.is_some();
    let switch = if late_switch { LOD_ONE / 2 } else { 0 };
    let rounding = if mipmap == Some(Filter::Nearest) {
        LOD_ONE / 2 - 1
    } else {
        0
    };
    let (scale, mixes_levels) = (sampler.scale(), sampler.mixes_levels());
    // Beyond these, every level of detail has the same effect.
    let limit = |lod: f32| if lod > -1.0 { lod.min(32.0) } else { -1.0 };
    let (min_lod, max_lod) = (limit(params.min_lod), limit(params.max_lod));

    let mut keys = [Row::ZERO; CHUNK / 4];
    for (four, keys) in keys.iter_mut().enumerate().take(count.div_ceil(4)) {
        macro_rules! spread {
            ($quads:expr, $rows:expr) => {
                spread_quads::<S>($quads.bitcast(), &mut $rows.as_chunks_mut().0[four])
            };
        }
        let [at_s, s_by_x, s_by_y] = by_quads(simd, &s.as_chunks().0[four]);
        let [at_t, t_by_x, t_by_y] = by_quads(simd, &t.as_chunks().0[four]);
        let (mut by_x, mut by_y) = ([s_by_x, t_by_x], [s_by_y, t_by_y]);
        if is_cube {
            let [at_r, r_by_x, r_by_y] = by_quads(simd, &r.as_chunks().0[four]);
            let hit = cube::Hit::new([at_s, at_t, at_r]);
            by_x = hit.change([s_by_x, t_by_x, r_by_x]);
            by_y = hit.change([s_by_y, t_by_y, r_by_y]);
        }

        // The squares of the footprint's sides, in texels.
        let texels = [
            by_x[0] * scale[0],
            by_x[1] * scale[1],
            by_y[0] * scale[0],
            by_y[1] * scale[1],
        ];
        let mut along_x = texels[0] * texels[0] + texels[1] * texels[1];
        let mut along_y = texels[2] * texels[2] + texels[3] * texels[3];
        if scale[2] > 0.0 {
            let [_, by_x, by_y] = by_quads(simd, &r.as_chunks().0[four]);
            let (by_x, by_y) = (by_x * scale[2], by_y * scale[2]);
            along_x += by_x * by_x;
            along_y += by_y * by_y;
        }
        let mut longer = max(along_x, along_y);
        if anisotropic {
            // EXT_texture_filter_anisotropic. More taps than texels would add nothing.
            let ratio = (longer / max(min(along_x, along_y), 1.0)).sqrt();
            let taps = clamp(ratio - 1.0 / 64.0, 1.0, params.max_anisotropy).ceil();
            longer /= taps * taps;
            let x_is_longer = along_x.simd_gt(along_y);
            for (axis, steps) in selection.steps.iter_mut().enumerate() {
                spread!(
                    x_is_longer.select(by_x[axis], by_y[axis]) / (taps + 1.0),
                    steps
                );
            }
            spread!(taps, selection.taps);
        }

        let lod = clamp(
            rough_log2(longer) * 0.5 + sampler.lod_bias,
            min_lod,
            max_lod,
        );
        let lod = round(lod * LOD_ONE as f32);
        let minified = lod.simd_gt(switch);
        let lod = minified.select(lod.min(last_level << LOD_BITS), Ints::splat(simd, 0));
        let mut image = (lod + rounding) >> LOD_BITS;
        if is_cube {
            image *= 6;
        }
        let filter = minified.select(
            Ints::splat(simd, key(minify)),
            Ints::splat(simd, key(magnify)),
        );
        *keys = Row::of(image + image + filter);
        if mixes_levels {
            spread!((lod & (LOD_ONE - 1)) << (15 - LOD_BITS), selection.weights);
        }
    }
    keys
}
