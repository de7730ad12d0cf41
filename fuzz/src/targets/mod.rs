//! The targets that use OSMesa.

pub mod assembly;
pub mod commands;
pub mod contexts;
pub mod errors;
pub mod glsl;
pub mod lists;
pub mod same_bits;
pub mod xor;
