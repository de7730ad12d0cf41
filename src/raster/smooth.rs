//! Antialiased points, lines and polygons, and their multisample forms (GL 1.5 §3.2).
//!
//! A polygon's or line's coverage is the exact area that it takes of each pixel's square.

use super::boxes::Window;
use super::polygon::{self, edges};
use super::scan::Scanner;
use super::{Group, Painter, Position, SUBPIXELS, Stipple, line};
use crate::fragment::{Batch, Block, Extras};
use crate::limits::SUBPIXEL_BITS;
use crate::simd::prelude::*;
use crate::sys::options;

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

/// A side of a polygon, in pixels from the lower left corner of the tile.
#[derive(Clone, Copy)]
pub struct PolygonSide {
    from: [f32; 2],
    to_y: f32,
    /// The change of x for a row.
    slope: f32,
    /// The rows of blocks that it may pass through: none if it is level.
    rows: [i32; 2],
}

impl PolygonSide {
    #[inline(always)]
    pub fn new(from: Position, to: Position) -> Self {
        let row = |subpixels: i32| (subpixels + SUBPIXELS / 2) >> (SUBPIXEL_BITS + 2);
        let rows = [row(from[1].min(to[1])), row(from[1].max(to[1]))];
        let ([x, y], [to_x, to_y]) = (in_pixels(from), in_pixels(to));
        Self {
            from: [x + 0.5, y + 0.5],
            to_y: to_y + 0.5,
            slope: (to_x - x) / (to_y - y),
            rows: if from[1] == to[1] { [1, 0] } else { rows },
        }
    }
}

