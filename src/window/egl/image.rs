//! EGLImages (EGL 1.5 §3.9). Only extensions can make anything of one, and we have none of them.

use std::sync::{Arc, Weak};

use super::{Display, Error, Result};
use crate::context::ShareGroup;
use crate::enums::TextureTarget;
use crate::enums::egl::*;
use crate::surface::Image;
use crate::texture::{MAX_LEVELS, Slot};
use crate::window::contexts::Handle;

/// Which pixels are the image's. Specifying the source anew gives it others, as §3.9.1 says.
pub struct EglImage {
    source: Weak<Image>,
    layer: u32,
}

fn texture_image(
    shared: &ShareGroup,
    name: u32,
    target: TextureTarget,
    slot: Slot,
    layer: u32,
) -> Result<Arc<Image>> {
    let object = shared.texture(name).filter(|it| it.target == target);
    let object = object.ok_or(Error::BadParameter)?;
    let mut texture = object.lock();
    if texture.sampled(None).is_none() {
        // Of an incomplete texture only level 0 will do, with every face and no other level.
        let is_in_order =
            |level, face| texture.level(Slot { level, face }).is_some() == (level == 0);
        let mut levels = 0..MAX_LEVELS as u32;
        let is_flat = levels.all(|level| (0..target.faces()).all(|face| is_in_order(level, face)));
        Error::BadParameter.unless(slot.level == 0 && is_flat)?;
    }
    let level = texture.level(slot).ok_or(Error::BadMatch)?;
    Error::BadParameter.unless(layer < level.shape.interior()[2])?;
    Ok(level.image.clone())
}

impl Display {
    pub fn create_image(
        &self,
        context: Handle,
        kind: i32,
        name: usize,
        asked: impl Iterator<Item = (i32, i32)>,
    ) -> Result<Handle> {
        let (target, face) = match kind {
            EGL_GL_RENDERBUFFER => (None, 0),
            EGL_GL_TEXTURE_2D => (Some(TextureTarget::D2), 0),
            EGL_GL_TEXTURE_3D => (Some(TextureTarget::D3), 0),
            EGL_GL_TEXTURE_CUBE_MAP_POSITIVE_X..=EGL_GL_TEXTURE_CUBE_MAP_NEGATIVE_Z => {
                let face = kind - EGL_GL_TEXTURE_CUBE_MAP_POSITIVE_X;
                (Some(TextureTarget::CubeMap), face as usize)
            }
            _ => return Err(Error::BadParameter),
        };
        let context = self.context(context)?;
        let (mut level, mut layer) = (0, 0);
        for (name, value) in asked {
            match (name, target) {
                (EGL_IMAGE_PRESERVED, _) => {}
                (EGL_GL_TEXTURE_LEVEL, Some(_)) => level = value as u32,
                (EGL_GL_TEXTURE_ZOFFSET, Some(TextureTarget::D3)) => layer = value as u32,
                (EGL_GL_TEXTURE_LEVEL | EGL_GL_TEXTURE_ZOFFSET, _) => return Err(Error::BadMatch),
                _ => return Err(Error::BadParameter),
            }
        }
        let name = u32::try_from(name).map_err(|_| Error::BadParameter)?;
        let source = match target {
            Some(target) => {
                texture_image(&context.shared(), name, target, Slot { level, face }, layer)?
            }
            None => {
                let object = context.shared().renderbuffer(name);
                let image = object.and_then(|it| Some(it.storage.lock().as_ref()?.image.clone()));
                image
                    .filter(|it| it.samples() == 1)
                    .ok_or(Error::BadParameter)?
            }
        };
        let (source, mut images) = (Arc::downgrade(&source), self.images.lock());
        let is_sibling = |other: &EglImage| other.source.ptr_eq(&source) && other.layer == layer;
        Error::BadAccess.unless(!images.values().any(is_sibling))?;
        let handle = Handle::unique();
        images.insert(handle, EglImage { source, layer });
        Ok(handle)
    }

    pub fn destroy_image(&self, image: Handle) -> Result {
        Error::BadParameter.unless(self.images.lock().remove(&image).is_some())
    }
}
