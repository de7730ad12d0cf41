//! Texture environments (GL 1.5 §3.8.13). The older modes are rewritten as combiners.

use crate::enums::{CombineFunction, CombineOperand, CombineSource, TexEnvMode};
use crate::format::{BaseFormat, number};
use crate::limits::MAX_TEXTURE_UNITS;
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Color, Colors, Wide};
use crate::state::{Combiner, TexEnv};

/// The colours that a chunk has: the primary one, the latest result, and each unit's texture.
pub type Registers = [Colors; 2 + MAX_TEXTURE_UNITS];
pub const PRIMARY: usize = 0;
pub const RESULT: usize = 1;
pub const fn texture_register(unit: usize) -> usize {
    2 + unit
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Source {
    Register(u8),
    Constant,
    Zero,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Argument {
    source: Source,
    alpha: bool,
    inverse: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Function {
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
struct Formula {
    function: Function,
    arguments: [Argument; 4],
    scale: u8,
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

    fn used(&self) -> &[Argument] {
        &self.arguments[..self.function.arguments()]
    }

    /// Whether eight bits for the intermediate values would cost precision or range.
    fn needs_floats(&self) -> bool {
        use Function::*;
        self.scale != 1 || matches!(self.function, AddSigned | Dot3 | ProductsSigned)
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
#[derive(Clone, Copy, Debug)]
pub struct Environment {
    rgb: Formula,
    /// Unless the first formula gives alpha too.
    alpha: Option<Formula>,
    constant: [f32; 4],
    /// Combiners see a float or signed texel as it is, so that a program can scale it into range.
    /// ARB_color_buffer_float would clamp it, but drivers do not, and programs rely on that.
    clamps_texels: bool,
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

struct Operands<'a, C> {
    registers: &'a Registers,
    block: usize,
    constant: C,
    /// The registers below this are clamped as they are read.
    clamped: usize,
}

impl<C> Operands<'_, C> {
    #[inline(always)]
    fn get<S: Simd>(&self, simd: S, argument: Argument) -> C
    where
        C: Color<S>,
    {
        let mut color = match argument.source {
            Source::Register(index) => {
                C::load(simd, &self.registers[usize::from(index)], self.block)
            }
            Source::Constant => self.constant,
            Source::Zero => C::splat(simd, [0.0; 4]),
        };
        if matches!(argument.source, Source::Register(index) if usize::from(index) < self.clamped) {
            color = color.clamped(0.0);
        }
        if argument.alpha {
            color = color.alpha();
        }
        if argument.inverse {
            color.inverse()
        } else {
            color
        }
    }

    #[inline(always)]
    fn evaluate<S: Simd>(&self, simd: S, formula: &Formula) -> C
    where
        C: Color<S>,
    {
        let [a, b, c, d] = formula.arguments;
        let a = self.get(simd, a);
        if formula.function == Function::Replace && formula.scale == 1 {
            return a;
        }
        let b = self.get(simd, b);
        let (c, d) = match formula.function.arguments() {
            3.. => (self.get(simd, c), self.get(simd, d)),
            _ => (a, a),
        };
        if formula.needs_floats() {
            in_floats(simd, formula, [a, b, c, d])
        } else {
            plain(formula.function, [a, b, c, d])
        }
    }
}

/// The functions without their bias and scale.
#[inline(always)]
fn plain<S: Simd, C: Color<S>>(function: Function, [a, b, c, d]: [C; 4]) -> C {
    match function {
        Function::Replace => a,
        Function::Modulate | Function::Dot3 => a.times(b),
        Function::Add | Function::AddSigned => a.plus(b),
        Function::Subtract => a.minus(b),
        Function::Interpolate => a.mix(b, c),
        Function::Products | Function::ProductsSigned => C::sum_of_products([a, b], [c, d]),
    }
}

#[inline(never)]
#[simd]
fn in_floats<S: Simd, C: Color<S>>(simd: S, formula: &Formula, given: [C; 4]) -> C {
    let half = Wide::splat(simd, [0.5; 4]);
    let mut arguments = [half; 4];
    for (argument, given) in arguments
        .iter_mut()
        .zip(&given)
        .take(formula.function.arguments())
    {
        *argument = Wide::from_floats(given.floats());
    }
    let result = match formula.function {
        Function::Dot3 => {
            let [red, green, blue, _] = arguments[0]
                .minus(half)
                .times(arguments[1].minus(half))
                .floats();
            Wide::from_floats([(red + green + blue) * 4.0; 4])
        }
        function @ (Function::AddSigned | Function::ProductsSigned) => {
            plain(function, arguments).minus(half)
        }
        function => plain(function, arguments),
    };
    C::from_floats(
        result
            .times(Wide::splat(simd, [formula.scale.into(); 4]))
            .floats(),
    )
}

/// If `clamp`, arguments and results are clamped to 0..=1 (ARB_color_buffer_float).
#[inline(never)]
#[simd]
pub fn apply<S: Simd, C: Color<S>>(
    simd: S,
    env: &Environment,
    clamp: bool,
    count: usize,
    registers: &mut Registers,
) {
    let blocks = 0..count.min(CHUNK);
    let as_given = |argument: Argument| match argument {
        Argument {
            source: Source::Register(index),
            alpha: false,
            inverse: false,
        } => Some(usize::from(index)),
        _ => None,
    };
    // The default mode has a loop with no choices in it.
    if let (false, None, Function::Modulate, 1) =
        (C::WIDE, env.alpha, env.rgb.function, env.rgb.scale)
        && let (Some(a), Some(b)) = (
            as_given(env.rgb.arguments[0]),
            as_given(env.rgb.arguments[1]),
        )
    {
        for block in blocks {
            let product =
                C::load(simd, &registers[a], block).times(C::load(simd, &registers[b], block));
            product.store(&mut registers[RESULT], block);
        }
        return;
    }
    let constant = C::splat(simd, env.constant);
    let clamped = match (clamp, env.clamps_texels) {
        (false, _) => 0,
        (true, false) => texture_register(0),
        (true, true) => usize::MAX,
    };
    for block in blocks {
        let operands = Operands {
            registers,
            block,
            constant,
            clamped,
        };
        let mut result = operands.evaluate(simd, &env.rgb);
        if let Some(alpha) = &env.alpha {
            result = result.with_alpha_of(operands.evaluate(simd, alpha));
        }
        if clamp { result.clamped(0.0) } else { result }.store(&mut registers[RESULT], block);
    }
}
