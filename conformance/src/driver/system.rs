//! The system's driver, through glutin. Surfaces are pbuffers, since no other window can cover one.

use super::{Opened, Platform, SIZE, Surface};
use crate::suite::{Extra, Format};
use glutin::api::egl;
use glutin::config::{Api, ColorBufferType, Config, ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{
    ContextApi, ContextAttributesBuilder, GlProfile, PossiblyCurrentContext, Version,
};
use glutin::display::{Display, DisplayApiPreference};
use glutin::prelude::*;
use glutin::surface::{PbufferSurface, SurfaceAttributesBuilder};
use raw_window_handle::{RawDisplayHandle, XlibDisplayHandle};
use std::any::Any;
use std::error::Error;
use std::ffi::{CStr, c_void};
use std::num::NonZero;
use std::ptr::{NonNull, null};
use x11_dl::xlib::Xlib;

pub struct System(Display);

fn x_display() -> Result<RawDisplayHandle, String> {
    let xlib = Box::leak(Box::new(Xlib::open().map_err(|error| error.to_string())?));
    // SAFETY: a null name means $DISPLAY. The connection lasts as long as the process.
    unsafe {
        let display = NonNull::new((xlib.XOpenDisplay)(null()));
        let display = display.ok_or("cannot open an X display; set DISPLAY or use xvfb-run")?;
        let screen = (xlib.XDefaultScreen)(display.as_ptr());
        Ok(XlibDisplayHandle::new(Some(display.cast()), screen).into())
    }
}

impl System {
    pub fn glx() -> Result<Self, String> {
        // With no hook, Xlib prints an X error and ends the process, which fails the case.
        Self::on_x(
            x_display()?,
            DisplayApiPreference::Glx(Box::new(|_hook| {})),
        )
    }

    /// On the X display if there is one, and otherwise on the first device that works.
    pub fn egl() -> Result<Self, String> {
        if let Ok(display) = x_display() {
            return Self::on_x(display, DisplayApiPreference::Egl);
        }
        let mut devices =
            egl::device::Device::query_devices().map_err(|error| error.to_string())?;
        // SAFETY: no native display is passed.
        let display = devices
            .find_map(|device| unsafe { egl::display::Display::with_device(&device, None) }.ok());
        Ok(Self(Display::Egl(display.ok_or(
            "there is neither an X display nor an EGL device",
        )?)))
    }

    fn on_x(display: RawDisplayHandle, api: DisplayApiPreference) -> Result<Self, String> {
        // SAFETY: the display stays open.
        unsafe { Display::new(display, api) }
            .map(Self)
            .map_err(|error| error.to_string())
    }

    fn config(&self, extra: Extra) -> Option<Config> {
        let find = |single: bool, stereo: bool| {
            let template = ConfigTemplateBuilder::new()
                .with_api(Api::OPENGL)
                .with_surface_type(ConfigSurfaceTypes::PBUFFER)
                .with_single_buffering(single)
                .with_stereoscopy(Some(stereo));
            // SAFETY: the template names no native window.
            let configs = unsafe { self.0.find_configs(template.build()) }.ok()?;
            let rgb8 = Some(ColorBufferType::Rgb {
                r_size: 8,
                g_size: 8,
                b_size: 8,
            });
            let mut suitable = configs.filter(|config| {
                config.color_buffer_type() == rgb8
                    && (config.alpha_size(), config.stencil_size()) == (8, 8)
                    && (config.num_samples() > 1) == (extra == Extra::Multisample)
            });
            // glutin cannot ask for an accumulation buffer, but configs without one sort first.
            if extra == Extra::Accumulation {
                suitable.last()
            } else {
                suitable.next()
            }
        };
        match extra {
            Extra::ManyBuffers => find(false, true).or_else(|| find(false, false)),
            // Mesa's software drivers raise BadMatch on some single-buffered GLX pbuffers.
            _ if matches!(self.0, Display::Glx(_)) => {
                find(false, false).or_else(|| find(true, false))
            }
            _ => find(true, false).or_else(|| find(false, false)),
        }
    }

    fn pbuffer(&self, extra: Extra, share: Option<&Pbuffer>) -> Result<Pbuffer, Box<dyn Error>> {
        let config = self
            .config(extra)
            .ok_or("the driver has no such RGBA8 pbuffer config")?;
        let mut attributes = ContextAttributesBuilder::new()
            .with_profile(GlProfile::Compatibility)
            .with_context_api(ContextApi::OpenGl(Some(Version::new(1, 1))));
        if let Some(share) = share {
            attributes = attributes.with_sharing(&share.context);
        }
        let size = NonZero::try_from(SIZE as u32)?;
        let size = SurfaceAttributesBuilder::<PbufferSurface>::new().build(size, size);
        // SAFETY: no native window is involved, and the config is this display's.
        unsafe {
            Ok(Pbuffer {
                context: self
                    .0
                    .create_context(&config, &attributes.build(None))?
                    .treat_as_possibly_current(),
                surface: self.0.create_pbuffer_surface(&config, &size)?,
            })
        }
    }
}

impl Platform for System {
    fn find(&self, name: &CStr) -> *const c_void {
        self.0.get_proc_address(name)
    }

    fn open(&'static self, format: Format, extra: Extra, share: Option<&dyn Surface>) -> Opened {
        if format != Format::Rgba {
            return Err(format!("{format:?} buffers are tested through OSMesa only"));
        }
        let share = share.and_then(|surface| (surface as &dyn Any).downcast_ref());
        Ok(Box::new(
            self.pbuffer(extra, share)
                .map_err(|error| error.to_string())?,
        ))
    }
}

struct Pbuffer {
    context: PossiblyCurrentContext,
    surface: glutin::surface::Surface<PbufferSurface>,
}

impl Surface for Pbuffer {
    fn make_current(&self) -> Result<(), String> {
        self.context
            .make_current(&self.surface)
            .map_err(|error| error.to_string())
    }

    fn memory(&self) -> Option<Vec<u8>> {
        None
    }
}
