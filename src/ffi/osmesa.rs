//! The OSMesa entry points, which `include/GL/osmesa.h` declares.

use std::ffi::{c_char, c_void};

use super::gl::deliver;
use super::pointers::{AttributeList, Out};
use super::{guard, proc_address};
use crate::error::GlResult;
use crate::gl::{GLboolean, GLenum};
use crate::window::contexts::Handle;
use crate::window::osmesa::{self, OsMesaContext, SharedBuffer};

/// Runs a command that reports through `glGetError`.
fn on_current(command: &str, work: impl FnOnce(&OsMesaContext) -> GlResult) {
    let delivery = guard(None, || {
        let context = OsMesaContext::current()?;
        // Another thread may have had it meanwhile.
        context.take_over();
        let error = work(&context).err()?;
        let report = context.with_context(|gl| {
            gl.raise(error);
            gl.explain(command, &command)
        });
        report.ok()?
    });
    if let Some(delivery) = delivery {
        deliver(delivery);
    }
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
    guard(None, || {
        osmesa::create(format, [depth, stencil, accum], share)
    })
    .unwrap_or_default()
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaCreateContextAttribs(
    attributes: AttributeList,
    share: Handle,
) -> Handle {
    guard(None, || osmesa::create_with(attributes.pairs(0), share)).unwrap_or_default()
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaDestroyContext(context: Handle) {
    guard(None, || {
        OsMesaContext::find(context)
            .inspect(OsMesaContext::end)
            .map(drop)
    });
}

#[unsafe(no_mangle)]
pub(super) unsafe extern "system" fn OSMesaMakeCurrent(
    context: Handle,
    buffer: *mut c_void,
    kind: GLenum,
    width: u32,
    height: u32,
) -> GLboolean {
    let bound = guard(false, || {
        if context == Handle::NULL && buffer.is_null() {
            OsMesaContext::release_current();
            return true;
        }
        // SAFETY: that is what a program promises by naming the memory.
        OsMesaContext::find(context).is_some_and(|context| unsafe {
            context.bind_memory(buffer.expose_provenance(), kind, [width, height])
        })
    });
    bound.into()
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaGetCurrentContext() -> Handle {
    OsMesaContext::current_handle()
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaPixelStore(name: i32, value: i32) {
    on_current("OSMesaPixelStore", |context| {
        context.pixel_store(name, value)
    });
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaGetIntegerv(name: i32, value: Out<u32>) {
    match osmesa::limit(name) {
        Some(limit) => value.set(limit),
        None => on_current("OSMesaGetIntegerv", |context| {
            context.get_integer(name).map(|found| value.set(found))
        }),
    }
}

/// Answers with what `describe` says, or else with zeroes.
fn get_buffer(
    context: Handle,
    (width, height, detail, address): (Out<u32>, Out<u32>, Out<u32>, Out<usize>),
    describe: fn(&OsMesaContext) -> Option<SharedBuffer>,
) -> GLboolean {
    let buffer = guard(None, || describe(&OsMesaContext::find(context)?));
    let (found, buffer) = (buffer.is_some(), buffer.unwrap_or_default());
    width.set(buffer.size[0]);
    height.set(buffer.size[1]);
    detail.set(buffer.detail);
    address.set(buffer.address);
    found.into()
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaGetDepthBuffer(
    context: Handle,
    width: Out<u32>,
    height: Out<u32>,
    bytes_per_value: Out<u32>,
    buffer: Out<usize>,
) -> GLboolean {
    let answers = (width, height, bytes_per_value, buffer);
    get_buffer(context, answers, OsMesaContext::depth_buffer)
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaGetColorBuffer(
    context: Handle,
    width: Out<u32>,
    height: Out<u32>,
    format: Out<u32>,
    buffer: Out<usize>,
) -> GLboolean {
    let answers = (width, height, format, buffer);
    get_buffer(context, answers, OsMesaContext::color_buffer)
}

#[unsafe(no_mangle)]
pub(super) unsafe extern "system" fn OSMesaGetProcAddress(name: *const c_char) -> *const c_void {
    // SAFETY: the caller passes a C string.
    unsafe { proc_address(name) }
}

#[unsafe(no_mangle)]
pub(super) extern "system" fn OSMesaColorClamp(enable: GLboolean) {
    on_current("OSMesaColorClamp", |context| {
        context.color_clamp(enable != 0)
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
