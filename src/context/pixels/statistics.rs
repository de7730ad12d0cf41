//! The histogram and minmax commands (GL 1.5 §3.6.3, §6.1.9, §6.1.10).

use super::ClientImage;
use super::color_table::{Proxy, table_width};
use crate::command::Values;
use crate::context::Context;
use crate::error::{GlError, GlResult};
use crate::format::{BaseFormat, Component, Format, InternalFormat};
use crate::gl::*;
use crate::imaging::{Histogram, Minmax, Source};
use crate::limits::MAX_COLOR_TABLE_WIDTH;
use crate::sys::memory::try_vec;

fn statistics_format(name: GLenum) -> GlResult<&'static InternalFormat> {
    InternalFormat::named(name)
        .filter(|format| format.suits_tables() && format.base != BaseFormat::Intensity)
        .ok_or(GlError::InvalidEnum(
            "not an internal format for a histogram or minmax table",
        ))
}

fn check_histogram(target: GLenum) -> GlResult {
    GlError::InvalidEnum("expected GL_HISTOGRAM").unless(target == GL_HISTOGRAM)
}

fn check_minmax(target: GLenum) -> GlResult {
    GlError::InvalidEnum("expected GL_MINMAX").unless(target == GL_MINMAX)
}

impl Context {
    pub(crate) fn histogram(
        &mut self,
        target: GLenum,
        width: i32,
        format: GLenum,
        sink: u8,
    ) -> GlResult {
        if target == GL_PROXY_HISTOGRAM {
            return self.run_unlisted(|context| {
                let (format, width) = (statistics_format(format)?, table_width(width)?);
                context.imaging.histogram_proxy =
                    Proxy((width <= MAX_COLOR_TABLE_WIDTH).then_some((format, width)));
                Ok(())
            });
        }
        self.submit_call("glHistogram", move |context| {
            check_histogram(target)?;
            let (format, width) = (statistics_format(format)?, table_width(width)?);
            GlError::TableTooLarge("the histogram is too wide")
                .unless(width <= MAX_COLOR_TABLE_WIDTH)?;
            let counts = try_vec([0; 4], width as usize)?;
            *context.imaging.tables.histogram.lock() = Histogram {
                format,
                sink: sink != 0,
                counts,
            };
            Ok(())
        })
    }

    pub(crate) fn reset_histogram(&mut self, target: GLenum) -> GlResult {
        check_histogram(target)?;
        self.imaging.tables.histogram.lock().reset();
        Ok(())
    }

    pub(crate) fn get_histogram(
        &mut self,
        target: GLenum,
        reset: u8,
        image: ClientImage,
    ) -> GlResult {
        check_histogram(target)?;
        image.color_layout()?;
        let mut histogram = self.imaging.tables.histogram.lock();
        if let Some(mut out) = self.pack(image, [histogram.counts.len() as u32, 1, 1], false)? {
            histogram.pack(out.sink());
        }
        if reset != 0 {
            histogram.reset();
        }
        Ok(())
    }

    pub(crate) fn get_histogram_parameter(
        &mut self,
        target: GLenum,
        name: GLenum,
    ) -> GlResult<Values> {
        let histogram = self.imaging.tables.histogram.lock();
        let table = if target == GL_PROXY_HISTOGRAM {
            self.imaging.histogram_proxy
        } else {
            check_histogram(target)?;
            Proxy(Some((histogram.format, histogram.counts.len() as u32)))
        };
        // A counter is as wide as a float.
        let bits = |component| table.bits(component, Format::RGBA32F);
        Ok(Values::from(match name {
            GL_HISTOGRAM_WIDTH => table.width(),
            GL_HISTOGRAM_FORMAT => table.format(),
            GL_HISTOGRAM_RED_SIZE => bits(Component::Red),
            GL_HISTOGRAM_GREEN_SIZE => bits(Component::Green),
            GL_HISTOGRAM_BLUE_SIZE => bits(Component::Blue),
            GL_HISTOGRAM_ALPHA_SIZE => bits(Component::Alpha),
            GL_HISTOGRAM_LUMINANCE_SIZE => bits(Component::Luminance),
            GL_HISTOGRAM_SINK if target == GL_HISTOGRAM => histogram.sink.into(),
            _ => return Err(GlError::InvalidEnum("the histogram has no such property")),
        }))
    }

    pub(crate) fn minmax(&mut self, target: GLenum, format: GLenum, sink: u8) -> GlResult {
        check_minmax(target)?;
        let format = statistics_format(format)?;
        *self.imaging.tables.minmax.lock() = Minmax {
            format,
            sink: sink != 0,
            ..Minmax::default()
        };
        Ok(())
    }

    pub(crate) fn reset_minmax(&mut self, target: GLenum) -> GlResult {
        check_minmax(target)?;
        self.imaging.tables.minmax.lock().reset();
        Ok(())
    }

    pub(crate) fn get_minmax(&mut self, target: GLenum, reset: u8, image: ClientImage) -> GlResult {
        check_minmax(target)?;
        let mut minmax = self.imaging.tables.minmax.lock();
        self.return_table(
            Source::colors(&minmax.extremes, minmax.format.base, [2, 1]),
            image,
        )?;
        if reset != 0 {
            minmax.reset();
        }
        Ok(())
    }

    pub(crate) fn get_minmax_parameter(
        &mut self,
        target: GLenum,
        name: GLenum,
    ) -> GlResult<Values> {
        check_minmax(target)?;
        let minmax = self.imaging.tables.minmax.lock();
        match name {
            GL_MINMAX_FORMAT => Ok(minmax.format.name.into()),
            GL_MINMAX_SINK => Ok(minmax.sink.into()),
            _ => Err(GlError::InvalidEnum(
                "expected GL_MINMAX_FORMAT or GL_MINMAX_SINK",
            )),
        }
    }
}
