//! Preparing a primitive's values for interpolation within a tile.

use super::{Painter, Position, Primitive, SUBPIXELS};
use crate::fragment::{Batch, Interpolant, Plane, slot};
use crate::simd::prelude::*;

/// How a primitive weighs its vertices across the window.
#[derive(Clone, Copy)]
pub struct Weighting {
    pub vertices: [u32; 3],
    /// The first vertex, as `Painter::position` gives it.
    pub origin: Position,
    /// For the second and third vertex, the change of its weight for a pixel in x and in y.
    pub slopes: [[f64; 2]; 2],
    /// The factor and units of polygon offset.
    pub offset: Option<[f32; 2]>,
}

impl Weighting {
    /// For a primitive that has one vertex's values all over.
    #[inline(always)]
    pub fn constant(vertex: u32) -> Self {
        Self {
            vertices: [vertex; 3],
            origin: [0; 2],
            slopes: [[0.0; 2]; 2],
            offset: None,
        }
    }
}

/// How depth changes for a pixel in x and in y.
#[inline(always)]
pub fn depth_slopes([second, third]: [[f64; 2]; 2], [z0, z1, z2]: [f32; 3]) -> [f64; 2] {
    let (to_second, to_third) = (f64::from(z1) - f64::from(z0), f64::from(z2) - f64::from(z0));
    [
        second[0] * to_second + third[0] * to_third,
        second[1] * to_second + third[1] * to_third,
    ]
}

impl Painter<'_> {
    #[inline(always)]
    fn slot(&self, vertex: u32, slot: usize) -> f32 {
        self.vertices[vertex as usize + slot / LANES].0[slot % LANES]
    }

    /// A vertex's primary colour, for the side that shows.
    #[inline(always)]
    pub(super) fn color(&self, vertex: u32, back_facing: bool) -> [f32; 4] {
        match self.rules.back_colors {
            Some(first) if back_facing => {
                std::array::from_fn(|channel| self.slot(vertex, usize::from(first) + channel))
            }
            _ => {
                let row = &self.vertices[vertex as usize].0;
                [
                    row[slot::COLOR],
                    row[slot::COLOR + 1],
                    row[slot::COLOR + 2],
                    row[slot::COLOR + 3],
                ]
            }
        }
    }

    /// Ends a primitive: gives it an interpolant, if it has added blocks since `mark`.
    #[inline(always)]
    pub(super) fn end<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'_>,
        mark: usize,
        primitive: &Primitive,
        weighting: Weighting,
    ) {
        if batch.mark() > mark {
            let smooth = self.set_up(simd, batch, primitive, weighting);
            batch.end(smooth);
        }
    }

    /// Fills the batch's next interpolant. Tells whether the primary colour varies.
    #[inline(always)]
    pub(super) fn set_up<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'_>,
        primitive: &Primitive,
        weighting: Weighting,
    ) -> bool {
        let Weighting {
            vertices,
            origin,
            slopes,
            offset,
        } = weighting;
        let sample = self.sample_offset(batch.tile);
        let at = batch.interpolant();
        let [v0, v1, v2] = [
            vertices[0] as usize,
            vertices[1] as usize,
            vertices[2] as usize,
        ];
        let heads = [&self.vertices[v0], &self.vertices[v1], &self.vertices[v2]];
        at.origin = [
            origin[0] as f32 / SUBPIXELS as f32,
            origin[1] as f32 / SUBPIXELS as f32,
        ];
        at.back_facing = primitive.back_facing;

        let [w0, w1, w2] = [
            heads[0].0[slot::INVERSE_W],
            heads[1].0[slot::INVERSE_W],
            heads[2].0[slot::INVERSE_W],
        ];
        let [[x1, y1], [x2, y2]] = [
            [slopes[0][0] as f32, slopes[0][1] as f32],
            [slopes[1][0] as f32, slopes[1][1] as f32],
        ];
        at.weights = [
            Plane {
                at_origin: 0.0,
                by_x: x1 * w1,
                by_y: y1 * w1,
            },
            Plane {
                at_origin: 0.0,
                by_x: x2 * w2,
                by_y: y2 * w2,
            },
        ];
        at.inverse_w = Plane {
            at_origin: w0,
            by_x: x1 * (w1 - w0) + x2 * (w2 - w0),
            by_y: y1 * (w1 - w0) + y2 * (w2 - w0),
        };

        if self.pipeline.reads_depth() {
            let z = [
                heads[0].0[slot::Z],
                heads[1].0[slot::Z],
                heads[2].0[slot::Z],
            ];
            let [by_x, by_y] = depth_slopes(slopes, z);
            let scale = self.pipeline.depth_scale;
            let mut at_origin = f64::from(z[0]);
            if let Some(offset) = offset {
                at_origin += super::polygon::offset_of(offset, [by_x, by_y], z, scale);
            }
            if self.pipeline.multisample {
                at_origin += (by_x * f64::from(sample[0]) + by_y * f64::from(sample[1]))
                    / f64::from(SUBPIXELS);
            }
            scale.set(at, [at_origin, by_x, by_y]);
        }

        // As floats, the bits of x and y may be subnormal, which is slow.
        let values = lanes(simd, !0 << slot::COLOR);
        let zero = splat(simd, 0.0);
        let first = values.select(heads[0].floats(simd), zero);
        let second = values.select(heads[1].floats(simd), zero) - first;
        let third = values.select(heads[2].floats(simd), zero) - first;
        (at.values[0][0], at.values[1][0], at.values[2][0]) =
            (Row::of(first), Row::of(second), Row::of(third));
        for row in 1..self.pipeline.varyings.rows() {
            let first = self.vertices[v0 + row].floats(simd);
            at.values[0][row] = Row::of(first);
            at.values[1][row] = Row::of(self.vertices[v1 + row].floats(simd) - first);
            at.values[2][row] = Row::of(self.vertices[v2 + row].floats(simd) - first);
        }

        let back = self.rules.back_colors.filter(|_| primitive.back_facing);
        match primitive.flat() {
            Some(vertex) => self.take_colors(at, [vertex; 3], back),
            None if back.is_some() => self.take_colors(at, vertices, back),
            None => {
                return bits(!(second.simd_eq(zero) & third.simd_eq(zero))) & 15 << slot::COLOR
                    != 0;
            }
        }
        primitive.flat().is_none()
    }

    /// Takes the colours from these vertices, and from the `back` slots if given.
    #[inline(always)]
    fn take_colors(&self, at: &mut Interpolant, vertices: [u32; 3], back: Option<u8>) {
        let mut take = |to: usize, from: usize| {
            let first = self.slot(vertices[0], from);
            at.set_slot(
                to,
                [
                    first,
                    self.slot(vertices[1], from) - first,
                    self.slot(vertices[2], from) - first,
                ],
            );
        };
        match back {
            Some(back) => {
                (0..4).for_each(|channel| take(slot::COLOR + channel, usize::from(back) + channel))
            }
            None => (slot::COLOR..slot::COLOR + 4).for_each(|slot| take(slot, slot)),
        }
        if let Some(secondary) = self.pipeline.varyings.secondary {
            let from = back.map_or(secondary, |back| back + 4);
            (0..3).for_each(|channel| {
                take(
                    usize::from(secondary + channel),
                    usize::from(from + channel),
                )
            });
        }
    }
}
