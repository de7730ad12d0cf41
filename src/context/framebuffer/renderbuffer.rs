//! Renderbuffer objects (ARB_framebuffer_object §4.4.2).

use std::sync::Arc;

use super::object::{Naming, object_to_bind};
use crate::command::Values;
use crate::context::Context;
use crate::context::pixels::client::image_size;
use crate::error::{GlError, GlResult};
use crate::format::{Component, InternalFormat};
use crate::gl::*;
use crate::limits::{MAX_VIEWPORT_SIZE, SAMPLE_COUNTS};
use crate::objects::framebuffer::{Attachment, Renderbuffer};
use crate::objects::names::listed;
use crate::state::Dirty;
use crate::sys::lock::Mutex;
use crate::texture::{Level, Shape};

pub(in crate::context) fn check_target(target: GLenum) -> GlResult {
    GlError::InvalidEnum("expected GL_RENDERBUFFER").unless(target == GL_RENDERBUFFER)
}

/// `GL_SAMPLES` and its like report 0 without multisampling.
pub(in crate::context) fn reported_samples(samples: u32) -> u32 {
    if samples > 1 { samples } else { 0 }
}

impl Context {
    /// `GL_MAX_SAMPLES`.
    pub(in crate::context) fn max_samples(&self) -> u32 {
        // A program that asks for the most must draw the same at this level in every release.
        SAMPLE_COUNTS[usize::from(self.level() != crate::level::Level::Frozen)]
    }

    /// # Safety
    /// `out` is null, or has room for `count` names.
    pub(crate) unsafe fn gen_renderbuffers(&mut self, count: i32, out: *mut u32) -> GlResult {
        // SAFETY: the caller's promise.
        unsafe { self.shared.renderbuffers.lock().generate(count, out) }
    }

    pub(crate) fn is_renderbuffer(&mut self, name: u32) -> GlResult<bool> {
        Ok(self.shared.renderbuffers.lock().get(name).is_some())
    }

    pub(crate) fn bind_renderbuffer(
        &mut self,
        target: GLenum,
        name: u32,
        naming: Naming,
    ) -> GlResult {
        check_target(target)?;
        let create = || Renderbuffer {
            name,
            storage: Mutex::new(None),
        };
        self.framebuffers.renderbuffer =
            object_to_bind(&self.shared.renderbuffers, name, naming, create)?;
        Ok(())
    }

    /// # Safety
    /// `names` is null, or has `count` elements.
    pub(crate) unsafe fn delete_renderbuffers(
        &mut self,
        count: i32,
        names: *const u32,
    ) -> GlResult {
        // SAFETY: the caller's promise.
        for name in unsafe { listed(count, names) }? {
            let Some(object) = self.shared.renderbuffers.lock().remove(name) else {
                continue;
            };
            self.framebuffers
                .renderbuffer
                .take_if(|bound| Arc::ptr_eq(bound, &object));
            self.detach(&Attachment::Renderbuffer(object));
        }
        Ok(())
    }

    fn bound_renderbuffer(&self, target: GLenum) -> GlResult<Arc<Renderbuffer>> {
        check_target(target)?;
        self.framebuffers
            .renderbuffer
            .clone()
            .ok_or(GlError::InvalidOperation("no renderbuffer is bound"))
    }

    pub(crate) fn renderbuffer_storage(
        &mut self,
        target: GLenum,
        samples: i32,
        format: GLenum,
        size: [i32; 2],
    ) -> GlResult {
        check_target(target)?;
        let format = InternalFormat::named(format)
            .filter(|format| format.is_renderable())
            .ok_or(GlError::InvalidEnum(
                "not an internal format that can be drawn into",
            ))?;
        let size = image_size(size)?;
        GlError::InvalidValue("a size is above GL_MAX_RENDERBUFFER_SIZE")
            .unless(size.iter().all(|&side| side <= MAX_VIEWPORT_SIZE))?;
        GlError::InvalidValue("the samples are not from 0 to GL_MAX_SAMPLES")
            .unless((0..=self.max_samples() as i32).contains(&samples))?;
        let enough = |&count: &u32| samples > 0 && count >= samples as u32;
        let object = self.bound_renderbuffer(target)?;
        let level = Level::new(
            Shape {
                format,
                size,
                border: [0; 3],
            },
            SAMPLE_COUNTS.into_iter().find(enough).unwrap_or(1),
        )?;
        if self.framebuffers.draw.is_some() {
            self.edit(Dirty::FRAMEBUFFER);
        }
        *object.storage.lock() = Some(level);
        Ok(())
    }

    pub(crate) fn get_renderbuffer_parameter(
        &mut self,
        target: GLenum,
        name: GLenum,
    ) -> GlResult<Values> {
        let object = self.bound_renderbuffer(target)?;
        let storage = object.storage.lock();
        let of = |property: &dyn Fn(&Level) -> u32| storage.as_ref().map_or(0, property);
        let bits = |component| of(&|level| level.shape.format.bits(component));
        Ok(Values::from(match name {
            GL_RENDERBUFFER_WIDTH => of(&|level| level.shape.size[0]),
            GL_RENDERBUFFER_HEIGHT => of(&|level| level.shape.size[1]),
            GL_RENDERBUFFER_SAMPLES => of(&|level| reported_samples(level.image.samples())),
            GL_RENDERBUFFER_INTERNAL_FORMAT => storage
                .as_ref()
                .map_or(GL_RGBA, |level| level.shape.format.name),
            GL_RENDERBUFFER_RED_SIZE => bits(Component::Red),
            GL_RENDERBUFFER_GREEN_SIZE => bits(Component::Green),
            GL_RENDERBUFFER_BLUE_SIZE => bits(Component::Blue),
            GL_RENDERBUFFER_ALPHA_SIZE => bits(Component::Alpha),
            GL_RENDERBUFFER_DEPTH_SIZE => bits(Component::Depth),
            GL_RENDERBUFFER_STENCIL_SIZE => bits(Component::Stencil),
            _ => return Err(GlError::InvalidEnum("not a property of a renderbuffer")),
        }))
    }
}
