//! Rendering contexts, with WGL_ARB_create_context and WGL_ARB_make_current_read.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::{Bool, Error, report, succeeds};
use crate::context::Context;
use crate::enums::wgl::*;
use crate::ffi::pointers::AttributeList;
use crate::sys::lock::Mutex;
use crate::window::VersionRequest;
use crate::window::contexts::{Handle, Managed};
use crate::window::win32::{Canvas, Dc, PixelFormat};

pub struct Details {
    format: &'static PixelFormat,
    /// Whether the context has ever shared its objects. It cannot leave that group.
    shares: AtomicBool,
    /// What it was last made current with.
    bound: Mutex<Option<Bound>>,
}

#[derive(Clone)]
pub struct Bound {
    pub canvas: Arc<Canvas>,
    draw: Dc,
    read: Dc,
}

pub type WglContext = Managed<Details>;

pub fn with_current<R>(work: impl FnOnce(&mut Context) -> R) -> Option<R> {
    WglContext::current()?.with_context(work).ok()
}

pub fn current_binding() -> Option<Bound> {
    WglContext::current()?.bound.lock().clone()
}

fn find(context: Handle) -> Result<WglContext, Error> {
    WglContext::find(context).ok_or(Error::InvalidHandle)
}

fn create(dc: Dc, share: Option<&WglContext>) -> Result<Handle, Error> {
    let format = Canvas::of(dc)?.format;
    let details = Details {
        format,
        shares: share.is_some().into(),
        bound: Mutex::new(None),
    };
    let context = WglContext::create(format.config, share, details)?;
    share.inspect(|share| share.shares.store(true, Relaxed));
    Ok(context)
}

/// Leaves this thread with no context.
fn release() {
    let old = WglContext::current();
    WglContext::release_current();
    old.map(|old| old.bound.lock().take());
}

#[unsafe(no_mangle)]
extern "system" fn wglCreateContext(dc: Dc) -> Handle {
    wglCreateLayerContext(dc, 0)
}

#[unsafe(no_mangle)]
extern "system" fn wglCreateLayerContext(dc: Dc, plane: i32) -> Handle {
    report(|| {
        Error::InvalidParameter.unless(plane == 0)?;
        create(dc, None)
    })
}

pub extern "system" fn wglCreateContextAttribsARB(
    dc: Dc,
    share: Handle,
    attributes: AttributeList,
) -> Handle {
    const FORWARD_COMPATIBLE: i32 = WGL_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB;
    const PROFILES: [i32; 2] = [
        WGL_CONTEXT_CORE_PROFILE_BIT_ARB,
        WGL_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB,
    ];
    report(|| {
        Error::DcNotFound.unless(dc.exists())?;
        let share = WglContext::find_optional(share).ok_or(Error::InvalidOperation)?;
        let (mut version, mut debug) = (VersionRequest::default(), false);
        for (name, value) in attributes.pairs(0) {
            match name {
                WGL_CONTEXT_MAJOR_VERSION_ARB => version.major = value,
                WGL_CONTEXT_MINOR_VERSION_ARB => version.minor = value,
                WGL_CONTEXT_LAYER_PLANE_ARB if value == 0 => {}
                WGL_CONTEXT_FLAGS_ARB => {
                    let known = FORWARD_COMPATIBLE | WGL_CONTEXT_DEBUG_BIT_ARB;
                    Error::InvalidParameter.unless(value & !known == 0)?;
                    version.forward_compatible = value & FORWARD_COMPATIBLE != 0;
                    debug = value & WGL_CONTEXT_DEBUG_BIT_ARB != 0;
                }
                WGL_CONTEXT_PROFILE_MASK_ARB => {
                    Error::InvalidProfile.unless(PROFILES.contains(&value))?;
                }
                _ => return Err(Error::InvalidParameter),
            }
        }
        version.check().map_err(|_| Error::InvalidVersion)?;
        let context = create(dc, share.as_ref())?;
        if debug {
            find(context)?.with_context(Context::make_debug_context)?;
        }
        Ok(context)
    })
}

#[unsafe(no_mangle)]
extern "system" fn wglDeleteContext(context: Handle) -> Bool {
    succeeds(|| {
        let context = find(context)?;
        Error::Busy.unless(!context.is_current_elsewhere())?;
        if context.handle() == WglContext::current_handle() {
            release();
        }
        context.destroy();
        Canvas::forget_the_dead();
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "system" fn wglMakeCurrent(dc: Dc, context: Handle) -> Bool {
    wglMakeContextCurrentARB(dc, dc, context)
}

/// After a failure the old context stays current, as on Windows itself.
pub extern "system" fn wglMakeContextCurrentARB(draw: Dc, read: Dc, context: Handle) -> Bool {
    succeeds(|| {
        let old = WglContext::current();
        if context == Handle::NULL {
            Error::InvalidHandle.unless(old.is_some() || draw.exists())?;
            release();
            return Ok(());
        }
        let context = find(context)?;
        let [canvas, source] = [Canvas::of(draw)?, Canvas::of(read)?];
        let own = context.format.config;
        let same_type = |other: &Canvas| other.format.config.index_mode() == own.index_mode();
        let fits = canvas.format.config == own || canvas.is_pbuffer() && same_type(&canvas);
        Error::InvalidPixelFormat.unless(fits)?;
        Error::InvalidPixelType.unless(same_type(&source))?;
        context.make_current(|| {
            canvas.use_through(draw);
            [canvas.drawable(), source.drawable()].map(|drawable| {
                drawable.refresh();
                Some(drawable)
            })
        })?;
        old.map(|old| old.bound.lock().take());
        *context.bound.lock() = Some(Bound { canvas, draw, read });
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "system" fn wglGetCurrentContext() -> Handle {
    report(|| Ok(WglContext::current_handle()))
}

#[unsafe(no_mangle)]
extern "system" fn wglGetCurrentDC() -> Dc {
    report(|| Ok(current_binding().map_or(Dc::NULL, |bound| bound.draw)))
}

pub extern "system" fn wglGetCurrentReadDCARB() -> Dc {
    report(|| Ok(current_binding().map_or(Dc::NULL, |bound| bound.read)))
}

/// `newcomer` must have no objects, and never have shared any.
#[unsafe(no_mangle)]
extern "system" fn wglShareLists(owner: Handle, newcomer: Handle) -> Bool {
    succeeds(|| {
        let (owner, newcomer) = (find(owner)?, find(newcomer)?);
        if !newcomer.shares_with(&owner) {
            Error::InvalidOperation.unless(!newcomer.shares.load(Relaxed))?;
            Error::InvalidOperation.unless(newcomer.join(&owner)?)?;
            owner.shares.store(true, Relaxed);
            newcomer.shares.store(true, Relaxed);
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "system" fn wglCopyContext(source: Handle, destination: Handle, mask: u32) -> Bool {
    succeeds(|| {
        let (source, destination) = (find(source)?, find(destination)?);
        Error::InvalidPixelFormat.unless(source.format.config == destination.format.config)?;
        Error::Busy.unless(destination.handle() != WglContext::current_handle())?;
        if source.handle() == destination.handle() {
            return Ok(());
        }
        let copied = source.with_context(|source| {
            source.show_drawing();
            destination.with_context(|destination| destination.copy_state_from(source, mask))
        });
        copied??.map_err(|_| Error::NoResources)
    })
}
