//! Turns one array draw into meshes.
//!
//! An indexed draw is cut into pieces that fit a mesh. Where a piece's indices are dense, the range
//! between the least and the greatest is fetched as it lies. Elsewhere each index is looked up in
//! a table of those already fetched. Both ways transform a shared vertex once.

use std::ops::Range;

use super::batch::{Batch, Sink};
use super::fetch::{Elements, Sources};
use crate::enums::Primitive;
use crate::geometry::mesh::{MAX_INDICES, MAX_VERTICES, Run, complete_count};
use crate::simd::{dispatch, level};
use crate::state::Current;

/// Pieces grow by this many indices. It is a multiple of every primitive's size, and even.
const STEP: usize = 384;
/// Slots in the table of fetched elements. A collision only fetches an element twice.
const SLOTS: usize = 4 * MAX_VERTICES;

/// An element of an index array.
pub trait Index: Copy + Ord + Into<u32> {}
impl<T: Copy + Ord + Into<u32>> Index for T {}

/// Memory that draws reuse.
#[derive(Default)]
pub struct Scratch {
    /// The elements to fetch, in order.
    elements: Vec<u32>,
    /// Where in `elements` an element may be. Each use checks, so stale slots are harmless.
    slots: Vec<u16>,
}

/// Where the vertices of an array draw come from and go to.
pub struct ArrayDraw<'a, 'sink> {
    pub mode: Primitive,
    pub sources: &'a Sources,
    pub current: &'a Current,
    pub batch: &'a mut Batch,
    pub scratch: &'a mut Scratch,
    pub sink: &'a mut Sink<'sink>,
    pub restart: Option<u32>,
    /// `Sources::drawable`.
    pub drawable: u32,
    pub instance: u32,
}

impl ArrayDraw<'_, '_> {
    /// Draws consecutive elements.
    pub fn range(&mut self, elements: Range<u32>) {
        let elements = elements.start..elements.end.min(self.drawable);
        match self.restart.filter(|restart| elements.contains(restart)) {
            Some(restart) => {
                self.unbroken_range(elements.start..restart);
                self.unbroken_range(restart + 1..elements.end);
            }
            None => self.unbroken_range(elements),
        }
    }

    fn unbroken_range(&mut self, elements: Range<u32>) {
        let (sources, first, instance) = (self.sources, elements.start, self.instance);
        self.batch.primitive(
            self.mode,
            elements.len(),
            sources.mask(),
            self.current,
            self.sink,
            |mesh, part| {
                sources.append(
                    mesh,
                    &Elements::Range(first + part.start as u32..first + part.end as u32),
                    instance,
                );
            },
        );
    }

    /// Draws the elements that `indices` name, each plus `base`.
    pub fn indices<T: Index>(&mut self, indices: &[T], base: i32) {
        match self.restart {
            Some(restart) => indices
                .split(|&index| index.into() == restart)
                .for_each(|part| self.unbroken_indices(part, base)),
            None => self.unbroken_indices(indices, base),
        }
    }

    fn unbroken_indices<T: Index>(&mut self, indices: &[T], base: i32) {
        let overlap = match self.mode {
            Primitive::Lines | Primitive::Triangles | Primitive::Quads => 0,
            Primitive::LineStrip => 1,
            Primitive::TriangleStrip | Primitive::QuadStrip => 2,
            // These seldom name a vertex twice.
            _ => return self.without_reuse(indices, base),
        };
        let mut rest = &indices[..complete_count(self.mode, indices.len())];
        let mut continued = false;
        while !rest.is_empty() {
            let (batch, mesh) = (&*self.batch, &self.batch.mesh);
            let fits = rest.len() <= batch.room().min(MAX_INDICES - mesh.indices().len());
            if !batch.is_indexed() || !fits {
                self.batch.flush(self.sink);
            }
            let start = self.batch.mesh.indices().len();
            self.batch.record(self.sources.mask(), self.current);
            let taken = self
                .dense_piece(rest, base)
                .unwrap_or_else(|| self.sparse_piece(rest, base));
            let unfinished = overlap != 0 && taken < rest.len();
            self.batch.mesh.push_run(Run {
                continued,
                unfinished,
                ..Run::new(self.mode, start, taken)
            });
            rest = &rest[if unfinished { taken - overlap } else { taken }..];
            continued = unfinished;
        }
    }

