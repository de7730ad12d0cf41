//! The commands that draw from vertex arrays (GL 1.5 §2.8, §2.9.2).

use std::ffi::c_void;
use std::sync::Arc;

use bytemuck::{Pod, pod_read_unaligned};

use super::assemble::{ArrayDraw, Index};
use super::batch::Batch;
use super::merge::Collector;
use crate::context::{Command, Context};
use crate::enums::{Attribute, Primitive};
use crate::error::{GlError, GlResult};
use crate::gl::GLenum;
use crate::objects::buffer::Store;
use crate::objects::names::read_each;
use crate::objects::vertex_array::IndexType;

/// The arguments of one `glDrawElements`, of which a multi-draw has several.
#[derive(Clone, Copy)]
struct IndexList {
    count: usize,
    pointer: *const c_void,
    base: i32,
}

fn not_negative(value: i32) -> GlResult<u32> {
    u32::try_from(value).map_err(|_| GlError::InvalidValue("a count or an index is negative"))
}

/// Every method requires that enabled arrays and pointer arguments hold what GL 1.5 §2.8 reads.
impl Context {
    pub(crate) unsafe fn draw_arrays(&mut self, mode: GLenum, first: i32, count: i32) -> GlResult {
        // SAFETY: each pointer has one value behind it.
        unsafe { self.multi_draw_arrays(mode, &first, &count, 1) }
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
        let ranges = unsafe { read_each(draws, firsts)?.zip(read_each(draws, counts)?) };
        for (first, count) in ranges.clone() {
            not_negative(first.min(count))?;
        }
        // SAFETY: the caller's promise.
        unsafe {
            self.draw_from_arrays(mode, &mut |draw| {
                for (first, count) in ranges.clone() {
                    draw.range(first as u32..first as u32 + count as u32);
                }
                Ok(())
            })
        }
    }

    pub(crate) unsafe fn draw_elements(
        &mut self,
        mode: GLenum,
        count: i32,
        kind: GLenum,
        indices: *const c_void,
        base: i32,
    ) -> GlResult {
        // SAFETY: each pointer has one value behind it.
        unsafe { self.multi_draw_elements(mode, &count, kind, &indices, 1, Some(&base)) }
    }

    /// The range is only a hint, and finding the true one costs little.
    pub(crate) unsafe fn draw_range_elements(
        &mut self,
        (mode, start, end): (GLenum, u32, u32),
        count: i32,
        kind: GLenum,
        indices: *const c_void,
        base: i32,
    ) -> GlResult {
        self.array_mode(mode)?;
        GlError::InvalidValue("the range ends before it starts").unless(start <= end)?;
        // SAFETY: the caller's promise.
        unsafe { self.draw_elements(mode, count, kind, indices, base) }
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
        let (counts, pointers, bases) = unsafe {
            let bases = bases.map(|bases| read_each(draws, bases)).transpose()?;
            (
                read_each(draws, counts)?,
                read_each(draws, pointers)?,
                bases,
            )
        };
        for count in counts.clone() {
            not_negative(count)?;
        }
        let bases = bases.into_iter().flatten().chain(std::iter::repeat(0));
        let lists = counts.zip(pointers).zip(bases);
        let buffer = self.vertex.client.arrays.element_buffer.as_ref();
        let store = buffer.map(|buffer| buffer.store()).transpose()?;
        // SAFETY: the caller's promise.
        unsafe {
            self.draw_from_arrays(mode, &mut |draw| {
                lists.clone().try_for_each(|((count, pointer), base)| {
                    let list = IndexList {
                        count: count as usize,
                        pointer,
                        base,
                    };
                    match kind {
                        IndexType::UnsignedByte => list.draw::<u8>(store.as_ref(), draw),
                        IndexType::UnsignedShort => list.draw::<u16>(store.as_ref(), draw),
                        IndexType::UnsignedInt => list.draw::<u32>(store.as_ref(), draw),
                    }
                })
            })
        }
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

    /// Lets `work` draw into the batch, or into the list that is being compiled.
    unsafe fn draw_from_arrays(
        &mut self,
        mode: Primitive,
        work: &mut dyn FnMut(&mut ArrayDraw) -> GlResult,
    ) -> GlResult {
        let compiling = self.is_compiling();
        if !compiling && self.vertex.batch.is_empty() {
            self.prepare_batch()?;
        }
        let wanted = if compiling {
            !0
        } else {
            self.vertex.inputs | Attribute::Position.bit()
        };
        let resources = &mut self.vertex;
        // SAFETY: the caller's promise.
        unsafe { resources.sources.open(&resources.client.arrays, wanted) }?;
        let restart = resources.client.restart_index();
        let mut sources = std::mem::take(&mut resources.sources);
        let mut scratch = std::mem::take(&mut resources.scratch);

        let mut result = Ok(());
        let mut assemble = |batch: &mut Batch, current: &_, sink: &mut super::batch::Sink| {
            if sources.positions() != 0 {
                let (sources, scratch) = (&sources, &mut scratch);
                result = work(&mut ArrayDraw {
                    mode,
                    sources,
                    current,
                    batch,
                    scratch,
                    sink,
                    restart,
                });
            }
        };
        let mut collector = Collector::default();
        if compiling {
            let (mut batch, current) = (Batch::default(), &self.state.current);
            let sink = &mut |mesh: &mut _| collector.add(mesh, 0, current);
            assemble(&mut batch, current, sink);
            batch.flush(sink);
        } else {
            self.with_batch(assemble);
        }
        sources.close();
        (self.vertex.sources, self.vertex.scratch) = (sources, scratch);
        result?;
        if compiling {
            self.submit_meshes(collector.finish()?)
        } else {
            Ok(())
        }
    }

    fn submit_meshes(&mut self, meshes: Vec<Command>) -> GlResult {
        if meshes.is_empty() {
            // It draws nothing, but is still an error between glBegin and glEnd.
            return self.submit_call("glDrawArrays", |_| Ok(()));
        }
        meshes.into_iter().try_for_each(|mesh| self.submit(mesh))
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
        let mut length = self.count * size_of::<T>();
        let start = match store {
            Some(store) => {
                length = length.min(store.size().saturating_sub(self.pointer.addr()));
                store
                    .span(self.pointer.addr(), length)
                    .map(<*mut u8>::cast_const)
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
