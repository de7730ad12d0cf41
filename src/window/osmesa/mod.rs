//! OSMesa: drawing into the caller's memory, with no window system. `docs/osmesa.md` describes it.

mod canvas;

use std::sync::Arc;

use super::VersionRequest;
use super::contexts::{Handle, Managed};
use crate::context::Context;
use crate::error::{GlError, GlResult};
use crate::format::{BaseFormat, Element, Format, Order};
use crate::gl::*;
use crate::limits::MAX_VIEWPORT_SIZE;
use crate::surface::Config;
use crate::sys::Lazy;
use crate::sys::lock::Mutex;
use crate::sys::memory::check_headroom;
use crate::sys::{self, options};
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

pub struct Details {
    format: GLenum,
    canvas: Arc<Canvas>,
    /// With the type that the program named.
    layout: Mutex<(Layout, GLenum)>,
}

pub type OsMesaContext = Managed<Details>;

/// What `OSMesaGetColorBuffer` and `OSMesaGetDepthBuffer` answer.
#[derive(Default)]
pub struct SharedBuffer {
    pub size: [u32; 2],
    /// The format of the colours, or the bytes of a depth value.
    pub detail: u32,
    pub address: usize,
}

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

pub fn create(format: GLenum, [depth, stencil, accum]: [i32; 3], share: Handle) -> Option<Handle> {
    // This may be the library's first call, and then there is no reserve yet.
    check_headroom().ok()?;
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

/// `OSMesaCreateContextAttribs`.
pub fn create_with(attributes: impl Iterator<Item = (i32, i32)>, share: Handle) -> Option<Handle> {
    let (mut format, mut bits, mut core) = (GL_RGBA, [0; 3], false);
    let mut version = VersionRequest::default();
    for (name, value) in attributes {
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
}

/// A limit, which programs ask for before they have a buffer to bind.
pub fn limit(name: i32) -> Option<u32> {
    matches!(name, OSMESA_MAX_WIDTH | OSMESA_MAX_HEIGHT).then_some(MAX_VIEWPORT_SIZE)
}

/// Whether the program frees a buffer before it binds the next. GLFW does, on a resize.
fn frees_before_rebinding() -> bool {
    static CHOICE: Lazy<Option<bool>> = Lazy::new(|| {
        options::read(
            "RELICGL_OSMESA_REBIND",
            "finish or drop",
            |value| match value {
                "finish" => Some(false),
                "drop" => Some(true),
                _ => None,
            },
        )
    });
    CHOICE.unwrap_or_else(|| sys::caller_defines(c"glfwInit"))
}

impl OsMesaContext {
    /// `OSMesaDestroyContext`. The caller's buffer may be gone.
    pub fn end(&self) {
        // Other contexts may still want a shared texture.
        _ = self.with_context(|gl| gl.queues_for_object().then(|| gl.complete_drawing()));
        self.abandon();
    }

    /// `OSMesaMakeCurrent`. Returns whether it succeeded.
    ///
    /// # Safety
    /// `address` is 0, or that of memory which is valid during each GL call that uses it.
    pub unsafe fn bind_memory(&self, address: usize, kind: GLenum, size: [u32; 2]) -> bool {
        let old = self.layout.lock().0;
        let replaces = old.address != 0 && (old.address, old.size) != (address, size);
        if replaces && frees_before_rebinding() {
            self.forget_memory();
        }
        let fits = size
            .iter()
            .all(|side| (1..=MAX_VIEWPORT_SIZE).contains(side));
        let Some(format) = pixel_format(self.format, kind).filter(|_| address != 0 && fits) else {
            return false;
        };
        self.rebind(|(layout, named_kind)| {
            (layout.address, layout.format, layout.size) = (address, format, size);
            *named_kind = kind;
        });
        true
    }

    /// Lets go of the caller's memory without touching it again.
    fn forget_memory(&self) {
        if self.handle() != Self::current_handle() && !self.is_current_elsewhere() {
            // It was flushed when it was released.
            return;
        }
        self.take_over();
        self.canvas.forget_damage();
        _ = self.with_context(Context::drop_window_drawing);
        if self.handle() == Self::current_handle() {
            Self::release_current();
        }
    }

    /// Changes where the context draws, and makes it current. Queued work goes to the old place.
    fn rebind(&self, change: impl FnOnce(&mut (Layout, GLenum))) {
        // Programs move a context between threads without releasing it, since Mesa lets them.
        self.take_over();
        _ = self.make_current(|| {
            let mut layout = self.layout.lock();
            change(&mut layout);
            // SAFETY: that was promised to `bind_memory`.
            unsafe { self.canvas.adopt(layout.0) };
            [Some(self.canvas.clone()), Some(self.canvas.clone())]
        });
    }

    pub fn pixel_store(&self, name: i32, value: i32) -> GlResult {
        match name {
            OSMESA_ROW_LENGTH => {
                GlError::InvalidValue("the row length is negative").unless(value >= 0)?;
                self.rebind(|(layout, _)| layout.row_length = value as u32);
            }
            OSMESA_Y_UP => self.rebind(|(layout, _)| layout.y_up = value != 0),
            _ => return Err(UNKNOWN_NAME),
        }
        Ok(())
    }

    pub fn get_integer(&self, name: i32) -> GlResult<u32> {
        let (layout, kind) = *self.layout.lock();
        Ok(match name {
            OSMESA_WIDTH => layout.size[0],
            OSMESA_HEIGHT => layout.size[1],
            OSMESA_FORMAT => self.format,
            OSMESA_TYPE => kind,
            OSMESA_ROW_LENGTH => layout.row_length,
            OSMESA_Y_UP => layout.y_up.into(),
            _ => return Err(UNKNOWN_NAME),
        })
    }

    pub fn color_clamp(&self, enable: bool) -> GlResult {
        let clamp = if enable { GL_TRUE } else { GL_FIXED_ONLY };
        let done = self.with_context(|gl| gl.clamp_color(GL_CLAMP_FRAGMENT_COLOR, clamp));
        done.unwrap_or(Ok(()))
    }

    /// The caller's memory, brought up to date; `None` if the context was never bound.
    pub fn color_buffer(&self) -> Option<SharedBuffer> {
        let layout = Some(self.layout.lock().0).filter(|layout| layout.address != 0)?;
        if self.handle() == Self::current_handle() {
            self.take_over();
            _ = self.with_context(Context::complete_drawing);
        }
        Some(SharedBuffer {
            size: layout.size,
            detail: self.format,
            address: layout.address,
        })
    }

    pub fn depth_buffer(&self) -> Option<SharedBuffer> {
        let size = self.color_buffer()?.size;
        let (values, bytes) = self.canvas.share_depth()?;
        Some(SharedBuffer {
            size,
            detail: bytes as u32,
            address: values.expose_provenance(),
        })
    }
}
