//! What GLX keeps for each X display, and how it reports errors (GLX 1.4 §3.1).

use std::collections::HashMap;
use std::sync::Arc;

use x11rb::protocol::xproto;

use super::Xid;
use super::context::GlxContext;
use super::drawable::GlxDrawable;
use super::visuals::Choices;
use crate::sys::lock::Mutex;
use crate::window::x11::Connection;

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
    pub(super) drawables: Mutex<HashMap<Xid, Arc<GlxDrawable>>>,
    pub(super) choices: Mutex<Choices>,
}

static DISPLAYS: Mutex<Vec<Arc<Display>>> = Mutex::new(Vec::new());

impl Display {
    pub fn of(connection: Arc<Connection>) -> Arc<Self> {
        let mut displays = DISPLAYS.lock();
        let is_it = |display: &&Arc<Self>| Arc::ptr_eq(&display.connection, &connection);
        let display = displays.iter().find(is_it).cloned().unwrap_or_else(|| {
            let display = Arc::new(Self {
                connection,
                drawables: Mutex::default(),
                choices: Mutex::default(),
            });
            displays.push(display.clone());
            display
        });
        let is_closed = |display: &mut Arc<Self>| !display.connection.is_open();
        let closed: Vec<_> = displays.extract_if(.., is_closed).collect();
        drop(displays);
        if !closed.is_empty() {
            GlxContext::destroy_those_of_closed_displays();
        }
        display
    }

    /// The program's other open connections to the same server.
    pub fn siblings(&self) -> Vec<Arc<Self>> {
        let is_sibling = |other: &&Arc<Self>| {
            let (ours, theirs) = (&self.connection, &other.connection);
            !Arc::ptr_eq(ours, theirs) && ours.server == theirs.server && theirs.is_open()
        };
        DISPLAYS.lock().iter().filter(is_sibling).cloned().collect()
    }

    /// Hands the program an X error. Its handler may call us, so hold no lock.
    pub fn raise(&self, error: XError, request: Request) {
        let glx_base = self.connection.glx.map(|glx| glx.first_error);
        let (code, resource) = error.code_and_resource(glx_base);
        self.connection.raise(code, request as u8, resource as u32);
    }
}
