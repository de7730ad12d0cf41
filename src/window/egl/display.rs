//! Displays, platforms and the one device (EGL 1.4 §3.2 and §3.3, EGL_EXT_platform_base,
//! EGL_EXT_device_base).

use std::collections::BTreeMap;
use std::ffi::{CStr, c_char, c_void};
use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::config::{self, EglConfig};
use super::context::EglContext;
use super::surface::EglSurface;
use super::{Boolean, Error, Result, call, succeeds};
use crate::enums::egl::*;
use crate::ffi::pointers::{AttributeList, Out};
use crate::sys::lock::Mutex;
use crate::sys::options;
use crate::window::contexts::Handle;
use crate::window::offers_create_context;
use crate::window::x11::{self, Connection};

const DEVICE: Handle = Handle(0x10);

const CLIENT_EXTENSIONS: &CStr = c"EGL_EXT_client_extensions EGL_EXT_device_base \
    EGL_EXT_device_enumeration EGL_EXT_device_query EGL_EXT_platform_base EGL_EXT_platform_device \
    EGL_EXT_platform_x11 EGL_KHR_client_get_all_proc_addresses EGL_KHR_platform_x11 \
    EGL_MESA_platform_surfaceless";
/// The first is left off unless the user asks for it.
const DISPLAY_EXTENSIONS: &CStr = c"EGL_KHR_create_context EGL_KHR_get_all_proc_addresses \
    EGL_KHR_no_config_context EGL_KHR_surfaceless_context";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Platform {
    /// X if there is a server, or else none.
    Default,
    /// The address of the program's `Display`, or 0 for the default server.
    X11 {
        display: usize,
        screen: Option<usize>,
    },
    Surfaceless,
    Device,
}

/// What a display has between `eglInitialize` and `eglTerminate`.
pub struct Display {
    pub handle: Handle,
    /// The connection and the screen's number.
    pub x: Option<(Arc<Connection>, usize)>,
    pub configs: Vec<EglConfig>,
    pub surfaces: Mutex<BTreeMap<Handle, Arc<EglSurface>>>,
}

/// A display's platform, and what it has while it is initialised.
type Slot = (Platform, Option<Arc<Display>>);

/// Handles of displays are valid for ever.
static DISPLAYS: Mutex<BTreeMap<Handle, Slot>> = Mutex::new(BTreeMap::new());

impl Display {
    fn new(handle: Handle, platform: Platform) -> Result<Self> {
        let x = match platform {
            Platform::Default => default_connection().map(|connection| (connection, None)),
            Platform::X11 { display, screen } => {
                let connection = match display {
                    0 => default_connection(),
                    // SAFETY: the program gave this as an open display.
                    _ => unsafe { Connection::of(std::ptr::with_exposed_provenance_mut(display)) },
                };
                Some((connection.ok_or(Error::NotInitialized)?, screen))
            }
            Platform::Surfaceless | Platform::Device => None,
        };
        let x = x.map(|(connection, screen)| {
            let screen = screen.unwrap_or(connection.default_screen());
            (connection, screen)
        });
        let configs = match &x {
            Some((x, screen)) => config::on_screen(x.screen(*screen).ok_or(Error::NotInitialized)?),
            None => config::headless(),
        };
        Ok(Self {
            handle,
            x,
            configs,
            surfaces: Mutex::default(),
        })
    }

    pub fn find(handle: Handle) -> Result<Arc<Self>> {
        lookup(handle)?.1.ok_or(Error::NotInitialized)
    }
}

pub fn is_display(handle: Handle) -> bool {
    lookup(handle).is_ok()
}

fn lookup(handle: Handle) -> Result<Slot> {
    DISPLAYS
        .lock()
        .get(&handle)
        .cloned()
        .ok_or(Error::BadDisplay)
}

fn default_connection() -> Option<Arc<Connection>> {
    static CONNECTION: OnceCell<Arc<Connection>> = OnceCell::new();
    // SAFETY: the display has just been opened.
    let open = || unsafe { Connection::of(x11::open_default_display()?.as_ptr()) };
    CONNECTION
        .get_or_try_init(|| open().ok_or(()))
        .ok()
        .cloned()
}

fn handle_of(platform: Platform) -> Handle {
    let mut displays = DISPLAYS.lock();
    let known = displays.iter().find(|(_, entry)| entry.0 == platform);
    let handle = known.map_or_else(Handle::unique, |(&handle, _)| handle);
    displays.entry(handle).or_insert((platform, None));
    handle
}

