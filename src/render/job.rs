//! A job: a few thousand vertices' worth of consecutive draws, which one thread turns into binned
//! primitives.

use std::cell::Cell;
use std::mem::swap;
use std::ops::Range;
use std::sync::Arc;

use super::bins::{self, Bins};
use super::outline::Outline;
use super::stages::{Chosen, RECENT_RECIPES, Stages};
use crate::enums::{Attribute, AttributeSet};
use crate::fragment::{Clear, Pipeline, VertexRow};
use crate::geometry::mesh::{Mesh, Run};
use crate::geometry::{self, Draw, Inputs, Output, Paint, Recipe};
use crate::math::Matrix;
use crate::raster::{Bitmap, Group, Painter, PixelRect, Primitive, Shape};
use crate::shader::interface::Stage;
use crate::simd::prelude::*;
use crate::simd::{WritePrefetch, dispatch, level, prefetch};
use crate::state::State;
use crate::surface::Rect;
use crate::sys::memory::{ALIGNMENT, OutOfMemory, check_headroom};

/// A job is closed when it has this many vertices or items.
const ENOUGH_VERTICES: usize = 1500;
const ENOUGH_ITEMS: usize = 256;

pub struct Item {
    pub work: Work,
    /// An index in `Job::stages`.
    pub stages: u16,
    /// Whether a texture coordinate's q may differ from 1.
    pub projective: bool,
}

pub enum Work {
    /// An index in `Job::meshes`.
    Mesh(usize),
    /// An area that needs no geometry, with the first row of its raster position's vertex.
    Area {
        bounds: Rect,
        vertex: u32,
        content: Content,
    },
}

pub enum Content {
    Clear(Box<Clear>),
    Bitmap {
        bitmap: Arc<Bitmap>,
        corner: [i32; 2],
    },
    Pixels(Box<PixelRect>),
    Stencil {
        rect: Box<PixelRect>,
        mask: u8,
        write_depth: bool,
    },
}

/// A mesh, with the state that changes too often to be part of a `Recipe`.
struct Placed {
    modelview: Matrix,
    projection: Matrix,
    count: usize,
    /// The recipe's inputs that have a value for each vertex.
    varying: AttributeSet,
    /// Where the inputs start in `Job::values`, in order. A shared mesh has only constants there.
    values: usize,
    source: Source,
}

enum Source {
    Copied {
        indices: Range<usize>,
        runs: Range<usize>,
    },
    Shared(Arc<Mesh>),
}

#[derive(Default)]
pub struct Job {
    pub stages: Vec<Stages>,
    /// Many stages share one, and counting each use would take its cache line from the workers.
    recipes: Vec<Arc<Recipe>>,
    pub items: Vec<Item>,
    meshes: Vec<Placed>,
    values: Vec<[f32; 4]>,
    indices: Vec<u32>,
    runs: Vec<Run>,
    /// Kept for its memory, which `adopt` gives in exchange.
    adopted: Option<Arc<Mesh>>,
    vertices: usize,
    pub output: Output,
    pub bins: Bins,
    /// Whether several samples can be drawn together: it has only triangles and clears, and their
    /// stages treat all samples alike.
    pub shares_samples: bool,
    /// Set once the job has run.
    pub outcome: Option<Result<(), OutOfMemory>>,
}

fn extend<T: Copy>(list: &mut Vec<T>, more: &[T]) -> Result<Range<usize>, OutOfMemory> {
    list.try_reserve(more.len())
        .map_err(|_| OutOfMemory::Exhausted)?;
    match more {
        // That spares small draws a call of `memcpy`.
        [one] => list.push(*one),
        _ => list.extend_from_slice(more),
    }
    Ok(list.len() - more.len()..list.len())
}

/// `try_reserve`, with half as much again for clipping and for later jobs. It moves only the
/// elements, where `realloc` would copy the spare room too.
fn make_ample_room<T: Copy>(list: &mut Vec<T>, more: usize) -> Result<(), OutOfMemory> {
    if more > list.capacity() - list.len() {
        let mut larger = Vec::new();
        larger.try_reserve_exact((list.len() + more) * 3 / 2)?;
        larger.extend_from_slice(list);
        *list = larger;
    }
    Ok(())
}

/// Makes the element in its place. `push` makes it on the stack in parts and copies it whole, which
/// stalls.
#[inline(always)]
fn push_with<T>(list: &mut Vec<T>, make: impl FnOnce() -> T) {
    list.extend(std::iter::once_with(make));
}

