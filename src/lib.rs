//! OpenGL 1.0 to 2.1 in software, in place of libGL, libOSMesa, libEGL and opengl32.
//!
//! `docs/architecture.md` describes the layers. Imports point down this list only, and a test holds
//! them to it. The blank lines keep rustfmt from sorting it.

// Without the exports, the unit tests compile only what they reach, in a third of the time.
#![cfg_attr(test, allow(unused))]
// WGL needs less of the shared code than GLX and EGL do. The build for Linux finds what is dead.
#![cfg_attr(windows, allow(dead_code, unused_imports))]
// C's `long`, and so an X11 id, needs no conversion where it has 32 bits.
#![cfg_attr(
    target_pointer_width = "32",
    allow(clippy::unnecessary_cast, clippy::useless_conversion)
)]

#[cfg(not(test))]
mod ffi;

mod window;

mod context;

mod render;

mod objects;

mod geometry;

mod raster;

mod fragment;

mod shader;

mod texture;

mod imaging;

mod surface;

mod command;

mod format;

mod state;

mod enums;

mod simd;

mod error;

mod gl;

mod level;

mod math;

mod bits;

mod limits;

mod sys;

#[cfg(test)]
mod tests {
    #[test]
    fn the_committed_headers_are_the_generated_ones() {
        let (root, out) = (env!("CARGO_MANIFEST_DIR"), env!("OUT_DIR"));
        for name in [
            "GL/gl.h",
            "GL/glext.h",
            "GL/glx.h",
            "GL/glxext.h",
            "EGL/egl.h",
            "EGL/eglext.h",
        ] {
            let read = |folder| std::fs::read(format!("{folder}/include/{name}")).unwrap();
            assert!(
                read(root) == read(out),
                "{name} is stale: cp -r {out}/include {root}"
            );
        }
    }
}
