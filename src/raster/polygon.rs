//! Triangles and rectangles (GL 1.5 §3.5).

use super::boxes::Window;
use super::group::{Slopes, offset_of, slopes_of};
use super::scan::{Edges, SampleScanner, Scanner};
use super::{Group, Painter, Position, Primitive, SUBPIXELS};
use crate::fragment::{Batch, DepthScale, Extras};
use crate::limits::SUBPIXEL_BITS;
use crate::simd::prelude::*;
use crate::surface::Rect;
use crate::sys::options;

/// Fewer rectangles than this are quicker to set up one by one.
const LEAST_GROUP: usize = 3;

/// Twice the area, in square subpixels; positive if counter-clockwise.
#[inline(always)]
pub fn area([a, b, c]: [Position; 3]) -> i64 {
    i64::from(b[0] - a[0]) * i64::from(c[1] - a[1])
        - i64::from(c[0] - a[0]) * i64::from(b[1] - a[1])
}

/// Added to subpixels before the shift, it gives the first pixel whose centre is not before them.
const TO_NEXT_CENTRE: i32 = SUBPIXELS / 2 - 1;

/// The pixels whose centres lie in the box from `low` up to `high`, widened by `margin`.
#[inline(always)]
pub fn pixel_bounds(low: Position, high: Position, margin: i32) -> Rect {
    let pixel = |subpixels: i32| (subpixels + TO_NEXT_CENTRE) >> SUBPIXEL_BITS;
    Rect::new(
        pixel(low[0] - margin),
        pixel(low[1] - margin),
        pixel(high[0] + margin),
        pixel(high[1] + margin),
    )
}

/// The first pixel whose centre is not before each position.
#[inline(always)]
pub fn next_centre<S: Simd>(subpixels: Ints<S>) -> Ints<S> {
    (subpixels + TO_NEXT_CENTRE) >> SUBPIXEL_BITS
}

/// `pixel_bounds` along one axis, for sixteen triangles.
#[inline(always)]
pub fn pixel_ranges<S: Simd>([a, b, c]: [Ints<S>; 3], margin: i32) -> [Ints<S>; 2] {
    [
        next_centre(a.min(b).min(c) - margin),
        next_centre(a.max(b).max(c) + margin),
    ]
}

/// The slopes of triangles, and which of them run clockwise.
#[inline(always)]
pub(super) fn slopes<S: Simd>([a, b, c]: [[Ints<S>; 2]; 3]) -> (Slopes<S>, Mask<S>) {
    let (second, third) = ([b[0] - a[0], b[1] - a[1]], [c[0] - a[0], c[1] - a[1]]);
    let area = cross(second, third);
    let scale = splat(area.simd, SUBPIXELS as f32) / area;
    let slopes = [
        [float(third[1]) * scale, float(-third[0]) * scale],
        [float(-second[1]) * scale, float(second[0]) * scale],
    ];
    (slopes, area.simd_lt(0.0))
}

/// The polygon offset of a triangle, for the points or lines that stand for it.
#[simd]
pub fn depth_offset<S: Simd>(
    simd: S,
    offset: [f32; 2],
    corners: [Position; 3],
    depths: [f32; 3],
    scale: DepthScale,
) -> f32 {
    let (mut positions, mut z) = ([[Ints::splat(simd, 0); 2]; 3], [splat(simd, 0.0); 3]);
    for corner in 0..3 {
        positions[corner] = [
            Ints::splat(simd, corners[corner][0]),
            Ints::splat(simd, corners[corner][1]),
        ];
        z[corner] = splat(simd, depths[corner]);
    }
    let slopes = if area(corners) == 0 {
        [splat(simd, 0.0); 2]
    } else {
        slopes_of(slopes(positions).0, z)
    };
    offset_of(offset, slopes, z, scale)[0]
}

/// The edges of convex polygons, as seen from each pixel's `sample`.
#[inline(always)]
pub(super) fn edges<S: Simd, const N: usize>(
    mut corners: [[Ints<S>; 2]; N],
    clockwise: Mask<S>,
    sample: Position,
    touching: bool,
) -> [Edges<S>; N] {
    for axis in 0..2 {
        let (second, last) = (corners[1][axis], corners[N - 1][axis]);
        (corners[1][axis], corners[N - 1][axis]) = (
            clockwise.select(last, second),
            clockwise.select(second, last),
        );
        for corner in &mut corners {
            corner[axis] -= sample[axis];
        }
    }
    let mut edges = [Edges::between(corners[N - 1], corners[0], touching); N];
    for index in 1..N {
        edges[index] = Edges::between(corners[index - 1], corners[index], touching);
    }
    edges
}

