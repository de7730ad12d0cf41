//! Buffer objects (GL 1.5 §2.9, §6.1.13, ARB_copy_buffer, ARB_map_buffer_range).
//!
//! Draws and pixel transfers are done with a buffer before they return, so nothing here waits.

use std::ffi::c_void;
use std::ops::Range;
use std::sync::Arc;

use super::vertex::arrays::write_pointer;
use crate::command::Values;
use crate::command::arguments::NULL_POINTER;
use crate::context::Context;
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::objects::buffer::{
    Access, BufferBinding, BufferObject, BufferTarget, Contents, Mapping, Store, Usage, bound_name,
};
use crate::objects::names::listed;

const OUT_OF_RANGE: GlError = GlError::InvalidValue("the range does not lie inside the buffer");
const MAPPED: GlError = GlError::InvalidOperation("the buffer object is mapped already");
const NOT_MAPPED: GlError = GlError::InvalidOperation("the buffer object is not mapped");

/// The bytes from `offset`, if all lie below `size`.
fn checked_range(offset: isize, length: isize, size: usize) -> GlResult<Range<usize>> {
    OUT_OF_RANGE.unless(offset >= 0 && length >= 0 && offset as usize + length as usize <= size)?;
    Ok(offset as usize..offset as usize + length as usize)
}

/// Part of an unmapped buffer.
struct Span {
    start: *mut u8,
    length: usize,
    _keep_alive: Arc<Store>,
}

/// The bound buffer objects, but for those of vertex arrays.
#[derive(Default)]
pub struct Buffers {
    /// Pack, then unpack.
    pub(super) pixel: [BufferBinding; 2],
    /// Read, then write.
    copy: [BufferBinding; 2],
}

impl Buffers {
    pub(super) fn query(&self, name: GLenum) -> Option<Values> {
        let binding = match name {
            GL_PIXEL_PACK_BUFFER_BINDING => &self.pixel[0],
            GL_PIXEL_UNPACK_BUFFER_BINDING => &self.pixel[1],
            GL_COPY_READ_BUFFER => &self.copy[0],
            GL_COPY_WRITE_BUFFER => &self.copy[1],
            _ => return None,
        };
        Some(bound_name(binding).into())
    }
}

impl Context {
    fn buffer_binding(&mut self, target: BufferTarget) -> &mut BufferBinding {
        match target {
            BufferTarget::Array => &mut self.vertex.client.array_buffer,
            BufferTarget::ElementArray => &mut self.vertex.client.arrays.element_buffer,
            BufferTarget::PixelPack => &mut self.buffers.pixel[0],
            BufferTarget::PixelUnpack => &mut self.buffers.pixel[1],
            BufferTarget::CopyRead => &mut self.buffers.copy[0],
            BufferTarget::CopyWrite => &mut self.buffers.copy[1],
        }
    }

    fn bound_buffer(&mut self, target: GLenum) -> GlResult<&BufferObject> {
        let binding = self.buffer_binding(target.try_into()?).as_deref();
        binding.ok_or(GlError::InvalidOperation(
            "no buffer object is bound to the target",
        ))
    }

    fn buffer_span(&mut self, target: GLenum, offset: isize, length: isize) -> GlResult<Span> {
        let store = self.bound_buffer(target)?.store()?;
        let range = checked_range(offset, length, store.size())?;
        let start = store
            .span_mut(range.start, range.len())
            .ok_or(OUT_OF_RANGE)?;
        Ok(Span {
            start,
            length: range.len(),
            _keep_alive: store,
        })
    }

    /// The store that a pixel command must use in place of the program's memory, if any.
    pub(crate) fn pixel_buffer(&self, target: BufferTarget) -> GlResult<Option<Arc<Store>>> {
        let binding = &self.buffers.pixel[usize::from(target == BufferTarget::PixelUnpack)];
        binding.as_deref().map(BufferObject::store).transpose()
    }

    /// # Safety
    /// `names` is null, or has room for `count` names.
    pub(crate) unsafe fn gen_buffers(&mut self, count: i32, names: *mut u32) -> GlResult {
        // SAFETY: the caller's promise.
        unsafe { self.shared.buffers.lock().generate(count, names) }
    }

    pub(crate) fn is_buffer(&mut self, name: u32) -> GlResult<bool> {
        Ok(self.shared.buffers.lock().get(name).is_some())
    }

