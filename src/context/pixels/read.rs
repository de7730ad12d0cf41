//! Reading the framebuffer (GL 1.5 §4.3.2), for `glReadPixels` and for every command that copies.

use std::sync::Arc;

use super::ClientImage;
use super::client::image_size;
use crate::context::Context;
use crate::context::framebuffer::buffers::Role;
use crate::error::{GlError, GlResult};
use crate::format::BaseFormat;
use crate::imaging::{Conversion, Group, Sink, Source, Transfer};
use crate::limits::MAX_CONVOLUTION_SIZE;
use crate::surface::{Image, Keeper, Plane, Rect};
use crate::sys::memory::OutOfMemory;

/// The part of a rectangle that lies in a buffer, with one sample for each pixel.
pub(in crate::context) struct Fetched {
    plane: Plane,
    /// Where the pixels lie in `plane`.
    at: [u32; 2],
    /// Whether `plane` has several samples, and they are yet to be combined.
    unresolved: bool,
    pub size: [u32; 3],
    /// The columns and rows of the rectangle that come before these.
    pub skip: [u32; 3],
}

impl Fetched {
    /// All queued work on the plane must be finished. `area` must lie inside it, or be empty.
    pub fn new(plane: Plane, area: Rect) -> Result<Self, OutOfMemory> {
        let unresolved = plane.image.samples() > 1;
        let fetched = Self {
            unresolved,
            ..Self::sample(plane, area, 0)
        };
        if unresolved {
            fetched.copied()
        } else {
            Ok(fetched)
        }
    }

    /// Like `new`, for just one of the samples.
    pub fn sample(mut plane: Plane, area: Rect, sample: u32) -> Self {
        plane.layer += sample;
        let area = if area.is_empty() {
            Rect::default()
        } else {
            area
        };
        let (at, size) = (
            [area.x0 as u32, area.y0 as u32],
            [area.width(), area.height(), 1],
        );
        Self {
            plane,
            at,
            unresolved: false,
            size,
            skip: [0; 3],
        }
    }

    pub fn image(&self) -> &Arc<Image> {
        &self.plane.image
    }

    pub fn source(&self) -> Source<'_> {
        Source::plane(&self.plane, 0).crop([self.at[0], self.at[1], 0], self.size)
    }

    /// A zeroed plane of `size`, with the pixels resolved into it from its column and row `to` on.
    fn copy(&self, [width, height, _]: [u32; 3], to: [u32; 3]) -> Result<Plane, OutOfMemory> {
        let (image, [left, bottom]) = (self.image(), self.plane.origin());
        let mut copy = Image::new(image.format(), image.base(), width, height, 1)?;
        let (x, count) = (left + self.at[0], self.size[0] as usize);
        copy.lease_mut()
            .crop(to, self.size)
            .for_each_row(1, |row, _, span| {
                let y = bottom + self.at[1] + row;
                match self.unresolved {
                    true => image.resolve_span(x, y, span),
                    false => image.read_span([x, y, self.plane.layer], count, |pixels| {
                        span.copy_from_slice(pixels)
                    }),
                }
            });
        Ok(Plane::whole(Arc::new(copy)))
    }

    /// The same pixels in memory of their own, so that the buffer can be written meanwhile.
    pub fn copied(self) -> Result<Self, OutOfMemory> {
        let plane = self.copy(self.size, [0; 3])?;
        Ok(Self {
            plane,
            at: [0; 2],
            unresolved: false,
            ..self
        })
    }

    /// The whole rectangle of `size`, with zeros outside the buffer.
    pub fn padded(self, size: [u32; 3]) -> Result<Self, OutOfMemory> {
        self.padded_part([0; 3], size)
    }

    /// Likewise, a part of the rectangle that holds these pixels.
    fn padded_part(self, skip: [u32; 3], size: [u32; 3]) -> Result<Self, OutOfMemory> {
        if size == self.size {
            return Ok(self);
        }
        let to = [0, 1, 2].map(|axis| self.skip[axis].saturating_sub(skip[axis]));
        let plane = self.copy(size, to)?;
        Ok(Self {
            plane,
            at: [0; 2],
            unresolved: false,
            size,
            skip,
        })
    }

    /// Converts the pixels into their place in `sink`, which stands for the whole rectangle.
    pub fn convert(
        &self,
        conversion: Conversion,
        group: Group,
        sink: Sink,
    ) -> Result<(), OutOfMemory> {
        conversion.run(
            group,
            self.source(),
            sink.crop(self.skip, conversion.output_size(group, self.size)),
        )
    }
}

