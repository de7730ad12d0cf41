//! `glDrawPixels`, `glCopyPixels` and `glBitmap` (GL 1.5 §3.6.4, §3.7, §4.3.3).

use std::ops::Range;
use std::sync::Arc;

use super::ClientImage;
use super::client::{Located, image_size};
use super::read::Fetched;
use crate::context::Context;
use crate::error::{GlError, GlResult};
use crate::format::{BaseFormat, Format};
use crate::gl::*;
use crate::imaging::{Conversion, Group, Source};
use crate::limits::SUBPIXEL_BITS;
use crate::objects::framebuffer::Incomplete;
use crate::raster::{Bitmap, PixelRect};
use crate::surface::{Image, Target};

/// The arguments of `glBitmap` that place it and move the raster position.
#[derive(Clone, Copy)]
pub struct Glyph {
    pub origin: [f32; 2],
    pub advance: [f32; 2],
}

/// The columns, out of `columns`, that can reach the pixels in `visible` when column `n` starts at
/// `start + zoom * n`. It errs on the side of too many.
fn visible_columns(start: f32, zoom: f32, columns: Range<u32>, visible: Range<i32>) -> Range<u32> {
    let column = |edge: i32| (f64::from(edge) - f64::from(start)) / f64::from(zoom);
    let (a, b) = (column(visible.start), column(visible.end));
    if visible.is_empty() || !zoom.is_finite() || !a.is_finite() || !b.is_finite() {
        return 0..0;
    }
    let (first, end) = ((a.min(b) - 1.0) as u32, (a.max(b) + 2.0) as u32);
    first.max(columns.start)..end.min(columns.end)
}

/// The transformation leaves a raster position a little off where it was meant to be. Like a vertex,
/// it counts only to the nearest subpixel.
fn to_subpixel(position: f64) -> f64 {
    const SUBPIXELS: f64 = (1 << SUBPIXEL_BITS) as f64;
    (position * SUBPIXELS + 0.5).floor() / SUBPIXELS
}

fn to_bitmap(source: Source) -> GlResult<Arc<Bitmap>> {
    let [width, height, _] = source.size();
    let bitmap = Bitmap::new(width, height, source.bit_row_reader());
    bitmap.map(Arc::new).ok_or(GlError::OutOfMemory)
}

impl Context {
    pub(crate) fn draw_pixels(&mut self, size: [i32; 2], image: ClientImage) -> GlResult {
        self.outside_begin_end_unless_compiling()?;
        let (size, groups) = (image_size(size)?, image.layout()?.format.groups());
        let pixels = self.unpack(image, size, false)?;
        self.submit_pixels("glDrawPixels", pixels, move |context, source| {
            context.check_destination(groups)?;
            match source {
                _ if !context.rasterizes(GL_DRAW_PIXEL_TOKEN) => Ok(()),
                Some(source) => context.draw_rectangle(groups.iter().map(|&g| (g, source)), [0; 3]),
                None => Ok(()),
            }
        })
    }

    pub(crate) fn copy_pixels(&mut self, at: [i32; 2], size: [i32; 2], kind: GLenum) -> GlResult {
        let size = image_size(size)?;
        let mut groups: &[Group] = match kind {
            GL_COLOR => &[Group::Color],
            GL_DEPTH => &[Group::Depth],
            GL_STENCIL => &[Group::Stencil],
            GL_DEPTH_STENCIL => &[Group::Depth, Group::Stencil],
            _ => {
                return Err(GlError::InvalidEnum(
                    "expected GL_COLOR, GL_DEPTH, GL_STENCIL or GL_DEPTH_STENCIL",
                ));
            }
        };
        self.prepare_pixels()?;
        if kind == GL_COLOR && self.drawn()?.index_mode {
            groups = &[Group::Index];
        }
        self.check_destination(groups)?;
        let parts = self.fetch_groups(groups, at, size, 2)?;
        if !self.rasterizes(GL_COPY_PIXEL_TOKEN) {
            return Ok(());
        }
        let sources = parts
            .iter()
            .map(|(group, part)| (*group, Fetched::source(part)));
        self.draw_rectangle(sources, parts[0].1.skip)
    }

