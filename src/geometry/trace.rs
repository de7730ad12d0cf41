//! Primitives as selection and feedback see them, and the raster position (GL 1.5 §2.13, §5.2, §5.3).

use smallvec::SmallVec;

use super::clip::{Corner, Projected};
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
    Point(&'a WholeVertex),
    /// `reset` if the stipple starts anew with this line.
    Line {
        ends: [WindowVertex; 2],
        reset: bool,
    },
    Polygon(&'a [WindowVertex]),
}

/// What selection and feedback can tell of a vertex.
#[derive(Clone, Copy, Debug, Default)]
pub struct WindowVertex {
    /// Window x, y and z, then clip w.
    pub window: [f32; 4],
    /// In colour-index mode, the first component is the index.
    pub color: [f32; 4],
    /// Of the first unit.
    pub tex: [f32; 4],
}

/// All the values of a vertex, which only the raster position keeps.
#[derive(Clone, Copy, Debug)]
pub struct WholeVertex {
    pub plain: WindowVertex,
    pub secondary: [f32; 4],
    /// The distance from the eye, or the fog coordinate.
    pub fog: f32,
    pub tex: [[f32; 4]; MAX_TEXTURE_UNITS],
}

impl Emitter<'_> {
    fn slots(&self, row: u32) -> &[f32] {
        bytemuck::cast_slice(&self.output.vertices[row as usize..])
    }

    /// The slots that hold a corner's colours, and where the primary and the secondary one start.
    #[inline(always)]
    fn colors(&self, row: u32, paint: Paint) -> (&[f32], usize, Option<u8>) {
        let recipe = self.draw.recipe;
        let slots = self.slots(match paint.provoking {
            Primitive::SMOOTH => row,
            provoking => provoking,
        });
        let secondary = recipe.varyings.secondary;
        match recipe.rules.back_colors.filter(|_| paint.back_facing) {
            Some(back) => (slots, back.into(), secondary.map(|_| back + 4)),
            None => (slots, slot::COLOR, secondary),
        }
    }

    #[inline(always)]
    fn tex_coord(&self, row: u32, unit: usize) -> [f32; 4] {
        let own = self.slots(row);
        self.draw.recipe.varyings.tex[unit].map_or([0.0; 4], |slots| {
            let r = slots.r().map_or(0.0, |r| own[r]);
            [own[slots.s()], own[slots.t()], r, own[slots.q()]]
        })
    }

    #[inline(always)]
    pub(super) fn window_vertex(&self, corner: Projected, paint: Paint) -> WindowVertex {
        let recipe = self.draw.recipe;
        let (colors, primary, _) = self.colors(corner.row, paint);
        let [x, y, z] = corner.window;
        let [near, far] = [recipe.near, 1.0].map(|z| z * recipe.scale[2] + recipe.offset[2]);
        let depth = (z as f32).max(near.min(far)).min(near.max(far));
        let mut color = [0.0; 4];
        color.copy_from_slice(&colors[primary..][..4]);
        WindowVertex {
            window: [x as f32, y as f32, depth, corner.clip_w],
            color,
            tex: self.tex_coord(corner.row, 0),
        }
    }

    fn whole_vertex(&self, corner: &Corner, paint: Paint) -> WholeVertex {
        let fog = self.draw.recipe.varyings.fog;
        let mut vertex = WholeVertex {
            plain: self.window_vertex(corner.projected(self.draw.recipe), paint),
            secondary: [1.0; 4],
            fog: fog.map_or(0.0, |slot| self.slots(corner.row)[usize::from(slot)]),
            tex: std::array::from_fn(|unit| self.tex_coord(corner.row, unit)),
        };
        if let (colors, _, Some(first)) = self.colors(corner.row, paint) {
            vertex
                .secondary
                .copy_from_slice(&colors[first.into()..][..4]);
        }
        vertex
    }

    pub(super) fn report(&mut self, traced: Traced<'_>) {
        if let Some(tracer) = &mut self.tracer {
            tracer(traced);
        }
    }

    pub(super) fn trace_point(&mut self, corner: &Corner, paint: Paint) {
        // Only the origin of clip space is inside the volume with a w of zero, and it has no image.
        if corner.values[3] > 0.0 {
            self.report(Traced::Point(&self.whole_vertex(corner, paint)));
        }
    }

    pub(super) fn trace_line(&mut self, ends: [&Corner; 2], paint: Paint) {
        let reset = std::mem::take(&mut self.output.stipple_is_fresh);
        self.report(Traced::Line {
            ends: ends.map(|end| self.window_vertex(end.projected(self.draw.recipe), paint)),
            reset,
        });
    }

    pub(super) fn trace_polygon(&mut self, corners: &[Corner], paint: Paint) {
        let mut vertices = SmallVec::<[WindowVertex; 4]>::new();
        for corner in corners {
            vertices.push(self.window_vertex(corner.projected(self.draw.recipe), paint));
        }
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
            .inspect(|&start| set(start.into(), &position.secondary));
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
