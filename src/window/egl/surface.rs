//! EGL surfaces, and posting them (EGL 1.5 §3.5 and §3.10).

use std::ffi::c_void;
use std::sync::Arc;
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

use super::config::EglConfig;
use super::context::{EglContext, current_surfaces, with_current};
use super::display::Display;
use super::{Error, Result};
use crate::context::Context;
use crate::enums::egl::*;
use crate::format::Format;
use crate::surface::{Config, Drawable, Image, Rect, WindowBuffer};
use crate::sys::memory::OutOfMemory;
use crate::window::contexts::Handle;
use crate::window::native::{NativeId, NativeSurface, Offer, Refusal};
use crate::window::{Kind, Pbuffer, configs};

const UNKNOWN: i32 = -1;
const VG_SRGB: i32 = EGL_VG_COLORSPACE_sRGB;
const EGL_PRESENT_OPAQUE_EXT: i32 = 0x31DF;

/// A window or pixmap, as the two families of functions name it.
#[derive(Clone, Copy)]
pub enum Native {
    Id(NativeId),
    Behind(*const c_void),
}

pub struct EglSurface {
    pub handle: Handle,
    pub(super) drawable: Arc<dyn Drawable>,
    config: EglConfig,
    /// `None` for a pbuffer.
    native: Option<(NativeId, Arc<dyn NativeSurface>)>,
    pub(super) render_buffer: i32,
    wishes: Wishes,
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
    srgb: bool,
    opaque: bool,
}

impl Wishes {
    fn read(
        display: &Display,
        kind: Kind,
        asked: impl Iterator<Item = (i32, i32)>,
    ) -> Result<Self> {
        use Kind::{Pbuffer, Window};
        let mut wishes = Self::default();
        let length = |value| u32::try_from(value).map_err(|_| Error::BadParameter);
        for (name, value) in asked {
            match (kind, name, value) {
                (Pbuffer, EGL_WIDTH, _) => wishes.size[0] = length(value)?,
                (Pbuffer, EGL_HEIGHT, _) => wishes.size[1] = length(value)?,
                (Pbuffer, EGL_LARGEST_PBUFFER, _) => wishes.largest = value != 0,
                (Window, EGL_RENDER_BUFFER, EGL_BACK_BUFFER | EGL_SINGLE_BUFFER) => {
                    wishes.single_buffer = value == EGL_SINGLE_BUFFER;
                }
                (Window, EGL_PRESENT_OPAQUE_EXT, 0 | 1) if display.can_hide_alpha() => {
                    wishes.opaque = value == 1;
                }
                (_, EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_LINEAR | EGL_GL_COLORSPACE_SRGB)
                    if configs::offers_more() =>
                {
                    wishes.srgb = value == EGL_GL_COLORSPACE_SRGB;
                }
                (_, EGL_VG_COLORSPACE, EGL_VG_COLORSPACE_LINEAR)
                | (_, EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_PRE) => return Err(Error::BadMatch),
                // These only repeat the defaults.
                (_, EGL_VG_COLORSPACE, VG_SRGB)
                | (_, EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_NONPRE)
                | (Pbuffer, EGL_TEXTURE_FORMAT | EGL_TEXTURE_TARGET, EGL_NO_TEXTURE)
                | (Pbuffer, EGL_MIPMAP_TEXTURE, 0) => {}
                _ => return Err(Error::BadAttribute),
            }
        }
        Ok(wishes)
    }

    fn buffers(&self, config: &EglConfig, kind: Kind) -> Result<Config> {
        let mut buffers = config.offer.config;
        buffers.double = kind == Kind::Window && !self.single_buffer;
        if self.srgb {
            Error::BadMatch.unless(buffers.color == Format::BGRA8 && configs::offers_srgb())?;
            buffers.color = Format::BGRA8_SRGB;
        }
        Ok(buffers)
    }
}

