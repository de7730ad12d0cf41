//! What a texture image may be: the checks of its size, format and regions, and the proxies that
//! only ask (GL 1.5 §3.8.1, §3.8.11).

use super::target::ImageName;
use crate::context::Context;
use crate::enums::TextureTarget;
use crate::error::{GlError, GlResult};
use crate::format::{BLOCK_SIZE, BaseFormat, InternalFormat};
use crate::imaging::{Conversion, Group, Layout, PixelFormat};
use crate::level::Version;
use crate::limits::MAX_CONVOLUTION_SIZE;
use crate::texture::Shape;

pub(super) const TOO_LARGE: GlError = GlError::InvalidValue(
    "the image is larger than this level can be, or than relicgl's cap of 2 GiB",
);

/// Whether pixels of this layout can fill a texture of this format.
pub(super) fn check_layout(format: &InternalFormat, layout: Layout) -> GlResult {
    GlError::InvalidOperation("only one of the format and the internal format is of depths")
        .unless(format.base.has_depth() == layout.format.has_depth())?;
    GlError::InvalidEnum("a texture cannot hold stencil indices alone")
        .unless(layout.format != PixelFormat::StencilIndex)?;
    GlError::InvalidOperation("a paletted texture takes only integer colour indices").unless(
        format.base != BaseFormat::Index
            || (layout.format == PixelFormat::ColorIndex && layout.kind.is_integer()),
    )
}

pub(super) fn check_copyable(format: &InternalFormat) -> GlResult {
    GlError::InvalidOperation("a paletted texture cannot be copied into")
        .unless(format.base != BaseFormat::Index)
}

/// Keeps a list from copying more pixels than any texture could take.
pub(super) fn check_plausible(name: ImageName, size: [u32; 3]) -> GlResult {
    let longest = name.target.max_size() + 2 + MAX_CONVOLUTION_SIZE as u32;
    TOO_LARGE.unless(size.iter().all(|&side| side <= longest))
}

/// The first texel of a region, counted from the border, if all of the region lies in the image.
pub(super) fn locate_region<const N: usize>(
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

pub(super) fn check_whole_blocks(shape: Shape, at: [u32; 3], size: [u32; 3]) -> GlResult {
    let is_whole = |axis: usize| {
        at[axis].is_multiple_of(BLOCK_SIZE)
            && (size[axis].is_multiple_of(BLOCK_SIZE) || at[axis] + size[axis] == shape.size[axis])
    };
    GlError::InvalidOperation("the region cuts through compressed blocks")
        .unless(is_whole(0) && is_whole(1))
}

impl Context {
    /// The size that pixels have after convolution.
    pub(super) fn output_size(
        &self,
        dimensions: usize,
        format: &InternalFormat,
        size: [u32; 3],
    ) -> [u32; 3] {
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
}