    fn prepare_pixels(&mut self) -> GlResult {
        self.flush_vertices();
        self.prepare_draw()
    }

    /// The buffers that are drawn into. It follows `prepare_pixels`.
    fn drawn(&self) -> GlResult<&Target> {
        Ok(self.renderer.target().ok_or(Incomplete::Undefined)?)
    }

    fn check_destination(&mut self, groups: &[Group]) -> GlResult {
        self.prepare_pixels()?;
        let drawn = self.drawn()?;
        groups.iter().try_for_each(|group| match group {
            Group::Color => {
                GlError::InvalidOperation("colours cannot be drawn in colour-index mode")
                    .unless(!drawn.index_mode)
            }
            Group::Index => Ok(()),
            Group::Depth => {
                GlError::InvalidOperation("there is no depth buffer").unless(drawn.depth.is_some())
            }
            Group::Stencil => GlError::InvalidOperation("there is no stencil buffer")
                .unless(drawn.stencil.is_some()),
        })
    }

    /// Whether a pixel command makes fragments. Otherwise it may leave `token` as feedback.
    fn rasterizes(&mut self, token: GLenum) -> bool {
        !self.trace_pixels(token) && self.state.raster_position.valid
    }

    /// The columns and rows of an image that can show, given the `skip` before its first pixel.
    fn visible_part(
        &self,
        start: [f32; 2],
        zoom: [f32; 2],
        skip: [u32; 3],
        size: [u32; 3],
    ) -> Option<[[u32; 3]; 2]> {
        let area = self
            .renderer
            .target()?
            .bounds()
            .scissored(&self.state.scissor);
        let visible = [area.x0..area.x1, area.y0..area.y1];
        let [columns, rows] = [0, 1].map(|axis| {
            let all = skip[axis]..skip[axis] + size[axis];
            visible_columns(start[axis], zoom[axis], all, visible[axis].clone())
        });
        (!columns.is_empty() && !rows.is_empty()).then(|| {
            [
                [columns.start - skip[0], rows.start - skip[1], 0],
                [columns.len() as u32, rows.len() as u32, 1],
            ]
        })
    }

    /// Transfers the part of a rectangle that can show, and queues its fragments.
    fn draw_rectangle<'a>(
        &mut self,
        sources: impl Iterator<Item = (Group, Source<'a>)>,
        skip: [u32; 3],
    ) -> GlResult {
        let (window, zoom) = (self.state.raster_position.window, self.state.pixel.zoom);
        let [x, y] = [window[0], window[1]].map(|at| to_subpixel(at.into()) as f32);
        let mut rect = PixelRect {
            x,
            y,
            zoom,
            skip: [skip[0], skip[1]],
            color: None,
            depth: None,
            stencil: None,
        };
        let (drawn, transfer) = (self.drawn()?, self.transfer(2));
        let conversion = Conversion::with(transfer);
        let unclamped = !self.state.color.clamp_fragment_color.applies(true);
        let encoded = drawn.has_srgb() && self.state.color.framebuffer_srgb;
        for (group, mut source) in sources {
            let group = if group == Group::Index && !drawn.index_mode {
                Group::Color
            } else {
                group
            };
            if group != Group::Color || !transfer.needs_every_color() {
                let Some([at, size]) = self.visible_part([x, y], zoom, skip, source.size()) else {
                    return Ok(());
                };
                source = source.crop(at, size);
                rect.skip = [skip[0] + at[0], skip[1] + at[1]];
            }
            let (place, format, base) = match group {
                Group::Color if drawn.deep || encoded || unclamped => {
                    (&mut rect.color, Format::RGBA32F, BaseFormat::Rgba)
                }
                Group::Color => (&mut rect.color, Format::RGBA8, BaseFormat::Rgba),
                Group::Index => (&mut rect.color, Format::INDEX8, BaseFormat::Index),
                Group::Depth => (
                    &mut rect.depth,
                    drawn
                        .depth
                        .as_ref()
                        .map_or(Format::DEPTH24, |plane| plane.image.format()),
                    BaseFormat::Depth,
                ),
                Group::Stencil => (&mut rect.stencil, Format::STENCIL8, BaseFormat::Stencil),
            };
            let [width, height, _] = conversion.output_size(group, source.size());
            let mut image = Image::new(format, base, width, height, 1)?;
            conversion.run(group, source, image.lease_mut().into())?;
            if width == 0 || height == 0 || (group == Group::Color && transfer.discards_colors()) {
                return Ok(());
            }
            *place = Some(Arc::new(image));
        }
        self.renderer.pixels(&self.state, rect);
        Ok(())
    }

