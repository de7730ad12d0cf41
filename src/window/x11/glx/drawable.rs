//! GLX windows, pixmaps and pbuffers (GLX 1.4 §3.3.4 to §3.3.6, §3.3.8 and §3.3.10).

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::Xid;
use super::config::FbConfig;
use super::context::{GlxContext, current_binding, with_current};
use super::display::{Display, XError};
use crate::context::Context;
use crate::enums::glx::*;
use crate::surface::{Drawable, Rect};
use crate::window::contexts::Handle;
use crate::window::native::{NativeSurface, Refusal};
use crate::window::x11::surface::Surface;
use crate::window::{MAX_SWAP_INTERVAL, Pbuffer};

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
    pub event_mask: AtomicU32,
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

    pub fn swap_interval(&self) -> u32 {
        self.window().map_or(0, Surface::swap_interval)
    }

    fn set_swap_interval(&self, interval: u32) {
        self.window()
            .inspect(|window| window.set_swap_interval(interval));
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
            (GLX_SWAP_INTERVAL_EXT, _) => self.swap_interval(),
            (GLX_MAX_SWAP_INTERVAL_EXT, _) => MAX_SWAP_INTERVAL,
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

    pub fn event_source(&self, id: Xid) -> Result<Arc<GlxDrawable>, XError> {
        let drawable = self.find_or_adopt(id)?;
        XError::GlxBadDrawable(id).unless(!matches!(drawable.kind, Kind::Pixmap(_)))?;
        Ok(drawable)
    }

    fn adopt(&self, id: Xid, config: FbConfig) -> Result<Arc<GlxDrawable>, XError> {
        let surface = self.window_surface(config, id);
        let surface = surface.map_err(refusal(XError::GlxBadDrawable(id)))?;
        surface.set_swap_interval(self.find(id).map_or(0, |old| old.swap_interval()));
        Ok(self.add(id, config, Kind::PlainWindow(surface)))
    }

    fn add(&self, id: Xid, config: FbConfig, kind: Kind) -> Arc<GlxDrawable> {
        let drawable = Arc::new(GlxDrawable {
            id,
            config,
            kind,
            event_mask: AtomicU32::new(0),
        });
        // Dropping a drawable talks to the server, so the lock must be free by then.
        let _old = self.drawables.lock().insert(id, drawable.clone());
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
        let known: Vec<_> = self.drawables.lock().values().cloned().collect();
        let is_plain = |old: &&Arc<GlxDrawable>| matches!(old.kind, Kind::PlainWindow(_));
        for old in known.iter().filter(is_plain) {
            if self.connection.size_of(old.id as u32).is_none() {
                self.drawables.lock().remove(&old.id);
            }
        }
        Surface::window(
            &self.connection,
            config.screen(),
            config.buffers(),
            id as u32,
        )
        .map(Arc::new)
    }

    /// The drawable to bind a context to. A plain window takes on the context's config.
    pub(super) fn bindable(&self, id: Xid, config: FbConfig) -> Result<Arc<GlxDrawable>, XError> {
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

    pub fn create_pixmap(&self, config: FbConfig, pixmap: Xid) -> Result<Xid, XError> {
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

    pub fn create_window(&self, config: Handle, window: Xid) -> Result<Xid, XError> {
        let config = self.config(config).ok_or(XError::GlxBadFbConfig)?;
        let is_taken = self
            .find(window)
            .is_some_and(|old| matches!(old.kind, Kind::Window(_)));
        XError::BadAlloc.unless(!is_taken)?;
        let surface = self.window_surface(config, window);
        let surface = surface.map_err(refusal(XError::BadWindow(window)))?;
        Ok(self.add(window, config, Kind::Window(surface)).id)
    }

    pub fn destroy_window(&self, id: Xid) -> Result<(), XError> {
        let is_window = |kind: &Kind| matches!(kind, Kind::Window(_) | Kind::PlainWindow(_));
        let removed = self.remove(id, is_window);
        // Destroying the X window has destroyed this one too.
        XError::GlxBadWindow(id).unless(removed.and(self.connection.size_of(id as u32)).is_some())
    }

    pub fn destroy_pixmap(&self, id: Xid) -> Result<(), XError> {
        let removed = self.remove(id, |kind| matches!(kind, Kind::Pixmap(_)));
        removed.ok_or(XError::GlxBadPixmap(id))
    }

    pub fn destroy_pbuffer(&self, id: Xid) -> Result<(), XError> {
        let removed = self.remove(id, |kind| matches!(kind, Kind::Pbuffer { .. }));
        removed.ok_or(XError::GlxBadPbuffer(id))
    }

    pub fn drawable_attribute(&self, id: Xid, name: c_int) -> Result<Option<u32>, XError> {
        let drawable = self.find_or_adopt(id)?;
        let is_window = drawable.window().is_some();
        let window_size = || self.connection.size_of(id as u32);
        Ok(match name {
            GLX_WIDTH if is_window => window_size().map(|size| size[0]),
            GLX_HEIGHT if is_window => window_size().map(|size| size[1]),
            _ => drawable.attribute(name),
        })
    }

    /// A window that has gone raises no error here: a user can close one at any moment, and Xlib's
    /// default handler would end the program.
    pub fn swap(&self, id: Xid) -> Result<(), XError> {
        let drawable = self.find_or_adopt(id)?.drawable();
        with_current(|gl| gl.swap_buffers(&*drawable)).unwrap_or_else(|| drawable.swap());
        // freeglut's exit handler binds the context on whichever thread calls `exit`.
        GlxContext::rest_current();
        Ok(())
    }

    pub fn swap_area(&self, id: Xid, area: Rect) -> Result<(), XError> {
        let drawable = self.find_or_adopt(id)?.drawable();
        with_current(Context::show_drawing);
        drawable.swap_area(area);
        Ok(())
    }

    pub fn set_swap_interval(&self, id: Xid, interval: c_int) -> Result<(), XError> {
        let interval = u32::try_from(interval).map_err(|_| XError::BadValue)?;
        let drawable = self.find_or_adopt(id).ok();
        drawable
            .ok_or(XError::GlxBadWindow(id))?
            .set_swap_interval(interval);
        Ok(())
    }
}

/// `glXSwapIntervalMESA`. Returns GLX's code.
pub fn set_current_swap_interval(interval: c_int) -> c_int {
    match (u32::try_from(interval), current_binding()) {
        (Err(_), _) => GLX_BAD_VALUE,
        (_, None) => GLX_BAD_CONTEXT,
        (Ok(interval), Some(bound)) => {
            bound.draw.set_swap_interval(interval);
            0
        }
    }
}
