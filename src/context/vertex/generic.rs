//! Generic vertex attributes and their arrays (GL 2.1 §2.7, §2.8, §6.1.14; ARB_instanced_arrays).

use std::ffi::c_void;

use super::arrays::write_pointer;
use crate::command::Values;
use crate::context::Context;
use crate::enums::Attribute;
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::limits::MAX_VERTEX_ATTRIBS;
use crate::objects::buffer::bound_name;

#[inline(always)]
fn checked_index(index: u32) -> GlResult<usize> {
    GlError::InvalidValue("the index is not below GL_MAX_VERTEX_ATTRIBS")
        .unless(index < MAX_VERTEX_ATTRIBS as u32)?;
    Ok(index as usize)
}

fn array_of(index: u32) -> GlResult<Attribute> {
    checked_index(index).map(Attribute::generic_array)
}

impl Context {
    /// Attribute 0 is the position, and so makes a vertex.
    #[inline(always)]
    pub(crate) fn vertex_attrib(&mut self, index: u32, value: [f32; 4]) -> GlResult {
        match Attribute::generic(checked_index(index)?) {
            Attribute::Position => self.submit_vertex(value),
            attribute => self.submit_attribute(attribute, value),
        }
    }

    #[inline(always)]
    pub(crate) fn try_vertex_attrib(&mut self, index: u32, value: [f32; 4]) -> bool {
        checked_index(index).is_ok_and(|index| match Attribute::generic(index) {
            Attribute::Position => self.try_vertex(value),
            attribute => self.try_attribute(attribute, value),
        })
    }

    pub(crate) fn vertex_attrib_pointer(
        &mut self,
        index: u32,
        size: i32,
        component: GLenum,
        normalized: GLboolean,
        stride: i32,
        pointer: *const c_void,
    ) -> GlResult {
        let (attribute, normalized) = (array_of(index)?, normalized != 0);
        GlError::InvalidValue("GL_BGRA must be normalised")
            .unless(normalized || size as GLenum != GL_BGRA)?;
        self.array_pointer(attribute, size, component, stride, 0, pointer)?;
        let array = &mut self.vertex.client.arrays.arrays[attribute as usize];
        array.layout.normalized = normalized;
        Ok(())
    }

    pub(crate) fn vertex_attrib_array(&mut self, index: u32, on: bool) -> GlResult {
        self.vertex.client.enable(array_of(index)?, on);
        Ok(())
    }

    pub(crate) fn vertex_attrib_divisor(&mut self, index: u32, divisor: u32) -> GlResult {
        self.vertex.client.arrays.arrays[array_of(index)? as usize].divisor = divisor;
        Ok(())
    }

    pub(crate) fn get_vertex_attrib(&mut self, index: u32, name: GLenum) -> GlResult<Values> {
        let (attribute, arrays) = (array_of(index)?, &self.vertex.client.arrays);
        let array = &arrays.arrays[attribute as usize];
        Ok(match name {
            GL_VERTEX_ATTRIB_ARRAY_ENABLED => (arrays.enabled & attribute.bit() != 0).into(),
            GL_VERTEX_ATTRIB_ARRAY_SIZE => array.layout.reported_size().into(),
            GL_VERTEX_ATTRIB_ARRAY_STRIDE => array.stride.into(),
            GL_VERTEX_ATTRIB_ARRAY_TYPE => array.layout.component.into(),
            GL_VERTEX_ATTRIB_ARRAY_NORMALIZED => array.layout.normalized.into(),
            GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING => bound_name(&array.buffer).into(),
            GL_VERTEX_ATTRIB_ARRAY_DIVISOR => array.divisor.into(),
            GL_CURRENT_VERTEX_ATTRIB => {
                GlError::InvalidOperation("attribute 0 has no current value").unless(index != 0)?;
                self.state.current[attribute].into()
            }
            _ => return Err(GlError::InvalidEnum("not a parameter of an attribute")),
        })
    }

    /// # Safety
    /// `out` is null, or has room for a pointer.
    pub(crate) unsafe fn get_vertex_attrib_pointer(
        &mut self,
        index: u32,
        name: GLenum,
        out: *mut *mut c_void,
    ) -> GlResult {
        let array = &self.vertex.client.arrays.arrays[array_of(index)? as usize];
        GlError::InvalidEnum("expected GL_VERTEX_ATTRIB_ARRAY_POINTER")
            .unless(name == GL_VERTEX_ATTRIB_ARRAY_POINTER)?;
        let pointer = std::ptr::with_exposed_provenance_mut(array.pointer);
        // SAFETY: the caller's promise.
        unsafe { write_pointer(out, Some(pointer)) }
    }
}
