//! Setting up as many as sixteen primitives at once, within one tile.

use super::fan::Fan;
use super::{Entry, Painter, Position, Primitive, SUBPIXELS};
use crate::fragment::{Batch, DepthScale, Extras, Planes, TOGETHER, Tile, VertexRow, slot};
use crate::simd::prelude::*;
use crate::simd::{gather_quads, load_words, prefetch};
use crate::surface::Rect;

/// For the second and third vertex, the change of its weight for a pixel in x and in y.
pub(super) type Slopes<S> = [[Floats<S>; 2]; 2];

/// Consecutive primitives of one bin that have the same item and shape.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    primitives: &'a [Primitive],
    entries: &'a [Entry],
}

impl<'a> Group<'a> {
    /// Starts to bring into the cache the first primitives of a bin.
    #[inline(always)]
    pub fn prefetch_first(primitives: &[Primitive], bin: &[Entry]) {
        let fetch = |entry: &Entry| prefetch(primitives.as_ptr().wrapping_add(entry.index()));
        match bin.first_chunk::<LANES>() {
            Some(whole) => whole.iter().for_each(fetch),
            None => bin.iter().for_each(fetch),
        }
    }

    /// Takes the next group from the front of a bin.
    #[inline(always)]
    pub fn take<S: Simd>(
        simd: S,
        primitives: &'a [Primitive],
        bin: &mut &'a [Entry],
    ) -> Option<Self> {
        let differences = load_words(simd, bytemuck::cast_slice(bin)) ^ bin.first()?.0;
        let alike = bits((differences & !Entry::INDEX).simd_eq(0)).trailing_ones() as usize;
        let entries = bin.split_off(..alike.min(bin.len()))?;
        Some(Self {
            primitives,
            entries,
        })
    }

    /// Starts to bring the vertices into the cache. Another core has mostly made them.
    #[inline(always)]
    pub fn prefetch(&self, vertices: &[VertexRow]) {
        for entry in self.entries {
            // The middle one is mostly beside these, or is another primitive's first or last.
            let [first, _, last] = self.primitives[entry.index()].vertices;
            for row in [first, last] {
                prefetch(vertices.as_ptr().wrapping_add(row as usize));
            }
        }
    }

