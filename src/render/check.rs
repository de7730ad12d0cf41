//! `RELICGL_SELF_CHECK`: what the renderer has kept must be what the state gives now. A difference
//! means that a command changed something without marking it `Dirty`.

use std::fmt::Debug;
use std::sync::Arc;

use super::{Renderer, Textures, target};
use crate::fragment::Pipeline;
use crate::geometry::{Lighting, Recipe, VertexStage};
use crate::shader::interface::Stage;
use crate::state::State;
use crate::surface::Target;
use crate::texture::{Parameters, Sampled};

/// By their text, which covers every field and has NaN equal to itself.
#[track_caller]
fn assert_fresh(what: &str, kept: &impl Debug, fresh: &impl Debug) {
    let [kept, fresh] =
        [format!("{kept:?}"), format!("{fresh:?}")].map(|text| text.replace("-0.0", "0.0"));
    assert!(kept == fresh, "stale {what}\nkept:  {kept}\nfresh: {fresh}");
}

impl Renderer {
    pub fn check_stages(&self, state: &State) {
        let (Some(stages), Some(target)) = (&self.stages, &self.target) else {
            return;
        };
        let pipeline = Pipeline::new(state, self.bindings(target));
        assert_fresh("pipeline", &stages.pipeline, &pipeline);
        let lighting = (state.lighting.enabled)
            .then(|| Arc::new(Lighting::new(&state.lighting, self.index_mode)));
        let program = self.programs[Stage::Vertex as usize].as_deref();
        let stage = VertexStage::new(program, lighting.as_ref());
        assert_fresh(
            "recipe",
            &stages.recipe,
            &Recipe::new(state, stage, &pipeline, target),
        );
    }

    pub fn check_textures(&self, fresh: &Textures) {
        let read = |texture: &Option<Arc<Sampled>>| {
            texture.as_ref().map(|texture| {
                let images: Vec<_> = texture.levels.iter().map(Arc::as_ptr).collect();
                // No draw reads the priority.
                (
                    images,
                    Parameters {
                        priority: 0.0,
                        ..texture.params
                    },
                )
            })
        };
        assert_fresh(
            "textures",
            &self.textures.each_ref().map(read),
            &fresh.each_ref().map(read),
        );
    }

    pub fn check_target(&self, fresh: &Target) {
        let is_fresh = |kept: &Target| target::same_buffers(kept, fresh);
        assert!(self.target.as_ref().is_some_and(is_fresh), "stale target");
    }
}