/// Whether a native display is Wayland's or GBM's. Each starts with the address of a known symbol.
///
/// # Safety
/// `native` points to a native display.
unsafe fn is_of_another_platform(native: *mut c_void) -> bool {
    // SAFETY: every kind of display starts with a pointer, and `dladdr` accepts any address.
    unsafe {
        let mut info: libc::Dl_info = std::mem::zeroed();
        libc::dladdr(*native.cast(), &mut info) != 0
            && !info.dli_sname.is_null()
            && [c"wl_display_interface", c"gbm_create_device"]
                .contains(&CStr::from_ptr(info.dli_sname))
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn eglGetDisplay(native: *mut c_void) -> Handle {
    call(|| {
        if native.is_null() {
            return Ok(handle_of(Platform::Default));
        }
        // SAFETY: the caller passes a native display.
        if unsafe { is_of_another_platform(native) } {
            options::warn("the program uses Wayland or GBM; relicgl needs X or Xwayland");
            return Ok(Handle::NULL);
        }
        let display = native.expose_provenance();
        Ok(handle_of(Platform::X11 {
            display,
            screen: None,
        }))
    })
}

fn platform_display(
    kind: i32,
    native: *mut c_void,
    attributes: impl Iterator<Item = (i32, i32)>,
) -> Result<Handle> {
    let display = native.expose_provenance();
    let mut platform = match kind {
        EGL_PLATFORM_X11_EXT => Platform::X11 {
            display,
            screen: None,
        },
        EGL_PLATFORM_SURFACELESS_MESA if native.is_null() => Platform::Surfaceless,
        EGL_PLATFORM_DEVICE_EXT if display == DEVICE.0 => Platform::Device,
        _ => return Err(Error::BadParameter),
    };
    for (name, value) in attributes {
        match (&mut platform, name, usize::try_from(value)) {
            (Platform::X11 { screen, .. }, EGL_PLATFORM_X11_SCREEN_EXT, Ok(value)) => {
                *screen = Some(value)
            }
            _ => return Err(Error::BadAttribute),
        }
    }
    Ok(handle_of(platform))
}

#[unsafe(no_mangle)]
extern "C" fn eglGetPlatformDisplayEXT(
    kind: i32,
    native: *mut c_void,
    attributes: AttributeList,
) -> Handle {
    call(|| platform_display(kind, native, attributes.pairs(EGL_NONE)))
}

/// Of EGL 1.5, but toolkits call it if it links.
#[unsafe(no_mangle)]
extern "C" fn eglGetPlatformDisplay(
    kind: i32,
    native: *mut c_void,
    attributes: AttributeList<isize>,
) -> Handle {
    call(|| platform_display(kind, native, attributes.pairs(EGL_NONE)))
}

#[unsafe(no_mangle)]
extern "C" fn eglInitialize(handle: Handle, major: Out<i32>, minor: Out<i32>) -> Boolean {
    succeeds(|| {
        let (platform, display) = lookup(handle)?;
        // A new X display may have the address of a closed one that was never terminated.
        let is_stale = |display: &Arc<Display>| display.x.as_ref().is_some_and(|x| !x.0.is_open());
        if display.as_ref().is_none_or(is_stale) {
            let display = Arc::new(Display::new(handle, platform)?);
            DISPLAYS.lock().entry(handle).and_modify(|(_, slot)| {
                if slot.as_ref().is_none_or(is_stale) {
                    *slot = Some(display);
                }
            });
        }
        major.set(1);
        minor.set(4);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglTerminate(handle: Handle) -> Boolean {
    succeeds(|| {
        let display = DISPLAYS.lock().get_mut(&handle).map(|entry| entry.1.take());
        display.ok_or(Error::BadDisplay)?;
        let contexts = EglContext::all().into_iter();
        contexts
            .filter(|context| context.display == handle)
            .for_each(|context| context.destroy());
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglQueryString(handle: Handle, name: i32) -> *const c_char {
    call(|| {
        if handle == Handle::NULL && name == EGL_EXTENSIONS {
            return Ok(CLIENT_EXTENSIONS.as_ptr());
        }
        Display::find(handle)?;
        let string = match name {
            EGL_CLIENT_APIS => c"OpenGL",
            EGL_VENDOR => c"relicgl",
            EGL_VERSION => c"1.4",
            EGL_EXTENSIONS if offers_create_context() => DISPLAY_EXTENSIONS,
            EGL_EXTENSIONS => &DISPLAY_EXTENSIONS["EGL_KHR_create_context ".len()..],
            _ => return Err(Error::BadParameter),
        };
        Ok(string.as_ptr())
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglQueryDevicesEXT(room: i32, devices: Out<Handle>, count: Out<i32>) -> Boolean {
    succeeds(|| {
        Error::BadParameter.unless(!count.is_null() && (devices.is_null() || room > 0))?;
        devices.set(DEVICE);
        count.set(1);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglQueryDeviceStringEXT(device: Handle, name: i32) -> *const c_char {
    call(|| {
        Error::BadDevice.unless(device == DEVICE)?;
        Error::BadParameter.unless(name == EGL_EXTENSIONS)?;
        Ok(c"EGL_MESA_device_software".as_ptr())
    })
}

/// A software device has no attributes.
#[unsafe(no_mangle)]
extern "C" fn eglQueryDeviceAttribEXT(device: Handle, _name: i32, _value: Out<isize>) -> Boolean {
    succeeds(|| {
        Error::BadDevice
            .unless(device == DEVICE)
            .and(Err(Error::BadAttribute))
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglQueryDisplayAttribEXT(handle: Handle, name: i32, value: Out<Handle>) -> Boolean {
    succeeds(|| {
        Display::find(handle)?;
        Error::BadAttribute.unless(name == EGL_DEVICE_EXT)?;
        value.set(DEVICE);
        Ok(())
    })
}