impl Refusal {
    fn error(self, kind: Kind) -> Error {
        match (self, kind) {
            (Self::Mismatch, _) => Error::BadMatch,
            (Self::Missing, Kind::Window) => Error::BadNativeWindow,
            (Self::Missing, _) => Error::BadNativePixmap,
        }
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

    /// # Safety
    /// `native` is what the platform takes for a window or pixmap, or null.
    pub unsafe fn create_native_surface(
        &self,
        kind: Kind,
        config: Handle,
        native: Native,
        asked: impl Iterator<Item = (i32, i32)>,
    ) -> Result<Handle> {
        // Without a window system this error comes before all others.
        let display = self.native.as_ref().ok_or(Refusal::Missing.error(kind))?;
        let (config, wishes) = (self.config(config)?, Wishes::read(self, kind, asked)?);
        let buffers = wishes.buffers(&config, kind)?;
        let id = match native {
            Native::Id(id) => id,
            // SAFETY: the caller's promise.
            Native::Behind(pointer) => unsafe { display.id_behind(pointer) },
        };
        let others: Vec<_> = self.surfaces.lock().values().cloned().collect();
        let mut others = others.iter().filter_map(|other| other.native.as_ref());
        Error::BadAlloc.unless(!others.any(|other| other.0 == id && other.1.exists()))?;
        let surface = match kind {
            // SAFETY: the caller's promise.
            Kind::Window => unsafe { display.window(id, buffers, wishes.opaque) },
            _ => display.pixmap(
                id,
                Offer {
                    config: buffers,
                    ..config.offer
                },
            ),
        };
        let surface = surface.map_err(|refusal| refusal.error(kind))?;
        Ok(self.add_surface(config, wishes, surface.clone(), Some((id, surface))))
    }

    pub fn create_pbuffer(
        &self,
        config: Handle,
        asked: impl Iterator<Item = (i32, i32)>,
    ) -> Result<Handle> {
        let (config, wishes) = (
            self.config(config)?,
            Wishes::read(self, Kind::Pbuffer, asked)?,
        );
        let buffers = wishes.buffers(&config, Kind::Pbuffer)?;
        let pbuffer = Pbuffer::allocate(buffers, wishes.size, wishes.largest);
        let pbuffer = Arc::new(pbuffer.map_err(|_| Error::BadAlloc)?);
        Ok(self.add_surface(config, wishes, pbuffer, None))
    }

    fn add_surface(
        &self,
        config: EglConfig,
        wishes: Wishes,
        drawable: Arc<dyn Drawable>,
        native: Option<(NativeId, Arc<dyn NativeSurface>)>,
    ) -> Handle {
        let double = drawable.config().double;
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
            wishes,
            swap_behavior: AtomicI32::new(EGL_BUFFER_PRESERVED),
            multisample_resolve: AtomicI32::new(EGL_MULTISAMPLE_RESOLVE_DEFAULT),
        };
        self.surfaces.lock().insert(handle, Arc::new(surface));
        handle
    }

    pub fn destroy_surface(&self, handle: Handle) -> Result {
        let removed = self.surfaces.lock().remove(&handle);
        removed
            .map(|surface| surface.close())
            .ok_or(Error::BadSurface)
    }

    /// A surface that may be posted: the calling thread draws on it.
    fn postable(&self, handle: Handle) -> Result<Arc<EglSurface>> {
        let surface = self.surface(handle)?;
        let is_current = current_surfaces().is_some_and(|[draw, _]| draw.handle == handle);
        Error::BadSurface.unless(is_current).map(|()| surface)
    }

    /// `damage` is all that has changed, or empty.
    pub fn swap(&self, surface: Handle, damage: Vec<Rect>) -> Result {
        let surface = self.postable(surface)?;
        if let Some((_, native)) = &surface.native {
            native.set_damage(damage);
        }
        with_current(|gl| gl.swap_buffers(&*surface.drawable));
        Error::BadNativeWindow.unless(surface.exists())
    }

