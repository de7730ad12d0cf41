//! GLX contexts (GLX 1.4 §3.3.7, §3.3.9, §3.3.11 and §3.5).

use std::ffi::c_int;
use std::sync::Arc;

use super::Xid;
use super::config::FbConfig;
use super::display::{Display, XError};
use super::drawable::GlxDrawable;
use crate::context::Context;
use crate::enums::RenderMode;
use crate::enums::glx::*;
use crate::error::GlResult;
use crate::sys::lock::Mutex;
use crate::window::contexts::{Handle, InUse, Managed};
use crate::window::x11::font::{self, Glyph};
use crate::window::x11::{Connection, XVisualInfo};
use crate::window::{VersionRefusal, VersionRequest, version};

pub struct Details {
    config: FbConfig,
    /// The one that the context was made or last bound on. The two end together.
    connection: Mutex<Arc<Connection>>,
    /// What the context is current with. It keeps the drawables' IDs after they are destroyed.
    bound: Mutex<Option<Bound>>,
}

#[derive(Clone)]
pub struct Bound {
    pub display: Arc<Display>,
    pub draw: Arc<GlxDrawable>,
    pub read: Arc<GlxDrawable>,
}

pub type GlxContext = Managed<Details>;

impl From<InUse> for XError {
    fn from(_: InUse) -> Self {
        Self::BadAccess
    }
}

pub fn with_current<R>(work: impl FnOnce(&mut Context) -> R) -> Option<R> {
    GlxContext::current()?.with_context(work).ok()
}

pub fn current_binding() -> Option<Bound> {
    GlxContext::current()?.bound.lock().clone()
}

/// Other drivers let a thread go on naming a destroyed context for as long as it stays current.
pub fn find(context: Handle) -> Result<GlxContext, XError> {
    let current = GlxContext::current().filter(|current| current.handle() == context);
    current
        .or_else(|| GlxContext::find(context))
        .ok_or(XError::GlxBadContext)
}

fn render_type(config: FbConfig) -> c_int {
    match config.buffers().index_mode() {
        true => GLX_COLOR_INDEX_TYPE,
        false => GLX_RGBA_TYPE,
    }
}

impl GlxContext {
    pub(super) fn destroy_those_of_closed_displays() {
        let is_orphan = |context: &Self| !context.connection.lock().is_open();
        let orphans = Self::all().into_iter().filter(is_orphan);
        orphans.for_each(|context| context.destroy());
    }

    pub fn attribute(&self, name: c_int) -> Option<c_int> {
        match name {
            GLX_RENDER_TYPE => Some(render_type(self.config)),
            GLX_FBCONFIG_ID | GLX_SCREEN | GLX_VISUAL_ID => self.config.attribute(name),
            _ => None,
        }
    }

    fn set_binding(&self, bound: Option<Bound>) {
        // Dropping a drawable talks to the server, so the lock must be free by then.
        let _old = std::mem::replace(&mut *self.bound.lock(), bound);
    }

    /// This thread's context, unless another has taken it between frames.
    fn outgoing() -> Option<Self> {
        Self::current().filter(|old| !old.is_current_elsewhere())
    }

    pub fn copy_to(&self, destination: &Self, mask: u32) -> Result<(), XError> {
        XError::BadMatch.unless(self.config.screen() == destination.config.screen())?;
        XError::BadAccess.unless(destination.handle() != Self::current_handle())?;
        if self.handle() == destination.handle() {
            return Ok(());
        }
        let copied = self.with_context(|source| {
            source.show_drawing();
            destination.with_context(|destination| destination.copy_state_from(source, mask))
        });
        copied??.map_err(|_| XError::BadAlloc)
    }
}

fn check_switch(drawables: [Xid; 2], context: Handle) -> Result<(), XError> {
    XError::BadMatch.unless(drawables.map(|id| id == 0) == [context == Handle::NULL; 2])?;
    let is_picking = with_current(|gl| gl.state.render_mode != RenderMode::Render);
    XError::GlxBadContextState
        .unless(is_picking != Some(true) || context == GlxContext::current_handle())
}

/// `glXMakeContextCurrent` with no context.
pub fn release(drawables: [Xid; 2]) -> Result<(), XError> {
    check_switch(drawables, Handle::NULL)?;
    GlxContext::outgoing().inspect(|old| old.set_binding(None));
    GlxContext::release_current();
    Ok(())
}

/// Whether the program has asked freeglut for this version. freeglut settles for any context where
/// it cannot ask, but ends the program where it asks and is refused.
fn is_freegluts(version: &VersionRequest) -> bool {
    const GLUT_INIT_STATE: u32 = 0x7C;
    const GLUT_INIT_MAJOR_VERSION: u32 = 0x200;
    const GLUT_INIT_MINOR_VERSION: u32 = 0x201;
    type Get = extern "C" fn(u32) -> c_int;
    // SAFETY: the names are C strings, and every GLUT's `glutGet` has this type.
    let get = unsafe {
        let find = |name: &std::ffi::CStr| libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr());
        let get = std::mem::transmute::<*mut libc::c_void, Option<Get>>(find(c"glutGet"));
        get.filter(|_| !find(c"glutInitContextVersion").is_null())
    };
    get.is_some_and(|get| {
        get(GLUT_INIT_STATE) != 0
            && get(GLUT_INIT_MAJOR_VERSION) == version.major
            && get(GLUT_INIT_MINOR_VERSION) == version.minor
    })
}

