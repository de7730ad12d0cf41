//! The nearest and linear filters within one image (GL 1.5 §3.8.8).

use fearless_simd::u16x32;

use super::level::{Fetching, Level};
use super::wrap::{Footprints, Taps};
use super::{Coordinates, Sampler, plane, special};
use crate::bits::set_bits;
use crate::format::Element;
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Color, Colors, Rows};
use crate::sys::options;

/// Which image each pixel reads.
#[derive(Clone, Copy)]
pub enum Images {
    /// The one with this key, as `Selection::keys` has them.
    One(i32),
    Selected,
    /// The level after the selected one.
    NextLevel,
}

impl Images {
    pub fn next_level(self, sampler: &Sampler) -> Self {
        match self {
            Self::One(key) => Self::One(key + 2 * sampler.faces()),
            _ => Self::NextLevel,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub sampler: &'a Sampler,
    pub seamless: bool,
    /// The pixels of each block that need a sample.
    pub live: &'a [u16; CHUNK],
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
    footprints: &mut Footprints,
    colors: &mut Colors,
) {
    let mut left = Spots::new(simd, *pass.live);
    let mut overwrites = pass.weights.is_none();
    while let Some(first) = each_block(left.blocks).next() {
        let selected = keys[first].int(left.live[first].trailing_zeros() as usize);
        let mut live = left.live;
        if !matches!(pass.images, Images::One(_)) {
            for block in each_block(left.blocks) {
                live[block] &= bits(keys[block].ints(simd).simd_eq(selected));
            }
        }
        let spots = Spots::new(simd, live);
        left = Spots::new(
            simd,
            std::array::from_fn(|block| left.live[block] ^ live[block]),
        );
        let key = match pass.images {
            Images::One(key) => key,
            Images::Selected => selected,
            Images::NextLevel => selected + 2 * pass.sampler.faces(),
        };
        let level = Level::new(pass.sampler, key, pass.seamless);
        let mut sink = Sink {
            colors,
            live: &spots.live,
            weights: pass.weights,
            overwrites: std::mem::take(&mut overwrites),
        };
        let plain = level.border == [0; 3] && !level.seamless;
        let quicker = match (level.fetching, level.dimensions, level.linear) {
            _ if !options::fast_paths() => None,
            (Fetching::Bytes, ..3, _) if !C::WIDE => Some(plane::filter as Quicker<S>),
            _ if !plain => None,
            (Fetching::Bytes, 3, true) if !C::WIDE && !level.axes[2].reaches_border => {
                Some(special::volume as Quicker<S>)
            }
            (Fetching::Depths, 2, false) if !C::WIDE && pass.sampler.compares => {
                Some(special::shadow as Quicker<S>)
            }
            (Fetching::Depths, 2, true) if !C::WIDE && pass.sampler.compares => {
                Some(special::soft_shadow as Quicker<S>)
            }
            (Fetching::Shorts, 2, true) if C::WIDE && level.element() == Element::U16 => {
                Some(special::shorts as Quicker<S>)
            }
            _ => None,
        };
        let mut request = Request {
            level: &level,
            blocks: spots.blocks,
            coordinates,
        };
        if let Some(quicker) = quicker {
            request.blocks = quicker(simd, request, footprints, &mut sink);
        }
        if request.blocks != 0 {
            filter_any::<S, C>(simd, request, sink);
        }
    }
}

/// Filters some blocks of one kind of image, and gives those that it leaves to `filter_any`.
type Quicker<S> = fn(S, Request<'_>, &mut Footprints, &mut Sink<'_>) -> u32;

/// Some blocks to filter in one image. What a filter writes is passed beside this, so that the
/// compiler knows it to be apart.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub level: &'a Level<'a>,
    pub blocks: u32,
    pub coordinates: &'a Coordinates,
}

/// Some pixels of a chunk.
struct Spots {
    live: [u16; CHUNK],
    /// A bit for each block that has any.
    blocks: u32,
}

impl Spots {
    #[inline(always)]
    fn new<S: Simd>(simd: S, live: [u16; CHUNK]) -> Self {
        let empty = u16x32::load_array(simd, live).simd_eq(0);
        Self {
            live,
            blocks: !empty.to_bitmask() as u32,
        }
    }
}

#[inline(always)]
pub fn each_block(blocks: u32) -> impl Iterator<Item = usize> {
    set_bits(blocks).map(|block| block % CHUNK)
}

pub struct Sink<'a> {
    colors: &'a mut Colors,
    pub live: &'a [u16; CHUNK],
    weights: Option<&'a Rows>,
    /// Whether no pixel has its colour yet, so that whole blocks can be written.
    overwrites: bool,
}

impl Sink<'_> {
    /// A copy, which the compiler can keep in registers.
    #[inline(always)]
    pub fn reborrow(&mut self) -> Sink<'_> {
        Sink {
            colors: self.colors,
            ..*self
        }
    }

    #[inline(always)]
    pub fn put<S: Simd, C: Color<S>>(&mut self, simd: S, block: usize, mut sampled: C) {
        if self.overwrites {
            return sampled.store(self.colors, block);
        }
        let color = C::load(simd, self.colors, block);
        if let Some(weights) = self.weights {
            sampled = color.towards(sampled, weights[block].ints(simd));
        }
        color
            .replace(lanes(simd, self.live[block]), sampled)
            .store(self.colors, block);
    }
}

/// Filters an image of any format, border and number of dimensions.
#[inline(never)]
#[simd]
fn filter_any<S: Simd, C: Color<S>>(simd: S, request: Request<'_>, mut sink: Sink<'_>) {
    let Request {
        level,
        blocks,
        coordinates: [s, t, r],
    } = request;
    let (texels, [x, y, z], linear) = (level.texels(simd), &level.axes, level.linear);
    for block in each_block(blocks) {
        let taps = Taps::new(
            [x, y],
            [s[block].floats(simd), t[block].floats(simd)],
            linear,
        );
        let (r, zero) = (r[block].floats(simd), Ints::splat(simd, 0));
        let (mut layers, mut weight) = ([zero; 2], zero);
        if level.dimensions == 3 {
            let across = Taps::new([z; 2], [r; 2], linear);
            (layers, weight) = ([across.texel(0, 0), across.texel(0, 1)], across.weights[0]);
        }
        let mut color = C::splat(simd, [0.0; 4]);
        let count = 1 + usize::from(linear && level.dimensions == 3);
        for (index, &layer) in layers[..count].iter().enumerate() {
            let filtered: C = level.filter(texels, &taps, layer, r, sink.live[block]);
            color = if index == 0 {
                filtered
            } else {
                color.towards(filtered, weight)
            };
        }
        sink.put(simd, block, color);
    }
}
