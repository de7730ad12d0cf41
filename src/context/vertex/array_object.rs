//! Vertex array objects (ARB_vertex_array_object).

use crate::context::Context;
use crate::error::{GlError, GlResult};
use crate::objects::names::listed;
use crate::objects::vertex_array::VertexArray;

impl Context {
    /// # Safety
    /// `names` is null, or has room for `count` names.
    pub(crate) unsafe fn gen_vertex_arrays(&mut self, count: i32, names: *mut u32) -> GlResult {
        // SAFETY: the caller's promise.
        unsafe { self.vertex.vertex_arrays.generate(count, names) }
    }

    pub(crate) fn is_vertex_array(&mut self, name: u32) -> GlResult<bool> {
        Ok(name != 0 && self.vertex.vertex_arrays.get(name).is_some())
    }

    /// The bound object lives in the client state. It changes places with its entry in the table.
    pub(crate) fn bind_vertex_array(&mut self, name: u32) -> GlResult {
        let (table, bound) = (
            &mut self.vertex.vertex_arrays,
            &mut self.vertex.client.arrays,
        );
        GlError::InvalidOperation("the name is not from glGenVertexArrays")
            .unless(name == 0 || table.is_used(name))?;
        // Making both entries comes first, since it can fail.
        let create = |name| move || Ok(Box::new(VertexArray::new(name)));
        table.get_or_create(name, create(name))?;
        for name in [bound.name, name] {
            std::mem::swap(&mut **table.get_or_create(name, create(name))?, bound);
        }
        Ok(())
    }

    /// # Safety
    /// `names` is null, or holds `count` names.
    pub(crate) unsafe fn delete_vertex_arrays(
        &mut self,
        count: i32,
        names: *const u32,
    ) -> GlResult {
        // SAFETY: the caller's promise.
        for name in unsafe { listed(count, names) }? {
            if name == self.vertex.client.arrays.name {
                self.bind_vertex_array(0)?;
            }
            self.vertex.vertex_arrays.remove(name);
        }
        Ok(())
    }
}
