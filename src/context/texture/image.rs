//! Specifying texture images, from the caller's pixels or the framebuffer (GL 1.5 §3.8.1, §3.8.2).

use std::sync::Arc;

use super::target::{ImageName, proxied};
use crate::context::Context;
use crate::context::pixels::ClientImage;
use crate::context::pixels::client::image_size;
use crate::context::pixels::read::Fetched;
use crate::enums::TextureTarget;
use crate::error::{GlError, GlResult};
use crate::format::{BLOCK_SIZE, BaseFormat, InternalFormat};
use crate::gl::*;
use crate::imaging::{Conversion, Group, Layout, PixelFormat, Sink, Source};
use crate::level::Version;
use crate::limits::MAX_CONVOLUTION_SIZE;
use crate::sys::memory::OutOfMemory;
use crate::texture::{Level, Shape};

const TOO_LARGE: GlError = GlError::InvalidValue("the image is larger than this level can be");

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

/// Where the texels of a command come from.
#[derive(Clone, Copy)]
enum Texels<'a> {
    Client(Source<'a>),
    Framebuffer(&'a [(Group, Fetched)]),
}

impl Texels<'_> {
    fn convert(self, conversion: Conversion, group: Group, sink: Sink) -> Result<(), OutOfMemory> {
        match self {
            // Depth alone may be given to a packed texture (EXT_packed_depth_stencil).
            Self::Client(source) if group == Group::Stencil && !source.has(group) => Ok(()),
            Self::Client(source) => conversion.run(group, source, sink),
            Self::Framebuffer(parts) => parts
                .iter()
                .filter(|(held, _)| *held == group)
                .try_for_each(|(_, part)| part.convert(conversion, group, sink)),
        }
    }
}

/// Whether pixels of this layout can fill a texture of this format.
fn check_layout(format: &InternalFormat, layout: Layout) -> GlResult {
    GlError::InvalidOperation("only one of the format and the internal format is of depths")
        .unless(format.base.has_depth() == layout.format.has_depth())?;
    GlError::InvalidEnum("a texture cannot hold stencil indices alone")
        .unless(layout.format != PixelFormat::StencilIndex)?;
    GlError::InvalidOperation("a paletted texture takes only integer colour indices").unless(
        format.base != BaseFormat::Index
            || (layout.format == PixelFormat::ColorIndex && layout.kind.is_integer()),
    )
}

fn check_copyable(format: &InternalFormat) -> GlResult {
    GlError::InvalidOperation("a paletted texture cannot be copied into")
        .unless(format.base != BaseFormat::Index)
}

/// Keeps a list from copying more pixels than any texture could take.
fn check_plausible(name: ImageName, size: [u32; 3]) -> GlResult {
    let longest = name.target.max_size() + 2 + MAX_CONVOLUTION_SIZE as u32;
    TOO_LARGE.unless(size.iter().all(|&side| side <= longest))
}

/// The first texel of a region, counted from the border, if all of the region lies in the image.
pub(in crate::context) fn locate_region<const N: usize>(
    shape: Shape,
    offset: [i32; N],
    size: [u32; 3],
) -> GlResult<[u32; 3]> {
    let mut at = [0; 3];
    for axis in 0..N {
        let start = i64::from(offset[axis]) + i64::from(shape.border[axis]);
        GlError::InvalidValue("the region reaches outside the texture image")
            .unless(start >= 0 && start + i64::from(size[axis]) <= shape.size[axis].into())?;
        at[axis] = start as u32;
    }
    // Only a region that starts at the origin may end inside a block (EXT_texture_compression_s3tc).
    if shape.format.compression().is_some() && at != [0; 3] {
        check_whole_blocks(shape, at, size)?;
    }
    Ok(at)
}

pub(in crate::context) fn check_whole_blocks(
    shape: Shape,
    at: [u32; 3],
    size: [u32; 3],
) -> GlResult {
    let is_whole = |axis: usize| {
        at[axis].is_multiple_of(BLOCK_SIZE)
            && (size[axis].is_multiple_of(BLOCK_SIZE) || at[axis] + size[axis] == shape.size[axis])
    };
    GlError::InvalidOperation("the region cuts through compressed blocks")
        .unless(is_whole(0) && is_whole(1))
}

impl Context {
    fn output_size(&self, dimensions: usize, format: &InternalFormat, size: [u32; 3]) -> [u32; 3] {
        Conversion::with(self.transfer(dimensions)).output_size(Group::of(format.base)[0], size)
    }

