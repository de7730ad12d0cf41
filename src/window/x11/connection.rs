//! What we know about one of the program's connections to an X server.
//!
//! Before XCB sends anything it takes Xlib's lock, which the program may hold while it calls us
//! (`XLockDisplay`). So that lock comes first: no mutex of ours may be held on the way into `locked`,
//! `talk` or a `Drop` that talks, unless the thread is inside `locked` already.

use std::cell::Cell;
use std::ffi::{CString, c_char, c_int, c_long};
use std::os::fd::AsRawFd;
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use once_cell::sync::OnceCell;
use parking_lot::RwLock;
use x11_dl::xlib::XExtCodes;
use x11rb::connection::{Connection as _, RequestConnection};
use x11rb::cookie::VoidCookie;
use x11rb::errors::ReplyOrIdError;
use x11rb::protocol::shm::{self, ConnectionExt as _};
use x11rb::protocol::xproto::{ConnectionExt as _, ImageOrder, Setup, VisualClass};
use x11rb::x11_utils::ExtensionInformation;
use x11rb::xcb_ffi::XCBConnection;

use super::config::Screen;
use super::watch::Watcher;
use super::xlib::{Display, XVisualInfo, XlibDisplay, open_default_display};
use crate::sys::cancel::Shield;
use crate::sys::lock::{Mutex, MutexGuard};
use crate::window::HostLock;

pub type Xcb = XCBConnection;
pub type XResult<T> = Result<T, ReplyOrIdError>;

/// A visual, and how the server lays out images of its depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visual {
    pub id: u32,
    pub class: VisualClass,
    pub depth: u8,
    /// Of red, green and blue.
    pub masks: [u32; 3],
    pub bits_per_pixel: u8,
    /// The number of bits that a row is padded to.
    pub row_pad: u8,
    /// Whether the server's byte order differs from ours.
    pub swapped: bool,
}

pub struct Connection {
    xlib: XlibDisplay,
    /// Not to be used once the program has closed the display.
    xcb: Xcb,
    open: AtomicBool,
    /// `XCloseDisplay` waits for the threads that read this.
    in_use: RwLock<()>,
    /// Whether we have found the connection broken, and Xlib has yet to.
    just_lost: AtomicBool,
    /// Whether the display is ours, so that the program has no handler for its loss.
    private: AtomicBool,
    /// The name that the program opened it by.
    pub server: CString,
    setup: Setup,
    screens: Vec<OnceCell<Screen>>,
    default_screen: usize,
    /// The server's GLX extension, of which we use only the numbers.
    pub glx: Option<ExtensionInformation>,
    shares_memory: bool,
    /// Xlib's hook locks this, and any XCB request may run that hook.
    watcher: Mutex<Watcher>,
}

/// The hooks lock this while Xlib holds its own lock, so never call X with it held.
static OPEN: Mutex<Vec<Arc<Connection>>> = Mutex::new(Vec::new());

thread_local! {
    /// The connection whose `locked` this thread is inside.
    static LOCKED: Cell<*const Connection> = const { Cell::new(std::ptr::null()) };
}

/// This thread's stay inside `Connection::locked`.
struct Stay(*const Connection);

impl Drop for Stay {
    fn drop(&mut self) {
        LOCKED.set(self.0);
    }
}

extern "C" fn on_close(display: *mut Display, _: *mut XExtCodes) -> c_int {
    if let Some(connection) = Connection::find(display) {
        OPEN.lock().retain(|other| other.display() != display);
        connection.open.store(false, SeqCst);
        // An error handler that runs inside our call may close the display on its way out.
        if !connection.is_locked_here() {
            drop(connection.in_use.write());
        }
    }
    0
}

unsafe extern "C" fn on_send(
    display: *mut Display,
    _: *mut XExtCodes,
    data: *const c_char,
    length: c_long,
) {
    if let (Some(connection), Ok(length @ 1..)) =
        (Connection::find(display), usize::try_from(length))
    {
        // SAFETY: Xlib passes the bytes that it is about to send.
        let bytes = unsafe { std::slice::from_raw_parts(data.cast(), length) };
        connection.watcher.lock().feed(bytes);
    }
}

impl Connection {
    /// The connection behind a display that we have met and that is still open.
    pub fn find(display: *mut Display) -> Option<Arc<Self>> {
        let open = OPEN.lock();
        open.iter().find(|c| c.display() == display).cloned()
    }

