//! Antialiased points, lines and polygons, and their multisample forms (GL 1.5 §3.2).
//!
//! A polygon's or line's coverage is the exact area that it takes of each pixel's square.

use super::polygon::edges;
use super::scan::{Window, scan};
use super::setup::Weighting;
use super::{Painter, Position, Primitive, SUBPIXELS, Stipple, line};
use crate::fragment::{Batch, Block, Extras};
use crate::simd::prelude::*;
use crate::surface::Rect;

/// Less coverage than this is rounding noise, and makes no fragment.
const LEAST_COVERAGE: f32 = 1.0 / 1024.0;

#[inline(always)]
fn in_pixels([x, y]: Position) -> [f32; 2] {
    [x as f32 / SUBPIXELS as f32, y as f32 / SUBPIXELS as f32]
}

/// Stores a block's coverage, and gives the pixels that have any.
#[inline(always)]
fn keep<S: Simd>(coverage: Floats<S>, [row]: &mut [Row; 1]) -> u16 {
    let whole = coverage.simd_gt(1.0 - LEAST_COVERAGE);
    *row = Row::of(whole.select(splat(coverage.simd, 1.0), coverage));
    bits(coverage.simd_gt(LEAST_COVERAGE))
}

/// The area of each pixel's square that lies inside a polygon: for each edge, the signed area of
/// the square that lies to the left of it.
#[inline(always)]
fn covered_area<S: Simd>(simd: S, block: Block, corners: &[Position]) -> Floats<S> {
    let [x, y] = block.positions(simd);
    let mut area = splat(simd, 0.0);
    for (index, &from) in corners.iter().enumerate() {
        let (from, to) = (
            in_pixels(from),
            in_pixels(corners[(index + 1) % corners.len()]),
        );
        if from[1] == to[1] {
            continue;
        }
        // From the lower left corner of each square.
        let (from_x, from_y) = (
            splat(simd, from[0] + 0.5) - x,
            splat(simd, from[1] + 0.5) - y,
        );
        let (enter, leave) = (saturate(from_y), saturate(splat(simd, to[1] + 0.5) - y));
        let slope = (to[0] - from[0]) / (to[1] - from[1]);
        let (a, b) = (
            from_x + (enter - from_y) * slope,
            from_x + (leave - from_y) * slope,
        );
        let (low, high) = (min(a, b), max(a, b));
        // The mean of x, clamped to the square, along the edge. `tiny` serves vertical edges.
        let (tiny, near, far) = (1e-6, saturate(low), saturate(high));
        let integral = (far - near) * (far + near) * 0.5 + (max(high, 1.0) - max(low, 1.0));
        area += (leave - enter) * (integral + near * tiny) / (high - low + tiny);
    }
    area.abs()
}

/// How much of the unit length about each `distance` along a line the stipple shows.
#[inline(always)]
fn shown_share<S: Simd>(stipple: Stipple, phase: u16, distance: Floats<S>) -> Floats<S> {
    let start = clamp(distance - 0.5, 0.0, 1e6);
    let whole = start.floor();
    let mut shows = [[0.0; LANES]; 2];
    for (step, shows) in (0..).zip(&mut shows) {
        for (shows, whole) in shows.iter_mut().zip(whole.to_array()) {
            *shows = f32::from(u8::from(
                stipple.shows(whole as i32 + i32::from(phase) + step),
            ));
        }
    }
    let (first, second) = (
        Floats::load_array(start.simd, shows[0]),
        Floats::load_array(start.simd, shows[1]),
    );
    first + (second - first) * (start - whole)
}

impl<'a> Painter<'a> {
    /// Multisampling takes the place of coverage.
    fn smooth_extras(&self) -> Extras {
        if self.pipeline.multisample {
            Extras::None
        } else {
            Extras::Coverage
        }
    }

