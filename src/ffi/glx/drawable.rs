//! Windows, pixmaps and pbuffers (GLX 1.4 §3.3.4 to §3.3.6, §3.3.8 and §3.3.10).

use std::ffi::{c_int, c_uint, c_ulong};
use std::sync::atomic::Ordering::Relaxed;

use super::Xid;
use super::display::XDisplay;
use crate::enums::glx::*;
use crate::ffi::guard;
use crate::ffi::pointers::{AttributeList, Out};
use crate::surface::Rect;
use crate::sys::cancel;
use crate::window::contexts::Handle;
use crate::window::x11::XVisualInfo;
use crate::window::x11::glx::context::current_binding;
use crate::window::x11::glx::drawable::set_current_swap_interval;
use crate::window::x11::glx::{Request, XError};

#[unsafe(no_mangle)]
extern "C" fn glXCreateWindow(
    display: XDisplay,
    config: Handle,
    window: Xid,
    _: AttributeList,
) -> Xid {
    display.request(Request::CreateWindow, |display| {
        display.create_window(config, window)
    })
}

#[unsafe(no_mangle)]
extern "C" fn glXDestroyWindow(display: XDisplay, id: Xid) {
    let display = display.if_known();
    display.request(Request::DestroyWindow, |display| display.destroy_window(id));
}

#[unsafe(no_mangle)]
pub extern "C" fn glXCreatePixmap(
    display: XDisplay,
    config: Handle,
    pixmap: Xid,
    _: AttributeList,
) -> Xid {
    display.request(Request::CreatePixmap, |display| {
        display.create_pixmap(
            display.config(config).ok_or(XError::GlxBadFbConfig)?,
            pixmap,
        )
    })
}

#[unsafe(no_mangle)]
extern "C" fn glXCreateGLXPixmap(
    display: XDisplay,
    info: Option<&XVisualInfo>,
    pixmap: Xid,
) -> Xid {
    display.request(Request::CreateGlxPixmap, |display| {
        let config = info.and_then(|info| display.config_of_visual(info));
        display.create_pixmap(config.ok_or(XError::BadValue)?, pixmap)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXDestroyPixmap(display: XDisplay, id: Xid) {
    let display = display.if_known();
    display.request(Request::DestroyPixmap, |display| display.destroy_pixmap(id));
}

#[unsafe(no_mangle)]
extern "C" fn glXCreatePbuffer(
    display: XDisplay,
    config: Handle,
    attributes: AttributeList,
) -> Xid {
    display.request(Request::CreatePbuffer, |display| {
        display.create_pbuffer(config, attributes.pairs(0))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXDestroyPbuffer(display: XDisplay, id: Xid) {
    let display = display.if_known();
    display.request(Request::DestroyPbuffer, |display| {
        display.destroy_pbuffer(id)
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn glXQueryDrawable(display: XDisplay, id: Xid, name: c_int, value: Out<c_uint>) {
    display.request(Request::GetDrawableAttributes, |display| {
        let answer = display.drawable_attribute(id, name)?;
        answer.inspect(|&answer| value.set(answer));
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn glXSelectEvent(display: XDisplay, id: Xid, mask: c_ulong) {
    display.request(Request::ChangeDrawableAttributes, |display| {
        let drawable = display.event_source(id)?;
        drawable.event_mask.store(mask as u32, Relaxed);
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetSelectedEvent(display: XDisplay, id: Xid, mask: Out<c_ulong>) {
    display.request(Request::GetDrawableAttributes, |display| {
        let drawable = display.event_source(id)?;
        mask.set(drawable.event_mask.load(Relaxed).into());
        Ok(())
    });
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXSwapBuffers(display: XDisplay, id: Xid) {
    let display = display.if_known();
    display.request(Request::SwapBuffers, |display| display.swap(id));
    // SAFETY: the call is over.
    unsafe { cancel::point() };
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXCopySubBufferMESA(
    display: XDisplay,
    id: Xid,
    x: c_int,
    y: c_int,
    width: c_int,
    height: c_int,
) {
    display.request(Request::VendorPrivate, |display| {
        XError::BadValue.unless(width >= 0 && height >= 0)?;
        display.swap_area(id, Rect::sized(x, y, width as u32, height as u32))
    });
    // SAFETY: the call is over.
    unsafe { cancel::point() };
}

#[unsafe(no_mangle)]
extern "C" fn glXSwapIntervalEXT(display: XDisplay, id: Xid, interval: c_int) {
    display.request(Request::VendorPrivate, |display| {
        display.set_swap_interval(id, interval)
    });
}

#[unsafe(no_mangle)]
extern "C" fn glXSwapIntervalMESA(interval: c_int) -> c_int {
    guard(GLX_BAD_CONTEXT, || set_current_swap_interval(interval))
}

#[unsafe(no_mangle)]
extern "C" fn glXSwapIntervalSGI(interval: c_int) -> c_int {
    match interval {
        0 => GLX_BAD_VALUE,
        _ => glXSwapIntervalMESA(interval),
    }
}

#[unsafe(no_mangle)]
extern "C" fn glXGetSwapIntervalMESA() -> c_uint {
    guard(None, current_binding).map_or(0, |bound| bound.draw.swap_interval())
}
