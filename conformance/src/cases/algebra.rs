//! Vectors and matrices for the models of chapter 2.

use crate::harness::{Rng, between};
use std::array::from_fn;

pub type Vector = [f32; 3];
/// Column by column, as OpenGL keeps it.
pub type Matrix = [f32; 16];

pub const IDENTITY: Matrix = [
    1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1.,
];

pub fn dot<const N: usize>(a: [f32; N], b: [f32; N]) -> f32 {
    (0..N).map(|i| a[i] * b[i]).sum()
}

pub fn scaled(a: Vector, factor: f32) -> Vector {
    a.map(|value| value * factor)
}

pub fn sum(a: Vector, b: Vector) -> Vector {
    from_fn(|i| a[i] + b[i])
}

pub fn unit(a: Vector) -> Vector {
    scaled(a, 1.0 / dot(a, a).sqrt())
}

pub fn xyz([x, y, z, _]: [f32; 4]) -> Vector {
    [x, y, z]
}

pub fn transpose(m: Matrix) -> Matrix {
    from_fn(|i| m[i % 4 * 4 + i / 4])
}

pub fn apply(m: Matrix, v: [f32; 4]) -> [f32; 4] {
    from_fn(|row| dot(from_fn(|column| m[column * 4 + row]), v))
}

pub fn product(a: Matrix, b: Matrix) -> Matrix {
    from_fn(|i| apply(a, b.as_chunks().0[i / 4])[i % 4])
}

pub fn random_values<const N: usize>(random: &mut Rng, low: f32, high: f32) -> [f32; N] {
    from_fn(|_| between(random, low, high))
}

/// Twice the signed area of a triangle; positive when it is counter-clockwise.
pub fn orientation(a: [f32; 2], b: [f32; 2], c: [f32; 2]) -> f32 {
    (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])
}

/// The barycentric coordinates of a point (§3.5.1).
pub fn barycentric(corners: [[f32; 2]; 3], point: [f32; 2]) -> [f32; 3] {
    let whole = orientation(corners[0], corners[1], corners[2]);
    from_fn(|i| orientation(point, corners[(i + 1) % 3], corners[(i + 2) % 3]) / whole)
}
