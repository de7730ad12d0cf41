//! The accumulation buffer (GL 1.5 §4.2.4).

use std::sync::Arc;

use super::buffers::{Role, window_plane};
use crate::context::Context;
use crate::enums::{RenderMode, gl_enum};
use crate::error::{GlError, GlResult};
use crate::format::number::saturate;
use crate::gl::GLenum;
use crate::imaging::{Color, Group};
use crate::surface::{Config, Image, Lease, Rect, WindowBuffer};

gl_enum! {
    enum Operation {
        Accumulate = GL_ACCUM, Load = GL_LOAD, Return = GL_RETURN, Multiply = GL_MULT, Add = GL_ADD,
    }
}

const SPAN: usize = 128;

/// Calls `span` for pieces of `area` in every sample of a buffer, with the first pixel's place, the
/// bytes, and room for the colours of two buffers.
fn for_each_span(
    lease: Lease,
    area: Rect,
    span: impl Fn([u32; 3], &mut [u8], [&mut [Color]; 2]) + Sync,
) {
    if area.is_empty() {
        return;
    }
    let (left, bottom, bytes) = (area.x0 as u32, area.y0 as u32, lease.pixel_bytes());
    let size = [area.width(), area.height(), lease.size()[2]];
    lease
        .crop([left, bottom, 0], size)
        .for_each_row(1, |y, _, row| {
            let [mut first, mut second] = [[[0.0; 4]; SPAN]; 2];
            for (x, pixels) in (left..).step_by(SPAN).zip(row.chunks_mut(SPAN * bytes)) {
                let count = pixels.len() / bytes;
                span(
                    [x, bottom + y, 0],
                    pixels,
                    [&mut first[..count], &mut second[..count]],
                );
            }
        });
}

fn update(accum: Lease, area: Rect, change: impl Fn(f32) -> f32 + Sync) {
    for_each_span(accum, area, |_, pixels, [sums, _]| {
        Config::ACCUM.decode_span(pixels, sums);
        sums.as_flattened_mut()
            .iter_mut()
            .for_each(|sum| *sum = change(*sum));
        Config::ACCUM.encode_span(sums, pixels);
    });
}

impl Context {
    /// The buffer, and the area that commands affect. Only the calling thread ever touches it.
    fn accum_buffer(&self) -> GlResult<Option<(Arc<Image>, Rect)>> {
        if self.framebuffer_object(Role::Draw).is_some() {
            return Ok(None);
        }
        let plane = window_plane(self.drawable(Role::Draw)?, WindowBuffer::Accum)?;
        Ok(plane.map(|plane| {
            (
                plane.image.clone(),
                plane.image.bounds().scissored(&self.state.scissor),
            )
        }))
    }

    /// The part of `glClear` that `GL_ACCUM_BUFFER_BIT` selects.
    pub(crate) fn clear_accum_buffer(&mut self) -> GlResult {
        let Some((accum, area)) = self.accum_buffer()? else {
            return Ok(());
        };
        let mut pixel = [0; 8];
        accum.format().encode(self.state.accum_clear, &mut pixel);
        for_each_span(accum.lease(&mut self.renderer), area, |_, pixels, _| {
            pixels.as_chunks_mut().0.fill(pixel)
        });
        Ok(())
    }

    pub(crate) fn accum(&mut self, operation: GLenum, value: f32) -> GlResult {
        let operation = Operation::try_from(operation)?;
        GlError::InvalidOperation("the read and draw framebuffers differ").unless(
            self.framebuffer_object(Role::Read).is_none()
                || self.framebuffer_object(Role::Draw).is_some(),
        )?;
        let buffer = self.accum_buffer()?.filter(|_| !self.config.index_mode());
        let (accum, area) =
            buffer.ok_or(GlError::InvalidOperation("there is no accumulation buffer"))?;
        match operation {
            _ if self.state.render_mode != RenderMode::Render => {}
            Operation::Add => update(accum.lease(&mut self.renderer), area, |sum| sum + value),
            Operation::Multiply => update(accum.lease(&mut self.renderer), area, |sum| sum * value),
            Operation::Load => self.accumulate(&accum, area, 0.0, value)?,
            Operation::Accumulate => self.accumulate(&accum, area, 1.0, value)?,
            Operation::Return => self.return_accumulated(&accum, area, value)?,
        }
        Ok(())
    }

    fn accumulate(&mut self, accum: &Image, area: Rect, kept: f32, value: f32) -> GlResult {
        let part = self.fetch(
            Group::Color,
            [area.x0, area.y0],
            [area.width(), area.height(), 1],
            0,
        )?;
        let (source, [width, height, _]) = (part.source(), part.size);
        for_each_span(
            accum.lease(&mut self.renderer),
            Rect::sized(area.x0, area.y0, width, height),
            |at, pixels, [sums, colors]| {
                Config::ACCUM.decode_span(pixels, sums);
                source.read_colors(
                    [at[0] - area.x0 as u32, at[1] - area.y0 as u32, 0],
                    true,
                    colors,
                );
                for (sum, color) in sums
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(colors.as_flattened())
                {
                    *sum = *sum * kept + color * value;
                }
                Config::ACCUM.encode_span(sums, pixels);
            },
        );
        Ok(())
    }

    fn return_accumulated(&mut self, accum: &Image, area: Rect, value: f32) -> GlResult {
        self.flush_vertices();
        let target = self.draw_target()?;
        let area = area.intersect(target.bounds());
        for (slot, plane) in &target.color {
            let (image, mask) = (&*plane.image, self.state.color.write_mask[*slot]);
            let clamps = self
                .state
                .color
                .clamp_fragment_color
                .applies(!image.format().is_float());
            for_each_span(
                image.lease(&mut self.renderer),
                area,
                |at, pixels, [sums, colors]| {
                    accum.read_colors(at, sums);
                    for sum in sums.as_flattened_mut() {
                        *sum = if clamps {
                            saturate(*sum * value)
                        } else {
                            *sum * value
                        };
                    }
                    if mask != [true; 4] {
                        image.format().decode_span(pixels, colors);
                        for (sum, color) in sums.iter_mut().zip(&*colors) {
                            *sum = std::array::from_fn(|c| if mask[c] { sum[c] } else { color[c] });
                        }
                    }
                    image.format().encode_span(sums, pixels);
                },
            );
            image.add_damage(area);
        }
        Ok(())
    }
}
