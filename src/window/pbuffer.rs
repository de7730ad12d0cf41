//! A drawable that is only memory of ours (GLX 1.4 §3.3.5, EGL 1.5 §3.5.2).

use super::{Asking, Kind, Presenter, Surface};
use crate::limits::MAX_VIEWPORT_SIZE;
use crate::surface::{Config, Drawable, Image, Rect, WindowBuffer};
use crate::sys::memory::OutOfMemory;

/// Its frames go to `capture` and nowhere else.
pub struct Offscreen([u32; 2]);

impl Presenter for Offscreen {
    fn follow_size(&mut self, _: Asking) -> [u32; 2] {
        self.0
    }

    fn show(&mut self, _: &Image, _: Rect) {}
}

pub type Pbuffer = Surface<Offscreen>;

impl Pbuffer {
    pub const MAX_SIZE: i32 = MAX_VIEWPORT_SIZE as i32;
    pub const MAX_PIXELS: i32 = Self::MAX_SIZE * Self::MAX_SIZE;

    /// With `or_largest`, a size that cannot be had is reduced until it can.
    pub fn allocate(
        config: Config,
        wanted: [u32; 2],
        or_largest: bool,
    ) -> Result<Self, OutOfMemory> {
        let mut size = wanted.map(|n| n.min(MAX_VIEWPORT_SIZE));
        while size == wanted || or_largest && size != [0, 0] {
            let pbuffer = Self::new(Offscreen(size), config, Kind::Pbuffer);
            if pbuffer.buffer(WindowBuffer::FrontLeft).is_ok() {
                return Ok(pbuffer);
            }
            size = size.map(|n| n / 2);
        }
        Err(OutOfMemory::Exhausted)
    }
}
