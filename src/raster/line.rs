//! Lines by the diamond-exit rule, wide and stippled too (GL 1.5 §3.4.1, §3.4.2).
//!
//! A line that is no steeper than 1 crosses one diamond in each column: the one that it passes at
//! the column's centre. So its ends only decide the first and last column, and the rows are those
//! between two parallel edges. The specification settles ties by moving the line by -(ε, ε²).

use super::boxes::Window;
use super::group::Slopes;
use super::scan::{Edges, Scanner};
use super::{Group, Painter, Position, Primitive, SUBPIXELS, Stipple, position};
use crate::fragment::{Batch, Tile};
use crate::limits::SUBPIXEL_BITS;
use crate::simd::prelude::*;
use crate::surface::{Rect, TILE};

const HALF: i32 = SUBPIXELS / 2;

/// For a level line that is no wider and no shorter, single pixels are quicker than blocks.
const WIDEST_DOTTED: f32 = 3.0;
const SHORTEST_DOTTED: u32 = 16;

/// A line, in coordinates that put its major axis first.
pub struct Segment {
    y_major: bool,
    /// A wide line's ends are those of its lowest pixels.
    ends: [Position; 2],
    width: i32,
}

impl Segment {
    #[inline(always)]
    pub fn new([from, to]: [Position; 2], width: i32) -> Self {
        let y_major = (to[1] - from[1]).abs() > (to[0] - from[0]).abs();
        let turn = |[x, y]: Position| {
            let [major, minor] = std::hint::select_unpredictable(y_major, [y, x], [x, y]);
            [major, minor - (width - 1) * HALF]
        };
        Self {
            y_major,
            ends: [turn(from), turn(to)],
            width,
        }
    }

    #[inline(always)]
    fn forwards(&self) -> bool {
        self.ends[1][0] > self.ends[0][0]
    }

    /// Whether it runs along an axis.
    #[inline(always)]
    fn is_level(&self) -> bool {
        self.ends[0][1] == self.ends[1][1]
    }

    /// The pixels of a level line, given `area` for its columns.
    #[inline(always)]
    fn level_pixels(&self, area: Rect) -> Rect {
        let low = (self.ends[0][1] - 1) >> SUBPIXEL_BITS;
        area.intersect(match self.y_major {
            true => Rect::new(low, area.y0, low + self.width, area.y1),
            false => Rect::new(area.x0, low, area.x1, low + self.width),
        })
    }

    /// The first column whose diamond the line has not yet left at `point`.
    #[inline(always)]
    fn column_at(&self, point: Position) -> i32 {
        // A point on a pixel's edge is moved into the pixel before it.
        let from_centre = |subpixels: i32| ((subpixels - 1) & (SUBPIXELS - 1)) + 1 - HALF;
        let (along, across) = (from_centre(point[0]), from_centre(point[1]));
        let x = if self.y_major { across } else { along };
        let in_diamond = along.abs() + across.abs() < HALF + i32::from(x > 0);
        let past = !in_diamond & ((along > 0) == self.forwards());
        ((point[0] - 1) >> SUBPIXEL_BITS) + i32::from(past) * if self.forwards() { 1 } else { -1 }
    }

    /// The pixels that the line may touch, and the number of its columns.
    #[inline(always)]
    pub fn bounds(&self) -> (Rect, u32) {
        let [from, to] = self.ends;
        let (first, after) = (self.column_at(from), self.column_at(to));
        let (start, end) = std::hint::select_unpredictable(
            self.forwards(),
            (first, after),
            (after + 1, first + 1),
        );
        // The line is followed for up to half a column beyond its ends.
        let low = (from[1].min(to[1]) - HALF - 1) >> SUBPIXEL_BITS;
        let high = ((from[1].max(to[1]) + HALF) >> SUBPIXEL_BITS) + self.width;
        let bounds = std::hint::select_unpredictable(
            self.y_major,
            Rect::new(low, start, high, end),
            Rect::new(start, low, end, high),
        );
        (bounds, (end - start).max(0) as u32)
    }

    /// The pixels that the line may touch while its middle is within `area` (GL 1.5 §2.12).
    pub fn reach_within(&self, area: Rect) -> Rect {
        let is_level = self.is_level();
        if self.width == 1 && !is_level {
            return area;
        }
        let turn = |area: Rect| match self.y_major {
            true => Rect::new(area.y0, area.x0, area.y1, area.x1),
            false => area,
        };
        let ([from, to], area) = (self.ends, turn(area));
        let from_middle = |side: i32| {
            f64::from(side) * f64::from(SUBPIXELS) - f64::from(from[1] + (self.width - 1) * HALF)
        };
        let [below, above] = [area.y0, area.y1].map(from_middle);
        let (start, end) = if !is_level {
            let step = f64::from(to[0] - from[0]) / f64::from(to[1] - from[1]);
            let column =
                |rise: f64| (f64::from(from[0] - HALF) + rise * step) / f64::from(SUBPIXELS);
            let [a, b] = [below, above].map(column);
            (
                libm::ceil(a.min(b)) as i32,
                (libm::floor(a.max(b)) + 1.0) as i32,
            )
        } else if below <= 0.0 && above >= 0.0 {
            (area.x0, area.x1)
        } else {
            return Rect::default();
        };
        let reach = self.width / 2;
        turn(Rect::new(
            start.max(area.x0),
            // A line that runs along the lower edge is moved into the pixels below it.
            area.y0.saturating_sub(reach + i32::from(is_level)),
            end.min(area.x1),
            area.y1.saturating_add(reach),
        ))
    }

