//! A bounded piece of geometry: what immediate mode, arrays and lists hand to the renderer.

use crate::bits::set_bits;
use crate::enums::{Attribute, AttributeSet, Primitive};

/// The most vertices in a mesh. It is even, so that a cut strip keeps its winding.
pub const MAX_VERTICES: usize = 4096;
/// The most indices in a mesh: what a triangle grid of [`MAX_VERTICES`] needs.
pub const MAX_INDICES: usize = 6 * MAX_VERTICES;

/// Vertices in object coordinates, and the primitives that they form.
#[derive(Clone, Debug)]
pub struct Mesh {
    /// The number of vertices, and the length of each present plane.
    pub count: usize,
    /// A bit for each [`Attribute`] that has a plane. The others take their current value.
    pub present: AttributeSet,
    pub planes: [Vec<[f32; 4]>; Attribute::COUNT],
    /// Empty if the runs count vertices. Otherwise they count these, each less than `count`.
    pub indices: Vec<u32>,
    pub runs: Vec<Run>,
}

impl Default for Mesh {
    fn default() -> Self {
        Self {
            count: 0,
            present: 0,
            planes: [const { Vec::new() }; Attribute::COUNT],
            indices: Vec::new(),
            runs: Vec::new(),
        }
    }
}

/// One `glBegin`/`glEnd` pair, or the part of one that fits in a mesh.
///
/// A cut fan or polygon repeats its first and last vertex in the next part, and a cut strip
/// repeats as many as its next primitive needs. A cut loop becomes strips.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub mode: Primitive,
    pub start: u32,
    pub count: u32,
    /// An earlier part exists: the stipple goes on, and a polygon's first edge is a cut.
    pub continued: bool,
    /// A later part follows: a polygon's closing edge is a cut.
    pub unfinished: bool,
}

impl Run {
    /// An uncut run.
    pub fn new(mode: Primitive, start: usize, count: usize) -> Self {
        Self {
            mode,
            start: start as u32,
            count: count as u32,
            continued: false,
            unfinished: false,
        }
    }
}

impl Mesh {
    /// The values of `attribute`, if it varies by vertex.
    pub fn plane(&self, attribute: Attribute) -> Option<&[[f32; 4]]> {
        let index = attribute as usize;
        (self.present >> index & 1 != 0).then(|| self.planes[index].as_slice())
    }

    /// The memory that it needs.
    pub fn bytes(&self) -> usize {
        let values = self.present.count_ones() as usize * self.count * size_of::<[f32; 4]>();
        size_of::<Self>() + values + size_of_val(&self.indices[..]) + size_of_val(&self.runs[..])
    }

    /// The memory that it holds.
    pub fn reserved_bytes(&self) -> usize {
        let values: usize = self.planes.iter().map(Vec::capacity).sum();
        values * size_of::<[f32; 4]>()
            + self.indices.capacity() * size_of::<u32>()
            + self.runs.capacity() * size_of::<Run>()
    }

    /// Empties the mesh and keeps its memory.
    pub fn clear(&mut self) {
        for plane in set_bits(self.present) {
            self.planes[plane].clear();
        }
        self.count = 0;
        self.present = 0;
        self.indices.clear();
        self.runs.clear();
    }

    /// Adds `run`, or lengthens the last one if both are of the same independent primitives.
    #[inline]
    pub fn push_run(&mut self, run: Run) {
        if !self.try_lengthen(run) {
            self.runs.push(run);
        }
    }

    /// `push_run`, if that adds no run.
    #[inline(always)]
    pub fn try_lengthen(&mut self, run: Run) -> bool {
        let last = self.runs.last_mut().filter(|last| {
            last.mode == run.mode
                && last.start + last.count == run.start
                && independent_size(run.mode).is_some()
        });
        last.map(|last| last.count += run.count).is_some()
    }
}

/// The vertices in each primitive of `mode`, if its primitives share none.
#[inline]
pub fn independent_size(mode: Primitive) -> Option<usize> {
    match mode {
        Primitive::Points => Some(1),
        Primitive::Lines => Some(2),
        Primitive::Triangles => Some(3),
        Primitive::Quads => Some(4),
        _ => None,
    }
}

/// How many of `count` vertices belong to complete primitives (GL 1.5 §2.6.1).
#[inline]
pub fn complete_count(mode: Primitive, count: usize) -> usize {
    let (usable, least) = match mode {
        Primitive::Points => (count, 1),
        Primitive::Lines => (count & !1, 2),
        Primitive::LineStrip | Primitive::LineLoop => (count, 2),
        Primitive::Triangles => (count - count % 3, 3),
        Primitive::TriangleStrip | Primitive::TriangleFan | Primitive::Polygon => (count, 3),
        Primitive::Quads => (count & !3, 4),
        Primitive::QuadStrip => (count & !1, 4),
    };
    if usable < least { 0 } else { usable }
}