    pub fn copy_to_pixmap(&self, surface: Handle, pixmap: NativeId) -> Result {
        let surface = self.postable(surface)?;
        let display = self.native.as_ref().ok_or(Error::BadNativePixmap)?;
        let target = display.pixmap(pixmap, surface.config.offer);
        let target = target.map_err(|refusal| refusal.error(Kind::Pixmap))?;
        with_current(Context::show_drawing);
        let image = surface.drawable.buffer(WindowBuffer::BackLeft);
        let image = image.ok().flatten().ok_or(Error::BadAlloc)?;
        Error::BadMatch.unless(target.size() == [image.width(), image.height()])?;
        target.show(&image);
        Ok(())
    }
}

pub fn set_swap_interval(interval: i32) -> Result {
    EglContext::current().ok_or(Error::BadContext)?;
    let [draw, _] = current_surfaces().ok_or(Error::BadSurface)?;
    if let Some((_, surface)) = &draw.native {
        surface.set_swap_interval(interval.max(0) as u32);
    }
    Ok(())
}

impl EglSurface {
    pub(super) fn close(&self) {
        if let Some((_, native)) = &self.native {
            native.close();
        }
    }

    /// Whether the window or pixmap was still there when we last heard of it.
    pub(super) fn exists(&self) -> bool {
        self.native
            .as_ref()
            .is_none_or(|(_, surface)| surface.exists())
    }

    /// `Ok(None)` for an attribute that this kind of surface leaves unanswered.
    pub fn attribute(&self, name: i32) -> Result<Option<i32>> {
        let size = || {
            let present = (self.native.as_ref()).and_then(|(_, surface)| surface.present_size());
            present.unwrap_or_else(|| self.drawable.size())
        };
        let of_pbuffer = |value| Ok(self.native.is_none().then_some(value));
        Ok(Some(match name {
            EGL_CONFIG_ID => self.config.id,
            EGL_WIDTH => size()[0] as i32,
            EGL_HEIGHT => size()[1] as i32,
            EGL_RENDER_BUFFER => self.render_buffer,
            EGL_SWAP_BEHAVIOR => self.swap_behavior.load(Relaxed),
            EGL_MULTISAMPLE_RESOLVE => self.multisample_resolve.load(Relaxed),
            EGL_VG_COLORSPACE => VG_SRGB,
            EGL_GL_COLORSPACE if self.wishes.srgb => EGL_GL_COLORSPACE_SRGB,
            EGL_GL_COLORSPACE if configs::offers_more() => EGL_GL_COLORSPACE_LINEAR,
            EGL_PRESENT_OPAQUE_EXT if configs::offers_more() => self.wishes.opaque.into(),
            EGL_VG_ALPHA_FORMAT => EGL_VG_ALPHA_FORMAT_NONPRE,
            EGL_HORIZONTAL_RESOLUTION | EGL_VERTICAL_RESOLUTION | EGL_PIXEL_ASPECT_RATIO => UNKNOWN,
            EGL_LARGEST_PBUFFER => return of_pbuffer(self.wishes.largest.into()),
            EGL_TEXTURE_FORMAT | EGL_TEXTURE_TARGET => return of_pbuffer(EGL_NO_TEXTURE),
            EGL_MIPMAP_TEXTURE | EGL_MIPMAP_LEVEL => return of_pbuffer(0),
            _ => return Err(Error::BadAttribute),
        }))
    }

    pub fn set_attribute(&self, name: i32, value: i32) -> Result {
        let (place, values) = match name {
            EGL_SWAP_BEHAVIOR => (
                &self.swap_behavior,
                [EGL_BUFFER_PRESERVED, EGL_BUFFER_DESTROYED],
            ),
            EGL_MULTISAMPLE_RESOLVE => (
                &self.multisample_resolve,
                [EGL_MULTISAMPLE_RESOLVE_DEFAULT, EGL_MULTISAMPLE_RESOLVE_BOX],
            ),
            EGL_MIPMAP_LEVEL => return Err(Error::BadParameter),
            _ => return Err(Error::BadAttribute),
        };
        Error::BadParameter.unless(values.contains(&value))?;
        place.store(value, Relaxed);
        Ok(())
    }
}
