//! One image of a texture, as the filters read it.

use super::wrap::{Axis, Taps};
use super::{Sampler, cube};
use crate::enums::{Compare, TextureTarget};
use crate::format::number::unorm_max;
use crate::format::{Element, srgb};
use crate::simd::prelude::*;
use crate::simd::{Color, Pairs, Texels, corner, pair, towards};
use crate::surface::Image;
use crate::sys::options;
use crate::texture::Wrap;

/// How the texels are fetched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fetching {
    /// As vectors of RGBA bytes.
    Bytes,
    /// As vectors of depths.
    Depths,
    /// As vectors of four 16-bit numbers.
    Shorts,
    /// Copied together and then decoded, which suits any format.
    Decoded,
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
    pub seamless: bool,
    /// The texels of border along each axis.
    pub border: [u16; 3],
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
        let border = texture.border as u16;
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
            border: [
                border,
                border * u16::from(dimensions > 1),
                border * u16::from(dimensions > 2),
            ],
            fetching: match image.format().element {
                Element::U8 => Fetching::Bytes,
                Element::Depth16 | Element::Depth24 | Element::Depth32F => Fetching::Depths,
                Element::U16 | Element::I16 | Element::F16 if options::fast_paths() => {
                    Fetching::Shorts
                }
                _ => Fetching::Decoded,
            },
        }
    }

    /// With the border.
    #[inline(always)]
    pub fn texels<S: Simd>(&self, simd: S) -> Texels<'a, S> {
        let image = self.image;
        let size = [image.width(), image.height(), image.layers()];
        assert!(!size.contains(&0));
        let (bytes, pitch) = (image.format().bytes(), image.pitch() as usize);
        let origin = match self.sampler.reads_one_spot() {
            true => image.unsettled_origin(),
            false => image.origin(),
        };
        // SAFETY: an image's layers follow each other, and no image is over 2 GiB.
        unsafe { Texels::new(simd, origin, bytes, pitch, size) }
    }

    #[inline(always)]
    pub fn border_color(&self) -> [f32; 4] {
        self.sampler.texture().params.border_color
    }

    #[inline(always)]
    pub fn element(&self) -> Element {
        self.image.format().element
    }

    /// Whether any tap can lie outside the image.
    #[inline(always)]
    pub fn reaches_border(&self) -> bool {
        self.axes.iter().any(|axis| axis.reaches_border)
    }

    /// Filters the `live` pixels within one layer of `texels`. `reference` is for a depth comparison.
    #[inline(always)]
    pub fn filter<S: Simd, C: Color<S>>(
        &self,
        texels: Texels<'a, S>,
        taps: &Taps<S>,
        layer: Ints<S>,
        reference: Floats<S>,
        live: u16,
    ) -> C {
        let simd = layer.simd;
        let size = pair(simd, [self.axes[0].size, self.axes[1].size]);
        if self.seamless && taps.texels[0].max(taps.texels[1]).simd_ge(size).any_true() {
            return self.filter_singly(simd, taps, reference, live);
        }
        let [left, bottom, front] = self.border;
        let (texels, has_layer) = texels.in_layers(layer + i32::from(front));
        let border = pair(simd, [left, bottom]);
        let places = [taps.texels[0] + border, taps.texels[1] + border];
        let mut inside = None;
        if self.reaches_border() {
            for (index, inside) in inside.insert([has_layer; 4]).iter_mut().enumerate() {
                *inside &= texels.holds(corner(places, index));
            }
        }
        if C::WIDE && self.fetching == Fetching::Decoded {
            return self.filter_decoded(simd, texels, places, inside, taps.weights);
        }
        if C::WIDE && self.fetching == Fetching::Shorts {
            return self.filter_shorts(texels, places, inside, taps.weights);
        }
        let words = if !self.linear {
            [texels.gather(places[0]); 4]
        } else {
            texels.gather_corners(places, live)
        };
        if self.fetching == Fetching::Bytes {
            return self.mix(from_bytes(words), inside, taps.weights);
        }
        let mut depths = [reference; 4];
        for (index, depth) in depths.iter_mut().enumerate() {
            *depth = self.depth(words[index], inside.as_ref().map(|inside| inside[index]));
        }
        self.filter_depths(depths, taps.weights, reference)
    }

    /// Decodes depths. Those that are not `inside` are the border's.
    #[inline(always)]
    pub fn depth<S: Simd>(&self, words: Words<S>, inside: Option<Mask<S>>) -> Floats<S> {
        let (format, mut depth) = (self.image.format(), words.bitcast());
        if !format.is_float() {
            depth = match format.element {
                Element::Depth16 => from_fraction((words & unorm_max(16)).bitcast(), 16),
                _ => from_fraction((words & unorm_max(24)).bitcast(), 24),
            };
        }
        match inside {
            Some(inside) => inside.select(depth, splat(words.simd, self.border_color()[0])),
            None => depth,
        }
    }

    /// GL 1.5 §3.8.14. The reference has been clamped.
    #[inline(always)]
    pub fn compare<S: Simd>(&self, reference: Floats<S>, depth: Floats<S>) -> Mask<S> {
        match self.sampler.texture().params.compare_func {
            Compare::Never => Mask::splat(depth.simd, false),
            Compare::Less => reference.simd_lt(depth),
            Compare::Equal => reference.simd_eq(depth),
            Compare::LessEqual => reference.simd_le(depth),
            Compare::Greater => reference.simd_gt(depth),
            Compare::NotEqual => !reference.simd_eq(depth),
            Compare::GreaterEqual => reference.simd_ge(depth),
            Compare::Always => Mask::splat(depth.simd, true),
        }
    }

    /// Weighs the corners, of which those that are not `inside` have the border colour.
    #[inline(always)]
    fn mix<S: Simd, C: Color<S>>(
        &self,
        mut corners: [C; 4],
        inside: Option<[Mask<S>; 4]>,
        weights: [Ints<S>; 2],
    ) -> C {
        if let Some(inside) = inside {
            let border = C::splat(weights[0].simd, self.border_color());
            for (corner, &inside) in corners.iter_mut().zip(&inside) {
                *corner = border.replace(inside, *corner);
            }
        }
        bilinear(corners, weights)
    }

    /// A channel at a time, since four whole colours do not fit the registers.
    #[inline(always)]
    fn filter_shorts<S: Simd, C: Color<S>>(
        &self,
        texels: Texels<'a, S>,
        places: [Pairs<S>; 2],
        inside: Option<[Mask<S>; 4]>,
        [x, y]: [Ints<S>; 2],
    ) -> C {
        let lower = texels.gather_doubles([places[0], corner(places, 1)]);
        let upper = match self.linear {
            true => texels.gather_doubles([corner(places, 2), places[1]]),
            false => lower,
        };
        let mut color = [splat(x.simd, 0.0); 4];
        for (channel, value) in color.iter_mut().enumerate() {
            let (word, shift) = (channel / 2, if channel % 2 == 0 { 16 } else { 0 });
            macro_rules! decoded {
                ($index:expr, $words:expr) => {{
                    let texel = self.image.format().decode_upper_shorts($words << shift);
                    match &inside {
                        Some(inside) => inside[$index]
                            .select(texel, splat(x.simd, self.border_color()[channel])),
                        None => texel,
                    }
                }};
            }
            *value = decoded!(0, lower[word]);
            if self.linear {
                *value = towards(
                    towards(*value, decoded!(1, lower[2 + word]), x),
                    towards(decoded!(2, upper[word]), decoded!(3, upper[2 + word]), x),
                    y,
                );
            }
        }
        C::from_floats(color)
    }

    /// Each depth is compared first, if the texture asks for that (GL 1.5 §3.8.14).
    #[inline(always)]
    pub fn filter_depths<S: Simd, C: Color<S>>(
        &self,
        depths: [Floats<S>; 4],
        weights: [Ints<S>; 2],
        reference: Floats<S>,
    ) -> C {
        let (simd, reference) = (reference.simd, saturate(reference));
        let mut corners = [C::splat(simd, [0.0; 4]); 4];
        if !self.sampler.compares {
            for (corner, &depth) in corners.iter_mut().zip(&depths) {
                *corner = C::from_floats([depth; 4]);
            }
            return bilinear(corners, weights);
        }
        let mut passes = [Mask::splat(simd, false); 4];
        for (passes, &depth) in passes.iter_mut().zip(&depths) {
            *passes = self.compare(reference, depth);
        }
        // Away from the edge of a shadow there is nothing to weigh.
        let ([a, b, c, d], lit) = (passes, C::splat(simd, [1.0; 4]));
        if !((a ^ b) | (a ^ c) | (a ^ d)).any_true() && options::fast_paths() {
            return corners[0].replace(a, lit);
        }
        for (corner, &passes) in corners.iter_mut().zip(&passes) {
            *corner = corner.replace(passes, lit);
        }
        bilinear(corners, weights)
    }

    #[inline(never)]
    #[simd]
    fn filter_decoded<S: Simd, C: Color<S>>(
        &self,
        simd: S,
        texels: Texels<'a, S>,
        places: [Pairs<S>; 2],
        inside: Option<[Mask<S>; 4]>,
        weights: [Ints<S>; 2],
    ) -> C {
        let (format, count) = (self.image.format(), if self.linear { 4 } else { 1 });
        let mut words = [0_u32; 4 * 4 * LANES];
        let words = &mut words[..count * LANES * format.bytes() / 4];
        for (index, words) in words.chunks_mut(LANES * format.bytes() / 4).enumerate() {
            match format.bytes() {
                4 => texels.copy::<1>(corner(places, index), words.as_chunks_mut().0),
                8 => texels.copy::<2>(corner(places, index), words.as_chunks_mut().0),
                _ => texels.copy::<4>(corner(places, index), words.as_chunks_mut().0),
            }
        }
        let mut decoded = [[[0.0; 4]; LANES]; 4];
        self.decode(
            bytemuck::cast_slice(words),
            decoded[..count].as_flattened_mut(),
        );
        let mut corners = [C::splat(simd, [0.0; 4]); 4];
        for (index, corner) in corners.iter_mut().enumerate() {
            *corner = C::from_floats(components(simd, &decoded[index % count]));
        }
        self.mix(corners, inside, weights)
    }

    fn decode(&self, bytes: &[u8], colors: &mut [[f32; 4]]) {
        let format = self.image.format();
        format.decode_span(bytes, colors);
        if format.element == Element::Srgb8 {
            let linear = srgb::linear_table();
            for (color, texel) in colors.iter_mut().zip(bytes.as_chunks::<4>().0) {
                for (channel, &byte) in color[..3].iter_mut().zip(texel) {
                    *channel = linear[usize::from(byte)];
                }
            }
        }
    }

    /// For the blocks that read across the seams of a cube.
    #[inline(never)]
    #[simd]
    fn filter_singly<S: Simd, C: Color<S>>(
        &self,
        simd: S,
        taps: &Taps<S>,
        reference: Floats<S>,
        live: u16,
    ) -> C {
        let mut corners = [[reference; 4]; 4];
        for index in 0..4 {
            let at = [*taps.texel(0, index & 1), *taps.texel(1, index >> 1)];
            corners[index] = match self.linear || index == 0 {
                true => components(simd, &self.fetch_lanes(&at, live)),
                false => corners[0],
            };
        }
        let [a, b, c, d] = corners;
        if self.sampler.texture().base.has_depth() {
            return self.filter_depths([a[0], b[0], c[0], d[0]], taps.weights, reference);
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
    fn fetch_lanes(&self, [x, y]: &[[i32; LANES]; 2], live: u16) -> [[f32; 4]; LANES] {
        let (face, levels) = (self.index % 6, &self.sampler.texture().levels);
        let mut colors = [[0.0; 4]; LANES];
        for lane in set_lanes(live) {
            let (next, at) = cube::across_edge(face, [x[lane], y[lane]], self.axes[0].size.into());
            let [x, y] = at.map(|at| at as u32 + u32::from(self.border[0]));
            levels[self.index - face + next].read_span([x, y, 0], 1, |bytes| {
                self.decode(bytes, &mut colors[lane..=lane]);
            });
        }
        colors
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
