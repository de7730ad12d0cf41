//! The private X server, and what a host does to its windows with Xlib.

use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::ptr::{null, null_mut};
use std::sync::LazyLock;

use x11_dl::xlib::{self, Display, XErrorEvent, XVisualInfo, Xlib};

static XLIB: LazyLock<Xlib> = LazyLock::new(|| Xlib::open().unwrap());

/// Starts a server that ends with this thread, and makes it the only one that the library knows of.
#[expect(clippy::zombie_processes, reason = "it outlives this process")]
pub fn start_server() {
    let mut command = Command::new("Xvfb");
    command.args("-displayfd 1 -nolisten tcp -noreset -screen 0 160x120x24".split(' '));
    // SAFETY: prctl is a plain system call, which is safe between fork and exec.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGTERM);
            Ok(())
        })
    };
    let command = command.stdout(Stdio::piped()).stderr(Stdio::null());
    let mut server = command.spawn().expect("this target needs Xvfb");
    let mut lines = BufReader::new(server.stdout.take().unwrap()).lines();
    let number = lines.next().expect("Xvfb did not start").unwrap();
    // SAFETY: no other thread runs yet, and the handler does nothing.
    unsafe {
        std::env::set_var("DISPLAY", format!(":{number}"));
        std::env::remove_var("WAYLAND_DISPLAY");
        (XLIB.XSetErrorHandler)(Some(ignore));
    }
}

extern "C" fn ignore(_: *mut Display, _: *mut XErrorEvent) -> i32 {
    0
}

pub struct Connection(*mut Display);

impl Connection {
    pub fn open() -> Self {
        // SAFETY: null stands for `DISPLAY`.
        let display = unsafe { (XLIB.XOpenDisplay)(null()) };
        assert!(!display.is_null(), "the X server has gone");
        Self(display)
    }

    pub fn address(&self) -> u64 {
        self.0 as u64
    }

    /// Does the work that a table names, and returns what it made.
    pub fn perform(&self, name: &str, words: &[u64]) -> u64 {
        let (x, display) = (&*XLIB, self.0);
        let side = |at: usize| 1 + words[at] as u32 % 100;
        // SAFETY: the display is open, and a visual is null or came from GLX. The server checks IDs.
        unsafe {
            let root = (x.XDefaultRootWindow)(display);
            let visual = |at: usize| match (words[at] as *const XVisualInfo).as_ref() {
                Some(info) => (info.visual, info.depth),
                None => ((x.XDefaultVisual)(display, 0), 24),
            };
            match name {
                "XCreateWindow" => {
                    let (visual, depth) = visual(0);
                    let mut attributes: xlib::XSetWindowAttributes = std::mem::zeroed();
                    attributes.colormap = (x.XCreateColormap)(display, root, visual, 0);
                    let (mask, class) = (
                        xlib::CWColormap | xlib::CWBorderPixel,
                        xlib::InputOutput as u32,
                    );
                    let window = (x.XCreateWindow)(
                        display,
                        root,
                        70,
                        30,
                        side(1),
                        side(2),
                        0,
                        depth,
                        class,
                        visual,
                        mask,
                        &mut attributes,
                    );
                    (x.XMapWindow)(display, window);
                    return window;
                }
                "XCreatePixmap" => {
                    return (x.XCreatePixmap)(display, root, side(1), side(2), visual(0).1 as u32);
                }
                "XLoadFont" => return (x.XLoadFont)(display, c"fixed".as_ptr()),
                "XFillRectangle" => {
                    let pen = (x.XCreateGC)(display, words[0], 0, null_mut());
                    (x.XFillRectangle)(display, words[0], pen, 1, 1, side(1), side(2));
                    (x.XFreeGC)(display, pen)
                }
                "XResizeWindow" => (x.XResizeWindow)(display, words[0], side(1), side(2)),
                "XUnmapWindow" => (x.XUnmapWindow)(display, words[0]),
                "XDestroyWindow" => (x.XDestroyWindow)(display, words[0]),
                "XFreePixmap" => (x.XFreePixmap)(display, words[0]),
                "XSync" => (x.XSync)(display, 0),
                _ => panic!("the table names {name}"),
            };
        }
        0
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        // SAFETY: the display is open, and is not used again.
        unsafe { (XLIB.XCloseDisplay)(self.0) };
    }
}
