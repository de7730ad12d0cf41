//! Points and lines, sixteen at a time, where the state leaves each the same few steps.

use super::emit::Emitter;
use super::mesh::Run;
use super::recipe::{PointStyle, supported_size};
use crate::enums::Primitive as Mode;
use crate::limits::MAX_POINT_SIZE;
use crate::raster::{Primitive, Shape, line, point};
use crate::simd::append_chosen;
use crate::simd::prelude::*;
use crate::sys::options;

/// Fewer vertices in a run are quicker to take one by one.
const LEAST_VERTICES: u32 = 6;

impl Emitter<'_> {
    #[inline(always)]
    fn suits_vectors(&self, count: u32) -> bool {
        count >= LEAST_VERTICES && self.tracer.is_none() && options::fast_paths()
    }

    /// The size of all of `count` points, if `squares` can emit them.
    #[inline(always)]
    pub fn square_size(&self, count: u32) -> Option<f32> {
        let points = &self.draw.recipe.points;
        let size = points.limited(points.size);
        let is_plain = points.style == PointStyle::Square && points.size_slot.is_none();
        (is_plain && size >= points.fade_threshold && self.suits_vectors(count)).then_some(size)
    }

    /// Whether `plain_lines` can emit a run of `count` vertices.
    #[inline(always)]
    pub fn has_plain_lines(&self, count: u32) -> bool {
        let recipe = self.draw.recipe;
        !recipe.smooth_lines && recipe.rules.line_stipple.is_none() && self.suits_vectors(count)
    }

    /// As `point` for each vertex.
    #[inline(never)]
    #[simd]
    pub fn squares<S: Simd>(&mut self, simd: S, run: &Run, count: u32, size: f32) {
        let width = supported_size(size, false, MAX_POINT_SIZE) as i32;
        for first in (0..count).step_by(LANES) {
            let present = u16::MAX >> LANES.saturating_sub((count - first) as usize);
            let positions = Words::from_fn(simd, |lane| lane as u32) + first;
            let vertices = self.draw.vertices_at(run, positions);
            let ([x, y], codes) = self.clipping.places(vertices);
            let (bounds, shown) =
                self.scissored([point::square_range(x, width), point::square_range(y, width)]);
            let (rows, smooth) = (
                self.rows(vertices),
                Words::splat(simd, Primitive::SMOOTH).bitcast(),
            );
            let fields = [
                [rows, rows, rows, smooth],
                self.rest(Shape::Rect, bounds, size),
            ];
            append_chosen(
                &mut self.output.primitives,
                fields,
                present & shown & bits(codes.simd_eq(0)),
            );
        }
    }

    /// As `line` for each of `lines`, in a run of `count` vertices.
    #[inline(never)]
    #[simd]
    pub fn plain_lines<S: Simd>(&mut self, simd: S, run: &Run, count: u32, lines: u32) {
        let recipe = self.draw.recipe;
        for first in (0..lines).step_by(LANES) {
            let present = u16::MAX >> LANES.saturating_sub((lines - first) as usize);
            let start = (Words::from_fn(simd, |lane| lane as u32) + first)
                << u32::from(run.mode == Mode::Lines);
            let end = (start + 1)
                .simd_eq(count)
                .select(Words::splat(simd, 0), start + 1);
            let ends = [
                self.draw.vertices_at(run, start),
                self.draw.vertices_at(run, end),
            ];
            let provoking = ends[usize::from(!recipe.first_provokes)];
            let ((from, from_codes), (to, to_codes)) =
                (self.clipping.places(ends[0]), self.clipping.places(ends[1]));
            let (bounds, shown) = self.scissored(line::pixel_ranges(
                [from, to],
                recipe.rules.line_width as i32,
            ));
            let has_length = !bits(from[0].simd_eq(to[0]) & from[1].simd_eq(to[1]));
            let mut clipped = present & !bits((from_codes | to_codes).simd_eq(0));
            let mut kept = present & shown & has_length & !clipped;
            let paint = match recipe.flat {
                true => self.rows(provoking),
                false => Words::splat(simd, Primitive::SMOOTH).bitcast(),
            };
            let rows = [
                self.rows(ends[0]),
                self.rows(ends[1]),
                self.rows(ends[0]),
                paint,
            ];
            let fields = [rows, self.rest(Shape::Line, bounds, 0.0)];
            loop {
                let before = clipped.wrapping_sub(1) & !clipped;
                if kept & before != 0 {
                    append_chosen(&mut self.output.primitives, fields, kept & before);
                }
                let Some(lane) = set_lanes(clipped).next() else {
                    break;
                };
                self.line([ends[0][lane], ends[1][lane]], provoking[lane]);
                (kept, clipped) = (kept & !before, clipped & (clipped - 1));
            }
        }
    }

    #[inline(always)]
    fn scissored<S: Simd>(&self, ranges: [[Ints<S>; 2]; 2]) -> ([Floats<S>; 2], u16) {
        Primitive::bounds_within(ranges, self.draw.recipe.bounds)
    }

    /// The last four fields of primitives.
    #[inline(always)]
    fn rest<S: Simd>(
        &self,
        shape: Shape,
        [low, high]: [Floats<S>; 2],
        measure: f32,
    ) -> [Floats<S>; 4] {
        let kind = Words::splat(low.simd, Primitive::kind(self.output.item, shape, false));
        [low, high, splat(low.simd, measure), kind.bitcast()]
    }
}
