//! The built-in functions, made of the machine's operations (GLSL 1.20 §8.1 to §8.6, §8.8).

use std::f32::consts::{FRAC_PI_2, LN_2, LOG2_E, PI};

use smallvec::smallvec;

use super::noise::noise;
use super::operators::{compare, component};
use super::{Lowerer, Values};
use crate::shader::glsl::builtins::{Builtin, Math};
use crate::shader::ir::{Axis, Binary, Builder, Unary, Value};

/// atan(x) / x as a polynomial in x², for x in 0..=1. Abramowitz and Stegun 4.4.49: within 2e-8.
const ATAN: [f32; 9] = [
    1.0,
    -0.333_331_47,
    0.199_935_51,
    -0.142_089,
    0.106_562_64,
    -0.075_289_64,
    0.042_909_615,
    -0.016_165_737,
    0.002_866_225_7,
];

impl Lowerer<'_, '_> {
    pub(super) fn builtin(&mut self, function: Builtin, arguments: &[Values]) -> Values {
        let (b, first) = (&mut self.builder, &arguments[0]);
        match function {
            Builtin::Math(math) | Builtin::OnIntegers(math) => {
                let each = if function == Builtin::Math(math) {
                    on_floats
                } else {
                    on_integers
                };
                let size = arguments
                    .iter()
                    .map(|argument| argument.len())
                    .max()
                    .unwrap_or(0);
                let operands = |at| {
                    arguments
                        .iter()
                        .map(|it| component(it, at))
                        .collect::<Values>()
                };
                (0..size).map(|at| each(b, math, &operands(at))).collect()
            }
            Builtin::Length => smallvec![length(b, first)],
            Builtin::Distance => {
                let difference = zip(first, &arguments[1], |x, y| b.sub(x, y));
                smallvec![length(b, &difference)]
            }
            Builtin::Dot => smallvec![b.dot(first, &arguments[1])],
            Builtin::Cross => {
                let second = &arguments[1];
                let minor = |(i, j): (usize, usize)| {
                    let (plus, minus) = (b.mul(first[i], second[j]), b.mul(second[i], first[j]));
                    b.sub(plus, minus)
                };
                [(1, 2), (2, 0), (0, 1)].into_iter().map(minor).collect()
            }
            Builtin::Normalize => {
                let square = b.dot(first, first);
                let scale = b.unary(Unary::InverseSqrt, square);
                first.iter().map(|&x| b.mul(x, scale)).collect()
            }
            Builtin::FaceForward => {
                let facing = b.dot(&arguments[2], &arguments[1]);
                let keeps = b.binary(Binary::Less, facing, Value::ZERO);
                first.iter().map(|&x| negate_unless(b, keeps, x)).collect()
            }
            Builtin::Reflect => {
                let along = b.dot(&arguments[1], first);
                let twice = b.add(along, along);
                zip(first, &arguments[1], |incident, normal| {
                    let turn = b.mul(twice, normal);
                    b.sub(incident, turn)
                })
            }
            Builtin::Refract => refract(b, first, &arguments[1], arguments[2][0]),
            Builtin::OuterProduct => self.product(1, first, &arguments[1]),
            Builtin::Transpose { rows } => {
                let row = |row| first[row..].iter().step_by(rows.into()).copied();
                (0..rows.into()).flat_map(row).collect()
            }
            Builtin::Any | Builtin::All => {
                let op = if function == Builtin::Any {
                    Binary::Or
                } else {
                    Binary::And
                };
                first
                    .iter()
                    .copied()
                    .reduce(|x, y| b.binary(op, x, y))
                    .into_iter()
                    .collect()
            }
            Builtin::Noise(size) => (0..size).map(|field| noise(b, first, field)).collect(),
            Builtin::Lookup(lookup) => self.lookup(lookup, arguments),
            Builtin::Ftransform => unreachable!("the parser writes it as a product"),
        }
    }
}

fn zip(x: &[Value], y: &[Value], mut each: impl FnMut(Value, Value) -> Value) -> Values {
    x.iter().zip(y).map(|(&x, &y)| each(x, y)).collect()
}

/// An operation whose second operand is a constant.
pub fn with(b: &mut Builder, op: Binary, x: Value, constant: f32) -> Value {
    let constant = b.float(constant);
    b.binary(op, x, constant)
}

