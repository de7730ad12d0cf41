//! The calls of GLX 1.3 under the names that they had as extensions.

use std::ffi::{c_int, c_uint, c_ulong};

use super::config::*;
use super::context::*;
use super::display::XDisplay;
use super::drawable::*;
use super::{Bool, Xid};
use crate::enums::glx::{GLX_PBUFFER_HEIGHT, GLX_PBUFFER_WIDTH};
use crate::ffi::pointers::{AttributeList, Out};
use crate::window::contexts::Handle;
use crate::window::x11::XVisualInfo;
use crate::window::x11::glx::Request;

macro_rules! aliases {
    ($($old:ident = $new:ident($($name:ident: $type:ty),*) $(-> $result:ty)?;)+) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $old($($name: $type),*) $(-> $result)? {
            $new($($name),*)
        }
    )+};
}

aliases! {
    glXDestroyGLXPixmap = glXDestroyPixmap(display: XDisplay, id: Xid);

    glXMakeCurrentReadSGI =
        glXMakeContextCurrent(display: XDisplay, draw: Xid, read: Xid, context: Handle) -> Bool;
    glXGetCurrentReadDrawableSGI = glXGetCurrentReadDrawable() -> Xid;

    glXChooseFBConfigSGIX = glXChooseFBConfig(
        display: XDisplay, screen: c_int, attributes: AttributeList, count: Out<c_int>
    ) -> *mut Handle;
    glXGetFBConfigAttribSGIX = glXGetFBConfigAttrib(
        display: XDisplay, config: Handle, name: c_int, value: Out<c_int>
    ) -> c_int;
    glXGetVisualFromFBConfigSGIX =
        glXGetVisualFromFBConfig(display: XDisplay, config: Handle) -> *mut XVisualInfo;
    glXCreateContextWithConfigSGIX = glXCreateNewContext(
        display: XDisplay, config: Handle, render_type: c_int, share: Handle, direct: Bool
    ) -> Handle;

    glXDestroyGLXPbufferSGIX = glXDestroyPbuffer(display: XDisplay, id: Xid);
    glXQueryGLXPbufferSGIX =
        glXQueryDrawable(display: XDisplay, id: Xid, name: c_int, value: Out<c_uint>);
    glXSelectEventSGIX = glXSelectEvent(display: XDisplay, id: Xid, mask: c_ulong);
    glXGetSelectedEventSGIX = glXGetSelectedEvent(display: XDisplay, id: Xid, mask: Out<c_ulong>);
}

#[unsafe(no_mangle)]
extern "C" fn glXCreateGLXPixmapWithConfigSGIX(
    display: XDisplay,
    config: Handle,
    pixmap: Xid,
) -> Xid {
    glXCreatePixmap(display, config, pixmap, AttributeList::EMPTY)
}

#[unsafe(no_mangle)]
extern "C" fn glXGetFBConfigFromVisualSGIX(
    display: XDisplay,
    info: Option<&XVisualInfo>,
) -> Handle {
    let config = display.query(|display| display.config_of_visual(info?));
    config.map_or(Handle::NULL, |config| Handle(config.id))
}

#[unsafe(no_mangle)]
extern "C" fn glXCreateGLXPbufferSGIX(
    display: XDisplay,
    config: Handle,
    width: c_int,
    height: c_int,
    attributes: AttributeList,
) -> Xid {
    let size = [(GLX_PBUFFER_WIDTH, width), (GLX_PBUFFER_HEIGHT, height)];
    display.request(Request::CreatePbuffer, |display| {
        display.create_pbuffer(config, attributes.pairs(0).chain(size))
    })
}
