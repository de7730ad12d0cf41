//! The level of detail, and from it the image and filter of each pixel (GL 1.5 §3.8.8, §3.8.9).

use super::filter::Images;
use super::{Coordinates, Sampler, cube};
use crate::enums::TextureTarget;
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Rows};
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
    [s, t, r]: &mut Coordinates,
    selection: &mut Selection,
) -> Images {
    let params = &sampler.texture.params;
    let (minify, magnify) = (params.min_filter.texel(), params.mag_filter);
    let key = |filter: Filter| i32::from(filter == Filter::Linear);
    let (is_cube, anisotropic) = (sampler.is_cube(), sampler.is_anisotropic());
    let last_level = sampler.last_level();
    if minify == magnify && last_level == 0 && !is_cube && !anisotropic {
        return Images::One(key(magnify));
    }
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

    for block in 0..count.min(CHUNK) {
        let mut at = [s[block].floats(simd), t[block].floats(simd)];
        let ([s_by_x, s_by_y], [t_by_x, t_by_y]) = (differences(at[0]), differences(at[1]));
        let (mut by_x, mut by_y) = ([s_by_x, t_by_x], [s_by_y, t_by_y]);
        let mut face = Ints::splat(simd, 0);
        if is_cube {
            let third = r[block].floats(simd);
            let [r_by_x, r_by_y] = differences(third);
            let hit = cube::Hit::new([at[0], at[1], third]);
            by_x = hit.change([s_by_x, t_by_x, r_by_x]);
            by_y = hit.change([s_by_y, t_by_y, r_by_y]);
            (at, face) = (hit.coordinates(), hit.face());
            (s[block], t[block]) = (Row::of(at[0]), Row::of(at[1]));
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
            let [by_x, by_y] = differences(r[block].floats(simd) * scale[2]);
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
            for (axis, coordinate) in [&mut *s, &mut *t].into_iter().enumerate() {
                let step = x_is_longer.select(by_x[axis], by_y[axis]) / (taps + 1.0);
                selection.steps[axis][block] = Row::of(step);
                coordinate[block] = Row::of(at[axis] - step * ((taps - 1.0) * 0.5));
            }
            selection.taps[block] = Row::of(taps);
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
            image = image * 6 + face;
        }
        let filter = minified.select(
            Ints::splat(simd, key(minify)),
            Ints::splat(simd, key(magnify)),
        );
        selection.keys[block] = Row::of(image + image + filter);
        if mixes_levels {
            selection.weights[block] = Row::of((lod & (LOD_ONE - 1)) << (15 - LOD_BITS));
        }
    }
    Images::Selected
}
