//! EGL surfaces, and posting them (EGL 1.4 §3.5, §3.6 and §3.9).

use std::ffi::{c_ulong, c_void};
use std::sync::Arc;
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

use super::config::EglConfig;
use super::context::{EglContext, current_surfaces, with_current};
use super::display::Display;
use super::{Boolean, Error, Result, call, succeeds};
use crate::context::Context;
use crate::enums::egl::*;
use crate::ffi::pointers::{AttributeList, Out};
use crate::surface::{Config, Drawable, Image, WindowBuffer};
use crate::sys::memory::OutOfMemory;
use crate::window::Pbuffer;
use crate::window::contexts::Handle;
use crate::window::x11::{self, Refusal};

const UNKNOWN: i32 = -1;
const SRGB: i32 = EGL_VG_COLORSPACE_sRGB;

pub struct EglSurface {
    pub handle: Handle,
    pub drawable: Arc<dyn Drawable>,
    config: EglConfig,
    /// `None` for a pbuffer.
    pub native: Option<(crate::window::Kind, Arc<x11::Surface>)>,
    pub render_buffer: i32,
    largest: bool,
    /// These two are only remembered: a swap always keeps the pixels, and the filter is a box.
    swap_behavior: AtomicI32,
    multisample_resolve: AtomicI32,
}

/// A drawable with one colour buffer, which answers as both front and back. A context then draws
/// on any kind of surface with the draw buffer that it started with.
struct OneBuffer(Arc<dyn Drawable>);

impl Drawable for OneBuffer {
    fn config(&self) -> Config {
        Config {
            double: true,
            ..self.0.config()
        }
    }

    fn size(&self) -> [u32; 2] {
        self.0.size()
    }

    fn buffer(&self, which: WindowBuffer) -> std::result::Result<Option<Arc<Image>>, OutOfMemory> {
        self.0.buffer(match which {
            WindowBuffer::BackLeft => WindowBuffer::FrontLeft,
            other => other,
        })
    }

    fn refresh(&self) {
        self.0.refresh();
    }

    fn present(&self) -> bool {
        self.0.present()
    }

    fn swap(&self) {
        self.0.present();
    }

    fn expect_foreign_drawing(&self) {
        self.0.expect_foreign_drawing();
    }
}

/// What an attribute list asks of a new surface.
#[derive(Default)]
struct Wishes {
    size: [u32; 2],
    largest: bool,
    single_buffer: bool,
}

impl Wishes {
    /// `kind` is `None` for a pbuffer.
    fn read(
        kind: Option<crate::window::Kind>,
        attributes: impl Iterator<Item = (i32, i32)>,
    ) -> Result<Self> {
        let mut wishes = Self::default();
        let length = |value| u32::try_from(value).map_err(|_| Error::BadParameter);
        for (name, value) in attributes {
            match (kind, name, value) {
                (None, EGL_WIDTH, _) => wishes.size[0] = length(value)?,
                (None, EGL_HEIGHT, _) => wishes.size[1] = length(value)?,
                (None, EGL_LARGEST_PBUFFER, _) => wishes.largest = value != 0,
                (
                    Some(crate::window::Kind::Window),
                    EGL_RENDER_BUFFER,
                    EGL_BACK_BUFFER | EGL_SINGLE_BUFFER,
                ) => {
                    wishes.single_buffer = value == EGL_SINGLE_BUFFER;
                }
                (_, EGL_VG_COLORSPACE, EGL_VG_COLORSPACE_LINEAR)
                | (_, EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_PRE) => return Err(Error::BadMatch),
                // These only repeat the defaults.
                (_, EGL_VG_COLORSPACE, SRGB)
                | (_, EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_NONPRE)
                | (None, EGL_TEXTURE_FORMAT | EGL_TEXTURE_TARGET, EGL_NO_TEXTURE)
                | (None, EGL_MIPMAP_TEXTURE, 0) => {}
                _ => return Err(Error::BadAttribute),
            }
        }
        Ok(wishes)
    }
}

fn missing(kind: crate::window::Kind) -> Error {
    match kind {
        crate::window::Kind::Window => Error::BadNativeWindow,
        _ => Error::BadNativePixmap,
    }
}

impl Display {
    pub fn surface(&self, handle: Handle) -> Result<Arc<EglSurface>> {
        self.surfaces
            .lock()
            .get(&handle)
            .cloned()
            .ok_or(Error::BadSurface)
    }

    fn open(
        &self,
        kind: crate::window::Kind,
        config: &EglConfig,
        double: bool,
        id: c_ulong,
    ) -> Result<x11::Surface> {
        let missing = missing(kind);
        let ((connection, screen), visual) = self.x.as_ref().zip(config.visual).ok_or(missing)?;
        let buffers = Config {
            double,
            ..config.buffers
        };
        let surface = match kind {
            crate::window::Kind::Window => {
                x11::Surface::window(connection, *screen, buffers, id as u32)
            }
            _ => x11::Surface::pixmap(connection, visual, buffers, id as u32),
        };
        surface.map_err(|refusal| match refusal {
            Refusal::Missing => missing,
            Refusal::Mismatch => Error::BadMatch,
        })
    }

