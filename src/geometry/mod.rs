//! Vertices, from object coordinates to clipped primitives (GL 1.5 chapter 2).
//!
//! `transform` works on sixteen vertices at a time, a vector for each component, and stores each
//! vertex as rows of slots. `assemble` then forms primitives of them, and `clip` cuts the few
//! that need it.

mod assemble;
mod clip;
mod emit;
pub mod evaluator;
mod inputs;
mod lighting;
pub mod mesh;
mod outline;
mod recipe;
mod shaded;
mod texgen;
mod thin;
mod trace;
mod transform;
mod triangles;

pub use emit::{Output, Paint};
pub use inputs::Inputs;
pub use lighting::{Lighting, unit_vector};
pub use recipe::{Recipe, VertexStage};
pub use trace::{Purpose, Traced, WholeVertex, WindowVertex};
pub use transform::normal_matrix;

use crate::enums::Attribute;
use crate::math::Matrix;
use crate::shader::{Bound, Registers};
use crate::simd::Spill;
use crate::simd::prelude::*;
use crate::sys::memory::OutOfMemory;
use crate::texture::sample::SamplerScratch;
use emit::Emitter;
use mesh::Run;
use transform::{Clipping, Slots};

/// One mesh, with all that turns it into primitives.
pub struct Draw<'a> {
    pub recipe: &'a Recipe,
    /// Read only if the recipe is lit, and then it has the needs that the recipe was made for.
    pub lighting: Option<&'a Lighting>,
    /// Present if the recipe was made for its shader.
    pub shader: Option<&'a Bound>,
    pub modelview: &'a Matrix,
    pub projection: &'a Matrix,
    pub inputs: Inputs<'a>,
    /// As in `Mesh`.
    pub indices: &'a [u32],
    pub runs: &'a [Run],
}

/// Working memory that a thread keeps from draw to draw.
#[derive(Default)]
pub struct Scratch {
    clipping: Clipping,
    slots: Slots,
    registers: Registers,
    sampler: Option<Box<SamplerScratch>>,
}

impl Draw<'_> {
    /// Whether every vertex is known to get the same colour, which is finite, and no second one.
    #[inline(always)]
    fn has_one_color(&self) -> bool {
        self.recipe.passes_colors && self.inputs.constant(Attribute::Color).is_some()
    }

    /// The vertices at some positions in a run. Those beyond its end give anything.
    #[inline(always)]
    fn vertices_at<S: Simd>(&self, run: &Run, positions: Words<S>) -> Words<S> {
        let Some(last) = self.indices.len().checked_sub(1) else {
            return positions + run.start;
        };
        let mut spill = Spill::NEW;
        let places = spill.lanes::<S>((positions + run.start).min(last as u32).bitcast());
        Words::from_fn(
            positions.simd,
            #[inline(always)]
            |lane| self.indices[places[lane] as usize],
        )
    }

    /// Adds the vertices and primitives to `output`, or gives the primitives to `tracer`. Tells
    /// whether any texture coordinate's q differs from 1.
    pub fn run<S: Simd>(
        &self,
        simd: S,
        scratch: &mut Scratch,
        output: &mut Output,
        tracer: Option<&mut (dyn FnMut(Traced<'_>) + '_)>,
    ) -> Result<bool, OutOfMemory> {
        let first_row = output.vertices.len() as u32;
        let corners: usize = self.runs.iter().map(|run| run.count as usize).sum();
        output
            .vertices
            .try_reserve(self.inputs.count.next_multiple_of(LANES) * self.recipe.rows)
            .map_err(|_| OutOfMemory::Exhausted)?;
        output
            .primitives
            .try_reserve(corners + LANES + 1)
            .map_err(|_| OutOfMemory::Exhausted)?;
        scratch.clipping.make_room(self.inputs.count, self.recipe)?;
        let summary = match (&self.recipe.shading, self.shader) {
            (Some(shading), Some(bound)) => {
                shading.run(simd, self, bound, scratch, &mut output.vertices)?
            }
            _ => transform::transform(simd, self, scratch, &mut output.vertices),
        };
        let tracer = tracer.map(|tracer| tracer as &mut dyn FnMut(Traced<'_>));
        let mut emitter = Emitter {
            draw: self,
            clipping: &scratch.clipping,
            any_code: summary.any_code,
            first_row,
            output,
            tracer,
        };
        emitter.project_for_tracer();
        if summary.every_code & clip::REJECTING == 0 || self.recipe.rules.line_stipple.is_some() {
            assemble::assemble(simd, &mut emitter);
        }
        Ok(summary.projective)
    }
}
