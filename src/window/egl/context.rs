//! EGL contexts, and waiting for them (EGL 1.5 §3.7 and §3.8).

use std::sync::Arc;

use super::display::{Display, is_display};
use super::surface::EglSurface;
use super::{Error, Result, bound_api, minor_version, refuse_es};
use crate::context::Context;
use crate::enums::egl::*;
use crate::level::Level;
use crate::sys::lock::Mutex;
use crate::window::contexts::{Handle, Managed};
use crate::window::{VersionRequest, version};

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
    EglContext::current().inspect(|context| context.set_surfaces(None));
    EglContext::release_current();
}

/// What an attribute list asks of a new context.
#[derive(Default)]
struct Wishes {
    version: VersionRequest,
    debug: bool,
}

impl Wishes {
    /// Toolkits send the major version, as `EGL_CONTEXT_CLIENT_VERSION`, even to plain EGL 1.4.
    fn read(asked: impl Iterator<Item = (i32, i32)>) -> Result<Self> {
        const FORWARD_COMPATIBLE: i32 = EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR;
        const ROBUST: i32 = EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR;
        const FLAGS: i32 = EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR | FORWARD_COMPATIBLE | ROBUST;
        let (mut wishes, is_1_5) = (Self::default(), minor_version() == 5);
        let version = &mut wishes.version;
        for (name, value) in asked {
            match (name, value) {
                (EGL_CONTEXT_MAJOR_VERSION_KHR, _) => version.major = value,
                (EGL_CONTEXT_MINOR_VERSION_KHR, _) => version.minor = value,
                (EGL_CONTEXT_FLAGS_KHR, _) if value & !FLAGS == 0 => {
                    Error::BadMatch.unless(value & ROBUST == 0)?;
                    version.forward_compatible = value & FORWARD_COMPATIBLE != 0;
                    wishes.debug = value & EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR != 0;
                }
                // Profiles count from version 3.2 on, which we refuse with the same error.
                (EGL_CONTEXT_OPENGL_PROFILE_MASK_KHR, _) => {}
                (EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_KHR, _) => {
                    Error::BadMatch.unless(value == EGL_NO_RESET_NOTIFICATION_KHR)?;
                }
                (EGL_CONTEXT_OPENGL_DEBUG, 0 | 1) if is_1_5 => wishes.debug = value == 1,
                (EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, 0 | 1) if is_1_5 => {
                    version.forward_compatible = value == 1
                }
                (EGL_CONTEXT_OPENGL_ROBUST_ACCESS, 0 | 1) if is_1_5 => {
                    Error::BadMatch.unless(value == 0)?
                }
                _ => return Err(Error::BadAttribute),
            }
        }
        Ok(wishes)
    }
}

impl Display {
    pub(super) fn contexts(&self) -> impl Iterator<Item = EglContext> {
        let all = EglContext::all().into_iter();
        all.filter(|context| context.display == self.handle)
    }

    pub fn context(&self, handle: Handle) -> Result<EglContext> {
        let context = EglContext::find(handle).filter(|context| context.display == self.handle);
        context.ok_or(Error::BadContext)
    }

    pub fn create_context(
        &self,
        config: Handle,
        share: Handle,
        asked: impl Iterator<Item = (i32, i32)> + Clone,
    ) -> Result<Handle> {
        const GLUTINS_ORDER: [i32; 3] = [
            EGL_CONTEXT_OPENGL_PROFILE_MASK,
            EGL_CONTEXT_MAJOR_VERSION,
            EGL_CONTEXT_MINOR_VERSION,
        ];
        if bound_api() == EGL_NONE {
            refuse_es();
            return Err(Error::BadMatch);
        }
        // A context takes on the buffers of each surface that it is bound to.
        let (config_id, buffers) = match config {
            Handle::NULL => (0, self.configs[0].offer.config),
            _ => self
                .config(config)
                .map(|config| (config.id, config.offer.config))?,
        };
        let share = EglContext::find_optional(share).ok_or(Error::BadContext)?;
        Error::BadMatch.unless(share.iter().all(|other| other.display == self.handle))?;
        let wishes = Wishes::read(asked.clone())?;
        let takes_any = version::indulges_toolkits()
            && version::is_glutins_default(asked, GLUTINS_ORDER, EGL_CONTEXT_OPENGL_DEBUG);
        Error::BadMatch.unless(takes_any || wishes.version.check().is_ok())?;
        let details = Details {
            display: self.handle,
            config_id,
            surfaces: Mutex::new(None),
        };
        let handle =
            EglContext::create(buffers, share.as_ref(), details).map_err(|_| Error::BadAlloc)?;
        if wishes.debug {
            _ = self
                .context(handle)?
                .with_context(Context::make_debug_context);
        }
        Ok(handle)
    }
}

impl EglContext {
    pub fn egl_attribute(&self, name: i32) -> Result<i32> {
        Ok(match name {
            EGL_CONFIG_ID => self.config_id,
            EGL_CONTEXT_CLIENT_TYPE => EGL_OPENGL_API,
            EGL_CONTEXT_CLIENT_VERSION => Level::get().version().0.into(),
            EGL_RENDER_BUFFER => {
                let surfaces = self.surfaces.lock();
                surfaces
                    .as_ref()
                    .map_or(EGL_NONE, |[draw, _]| draw.render_buffer)
            }
            _ => return Err(Error::BadAttribute),
        })
    }

    fn set_surfaces(&self, surfaces: Option<Surfaces>) {
        // Dropping a surface talks to the window system, so the lock must be free by then.
        let _old = std::mem::replace(&mut *self.surfaces.lock(), surfaces);
    }
}

fn is_bound_elsewhere(surface: &Arc<EglSurface>) -> bool {
    let is_it = |other: &Arc<EglSurface>| Arc::ptr_eq(other, surface);
    let mut contexts = EglContext::all()
        .into_iter()
        .filter(EglContext::is_current_elsewhere);
    contexts.any(|context| context.surfaces.lock().iter().flatten().any(is_it))
}

pub fn make_current(display: Handle, [draw, read]: [Handle; 2], context: Handle) -> Result {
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
    old.inspect(|old| old.set_surfaces(None));
    context.set_surfaces(surfaces);
    Ok(())
}

pub fn wait(work: fn(&mut Context)) -> Result {
    with_current(work);
    Error::BadCurrentSurface.unless(current_surfaces().iter().flatten().all(|s| s.exists()))
}
