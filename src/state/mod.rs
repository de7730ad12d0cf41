//! A context's plain state, in the groups of the specification's tables (GL 1.5 §6.2).
//!
//! Objects, their bindings, tables of pixels or control points, and the lower entries of the stacks
//! live in `context`. So a `State` owns no memory, and `glPushAttrib` can simply copy it.
//!
//! Colours are kept as given. Where ARB_color_buffer_float asks for it, the reader clamps.

/// Declares structs with each field's initial value beside it.
macro_rules! state_group {
    ($(
        $(#[$meta:meta])*
        pub struct $name:ident {
            $($(#[$field_meta:meta])* $field:ident: $type:ty $(= $initial:expr)?),+ $(,)?
        }
    )+) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $name {
            $($(#[$field_meta])* pub $field: $type),+
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: state_group!(@initial $($initial)?)),+ }
            }
        }
    )+};
    (@initial) => { Default::default() };
    (@initial $initial:expr) => { $initial };
}

mod current;
mod dirty;
mod fragment;
mod lighting;
mod pixel;
mod raster;
mod texture;
mod transform;

pub use current::*;
pub use dirty::Dirty;
pub use fragment::*;
pub use lighting::*;
pub use pixel::*;
pub use raster::*;
pub use texture::*;
pub use transform::*;

use crate::enums::{Hint, RenderMode};

state_group! {
    /// All groups.
    pub struct State {
        current: Current,
        raster_position: RasterPosition,
        matrices: Matrices,
        transform: Transform,
        viewport: Viewport,
        lighting: Lighting,
        point: Point,
        line: Line,
        polygon: Polygon,
        multisample: Multisample,
        texture: Texturing,
        program: ProgramEnables,
        fog: Fog,
        scissor: Scissor,
        stencil: Stencil,
        depth: Depth,
        color: ColorBuffer,
        accum_clear: [f32; 4],
        pixel: PixelMode,
        pack: PixelStore,
        unpack: PixelStore,
        eval: Eval,
        hints: Hints,
        list_base: u32,
        render_mode: RenderMode = RenderMode::Render,
    }

    /// GL 1.5 §5.6.
    pub struct Hints {
        perspective_correction: Hint = Hint::DontCare,
        point_smooth: Hint = Hint::DontCare,
        line_smooth: Hint = Hint::DontCare,
        polygon_smooth: Hint = Hint::DontCare,
        fog: Hint = Hint::DontCare,
        generate_mipmap: Hint = Hint::DontCare,
        texture_compression: Hint = Hint::DontCare,
        fragment_shader_derivative: Hint = Hint::DontCare,
    }

    /// GL 2.1 table 6.32, ARB_vertex_program and ARB_fragment_program.
    pub struct ProgramEnables {
        /// Of the assembly programs, by `Stage`.
        assembly: [bool; 2],
        /// Whether a vertex shader gives the size of points.
        point_size: bool,
        /// Whether back faces take a vertex shader's back colours.
        two_side: bool,
    }

    /// Evaluators, without their maps (GL 1.5 §5.1).
    pub struct Eval {
        /// Enables, in the order of `GL_MAP1_COLOR_4` to `GL_MAP1_VERTEX_4`.
        map1: [bool; 9],
        map2: [bool; 9],
        auto_normal: bool,
        grid1_segments: i32 = 1,
        grid1_domain: [f32; 2] = [0.0, 1.0],
        grid2_segments: [i32; 2] = [1, 1],
        /// u1, u2, v1, v2.
        grid2_domain: [f32; 4] = [0.0, 1.0, 0.0, 1.0],
    }
}
