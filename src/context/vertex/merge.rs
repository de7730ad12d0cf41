//! A display list's geometry, merged into meshes that are ready to draw.
//!
//! Only whole `glBegin`/`glEnd` pairs are merged, and only if the list decides which attributes
//! vary in them. Whatever else it holds stays a command, such as half a primitive, or a pair whose
//! first vertex has the caller's colour and whose second has its own.

use std::ops::Range;
use std::sync::Arc;
use std::vec::Drain;

use super::batch::Batch;
use crate::bits::set_bits;
use crate::context::{Command, Context};
use crate::enums::{Attribute, AttributeSet, GlEnum, Primitive, RenderMode};
use crate::error::{GlError, GlResult};
use crate::geometry::mesh::{Mesh, Run, complete_count, independent_size};
use crate::math::same_bits;
use crate::state::Current;
use crate::sys::memory::{TryGrow, check_headroom};

/// Fewer vertices than this are better off in the caller's batch than in a draw of their own.
const LEAST_VERTICES: usize = 16;

/// Array draws that follow each other share a mesh of up to this many vertices and indices.
const MOST_JOINED: usize = 1024;

/// One mesh of a list.
pub struct ListGeometry {
    mesh: Arc<Mesh>,
    /// The current values that it leaves. Those without a plane also hold for all its vertices.
    attributes: Vec<(Attribute, [f32; 4])>,
    /// The vertices of its first pair, or 0 if it came from arrays.
    opening: usize,
}

impl ListGeometry {
    pub(super) fn mesh(&self) -> &Arc<Mesh> {
        &self.mesh
    }

    /// Whether its colours came from `glColor`, and differ.
    fn changes_current_color(&self) -> bool {
        self.mesh.present & Attribute::Color.bit() != 0
            && (self.attributes.iter()).any(|&(name, _)| name == Attribute::Color)
    }

    /// Appends the draw that comes next, if both are small and from the same arrays.
    pub fn join(&mut self, next: &Self) -> bool {
        let from_arrays = |geometry: &Self| geometry.opening == 0 && geometry.attributes.is_empty();
        let (alike, next) = (from_arrays(self) && from_arrays(next), &*next.mesh);
        let Some(mesh) = Arc::get_mut(&mut self.mesh).filter(|mesh| {
            alike
                && mesh.present == next.present
                && mesh.indices.is_empty() == next.indices.is_empty()
                && (mesh.count + next.count).max(mesh.indices.len() + next.indices.len())
                    <= MOST_JOINED
        }) else {
            return false;
        };
        let start = if mesh.indices.is_empty() {
            mesh.count
        } else {
            mesh.indices.len()
        } as u32;
        for run in &next.runs {
            mesh.push_run(Run {
                start: start + run.start,
                ..*run
            });
        }
        mesh.indices
            .extend(next.indices.iter().map(|index| mesh.count as u32 + index));
        for plane in set_bits(mesh.present) {
            mesh.planes[plane].extend_from_slice(&next.planes[plane]);
        }
        mesh.count += next.count;
        true
    }
}

/// Gathers the meshes that a batch sends out, as commands.
#[derive(Default)]
pub(super) struct Collector {
    commands: Vec<Command>,
    out_of_memory: bool,
    opening: usize,
}

impl Collector {
    /// Adds `mesh`, after which the `known` attributes have their `current` values.
    pub fn add(&mut self, mesh: &Mesh, known: AttributeSet, current: &Current) {
        self.out_of_memory = self.out_of_memory || check_headroom().is_err();
        if !self.out_of_memory {
            let geometry = Box::new(ListGeometry {
                mesh: Arc::new(compact(mesh)),
                attributes: Attribute::each(known)
                    .map(|name| (name, current[name]))
                    .collect(),
                opening: std::mem::take(&mut self.opening).min(mesh.count),
            });
            self.out_of_memory = self.push(Command::Geometry(geometry)).is_err();
        }
    }

    fn push(&mut self, command: Command) -> GlResult {
        Ok(self.commands.try_push(command)?)
    }

    pub fn finish(self) -> GlResult<Vec<Command>> {
        GlError::OutOfMemory.unless(!self.out_of_memory)?;
        Ok(self.commands)
    }
}

/// Replaces each long stretch of whole pairs in `rest` with its meshes.
pub fn merge_geometry(mut rest: Drain<Command>) -> GlResult<Vec<Command>> {
    let mut merged = Collector::default();
    while !rest.as_slice().is_empty() {
        let stretch = Stretch::at(rest.as_slice());
        if stretch.vertices >= LEAST_VERTICES {
            merged.opening = stretch.opening;
            merge(rest.by_ref().take(stretch.commands), &mut merged);
        } else {
            for command in rest.by_ref().take(stretch.commands.max(1)) {
                merged.push(command)?;
            }
        }
    }
    merged.finish()
}

