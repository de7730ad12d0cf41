//! Displays, platforms and the one device (EGL 1.5 §3.2 and §3.3, EGL_EXT_device_base).

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::{CStr, CString, c_void};
use std::ptr::{null_mut, with_exposed_provenance_mut};
use std::sync::Arc;

use super::config::{self, EglConfig};
use super::image::EglImage;
use super::surface::EglSurface;
use super::{Error, Result, minor_version};
use crate::enums::egl::*;
use crate::sys::lock::Mutex;
use crate::sys::{Lazy, options};
use crate::window::contexts::Handle;
use crate::window::native::{NativeDisplay, Offer};
use crate::window::{configs, offers_create_context, wayland, x11};

pub const DEVICE: Handle = Handle(0x10);

const CLIENT_EXTENSIONS: &str = "EGL_EXT_client_extensions EGL_EXT_device_base \
    EGL_EXT_device_enumeration EGL_EXT_device_query EGL_EXT_platform_base EGL_EXT_platform_device \
    EGL_EXT_platform_x11 EGL_KHR_client_get_all_proc_addresses EGL_KHR_platform_x11 \
    EGL_MESA_platform_surfaceless";
const WAYLAND: &str = "EGL_EXT_platform_wayland EGL_KHR_platform_wayland";
const DISPLAY_EXTENSIONS: &str =
    "EGL_KHR_get_all_proc_addresses EGL_KHR_no_config_context EGL_KHR_surfaceless_context";
const DAMAGE: &str = "EGL_EXT_swap_buffers_with_damage EGL_KHR_swap_buffers_with_damage";

/// Joins the names that are offered.
fn listed(names: &[(bool, &str)]) -> CString {
    let offered: Vec<_> = names.iter().filter(|it| it.0).map(|it| it.1).collect();
    CString::new(offered.join(" ")).unwrap_or_default()
}

/// Each address is of the program's display, or 0 for the default server.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Platform {
    /// X if there is a server, or else none.
    Default,
    X11 {
        address: usize,
        screen: Option<usize>,
    },
    Wayland {
        address: usize,
    },
    Surfaceless,
    Device,
}

impl Platform {
    /// The handle outlives the X display, so we must hear of its closing from now on.
    ///
    /// # Safety
    /// `native` is null, or an open Xlib display.
    unsafe fn x11(native: *mut c_void) -> Self {
        let (address, screen) = (native.expose_provenance(), None);
        let is_stale = |slot: &Slot| match slot {
            (Self::X11 { address: own, .. }, Some(it)) => *own == address && it.is_stale(),
            _ => false,
        };
        if DISPLAYS.lock().values().any(is_stale) {
            DOUBTED.lock().insert(address);
        } else {
            DOUBTED.lock().remove(&address);
            // SAFETY: the caller's promise.
            unsafe { x11::meet(native) };
        }
        Self::X11 { address, screen }
    }

    fn open(self) -> Result<Option<Box<dyn NativeDisplay>>> {
        let native = match self {
            Self::Default => return Ok(x11::open(null_mut(), None)),
            Self::X11 { address, screen } => {
                let native = with_exposed_provenance_mut(address);
                if DOUBTED.lock().remove(&address) {
                    // SAFETY: the program has given the address again, and now means to use it.
                    unsafe { x11::meet(native) };
                }
                x11::open(native, screen)
            }
            // SAFETY: the program has given the address as that of such a display.
            Self::Wayland { address } => unsafe {
                wayland::open(with_exposed_provenance_mut(address))
            },
            Self::Surfaceless | Self::Device => return Ok(None),
        };
        native.map(Some).ok_or(Error::NotInitialized)
    }

    fn handle(self) -> Handle {
        let mut displays = DISPLAYS.lock();
        let known = displays.iter().find(|(_, entry)| entry.0 == self);
        let handle = known.map_or_else(Handle::unique, |(&handle, _)| handle);
        displays.entry(handle).or_insert((self, None));
        handle
    }
}

/// What a display has between `eglInitialize` and `eglTerminate`.
pub struct Display {
    pub(super) handle: Handle,
    pub(super) native: Option<Box<dyn NativeDisplay>>,
    pub configs: Vec<EglConfig>,
    pub(super) surfaces: Mutex<BTreeMap<Handle, Arc<EglSurface>>>,
    pub(super) syncs: Mutex<BTreeSet<Handle>>,
    pub(super) images: Mutex<BTreeMap<Handle, EglImage>>,
}

/// A display's platform, and what it has while it is initialised.
type Slot = (Platform, Option<Arc<Display>>);

/// Handles of displays are valid for ever.
static DISPLAYS: Mutex<BTreeMap<Handle, Slot>> = Mutex::new(BTreeMap::new());

/// The addresses of closed X displays that the program has given again. There may be a new display
/// there, but some programs only want the old handle, for `eglTerminate`.
static DOUBTED: Mutex<BTreeSet<usize>> = Mutex::new(BTreeSet::new());

impl Display {
    fn new(handle: Handle, platform: Platform) -> Result<Self> {
        let native = platform.open()?;
        let offers = native.as_ref().map_or_else(Offer::all, |it| it.offers());
        Ok(Self {
            handle,
            configs: config::numbered(offers, native.is_some()),
            native,
            surfaces: Mutex::default(),
            syncs: Mutex::default(),
            images: Mutex::default(),
        })
    }

