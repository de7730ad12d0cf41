//! From coordinates to the texels that a filter reads (GL 1.5 §3.8.7, §3.8.8).

use super::Coordinates;
use super::filter::each_block;
use crate::simd::prelude::*;
use crate::simd::{Pairs, Rows, pair};
use crate::texture::Wrap;

/// Positions have 16 bits of fraction.
const TEXEL: i32 = 1 << 16;

/// A pixel whose centre maps onto the boundary of two texels should take the upper one, whatever
/// the rounding of its interpolation. So the nearest filter looks this far ahead.
const NEAREST_BIAS: i32 = TEXEL >> 10;

/// One dimension of an image, and its wrap mode. Texel -1 and texel `size` are the border.
#[derive(Clone, Copy)]
pub struct Axis {
    /// In texels, without the border.
    pub size: u16,
    pub reaches_border: bool,
    wrap: Wrap,
    /// From a coordinate to a position, and the range of that.
    scale: f32,
    range: [f32; 2],
    /// From a position to that of the filter's first texel.
    shift: i32,
    /// Of the latter, where `range` is too coarse to say it.
    greatest: i32,
    /// The texels that stand for the one before the first, and for the one after the last.
    pub beyond: [u16; 2],
}

impl Axis {
    /// `scale` is the texels in one unit of the coordinate.
    #[inline(always)]
    pub fn new(wrap: Wrap, size: u32, scale: u32, linear: bool) -> Self {
        let margin = if wrap == Wrap::ClampToBorder {
            TEXEL / 2
        } else {
            0
        };
        let range = [-margin as f32, (size as i32 * TEXEL + margin) as f32];
        let reaches_border = wrap == Wrap::ClampToBorder || (wrap == Wrap::Clamp && linear);
        let size = size as u16;
        Self {
            size,
            reaches_border,
            wrap,
            scale: (scale as i32 * TEXEL) as f32,
            range,
            shift: if linear { -TEXEL / 2 } else { NEAREST_BIAS },
            greatest: i32::MAX,
            beyond: match wrap {
                Wrap::Repeat => [size - 1, 0],
                _ if reaches_border => [u16::MAX, size],
                _ => [0, size - 1],
            },
        }
    }

    /// For a linear filter of bytes. Beyond the centre of an edge texel that stands for its own
    /// neighbour, the filter gives that texel. So does the last position before the centre, and
    /// there the filter need not wrap.
    #[inline(always)]
    pub fn kept_inside(self) -> Self {
        if self.size < 2 || self.beyond != [0, self.size - 1] {
            return self;
        }
        let last = i32::from(self.size - 1) * TEXEL;
        Self {
            range: [(TEXEL / 2) as f32, (last + TEXEL / 2) as f32],
            greatest: last - 1,
            ..self
        }
    }

    /// Where the filter's first texel lies, with 16 bits of fraction.
    #[inline(always)]
    fn position<S: Simd>(&self, mut coordinate: Floats<S>) -> Ints<S> {
        if self.wrap == Wrap::Repeat {
            coordinate -= coordinate.floor();
        } else if self.wrap == Wrap::MirroredRepeat {
            let half = coordinate * 0.5;
            coordinate = (half - half.round_ties_even()).abs() * 2.0;
        }
        let mut position = max(coordinate * self.scale, self.range[0]);
        if self.wrap != Wrap::Repeat {
            position = min(position, self.range[1]);
        }
        (position.to_int::<Ints<S>>() + self.shift).min(self.greatest)
    }
}

/// Where a filter reads before it is wrapped, along two axes at once.
#[derive(Clone, Copy)]
pub struct Footprint<S: Simd> {
    pub first: Pairs<S>,
    /// Of the way to the next texel, in 16 bits.
    pub fractions: Pairs<S>,
}

/// Those of a chunk.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Footprints {
    pub firsts: Rows,
    pub fractions: Rows,
}

