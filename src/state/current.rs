//! Current values (GL 1.5 table 6.5).

use std::ops::{Index, IndexMut};

use crate::enums::Attribute;
use crate::limits::MAX_TEXTURE_UNITS;

/// The current value of every attribute, materials included. Index it by `Attribute`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(16))]
pub struct Current(pub [[f32; 4]; Attribute::COUNT]);

impl Default for Current {
    fn default() -> Self {
        use Attribute::*;
        Self(Attribute::ALL.map(|attribute| match attribute {
            Normal => [0.0, 0.0, 1.0, 1.0],
            Color => [1.0; 4],
            Index | EdgeFlag => [1.0, 0.0, 0.0, 1.0],
            FrontAmbient | BackAmbient => [0.2, 0.2, 0.2, 1.0],
            FrontDiffuse | BackDiffuse => [0.8, 0.8, 0.8, 1.0],
            FrontColorIndexes | BackColorIndexes => [0.0, 1.0, 1.0, 1.0],
            _ => [0.0, 0.0, 0.0, 1.0],
        }))
    }
}

impl Index<Attribute> for Current {
    type Output = [f32; 4];

    #[inline]
    fn index(&self, attribute: Attribute) -> &[f32; 4] {
        &self.0[attribute as usize]
    }
}

impl IndexMut<Attribute> for Current {
    #[inline]
    fn index_mut(&mut self, attribute: Attribute) -> &mut [f32; 4] {
        &mut self.0[attribute as usize]
    }
}

state_group! {
    /// GL 1.5 §2.13.
    pub struct RasterPosition {
        /// Window x, y and z, then clip w.
        window: [f32; 4] = [0.0, 0.0, 0.0, 1.0],
        valid: bool = true,
        /// From the eye, or the fog coordinate.
        distance: f32,
        /// That, as the fog's distance mode measured it.
        fog_distance: f32,
        color: [f32; 4] = [1.0; 4],
        secondary: [f32; 4] = [0.0, 0.0, 0.0, 1.0],
        index: f32 = 1.0,
        tex: [[f32; 4]; MAX_TEXTURE_UNITS] = [[0.0, 0.0, 0.0, 1.0]; MAX_TEXTURE_UNITS],
    }
}
