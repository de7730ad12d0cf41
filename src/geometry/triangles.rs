//! Forming and culling filled triangles, sixteen at a time.

use std::ops::Range;

use super::clip;
use super::emit::Emitter;
use super::mesh::Run;
use super::outline::Boundary;
use crate::enums::Primitive as Mode;
use crate::raster::{Primitive, next_centre, pixel_ranges};
use crate::simd::prelude::*;
use crate::simd::{append_chosen, look_up_in_two, prefetch, split_triples};

/// So many triangles wait before they are culled.
const ENOUGH: usize = 4 * LANES;

/// The three corners of triangles, then their provoking vertices.
type Corners<T> = [T; 4];

/// Triangles that wait to be culled together.
pub struct Triangles {
    vertices: Corners<[u32; ENOUGH + LANES]>,
    len: usize,
}

/// The triangles that fill `count` vertices of complete polygons.
#[inline(always)]
pub fn triangle_count(mode: Mode, count: u32) -> u32 {
    match mode {
        Mode::Triangles => count / 3,
        Mode::Quads => count / 2,
        _ => count - 2,
    }
}

/// The positions in a run of the vertices of the triangles that have these numbers.
#[inline(always)]
fn corners<S: Simd>(mode: Mode, first_provokes: bool, number: Words<S>) -> Corners<Words<S>> {
    let (odd, zero) = (number & 1, Words::splat(number.simd, 0));
    let (even, thrice) = (number - odd, number + number + number);
    let ([a, b, c], first, last) = match mode {
        Mode::Triangles => ([thrice, thrice + 1, thrice + 2], thrice, thrice + 2),
        Mode::TriangleStrip => ([number + odd, even + 1, number + 2], number, number + 2),
        // Both halves hold the last vertex given, as in most implementations.
        Mode::Quads => {
            let quad = even + even;
            ([quad + odd, quad + odd + 1, quad + 3], quad, quad + 3)
        }
        Mode::QuadStrip => ([even, number + odd + 1, even + 3 - odd], even, even + 3),
        Mode::Polygon => ([zero, number + 1, number + 2], zero, zero),
        _ => ([zero, number + 1, number + 2], number + 1, number + 2),
    };
    [a, b, c, if first_provokes { first } else { last }]
}

/// Some of the `listed` indices of a run, and the position of the first, if they have all the corners
/// of sixteen triangles from `first` on.
#[inline(always)]
fn nearby_indices(mode: Mode, first: u32, listed: &[u32]) -> Option<(u32, &[u32; 2 * LANES])> {
    let start = match mode {
        Mode::Quads if first.is_multiple_of(2) => 2 * first,
        Mode::QuadStrip | Mode::TriangleStrip => first & !1,
        _ => return None,
    };
    Some((start, listed.get(start as usize..)?.first_chunk()?))
}

impl Triangles {
    pub fn new() -> Self {
        Self {
            vertices: [[0; ENOUGH + LANES]; 4],
            len: 0,
        }
    }

