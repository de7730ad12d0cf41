//! The sRGB transfer curve (EXT_texture_sRGB, ARB_framebuffer_sRGB).

use super::number::{from_unorm, saturate};
use crate::sys::Lazy;

/// The linear value of an encoded one in [0, 1].
pub fn to_linear(encoded: f32) -> f32 {
    if encoded <= 0.04045 {
        encoded / 12.92
    } else {
        libm::powf((encoded + 0.055) / 1.055, 2.4)
    }
}

/// The encoded value of a linear one, which is clamped first.
pub fn from_linear(linear: f32) -> f32 {
    let linear = saturate(linear);
    if linear < 0.003_130_8 {
        linear * 12.92
    } else if linear < 1.0 {
        1.055 * libm::powf(linear, 1.0 / 2.4) - 0.055
    } else {
        1.0
    }
}

/// `to_linear` of every byte.
pub fn linear_table() -> &'static [f32; 256] {
    static TABLE: Lazy<[f32; 256]> =
        Lazy::new(|| std::array::from_fn(|byte| to_linear(from_unorm(byte as u32, 8))));
    &TABLE
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::number::to_unorm;

    #[test]
    fn every_byte_survives_a_round_trip() {
        assert_eq!(to_unorm(from_linear(0.5), 8), 188);
        for (byte, &linear) in linear_table().iter().enumerate() {
            assert_eq!(to_unorm(from_linear(linear), 8), byte as u32);
        }
    }
}
