//! Bringing the renderer up to date for a draw; `glClear`, `glFlush` and `glFinish`.

use super::Context;
use crate::enums::RenderMode;
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::state::Dirty;
use crate::sys::float_mode;

impl Context {
    /// Fails if a program cannot run, or the framebuffer cannot be drawn into. Tracing works even
    /// in the second case.
    #[inline]
    pub fn prepare_draw(&mut self) -> GlResult {
        self.prepare_renderer()?;
        if self.checks.of_self {
            float_mode::with_default(|| self.check_derived_state());
        }
        if self.is_debugged() {
            self.warn_of_mistakes();
        }
        self.check_programs()
    }

    #[inline]
    fn prepare_renderer(&mut self) -> GlResult {
        // Fixed-function draws take these straight from the state.
        let unread = (Dirty::MATRICES | Dirty::MATERIALS) - self.programs.running.sources;
        if unread.contains(self.dirty) {
            return Ok(());
        }
        if (unread | Dirty::SWITCHES).contains(self.dirty) && self.try_switch() {
            return Ok(());
        }
        float_mode::with_default(|| self.update_renderer())
    }

    /// `update_renderer`, for a fixed-function draw whose switches the renderer has met before.
    #[inline(never)]
    fn try_switch(&mut self) -> bool {
        let is_done = self.programs.running.is_empty()
            && !self.has_unseen_texture_edits()
            && (self.sampled_addresses())
                .is_some_and(|textures| self.renderer.try_switch(&self.state, textures));
        if is_done {
            self.note_changes_for_advice();
            self.dirty = Dirty::NONE;
        }
        is_done
    }

    #[inline(never)]
    fn update_renderer(&mut self) -> GlResult {
        let mut outcome = Ok(());
        if (Dirty::MATRICES | Dirty::MATERIALS | Dirty::UNIFORMS).contains(self.dirty) {
            // A change of state is noticed once, so after a failure all must be looked at again.
            self.update_uniforms(false)
                .inspect_err(|_| self.dirty |= Dirty::UNIFORMS)?;
        } else {
            outcome = self.update_bindings();
            let is_new = self.update_programs();
            self.update_uniforms(is_new)?;
            if self.renderer.lacks_pipeline() && !self.find_pipeline() {
                (self.renderer).choose_pipeline(&self.state, &self.sampled_textures());
            }
            self.renderer.choose_recipe(&self.state);
        }
        outcome?;
        // `glColor` changes a tracked material and marks nothing.
        self.dirty = match self.programs.running.materials_drift {
            true => Dirty::MATERIALS,
            false => Dirty::NONE,
        };
        Ok(())
    }

    /// Looks for a known pipeline, if that takes no texture's lock.
    fn find_pipeline(&mut self) -> bool {
        (self.sampled_addresses()).is_some_and(|it| self.renderer.find_pipeline(&self.state, it))
    }

    #[cold]
    fn check_derived_state(&mut self) {
        // What other contexts and the window system change need not show at once.
        let is_settled = self.is_alone() && !self.has_unseen_texture_edits();
        let textures = is_settled.then(|| self.sampled_textures());
        self.renderer.check_stages(&self.state, textures.as_ref());
        if self.is_alone()
            && let (Some(_), Ok(target)) = (&self.framebuffers.draw, self.draw_target())
        {
            self.renderer.check_target(&target);
        }
    }

    fn update_bindings(&mut self) -> GlResult {
        let index_mode = self.index_mode();
        self.see_texture_edits();
        self.note_changes_for_advice();
        self.renderer
            .invalidate(&self.state, self.dirty, index_mode);
        if self.dirty.intersects(Dirty::FRAMEBUFFER) {
            let target = self.draw_target();
            let outcome = target.as_ref().map(drop).map_err(|&error| error);
            self.renderer.set_target(target.ok(), self.is_alone());
            outcome?;
        }
        Ok(())
    }

    /// GL 1.5 §4.2.3.
    pub(crate) fn clear(&mut self, mask: GLbitfield) -> GlResult {
        const DRAWN: [GLbitfield; 3] = [
            GL_COLOR_BUFFER_BIT,
            GL_DEPTH_BUFFER_BIT,
            GL_STENCIL_BUFFER_BIT,
        ];
        let known = DRAWN.iter().fold(GL_ACCUM_BUFFER_BIT, |all, bit| all | bit);
        GlError::InvalidValue("the mask has a bit that names no buffer")
            .unless(mask & !known == 0)?;
        self.flush_vertices();
        self.prepare_renderer()?;
        if self.state.render_mode != RenderMode::Render {
            return Ok(());
        }
        if mask & GL_ACCUM_BUFFER_BIT != 0 {
            self.clear_accum_buffer()?;
        }
        if mask & !GL_ACCUM_BUFFER_BIT != 0 {
            self.renderer
                .clear(&self.state, DRAWN.map(|bit| mask & bit != 0));
        }
        Ok(())
    }

    pub(crate) fn flush(&mut self) -> GlResult {
        self.start_drawing();
        self.present();
        GlError::OutOfMemory.unless(!self.renderer.take_shortage())
    }

    pub(crate) fn finish(&mut self) -> GlResult {
        self.show_drawing();
        GlError::OutOfMemory.unless(!self.renderer.take_shortage())
    }
}
