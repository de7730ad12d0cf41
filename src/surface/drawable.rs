//! The framebuffer that a window system gives a context (GL 1.5 §4, GLX 1.4 §2.1).

use std::sync::Arc;

use super::{Backing, Image, Keeper, Rect};
use crate::format::{BaseFormat, Format};
use crate::sys::memory::OutOfMemory;

/// Which buffers a drawable has, and their formats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Config {
    pub color: Format,
    /// `Rgb`, `Rgba` or `Index`.
    pub base: BaseFormat,
    pub depth: Option<Format>,
    pub stencil: bool,
    pub accum: bool,
    /// 1 without multisampling.
    pub samples: u32,
    pub double: bool,
    pub stereo: bool,
    /// The number of auxiliary buffers.
    pub aux: u8,
}

impl Config {
    pub const MAX_AUX: u8 = 4;
    /// Accumulated values lie in [-1, 1] (GL 1.5 §4.2.4).
    pub const ACCUM: Format = Format::RGBA16_SNORM;

    /// One colour buffer and nothing else.
    pub const fn plain(color: Format, base: BaseFormat) -> Self {
        Self {
            color,
            base,
            depth: None,
            stencil: false,
            accum: false,
            samples: 1,
            double: false,
            stereo: false,
            aux: 0,
        }
    }

    pub fn index_mode(&self) -> bool {
        self.base == BaseFormat::Index
    }

    pub fn has(&self, buffer: WindowBuffer) -> bool {
        self.storage(buffer).is_some()
    }

    /// The bits of red, green, blue and alpha; all 0 in colour-index mode.
    pub fn color_bits(&self) -> [u32; 4] {
        let [red, green, blue, alpha] = self.color.bits();
        match self.base {
            BaseFormat::Index => [0; 4],
            BaseFormat::Rgba => [red, green, blue, alpha],
            _ => [red, green, blue, 0],
        }
    }

    /// The bits of an index, or of all colour components together.
    pub fn pixel_bits(&self) -> u32 {
        if self.index_mode() {
            self.color.bits()[0]
        } else {
            self.color_bits().iter().sum()
        }
    }

    /// The bits of a depth, stencil or accumulated value; 0 if there is no such buffer.
    pub fn bits(&self, buffer: WindowBuffer) -> u32 {
        self.storage(buffer)
            .map_or(0, |(format, _)| format.bits()[0])
    }

    pub fn storage(&self, buffer: WindowBuffer) -> Option<(Format, BaseFormat)> {
        let color = |present: bool| present.then_some((self.color, self.base));
        match buffer {
            WindowBuffer::FrontLeft => color(true),
            WindowBuffer::BackLeft => color(self.double),
            WindowBuffer::FrontRight => color(self.stereo),
            WindowBuffer::BackRight => color(self.double && self.stereo),
            WindowBuffer::Aux(index) => color(index < self.aux),
            WindowBuffer::Depth => self.depth.map(|format| (format, BaseFormat::Depth)),
            WindowBuffer::Stencil => self
                .stencil
                .then_some((Format::STENCIL8, BaseFormat::Stencil)),
            WindowBuffer::Accum => self.accum.then_some((Self::ACCUM, BaseFormat::Rgba)),
        }
    }
}

/// One of a drawable's buffers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WindowBuffer {
    FrontLeft,
    BackLeft,
    FrontRight,
    BackRight,
    Aux(u8),
    Depth,
    Stencil,
    Accum,
}

/// A window, pixmap, pbuffer or the caller's memory. Several contexts may use one at once.
///
/// A context asks for `size`, then for the buffers that it needs, and keeps those until it next
/// calls `refresh`, `present` or `swap`. Its queue is drawn before the last two, or is owed by the
/// buffers.
pub trait Drawable: Send + Sync {
    fn config(&self) -> Config;

    /// Width and height. Another thread may resize the drawable before `buffer` is called.
    fn size(&self) -> [u32; 2];

    /// A buffer, allocated on first use; `None` if the config lacks it.
    fn buffer(&self, which: WindowBuffer) -> Result<Option<Arc<Image>>, OutOfMemory>;

    /// Takes on the size of the window behind the drawable.
    fn refresh(&self) {}

    /// Shows what was drawn into the front buffer. Returns whether the context must ask for its
    /// buffers again.
    fn present(&self) -> bool;

    /// Copies the back buffers to the front, and shows them. The back buffers keep their pixels.
    fn swap(&self) {}

    /// Like `swap`, for a part of the buffers (MESA_copy_sub_buffer).
    fn swap_area(&self, _area: Rect) {}

    /// Notes that something other than GL may have drawn into the front buffer.
    fn expect_foreign_drawing(&self) {}
}

