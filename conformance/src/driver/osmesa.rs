//! Any library with the OSMesa interface.

use super::{Opened, Platform, SIZE, Surface};
use crate::gl::*;
use crate::suite::{Extra, Format};
use libloading::Library;
use std::any::Any;
use std::cell::Cell;
use std::ffi::{CStr, c_char, c_void};
use std::path::Path;
use std::ptr::{null, null_mut};

type Context = *mut c_void;

pub struct OsMesa {
    library: Library,
    create: unsafe extern "system" fn(u32, i32, i32, i32, Context) -> Context,
    destroy: unsafe extern "system" fn(Context),
    make_current: unsafe extern "system" fn(Context, *const c_void, u32, i32, i32) -> u8,
    get_proc_address: unsafe extern "system" fn(*const c_char) -> *const c_void,
}

impl OsMesa {
    pub fn load(path: &Path) -> Result<Self, String> {
        // dlopen would search the system's folders for a bare name, even if this one has the file.
        let path = if path.exists() {
            Path::new(".").join(path)
        } else {
            path.into()
        };
        let explain = |error: libloading::Error| error.to_string();
        // SAFETY: running this library is what the user asked for. The types are those of osmesa.h.
        unsafe {
            let library = Library::new(path).map_err(explain)?;
            Ok(Self {
                create: *library.get(b"OSMesaCreateContextExt").map_err(explain)?,
                destroy: *library.get(b"OSMesaDestroyContext").map_err(explain)?,
                make_current: *library.get(b"OSMesaMakeCurrent").map_err(explain)?,
                get_proc_address: *library.get(b"OSMesaGetProcAddress").map_err(explain)?,
                library,
            })
        }
    }
}

/// OSMesa's format and type, and the bytes of a pixel.
fn layout(format: Format) -> (u32, u32, usize) {
    match format {
        Format::Rgba => (GL_RGBA, GL_UNSIGNED_BYTE, 4),
        Format::Bgra => (1, GL_UNSIGNED_BYTE, 4),
        Format::Argb => (2, GL_UNSIGNED_BYTE, 4),
        Format::Rgb => (GL_RGB, GL_UNSIGNED_BYTE, 3),
        Format::Bgr => (4, GL_UNSIGNED_BYTE, 3),
        Format::Rgb565 => (5, GL_UNSIGNED_SHORT_5_6_5, 2),
        Format::Index => (GL_COLOR_INDEX, GL_UNSIGNED_BYTE, 1),
        Format::Rgba16 => (GL_RGBA, GL_UNSIGNED_SHORT, 8),
        Format::RgbaFloat => (GL_RGBA, GL_FLOAT, 16),
    }
}

impl Platform for OsMesa {
    fn find(&self, name: &CStr) -> *const c_void {
        // SAFETY: the name is a C string, and the symbol is only read as an address.
        unsafe {
            let address = (self.get_proc_address)(name.as_ptr());
            let exported = || {
                self.library
                    .get::<*const c_void>(name.to_bytes())
                    .map_or(null(), |symbol| *symbol)
            };
            if address.is_null() {
                exported()
            } else {
                address
            }
        }
    }

    fn open(&'static self, format: Format, extra: Extra, share: Option<&dyn Surface>) -> Opened {
        let accumulation_bits = match extra {
            Extra::Nothing => 0,
            Extra::Accumulation => 16,
            Extra::Multisample | Extra::ManyBuffers => {
                return Err("OSMesa has one plain colour buffer".into());
            }
        };
        let share = share.and_then(|surface| (surface as &dyn Any).downcast_ref::<Buffer>());
        let share = share.map_or(null_mut(), |buffer| buffer.context);
        let (name, _, bytes) = layout(format);
        // SAFETY: `share` is null or a live context of this library.
        let context = unsafe { (self.create)(name, 24, 8, accumulation_bits, share) };
        if context.is_null() {
            return Err(format!("the library offers no {format:?} context"));
        }
        let words = vec![Cell::new(0); (SIZE * SIZE) as usize * bytes / 4];
        Ok(Box::new(Buffer {
            api: self,
            context,
            format,
            words,
        }))
    }
}

struct Buffer {
    api: &'static OsMesa,
    context: Context,
    format: Format,
    /// Cells, since the library writes to them.
    words: Vec<Cell<u32>>,
}

impl Surface for Buffer {
    fn make_current(&self) -> Result<(), String> {
        let (memory, pixel_type) = (self.words.as_ptr().cast(), layout(self.format).1);
        // SAFETY: the memory holds SIZE x SIZE pixels of this type, and outlives the context.
        match unsafe { (self.api.make_current)(self.context, memory, pixel_type, SIZE, SIZE) } {
            0 => Err(format!("the library accepts no {:?} buffer", self.format)),
            _ => Ok(()),
        }
    }

    fn memory(&self) -> Option<Vec<u8>> {
        glFinish();
        Some(
            self.words
                .iter()
                .flat_map(|word| word.get().to_ne_bytes())
                .collect(),
        )
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        // SAFETY: the context is live, and nothing uses it after this.
        unsafe { (self.api.destroy)(self.context) };
    }
}