impl Job {
    pub fn is_full(&self) -> bool {
        self.vertices >= ENOUGH_VERTICES || self.items.len() >= ENOUGH_ITEMS
    }

    #[inline(always)]
    fn add(&mut self, stages: Chosen, work: impl FnOnce() -> Work) {
        let mut recent = self.recipes.iter().enumerate().rev().take(RECENT_RECIPES);
        let recipe = match recent.find(|(_, it)| Arc::ptr_eq(it, stages.recipe)) {
            Some((index, _)) => index,
            None => {
                self.recipes.push(stages.recipe.clone());
                self.recipes.len() - 1
            }
        };
        if !self
            .stages
            .last()
            .is_some_and(|last| stages.are(recipe, last))
        {
            push_with(&mut self.stages, || stages.for_job(recipe));
        }
        push_with(&mut self.items, || {
            let work = work();
            Item {
                projective: matches!(work, Work::Area { .. }),
                work,
                stages: self.stages.len() as u16 - 1,
            }
        });
    }

    /// Takes the contents of a mesh that would fill the job alone, which is quicker than copying.
    pub fn adopt(&mut self, mesh: &mut Mesh) -> Option<Arc<Mesh>> {
        if mesh.count < ENOUGH_VERTICES || check_headroom().is_err() {
            return None;
        }
        let adopted = self.adopted.get_or_insert_default();
        swap(Arc::get_mut(adopted)?, mesh);
        Some(adopted.clone())
    }

    /// Adds a mesh, copying it unless it is `shared`. Gives the bytes that it will take.
    pub fn add_mesh(
        &mut self,
        stages: Chosen,
        state: &State,
        mesh: &Mesh,
        shared: Option<&Arc<Mesh>>,
    ) -> Result<usize, OutOfMemory> {
        let (recipe, values) = (stages.recipe, self.values.len());
        for attribute in Attribute::each(recipe.inputs) {
            match mesh.plane(attribute) {
                Some(_) if shared.is_some() => {}
                Some(plane) => _ = extend(&mut self.values, &plane[..mesh.count])?,
                None => _ = extend(&mut self.values, &[state.current[attribute]])?,
            }
        }
        let source = match shared {
            Some(mesh) => Source::Shared(mesh.clone()),
            None => Source::Copied {
                indices: extend(&mut self.indices, &mesh.indices)?,
                runs: extend(&mut self.runs, &mesh.runs)?,
            },
        };
        let index = self.meshes.len();
        self.add(stages, || Work::Mesh(index));
        push_with(&mut self.meshes, || Placed {
            modelview: state.matrices.modelview,
            projection: state.matrices.projection,
            count: mesh.count,
            varying: mesh.present,
            values,
            source,
        });
        self.prefetch_room();
        let corners = mesh.count.max(mesh.indices.len());
        self.vertices += mesh.count.max(corners / 4).max(LANES);
        let copied = size_of_val(&self.values[values..])
            + match shared.zip(self.adopted.as_ref()) {
                Some((shared, adopted)) if Arc::ptr_eq(shared, adopted) => mesh.bytes(),
                _ => size_of_val(&mesh.indices[..]),
            };
        Ok(copied
            + mesh.count * recipe.rows * size_of::<VertexRow>()
            + corners * size_of::<Primitive>() / 2)
    }

    /// Asks for the memory of the next small draws. A worker has read it last, and gives it up slowly.
    #[inline(always)]
    fn prefetch_room(&self) {
        #[inline(always)]
        fn lines<T>(prefetch: WritePrefetch, list: &[T], count: usize) {
            (count..2 * count).for_each(|line| prefetch.beyond(list, line * ALIGNMENT));
        }
        let prefetch = WritePrefetch::from_workers();
        lines(
            prefetch,
            &self.meshes,
            size_of::<Placed>().div_ceil(ALIGNMENT),
        );
        lines(prefetch, &self.values, 4);
        lines(prefetch, &self.items, 1);
        lines(prefetch, &self.stages, 1);
        lines(prefetch, &self.runs, 1);
    }

    pub fn add_area(&mut self, stages: Chosen, state: &State, bounds: Rect, content: Content) {
        let pipeline = stages.pipeline;
        let vertex = self.output.add_raster_position(
            &state.raster_position,
            &pipeline.varyings,
            pipeline.index_mode,
        );
        self.add(stages, || Work::Area {
            bounds,
            vertex,
            content,
        });
    }

