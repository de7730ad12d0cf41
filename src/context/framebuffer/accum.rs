//! The accumulation buffer (GL 1.5 §4.2.4).

use std::sync::Arc;

use super::buffers::{Role, window_plane};
use crate::context::Context;
use crate::enums::{RenderMode, gl_enum};
use crate::error::{GlError, GlResult};
use crate::format::number::saturate;
use crate::gl::GLenum;
use crate::imaging::{Color, Group, for_each_row};
use crate::surface::{Image, Rect, WindowBuffer};

gl_enum! {
    enum Operation {
        Accumulate = GL_ACCUM, Load = GL_LOAD, Return = GL_RETURN, Multiply = GL_MULT, Add = GL_ADD,
    }
}

const SPAN: usize = 128;

/// Calls `span` for pieces of `area`, with room for the colours of two buffers.
fn for_each_span(area: Rect, span: impl Fn([u32; 3], &mut [Color], &mut [Color]) + Sync) {
    for_each_row([area.width(), area.height(), 1], |row, _| {
        let [mut first, mut second] = [[[0.0; 4]; SPAN]; 2];
        for x in (area.x0..area.x1).step_by(SPAN) {
            let count = SPAN.min((area.x1 - x) as usize);
            span(
                [x as u32, area.y0 as u32 + row, 0],
                &mut first[..count],
                &mut second[..count],
            );
        }
    });
}

fn update(accum: &Image, area: Rect, change: impl Fn(f32) -> f32 + Sync) {
    for_each_span(area, |at, sums, _| {
        accum.read_colors(at, sums);
        sums.as_flattened_mut()
            .iter_mut()
            .for_each(|sum| *sum = change(*sum));
        accum.write_colors(at, sums);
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
        for_each_row([area.width(), area.height(), 1], |row, _| {
            let at = [area.x0 as u32, area.y0 as u32 + row, 0];
            accum.write_span(at, area.width() as usize, |span| {
                span.as_chunks_mut().0.fill(pixel)
            });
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
            Operation::Add => update(&accum, area, |sum| sum + value),
            Operation::Multiply => update(&accum, area, |sum| sum * value),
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
            Rect::sized(area.x0, area.y0, width, height),
            |at, sums, colors| {
                accum.read_colors(at, sums);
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
                accum.write_colors(at, sums);
            },
        );
        Ok(())
    }

    fn return_accumulated(&mut self, accum: &Image, area: Rect, value: f32) -> GlResult {
        let target = self.draw_target()?;
        let area = area.intersect(target.bounds());
        for (slot, plane) in &target.color {
            let (image, mask) = (&*plane.image, self.state.color.write_mask[*slot]);
            let clamps = self
                .state
                .color
                .clamp_fragment_color
                .applies(!image.format().is_float());
            self.finish_with(image);
            for_each_span(area, |[x, y, _], sums, colors| {
                accum.read_colors([x, y, 0], sums);
                for sum in sums.as_flattened_mut() {
                    *sum = if clamps {
                        saturate(*sum * value)
                    } else {
                        *sum * value
                    };
                }
                for sample in 0..image.samples() {
                    if mask == [true; 4] {
                        image.write_colors([x, y, sample], sums);
                        continue;
                    }
                    image.read_colors([x, y, sample], colors);
                    for (color, sum) in colors.iter_mut().zip(&*sums) {
                        *color = std::array::from_fn(|c| if mask[c] { sum[c] } else { color[c] });
                    }
                    image.write_colors([x, y, sample], colors);
                }
            });
            image.add_damage(area);
        }
        Ok(())
    }
}
