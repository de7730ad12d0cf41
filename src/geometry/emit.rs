//! Culling assembled primitives, and describing the rest to the rasteriser.
//!
//! The public methods name a vertex by its number in the draw; those that follow clipping name it
//! by its first row in the output.

use super::clip::{self, Corner, Projected};
use super::recipe::{PointStyle, supported_size};
use super::transform::Clipping;
use super::{Draw, Traced};
use crate::fragment::{VertexRow, slot};
use crate::limits::MAX_POINT_SIZE;
use crate::raster::line::Segment;
use crate::raster::{self, Position, Primitive, SUBPIXELS, Shape, pixel_bounds, point};
use crate::simd::prelude::*;
use crate::surface::Rect;

/// The vertices and primitives of some draws, in order.
#[derive(Default)]
pub struct Output {
    pub vertices: Vec<VertexRow>,
    pub primitives: Vec<Primitive>,
    /// What new primitives get as their `item`.
    pub item: u8,
    /// The line stipple's counter.
    pub stipple: u32,
    /// Whether no line has been made since the counter restarted; feedback reports it.
    pub(super) stipple_is_fresh: bool,
    pub(super) spare_corners: [Vec<Corner>; 2],
    /// The vertices of a draw that is traced, if none is clipped.
    pub(super) projected: Vec<Projected>,
}

impl Output {
    #[inline(always)]
    pub(super) fn restart_stipple(&mut self) {
        (self.stipple, self.stipple_is_fresh) = (0, true);
    }

    /// Appends a copy of a vertex of this many rows, and gives its first row.
    pub(super) fn copy_vertex(&mut self, row: u32, rows: usize) -> u32 {
        let copy = self.vertices.len() as u32;
        self.vertices
            .extend_from_within(row as usize..row as usize + rows);
        copy
    }

    #[inline(always)]
    pub(super) fn position(&self, row: u32) -> Position {
        raster::position(&self.vertices[row as usize])
    }

    /// A primitive of the current item, unless its bounds are empty.
    #[inline(always)]
    pub fn primitive(
        &self,
        shape: Shape,
        vertices: [u32; 3],
        paint: Paint,
        bounds: Rect,
        measure: f32,
    ) -> Option<Primitive> {
        (!bounds.is_empty()).then_some(Primitive {
            vertices,
            provoking: paint.provoking,
            bounds: [
                bounds.x0 as u16,
                bounds.y0 as u16,
                bounds.x1 as u16,
                bounds.y1 as u16,
            ],
            measure,
            kind: Primitive::kind(self.item, shape, paint.back_facing),
        })
    }

    #[inline(always)]
    pub fn push(
        &mut self,
        shape: Shape,
        vertices: [u32; 3],
        paint: Paint,
        bounds: Rect,
        measure: f32,
    ) {
        if let Some(primitive) = self.primitive(shape, vertices, paint, bounds, measure) {
            self.primitives.push(primitive);
        }
    }
}

/// Which colours a primitive takes.
#[derive(Clone, Copy)]
pub struct Paint {
    /// A first row, or `Primitive::SMOOTH`.
    pub provoking: u32,
    pub back_facing: bool,
}

impl Paint {
    pub const OWN: Self = Self {
        provoking: Primitive::SMOOTH,
        back_facing: false,
    };
}

pub struct Emitter<'a> {
    pub draw: &'a Draw<'a>,
    pub clipping: &'a Clipping,
    /// The union of the vertices' clip codes.
    pub any_code: u32,
    pub first_row: u32,
    pub output: &'a mut Output,
    /// If set, it gets the primitives instead.
    pub tracer: Option<&'a mut dyn FnMut(Traced<'_>)>,
}