    #[inline(always)]
    pub fn primitive(&self, lane: usize) -> &'a Primitive {
        &self.primitives[self.entries[lane].index()]
    }

    /// The polygon that a smooth triangle is part of; `apex` is its first vertex in the tile.
    #[inline(always)]
    pub(super) fn fan(&self, lane: usize, vertices: &'a [VertexRow], apex: Position) -> Fan<'a> {
        Fan::new(self.primitives, self.entries[lane].index(), vertices, apex)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Loads the primitives, and this many vertices of each.
    #[inline(always)]
    pub(super) fn load<S: Simd>(
        &self,
        simd: S,
        painter: &Painter<'_>,
        tile: &Tile<'_>,
        vertices: usize,
    ) -> Loaded<S> {
        let count = self.len();
        let mut present = lanes(simd, u16::MAX >> (LANES - count));
        // The other lanes repeat the first, which is in the cache.
        let entries = present.select(
            load_words(simd, bytemuck::cast_slice(self.entries)),
            Words::splat(simd, self.entries[0].0),
        );
        let [rows, [low, high, measure, kinds]] =
            gather_quads::<S, _, 0, 2>(self.primitives, entries & Entry::INDEX, count);

        let (zero, corner) = (Ints::splat(simd, 0), [tile.area.x0, tile.area.y0]);
        let mut loaded = Loaded {
            count,
            present: 0,
            positions: [[zero; 2]; 3],
            depths: [measure; 3],
            inverse_ws: [measure; 3],
            bounds: [[zero; 2]; 2],
            measure,
            provoking: rows[3].bitcast(),
            kinds: kinds.bitcast(),
        };
        for (axis, size) in [tile.area.width(), tile.area.height()].iter().enumerate() {
            let shift = 16 * axis as u32;
            let start = ((low.bitcast::<Ints<S>>() >> shift & 0xFFFF) - corner[axis]).max(0);
            let end =
                ((high.bitcast::<Ints<S>>() >> shift & 0xFFFF) - corner[axis]).min(*size as i32);
            present &= start.simd_lt(end);
            (loaded.bounds[0][axis], loaded.bounds[1][axis]) = (start, end);
        }
        loaded.present = bits(present);

        let [first] = gather_quads::<S, _, 0, 1>(painter.vertices, rows[0].bitcast(), count);
        for (vertex, rows) in rows.iter().enumerate().take(3) {
            let head = if (1..vertices).contains(&vertex) {
                gather_quads::<S, _, 0, 1>(painter.vertices, rows.bitcast(), count)[0]
            } else {
                first
            };
            for axis in [slot::X, slot::Y] {
                loaded.positions[vertex][axis] =
                    head[axis].bitcast::<Ints<S>>() - (corner[axis] * SUBPIXELS + SUBPIXELS / 2);
            }
            (loaded.depths[vertex], loaded.inverse_ws[vertex]) =
                (head[slot::Z], head[slot::INVERSE_W]);
        }
        loaded
    }
}

/// A group, a lane for each primitive.
pub(super) struct Loaded<S: Simd> {
    count: usize,
    /// The lanes whose primitives have any of their bounds in the tile.
    pub present: u16,
    /// Of each vertex, in subpixels from the centre of the tile's first pixel.
    pub positions: [[Ints<S>; 2]; 3],
    depths: [Floats<S>; 3],
    inverse_ws: [Floats<S>; 3],
    /// The first pixel, and the one after the last, from the tile's corner.
    pub bounds: [[Ints<S>; 2]; 2],
    pub measure: Floats<S>,
    provoking: Words<S>,
    kinds: Words<S>,
}

/// How a value of the vertices changes for a pixel in x and in y.
#[inline(always)]
pub(super) fn slopes_of<S: Simd>(
    [second, third]: Slopes<S>,
    values: [Floats<S>; 3],
) -> [Floats<S>; 2] {
    let (to_second, to_third) = (values[1] - values[0], values[2] - values[0]);
    [
        second[0] * to_second + third[0] * to_third,
        second[1] * to_second + third[1] * to_third,
    ]
}

/// Polygon offset (GL 1.5 equations 3.8 and 3.9).
#[inline(always)]
pub(super) fn offset_of<S: Simd>(
    [factor, units]: [f32; 2],
    slopes: [Floats<S>; 2],
    depths: [Floats<S>; 3],
    scale: DepthScale,
) -> Floats<S> {
    let farthest = max(max(depths[0], depths[1]), depths[2]);
    max(slopes[0].abs(), slopes[1].abs()) * factor + scale.resolution(farthest) * units
}

impl<S: Simd> Loaded<S> {
    #[inline(always)]
    pub fn lanes(&self) -> impl Iterator<Item = usize> + use<S> {
        set_lanes(self.present)
    }

    #[inline(always)]
    pub fn position(&self, vertex: usize, lane: usize) -> Position {
        [
            self.positions[vertex][0][lane],
            self.positions[vertex][1][lane],
        ]
    }

    #[inline(always)]
    pub fn area(&self, lane: usize) -> Rect {
        let [low, high] = &self.bounds;
        Rect::new(low[0][lane], low[1][lane], high[0][lane], high[1][lane])
    }

    /// The vertex whose colour every primitive takes, if there is one.
    #[inline(always)]
    pub fn shared_provoking(&self) -> Option<u32> {
        let first = self.provoking[0];
        (first != Primitive::SMOOTH && bits(self.provoking.simd_eq(first)) == !0).then_some(first)
    }

    #[inline(always)]
    pub fn back_facing(&self) -> u16 {
        !bits((self.kinds & Primitive::BACK_FACING).simd_eq(0))
    }

    /// The primitives that lie within 2x2 blocks.
    #[inline(always)]
    pub fn small(&self) -> u16 {
        let [low, high] = self.bounds;
        bits(
            (high[0] - (low[0] & !3))
                .max(high[1] - (low[1] & !3))
                .simd_le(8),
        )
    }

    /// Gives the primitives their planes in the batch, and gives the number of the first.
    #[inline(always)]
    pub fn number(
        &self,
        painter: &Painter<'_>,
        batch: &mut Batch<'_>,
        slopes: Slopes<S>,
        offset: Option<[f32; 2]>,
    ) -> u8 {
        let (simd, scale) = (self.measure.simd, painter.pipeline.depth_scale);
        let (depth_slopes, [w_by_x, w_by_y]) = (
            slopes_of(slopes, self.depths),
            slopes_of(slopes, self.inverse_ws),
        );
        let mut shift = splat(simd, 0.0);
        if let Some(offset) = offset {
            shift = offset_of(offset, depth_slopes, self.depths, scale);
        }
        macro_rules! at_sample {
            ($tile:expr) => {{
                let [x, y] = painter.pipeline.sample_offset($tile);
                shift + (depth_slopes[0] * x as f32 + depth_slopes[1] * y as f32) / SUBPIXELS as f32
            }};
        }
        let own_shift = if painter.pipeline.multisample {
            at_sample!(batch.tile)
        } else {
            shift
        };
        let (depth, depth_base) = scale.planes(self.depths[0], own_shift, depth_slopes);
        let ([x, y], [w0, w1, w2]) = (self.positions[0], self.inverse_ws);
        let planes = Planes {
            origin: [float(x) / SUBPIXELS as f32, float(y) / SUBPIXELS as f32],
            weights: [
                [slopes[0][0] * w1, slopes[0][1] * w1],
                [slopes[1][0] * w2, slopes[1][1] * w2],
            ],
            inverse_w: [w0, w_by_x, w_by_y],
            depth,
            depth_base,
        };
        let first = batch.number(simd, self.count, planes);
        for sample in 0..if batch.together { TOGETHER } else { 0 } {
            let shift = at_sample!(&batch.tile.later_sample(sample));
            let ([depth, ..], _) = scale.planes(self.depths[0], shift, depth_slopes);
            batch.set_sample_depth(first, sample, depth);
        }
        first
    }

    /// `number`, for primitives that have one vertex's values all over.
    #[inline(always)]
    pub fn number_constant(&self, painter: &Painter<'_>, batch: &mut Batch<'_>) -> u8 {
        self.number(
            painter,
            batch,
            [[splat(self.measure.simd, 0.0); 2]; 2],
            None,
        )
    }
}

impl<'a> Painter<'a> {
    /// Numbers and begins a primitive that has one vertex's values all over.
    #[inline(always)]
    pub(super) fn begin_alone<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'a>,
        primitive: &Primitive,
        extras: Extras,
    ) -> usize {
        let (zero, head) = (
            splat(simd, 0.0),
            &self.vertices[primitive.vertices[0] as usize].0,
        );
        let (depth, depth_base) =
            self.pipeline
                .depth_scale
                .planes(splat(simd, head[slot::Z]), zero, [zero; 2]);
        let planes = Planes {
            origin: [zero; 2],
            weights: [[zero; 2]; 2],
            inverse_w: [splat(simd, head[slot::INVERSE_W]), zero, zero],
            depth,
            depth_base,
        };
        let number = batch.number(simd, 1, planes);
        self.begin(simd, batch, number, extras)
    }
}