    /// Checks the definition of an image. `None` means that it is sound but too large.
    pub(in crate::context) fn shape(
        &self,
        name: ImageName,
        format: &'static InternalFormat,
        size: [u32; 3],
        border: i32,
    ) -> GlResult<Option<Shape>> {
        let (target, dimensions) = (name.target, name.target.dimensions());
        GlError::InvalidValue("the border is not 0 or 1, or the target allows none")
            .unless(border == 0 || (border == 1 && target != TextureTarget::Rectangle))?;
        let has_blocks =
            border == 0 && matches!(target, TextureTarget::D2 | TextureTarget::CubeMap);
        let format = if has_blocks {
            format
        } else {
            format.uncompressed()
        };
        let border = [0, 1, 2].map(|axis| if axis < dimensions { border as u32 } else { 0 });
        let shape = Shape {
            format,
            size,
            border,
        };
        let interior = shape.interior();
        GlError::InvalidValue("the image is smaller than its border")
            .unless((0..3).all(|axis| size[axis] == 0 || size[axis] >= 2 * border[axis]))?;
        GlError::InvalidValue("the faces of a cube map must be square")
            .unless(target != TextureTarget::CubeMap || size[0] == size[1])?;
        // Cube maps of depths came with OpenGL 3.0, but programs use them with ARB_depth_texture.
        let takes_depths = match target {
            TextureTarget::CubeMap => self.strict_version().is_none(),
            _ => target != TextureTarget::D3,
        };
        GlError::InvalidOperation("a texture of this target cannot hold depths")
            .unless(takes_depths || !format.base.has_depth())?;
        let powers_of_two = interior
            .iter()
            .all(|&side| side == 0 || side.is_power_of_two());
        let takes_any_size = self.strict_version().is_none_or(|it| it >= Version(2, 0));
        GlError::InvalidValue("in this version of OpenGL, each size must be a power of two")
            .unless(powers_of_two || takes_any_size)?;
        let longest = target.max_size() >> name.slot.level;
        Ok(interior
            .iter()
            .all(|&side| side <= longest)
            .then_some(shape))
    }

    /// GL 1.5 §3.8.11.
    pub(in crate::context) fn define_proxy(&mut self, name: ImageName, shape: Option<Shape>) {
        let proxy = &mut self.textures.proxies[name.target as usize][name.slot.level as usize];
        *proxy = shape.filter(Shape::can_be_stored);
    }

    pub(in crate::context) fn level_shape(&self, name: ImageName) -> Option<Shape> {
        if name.is_proxy {
            return self.textures.proxies[name.target as usize][name.slot.level as usize];
        }
        self.bound_texture(name.target)
            .lock()
            .level(name.slot)
            .map(|level| level.shape)
    }

    pub(in crate::context) fn existing_shape(&self, name: ImageName) -> GlResult<Shape> {
        self.level_shape(name).ok_or(GlError::InvalidOperation(
            "the texture image has not been defined",
        ))
    }

    /// Replaces an image with one of `shape`, whose texels `fill` writes.
    pub(in crate::context) fn define_level(
        &mut self,
        name: ImageName,
        shape: Option<Shape>,
        fill: impl FnOnce(&Self, &mut Level) -> Result<(), OutOfMemory>,
    ) -> GlResult {
        let mut level = Level::new(shape.ok_or(TOO_LARGE)?, 1)?;
        fill(self, &mut level)?;
        self.begin_image_edit();
        self.bound_texture(name.target)
            .lock()
            .set_level(name.slot, level);
        self.update_mipmaps(name)
    }

    /// Has `fill` change the texels of an image that was found to have `shape`.
    pub(in crate::context) fn edit_level(
        &mut self,
        name: ImageName,
        shape: Shape,
        fill: impl FnOnce(&Self, &mut Level) -> Result<(), OutOfMemory>,
    ) -> GlResult {
        self.begin_texture_edit();
        let object = self.bound_texture(name.target).clone();
        let mut texture = object.lock();
        let level = texture.level_mut(name.slot, &mut |image| self.renderer.finish_with(image));
        // Another thread may have defined the image anew.
        if let Some(level) = level.filter(|level| level.shape == shape) {
            fill(self, level)?;
        }
        drop(texture);
        self.update_mipmaps(name)
    }

    /// `GL_GENERATE_MIPMAP`.
    fn update_mipmaps(&mut self, name: ImageName) -> GlResult {
        let params = *self.bound_texture(name.target).lock().params();
        if params.generate_mipmap && params.base_level == name.slot.level {
            self.derive_mipmaps(name.target, name.slot.face)?;
        }
        Ok(())
    }

    fn derive_mipmaps(&mut self, target: TextureTarget, face: usize) -> GlResult {
        self.begin_image_edit();
        let object = self.bound_texture(target).clone();
        Ok(object
            .lock()
            .generate_mipmaps(face, &mut |image| self.renderer.finish_with(image))?)
    }

    pub(crate) fn generate_mipmap(&mut self, target: GLenum) -> GlResult {
        let target = TextureTarget::try_from(target)?;
        GlError::InvalidEnum("a rectangle texture has no mipmaps")
            .unless(target != TextureTarget::Rectangle)?;
        GlError::InvalidOperation("the faces of the cube map differ").unless(
            target != TextureTarget::CubeMap
                || self.bound_texture(target).lock().base_shape().is_some(),
        )?;
        (0..target.faces()).try_for_each(|face| self.derive_mipmaps(target, face))
    }