    /// Adds the triangles of a run that have these numbers.
    #[inline(never)]
    #[simd]
    pub fn add<S: Simd>(
        &mut self,
        simd: S,
        emitter: &mut Emitter<'_>,
        run: &Run,
        numbers: Range<u32>,
    ) {
        let (indices, recipe) = (emitter.draw.indices, emitter.draw.recipe);
        let listed = indices.get(run.start as usize..).unwrap_or_default();
        for first in numbers.clone().step_by(LANES) {
            let (at, count) = (self.len % ENOUGH, LANES.min((numbers.end - first) as usize));
            let triples = listed
                .get(3 * first as usize..)
                .and_then(<[u32]>::first_chunk::<{ 3 * LANES }>);
            if let (Mode::Triangles, Some(triples)) = (run.mode, triples) {
                // A list's mesh has not been read since the last frame.
                (0..3).for_each(|line| {
                    prefetch(triples.as_ptr().wrapping_add(3 * ENOUGH + line * LANES))
                });
                let [a, b, c] = split_triples(simd, triples);
                let provoking = if recipe.first_provokes { a } else { c };
                for (list, vertices) in self.vertices.iter_mut().zip(&[a, b, c, provoking]) {
                    vertices.store_slice(&mut list[at..][..LANES]);
                }
            } else {
                let number = Words::from_fn(simd, |lane| lane as u32) + first;
                let corners = corners(run.mode, recipe.first_provokes, number);
                let nearby = nearby_indices(run.mode, first, listed);
                for (list, &positions) in self.vertices.iter_mut().zip(&corners) {
                    let vertices = match nearby {
                        Some((start, indices)) => look_up_in_two(indices, positions - start),
                        None => emitter.draw.vertices_at(run, positions),
                    };
                    vertices.store_slice(&mut list[at..][..LANES]);
                }
            }
            self.len += count;
            if self.len >= ENOUGH {
                emit(simd, emitter, &self.vertices, ENOUGH);
                self.vertices
                    .iter_mut()
                    .for_each(|list| list.copy_within(ENOUGH.., 0));
                self.len -= ENOUGH;
            }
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
    vertices: &Corners<[u32; ENOUGH + LANES]>,
    len: usize,
) {
    let (recipe, zero) = (emitter.draw.recipe, Ints::splat(simd, 0));
    let polygons = &recipe.polygons;
    let kind = Words::splat(
        simd,
        Primitive::kind(emitter.output.item, polygons.shape(), false),
    );
    // Any vertex may then provoke, and the same one for all is quickest to set up.
    let has_one_color = emitter.draw.has_one_color();
    for first in (0..len.min(ENOUGH)).step_by(LANES) {
        let present = u16::MAX >> LANES.saturating_sub(len - first);
        let numbers = |corner: usize| &vertices[corner][first..][..LANES];
        let (mut x, mut y, mut codes) = ([zero; 3], [zero; 3], [zero.bitcast::<Words<S>>(); 3]);
        for corner in 0..3 {
            let vertices = Words::from_slice(simd, numbers(corner));
            ([x[corner], y[corner]], codes[corner]) = emitter.clipping.places(vertices);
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
        let ranges = [
            pixel_ranges(x, polygons.margin),
            pixel_ranges(y, polygons.margin),
        ];
        let ([low, high], shown) = Primitive::bounds_within(ranges, polygons.bounds);
        kept &= shown;

        if !polygons.samples.is_empty() {
            kept &= holds_sample([x, y], polygons.samples);
        }

        // The viewport's bounds see to the sides, so only the other planes call for the codes.
        let mut clipped = 0;
        if emitter.any_code & !clip::SIDES != 0 {
            let [a, b, c] = codes;
            let crosses = present & !bits(((a | b | c) & !clip::SIDES).simd_eq(0));
            kept &= !crosses;
            clipped = crosses & bits((a & b & c & clip::REJECTING).simd_eq(0));
        }
        if kept | clipped == 0 {
            continue;
        }

        let mut rows = [Words::splat(simd, Primitive::SMOOTH).bitcast::<Floats<S>>(); 4];
        for (corner, rows) in rows.iter_mut().enumerate() {
            if corner == 3 && has_one_color {
                *rows = Words::splat(simd, emitter.first_row).bitcast();
            } else if corner < 3 || recipe.flat {
                let vertices = Words::from_slice(simd, numbers(corner));
                *rows = emitter.rows(vertices);
            }
        }
        let kinds = lanes(simd, back).select(kind | Primitive::BACK_FACING, kind);
        let rest = [low, high, zero.bitcast(), kinds.bitcast()];
        loop {
            let before = clipped.wrapping_sub(1) & !clipped;
            append_chosen(&mut emitter.output.primitives, [rows, rest], kept & before);
            let Some(lane) = set_lanes(clipped).next() else {
                break;
            };
            let [a, b, c, provoking] = [0, 1, 2, 3].map(|corner| numbers(corner)[lane]);
            emitter.polygon(&[a, b, c], provoking, Boundary::All);
            (kept, clipped) = (kept & !before, clipped & (clipped - 1));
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