/// The commands at the start of a list that can be merged.
#[derive(Default)]
struct Stretch {
    commands: usize,
    vertices: usize,
    opening: usize,
}

impl Stretch {
    fn at(commands: &[Command]) -> Self {
        let mut stretch = Self::default();
        let (mut known, mut mode, mut vertices) = (0, None, 0);
        for (at, command) in commands.iter().enumerate() {
            match (command, mode) {
                (Command::Attribute(name, _), _) if vertices == 0 || known & name.bit() != 0 => {
                    known |= name.bit();
                }
                (&Command::Begin(name), None) if Primitive::try_from(name).is_ok() => {
                    mode = Primitive::try_from(name).ok();
                }
                (Command::Vertex(_), Some(_)) => vertices += 1,
                (Command::End, Some(open))
                    if vertices != 0 && complete_count(open, vertices) == vertices =>
                {
                    if stretch.vertices == 0 {
                        stretch.opening = vertices;
                    }
                    stretch.commands = at + 1;
                    stretch.vertices += vertices;
                    (mode, vertices) = (None, 0);
                }
                _ if stretch.commands == 0 => {
                    return Self {
                        commands: at,
                        ..stretch
                    };
                }
                _ => return stretch,
            }
        }
        if stretch.commands == 0 {
            stretch.commands = commands.len();
        }
        stretch
    }
}

fn merge(stretch: impl Iterator<Item = Command>, merged: &mut Collector) {
    let (mut batch, mut current, mut known) = (Batch::default(), Current::default(), 0);
    // A pair opens at its first vertex, so that the attributes before that can still end a mesh.
    let mut announced = None;
    for command in stretch {
        let sink = &mut |mesh: &mut Mesh| merged.add(mesh, known, &current);
        match command {
            Command::Attribute(name, value) => {
                if known & name.bit() == 0 {
                    batch.flush(sink);
                } else if !batch.is_empty() && !same_bits(current[name], value) {
                    batch.record(name.bit(), &current);
                }
                known |= name.bit();
                current[name] = value;
            }
            Command::Begin(mode) => announced = Primitive::try_from(mode).ok(),
            Command::Vertex(position) => {
                if let Some(mode) = announced.take() {
                    batch.begin(mode);
                }
                if batch.is_full() {
                    batch.cut(sink);
                }
                batch.push(position, &current);
            }
            _ => {
                if batch.needs_room_to_end() {
                    batch.cut(sink);
                }
                batch.end();
            }
        }
    }
    batch.flush(&mut |mesh| merged.add(mesh, known, &current));
}

/// A copy of `mesh` with no spare capacity, indexed if that saves a quarter of its vertices.
fn compact(mesh: &Mesh) -> Mesh {
    let shared =
        (mesh.indices.is_empty() && mesh.count >= LEAST_VERTICES).then(|| share_vertices(mesh));
    let Some((kept, indices)) = shared.filter(|(kept, _)| kept.len() * 4 <= mesh.count * 3) else {
        return copy_of(mesh);
    };
    let mut copy = Mesh {
        count: kept.len(),
        present: mesh.present,
        indices,
        runs: mesh.runs.clone(),
        ..Mesh::default()
    };
    for plane in set_bits(mesh.present) {
        copy.planes[plane] = kept
            .iter()
            .map(|&vertex| mesh.planes[plane][vertex])
            .collect();
    }
    copy
}

/// `Mesh::clone`, without a look at the many planes that are absent.
fn copy_of(mesh: &Mesh) -> Mesh {
    let mut copy = Mesh {
        count: mesh.count,
        present: mesh.present,
        indices: mesh.indices.clone(),
        runs: mesh.runs.clone(),
        ..Mesh::default()
    };
    for plane in set_bits(mesh.present) {
        copy.planes[plane] = mesh.planes[plane].clone();
    }
    copy
}

