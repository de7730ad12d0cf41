//! The `glGet` names of the framebuffers and their buffers.

use super::buffers::Role;
use super::renderbuffer::reported_samples;
use crate::command::Values;
use crate::context::Context;
use crate::enums::ColorBuffers;
use crate::format::{BaseFormat, Component, Element, Format};
use crate::gl::*;
use crate::limits::MAX_DRAW_BUFFERS;
use crate::objects::framebuffer::Point;
use crate::surface::{Config, WindowBuffer};

impl Context {
    /// The format of one buffer of the draw framebuffer.
    fn buffer_format(&self, point: Point) -> Option<(Format, BaseFormat)> {
        let Some(object) = self.framebuffer_object(Role::Draw) else {
            return self.window_config(Role::Draw)?.storage(match point {
                Point::Color(_) => WindowBuffer::FrontLeft,
                Point::Depth => WindowBuffer::Depth,
                Point::Stencil => WindowBuffer::Stencil,
            });
        };
        let format = object.framebuffer.lock().attachment(point)?.format()?;
        Some((format.storage().0, format.base))
    }

    fn color_formats(&self) -> impl Iterator<Item = (Format, BaseFormat)> {
        // A window's colour buffers are all alike.
        let count = if self.framebuffers.draw.is_some() {
            MAX_DRAW_BUFFERS
        } else {
            1
        };
        (0..count).filter_map(|index| self.buffer_format(Point::Color(index)))
    }

    /// Whether `GL_FIXED_ONLY` clamps (ARB_color_buffer_float).
    pub(crate) fn draws_fixed_point(&self) -> bool {
        self.color_formats().all(|(format, _)| !format.is_float())
    }

    /// The format of the first draw buffer, or else of any colour buffer.
    fn color_format(&self) -> Option<(Format, BaseFormat)> {
        match self.selection(Role::Draw).draw[0] {
            ColorBuffers::Attachment(index) => self.buffer_format(Point::Color(index)),
            _ => self.color_formats().next(),
        }
    }

    fn samples(&self) -> u32 {
        reported_samples(match self.framebuffer_object(Role::Draw) {
            Some(object) => object
                .framebuffer
                .lock()
                .planes()
                .map_or(1, |planes| planes.samples),
            None => self
                .window_config(Role::Draw)
                .map_or(1, |config| config.samples),
        })
    }

    pub(crate) fn query_framebuffer(&self, name: GLenum) -> Option<Values> {
        let framebuffer = |role| {
            self.framebuffer_object(role)
                .map_or(0, |object| object.name)
                .into()
        };
        Some(match name {
            GL_DRAW_FRAMEBUFFER_BINDING => framebuffer(Role::Draw),
            GL_READ_FRAMEBUFFER_BINDING => framebuffer(Role::Read),
            GL_RENDERBUFFER_BINDING => self
                .framebuffers
                .renderbuffer
                .as_ref()
                .map_or(0, |object| object.name)
                .into(),
            GL_DRAW_BUFFER => self.selection(Role::Draw).draw[0].into(),
            GL_DRAW_BUFFER0..=GL_DRAW_BUFFER15 => (*self
                .selection(Role::Draw)
                .draw
                .get((name - GL_DRAW_BUFFER0) as usize)?)
            .into(),
            GL_READ_BUFFER => self.selection(Role::Read).read.into(),
            _ => return self.query_buffers(name),
        })
    }

    fn query_buffers(&self, name: GLenum) -> Option<Values> {
        let bits = |storage: Option<(Format, BaseFormat)>, component: Component| {
            storage.map_or(0, |(format, base)| component.bits(base, format.bits()))
        };
        // Luminance and intensity are drawn and read as red.
        let channel_bits = |channel: usize| match self.color_format() {
            Some((format, base)) if base.is_color() && base.stored()[channel] => {
                format.bits()[channel]
            }
            _ => 0,
        };
        let color_is = |test: &dyn Fn(Format) -> bool| {
            self.color_format().is_some_and(|(format, _)| test(format))
        };
        let window = |property: &dyn Fn(Config) -> u32| match self.framebuffer_object(Role::Draw) {
            Some(_) => 0,
            None => self.window_config(Role::Draw).map_or(0, property),
        };
        let index_mode = || window(&|config| config.index_mode().into()) != 0;
        Some(match name {
            GL_RED_BITS..=GL_ALPHA_BITS => channel_bits((name - GL_RED_BITS) as usize).into(),
            GL_INDEX_BITS => bits(self.color_format(), Component::Index).into(),
            GL_DEPTH_BITS => bits(self.buffer_format(Point::Depth), Component::Depth).into(),
            GL_STENCIL_BITS => bits(self.buffer_format(Point::Stencil), Component::Stencil).into(),
            GL_ACCUM_RED_BITS..=GL_ACCUM_ALPHA_BITS => {
                window(&|config| config.bits(WindowBuffer::Accum)).into()
            }
            GL_AUX_BUFFERS => window(&|config| config.aux.into()).into(),
            GL_DOUBLEBUFFER => window(&|config| config.double.into()).into(),
            GL_STEREO => window(&|config| config.stereo.into()).into(),
            GL_INDEX_MODE => index_mode().into(),
            GL_RGBA_MODE => (!index_mode()).into(),
            GL_MAX_SAMPLES => self.max_samples().into(),
            GL_SAMPLES => self.samples().into(),
            GL_SAMPLE_BUFFERS => (self.samples() > 0).into(),
            GL_RGBA_FLOAT_MODE_ARB => (!self.draws_fixed_point()).into(),
            GL_FRAMEBUFFER_SRGB_CAPABLE_EXT => {
                color_is(&|format| format.element == Element::Srgb8).into()
            }
            GL_RGBA_SIGNED_COMPONENTS_EXT => {
                let signed = color_is(&|format| {
                    format.is_snorm() || matches!(format.element, Element::F16 | Element::F32)
                });
                let channels = self
                    .color_format()
                    .map_or([false; 4], |(_, base)| base.expand([true; 4], false, false));
                channels.map(|present| signed && present).into()
            }
            _ => return None,
        })
    }
}