    /// Passes texels through the transfer operations into a box of `level`.
    fn store_texels(
        &self,
        level: &mut Level,
        [at, size]: [[u32; 3]; 2],
        dimensions: usize,
        texels: Texels,
    ) -> Result<(), OutOfMemory> {
        let conversion = Conversion::with(self.transfer(dimensions));
        level.groups().iter().try_for_each(|&group| {
            level.store(group, at, size, |sink| {
                texels.convert(conversion, group, sink)
            })
        })
    }

    pub(crate) fn tex_image<const N: usize>(
        &mut self,
        definition: Definition<N>,
        image: ClientImage,
    ) -> GlResult {
        let Definition {
            target,
            level,
            format,
            size,
            border,
        } = definition;
        let checked = || {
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
                    || (layout.format != PixelFormat::ColorIndex
                        && format.base != BaseFormat::Index),
            )?;
            check_layout(format, layout)?;
            Ok::<_, GlError>((name, format, image_size(size)?))
        };
        let shape = move |context: &Self, (name, format, size)| {
            context.shape(name, format, context.output_size(N, format, size), border)
        };
        if proxied(target).is_some() {
            return self.run_unlisted(|context| {
                let arguments = checked()?;
                context.define_proxy(arguments.0, shape(context, arguments)?);
                Ok(())
            });
        }
        self.outside_begin_end_unless_compiling()?;
        let arguments @ (name, _, size) = checked()?;
        check_plausible(name, size)?;
        let pixels = self.unpack(image, size, N == 3)?;
        self.submit_pixels("glTexImage", pixels, move |context, source| {
            context.define_from_client(name, shape(context, arguments)?.ok_or(TOO_LARGE)?, source)
        })
    }

    fn define_from_client(
        &mut self,
        name: ImageName,
        shape: Shape,
        source: Option<Source>,
    ) -> GlResult {
        let dimensions = name.target.dimensions();
        let fill = |context: &Self, level: &mut Level| match source {
            Some(source) => context.store_texels(
                level,
                [[0; 3], shape.size],
                dimensions,
                Texels::Client(source),
            ),
            None => Ok(()),
        };
        // Video players define the same image for every frame. Its memory can serve again if no
        // old texel would stay, and no draw would have to be waited for.
        self.flush_vertices();
        let replaces_all = source.is_some()
            && !shape.format.base.has_stencil()
            && !self.transfer(dimensions).discards_colors();
        let is_idle = |level: &Level| level.shape == shape && !self.renderer.is_using(&level.image);
        if replaces_all
            && self
                .bound_texture(name.target)
                .lock()
                .level(name.slot)
                .is_some_and(is_idle)
        {
            self.edit_level(name, shape, fill)
        } else {
            self.define_level(name, Some(shape), fill)
        }
    }

    /// Commands on proxies run at once, errors and all, even while a list is compiled (§5.4).
    pub(in crate::context) fn run_unlisted(
        &mut self,
        run: impl FnOnce(&mut Self) -> GlResult,
    ) -> GlResult {
        let result = self.outside_begin_end().and_then(|()| run(self));
        match result {
            Err(error) if self.is_compiling() => {
                self.raise(error);
                Ok(())
            }
            _ => result,
        }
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
            context.edit_level(name, shape, |context, level| {
                context.store_texels(level, [at, size], N, Texels::Client(source))
            })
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
        let size = image_size(definition.size)?;
        let shape = self.shape(
            name,
            format,
            self.output_size(N, format, size),
            definition.border,
        )?;
        TOO_LARGE.unless(shape.is_some())?;
        let parts = self.fetch_groups(Group::of(format.base), from, size, N)?;
        self.define_level(name, shape, |context, level| {
            context.store_texels(
                level,
                [[0; 3], level.shape.size],
                N,
                Texels::Framebuffer(&parts),
            )
        })
    }

    pub(crate) fn copy_tex_sub_image<const N: usize>(
        &mut self,
        region: Region<N>,
        from: [i32; 2],
    ) -> GlResult {
        let name = ImageName::new(region.target, region.level, Some(N))?;
        let (size, shape) = (image_size(region.size)?, self.existing_shape(name)?);
        check_copyable(shape.format)?;
        // The rectangle that goes into a 3D texture is convolved like any other.
        let dimensions = N.min(2);
        let output_size = self.output_size(dimensions, shape.format, size);
        let at = locate_region(shape, region.offset, output_size)?;
        let mut parts = self.fetch_groups(Group::of(shape.format.base), from, size, dimensions)?;
        self.edit_level(name, shape, |context, level| {
            let is_written =
                |part: &Fetched| level.images().any(|image| Arc::ptr_eq(image, part.image()));
            if parts.iter().any(|(_, part)| is_written(part)) {
                let copies = parts
                    .into_iter()
                    .map(|(group, part)| Ok((group, part.copied()?)));
                parts = copies.collect::<Result<_, OutOfMemory>>()?;
            }
            context.store_texels(
                level,
                [at, output_size],
                dimensions,
                Texels::Framebuffer(&parts),
            )
        })
    }
}
