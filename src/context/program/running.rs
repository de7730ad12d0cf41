//! Choosing the shaders for a draw, and giving the renderer their uniforms.

use std::sync::Arc;

use super::STAGES;
use super::samplers::SamplerUse;
use super::state_vectors::StateVectors;
use crate::context::Context;
use crate::error::{GlError, GlResult};
use crate::objects::assembly::AssemblyObject;
use crate::objects::executable::Executable;
use crate::shader::asm::{self, Parameter};
use crate::shader::interface::Stage;
use crate::shader::{Language, Program, Shader};
use crate::state::Dirty;

/// What the renderer was last given.
#[derive(Default)]
pub struct Running {
    /// One program, or a different one for each stage.
    programs: Vec<Loaded>,
    /// The changes of state that may alter their uniforms.
    pub sources: Dirty,
    /// Why nothing may be drawn (GL 2.1 §2.15.4).
    pub fault: Option<GlError>,
    /// Whether vertices cannot join those that wait, as a material may have changed unseen.
    pub materials_drift: bool,
}

struct Loaded {
    code: Code,
    state: StateVectors,
    /// The store of uniforms, with the state.
    words: Vec<u32>,
    /// The same at the last draw.
    last_words: Vec<u32>,
}

enum Code {
    Glsl(Arc<Executable>),
    Assembly(Arc<AssemblyObject>, Arc<asm::Program>),
}

impl Running {
    /// Whether every stage is fixed-function.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.programs.is_empty()
    }

    /// Whether the present text of this object runs.
    pub(super) fn has_assembly(&self, object: &Arc<AssemblyObject>) -> bool {
        self.programs.iter().any(|loaded| match &loaded.code {
            Code::Assembly(running, program) if Arc::ptr_eq(running, object) => object
                .lock()
                .program
                .as_ref()
                .is_some_and(|it| Arc::ptr_eq(it, program)),
            _ => false,
        })
    }

    pub fn shades_fragments(&self) -> bool {
        self.code(Stage::Fragment).is_some()
    }

    fn code(&self, stage: Stage) -> Option<&Code> {
        let mut codes = self.programs.iter().map(|loaded| &loaded.code);
        codes.find(|code| code.shader(stage).is_some())
    }
}

impl Code {
    fn shader(&self, stage: Stage) -> Option<&Arc<Shader>> {
        match self {
            Self::Glsl(executable) => {
                Some(&executable.linked.stages[stage as usize].as_ref()?.shader)
            }
            Self::Assembly(object, program) => (object.stage == stage).then_some(&program.shader),
        }
    }

    fn samplers(&self, stage: Stage) -> Vec<SamplerUse> {
        match self {
            Self::Glsl(executable) => SamplerUse::of_stage(executable, stage),
            Self::Assembly(_, program) => {
                let samplers = program.samplers.iter();
                samplers
                    .map(|&(unit, ty)| SamplerUse {
                        unit: unit.into(),
                        ty,
                    })
                    .collect()
            }
        }
    }
}

impl Loaded {
    fn new(code: Code) -> Self {
        let state = match &code {
            Code::Glsl(executable) => StateVectors::new(executable.linked.state.iter().copied()),
            Code::Assembly(_, program) => {
                let parameters = program.parameters.iter().enumerate();
                StateVectors::new(parameters.filter_map(|(index, parameter)| match parameter {
                    Parameter::State(vector) => Some((4 * index, *vector)),
                    _ => None,
                }))
            }
        };
        Self {
            code,
            state,
            words: Vec::new(),
            last_words: Vec::new(),
        }
    }

    fn has_news_for(&self, shader: &Shader) -> bool {
        shader.uniforms().iter().any(|range| {
            let range = range.start as usize..range.end as usize;
            self.words.get(range.clone()) != self.last_words.get(range)
        })
    }

    /// Takes all words but those of the state.
    fn copy_uniforms(&mut self, targets: &[super::assembly::Target; 2]) -> GlResult {
        self.words.clear();
        match &self.code {
            Code::Glsl(executable) => {
                let store = executable.store.lock();
                self.words.try_reserve(store.len())?;
                self.words.extend_from_slice(&store);
            }
            Code::Assembly(object, program) => {
                let (env, contents) = (&targets[object.stage as usize].env, object.lock());
                self.words.extend(program.parameters.iter().flat_map(
                    |parameter| match *parameter {
                        Parameter::Env(index) => env.get(index.into()),
                        Parameter::Local(index) => contents.locals.get(index.into()),
                        Parameter::Constant(value) => value.map(f32::to_bits),
                        Parameter::State(_) => [0; 4],
                    },
                ));
            }
        }
        let growth = self.words.len().saturating_sub(self.last_words.len());
        Ok(self.last_words.try_reserve(growth)?)
    }
}

