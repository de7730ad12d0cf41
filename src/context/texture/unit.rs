//! The active texture unit and its environment (GL 1.5 §3.8.13).

use crate::command::{Params, Values};
use crate::context::Context;
use crate::enums::{CombineFunction, CombineOperand, TexEnvMode};
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::limits::{MAX_COMBINED_TEXTURE_IMAGE_UNITS, MAX_TEXTURE_UNITS};
use crate::state::{Combiner, Dirty, TexEnv, TextureUnit};
use crate::sys::float_mode;

const NOT_OF_TARGET: GlError = GlError::InvalidEnum("not a target and parameter of glTexEnv");

/// A parameter of one of the two combiners.
enum CombinerPart {
    Function,
    Source(usize),
    Operand(usize),
    Scale,
}

/// The part that `name` means, and whether it is of the alpha combiner.
fn combiner_part(name: GLenum) -> GlResult<(CombinerPart, bool)> {
    use CombinerPart::*;
    let after = |first: GLenum| (name - first) as usize;
    Ok(match name {
        GL_COMBINE_RGB => (Function, false),
        GL_COMBINE_ALPHA => (Function, true),
        GL_SRC0_RGB..=GL_SOURCE3_RGB_NV => (Source(after(GL_SRC0_RGB)), false),
        GL_SRC0_ALPHA..=GL_SOURCE3_ALPHA_NV => (Source(after(GL_SRC0_ALPHA)), true),
        GL_OPERAND0_RGB..=GL_OPERAND3_RGB_NV => (Operand(after(GL_OPERAND0_RGB)), false),
        GL_OPERAND0_ALPHA..=GL_OPERAND3_ALPHA_NV => (Operand(after(GL_OPERAND0_ALPHA)), true),
        GL_RGB_SCALE => (Scale, false),
        GL_ALPHA_SCALE => (Scale, true),
        _ => return Err(NOT_OF_TARGET),
    })
}

impl Context {
    /// The state of a unit that has been reached.
    pub(in crate::context) fn unit(&self, unit: usize) -> &TextureUnit {
        match unit.checked_sub(MAX_TEXTURE_UNITS) {
            None => &self.state.texture.units[unit],
            Some(later) => &self.textures.later_units[later],
        }
    }

    pub(in crate::context) fn active_unit(&self) -> &TextureUnit {
        self.unit(self.state.texture.active)
    }

    /// As `set`, for the state of the active unit.
    #[inline]
    pub(in crate::context) fn set_in_unit<T: PartialEq>(
        &mut self,
        dirty: Dirty,
        value: T,
        place: impl Fn(&mut TextureUnit) -> &mut T,
    ) -> GlResult {
        let unit = self.state.texture.active;
        let Some(later) = unit.checked_sub(MAX_TEXTURE_UNITS) else {
            return self.set(dirty, value, |state| place(&mut state.texture.units[unit]));
        };
        self.edit(dirty);
        *place(&mut self.textures.later_units[later]) = value;
        Ok(())
    }

    pub(crate) fn active_texture(&mut self, unit: GLenum) -> GlResult {
        let units = match self.level().has_shaders() {
            true => MAX_COMBINED_TEXTURE_IMAGE_UNITS,
            false => MAX_TEXTURE_UNITS,
        };
        let unit = unit.wrapping_sub(GL_TEXTURE0) as usize;
        GlError::InvalidEnum("there is no such texture unit").unless(unit < units)?;
        self.textures.reach(unit + 1);
        self.state.texture.active = unit;
        Ok(())
    }

    /// `glTexEnvi`, which runs in the host's floating-point mode.
    #[inline]
    pub(crate) fn tex_env_integer(&mut self, target: GLenum, name: GLenum, value: i32) -> GlResult {
        match (target, name) {
            (GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE) => self.tex_env_mode(value as GLenum),
            _ => float_mode::with_default(|| self.tex_env(target, name, value.into())),
        }
    }

    #[inline]
    fn tex_env_mode(&mut self, mode: GLenum) -> GlResult {
        let mode = match mode {
            // EXT_texture has a value of its own for this mode.
            GL_REPLACE_EXT => TexEnvMode::Replace,
            _ => mode.try_into()?,
        };
        self.set_in_unit(Dirty::TEXTURE_SWITCH, mode, |unit| &mut unit.env.mode)
    }