    #[inline(always)]
    pub(super) fn smooth_triangle<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'a>,
        primitive: &Primitive,
        third: u32,
        area: Rect,
    ) {
        let (corners, clockwise, weighting) = self.corners(batch, primitive, third);
        let mark = self.begin(simd, batch, Extras::Coverage);
        scan(
            simd,
            batch,
            edges(corners, clockwise, [0; 2], true),
            Window::new(area),
        );
        self.stipple(batch, mark);
        batch.revise(
            mark,
            #[inline(always)]
            |block, row| keep(covered_area(simd, block, &corners), row),
        );
        self.end(simd, batch, mark, primitive, weighting);
    }

    #[inline(always)]
    pub(super) fn smooth_line<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'a>,
        primitive: &Primitive,
        phase: u16,
        area: Rect,
    ) {
        let [from, to] = primitive
            .vertices
            .map(|vertex| self.position(batch.tile, vertex));
        let along = [to[0] - from[0], to[1] - from[1]];
        let [dx, dy] = in_pixels(along);
        let length = (dx * dx + dy * dy).sqrt();
        let half_width = self.rules.line_width * (SUBPIXELS / 2) as f32;
        let left = [-dy, dx].map(|step| libm::roundf(step / length * half_width) as i32);
        let beside = |end: Position, side: i32| [end[0] + side * left[0], end[1] + side * left[1]];
        let corners = [
            beside(from, -1),
            beside(to, -1),
            beside(to, 1),
            beside(from, 1),
        ];

        let (sample, multisample) = (self.sample_offset(batch.tile), self.pipeline.multisample);
        let mark = self.begin(simd, batch, self.smooth_extras());
        scan(
            simd,
            batch,
            edges(corners, false, sample, !multisample),
            Window::new(area),
        );
        let start = in_pixels([from[0] - sample[0], from[1] - sample[1]]);
        macro_rules! shown {
            ($stipple:expr, $block:expr) => {{
                let [x, y] = $block.positions(simd);
                shown_share(
                    $stipple,
                    phase,
                    (x - start[0]) * (dx / length) + (y - start[1]) * (dy / length),
                )
            }};
        }
        if !multisample {
            batch.revise(
                mark,
                #[inline(always)]
                |block, row| {
                    let mut coverage = covered_area(simd, block, &corners);
                    if let Some(stipple) = self.rules.line_stipple {
                        coverage *= shown!(stipple, block);
                    }
                    keep(coverage, row)
                },
            );
        } else if let Some(stipple) = self.rules.line_stipple {
            batch.revise(
                mark,
                #[inline(always)]
                |block, _: &mut [Row; 0]| bits(shown!(stipple, block).simd_ge(0.5)),
            );
        }
        self.end(
            simd,
            batch,
            mark,
            primitive,
            line::weighting(primitive, from, along),
        );
    }

    #[inline(always)]
    pub(super) fn disc<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'a>,
        primitive: &Primitive,
        size: f32,
        area: Rect,
    ) {
        let (centre, sample) = (
            self.position(batch.tile, primitive.vertices[0]),
            self.sample_offset(batch.tile),
        );
        let centre = in_pixels([centre[0] - sample[0], centre[1] - sample[1]]);
        let radius = size / 2.0;
        let mark = self.begin(simd, batch, self.smooth_extras());
        Window::new(area).fill(batch);
        if self.pipeline.multisample {
            batch.revise(
                mark,
                #[inline(always)]
                |block, _: &mut [Row; 0]| {
                    let [x, y] = block.positions(simd);
                    let (x, y) = (x - centre[0], y - centre[1]);
                    bits((x * x + y * y).simd_lt(radius * radius))
                },
            );
        } else {
            batch.revise(
                mark,
                #[inline(always)]
                |block, row| {
                    let [x, y] = block.positions(simd);
                    keep(disc_area(x - centre[0], y - centre[1], radius), row)
                },
            );
        }
        self.end(
            simd,
            batch,
            mark,
            primitive,
            Weighting::constant(primitive.vertices[0]),
        );
    }
}

/// The area of each pixel's square within a disc, from the disc's chords in eight strips of the
/// part of the square that the disc spans. `x` and `y` are from the disc's centre.
#[inline(always)]
fn disc_area<S: Simd>(x: Floats<S>, y: Floats<S>, radius: f32) -> Floats<S> {
    const STRIPS: u8 = 8;
    // Chords that run towards the rim change slowly from strip to strip.
    let (along, across) = (max(x.abs(), y.abs()), min(x.abs(), y.abs()));
    let low = clamp(across - 0.5, -radius, radius);
    let strip = (min(across + 0.5, radius) - low) / f32::from(STRIPS);
    let mut length = splat(x.simd, 0.0);
    for index in 0..STRIPS {
        let at = low + strip * (f32::from(index) + 0.5);
        let half_chord = max(splat(x.simd, radius * radius) - at * at, 0.0).sqrt();
        length += max(
            min(half_chord, along + 0.5) - max(-half_chord, along - 0.5),
            0.0,
        );
    }
    length * strip
}