impl Emitter<'_> {
    #[inline(always)]
    pub(super) fn row(&self, vertex: u32) -> u32 {
        self.first_row + vertex * self.draw.recipe.rows as u32
    }

    /// `row`, as a field of sixteen primitives.
    #[inline(always)]
    pub(super) fn rows<S: Simd>(&self, vertices: Words<S>) -> Floats<S> {
        (vertices * self.draw.recipe.rows as u32 + self.first_row).bitcast()
    }

    #[inline(always)]
    pub(super) fn paint(&self, provoking: u32) -> Paint {
        Paint {
            provoking: if self.draw.recipe.flat {
                self.row(provoking)
            } else {
                Primitive::SMOOTH
            },
            back_facing: false,
        }
    }

    /// The planes that a primitive crosses; `None` if it is out of sight.
    #[inline(always)]
    pub(super) fn crossed(&self, vertices: &[u32]) -> Option<u32> {
        if self.any_code == 0 {
            return Some(0);
        }
        let codes = vertices.iter().map(|&vertex| self.clipping.code(vertex));
        let (any, every) = codes.fold((0, !0), |(any, every), code| (any | code, every & code));
        (every & clip::REJECTING | any & clip::NOT_FINITE == 0).then_some(any)
    }

    #[inline(always)]
    pub fn point(&mut self, vertex: u32) {
        if self.crossed(&[vertex]) == Some(0) {
            match self.tracer {
                Some(_) => self.trace_point(&self.corner(vertex, true), Paint::OWN),
                None => self.draw_point(self.row(vertex), Paint::OWN),
            }
        }
    }

    #[inline(always)]
    pub fn line(&mut self, ends: [u32; 2], provoking: u32) {
        let paint = self.paint(provoking);
        match self.crossed(&ends) {
            Some(codes) if codes & !self.draw.recipe.line_sides == 0 && self.tracer.is_none() => {
                self.draw_line([self.row(ends[0]), self.row(ends[1])], paint, codes != 0)
            }
            Some(codes) => self.clipped_line(ends, codes, paint),
            None => {}
        }
    }

    #[inline(never)]
    fn clipped_line(&mut self, ends: [u32; 2], codes: u32, paint: Paint) {
        let sides = codes & self.draw.recipe.line_sides;
        if let Some(ends) = self.clip_line(ends.map(|end| self.corner(end, true)), codes & !sides) {
            self.finished_line(ends.each_ref(), paint, sides != 0);
        }
    }

    /// `leaves_viewport` if the line crosses a side at which it has not been cut.
    pub(super) fn finished_line(
        &mut self,
        ends: [&Corner; 2],
        paint: Paint,
        leaves_viewport: bool,
    ) {
        match self.tracer {
            Some(_) => self.trace_line(ends, paint),
            None => self.draw_line(ends.map(|end| end.row), paint, leaves_viewport),
        }
    }

    /// If a filled quadrilateral is an upright rectangle of one colour, what shows of it.
    #[inline(always)]
    pub fn as_rect(&self, corners: [u32; 4], provoking: u32) -> Option<Option<Primitive>> {
        let polygons = &self.draw.recipe.polygons;
        if !polygons.rects || self.crossed(&corners)? & !clip::SIDES != 0 {
            return None;
        }
        let (rows, paint) = (
            corners.map(|vertex| self.row(vertex)),
            self.paint(provoking),
        );
        let [a, b, c, d] = rows.map(|row| self.output.position(row));
        let color = |row: u32| &self.output.vertices[row as usize].0[slot::COLOR..slot::COLOR + 4];
        let others = [[c[0], a[1]], [a[0], c[1]]];
        let is_rect = ([b, d] == others || [d, b] == others)
            && (paint.provoking != Primitive::SMOOTH
                || rows.iter().all(|&row| color(row) == color(rows[0])));
        is_rect.then(|| {
            let back_facing = self.faces_back(raster::area([a, b, c]) < 0);
            let bounds = pixel_bounds(
                [a[0].min(c[0]), a[1].min(c[1])],
                [a[0].max(c[0]), a[1].max(c[1])],
                0,
            );
            let rect = self.output.primitive(
                Shape::Rect,
                [rows[0]; 3],
                paint,
                bounds.intersect(polygons.bounds),
                0.0,
            );
            rect.filter(|_| !polygons.culled[usize::from(back_facing)])
        })
    }

    #[inline(always)]
    pub(super) fn faces_back(&self, clockwise: bool) -> bool {
        clockwise != self.draw.recipe.polygons.clockwise_is_front
    }

    /// Part of a polygon that culling has kept, and that has made `earlier` primitives so far.
    pub(super) fn draw_triangle(&mut self, rows: [u32; 3], paint: Paint, earlier: usize) {
        let polygons = &self.draw.recipe.polygons;
        let [a, b, c] = rows.map(|row| self.output.position(row));
        if raster::area([a, b, c]) != 0 {
            let low = [0, 1].map(|axis| a[axis].min(b[axis]).min(c[axis]));
            let high = [0, 1].map(|axis| a[axis].max(b[axis]).max(c[axis]));
            let bounds = pixel_bounds(low, high, polygons.margin).intersect(polygons.bounds);
            let place = (earlier % raster::MOST_TRIANGLES) as f32;
            self.output
                .push(polygons.shape(), rows, paint, bounds, place);
        }
    }

    #[inline(always)]
    fn draw_line(&mut self, rows: [u32; 2], paint: Paint, leaves_viewport: bool) {
        let recipe = self.draw.recipe;
        let [from, to] = [self.output.position(rows[0]), self.output.position(rows[1])];
        let (phase, width) = (self.output.stipple as f32, recipe.rules.line_width);
        let (shape, bounds, length) = if recipe.smooth_lines {
            let (low, high) = (
                [from[0].min(to[0]), from[1].min(to[1])],
                [from[0].max(to[0]), from[1].max(to[1])],
            );
            let [dx, dy] =
                [0, 1].map(|axis| f64::from(to[axis] - from[axis]) / f64::from(SUBPIXELS));
            let bounds = pixel_bounds(low, high, point::reach(width + 1.0));
            (
                Shape::SmoothLine,
                bounds,
                libm::ceil((dx * dx + dy * dy).sqrt()) as u32,
            )
        } else {
            let segment = Segment::new([from, to], width as i32);
            let (mut bounds, length) = segment.bounds();
            if leaves_viewport {
                bounds = bounds.intersect(segment.reach_within(recipe.viewport));
            }
            (Shape::Line, bounds, length)
        };
        if let Some(stipple) = recipe.rules.line_stipple {
            self.output.stipple = (self.output.stipple + length) % stipple.period();
        }
        if from != to {
            self.output.push(
                shape,
                [rows[0], rows[1], rows[0]],
                paint,
                bounds.intersect(recipe.bounds),
                phase,
            );
        }
    }

    /// GL 1.5 §3.3.
    #[inline(never)]
    pub(super) fn draw_point(&mut self, mut row: u32, mut paint: Paint) {
        let recipe = self.draw.recipe;
        let points = &recipe.points;
        let derived = points
            .size_slot
            .map_or(points.size, |slot| *self.slot_mut(row, slot.into()));
        let mut size = points.limited(derived);
        if size < points.fade_threshold && !recipe.index_mode {
            let ratio = size / points.fade_threshold;
            let source = if paint.provoking == Primitive::SMOOTH {
                &mut row
            } else {
                &mut paint.provoking
            };
            *source = self.output.copy_vertex(*source, recipe.rows);
            let color = recipe
                .rules
                .back_colors
                .filter(|_| paint.back_facing)
                .map_or(slot::COLOR, usize::from);
            *self.slot_mut(*source, color + 3) *= ratio * ratio;
            size = points.fade_threshold;
        }
        let centre = self.output.position(row);
        let around = |size: f32| pixel_bounds(centre, centre, point::reach(size + 1.0));
        let (shape, bounds) = match points.style {
            PointStyle::Square => (
                Shape::Rect,
                point::square(centre, supported_size(size, false, MAX_POINT_SIZE) as i32),
            ),
            PointStyle::Sprite => {
                size = if size > 1.0 {
                    size.min(MAX_POINT_SIZE)
                } else {
                    1.0
                };
                (Shape::Sprite, around(size))
            }
            PointStyle::Disc => {
                size = supported_size(size, true, MAX_POINT_SIZE);
                (Shape::Disc, around(size))
            }
        };
        self.output.push(
            shape,
            [row; 3],
            paint,
            bounds.intersect(recipe.bounds),
            size,
        );
    }

    pub(super) fn slot_mut(&mut self, row: u32, slot: usize) -> &mut f32 {
        &mut self.output.vertices[row as usize + slot / slot::PER_ROW].0[slot % slot::PER_ROW]
    }
}
