//! From runs of vertices to points, lines and polygons (GL 1.5 §2.6.1), each with the vertex that
//! provokes its flat colour (table 2.9; ARB_provoking_vertex).

use super::emit::Emitter;
use super::mesh::{Run, complete_count};
use super::outline::Boundary;
use super::triangles::{Triangles, triangle_count};
use crate::enums::Primitive;
use crate::simd::prelude::*;

#[inline(never)]
#[simd]
pub fn assemble<S: Simd>(simd: S, emitter: &mut Emitter<'_>) {
    let (indices, recipe) = (emitter.draw.indices, emitter.draw.recipe);
    let mut filled = Triangles::new();
    for run in emitter.draw.runs {
        let count = complete_count(run.mode, run.count as usize) as u32;
        let listed = indices.get(run.start as usize..).unwrap_or_default();
        let vertex = |position: u32| {
            listed
                .get(position as usize)
                .copied()
                .unwrap_or(run.start + position)
        };
        let has_seams = matches!(
            run.mode,
            Primitive::Quads | Primitive::QuadStrip | Primitive::Polygon
        );
        let whole = recipe.polygons.whole || (recipe.polygons.smooth && has_seams);
        if whole {
            filled.flush(simd, emitter);
        }
        match run.mode {
            _ if count == 0 => {}
            Primitive::Points => {
                filled.flush(simd, emitter);
                match emitter.square_size(count) {
                    Some(size) => emitter.squares(simd, run, count, size),
                    None => (0..count).for_each(|position| emitter.point(vertex(position))),
                }
            }
            Primitive::Lines | Primitive::LineStrip | Primitive::LineLoop => {
                filled.flush(simd, emitter);
                lines(simd, emitter, run, count, vertex);
            }
            Primitive::Polygon if whole => {
                let corners: Vec<u32> = (0..count).map(vertex).collect();
                let boundary = Boundary::Flagged {
                    first_is_cut: run.continued,
                    last_is_cut: run.unfinished,
                };
                emitter.polygon(&corners, corners[0], boundary);
            }
            mode if whole => {
                let separate = matches!(mode, Primitive::Triangles | Primitive::Quads);
                let boundary = if separate {
                    Boundary::FLAGGED
                } else {
                    Boundary::All
                };
                polygons(
                    mode,
                    count,
                    recipe.first_provokes,
                    vertex,
                    #[inline(always)]
                    |corners, provoking| emitter.polygon(corners, provoking, boundary),
                );
            }
            // A rectangle is a polygon (GL 1.5 §2.10).
            mode if recipe.polygons.rects
                && has_seams
                && (mode != Primitive::Polygon || count == 4) =>
            {
                let mut next = 0;
                polygons(
                    mode,
                    count,
                    recipe.first_provokes,
                    vertex,
                    #[inline(always)]
                    |corners, provoking| {
                        let quad = corners.try_into().ok();
                        match quad.and_then(|quad| emitter.as_rect(quad, provoking)) {
                            Some(rect) => {
                                filled.flush(simd, emitter);
                                emitter.output.primitives.extend(rect);
                            }
                            None => filled.add(simd, emitter, run, next..next + 2),
                        }
                        next += 2;
                    },
                )
            }
            mode => filled.add(simd, emitter, run, 0..triangle_count(mode, count)),
        }
    }
    filled.flush(simd, emitter);
}

#[inline(always)]
fn lines<S: Simd>(
    simd: S,
    emitter: &mut Emitter<'_>,
    run: &Run,
    count: u32,
    vertex: impl Fn(u32) -> u32,
) {
    let first_provokes = emitter.draw.recipe.first_provokes;
    let separate = run.mode == Primitive::Lines;
    let starts = if run.mode == Primitive::LineLoop {
        count
    } else {
        count - 1
    };
    let starts = (0..starts).step_by(1 + usize::from(separate));
    if emitter.has_plain_lines(count) {
        return emitter.plain_lines(simd, run, count, starts.len() as u32);
    }
    for start in starts {
        let (from, to) = (
            vertex(start),
            vertex(if start + 1 == count { 0 } else { start + 1 }),
        );
        if separate || (start == 0 && !run.continued) {
            emitter.output.restart_stipple();
        }
        emitter.line([from, to], if first_provokes { from } else { to });
    }
}

/// Gives `polygon` the corners and the provoking vertex of each triangle or quadrilateral. A
/// `Primitive::Polygon` must be one of the latter.
#[inline(always)]
fn polygons(
    mode: Primitive,
    count: u32,
    first_provokes: bool,
    vertex: impl Fn(u32) -> u32,
    mut polygon: impl FnMut(&[u32], u32),
) {
    let either = |first: u32, last: u32| if first_provokes { first } else { last };
    match mode {
        Primitive::Triangles => {
            for at in (0..count).step_by(3) {
                let (a, b, c) = (vertex(at), vertex(at + 1), vertex(at + 2));
                polygon(&[a, b, c], either(a, c));
            }
        }
        Primitive::TriangleStrip => {
            for at in 0..count - 2 {
                let (odd, last) = (at & 1, vertex(at + 2));
                polygon(
                    &[vertex(at + odd), vertex(at + 1 - odd), last],
                    either(vertex(at), last),
                );
            }
        }
        Primitive::Quads | Primitive::QuadStrip => {
            let separate = mode == Primitive::Quads;
            for at in (0..count - 3).step_by(if separate { 4 } else { 2 }) {
                let (a, b, c, d) = (vertex(at), vertex(at + 1), vertex(at + 2), vertex(at + 3));
                polygon(
                    &if separate { [a, b, c, d] } else { [a, b, d, c] },
                    either(a, d),
                );
            }
        }
        Primitive::Polygon => polygon(&[vertex(0), vertex(1), vertex(2), vertex(3)], vertex(0)),
        _ => {
            for at in 1..count - 1 {
                let (a, b, c) = (vertex(0), vertex(at), vertex(at + 1));
                polygon(&[a, b, c], either(b, c));
            }
        }
    }
}