impl Footprints {
    #[inline(never)]
    #[simd]
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        axes: [Axis; 2],
        blocks: u32,
        [s, t, _]: &Coordinates,
    ) {
        // The loop is compiled for the usual wrap modes, so that it has no choice to make.
        macro_rules! each_block {
            ($axes:expr) => {{
                let [x, y] = $axes;
                for block in each_block(blocks) {
                    let at = [s[block].floats(simd), t[block].floats(simd)];
                    let Footprint { first, fractions } = Footprint::new([&x, &y], at);
                    (self.firsts[block], self.fractions[block]) =
                        (Row::of(first), Row::of(fractions));
                }
            }};
        }
        let clamps = |axis: &Axis| !matches!(axis.wrap, Wrap::Repeat | Wrap::MirroredRepeat);
        if axes.iter().all(|axis| axis.wrap == Wrap::Repeat) {
            each_block!(axes.map(|axis| Axis {
                wrap: Wrap::Repeat,
                greatest: i32::MAX,
                ..axis
            }))
        } else if axes.iter().all(clamps) {
            each_block!(axes.map(|axis| Axis {
                wrap: Wrap::ClampToEdge,
                ..axis
            }))
        } else {
            each_block!(axes)
        }
    }
}

impl<S: Simd> Footprint<S> {
    #[inline(always)]
    pub fn load(simd: S, all: &Footprints, block: usize) -> Self {
        Self {
            first: all.firsts[block].words(simd).bitcast(),
            fractions: all.fractions[block].words(simd).bitcast(),
        }
    }

    #[inline(always)]
    pub fn new([x, y]: [&Axis; 2], [s, t]: [Floats<S>; 2]) -> Self {
        let (u, v): (Words<S>, Words<S>) = (x.position(s).bitcast(), y.position(t).bitcast());
        // Without `whole`, the compiler would use a slow shuffle of two vectors for each.
        Self {
            first: (whole(u >> 16) | v & 0xFFFF_0000).bitcast(),
            fractions: (u & 0xFFFF | whole(v << 16)).bitcast(),
        }
    }

    /// For a linear filter, the weight of the second texel along each axis.
    #[inline(always)]
    pub fn weights(self) -> [Ints<S>; 2] {
        let weights: Words<S> = (self.fractions >> 1).bitcast();
        [(weights & 0xFFFF).bitcast(), (weights >> 16).bitcast()]
    }

    /// For a linear filter of bytes, the nearest texels, if the others weigh too little to change
    /// any result.
    #[inline(always)]
    pub fn on_centres(self) -> Option<Pairs<S>> {
        // This much of a difference of 255 is under a half.
        const SLIGHT: u16 = 128;
        let beyond =
            (self.fractions + SLIGHT).saturating_sub(pair(self.first.simd, [2 * SLIGHT; 2]));
        (bits(beyond.bitcast::<Words<S>>().simd_eq(0)) == u16::MAX)
            .then_some(self.first + (self.fractions >> 15))
    }

    #[inline(always)]
    pub fn wrapped(self, [x, y]: [&Axis; 2], linear: bool) -> Taps<S> {
        let (first, simd) = (self.first, self.first.simd);
        let (size, after) = (
            pair(simd, [x.size, y.size]),
            pair(simd, [x.beyond[1], y.beyond[1]]),
        );
        let second = first + 1;
        let first = second.simd_eq(0).select(
            pair(simd, [x.beyond[0], y.beyond[0]]),
            first.simd_eq(size).select(after, first),
        );
        if linear {
            Taps {
                texels: [first, second.simd_ge(size).select(after, second)],
                weights: self.weights(),
            }
        } else {
            Taps {
                texels: [first; 2],
                weights: [Ints::splat(simd, 0); 2],
            }
        }
    }
}

/// Where a filter reads, along two axes at once.
#[derive(Clone, Copy)]
pub struct Taps<S: Simd> {
    /// The first texel, and the second. For the nearest filter they are the same.
    pub texels: [Pairs<S>; 2],
    /// Of the second texel, along each axis.
    pub weights: [Ints<S>; 2],
}

impl<S: Simd> Taps<S> {
    #[inline(always)]
    pub fn new(axes: [&Axis; 2], coordinates: [Floats<S>; 2], linear: bool) -> Self {
        Footprint::new(axes, coordinates).wrapped(axes, linear)
    }

    /// The first or second texel along one axis.
    #[inline(always)]
    pub fn texel(&self, axis: usize, which: usize) -> Ints<S> {
        self.texels[which].bitcast::<Ints<S>>() << (16 - 16 * axis as u32) >> 16
    }
}
