//! Pixel rectangles and the imaging subset (GL 1.5 §3.6, §3.7, §4.3).

pub(super) mod client;
mod color_table;
mod convolution;
mod draw;
mod modes;
pub(super) mod read;
mod statistics;

pub use client::ClientImage;
pub use draw::Glyph;

use crate::command::Values;
use crate::gl::*;
use crate::imaging::{MapName, Tables};

/// The maps, tables and filters that pixels pass through.
#[derive(Default)]
pub struct Imaging {
    pub(super) tables: Tables,
    pub(super) table_modes: color_table::Modes,
    histogram_proxy: color_table::Proxy,
}

impl Imaging {
    pub(super) fn query(&self, name: GLenum) -> Option<Values> {
        match name {
            GL_PIXEL_MAP_I_TO_I_SIZE..=GL_PIXEL_MAP_A_TO_A_SIZE => {
                let map = MapName::try_from(name - GL_PIXEL_MAP_I_TO_I_SIZE + GL_PIXEL_MAP_I_TO_I);
                Some(self.tables.maps.get(map.ok()?).len().into())
            }
            _ => None,
        }
    }
}
