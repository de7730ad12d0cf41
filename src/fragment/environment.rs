//! Texture environments (GL 1.5 §3.8.13). The older modes are rewritten as combiners.

use super::combine::{PRIMARY, texture_register};
use crate::enums::{CombineFunction, CombineOperand, CombineSource, TexEnvMode};
use crate::format::{BaseFormat, number};
use crate::state::{Combiner, TexEnv};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Register(u8),
    Constant,
    Zero,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Argument {
    pub source: Source,
    pub alpha: bool,
    pub inverse: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Function {
    Replace,
    Modulate,
    Add,
    AddSigned,
    Subtract,
    Interpolate,
    Dot3,
    /// The two functions of NV_texture_env_combine4.
    Products,
    ProductsSigned,
}

impl Function {
    fn arguments(self) -> usize {
        match self {
            Self::Replace => 1,
            Self::Interpolate => 3,
            Self::Products | Self::ProductsSigned => 4,
            _ => 2,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Formula {
    pub function: Function,
    pub arguments: [Argument; 4],
    pub scale: u8,
}

const UNUSED: Argument = Argument {
    source: Source::Zero,
    alpha: false,
    inverse: false,
};

fn register(index: usize) -> Argument {
    Argument {
        source: Source::Register(index as u8),
        ..UNUSED
    }
}

impl Formula {
    fn new(function: Function, given: &[Argument]) -> Self {
        let mut arguments = [UNUSED; 4];
        arguments[..given.len()].copy_from_slice(given);
        Self {
            function,
            arguments,
            scale: 1,
        }
    }

    pub fn used(&self) -> &[Argument] {
        &self.arguments[..self.function.arguments()]
    }

    fn from_combiner(combiner: &Combiner, four: bool, unit: usize, previous: usize) -> Self {
        use CombineFunction as Given;
        use CombineOperand::*;
        let function = match combiner.function {
            Given::Add if four => Function::Products,
            Given::AddSigned if four => Function::ProductsSigned,
            Given::Replace => Function::Replace,
            Given::Modulate => Function::Modulate,
            Given::Add => Function::Add,
            Given::AddSigned => Function::AddSigned,
            Given::Interpolate => Function::Interpolate,
            Given::Subtract => Function::Subtract,
            Given::Dot3Rgb | Given::Dot3Rgba | Given::Dot3RgbUnscaled | Given::Dot3RgbaUnscaled => {
                Function::Dot3
            }
        };
        let mut formula = Self::new(function, &[]);
        if !matches!(
            combiner.function,
            Given::Dot3RgbUnscaled | Given::Dot3RgbaUnscaled
        ) {
            formula.scale = combiner.scale;
        }
        for index in 0..function.arguments() {
            let operand = combiner.operands[index];
            formula.arguments[index] = Argument {
                source: match combiner.sources[index] {
                    CombineSource::Texture => register(texture_register(unit)).source,
                    CombineSource::Unit(other) => register(texture_register(other.into())).source,
                    CombineSource::PrimaryColor => register(PRIMARY).source,
                    CombineSource::Previous => register(previous).source,
                    CombineSource::Constant => Source::Constant,
                    CombineSource::Zero => Source::Zero,
                },
                alpha: matches!(operand, Alpha | OneMinusAlpha),
                inverse: matches!(operand, OneMinusColor | OneMinusAlpha),
            };
        }
        formula
    }

    /// The same formula as far as alpha goes, in a form that compares equal to its likes.
    fn for_alpha(mut self) -> Self {
        if self.function != Function::Dot3 {
            self.arguments
                .iter_mut()
                .for_each(|argument| argument.alpha = false);
        }
        self
    }
}

/// One unit's step from the previous colour to `RESULT`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Environment {
    pub rgb: Formula,
    /// Unless the first formula gives alpha too.
    pub alpha: Option<Formula>,
    pub constant: [f32; 4],
    /// Combiners see a float or signed texel as it is, so that a program can scale it into range.
    /// ARB_color_buffer_float would clamp it, but drivers do not, and programs rely on that.
    pub clamps_texels: bool,
}

impl Environment {
    /// `previous` is the register that holds the colour so far.
    pub fn new(env: &TexEnv, unit: usize, base: BaseFormat, previous: usize, clamp: bool) -> Self {
        let (rgb, alpha) = match env.mode {
            TexEnvMode::Combine | TexEnvMode::Combine4 => {
                let four = env.mode == TexEnvMode::Combine4;
                let rgb = Formula::from_combiner(&env.rgb, four, unit, previous);
                match env.rgb.function {
                    CombineFunction::Dot3RgbaUnscaled => (rgb, None),
                    CombineFunction::Dot3Rgba => (
                        rgb,
                        Some(Formula {
                            scale: env.alpha.scale,
                            ..rgb
                        }),
                    ),
                    _ => (
                        rgb,
                        Some(Formula::from_combiner(&env.alpha, four, unit, previous)),
                    ),
                }
            }
            mode => {
                let [rgb, alpha] = older_mode(
                    mode,
                    base,
                    register(previous),
                    register(texture_register(unit)),
                );
                (rgb, Some(alpha))
            }
        };
        Self {
            clamps_texels: !matches!(env.mode, TexEnvMode::Combine | TexEnvMode::Combine4),
            rgb,
            alpha: alpha
                .map(Formula::for_alpha)
                .filter(|&alpha| alpha != rgb.for_alpha()),
            constant: if clamp {
                env.color.map(number::saturate)
            } else {
                env.color
            },
        }
    }

    /// A bit for each register that is read.
    pub fn reads(&self) -> u32 {
        let arguments = self
            .rgb
            .used()
            .iter()
            .chain(self.alpha.iter().flat_map(Formula::used));
        arguments.fold(0, |set, argument| match argument.source {
            Source::Register(index) => set | 1 << index,
            _ => set,
        })
    }
}

/// Tables 3.22 and 3.23, as formulas for colour and for alpha.
fn older_mode(
    mode: TexEnvMode,
    base: BaseFormat,
    previous: Argument,
    texture: Argument,
) -> [Formula; 2] {
    use Function::*;
    let constant = Argument {
        source: Source::Constant,
        ..UNUSED
    };
    let keep = Formula::new(Replace, &[previous]);
    let replace = Formula::new(Replace, &[texture]);
    // A texture without alpha samples it as 1, so modulating keeps the previous alpha.
    let modulate = Formula::new(Modulate, &[previous, texture]);
    let blend = Formula::new(Interpolate, &[constant, previous, texture]);
    let add = Formula::new(Add, &[previous, texture]);
    let intensity = base == BaseFormat::Intensity;
    let [rgb, alpha] = match mode {
        TexEnvMode::Replace => [
            replace,
            if base.stored()[3] || intensity {
                replace
            } else {
                keep
            },
        ],
        TexEnvMode::Decal => [
            Formula::new(
                Interpolate,
                &[
                    texture,
                    previous,
                    Argument {
                        alpha: true,
                        ..texture
                    },
                ],
            ),
            keep,
        ],
        TexEnvMode::Blend => [blend, if intensity { blend } else { modulate }],
        TexEnvMode::Add => [add, if intensity { add } else { modulate }],
        _ => [modulate; 2],
    };
    [if base == BaseFormat::Alpha { keep } else { rgb }, alpha]
}