/// The distinct vertices of `mesh`, and for each vertex its place among them.
fn share_vertices(mesh: &Mesh) -> (Vec<usize>, Vec<u32>) {
    let values =
        |vertex: usize| set_bits(mesh.present).map(move |plane| mesh.planes[plane][vertex]);
    // Each slot holds the place of the latest vertex with that hash, and each use checks it.
    let slot_bits = (4 * mesh.count).next_power_of_two().ilog2();
    let mut slots = vec![0_u16; 1 << slot_bits];
    let mut kept = Vec::new();
    let indices = (0..mesh.count).map(|vertex| {
        let hash = values(vertex)
            .flat_map(bytemuck::cast::<_, [u64; 2]>)
            .fold(0, |hash: u64, bits| {
                (hash.rotate_left(23) ^ bits).wrapping_mul(0x9E37_79B9_7F4A_7C15)
            });
        let slot = &mut slots[(hash >> (64 - slot_bits)) as usize];
        let equal = |&other: &usize| {
            values(vertex)
                .zip(values(other))
                .all(|(a, b)| same_bits(a, b))
        };
        if !kept.get(usize::from(*slot)).is_some_and(equal) {
            *slot = kept.len() as u16;
            kept.push(vertex);
        }
        u32::from(*slot)
    });
    let indices = indices.collect();
    (kept, indices)
}

impl Context {
    pub(crate) fn draw_list_geometry(&mut self, geometry: &ListGeometry) -> GlResult {
        if self.inside_begin_end() {
            self.join_open_primitive(geometry)?;
            return Err(GlError::INSIDE_BEGIN_END);
        }
        if self.state.lighting.color_material.enabled && geometry.changes_current_color() {
            self.flush_vertices();
            if self.prepare_draw().is_ok() && self.programs.running.materials_drift {
                return self.replay_by_primitives(geometry);
            }
        }
        self.draw_list_mesh(&geometry.mesh, &geometry.attributes)
    }

    /// For a shader that reads a material which tracks the colour: each primitive needs its own.
    #[cold]
    fn replay_by_primitives(&mut self, geometry: &ListGeometry) -> GlResult {
        let ListGeometry {
            mesh, attributes, ..
        } = geometry;
        self.set_attributes(attributes);
        for run in &mesh.runs {
            let size = independent_size(run.mode).unwrap_or(run.count as usize);
            for first in (run.start..run.start + run.count).step_by(size.max(1)) {
                let first = first as usize;
                self.take_attributes_of(mesh, first);
                self.begin(run.mode.to_gl())?;
                self.replay_vertices(mesh, first..first + size);
                self.end()?;
            }
        }
        self.set_attributes(attributes);
        Ok(())
    }

    fn set_attributes(&mut self, attributes: &[(Attribute, [f32; 4])]) {
        for &(name, value) in attributes {
            self.attribute(name, value);
        }
    }

    /// Makes the values of one corner of a mesh current, and gives its position.
    fn take_attributes_of(&mut self, mesh: &Mesh, corner: usize) -> [f32; 4] {
        let vertex = (mesh.indices.get(corner)).map_or(corner, |&index| index as usize);
        for name in Attribute::each(mesh.present & !Attribute::Position.bit()) {
            self.attribute(name, mesh.planes[name as usize][vertex]);
        }
        mesh.planes[Attribute::Position as usize][vertex]
    }

    fn replay_vertices(&mut self, mesh: &Mesh, corners: Range<usize>) {
        for corner in corners {
            let position = self.take_attributes_of(mesh, corner);
            self.vertex(position);
        }
    }

    pub(super) fn draw_list_mesh(
        &mut self,
        mesh: &Arc<Mesh>,
        attributes: &[(Attribute, [f32; 4])],
    ) -> GlResult {
        self.flush_vertices();
        for &(name, value) in attributes {
            self.state.current[name] = value;
        }
        self.prepare_draw()?;
        let (state, tracer) = (&self.state, &mut self.vertex.tracer);
        match state.render_mode {
            RenderMode::Render => self.renderer.draw_shared(state, mesh),
            _ => self
                .renderer
                .trace(state, mesh, &mut |traced| tracer.primitive(state, traced)),
        }
        Ok(())
    }

    /// What the original commands do when called after a `glBegin`: their first `glBegin` is
    /// refused, so its vertices and its `glEnd` go to the caller's primitive (GL 1.5 §2.6.3).
    #[cold]
    fn join_open_primitive(&mut self, geometry: &ListGeometry) -> GlResult {
        let ListGeometry {
            mesh,
            attributes,
            opening,
        } = geometry;
        if *opening == 0 {
            return Ok(());
        }
        self.set_attributes(attributes);
        self.replay_vertices(mesh, 0..*opening);
        self.end()?;
        let mut rest = Mesh::clone(mesh);
        rest.runs[0].start += *opening as u32;
        rest.runs[0].count = rest.runs[0].count.saturating_sub(*opening as u32);
        rest.runs.retain(|run| run.count != 0);
        self.draw_list_mesh(&Arc::new(rest), attributes)
    }
}
