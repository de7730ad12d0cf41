//! The ways to reach a library and to get a context from it. Only a case's process comes here.

mod osmesa;
#[cfg(unix)]
mod system;
#[cfg(windows)]
mod wgl;

use crate::suite::{Extra, Format};
use std::any::Any;
use std::cell::OnceCell;
use std::ffi::{CStr, CString, c_void};
use std::fmt;
use std::path::PathBuf;

/// The width and height of every surface.
pub const SIZE: i32 = 64;

pub enum Driver {
    OsMesa(PathBuf),
    #[cfg(unix)]
    Glx,
    #[cfg(unix)]
    Egl,
    #[cfg(windows)]
    Wgl(PathBuf),
}

impl fmt::Display for Driver {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::OsMesa(library) => write!(f, "OSMesa ({})", library.display()),
            #[cfg(unix)]
            Self::Glx => f.write_str("GLX"),
            #[cfg(unix)]
            Self::Egl => f.write_str("EGL"),
            #[cfg(windows)]
            Self::Wgl(library) => write!(f, "WGL ({})", library.display()),
        }
    }
}

trait Platform {
    fn find(&self, name: &CStr) -> *const c_void;
    fn open(&'static self, format: Format, extra: Extra, share: Option<&dyn Surface>) -> Opened;
}

type Opened = Result<Box<dyn Surface>, String>;

/// A context with its framebuffer. Dropping it destroys both.
pub trait Surface: Any {
    fn make_current(&self) -> Result<(), String>;
    /// The colour buffer, where that is the caller's memory.
    fn memory(&self) -> Option<Vec<u8>>;
}

thread_local! {
    static PLATFORM: OnceCell<&'static dyn Platform> = const { OnceCell::new() };
}

fn platform() -> &'static dyn Platform {
    PLATFORM.with(|platform| {
        *platform
            .get()
            .expect("the driver is loaded before a case runs")
    })
}

pub fn load(driver: &Driver) -> Result<(), String> {
    let loaded: Box<dyn Platform> = match driver {
        Driver::OsMesa(library) => Box::new(osmesa::OsMesa::load(library)?),
        #[cfg(unix)]
        Driver::Glx => Box::new(system::System::glx()?),
        #[cfg(unix)]
        Driver::Egl => Box::new(system::System::egl()?),
        #[cfg(windows)]
        Driver::Wgl(library) => Box::new(wgl::Wgl::load(library)?),
    };
    PLATFORM.with(|platform| {
        platform.get_or_init(|| Box::leak(loaded));
    });
    Ok(())
}

/// The address of a command, or null.
pub fn find(name: &str) -> *const c_void {
    CString::new(name).map_or(std::ptr::null(), |name| platform().find(&name))
}

/// Makes a context current, with depth and stencil buffers.
pub fn open(format: Format, extra: Extra, share: Option<&dyn Surface>) -> Opened {
    let surface = platform().open(format, extra, share)?;
    surface.make_current()?;
    Ok(surface)
}
