//! Vertices, from object coordinates to clipped primitives.

pub mod evaluator;
pub mod mesh;
