//! From coordinates to the texels that a filter reads (GL 1.5 §3.8.7, §3.8.8).

use crate::simd::prelude::*;
use crate::simd::{Pairs, pair};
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
    wrap: Wrap,
    /// From a coordinate to a position, and the range of that.
    scale: f32,
    range: [f32; 2],
}

impl Axis {
    /// `scale` is the texels in one unit of the coordinate.
    #[inline(always)]
    pub fn new(wrap: Wrap, size: u32, scale: u32) -> Self {
        let margin = if wrap == Wrap::ClampToBorder {
            TEXEL / 2
        } else {
            0
        };
        let range = [-margin as f32, (size as i32 * TEXEL + margin) as f32];
        Self {
            size: size as u16,
            wrap,
            scale: (scale as i32 * TEXEL) as f32,
            range,
        }
    }

    #[inline(always)]
    pub fn reaches_border(self, linear: bool) -> bool {
        self.wrap == Wrap::ClampToBorder || (self.wrap == Wrap::Clamp && linear)
    }

    /// The texels that stand for the one before the first, and for the one after the last.
    #[inline(always)]
    fn beyond(self, linear: bool) -> [u16; 2] {
        match self.wrap {
            Wrap::Repeat => [self.size - 1, 0],
            _ if self.reaches_border(linear) => [u16::MAX, self.size],
            _ => [0, self.size - 1],
        }
    }

    #[inline(always)]
    fn position<S: Simd>(self, mut coordinate: Floats<S>) -> Ints<S> {
        if self.wrap == Wrap::Repeat {
            coordinate -= coordinate.floor();
        } else if self.wrap == Wrap::MirroredRepeat {
            let half = coordinate * 0.5;
            coordinate = (half - half.round_ties_even()).abs() * 2.0;
        }
        clamp(coordinate * self.scale, self.range[0], self.range[1]).to_int()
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
    pub fn new(axes: [Axis; 2], coordinates: [Floats<S>; 2], linear: bool) -> Self {
        Self::unwrapped(axes, coordinates, linear).wrapped(axes, linear)
    }

    /// Right for the pixels that read nothing beyond the image's edges.
    #[inline(always)]
    pub fn unwrapped([x, y]: [Axis; 2], [s, t]: [Floats<S>; 2], linear: bool) -> Self {
        let (shift, fraction) = if linear {
            (-TEXEL / 2, TEXEL - 1)
        } else {
            (NEAREST_BIAS, 0)
        };
        let (u, v) = (x.position(s) + shift, y.position(t) + shift);
        let first: Pairs<S> =
            (u.bitcast::<Words<S>>() >> 16 | v.bitcast::<Words<S>>() & 0xFFFF_0000).bitcast();
        Self {
            texels: [first, first + u16::from(linear)],
            weights: [(u & fraction) >> 1, (v & fraction) >> 1],
        }
    }

    #[inline(always)]
    pub fn wrapped(self, [x, y]: [Axis; 2], linear: bool) -> Self {
        let (first, simd) = (self.texels[0], self.texels[0].simd);
        let ([x_before, x_after], [y_before, y_after]) = (x.beyond(linear), y.beyond(linear));
        let (size, after) = (pair(simd, [x.size, y.size]), pair(simd, [x_after, y_after]));
        let second = first + 1;
        let first = second.simd_eq(0).select(
            pair(simd, [x_before, y_before]),
            first.simd_eq(size).select(after, first),
        );
        let second = if linear {
            second.simd_ge(size).select(after, second)
        } else {
            first
        };
        Self {
            texels: [first, second],
            ..self
        }
    }

    /// The first or second texel along one axis.
    #[inline(always)]
    pub fn texel(&self, axis: usize, which: usize) -> Ints<S> {
        self.texels[which].bitcast::<Ints<S>>() << (16 - 16 * axis as u32) >> 16
    }
}
