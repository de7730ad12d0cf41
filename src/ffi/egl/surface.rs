//! Surfaces, and posting them (EGL 1.5 §3.5, §3.6 and §3.10).

use std::ffi::c_void;

use super::{Boolean, blocks, call, succeeds};
use crate::enums::egl::*;
use crate::ffi::pointers::{AttributeList, Out};
use crate::surface::Rect;
use crate::window::Kind;
use crate::window::contexts::Handle;
use crate::window::egl::surface::{Native, set_swap_interval};
use crate::window::egl::{Display, Error};

/// Defines a function that creates a surface on a window or a pixmap.
macro_rules! native_surfaces {
    ($($name:ident($kind:ident, $form:ident($native:ty), $word:ty);)+) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(
            display: Handle,
            config: Handle,
            native: $native,
            attributes: AttributeList<$word>,
        ) -> Handle {
            let (native, asked) = (Native::$form(native), attributes.pairs(EGL_NONE));
            // SAFETY: the caller passes what the platform takes.
            call(|| unsafe {
                Display::find(display)?.create_native_surface(Kind::$kind, config, native, asked)
            })
        }
    )+};
}

native_surfaces! {
    eglCreateWindowSurface(Window, Id(usize), i32);
    eglCreatePixmapSurface(Pixmap, Id(usize), i32);
    eglCreatePlatformWindowSurfaceEXT(Window, Behind(*const c_void), i32);
    eglCreatePlatformPixmapSurfaceEXT(Pixmap, Behind(*const c_void), i32);
    eglCreatePlatformWindowSurface(Window, Behind(*const c_void), isize);
    eglCreatePlatformPixmapSurface(Pixmap, Behind(*const c_void), isize);
}

#[unsafe(no_mangle)]
extern "C" fn eglCreatePbufferSurface(
    display: Handle,
    config: Handle,
    attributes: AttributeList,
) -> Handle {
    call(|| Display::find(display)?.create_pbuffer(config, attributes.pairs(EGL_NONE)))
}

/// The only client buffers are OpenVG's.
#[unsafe(no_mangle)]
extern "C" fn eglCreatePbufferFromClientBuffer(
    display: Handle,
    kind: i32,
    _buffer: *mut c_void,
    config: Handle,
    _: AttributeList,
) -> Handle {
    call(|| {
        Display::find(display)?.config(config)?;
        Error::BadParameter.unless(kind == EGL_OPENVG_IMAGE)?;
        Err(Error::BadAccess)
    })
}

/// Only OpenGL ES can bind a surface to a texture (§3.6).
#[unsafe(no_mangle)]
extern "C" fn eglBindTexImage(display: Handle, _surface: Handle, _buffer: i32) -> Boolean {
    succeeds(|| Display::find(display).and(Err(Error::BadSurface)))
}

#[unsafe(no_mangle)]
extern "C" fn eglReleaseTexImage(display: Handle, surface: Handle, buffer: i32) -> Boolean {
    eglBindTexImage(display, surface, buffer)
}

#[unsafe(no_mangle)]
extern "C" fn eglDestroySurface(display: Handle, surface: Handle) -> Boolean {
    succeeds(|| Display::find(display)?.destroy_surface(surface))
}

#[unsafe(no_mangle)]
extern "C" fn eglQuerySurface(
    display: Handle,
    surface: Handle,
    name: i32,
    value: Out<i32>,
) -> Boolean {
    succeeds(|| {
        let display = Display::find(display)?;
        let answer = display.surface(surface)?.attribute(name)?;
        answer.inspect(|&answer| value.set(answer));
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglSurfaceAttrib(display: Handle, surface: Handle, name: i32, value: i32) -> Boolean {
    succeeds(|| {
        Display::find(display)?
            .surface(surface)?
            .set_attribute(name, value)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglSwapBuffers(display: Handle, surface: Handle) -> Boolean {
    blocks(|| Display::find(display)?.swap(surface, Vec::new()))
}

#[unsafe(no_mangle)]
extern "C" fn eglCopyBuffers(display: Handle, surface: Handle, pixmap: usize) -> Boolean {
    succeeds(|| Display::find(display)?.copy_to_pixmap(surface, pixmap))
}

#[unsafe(no_mangle)]
extern "C" fn eglSwapInterval(display: Handle, interval: i32) -> Boolean {
    succeeds(|| Display::find(display).and_then(|_| set_swap_interval(interval)))
}

#[unsafe(no_mangle)]
unsafe extern "C-unwind" fn eglSwapBuffersWithDamageKHR(
    display: Handle,
    surface: Handle,
    areas: *const [i32; 4],
    count: i32,
) -> Boolean {
    blocks(|| {
        let display = Display::find(display)?;
        Error::BadParameter.unless(count == 0 || count > 0 && !areas.is_null())?;
        let area = |position| {
            // SAFETY: the caller passes `count` areas.
            let [x, y, width, height] = unsafe { areas.add(position).read() };
            Rect::sized(x, y, width.max(0) as u32, height.max(0) as u32)
        };
        display.swap(surface, (0..count as usize).map(area).collect())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C-unwind" fn eglSwapBuffersWithDamageEXT(
    display: Handle,
    surface: Handle,
    areas: *const [i32; 4],
    count: i32,
) -> Boolean {
    // SAFETY: the same function.
    unsafe { eglSwapBuffersWithDamageKHR(display, surface, areas, count) }
}