    pub(crate) fn bind_buffer(&mut self, target: GLenum, name: u32) -> GlResult {
        let target = BufferTarget::try_from(target)?;
        let create = || BufferObject::new(name).map(Arc::new);
        let buffer = match name {
            0 => None,
            _ => Some(
                self.shared
                    .buffers
                    .lock()
                    .get_or_create(name, create)?
                    .clone(),
            ),
        };
        *self.buffer_binding(target) = buffer;
        Ok(())
    }

    /// # Safety
    /// `names` is null, or holds `count` names.
    pub(crate) unsafe fn delete_buffers(&mut self, count: i32, names: *const u32) -> GlResult {
        // SAFETY: the caller's promise.
        for name in unsafe { listed(count, names) }? {
            let Some(buffer) = self.shared.buffers.lock().remove(name) else {
                continue;
            };
            buffer.contents().mapping = None;
            let client = &mut self.vertex.client;
            let bindings = (client.arrays.bindings())
                .chain([&mut client.array_buffer])
                .chain(&mut self.buffers.pixel)
                .chain(&mut self.buffers.copy);
            for binding in bindings {
                binding.take_if(|bound| Arc::ptr_eq(bound, &buffer));
            }
        }
        Ok(())
    }

    /// # Safety
    /// `data` is null, or holds `size` bytes.
    pub(crate) unsafe fn buffer_data(
        &mut self,
        target: GLenum,
        size: isize,
        data: *const c_void,
        usage: GLenum,
    ) -> GlResult {
        let usage = Usage::try_from(usage)?;
        let size =
            usize::try_from(size).map_err(|_| GlError::InvalidValue("the size is negative"))?;
        let buffer = self.bound_buffer(target)?;
        let store = Store::zeroed(size)?;
        if let Some(start) = store.span_mut(0, size).filter(|_| !data.is_null()) {
            // SAFETY: the caller's promise; the store is new and as large.
            unsafe { start.copy_from_nonoverlapping(data.cast(), size) };
        }
        *buffer.contents() = Contents::new(store, usage);
        Ok(())
    }

    /// # Safety
    /// `data` is null, or holds `size` bytes.
    pub(crate) unsafe fn buffer_sub_data(
        &mut self,
        target: GLenum,
        offset: isize,
        size: isize,
        data: *const c_void,
    ) -> GlResult {
        let span = self.buffer_span(target, offset, size)?;
        NULL_POINTER.unless(span.length == 0 || !data.is_null())?;
        // SAFETY: the caller's promise, and the span lies in its store.
        unsafe { span.start.copy_from(data.cast(), span.length) };
        Ok(())
    }

    /// # Safety
    /// `data` is null, or has room for `size` bytes.
    pub(crate) unsafe fn get_buffer_sub_data(
        &mut self,
        target: GLenum,
        offset: isize,
        size: isize,
        data: *mut c_void,
    ) -> GlResult {
        let span = self.buffer_span(target, offset, size)?;
        NULL_POINTER.unless(span.length == 0 || !data.is_null())?;
        // SAFETY: the caller's promise, and the span lies in its store.
        unsafe { span.start.copy_to(data.cast(), span.length) };
        Ok(())
    }

    pub(crate) fn copy_buffer_sub_data(
        &mut self,
        targets: [GLenum; 2],
        offsets: [isize; 2],
        size: isize,
    ) -> GlResult {
        let from = self.buffer_span(targets[0], offsets[0], size)?;
        let to = self.buffer_span(targets[1], offsets[1], size)?;
        GlError::InvalidValue("the two ranges overlap")
            .unless(from.start.addr().abs_diff(to.start.addr()) >= from.length)?;
        // SAFETY: each span lies in its store, and they are apart.
        unsafe { to.start.copy_from_nonoverlapping(from.start, from.length) };
        Ok(())
    }

    pub(crate) fn map_buffer(&mut self, target: GLenum, access: GLenum) -> GlResult<*mut u8> {
        let access = Access::try_from(access)?;
        let mut contents = self.bound_buffer(target)?.contents();
        let range = 0..contents.store.size();
        map(
            &mut contents,
            Mapping {
                range,
                flags: access.flags(),
            },
            access,
        )
    }

