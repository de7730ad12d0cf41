//! Specifying texture images, from the caller's pixels or the framebuffer (GL 1.5 §3.8.1, §3.8.2).
//!
//! Each command checks its arguments (`shape.rs`), finds its texels, and stores them (`store.rs`).

use std::sync::Arc;

use super::shape::{TOO_LARGE, check_copyable, check_layout, check_plausible, locate_region};
use super::store::Texels;
use super::target::{ImageName, proxied};
use crate::context::Context;
use crate::context::pixels::ClientImage;
use crate::context::pixels::client::image_size;
use crate::context::pixels::read::Fetched;
use crate::enums::TextureTarget;
use crate::error::{GlError, GlResult};
use crate::format::{BaseFormat, InternalFormat};
use crate::gl::*;
use crate::imaging::{Group, PixelFormat, Source};
use crate::texture::{Level, Part, Shape};

/// The arguments that define a texture image of `N` dimensions.
#[derive(Clone, Copy)]
pub struct Definition<const N: usize> {
    pub target: GLenum,
    pub level: i32,
    pub format: GLenum,
    pub size: [i32; N],
    pub border: i32,
}

/// The arguments that name part of a texture image of `N` dimensions.
#[derive(Clone, Copy)]
pub struct Region<const N: usize> {
    pub target: GLenum,
    pub level: i32,
    pub offset: [i32; N],
    pub size: [i32; N],
}

/// The arguments of `glTexImage`, checked as far as they can be without the state. A display list
/// keeps this, since convolution may yet change the size.
#[derive(Clone, Copy)]
struct Request {
    name: ImageName,
    format: &'static InternalFormat,
    size: [u32; 3],
    border: i32,
}

impl Request {
    fn new<const N: usize>(definition: Definition<N>, image: ClientImage) -> GlResult<Self> {
        let Definition {
            target,
            level,
            format,
            size,
            border,
        } = definition;
        let name = ImageName::or_proxy(target, level, Some(N))?;
        // A proxy can ask which paletted format suits us (EXT_paletted_texture).
        let format = if name.is_proxy && format == GL_COLOR_INDEX {
            GL_COLOR_INDEX8_EXT
        } else {
            format
        };
        let format = InternalFormat::counted(format)
            .or(InternalFormat::for_texture(format))
            .ok_or(GlError::InvalidValue("not an internal format for textures"))?;
        let layout = image.layout()?;
        GlError::InvalidEnum("a rectangle texture cannot be given or hold indices").unless(
            name.target != TextureTarget::Rectangle
                || (layout.format != PixelFormat::ColorIndex && format.base != BaseFormat::Index),
        )?;
        check_layout(format, layout)?;
        Ok(Self {
            name,
            format,
            size: image_size(size)?,
            border,
        })
    }

    /// `None` means that the image is sound but too large.
    fn shape(self, context: &Context) -> GlResult<Option<Shape>> {
        let size = context.output_size(self.name.target.dimensions(), self.format, self.size);
        context.shape(self.name, self.format, size, self.border)
    }
}

impl Context {
    pub(crate) fn tex_image<const N: usize>(
        &mut self,
        definition: Definition<N>,
        image: ClientImage,
    ) -> GlResult {
        if proxied(definition.target).is_some() {
            return self.run_unlisted(|context| {
                let request = Request::new(definition, image)?;
                context.define_proxy(request.name, request.shape(context)?);
                Ok(())
            });
        }
        self.outside_begin_end_unless_compiling()?;
        let request = Request::new(definition, image)?;
        check_plausible(request.name, request.size)?;
        let pixels = self.unpack(image, request.size, N == 3)?;
        self.submit_pixels("glTexImage", pixels, move |context, source| {
            context.run_tex_image(request, source)
        })
    }

    /// The half of `glTexImage` that a display list runs.
    fn run_tex_image(&mut self, request: Request, source: Option<Source>) -> GlResult {
        let (name, shape) = (request.name, request.shape(self)?.ok_or(TOO_LARGE)?);
        match source.map(Texels::Client) {
            Some(texels) if self.can_overwrite(name, shape) => {
                self.edit_level(name, shape, Part::whole(shape.size), texels)
            }
            texels => self.define_level(name, shape, texels),
        }
    }

    /// Video players define the same image for every frame. Its memory can serve again if no old
    /// texel would stay, and no draw would have to be waited for.
    fn can_overwrite(&mut self, name: ImageName, shape: Shape) -> bool {
        self.flush_vertices();
        let is_idle = |level: &Level| level.shape == shape && !self.renderer.is_using(&level.image);
        !shape.format.base.has_stencil()
            && !self.transfer(name.target.dimensions()).discards_colors()
            && self
                .bound_texture(name.target)
                .lock()
                .level(name.slot)
                .is_some_and(is_idle)
    }

    pub(crate) fn tex_sub_image<const N: usize>(
        &mut self,
        region: Region<N>,
        image: ClientImage,
    ) -> GlResult {
        self.outside_begin_end_unless_compiling()?;
        let name = ImageName::new(region.target, region.level, Some(N))?;
        let (size, layout) = (image_size(region.size)?, image.layout()?);
        check_plausible(name, size)?;
        let pixels = self.unpack(image, size, N == 3)?;
        self.submit_pixels("glTexSubImage", pixels, move |context, source| {
            let shape = context.existing_shape(name)?;
            check_layout(shape.format, layout)?;
            let size = context.output_size(N, shape.format, size);
            let at = locate_region(shape, region.offset, size)?;
            let Some(source) = source.filter(|_| !size.contains(&0)) else {
                return Ok(());
            };
            context.edit_level(name, shape, Part { at, size }, Texels::Client(source))
        })
    }

    pub(crate) fn copy_tex_image<const N: usize>(
        &mut self,
        definition: Definition<N>,
        from: [i32; 2],
    ) -> GlResult {
        let name = ImageName::new(definition.target, definition.level, Some(N))?;
        let format = InternalFormat::for_texture(definition.format)
            .filter(|format| format.base != BaseFormat::Index)
            .ok_or(GlError::InvalidEnum(
                "not an internal format that can be copied into",
            ))?;
        let (size, border) = (image_size(definition.size)?, definition.border);
        let request = Request {
            name,
            format,
            size,
            border,
        };
        let shape = request.shape(self)?.ok_or(TOO_LARGE)?;
        let parts = self.fetch_groups(Group::of(format.base), from, size, N)?;
        self.define_level(name, shape, Some(Texels::Framebuffer(&parts)))
    }

    pub(crate) fn copy_tex_sub_image<const N: usize>(
        &mut self,
        region: Region<N>,
        from: [i32; 2],
    ) -> GlResult {
        let name = ImageName::new(region.target, region.level, Some(N))?;
        let (read_size, shape) = (image_size(region.size)?, self.existing_shape(name)?);
        check_copyable(shape.format)?;
        let size = self.output_size(N.min(2), shape.format, read_size);
        let at = locate_region(shape, region.offset, size)?;
        let mut parts = Vec::new();
        for (group, part) in
            self.fetch_groups(Group::of(shape.format.base), from, read_size, N.min(2))?
        {
            let overlaps = self.is_read_from(name, &part);
            parts.push((group, if overlaps { part.copied()? } else { part }));
        }
        self.edit_level(name, shape, Part { at, size }, Texels::Framebuffer(&parts))
    }

    fn is_read_from(&self, name: ImageName, part: &Fetched) -> bool {
        let texture = self.bound_texture(name.target).lock();
        let mut images = texture.level(name.slot).into_iter().flat_map(Level::images);
        images.any(|image| Arc::ptr_eq(image, part.image()))
    }
}
