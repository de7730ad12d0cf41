//! The display that each call takes, and the X error that it may end in.

use std::sync::Arc;

use crate::ffi::guard;
use crate::window::x11::glx::{Display, Request, XError};
use crate::window::x11::{self, Connection};

/// A program's `Display *`: null or open.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct XDisplay(*mut x11::Display);

impl XDisplay {
    pub const NULL: Self = Self(std::ptr::null_mut());

    /// The program's pointer, or null once it has closed the display.
    pub fn of(display: &Display) -> Self {
        match display.connection.is_open() {
            true => Self(display.connection.display()),
            false => Self::NULL,
        }
    }

    /// Null unless we know the display to be open. Programs often tidy up after `XCloseDisplay`,
    /// and a display that we have never seen has nothing of ours to tidy.
    pub fn if_known(self) -> Self {
        Connection::find(self.0).map_or(Self::NULL, |_| self)
    }

    fn open(self) -> Option<Arc<Display>> {
        // SAFETY: that is the type's invariant.
        unsafe { Connection::of(self.0) }.map(Display::of)
    }

    /// Runs a call that raises no X error.
    pub fn query<T>(self, work: impl FnOnce(&Arc<Display>) -> Option<T>) -> Option<T> {
        guard(None, || work(&self.open()?))
    }

    /// Runs a call that may fail with an X error, and then returns C's 0.
    pub fn request<T: Default>(
        self,
        request: Request,
        work: impl FnOnce(&Arc<Display>) -> Result<T, XError>,
    ) -> T {
        self.report(request, || match self.open() {
            Some(display) => work(&display),
            None => Ok(T::default()),
        })
    }

    /// The same for a call that needs the display only if it fails.
    pub fn report<T: Default>(
        self,
        request: Request,
        work: impl FnOnce() -> Result<T, XError>,
    ) -> T {
        // The program's handler runs outside the guard, in its own floating-point mode.
        guard(Ok(T::default()), work).unwrap_or_else(|error| {
            if let Some(display) = self.query(|display| Some(display.clone())) {
                display.raise(error, request);
            }
            T::default()
        })
    }
}
