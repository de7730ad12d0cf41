//! `RELICGL_SELF_CHECK`: what the renderer has kept must be what the state gives now. A difference
//! means that a command changed something without marking it `Dirty`.

use std::fmt::Debug;

use super::{Renderer, Textures};
use crate::fragment::Pipeline;
use crate::geometry::{Lighting, Recipe, VertexStage};
use crate::shader::interface::Stage;
use crate::state::State;
use crate::surface::Target;

#[track_caller]
fn assert_fresh<T: Debug + PartialEq>(what: &str, kept: &T, fresh: &T) {
    if kept == fresh {
        return;
    }
    // As text, NaN is equal to itself.
    let [kept, fresh] =
        [format!("{kept:?}"), format!("{fresh:?}")].map(|text| text.replace("-0.0", "0.0"));
    assert!(kept == fresh, "stale {what}\nkept:  {kept}\nfresh: {fresh}");
}

impl Renderer {
    /// Without `textures`, the pipeline is taken on trust.
    pub fn check_stages(&self, state: &State, textures: Option<&Textures>) {
        let (Some(stages), Some(target)) = (self.stock.chosen(), &self.target) else {
            return;
        };
        let pipeline = &**stages.pipeline;
        if let Some(textures) = textures {
            let fresh = Pipeline::new(state, self.bindings(target, textures));
            assert_fresh("pipeline", pipeline, &fresh);
        }
        let lighting =
            (state.lighting.enabled).then(|| Lighting::new(&state.lighting, self.index_mode));
        assert_fresh("lighting", &stages.lighting.as_deref(), &lighting.as_ref());
        let program = self.programs[Stage::Vertex as usize].as_deref();
        let stage = VertexStage::new(program, lighting.as_ref());
        assert_fresh(
            "recipe",
            &**stages.recipe,
            &Recipe::new(state, stage, pipeline, target),
        );
    }

    pub fn check_target(&self, fresh: &Target) {
        let is_fresh = |kept: &Target| kept.has_buffers_of(fresh);
        assert!(self.target.as_ref().is_some_and(is_fresh), "stale target");
    }
}
