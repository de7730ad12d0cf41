//! Handing a primitive's colours and coordinates to the fragment stages.

use fearless_simd::{f32x8, mask32x8};

use super::{Painter, Primitive};
use crate::fragment::{Batch, Values, slot};
use crate::simd::prelude::*;

impl Painter<'_> {
    #[inline(always)]
    fn slots(&self, vertex: u32) -> &[f32] {
        bytemuck::cast_slice(&self.vertices[vertex as usize..])
    }

    /// A vertex's primary colour, for the side that shows.
    #[inline(always)]
    pub(super) fn color(&self, vertex: u32, back_facing: bool) -> [f32; 4] {
        let first = self
            .rules
            .back_colors
            .filter(|_| back_facing)
            .map_or(slot::COLOR, usize::from);
        let color = &self.slots(vertex)[first..][..4];
        [color[0], color[1], color[2], color[3]]
    }

    #[inline(always)]
    pub(super) fn has_one_color(&self, primitive: &Primitive) -> bool {
        let [a, b, c] = primitive
            .vertices
            .map(|vertex| self.color(vertex, primitive.back_facing()));
        primitive.flat().is_some() || (a == b && a == c)
    }

    /// The colour of a primitive that `has_one_color`.
    #[inline(always)]
    pub(super) fn only_color(&self, primitive: &Primitive) -> [f32; 4] {
        let vertex = primitive.flat().unwrap_or(primitive.vertices[0]);
        self.color(vertex, primitive.back_facing())
    }

    /// Ends a primitive: gives it its values, if it has added blocks since `mark`.
    #[inline(always)]
    pub(super) fn end<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'_>,
        mark: usize,
        primitive: &Primitive,
    ) {
        if batch.mark() != mark {
            let smooth = self.set_values(simd, batch.values(batch.current()), primitive);
            batch.end(smooth);
        }
    }

    /// Fills a primitive's values, and tells whether its colour varies.
    #[inline(always)]
    pub(super) fn set_values<S: Simd>(
        &self,
        simd: S,
        values: &mut Values,
        primitive: &Primitive,
    ) -> bool {
        values.back_facing = primitive.back_facing();
        if !self.pipeline.shades() {
            return false;
        }
        // The first row has the position and the colour, which a flat primitive takes below.
        // As floats, the bits of x and y may be subnormal, which is slow.
        let mut varying = 0;
        if primitive.flat().is_none() {
            varying = self.copy_row(simd, values, primitive, 0, !0 << slot::COLOR);
        }
        for row in 1..self.pipeline.varyings.rows() {
            self.copy_row(simd, values, primitive, row, !0);
        }

        let back = self.rules.back_colors.filter(|_| primitive.back_facing());
        match (primitive.flat(), back, self.pipeline.varyings.secondary) {
            (None, None, _) => varying & 15 << slot::COLOR != 0,
            (Some(vertex), _, None) => {
                let colors = [
                    self.color(vertex, primitive.back_facing()),
                    [0.0; 4],
                    [0.0; 4],
                ];
                for (slots, color) in values.slots.iter_mut().zip(&colors) {
                    slots[slot::COLOR..slot::COLOR + 4].copy_from_slice(color);
                }
                false
            }
            (flat, ..) => {
                self.take_colors(
                    values,
                    flat.map_or(primitive.vertices, |vertex| [vertex; 3]),
                    back,
                );
                flat.is_none()
            }
        }
    }

    /// Copies the `wanted` slots of one row, and tells which of them differ between the vertices.
    #[inline(always)]
    fn copy_row<S: Simd>(
        &self,
        simd: S,
        values: &mut Values,
        primitive: &Primitive,
        row: usize,
        wanted: u8,
    ) -> u8 {
        let (zero, wanted) = (
            f32x8::splat(simd, 0.0),
            mask32x8::from_bitmask(simd, wanted.into()),
        );
        let mut rows = [zero; 3];
        for (slots, &vertex) in rows.iter_mut().zip(&primitive.vertices) {
            *slots = wanted.select(
                f32x8::load_array_ref(simd, &self.vertices[vertex as usize + row].0),
                zero,
            );
        }
        let rows = [rows[0], rows[1] - rows[0], rows[2] - rows[0]];
        for (slots, values) in values.slots.iter_mut().zip(&rows) {
            values.store_slice(&mut slots[row * slot::PER_ROW..][..slot::PER_ROW]);
        }
        !(rows[1].simd_eq(zero) & rows[2].simd_eq(zero)).to_bitmask() as u8
    }

    /// Takes both colours from these vertices, and from the `back` slots if given.
    fn take_colors(&self, values: &mut Values, vertices: [u32; 3], back: Option<u8>) {
        let [first, second, third] = vertices.map(|vertex| self.slots(vertex));
        let mut take = |to: usize, from: usize, count: usize| {
            for (to, from) in (to..).zip(from..from + count) {
                values.set_slot(
                    to,
                    [
                        first[from],
                        second[from] - first[from],
                        third[from] - first[from],
                    ],
                );
            }
        };
        take(slot::COLOR, back.map_or(slot::COLOR, usize::from), 4);
        if let Some(secondary) = self.pipeline.varyings.secondary {
            take(
                secondary.into(),
                back.map_or(secondary, |back| back + 4).into(),
                4,
            );
        }
    }
}