    /// The connection behind an Xlib display.
    ///
    /// # Safety
    /// `display` must be null or open.
    pub unsafe fn of(display: *mut Display) -> Option<Arc<Self>> {
        let pointer = NonNull::new(display)?;
        Self::find(display).or_else(|| {
            // SAFETY: the display is open now, and `on_close` tells us when that ends.
            let xlib = unsafe { XlibDisplay::new(pointer) }?;
            // A pending error runs the program's handler, which may call us.
            let _shield = Shield::new();
            xlib.sync();
            let _lock = xlib.lock();
            Self::find(display).or_else(|| Self::attach(xlib))
        })
    }

    /// Our own connection to the server that `DISPLAY` names. It is never closed.
    pub fn private() -> Option<Arc<Self>> {
        static CONNECTION: OnceCell<Arc<Connection>> = OnceCell::new();
        let open = || {
            let _shield = Shield::new();
            // SAFETY: the display has just been opened.
            let connection = unsafe { Self::of(open_default_display()?.as_ptr()) }?;
            connection.private.store(true, SeqCst);
            Some(connection)
        };
        let connection = CONNECTION.get_or_try_init(|| open().ok_or(()));
        connection.ok().cloned()
    }

    fn attach(xlib: XlibDisplay) -> Option<Arc<Self>> {
        // SAFETY: Xlib owns the XCB connection, and we stop using ours at `on_close`.
        let xcb = unsafe { Xcb::from_raw_xcb_connection(xlib.xcb_connection(), false) }.ok()?;
        let setup = xcb.setup().clone();
        let shm = xcb.extension_information(shm::X11_EXTENSION_NAME).ok()?;
        let connection = Arc::new(Self {
            xlib,
            screens: setup.roots.iter().map(|_| OnceCell::new()).collect(),
            server: xlib.name(),
            setup,
            default_screen: xlib.default_screen(),
            glx: xcb.extension_information("GLX").ok()?,
            shares_memory: shm.is_some() && takes_descriptors(&xcb).unwrap_or(false),
            watcher: Mutex::new(Watcher::new(shm.map(|shm| shm.major_opcode))),
            xcb,
            open: AtomicBool::new(true),
            in_use: RwLock::new(()),
            just_lost: AtomicBool::new(false),
            private: AtomicBool::new(false),
        });
        xlib.install_hooks(on_close, on_send, || OPEN.lock().push(connection.clone()));
        Some(connection)
    }

    /// For comparing, and for handing back to the program.
    pub fn display(&self) -> *mut Display {
        self.xlib.as_ptr()
    }

    pub fn is_open(&self) -> bool {
        self.open.load(SeqCst)
    }

    fn is_locked_here(&self) -> bool {
        std::ptr::eq(LOCKED.get(), self)
    }

    /// Runs `work` with Xlib's lock, after all that the program has asked of Xlib. The program's
    /// error handlers may run before and after it, but not in between.
    fn locked<R>(&self, work: impl FnOnce() -> R) -> R {
        if self.is_locked_here() {
            return work();
        }
        let _shield = Shield::new();
        let result = {
            let _in_use = self.in_use.read_recursive();
            let _stay = Stay(LOCKED.replace(self));
            let _lock = self.is_open().then(|| self.xlib.lock());
            // Before XCB can send anything, Xlib has to hand over what it holds.
            self.listen(|xcb| Ok(xcb.no_operation().map(VoidCookie::ignore_error)?));
            work()
        };
        // Xlib tells the program of a lost connection, but only when it comes to use it.
        if self.just_lost.swap(false, SeqCst) && self.is_open() && !self.private.load(SeqCst) {
            self.xlib.sync();
        }
        result
    }

    /// Talks to the server. `None` if it refuses, or if the display is closed.
    pub(super) fn talk<T>(&self, requests: impl FnOnce(&Xcb) -> XResult<T>) -> Option<T> {
        self.locked(|| self.listen(requests))
    }

    /// Like `talk` without Xlib's lock, which waiting for a reply does not need.
    pub(super) fn listen<T>(&self, wait: impl FnOnce(&Xcb) -> XResult<T>) -> Option<T> {
        let _shield = Shield::new();
        let _in_use = self.in_use.read_recursive();
        if !self.is_open() || self.xcb.has_error().is_some() {
            return None;
        }
        let result = wait(&self.xcb);
        if self.is_open() && self.xcb.has_error().is_some() {
            self.just_lost.store(true, SeqCst);
        }
        result.ok()
    }

