//! GLX windows, pixmaps and pbuffers (GLX 1.4 §3.3.4 to §3.3.6, §3.3.8 and §3.3.10).

use std::ffi::{c_int, c_uint, c_ulong};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::Xid;
use super::config::FbConfig;
use super::context::{GlxContext, current_binding, with_current};
use super::display::{Display, Request, XDisplay, XError};
use crate::context::Context;
use crate::enums::glx::*;
use crate::ffi::guard;
use crate::ffi::pointers::{AttributeList, Out};
use crate::surface::{Drawable, Rect};
use crate::window::Pbuffer;
use crate::window::contexts::Handle;
use crate::window::x11::{Refusal, Surface, XVisualInfo};

enum Kind {
    /// From `glXCreateWindow`. It goes by the X window's own ID.
    Window(Arc<Surface>),
    /// An X window that the program passed straight to `glXMakeCurrent`.
    PlainWindow(Arc<Surface>),
    Pixmap(Arc<Surface>),
    Pbuffer {
        pbuffer: Arc<Pbuffer>,
        largest: bool,
        preserved: bool,
    },
}

pub struct GlxDrawable {
    pub id: Xid,
    pub config: FbConfig,
    kind: Kind,
    /// The one GLX event tells of a damaged pbuffer, which never happens here.
    event_mask: AtomicU32,
}

impl GlxDrawable {
    pub fn drawable(&self) -> Arc<dyn Drawable> {
        match &self.kind {
            Kind::Window(surface) | Kind::PlainWindow(surface) | Kind::Pixmap(surface) => {
                surface.clone()
            }
            Kind::Pbuffer { pbuffer, .. } => pbuffer.clone(),
        }
    }

    fn window(&self) -> Option<&Surface> {
        match &self.kind {
            Kind::Window(surface) | Kind::PlainWindow(surface) => Some(surface),
            _ => None,
        }
    }

    fn attribute(&self, name: c_int) -> Option<u32> {
        Some(match (name, &self.kind) {
            (GLX_WIDTH, _) => self.drawable().size()[0],
            (GLX_HEIGHT, _) => self.drawable().size()[1],
            (GLX_FBCONFIG_ID, _) => self.config.id as u32,
            (GLX_SCREEN, _) => self.config.screen() as u32,
            (GLX_EVENT_MASK, _) => self.event_mask.load(Relaxed),
            (GLX_LARGEST_PBUFFER, &Kind::Pbuffer { largest, .. }) => largest.into(),
            (GLX_PRESERVED_CONTENTS, &Kind::Pbuffer { preserved, .. }) => preserved.into(),
            (GLX_SWAP_INTERVAL_EXT, _) => self.window().map_or(0, Surface::swap_interval),
            _ => return None,
        })
    }
}

fn refusal(missing: XError) -> impl FnOnce(Refusal) -> XError {
    move |refusal| match refusal {
        Refusal::Missing => missing,
        Refusal::Mismatch => XError::BadMatch,
    }
}

impl Display {
    /// A pbuffer belongs to the server, so the program's other connections to it know it too.
    fn find(&self, id: Xid) -> Option<Arc<GlxDrawable>> {
        let own = |display: &Self| display.drawables.lock().get(&id).cloned();
        own(self).or_else(|| {
            let mut found = self.siblings().into_iter().filter_map(|other| own(&other));
            found.find(|drawable| matches!(drawable.kind, Kind::Pbuffer { .. }))
        })
    }

    /// Like `find`. An X window that has not been drawn on yet gets the config of its visual.
    fn find_or_adopt(&self, id: Xid) -> Result<Arc<GlxDrawable>, XError> {
        let adopt = || {
            let visual = self.connection.visual_of(id as u32)?;
            let config = (0..self.connection.screen_count())
                .find_map(|screen| self.config_of_visual_id(screen, visual))?;
            self.adopt(id, config).ok()
        };
        self.find(id)
            .or_else(adopt)
            .ok_or(XError::GlxBadDrawable(id))
    }

    fn event_source(&self, id: Xid) -> Result<Arc<GlxDrawable>, XError> {
        let drawable = self.find_or_adopt(id)?;
        XError::GlxBadDrawable(id).unless(!matches!(drawable.kind, Kind::Pixmap(_)))?;
        Ok(drawable)
    }

