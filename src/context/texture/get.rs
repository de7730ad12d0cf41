//! Reading texture images and their properties back (GL 1.5 §6.1.3, §6.1.4).

use super::target::ImageName;
use crate::command::Values;
use crate::context::Context;
use crate::context::pixels::ClientImage;
use crate::enums::TextureTarget;
use crate::error::{GlError, GlResult};
use crate::format::{BaseFormat, Coding, Component, Format};
use crate::gl::*;
use crate::imaging::{Conversion, Group, PixelFormat, Source};
use crate::surface::Keeper;
use crate::texture::palette;

/// The formats that suit any texture. The extensions of the others ask that they be left out.
const GENERAL_COMPRESSED_FORMATS: [GLenum; 3] = [
    GL_COMPRESSED_RGB_S3TC_DXT1_EXT,
    GL_COMPRESSED_RGBA_S3TC_DXT3_EXT,
    GL_COMPRESSED_RGBA_S3TC_DXT5_EXT,
];

/// How the components of a stored format are represented (ARB_texture_float).
pub(in crate::context) fn component_type(format: Format) -> GLenum {
    if format.is_float() {
        GL_FLOAT
    } else if format.is_snorm() {
        GL_SIGNED_NORMALIZED
    } else {
        GL_UNSIGNED_NORMALIZED
    }
}

impl Context {
    pub(in crate::context) fn query_texture(&self, name: GLenum) -> Option<Values> {
        let texture = |target| self.bound_texture(target).name.into();
        Some(match name {
            GL_TEXTURE_BINDING_1D => texture(TextureTarget::D1),
            GL_TEXTURE_BINDING_2D => texture(TextureTarget::D2),
            GL_TEXTURE_BINDING_3D => texture(TextureTarget::D3),
            GL_TEXTURE_BINDING_CUBE_MAP => texture(TextureTarget::CubeMap),
            GL_TEXTURE_BINDING_RECTANGLE => texture(TextureTarget::Rectangle),
            GL_NUM_COMPRESSED_TEXTURE_FORMATS => GENERAL_COMPRESSED_FORMATS.len().into(),
            GL_COMPRESSED_TEXTURE_FORMATS => GENERAL_COMPRESSED_FORMATS.into(),
            _ => return None,
        })
    }

    pub(crate) fn get_tex_level_parameter(
        &mut self,
        target: GLenum,
        level: i32,
        name: GLenum,
    ) -> GlResult<Values> {
        let image = ImageName::or_proxy(target, level, None)?;
        let shape = self.level_shape(image);
        let side = |axis: usize| shape.map_or(0, |shape| shape.size[axis]);
        let bits = |component| shape.map_or(0, |shape| shape.format.bits(component));
        let kind = |component| match shape {
            Some(shape) if bits(component) > 0 => component_type(shape.format.storage().0),
            _ => GL_NONE,
        };
        let compressed_bytes = shape.and_then(|shape| shape.compressed_bytes());
        Ok(Values::from(match name {
            GL_TEXTURE_WIDTH => side(0),
            GL_TEXTURE_HEIGHT => side(1),
            GL_TEXTURE_DEPTH => side(2),
            GL_TEXTURE_BORDER => shape.map_or(0, |shape| shape.border[0]),
            GL_TEXTURE_INTERNAL_FORMAT => shape.map_or(1, |shape| shape.format.name),
            GL_TEXTURE_RED_SIZE => bits(Component::Red),
            GL_TEXTURE_GREEN_SIZE => bits(Component::Green),
            GL_TEXTURE_BLUE_SIZE => bits(Component::Blue),
            GL_TEXTURE_ALPHA_SIZE => bits(Component::Alpha),
            GL_TEXTURE_LUMINANCE_SIZE => bits(Component::Luminance),
            GL_TEXTURE_INTENSITY_SIZE => bits(Component::Intensity),
            GL_TEXTURE_INDEX_SIZE_EXT => bits(Component::Index),
            GL_TEXTURE_DEPTH_SIZE => bits(Component::Depth),
            GL_TEXTURE_STENCIL_SIZE => bits(Component::Stencil),
            GL_TEXTURE_SHARED_SIZE => match shape {
                Some(shape) if shape.format.coding == Coding::SharedExponent => 5,
                _ => 0,
            },
            GL_TEXTURE_RED_TYPE => kind(Component::Red),
            GL_TEXTURE_GREEN_TYPE => kind(Component::Green),
            GL_TEXTURE_BLUE_TYPE => kind(Component::Blue),
            GL_TEXTURE_ALPHA_TYPE => kind(Component::Alpha),
            GL_TEXTURE_LUMINANCE_TYPE => kind(Component::Luminance),
            GL_TEXTURE_INTENSITY_TYPE => kind(Component::Intensity),
            GL_TEXTURE_DEPTH_TYPE => kind(Component::Depth),
            GL_TEXTURE_COMPRESSED => compressed_bytes.is_some().into(),
            GL_TEXTURE_COMPRESSED_IMAGE_SIZE => {
                compressed_bytes
                    .filter(|_| !image.is_proxy)
                    .ok_or(GlError::InvalidOperation(
                        "the texture image is a proxy, or is not compressed",
                    ))? as u32
            }
            _ => return Err(GlError::InvalidEnum("not a property of a texture image")),
        }))
    }

    pub(crate) fn get_tex_image(
        &mut self,
        target: GLenum,
        level: i32,
        image: ClientImage,
    ) -> GlResult {
        let name = ImageName::new(target, level, None)?;
        let format = image.layout()?.format;
        self.flush_vertices();
        let object = self.bound_texture(name.target).clone();
        let texture = object.lock();
        let level = texture.level(name.slot);
        let paletted = level.is_some_and(|level| level.shape.format.base == BaseFormat::Index);
        GlError::InvalidEnum("the texture holds no such indices").unless(
            format != PixelFormat::StencilIndex && (format != PixelFormat::ColorIndex || paletted),
        )?;
        let Some(level) = level else { return Ok(()) };
        let holds = |group| level.groups().contains(group) || (paletted && *group == Group::Color);
        GlError::InvalidOperation("the texture does not hold what the format asks for")
            .unless(format.groups().iter().all(holds))?;
        let Some(mut out) = self.pack(image, level.shape.size, name.target.dimensions() == 3)?
        else {
            return Ok(());
        };
        if paletted && format.is_color() {
            let palette = self.shared_palette().or(texture.palette());
            let colors = palette::expanded(&level.image, palette)?;
            return Ok(Conversion::default().colors(Source::image(&colors), out.sink())?);
        }
        for &group in format.groups() {
            self.renderer.finish_with(level.image_of(group));
            Conversion::default().run(group, Source::image(level.image_of(group)), out.sink())?;
        }
        Ok(())
    }
}