    pub fn find(handle: Handle) -> Result<Arc<Self>> {
        lookup(handle)?.1.ok_or(Error::NotInitialized)
    }

    /// Whether the program has closed the native display without terminating this one.
    fn is_stale(&self) -> bool {
        self.native.as_ref().is_some_and(|native| !native.is_open())
    }

    pub(super) fn can_hide_alpha(&self) -> bool {
        self.native.as_ref().is_some_and(|it| it.can_hide_alpha())
    }

    fn extensions(&self) -> &'static CStr {
        fn joined(can_hide_alpha: bool) -> CString {
            listed(&[
                (offers_create_context(), "EGL_KHR_create_context"),
                (true, DISPLAY_EXTENSIONS),
                (configs::offers_more(), DAMAGE),
                (configs::offers_srgb(), "EGL_KHR_gl_colorspace"),
                (can_hide_alpha, "EGL_EXT_present_opaque"),
            ])
        }
        // The strings outlive their displays.
        static STRINGS: [Lazy<CString>; 2] =
            [Lazy::new(|| joined(false)), Lazy::new(|| joined(true))];
        &STRINGS[usize::from(self.can_hide_alpha())]
    }
}

pub(super) fn is_display(handle: Handle) -> bool {
    lookup(handle).is_ok()
}

fn lookup(handle: Handle) -> Result<Slot> {
    DISPLAYS
        .lock()
        .get(&handle)
        .cloned()
        .ok_or(Error::BadDisplay)
}

/// `eglGetDisplay`, which must work out the platform.
///
/// # Safety
/// `native` is null or an open native display. Wayland's is still open at `initialize`.
pub unsafe fn get(native: *mut c_void) -> Handle {
    if native.is_null() {
        return Platform::Default.handle();
    }
    // SAFETY: every kind of display starts with a pointer, and `dladdr` accepts any address.
    let symbol = unsafe {
        let mut info: libc::Dl_info = std::mem::zeroed();
        let found = libc::dladdr(*native.cast(), &mut info) != 0 && !info.dli_sname.is_null();
        found.then(|| CStr::from_ptr(info.dli_sname).to_bytes())
    };
    let address = native.expose_provenance();
    match symbol {
        Some(b"wl_display_interface") => Platform::Wayland { address }.handle(),
        Some(b"gbm_create_device") => {
            options::warn("the program uses GBM; relicgl needs X or Wayland");
            Handle::NULL
        }
        // SAFETY: the caller's promise.
        _ => unsafe { Platform::x11(native) }.handle(),
    }
}

/// `eglGetPlatformDisplay`.
///
/// # Safety
/// As for `get`.
pub unsafe fn get_on_platform(
    kind: i32,
    native: *mut c_void,
    attributes: impl Iterator<Item = (i32, i32)>,
) -> Result<Handle> {
    let address = native.expose_provenance();
    let mut platform = match kind {
        // SAFETY: the caller's promise.
        EGL_PLATFORM_X11_KHR => unsafe { Platform::x11(native) },
        EGL_PLATFORM_WAYLAND_KHR => Platform::Wayland { address },
        EGL_PLATFORM_SURFACELESS_MESA if native.is_null() => Platform::Surfaceless,
        EGL_PLATFORM_DEVICE_EXT if address == DEVICE.0 => Platform::Device,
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
    Ok(platform.handle())
}

pub fn initialize(handle: Handle) -> Result {
    // A new native display may have the address of a closed one. The others only take memory,
    // unless a context goes on drawing into their pbuffers.
    let slots: Vec<_> = DISPLAYS.lock().values().cloned().collect();
    for stale in slots
        .into_iter()
        .filter_map(|it| it.1.filter(|it| it.is_stale()))
    {
        if stale.handle == handle || !stale.contexts().any(|context| context.is_current()) {
            terminate(stale.handle)?;
        }
    }
    if let (platform, None) = lookup(handle)? {
        let display = Arc::new(Display::new(handle, platform)?);
        let mut displays = DISPLAYS.lock();
        displays
            .entry(handle)
            .and_modify(|slot| _ = slot.1.get_or_insert(display));
    }
    Ok(())
}

pub fn terminate(handle: Handle) -> Result {
    let display = DISPLAYS.lock().get_mut(&handle).map(|slot| slot.1.take());
    if let Some(display) = display.ok_or(Error::BadDisplay)? {
        display.contexts().for_each(|context| context.destroy());
        let surfaces = std::mem::take(&mut *display.surfaces.lock());
        surfaces.values().for_each(|surface| surface.close());
    }
    Ok(())
}

pub fn string(handle: Handle, name: i32) -> Result<&'static CStr> {
    static CLIENT: Lazy<CString> =
        Lazy::new(|| listed(&[(true, CLIENT_EXTENSIONS), (configs::offers_more(), WAYLAND)]));
    match (handle, name) {
        (Handle::NULL, EGL_EXTENSIONS) => return Ok(&CLIENT),
        (Handle::NULL, EGL_VERSION) if minor_version() == 5 => return Ok(c"1.5"),
        _ => {}
    }
    let display = Display::find(handle)?;
    Ok(match name {
        EGL_CLIENT_APIS => c"OpenGL",
        EGL_VENDOR => c"relicgl",
        EGL_VERSION if minor_version() == 5 => c"1.5",
        EGL_VERSION => c"1.4",
        EGL_EXTENSIONS => display.extensions(),
        _ => return Err(Error::BadParameter),
    })
}