/// The images of a drawable. Most programs ask for buffers that they never use, so each is
/// allocated on first use.
#[derive(Debug)]
pub struct Buffers {
    config: Config,
    size: [u32; 2],
    backing: Backing,
    images: Vec<(WindowBuffer, Arc<Image>)>,
}

impl Buffers {
    pub fn new(config: Config, size: [u32; 2], backing: Backing) -> Self {
        Self {
            config,
            size,
            backing,
            images: Vec::new(),
        }
    }

    pub fn config(&self) -> Config {
        self.config
    }

    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    pub fn bounds(&self) -> Rect {
        Rect::sized(0, 0, self.size[0], self.size[1])
    }

    /// A change of size loses all contents.
    pub fn resize(&mut self, size: [u32; 2]) {
        if size != self.size {
            *self = Self::new(self.config, size, self.backing);
        }
    }

    /// A buffer, if it has been used.
    pub fn allocated(&self, which: WindowBuffer) -> Option<&Arc<Image>> {
        let entry = self.images.iter().find(|(buffer, _)| *buffer == which);
        entry.map(|(_, image)| image)
    }

    pub fn get(&mut self, which: WindowBuffer) -> Result<Option<Arc<Image>>, OutOfMemory> {
        if let Some(image) = self.allocated(which) {
            return Ok(Some(image.clone()));
        }
        let Some((format, base)) = self.config.storage(which) else {
            return Ok(None);
        };
        let samples = match which {
            WindowBuffer::Accum => 1,
            _ => self.config.samples,
        };
        let image = Image::with_samples(format, base, self.size, samples, self.backing)?;
        let image = Arc::new(image);
        self.images.push((which, image.clone()));
        Ok(Some(image))
    }

    /// Makes `image` the front buffer. The other buffers stay if its size is theirs.
    pub fn adopt_front(&mut self, image: Image) {
        self.resize([image.width(), image.height()]);
        self.config.color = image.format();
        self.images
            .retain(|(buffer, _)| *buffer != WindowBuffer::FrontLeft);
        self.images.push((WindowBuffer::FrontLeft, Arc::new(image)));
    }

    /// Copies every sample of `area` from the left back buffer to the left front one.
    pub fn swap_left(&mut self, area: Rect) {
        self.copy(WindowBuffer::BackLeft, WindowBuffer::FrontLeft, area);
    }

    /// The same for the right buffers.
    pub fn swap_right(&mut self, area: Rect) {
        self.copy(WindowBuffer::BackRight, WindowBuffer::FrontRight, area);
    }

    fn copy(&mut self, from: WindowBuffer, to: WindowBuffer, area: Rect) {
        let area = area.intersect(self.bounds());
        if area.is_empty() || self.allocated(from).or(self.allocated(to)).is_none() {
            return;
        }
        // A swap cannot report a lack of memory. The next use of the buffer will.
        let (Ok(Some(from)), Ok(Some(to))) = (self.get(from), self.get(to)) else {
            return;
        };
        let ([x, y], count) = ([area.x0 as u32, area.y0 as u32], area.width() as usize);
        let size = [area.width(), area.height(), to.layers()];
        to.lease(self)
            .crop([x, y, 0], size)
            .for_each_row(1, |row, sample, to| {
                from.read_span([x, y + row, sample], count, |from| to.copy_from_slice(from));
            });
    }
}

// SAFETY: a drawable queues no work. A context's is drawn, or owed, before it calls the drawable.
unsafe impl Keeper for Buffers {
    fn finish_with(&mut self, _: &Image) {}
}

#[cfg(test)]
mod tests {
    use super::*;
    use WindowBuffer::*;

    fn stereo_buffers() -> Buffers {
        let config = Config {
            double: true,
            stereo: true,
            aux: 2,
            ..Config::plain(Format::INDEX8, BaseFormat::Index)
        };
        Buffers::new(config, [4, 4], Backing::Heap)
    }

    #[test]
    fn only_configured_buffers_exist() {
        let mut buffers = stereo_buffers();
        assert!(buffers.get(Aux(1)).unwrap().is_some());
        assert!(buffers.get(Aux(2)).unwrap().is_none());
        assert!(buffers.get(Depth).unwrap().is_none());
    }

    #[test]
    fn a_swap_allocates_nothing_for_an_unused_eye() {
        let mut buffers = stereo_buffers();
        buffers.swap_right(buffers.bounds());
        assert!(buffers.allocated(FrontRight).is_none());
    }

    #[test]
    fn a_partial_swap_copies_its_area_only() {
        let mut buffers = stereo_buffers();
        let back = buffers.get(BackLeft).unwrap().unwrap();
        back.lease(&mut buffers).row(1).fill(7);
        buffers.swap_left(Rect::new(2, -5, 99, 99));
        let front = buffers.allocated(FrontLeft).unwrap();
        front.read_span([0, 1, 0], 4, |row| assert_eq!(row, [0, 0, 7, 7]));
    }
}
