//! What `glPushAttrib` saves beside `State`: chosen buffers, bound textures and imaging modes (GL 1.5 §6.1.14).

use std::sync::Arc;

use crate::context::Context;
use crate::context::framebuffer::buffers::Role;
use crate::enums::TextureTarget;
use crate::error::GlResult;
use crate::gl::*;
use crate::imaging::{BorderMode, Color};
use crate::limits::MAX_TEXTURE_UNITS;
use crate::objects::framebuffer::Selection;
use crate::objects::texture::TextureObject;
use crate::state::{Dirty, ScaleBias, TextureUnit};
use crate::texture::Parameters;

pub struct Saved {
    /// The draw buffers of the draw framebuffer, and the read buffer of the read one.
    selection: Selection,
    /// By unit, then by target. Empty without `GL_TEXTURE_BIT`. Most units are unused, so `None`
    /// stands for the same object as the unit before has.
    textures: Vec<Option<(Arc<TextureObject>, Parameters)>>,
    later_units: Vec<TextureUnit>,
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
            later_units: match mask & (GL_TEXTURE_BIT | GL_ENABLE_BIT) {
                0 => Vec::new(),
                _ => self.textures.later_units.clone(),
            },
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
        self.restore_later_units(mask, &saved.later_units);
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

    /// A unit that was reached after the push goes back to its initial state.
    fn restore_later_units(&mut self, mask: GLbitfield, saved: &[TextureUnit]) {
        self.textures.reach(MAX_TEXTURE_UNITS + saved.len());
        let textures = &mut self.textures;
        if mask & GL_TEXTURE_BIT != 0 && !textures.later_units.is_empty() {
            textures.later_units = saved.to_vec();
            textures.bound.truncate(MAX_TEXTURE_UNITS + saved.len());
            self.edit(Dirty::TEXTURE);
        } else if mask & GL_ENABLE_BIT != 0 {
            for (index, unit) in textures.later_units.iter_mut().enumerate() {
                unit.enabled = saved.get(index).map(|it| it.enabled).unwrap_or_default();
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
