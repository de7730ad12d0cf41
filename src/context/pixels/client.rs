//! Pixels that the caller points to: in its memory, in a buffer object, or copied into a list.

use std::ffi::c_void;
use std::sync::Arc;

use crate::context::Context;
use crate::error::{GlError, GlResult};
use crate::gl::GLenum;
use crate::imaging::{Layout, OwnedPixels, Placement, Sink, Source};
use crate::objects::buffer::{BufferTarget, Store};

/// The `format`, `type` and `data` arguments of a command.
#[derive(Clone, Copy)]
pub struct ClientImage {
    format: GLenum,
    kind: GLenum,
    pointer: *const c_void,
}

impl ClientImage {
    /// # Safety
    /// While the value is used, `pointer` is null, an offset into the bound pixel buffer, or the
    /// address of the pixels that the command and the storage modes describe. A command that
    /// returns pixels may write them.
    pub unsafe fn new(format: GLenum, kind: GLenum, pointer: *const c_void) -> Self {
        Self {
            format,
            kind,
            pointer,
        }
    }

    pub(in crate::context) fn layout(self) -> GlResult<Layout> {
        Layout::new(self.format.try_into()?, self.kind.try_into()?)
    }

    /// The layout, for commands that take nothing but colours.
    pub(in crate::context) fn color_layout(self) -> GlResult<Layout> {
        let layout = self.layout()?;
        GlError::InvalidEnum("the format does not hold colours")
            .unless(layout.format.is_color())?;
        Ok(layout)
    }
}

/// The sizes of an image, which has 1 along the axes that it lacks.
pub(in crate::context) fn image_size<const N: usize>(sides: [i32; N]) -> GlResult<[u32; 3]> {
    let mut size = [1; 3];
    for (size, side) in size.iter_mut().zip(sides) {
        *size = side
            .try_into()
            .map_err(|_| GlError::InvalidValue("a size is negative"))?;
    }
    Ok(size)
}

/// The caller's memory, or part of a buffer object, which this keeps alive.
pub(in crate::context) struct Memory {
    pub address: *mut u8,
    _store: Option<Arc<Store>>,
}

/// A box of pixels in a `Memory`.
pub(in crate::context) struct Located(Memory, Placement);

impl Located {
    pub fn source(&self) -> Source<'_> {
        // SAFETY: `Context::memory` checked a buffer's bounds; `ClientImage` vouches for the rest.
        unsafe { Source::new(self.0.address, self.1) }
    }

    pub fn sink(&mut self) -> Sink<'_> {
        // SAFETY: as in `source`.
        unsafe { Sink::new(self.0.address, self.1) }
    }
}

pub(in crate::context) fn copy_of(pixels: Option<Located>) -> GlResult<Option<OwnedPixels>> {
    Ok(pixels
        .map(|pixels| pixels.source().to_owned())
        .transpose()?)
}

impl Context {
    /// The first check of a command that a list can hold. Lists make it when they run.
    pub(in crate::context) fn outside_begin_end_unless_compiling(&self) -> GlResult {
        if self.is_compiling() {
            Ok(())
        } else {
            self.outside_begin_end()
        }
    }

    /// The `length` bytes that `pointer` names, in words of `alignment`. `None` is a null pointer.
    pub(in crate::context) fn memory(
        &self,
        target: BufferTarget,
        pointer: *const c_void,
        length: u128,
        alignment: usize,
    ) -> GlResult<Option<Memory>> {
        let Some(store) = self.pixel_buffer(target)? else {
            let memory = Memory {
                address: pointer.cast_mut().cast(),
                _store: None,
            };
            return Ok((!pointer.is_null()).then_some(memory));
        };
        GlError::InvalidOperation("the offset is not a multiple of the type's size")
            .unless(pointer.addr().is_multiple_of(alignment))?;
        let offset = if length == 0 { 0 } else { pointer.addr() };
        let address = usize::try_from(length)
            .ok()
            .and_then(|length| store.span_mut(offset, length));
        let address = address.ok_or(GlError::InvalidOperation(
            "the data ends beyond the buffer object",
        ))?;
        Ok(Some(Memory {
            address,
            _store: Some(store),
        }))
    }

    fn locate(
        &self,
        target: BufferTarget,
        image: ClientImage,
        size: [u32; 3],
        volume: bool,
    ) -> GlResult<Option<Located>> {
        let layout = image.layout()?;
        let store = if target == BufferTarget::PixelPack {
            &self.state.pack
        } else {
            &self.state.unpack
        };
        let placement = Placement::new(layout, store, size, volume);
        let memory = self.memory(
            target,
            image.pointer,
            placement.extent(),
            layout.kind.word_bytes(),
        )?;
        Ok(memory.map(|memory| Located(memory, placement)))
    }

    /// Where to read the pixels that a command is given.
    pub(in crate::context) fn unpack(
        &self,
        image: ClientImage,
        size: [u32; 3],
        volume: bool,
    ) -> GlResult<Option<Located>> {
        self.locate(BufferTarget::PixelUnpack, image, size, volume)
    }

    /// Where to write the pixels that a command returns.
    pub(in crate::context) fn pack(
        &self,
        image: ClientImage,
        size: [u32; 3],
        volume: bool,
    ) -> GlResult<Option<Located>> {
        self.locate(BufferTarget::PixelPack, image, size, volume)
    }

    /// Runs a command on the caller's pixels, or records it with a copy of them (GL 1.5 §5.4).
    pub(in crate::context) fn submit_pixels(
        &mut self,
        command: &'static str,
        pixels: Option<Located>,
        run: impl Fn(&mut Self, Option<Source>) -> GlResult + Send + Sync + 'static,
    ) -> GlResult {
        if !self.is_compiling() {
            return run(self, pixels.as_ref().map(Located::source));
        }
        let copy = copy_of(pixels)?;
        self.submit_call(command, move |context| {
            run(context, copy.as_ref().map(OwnedPixels::source))
        })
    }
}
