//! OSMesa: drawing into the caller's memory, with no window system. `include/GL/osmesa.h` and
//! `docs/osmesa.md` describe it.

mod canvas;

use std::ffi::{c_char, c_void};
use std::sync::Arc;

use super::{guard, proc_address};
use crate::context::Context;
use crate::error::{GlError, GlResult};
use crate::ffi::pointers::{AttributeList, Out};
use crate::format::{BaseFormat, Element, Format, Order};
use crate::gl::*;
use crate::limits::MAX_VIEWPORT_SIZE;
use crate::surface::Config;
use crate::sys::lock::Mutex;
use crate::window::VersionRequest;
use crate::window::contexts::{Handle, Managed};
use canvas::{Canvas, Layout};

const OSMESA_BGRA: GLenum = 0x1;
const OSMESA_ARGB: GLenum = 0x2;
const OSMESA_BGR: GLenum = 0x4;
const OSMESA_RGB_565: GLenum = 0x5;
const OSMESA_ROW_LENGTH: i32 = 0x10;
const OSMESA_Y_UP: i32 = 0x11;
const OSMESA_WIDTH: i32 = 0x20;
const OSMESA_HEIGHT: i32 = 0x21;
const OSMESA_FORMAT: i32 = 0x22;
const OSMESA_TYPE: i32 = 0x23;
const OSMESA_MAX_WIDTH: i32 = 0x24;
const OSMESA_MAX_HEIGHT: i32 = 0x25;
const OSMESA_DEPTH_BITS: i32 = 0x30;
const OSMESA_STENCIL_BITS: i32 = 0x31;
const OSMESA_ACCUM_BITS: i32 = 0x32;
const OSMESA_PROFILE: i32 = 0x33;
const OSMESA_CORE_PROFILE: i32 = 0x34;
const OSMESA_COMPAT_PROFILE: i32 = 0x35;
const OSMESA_CONTEXT_MAJOR_VERSION: i32 = 0x36;
const OSMESA_CONTEXT_MINOR_VERSION: i32 = 0x37;

const UNKNOWN_NAME: GlError = GlError::InvalidEnum("OSMesa has no such parameter");

struct Details {
    format: GLenum,
    canvas: Arc<Canvas>,
    /// With the type that the program named.
    layout: Mutex<(Layout, GLenum)>,
}

type OsMesaContext = Managed<Details>;

fn pixel_format(format: GLenum, kind: GLenum) -> Option<Format> {
    let order = match (format, kind) {
        (GL_COLOR_INDEX, GL_UNSIGNED_BYTE) => return Some(Format::INDEX8),
        (OSMESA_RGB_565, GL_UNSIGNED_SHORT_5_6_5) => return Some(Format::RGB565),
        (GL_RGBA, _) => Order::Rgba,
        (OSMESA_BGRA, _) => Order::Bgra,
        (OSMESA_ARGB, _) => Order::Argb,
        (GL_RGB, _) => Order::Rgb,
        (OSMESA_BGR, _) => Order::Bgr,
        _ => return None,
    };
    let element = match kind {
        GL_UNSIGNED_BYTE => Element::U8,
        GL_UNSIGNED_SHORT => Element::U16,
        GL_FLOAT => Element::F32,
        _ => return None,
    };
    Some(Format::new(element, order))
}

fn create(format: GLenum, [depth, stencil, accum]: [i32; 3], share: Handle) -> Option<Handle> {
    let (kind, base) = match format {
        GL_COLOR_INDEX => (GL_UNSIGNED_BYTE, BaseFormat::Index),
        OSMESA_RGB_565 => (GL_UNSIGNED_SHORT_5_6_5, BaseFormat::Rgb),
        GL_RGB | OSMESA_BGR => (GL_UNSIGNED_BYTE, BaseFormat::Rgb),
        _ => (GL_UNSIGNED_BYTE, BaseFormat::Rgba),
    };
    let config = Config {
        depth: match depth {
            ..=0 => None,
            1..=16 => Some(Format::DEPTH16),
            _ => Some(Format::DEPTH24),
        },
        stencil: stencil > 0,
        accum: accum > 0 && base != BaseFormat::Index,
        ..Config::plain(pixel_format(format, kind)?, base)
    };
    let layout = Layout {
        address: 0,
        format: config.color,
        size: [0, 0],
        row_length: 0,
        y_up: true,
    };
    let details = Details {
        format,
        canvas: Arc::new(Canvas::new(config)),
        layout: Mutex::new((layout, kind)),
    };
    let share = OsMesaContext::find_optional(share)?;
    OsMesaContext::create(config, share.as_ref(), details).ok()
}