    pub(super) fn shares_memory(&self) -> bool {
        self.shares_memory
    }

    pub(super) fn setup(&self) -> &Setup {
        &self.setup
    }

    /// What the program has sent so far, or has left in Xlib's buffer.
    pub(super) fn watcher(&self) -> MutexGuard<'_, Watcher> {
        self.locked(|| ());
        self.watcher.lock()
    }

    pub fn default_screen(&self) -> usize {
        self.default_screen
    }

    pub fn screen_count(&self) -> usize {
        self.screens.len()
    }

    pub fn screen(&self, number: usize) -> Option<&Screen> {
        let (root, cell) = (self.setup.roots.get(number)?, &self.screens[number]);
        Some(cell.get_or_init(|| Screen::new(self.visuals(number), root.root_visual)))
    }

    fn visuals(&self, screen: usize) -> Vec<Visual> {
        let server_is_big_endian = self.setup.image_byte_order == ImageOrder::MSB_FIRST;
        let mut visuals = Vec::new();
        for depth in &self.setup.roots[screen].allowed_depths {
            let formats = &self.setup.pixmap_formats;
            let Some(format) = formats.iter().find(|format| format.depth == depth.depth) else {
                continue;
            };
            visuals.extend(depth.visuals.iter().map(|visual| Visual {
                id: visual.visual_id,
                class: visual.class,
                depth: depth.depth,
                masks: [visual.red_mask, visual.green_mask, visual.blue_mask],
                bits_per_pixel: format.bits_per_pixel,
                row_pad: format.scanline_pad,
                swapped: server_is_big_endian != cfg!(target_endian = "big"),
            }));
        }
        visuals
    }

    /// The size of a window or pixmap; `None` if there is no such thing.
    pub fn size_of(&self, drawable: u32) -> Option<[u32; 2]> {
        let geometry = self.talk(|xcb| Ok(xcb.get_geometry(drawable)?.reply()?))?;
        Some([geometry.width.into(), geometry.height.into()])
    }

    /// The depth of a window or pixmap.
    pub fn depth_of(&self, drawable: u32) -> Option<u8> {
        self.talk(|xcb| Ok(xcb.get_geometry(drawable)?.reply()?.depth))
    }

    /// The ID of a window's visual; `None` if there is no such window.
    pub fn visual_of(&self, window: u32) -> Option<u32> {
        self.talk(|xcb| Ok(xcb.get_window_attributes(window)?.reply()?.visual))
    }

    /// An XID that nothing else on the server has.
    pub fn new_id(&self) -> Option<u32> {
        self.talk(|xcb| xcb.generate_id())
    }

    /// A description of a visual, for the program to free with `XFree`.
    pub fn visual_info(&self, screen: usize, visual: u32) -> *mut XVisualInfo {
        let info = self.talk(|_| Ok(self.xlib.visual_info(screen, visual)));
        info.unwrap_or_default()
    }

    /// Hands the program an X error from a GLX request. Its handler may call us, so hold no lock.
    pub fn raise(&self, error: u8, request: u8, resource: u32) {
        if self.is_open() {
            let _shield = Shield::new();
            let major = self.glx.map_or(0, |glx| glx.major_opcode);
            self.xlib.raise(error, [major, request], resource);
        }
    }
}

impl HostLock for Connection {
    fn hold(&self, work: &mut dyn FnMut()) {
        self.locked(work);
    }
}

/// Whether memory can be shared by file descriptor, which needs MIT-SHM 1.2. XCB closes a network
/// connection on which one is sent.
fn takes_descriptors(xcb: &Xcb) -> XResult<bool> {
    let mut family: c_int = 0;
    let mut size = size_of_val(&family) as libc::socklen_t;
    // SAFETY: `family` has room for the `size` bytes that the call may write.
    unsafe {
        let value = (&raw mut family).cast();
        let (level, name) = (libc::SOL_SOCKET, libc::SO_DOMAIN);
        libc::getsockopt(xcb.as_raw_fd(), level, name, value, &mut size);
    }
    if family != libc::AF_UNIX {
        return Ok(false);
    }
    let version = xcb.shm_query_version()?.reply()?;
    Ok((version.major_version, version.minor_version) >= (1, 2))
}
