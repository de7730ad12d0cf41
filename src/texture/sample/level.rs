//! One image of a texture, as the filters read it.

use super::wrap::{Axis, Taps};
use super::{Sampler, cube};
use crate::enums::{Compare, TextureTarget};
use crate::format::number::unorm_max;
use crate::format::{Element, srgb};
use crate::options;
use crate::simd::prelude::*;
use crate::simd::{Color, Texels, corner};
use crate::surface::Image;
use crate::texture::Wrap;

/// How the texels are fetched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fetching {
    /// As vectors of RGBA bytes.
    Bytes,
    /// As vectors of depths.
    Depths,
    /// One at a time, which suits any format, a border, and the seams of a cube.
    Singly,
}

pub struct Level<'a> {
    sampler: &'a Sampler,
    /// In `Sampled::levels`.
    index: usize,
    image: &'a Image,
    pub linear: bool,
    pub dimensions: usize,
    pub axes: [Axis; 3],
    /// Whether taps beyond a cube face's edge come from the next face.
    seamless: bool,
    pub fetching: Fetching,
}

impl<'a> Level<'a> {
    /// `key` is as `Selection::keys` has them.
    #[inline(always)]
    pub fn new(sampler: &'a Sampler, key: i32, seamless: bool) -> Self {
        let (index, texture) = (key as usize / 2, &**sampler.texture());
        let image = &*texture.levels[index];
        let dimensions = match texture.target {
            TextureTarget::D1 => 1,
            TextureTarget::D3 => 3,
            _ => 2,
        };
        let (linear, seamless) = (key & 1 == 1, seamless && sampler.is_cube());
        let axis = |axis: usize, size: u32| {
            if axis >= dimensions {
                return Axis::new(Wrap::ClampToEdge, 1, 0, linear);
            }
            let size = size - 2 * texture.border;
            let wrap = if seamless {
                Wrap::Clamp
            } else {
                texture.params.wrap[axis]
            };
            let scale = if texture.target == TextureTarget::Rectangle {
                1
            } else {
                size
            };
            Axis::new(wrap, size, scale, linear)
        };
        Self {
            sampler,
            index,
            image,
            linear,
            dimensions,
            axes: [
                axis(0, image.width()),
                axis(1, image.height()),
                axis(2, image.layers()),
            ],
            seamless,
            fetching: match image.format().element {
                _ if texture.border > 0 || seamless => Fetching::Singly,
                Element::U8 => Fetching::Bytes,
                Element::Depth16 | Element::Depth24 | Element::Depth32F => Fetching::Depths,
                _ => Fetching::Singly,
            },
        }
    }

