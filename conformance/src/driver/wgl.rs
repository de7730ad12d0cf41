//! Any opengl32.dll. Surfaces are pbuffers or bitmaps, since no window can cover one.

use super::{Opened, Platform, SIZE, Surface};
use crate::suite::{Extra, Format};
use libloading::Library;
use std::any::Any;
use std::cell::OnceCell;
use std::ffi::{CStr, c_char, c_void};
use std::io;
use std::mem::transmute_copy;
use std::path::Path;
use std::ptr::{null, null_mut};
use windows_sys::Win32::Graphics::Gdi::*;
use windows_sys::Win32::Graphics::OpenGL::{
    ChoosePixelFormat, DescribePixelFormat, PFD_DRAW_TO_BITMAP, PFD_DRAW_TO_WINDOW,
    PFD_SUPPORT_OPENGL, PFD_TYPE_COLORINDEX, PFD_TYPE_RGBA, PIXELFORMATDESCRIPTOR, SetPixelFormat,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{CreateWindowExA, WS_POPUP};

type Handle = *mut c_void;

/// Attributes of WGL_ARB_pixel_format, WGL_ARB_pbuffer and WGL_ARB_multisample.
const DOUBLE_BUFFER: i32 = 0x2011;
const STEREO: i32 = 0x2012;
const PIXEL_TYPE: i32 = 0x2013;
const RED_BITS: i32 = 0x2015;
const ALPHA_BITS: i32 = 0x201B;
const ACCUM_BITS: i32 = 0x201D;
const DEPTH_BITS: i32 = 0x2022;
const STENCIL_BITS: i32 = 0x2023;
const TYPE_RGBA: i32 = 0x202B;
const DRAW_TO_PBUFFER: i32 = 0x202D;
const SAMPLES: i32 = 0x2042;

pub struct Wgl {
    library: Library,
    create: unsafe extern "system" fn(HDC) -> Handle,
    delete: unsafe extern "system" fn(Handle) -> i32,
    make_current: unsafe extern "system" fn(HDC, Handle) -> i32,
    share_lists: unsafe extern "system" fn(Handle, Handle) -> i32,
    get_proc_address: unsafe extern "system" fn(*const c_char) -> *const c_void,
    pbuffers: OnceCell<Option<Pbuffers>>,
}

struct Pbuffers {
    /// Of a hidden window, which stands for the device.
    device: HDC,
    choose: unsafe extern "system" fn(HDC, *const i32, *const f32, u32, &mut i32, &mut u32) -> i32,
    create: unsafe extern "system" fn(HDC, i32, i32, i32, &i32) -> Handle,
    get_dc: unsafe extern "system" fn(Handle) -> HDC,
}

fn check(function: &str, succeeded: bool) -> Result<(), String> {
    let failure = || format!("{function} failed: {}", io::Error::last_os_error());
    succeeded.then_some(()).ok_or_else(failure)
}

/// Gives `dc` the pixel format nearest to `wanted`, and returns what it has got.
fn set_format(dc: HDC, wanted: PIXELFORMATDESCRIPTOR) -> Result<PIXELFORMATDESCRIPTOR, String> {
    let size = size_of_val(&wanted);
    let mut format = PIXELFORMATDESCRIPTOR {
        nSize: size as u16,
        nVersion: 1,
        dwFlags: wanted.dwFlags | PFD_SUPPORT_OPENGL,
        cDepthBits: 24,
        cStencilBits: 8,
        ..wanted
    };
    // SAFETY: the size is that of the descriptor.
    unsafe {
        let number = ChoosePixelFormat(dc, &format);
        check("SetPixelFormat", SetPixelFormat(dc, number, &format) != 0)?;
        DescribePixelFormat(dc, number, size as u32, &mut format);
    }
    Ok(format)
}

impl Wgl {
    /// gdi32 then calls this library, if its name is opengl32.dll.
    pub fn load(path: &Path) -> Result<Self, String> {
        let explain = |error: libloading::Error| error.to_string();
        // SAFETY: running this library is what the user asked for. The types are those of wingdi.h.
        unsafe {
            let library = Library::new(path).map_err(explain)?;
            Ok(Self {
                create: *library.get(b"wglCreateContext").map_err(explain)?,
                delete: *library.get(b"wglDeleteContext").map_err(explain)?,
                make_current: *library.get(b"wglMakeCurrent").map_err(explain)?,
                share_lists: *library.get(b"wglShareLists").map_err(explain)?,
                get_proc_address: *library.get(b"wglGetProcAddress").map_err(explain)?,
                library,
                pbuffers: OnceCell::new(),
            })
        }
    }

    /// A driver shows its extensions only to a context on a window.
    fn find_pbuffers(&self) -> Option<Pbuffers> {
        let (class, none) = (c"static".as_ptr().cast(), null_mut());
        let wanted = PIXELFORMATDESCRIPTOR {
            dwFlags: PFD_DRAW_TO_WINDOW,
            ..Default::default()
        };
        // SAFETY: the window lasts as long as the process. The types are those of wglext.h.
        unsafe {
            let window = CreateWindowExA(
                0,
                class,
                null(),
                WS_POPUP,
                0,
                0,
                1,
                1,
                none,
                none,
                none,
                none,
            );
            let device = GetDC(window);
            set_format(device, wanted).ok()?;
            (self.make_current)(device, (self.create)(device));
            let find = |name| Some(self.find(name)).filter(|address| !address.is_null());
            Some(Pbuffers {
                device,
                choose: transmute_copy(&find(c"wglChoosePixelFormatARB")?),
                create: transmute_copy(&find(c"wglCreatePbufferARB")?),
                get_dc: transmute_copy(&find(c"wglGetPbufferDCARB")?),
            })
        }
    }
}

impl Pbuffers {
    fn open(&self, extra: Extra) -> Result<HDC, String> {
        let choose = |more: &[i32]| {
            let plain = [
                [DRAW_TO_PBUFFER, 1],
                [PIXEL_TYPE, TYPE_RGBA],
                [RED_BITS, 8],
                [ALPHA_BITS, 8],
                [DEPTH_BITS, 24],
                [STENCIL_BITS, 8],
            ];
            let wanted = [plain.as_flattened(), more, &[0]].concat();
            let (mut number, mut count) = (0, 0);
            // SAFETY: the list has its terminator, and there is room for one number.
            unsafe {
                (self.choose)(
                    self.device,
                    wanted.as_ptr(),
                    null(),
                    1,
                    &mut number,
                    &mut count,
                )
            };
            (count > 0).then_some(number)
        };
        let number = match extra {
            Extra::Nothing => choose(&[DOUBLE_BUFFER, 0]).or_else(|| choose(&[])),
            Extra::Accumulation => choose(&[ACCUM_BITS, 1]),
            Extra::Multisample => choose(&[SAMPLES, 2]),
            Extra::ManyBuffers => {
                choose(&[DOUBLE_BUFFER, 1, STEREO, 1]).or_else(|| choose(&[DOUBLE_BUFFER, 1]))
            }
        };
        let number = number.ok_or("the driver has no such RGBA8 pbuffer format")?;
        // SAFETY: the handles are the driver's own.
        unsafe {
            let pbuffer = (self.create)(self.device, number, SIZE, SIZE, &0);
            check("wglCreatePbufferARB", !pbuffer.is_null())?;
            Ok((self.get_dc)(pbuffer))
        }
    }
}

/// A memory context with a DIB section, which is all that Microsoft's own renderer has.
fn open_bitmap(format: Format, extra: Extra) -> Result<HDC, String> {
    let (bits, pixel_type, alpha) = match format {
        Format::Rgba => (32, PFD_TYPE_RGBA, 8),
        Format::Bgr => (24, PFD_TYPE_RGBA, 0),
        Format::Rgb565 => (16, PFD_TYPE_RGBA, 0),
        Format::Index => (8, PFD_TYPE_COLORINDEX, 0),
        _ => return Err(format!("{format:?} buffers are tested through OSMesa only")),
    };
    if matches!(extra, Extra::Multisample | Extra::ManyBuffers) {
        return Err("a bitmap is one plain colour buffer".into());
    }
    /// A `BITMAPINFO` with room for masks or for a table of colours.
    #[repr(C)]
    struct Info(BITMAPINFOHEADER, [u32; 256]);
    let header = BITMAPINFOHEADER {
        biSize: size_of::<BITMAPINFOHEADER>() as u32,
        biWidth: SIZE,
        biHeight: SIZE,
        biPlanes: 1,
        biBitCount: bits.into(),
        biCompression: if bits == 16 { BI_BITFIELDS } else { BI_RGB },
        ..Default::default()
    };
    let mut info = Info(header, std::array::from_fn(|index| index as u32));
    if format == Format::Rgb565 {
        info.1[..3].copy_from_slice(&[0xF800, 0x7E0, 0x1F]);
    }
    let (info, none) = ((&raw const info).cast(), null_mut());
    // SAFETY: `info` is whole. The bitmap lasts as long as the process.
    let dc = unsafe {
        let dc = CreateCompatibleDC(none);
        SelectObject(
            dc,
            CreateDIBSection(dc, info, DIB_RGB_COLORS, &mut null_mut(), none, 0),
        );
        dc
    };
    let wanted = PIXELFORMATDESCRIPTOR {
        dwFlags: PFD_DRAW_TO_BITMAP,
        iPixelType: pixel_type,
        cColorBits: bits,
        cAlphaBits: alpha,
        cAccumBits: u8::from(extra == Extra::Accumulation),
        ..Default::default()
    };
    let found = set_format(dc, wanted)?;
    let fits = (found.iPixelType, found.cColorBits, found.cAlphaBits) == (pixel_type, bits, alpha);
    fits.then_some(dc)
        .ok_or(format!("the driver offers no {format:?} bitmap"))
}

impl Platform for Wgl {
    fn find(&self, name: &CStr) -> *const c_void {
        // SAFETY: the name is a C string, and the symbol is only read as an address.
        unsafe {
            let exported = self.library.get::<*const c_void>(name.to_bytes());
            exported.map_or_else(|_| (self.get_proc_address)(name.as_ptr()), |symbol| *symbol)
        }
    }

    fn open(&'static self, format: Format, extra: Extra, share: Option<&dyn Surface>) -> Opened {
        let pbuffers = (format == Format::Rgba)
            .then(|| self.pbuffers.get_or_init(|| self.find_pbuffers()).as_ref());
        let dc = match pbuffers.flatten() {
            Some(pbuffers) => pbuffers.open(extra)?,
            None => open_bitmap(format, extra)?,
        };
        let share = share.and_then(|surface| (surface as &dyn Any).downcast_ref::<Context>());
        // SAFETY: the handles are the driver's own.
        unsafe {
            let handle = (self.create)(dc);
            check("wglCreateContext", !handle.is_null())?;
            let shared = share.is_none_or(|share| (self.share_lists)(share.handle, handle) != 0);
            check("wglShareLists", shared)?;
            Ok(Box::new(Context {
                api: self,
                dc,
                handle,
            }))
        }
    }
}

/// Its small pbuffer or bitmap is left for the end of the case's process to free.
struct Context {
    api: &'static Wgl,
    dc: HDC,
    handle: Handle,
}

impl Surface for Context {
    fn make_current(&self) -> Result<(), String> {
        // SAFETY: both handles are live.
        let result = unsafe { (self.api.make_current)(self.dc, self.handle) };
        check("wglMakeCurrent", result != 0)
    }

    fn memory(&self) -> Option<Vec<u8>> {
        None
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: the context is live, and nothing uses it after this.
        unsafe { (self.api.delete)(self.handle) };
    }
}