    #[inline(always)]
    pub fn recipe(&self, stages: &Stages) -> &Recipe {
        &self.recipes[stages.recipe]
    }

    /// What draws one of the job's primitives, and the work that it came from.
    #[inline(always)]
    pub fn painter(&self, primitive: &Primitive) -> (Painter<'_>, &Work) {
        let item = &self.items[primitive.item()];
        let stages = &self.stages[usize::from(item.stages)];
        (
            Painter {
                rules: &self.recipe(stages).rules,
                pipeline: &stages.pipeline,
                shader: stages.shader(Stage::Fragment),
                vertices: &self.output.vertices,
                projective: item.projective,
            },
            &item.work,
        )
    }

    /// Starts to bring into the cache what drawing `group` will read, after one with `previous`.
    #[inline(always)]
    pub fn prefetch(&self, group: &Group<'_>, previous: &Pipeline) {
        group.prefetch(&self.output.vertices);
        let pipeline: *const Pipeline = self.painter(group.primitive(0)).0.pipeline;
        if !std::ptr::eq(pipeline, previous) {
            for offset in (0..size_of::<Pipeline>()).step_by(ALIGNMENT) {
                prefetch(pipeline.wrapping_byte_add(offset));
            }
        }
    }

    /// Whether all of the job is drawn with a logic op that a second drawing undoes.
    pub fn only_toggles(&self) -> bool {
        let clears = |item: &Item| {
            matches!(
                item.work,
                Work::Area {
                    content: Content::Clear(_),
                    ..
                }
            )
        };
        self.stages.iter().all(|stages| stages.pipeline.toggles) && !self.items.iter().any(clears)
    }

    /// Runs geometry and binning, unless that has been done.
    pub fn run(&mut self) {
        if self.outcome.is_none() {
            // Should this unwind, the job draws nothing.
            self.outcome = Some(Ok(()));
            self.outcome = Some(with_scratch(
                |scratch| dispatch!(level(), simd => self.run_with(simd, scratch)),
            ));
        }
    }

    #[inline(always)]
    fn run_with<S: Simd>(&mut self, simd: S, scratch: &mut Scratch) -> Result<(), OutOfMemory> {
        // Lets the last few vertices be loaded as a whole vector.
        extend(&mut self.values, &[[1.0; 4]; LANES])?;
        self.make_room_for_output()?;
        let mut leader = 0;
        for index in 0..self.items.len() {
            if !self.are_painted_alike([leader, index]) {
                leader = index;
            }
            self.output.item = u8::try_from(leader).map_err(|_| OutOfMemory::Exhausted)?;
            let item = &self.items[index];
            let placed = match item.work {
                Work::Mesh(mesh) => &self.meshes[mesh],
                Work::Area { bounds, vertex, .. } => {
                    self.output
                        .push(Shape::Item, [vertex; 3], Paint::OWN, bounds, 0.0);
                    continue;
                }
            };
            let stages = &self.stages[usize::from(item.stages)];
            let recipe = &*self.recipes[stages.recipe];
            let (indices, runs) = match &placed.source {
                Source::Copied { indices, runs } => {
                    (&self.indices[indices.clone()], &self.runs[runs.clone()])
                }
                Source::Shared(mesh) => (&mesh.indices[..], &mesh.runs[..]),
            };
            let (modelview, projection) = (&placed.modelview, &placed.projection);
            let mut draw = Draw {
                recipe,
                lighting: stages.lighting.as_deref(),
                shader: stages.shader(Stage::Vertex),
                modelview,
                projection,
                inputs: Inputs::new(placed.count),
                indices,
                runs,
            };
            let mut values = &self.values[placed.values..];
            for attribute in Attribute::each(recipe.inputs) {
                let varying = placed.varying & attribute.bit() != 0;
                if let (Source::Shared(mesh), true) = (&placed.source, varying) {
                    draw.inputs
                        .set(attribute, true, &mesh.planes[attribute as usize]);
                } else {
                    draw.inputs.set(attribute, varying, values);
                    values = &values[if varying { placed.count } else { 1 }..];
                }
            }
            self.items[leader].projective |=
                draw.run(simd, &mut scratch.geometry, &mut self.output, None)?;
        }
        self.shares_samples = self.can_share_samples();
        let outline = |primitive: &Primitive| {
            let stages = &self.stages[usize::from(self.items[primitive.item()].stages)];
            Outline::new(
                primitive,
                &self.output.vertices,
                self.recipes[stages.recipe].rules.line_width,
            )
        };
        self.bins
            .fill(simd, &self.output.primitives, &outline, &mut scratch.bins)
    }

