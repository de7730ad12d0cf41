//! The little that needs Xlib: hooks on a display, `XVisualInfo`, and raising errors.

use std::ffi::{CStr, CString, c_char, c_int, c_long, c_void};
use std::ptr::{NonNull, null};

pub use x11_dl::xlib::{Display, XVisualInfo};
use x11_dl::xlib::{VisualIDMask, VisualScreenMask, XErrorEvent, XExtCodes, Xlib};
use x11_dl::xlib_xcb::Xlib_xcb;

use crate::sys::{Lazy, options};

pub type CloseHook = extern "C" fn(*mut Display, *mut XExtCodes) -> c_int;
pub type SendHook = unsafe extern "C" fn(*mut Display, *mut XExtCodes, *const c_char, c_long);
type ErrorHandler = unsafe extern "C" fn(*mut Display, *mut XErrorEvent) -> c_int;

struct Libraries {
    xlib: Xlib,
    bridge: Xlib_xcb,
}

static LIBRARIES: Lazy<Option<Libraries>> = Lazy::new(|| {
    let load = || -> Result<_, Box<dyn std::error::Error>> {
        x11rb::xcb_ffi::load_libxcb()?;
        Ok(Libraries {
            xlib: Xlib::open()?,
            bridge: Xlib_xcb::open()?,
        })
    };
    let complain = |error| {
        options::warn(format_args!(
            "drawing on X needs libX11, libX11-xcb and libxcb: {error}"
        ));
    };
    load().map_err(complain).ok()
});

/// Connects to the server that `DISPLAY` names. The connection is never closed.
pub fn open_default_display() -> Option<NonNull<Display>> {
    // Asking first spares a headless program the X libraries.
    std::env::var_os("DISPLAY").filter(|name| !name.is_empty())?;
    // SAFETY: a null name is allowed.
    NonNull::new(unsafe { (LIBRARIES.as_ref()?.xlib.XOpenDisplay)(null()) })
}

/// An Xlib display. `Connection` sees to it that none is used after `XCloseDisplay`.
#[derive(Clone, Copy)]
pub struct XlibDisplay {
    pointer: NonNull<Display>,
    libraries: &'static Libraries,
}

// SAFETY: we use a display only inside calls that the program makes with it, so the rules for
// threads are those that Xlib sets the program anyway.
unsafe impl Send for XlibDisplay {}
// SAFETY: as above.
unsafe impl Sync for XlibDisplay {}

pub struct DisplayLock(XlibDisplay);

impl Drop for DisplayLock {
    fn drop(&mut self) {
        // SAFETY: the display is open, and this thread has locked it.
        unsafe { (self.0.libraries.xlib.XUnlockDisplay)(self.0.as_ptr()) };
    }
}

impl XlibDisplay {
    /// `None` if the X libraries are missing.
    ///
    /// # Safety
    /// The display must be open whenever a method other than `as_ptr` is called.
    pub unsafe fn new(pointer: NonNull<Display>) -> Option<Self> {
        let libraries = LIBRARIES.as_ref()?;
        Some(Self { pointer, libraries })
    }

    pub fn as_ptr(self) -> *mut Display {
        self.pointer.as_ptr()
    }

    pub fn xcb_connection(self) -> *mut c_void {
        // SAFETY: the display is open.
        unsafe { (self.libraries.bridge.XGetXCBConnection)(self.as_ptr()) }
    }

    pub fn default_screen(self) -> usize {
        // SAFETY: the display is open.
        unsafe { (self.libraries.xlib.XDefaultScreen)(self.as_ptr()) as usize }
    }

    pub fn name(self) -> CString {
        // SAFETY: the display is open, and always has a name.
        unsafe { CStr::from_ptr((self.libraries.xlib.XDisplayString)(self.as_ptr())) }.into()
    }

    pub fn sync(self) {
        // SAFETY: the display is open.
        unsafe { (self.libraries.xlib.XSync)(self.as_ptr(), 0) };
    }

    /// `XLockDisplay`, which a thread may do again while it holds the lock.
    pub fn lock(self) -> DisplayLock {
        // SAFETY: the display is open.
        unsafe { (self.libraries.xlib.XLockDisplay)(self.as_ptr()) };
        DisplayLock(self)
    }

    /// With the display locked, installs the hooks, and runs `ready` before `send` sees anything. What it then sees starts
    /// at the beginning of a request.
    pub fn install_hooks(self, close: CloseHook, send: SendHook, ready: impl FnOnce()) {
        let (xlib, display) = (&self.libraries.xlib, self.as_ptr());
        // SAFETY: the display is open, and the hooks stay mapped since we are never unloaded.
        unsafe {
            // Registering by name lets Xlib put the GLX errors into words.
            let named = (xlib.XInitExtension)(display, c"GLX".as_ptr()).as_ref();
            let codes = named.or_else(|| (xlib.XAddExtension)(display).as_ref());
            (xlib.XFlush)(display);
            ready();
            if let Some(codes) = codes {
                (xlib.XESetCloseDisplay)(display, codes.extension, Some(close));
                (xlib.XESetBeforeFlush)(display, codes.extension, Some(send));
            }
        }
    }

    /// A description of a visual, for the program to free with `XFree`. It is in a block of its own
    /// size, which the larger ones of `XGetVisualInfo` do not reuse, so its address tells it apart.
    pub fn visual_info(self, screen: usize, visual: u32) -> *mut XVisualInfo {
        // SAFETY: all zeroes are a valid template, the display is open, and `XFree` is `free`.
        unsafe {
            let mut template = XVisualInfo {
                visualid: visual.into(),
                screen: screen as c_int,
                ..std::mem::zeroed()
            };
            let mask = VisualIDMask | VisualScreenMask;
            let xlib = &self.libraries.xlib;
            let found = (xlib.XGetVisualInfo)(self.as_ptr(), mask, &mut template, &mut 0);
            if found.is_null() {
                return found;
            }
            let copy = libc::malloc(size_of::<XVisualInfo>()).cast::<XVisualInfo>();
            if !copy.is_null() {
                copy.write(*found);
            }
            (xlib.XFree)(found.cast());
            copy
        }
    }

    /// Calls the program's error handler, as if the server had refused a request.
    pub fn raise(self, error_code: u8, [request_code, minor_code]: [u8; 2], resource: u32) {
        let (xlib, display) = (&self.libraries.xlib, self.as_ptr());
        // SAFETY: the display is open. Xlib exports both symbols with these types, and keeps its
        // handler in the first, so reading it spares us swapping the handler under other threads.
        unsafe {
            // Earlier errors come first, and toolkits that trap errors by serial number see one
            // from inside their trap.
            (xlib.XSync)(display, 0);
            let library = libc::dlopen(c"libX11.so.6".as_ptr(), libc::RTLD_LAZY);
            let slot = libc::dlsym(library, c"_XErrorFunction".as_ptr());
            let default = libc::dlsym(library, c"_XDefaultError".as_ptr());
            let default = std::mem::transmute::<*mut c_void, Option<ErrorHandler>>(default);
            let installed = slot.cast::<Option<ErrorHandler>>().as_ref();
            if let Some(handler) = installed.copied().flatten().or(default) {
                let mut event = XErrorEvent {
                    type_: 0,
                    display,
                    resourceid: resource.into(),
                    serial: (xlib.XLastKnownRequestProcessed)(display),
                    error_code,
                    request_code,
                    minor_code,
                };
                handler(display, &mut event);
            }
        }
    }
}
