//! The stages that a state calls for, and keeping them from one draw to the next.
//!
//! Programs change state between tiny draws, so choosing stages that exist touches no count of
//! references.

use std::sync::Arc;

use super::known::{Addresses, KnownPipelines};
use crate::enums::{Attribute, AttributeSet};
use crate::fragment::Pipeline;
use crate::geometry::{Lighting, Recipe, VertexStage};
use crate::shader::interface::Stage;
use crate::shader::{Bound, Program};
use crate::state::State;
use crate::surface::Target;

pub const RECENT_RECIPES: usize = 8;

/// By `shader::interface::Stage`.
pub type Shaders = [Option<Arc<Bound>>; 2];

/// The stages that an item of a job goes through.
pub struct Stages {
    /// An index in `Job::recipes`.
    pub recipe: usize,
    pub lighting: Option<Arc<Lighting>>,
    pub pipeline: Arc<Pipeline>,
    pub shaders: Shaders,
}

impl Stages {
    #[inline(always)]
    pub fn shader(&self, stage: Stage) -> Option<&Bound> {
        self.shaders[stage as usize].as_deref()
    }

    /// Whether they agree in all that follows geometry.
    #[inline(always)]
    pub fn paint_like(&self, other: &Self) -> bool {
        let fragment = Stage::Fragment as usize;
        self.recipe == other.recipe
            && Arc::ptr_eq(&self.pipeline, &other.pipeline)
            && is_same(&self.shaders[fragment], &other.shaders[fragment])
    }
}

#[inline(always)]
fn is_same<T>(a: &Option<Arc<T>>, b: &Option<Arc<T>>) -> bool {
    a.as_ref().map(Arc::as_ptr) == b.as_ref().map(Arc::as_ptr)
}

/// The `Stages` of the next draw.
#[derive(Clone, Copy)]
pub struct Chosen<'a> {
    pub recipe: &'a Arc<Recipe>,
    pub lighting: &'a Option<Arc<Lighting>>,
    pub pipeline: &'a Arc<Pipeline>,
    shaders: &'a Shaders,
}

impl Chosen<'_> {
    /// `recipe` is the index of ours in the job that has `stages`.
    #[inline]
    pub fn are(self, recipe: usize, stages: &Stages) -> bool {
        Arc::ptr_eq(self.pipeline, &stages.pipeline)
            && recipe == stages.recipe
            && is_same(self.lighting, &stages.lighting)
            && (self.shaders.iter().zip(&stages.shaders)).all(|(a, b)| is_same(a, b))
    }

    #[inline(always)]
    pub fn for_job(self, recipe: usize) -> Stages {
        Stages {
            recipe,
            lighting: self.lighting.clone(),
            pipeline: self.pipeline.clone(),
            shaders: self.shaders.clone(),
        }
    }

    /// Those of the recipe's inputs that can show in the result.
    #[inline]
    pub fn needed_inputs(self) -> AttributeSet {
        let shades_vertices = self.shaders[Stage::Vertex as usize].is_some();
        if self.pipeline.reads_nothing() && !shades_vertices {
            self.recipe.inputs & (Attribute::Position.bit() | Attribute::EdgeFlag.bit())
        } else if self.pipeline.reads_colors() {
            self.recipe.inputs
        } else {
            self.recipe.colorless_inputs
        }
    }
}

/// What `Chosen` are chosen from.
#[derive(Default)]
pub struct Stock {
    pub lighting: Option<Arc<Lighting>>,
    pub pipelines: KnownPipelines,
    /// The programs, once they have their uniforms.
    pub shaders: Shaders,
    /// Recent recipes, which differ only by the lighting, fragment and texture state that they suit.
    recipes: Vec<Arc<Recipe>>,
    /// An index in `recipes`, while there is a target and nothing is stale.
    recipe: Option<usize>,
}

impl Stock {
    #[inline]
    pub fn chosen(&self) -> Option<Chosen<'_>> {
        Some(Chosen {
            recipe: self.recipes.get(self.recipe?)?,
            lighting: &self.lighting,
            pipeline: self.pipelines.chosen()?,
            shaders: &self.shaders,
        })
    }

    pub fn drop_choice(&mut self) {
        self.recipe = None;
    }

    pub fn forget_recipes(&mut self) {
        self.drop_choice();
        self.recipes.clear();
        self.pipelines.end_era();
    }

    /// Completes the choice, once there is a pipeline.
    #[inline]
    pub fn choose_recipe(&mut self, state: &State, program: Option<&Program>, target: &Target) {
        let (Some(pipeline), lighting) = (self.pipelines.chosen(), self.lighting.as_deref()) else {
            return;
        };
        let suits = |recipe: &Arc<Recipe>| recipe.suits(state, lighting, pipeline, target);
        let known = self.recipes.iter().position(suits);
        if known.is_none() {
            let recipe = Recipe::new(state, VertexStage::new(program, lighting), pipeline, target);
            self.recipes.truncate(RECENT_RECIPES - 1);
            self.recipes.insert(0, Arc::new(recipe));
            self.pipelines.end_era();
        }
        let index = known.unwrap_or(0);
        self.recipe = Some(index);
        self.pipelines.confirm(index);
    }

    /// Makes the whole choice after a change of the switches alone, or changes nothing and says so.
    #[inline]
    pub fn try_switch(&mut self, state: &State, textures: Addresses) -> bool {
        let recipe = self.pipelines.find_confirmed(state, textures);
        self.recipe = recipe.or(self.recipe);
        recipe.is_some()
    }
}
