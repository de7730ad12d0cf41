//! The nearest and linear filters within one image (GL 1.5 §3.8.8).

use std::mem::MaybeUninit;

use super::level::{Fetching, Level, bilinear, from_bytes};
use super::wrap::Taps;
use super::{Coordinates, Sampler};
use crate::options;
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Color, Colors, Narrow, Rows, corner, to_rgba8};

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
    let mut overwrites = pass.weights.is_none();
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
        let key = match pass.images {
            Images::One(key) => key,
            Images::Selected => selected,
            Images::NextLevel => selected + 2 * pass.sampler.faces(),
        };
        let level = Level::new(pass.sampler, key, pass.seamless);
        let sink = Sink {
            colors,
            weights: pass.weights,
            overwrites: std::mem::take(&mut overwrites),
        };
        let is_plane = level.dimensions < 3 && level.fetching == Fetching::Bytes;
        if !C::WIDE && is_plane && options::fast_paths() {
            filter_plane(simd, &level, &spots, coordinates, sink);
        } else {
            filter_any::<S, C>(simd, &level, &spots, coordinates, sink);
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
    /// Whether no pixel has its colour yet, so that whole blocks can be written.
    overwrites: bool,
}

impl Sink<'_> {
    #[inline(always)]
    fn put<S: Simd, C: Color<S>>(&mut self, simd: S, spot: Spot, mut sampled: C) {
        if self.overwrites {
            return sampled.store(self.colors, spot.block());
        }
        let color = C::load(simd, self.colors, spot.block());
        if let Some(weights) = self.weights {
            sampled = color.towards(sampled, weights[spot.block()].ints(simd));
        }
        color
            .replace(lanes(simd, spot.live), sampled)
            .store(self.colors, spot.block());
    }
}

/// `filter_any` for one layer of bytes, which is nearly all texturing. Each step has a loop of its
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
        level.texels(simd),
        [level.axes[0], level.axes[1]],
        level.linear,
    );
    let mut found = [MaybeUninit::<(Taps<S>, u32)>::uninit(); CHUNK];
    let (mut near, mut scattered) = (Spots::default(), Spots::default());
    for &spot in spots.all() {
        let at = [s[spot.block()].floats(simd), t[spot.block()].floats(simd)];
        let mut taps = Taps::unwrapped(axes, at, linear);
        if texels.picks_wrapped() {
            taps = taps.wrapped(axes, linear);
        }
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
                Narrow::from_rgba8(texels.pick_one(*corner, taps.texels[0])),
            );
        }
    }
    let border = Words::splat(simd, to_rgba8(simd, level.border_color()));
    let reaches_border = level.reaches_border();
    for &spot in scattered.all() {
        let (mut taps, _) = *found(spot);
        if !texels.picks_wrapped() {
            taps = taps.wrapped(axes, linear);
        }
        let mut words = match linear {
            true if texels.are_neighbours(taps.texels, spot.live) => {
                texels.gather_neighbours(taps.texels)
            }
            true => texels.gather_four(taps.texels),
            false => [texels.gather(taps.texels[0]); 4],
        };
        if reaches_border {
            for (index, word) in words.iter_mut().enumerate() {
                *word = texels
                    .holds(corner(taps.texels, index))
                    .select(*word, border);
            }
        }
        let corners: [Narrow<S>; 4] = from_bytes(words);
        sink.put(
            simd,
            spot,
            if linear {
                bilinear(corners, &taps)
            } else {
                corners[0]
            },
        );
    }
}

/// Filters an image of any format, border and number of dimensions.
#[inline(never)]
#[simd]
fn filter_any<S: Simd, C: Color<S>>(
    simd: S,
    level: &Level<'_>,
    spots: &Spots,
    [s, t, r]: &Coordinates,
    mut sink: Sink<'_>,
) {
    let ([x, y, z], linear) = (level.axes, level.linear);
    for &spot in spots.all() {
        let block = spot.block();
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
            let filtered: C = level.filter(&taps, layer, r, spot.live);
            color = if index == 0 {
                filtered
            } else {
                color.towards(filtered, weight)
            };
        }
        sink.put(simd, spot, color);
    }
}
