//! What EGL needs of a window system: EGL's "native" displays, windows and pixmaps.

use std::ffi::c_void;
use std::sync::Arc;

use crate::surface::{Config, Drawable, Image, Rect};

/// A window or pixmap, as `eglCreateWindowSurface` takes it: an ID or an address.
pub type NativeId = usize;

/// Why a window or pixmap cannot be drawn on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The ID names nothing of the kind asked for.
    Missing,
    /// Its screen, visual or depth does not go with the config.
    Mismatch,
}

#[derive(Clone, Copy)]
pub struct NativeVisual {
    pub id: u32,
    pub class: i32,
    pub depth: u8,
}

/// A config that a display can show.
#[derive(Clone, Copy)]
pub struct Offer {
    pub config: Config,
    /// `None` where there are no visuals, and then there are no pixmaps either.
    pub visual: Option<NativeVisual>,
    /// Whether another colour format is faster.
    pub slow: bool,
}

impl Offer {
    /// For a display that takes any config.
    pub fn all() -> Vec<Self> {
        let configs = super::configs::usual_rgba().chain(super::configs::special());
        let offer = |config| Self {
            config,
            visual: None,
            slow: false,
        };
        configs.map(offer).collect()
    }
}

pub type Opened = Result<Arc<dyn NativeSurface>, Refusal>;

pub trait NativeDisplay: Send + Sync {
    fn offers(&self) -> Vec<Offer>;

    /// False once we know that the program has closed it.
    fn is_open(&self) -> bool {
        true
    }

    /// What the argument of `eglCreatePlatformWindowSurface` stands for.
    ///
    /// # Safety
    /// `pointer` is null, or points to what the platform's extension names.
    unsafe fn id_behind(&self, pointer: *const c_void) -> NativeId;

    /// `opaque` asks that alpha have no effect on the screen. It comes only if `can_hide_alpha`.
    ///
    /// # Safety
    /// Where an ID is an address, it is null or that of a window.
    unsafe fn window(&self, id: NativeId, config: Config, opaque: bool) -> Opened;

    fn can_hide_alpha(&self) -> bool {
        false
    }

    fn pixmap(&self, _id: NativeId, _offer: Offer) -> Opened {
        Err(Refusal::Missing)
    }

    /// Whether each offer could draw on a pixmap; `None` if there is no such pixmap.
    fn fit_pixmap(&self, _id: NativeId, _offers: &[Offer]) -> Option<Vec<bool>> {
        None
    }
}

pub trait NativeSurface: Drawable {
    /// Whether the window or pixmap was still there when we last heard of it.
    fn exists(&self) -> bool;

    /// Asks the window system. The next frame has this size too.
    fn present_size(&self) -> Option<[u32; 2]>;

    fn set_swap_interval(&self, interval: u32);

    /// Puts an image of the surface's size and format on it.
    fn show(&self, image: &Image);

    /// Says that the next swap changes only these areas.
    fn set_damage(&self, _areas: Vec<Rect>) {}

    /// Lets go of the window, and of the display, which the program may free from now on. A context
    /// may still draw into the buffers.
    fn close(&self) {}
}
