//! OpenGL 1.x in software, behind the C interfaces of libGL, libOSMesa and libEGL.
//!
//! `docs/architecture.md` describes the layers. Imports point down this list only.

// The C edge and the window systems.
mod ffi;
mod frames;
mod x11;

// Commands and the state that they edit.
mod context;
mod objects;
mod state;

// Drawing.
mod fragment;
mod geometry;
mod raster;
mod render;

// Pixels in memory.
mod format;
mod imaging;
mod surface;
mod texture;

// Leaves.
mod buffer;
mod command;
mod enums;
mod error;
mod float_mode;
mod limits;
mod lock;
mod math;
mod options;
mod pool;
mod simd;
