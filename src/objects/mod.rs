//! Objects that have names: lists, buffers, textures and the like.

pub mod buffer;
pub mod framebuffer;
pub mod list;
pub mod names;
pub mod texture;
pub mod vertex_array;