    /// The pixels of `area` that the stipple shows, for a line placed from the tile's corner.
    #[inline(always)]
    fn stippled<S: Simd>(&self, simd: S, area: Rect, stipple: Stipple, phase: u16) -> Window {
        let first = self.column_at(self.ends[0]);
        let at_start = match self.forwards() {
            true => i32::from(phase) - first,
            false => i32::from(phase) + first - (TILE - 1),
        };
        // The middle of each count, which no rounding takes into another bit of the pattern.
        let counts = Floats::from_fn(simd, |lane| lane as f32 + 0.5)
            + at_start.rem_euclid(stipple.period() as i32) as f32;
        let (pattern, mut shown) = (Ints::splat(simd, stipple.pattern.into()), 0);
        for column in (0..TILE).step_by(LANES) {
            let bit: Ints<S> = ((counts + column as f32) * (1.0 / stipple.repeat as f32)).to_int();
            shown |= u64::from(bits((pattern >> (bit & 15) & 1).simd_eq(1))) << column;
        }
        if !self.forwards() {
            shown = shown.reverse_bits();
        }
        let mut window = Window::new(area);
        match self.y_major {
            true => window.rows &= shown,
            false => window.columns &= shown,
        }
        window
    }
}

/// `Segment::bounds` for sixteen lines: along each axis, the first pixel and the one after the last.
#[inline(always)]
pub fn pixel_ranges<S: Simd>([from, to]: [[Ints<S>; 2]; 2], width: i32) -> [[Ints<S>; 2]; 2] {
    let y_major = (to[1] - from[1]).abs().simd_gt((to[0] - from[0]).abs());
    let zero = Ints::splat(from[0].simd, 0);
    let mut ends = [from, to];
    for end in &mut ends {
        let [x, y] = *end;
        *end = [
            y_major.select(y, x),
            y_major.select(x, y) - (width - 1) * HALF,
        ];
    }
    let (forwards, mut columns) = (ends[1][0].simd_gt(ends[0][0]), [zero; 2]);
    for (column, &[major, minor]) in columns.iter_mut().zip(&ends) {
        let along = ((major - 1) & (SUBPIXELS - 1)) + (1 - HALF);
        let across = ((minor - 1) & (SUBPIXELS - 1)) + (1 - HALF);
        let reach = y_major
            .select(across, along)
            .simd_gt(0)
            .select(zero + HALF + 1, zero + HALF);
        let past = (along.abs() + across.abs()).simd_ge(reach) & !(along.simd_gt(0) ^ forwards);
        *column =
            ((major - 1) >> SUBPIXEL_BITS) + past.select(forwards.select(zero + 1, zero - 1), zero);
    }
    let [first, after] = columns;
    let (start, end) = (
        forwards.select(first, after + 1),
        forwards.select(after, first + 1),
    );
    let low = (ends[0][1].min(ends[1][1]) - (HALF + 1)) >> SUBPIXEL_BITS;
    let high = ((ends[0][1].max(ends[1][1]) + HALF) >> SUBPIXEL_BITS) + width;
    [
        [y_major.select(low, start), y_major.select(high, end)],
        [y_major.select(start, low), y_major.select(end, high)],
    ]
}

impl Painter<'_> {
    /// A line, from the tile's corner.
    #[inline(always)]
    fn segment(&self, tile: &Tile<'_>, line: &Primitive) -> Segment {
        let end = |end: usize| {
            let [x, y] = position(&self.vertices[line.vertices[end] as usize]);
            [x - tile.area.x0 * SUBPIXELS, y - tile.area.y0 * SUBPIXELS]
        };
        Segment::new([end(0), end(1)], self.rules.line_width as i32)
    }

    /// Whether a line is like those of rubber bands, grids and schematics, and so needs no blocks.
    #[inline(always)]
    fn dots(&self, tile: &Tile<'_>, line: &Primitive) -> bool {
        self.pipeline.direct
            && self.rules.line_width <= WIDEST_DOTTED
            && line.bounds().width().max(line.bounds().height()) >= SHORTEST_DOTTED
            && self.segment(tile, line).is_level()
            && self.has_one_color(line)
    }

    /// Draws a line that `dots` has accepted.
    #[inline(always)]
    fn dot<S: Simd>(&self, simd: S, tile: &Tile<'_>, line: &Primitive) {
        let segment = self.segment(tile, line);
        let area = segment.level_pixels(tile.part_of(line.bounds()));
        if !area.is_empty() {
            let Window { columns, rows, .. } = match self.rules.line_stipple {
                Some(stipple) => segment.stippled(simd, area, stipple, line.measure as u16),
                None => Window::new(area),
            };
            self.pipeline
                .dot(simd, tile, [columns, rows], self.only_color(line));
        }
    }
}

