//! The level of detail, and the image and filter that it selects (GL 1.5 §3.8.8, §3.8.9).

use super::{Sampler, cube};
use crate::enums::TextureTarget;
use crate::simd::prelude::*;
use crate::texture::Filter;

/// The level of detail is rounded to this many fractional bits. That keeps the noise of
/// interpolation from flipping the filter of a texture drawn at exactly its own size.
const LOD_BITS: u32 = 8;
const LOD_ONE: i32 = 1 << LOD_BITS;

/// For s, t and r: the value, and its change for a pixel in x and in y.
pub type Gradients<S> = [[Floats<S>; 3]; 3];

/// What a pixel covers of the texture.
pub struct Extent<S: Simd> {
    /// Before any bias.
    pub lod: Floats<S>,
    /// For an anisotropic filter, the number of taps, and the step in s and t between them.
    pub taps: Floats<S>,
    pub steps: [Floats<S>; 2],
}

/// A sampler's parameters, in the form that the loops want.
pub struct Rules {
    is_cube: bool,
    pub has_r: bool,
    pub anisotropic: bool,
    pub mixes_levels: bool,
    max_anisotropy: f32,
    scale: [f32; 3],
    lod_range: [f32; 2],
    last_level: i32,
    /// Above this level of detail, the texture is minified.
    switch: i32,
    rounding: i32,
    minify: Filter,
    magnify: Filter,
}

/// A filter's part of `Selection::keys`.
pub fn key(filter: Filter) -> i32 {
    i32::from(filter == Filter::Linear)
}

impl Sampler {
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

impl Rules {
    #[inline(always)]
    pub fn new(sampler: &Sampler) -> Self {
        let params = &sampler.texture.params;
        let (minify, magnify) = (params.min_filter.texel(), params.mag_filter);
        let (mipmap, scale) = (params.min_filter.mipmap(), sampler.scale());
        let late_switch =
            (magnify, minify) == (Filter::Linear, Filter::Nearest) && mipmap.is_some();
        // Beyond these, every level of detail has the same effect.
        let limit = |lod: f32| if lod > -1.0 { lod.min(32.0) } else { -1.0 };
        Self {
            is_cube: sampler.is_cube(),
            has_r: sampler.is_cube() || scale[2] > 0.0,
            anisotropic: sampler.is_anisotropic(),
            mixes_levels: sampler.mixes_levels(),
            max_anisotropy: params.max_anisotropy,
            scale,
            lod_range: [limit(params.min_lod), limit(params.max_lod)],
            last_level: sampler.last_level(),
            switch: if late_switch { LOD_ONE / 2 } else { 0 },
            rounding: match mipmap {
                Some(Filter::Nearest) => LOD_ONE / 2 - 1,
                _ => 0,
            },
            minify,
            magnify,
        }
    }

    /// How many of s, t and r count.
    #[inline(always)]
    pub fn axes(&self) -> usize {
        1 + usize::from(self.scale[1] > 0.0) + usize::from(self.has_r)
    }

    #[inline(always)]
    pub fn extent<S: Simd>(&self, [s, t, r]: Gradients<S>) -> Extent<S> {
        let (scale, zero) = (self.scale, splat(s[0].simd, 0.0));
        let (mut by_x, mut by_y) = ([s[1], t[1]], [s[2], t[2]]);
        if self.is_cube {
            let hit = cube::Hit::new([s[0], t[0], r[0]]);
            by_x = hit.change([s[1], t[1], r[1]]);
            by_y = hit.change([s[2], t[2], r[2]]);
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
            let (by_x, by_y) = (r[1] * scale[2], r[2] * scale[2]);
            along_x += by_x * by_x;
            along_y += by_y * by_y;
        }
        let mut longer = max(along_x, along_y);
        let (mut taps, mut steps) = (zero + 1.0, [zero; 2]);
        if self.anisotropic {
            // EXT_texture_filter_anisotropic. More taps than texels would add nothing.
            let ratio = (longer / max(min(along_x, along_y), 1.0)).sqrt();
            taps = clamp(ratio - 1.0 / 64.0, 1.0, self.max_anisotropy).ceil();
            longer /= taps * taps;
            let x_is_longer = along_x.simd_gt(along_y);
            for (axis, step) in steps.iter_mut().enumerate() {
                *step = x_is_longer.select(by_x[axis], by_y[axis]) / (taps + 1.0);
            }
        }
        Extent {
            lod: rough_log2(longer) * 0.5,
            taps,
            steps,
        }
    }

    /// As `Selection` has them: the key, with the first face of a cube map, and the weight.
    #[inline(always)]
    pub fn choose<S: Simd>(&self, lod: Floats<S>) -> [Ints<S>; 2] {
        let zero = Ints::splat(lod.simd, 0);
        let lod = round(clamp(lod, self.lod_range[0], self.lod_range[1]) * LOD_ONE as f32);
        let minified = lod.simd_gt(self.switch);
        let lod = minified.select(lod.min(self.last_level << LOD_BITS), zero);
        let mut image = (lod + self.rounding) >> LOD_BITS;
        if self.is_cube {
            image *= 6;
        }
        let filter = minified.select(zero + key(self.minify), zero + key(self.magnify));
        [
            image + image + filter,
            (lod & (LOD_ONE - 1)) << (15 - LOD_BITS),
        ]
    }
}