    /// `native` is `None` for a pbuffer.
    fn create_surface(
        &self,
        config: Handle,
        native: Option<(crate::window::Kind, c_ulong)>,
        attributes: impl Iterator<Item = (i32, i32)>,
    ) -> Result<Handle> {
        let kind = native.map(|(kind, _)| kind);
        // Without a window system this error comes before all others.
        kind.map_or(Ok(()), |kind| missing(kind).unless(self.x.is_some()))?;
        let config = self.config(config)?;
        let wishes = Wishes::read(kind, attributes)?;
        let double = kind == Some(crate::window::Kind::Window) && !wishes.single_buffer;
        let mut surfaces = self.surfaces.lock();
        let native = match native {
            Some((kind, id)) => {
                let mut natives = surfaces
                    .values()
                    .filter_map(|surface| surface.native.as_ref());
                Error::BadAlloc.unless(!natives.any(|(_, other)| other.id() == id as u32))?;
                Some((kind, Arc::new(self.open(kind, &config, double, id)?)))
            }
            None => None,
        };
        let drawable: Arc<dyn Drawable> = match &native {
            Some((_, surface)) => surface.clone(),
            None => {
                let buffers = Config {
                    double,
                    ..config.buffers
                };
                let pbuffer = Pbuffer::allocate(buffers, wishes.size, wishes.largest);
                Arc::new(pbuffer.map_err(|_| Error::BadAlloc)?)
            }
        };
        let handle = Handle::unique();
        let surface = EglSurface {
            handle,
            drawable: if double {
                drawable
            } else {
                Arc::new(OneBuffer(drawable))
            },
            config,
            render_buffer: if double || native.is_none() {
                EGL_BACK_BUFFER
            } else {
                EGL_SINGLE_BUFFER
            },
            native,
            largest: wishes.largest,
            swap_behavior: AtomicI32::new(EGL_BUFFER_PRESERVED),
            multisample_resolve: AtomicI32::new(EGL_MULTISAMPLE_RESOLVE_DEFAULT),
        };
        surfaces.insert(handle, Arc::new(surface));
        Ok(handle)
    }

    /// A surface that may be posted: the calling thread draws on it.
    fn postable(&self, handle: Handle) -> Result<Arc<EglSurface>> {
        let surface = self.surface(handle)?;
        let is_current = current_surfaces().is_some_and(|[draw, _]| draw.handle == handle);
        Error::BadSurface.unless(is_current).map(|()| surface)
    }
}

impl EglSurface {
    /// Whether the window or pixmap was still there when we last heard of it.
    pub fn exists(&self) -> bool {
        self.native
            .as_ref()
            .is_none_or(|(_, surface)| surface.exists())
    }

    /// `Ok(None)` for an attribute that this kind of surface leaves unanswered.
    fn attribute(&self, name: i32) -> Result<Option<i32>> {
        let size = || {
            let on_server =
                (self.native.as_ref()).and_then(|(_, surface)| surface.size_on_server());
            on_server.unwrap_or_else(|| self.drawable.size())
        };
        let of_pbuffer = |value| Ok(self.native.is_none().then_some(value));
        Ok(Some(match name {
            EGL_CONFIG_ID => self.config.id,
            EGL_WIDTH => size()[0] as i32,
            EGL_HEIGHT => size()[1] as i32,
            EGL_RENDER_BUFFER => self.render_buffer,
            EGL_SWAP_BEHAVIOR => self.swap_behavior.load(Relaxed),
            EGL_MULTISAMPLE_RESOLVE => self.multisample_resolve.load(Relaxed),
            EGL_VG_COLORSPACE => SRGB,
            EGL_VG_ALPHA_FORMAT => EGL_VG_ALPHA_FORMAT_NONPRE,
            EGL_HORIZONTAL_RESOLUTION | EGL_VERTICAL_RESOLUTION | EGL_PIXEL_ASPECT_RATIO => UNKNOWN,
            EGL_LARGEST_PBUFFER => return of_pbuffer(self.largest.into()),
            EGL_TEXTURE_FORMAT | EGL_TEXTURE_TARGET => return of_pbuffer(EGL_NO_TEXTURE),
            EGL_MIPMAP_TEXTURE | EGL_MIPMAP_LEVEL => return of_pbuffer(0),
            _ => return Err(Error::BadAttribute),
        }))
    }
}

/// Defines a function that creates a surface on a window or a pixmap, whose ID it takes directly
/// or through a pointer.
macro_rules! native_surfaces {
    ($($name:ident($kind:ident, $native:ty, $word:ty);)+) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(
            display: Handle,
            config: Handle,
            native: $native,
            attributes: AttributeList<$word>,
        ) -> Handle {
            let native = Some((crate::window::Kind::$kind, native.id()));
            call(|| Display::find(display)?.create_surface(config, native, attributes.pairs(EGL_NONE)))
        }
    )+};
}

