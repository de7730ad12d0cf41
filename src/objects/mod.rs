//! Objects that have names: lists, buffers, textures and the like.

pub mod assembly;
pub mod buffer;
pub mod executable;
pub mod framebuffer;
pub mod list;
pub mod names;
pub mod program;
pub mod ready;
pub mod texture;
pub mod vertex_array;
