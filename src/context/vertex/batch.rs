//! Gathers vertices into meshes, and cuts a primitive that outgrows one.
//!
//! An attribute gets a plane only once it varies. Until then every vertex of the batch has the
//! current value, so whoever changes that value calls [`Batch::record`] first.

use std::hint::black_box;
use std::ops::Range;

use super::growing::GrowingMesh;
use crate::bits::set_bits;
use crate::enums::{Attribute, AttributeSet, Primitive};
use crate::geometry::mesh::{MAX_VERTICES, Mesh, Run, complete_count, independent_size};
use crate::state::Current;

/// Receives each finished mesh. It may take the contents.
pub type Sink<'a> = dyn FnMut(&mut Mesh) + 'a;

const POSITION: usize = Attribute::Position as usize;
/// `GrowingMesh::aim` is worth its time only once in so many vertices.
const AIM_INTERVAL: usize = 8;

/// The primitive between `glBegin` and `glEnd`.
#[derive(Clone, Copy)]
struct Open {
    mode: Primitive,
    /// Its first vertex in the mesh.
    start: usize,
    /// Part of it went out in an earlier mesh. Vertex 0 of a cut loop is the one that closes it.
    cut: bool,
}

#[derive(Default)]
pub struct Batch {
    pub mesh: GrowingMesh,
    open: Option<Open>,
}

impl Batch {
    /// The mode of the open primitive.
    #[inline]
    pub fn mode(&self) -> Option<Primitive> {
        self.open.map(|open| open.mode)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.mesh.count() == 0
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.mesh.count() == MAX_VERTICES
    }

    #[inline]
    pub fn is_indexed(&self) -> bool {
        !self.mesh.indices().is_empty()
    }

    pub fn room(&self) -> usize {
        MAX_VERTICES - self.mesh.count()
    }

    /// Opens a primitive. The batch must not be indexed.
    #[inline]
    pub fn begin(&mut self, mode: Primitive) {
        if self.mesh.present() & 1 << POSITION == 0 {
            // A known bit would be stored as one byte. The next load of the word would then wait for
            // all earlier stores, which is long when a worker's cache holds their lines.
            self.mesh.edit().present |= black_box(1 << POSITION);
        }
        self.begin_another(mode);
    }

    /// `begin`, for a batch that has positions already, as any with a vertex has.
    #[inline(always)]
    pub fn begin_another(&mut self, mode: Primitive) {
        self.open = Some(Open {
            mode,
            start: self.mesh.count(),
            cut: false,
        });
    }

    /// Gives each of `attributes` a plane, in which the vertices so far have the current value.
    pub fn record(&mut self, attributes: AttributeSet, current: &Current) {
        let mesh = self.mesh.edit();
        for plane in set_bits(attributes & !mesh.present) {
            mesh.planes[plane].resize(mesh.count, current.0[plane]);
        }
        mesh.present |= attributes;
    }

    /// Adds one vertex to the open primitive, if that takes no cut and no more memory.
    #[inline(always)]
    pub fn try_push(&mut self, position: [f32; 4], current: &Current) -> bool {
        self.open.is_some() && self.mesh.try_push(position, current)
    }

    /// Adds one vertex. The batch must not be full.
    #[inline(always)]
    pub fn push(&mut self, position: [f32; 4], current: &Current) {
        let mesh = self.mesh.edit();
        let aims = mesh.count > 0 && mesh.count.is_multiple_of(AIM_INTERVAL);
        mesh.planes[POSITION].push(position);
        mesh.count += 1;
        for plane in set_bits(mesh.present & !(1 << POSITION)) {
            mesh.planes[plane].push(current.0[plane]);
        }
        if aims {
            self.mesh.aim();
        }
    }

    /// Counts `added` vertices whose `fetched` planes are filled, and fills their other planes.
    pub fn complete(&mut self, added: usize, fetched: AttributeSet, current: &Current) {
        let mesh = self.mesh.edit();
        mesh.count += added;
        for plane in set_bits(mesh.present & !fetched) {
            mesh.planes[plane].resize(mesh.count, current.0[plane]);
        }
    }

    /// Adds a whole primitive of `count` vertices, of which `fetch` appends the `fetched` planes.
    pub fn primitive(
        &mut self,
        mode: Primitive,
        count: usize,
        fetched: AttributeSet,
        current: &Current,
        sink: &mut Sink,
        mut fetch: impl FnMut(&mut Mesh, Range<usize>),
    ) {
        let count = complete_count(mode, count);
        if count == 0 {
            return;
        }
        if self.is_indexed() || count > self.room() {
            self.flush(sink);
        }
        self.record(fetched, current);
        self.begin(mode);
        let mut done = 0;
        while done < count {
            if self.is_full() {
                self.cut(sink);
            }
            let added = self.room().min(count - done);
            fetch(self.mesh.edit(), done..done + added);
            self.complete(added, fetched, current);
            done += added;
        }
        if self.needs_room_to_end() {
            self.cut(sink);
        }
        self.end();
    }