/// Equation 3.3, for lines whose values change in the direction `along`.
#[inline(always)]
pub(super) fn slopes<S: Simd>([x, y]: [Ints<S>; 2]) -> Slopes<S> {
    let (x, y, zero) = (float(x), float(y), splat(x.simd, 0.0));
    let scale = splat(x.simd, SUBPIXELS as f32) / (x * x + y * y);
    [[x * scale, y * scale], [zero; 2]]
}

#[inline(never)]
#[simd]
pub(super) fn lines<'a, S: Simd>(
    simd: S,
    painter: &Painter<'a>,
    batch: &mut Batch<'a>,
    group: &Group<'_>,
) {
    let members = (0..group.len()).map(|lane| group.primitive(lane));
    if members.clone().all(|line| painter.dots(batch.tile, line)) {
        batch.finish_colors(simd);
        for line in members {
            painter.dot(simd, batch.tile, line);
        }
        return;
    }

    let loaded = group.load(simd, painter, batch.tile, 2);
    let [from, to, _] = loaded.positions;
    let (width, zero) = (painter.rules.line_width as i32, Ints::splat(simd, 0));
    let mut along = [to[0] - from[0], to[1] - from[1]];
    let y_major = along[1].abs().simd_gt(along[0].abs());

    // As in `Segment`: the major axis first, from the tile's corner, and always forwards.
    let (start, run) = (
        y_major.select(from[1], from[0]),
        y_major.select(along[1], along[0]),
    );
    let (lowest, rise) = (
        y_major.select(from[0], from[1]) + (2 - width) * HALF,
        y_major.select(along[0], along[1]),
    );
    let (run, rise) = (run.abs(), run.simd_lt(0).select(-rise, rise));
    // Between two diamonds, only a rising x-major line is moved into the upper one.
    let tie = (y_major | rise.simd_le(0)).select(zero + 1, zero);
    let (by_x, by_y) = (y_major.select(-run, rise), y_major.select(rise, -run));
    // The line passes above the lower edge of a column's lowest pixel, and below its upper edge.
    let edges = [
        Edges::new(
            [by_x, by_y],
            [[run, lowest + (width - 1) * SUBPIXELS], [rise, -start]],
            -tie,
        ),
        Edges::new(
            [-by_x, -by_y],
            [[run, -lowest + SUBPIXELS], [rise, start]],
            tie - 1,
        ),
    ];

    if width > 1 {
        // A wide line repeats one fragment across its width.
        along = [
            y_major.select(zero, along[0]),
            y_major.select(along[1], zero),
        ];
    }
    let first = loaded.number(painter, batch, slopes(along), None);
    let scanner = Scanner::new(edges, first);
    painter.draw_scanned(
        batch,
        group,
        &loaded,
        first,
        0,
        #[inline(always)]
        |batch, chosen| {
            let Some(stipple) = painter.rules.line_stipple else {
                return scanner.scan(simd, batch, &loaded, chosen);
            };
            let mark = batch.mark();
            for lane in set_lanes(chosen) {
                let line = group.primitive(lane);
                let segment = painter.segment(batch.tile, line);
                let window =
                    segment.stippled(simd, loaded.area(lane), stipple, line.measure as u16);
                scanner.add_touched(simd, batch, lane, window);
            }
            scanner.trim(simd, batch, mark);
        },
    );
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::at_every_level;

    #[test]
    fn sixteen_lines_have_the_bounds_of_each() {
        // Centres, edges and corners of pixels and of diamonds, and their neighbours.
        const PLACES: [i32; 8] = [-256, -1, 0, 64, 128, 129, 192, 640];
        let end = |number: usize, axis: usize| PLACES[number >> (3 * axis) & 7];
        at_every_level!(simd => {
            for (first, width) in (0..8 * 8 * 8 * 8).step_by(LANES).flat_map(|first| [(first, 1), (first, 2)]) {
                let ends = [0, 2].map(|x| [x, x + 1].map(|axis| Ints::from_fn(simd, |lane| end(first + lane, axis))));
                let [[x0, x1], [y0, y1]] = pixel_ranges(ends, width);
                for lane in 0..LANES {
                    let (bounds, _) = Segment::new(ends.map(|end| end.map(|axis| axis[lane])), width).bounds();
                    assert_eq!(Rect::new(x0[lane], y0[lane], x1[lane], y1[lane]), bounds);
                }
            }
        });
    }
}
