//! Sync objects and images (EGL 1.5 §3.8.1 and §3.9).

use super::{Boolean, call, succeeds};
use crate::enums::egl::*;
use crate::ffi::pointers::{AttributeList, Out};
use crate::window::contexts::Handle;
use crate::window::egl::{Display, Error};

#[unsafe(no_mangle)]
extern "C" fn eglCreateSync(
    display: Handle,
    kind: i32,
    attributes: AttributeList<isize>,
) -> Handle {
    call(|| {
        let display = Display::find(display).map_err(|_| Error::BadDisplay)?;
        display.create_sync(kind, attributes.pairs(EGL_NONE).next().is_some())
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglDestroySync(display: Handle, sync: Handle) -> Boolean {
    succeeds(|| Display::find(display)?.destroy_sync(sync))
}

#[unsafe(no_mangle)]
extern "C" fn eglClientWaitSync(display: Handle, sync: Handle, _flags: i32, _timeout: u64) -> i32 {
    call(|| {
        Display::find(display)?
            .await_sync(sync)
            .map(|()| EGL_CONDITION_SATISFIED)
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglWaitSync(display: Handle, sync: Handle, flags: i32) -> Boolean {
    succeeds(|| Display::find(display)?.await_sync_in_context(sync, flags))
}

#[unsafe(no_mangle)]
extern "C" fn eglGetSyncAttrib(
    display: Handle,
    sync: Handle,
    name: i32,
    value: Out<isize>,
) -> Boolean {
    succeeds(|| {
        let answer = Display::find(display)?.sync_attribute(sync, name)?;
        Error::BadParameter.unless(!value.is_null())?;
        value.set(answer as isize);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglCreateImage(
    display: Handle,
    context: Handle,
    kind: i32,
    name: usize,
    attributes: AttributeList<isize>,
) -> Handle {
    call(|| Display::find(display)?.create_image(context, kind, name, attributes.pairs(EGL_NONE)))
}

#[unsafe(no_mangle)]
extern "C" fn eglDestroyImage(display: Handle, image: Handle) -> Boolean {
    succeeds(|| Display::find(display)?.destroy_image(image))
}
