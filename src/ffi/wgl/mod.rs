//! WGL, as Microsoft's reference and the WGL extensions describe it. gdi32's `ChoosePixelFormat`,
//! `SwapBuffers` and their kin call the `wgl` functions of whichever opengl32.dll is loaded.

#![allow(non_snake_case, reason = "the names are those of the C functions")]

mod absent;
mod context;
mod font;
mod format;
mod pbuffer;
mod swap;

use std::ffi::{CStr, c_char, c_void};
use std::ptr::null;

use windows_sys::Win32::Foundation::*;

use super::{gl, guard};
use crate::sys::Lazy;
use crate::sys::memory::OutOfMemory;
use crate::window::contexts::InUse;
use crate::window::win32::{Dc, Refusal};
use crate::window::{configs, offers_create_context};
use context::WglContext;

type Bool = i32;

const EXTENSIONS: &str = "WGL_ARB_extensions_string WGL_ARB_make_current_read WGL_ARB_multisample \
    WGL_ARB_pbuffer WGL_ARB_pixel_format WGL_EXT_extensions_string WGL_EXT_swap_control ";

/// What `GetLastError` gives after a failure.
#[derive(Clone, Copy)]
#[repr(u32)]
enum Error {
    Busy = ERROR_BUSY,
    DcNotFound = ERROR_DC_NOT_FOUND,
    InvalidData = ERROR_INVALID_DATA,
    InvalidHandle = ERROR_INVALID_HANDLE,
    InvalidOperation = ERROR_INVALID_OPERATION,
    InvalidParameter = ERROR_INVALID_PARAMETER,
    InvalidPixelFormat = ERROR_INVALID_PIXEL_FORMAT,
    InvalidPixelType = crate::enums::wgl::ERROR_INVALID_PIXEL_TYPE_ARB as u32,
    InvalidProfile = crate::enums::wgl::ERROR_INVALID_PROFILE_ARB as u32,
    InvalidVersion = crate::enums::wgl::ERROR_INVALID_VERSION_ARB as u32,
    NoResources = ERROR_NO_SYSTEM_RESOURCES,
    NotSupported = ERROR_NOT_SUPPORTED,
    ProcNotFound = ERROR_PROC_NOT_FOUND,
}

impl Error {
    fn unless(self, holds: bool) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(self) }
    }
}

impl From<InUse> for Error {
    fn from(_: InUse) -> Self {
        Self::Busy
    }
}

impl From<OutOfMemory> for Error {
    fn from(_: OutOfMemory) -> Self {
        Self::NoResources
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::NoSuchDc => Self::InvalidHandle,
            Refusal::Format => Self::InvalidPixelFormat,
        }
    }
}

/// Runs the body of an export. A failure gives zero and sets the last error; a success leaves that.
fn report<T: Default>(work: impl FnOnce() -> Result<T, Error>) -> T {
    // SAFETY: this only reads a word of the thread's.
    let before = unsafe { GetLastError() };
    let result = guard(Err(Error::InvalidOperation), work);
    // SAFETY: this only writes that word.
    unsafe {
        SetLastError(
            result
                .as_ref()
                .map_or_else(|&error| error as u32, |_| before),
        )
    };
    result.unwrap_or_default()
}

/// `report`, for a function that returns a `BOOL`.
fn succeeds(work: impl FnOnce() -> Result<(), Error>) -> Bool {
    report(|| work().map(|()| 1))
}

/// Windows gives no address without a current context, nor that of a function of OpenGL 1.1.
#[unsafe(no_mangle)]
unsafe extern "system" fn wglGetProcAddress(name: *const c_char) -> *const c_void {
    report(|| {
        Error::InvalidHandle.unless(WglContext::current().is_some())?;
        Error::ProcNotFound.unless(!name.is_null())?;
        // SAFETY: the caller gives a C string.
        let text = unsafe { CStr::from_ptr(name) }.to_str();
        let address = match text.map_err(|_| Error::ProcNotFound)? {
            text if gl::is_in_opengl_1_1(text) => null(),
            // SAFETY: as above.
            text => extension_function(text).unwrap_or_else(|| unsafe { gl::proc_address(name) }),
        };
        Error::ProcNotFound.unless(!address.is_null())?;
        Ok(address)
    })
}

fn extension_function(name: &str) -> Option<*const c_void> {
    macro_rules! find {
        ($($module:ident::{$($function:ident),+})+) => {
            match name {
                $($(stringify!($function) => Some($module::$function as _),)+)+
                _ => None,
            }
        };
    }
    // Toolkits take the address for the extension.
    if name == "wglCreateContextAttribsARB" && !offers_create_context() {
        return None;
    }
    find! {
        self::{wglGetExtensionsStringARB, wglGetExtensionsStringEXT}
        context::{wglCreateContextAttribsARB, wglGetCurrentReadDCARB, wglMakeContextCurrentARB}
        format::{wglChoosePixelFormatARB, wglGetPixelFormatAttribfvARB, wglGetPixelFormatAttribivARB}
        pbuffer::{wglCreatePbufferARB, wglDestroyPbufferARB, wglGetPbufferDCARB}
        pbuffer::{wglQueryPbufferARB, wglReleasePbufferDCARB}
        swap::{glAddSwapHintRectWIN, wglGetSwapIntervalEXT, wglSwapIntervalEXT}
    }
}

extern "system" fn wglGetExtensionsStringARB(dc: Dc) -> *const c_char {
    report(|| {
        Error::DcNotFound.unless(dc.exists())?;
        Ok(wglGetExtensionsStringEXT())
    })
}

extern "system" fn wglGetExtensionsStringEXT() -> *const c_char {
    static OFFERED: Lazy<String> = Lazy::new(|| {
        let parts = [
            (offers_create_context(), "WGL_ARB_create_context "),
            (configs::offers_srgb(), "WGL_ARB_framebuffer_sRGB "),
            (true, EXTENSIONS),
            (true, "\0"),
        ];
        parts.iter().filter(|it| it.0).map(|it| it.1).collect()
    });
    report(|| Ok(OFFERED.as_ptr().cast()))
}
