//! Culling filled triangles, sixteen at a time.

use super::clip;
use super::emit::Emitter;
use super::outline::Boundary;
use crate::fragment::slot;
use crate::raster::{Primitive, next_centre, pixel_ranges, vertex_heads};
use crate::simd::prelude::*;

const GROUPS: usize = 4;

/// Triangles that wait to be culled together: their corners, then their provoking vertices.
pub struct Triangles {
    vertices: [[u32; GROUPS * LANES]; 4],
    len: usize,
}

impl Triangles {
    pub fn new() -> Self {
        Self {
            vertices: [[0; GROUPS * LANES]; 4],
            len: 0,
        }
    }

    #[inline(always)]
    pub fn push<S: Simd>(
        &mut self,
        simd: S,
        emitter: &mut Emitter<'_>,
        [a, b, c]: [u32; 3],
        provoking: u32,
    ) {
        for (list, &vertex) in self.vertices.iter_mut().zip(&[a, b, c, provoking]) {
            list[self.len % (GROUPS * LANES)] = vertex;
        }
        self.len += 1;
        if self.len == GROUPS * LANES {
            self.flush(simd, emitter);
        }
    }

    /// Must come before any other primitive is emitted.
    #[inline(always)]
    pub fn flush<S: Simd>(&mut self, simd: S, emitter: &mut Emitter<'_>) {
        if self.len > 0 {
            emit(simd, emitter, &self.vertices, std::mem::take(&mut self.len));
        }
    }
}

#[inline(never)]
#[simd]
fn emit<S: Simd>(
    simd: S,
    emitter: &mut Emitter<'_>,
    vertices: &[[u32; GROUPS * LANES]; 4],
    len: usize,
) {
    let (recipe, zero) = (emitter.draw.recipe, Ints::splat(simd, 0));
    let polygons = &recipe.polygons;
    let limits = [
        [polygons.bounds.x0, polygons.bounds.x1],
        [polygons.bounds.y0, polygons.bounds.y1],
    ];
    let kind = Primitive::kind(emitter.output.item, polygons.shape(), false);
    for first in (0..len).step_by(LANES) {
        let present = u16::MAX >> LANES.saturating_sub(len - first);
        let mut rows = [Words::splat(simd, Primitive::SMOOTH); 4];
        for (rows, numbers) in rows
            .iter_mut()
            .zip(vertices)
            .take(3 + usize::from(recipe.flat))
        {
            *rows = Words::from_slice(simd, &numbers[first..][..LANES]) * recipe.rows as u32
                + emitter.first_row;
        }
        let (mut x, mut y) = ([zero; 3], [zero; 3]);
        for corner in 0..3 {
            let head = vertex_heads(&emitter.output.vertices, rows[corner]);
            (x[corner], y[corner]) = (head[slot::X].bitcast(), head[slot::Y].bitcast());
        }

        let area = cross([x[1] - x[0], y[1] - y[0]], [x[2] - x[0], y[2] - y[0]]);
        let (clockwise, anticlockwise) = (bits(area.simd_lt(0.0)), bits(area.simd_gt(0.0)));
        let (front, back) = if polygons.clockwise_is_front {
            (clockwise, anticlockwise)
        } else {
            (anticlockwise, clockwise)
        };
        let mut kept = present
            & (if polygons.culled[0] { 0 } else { front }
                | if polygons.culled[1] { 0 } else { back });
        let mut bounds = [zero; 2];
        for (axis, &positions) in [x, y].iter().enumerate() {
            let [start, end] = pixel_ranges(positions, polygons.margin);
            let (start, end) = (start.max(limits[axis][0]), end.min(limits[axis][1]));
            kept &= bits(start.simd_lt(end));
            bounds = [
                bounds[0] | start << (16 * axis as u32),
                bounds[1] | end << (16 * axis as u32),
            ];
        }

        if !polygons.samples.is_empty() {
            kept &= holds_sample([x, y], polygons.samples);
        }

        // The viewport's bounds see to the sides, so only the other planes call for the codes.
        let mut clipped = 0;
        if emitter.any_code & !clip::SIDES != 0 {
            for lane in set_lanes(present) {
                let code = |corner: usize| emitter.clipping.code(vertices[corner][first + lane]);
                let (any, every) = (code(0) | code(1) | code(2), code(0) & code(1) & code(2));
                let crosses = any & !clip::SIDES != 0;
                kept &= !(u16::from(crosses) << lane);
                clipped |= u16::from(crosses & (every & clip::REJECTING == 0)) << lane;
            }
        }

        let stored = (rows, bounds);
        let (rows, bounds) = std::hint::black_box(&stored);
        for lane in set_lanes(kept | clipped) {
            if clipped >> lane & 1 == 1 {
                let [a, b, c, provoking] = vertices.each_ref().map(|list| list[first + lane]);
                emitter.polygon(&[a, b, c], provoking, Boundary::All);
                continue;
            }
            emitter.output.primitives.push(Primitive {
                vertices: [rows[0][lane], rows[1][lane], rows[2][lane]],
                provoking: rows[3][lane],
                bounds: bytemuck::cast([bounds[0][lane], bounds[1][lane]]),
                measure: 0.0,
                kind: kind | u32::from(back >> lane & 1),
            });
        }
    }
}

/// The triangles whose boxes hold a sample at any of these offsets from the centre of a pixel.
#[inline(always)]
fn holds_sample<S: Simd>([x, y]: [[Ints<S>; 3]; 2], offsets: &[[i32; 2]]) -> u16 {
    let boxes = [
        [x[0].min(x[1]).min(x[2]), x[0].max(x[1]).max(x[2])],
        [y[0].min(y[1]).min(y[2]), y[0].max(y[1]).max(y[2])],
    ];
    let mut any = Mask::splat(x[0].simd, false);
    for offset in offsets {
        let [[left, right], [bottom, top]] = boxes;
        any |= next_centre(left - offset[0]).simd_lt(next_centre(right - offset[0]))
            & next_centre(bottom - offset[1]).simd_lt(next_centre(top - offset[1]));
    }
    bits(any)
}