impl Context {
    /// Gives the renderer the shaders and their textures. Tells whether it had to.
    pub(in crate::context) fn update_programs(&mut self) -> bool {
        if self.dirty.intersects(Dirty::PROGRAM) {
            self.choose_programs();
        } else if self.programs.running.programs.is_empty()
            || !self.dirty.intersects(Dirty::TEXTURE)
        {
            return false;
        }
        let running = &self.programs.running;
        let programs = STAGES.map(|stage| {
            let code = running.code(stage)?;
            let samplers = code.samplers(stage).into_iter();
            Some(Program {
                shader: code.shader(stage)?.clone(),
                language: match code {
                    Code::Glsl(_) => Language::Glsl,
                    Code::Assembly(..) => Language::Assembly,
                },
                samplers: samplers.map(|it| self.sampler(it)).collect(),
                seamless: self.state.texture.seamless_cube_map,
            })
        });
        let lacks = |stage: Stage| {
            self.state.program.assembly[stage as usize] && programs[stage as usize].is_none()
        };
        self.programs.running.fault = if lacks(Stage::Vertex) {
            Some(GlError::InvalidOperation(
                "GL_VERTEX_PROGRAM_ARB is enabled, but the bound program is empty",
            ))
        } else if lacks(Stage::Fragment) {
            Some(GlError::InvalidOperation(
                "GL_FRAGMENT_PROGRAM_ARB is enabled, but the bound program is empty",
            ))
        } else {
            let in_use = self.programs.in_use.as_ref();
            in_use.and_then(|it| self.check_samplers(&it.executable).err())
        };
        self.renderer.set_programs(programs);
        true
    }

    /// A stage that the program in use lacks may have an assembly program (ARB_vertex_shader §2.15).
    fn choose_programs(&mut self) {
        let super::Programs {
            in_use,
            targets,
            running,
            ..
        } = &mut self.programs;
        running.programs.clear();
        let glsl = in_use.as_ref().map(|it| Code::Glsl(it.executable.clone()));
        running.programs.extend(glsl.map(Loaded::new));
        for (stage, target) in STAGES.into_iter().zip(targets) {
            if self.state.program.assembly[stage as usize]
                && running.code(stage).is_none()
                && let Some(program) = target.bound.lock().program.clone()
            {
                running
                    .programs
                    .push(Loaded::new(Code::Assembly(target.bound.clone(), program)));
            }
        }
        running.sources = running.programs.iter().map(|it| it.state.sources).collect();
    }

    /// Gives the renderer the uniforms of each stage that reads a changed one, or of `all` stages.
    pub(in crate::context) fn update_uniforms(&mut self, all: bool) -> GlResult {
        let super::Programs {
            targets, running, ..
        } = &mut self.programs;
        let dirty = if self.dirty.intersects(Dirty::PROGRAM) {
            Dirty::ALL
        } else {
            self.dirty
        };
        for loaded in &mut running.programs {
            let state_changed =
                loaded
                    .state
                    .update(&self.state, dirty, self.renderer.is_fixed_point());
            if dirty.intersects(Dirty::UNIFORMS) {
                loaded.copy_uniforms(targets)?;
            } else if !state_changed && !all {
                continue;
            }
            loaded.state.write(&mut loaded.words);
            for stage in STAGES {
                if loaded
                    .code
                    .shader(stage)
                    .is_some_and(|shader| all || loaded.has_news_for(shader))
                {
                    self.renderer.set_uniforms(stage, &loaded.words)?;
                }
            }
            loaded.last_words.clone_from(&loaded.words);
        }
        running.materials_drift = running.sources.intersects(Dirty::MATERIALS)
            && self.state.lighting.color_material.enabled;
        Ok(())
    }

    #[inline]
    pub(in crate::context) fn check_programs(&self) -> GlResult {
        self.programs.running.fault.map_or(Ok(()), Err)
    }
}
