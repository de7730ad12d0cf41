//! Objects that have names: lists, buffers, textures and the like.

pub mod list;
