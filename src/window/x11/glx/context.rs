//! GLX contexts (GLX 1.4 §3.3.7, §3.3.9, §3.3.11 and §3.5).

use std::ffi::{c_int, c_ulong};
use std::sync::Arc;

use super::config::FbConfig;
use super::display::{Display, Request, XDisplay, XError};
use super::drawable::GlxDrawable;
use super::{Bool, Xid};
use crate::context::Context;
use crate::enums::RenderMode;
use crate::enums::glx::*;
use crate::error::GlResult;
use crate::ffi::guard;
use crate::ffi::pointers::{AttributeList, Out};
use crate::sys::lock::Mutex;
use crate::window::contexts::{Handle, InUse, Managed};
use crate::window::x11::{self, Glyph, XVisualInfo};
use crate::window::{VersionRefusal, VersionRequest};

pub struct Details {
    config: FbConfig,
    /// What the context is current with. It keeps the drawables' IDs after they are destroyed.
    bound: Mutex<Option<Bound>>,
}

#[derive(Clone)]
pub struct Bound {
    display: Arc<Display>,
    pub draw: Arc<GlxDrawable>,
    read: Arc<GlxDrawable>,
}

pub type GlxContext = Managed<Details>;

impl From<InUse> for XError {
    fn from(_: InUse) -> Self {
        Self::BadAccess
    }
}

pub fn with_current<R>(work: impl FnOnce(&mut Context) -> R) -> Option<R> {
    guard(None, || GlxContext::current()?.with_context(work).ok())
}

pub fn current_binding<R>(work: impl FnOnce(&Bound) -> R) -> Option<R> {
    guard(None, || {
        GlxContext::current()?.bound.lock().as_ref().map(work)
    })
}

