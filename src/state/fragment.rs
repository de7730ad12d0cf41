//! Fog, the per-fragment operations, masks and clear values (GL 1.5 §3.9 to §4.2).

use crate::enums::{
    BlendEquation, BlendFactor, ClampColor, Compare, FogDistance, FogMode, FogSource, LogicOp,
    Side, StencilOp,
};
use crate::limits::MAX_DRAW_BUFFERS;

state_group! {
    pub struct Fog {
        enabled: bool,
        mode: FogMode = FogMode::Exp,
        color: [f32; 4],
        index: f32,
        density: f32 = 1.0,
        start: f32,
        end: f32 = 1.0,
        source: FogSource = FogSource::FragmentDepth,
        distance: FogDistance = FogDistance::EyePlaneAbsolute,
        color_sum: bool,
    }

    pub struct Scissor {
        enabled: bool,
        origin: [i32; 2],
        size: [u32; 2],
    }

    pub struct Stencil {
        enabled: bool,
        /// Indexed by `FRONT`, `BACK` and `TWO_SIDE_BACK`. Draws use `face`.
        faces: [StencilFace; 3],
        /// EXT_stencil_two_side.
        two_side: bool,
        active_face: Side = Side::Front,
        clear: i32,
    }

    pub struct StencilFace {
        func: Compare = Compare::Always,
        /// As given; the test clamps it to the buffer's range.
        reference: i32,
        value_mask: u32 = u32::MAX,
        write_mask: u32 = u32::MAX,
        fail: StencilOp = StencilOp::Keep,
        depth_fail: StencilOp = StencilOp::Keep,
        depth_pass: StencilOp = StencilOp::Keep,
    }

    pub struct Depth {
        enabled: bool,
        func: Compare = Compare::Less,
        write: bool = true,
        /// In 0..=1.
        clear: f64 = 1.0,
        bounds_test: bool,
        bounds: [f64; 2] = [0.0, 1.0],
    }

    pub struct ColorBuffer {
        alpha_test: bool,
        alpha_func: Compare = Compare::Always,
        alpha_reference: f32,
        blend: Blend,
        dither: bool = true,
        index_logic_op: bool,
        color_logic_op: bool,
        logic_op_mode: LogicOp = LogicOp::Copy,
        /// Red, green, blue and alpha, for each draw buffer.
        write_mask: [[bool; 4]; MAX_DRAW_BUFFERS] = [[true; 4]; MAX_DRAW_BUFFERS],
        index_mask: u32 = u32::MAX,
        clear: [f32; 4],
        clear_index: f32,
        framebuffer_srgb: bool,
        clamp_fragment_color: ClampColor = ClampColor::FixedOnly,
        clamp_read_color: ClampColor = ClampColor::FixedOnly,
    }

    pub struct Blend {
        /// For each draw buffer.
        enabled: [bool; MAX_DRAW_BUFFERS],
        rgb: BlendFunction,
        alpha: BlendFunction,
        color: [f32; 4],
    }

    #[derive(Eq, Hash)]
    pub struct BlendFunction {
        equation: BlendEquation = BlendEquation::Add,
        source: BlendFactor = BlendFactor::One,
        destination: BlendFactor = BlendFactor::Zero,
    }
}

impl Stencil {
    pub const FRONT: usize = 0;
    /// The back state of OpenGL 2.0 and ATI_separate_stencil.
    pub const BACK: usize = 1;
    /// The back state of EXT_stencil_two_side, which counts only while that is enabled.
    pub const TWO_SIDE_BACK: usize = 2;

    /// The state that applies to this side of a polygon. All else that is drawn faces front.
    pub fn face(&self, side: Side) -> &StencilFace {
        &self.faces[match side {
            Side::Front => Self::FRONT,
            Side::Back if self.two_side => Self::TWO_SIDE_BACK,
            Side::Back => Self::BACK,
        }]
    }
}

impl ColorBuffer {
    /// The logic op in force for a draw buffer, if any. While there is one, nothing is blended,
    /// even in a buffer on which the op has no effect (GL 4.6 §17.3.9).
    pub fn logic_op(&self, index_mode: bool, draw_buffer: usize) -> Option<LogicOp> {
        let enabled = if index_mode {
            self.index_logic_op
        } else {
            let blend = &self.blend;
            self.color_logic_op
                || (blend.enabled[draw_buffer] && blend.rgb.equation == BlendEquation::LogicOp)
        };
        enabled.then_some(self.logic_op_mode)
    }
}
