//! From runs of vertices to points, lines and polygons (GL 1.5 §2.6.1), each with the vertex that
//! provokes its flat colour (table 2.9; ARB_provoking_vertex).

use super::emit::Emitter;
use super::mesh::{Run, complete_count};
use super::outline::Boundary;
use crate::enums::Primitive;
use crate::simd::prelude::*;

#[inline(never)]
#[simd]
pub fn assemble<S: Simd>(_simd: S, emitter: &mut Emitter<'_>) {
    let indices = emitter.draw.indices;
    for run in emitter.draw.runs {
        let vertex = |position: u32| match indices {
            [] => run.start + position,
            _ => indices[(run.start + position) as usize],
        };
        let count = complete_count(run.mode, run.count as usize) as u32;
        if count == 0 {
            continue;
        }
        match run.mode {
            Primitive::Points => (0..count).for_each(|position| emitter.point(vertex(position))),
            Primitive::Lines | Primitive::LineStrip | Primitive::LineLoop => {
                lines(emitter, run, count, vertex)
            }
            Primitive::Polygon if emitter.draw.program.polygons.whole => {
                let corners: Vec<u32> = (0..count).map(vertex).collect();
                let boundary = Boundary::Flagged {
                    first_is_cut: run.continued,
                    last_is_cut: run.unfinished,
                };
                emitter.polygon(&corners, corners[0], boundary);
            }
            Primitive::Quads | Primitive::QuadStrip => quads(emitter, run, count, vertex),
            _ => triangles(emitter, run, count, vertex),
        }
    }
}

#[inline(always)]
fn lines(emitter: &mut Emitter<'_>, run: &Run, count: u32, vertex: impl Fn(u32) -> u32) {
    let first_provokes = emitter.draw.program.first_provokes;
    let separate = run.mode == Primitive::Lines;
    let starts = if run.mode == Primitive::LineLoop {
        count
    } else {
        count - 1
    };
    for start in (0..starts).step_by(1 + usize::from(separate)) {
        let ends = [
            vertex(start),
            vertex(if start + 1 == count { 0 } else { start + 1 }),
        ];
        if separate || (start == 0 && !run.continued) {
            emitter.output.restart_stipple();
        }
        emitter.line(ends, ends[usize::from(!first_provokes)]);
    }
}

#[inline(always)]
fn triangles(emitter: &mut Emitter<'_>, run: &Run, count: u32, vertex: impl Fn(u32) -> u32) {
    let program = emitter.draw.program;
    let separate = run.mode == Primitive::Triangles;
    for at in (0..count - 2).step_by(if separate { 3 } else { 1 }) {
        let ([a, b, c], [first, last]) = match run.mode {
            Primitive::Triangles => ([at, at + 1, at + 2], [at, at + 2]),
            Primitive::TriangleStrip => ([at + (at & 1), at + 1 - (at & 1), at + 2], [at, at + 2]),
            Primitive::TriangleFan => ([0, at + 1, at + 2], [at + 1, at + 2]),
            _ => ([0, at + 1, at + 2], [0, 0]),
        };
        let corners = [vertex(a), vertex(b), vertex(c)];
        let provoking = if program.flat {
            vertex(if program.first_provokes { first } else { last })
        } else {
            0
        };
        if program.polygons.whole {
            emitter.polygon(
                &corners,
                provoking,
                if separate {
                    Boundary::FLAGGED
                } else {
                    Boundary::All
                },
            );
        } else {
            emitter.triangle(corners, provoking);
        }
    }
}

#[inline(always)]
fn quads(emitter: &mut Emitter<'_>, run: &Run, count: u32, vertex: impl Fn(u32) -> u32) {
    let program = emitter.draw.program;
    let separate = run.mode == Primitive::Quads;
    for at in (0..count - 3).step_by(if separate { 4 } else { 2 }) {
        let [a, b, c, d] = [vertex(at), vertex(at + 1), vertex(at + 2), vertex(at + 3)];
        let provoking = if program.first_provokes { a } else { d };
        match (program.polygons.whole, separate) {
            (true, true) => emitter.polygon(&[a, b, c, d], provoking, Boundary::FLAGGED),
            (true, false) => emitter.polygon(&[a, b, d, c], provoking, Boundary::All),
            // Both halves hold the last vertex, as in most implementations.
            (false, _) => emitter.quad(
                if separate { [a, b, c, d] } else { [c, a, b, d] },
                provoking,
            ),
        }
    }
}
