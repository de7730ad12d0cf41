//! Blending (GL 1.5 §4.1.8).

use crate::enums::{BlendEquation, BlendFactor};
use crate::simd::Color;
use crate::simd::prelude::*;
use crate::state::BlendFunction;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blend {
    pub rgb: BlendFunction,
    pub alpha: BlendFunction,
    pub color: [f32; 4],
}

impl Blend {
    /// The two factors, if all four channels add their products.
    pub fn factors(&self) -> Option<[BlendFactor; 2]> {
        (self.rgb == self.alpha && self.rgb.equation == BlendEquation::Add)
            .then_some([self.rgb.source, self.rgb.destination])
    }

    /// Fixed-point buffers clamp the factors to `low..=1`.
    #[inline(always)]
    pub fn apply<S: Simd, C: Color<S>>(&self, inputs: &Inputs<C>) -> C {
        let rgb = inputs.combine(self.rgb);
        if self.alpha == self.rgb {
            rgb
        } else {
            rgb.with_alpha_of(inputs.combine(self.alpha))
        }
    }
}

pub struct Inputs<C> {
    pub source: C,
    pub destination: C,
    pub constant: C,
    pub one: C,
    /// The least value of a fixed-point buffer, to which the factors are clamped.
    pub low: Option<f32>,
}

impl<C> Inputs<C> {
    #[inline(always)]
    fn factor<S: Simd>(&self, factor: BlendFactor) -> C
    where
        C: Color<S>,
    {
        use BlendFactor::*;
        let factor = match factor {
            Zero => self.one.inverse(),
            One => self.one,
            SrcColor => self.source,
            OneMinusSrcColor => self.source.inverse(),
            DstColor => self.destination,
            OneMinusDstColor => self.destination.inverse(),
            SrcAlpha => self.source.alpha(),
            OneMinusSrcAlpha => self.source.alpha().inverse(),
            DstAlpha => self.destination.alpha(),
            OneMinusDstAlpha => self.destination.alpha().inverse(),
            ConstantColor => self.constant,
            OneMinusConstantColor => self.constant.inverse(),
            ConstantAlpha => self.constant.alpha(),
            OneMinusConstantAlpha => self.constant.alpha().inverse(),
            SrcAlphaSaturate => {
                let room = self.source.least(self.destination.inverse());
                room.alpha().with_alpha_of(self.one)
            }
        };
        match self.low {
            Some(low) => factor.clamped(low),
            None => factor,
        }
    }

    #[inline(always)]
    fn combine<S: Simd>(&self, function: BlendFunction) -> C
    where
        C: Color<S>,
    {
        let source = [self.source, self.factor(function.source)];
        let destination = [self.destination, self.factor(function.destination)];
        match function.equation {
            // EXT_blend_logic_op replaces blending, unless only the alpha equation names it.
            BlendEquation::Add | BlendEquation::LogicOp => C::sum_of_products(source, destination),
            BlendEquation::Subtract => C::difference_of_products(source, destination),
            BlendEquation::ReverseSubtract => C::difference_of_products(destination, source),
            BlendEquation::Min => self.source.least(self.destination),
            BlendEquation::Max => self.source.greatest(self.destination),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{Wide, at_every_level};

    const OVER: BlendFunction = BlendFunction {
        equation: BlendEquation::Add,
        source: BlendFactor::SrcAlpha,
        destination: BlendFactor::OneMinusSrcAlpha,
    };
    const UNDER: BlendFunction = BlendFunction {
        equation: BlendEquation::ReverseSubtract,
        ..OVER
    };

    fn blend(rgb: BlendFunction, alpha: BlendFunction) -> Blend {
        let color = [0.0; 4];
        Blend { rgb, alpha, color }
    }

    #[test]
    fn only_one_sum_for_all_channels_has_plain_factors() {
        let factors = [OVER.source, OVER.destination];
        assert_eq!(blend(OVER, OVER).factors(), Some(factors));
        assert_eq!(blend(OVER, UNDER).factors(), None);
        assert_eq!(blend(UNDER, UNDER).factors(), None);
    }

    #[test]
    fn alpha_has_its_own_function() {
        at_every_level!(simd => {
            let inputs = Inputs {
                source: Wide::splat(simd, [1.0, 0.5, 0.0, 0.25]),
                destination: Wide::splat(simd, [0.0, 0.5, 1.0, 1.0]),
                constant: Wide::splat(simd, [0.0; 4]),
                one: Wide::splat(simd, [1.0; 4]),
                low: None,
            };
            let result = |alpha| blend(OVER, alpha).apply(&inputs).floats().map(|it| it[0]);
            assert_eq!(result(OVER), [0.25, 0.5, 0.75, 0.8125]);
            assert_eq!(result(UNDER), [0.25, 0.5, 0.75, 0.6875]);
        });
    }
}
