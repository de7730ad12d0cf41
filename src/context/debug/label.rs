//! Labels of objects (KHR_debug §5.5.8, §6.1.16).

use std::ffi::{c_char, c_void};

use super::output::read_text;
use crate::context::Context;
use crate::context::program::text::{Destination, Text};
use crate::context::query::NOT_A_FENCE;
use crate::enums::gl_enum;
use crate::error::{GlError, GlResult};
use crate::gl::GLenum;
use crate::limits::MAX_LABEL_LENGTH;
use crate::sys::memory::try_copy;

gl_enum! {
    enum ObjectKind {
        Buffer = GL_BUFFER, Shader = GL_SHADER, Program = GL_PROGRAM, VertexArray = GL_VERTEX_ARRAY,
        Query = GL_QUERY, Texture = GL_TEXTURE, Renderbuffer = GL_RENDERBUFFER,
        Framebuffer = GL_FRAMEBUFFER, DisplayList = GL_DISPLAY_LIST,
    }
}

/// Null removes the label.
unsafe fn set(label: &mut Vec<u8>, length: i32, text: *const c_char) -> GlResult {
    *label = match text.is_null() {
        true => Vec::new(),
        // SAFETY: the caller's promise.
        false => try_copy(unsafe { read_text(length, text, MAX_LABEL_LENGTH) }?)?,
    };
    Ok(())
}

/// With no array to write to, the length is that of the whole label.
unsafe fn get(label: &[u8], (room, length, out): Destination<c_char>) -> GlResult {
    // SAFETY: the caller's promise.
    unsafe {
        Text(label.to_vec()).write((room, length, out))?;
        if out.is_null() && !length.is_null() {
            length.write_unaligned(label.len() as i32);
        }
    }
    Ok(())
}

/// Text and destinations must be as `read_text` and `Text::write` require.
impl Context {
    fn with_label(
        &mut self,
        kind: GLenum,
        name: u32,
        work: impl FnOnce(&mut Vec<u8>) -> GlResult,
    ) -> GlResult {
        let shared = &self.shared;
        let done = match ObjectKind::try_from(kind)? {
            ObjectKind::Buffer => shared.buffers.lock().label(name).map(work),
            ObjectKind::Texture => shared.textures.lock().label(name).map(work),
            ObjectKind::Renderbuffer => shared.renderbuffers.lock().label(name).map(work),
            ObjectKind::Framebuffer => shared.framebuffers.lock().label(name).map(work),
            ObjectKind::DisplayList => shared.lists.with_label(name, work),
            ObjectKind::Query => self.queries.objects.label(name).map(work),
            ObjectKind::VertexArray => (self.vertex.vertex_arrays.label(name))
                .filter(|_| name != 0)
                .map(work),
            ObjectKind::Shader => {
                let mut table = shared.programs.lock();
                let is_shader = table.shader(name).is_ok();
                table.label(name).filter(|_| is_shader).map(work)
            }
            ObjectKind::Program => {
                let mut table = shared.programs.lock();
                let is_program = table.program(name).is_ok();
                table.label(name).filter(|_| is_program).map(work)
            }
        };
        done.ok_or(GlError::InvalidValue(
            "there is no object of this kind and name",
        ))?
    }

    fn with_fence_label(
        &mut self,
        sync: *const c_void,
        work: impl FnOnce(&mut Vec<u8>) -> GlResult,
    ) -> GlResult {
        let name = u32::try_from(sync.addr()).map_err(|_| NOT_A_FENCE)?;
        work(self.shared.fences.lock().label(name).ok_or(NOT_A_FENCE)?)
    }

    pub(crate) unsafe fn object_label(
        &mut self,
        kind: GLenum,
        name: u32,
        length: i32,
        text: *const c_char,
    ) -> GlResult {
        // SAFETY: the caller's promise.
        self.with_label(kind, name, |label| unsafe { set(label, length, text) })
    }

    pub(crate) unsafe fn object_ptr_label(
        &mut self,
        sync: *const c_void,
        length: i32,
        text: *const c_char,
    ) -> GlResult {
        // SAFETY: the caller's promise.
        self.with_fence_label(sync, |label| unsafe { set(label, length, text) })
    }

    pub(crate) unsafe fn get_object_label(
        &mut self,
        kind: GLenum,
        name: u32,
        out: Destination<c_char>,
    ) -> GlResult {
        // SAFETY: the caller's promise.
        self.with_label(kind, name, |label| unsafe { get(label, out) })
    }

    pub(crate) unsafe fn get_object_ptr_label(
        &mut self,
        sync: *const c_void,
        out: Destination<c_char>,
    ) -> GlResult {
        // SAFETY: the caller's promise.
        self.with_fence_label(sync, |label| unsafe { get(label, out) })
    }
}
