//! Whatever has been given a pixel format: a window, a memory context or a pbuffer.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::dc::{Dc, MemoryDc, Window};
use super::formats::PixelFormat;
use super::mirror::Mirror;
use crate::context::Context;
use crate::surface::{Drawable, Rect};
use crate::sys::lock::Mutex;
use crate::sys::memory::OutOfMemory;
use crate::window::{Kind, Pbuffer, Surface, capture};

/// More rectangles than these are merged into one.
const MAX_SWAP_HINTS: usize = 64;

pub struct Canvas {
    pub format: &'static PixelFormat,
    backing: Backing,
    /// What the next swap need copy (GL_WIN_swap_hint); everything if there is none.
    swap_hints: Mutex<Vec<Rect>>,
}

enum Backing {
    Gdi(Arc<Surface<Mirror>>),
    /// The context is only a name for the pbuffer.
    Pbuffer(Arc<Pbuffer>, MemoryDc),
}

/// All contexts of a window share its pixel format.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Window(Window),
    Memory(Dc),
}

/// Why a device context has, or gets, no canvas.
pub enum Refusal {
    NoSuchDc,
    /// It has no pixel format, another one, or cannot have this one.
    Format,
}

static ALL: Mutex<BTreeMap<Key, Arc<Canvas>>> = Mutex::new(BTreeMap::new());

impl Key {
    fn of(dc: Dc) -> Result<Self, Refusal> {
        match dc.window() {
            Some(window) => Ok(Self::Window(window)),
            None if dc.is_memory() => Ok(Self::Memory(dc)),
            None if dc.exists() => Err(Refusal::Format),
            None => Err(Refusal::NoSuchDc),
        }
    }

    fn exists(self) -> bool {
        match self {
            Self::Window(window) => window.exists(),
            Self::Memory(dc) => dc.is_memory(),
        }
    }
}

impl Canvas {
    fn new(format: &'static PixelFormat, backing: Backing) -> Arc<Self> {
        Arc::new(Self {
            format,
            backing,
            swap_hints: Mutex::default(),
        })
    }

    pub fn of(dc: Dc) -> Result<Arc<Self>, Refusal> {
        let key = Key::of(dc)?;
        ALL.lock().get(&key).cloned().ok_or(Refusal::Format)
    }

    /// A pixel format is for life. Setting the same one again does nothing.
    pub fn set_format(dc: Dc, format: &'static PixelFormat) -> Result<(), Refusal> {
        let key = Key::of(dc)?;
        Self::forget_the_dead();
        let mut all = ALL.lock();
        if let Some(canvas) = all.get(&key) {
            let same = canvas.format.number == format.number;
            return same.then_some(()).ok_or(Refusal::Format);
        }
        let (window, kind) = match key {
            Key::Window(window) if format.for_windows => (Some(window), Kind::Window),
            Key::Memory(_) if format.supports_gdi => (None, Kind::Pixmap),
            _ => return Err(Refusal::Format),
        };
        let surface = Surface::new(Mirror::new(window, dc, format), format.config, kind);
        // WGL_EXT_swap_control's default.
        surface.set_swap_interval(1);
        all.insert(key, Self::new(format, Backing::Gdi(Arc::new(surface))));
        Ok(())
    }

    /// Frees the buffers of destroyed windows and contexts. Nothing tells us when they go.
    pub fn forget_the_dead() {
        ALL.lock().retain(|key, _| key.exists());
    }

    /// Returns the device context that names the new pbuffer.
    pub fn create_pbuffer(
        format: &'static PixelFormat,
        size: [u32; 2],
        or_largest: bool,
    ) -> Result<Dc, OutOfMemory> {
        let pbuffer = Arc::new(Pbuffer::allocate(format.config, size, or_largest)?);
        let name = MemoryDc::new().ok_or(OutOfMemory::Exhausted)?;
        let dc = *name;
        let canvas = Self::new(format, Backing::Pbuffer(pbuffer, name));
        ALL.lock().insert(Key::Memory(dc), canvas);
        Ok(dc)
    }

    pub fn is_pbuffer(&self) -> bool {
        matches!(self.backing, Backing::Pbuffer(..))
    }

    /// The pixels last while a context is bound to them.
    pub fn destroy_pbuffer(&self) {
        if let Backing::Pbuffer(_, name) = &self.backing {
            ALL.lock().remove(&Key::Memory(**name));
        }
    }

    pub fn drawable(&self) -> Arc<dyn Drawable> {
        match &self.backing {
            Backing::Gdi(surface) => surface.clone(),
            Backing::Pbuffer(pbuffer, _) => pbuffer.clone(),
        }
    }

    /// Notes that the program reaches the canvas through `dc` now.
    pub fn use_through(&self, dc: Dc) {
        if let Backing::Gdi(surface) = &self.backing {
            surface.with_presenter(|mirror| mirror.take_palette_from(dc));
        }
    }

    pub fn swap_interval(&self) -> u32 {
        match &self.backing {
            Backing::Gdi(surface) => surface.swap_interval(),
            Backing::Pbuffer(pbuffer, _) => pbuffer.swap_interval(),
        }
    }

    pub fn set_swap_interval(&self, interval: u32) {
        match &self.backing {
            Backing::Gdi(surface) => surface.set_swap_interval(interval),
            Backing::Pbuffer(pbuffer, _) => pbuffer.set_swap_interval(interval),
        }
    }

    pub fn add_swap_hint(&self, area: Rect) {
        let mut hints = self.swap_hints.lock();
        hints.push(area);
        if hints.len() > MAX_SWAP_HINTS {
            *hints = vec![hints.iter().copied().fold(area, Rect::union)];
        }
    }

    /// `context` is the calling thread's.
    pub fn swap(&self, context: Option<&mut Context>) {
        let (drawable, hints) = (
            self.drawable(),
            std::mem::take(&mut *self.swap_hints.lock()),
        );
        // A hint may be ignored, and only a whole swap counts as a frame.
        let whole = hints.is_empty() || capture::wanted();
        match context {
            Some(context) if whole => context.swap_buffers(&*drawable),
            Some(context) => {
                context.complete_drawing();
                hints.into_iter().for_each(|area| drawable.swap_area(area));
                context.present();
            }
            None => drawable.swap(),
        }
    }
}