    /// Whether [`cut`](Self::cut) must come before [`end`](Self::end).
    #[inline]
    pub fn needs_room_to_end(&self) -> bool {
        self.is_full() && self.open.is_some_and(|open| open.is_cut_loop())
    }

    /// Closes the open primitive and drops the vertices that complete nothing.
    #[inline]
    pub fn end(&mut self) {
        let Some(open) = self.open.take() else { return };
        if open.is_cut_loop() {
            self.close_loop();
        }
        let held = self.mesh.count() - open.start;
        let run = open.run(complete_count(open.mode, held));
        if run.count as usize != held {
            self.truncate(open.start + run.count as usize);
        }
        if run.count != 0 {
            self.mesh.push_run(run);
        }
    }

    /// `end`, if that only lengthens the last run.
    #[inline(always)]
    pub fn try_end(&mut self) -> bool {
        let Some(Open {
            mode,
            start,
            cut: false,
        }) = self.open
        else {
            return false;
        };
        let held = self.mesh.count() - start;
        let is_done = independent_size(mode).is_some()
            && complete_count(mode, held) == held
            && self.mesh.try_lengthen(Run::new(mode, start, held));
        if is_done {
            self.open = None;
        }
        is_done
    }

    #[cold]
    fn close_loop(&mut self) {
        let mesh = self.mesh.edit();
        for plane in set_bits(mesh.present) {
            mesh.planes[plane].extend_from_within(..1);
        }
        mesh.count += 1;
    }

    #[cold]
    fn truncate(&mut self, count: usize) {
        let mesh = self.mesh.edit();
        mesh.count = count;
        for plane in set_bits(mesh.present) {
            mesh.planes[plane].truncate(count);
        }
    }

    /// Sends out a full mesh, and starts the next with what the open primitive still needs.
    ///
    /// A connected primitive is moved whole unless it fills the mesh alone, so that where it is
    /// cut never depends on what was drawn before it.
    #[cold]
    pub fn cut(&mut self, sink: &mut Sink) {
        let Some(mut open) = self.open else { return };
        let end = self.mesh.count();
        let held = end - open.start;
        let (drawn, hub, tail) = match independent_size(open.mode) {
            Some(size) => (held - held % size, false, held % size),
            None if open.start != 0 && !open.cut => (0, false, held),
            None => {
                let mut run = open.run(held);
                run.unfinished = true;
                if open.mode == Primitive::LineLoop {
                    run.mode = Primitive::LineStrip;
                }
                self.mesh.edit().runs.push(run);
                open.cut = true;
                match open.mode {
                    Primitive::LineStrip => (held, false, 1),
                    Primitive::TriangleStrip | Primitive::QuadStrip => (held, false, 2),
                    _ => (held, true, 1),
                }
            }
        };
        let Mesh {
            present,
            ref planes,
            ..
        } = *self.mesh.edit();
        let carried: Vec<Vec<[f32; 4]>> = set_bits(present)
            .map(|plane| &planes[plane])
            .map(|values| [&values[..usize::from(hub)], &values[end - tail..]].concat())
            .collect();
        if drawn != 0 && !open.cut {
            self.mesh.push_run(open.run(drawn));
        }
        self.truncate(open.start + drawn);
        self.flush(sink);

        let mesh = self.mesh.edit();
        for (plane, values) in set_bits(present).zip(carried) {
            mesh.planes[plane].extend(values);
        }
        mesh.present = present;
        mesh.count = usize::from(hub) + tail;
        open.start = usize::from(open.is_cut_loop());
        self.open = Some(open);
    }

    /// Sends out what has gathered.
    pub fn flush(&mut self, sink: &mut Sink) {
        let mesh = self.mesh.edit();
        if !mesh.runs.is_empty() {
            sink(mesh);
        }
        mesh.clear();
    }
}

impl Open {
    #[inline]
    fn is_cut_loop(self) -> bool {
        self.cut && self.mode == Primitive::LineLoop
    }

    #[inline]
    fn run(self, count: usize) -> Run {
        let mode = if self.is_cut_loop() {
            Primitive::LineStrip
        } else {
            self.mode
        };
        Run {
            continued: self.cut,
            ..Run::new(mode, self.start, count)
        }
    }
}
