//! What `glPushAttrib` saves beside `State`: chosen buffers, bound textures and imaging modes (GL 1.5 §6.1.14).

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use crate::context::Context;
use crate::enums::{ColorBuffers, TextureTarget};
use crate::error::GlResult;
use crate::gl::*;
use crate::imaging::{BorderMode, Color};
use crate::limits::MAX_TEXTURE_UNITS;
use crate::objects::framebuffer::Selection;
use crate::objects::texture::TextureObject;
use crate::state::{ScaleBias, TextureUnit};
use crate::texture::Parameters;

pub struct Saved {
    selection: Selection,
    /// Present with `GL_TEXTURE_BIT`.
    textures: Option<Arc<SavedTextures>>,
    later_units: Vec<TextureUnit>,
    table_adjustments: [ScaleBias; 3],
    filter_modes: [(BorderMode, Color, ScaleBias); 3],
}

pub struct SavedTextures {
    units: usize,
    /// Most units are unused, so a binding is left out if the unit before has the same.
    bound: Vec<SavedTexture>,
    /// `ShareGroup::texture_edits`. While it stays, so do the textures' parameters.
    edits: u64,
}

struct SavedTexture {
    /// Among the bindings, by unit and then by target.
    index: usize,
    object: Arc<TextureObject>,
    params: Parameters,
}

impl Context {
    /// The textures that were last saved, if they are still the bound ones, and unedited.
    fn unchanged_textures(&self) -> Option<&Arc<SavedTextures>> {
        self.attrib_stack.textures.as_ref().filter(|saved| {
            saved.units == self.textures.bound.len()
                && saved.edits == self.shared.texture_edits.load(Relaxed)
        })
    }

    fn save_textures(&mut self) -> GlResult<Arc<SavedTextures>> {
        if let Some(saved) = self.unchanged_textures() {
            return Ok(saved.clone());
        }
        let edits = self.shared.texture_edits.load(Relaxed);
        let (bound, mut textures) = (self.textures.bound.as_flattened(), Vec::new());
        for (index, object) in bound.iter().enumerate() {
            let before = index.checked_sub(TextureTarget::COUNT);
            if !before.is_some_and(|before| Arc::ptr_eq(&bound[before], object)) {
                textures.try_reserve(TextureTarget::COUNT.saturating_sub(index).max(1))?;
                textures.push(SavedTexture {
                    index,
                    object: object.clone(),
                    params: *object.lock().params(),
                });
            }
        }
        let saved = SavedTextures {
            units: self.textures.bound.len(),
            bound: textures,
            edits,
        };
        Ok(self.attrib_stack.textures.insert(Arc::new(saved)).clone())
    }

    pub(super) fn save_bindings(&mut self, mask: GLbitfield) -> GlResult<Saved> {
        let textures = (mask & GL_TEXTURE_BIT != 0)
            .then(|| self.save_textures())
            .transpose()?;
        let filters = self.imaging.tables.filters.each_ref();
        Ok(Saved {
            selection: match mask & (GL_COLOR_BUFFER_BIT | GL_PIXEL_MODE_BIT) {
                0 => Selection::only(ColorBuffers::None),
                _ => self.selected_buffers(),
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
        let reselects = mask & (GL_COLOR_BUFFER_BIT | GL_PIXEL_MODE_BIT) != 0
            && saved.selection != self.selected_buffers();
        // If another kind of framebuffer has been bound since, it keeps its own buffers.
        if reselects && mask & GL_COLOR_BUFFER_BIT != 0 {
            _ = self.select_draw_buffers(saved.selection.draw);
        }
        if reselects && mask & GL_PIXEL_MODE_BIT != 0 {
            _ = self.select_read_buffer(saved.selection.read);
        }
        if mask & GL_PIXEL_MODE_BIT != 0 {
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
        if let Some(textures) = &saved.textures
            && !self
                .unchanged_textures()
                .is_some_and(|now| Arc::ptr_eq(now, textures))
        {
            self.restore_textures(textures);
        }
    }

    fn restore_textures(&mut self, saved: &SavedTextures) {
        let unedited = saved.edits == self.shared.texture_edits.load(Relaxed);
        let mut own = saved.bound.iter().peekable();
        for index in 0..saved.units * TextureTarget::COUNT {
            let now = &self.textures.bound.as_flattened()[index];
            let object = match own.next_if(|texture| texture.index == index) {
                Some(texture) if unedited && Arc::ptr_eq(&texture.object, now) => continue,
                Some(texture) => self.restore_texture(&texture.object, texture.params),
                None => match &self.textures.bound.as_flattened()[index - TextureTarget::COUNT] {
                    before if Arc::ptr_eq(before, now) => continue,
                    before => before.clone(),
                },
            };
            if !Arc::ptr_eq(&object, &self.textures.bound.as_flattened()[index]) {
                self.edit_bindings().as_flattened_mut()[index] = object;
            }
        }
    }

    /// A unit that was reached after the push goes back to its initial state.
    fn restore_later_units(&mut self, mask: GLbitfield, saved: &[TextureUnit]) {
        self.textures.reach(MAX_TEXTURE_UNITS + saved.len());
        let textures = &mut self.textures;
        if mask & GL_TEXTURE_BIT != 0 && !textures.later_units.is_empty() {
            textures.later_units = saved.to_vec();
            self.edit_bindings()
                .truncate(MAX_TEXTURE_UNITS + saved.len());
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
