//! Putting texels into the bound texture, once a command has checked its arguments.

use super::target::ImageName;
use crate::context::Context;
use crate::context::pixels::read::Fetched;
use crate::enums::TextureTarget;
use crate::error::{GlError, GlResult};
use crate::gl::GLenum;
use crate::imaging::{Conversion, Group, Source, Transfer};
use crate::surface::Lease;
use crate::texture::{Level, Part, Shape};

/// Where the texels of a command come from.
#[derive(Clone, Copy)]
pub(super) enum Texels<'a> {
    Client(Source<'a>),
    Framebuffer(&'a [(Group, Fetched)]),
    /// Compressed, in the level's own format.
    Blocks(&'a [u8]),
}

impl Context {
    /// Replaces an image with one of `shape`. Without texels it is zero.
    pub(super) fn define_level(
        &mut self,
        name: ImageName,
        shape: Shape,
        texels: Option<Texels>,
    ) -> GlResult {
        let mut level = Level::new(shape, 1)?;
        if let Some(texels) = texels {
            self.store_texels(name, &mut level, Part::whole(shape.size), texels)?;
        }
        self.begin_image_edit();
        self.bound_texture(name.target)
            .lock()
            .set_level(name.slot, level);
        self.update_mipmaps(name, None)
    }

    /// Replaces a part of an image that was found to have `shape`.
    pub(super) fn edit_level(
        &mut self,
        name: ImageName,
        shape: Shape,
        part: Part,
        texels: Texels,
    ) -> GlResult {
        self.begin_texture_edit();
        let object = self.bound_texture(name.target).clone();
        let mut texture = object.lock();
        let changed = texture
            .has_generated_mipmaps(name.slot.face)
            .then_some(part);
        // Another thread may have defined the image anew.
        let Some(level) = texture
            .level_mut(name.slot)
            .filter(|level| level.shape == shape)
        else {
            return Ok(());
        };
        self.store_texels(name, level, part, texels)?;
        drop(texture);
        self.update_mipmaps(name, changed)
    }

    /// Passes texels through the transfer operations into a part of `level`.
    fn store_texels(
        &mut self,
        name: ImageName,
        level: &mut Level,
        part: Part,
        texels: Texels,
    ) -> GlResult {
        let (state, tables, keeper) = (&self.state, &self.imaging.tables, &mut self.renderer);
        let conversion = |dimensions| Conversion::with(Transfer::new(state, tables, dimensions));
        let dimensions = name.target.dimensions();
        match texels {
            Texels::Client(source) => {
                // Depth alone may be given to a packed texture (EXT_packed_depth_stencil).
                let given =
                    |group: &&Group| **group != Group::Stencil || source.has(Group::Stencil);
                for &group in level.groups().iter().filter(given) {
                    let fill = |to: Lease| conversion(dimensions).run(group, source, to.into());
                    level.store(keeper, group, part, fill)?;
                }
            }
            Texels::Framebuffer(parts) => {
                for &(group, ref pixels) in parts {
                    // The rectangle that goes into a 3D texture is convolved like any other.
                    let fill =
                        |to: Lease| pixels.convert(conversion(dimensions.min(2)), group, to.into());
                    level.store(keeper, group, part, fill)?;
                }
            }
            Texels::Blocks(blocks) => level.store_blocks(keeper, part, blocks),
        }
        Ok(())
    }

    /// `GL_GENERATE_MIPMAP`.
    fn update_mipmaps(&mut self, name: ImageName, changed: Option<Part>) -> GlResult {
        let params = *self.bound_texture(name.target).lock().params();
        if params.generate_mipmap && params.base_level == name.slot.level {
            self.derive_mipmaps(name.target, name.slot.face, changed)?;
        }
        Ok(())
    }

    fn derive_mipmaps(
        &mut self,
        target: TextureTarget,
        face: usize,
        changed: Option<Part>,
    ) -> GlResult {
        self.begin_image_edit();
        let object = self.bound_texture(target).clone();
        Ok(object
            .lock()
            .generate_mipmaps(&mut self.renderer, face, changed)?)
    }

    pub(crate) fn generate_mipmap(&mut self, target: GLenum) -> GlResult {
        let target = TextureTarget::try_from(target)?;
        GlError::InvalidEnum("a rectangle texture has no mipmaps")
            .unless(target != TextureTarget::Rectangle)?;
        GlError::InvalidOperation("the faces of the cube map differ").unless(
            target != TextureTarget::CubeMap
                || self.bound_texture(target).lock().base_shape().is_some(),
        )?;
        (0..target.faces()).try_for_each(|face| self.derive_mipmaps(target, face, None))
    }
}