    fn adopt(&self, id: Xid, config: FbConfig) -> Result<Arc<GlxDrawable>, XError> {
        let surface = self.window_surface(config, id);
        let surface = surface.map_err(refusal(XError::GlxBadDrawable(id)))?;
        let before = self
            .find(id)
            .and_then(|old| old.attribute(GLX_SWAP_INTERVAL_EXT));
        surface.set_swap_interval(before.unwrap_or(0));
        Ok(self.add(id, config, Kind::PlainWindow(surface)))
    }

    fn add(&self, id: Xid, config: FbConfig, kind: Kind) -> Arc<GlxDrawable> {
        let drawable = Arc::new(GlxDrawable {
            id,
            config,
            kind,
            event_mask: AtomicU32::new(0),
        });
        self.drawables.lock().insert(id, drawable.clone());
        drawable
    }

    fn add_with_new_id(&self, config: FbConfig, kind: Kind) -> Result<Xid, XError> {
        let id = self.connection.new_id().ok_or(XError::BadAlloc)?;
        Ok(self.add(id.into(), config, kind).id)
    }

    fn remove(&self, id: Xid, is_of_kind: fn(&Kind) -> bool) -> Option<()> {
        self.find(id)
            .filter(|drawable| is_of_kind(&drawable.kind))?;
        let mut owners = self.siblings().into_iter();
        let own = self.drawables.lock().remove(&id);
        own.or_else(|| owners.find_map(|other| other.drawables.lock().remove(&id)))
            .map(drop)
    }

    fn window_surface(&self, config: FbConfig, id: Xid) -> Result<Arc<Surface>, Refusal> {
        // Nobody tells us when a plain window is destroyed, so look now and then.
        let is_gone = |id: Xid| self.connection.size_of(id as u32).is_none();
        let mut drawables = self.drawables.lock();
        drawables.retain(|&id, old| !(matches!(old.kind, Kind::PlainWindow(_)) && is_gone(id)));
        Surface::window(
            &self.connection,
            config.screen(),
            config.buffers(),
            id as u32,
        )
        .map(Arc::new)
    }

    /// The drawable to bind a context to. A plain window takes on the context's config.
    pub fn bindable(&self, id: Xid, config: FbConfig) -> Result<Arc<GlxDrawable>, XError> {
        let known = self.find(id).filter(|known| {
            !matches!(known.kind, Kind::PlainWindow(_))
                || known.config.buffers() == config.buffers()
        });
        let Some(known) = known else {
            return self.adopt(id, config);
        };
        let mode = |config: FbConfig| (config.screen(), config.buffers().index_mode());
        XError::BadMatch.unless(mode(known.config) == mode(config))?;
        known.drawable().refresh();
        match &known.kind {
            Kind::Window(window) if !window.exists() => Err(XError::GlxBadWindow(id)),
            Kind::PlainWindow(window) if !window.exists() => Err(XError::GlxBadDrawable(id)),
            _ => Ok(known),
        }
    }

    fn create_pixmap(&self, config: FbConfig, pixmap: Xid) -> Result<Xid, XError> {
        let visual = config.entry.visual;
        let surface = Surface::pixmap(&self.connection, visual, config.buffers(), pixmap as u32);
        let surface = surface.map_err(refusal(XError::BadPixmap(pixmap)))?;
        self.add_with_new_id(config, Kind::Pixmap(Arc::new(surface)))
    }

    pub fn create_pbuffer(
        &self,
        config: Handle,
        attributes: impl Iterator<Item = (i32, i32)>,
    ) -> Result<Xid, XError> {
        let config = self.config(config).ok_or(XError::GlxBadFbConfig)?;
        let (mut size, mut largest, mut preserved) = ([0; 2], false, true);
        for (name, value) in attributes {
            match name {
                GLX_PBUFFER_WIDTH => size[0] = value as u32,
                GLX_PBUFFER_HEIGHT => size[1] = value as u32,
                GLX_LARGEST_PBUFFER => largest = value != 0,
                GLX_PRESERVED_CONTENTS => preserved = value != 0,
                // The specification names no error for others.
                _ => {}
            }
        }
        let pbuffer =
            Pbuffer::allocate(config.buffers(), size, largest).map_err(|_| XError::BadAlloc)?;
        let pbuffer = Arc::new(pbuffer);
        self.add_with_new_id(
            config,
            Kind::Pbuffer {
                pbuffer,
                largest,
                preserved,
            },
        )
    }
}

