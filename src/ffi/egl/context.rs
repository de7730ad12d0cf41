//! Contexts, and waiting for them (EGL 1.5 §3.7 and §3.8).

use super::{Boolean, blocks, call, succeeds};
use crate::context::Context;
use crate::enums::egl::*;
use crate::ffi::pointers::{AttributeList, Out};
use crate::window::contexts::Handle;
use crate::window::egl::context::{EglContext, current_surfaces, make_current, wait};
use crate::window::egl::{Display, Error};

#[unsafe(no_mangle)]
extern "C" fn eglCreateContext(
    display: Handle,
    config: Handle,
    share: Handle,
    attributes: AttributeList,
) -> Handle {
    call(|| Display::find(display)?.create_context(config, share, attributes.pairs(EGL_NONE)))
}

#[unsafe(no_mangle)]
extern "C" fn eglDestroyContext(display: Handle, context: Handle) -> Boolean {
    succeeds(|| {
        Display::find(display)?
            .context(context)
            .map(|context| context.destroy())
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglMakeCurrent(
    display: Handle,
    draw: Handle,
    read: Handle,
    context: Handle,
) -> Boolean {
    succeeds(|| make_current(display, [draw, read], context))
}

#[unsafe(no_mangle)]
extern "C" fn eglGetCurrentContext() -> Handle {
    call(|| Ok(EglContext::current_handle()))
}

#[unsafe(no_mangle)]
extern "C" fn eglGetCurrentDisplay() -> Handle {
    call(|| Ok(EglContext::current().map_or(Handle::NULL, |context| context.display)))
}

#[unsafe(no_mangle)]
extern "C" fn eglGetCurrentSurface(which: i32) -> Handle {
    call(|| {
        let which = [EGL_DRAW, EGL_READ].iter().position(|&name| name == which);
        let which = which.ok_or(Error::BadParameter)?;
        Ok(current_surfaces().map_or(Handle::NULL, |surfaces| surfaces[which].handle))
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglQueryContext(
    display: Handle,
    context: Handle,
    name: i32,
    value: Out<i32>,
) -> Boolean {
    succeeds(|| {
        let context = Display::find(display)?.context(context)?;
        value.set(context.egl_attribute(name)?);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglWaitClient() -> Boolean {
    blocks(|| wait(Context::show_drawing))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglWaitGL() -> Boolean {
    eglWaitClient()
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglWaitNative(engine: i32) -> Boolean {
    blocks(|| {
        Error::BadParameter.unless(engine == EGL_CORE_NATIVE_ENGINE)?;
        wait(Context::await_foreign_drawing)
    })
}
