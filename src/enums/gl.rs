//! The C types and constants of OpenGL, under their C names.

pub type GLenum = u32;
pub type GLbitfield = u32;
pub type GLboolean = u8;

include!(concat!(env!("OUT_DIR"), "/constants.rs"));
