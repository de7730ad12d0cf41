//! Applying a texture environment to a chunk. Each step is a loop of its own, with no choices in it.

use super::environment::{Argument, Environment, Formula, Function, Source};
use crate::limits::MAX_TEXTURE_UNITS;
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Color, Colors};

/// The colours that a chunk has: the primary one, the latest result, each unit's texture, the
/// result of an alpha formula, and four arguments.
pub type Registers = [Colors; ARGUMENTS + 4];
pub const PRIMARY: usize = 0;
pub const RESULT: usize = 1;
pub const fn texture_register(unit: usize) -> usize {
    2 + unit
}
const ALPHA: usize = texture_register(MAX_TEXTURE_UNITS);
const ARGUMENTS: usize = ALPHA + 1;

#[derive(Clone, Copy)]
struct Stage<'a> {
    env: &'a Environment,
    clamp: bool,
    count: usize,
}

/// If `clamp`, arguments and results are clamped to 0..=1 (ARB_color_buffer_float).
#[inline(always)]
pub fn apply<S: Simd, C: Color<S>>(
    simd: S,
    env: &Environment,
    clamp: bool,
    count: usize,
    registers: &mut Registers,
) {
    let stage = Stage { env, clamp, count };
    let alpha = env.alpha.as_ref().map(|formula| {
        if formula.function == Function::Replace && formula.scale == 1 {
            // If it needs clamping, it gets that as part of the result.
            return (stage.argument::<S, C>(simd, formula.arguments[0], ALPHA, registers)).0;
        }
        stage.evaluate::<S, C>(simd, formula, None, ALPHA, registers);
        ALPHA
    });
    stage.evaluate::<S, C>(simd, &env.rgb, alpha, RESULT, registers);
}

impl Stage<'_> {
    /// The register that holds an argument, and whether it has yet to be clamped. The register is
    /// `spare` unless one holds the argument already.
    #[inline(always)]
    fn argument<S: Simd, C: Color<S>>(
        self,
        simd: S,
        argument: Argument,
        spare: usize,
        registers: &mut Registers,
    ) -> (usize, bool) {
        let mut clamps = false;
        if let Source::Register(index) = argument.source {
            let is_texel = usize::from(index) >= texture_register(0);
            clamps = C::WIDE && self.clamp && (self.env.clamps_texels || !is_texel);
            if !(argument.alpha || argument.inverse) {
                return (index.into(), clamps);
            }
        }
        self.prepare::<S, C>(simd, argument, clamps, spare, registers);
        (spare, false)
    }

    #[inline(never)]
    #[simd]
    fn prepare<S: Simd, C: Color<S>>(
        self,
        simd: S,
        argument: Argument,
        clamps: bool,
        to: usize,
        registers: &mut Registers,
    ) {
        let constant = match argument.source {
            Source::Constant => C::splat(simd, self.env.constant),
            _ => C::splat(simd, [0.0; 4]),
        };
        for block in 0..self.count.min(CHUNK) {
            let mut color = match argument.source {
                Source::Register(index) => C::load(simd, &registers[usize::from(index)], block),
                _ => constant,
            };
            if clamps {
                color = color.clamped(0.0);
            }
            if argument.alpha {
                color = color.alpha();
            }
            if argument.inverse {
                color = color.inverse();
            }
            color.store(&mut registers[to], block);
        }
    }

    /// Stores a formula's result in register `to`, with the alpha of register `alpha` if given.
    #[inline(never)]
    #[simd]
    fn evaluate<S: Simd, C: Color<S>>(
        self,
        simd: S,
        formula: &Formula,
        alpha: Option<usize>,
        to: usize,
        registers: &mut Registers,
    ) {
        let mut from = [(PRIMARY, false); 4];
        for (index, &argument) in formula.used().iter().enumerate() {
            from[index] = self.argument::<S, C>(simd, argument, ARGUMENTS + index, registers);
        }
        macro_rules! each_block {
            (|$($name:ident),+| $result:expr) => {{
                let [$($name,)+ ..] = from;
                for block in 0..self.count.min(CHUNK) {
                    $(let $name = match C::load(simd, &registers[$name.0], block) {
                        color if C::WIDE && $name.1 => color.clamped(0.0),
                        color => color,
                    };)+
                    let mut result: C = $result;
                    if let Some(alpha) = alpha {
                        result = result.with_alpha_of(C::load(simd, &registers[alpha], block));
                    }
                    if self.clamp {
                        result = result.clamped(0.0);
                    }
                    result.store(&mut registers[to], block);
                }
            }};
        }
        use Function::*;
        let (zero, one) = (C::splat(simd, [0.0; 4]), C::splat(simd, [1.0; 4]));
        let (scale, signed) = (
            formula.scale,
            matches!(formula.function, AddSigned | ProductsSigned),
        );
        macro_rules! scaled {
            ($first:expr, $second:expr) => {
                C::scaled_products($first, $second, signed, scale)
            };
        }
        match (formula.function, scale) {
            (Replace, 1) => each_block!(|a| a),
            (Modulate, 1) => each_block!(|a, b| a.times(b)),
            (Add, 1) => each_block!(|a, b| a.plus(b)),
            (Interpolate, 1) => each_block!(|a, b, c| a.mix(b, c)),
            (Replace, _) => each_block!(|a| scaled!([a, one], [zero; 2])),
            (Modulate, _) => each_block!(|a, b| scaled!([a, b], [zero; 2])),
            (Add | AddSigned, _) => each_block!(|a, b| scaled!([a, one], [b, one])),
            (Subtract, _) => each_block!(|a, b| scaled!([a.minus(b), one], [zero; 2])),
            (Interpolate, _) => each_block!(|a, b, c| scaled!([a, c], [b, c.inverse()])),
            (Dot3, _) => each_block!(|a, b| a.dot3(b, scale)),
            (Products | ProductsSigned, _) => each_block!(|a, b, c, d| scaled!([a, b], [c, d])),
        }
    }
}
