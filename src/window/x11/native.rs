//! A screen as a native display of EGL (EGL_KHR_platform_x11).

use std::ffi::{c_ulong, c_void};
use std::sync::Arc;

use super::config::Screen;
use super::connection::{Connection, Visual};
use super::surface::Surface;
use super::xlib::Display;
use crate::surface::Config;
use crate::window::native::{NativeDisplay, NativeId, NativeVisual, Offer, Opened, Refusal};

struct NativeScreen {
    connection: Arc<Connection>,
    number: usize,
}

/// Lets `open` take a display, until the program closes it.
///
/// # Safety
/// `display` is null, or an open Xlib display.
pub unsafe fn meet(display: *mut c_void) {
    // SAFETY: the caller's promise.
    unsafe { Connection::of(display.cast::<Display>()) };
}

/// A null display stands for the server that `DISPLAY` names.
pub fn open(display: *mut c_void, screen: Option<usize>) -> Option<Box<dyn NativeDisplay>> {
    let connection = match display.is_null() {
        true => Connection::private(),
        false => Connection::find(display.cast::<Display>()),
    }?;
    let number = screen.unwrap_or(connection.default_screen());
    connection.screen(number)?;
    Some(Box::new(NativeScreen { connection, number }))
}

impl NativeScreen {
    fn screen(&self) -> &Screen {
        let screen = self.connection.screen(self.number);
        screen.expect("`open` checks the number")
    }

    fn visual(&self, offer: &Offer) -> Option<Visual> {
        self.screen().visual(offer.visual?.id)
    }
}

impl NativeDisplay for NativeScreen {
    fn offers(&self) -> Vec<Offer> {
        let offers = self.screen().configs.iter().map(|entry| Offer {
            config: entry.config,
            visual: Some(NativeVisual {
                id: entry.visual.id,
                class: u8::from(entry.visual.class).into(),
                depth: entry.visual.depth,
            }),
            slow: entry.slow,
        });
        offers.collect()
    }

    fn is_open(&self) -> bool {
        self.connection.is_open()
    }

    unsafe fn id_behind(&self, pointer: *const c_void) -> NativeId {
        // SAFETY: the caller's promise.
        unsafe { pointer.cast::<c_ulong>().as_ref() }.map_or(0, |&id| id as NativeId)
    }

    unsafe fn window(&self, id: NativeId, config: Config, _opaque: bool) -> Opened {
        let surface = Surface::window(&self.connection, self.number, config, id as u32)?;
        Ok(Arc::new(surface))
    }

    fn pixmap(&self, id: NativeId, offer: Offer) -> Opened {
        let visual = self.visual(&offer).ok_or(Refusal::Mismatch)?;
        let surface = Surface::pixmap(&self.connection, visual, offer.config, id as u32)?;
        Ok(Arc::new(surface))
    }

    fn fit_pixmap(&self, id: NativeId, offers: &[Offer]) -> Option<Vec<bool>> {
        let depth = self.connection.depth_of(id as u32)?;
        let fit = |offer: &Offer| self.visual(offer)?.for_pixmap(&offer.config, depth);
        Some(offers.iter().map(|offer| fit(offer).is_some()).collect())
    }
}