#[inline(never)]
#[simd]
pub(super) fn triangles<'a, S: Simd>(
    simd: S,
    painter: &Painter<'a>,
    batch: &mut Batch<'a>,
    group: &Group<'_>,
) {
    let mut loaded = group.load(simd, painter, batch.tile, 3);
    let (slopes, clockwise) = slopes(loaded.positions);
    let first = loaded.number(painter, batch, slopes, painter.rules.offset);
    let edges = edges(
        loaded.positions,
        clockwise,
        painter.pipeline.sample_offset(batch.tile),
        false,
    );
    let scanner = Scanner::new(edges, first);
    if painter.pipeline.only_depth && painter.rules.polygon_stipple.is_none() {
        let large = loaded.present & !loaded.small();
        loaded.present &= !large;
        for lane in set_lanes(large & scanner.reaching(simd, &loaded)) {
            painter.begin(simd, batch, first, Extras::None);
            write_depths(simd, batch, &scanner, lane, loaded.area(lane));
        }
    }
    let mut plain = 0;
    if painter.pipeline.direct {
        for lane in set_lanes(scanner.covering(simd, &loaded) & loaded.present) {
            plain |= u16::from(painter.is_plain(group.primitive(lane))) << lane;
        }
    }
    painter.draw_scanned(
        batch,
        group,
        &loaded,
        first,
        plain,
        #[inline(always)]
        |batch, chosen| {
            let mark = batch.mark();
            scanner.scan(simd, batch, &loaded, chosen);
            painter.stipple(batch, mark);
        },
    );
}

/// Draws a triangle of a pipeline that is `only_depth`, with no list of blocks.
#[inline(never)]
#[simd]
fn write_depths<S: Simd>(
    simd: S,
    batch: &mut Batch<'_>,
    scanner: &Scanner<3>,
    lane: usize,
    area: Rect,
) {
    if let Some(mut writer) = batch.depth_writer(simd, scanner.number(lane), area) {
        scanner.each_block(
            simd,
            lane,
            area,
            #[inline(always)]
            |block, outside| writer.write(simd, block, outside),
        );
    }
}

/// `triangles`, for samples that are drawn together.
#[inline(never)]
#[simd]
pub(super) fn triangles_of_samples<'a, S: Simd>(
    simd: S,
    painter: &Painter<'a>,
    batch: &mut Batch<'a>,
    group: &Group<'_>,
) {
    let loaded = group.load(simd, painter, batch.tile, 3);
    let (slopes, clockwise) = slopes(loaded.positions);
    let first = loaded.number(painter, batch, slopes, painter.rules.offset);
    let offsets = std::array::from_fn(|sample| {
        painter
            .pipeline
            .sample_offset(&batch.tile.later_sample(sample))
    });
    let scanner = SampleScanner::new(
        edges(loaded.positions, clockwise, [0; 2], false),
        offsets,
        first,
    );
    painter.draw_scanned(
        batch,
        group,
        &loaded,
        first,
        0,
        #[inline(always)]
        |batch, chosen| scanner.scan(simd, batch, &loaded, chosen),
    );
}

#[inline(never)]
#[simd]
pub(super) fn rects<'a, S: Simd>(
    simd: S,
    painter: &Painter<'a>,
    batch: &mut Batch<'a>,
    group: &Group<'_>,
) {
    if group.len() >= LEAST_GROUP && options::fast_paths() {
        let loaded = group.load(simd, painter, batch.tile, 1);
        let first = loaded.number_constant(painter, batch);
        return painter.draw_scanned(
            batch,
            group,
            &loaded,
            first,
            if painter.pipeline.direct { !0 } else { 0 },
            #[inline(always)]
            |batch, chosen| Scanner::new::<S>([], first).scan(simd, batch, &loaded, chosen),
        );
    }
    for primitive in (0..group.len()).map(|lane| group.primitive(lane)) {
        let area = batch.tile.part_of(primitive.bounds());
        if painter.fills_rows(area) {
            batch.finish_colors(simd);
            painter.fill(simd, batch.tile, primitive, area);
        } else if !area.is_empty() {
            let mark = painter.begin_alone(simd, batch, primitive, Extras::None);
            Window::new(area).fill(simd, batch);
            painter.end(simd, batch, mark, primitive);
        }
    }
}

impl Painter<'_> {
    /// Whether a triangle has one colour, and no stipple.
    fn is_plain(&self, primitive: &Primitive) -> bool {
        self.rules.polygon_stipple.is_none() && self.has_one_color(primitive)
    }

    /// GL 1.5 §3.5.2. Tiles start on multiples of the pattern's size.
    #[inline(always)]
    pub(super) fn stipple(&self, batch: &mut Batch<'_>, mark: usize) {
        if let Some(pattern) = &self.rules.polygon_stipple {
            batch.revise(mark, Rect::default(), |block, _: &mut [Row; 0]| {
                let rows = &pattern[4 * usize::from(block.y() % 8)..][..4];
                rows.iter().rev().fold(0, |mask, row| {
                    mask << 4 | (row >> (4 * (block.x() % 8)) & 15) as u16
                })
            });
        }
    }
}
