//! EGL contexts, and waiting for them (EGL 1.4 §3.7 and §3.8).

use std::sync::Arc;

use super::config;
use super::display::{Display, is_display};
use super::surface::EglSurface;
use super::{API, Boolean, Error, Result, call, explain_lack_of_es, succeeds};
use crate::context::Context;
use crate::enums::egl::*;
use crate::ffi::pointers::{AttributeList, Out};
use crate::sys::lock::Mutex;
use crate::window::VersionRequest;
use crate::window::contexts::{Handle, Managed};

/// The draw and the read surface.
type Surfaces = [Arc<EglSurface>; 2];

pub struct Details {
    pub display: Handle,
    /// 0 for a context without a config.
    config_id: i32,
    surfaces: Mutex<Option<Surfaces>>,
}

pub type EglContext = Managed<Details>;

pub fn with_current(work: impl FnOnce(&mut Context)) {
    EglContext::current().map(|context| context.with_context(work));
}

pub fn current_surfaces() -> Option<Surfaces> {
    EglContext::current()?.surfaces.lock().clone()
}

pub fn release() {
    EglContext::current().map(|context| context.surfaces.lock().take());
    EglContext::release_current();
}

impl Display {
    fn context(&self, handle: Handle) -> Result<EglContext> {
        let context = EglContext::find(handle).filter(|context| context.display == self.handle);
        context.ok_or(Error::BadContext)
    }
}

/// Toolkits send the major version, as `EGL_CONTEXT_CLIENT_VERSION`, even to plain EGL 1.4.
fn check_request(attributes: AttributeList) -> Result {
    const FORWARD_COMPATIBLE: i32 = EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR;
    const ROBUST: i32 = EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR;
    const FLAGS: i32 = EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR | FORWARD_COMPATIBLE | ROBUST;
    let mut version = VersionRequest::default();
    for (name, value) in attributes.pairs(EGL_NONE) {
        match (name, value) {
            (EGL_CONTEXT_MAJOR_VERSION_KHR, _) => version.major = value,
            (EGL_CONTEXT_MINOR_VERSION_KHR, _) => version.minor = value,
            (EGL_CONTEXT_FLAGS_KHR, _) if value & !FLAGS == 0 => {
                Error::BadMatch.unless(value & ROBUST == 0)?;
                version.forward_compatible = value & FORWARD_COMPATIBLE != 0;
            }
            // Profiles count from version 3.2 on, which we refuse with the same error.
            (EGL_CONTEXT_OPENGL_PROFILE_MASK_KHR, _) => {}
            (EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_KHR, _) => {
                Error::BadMatch.unless(value == EGL_NO_RESET_NOTIFICATION_KHR)?;
            }
            _ => return Err(Error::BadAttribute),
        }
    }
    version.check().map_err(|_| Error::BadMatch)
}

#[unsafe(no_mangle)]
extern "C" fn eglCreateContext(
    display: Handle,
    config: Handle,
    share: Handle,
    attributes: AttributeList,
) -> Handle {
    call(|| {
        let display = Display::find(display)?;
        if API.get() == EGL_NONE {
            explain_lack_of_es();
            return Err(Error::BadMatch);
        }
        // A context takes on the buffers of each surface that it is bound to.
        let (config_id, buffers) = match config {
            Handle::NULL => (0, config::headless()[0].buffers),
            _ => display
                .config(config)
                .map(|config| (config.id, config.buffers))?,
        };
        let share = EglContext::find_optional(share).ok_or(Error::BadContext)?;
        Error::BadMatch.unless(
            share
                .as_ref()
                .is_none_or(|other| other.display == display.handle),
        )?;
        check_request(attributes)?;
        let details = Details {
            display: display.handle,
            config_id,
            surfaces: Mutex::new(None),
        };
        EglContext::create(buffers, share.as_ref(), details).map_err(|_| Error::BadAlloc)
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglDestroyContext(display: Handle, context: Handle) -> Boolean {
    succeeds(|| {
        Display::find(display)?
            .context(context)
            .map(|context| context.destroy())
    })
}

fn is_bound_elsewhere(surface: &Arc<EglSurface>) -> bool {
    let is_it = |other: &Arc<EglSurface>| Arc::ptr_eq(other, surface);
    let mut contexts = EglContext::all()
        .into_iter()
        .filter(EglContext::is_current_elsewhere);
    contexts.any(|context| context.surfaces.lock().iter().flatten().any(is_it))
}

#[unsafe(no_mangle)]
extern "C" fn eglMakeCurrent(
    display: Handle,
    draw: Handle,
    read: Handle,
    context: Handle,
) -> Boolean {
    succeeds(|| {
        if [draw, read, context] == [Handle::NULL; 3] {
            return Error::BadDisplay
                .unless(is_display(display))
                .map(|()| release());
        }
        let display = Display::find(display)?;
        Error::BadMatch.unless(context != Handle::NULL)?;
        let context = display.context(context)?;
        let surfaces = match (draw, read) {
            (Handle::NULL, Handle::NULL) => None,
            (Handle::NULL, _) | (_, Handle::NULL) => return Err(Error::BadMatch),
            _ => Some([display.surface(draw)?, display.surface(read)?]),
        };
        // Looking at a window may resize its buffers.
        with_current(Context::show_drawing);
        for surface in surfaces
            .iter()
            .flatten()
            .take(if draw == read { 1 } else { 2 })
        {
            Error::BadAccess.unless(!is_bound_elsewhere(surface))?;
            surface.drawable.refresh();
            Error::BadNativeWindow.unless(surface.exists())?;
        }
        let old = EglContext::current();
        let drawable = |which: usize| Some(surfaces.as_ref()?[which].drawable.clone());
        context
            .make_current(|| [0, 1].map(drawable))
            .map_err(|_| Error::BadAccess)?;
        old.map(|old| old.surfaces.lock().take());
        *context.surfaces.lock() = surfaces;
        Ok(())
    })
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
        value.set(match name {
            EGL_CONFIG_ID => context.config_id,
            EGL_CONTEXT_CLIENT_TYPE => EGL_OPENGL_API,
            EGL_CONTEXT_CLIENT_VERSION => 1,
            EGL_RENDER_BUFFER => {
                let surfaces = context.surfaces.lock();
                surfaces
                    .as_ref()
                    .map_or(EGL_NONE, |[draw, _]| draw.render_buffer)
            }
            _ => return Err(Error::BadAttribute),
        });
        Ok(())
    })
}

fn wait(work: fn(&mut Context)) -> Result {
    with_current(work);
    Error::BadCurrentSurface.unless(current_surfaces().iter().flatten().all(|s| s.exists()))
}

#[unsafe(no_mangle)]
extern "C" fn eglWaitClient() -> Boolean {
    succeeds(|| wait(Context::show_drawing))
}

#[unsafe(no_mangle)]
extern "C" fn eglWaitGL() -> Boolean {
    eglWaitClient()
}

#[unsafe(no_mangle)]
extern "C" fn eglWaitNative(engine: i32) -> Boolean {
    succeeds(|| {
        Error::BadParameter.unless(engine == EGL_CORE_NATIVE_ENGINE)?;
        wait(Context::await_foreign_drawing)
    })
}
