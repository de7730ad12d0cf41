//! A drawable that is only memory of ours (GLX 1.4 §3.3.5, EGL 1.4 §3.5.2).

use std::sync::Arc;

use crate::limits::MAX_VIEWPORT_SIZE;
use crate::surface::{Buffers, Config, Drawable, Image, Rect, WindowBuffer};
use crate::sys::lock::Mutex;
use crate::sys::memory::OutOfMemory;
use crate::window::capture::{self, Medium};

pub struct Pbuffer(Mutex<Buffers>);

impl Pbuffer {
    pub const MAX_SIZE: i32 = MAX_VIEWPORT_SIZE as i32;
    pub const MAX_PIXELS: i32 = Self::MAX_SIZE * Self::MAX_SIZE;

    /// With `or_largest`, a size that cannot be had is reduced until it can.
    pub fn new(config: Config, wanted: [u32; 2], or_largest: bool) -> Result<Self, OutOfMemory> {
        let mut size = wanted.map(|n| n.min(MAX_VIEWPORT_SIZE));
        while size == wanted || or_largest && size != [0, 0] {
            let mut buffers = Buffers::new(config, size);
            if buffers.get(WindowBuffer::FrontLeft).is_ok() {
                return Ok(Self(Mutex::new(buffers)));
            }
            size = size.map(|n| n / 2);
        }
        Err(OutOfMemory)
    }
}

impl Drawable for Pbuffer {
    fn config(&self) -> Config {
        self.0.lock().config()
    }

    fn size(&self) -> [u32; 2] {
        self.0.lock().size()
    }

    fn buffer(&self, which: WindowBuffer) -> Result<Option<Arc<Image>>, OutOfMemory> {
        self.0.lock().get(which)
    }

    fn present(&self) -> bool {
        if !self.config().double
            && let Ok(Some(front)) = self.buffer(WindowBuffer::FrontLeft)
            && front.take_damage().is_some()
        {
            capture::end(&front, Medium::Memory);
        }
        false
    }

    fn swap(&self) {
        if let Ok(Some(back)) = self.buffer(WindowBuffer::BackLeft) {
            self.swap_area(back.bounds());
            capture::end(&back, Medium::Memory);
        }
        self.present();
    }

    fn swap_area(&self, area: Rect) {
        let mut buffers = self.0.lock();
        buffers.swap_left(area);
        buffers.swap_right(area);
    }
}
