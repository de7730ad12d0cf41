//! The `wl_egl_window`, through which the program tells us its size (wayland-egl-backend.h).

use std::ffi::{c_int, c_void};
use std::ptr::{NonNull, null};
use std::sync::Arc;

use crate::limits::MAX_VIEWPORT_SIZE;
use crate::sys::lock::Mutex;

/// Later versions only add to the end.
const VERSION: isize = 3;

#[repr(C)]
struct Raw {
    version: isize,
    size: [c_int; 2],
    offset: [c_int; 2],
    attached_size: [c_int; 2],
    driver_private: *const Mutex<Option<State>>,
    resized: Option<unsafe extern "C" fn(*mut Raw, Option<&Mutex<Option<State>>>)>,
    destroyed: Option<extern "C" fn(Option<&Mutex<Option<State>>>)>,
    surface: Option<NonNull<c_void>>,
}

/// Our copy, since the program may resize on one thread while it draws on another.
struct State {
    raw: *mut Raw,
    size: [c_int; 2],
    offset: [c_int; 2],
}

// SAFETY: `raw` is used under the lock, which the window's destruction waits for.
unsafe impl Send for State {}

/// `None` once the program has destroyed the window.
pub struct EglWindow(Arc<Mutex<Option<State>>>);

unsafe extern "C" fn resized(raw: *mut Raw, state: Option<&Mutex<Option<State>>>) {
    if let Some(state) = state
        && let Some(state) = &mut *state.lock()
    {
        // SAFETY: libwayland-egl passes the window.
        (state.size, state.offset) = unsafe { ((*raw).size, (*raw).offset) };
    }
}

extern "C" fn destroyed(state: Option<&Mutex<Option<State>>>) {
    state.map(|state| state.lock().take());
}

impl EglWindow {
    /// Also gives the window's `wl_surface`. `None` if the window is in use, or of another layout.
    ///
    /// # Safety
    /// `window` is a `wl_egl_window`.
    pub unsafe fn claim(window: NonNull<c_void>) -> Option<(Self, NonNull<c_void>)> {
        let raw = window.cast::<Raw>().as_ptr();
        // SAFETY: the caller's promise. Before libwayland 1.15, a pointer stood for the version.
        unsafe {
            if !(VERSION..0x1000).contains(&(*raw).version) || !(*raw).driver_private.is_null() {
                return None;
            }
            let (surface, size, offset) = ((*raw).surface?, (*raw).size, (*raw).offset);
            let state = Arc::new(Mutex::new(Some(State { raw, size, offset })));
            (*raw).driver_private = Arc::as_ptr(&state);
            (*raw).resized = Some(resized);
            (*raw).destroyed = Some(destroyed);
            Some((Self(state), surface))
        }
    }

    /// `None` if the window is gone.
    pub fn size(&self) -> Option<[u32; 2]> {
        let size = self.0.lock().as_ref()?.size;
        Some(size.map(|n| n.clamp(1, MAX_VIEWPORT_SIZE as c_int) as u32))
    }

    /// Unless the window is gone, runs `attach` with the distance that its corner is to move.
    pub fn attach(&self, size: [u32; 2], attach: impl FnOnce([c_int; 2])) {
        if let Some(state) = &mut *self.0.lock() {
            // SAFETY: the window has not been destroyed.
            unsafe { (*state.raw).attached_size = size.map(|n| n as c_int) };
            attach(std::mem::take(&mut state.offset));
        }
    }
}

impl Drop for EglWindow {
    fn drop(&mut self) {
        if let Some(State { raw, .. }) = *self.0.lock() {
            // SAFETY: the window has not been destroyed.
            unsafe {
                ((*raw).resized, (*raw).destroyed) = (None, None);
                (*raw).driver_private = null();
            }
        }
    }
}
