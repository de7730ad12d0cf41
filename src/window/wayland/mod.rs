//! Wayland as a native display of EGL (EGL_KHR_platform_wayland).
//!
//! libwayland-client is loaded on first use. We speak on the program's own connection, with an event
//! queue for each window, so its events are left alone. Frames go through `wl_shm`.

mod client;
mod egl_window;
mod window;

use std::ffi::c_void;
use std::ptr::NonNull;
use std::sync::Arc;

use super::native::{NativeDisplay, NativeId, NativeSurface, Offer, Opened, Refusal};
use super::{Kind, Presenter, Surface};
use crate::surface::{Config, Image, Rect};
use crate::sys::cancel::Shield;
use client::Client;
use window::Window;

/// It holds nothing of the connection's, which the program may therefore end at any time.
struct Display {
    client: &'static Client,
    /// The address of the program's `wl_display`, or 0.
    address: usize,
}

/// A null display stands for the default compositor, on which the program can have no window.
///
/// # Safety
/// `display` is null or a `wl_display`, which outlives its surfaces.
pub unsafe fn open(display: *mut c_void) -> Option<Box<dyn NativeDisplay>> {
    let _shield = Shield::new();
    let client = Client::get().filter(|client| !display.is_null() || client.can_connect())?;
    let address = display.expose_provenance();
    Some(Box::new(Display { client, address }))
}

impl NativeDisplay for Display {
    fn offers(&self) -> Vec<Offer> {
        Offer::all()
    }

    unsafe fn id_behind(&self, pointer: *const c_void) -> NativeId {
        pointer.expose_provenance()
    }

    unsafe fn window(&self, id: NativeId, config: Config, opaque: bool) -> Opened {
        let _shield = Shield::new();
        let pointer = |address| NonNull::new(std::ptr::with_exposed_provenance_mut(address));
        let (display, window) = pointer(self.address)
            .zip(pointer(id))
            .ok_or(Refusal::Missing)?;
        // SAFETY: the promises of our caller and of `open`'s.
        let window = unsafe { Window::new(self.client, display, window, config, opaque) };
        let surface = Surface::new(window.ok_or(Refusal::Missing)?, config, Kind::Window);
        // Toolkits count on EGL's default to pace them.
        surface.set_swap_interval(1);
        Ok(Arc::new(surface))
    }

    fn can_hide_alpha(&self) -> bool {
        true
    }
}

impl NativeSurface for Surface<Window> {
    fn exists(&self) -> bool {
        self.with_presenter(|window| window.wanted_size().is_some())
    }

    fn present_size(&self) -> Option<[u32; 2]> {
        self.with_presenter(|window| window.wanted_size())
    }

    fn set_swap_interval(&self, interval: u32) {
        self.set_swap_interval(interval);
    }

    fn show(&self, image: &Image) {
        self.with_presenter(|window| window.show(image, image.bounds()));
    }

    fn set_damage(&self, areas: Vec<Rect>) {
        self.with_presenter(|window| window.damage = areas);
    }

    fn close(&self) {
        self.with_presenter(Window::close);
    }
}
