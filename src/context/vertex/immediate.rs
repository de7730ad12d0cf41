//! `glBegin`, `glEnd` and the commands between them (GL 1.5 §2.6, §2.7, §2.10).
//!
//! The inline methods run in the host's floating-point mode, so they only move bits.

use super::batch::{Batch, Sink};
use crate::context::Context;
use crate::enums::{Attribute, Primitive, RenderMode};
use crate::error::{GlError, GlResult};
use crate::gl::{GL_POLYGON, GLenum};
use crate::math::same_bits;
use crate::simd::store_whole;
use crate::state::Current;
use crate::sys::{float_mode, seldom};

const OUTSIDE_BEGIN_END: GlError = GlError::InvalidOperation("there was no glBegin");

impl Context {
    #[inline]
    pub(crate) fn inside_begin_end(&self) -> bool {
        self.vertex.batch.mode().is_some()
    }

    #[inline]
    pub(crate) fn begin(&mut self, mode: GLenum) -> GlResult {
        self.outside_begin_end()?;
        let mode = Primitive::try_from(mode)?;
        if !self.has_open_batch() {
            self.start_batch()?;
        }
        self.vertex.batch.begin(mode);
        Ok(())
    }

    /// Each `try_` method does what its namesake does, if that is simple, and says whether it was.
    #[inline(always)]
    pub(crate) fn try_begin(&mut self, mode: GLenum) -> bool {
        let can_go_on = !self.inside_begin_end() && self.has_open_batch();
        let mode = Primitive::try_from(mode).ok().filter(|_| can_go_on);
        mode.map(|mode| self.vertex.batch.begin_another(mode))
            .is_some()
    }

    /// A change of state empties the batch, so one that holds vertices is ready for more.
    #[inline(always)]
    fn has_open_batch(&self) -> bool {
        let batch = &self.vertex.batch;
        !batch.is_empty() && !batch.is_indexed() && !self.programs.running.materials_drift
    }

    /// What needs the default floating-point mode in here chooses it itself.
    #[inline]
    fn start_batch(&mut self) -> GlResult {
        self.flush_vertices();
        self.prepare_batch()
    }

    #[inline]
    pub(crate) fn end(&mut self) -> GlResult {
        OUTSIDE_BEGIN_END.unless(self.inside_begin_end())?;
        if self.vertex.batch.needs_room_to_end() {
            self.cut_batch();
        }
        self.vertex.batch.end();
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn try_end(&mut self) -> bool {
        self.vertex.batch.try_end()
    }

    /// `glPrimitiveRestartNV`.
    pub(crate) fn primitive_restart(&mut self) -> GlResult {
        let mode = self.vertex.batch.mode().ok_or(OUTSIDE_BEGIN_END)?;
        self.end()?;
        self.vertex.batch.begin(mode);
        Ok(())
    }

    /// Outside `glBegin` and `glEnd` the result is undefined. Here, as in other drivers, a shader
    /// then reads the position as the current value of attribute 0.
    #[inline(always)]
    pub(crate) fn vertex(&mut self, position @ [x, y, z, w]: [f32; 4]) {
        if !self.try_vertex(position) {
            match self.vertex.batch.mesh.can_step_on() {
                true => self.add_vertex_after_step(x, y, z, w),
                false => self.add_vertex(x, y, z, w),
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn add_vertex_after_step(&mut self, x: f32, y: f32, z: f32, w: f32) {
        self.vertex.batch.mesh.step_on();
        if !self.try_vertex([x, y, z, w]) {
            self.add_vertex(x, y, z, w);
        }
    }

    #[inline(always)]
    pub(crate) fn try_vertex(&mut self, position: [f32; 4]) -> bool {
        self.vertex.batch.try_push(position, &self.state.current)
    }

    /// An array would be stored in parts and loaded whole, which stalls. These come in registers.
    #[inline(never)]
    fn add_vertex(&mut self, x: f32, y: f32, z: f32, w: f32) {
        if self.inside_begin_end() {
            if self.vertex.batch.is_full() {
                self.cut_batch();
            }
            self.vertex.batch.push([x, y, z, w], &self.state.current);
        } else {
            self.attribute(Attribute::Position, [x, y, z, w]);
        }
    }

    /// Sets a current value.
    #[inline]
    pub(crate) fn attribute(&mut self, attribute: Attribute, value: [f32; 4]) {
        if !self.try_attribute(attribute, value) {
            (self.vertex.batch).record(attribute.bit(), &self.state.current);
            store_whole(&mut self.state.current[attribute], value);
        }
    }

    /// Fails if the batch's vertices still need the old value.
    #[inline(always)]
    pub(crate) fn try_attribute(&mut self, attribute: Attribute, value: [f32; 4]) -> bool {
        let (batch, current) = (&self.vertex.batch, &mut self.state.current[attribute]);
        if batch.mesh.present() & attribute.bit() == 0 {
            seldom();
            if self.vertex.inputs & attribute.bit() != 0 && !batch.is_empty() {
                return same_bits(*current, value);
            }
        }
        store_whole(current, value);
        true
    }

    /// `glRect`.
    pub(crate) fn rect(&mut self, [x1, y1]: [f32; 2], [x2, y2]: [f32; 2]) -> GlResult {
        self.begin(GL_POLYGON)?;
        for [x, y] in [[x1, y1], [x2, y1], [x2, y2], [x1, y2]] {
            self.vertex([x, y, 0.0, 1.0]);
        }
        self.end()
    }

    /// Hands the batch to the renderer. It must come before any change to what draws read.
    #[inline]
    pub(crate) fn flush_vertices(&mut self) {
        if !self.vertex.batch.is_empty() || self.inside_begin_end() {
            self.flush_batch();
        }
        if self.state.lighting.color_material.enabled {
            self.settle_color_material();
        }
    }

    #[inline(never)]
    fn flush_batch(&mut self) {
        // Only the window system gets here between glBegin and glEnd. The buffers may be about to
        // go away, so the primitive ends now.
        if self.inside_begin_end() {
            let _ = self.end();
        }
        self.with_batch(|batch, _, sink| batch.flush(sink));
    }

    #[cold]
    fn cut_batch(&mut self) {
        self.with_batch(|batch, _, sink| batch.cut(sink));
    }

    /// Readies the renderer for the vertices to come.
    #[inline]
    pub(super) fn prepare_batch(&mut self) -> GlResult {
        self.prepare_draw()?;
        self.vertex.inputs = match self.state.render_mode {
            RenderMode::Render => self.renderer.inputs(),
            RenderMode::Select | RenderMode::Feedback => {
                self.vertex.tracer.index_mode = self.index_mode();
                !0
            }
        };
        Ok(())
    }

    /// Runs `work` with a sink that draws, selects or feeds back. The sink can do without the default
    /// floating-point mode.
    #[inline]
    pub(super) fn with_batch(&mut self, work: impl FnOnce(&mut Batch, &Current, &mut Sink)) {
        let (state, renderer, tracer) = (&self.state, &mut self.renderer, &mut self.vertex.tracer);
        work(
            &mut self.vertex.batch,
            &state.current,
            &mut |mesh| match state.render_mode {
                RenderMode::Render => renderer.draw(state, mesh),
                _ => float_mode::with_default(|| {
                    renderer.trace(state, mesh, &mut |traced| tracer.primitive(state, traced))
                }),
            },
        );
    }
}
