//! The names and signatures of the built-in functions (GLSL 1.20 §8).

use smallvec::{SmallVec, smallvec};

use super::Needs;
use crate::enums::TextureTarget;
use crate::shader::glsl::dialect::{Extension, Version};
use crate::shader::glsl::types::{Element, Type, has_shadows, split_target};
use crate::shader::glsl::unit::Comparison;
use crate::shader::glsl::{Basic, Scalar};
use crate::shader::interface::{SamplerType, Stage};

/// A function that works on each component alone. A scalar argument serves for all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Math {
    Radians, Degrees, Sin, Cos, Tan, Asin, Acos, Atan,
    Pow, Exp, Log, Exp2, Log2, Sqrt, InverseSqrt,
    Abs, Sign, Floor, Ceil, Fract, Mod, Min, Max, Clamp, Mix, Step, SmoothStep,
    Multiply, Compare(Comparison, Scalar), Not, Dfdx, Dfdy, Fwidth,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Builtin {
    Math(Math),
    /// GLSL 1.30 brought these, but drivers have them in every version.
    OnIntegers(Math),
    Length, Distance, Dot, Cross, Normalize, Ftransform, FaceForward, Reflect, Refract,
    OuterProduct, Transpose { rows: u8 }, Any, All,
    /// With the size of its result.
    Noise(u8),
    Lookup(Lookup),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lookup {
    pub sampler: SamplerType,
    pub is_projective: bool,
    pub lod: LookupLod,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LookupLod {
    /// With or without a bias.
    Implicit,
    Explicit,
    Gradients,
}

impl Builtin {
    /// Whether constant arguments make a constant expression (GLSL 1.20 §4.3.3).
    pub fn can_be_constant(self) -> bool {
        !matches!(self, Self::Noise(_) | Self::Lookup(_))
    }
}

pub struct Signature {
    pub function: Builtin,
    pub result: Type,
    pub parameters: SmallVec<[Type; 4]>,
    pub needs: Needs,
}

/// All the built-in functions of one name.
pub fn overloads(name: &str, stage: Stage) -> Vec<Signature> {
    match patterns(name) {
        Some((function, patterns)) => patterns
            .split(' ')
            .flat_map(|it| expand(function, it))
            .collect(),
        None => matrix_overloads(name)
            .or_else(|| lookup_overloads(name, stage))
            .unwrap_or_default(),
    }
}

/// A pattern is the parameters, `>`, then the result. `G` is `genType`, and `J` the same of ints;
/// `V`, `I` and `B` are `vec`, `ivec` and `bvec`; `f`, `i` and `b` are their scalars; a digit is a
/// `vec` of that size.
fn patterns(name: &str) -> Option<(Builtin, &'static str)> {
    use Math::*;
    let one = |math| (Builtin::Math(math), "G>G");
    let each = |math, patterns| (Builtin::Math(math), patterns);
    let compare = |comparison, patterns| each(Compare(comparison, Scalar::Float), patterns);
    Some(match name {
        "radians" => one(Radians),
        "degrees" => one(Degrees),
        "sin" => one(Sin),
        "cos" => one(Cos),
        "tan" => one(Tan),
        "asin" => one(Asin),
        "acos" => one(Acos),
        "atan" => each(Atan, "G>G GG>G"),
        "pow" => each(Pow, "GG>G"),
        "exp" => one(Exp),
        "log" => one(Log),
        "exp2" => one(Exp2),
        "log2" => one(Log2),
        "sqrt" => one(Sqrt),
        "inversesqrt" => one(InverseSqrt),
        "abs" => each(Abs, "G>G J>J"),
        "sign" => each(Sign, "G>G J>J"),
        "floor" => one(Floor),
        "ceil" => one(Ceil),
        "fract" => one(Fract),
        "mod" => each(Mod, "GG>G Vf>V"),
        "min" => each(Min, "GG>G Vf>V JJ>J Ii>I"),
        "max" => each(Max, "GG>G Vf>V JJ>J Ii>I"),
        "clamp" => each(Clamp, "GGG>G Vff>V JJJ>J Iii>I"),
        "mix" => each(Mix, "GGG>G VVf>V"),
        "step" => each(Step, "GG>G fV>V"),
        "smoothstep" => each(SmoothStep, "GGG>G ffV>V"),
        "length" => (Builtin::Length, "G>f"),
        "distance" => (Builtin::Distance, "GG>f"),
        "dot" => (Builtin::Dot, "GG>f"),
        "cross" => (Builtin::Cross, "33>3"),
        "normalize" => (Builtin::Normalize, "G>G"),
        "ftransform" => (Builtin::Ftransform, ">4"),
        "faceforward" => (Builtin::FaceForward, "GGG>G"),
        "reflect" => (Builtin::Reflect, "GG>G"),
        "refract" => (Builtin::Refract, "GGf>G"),
        "lessThan" => compare(Comparison::Less, "VV>B II>B"),
        "lessThanEqual" => compare(Comparison::LessEqual, "VV>B II>B"),
        "greaterThan" => compare(Comparison::Greater, "VV>B II>B"),
        "greaterThanEqual" => compare(Comparison::GreaterEqual, "VV>B II>B"),
        "equal" => compare(Comparison::Equal, "VV>B II>B BB>B"),
        "notEqual" => compare(Comparison::NotEqual, "VV>B II>B BB>B"),
        "any" => (Builtin::Any, "B>b"),
        "all" => (Builtin::All, "B>b"),
        "not" => each(Not, "B>B"),
        "dFdx" => one(Dfdx),
        "dFdy" => one(Dfdy),
        "fwidth" => one(Fwidth),
        "noise1" => (Builtin::Noise(1), "G>f"),
        "noise2" => (Builtin::Noise(2), "G>2"),
        "noise3" => (Builtin::Noise(3), "G>3"),
        "noise4" => (Builtin::Noise(4), "G>4"),
        _ => return None,
    })
}

fn expand(function: Builtin, pattern: &'static str) -> impl Iterator<Item = Signature> {
    let sizes = match pattern {
        _ if pattern.contains(['G', 'J']) => 1..=4,
        _ if pattern.contains(['V', 'I', 'B']) => 2..=4,
        _ => 1..=1,
    };
    let needs = match function {
        Builtin::Ftransform => Needs::stage(Stage::Vertex),
        Builtin::Math(Math::Dfdx | Math::Dfdy | Math::Fwidth) => Needs::stage(Stage::Fragment),
        _ => Needs::default(),
    };
    sizes.map(move |size| {
        let ty = |letter: &u8| match letter {
            b'G' | b'V' => Type::floats(size),
            b'i' => Type::INT,
            b'J' | b'I' => Type::vector(Scalar::Int, size),
            b'B' => Type::vector(Scalar::Bool, size),
            b'f' => Type::FLOAT,
            b'b' => Type::BOOL,
            digit => Type::floats(digit - b'0'),
        };
        let letters = pattern.as_bytes();
        let parameters: SmallVec<_> = letters[..letters.len() - 2].iter().map(ty).collect();
        let function = match (
            function,
            parameters.first().and_then(|first: &Type| first.scalar()),
        ) {
            (Builtin::Math(Math::Compare(comparison, _)), Some(scalar)) => {
                Builtin::Math(Math::Compare(comparison, scalar))
            }
            (Builtin::Math(math), Some(Scalar::Int)) => Builtin::OnIntegers(math),
            _ => function,
        };
        Signature {
            function,
            result: ty(&letters[letters.len() - 1]),
            parameters,
            needs,
        }
    })
}

fn matrix_overloads(name: &str) -> Option<Vec<Signature>> {
    let shapes = (2..=4).flat_map(|columns| (2..=4).map(move |rows| (columns, rows)));
    let signature = |(columns, rows)| {
        let matrix = Type::matrix(columns, rows);
        let (function, parameters, result) = match name {
            "matrixCompMult" => (
                Builtin::Math(Math::Multiply),
                smallvec![matrix, matrix],
                matrix,
            ),
            "outerProduct" => (
                Builtin::OuterProduct,
                smallvec![Type::floats(rows), Type::floats(columns)],
                matrix,
            ),
            "transpose" => (
                Builtin::Transpose { rows },
                smallvec![matrix],
                Type::matrix(rows, columns),
            ),
            _ => return None,
        };
        let version = (name != "matrixCompMult").then_some(Version::V120);
        Some(Signature {
            function,
            result,
            parameters,
            needs: Needs {
                version,
                ..Needs::default()
            },
        })
    };
    shapes.map(signature).collect()
}

impl Lookup {
    /// The number of coordinates that address the texture.
    pub fn dimensions(self) -> u8 {
        match self.sampler.target {
            TextureTarget::D1 => 1,
            TextureTarget::D2 | TextureTarget::Rectangle => 2,
            TextureTarget::D3 | TextureTarget::CubeMap => 3,
        }
    }

    fn named(name: &str) -> Option<Self> {
        let shadow = name.starts_with("shadow");
        let (target, rest) =
            split_target(name.strip_prefix(if shadow { "shadow" } else { "texture" })?)?;
        let is_projective = rest.starts_with("Proj");
        let lod = match rest.strip_prefix("Proj").unwrap_or(rest) {
            "" => LookupLod::Implicit,
            "Lod" if target != TextureTarget::Rectangle => LookupLod::Explicit,
            "GradARB" => LookupLod::Gradients,
            _ => return None,
        };
        let lacks =
            shadow && !has_shadows(target) || is_projective && target == TextureTarget::CubeMap;
        (!lacks).then_some(Self {
            sampler: SamplerType { target, shadow },
            is_projective,
            lod,
        })
    }
}

/// GLSL 1.20 §8.7, ARB_texture_rectangle and ARB_shader_texture_lod.
fn lookup_overloads(name: &str, stage: Stage) -> Option<Vec<Signature>> {
    let lookup = Lookup::named(name)?;
    let dimensions = lookup.dimensions();
    let least = if lookup.sampler.shadow { 3 } else { dimensions } + u8::from(lookup.is_projective);
    let sizes = (least..=4).filter(|&size| size == least || lookup.is_projective && size == 4);
    let is_extended = match lookup.lod {
        LookupLod::Implicit => false,
        LookupLod::Explicit => stage == Stage::Fragment,
        LookupLod::Gradients => true,
    };
    let needs = Needs {
        extension: is_extended.then_some(Extension::ShaderTextureLod),
        ..Needs::default()
    };
    let mut signatures = Vec::new();
    for size in sizes {
        let first = [
            Type::of(Element::Basic(Basic::Sampler(lookup.sampler))),
            Type::floats(size),
        ];
        let mut add = |rest: &[Type], needs| {
            let parameters = first.iter().chain(rest).copied().collect();
            let (function, result) = (Builtin::Lookup(lookup), Type::floats(4));
            signatures.push(Signature {
                function,
                result,
                parameters,
                needs,
            });
        };
        match lookup.lod {
            LookupLod::Implicit => {
                add(&[], needs);
                if lookup.sampler.target != TextureTarget::Rectangle {
                    add(&[Type::FLOAT], Needs::stage(Stage::Fragment));
                }
            }
            LookupLod::Explicit => add(&[Type::FLOAT], needs),
            LookupLod::Gradients => add(&[Type::floats(dimensions); 2], needs),
        }
    }
    Some(signatures)
}