    fn without_reuse<T: Index>(&mut self, indices: &[T], base: i32) {
        let (sources, elements) = (self.sources, &mut self.scratch.elements);
        let instance = self.instance;
        self.batch.primitive(
            self.mode,
            indices.len(),
            sources.mask(),
            self.current,
            self.sink,
            |mesh, part| {
                elements.clear();
                elements.extend(indices[part].iter().map(|&index| element(index, base)));
                sources.append(mesh, &Elements::List(elements), instance);
            },
        );
    }

    /// Adds the longest start of `indices` whose range fits, unless that range is mostly unused.
    fn dense_piece<T: Index>(&mut self, indices: &[T], base: i32) -> Option<usize> {
        let (mut least, mut greatest, mut taken) = (u32::MAX, 0, 0);
        for step in indices[..indices.len().min(MAX_INDICES)].chunks(STEP) {
            let (low, high) = dispatch!(level(), _simd => bounds(step));
            let (low, high) = (low.min(least), high.max(greatest));
            if (high - low) as usize >= self.batch.room() {
                break;
            }
            (least, greatest, taken) = (low, high, taken + step.len());
        }
        let span = greatest.checked_sub(least)? + 1;
        let first = element(least, base);
        let range = first..first.checked_add(span).filter(|_| span as usize <= taken)?;

        let shift = (self.batch.mesh.count() as u32).wrapping_sub(least);
        let shifted = indices[..taken]
            .iter()
            .map(|&index| shift.wrapping_add(index.into()));
        self.batch.mesh.edit().indices.extend(shifted);
        self.sources.append(
            self.batch.mesh.edit(),
            &Elements::Range(range),
            self.instance,
        );
        self.batch
            .complete(span as usize, self.sources.mask(), self.current);
        Some(taken)
    }

    /// Adds the longest start of `indices` whose distinct elements fit.
    fn sparse_piece<T: Index>(&mut self, indices: &[T], base: i32) -> usize {
        let Scratch { elements, slots } = self.scratch;
        slots.resize(SLOTS, 0);
        elements.clear();
        let (room, first) = (self.batch.room(), self.batch.mesh.count() as u32);
        let mut taken = 0;
        for step in indices[..indices.len().min(MAX_INDICES)].chunks(STEP) {
            if elements.len() + step.len() > room {
                break;
            }
            self.batch
                .mesh
                .edit()
                .indices
                .extend(step.iter().map(|&index| {
                    let element = element(index, base);
                    let slot = &mut slots[element as usize % SLOTS];
                    if elements.get(usize::from(*slot)) != Some(&element) {
                        *slot = elements.len() as u16;
                        elements.push(element);
                    }
                    first + u32::from(*slot)
                }));
            taken += step.len();
        }
        self.sources.append(
            self.batch.mesh.edit(),
            &Elements::List(elements),
            self.instance,
        );
        self.batch
            .complete(elements.len(), self.sources.mask(), self.current);
        taken
    }
}

fn element(index: impl Index, base: i32) -> u32 {
    index.into().wrapping_add_signed(base)
}

/// The least and the greatest of `indices`, which must not be empty. The compiler vectorises
/// this, but SSE2 has no unsigned minimum, so it is dispatched like a kernel.
#[inline(always)]
fn bounds<T: Index>(indices: &[T]) -> (u32, u32) {
    let first = indices[0];
    let (least, greatest) = indices
        .iter()
        .fold((first, first), |(least, greatest), &index| {
            (least.min(index), greatest.max(index))
        });
    (least.into(), greatest.into())
}