trait NativeId {
    fn id(self) -> c_ulong;
}

impl NativeId for c_ulong {
    fn id(self) -> c_ulong {
        self
    }
}

impl NativeId for Option<&c_ulong> {
    fn id(self) -> c_ulong {
        self.copied().unwrap_or(0)
    }
}

native_surfaces! {
    eglCreateWindowSurface(Window, c_ulong, i32);
    eglCreatePixmapSurface(Pixmap, c_ulong, i32);
    eglCreatePlatformWindowSurfaceEXT(Window, Option<&c_ulong>, i32);
    eglCreatePlatformPixmapSurfaceEXT(Pixmap, Option<&c_ulong>, i32);
    eglCreatePlatformWindowSurface(Window, Option<&c_ulong>, isize);
    eglCreatePlatformPixmapSurface(Pixmap, Option<&c_ulong>, isize);
}

#[unsafe(no_mangle)]
extern "C" fn eglCreatePbufferSurface(
    display: Handle,
    config: Handle,
    attributes: AttributeList,
) -> Handle {
    call(|| Display::find(display)?.create_surface(config, None, attributes.pairs(EGL_NONE)))
}

/// The only client buffers are OpenVG's.
#[unsafe(no_mangle)]
extern "C" fn eglCreatePbufferFromClientBuffer(
    display: Handle,
    kind: i32,
    _buffer: *mut c_void,
    config: Handle,
    _: AttributeList,
) -> Handle {
    call(|| {
        Display::find(display)?.config(config)?;
        Error::BadParameter.unless(kind == EGL_OPENVG_IMAGE)?;
        Err(Error::BadAccess)
    })
}

/// Only OpenGL ES can bind a surface to a texture (§3.6).
#[unsafe(no_mangle)]
extern "C" fn eglBindTexImage(display: Handle, _surface: Handle, _buffer: i32) -> Boolean {
    succeeds(|| Display::find(display).and(Err(Error::BadSurface)))
}

#[unsafe(no_mangle)]
extern "C" fn eglReleaseTexImage(display: Handle, surface: Handle, buffer: i32) -> Boolean {
    eglBindTexImage(display, surface, buffer)
}

#[unsafe(no_mangle)]
extern "C" fn eglDestroySurface(display: Handle, surface: Handle) -> Boolean {
    succeeds(|| {
        let removed = Display::find(display)?.surfaces.lock().remove(&surface);
        removed.map(drop).ok_or(Error::BadSurface)
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglQuerySurface(
    display: Handle,
    surface: Handle,
    name: i32,
    value: Out<i32>,
) -> Boolean {
    succeeds(|| {
        let display = Display::find(display)?;
        let answer = display.surface(surface)?.attribute(name)?;
        answer.inspect(|&answer| value.set(answer));
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglSurfaceAttrib(display: Handle, surface: Handle, name: i32, value: i32) -> Boolean {
    succeeds(|| {
        let surface = Display::find(display)?.surface(surface)?;
        let (place, values) = match name {
            EGL_SWAP_BEHAVIOR => (
                &surface.swap_behavior,
                [EGL_BUFFER_PRESERVED, EGL_BUFFER_DESTROYED],
            ),
            EGL_MULTISAMPLE_RESOLVE => (
                &surface.multisample_resolve,
                [EGL_MULTISAMPLE_RESOLVE_DEFAULT, EGL_MULTISAMPLE_RESOLVE_BOX],
            ),
            EGL_MIPMAP_LEVEL => return Err(Error::BadParameter),
            _ => return Err(Error::BadAttribute),
        };
        Error::BadParameter.unless(values.contains(&value))?;
        place.store(value, Relaxed);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglSwapBuffers(display: Handle, surface: Handle) -> Boolean {
    succeeds(|| {
        let surface = Display::find(display)?.postable(surface)?;
        with_current(|gl| gl.swap_buffers(&*surface.drawable));
        Error::BadNativeWindow.unless(surface.exists())
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglCopyBuffers(display: Handle, surface: Handle, pixmap: c_ulong) -> Boolean {
    succeeds(|| {
        let display = Display::find(display)?;
        let surface = display.postable(surface)?;
        let target = display.open(crate::window::Kind::Pixmap, &surface.config, false, pixmap)?;
        with_current(Context::show_drawing);
        let image = surface.drawable.buffer(WindowBuffer::BackLeft);
        let image = image.ok().flatten().ok_or(Error::BadAlloc)?;
        Error::BadMatch.unless(target.size() == [image.width(), image.height()])?;
        target.show(&image);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglSwapInterval(display: Handle, interval: i32) -> Boolean {
    succeeds(|| {
        Display::find(display)?;
        EglContext::current().ok_or(Error::BadContext)?;
        let [draw, _] = current_surfaces().ok_or(Error::BadSurface)?;
        if let Some((_, surface)) = &draw.native {
            surface.set_swap_interval(interval.max(0) as u32);
        }
        Ok(())
    })
}
