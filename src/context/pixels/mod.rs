//! The commands on images: pixel rectangles, textures, framebuffers and the imaging subset.

mod accum;
mod attributes;
mod blit;
mod buffers;
mod client;
mod color_table;
mod compressed;
mod convolution;
mod draw;
mod framebuffer;
mod modes;
mod query;
mod read;
mod renderbuffer;
mod statistics;
mod texture_image;
mod texture_object;
mod texture_parameter;
mod texture_query;
mod texture_target;

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

pub use attributes::Saved;
pub use client::ClientImage;
pub use draw::Glyph;
pub use framebuffer::Naming;
pub use texture_image::{Definition, Region};

use crate::enums::TextureTarget;
use crate::imaging::Tables;
use crate::limits::MAX_TEXTURE_UNITS;
use crate::lock::Mutex;
use crate::objects::framebuffer::{FramebufferObject, Renderbuffer, Selection};
use crate::objects::names::Names;
use crate::objects::texture::TextureObject;
use crate::texture::{MAX_LEVELS, Palette, Shape};

/// What the contexts of a share group have in common.
#[derive(Default)]
pub struct Shared {
    textures: Mutex<Names<Arc<TextureObject>>>,
    renderbuffers: Mutex<Names<Arc<Renderbuffer>>>,
    framebuffers: Mutex<Names<Arc<FramebufferObject>>>,
    /// Counts the changes to textures. Binding again must show those that other contexts made.
    texture_edits: AtomicU64,
}

/// A texture object for each target.
type Bindings = [Arc<TextureObject>; TextureTarget::COUNT];

/// A context's own bindings and tables.
pub struct Resources {
    default_textures: Bindings,
    textures: [Bindings; MAX_TEXTURE_UNITS],
    /// The value of `Shared::texture_edits` when the renderer last took the textures.
    texture_edits_seen: u64,
    /// By target and level.
    proxies: [[Option<Shape>; MAX_LEVELS]; TextureTarget::COUNT],
    shared_palette: Palette,
    tables: Tables,
    table_modes: color_table::Modes,
    histogram_proxy: color_table::Proxy,
    /// `None` stands for the window.
    draw_framebuffer: Option<Arc<FramebufferObject>>,
    read_framebuffer: Option<Arc<FramebufferObject>>,
    renderbuffer: Option<Arc<Renderbuffer>>,
    /// `None` until the program chooses, since the initial choice depends on the drawable.
    window_selection: Option<Selection>,
    /// Of the target that the renderer was last given.
    drawn: buffers::Summary,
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
