//! Texture names and bindings (GL 1.5 §3.8.12).

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::ByTarget;
use crate::context::Context;
use crate::enums::TextureTarget;
use crate::error::{GlError, GlResult};
use crate::format::number::saturate;
use crate::gl::GLenum;
use crate::limits::MAX_TEXTURE_UNITS;
use crate::objects::framebuffer::Attachment;
use crate::objects::names::{listed, read_each};
use crate::objects::texture::TextureObject;
use crate::render::{Addresses, Textures};
use crate::state::{Dirty, TextureUnit};
use crate::sys::memory::TryGrow;
use crate::texture::{Palette, Parameters, Slot};

impl Context {
    /// The texture of each unit, if one is enabled there and complete.
    pub(crate) fn sampled_textures(&self) -> Textures {
        let mut textures = [const { None }; MAX_TEXTURE_UNITS];
        for (index, unit) in self.state.texture.units.iter().enumerate() {
            if let Some(target) = unit.target() {
                let object = &self.textures.bound[index][target as usize];
                textures[index] = object.sampled(self.shared_palette());
            }
        }
        textures
    }

    /// The addresses of `sampled_textures`, if they can be told with no lock.
    #[inline]
    pub(crate) fn sampled_addresses(&self) -> Option<Addresses> {
        let mut addresses = Addresses::default();
        let (first, later) = self.state.texture.units.split_at(addresses.len());
        if self.shared_palette().is_some() || later.iter().any(TextureUnit::is_enabled) {
            return None;
        }
        for ((address, unit), bound) in addresses.iter_mut().zip(first).zip(&self.textures.bound) {
            if let Some(target) = unit.target() {
                *address = bound[target as usize].sampled_address()?;
            }
        }
        Some(addresses)
    }

    /// Whether another context has changed a texture since `see_texture_edits`.
    pub(crate) fn has_unseen_texture_edits(&self) -> bool {
        self.textures.edits_seen != self.shared.texture_edits.load(Relaxed)
    }

    /// Lets the next draw show what other contexts have changed. No vertices may be pending.
    #[inline]
    pub(in crate::context) fn see_texture_edits(&mut self) {
        let edits = self.shared.texture_edits.load(Relaxed);
        if std::mem::replace(&mut self.textures.edits_seen, edits) != edits {
            self.dirty |= Dirty::TEXTURE;
            self.forget_earlier_textures();
        }
    }

    /// Lets go of those that other contexts may replace or delete.
    pub(in crate::context) fn forget_earlier_textures(&mut self) {
        self.renderer.forget_textures();
        self.textures.unbound.clear();
    }

    /// The palette that overrides those of the textures (EXT_shared_texture_palette).
    pub(in crate::context) fn shared_palette(&self) -> Option<&Palette> {
        self.state
            .texture
            .shared_palette
            .then_some(&self.textures.shared_palette)
    }

    pub(in crate::context) fn bound_texture(&self, target: TextureTarget) -> &Arc<TextureObject> {
        &self.textures.bound[self.state.texture.active][target as usize]
    }

    /// The bindings, for a change to them.
    #[inline]
    pub(in crate::context) fn edit_bindings(&mut self) -> &mut Vec<ByTarget> {
        self.edit(Dirty::TEXTURE_SWITCH);
        self.attrib_stack.textures = None;
        &mut self.textures.bound
    }

    /// Must come before any change to a texture, and not while it is locked.
    pub(in crate::context) fn begin_texture_edit(&mut self) {
        self.edit(Dirty::TEXTURE);
        self.shared.texture_edits.fetch_add(1, Relaxed);
        self.textures.edits_seen += 1;
        self.renderer.forget_textures();
    }

    /// The same, for a change that may replace an attached image.
    pub(in crate::context) fn begin_image_edit(&mut self) {
        self.begin_texture_edit();
        if self.framebuffers.draw.is_some() {
            self.edit(Dirty::FRAMEBUFFER);
        }
    }

    /// # Safety
    /// `out` is null, or has room for `count` names.
    pub(crate) unsafe fn gen_textures(&mut self, count: i32, out: *mut u32) -> GlResult {
        // SAFETY: the caller's promise.
        unsafe { self.shared.textures.lock().generate(count, out) }
    }

    pub(in crate::context) fn texture_named(&self, name: u32) -> Option<Arc<TextureObject>> {
        self.shared.textures.lock().get(name).cloned()
    }

    pub(crate) fn is_texture(&mut self, name: u32) -> GlResult<bool> {
        Ok(self.texture_named(name).is_some())
    }

    pub(crate) fn bind_texture(&mut self, target: GLenum, name: u32) -> GlResult {
        let target = TextureTarget::try_from(target)?;
        let bound = self.bound_texture(target);
        if bound.has_name(name) && !self.has_unseen_texture_edits() {
            return Ok(());
        }
        let object = match self.textures.unbound.take(name) {
            Some(object) => object,
            None if name == 0 => self.textures.defaults[target as usize].clone(),
            None => {
                let create = || Ok(Arc::new(TextureObject::new(name, target)));
                (self.shared.textures.lock().get_or_create(name, create)?).clone()
            }
        };
        GlError::InvalidOperation("the texture was first bound to another target")
            .unless(object.target == target)?;
        let unit = self.state.texture.active;
        let before = std::mem::replace(&mut self.edit_bindings()[unit][target as usize], object);
        self.textures.unbound.keep(before);
        Ok(())
    }

    /// # Safety
    /// `names` is null, or has `count` elements.
    pub(crate) unsafe fn delete_textures(&mut self, count: i32, names: *const u32) -> GlResult {
        // SAFETY: the caller's promise.
        for name in unsafe { listed(count, names) }? {
            let Some(object) = self.shared.textures.lock().remove(name) else {
                continue;
            };
            object.lose_name();
            self.textures.unbound.take(name);
            self.begin_texture_edit();
            let target = object.target as usize;
            let default = self.textures.defaults[target].clone();
            for unit in self.edit_bindings() {
                if Arc::ptr_eq(&unit[target], &object) {
                    unit[target] = default.clone();
                }
            }
            self.detach(&Attachment::Texture {
                object,
                slot: Slot { level: 0, face: 0 },
                layer: 0,
            });
        }
        Ok(())
    }

    /// Every texture is resident, so `residences` is never written.
    ///
    /// # Safety
    /// `names` is null, or has `count` elements.
    pub(crate) unsafe fn are_textures_resident(
        &mut self,
        count: i32,
        names: *const u32,
    ) -> GlResult<bool> {
        // SAFETY: the caller's promise.
        let all_exist =
            unsafe { read_each(count, names) }?.all(|name| self.texture_named(name).is_some());
        GlError::InvalidValue("a name is not that of a texture").unless(all_exist)?;
        Ok(true)
    }

    /// # Safety
    /// Each array is null, or has `count` elements.
    pub(crate) unsafe fn prioritize_textures(
        &mut self,
        count: i32,
        names: *const u32,
        priorities: *const f32,
    ) -> GlResult {
        self.outside_begin_end_unless_compiling()?;
        let mut pairs = Vec::new();
        // SAFETY: the caller's promise.
        for pair in unsafe { read_each(count, names)?.zip(read_each(count, priorities)?) } {
            pairs.try_push(pair)?;
        }
        self.submit_call("glPrioritizeTextures", move |context| {
            for &(name, priority) in &pairs {
                let Some(object) = context.texture_named(name) else {
                    continue;
                };
                let params = Parameters {
                    priority: saturate(priority),
                    ..*object.lock().params()
                };
                context.set_texture_params(&object, params);
            }
            Ok(())
        })
    }
}