impl Display {
    pub fn create_context(
        &self,
        config: FbConfig,
        wanted_type: c_int,
        share: Handle,
    ) -> Result<Handle, XError> {
        XError::BadValue.unless(matches!(wanted_type, GLX_RGBA_TYPE | GLX_COLOR_INDEX_TYPE))?;
        // freeglut and others pass GLX_RGBA_TYPE whatever their config is.
        XError::BadMatch.unless(wanted_type == GLX_RGBA_TYPE || config.buffers().index_mode())?;
        let share = GlxContext::find_optional(share).ok_or(XError::GlxBadContext)?;
        let same_screen = |other: &GlxContext| other.config.screen() == config.screen();
        XError::BadMatch.unless(share.as_ref().is_none_or(same_screen))?;
        let details = Details {
            config,
            connection: Mutex::new(self.connection.clone()),
            bound: Mutex::new(None),
        };
        GlxContext::create(config.buffers(), share.as_ref(), details).map_err(|_| XError::BadAlloc)
    }

    pub fn create_context_for_visual(
        &self,
        info: Option<&XVisualInfo>,
        share: Handle,
    ) -> Result<Handle, XError> {
        let config = info.and_then(|info| self.config_of_visual(info));
        let config = config.ok_or(XError::BadValue)?;
        self.create_context(config, render_type(config), share)
    }

    /// GLX_ARB_create_context and its profile extension.
    pub fn create_context_as_asked(
        &self,
        config: FbConfig,
        share: Handle,
        asked: impl Iterator<Item = (i32, i32)> + Clone,
    ) -> Result<Handle, XError> {
        const FORWARD_COMPATIBLE: i32 = GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB;
        const PROFILES: [i32; 2] = [
            GLX_CONTEXT_CORE_PROFILE_BIT_ARB,
            GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB,
        ];
        const GLUTINS_ORDER: [i32; 3] = [
            GLX_CONTEXT_PROFILE_MASK_ARB,
            GLX_CONTEXT_MAJOR_VERSION_ARB,
            GLX_CONTEXT_MINOR_VERSION_ARB,
        ];
        let (mut version, mut render_type) = (VersionRequest::default(), GLX_RGBA_TYPE);
        let mut debug = false;
        for (name, value) in asked.clone() {
            match name {
                GLX_CONTEXT_MAJOR_VERSION_ARB => version.major = value,
                GLX_CONTEXT_MINOR_VERSION_ARB => version.minor = value,
                GLX_RENDER_TYPE => render_type = value,
                GLX_CONTEXT_FLAGS_ARB => {
                    let known = FORWARD_COMPATIBLE | GLX_CONTEXT_DEBUG_BIT_ARB;
                    XError::BadValue.unless(value & !known == 0)?;
                    version.forward_compatible = value & FORWARD_COMPATIBLE != 0;
                    debug = value & GLX_CONTEXT_DEBUG_BIT_ARB != 0;
                }
                GLX_CONTEXT_PROFILE_MASK_ARB => {
                    XError::GlxBadProfile.unless(PROFILES.contains(&value))?
                }
                _ => return Err(XError::BadValue),
            }
        }
        let takes_any = version::indulges_toolkits()
            && (version::is_glutins_default(asked, GLUTINS_ORDER, GLX_CONTEXT_FLAGS_ARB)
                || is_freegluts(&version));
        if !takes_any {
            version.check().map_err(|refusal| match refusal {
                VersionRefusal::Undefined => XError::BadMatch,
                VersionRefusal::Unavailable => XError::GlxBadFbConfig,
            })?;
        }
        let context = self.create_context(config, render_type, share)?;
        if debug {
            find(context)?.with_context(Context::make_debug_context)?;
        }
        Ok(context)
    }

    pub fn make_current(
        self: &Arc<Self>,
        [draw, read]: [Xid; 2],
        context: Handle,
    ) -> Result<(), XError> {
        let old = GlxContext::outgoing();
        check_switch([draw, read], context)?;
        let context = find(context)?;
        XError::BadAccess.unless(context.is_available())?;
        // Looking at a window may resize its buffers.
        with_current(Context::show_drawing);
        let draw = self.bindable(draw, context.config)?;
        let read = match read == draw.id {
            true => draw.clone(),
            false => self.bindable(read, context.config)?,
        };
        context.make_current(|| [Some(draw.drawable()), Some(read.drawable())])?;
        old.inspect(|old| old.set_binding(None));
        *context.connection.lock() = self.connection.clone();
        context.set_binding(Some(Bound {
            display: self.clone(),
            draw,
            read,
        }));
        Ok(())
    }

    /// `glXUseXFont`.
    pub fn define_font(
        &self,
        font: Xid,
        first: c_int,
        count: c_int,
        list_base: c_int,
    ) -> Result<(), XError> {
        let defined = with_current(|gl| {
            XError::GlxBadContextState.unless(!gl.is_compiling())?;
            gl.show_drawing();
            let mut name = list_base as u32;
            let characters = first..first.saturating_add(count);
            let done = font::glyphs(&self.connection, font as u32, characters, |glyph| {
                // List 0 does not exist, but programs that start there expect the rest to work.
                let defined = if name == 0 {
                    Ok(())
                } else {
                    define_glyph(gl, name, glyph)
                };
                name = name.wrapping_add(1);
                defined.map_err(|error| gl.raise(error)).is_ok()
            });
            done.ok_or(XError::BadFont(font))
        });
        defined.unwrap_or(Ok(()))
    }
}

fn define_glyph(gl: &mut Context, list: u32, glyph: Option<Glyph>) -> GlResult {
    gl.define_list(list, |gl| {
        glyph.map_or(Ok(()), |glyph| {
            gl.submit_bitmap(
                glyph.size.map(u32::from),
                glyph.origin,
                [glyph.advance, 0.0],
                &glyph.rows,
            )
        })
    })
}
