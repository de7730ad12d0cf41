//! Pixel rectangles and the imaging subset (GL 1.5 §3.6, §3.7, §4.3).

mod attributes;
pub(super) mod client;
mod color_table;
mod convolution;
mod draw;
mod modes;
pub(super) mod read;
mod statistics;

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

pub use attributes::Saved;
pub use client::ClientImage;
pub use draw::Glyph;

use crate::enums::TextureTarget;
use crate::imaging::Tables;
use crate::limits::MAX_TEXTURE_UNITS;
use crate::objects::framebuffer::{FramebufferObject, Renderbuffer, Selection};
use crate::objects::names::Names;
use crate::objects::texture::TextureObject;
use crate::sys::lock::Mutex;
use crate::texture::{MAX_LEVELS, Palette, Shape};

/// What the contexts of a share group have in common.
#[derive(Default)]
pub struct Shared {
    pub(super) textures: Mutex<Names<Arc<TextureObject>>>,
    pub(super) renderbuffers: Mutex<Names<Arc<Renderbuffer>>>,
    pub(super) framebuffers: Mutex<Names<Arc<FramebufferObject>>>,
    /// Counts the changes to textures. Binding again must show those that other contexts made.
    pub(super) texture_edits: AtomicU64,
}

/// A texture object for each target.
type Bindings = [Arc<TextureObject>; TextureTarget::COUNT];

/// A context's own bindings and tables.
pub struct Resources {
    pub(super) default_textures: Bindings,
    pub(super) textures: [Bindings; MAX_TEXTURE_UNITS],
    /// The value of `Shared::texture_edits` when the renderer last took the textures.
    pub(super) texture_edits_seen: u64,
    /// By target and level.
    pub(super) proxies: [[Option<Shape>; MAX_LEVELS]; TextureTarget::COUNT],
    pub(super) shared_palette: Palette,
    pub(super) tables: Tables,
    pub(super) table_modes: color_table::Modes,
    pub(super) histogram_proxy: color_table::Proxy,
    /// `None` stands for the window.
    pub(super) draw_framebuffer: Option<Arc<FramebufferObject>>,
    pub(super) read_framebuffer: Option<Arc<FramebufferObject>>,
    pub(super) renderbuffer: Option<Arc<Renderbuffer>>,
    /// `None` until the program chooses, since the initial choice depends on the drawable.
    pub(super) window_selection: Option<Selection>,
    /// Of the target that the renderer was last given.
    pub(super) drawn: super::framebuffer::buffers::Summary,
}

impl Default for Resources {
    fn default() -> Self {
        let default_textures =
            TextureTarget::ALL.map(|target| Arc::new(TextureObject::new(0, target)));
        Self {
            textures: std::array::from_fn(|_| default_textures.clone()),
            default_textures,
            texture_edits_seen: 0,
            proxies: Default::default(),
            shared_palette: Palette::default(),
            tables: Tables::default(),
            table_modes: Default::default(),
            histogram_proxy: Default::default(),
            draw_framebuffer: None,
            read_framebuffer: None,
            renderbuffer: None,
            window_selection: None,
            drawn: Default::default(),
        }
    }
}