    /// For texels of four bytes.
    #[inline(always)]
    pub fn texels<S: Simd>(&self, simd: S) -> Texels<'a, S> {
        let image = self.image;
        let size = [image.width(), image.height(), image.layers()];
        assert!(image.format().bytes() == 4 && !size.contains(&0));
        // SAFETY: an image's layers follow each other, and no image is over 2 GiB.
        unsafe { Texels::new(simd, image.row_ptr(0, 0), image.pitch(), size) }
    }

    #[inline(always)]
    pub fn border_color(&self) -> [f32; 4] {
        self.sampler.texture().params.border_color
    }

    /// Whether any tap can lie outside the image.
    #[inline(always)]
    pub fn reaches_border(&self) -> bool {
        self.axes.iter().any(|axis| axis.reaches_border)
    }

    /// The four words that a filter reads in `layer`, and for which pixels each is in the image.
    #[inline(always)]
    fn words<S: Simd>(
        &self,
        taps: &Taps<S>,
        layer: Ints<S>,
        live: u16,
    ) -> ([Words<S>; 4], Option<[Mask<S>; 4]>) {
        let (texels, has_layer) = self.texels(layer.simd).in_layers(layer);
        let words = if !self.linear {
            [texels.gather(taps.texels[0]); 4]
        } else if options::fast_paths() && texels.are_neighbours(taps.texels, live) {
            texels.gather_neighbours(taps.texels)
        } else {
            texels.gather_four(taps.texels)
        };
        if !self.reaches_border() {
            return (words, None);
        }
        let mut inside = [has_layer; 4];
        for (index, inside) in inside.iter_mut().enumerate() {
            *inside &= texels.holds(corner(taps.texels, index));
        }
        (words, Some(inside))
    }

    /// Filters the `live` pixels within one layer. `reference` is for a depth comparison.
    #[inline(always)]
    pub fn filter<S: Simd, C: Color<S>>(
        &self,
        taps: &Taps<S>,
        layer: Ints<S>,
        reference: Floats<S>,
        live: u16,
    ) -> C {
        let simd = layer.simd;
        if self.fetching == Fetching::Singly {
            return self.filter_singly(simd, taps, layer, reference, live);
        }
        let (words, inside) = self.words(taps, layer, live);
        if self.fetching == Fetching::Bytes {
            let mut corners: [C; 4] = from_bytes(words);
            if let Some(inside) = inside {
                let border = C::splat(simd, self.border_color());
                for (corner, &inside) in corners.iter_mut().zip(&inside) {
                    *corner = border.replace(inside, *corner);
                }
            }
            return bilinear(corners, taps.weights);
        }
        let mut depths = [reference; 4];
        for (index, depth) in depths.iter_mut().enumerate() {
            let format = self.image.format();
            *depth = words[index].bitcast();
            if !format.is_float() {
                let greatest = unorm_max(format.bits()[0]);
                *depth = float((words[index] & greatest).bitcast()) / greatest as f32;
            }
            if let Some(inside) = inside {
                *depth = inside[index].select(*depth, splat(simd, self.border_color()[0]));
            }
        }
        self.filter_depths(depths, taps, reference)
    }

    /// Each depth is compared first, if the texture asks for that (GL 1.5 §3.8.14).
    #[inline(always)]
    fn filter_depths<S: Simd, C: Color<S>>(
        &self,
        depths: [Floats<S>; 4],
        taps: &Taps<S>,
        reference: Floats<S>,
    ) -> C {
        let (simd, reference) = (reference.simd, saturate(reference));
        let mut corners = [C::splat(simd, [0.0; 4]); 4];
        for (corner, &depth) in corners.iter_mut().zip(&depths) {
            *corner = if self.sampler.compares() {
                let passes = match self.sampler.texture().params.compare_func {
                    Compare::Never => Mask::splat(simd, false),
                    Compare::Less => reference.simd_lt(depth),
                    Compare::Equal => reference.simd_eq(depth),
                    Compare::LessEqual => reference.simd_le(depth),
                    Compare::Greater => reference.simd_gt(depth),
                    Compare::NotEqual => !reference.simd_eq(depth),
                    Compare::GreaterEqual => reference.simd_ge(depth),
                    Compare::Always => Mask::splat(simd, true),
                };
                corner.replace(passes, C::splat(simd, [1.0; 4]))
            } else {
                C::from_floats([depth; 4])
            };
        }
        bilinear(corners, taps.weights)
    }

    #[inline(never)]
    #[simd]
    fn filter_singly<S: Simd, C: Color<S>>(
        &self,
        simd: S,
        taps: &Taps<S>,
        layer: Ints<S>,
        reference: Floats<S>,
        live: u16,
    ) -> C {
        let mut corners = [[reference; 4]; 4];
        for index in 0..4 {
            let at = [
                *taps.texel(0, index & 1),
                *taps.texel(1, index >> 1),
                *layer,
            ];
            corners[index] = match self.linear || index == 0 {
                true => components(simd, &self.fetch_lanes(&at, live)),
                false => corners[0],
            };
        }
        let [a, b, c, d] = corners;
        if self.sampler.texture().base.has_depth() {
            return self.filter_depths([a[0], b[0], c[0], d[0]], taps, reference);
        }
        let corners = [
            C::from_floats(a),
            C::from_floats(b),
            C::from_floats(c),
            C::from_floats(d),
        ];
        bilinear(corners, taps.weights)
    }

    #[inline(never)]
    fn fetch_lanes(&self, [x, y, z]: &[[i32; LANES]; 3], live: u16) -> [[f32; 4]; LANES] {
        let mut colors = [[0.0; 4]; LANES];
        for lane in set_lanes(live) {
            colors[lane] = self.fetch([x[lane], y[lane], z[lane]]);
        }
        colors
    }

    /// One texel, of any format.
    fn fetch(&self, [mut x, mut y, z]: [i32; 3]) -> [f32; 4] {
        let texture = &**self.sampler.texture();
        let mut image = self.image;
        if self.seamless {
            let (face, next);
            face = self.index % 6;
            (next, [x, y]) = cube::across_edge(face, [x, y], self.axes[0].size.into());
            image = &texture.levels[self.index - face + next];
        }
        let border = |axis: usize| {
            if axis < self.dimensions {
                texture.border as i32
            } else {
                0
            }
        };
        let at = [x + border(0), y + border(1), z + border(2)].map(|at| at as u32);
        if at[0] >= image.width() || at[1] >= image.height() || at[2] >= image.layers() {
            return self.border_color();
        }
        image.read_span(at, 1, |bytes| {
            let mut color = image.format().decode(bytes);
            if image.format().element == Element::Srgb8 {
                for (channel, &byte) in color[..3].iter_mut().zip(bytes) {
                    *channel = srgb::linear_table()[usize::from(byte)];
                }
            }
            color
        })
    }
}

#[inline(always)]
pub fn from_bytes<S: Simd, C: Color<S>>([a, b, c, d]: [Words<S>; 4]) -> [C; 4] {
    [
        C::from_rgba8(a),
        C::from_rgba8(b),
        C::from_rgba8(c),
        C::from_rgba8(d),
    ]
}

#[inline(always)]
pub fn bilinear<S: Simd, C: Color<S>>([a, b, c, d]: [C; 4], [x, y]: [Ints<S>; 2]) -> C {
    a.towards(b, x).towards(c.towards(d, x), y)
}