fn taken_from(b: &mut Builder, constant: f32, x: Value) -> Value {
    let constant = b.float(constant);
    b.sub(constant, x)
}

/// The coefficients start with the constant one.
pub fn polynomial(b: &mut Builder, x: Value, coefficients: &[f32]) -> Value {
    coefficients
        .iter()
        .rev()
        .fold(Value::ZERO, |sum, &coefficient| {
            let product = b.mul(sum, x);
            with(b, Binary::Add, product, coefficient)
        })
}

/// The specification's formula, which gives `y` exactly when `a` is 1.
pub fn mix(b: &mut Builder, x: Value, y: Value, a: Value) -> Value {
    let rest = taken_from(b, 1.0, a);
    b.dot(&[x, y], &[rest, a])
}

fn negate_unless(b: &mut Builder, keeps: Value, x: Value) -> Value {
    let negated = b.unary(Unary::Neg, x);
    b.select(keeps, x, negated)
}

/// `min` or `max`. Programs count on getting the operand that is not NaN, as they do on GPUs.
fn extreme(b: &mut Builder, op: Binary, x: Value, y: Value) -> Value {
    let (x, y) = if b.constant(x).is_some() {
        (y, x)
    } else {
        (x, y)
    };
    let (is_number, chosen) = (b.binary(Binary::Equal, y, y), b.binary(op, x, y));
    b.select(is_number, chosen, x)
}

fn length(b: &mut Builder, vector: &[Value]) -> Value {
    if let [only] = *vector {
        return b.unary(Unary::Abs, only);
    }
    let square = b.dot(vector, vector);
    b.unary(Unary::Sqrt, square)
}

fn refract(b: &mut Builder, incident: &[Value], normal: &[Value], eta: Value) -> Values {
    let cosine = b.dot(normal, incident);
    let (cosine_squared, eta_squared) = (b.mul(cosine, cosine), b.mul(eta, eta));
    let sine_squared = taken_from(b, 1.0, cosine_squared);
    let bent = b.mul(eta_squared, sine_squared);
    let k = taken_from(b, 1.0, bent);
    let (scaled, root) = (b.mul(eta, cosine), b.unary(Unary::Sqrt, k));
    let (along, is_reflected) = (b.add(scaled, root), b.binary(Binary::Less, k, Value::ZERO));
    zip(incident, normal, |incident, normal| {
        let (plus, minus) = (b.mul(eta, incident), b.mul(along, normal));
        let refracted = b.sub(plus, minus);
        b.select(is_reflected, Value::ZERO, refracted)
    })
}

/// The angle of the point (x, y), which is 0 at the origin.
fn angle(b: &mut Builder, y: Value, x: Value) -> Value {
    let (across, up) = (b.unary(Unary::Abs, x), b.unary(Unary::Abs, y));
    let (least, greatest) = (
        b.binary(Binary::Min, across, up),
        b.binary(Binary::Max, across, up),
    );
    let ratio = b.div(least, greatest);
    // That turns the NaN of 0 / 0 into 0.
    let ratio = b.unary(Unary::Saturate, ratio);
    let square = b.mul(ratio, ratio);
    let series = polynomial(b, square, &ATAN);
    let mut angle = b.mul(series, ratio);
    for (lesser, greater, mirror) in [
        (across, up, FRAC_PI_2),
        (x, Value::ZERO, PI),
        (y, Value::ZERO, 0.0),
    ] {
        let (is_mirrored, mirrored) = (
            b.binary(Binary::Less, lesser, greater),
            taken_from(b, mirror, angle),
        );
        angle = b.select(is_mirrored, mirrored, angle);
    }
    angle
}

/// sqrt(1 - x²), or 0 if that is not real.
fn other_leg(b: &mut Builder, x: Value) -> Value {
    let (less, more) = (taken_from(b, 1.0, x), with(b, Binary::Add, x, 1.0));
    let square = b.mul(less, more);
    let square = b.unary(Unary::Saturate, square);
    b.unary(Unary::Sqrt, square)
}

fn on_integers(b: &mut Builder, function: Math, operands: &[Value]) -> Value {
    let x = operands[0];
    let (least, greatest) = match function {
        Math::Abs => (Some(b.binary(Binary::IntSub, Value::ZERO, x)), None),
        Math::Sign => (Some(b.int(-1)), Some(b.int(1))),
        Math::Min => (None, Some(operands[1])),
        _ => (Some(operands[1]), operands.get(2).copied()),
    };
    let x = least.map_or(x, |least| {
        let is_below = b.binary(Binary::IntLess, x, least);
        b.select(is_below, least, x)
    });
    greatest.map_or(x, |greatest| {
        let is_above = b.binary(Binary::IntLess, greatest, x);
        b.select(is_above, greatest, x)
    })
}

