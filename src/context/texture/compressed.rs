//! Texture images that are given and returned as compressed blocks (GL 1.5 §3.8.3, §6.1.4).

use std::ffi::c_void;

use super::shape::{TOO_LARGE, check_whole_blocks, locate_region};
use super::store::Texels;
use super::target::{ImageName, proxied};
use super::{Definition, Region};
use crate::context::Context;
use crate::context::pixels::client::image_size;
use crate::enums::TextureTarget;
use crate::error::{GlError, GlResult};
use crate::format::InternalFormat;
use crate::gl::GLenum;
use crate::objects::buffer::BufferTarget;
use crate::sys::memory::Buffer;
use crate::texture::Part;

/// The format, if it has blocks and `length` bytes of them cover `size` texels of this target.
fn block_format(
    name: ImageName,
    format: GLenum,
    size: [u32; 3],
    length: i32,
) -> GlResult<&'static InternalFormat> {
    let format =
        InternalFormat::named(format).and_then(|format| Some((format, format.compression()?)));
    let (format, compression) =
        format.ok_or(GlError::InvalidEnum("not a specific compressed format"))?;
    GlError::InvalidEnum("only 2D textures and cube maps can be compressed").unless(matches!(
        name.target,
        TextureTarget::D2 | TextureTarget::CubeMap
    ))?;
    GlError::InvalidValue("the image size is not that of the blocks").unless(
        name.is_proxy || u64::try_from(length) == Ok(compression.image_bytes(size[0], size[1])),
    )?;
    Ok(format)
}

impl Context {
    /// Runs a command on the caller's blocks, or records it with a copy of them.
    ///
    /// # Safety
    /// `data` is null, an offset into the unpack buffer, or the address of `length` bytes.
    unsafe fn submit_blocks(
        &mut self,
        command: &'static str,
        length: usize,
        data: *const c_void,
        run: impl Fn(&mut Self, Option<&[u8]>) -> GlResult + Send + Sync + 'static,
    ) -> GlResult {
        let memory = self.memory(BufferTarget::PixelUnpack, data, length as u128, 1)?;
        // SAFETY: the caller's promise, or the check of the buffer's bounds.
        let blocks = memory
            .as_ref()
            .map(|memory| unsafe { std::slice::from_raw_parts(memory.address, length) });
        if !self.is_compiling() {
            return run(self, blocks);
        }
        let copy = blocks.map(Buffer::from_slice).transpose()?;
        self.submit_call(command, move |context| run(context, copy.as_deref()))
    }

    /// # Safety
    /// `data` is null, an offset into the unpack buffer, or the address of `length` bytes.
    pub(crate) unsafe fn compressed_tex_image<const N: usize>(
        &mut self,
        definition: Definition<N>,
        length: i32,
        data: *const c_void,
    ) -> GlResult {
        let checked = |context: &Self| {
            let name = ImageName::or_proxy(definition.target, definition.level, Some(N))?;
            let size = image_size(definition.size)?;
            let format = block_format(name, definition.format, size, length)?;
            GlError::InvalidOperation("a compressed image cannot have a border")
                .unless(definition.border == 0)?;
            Ok::<_, GlError>((name, context.shape(name, format, size, 0)?))
        };
        if proxied(definition.target).is_some() {
            return self.run_unlisted(|context| {
                let (name, shape) = checked(context)?;
                context.define_proxy(name, shape);
                Ok(())
            });
        }
        self.outside_begin_end_unless_compiling()?;
        let (name, shape) = checked(self)?;
        let define = move |context: &mut Self, blocks: Option<&[u8]>| {
            context.define_level(name, shape.ok_or(TOO_LARGE)?, blocks.map(Texels::Blocks))
        };
        // SAFETY: the caller's promise.
        unsafe { self.submit_blocks("glCompressedTexImage", length as usize, data, define) }
    }

    /// # Safety
    /// `data` is null, an offset into the unpack buffer, or the address of `length` bytes.
    pub(crate) unsafe fn compressed_tex_sub_image<const N: usize>(
        &mut self,
        region: Region<N>,
        format: GLenum,
        length: i32,
        data: *const c_void,
    ) -> GlResult {
        self.outside_begin_end_unless_compiling()?;
        let name = ImageName::new(region.target, region.level, Some(N))?;
        let size = image_size(region.size)?;
        let format = block_format(name, format, size, length)?;
        let replace = move |context: &mut Self, blocks: Option<&[u8]>| {
            let shape = context.existing_shape(name)?;
            GlError::InvalidOperation("the format is not that of the texture image")
                .unless(shape.format == format)?;
            let at = locate_region(shape, region.offset, size)?;
            check_whole_blocks(shape, at, size)?;
            let Some(blocks) = blocks else { return Ok(()) };
            context.edit_level(name, shape, Part { at, size }, Texels::Blocks(blocks))
        };
        // SAFETY: the caller's promise.
        unsafe { self.submit_blocks("glCompressedTexSubImage", length as usize, data, replace) }
    }

    /// # Safety
    /// `out` is null, an offset into the pack buffer, or has room for the blocks.
    pub(crate) unsafe fn get_compressed_tex_image(
        &mut self,
        target: GLenum,
        level: i32,
        out: *mut c_void,
    ) -> GlResult {
        let name = ImageName::new(target, level, None)?;
        let texture = self.bound_texture(name.target).lock();
        let blocks = texture.level(name.slot).and_then(|level| level.blocks());
        let blocks = blocks.ok_or(GlError::InvalidOperation(
            "the texture image is not compressed",
        ))?;
        if let Some(memory) = self.memory(BufferTarget::PixelPack, out, blocks.len() as u128, 1)? {
            // SAFETY: the caller's promise, or the check of the buffer's bounds.
            unsafe {
                memory
                    .address
                    .copy_from_nonoverlapping(blocks.as_ptr(), blocks.len())
            };
        }
        Ok(())
    }
}