    pub(crate) fn bitmap(&mut self, size: [i32; 2], glyph: Glyph, image: ClientImage) -> GlResult {
        self.outside_begin_end_unless_compiling()?;
        let size = image_size(size)?;
        let pixels = self
            .unpack(image, size, false)?
            .filter(|_| !size.contains(&0));
        if self.is_compiling() {
            return self.submit_glyph(glyph, pixels.as_ref().map(Located::source));
        }
        self.place_glyph(glyph, |context, corner| {
            let visible = context.visible_part(corner.map(|c| c as f32), [1.0; 2], [0; 3], size);
            if let (Some(pixels), Some([at, size])) = (pixels, visible) {
                let [x, y] = [0, 1].map(|axis| corner[axis].saturating_add_unsigned(at[axis]));
                let bitmap = to_bitmap(pixels.source().crop(at, size))?;
                context.renderer.bitmap(&context.state, x, y, &bitmap);
            }
            Ok(())
        })
    }

    /// `glBitmap` for `glXUseXFont`, which has no storage modes. The rows go up, each padded to a
    /// byte, with the highest bit first.
    pub(crate) fn submit_bitmap(
        &mut self,
        size: [u32; 2],
        origin: [f32; 2],
        advance: [f32; 2],
        rows: &[u8],
    ) -> GlResult {
        let source = (!size.contains(&0)).then(|| Source::bitmap(rows, size));
        self.submit_glyph(Glyph { origin, advance }, source)
    }

    fn submit_glyph(&mut self, glyph: Glyph, source: Option<Source>) -> GlResult {
        let bitmap = source.map(to_bitmap).transpose()?;
        self.submit_call("glBitmap", move |context| {
            context.place_glyph(glyph, |context, [x, y]| {
                if let Some(bitmap) = &bitmap {
                    context.renderer.bitmap(&context.state, x, y, bitmap);
                }
                Ok(())
            })
        })
    }

    /// Has `draw` draw at the glyph's lower left pixel, and then moves the raster position.
    #[inline]
    fn place_glyph(
        &mut self,
        glyph: Glyph,
        draw: impl FnOnce(&mut Self, [i32; 2]) -> GlResult,
    ) -> GlResult {
        self.prepare_pixels()?;
        if self.rasterizes(GL_BITMAP_TOKEN) {
            let window = self.state.raster_position.window;
            let corner = [0, 1].map(|axis| f64::from(window[axis]) - f64::from(glyph.origin[axis]));
            if corner.iter().all(|edge| edge.abs() < f64::from(i32::MAX)) {
                draw(self, corner.map(|edge| to_subpixel(edge).floor() as i32))?;
            }
        }
        let raster = &mut self.state.raster_position;
        if raster.valid {
            raster.window[0] += glyph.advance[0];
            raster.window[1] += glyph.advance[1];
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_columns_near_the_window_are_kept() {
        let all = 0..i32::MAX as u32;
        assert_eq!(visible_columns(-100.0, 2.0, all.clone(), 0..10), 49..57);
        assert_eq!(visible_columns(100.0, -1.0, all.clone(), 0..10), 89..102);
        for zoom in [0.0, f32::NAN, f32::INFINITY] {
            assert!(visible_columns(5.0, zoom, all.clone(), 0..10).is_empty());
        }
    }
}
