//! The nearest and linear filters within one image (GL 1.5 §3.8.8).

use super::wrap::{Axis, Taps};
use super::{Coordinates, Sampler, cube};
use crate::enums::{Compare, TextureTarget};
use crate::format::{Element, number, srgb};
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Color, Colors, Rows, Texels};
use crate::surface::Image;
use crate::texture::Wrap;

/// Which image each pixel reads.
#[derive(Clone, Copy)]
pub enum Images {
    /// The one with this key, as `Selection::keys` has them.
    One(i32),
    Selected,
    /// The level after the selected one.
    NextLevel,
}

#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub sampler: &'a Sampler,
    pub seamless: bool,
    pub live: &'a [u16],
    pub images: Images,
    /// If given, the samples are mixed into the colours with these weights.
    pub weights: Option<&'a Rows>,
}

#[inline(never)]
#[simd]
pub fn filter<S: Simd, C: Color<S>>(
    simd: S,
    pass: Pass<'_>,
    coordinates: &Coordinates,
    keys: &Rows,
    colors: &mut Colors,
) {
    let (one, step) = match pass.images {
        Images::One(key) => (Some(key), 0),
        Images::Selected => (None, 0),
        Images::NextLevel => (None, 2 * pass.sampler.faces()),
    };
    let mut level = Level::new(&pass, one.unwrap_or(1));
    for (block, &live) in pass.live.iter().enumerate().take(CHUNK) {
        let mut color = C::load(simd, colors, block);
        let mut left = live;
        while left != 0 {
            let mut these = left;
            if one.is_none() {
                let key = keys[block].int(left.trailing_zeros() as usize);
                these &= bits(keys[block].ints(simd).simd_eq(key));
                if key + step != level.key {
                    level = Level::new(&pass, key + step);
                }
            }
            let mut sampled: C = if level.plain {
                level.sample_plain(simd, coordinates, block, these)
            } else {
                sample_any(simd, &level, coordinates, block, these)
            };
            if let Some(weights) = pass.weights {
                sampled = color.towards(sampled, weights[block].ints(simd));
            }
            color = color.replace(lanes(simd, these), sampled);
            left &= !these;
        }
        color.store(colors, block);
    }
}

/// One image, and how to filter it.
struct Level<'a> {
    sampler: &'a Sampler,
    key: i32,
    image: &'a Image,
    linear: bool,
    dimensions: usize,
    axes: [Axis; 3],
    /// Whether taps beyond a cube face's edge come from the next face.
    seamless: bool,
    /// Whether the image is one layer of bytes, and no tap can fall outside it.
    plain: bool,
}

impl<'a> Level<'a> {
    #[inline(always)]
    fn new(pass: &Pass<'a>, key: i32) -> Self {
        let (sampler, linear) = (pass.sampler, key & 1 == 1);
        let texture = &**sampler.texture();
        let image = &*texture.levels[key as usize / 2];
        let dimensions = match texture.target {
            TextureTarget::D1 => 1,
            TextureTarget::D3 => 3,
            _ => 2,
        };
        let seamless = pass.seamless && sampler.is_cube();
        let axis = |axis: usize, size: u32| {
            if axis >= dimensions {
                return Axis {
                    wrap: Wrap::ClampToEdge,
                    size: 1,
                    scale: 0.0,
                };
            }
            let size = (size - 2 * texture.border) as i32;
            Axis {
                wrap: if seamless {
                    Wrap::Clamp
                } else {
                    texture.params.wrap[axis]
                },
                size,
                scale: if texture.target == TextureTarget::Rectangle {
                    1.0
                } else {
                    size as f32
                },
            }
        };
        let axes = [
            axis(0, image.width()),
            axis(1, image.height()),
            axis(2, image.layers()),
        ];
        let plain = dimensions < 3
            && texture.border == 0
            && image.format().element == Element::U8
            && !axes[0].reaches_border(linear)
            && !axes[1].reaches_border(linear);
        Self {
            sampler,
            key,
            image,
            linear,
            dimensions,
            axes,
            seamless,
            plain,
        }
    }

