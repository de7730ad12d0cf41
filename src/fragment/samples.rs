//! The places of a pixel's samples (GL 1.5 §3.2.1).

use super::{Pipeline, Tile};

/// Where the samples lie, in subpixels from the pixel's centre. No two share a row or a column.
const FOUR_SAMPLES: [[i32; 2]; 4] = [[-32, -96], [96, -32], [-96, 32], [32, 96]];
#[rustfmt::skip]
const EIGHT_SAMPLES: [[i32; 2]; 8] = [
    [16, -48], [-16, 48], [80, 16], [-48, -80], [-80, 80], [-112, -16], [48, 112], [112, -112],
];

impl Pipeline {
    /// Of each of a target's samples, as fragments take them.
    #[inline(always)]
    pub fn sample_offsets(&self, samples: u32) -> &'static [[i32; 2]] {
        match (self.multisample, samples) {
            (false, _) => &[[0; 2]],
            (true, 8) => &EIGHT_SAMPLES,
            (true, _) => &FOUR_SAMPLES,
        }
    }

    /// Of the sample that `tile` holds.
    #[inline(always)]
    pub fn sample_offset(&self, tile: &Tile<'_>) -> [i32; 2] {
        let offsets = self.sample_offsets(tile.samples);
        offsets[tile.sample as usize & (offsets.len() - 1)]
    }
}
