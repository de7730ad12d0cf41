//! A mesh to which `glVertex` adds with no loop, and with one test for all planes.

use std::ptr::NonNull;

use crate::bits::set_bits;
use crate::enums::{Attribute, AttributeSet};
use crate::geometry::mesh::{MAX_VERTICES, Mesh, Run};
use crate::simd::{WritePrefetch, store_whole};
use crate::state::Current;
use crate::sys::memory::ALIGNMENT;
use crate::sys::{options, pool};

/// Positions, and such as normals, colours and texture coordinates.
const PLANES: usize = 4;
/// The planes' memory comes from a job, and the worker that read it gives it up slowly. So it is
/// asked for in steps of this many vertices, one step ahead.
const STEP: usize = 64;

pub struct GrowingMesh {
    /// While `limit` is not 0, the lengths of its planes lag behind its `count`.
    mesh: Mesh,
    /// Where `try_push` stops: at most `room`, and 0 if that, `planes` and `sources` are stale.
    limit: usize,
    /// The vertices that every plane has room for.
    room: usize,
    /// The memory of each present plane. Positions come first, and fill the places that are left.
    planes: [NonNull<[f32; 4]>; PLANES],
    /// Where in `Current` the values of each plane are, in bytes.
    sources: [usize; PLANES],
}

// SAFETY: the pointers are to memory that `mesh` owns.
unsafe impl Send for GrowingMesh {}

impl Default for GrowingMesh {
    fn default() -> Self {
        Self {
            mesh: Mesh::default(),
            limit: 0,
            room: 0,
            planes: [NonNull::dangling(); PLANES],
            sources: [0; PLANES],
        }
    }
}

impl GrowingMesh {
    #[inline]
    pub fn count(&self) -> usize {
        self.mesh.count
    }

    #[inline]
    pub fn present(&self) -> AttributeSet {
        self.mesh.present
    }

    #[inline]
    pub fn indices(&self) -> &[u32] {
        &self.mesh.indices
    }

    #[inline]
    pub fn push_run(&mut self, run: Run) {
        self.mesh.push_run(run);
    }

    #[inline(always)]
    pub fn try_lengthen(&mut self, run: Run) -> bool {
        self.mesh.try_lengthen(run)
    }

    /// The mesh, for any other use. `try_push` then fails until the next `aim`.
    #[inline]
    pub fn edit(&mut self) -> &mut Mesh {
        if self.limit != 0 {
            self.catch_up();
        }
        &mut self.mesh
    }

    fn catch_up(&mut self) {
        self.limit = 0;
        for plane in set_bits(self.mesh.present) {
            // SAFETY: `aim` found it `count` long, and `try_push` has since filled it as it counted.
            unsafe { self.mesh.planes[plane].set_len(self.mesh.count) };
        }
    }

    /// Lets `try_push` fill the room that the planes have, if they are few enough.
    pub fn aim(&mut self) {
        let Mesh { count, present, .. } = *self.edit();
        let has_positions = present & Attribute::Position.bit() != 0;
        if present.count_ones() as usize > PLANES || !has_positions || !options::fast_paths() {
            return;
        }
        self.room = MAX_VERTICES;
        for (place, attribute) in Attribute::each(present).enumerate() {
            let plane = &mut self.mesh.planes[attribute as usize];
            assert_eq!(plane.len(), count);
            self.room = self.room.min(plane.capacity());
            let memory = NonNull::new(plane.as_mut_ptr()).unwrap_or(NonNull::dangling());
            if place == 0 {
                self.planes = [memory; PLANES];
            }
            self.planes[place] = memory;
            self.sources[place] = attribute as usize * size_of::<[f32; 4]>();
        }
        self.limit = match pool::threads() {
            1 => self.room,
            _ => self.room.min(count + STEP),
        };
    }

    /// Whether `try_push` stops short of the room.
    #[inline]
    pub fn can_step_on(&self) -> bool {
        self.limit != 0 && self.limit < self.room
    }

    /// Lets `try_push` go on for another step, if `can_step_on`.
    #[cold]
    pub fn step_on(&mut self) {
        assert!(self.can_step_on());
        self.limit = self.room.min(self.limit + STEP);
        let prefetch = WritePrefetch::from_workers();
        let used = self.mesh.present.count_ones() as usize;
        for plane in self.planes.iter().take(used) {
            for vertex in (0..STEP).step_by(ALIGNMENT / size_of::<[f32; 4]>()) {
                prefetch.line(plane.as_ptr().wrapping_add(self.limit + vertex));
            }
        }
    }

    /// Adds a vertex, or says that it cannot.
    #[inline(always)]
    pub fn try_push(&mut self, position: [f32; 4], current: &Current) -> bool {
        let index = self.mesh.count;
        if index >= self.limit {
            return false;
        }
        let mut whole = [0.0; 4];
        store_whole(&mut whole, position);
        // The position goes last, over what the unused places have written.
        for place in (0..PLANES).rev() {
            // SAFETY: the source is that of an attribute. The plane has room for `limit` values,
            // and only `edit` lends it out.
            unsafe {
                let value = match place {
                    0 => whole,
                    _ => *current.0.as_ptr().byte_add(self.sources[place]),
                };
                self.planes[place].add(index).write(value);
            }
        }
        self.mesh.count = index + 1;
        true
    }
}