#[unsafe(no_mangle)]
extern "C" fn glXCreateWindow(
    display: XDisplay,
    config: Handle,
    window: Xid,
    _: AttributeList,
) -> Xid {
    display.request(Request::CreateWindow, |display| {
        let config = display.config(config).ok_or(XError::GlxBadFbConfig)?;
        let is_taken = display
            .find(window)
            .is_some_and(|old| matches!(old.kind, Kind::Window(_)));
        XError::BadAlloc.unless(!is_taken)?;
        let surface = display.window_surface(config, window);
        let surface = surface.map_err(refusal(XError::BadWindow(window)))?;
        Ok(display.add(window, config, Kind::Window(surface)).id)
    })
}

#[unsafe(no_mangle)]
extern "C" fn glXDestroyWindow(display: XDisplay, id: Xid) {
    display
        .if_known()
        .request(Request::DestroyWindow, |display| {
            let is_window = |kind: &Kind| matches!(kind, Kind::Window(_) | Kind::PlainWindow(_));
            let removed = display.remove(id, is_window);
            // Destroying the X window has destroyed this one too.
            XError::GlxBadWindow(id)
                .unless(removed.and(display.connection.size_of(id as u32)).is_some())
        });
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
    display
        .if_known()
        .request(Request::DestroyPixmap, |display| {
            let removed = display.remove(id, |kind| matches!(kind, Kind::Pixmap(_)));
            removed.ok_or(XError::GlxBadPixmap(id))
        });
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
    display
        .if_known()
        .request(Request::DestroyPbuffer, |display| {
            let removed = display.remove(id, |kind| matches!(kind, Kind::Pbuffer { .. }));
            removed.ok_or(XError::GlxBadPbuffer(id))
        });
}

#[unsafe(no_mangle)]
pub extern "C" fn glXQueryDrawable(display: XDisplay, id: Xid, name: c_int, value: Out<c_uint>) {
    display.request(Request::GetDrawableAttributes, |display| {
        let drawable = display.find_or_adopt(id)?;
        let is_window = drawable.window().is_some();
        let window_size = || display.connection.size_of(id as u32);
        let answer = match name {
            GLX_WIDTH if is_window => window_size().map(|size| size[0]),
            GLX_HEIGHT if is_window => window_size().map(|size| size[1]),
            GLX_MAX_SWAP_INTERVAL_EXT => Some(crate::window::MAX_SWAP_INTERVAL),
            _ => drawable.attribute(name),
        };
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

/// A window that has gone raises no error here: a user can close one at any moment, and Xlib's
/// default handler would end the program.
#[unsafe(no_mangle)]
extern "C" fn glXSwapBuffers(display: XDisplay, id: Xid) {
    display.if_known().request(Request::SwapBuffers, |display| {
        let drawable = display.find_or_adopt(id)?.drawable();
        with_current(|gl| gl.swap_buffers(&*drawable)).unwrap_or_else(|| drawable.swap());
        // freeglut's exit handler binds the context on whichever thread calls `exit`.
        GlxContext::rest_current();
        Ok(())
    });
}

#[unsafe(no_mangle)]
extern "C" fn glXCopySubBufferMESA(
    display: XDisplay,
    id: Xid,
    x: c_int,
    y: c_int,
    width: c_int,
    height: c_int,
) {
    display.request(Request::VendorPrivate, |display| {
        XError::BadValue.unless(width >= 0 && height >= 0)?;
        let drawable = display.find_or_adopt(id)?.drawable();
        with_current(Context::show_drawing);
        drawable.swap_area(Rect::sized(x, y, width as u32, height as u32));
        Ok(())
    });
}

#[unsafe(no_mangle)]
extern "C" fn glXSwapIntervalEXT(display: XDisplay, id: Xid, interval: c_int) {
    display.request(Request::VendorPrivate, |display| {
        let interval = u32::try_from(interval).map_err(|_| XError::BadValue)?;
        let drawable = display
            .find_or_adopt(id)
            .map_err(|_| XError::GlxBadWindow(id))?;
        if let Some(window) = drawable.window() {
            window.set_swap_interval(interval);
        }
        Ok(())
    });
}

#[unsafe(no_mangle)]
extern "C" fn glXSwapIntervalMESA(interval: c_int) -> c_int {
    guard(GLX_BAD_CONTEXT, || {
        match (u32::try_from(interval), GlxContext::current()) {
            (Err(_), _) => GLX_BAD_VALUE,
            (_, None) => GLX_BAD_CONTEXT,
            (Ok(interval), Some(_)) => {
                current_binding(|bound| bound.draw.window().map(|w| w.set_swap_interval(interval)));
                0
            }
        }
    })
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
    current_binding(|bound| bound.draw.attribute(GLX_SWAP_INTERVAL_EXT))
        .flatten()
        .unwrap_or(0)
}
