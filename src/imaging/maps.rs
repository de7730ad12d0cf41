//! The lookup tables of `glPixelMap` (GL 1.5 §3.6.3, §3.6.5).

use super::Color;
use super::pack::whole_part;
use super::table::position;
use crate::enums::gl_enum;
use crate::error::{GlError, GlResult};
use crate::format::number::saturate;
use crate::limits::MAX_PIXEL_MAP_TABLE;

gl_enum! {
    pub enum MapName {
        IToI = GL_PIXEL_MAP_I_TO_I, SToS = GL_PIXEL_MAP_S_TO_S,
        IToR = GL_PIXEL_MAP_I_TO_R, IToG = GL_PIXEL_MAP_I_TO_G,
        IToB = GL_PIXEL_MAP_I_TO_B, IToA = GL_PIXEL_MAP_I_TO_A,
        RToR = GL_PIXEL_MAP_R_TO_R, GToG = GL_PIXEL_MAP_G_TO_G,
        BToB = GL_PIXEL_MAP_B_TO_B, AToA = GL_PIXEL_MAP_A_TO_A,
    }
}

impl MapName {
    const COUNT: usize = Self::AToA as usize + 1;

    /// Whether the entries are indices, as opposed to colour components.
    pub fn holds_indices(self) -> bool {
        matches!(self, Self::IToI | Self::SToS)
    }

    pub fn check_size(self, size: i32) -> GlResult<usize> {
        let size = usize::try_from(size).unwrap_or(0);
        GlError::InvalidValue("the size is not from 1 to GL_MAX_PIXEL_MAP_TABLE")
            .unless((1..=MAX_PIXEL_MAP_TABLE).contains(&size))?;
        GlError::InvalidValue("the size of a map that indices address must be a power of two")
            .unless(self as usize >= Self::RToR as usize || size.is_power_of_two())?;
        Ok(size)
    }
}

pub struct PixelMaps([Vec<f64>; MapName::COUNT]);

impl Default for PixelMaps {
    fn default() -> Self {
        Self(std::array::from_fn(|_| vec![0.0]))
    }
}

impl PixelMaps {
    pub fn get(&self, name: MapName) -> &[f64] {
        &self.0[name as usize]
    }

    /// The number of entries must have passed `check_size`.
    pub fn set(&mut self, name: MapName, entries: impl Iterator<Item = f64>) {
        let stored = entries.map(|entry| match name {
            MapName::IToI => entry,
            MapName::SToS => entry.round(),
            _ => saturate(entry as f32).into(),
        });
        self.0[name as usize] = stored.collect();
    }

    /// The entry that `index` addresses, in a map whose size is a power of two.
    #[inline]
    pub(super) fn by_index(&self, name: MapName, index: f64) -> f64 {
        let map = self.get(name);
        map[whole_part(index + 0.5) as usize & (map.len() - 1)]
    }

    #[inline]
    pub(super) fn color_of_index(&self, index: f64) -> Color {
        use MapName::*;
        [IToR, IToG, IToB, IToA].map(|name| self.by_index(name, index) as f32)
    }

    pub(super) fn map_colors(&self, colors: &mut [Color]) {
        for (channel, map) in self.0[MapName::RToR as usize..].iter().enumerate() {
            for color in colors.iter_mut() {
                color[channel] = map[position(color[channel], map.len())] as f32;
            }
        }
    }
}
