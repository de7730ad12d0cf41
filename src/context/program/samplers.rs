//! The textures that shaders sample, and validation (GL 2.1 §2.15.3, §2.15.4).

use super::STAGES;
use crate::context::Context;
use crate::error::{GlError, GlResult};
use crate::limits::{MAX_COMBINED_TEXTURE_IMAGE_UNITS, MAX_TEXTURE_UNITS};
use crate::objects::executable::Executable;
use crate::shader::interface::{SamplerType, Stage};
use crate::texture::sample::Sampler;

/// An entry of a shader's table of samplers, and the unit that it names now.
#[derive(Clone, Copy)]
pub(super) struct SamplerUse {
    pub unit: usize,
    pub ty: SamplerType,
}

impl SamplerUse {
    pub fn of_stage(executable: &Executable, stage: Stage) -> Vec<Self> {
        let store = executable.store.lock();
        let stage = executable.linked.stages[stage as usize].iter();
        let slots = stage.flat_map(|stage| &stage.samplers);
        slots
            .map(|slot| Self {
                unit: store[slot.offset] as usize,
                ty: slot.ty,
            })
            .collect()
    }

    /// The entries of both stages that are really looked up.
    fn active(executable: &Executable) -> Vec<Self> {
        let mut active = Vec::new();
        for (stage, linked) in STAGES.into_iter().zip(&executable.linked.stages) {
            let table = Self::of_stage(executable, stage);
            let entries = linked.iter().flat_map(|linked| linked.shader.samplers());
            active.extend(entries.map(|&entry| table[entry as usize]));
        }
        active
    }
}

impl Context {
    /// `None` if the texture is incomplete.
    pub(super) fn sampler(&self, SamplerUse { unit, ty }: SamplerUse) -> Option<Sampler> {
        // A unit that was never active has the default textures, and no bias.
        let (bound, bias) = match self.textures.bound.get(unit) {
            Some(bound) => (bound, self.unit(unit).lod_bias),
            None => (&self.textures.defaults, 0.0),
        };
        let texture = bound[ty.target as usize].sampled(self.shared_palette())?;
        Some(Sampler::for_shader(texture, bias, ty.shadow))
    }

    /// Refuses a program that reads two targets of one unit.
    pub(super) fn check_samplers(&self, executable: &Executable) -> GlResult {
        let uses = SamplerUse::active(executable);
        // Samplers start at 0. Drivers run a program that has set none, and programs validate so.
        if uses.iter().all(|it| it.unit == 0) {
            return Ok(());
        }
        let mut targets = [None; MAX_COMBINED_TEXTURE_IMAGE_UNITS];
        for &SamplerUse { unit, ty } in &uses {
            GlError::InvalidOperation("two samplers of different types name the same texture unit")
                .unless(*targets[unit].get_or_insert(ty.target) == ty.target)?;
        }
        let fixed_function = executable.linked.stages[Stage::Fragment as usize].is_none()
            && !self.state.program.assembly[Stage::Fragment as usize];
        let mut fixed = self
            .state
            .texture
            .units
            .iter()
            .zip(&targets[..MAX_TEXTURE_UNITS]);
        let clashes =
            fixed.any(|(unit, &sampled)| unit.target().zip(sampled).is_some_and(|(a, b)| a != b));
        GlError::InvalidOperation("a sampler names a unit on which another target is enabled")
            .unless(!(fixed_function && clashes))
    }

    pub(crate) fn validate_program(&mut self, name: u32) -> GlResult {
        let mut table = self.shared.programs.lock();
        table.program(name)?;
        let outcome = table
            .executable(name)
            .and_then(|it| self.check_samplers(&it));
        table.program(name)?.validated = outcome.is_ok();
        table.object(name)?.log = outcome.map_or_else(
            |error| format!("error: {}\n", error.rule()),
            |()| String::new(),
        );
        Ok(())
    }

    /// For `RELICGL_DEBUG`.
    pub(in crate::context) fn samples_incomplete_texture(&self) -> bool {
        let in_use = self.programs.in_use.iter();
        let mut uses = in_use.flat_map(|it| SamplerUse::active(&it.executable));
        uses.any(|it| self.sampler(it).is_none())
    }
}
