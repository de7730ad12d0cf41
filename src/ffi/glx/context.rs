//! Contexts (GLX 1.4 §3.3.7, §3.3.9, §3.3.11 and §3.5).

use std::ffi::{c_int, c_ulong};

use super::config::answer;
use super::display::XDisplay;
use super::{Bool, Xid};
use crate::context::Context;
use crate::enums::glx::*;
use crate::ffi::guard;
use crate::ffi::pointers::{AttributeList, Out};
use crate::sys::cancel;
use crate::window::contexts::Handle;
use crate::window::x11::XVisualInfo;
use crate::window::x11::glx::context::{GlxContext, current_binding, find, release, with_current};
use crate::window::x11::glx::{Request, XError};

#[unsafe(no_mangle)]
extern "C" fn glXCreateContext(
    display: XDisplay,
    info: Option<&XVisualInfo>,
    share: Handle,
    _direct: Bool,
) -> Handle {
    display.request(Request::CreateContext, |display| {
        display.create_context_for_visual(info, share)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXCreateNewContext(
    display: XDisplay,
    config: Handle,
    render_type: c_int,
    share: Handle,
    _direct: Bool,
) -> Handle {
    display.request(Request::CreateNewContext, |display| {
        let config = display.config(config).ok_or(XError::GlxBadFbConfig)?;
        display.create_context(config, render_type, share)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXCreateContextAttribsARB(
    display: XDisplay,
    config: Handle,
    share: Handle,
    _direct: Bool,
    attributes: AttributeList,
) -> Handle {
    display.request(Request::CreateContextAttribs, |display| {
        let config = display.config(config).ok_or(XError::GlxBadFbConfig)?;
        display.create_context_as_asked(config, share, attributes.pairs(0))
    })
}

#[unsafe(no_mangle)]
extern "C" fn glXDestroyContext(display: XDisplay, context: Handle) {
    display.if_known().report(Request::DestroyContext, || {
        if context != Handle::NULL {
            find(context)?.destroy();
        }
        Ok(())
    });
}

#[unsafe(no_mangle)]
extern "C" fn glXIsDirect(display: XDisplay, context: Handle) -> Bool {
    display.report(Request::IsDirect, || find(context).map(|_| 1))
}

#[unsafe(no_mangle)]
extern "C" fn glXQueryContext(
    display: XDisplay,
    context: Handle,
    name: c_int,
    value: Out<c_int>,
) -> c_int {
    let result = display.report(Request::QueryContext, || {
        Ok(Some(
            find(context)?.attribute(name).ok_or(GLX_BAD_ATTRIBUTE),
        ))
    });
    answer(value, result.unwrap_or(Err(GLX_BAD_CONTEXT)))
}

#[unsafe(no_mangle)]
pub extern "C" fn glXMakeContextCurrent(
    display: XDisplay,
    draw: Xid,
    read: Xid,
    context: Handle,
) -> Bool {
    let request = Request::MakeContextCurrent;
    if context == Handle::NULL {
        let released = || release([draw, read]).map(|()| 1);
        return display.if_known().report(request, released);
    }
    display.request(request, |display| {
        display.make_current([draw, read], context).map(|()| 1)
    })
}

#[unsafe(no_mangle)]
extern "C" fn glXMakeCurrent(display: XDisplay, drawable: Xid, context: Handle) -> Bool {
    glXMakeContextCurrent(display, drawable, drawable, context)
}

#[unsafe(no_mangle)]
extern "C" fn glXCopyContext(
    display: XDisplay,
    source: Handle,
    destination: Handle,
    mask: c_ulong,
) {
    display.report(Request::CopyContext, || {
        find(source)?.copy_to(&find(destination)?, mask as u32)
    });
}

#[unsafe(no_mangle)]
extern "C" fn glXGetCurrentContext() -> Handle {
    GlxContext::current_handle()
}

#[unsafe(no_mangle)]
extern "C" fn glXGetCurrentDrawable() -> Xid {
    guard(None, current_binding).map_or(0, |bound| bound.draw.id)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetCurrentReadDrawable() -> Xid {
    guard(None, current_binding).map_or(0, |bound| bound.read.id)
}

#[unsafe(no_mangle)]
extern "C" fn glXGetCurrentDisplay() -> XDisplay {
    guard(None, current_binding).map_or(XDisplay::NULL, |bound| XDisplay::of(&bound.display))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXWaitGL() {
    guard(None, || with_current(Context::show_drawing));
    // SAFETY: the call is over.
    unsafe { cancel::point() };
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXWaitX() {
    guard(None, || with_current(Context::await_foreign_drawing));
    // SAFETY: the call is over.
    unsafe { cancel::point() };
}

#[unsafe(no_mangle)]
extern "C" fn glXUseXFont(font: Xid, first: c_int, count: c_int, list_base: c_int) {
    glXGetCurrentDisplay().request(Request::UseXFont, |display| {
        display.define_font(font, first, count, list_base)
    });
}
