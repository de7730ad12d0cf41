//! The nearest and linear filters within one image (GL 1.5 §3.8.8).

use std::mem::MaybeUninit;

use super::wrap::{Axis, Taps};
use super::{Coordinates, Sampler, cube};
use crate::enums::{Compare, TextureTarget};
use crate::format::{Element, number, srgb};
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Color, Colors, Narrow, Rows, Texels, to_rgba8};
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
    let mut left = [0; CHUNK];
    let left = &mut left[..pass.live.len()];
    left.copy_from_slice(pass.live);
    while let Some(first) = left.iter().position(|&live| live != 0) {
        let selected = keys[first].int(left[first].trailing_zeros() as usize);
        let mut spots = Spots::default();
        for (block, left) in left.iter_mut().enumerate().skip(first) {
            let live = match pass.images {
                Images::One(_) => *left,
                _ => *left & bits(keys[block].ints(simd).simd_eq(selected)),
            };
            spots.push(
                Spot {
                    block: block as u16,
                    live,
                },
                live != 0,
            );
            *left ^= live;
        }
        let level = Level::new(
            &pass,
            match pass.images {
                Images::One(key) => key,
                Images::Selected => selected,
                Images::NextLevel => selected + 2 * pass.sampler.faces(),
            },
        );
        let mut sink = Sink {
            colors,
            weights: pass.weights,
        };
        if !C::WIDE && level.dimensions < 3 && level.in_bytes {
            filter_plane(simd, &level, &spots, coordinates, sink);
        } else {
            for &spot in spots.all() {
                sink.put(
                    simd,
                    spot,
                    sample_any::<S, C>(simd, &level, coordinates, spot),
                );
            }
        }
    }
}

/// Some pixels of one of the chunk's blocks.
#[derive(Clone, Copy, Default)]
struct Spot {
    block: u16,
    live: u16,
}

impl Spot {
    #[inline(always)]
    fn block(self) -> usize {
        usize::from(self.block) % CHUNK
    }
}

#[derive(Default)]
struct Spots {
    list: [Spot; CHUNK],
    len: usize,
}

impl Spots {
    #[inline(always)]
    fn push(&mut self, spot: Spot, wanted: bool) {
        self.list[self.len % CHUNK] = spot;
        self.len += usize::from(wanted);
    }

    #[inline(always)]
    fn all(&self) -> &[Spot] {
        &self.list[..self.len]
    }
}

struct Sink<'a> {
    colors: &'a mut Colors,
    weights: Option<&'a Rows>,
}

impl Sink<'_> {
    #[inline(always)]
    fn put<S: Simd, C: Color<S>>(&mut self, simd: S, spot: Spot, mut sampled: C) {
        let color = C::load(simd, self.colors, spot.block());
        if let Some(weights) = self.weights {
            sampled = color.towards(sampled, weights[spot.block()].ints(simd));
        }
        color
            .replace(lanes(simd, spot.live), sampled)
            .store(self.colors, spot.block());
    }
}

