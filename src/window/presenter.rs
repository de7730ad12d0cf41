//! What a window system must do for a `Surface`.

use std::sync::Arc;

use crate::surface::{Image, Keeper, Lease, Rect};
use crate::sys::memory::OutOfMemory;

/// The link between a `Surface` and the place where its frames are seen.
///
/// The surface owns GL's buffers, decides what a frame is and hands each to `capture`. A presenter
/// only moves pixels. Every image that it gets has the size that `follow_size` last gave, and an
/// area lies within it, counted from the bottom left. The surface's lock is held in every call.
pub trait Presenter: Send + 'static {
    /// The size for the next frame: at least 1×1, and at most `MAX_VIEWPORT_SIZE`.
    fn follow_size(&mut self, asking: Asking) -> [u32; 2];

    /// Starts `area` of `image` on its way. GL may draw into `image` again once this returns.
    fn show(&mut self, image: &Image, area: Rect);

    /// Like `show` after drawing with XOR alone. A pixel that is as it was last shown was not drawn
    /// on, so what others have drawn there should stay.
    fn show_toggled(&mut self, image: &Image, area: Rect) {
        self.show(image, area);
    }

    /// Waits until all that was shown has arrived. The one call that may come without `host_lock`.
    fn wait(&mut self) {}

    /// Waits until the screen is ready for another frame. Returns false if that cannot be known.
    fn await_retrace(&mut self) -> bool {
        false
    }

    /// A lock that the presenter shares with the program.
    fn host_lock(&self) -> Option<Arc<dyn HostLock>> {
        None
    }

    /// Reads the palette, where we expand colour indices ourselves. Returns whether it has changed.
    fn update_palette(&mut self) -> bool {
        false
    }

    /// Whether `recall` gives back exactly what was shown. A swap then skips the front buffer until
    /// the program first uses it.
    fn can_recall(&self) -> bool {
        false
    }

    /// Fills a new front buffer with what was last shown. Called only if `can_recall`.
    fn recall(&mut self, _front: Lease) {}

    /// Takes into `front` what others have drawn. Called whenever GL is about to use that buffer.
    fn catch_up(&mut self, _front: &Image, _keeper: &mut dyn Keeper) -> Result<(), OutOfMemory> {
        Ok(())
    }

    /// Notes that others may have drawn, whether or not the presenter has seen them do so.
    fn expect_foreign_drawing(&mut self) {}
}

/// The program may call us while it holds this lock, so we take it before any lock of our own.
pub trait HostLock: Send + Sync {
    fn hold(&self, work: &mut dyn FnMut());
}

/// How much a presenter should spend on learning its size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Asking {
    /// A frame has just been shown. Take what is known without waiting.
    Never,
    /// A frame is about to start.
    IfStale,
    /// The program has bound the surface or set the viewport.
    Always,
}
