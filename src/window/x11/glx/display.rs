//! What GLX keeps for each X display, and how it reports errors (GLX 1.4 §3.1).

use std::collections::HashMap;
use std::sync::Arc;

use x11rb::protocol::xproto;

use super::Xid;
use super::config::Choices;
use super::drawable::GlxDrawable;
use crate::ffi::guard;
use crate::sys::lock::Mutex;
use crate::window::x11::{self, Connection};

/// The X errors that GLX calls give.
#[derive(Clone, Copy, Debug)]
pub enum XError {
    BadAccess,
    BadAlloc,
    BadFont(Xid),
    BadMatch,
    BadPixmap(Xid),
    BadValue,
    BadWindow(Xid),
    GlxBadContext,
    GlxBadContextState,
    GlxBadDrawable(Xid),
    GlxBadFbConfig,
    GlxBadPbuffer(Xid),
    GlxBadPixmap(Xid),
    GlxBadProfile,
    GlxBadWindow(Xid),
}

impl XError {
    /// A server without GLX has no numbers for its errors, so they become `BadMatch` there.
    fn code_and_resource(self, glx_base: Option<u8>) -> (u8, Xid) {
        let glx = |offset| glx_base.map_or(xproto::MATCH_ERROR, |base| base + offset);
        match self {
            Self::BadAccess => (xproto::ACCESS_ERROR, 0),
            Self::BadAlloc => (xproto::ALLOC_ERROR, 0),
            Self::BadFont(id) => (xproto::FONT_ERROR, id),
            Self::BadMatch => (xproto::MATCH_ERROR, 0),
            Self::BadPixmap(id) => (xproto::PIXMAP_ERROR, id),
            Self::BadValue => (xproto::VALUE_ERROR, 0),
            Self::BadWindow(id) => (xproto::WINDOW_ERROR, id),
            Self::GlxBadContext => (glx(0), 0),
            Self::GlxBadContextState => (glx(1), 0),
            Self::GlxBadDrawable(id) => (glx(2), id),
            Self::GlxBadPixmap(id) => (glx(3), id),
            Self::GlxBadFbConfig => (glx(9), 0),
            Self::GlxBadPbuffer(id) => (glx(10), id),
            Self::GlxBadWindow(id) => (glx(12), id),
            Self::GlxBadProfile => (glx(13), 0),
        }
    }

    pub fn unless(self, condition: bool) -> Result<(), Self> {
        if condition { Ok(()) } else { Err(self) }
    }
}

/// The request of the GLX protocol that an error is blamed on.
#[derive(Clone, Copy)]
pub enum Request {
    CreateContext = 3,
    DestroyContext = 4,
    IsDirect = 6,
    CopyContext = 10,
    SwapBuffers = 11,
    UseXFont = 12,
    CreateGlxPixmap = 13,
    VendorPrivate = 16,
    CreatePixmap = 22,
    DestroyPixmap = 23,
    CreateNewContext = 24,
    QueryContext = 25,
    MakeContextCurrent = 26,
    CreatePbuffer = 27,
    DestroyPbuffer = 28,
    GetDrawableAttributes = 29,
    ChangeDrawableAttributes = 30,
    CreateWindow = 31,
    DestroyWindow = 32,
    CreateContextAttribs = 34,
}

pub struct Display {
    pub connection: Arc<Connection>,
    pub drawables: Mutex<HashMap<Xid, Arc<GlxDrawable>>>,
    pub choices: Mutex<Choices>,
}

static DISPLAYS: Mutex<Vec<Arc<Display>>> = Mutex::new(Vec::new());

impl Display {
    fn of(connection: Arc<Connection>) -> Arc<Self> {
        let mut displays = DISPLAYS.lock();
        displays.retain(|display| display.connection.is_open());
        let is_it = |display: &&Arc<Self>| Arc::ptr_eq(&display.connection, &connection);
        displays.iter().find(is_it).cloned().unwrap_or_else(|| {
            let display = Arc::new(Self {
                connection,
                drawables: Mutex::default(),
                choices: Mutex::default(),
            });
            displays.push(display.clone());
            display
        })
    }

    /// The program's other open connections to the same server.
    pub fn siblings(&self) -> Vec<Arc<Self>> {
        let is_sibling = |other: &&Arc<Self>| {
            let (ours, theirs) = (&self.connection, &other.connection);
            !Arc::ptr_eq(ours, theirs) && ours.server == theirs.server && theirs.is_open()
        };
        DISPLAYS.lock().iter().filter(is_sibling).cloned().collect()
    }

    /// The program's pointer, or null once it has closed the display.
    pub fn pointer(&self) -> XDisplay {
        match self.connection.is_open() {
            true => XDisplay(self.connection.display()),
            false => XDisplay::NULL,
        }
    }
}

/// A program's `Display *`: null or open.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct XDisplay(*mut x11::Display);

impl XDisplay {
    pub const NULL: Self = Self(std::ptr::null_mut());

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
            if let Some(connection) = self.query(|display| Some(display.connection.clone())) {
                let glx_base = connection.glx.map(|glx| glx.first_error);
                let (code, resource) = error.code_and_resource(glx_base);
                connection.raise(code, request as u8, resource as u32);
            }
            T::default()
        })
    }
}
