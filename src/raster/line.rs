//! Lines by the diamond-exit rule, wide and stippled too (GL 1.5 §3.4.1, §3.4.2).
//!
//! A line that is no steeper than 1 crosses one diamond in each column: the one that it passes at
//! the column's centre. So its ends only decide the first and last column, and the rows are those
//! between two parallel edges. The specification settles ties by moving the line by -(ε, ε²).

use super::scan::{Edge, Window, scan};
use super::setup::Weighting;
use super::{Painter, Position, Primitive, SUBPIXELS, Stipple};
use crate::fragment::{Batch, Extras, TILE};
use crate::limits::SUBPIXEL_BITS;
use crate::simd::prelude::*;
use crate::surface::Rect;

const HALF: i32 = SUBPIXELS / 2;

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

    /// The pixels that the line may touch while its middle is within `area`.
    pub fn reach_beyond(&self, area: Rect) -> Rect {
        let reach = self.width / 2;
        let (x, y) = if self.y_major { (reach, 0) } else { (0, reach) };
        Rect::new(
            area.x0.saturating_sub(x),
            area.y0.saturating_sub(y),
            area.x1.saturating_add(x),
            area.y1.saturating_add(y),
        )
    }

    /// For ends that count from the corner of the tile.
    #[inline(always)]
    fn edges(&self) -> [Edge; 2] {
        let [from, to] = self.ends;
        let sign = if self.forwards() { 1 } else { -1 };
        let (run, rise) = ((to[0] - from[0]) * sign, (to[1] - from[1]) * sign);
        // Between two diamonds, only a rising x-major line is moved into the upper one.
        let tie = i64::from(self.y_major | (rise <= 0));
        // `run` times the height of the line above a row's lower edge, at a column's centre.
        let height =
            i64::from(from[1]) * i64::from(run) + i64::from(rise) * i64::from(HALF - from[0]) - tie;
        let row = i64::from(run) * i64::from(SUBPIXELS);
        let (by_x, by_y) =
            std::hint::select_unpredictable(self.y_major, (-run, rise), (rise, -run));
        [
            Edge::new(by_x, by_y, height + row * i64::from(self.width - 1)),
            Edge::new(-by_x, -by_y, row - 1 - height),
        ]
    }

    /// A bit for each of the tile's columns that the stipple shows.
    fn shown_columns(&self, stipple: Stipple, phase: u16) -> u64 {
        let first = self.column_at(self.ends[0]);
        let at_start = match self.forwards() {
            true => i32::from(phase) - first,
            false => i32::from(phase) + first - (TILE - 1),
        };
        let (mut shown, mut column) = (0_u64, 0);
        while column < TILE {
            let counter = at_start + column;
            let length = stipple.repeat as i32 - counter.rem_euclid(stipple.repeat as i32);
            if stipple.shows(counter) {
                shown |= !(!0_u64).unbounded_shl(length as u32) << column;
            }
            column += length;
        }
        if self.forwards() {
            shown
        } else {
            shown.reverse_bits()
        }
    }
}

/// Equation 3.3, for a line with these ends. `along` is the direction that values change in.
#[inline(always)]
pub(super) fn weighting(primitive: &Primitive, origin: Position, along: Position) -> Weighting {
    let (x, y) = (f64::from(along[0]), f64::from(along[1]));
    let scale = f64::from(SUBPIXELS) / (x * x + y * y);
    let [first, second] = primitive.vertices;
    Weighting {
        vertices: [first, second, first],
        origin,
        slopes: [[x * scale, y * scale], [0.0; 2]],
        offset: None,
    }
}

impl<'a> Painter<'a> {
    #[inline(always)]
    pub(super) fn line<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'a>,
        primitive: &Primitive,
        phase: u16,
        area: Rect,
    ) {
        let from = self.position(batch.tile, primitive.vertices[0]);
        let to = self.position(batch.tile, primitive.vertices[1]);
        let width = self.rules.line_width as i32;
        let segment = Segment::new(
            [
                [from[0] + HALF, from[1] + HALF],
                [to[0] + HALF, to[1] + HALF],
            ],
            width,
        );
        let mut window = Window::new(area);
        if let Some(stipple) = self.rules.line_stipple {
            *if segment.y_major {
                &mut window.rows
            } else {
                &mut window.columns
            } &= segment.shown_columns(stipple, phase);
        }
        let mark = self.begin(simd, batch, Extras::None);
        scan(simd, batch, segment.edges(), window);
        let mut along = [to[0] - from[0], to[1] - from[1]];
        if width > 1 {
            // A wide line repeats one fragment across its width.
            along[usize::from(!segment.y_major)] = 0;
        }
        self.end(
            simd,
            batch,
            mark,
            primitive,
            weighting(primitive, from, along),
        );
    }
}
