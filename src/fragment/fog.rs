//! Fog (GL 1.5 §3.10).

use std::f32::consts::LOG2_E;

use super::interpolate::Fragments;
use crate::enums::FogMode;
use crate::format::number;
use crate::simd::prelude::*;
use crate::simd::{Color, Colors, Rows};
use crate::state;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fog {
    mode: FogMode,
    slot: usize,
    /// Whether the distance is the magnitude of the interpolated value.
    absolute: bool,
    end: f32,
    /// The reciprocal of the linear range, or the density.
    scale: f32,
    color: [f32; 4],
    pub index: f32,
}

impl Fog {
    /// `signed` if the slot holds eye z, whose magnitude is the distance.
    pub fn new(fog: &state::Fog, slot: u8, signed: bool, clamp_color: bool) -> Self {
        Self {
            mode: fog.mode,
            slot: slot.into(),
            absolute: signed,
            end: fog.end,
            scale: match fog.mode {
                FogMode::Linear if fog.start == fog.end => 1.0,
                FogMode::Linear => 1.0 / (fog.end - fog.start),
                _ => fog.density,
            },
            color: if clamp_color {
                fog.color.map(number::saturate)
            } else {
                fog.color
            },
            index: fog.index,
        }
    }

    /// The share of the fragment's own colour.
    #[inline(always)]
    pub fn factor<S: Simd>(&self, simd: S, fragments: Fragments<'_>, index: usize) -> Floats<S> {
        self.factor_at(self.argument(simd, fragments, index))
    }

    /// The factor before it is clamped if the mode is linear, and otherwise its logarithm.
    #[inline(always)]
    fn argument<S: Simd>(&self, simd: S, fragments: Fragments<'_>, index: usize) -> Floats<S> {
        let (at, weights) = fragments.get(simd, index);
        let value = at.value(self.slot, weights);
        let distance = if self.absolute { value.abs() } else { value };
        let depth = distance * self.scale;
        match self.mode {
            FogMode::Linear => (splat(simd, self.end) - distance) * self.scale,
            FogMode::Exp => max(depth * -LOG2_E, -60.0),
            FogMode::Exp2 => max(depth * depth * -LOG2_E, -60.0),
        }
    }

    #[inline(always)]
    fn factor_at<S: Simd>(&self, argument: Floats<S>) -> Floats<S> {
        saturate(match self.mode {
            FogMode::Linear => argument,
            _ => exp2(argument),
        })
    }
}

/// Each step has a loop of its own, since together they are too long a chain to overlap two blocks.
#[inline(never)]
#[simd]
pub fn apply<S: Simd, C: Color<S>>(
    simd: S,
    fog: Fog,
    fragments: Fragments<'_>,
    factors: &mut Rows,
    colors: &mut Colors,
) {
    let (fog_color, one) = (C::splat(simd, fog.color), splat(simd, 1.0));
    for index in fragments.indices() {
        factors[index] = Row::of(fog.argument(simd, fragments, index));
    }
    for factor in &mut factors[fragments.indices()] {
        *factor = Row::of(fog.factor_at(factor.floats(simd)));
    }
    for index in fragments.indices() {
        let factor = factors[index].floats(simd);
        let color = C::load(simd, colors, index);
        let fogged = color.mix(fog_color, C::from_floats([factor, factor, factor, one]));
        if C::WIDE {
            fogged.with_alpha_of(color)
        } else {
            fogged
        }
        .store(colors, index);
    }
}
