//! The commands that draw from vertex arrays (GL 1.5 §2.8, §2.9.2).

use std::ffi::c_void;
use std::iter::{once, repeat};
use std::ops::RangeInclusive;
use std::sync::Arc;

use bytemuck::{Pod, pod_read_unaligned};

use super::assemble::{ArrayDraw, Index};
use super::route::Request;
use crate::context::Context;
use crate::enums::{Attribute, Primitive};
use crate::error::{GlError, GlResult};
use crate::geometry::mesh::complete_count;
use crate::gl::GLenum;
use crate::objects::buffer::Store;
use crate::objects::names::read_each;
use crate::objects::ready::Part;
use crate::objects::vertex_array::IndexType;

/// The arguments of one `glDrawElements`, of which a multi-draw has several.
#[derive(Clone, Copy)]
struct IndexList {
    count: i32,
    pointer: *const c_void,
    base: i32,
}

fn not_negative(value: i32) -> GlResult<u32> {
    u32::try_from(value).map_err(|_| GlError::InvalidValue("a count or an index is negative"))
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// Every method requires that enabled arrays and pointer arguments hold what GL 1.5 §2.8 reads.
impl Context {
    pub(crate) unsafe fn draw_arrays(&mut self, mode: GLenum, first: i32, count: i32) -> GlResult {
        let mode = self.array_mode(mode)?;
        // SAFETY: the caller's promise.
        unsafe { self.draw_ranges(mode, once((first, count)), 1) }
    }

    pub(crate) unsafe fn draw_arrays_instanced(
        &mut self,
        mode: GLenum,
        first: i32,
        count: i32,
        instances: i32,
    ) -> GlResult {
        let mode = self.array_mode(mode)?;
        let instances = self.instances(mode, count, instances)?;
        // SAFETY: the caller's promise.
        unsafe { self.draw_ranges(mode, once((first, count)), instances) }
    }

    pub(crate) unsafe fn multi_draw_arrays(
        &mut self,
        mode: GLenum,
        firsts: *const i32,
        counts: *const i32,
        draws: i32,
    ) -> GlResult {
        let mode = self.array_mode(mode)?;
        // SAFETY: the caller's promise.
        unsafe {
            let ranges = read_each(draws, firsts)?.zip(read_each(draws, counts)?);
            self.draw_ranges(mode, ranges, 1)
        }
    }

    pub(crate) unsafe fn draw_elements(
        &mut self,
        mode: GLenum,
        count: i32,
        kind: GLenum,
        pointer: *const c_void,
        base: i32,
    ) -> GlResult {
        let (mode, kind) = (self.array_mode(mode)?, IndexType::try_from(kind)?);
        let list = IndexList {
            count,
            pointer,
            base,
        };
        // SAFETY: the caller's promise.
        unsafe { self.draw_index_lists(mode, kind, once(list), 1) }
    }

    pub(crate) unsafe fn draw_elements_instanced(
        &mut self,
        mode: GLenum,
        count: i32,
        kind: GLenum,
        pointer: *const c_void,
        instances: i32,
        base: i32,
    ) -> GlResult {
        let (mode, kind) = (self.array_mode(mode)?, IndexType::try_from(kind)?);
        let instances = self.instances(mode, count, instances)?;
        let list = IndexList {
            count,
            pointer,
            base,
        };
        // SAFETY: the caller's promise.
        unsafe { self.draw_index_lists(mode, kind, once(list), instances) }
    }

    /// The range is only a hint, and finding the true one costs little.
    pub(crate) unsafe fn draw_range_elements(
        &mut self,
        mode: GLenum,
        range: RangeInclusive<u32>,
        count: i32,
        kind: GLenum,
        pointer: *const c_void,
        base: i32,
    ) -> GlResult {
        self.array_mode(mode)?;
        GlError::InvalidValue("the range ends before it starts").unless(!range.is_empty())?;
        // SAFETY: the caller's promise.
        unsafe { self.draw_elements(mode, count, kind, pointer, base) }
    }

    pub(crate) unsafe fn multi_draw_elements(
        &mut self,
        mode: GLenum,
        counts: *const i32,
        kind: GLenum,
        pointers: *const *const c_void,
        draws: i32,
        bases: Option<*const i32>,
    ) -> GlResult {
        let (mode, kind) = (self.array_mode(mode)?, IndexType::try_from(kind)?);
        // SAFETY: the caller's promise.
        unsafe {
            let bases = bases.map(|bases| read_each(draws, bases)).transpose()?;
            let lists = (read_each(draws, counts)?.zip(read_each(draws, pointers)?))
                .zip(bases.into_iter().flatten().chain(repeat(0)))
                .map(|((count, pointer), base)| IndexList {
                    count,
                    pointer,
                    base,
                });
            self.draw_index_lists(mode, kind, lists, 1)
        }
    }

    /// Each range is a first element and a count.
    unsafe fn draw_ranges(
        &mut self,
        mode: Primitive,
        ranges: impl Iterator<Item = (i32, i32)> + Clone,
        instances: u32,
    ) -> GlResult {
        for (first, count) in ranges.clone() {
            not_negative(first.min(count))?;
        }
        let part = only(ranges.clone()).map(|(first, count)| Part::Range { first, count });
        // SAFETY: the caller's promise.
        unsafe {
            self.draw_from_arrays(
                Request {
                    mode,
                    instances,
                    part,
                },
                &mut |draw| {
                    for (first, count) in ranges.clone() {
                        draw.range(first as u32..first as u32 + count as u32);
                    }
                    Ok(())
                },
            )
        }
    }

    unsafe fn draw_index_lists(
        &mut self,
        mode: Primitive,
        kind: IndexType,
        lists: impl Iterator<Item = IndexList> + Clone,
        instances: u32,
    ) -> GlResult {
        for list in lists.clone() {
            not_negative(list.count)?;
        }
        let buffer = self.vertex.client.arrays.element_buffer.as_ref();
        let store = buffer.map(|buffer| buffer.store()).transpose()?;
        let part = (only(lists.clone()).zip(store.as_ref())).map(|(list, store)| Part::Indices {
            version: store.version(),
            offset: list.pointer.addr(),
            count: list.count,
            kind,
            base: list.base,
        });
        // SAFETY: the caller's promise.
        unsafe {
            self.draw_from_arrays(
                Request {
                    mode,
                    instances,
                    part,
                },
                &mut |draw| {
                    lists.clone().try_for_each(|list| match kind {
                        IndexType::UnsignedByte => list.draw::<u8>(store.as_ref(), draw),
                        IndexType::UnsignedShort => list.draw::<u16>(store.as_ref(), draw),
                        IndexType::UnsignedInt => list.draw::<u32>(store.as_ref(), draw),
                    })
                },
            )
        }
    }

    /// How many times an instanced draw of `count` vertices has anything to draw.
    fn instances(&self, mode: Primitive, count: i32, instances: i32) -> GlResult<u32> {
        GlError::InvalidOperation("a display list cannot hold an instanced draw")
            .unless(!self.is_compiling())?;
        let vertices = complete_count(mode, not_negative(count)? as usize);
        Ok(not_negative(instances)? * u32::from(vertices > 0))
    }

    pub(crate) unsafe fn array_element(&mut self, element: i32) -> GlResult {
        if self.vertex.client.restart_index() == Some(element as u32) {
            return self.submit_plain("glArrayElement", true, Self::primitive_restart);
        }
        let element = not_negative(element)?;
        let resources = &mut self.vertex;
        // SAFETY: the caller's promise.
        let read = unsafe { resources.element.read(&resources.client.arrays, element) }?;
        for attribute in Attribute::each(read & !Attribute::Position.bit()) {
            self.submit_attribute(attribute, self.vertex.element.values[attribute])?;
        }
        if read & Attribute::Position.bit() != 0 {
            self.submit_vertex(self.vertex.element.values[Attribute::Position])?;
        }
        Ok(())
    }

    fn array_mode(&self, mode: GLenum) -> GlResult<Primitive> {
        if !self.is_compiling() {
            self.outside_begin_end()?;
        }
        Primitive::try_from(mode)
    }
}

impl IndexList {
    /// Draws the indices that lie inside `store`, or in the program's memory without one.
    ///
    /// # Safety
    /// Without a store, `pointer` is null or has `count` indices behind it.
    unsafe fn draw<T: Index + Pod>(
        self,
        store: Option<&Arc<Store>>,
        draw: &mut ArrayDraw,
    ) -> GlResult {
        let mut length = (self.count as usize).saturating_mul(size_of::<T>());
        let start = match store {
            Some(store) => {
                length = length.min(store.size().saturating_sub(self.pointer.addr()));
                store.span(self.pointer.addr(), length)
            }
            None => Some(self.pointer.cast::<u8>()).filter(|pointer| !pointer.is_null()),
        };
        let Some(start) = start else { return Ok(()) };
        // SAFETY: the store holds these bytes, or the caller promised them.
        let bytes = unsafe { std::slice::from_raw_parts(start, length - length % size_of::<T>()) };
        match bytemuck::try_cast_slice::<u8, T>(bytes) {
            Ok(indices) => draw.indices(indices, self.base),
            Err(_) => {
                let mut aligned = Vec::<T>::new();
                aligned.try_reserve_exact(bytes.len() / size_of::<T>())?;
                aligned.extend(
                    bytes
                        .chunks_exact(size_of::<T>())
                        .map(pod_read_unaligned::<T>),
                );
                draw.indices(&aligned, self.base);
            }
        }
        Ok(())
    }
}
