//! Transformation state (GL 1.5 §2.11 and §2.12).

use crate::enums::{ClipDepth, ClipOrigin, MatrixMode};
use crate::limits::{MAX_CLIP_PLANES, MAX_PROGRAM_MATRICES, MAX_TEXTURE_UNITS};
use crate::math::Matrix;

state_group! {
    /// The top of each matrix stack.
    pub struct Matrices {
        modelview: Matrix,
        projection: Matrix,
        texture: [Matrix; MAX_TEXTURE_UNITS],
        color: Matrix,
        program: [Matrix; MAX_PROGRAM_MATRICES],
    }

    pub struct Transform {
        matrix_mode: MatrixMode = MatrixMode::Modelview,
        normalize: bool,
        rescale_normal: bool,
        depth_clamp: bool,
        clip_origin: ClipOrigin = ClipOrigin::LowerLeft,
        clip_depth: ClipDepth = ClipDepth::NegativeOneToOne,
        clip_planes: [ClipPlane; MAX_CLIP_PLANES],
    }

    pub struct ClipPlane {
        enabled: bool,
        /// In eye coordinates.
        equation: [f64; 4],
    }

    pub struct Viewport {
        origin: [i32; 2],
        size: [u32; 2],
        /// Near and far, in 0..=1.
        depth_range: [f64; 2] = [0.0, 1.0],
    }
}
