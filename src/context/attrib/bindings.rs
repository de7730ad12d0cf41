//! What `glPushAttrib` saves beside `State`: chosen buffers, bound textures and imaging modes (GL 1.5 §6.1.14).

use std::sync::Arc;

use crate::context::Context;
use crate::context::framebuffer::buffers::Role;
use crate::enums::TextureTarget;
use crate::error::GlResult;
use crate::gl::*;
use crate::imaging::{BorderMode, Color};
use crate::objects::framebuffer::Selection;
use crate::objects::texture::TextureObject;
use crate::state::{Dirty, ScaleBias};
use crate::texture::Parameters;

pub struct Saved {
    /// The draw buffers of the draw framebuffer, and the read buffer of the read one.
    selection: Selection,
    /// By unit, then by target. Empty without `GL_TEXTURE_BIT`. Most units are unused, so `None`
    /// stands for the same object as the unit before has.
    textures: Vec<Option<(Arc<TextureObject>, Parameters)>>,
    table_adjustments: [ScaleBias; 3],
    filter_modes: [(BorderMode, Color, ScaleBias); 3],
}

impl Context {
    pub(super) fn save_bindings(&mut self, mask: GLbitfield) -> GlResult<Saved> {
        let mut textures = Vec::new();
        if mask & GL_TEXTURE_BIT != 0 {
            let bound = self.textures.bound.as_flattened();
            textures.try_reserve_exact(bound.len())?;
            textures.extend(bound.iter().enumerate().map(|(index, object)| {
                let before = index.checked_sub(TextureTarget::COUNT);
                let repeats = before.is_some_and(|before| Arc::ptr_eq(&bound[before], object));
                (!repeats).then(|| (object.clone(), *object.lock().params()))
            }));
        }
        let filters = self.imaging.tables.filters.each_ref();
        Ok(Saved {
            selection: Selection {
                read: self.selection(Role::Read).read,
                ..self.selection(Role::Draw)
            },
            textures,
            table_adjustments: self.imaging.table_modes.adjustments,
            filter_modes: filters
                .map(|filter| (filter.border_mode, filter.border_color, filter.adjustment)),
        })
    }

    pub(super) fn restore_bindings(&mut self, mask: GLbitfield, saved: &Saved) {
        // If another kind of framebuffer has been bound since, it keeps its own buffers.
        if mask & GL_COLOR_BUFFER_BIT != 0 {
            _ = self.select_draw_buffers(saved.selection.draw);
        }
        if mask & GL_PIXEL_MODE_BIT != 0 {
            _ = self.select_read_buffer(saved.selection.read);
            self.imaging.table_modes.adjustments = saved.table_adjustments;
            for (filter, modes) in self
                .imaging
                .tables
                .filters
                .iter_mut()
                .zip(saved.filter_modes)
            {
                (filter.border_mode, filter.border_color, filter.adjustment) = modes;
            }
        }
        if mask & GL_TEXTURE_BIT != 0 {
            for (index, saved) in saved.textures.iter().enumerate() {
                let restored = saved
                    .as_ref()
                    .map(|(object, params)| self.restore_texture(object, *params));
                let bound = self.textures.bound.as_flattened();
                let object = restored
                    .as_ref()
                    .unwrap_or_else(|| &bound[index - TextureTarget::COUNT]);
                if !Arc::ptr_eq(object, &bound[index]) {
                    let object = object.clone();
                    self.edit(Dirty::TEXTURE);
                    self.textures.bound.as_flattened_mut()[index] = object;
                }
            }
        }
    }

    /// The object to bind in place of a saved one. That may have been deleted since, or belong to
    /// the context that `glXCopyContext` copies.
    fn restore_texture(&mut self, saved: &TextureObject, params: Parameters) -> Arc<TextureObject> {
        let default = self.textures.defaults[saved.target as usize].clone();
        let object = match saved.name {
            0 => default,
            name => match self
                .texture_named(name)
                .filter(|object| std::ptr::eq(&**object, saved))
            {
                Some(object) => object,
                None => return default,
            },
        };
        self.set_texture_params(&object, params);
        object
    }
}
