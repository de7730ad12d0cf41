//! The drawable of an OSMesa context, whose colour buffer is the caller's memory.

use std::sync::Arc;

use crate::format::Format;
use crate::surface::{Backing, Buffers, Config, Drawable, Image, WindowBuffer};
use crate::sys::lock::Mutex;
use crate::sys::memory::{Buffer, OutOfMemory};
use crate::window::capture::{self, Medium};

/// Where the caller's pixels lie.
#[derive(Clone, Copy)]
pub struct Layout {
    pub address: usize,
    pub format: Format,
    pub size: [u32; 2],
    /// In pixels; 0 for the width.
    pub row_length: u32,
    pub y_up: bool,
}

pub struct Canvas(Mutex<State>);

struct State {
    buffers: Buffers,
    /// The depth buffer as `OSMesaGetDepthBuffer` gives it, once a program has asked.
    linear_depth: Option<Buffer<u8>>,
}

impl Canvas {
    pub fn new(config: Config) -> Self {
        Self(Mutex::new(State {
            // The size may change for every picture.
            buffers: Buffers::new(config, [0, 0], Backing::Heap),
            linear_depth: None,
        }))
    }

    /// Makes the caller's memory the colour buffer. The other buffers stay if the size does.
    ///
    /// # Safety
    /// The memory must be valid during each GL call that draws into it or reads from it.
    pub unsafe fn adopt(&self, layout: Layout) {
        let mut state = self.0.lock();
        let [width, height] = layout.size;
        let step = layout.row_length.max(width) as isize * layout.format.bytes() as isize;
        let first = std::ptr::with_exposed_provenance_mut::<u8>(layout.address);
        let (origin, pitch) = match layout.y_up {
            true => (first, step),
            false => (first.wrapping_offset(step * (height as isize - 1)), -step),
        };
        let (format, base) = (layout.format, state.buffers.config().base);
        // SAFETY: the caller's promise.
        let image =
            unsafe { Image::foreign(format, base, width, height, origin, pitch, Box::new(())) };
        if state.buffers.size() != layout.size {
            state.linear_depth = None;
        }
        state.buffers.adopt_front(image);
    }

    /// Keeps `present` from reading the caller's memory for what was drawn so far.
    pub fn forget_damage(&self) {
        if let Some(front) = self.0.lock().buffers.allocated(WindowBuffer::FrontLeft) {
            front.take_damage();
        }
    }

    /// The depth values in rows from the bottom up, and the size of one in bytes. From now on each
    /// flush brings them up to date, until the size changes.
    pub fn share_depth(&self) -> Option<(*mut u8, usize)> {
        let mut state = self.0.lock();
        let depth = state.buffers.get(WindowBuffer::Depth).ok()??;
        let bytes = depth_bytes(&depth);
        if state.linear_depth.is_none() {
            let len = depth.width() as usize * depth.height() as usize * bytes;
            state.linear_depth = Buffer::zeroed(len).ok().filter(|_| len > 0);
        }
        depth.add_damage(depth.bounds());
        state.update_linear_depth();
        Some((state.linear_depth.as_ref()?.start().as_ptr(), bytes))
    }
}

fn depth_bytes(depth: &Image) -> usize {
    if depth.format() == Format::DEPTH16 {
        2
    } else {
        4
    }
}

impl State {
    fn update_linear_depth(&mut self) {
        let depth = self.buffers.allocated(WindowBuffer::Depth);
        let (Some(linear), Some(depth)) = (&mut self.linear_depth, depth) else {
            return;
        };
        let Some(area) = depth.take_damage() else {
            return;
        };
        let ([x, y], bytes) = ([area.x0 as u32, area.y0 as u32], depth_bytes(depth));
        let (count, rows) = (
            area.width() as usize,
            linear.chunks_exact_mut(depth.width() as usize * bytes),
        );
        for (y, row) in (y..area.y1 as u32).zip(rows.skip(y as usize)) {
            let row = &mut row[x as usize * bytes..][..count * bytes];
            depth.read_span([x, y, 0], count, |stored| {
                if bytes == 4 {
                    return row.copy_from_slice(stored);
                }
                for (short, &word) in row.as_chunks_mut().0.iter_mut().zip(stored.as_chunks().0) {
                    *short = (u32::from_ne_bytes(word) as u16).to_ne_bytes();
                }
            });
        }
    }
}

impl Drawable for Canvas {
    fn config(&self) -> Config {
        self.0.lock().buffers.config()
    }

    fn size(&self) -> [u32; 2] {
        self.0.lock().buffers.size()
    }

    fn buffer(&self, which: WindowBuffer) -> Result<Option<Arc<Image>>, OutOfMemory> {
        self.0.lock().buffers.get(which)
    }

    fn present(&self) -> bool {
        let mut state = self.0.lock();
        state.update_linear_depth();
        if let Some(front) = state.buffers.allocated(WindowBuffer::FrontLeft)
            && front.take_damage().is_some()
        {
            capture::end(front, Medium::Memory);
        }
        false
    }
}
