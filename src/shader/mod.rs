//! Shaders: two front ends, one intermediate form, and the machine that runs it.

pub mod interface;
