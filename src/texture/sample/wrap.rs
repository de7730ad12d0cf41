//! From a coordinate to the texels along one axis (GL 1.5 §3.8.7, §3.8.8).

use crate::simd::WEIGHT_ONE;
use crate::simd::prelude::*;
use crate::texture::Wrap;

/// A pixel whose centre maps onto the boundary of two texels should take the upper one, whatever
/// the rounding of its interpolation. So the nearest filter looks this far ahead.
const NEAREST_BIAS: i32 = WEIGHT_ONE >> 10;

#[derive(Clone, Copy)]
pub struct Axis {
    pub wrap: Wrap,
    /// In texels, without the border.
    pub size: i32,
    /// Texels in one unit of the coordinate.
    pub scale: f32,
}

/// Texel -1 and texel `size` are the border.
#[derive(Clone, Copy)]
pub struct Taps<S: Simd> {
    pub texels: [Ints<S>; 2],
    /// Of the second texel.
    pub weight: Ints<S>,
}

impl Axis {
    pub fn reaches_border(self, linear: bool) -> bool {
        self.wrap == Wrap::ClampToBorder || (self.wrap == Wrap::Clamp && linear)
    }

    /// In fractions of a texel.
    #[inline(always)]
    fn position<S: Simd>(self, coordinate: Floats<S>) -> Ints<S> {
        let (one, size) = (WEIGHT_ONE as f32, self.size as f32);
        let (coordinate, margin) = match self.wrap {
            Wrap::Repeat => (coordinate - coordinate.floor(), 0.0),
            Wrap::MirroredRepeat => {
                let half = coordinate * 0.5;
                ((half - half.round_ties_even()).abs() * 2.0, 0.0)
            }
            Wrap::Clamp | Wrap::ClampToEdge => (coordinate, 0.0),
            Wrap::ClampToBorder => (coordinate, 0.5),
        };
        clamp(
            coordinate * (self.scale * one),
            -margin * one,
            (size + margin) * one,
        )
        .to_int()
    }

    #[inline(always)]
    pub fn nearest<S: Simd>(self, coordinate: Floats<S>) -> Ints<S> {
        let texel = (self.position(coordinate) + NEAREST_BIAS) >> 15;
        match self.wrap {
            Wrap::Repeat => texel
                .simd_lt(self.size)
                .select(texel, Ints::splat(texel.simd, 0)),
            Wrap::ClampToBorder => texel,
            _ => texel.min(self.size - 1),
        }
    }

    #[inline(always)]
    pub fn linear<S: Simd>(self, coordinate: Floats<S>) -> Taps<S> {
        let position = self.position(coordinate) - WEIGHT_ONE / 2;
        let (zero, first) = (Ints::splat(position.simd, 0), position >> 15);
        let (second, last) = (first + 1, zero + (self.size - 1));
        let texels = match self.wrap {
            Wrap::Repeat => [
                first.simd_lt(zero).select(last, first),
                second.simd_gt(last).select(zero, second),
            ],
            Wrap::MirroredRepeat | Wrap::ClampToEdge => [first.max(zero), second.min(last)],
            Wrap::Clamp | Wrap::ClampToBorder => [first, second.min(self.size)],
        };
        Taps {
            texels,
            weight: position & (WEIGHT_ONE - 1),
        }
    }
}