    pub(crate) fn tex_env(&mut self, target: GLenum, name: GLenum, params: Params) -> GlResult {
        match (target, name) {
            (GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE) => self.tex_env_mode(params.enumerant()?),
            (GL_TEXTURE_ENV, _) => {
                let env = changed_env(self.active_unit().env, name, params)?;
                self.set_in_unit(Dirty::TEXTURE, env, |unit| &mut unit.env)
            }
            (GL_TEXTURE_FILTER_CONTROL, GL_TEXTURE_LOD_BIAS) => {
                self.set_in_unit(Dirty::TEXTURE, params.float()?, |unit| &mut unit.lod_bias)
            }
            (GL_POINT_SPRITE, GL_COORD_REPLACE) => {
                self.state.texture.coordinate_unit()?;
                GlError::InvalidValue("expected GL_TRUE or GL_FALSE")
                    .unless(matches!(params.float()?, 0.0 | 1.0))?;
                self.set_in_unit(Dirty::RASTER, params.boolean()?, |unit| {
                    &mut unit.coord_replace
                })
            }
            _ => Err(NOT_OF_TARGET),
        }
    }

    pub(crate) fn get_tex_env(&mut self, target: GLenum, name: GLenum) -> GlResult<Values> {
        let unit = *self.active_unit();
        Ok(match (target, name) {
            (GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE) => unit.env.mode.into(),
            (GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR) => self.fragment_color(unit.env.color),
            (GL_TEXTURE_ENV, _) => {
                let (part, of_alpha) = combiner_part(name)?;
                let combiner = if of_alpha {
                    unit.env.alpha
                } else {
                    unit.env.rgb
                };
                match part {
                    CombinerPart::Function => combiner.function.into(),
                    CombinerPart::Source(index) => combiner.sources[index].into(),
                    CombinerPart::Operand(index) => combiner.operands[index].into(),
                    CombinerPart::Scale => combiner.scale.into(),
                }
            }
            (GL_TEXTURE_FILTER_CONTROL, GL_TEXTURE_LOD_BIAS) => unit.lod_bias.into(),
            (GL_POINT_SPRITE, GL_COORD_REPLACE) => {
                self.state.texture.coordinate_unit()?;
                unit.coord_replace.into()
            }
            _ => return Err(NOT_OF_TARGET),
        })
    }
}

fn changed_env(mut env: TexEnv, name: GLenum, params: Params) -> GlResult<TexEnv> {
    match name {
        GL_TEXTURE_ENV_COLOR => env.color = params.color()?,
        _ => {
            let (part, of_alpha) = combiner_part(name)?;
            let combiner = if of_alpha {
                &mut env.alpha
            } else {
                &mut env.rgb
            };
            match part {
                CombinerPart::Function => combiner.function = params.enumerant()?,
                CombinerPart::Source(index) => combiner.sources[index] = params.enumerant()?,
                CombinerPart::Operand(index) => combiner.operands[index] = params.enumerant()?,
                CombinerPart::Scale => {
                    let scale = params.float()?;
                    GlError::InvalidValue("the scale must be 1, 2 or 4")
                        .unless(matches!(scale, 1.0 | 2.0 | 4.0))?;
                    combiner.scale = scale as u8;
                }
            }
            GlError::InvalidEnum("this is for the RGB combiner only")
                .unless(suits_alpha(&env.alpha))?;
        }
    }
    Ok(env)
}

fn suits_alpha(combiner: &Combiner) -> bool {
    use CombineFunction::{Dot3Rgb, Dot3RgbUnscaled, Dot3Rgba, Dot3RgbaUnscaled};
    use CombineOperand::{Alpha, OneMinusAlpha};
    !matches!(
        combiner.function,
        Dot3Rgb | Dot3Rgba | Dot3RgbUnscaled | Dot3RgbaUnscaled
    ) && combiner
        .operands
        .iter()
        .all(|operand| matches!(operand, Alpha | OneMinusAlpha))
}
