//! Convolution filters (GL 1.5 §3.6.3, §6.1.8).

use super::ClientImage;
use super::client::{copy_of, image_size};
use super::color_table::table_format;
use crate::command::{Params, Values};
use crate::context::Context;
use crate::error::{GlError, GlResult};
use crate::format::InternalFormat;
use crate::gl::*;
use crate::imaging::{FilterTarget, Group, OwnedPixels, Source, Table};
use crate::limits::MAX_CONVOLUTION_SIZE;

const WRONG_TARGET: GlError = GlError::InvalidEnum("the command does not take this filter");
const UNKNOWN: GlError = GlError::InvalidEnum("the filter has no such parameter");

/// The checked arguments that define a filter.
#[derive(Clone, Copy)]
struct Kernel {
    target: FilterTarget,
    format: &'static InternalFormat,
    size: [u32; 3],
}

impl Kernel {
    fn new<const N: usize>(
        target: GLenum,
        wanted: FilterTarget,
        format: GLenum,
        size: [i32; N],
    ) -> GlResult<Self> {
        WRONG_TARGET.unless(target.try_into() == Ok(wanted))?;
        let (format, size) = (table_format(format)?, image_size(size)?);
        GlError::InvalidValue("the filter is larger than GL_MAX_CONVOLUTION_WIDTH").unless(
            size.iter()
                .all(|&side| side as usize <= MAX_CONVOLUTION_SIZE),
        )?;
        Ok(Self {
            target: wanted,
            format,
            size,
        })
    }

    fn whole<const N: usize>(target: GLenum, format: GLenum, size: [i32; N]) -> GlResult<Self> {
        Self::new(
            target,
            if N == 1 {
                FilterTarget::D1
            } else {
                FilterTarget::D2
            },
            format,
            size,
        )
    }
}

impl Context {
    fn weights(&self, kernel: Kernel, source: Option<Source>) -> GlResult<Table> {
        let mut table = Table::zeroed(kernel.format, [kernel.size[0], kernel.size[1]])?;
        if let Some(source) = source {
            let adjustment = &self.imaging.tables.filters[kernel.target as usize].adjustment;
            table.load(0, source, self.table_conversion(source), adjustment)?;
        }
        Ok(table)
    }

    fn define_filter(&mut self, kernel: Kernel, source: Option<Source>) -> GlResult {
        self.imaging.tables.filters[kernel.target as usize].weights =
            self.weights(kernel, source)?;
        Ok(())
    }

    pub(crate) fn convolution_filter<const N: usize>(
        &mut self,
        target: GLenum,
        format: GLenum,
        size: [i32; N],
        image: ClientImage,
    ) -> GlResult {
        self.outside_begin_end_unless_compiling()?;
        let kernel = Kernel::whole(target, format, size)?;
        image.color_layout()?;
        let pixels = self.unpack(image, kernel.size, false)?;
        self.submit_pixels("glConvolutionFilter", pixels, move |context, source| {
            context.define_filter(kernel, source)
        })
    }

    pub(crate) fn copy_convolution_filter<const N: usize>(
        &mut self,
        target: GLenum,
        format: GLenum,
        from: [i32; 2],
        size: [i32; N],
    ) -> GlResult {
        let kernel = Kernel::whole(target, format, size)?;
        let part = self
            .fetch(Group::Color, from, kernel.size, 0)?
            .padded(kernel.size)?;
        self.define_filter(kernel, Some(part.source()))
    }

    /// `images` are the row and the column.
    pub(crate) fn separable_filter(
        &mut self,
        target: GLenum,
        format: GLenum,
        size: [i32; 2],
        images: [ClientImage; 2],
    ) -> GlResult {
        self.outside_begin_end_unless_compiling()?;
        let whole = Kernel::new(target, FilterTarget::Separable, format, size)?;
        images[0].color_layout()?;
        let kernels = [0, 1].map(|axis| Kernel {
            size: [whole.size[axis], 1, 1],
            ..whole
        });
        let copy = |axis: usize| copy_of(self.unpack(images[axis], kernels[axis].size, false)?);
        let copies = [copy(0)?, copy(1)?];
        self.submit_call("glSeparableFilter2D", move |context| {
            let weights = |axis: usize| {
                context.weights(
                    kernels[axis],
                    copies[axis].as_ref().map(OwnedPixels::source),
                )
            };
            let (row, column) = (weights(0)?, weights(1)?);
            let filter = &mut context.imaging.tables.filters[whole.target as usize];
            (filter.weights, filter.column) = (row, Some(column));
            Ok(())
        })
    }

    pub(crate) fn convolution_parameter(
        &mut self,
        target: GLenum,
        name: GLenum,
        value: Params,
    ) -> GlResult {
        let filter = &mut self.imaging.tables.filters[FilterTarget::try_from(target)? as usize];
        match name {
            GL_CONVOLUTION_BORDER_MODE => filter.border_mode = value.enumerant()?,
            GL_CONVOLUTION_BORDER_COLOR => filter.border_color = value.color()?,
            GL_CONVOLUTION_FILTER_SCALE => filter.adjustment.scale = value.floats()?,
            GL_CONVOLUTION_FILTER_BIAS => filter.adjustment.bias = value.floats()?,
            _ => return Err(UNKNOWN),
        }
        Ok(())
    }

    pub(crate) fn get_convolution_parameter(
        &mut self,
        target: GLenum,
        name: GLenum,
    ) -> GlResult<Values> {
        let filter = &self.imaging.tables.filters[FilterTarget::try_from(target)? as usize];
        Ok(match name {
            GL_CONVOLUTION_BORDER_MODE => filter.border_mode.into(),
            GL_CONVOLUTION_BORDER_COLOR => Values::color(filter.border_color),
            GL_CONVOLUTION_FILTER_SCALE => filter.adjustment.scale.into(),
            GL_CONVOLUTION_FILTER_BIAS => filter.adjustment.bias.into(),
            GL_CONVOLUTION_FORMAT => filter.weights.format.name.into(),
            GL_CONVOLUTION_WIDTH => filter.size()[0].into(),
            GL_CONVOLUTION_HEIGHT => filter.size()[1].into(),
            GL_MAX_CONVOLUTION_WIDTH | GL_MAX_CONVOLUTION_HEIGHT => MAX_CONVOLUTION_SIZE.into(),
            _ => return Err(UNKNOWN),
        })
    }

    pub(crate) fn get_convolution_filter(
        &mut self,
        target: GLenum,
        image: ClientImage,
    ) -> GlResult {
        let target = FilterTarget::try_from(target)?;
        WRONG_TARGET.unless(target != FilterTarget::Separable)?;
        self.return_table(
            self.imaging.tables.filters[target as usize]
                .weights
                .source(),
            image,
        )
    }

    pub(crate) fn get_separable_filter(
        &mut self,
        target: GLenum,
        [row, column]: [ClientImage; 2],
    ) -> GlResult {
        WRONG_TARGET.unless(target == GL_SEPARABLE_2D)?;
        let filter = &self.imaging.tables.filters[FilterTarget::Separable as usize];
        self.return_table(filter.weights.source(), row)?;
        filter
            .column
            .iter()
            .try_for_each(|weights| self.return_table(weights.source(), column))
    }
}