    /// Makes room for all meshes at once. Each growth on the way would touch fresh pages.
    fn make_room_for_output(&mut self) -> Result<(), OutOfMemory> {
        // A draw asks for its worst case, and then uses less.
        let (mut rows, mut padding, mut corners, mut most_corners) = (0, 0, 0, 0);
        for item in &self.items {
            if let Work::Mesh(mesh) = item.work {
                let placed = &self.meshes[mesh];
                let recipe = self.recipe(&self.stages[usize::from(item.stages)]);
                let own = placed.count.max(match &placed.source {
                    Source::Copied { indices, .. } => indices.len(),
                    Source::Shared(mesh) => mesh.indices.len(),
                });
                rows += placed.count * recipe.rows;
                padding = padding.max(LANES * recipe.rows);
                corners += own;
                most_corners = most_corners.max(own);
            }
        }
        let primitives = most_corners.max(corners / 2) + LANES + 1;
        make_ample_room(&mut self.output.vertices, rows + padding)?;
        make_ample_room(&mut self.output.primitives, primitives)
    }

    /// Whether the primitives of two items can be set up together.
    #[inline(always)]
    fn are_painted_alike(&self, items: [usize; 2]) -> bool {
        let [a, b] = items.map(|index| &self.items[index]);
        let stages = [a, b].map(|item| &self.stages[usize::from(item.stages)]);
        matches!((&a.work, &b.work), (Work::Mesh(_), Work::Mesh(_)))
            && stages[0].paint_like(stages[1])
    }

    fn can_share_samples(&self) -> bool {
        let shares = |stages: &Stages| {
            stages.pipeline.shares_samples && self.recipe(stages).rules.polygon_stipple.is_none()
        };
        let suits = |primitive: &Primitive| match &self.items[primitive.item()].work {
            Work::Area { content, .. } => matches!(content, Content::Clear(_)),
            Work::Mesh(_) => primitive.shape() == Shape::Triangle,
        };
        self.stages.iter().all(shares) && self.output.primitives.iter().all(suits)
    }

    /// Once the job has run, gives the memory of its inputs to the next, while it is in the cache.
    pub fn pass_inputs_to(&mut self, next: &mut Self) {
        self.clear_inputs();
        swap(&mut self.meshes, &mut next.meshes);
        swap(&mut self.values, &mut next.values);
        swap(&mut self.indices, &mut next.indices);
        swap(&mut self.runs, &mut next.runs);
        swap(&mut self.adopted, &mut next.adopted);
    }

    fn clear_inputs(&mut self) {
        self.meshes.clear();
        self.values.clear();
        self.indices.clear();
        self.runs.clear();
    }

    /// Empties the job, and keeps its memory.
    pub fn clear(&mut self) {
        self.stages.clear();
        self.recipes.clear();
        self.items.clear();
        self.clear_inputs();
        self.output.vertices.clear();
        self.output.primitives.clear();
        self.bins.clear();
        (self.vertices, self.outcome) = (0, None);
    }

    /// The memory that the job has written to, or may have.
    pub fn bytes(&self) -> usize {
        self.values.capacity() * size_of::<[f32; 4]>()
            + self.indices.capacity() * size_of::<u32>()
            + self.output.vertices.capacity() * size_of::<VertexRow>()
            + self.output.primitives.capacity() * size_of::<Primitive>()
            + self.bins.bytes()
            + self.adopted.as_deref().map_or(0, Mesh::reserved_bytes)
    }
}

#[derive(Default)]
pub struct Scratch {
    pub geometry: geometry::Scratch,
    bins: bins::Scratch,
}

/// Lends out this thread's working memory for jobs.
pub fn with_scratch<T>(work: impl FnOnce(&mut Scratch) -> T) -> T {
    thread_local! {
        static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
    }
    let mut scratch = SCRATCH
        .try_with(Cell::take)
        .ok()
        .flatten()
        .unwrap_or_default();
    let result = work(&mut scratch);
    let _ = SCRATCH.try_with(|kept| kept.set(Some(scratch)));
    result
}