/// Other drivers let a thread go on naming a destroyed context for as long as it stays current.
fn find(context: Handle) -> Result<GlxContext, XError> {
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

fn create(config: FbConfig, wanted_type: c_int, share: Handle) -> Result<Handle, XError> {
    XError::BadValue.unless(matches!(wanted_type, GLX_RGBA_TYPE | GLX_COLOR_INDEX_TYPE))?;
    // freeglut and others pass GLX_RGBA_TYPE whatever their config is.
    XError::BadMatch.unless(wanted_type == GLX_RGBA_TYPE || config.buffers().index_mode())?;
    let share = GlxContext::find_optional(share).ok_or(XError::GlxBadContext)?;
    let same_screen = |other: &GlxContext| other.config.screen() == config.screen();
    XError::BadMatch.unless(share.as_ref().is_none_or(same_screen))?;
    let details = Details {
        config,
        bound: Mutex::new(None),
    };
    GlxContext::create(config.buffers(), share.as_ref(), details).map_err(|_| XError::BadAlloc)
}

#[unsafe(no_mangle)]
extern "C" fn glXCreateContext(
    display: XDisplay,
    info: Option<&XVisualInfo>,
    share: Handle,
    _direct: Bool,
) -> Handle {
    display.request(Request::CreateContext, |display| {
        let config = info.and_then(|info| display.config_of_visual(info));
        let config = config.ok_or(XError::BadValue)?;
        create(config, render_type(config), share)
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
        create(
            display.config(config).ok_or(XError::GlxBadFbConfig)?,
            render_type,
            share,
        )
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
    const FORWARD_COMPATIBLE: i32 = GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB;
    const PROFILES: [i32; 2] = [
        GLX_CONTEXT_CORE_PROFILE_BIT_ARB,
        GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB,
    ];
    display.request(Request::CreateContextAttribs, |display| {
        let config = display.config(config).ok_or(XError::GlxBadFbConfig)?;
        let (mut version, mut render_type) = (VersionRequest::default(), GLX_RGBA_TYPE);
        for (name, value) in attributes.pairs(0) {
            match name {
                GLX_CONTEXT_MAJOR_VERSION_ARB => version.major = value,
                GLX_CONTEXT_MINOR_VERSION_ARB => version.minor = value,
                GLX_RENDER_TYPE => render_type = value,
                GLX_CONTEXT_FLAGS_ARB => {
                    let known = FORWARD_COMPATIBLE | GLX_CONTEXT_DEBUG_BIT_ARB;
                    XError::BadValue.unless(value & !known == 0)?;
                    version.forward_compatible = value & FORWARD_COMPATIBLE != 0;
                }
                GLX_CONTEXT_PROFILE_MASK_ARB => {
                    XError::GlxBadProfile.unless(PROFILES.contains(&value))?
                }
                _ => return Err(XError::BadValue),
            }
        }
        version.check().map_err(|refusal| match refusal {
            VersionRefusal::Undefined => XError::BadMatch,
            VersionRefusal::Unavailable => XError::GlxBadFbConfig,
        })?;
        create(config, render_type, share)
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
    let status = display.report(Request::QueryContext, || {
        let config = find(context)?.config;
        value.set(match name {
            GLX_FBCONFIG_ID => config.id as c_int,
            GLX_RENDER_TYPE => render_type(config),
            GLX_SCREEN => config.screen() as c_int,
            GLX_VISUAL_ID_EXT => config.entry.visual.id as c_int,
            _ => return Ok(Some(GLX_BAD_ATTRIBUTE)),
        });
        Ok(Some(0))
    });
    status.unwrap_or(GLX_BAD_CONTEXT)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXMakeContextCurrent(
    display: XDisplay,
    draw: Xid,
    read: Xid,
    context: Handle,
) -> Bool {
    let is_release = context == Handle::NULL;
    let old = GlxContext::current().filter(|old| !old.is_current_elsewhere());
    let check = || {
        XError::BadMatch.unless([draw == 0, read == 0] == [is_release; 2])?;
        let is_picking = with_current(|gl| gl.state.render_mode != RenderMode::Render);
        XError::GlxBadContextState
            .unless(is_picking != Some(true) || context == GlxContext::current_handle())
    };
    let forget_old_binding = || old.as_ref().map(|old| old.bound.lock().take());
    if is_release {
        return display.if_known().report(Request::MakeContextCurrent, || {
            check()?;
            forget_old_binding();
            GlxContext::release_current();
            Ok(1)
        });
    }
    display.request(Request::MakeContextCurrent, |display| {
        check()?;
        let context = find(context)?;
        XError::BadAccess.unless(context.is_available())?;
        // Looking at a window may resize its buffers.
        with_current(Context::show_drawing);
        let draw = display.bindable(draw, context.config)?;
        let read = match read == draw.id {
            true => draw.clone(),
            false => display.bindable(read, context.config)?,
        };
        context.make_current(|| [Some(draw.drawable()), Some(read.drawable())])?;
        forget_old_binding();
        let display = display.clone();
        *context.bound.lock() = Some(Bound {
            display,
            draw,
            read,
        });
        Ok(1)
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
        let (source, destination) = (find(source)?, find(destination)?);
        XError::BadMatch.unless(source.config.screen() == destination.config.screen())?;
        XError::BadAccess.unless(destination.handle() != GlxContext::current_handle())?;
        if source.handle() != destination.handle() {
            source
                .with_context(|source| {
                    source.show_drawing();
                    destination.with_context(|destination| {
                        destination.copy_state_from(source, mask as u32)
                    })
                })??
                .map_err(|_| XError::BadAlloc)?;
        }
        Ok(())
    });
}

#[unsafe(no_mangle)]
extern "C" fn glXGetCurrentContext() -> Handle {
    GlxContext::current_handle()
}

#[unsafe(no_mangle)]
extern "C" fn glXGetCurrentDrawable() -> Xid {
    current_binding(|bound| bound.draw.id).unwrap_or(0)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetCurrentReadDrawable() -> Xid {
    current_binding(|bound| bound.read.id).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C" fn glXGetCurrentDisplay() -> XDisplay {
    current_binding(|bound| bound.display.pointer()).unwrap_or(XDisplay::NULL)
}

#[unsafe(no_mangle)]
extern "C" fn glXWaitGL() {
    with_current(Context::show_drawing);
}

#[unsafe(no_mangle)]
extern "C" fn glXWaitX() {
    with_current(Context::await_foreign_drawing);
}

#[unsafe(no_mangle)]
extern "C" fn glXUseXFont(font: Xid, first: c_int, count: c_int, list_base: c_int) {
    glXGetCurrentDisplay().request(Request::UseXFont, |display| {
        let defined = with_current(|gl| {
            XError::GlxBadContextState.unless(!gl.is_compiling())?;
            gl.show_drawing();
            let mut name = list_base as u32;
            let characters = first..first.saturating_add(count);
            let done = x11::glyphs(&display.connection, font as u32, characters, |glyph| {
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
    });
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
