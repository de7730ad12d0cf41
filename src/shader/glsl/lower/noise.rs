//! Gradient noise (GLSL 1.20 §8.9): a hash gives each corner of a lattice its slope.

use super::Values;
use super::math::{mix, polynomial, with};
use crate::shader::ir::{Binary, Builder, Unary, Value};

/// Odd numbers with mixed bits. One serves each axis.
const MIXERS: [u32; 4] = [0x9e37_79b1, 0x85eb_ca77, 0xc2b2_ae3d, 0x27d4_eb2f];
/// Moves the lattice off the integers, where gradient noise is always zero.
const SHIFT: f32 = 0.37;
/// Spreads the values over most of -1..1.
const GAIN: f32 = 2.0;

fn hash_with(b: &mut Builder, op: Binary, x: Value, constant: u32) -> Value {
    let constant = b.int(constant as i32);
    b.binary(op, x, constant)
}

/// One of four unrelated fields of noise, at a point of one to four dimensions.
pub fn noise(b: &mut Builder, point: &[Value], field: u8) -> Value {
    let mut origin = b.int(MIXERS[usize::from(field)].rotate_left(13) as i32);
    let mut within = Values::new();
    for (&x, mixer) in point.iter().zip(MIXERS) {
        let x = with(b, Binary::Add, x, SHIFT);
        let cell = [Unary::Floor, Unary::FloatToInt]
            .into_iter()
            .fold(x, |x, op| b.unary(op, x));
        let term = hash_with(b, Binary::IntMul, cell, mixer);
        origin = b.binary(Binary::IntAdd, origin, term);
        within.push(b.unary(Unary::Fract, x));
    }
    let mut heights: Vec<_> = (0..1 << point.len())
        .map(|corner| height(b, origin, corner, &within))
        .collect();
    for &t in &within {
        let weight = polynomial(b, t, &[0.0, 0.0, 0.0, 10.0, -15.0, 6.0]);
        heights = heights
            .chunks(2)
            .map(|pair| mix(b, pair[0], pair[1], weight))
            .collect();
    }
    // x / sqrt(1 + x²) keeps it within -1..1, and smooth.
    let value = with(b, Binary::Mul, heights[0], GAIN / (1u32 << 31) as f32);
    let square = b.mul(value, value);
    let sum = with(b, Binary::Add, square, 1.0);
    let scale = b.unary(Unary::InverseSqrt, sum);
    b.mul(value, scale)
}

/// What a corner's slope rises to at the point, times 2³¹. `corner` has a bit for each axis.
fn height(b: &mut Builder, origin: Value, corner: u32, within: &[Value]) -> Value {
    let is_far = |axis: usize| corner >> axis & 1;
    let step = (0..within.len()).fold(0u32, |sum, axis| {
        sum.wrapping_add(is_far(axis) * MIXERS[axis])
    });
    let place = hash_with(b, Binary::IntAdd, origin, step);
    // A product of two that differ mixes the low bits into the high ones, which the slopes use.
    let other = hash_with(b, Binary::Xor, place, MIXERS[2]);
    let hash = b.binary(Binary::IntMul, place, other);
    let (mut slopes, mut distances) = (Values::new(), Values::new());
    for (axis, &t) in within.iter().enumerate() {
        let slope = hash_with(b, Binary::IntMul, hash, MIXERS[axis]);
        slopes.push(b.unary(Unary::IntToFloat, slope));
        distances.push(with(b, Binary::Sub, t, is_far(axis) as f32));
    }
    b.dot(&slopes, &distances)
}