impl Context {
    /// The pixel transfer operations for an image of 1, 2 or 3 dimensions.
    pub(in crate::context) fn transfer(&self, dimensions: usize) -> Transfer<'_> {
        Transfer::new(&self.state, &self.imaging.tables, dimensions)
    }

    /// Makes an image safe for this thread to read and write.
    pub(in crate::context) fn finish_with(&mut self, image: &Image) {
        self.flush_vertices();
        self.renderer.finish_with(image);
    }

    /// A rectangle of the buffer that holds `group`, to pass through `transfer(dimensions)`.
    /// The pixels outside the buffer are left out, but for those that a convolution filter reaches.
    pub(in crate::context) fn fetch(
        &mut self,
        group: Group,
        [x, y]: [i32; 2],
        size: [u32; 3],
        dimensions: usize,
    ) -> GlResult<Fetched> {
        let missing = GlError::InvalidOperation("the read framebuffer has no buffer of that kind");
        let (plane, bounds) = self.read_plane(group)?.ok_or(missing)?;
        GlError::InvalidOperation("a multisample framebuffer object can be read only by blitting")
            .unless(plane.image.samples() == 1 || self.framebuffer_object(Role::Read).is_none())?;
        GlError::InvalidOperation("indices can be read only in colour-index mode")
            .unless(group != Group::Index || plane.image.base() == BaseFormat::Index)?;
        self.finish_with(&plane.image);
        let whole = Rect::sized(x, y, size[0], size[1]);
        let skip = |part: Rect| [part.x0.abs_diff(x), part.y0.abs_diff(y), 0];
        let area = whole.intersect(bounds);
        let mut fetched = Fetched::new(plane, area)?;
        if area.is_empty() {
            return Ok(fetched);
        }
        fetched.skip = skip(area);
        if group == Group::Color && self.transfer(dimensions).convolves() {
            let reach = MAX_CONVOLUTION_SIZE as i32;
            let near = whole.intersect(Rect::new(
                -reach,
                -reach,
                bounds.x1 + reach,
                bounds.y1 + reach,
            ));
            fetched = fetched.padded_part(skip(near), [near.width(), near.height(), 1])?;
        }
        Ok(fetched)
    }

    pub(crate) fn read_pixels(
        &mut self,
        at: [i32; 2],
        size: [i32; 2],
        image: ClientImage,
    ) -> GlResult {
        let (size, layout) = (image_size(size)?, image.layout()?);
        let groups = layout.format.groups();
        let output_size = Conversion::with(self.transfer(2)).output_size(groups[0], size);
        let out = self.pack(image, output_size, false)?;
        let parts = self.fetch_groups(groups, at, size, 2)?;
        let Some(mut out) = out else { return Ok(()) };
        for (group, part) in parts {
            // ARB_color_buffer_float, "Final Conversion".
            let is_float = part.image().format().is_float();
            let conversion = Conversion {
                transfer: Some(self.transfer(2)),
                clamp: self.state.color.clamp_read_color.applies(!is_float)
                    || (is_float && layout.kind.is_integer()),
                sum_luminance: true,
            };
            part.convert(conversion, group, out.sink())?;
        }
        Ok(())
    }

    /// Fetches all before any is used, so that a missing buffer changes nothing.
    pub(in crate::context) fn fetch_groups(
        &mut self,
        groups: &[Group],
        at: [i32; 2],
        size: [u32; 3],
        dimensions: usize,
    ) -> GlResult<Vec<(Group, Fetched)>> {
        groups
            .iter()
            .map(|&group| Ok((group, self.fetch(group, at, size, dimensions)?)))
            .collect()
    }
}
