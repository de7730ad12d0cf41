//! OpenGL 1.x in software, behind the C interfaces of libGL, libOSMesa and libEGL.
//!
//! `docs/architecture.md` describes the layers. Imports point down this list only.

// Without the exports, the unit tests compile only what they reach, in a third of the time.
#![cfg_attr(test, allow(unused))]

// The C edge and the window systems.
#[cfg(not(test))]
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
mod bits;
mod buffer;
mod command;
mod enums;
mod error;
mod float_mode;
mod fork;
mod guard;
mod limits;
mod lock;
mod math;
mod options;
mod pool;
mod simd;

#[cfg(test)]
mod tests {
    #[test]
    fn the_committed_headers_are_the_generated_ones() {
        let (root, out) = (env!("CARGO_MANIFEST_DIR"), env!("OUT_DIR"));
        for name in ["GL/gl.h", "GL/glext.h", "GL/glx.h", "EGL/egl.h"] {
            let read = |folder| std::fs::read(format!("{folder}/include/{name}")).unwrap();
            assert!(
                read(root) == read(out),
                "{name} is stale: cp -r {out}/include {root}"
            );
        }
    }
}
