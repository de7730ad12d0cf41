//! Primitives as selection and feedback see them, and the raster position (GL 1.5 §2.13, §5.2, §5.3).

use smallvec::SmallVec;

use super::clip::Corner;
use super::emit::{Emitter, Paint};
use crate::fragment::{Varyings, VertexRow, slot};
use crate::limits::MAX_TEXTURE_UNITS;
use crate::raster::Primitive;
use crate::state::RasterPosition;

/// Who wants primitives traced, which decides the values that their vertices have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Positions only.
    Selection,
    /// Also colours, and the first unit's texture coordinates.
    Feedback,
    /// All values.
    RasterPosition,
}

/// A clipped primitive that culling has kept.
pub enum Traced<'a> {
    Point(WindowVertex),
    /// `reset` if the stipple starts anew with this line.
    Line {
        ends: [WindowVertex; 2],
        reset: bool,
    },
    Polygon(&'a [WindowVertex]),
}

#[derive(Clone, Copy, Debug)]
pub struct WindowVertex {
    /// Window x, y and z, then clip w.
    pub window: [f32; 4],
    pub color: [f32; 4],
    pub secondary: [f32; 4],
    pub index: f32,
    /// The distance from the eye, or the fog coordinate.
    pub fog: f32,
    pub tex: [[f32; 4]; MAX_TEXTURE_UNITS],
}

impl Emitter<'_> {
    fn window_vertex(&self, corner: &Corner, paint: Paint) -> WindowVertex {
        let program = self.draw.program;
        let slots =
            |row: u32| -> &[f32] { bytemuck::cast_slice(&self.output.vertices[row as usize..]) };
        let colored = if paint.provoking == Primitive::SMOOTH {
            corner.row
        } else {
            paint.provoking
        };
        let (primary, secondary) = match program.rules.back_colors.filter(|_| paint.back_facing) {
            Some(back) => (back.into(), Some(back + 4)),
            None => (slot::COLOR, program.varyings.secondary),
        };
        let (own, colors) = (slots(corner.row), slots(colored));
        let [x, y, z] = corner.window(program);
        let (middle, reach) = (program.offset[2], program.scale[2].abs());
        let depth = (z as f32).max(middle - reach).min(middle + reach);
        let mut vertex = WindowVertex {
            window: [x as f32, y as f32, depth, corner.values[3] as f32],
            color: [0.0; 4],
            secondary: [1.0; 4],
            index: colors[primary],
            fog: program
                .varyings
                .fog
                .map_or(0.0, |slot| own[usize::from(slot)]),
            tex: [[0.0; 4]; MAX_TEXTURE_UNITS],
        };
        vertex.color.copy_from_slice(&colors[primary..][..4]);
        if let Some(first) = secondary.filter(|_| program.varyings.secondary.is_some()) {
            vertex.secondary[..3].copy_from_slice(&colors[first.into()..][..3]);
        }
        for (tex, slots) in vertex
            .tex
            .iter_mut()
            .zip(program.varyings.tex.iter().flatten())
        {
            *tex = [
                own[slots.s()],
                own[slots.t()],
                slots.r().map_or(0.0, |r| own[r]),
                own[slots.q()],
            ];
        }
        vertex
    }

    fn report(&mut self, traced: Traced<'_>) {
        if let Some(tracer) = &mut self.tracer {
            tracer(traced);
        }
    }

    pub(super) fn trace_point(&mut self, corner: &Corner, paint: Paint) {
        // Only the origin of clip space is inside the volume with a w of zero, and it has no image.
        if corner.values[3] > 0.0 {
            self.report(Traced::Point(self.window_vertex(corner, paint)));
        }
    }

    pub(super) fn trace_line(&mut self, ends: [&Corner; 2], paint: Paint) {
        let reset = std::mem::take(&mut self.output.stipple_is_fresh);
        self.report(Traced::Line {
            ends: ends.map(|end| self.window_vertex(end, paint)),
            reset,
        });
    }

    pub(super) fn trace_polygon(&mut self, corners: &[Corner], paint: Paint) {
        let vertices: SmallVec<[WindowVertex; 4]> = corners
            .iter()
            .map(|corner| self.window_vertex(corner, paint))
            .collect();
        self.report(Traced::Polygon(&vertices));
    }
}

impl super::Output {
    /// Appends the raster position as a vertex with these varyings, and gives its first row.
    pub fn add_raster_position(
        &mut self,
        position: &RasterPosition,
        varyings: &Varyings,
        index_mode: bool,
    ) -> u32 {
        let first = self.vertices.len();
        self.vertices
            .resize(first + varyings.rows(), VertexRow::default());
        let mut set = |start: usize, values: &[f32]| {
            for (slot, &value) in (start..).zip(values) {
                self.vertices[first + slot / slot::PER_ROW].0[slot % slot::PER_ROW] = value;
            }
        };
        set(slot::Z, &[position.window[2], 1.0]);
        set(
            slot::COLOR,
            &if index_mode {
                [position.index; 4]
            } else {
                position.color
            },
        );
        varyings
            .secondary
            .inspect(|&start| set(start.into(), &position.secondary[..3]));
        varyings
            .fog
            .inspect(|&start| set(start.into(), &[position.fog_distance]));
        for (slots, values) in varyings.tex.iter().zip(&position.tex) {
            for (slot, &value) in slots.iter().flat_map(|slots| slots.each()).zip(values) {
                slot.inspect(|&slot| set(slot, &[value]));
            }
        }
        first as u32
    }
}