    #[inline(always)]
    fn texels(&self, layer: u32) -> Texels<'a> {
        let image = self.image;
        debug_assert!(image.format().bytes() == 4 && layer < image.layers());
        // SAFETY: callers have checked that the texels are four bytes. A sampled image is not
        // empty, and no image is over 2 GiB.
        unsafe {
            Texels::new(
                image.row_ptr(0, layer),
                image.pitch(),
                image.width(),
                image.height(),
            )
        }
    }

    /// `sample_any`, without the cases that `plain` rules out.
    #[inline(always)]
    fn sample_plain<S: Simd, C: Color<S>>(
        &self,
        simd: S,
        [s, t, _]: &Coordinates,
        block: usize,
        live: u16,
    ) -> C {
        let (s, t) = (s[block].floats(simd), t[block].floats(simd));
        if self.linear {
            let (x, y) = (self.axes[0].linear(s), self.axes[1].linear(t));
            bilinear(
                from_bytes(self.texels(0).gather_four(x.texels, y.texels, live)),
                x,
                y,
            )
        } else {
            C::from_rgba8(self.texels(0).gather_one(
                self.axes[0].nearest(s),
                self.axes[1].nearest(t),
                live,
            ))
        }
    }

    /// Whether each texel lies outside the image, which has no border of its own.
    #[inline(always)]
    fn outside<S: Simd>(&self, axis: usize, texel: Ints<S>) -> Mask<S> {
        texel
            .bitcast::<Words<S>>()
            .simd_ge(self.axes[axis].size as u32)
    }

    /// One texel, of any format, as the filter sees it. `reference` is for a depth comparison.
    fn fetch(&self, [mut x, mut y, z]: [i32; 3], reference: f32) -> [f32; 4] {
        let texture = &**self.sampler.texture();
        let mut image = self.image;
        if self.seamless {
            let (index, face) = (self.key as usize / 2, self.key as usize / 2 % 6);
            let next;
            (next, [x, y]) = cube::across_edge(face, [x, y], self.axes[0].size);
            image = &texture.levels[index - face + next];
        }
        let border = |axis: usize| {
            if axis < self.dimensions {
                texture.border as i32
            } else {
                0
            }
        };
        let at = [x + border(0), y + border(1), z + border(2)].map(|at| at as u32);
        let format = image.format();
        let mut color = texture.params.border_color;
        if at[0] < image.width() && at[1] < image.height() && at[2] < image.layers() {
            image.read_span(at, 1, |bytes| {
                color = format.decode(bytes);
                if format.element == Element::Srgb8 {
                    for (channel, &byte) in color[..3].iter_mut().zip(bytes) {
                        *channel = srgb::linear_table()[usize::from(byte)];
                    }
                }
            });
        }
        if self.sampler.compares() {
            let passes = holds(
                texture.params.compare_func,
                number::saturate(reference),
                color[0],
            );
            color[0] = f32::from(u8::from(passes));
        }
        if texture.base.has_depth() {
            [color[0]; 4]
        } else {
            color
        }
    }

    #[inline(never)]
    fn fetch_lanes(&self, at: &[[i32; LANES]; 3], references: &Row, live: u16) -> [Row; 4] {
        let mut channels = [Row::ZERO; 4];
        for lane in (0..LANES).filter(|lane| live >> lane & 1 == 1) {
            let color = self.fetch([at[0][lane], at[1][lane], at[2][lane]], references.0[lane]);
            for (channel, value) in channels.iter_mut().zip(color) {
                channel.0[lane] = value;
            }
        }
        channels
    }
}

fn holds(compare: Compare, reference: f32, depth: f32) -> bool {
    match compare {
        Compare::Never => false,
        Compare::Less => reference < depth,
        Compare::Equal => reference == depth,
        Compare::LessEqual => reference <= depth,
        Compare::Greater => reference > depth,
        Compare::NotEqual => reference != depth,
        Compare::GreaterEqual => reference >= depth,
        Compare::Always => true,
    }
}

#[inline(always)]
fn from_bytes<S: Simd, C: Color<S>>([a, b, c, d]: [Words<S>; 4]) -> [C; 4] {
    [
        C::from_rgba8(a),
        C::from_rgba8(b),
        C::from_rgba8(c),
        C::from_rgba8(d),
    ]
}

#[inline(always)]
fn bilinear<S: Simd, C: Color<S>>([a, b, c, d]: [C; 4], x: Taps<S>, y: Taps<S>) -> C {
    a.towards(b, x.weight)
        .towards(c.towards(d, x.weight), y.weight)
}

/// Filters an image of any format, border and number of dimensions.
#[inline(never)]
#[simd]
fn sample_any<S: Simd, C: Color<S>>(
    simd: S,
    level: &Level<'_>,
    coordinates: &Coordinates,
    block: usize,
    live: u16,
) -> C {
    let zero = Ints::splat(simd, 0);
    let mut taps = [Taps {
        texels: [zero; 2],
        weight: zero,
    }; 3];
    for (axis, taps) in taps.iter_mut().enumerate().take(level.dimensions) {
        let coordinate = coordinates[axis][block].floats(simd);
        if level.linear {
            *taps = level.axes[axis].linear(coordinate);
        } else {
            taps.texels = [level.axes[axis].nearest(coordinate); 2];
        }
    }
    let [x, y, z] = taps;
    let texture = level.sampler.texture();
    let in_bytes =
        level.image.format().element == Element::U8 && texture.border == 0 && !level.seamless;
    let border = C::splat(simd, texture.params.border_color);

    let mut slices = [border; 2];
    let depth = if level.linear && level.dimensions == 3 {
        2
    } else {
        1
    };
    for (slice, layers) in slices.iter_mut().zip(z.texels).take(depth) {
        let mut corners = [border; 4];
        if in_bytes {
            let mut left = live & !bits(level.outside(2, layers));
            while left != 0 {
                let layer = layers[left.trailing_zeros() as usize];
                let these = left & bits(layers.simd_eq(layer));
                let fetched: [C; 4] = from_bytes(
                    level
                        .texels(layer as u32)
                        .gather_four(x.texels, y.texels, these),
                );
                for (index, corner) in corners.iter_mut().enumerate() {
                    let outside = level.outside(0, x.texels[index & 1])
                        | level.outside(1, y.texels[index >> 1]);
                    *corner = corner.replace(lanes(simd, these) & !outside, fetched[index]);
                }
                left &= !these;
            }
        } else {
            for (index, corner) in
                corners
                    .iter_mut()
                    .enumerate()
                    .take(if level.linear { 4 } else { 1 })
            {
                let at = [*x.texels[index & 1], *y.texels[index >> 1], *layers];
                let [r, g, b, a] = &level.fetch_lanes(&at, &coordinates[2][block], live);
                *corner = C::from_floats([
                    r.floats(simd),
                    g.floats(simd),
                    b.floats(simd),
                    a.floats(simd),
                ]);
            }
        }
        *slice = bilinear(corners, x, y);
    }
    slices[0].towards(slices[1], z.weight)
}