/// `sample_any` for one layer of bytes, which is nearly all texturing. Each step has a loop of its
/// own, since together they are a chain too long for the processor to overlap two blocks.
#[inline(never)]
#[simd]
fn filter_plane<S: Simd>(
    simd: S,
    level: &Level<'_>,
    spots: &Spots,
    [s, t, _]: &Coordinates,
    mut sink: Sink<'_>,
) {
    let (texels, axes, linear) = (
        level.texels(0),
        [level.axes[0], level.axes[1]],
        level.linear,
    );
    let mut found = [MaybeUninit::<(Taps<S>, u32)>::uninit(); CHUNK];
    let (mut near, mut scattered) = (Spots::default(), Spots::default());
    for &spot in spots.all() {
        let taps = Taps::new(
            axes,
            [s[spot.block()].floats(simd), t[spot.block()].floats(simd)],
            linear,
        );
        let (is_near, corner) = texels.locate(taps.texels, spot.live);
        found[spot.block()].write((taps, corner));
        near.push(spot, is_near);
        scattered.push(spot, !is_near);
    }
    // SAFETY: it is called only for the spots of the loop above.
    let found = |spot: Spot| unsafe { found[spot.block()].assume_init_ref() };

    if linear {
        for &spot in near.all() {
            let (taps, corner) = found(spot);
            sink.put(
                simd,
                spot,
                bilinear::<S, Narrow<S>>(from_bytes(texels.pick(*corner, taps.texels)), taps),
            );
        }
    } else {
        for &spot in near.all() {
            let (taps, corner) = found(spot);
            sink.put(
                simd,
                spot,
                Narrow::from_rgba8(texels.pick(*corner, taps.texels)[0]),
            );
        }
    }
    let border = Words::splat(
        simd,
        to_rgba8(simd, level.sampler.texture().params.border_color),
    );
    for &spot in scattered.all() {
        let (taps, _) = found(spot);
        if linear {
            sink.put(
                simd,
                spot,
                bilinear::<S, Narrow<S>>(from_bytes(texels.gather_four(taps.texels, border)), taps),
            );
        } else {
            sink.put(
                simd,
                spot,
                Narrow::from_rgba8(texels.gather(taps.texels[0], border)),
            );
        }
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
    /// Whether every tap is four bytes of this image, or the border colour.
    in_bytes: bool,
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
                return Axis::new(Wrap::ClampToEdge, 1, 0);
            }
            let size = size - 2 * texture.border;
            let wrap = if seamless {
                Wrap::Clamp
            } else {
                texture.params.wrap[axis]
            };
            Axis::new(
                wrap,
                size,
                if texture.target == TextureTarget::Rectangle {
                    1
                } else {
                    size
                },
            )
        };
        let axes = [
            axis(0, image.width()),
            axis(1, image.height()),
            axis(2, image.layers()),
        ];
        let in_bytes = image.format().element == Element::U8 && texture.border == 0 && !seamless;
        Self {
            sampler,
            key,
            image,
            linear,
            dimensions,
            axes,
            seamless,
            in_bytes,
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

    /// One texel, of any format, as the filter sees it. `reference` is for a depth comparison.
    fn fetch(&self, [mut x, mut y, z]: [i32; 3], reference: f32) -> [f32; 4] {
        let texture = &**self.sampler.texture();
        let mut image = self.image;
        if self.seamless {
            let (index, face) = (self.key as usize / 2, self.key as usize / 2 % 6);
            let next;
            (next, [x, y]) = cube::across_edge(face, [x, y], self.axes[0].size.into());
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
fn bilinear<S: Simd, C: Color<S>>([a, b, c, d]: [C; 4], taps: &Taps<S>) -> C {
    let [x, y] = taps.weights;
    a.towards(b, x).towards(c.towards(d, x), y)
}

/// Filters an image of any format, border and number of dimensions.
#[inline(never)]
#[simd]
fn sample_any<S: Simd, C: Color<S>>(
    simd: S,
    level: &Level<'_>,
    [s, t, r]: &Coordinates,
    spot: Spot,
) -> C {
    let ([x, y, z], block) = (level.axes, spot.block());
    let taps = Taps::new(
        [x, y],
        [s[block].floats(simd), t[block].floats(simd)],
        level.linear,
    );
    let layers = Taps::new([z; 2], [r[block].floats(simd); 2], level.linear);
    let border = C::splat(simd, level.sampler.texture().params.border_color);
    let mut slices = [border; 2];
    let depth = if level.linear && level.dimensions == 3 {
        2
    } else {
        1
    };
    for (index, slice) in slices.iter_mut().enumerate().take(depth) {
        let layer = layers.texel(0, index);
        let mut corners = [border; 4];
        if level.in_bytes {
            let mut left = spot.live & bits(layer.simd_ge(0) & layer.simd_lt(i32::from(z.size)));
            while left != 0 {
                let one = layer[left.trailing_zeros() as usize];
                let (these, texels) = (left & bits(layer.simd_eq(one)), level.texels(one as u32));
                let fetched: [C; 4] = from_bytes(match texels.locate(taps.texels, these) {
                    (true, corner) => texels.pick(corner, taps.texels),
                    (false, _) => texels.gather_four(taps.texels, border.rgba8()),
                });
                for (index, corner) in corners.iter_mut().enumerate() {
                    let inside = texels.holds(Texels::corner(taps.texels, index));
                    *corner = corner.replace(lanes(simd, these) & inside, fetched[index]);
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
                let at = [
                    *taps.texel(0, index & 1),
                    *taps.texel(1, index >> 1),
                    *layer,
                ];
                let [red, green, blue, alpha] = &level.fetch_lanes(&at, &r[block], spot.live);
                *corner = C::from_floats([
                    red.floats(simd),
                    green.floats(simd),
                    blue.floats(simd),
                    alpha.floats(simd),
                ]);
            }
        }
        *slice = bilinear(corners, &taps);
    }
    if depth == 2 {
        slices[0].towards(slices[1], layers.weights[0])
    } else {
        slices[0]
    }
}