fn on_floats(b: &mut Builder, function: Math, operands: &[Value]) -> Value {
    let [x, y, z] = [0, 1, 2].map(|at| operands.get(at).copied().unwrap_or(Value::ZERO));
    match function {
        Math::Radians => with(b, Binary::Mul, x, 1f32.to_radians()),
        Math::Degrees => with(b, Binary::Mul, x, 1f32.to_degrees()),
        Math::Sin => b.unary(Unary::Sin, x),
        Math::Cos => b.unary(Unary::Cos, x),
        Math::Tan => {
            let (sine, cosine) = (b.unary(Unary::Sin, x), b.unary(Unary::Cos, x));
            b.div(sine, cosine)
        }
        Math::Asin => {
            let leg = other_leg(b, x);
            angle(b, x, leg)
        }
        Math::Acos => {
            let leg = other_leg(b, x);
            angle(b, leg, x)
        }
        Math::Atan if operands.len() == 2 => angle(b, x, y),
        Math::Atan => {
            let one = b.float(1.0);
            angle(b, x, one)
        }
        Math::Pow => b.binary(Binary::Pow, x, y),
        Math::Exp => {
            let power = with(b, Binary::Mul, x, LOG2_E);
            b.unary(Unary::Exp2, power)
        }
        Math::Log => {
            let power = b.unary(Unary::Log2, x);
            with(b, Binary::Mul, power, LN_2)
        }
        Math::Exp2 => b.unary(Unary::Exp2, x),
        Math::Log2 => b.unary(Unary::Log2, x),
        Math::Sqrt => b.unary(Unary::Sqrt, x),
        Math::InverseSqrt => b.unary(Unary::InverseSqrt, x),
        Math::Abs => b.unary(Unary::Abs, x),
        Math::Sign => [(Value::ZERO, x, 1.0), (x, Value::ZERO, -1.0)]
            .into_iter()
            .fold(Value::ZERO, |otherwise, (lesser, greater, sign)| {
                let (holds, sign) = (b.binary(Binary::Less, lesser, greater), b.float(sign));
                b.select(holds, sign, otherwise)
            }),
        Math::Floor => b.unary(Unary::Floor, x),
        Math::Ceil => [Unary::Neg, Unary::Floor, Unary::Neg]
            .into_iter()
            .fold(x, |x, op| b.unary(op, x)),
        Math::Fract => b.unary(Unary::Fract, x),
        Math::Mod => {
            let quotient = b.div(x, y);
            let whole = b.unary(Unary::Floor, quotient);
            let multiple = b.mul(y, whole);
            b.sub(x, multiple)
        }
        Math::Min => extreme(b, Binary::Min, x, y),
        Math::Max => extreme(b, Binary::Max, x, y),
        Math::Clamp => {
            let raised = b.binary(Binary::Max, x, y);
            b.binary(Binary::Min, raised, z)
        }
        Math::Mix => mix(b, x, y, z),
        Math::Step => {
            let (is_past, one) = (b.binary(Binary::LessEqual, x, y), b.float(1.0));
            b.select(is_past, one, Value::ZERO)
        }
        Math::SmoothStep => {
            let (part, whole) = (b.sub(z, x), b.sub(y, x));
            let t = b.div(part, whole);
            let t = b.unary(Unary::Saturate, t);
            let (square, rest) = (b.mul(t, t), polynomial(b, t, &[3.0, -2.0]));
            b.mul(square, rest)
        }
        Math::Multiply => b.mul(x, y),
        Math::Compare(comparison, scalar) => compare(b, comparison, scalar, x, y),
        Math::Not => b.unary(Unary::Not, x),
        Math::Dfdx => b.derivative(Axis::X, x),
        Math::Dfdy => b.derivative(Axis::Y, x),
        Math::Fwidth => {
            let [across, up] = [Axis::X, Axis::Y].map(|axis| {
                let change = b.derivative(axis, x);
                b.unary(Unary::Abs, change)
            });
            b.add(across, up)
        }
    }
}