/// The area of each pixel's square that lies inside a polygon: for each side, the signed area of
/// the square that lies to the left of it.
#[inline(always)]
pub fn covered_area<S: Simd>(
    simd: S,
    block: Block,
    sides: impl IntoIterator<Item = PolygonSide>,
) -> Floats<S> {
    let [x, y] = block.positions(simd);
    let mut area = splat(simd, 0.0);
    for PolygonSide {
        from,
        to_y,
        slope,
        rows,
    } in sides
    {
        if !(rows[0]..=rows[1]).contains(&block.y().into()) {
            continue;
        }
        // From the lower left corner of each square.
        let (from_x, from_y) = (splat(simd, from[0]) - x, splat(simd, from[1]) - y);
        let (enter, leave) = (saturate(from_y), saturate(splat(simd, to_y) - y));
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

/// Multisampling takes the place of coverage.
fn extras(painter: &Painter<'_>) -> Extras {
    if painter.pipeline.multisample {
        Extras::None
    } else {
        Extras::Coverage
    }
}

#[inline(never)]
#[simd]
pub fn triangles<'a, S: Simd>(
    simd: S,
    painter: &Painter<'a>,
    batch: &mut Batch<'a>,
    group: &Group<'_>,
) {
    let loaded = group.load(simd, painter, batch.tile, 3);
    let (slopes, clockwise) = polygon::slopes(loaded.positions);
    let first = loaded.number(painter, batch, slopes, painter.rules.offset);
    let scanner = Scanner::new(edges(loaded.positions, clockwise, [0; 2], true), first);
    for lane in set_lanes(loaded.present & scanner.reaching(simd, &loaded)) {
        let mark = painter.begin(simd, batch, first + lane as u8, Extras::Coverage);
        scanner.add_touched(simd, batch, lane, Window::new(loaded.area(lane)));
        scanner.trim(simd, batch, mark);
        painter.stipple(batch, mark);
        let fan = group.fan(lane, painter.vertices, loaded.position(0, lane));
        let (rows, fast) = (scanner.block_rows(simd, lane), options::fast_paths());
        batch.revise(
            mark,
            loaded.area(lane),
            #[inline(always)]
            |block, row| {
                // The edges have been moved out by half a pixel, and one more leaves room for rounding.
                let whole = fast && rows.covered(block.y().into(), 2) >> block.x() & 1 == 1;
                keep(fan.coverage(simd, block, whole), row)
            },
        );
        painter.end(simd, batch, mark, group.primitive(lane));
    }
}

#[inline(never)]
#[simd]
pub fn lines<'a, S: Simd>(
    simd: S,
    painter: &Painter<'a>,
    batch: &mut Batch<'a>,
    group: &Group<'_>,
) {
    let loaded = group.load(simd, painter, batch.tile, 2);
    let [[x0, y0], [x1, y1], _] = loaded.positions;
    let direction = normalize([float(x1 - x0), float(y1 - y0), splat(simd, 0.0)]);
    let half_width = painter.rules.line_width * (SUBPIXELS / 2) as f32;
    let (dx, dy) = (
        round(direction[1] * -half_width),
        round(direction[0] * half_width),
    );
    let corners = [
        [x0 - dx, y0 - dy],
        [x1 - dx, y1 - dy],
        [x1 + dx, y1 + dy],
        [x0 + dx, y0 + dy],
    ];

    let (sample, multisample) = (
        painter.pipeline.sample_offset(batch.tile),
        painter.pipeline.multisample,
    );
    let first = loaded.number(painter, batch, line::slopes([x1 - x0, y1 - y0]), None);
    let scanner = Scanner::new(
        edges(corners, Mask::splat(simd, false), sample, !multisample),
        first,
    );
    for lane in set_lanes(loaded.present & scanner.reaching(simd, &loaded)) {
        let (primitive, area) = (group.primitive(lane), loaded.area(lane));
        let mark = painter.begin(simd, batch, first + lane as u8, extras(painter));
        scanner.add_touched(simd, batch, lane, Window::new(loaded.area(lane)));
        scanner.trim(simd, batch, mark);
        let start = in_pixels([x0[lane] - sample[0], y0[lane] - sample[1]]);
        macro_rules! shown {
            ($stipple:expr, $block:expr) => {{
                let [x, y] = $block.positions(simd);
                let distance =
                    (x - start[0]) * direction[0][lane] + (y - start[1]) * direction[1][lane];
                shown_share($stipple, primitive.measure as u16, distance)
            }};
        }
        if !multisample {
            let corner = |corner: usize| [corners[corner][0][lane], corners[corner][1][lane]];
            let [a, b, c, d] = [corner(0), corner(1), corner(2), corner(3)];
            let sides = [
                PolygonSide::new(a, b),
                PolygonSide::new(b, c),
                PolygonSide::new(c, d),
                PolygonSide::new(d, a),
            ];
            batch.revise(
                mark,
                area,
                #[inline(always)]
                |block, row| {
                    let mut coverage = covered_area(simd, block, sides.iter().copied());
                    if let Some(stipple) = painter.rules.line_stipple {
                        coverage *= shown!(stipple, block);
                    }
                    keep(coverage, row)
                },
            );
        } else if let Some(stipple) = painter.rules.line_stipple {
            batch.revise(
                mark,
                area,
                #[inline(always)]
                |block, _: &mut [Row; 0]| bits(shown!(stipple, block).simd_ge(0.5)),
            );
        }
        painter.end(simd, batch, mark, primitive);
    }
}

#[inline(never)]
#[simd]
pub fn discs<'a, S: Simd>(
    simd: S,
    painter: &Painter<'a>,
    batch: &mut Batch<'a>,
    group: &Group<'_>,
) {
    let loaded = group.load(simd, painter, batch.tile, 1);
    let (first, sample) = (
        loaded.number_constant(painter, batch),
        painter.pipeline.sample_offset(batch.tile),
    );
    for lane in loaded.lanes() {
        let (primitive, area, [x, y]) = (
            group.primitive(lane),
            loaded.area(lane),
            loaded.position(0, lane),
        );
        let (centre, radius) = (
            in_pixels([x - sample[0], y - sample[1]]),
            primitive.measure / 2.0,
        );
        let mark = painter.begin(simd, batch, first + lane as u8, extras(painter));
        Window::new(area).fill(simd, batch);
        if painter.pipeline.multisample {
            batch.revise(
                mark,
                area,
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
                area,
                #[inline(always)]
                |block, row| {
                    let [x, y] = block.positions(simd);
                    keep(disc_area(x - centre[0], y - centre[1], radius), row)
                },
            );
        }
        painter.end(simd, batch, mark, primitive);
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