/// Changes where a context draws, and makes it current. Queued work goes to the old place first.
fn bind(context: &OsMesaContext, change: impl FnOnce(&mut (Layout, GLenum))) {
    // Programs move a context between threads without releasing it, since Mesa lets them.
    context.take_over();
    _ = context.make_current(|| {
        let mut layout = context.layout.lock();
        change(&mut layout);
        // SAFETY: that is what a program promises by naming the memory.
        unsafe { context.canvas.adopt(layout.0) };
        [Some(context.canvas.clone()), Some(context.canvas.clone())]
    });
}

/// Runs a command that reports through `glGetError`.
fn on_current(work: impl FnOnce(&OsMesaContext) -> GlResult) {
    guard((), || {
        let Some(context) = OsMesaContext::current() else {
            return;
        };
        // As in `bind`: another thread may have had it meanwhile.
        context.take_over();
        if let Err(error) = work(&context) {
            _ = context.with_context(|gl| gl.raise(error));
        }
    });
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaCreateContext(format: GLenum, share: Handle) -> Handle {
    OSMesaCreateContextExt(format, 24, 8, 16, share)
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaCreateContextExt(
    format: GLenum,
    depth: i32,
    stencil: i32,
    accum: i32,
    share: Handle,
) -> Handle {
    guard(None, || create(format, [depth, stencil, accum], share)).unwrap_or_default()
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaCreateContextAttribs(
    attributes: AttributeList,
    share: Handle,
) -> Handle {
    let created = guard(None, || {
        let (mut format, mut bits, mut core) = (GL_RGBA, [0; 3], false);
        let mut version = VersionRequest::default();
        for (name, value) in attributes.pairs(0) {
            match (name, value) {
                (OSMESA_FORMAT, _) => format = value as GLenum,
                (OSMESA_DEPTH_BITS, 0..) => bits[0] = value,
                (OSMESA_STENCIL_BITS, 0..) => bits[1] = value,
                (OSMESA_ACCUM_BITS, 0..) => bits[2] = value,
                (OSMESA_PROFILE, OSMESA_COMPAT_PROFILE) => core = false,
                (OSMESA_PROFILE, OSMESA_CORE_PROFILE) => core = true,
                (OSMESA_CONTEXT_MAJOR_VERSION, _) => version.major = value,
                (OSMESA_CONTEXT_MINOR_VERSION, _) => version.minor = value,
                _ => return None,
            }
        }
        if core {
            // The first version with profiles.
            (version.major, version.minor) = (version.major, version.minor).max((3, 2));
        }
        version.check().ok()?;
        create(format, bits, share)
    });
    created.unwrap_or_default()
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaDestroyContext(context: Handle) {
    guard(None, || {
        let context = OsMesaContext::find(context)?;
        // The caller's buffer may be gone, but other contexts may still want a shared texture.
        _ = context.with_context(|gl| gl.queues_for_object().then(|| gl.complete_drawing()));
        context.abandon();
        Some(())
    });
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaMakeCurrent(
    context: Handle,
    buffer: *mut c_void,
    kind: GLenum,
    width: u32,
    height: u32,
) -> GLboolean {
    let bound = guard(None, || {
        if context == Handle::NULL && buffer.is_null() {
            OsMesaContext::release_current();
            return Some(());
        }
        let context = OsMesaContext::find(context)?;
        let format = pixel_format(context.format, kind)?;
        let fits = |n| (1..=MAX_VIEWPORT_SIZE).contains(&n);
        (!buffer.is_null() && fits(width) && fits(height)).then(|| {
            bind(&context, |(layout, named_kind)| {
                layout.address = buffer.expose_provenance();
                (layout.format, layout.size, *named_kind) = (format, [width, height], kind);
            });
        })
    });
    bound.is_some().into()
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaGetCurrentContext() -> Handle {
    OsMesaContext::current_handle()
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaPixelStore(name: i32, value: i32) {
    on_current(|context| {
        match name {
            OSMESA_ROW_LENGTH => {
                GlError::InvalidValue("the row length is negative").unless(value >= 0)?;
                bind(context, |(layout, _)| layout.row_length = value as u32);
            }
            OSMESA_Y_UP => bind(context, |(layout, _)| layout.y_up = value != 0),
            _ => return Err(UNKNOWN_NAME),
        }
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaGetIntegerv(name: i32, value: Out<u32>) {
    // Programs ask for the limits before they have a buffer to bind.
    if matches!(name, OSMESA_MAX_WIDTH | OSMESA_MAX_HEIGHT) {
        return value.set(MAX_VIEWPORT_SIZE);
    }
    on_current(|context| {
        let (layout, kind) = *context.layout.lock();
        value.set(match name {
            OSMESA_WIDTH => layout.size[0],
            OSMESA_HEIGHT => layout.size[1],
            OSMESA_FORMAT => context.format,
            OSMESA_TYPE => kind,
            OSMESA_ROW_LENGTH => layout.row_length,
            OSMESA_Y_UP => layout.y_up.into(),
            _ => return Err(UNKNOWN_NAME),
        });
        Ok(())
    });
}

/// Answers with the size of a bound context and what `describe` says, or else with zeroes.
fn get_buffer(
    context: Handle,
    (width, height, detail, address): (Out<u32>, Out<u32>, Out<u32>, Out<usize>),
    describe: impl FnOnce(&Details, &Layout) -> Option<(u32, usize)>,
) -> GLboolean {
    let found = guard(None, || {
        let context = OsMesaContext::find(context)?;
        let layout = Some(context.layout.lock().0).filter(|layout| layout.address != 0)?;
        if context.handle() == OsMesaContext::current_handle() {
            context.take_over();
            _ = context.with_context(Context::complete_drawing);
        }
        Some((layout.size, describe(&context, &layout)?))
    });
    let (size, (detail_value, address_value)) = found.unwrap_or_default();
    width.set(size[0]);
    height.set(size[1]);
    detail.set(detail_value);
    address.set(address_value);
    found.is_some().into()
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaGetDepthBuffer(
    context: Handle,
    width: Out<u32>,
    height: Out<u32>,
    bytes_per_value: Out<u32>,
    buffer: Out<usize>,
) -> GLboolean {
    get_buffer(
        context,
        (width, height, bytes_per_value, buffer),
        |details, _| {
            let (values, bytes) = details.canvas.share_depth()?;
            Some((bytes as u32, values.expose_provenance()))
        },
    )
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaGetColorBuffer(
    context: Handle,
    width: Out<u32>,
    height: Out<u32>,
    format: Out<u32>,
    buffer: Out<usize>,
) -> GLboolean {
    get_buffer(
        context,
        (width, height, format, buffer),
        |details, layout| Some((details.format, layout.address)),
    )
}

#[unsafe(no_mangle)]
pub(super) unsafe extern "system" fn OSMesaGetProcAddress(name: *const c_char) -> *const c_void {
    // SAFETY: the caller passes a C string.
    unsafe { proc_address(name) }
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaColorClamp(enable: GLboolean) {
    let clamp = if enable == 0 { GL_FIXED_ONLY } else { GL_TRUE };
    on_current(|context| {
        let done = context.with_context(|gl| gl.clamp_color(GL_CLAMP_FRAGMENT_COLOR, clamp));
        done.unwrap_or(Ok(()))
    });
}

/// The filters are shaders of Mesa's. It, too, ignores a name that it does not know.
#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaPostprocess(
    _context: Handle,
    _filter: *const c_char,
    enable: u32,
) {
    static TOLD: std::sync::Once = std::sync::Once::new();
    if enable != 0 {
        TOLD.call_once(|| crate::sys::options::warn("OSMesaPostprocess: there are no filters"));
    }
}
