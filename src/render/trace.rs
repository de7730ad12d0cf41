//! Geometry without drawing, on the calling thread: selection, feedback and the raster position.

use super::Renderer;
use super::job::with_scratch;
use crate::enums::{Attribute, AttributeSet, Primitive, RenderMode};
use crate::geometry::mesh::{Mesh, Run};
use crate::geometry::{Draw, Inputs, Output, Purpose, Recipe, Traced, VertexStage, WholeVertex};
use crate::shader::interface::Stage;
use crate::simd::{dispatch, level};
use crate::state::State;

#[derive(Default)]
pub struct Tracing {
    /// By `Purpose`.
    recipes: [Option<Box<Recipe>>; 3],
    output: Output,
}

impl Tracing {
    #[inline]
    pub fn invalidate(&mut self) {
        if self.recipes.iter().any(Option::is_some) {
            self.recipes = Default::default();
        }
    }
}

fn purpose(state: &State) -> Purpose {
    match state.render_mode {
        RenderMode::Select => Purpose::Selection,
        _ => Purpose::Feedback,
    }
}

fn current_inputs(state: &State, count: usize) -> Inputs<'_> {
    let mut inputs = Inputs::new(count);
    for attribute in Attribute::ALL {
        inputs.set(
            attribute,
            false,
            std::slice::from_ref(&state.current[attribute]),
        );
    }
    inputs
}

impl Renderer {
    /// Gives `tracer` the primitives of `mesh`, clipped and culled.
    pub fn trace(&mut self, state: &State, mesh: &Mesh, tracer: &mut dyn FnMut(Traced<'_>)) {
        let mut inputs = current_inputs(state, mesh.count);
        for attribute in Attribute::each(mesh.present) {
            inputs.set(attribute, true, &mesh.planes[attribute as usize]);
        }
        self.trace_runs(
            state,
            purpose(state),
            inputs,
            &mesh.indices,
            &mesh.runs,
            tracer,
        );
    }

    /// The vertex at `position` with the current values; `None` if it is clipped.
    pub fn raster_position(&mut self, state: &State, position: [f32; 4]) -> Option<WholeVertex> {
        let mut inputs = current_inputs(state, 1);
        inputs.set(Attribute::Position, false, std::slice::from_ref(&position));
        let mut result = None;
        self.trace_runs(
            state,
            Purpose::RasterPosition,
            inputs,
            &[],
            &[Run::new(Primitive::Points, 0, 1)],
            &mut |traced| {
                if let Traced::Point(vertex) = traced {
                    result = Some(*vertex);
                }
            },
        );
        result
    }

    /// A bit for each attribute that `trace` reads.
    pub fn traced_inputs(&mut self, state: &State) -> AttributeSet {
        self.tracing_recipe(state, purpose(state)).inputs
    }

    fn tracing_recipe(&mut self, state: &State, purpose: Purpose) -> &Recipe {
        let fixed_point = self.is_fixed_point();
        self.tracing.recipes[purpose as usize].get_or_insert_with(|| {
            Box::new(Recipe::for_tracing(
                state,
                VertexStage::new(
                    self.programs[Stage::Vertex as usize].as_deref(),
                    self.stock.lighting.as_deref(),
                ),
                self.index_mode,
                fixed_point,
                purpose,
            ))
        })
    }

    fn trace_runs(
        &mut self,
        state: &State,
        purpose: Purpose,
        inputs: Inputs<'_>,
        indices: &[u32],
        runs: &[Run],
        tracer: &mut dyn FnMut(Traced<'_>),
    ) {
        self.tracing_recipe(state, purpose);
        let Tracing { recipes, output } = &mut self.tracing;
        let Some(recipe) = &recipes[purpose as usize] else {
            return;
        };
        let (modelview, projection) = (&state.matrices.modelview, &state.matrices.projection);
        let draw = Draw {
            recipe,
            lighting: self.stock.lighting.as_deref(),
            shader: self.stock.shaders[Stage::Vertex as usize].as_deref(),
            modelview,
            projection,
            inputs,
            indices,
            runs,
        };
        output.vertices.clear();
        let traced = with_scratch(
            |scratch| dispatch!(level(), simd => draw.run(simd, &mut scratch.geometry, output, Some(tracer))),
        );
        self.short_of_memory |= traced.is_err();
    }
}
