//! The drawables that a context is bound to (GLX 1.4 §3.3.7).

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::Context;
use crate::state::Dirty;
use crate::surface::{Drawable, Rect};

/// How many viewports a program may switch between without our looking at the window each time.
const KNOWN_VIEWPORTS: usize = 32;

/// Both drawables are `None` while the context is not current, or is current without a surface.
#[derive(Default)]
pub struct Binding {
    pub draw: Option<Arc<dyn Drawable>>,
    pub read: Option<Arc<dyn Drawable>>,
    was_bound: bool,
    /// The size of `draw` when we last looked, and the viewports that were set since it changed.
    size: [u32; 2],
    viewports: Vec<Rect>,
}

impl Binding {
    fn drawables(&self) -> impl Iterator<Item = &Arc<dyn Drawable>> {
        let is_draw = |read| {
            self.draw
                .as_ref()
                .is_some_and(|draw| Arc::ptr_eq(draw, read))
        };
        let other = self.read.as_ref().filter(|read| !is_draw(read));
        self.draw.iter().chain(other)
    }
}

impl Context {
    /// Binds a context that is unbound. The first binding sets the viewport and the scissor box.
    pub fn bind(&mut self, draw: Option<Arc<dyn Drawable>>, read: Option<Arc<dyn Drawable>>) {
        self.edit(Dirty::FRAMEBUFFER);
        self.refresh_program();
        if let Some(draw) = &draw {
            self.config = draw.config();
        }
        let size = draw.as_ref().map_or([0, 0], |draw| draw.size());
        if !self.binding.was_bound {
            self.set_initial_size(size[0], size[1]);
        }
        self.binding = Binding {
            draw,
            read,
            was_bound: true,
            size,
            viewports: Vec::new(),
        };
    }

    /// Finishes and shows what was drawn, and lets go of the drawables.
    pub fn unbind(&mut self) {
        self.show_drawing();
        self.edit(Dirty::FRAMEBUFFER);
        self.forget_earlier_textures();
        self.binding.draw = None;
        self.binding.read = None;
    }

    /// Carries out everything that the program has asked for so far.
    pub fn complete_drawing(&mut self) {
        self.end_frame();
        self.renderer.finish();
    }

    /// From one frame to the next, nothing is kept that other contexts can make useless.
    fn end_frame(&mut self) {
        self.flush_vertices();
        self.see_texture_edits();
        if !self.is_alone() {
            self.renderer.forget_textures();
        }
    }

    /// As `complete_drawing`, but the workers may go on with it after the return.
    pub fn start_drawing(&mut self) {
        self.end_frame();
        let is_alone = self.is_alone();
        self.renderer.allow_overlap(is_alone);
        // Many programs take a flush as leave for another context to change what was drawn with.
        match is_alone {
            true => self.renderer.flush(),
            false => self.renderer.finish(),
        }
    }

    /// As `complete_drawing`, but what is bound for the drawable is dropped: its memory is gone.
    pub fn drop_window_drawing(&mut self) {
        let before = self
            .abandoned()
            .fetch_or(!self.queues_for_object(), Relaxed);
        self.complete_drawing();
        self.abandoned().store(before, Relaxed);
    }

    /// What `glFinish` does.
    pub fn show_drawing(&mut self) {
        self.complete_drawing();
        self.present();
    }

    /// Shows the front buffer. No work may be queued.
    pub fn present(&mut self) {
        if self
            .binding
            .draw
            .as_ref()
            .is_some_and(|draw| draw.present())
        {
            self.edit(Dirty::FRAMEBUFFER);
        }
    }

    /// Swaps the buffers of a drawable, which need not be ours.
    pub fn swap_buffers(&mut self, drawable: &dyn Drawable) {
        self.start_drawing();
        drawable.swap();
        self.edit(Dirty::FRAMEBUFFER);
    }

    /// Orders later GL drawing after the window system's, as `glXWaitX` does.
    pub fn await_foreign_drawing(&mut self) {
        self.show_drawing();
        for drawable in self.binding.drawables() {
            drawable.refresh();
            drawable.expect_foreign_drawing();
        }
        self.edit(Dirty::FRAMEBUFFER);
    }

    /// A new viewport is the only sign that a program gives of a resized window. Looking costs a
    /// round trip to the X server, so viewports that went with the present size do not count.
    pub fn refresh_drawables(&mut self) {
        let ([x, y], [width, height]) = (self.state.viewport.origin, self.state.viewport.size);
        let viewport = Rect::sized(x, y, width, height);
        let binding = &mut self.binding;
        let Some(draw) = &binding.draw else { return };
        let whole = Rect::sized(0, 0, binding.size[0], binding.size[1]);
        if viewport != whole && !binding.viewports.contains(&viewport) {
            binding.drawables().for_each(|drawable| drawable.refresh());
            binding.viewports.truncate(KNOWN_VIEWPORTS - 1);
            binding.viewports.push(viewport);
        }
        let size = draw.size();
        if size != binding.size {
            binding.size = size;
            binding.viewports.clear();
            self.edit(Dirty::FRAMEBUFFER);
        }
    }
}
