//! Rasterisation state (GL 1.5 §3.2 to §3.5). Sizes are kept as given, not clamped to the limits.

use crate::enums::{Face, PolygonMode, SpriteOrigin, Winding};
use crate::limits::MAX_POINT_SIZE;

state_group! {
    pub struct Point {
        size: f32 = 1.0,
        smooth: bool,
        min_size: f32,
        max_size: f32 = MAX_POINT_SIZE,
        fade_threshold: f32 = 1.0,
        /// Constant, linear and quadratic.
        attenuation: [f32; 3] = [1.0, 0.0, 0.0],
        sprite: bool,
        sprite_origin: SpriteOrigin = SpriteOrigin::UpperLeft,
    }

    pub struct Line {
        width: f32 = 1.0,
        smooth: bool,
        stipple: bool,
        stipple_pattern: u16 = 0xFFFF,
        /// 1 to 256.
        stipple_repeat: u32 = 1,
    }

    pub struct Polygon {
        cull: bool,
        cull_face: Face = Face::Back,
        front_face: Winding = Winding::CounterClockwise,
        smooth: bool,
        /// By `Side`.
        mode: [PolygonMode; 2] = [PolygonMode::Fill; 2],
        offset_factor: f32,
        offset_units: f32,
        /// The offset enables, by `PolygonMode`.
        offset: [bool; 3],
        stipple: bool,
        /// Bit `x % 32` of row `y % 32`, counting from the least significant bit.
        stipple_pattern: [u32; 32] = [u32::MAX; 32],
    }

    pub struct Multisample {
        enabled: bool = true,
        alpha_to_coverage: bool,
        alpha_to_one: bool,
        coverage: bool,
        coverage_value: f32 = 1.0,
        coverage_invert: bool,
    }
}