    pub(crate) fn map_buffer_range(
        &mut self,
        target: GLenum,
        offset: isize,
        length: isize,
        flags: GLbitfield,
    ) -> GlResult<*mut u8> {
        const WRITE_ONLY_FLAGS: GLbitfield =
            GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_UNSYNCHRONIZED_BIT;
        const KNOWN: GLbitfield =
            GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_FLUSH_EXPLICIT_BIT | WRITE_ONLY_FLAGS;
        let mut contents = self.bound_buffer(target)?.contents();
        let range = checked_range(offset, length, contents.store.size())?;
        GlError::InvalidValue("the access has unknown bits").unless(flags & !KNOWN == 0)?;
        // GL 4.6 §6.3; the extension is silent.
        GlError::InvalidOperation("the length is zero").unless(!range.is_empty())?;
        let (access, forbidden) =
            match (flags & GL_MAP_READ_BIT != 0, flags & GL_MAP_WRITE_BIT != 0) {
                (true, true) => (Access::ReadWrite, WRITE_ONLY_FLAGS),
                (true, false) => (
                    Access::ReadOnly,
                    WRITE_ONLY_FLAGS | GL_MAP_FLUSH_EXPLICIT_BIT,
                ),
                (false, true) => (Access::WriteOnly, 0),
                (false, false) => {
                    return Err(GlError::InvalidOperation(
                        "the access is neither reading nor writing",
                    ));
                }
            };
        GlError::InvalidOperation("a flag does not go with reading")
            .unless(flags & forbidden == 0)?;
        map(&mut contents, Mapping { range, flags }, access)
    }

    /// The mapping is the store itself, so there is nothing to copy.
    pub(crate) fn flush_mapped_buffer_range(
        &mut self,
        target: GLenum,
        offset: isize,
        length: isize,
    ) -> GlResult {
        let mapping = self
            .bound_buffer(target)?
            .contents()
            .mapping
            .clone()
            .ok_or(NOT_MAPPED)?;
        GlError::InvalidOperation("the mapping lacks GL_MAP_FLUSH_EXPLICIT_BIT")
            .unless(mapping.flags & GL_MAP_FLUSH_EXPLICIT_BIT != 0)?;
        checked_range(offset, length, mapping.range.len()).map(drop)
    }

    pub(crate) fn unmap_buffer(&mut self, target: GLenum) -> GlResult<bool> {
        self.bound_buffer(target)?
            .contents()
            .mapping
            .take()
            .map(|_| true)
            .ok_or(NOT_MAPPED)
    }

    pub(crate) fn get_buffer_parameter(
        &mut self,
        target: GLenum,
        name: GLenum,
    ) -> GlResult<Values> {
        let contents = self.bound_buffer(target)?.contents();
        let Mapping { range, flags } = contents.mapping.clone().unwrap_or(Mapping {
            range: 0..0,
            flags: 0,
        });
        Ok(match name {
            GL_BUFFER_SIZE => contents.store.size().into(),
            GL_BUFFER_USAGE => contents.usage.into(),
            GL_BUFFER_ACCESS => contents.access.into(),
            GL_BUFFER_MAPPED => contents.mapping.is_some().into(),
            GL_BUFFER_ACCESS_FLAGS => flags.into(),
            GL_BUFFER_MAP_OFFSET => range.start.into(),
            GL_BUFFER_MAP_LENGTH => range.len().into(),
            _ => return Err(GlError::InvalidEnum("not a parameter of a buffer object")),
        })
    }

    /// # Safety
    /// `out` is null, or has room for a pointer.
    pub(crate) unsafe fn get_buffer_pointer(
        &mut self,
        target: GLenum,
        name: GLenum,
        out: *mut *mut c_void,
    ) -> GlResult {
        GlError::InvalidEnum("expected GL_BUFFER_MAP_POINTER")
            .unless(name == GL_BUFFER_MAP_POINTER)?;
        let pointer = self.bound_buffer(target)?.contents().map_pointer();
        // SAFETY: the caller's promise.
        unsafe { write_pointer(out, pointer.map(<*mut u8>::cast)) }
    }
}

fn map(contents: &mut Contents, mapping: Mapping, access: Access) -> GlResult<*mut u8> {
    MAPPED.unless(contents.mapping.is_none())?;
    (contents.mapping, contents.access) = (Some(mapping), access);
    contents.map_pointer().ok_or(OUT_OF_RANGE)
}
