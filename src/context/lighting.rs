//! Lights, the light model and shading (GL 1.5 §2.14). Materials are per-vertex data.

use super::Context;
use crate::command::{Params, Values};
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::limits::MAX_LIGHTS;
use crate::state::Dirty;

const NOT_OF_A_LIGHT: GlError = GlError::InvalidEnum("not a parameter of a light");

impl Context {
    pub(crate) fn light(&mut self, light: GLenum, name: GLenum, params: Params) -> GlResult {
        let index = light_index(light)?;
        let mut light = self.state.lighting.lights[index];
        let modelview = &self.state.matrices.modelview;
        match name {
            GL_AMBIENT => light.ambient = params.color()?,
            GL_DIFFUSE => light.diffuse = params.color()?,
            GL_SPECULAR => light.specular = params.color()?,
            GL_POSITION => light.position = modelview.transform(params.floats()?),
            GL_SPOT_DIRECTION => {
                let [x, y, z] = params.floats()?;
                let [x, y, z, _] = modelview.transform([x, y, z, 0.0]);
                light.spot_direction = [x, y, z];
            }
            GL_SPOT_EXPONENT => {
                light.spot_exponent = params.float()?;
                GlError::InvalidValue("the spot exponent must be from 0 to 128")
                    .unless((0.0..=128.0).contains(&light.spot_exponent))?;
            }
            GL_SPOT_CUTOFF => {
                light.spot_cutoff = params.float()?;
                GlError::InvalidValue("the spot cutoff must be from 0 to 90, or 180")
                    .unless(matches!(light.spot_cutoff, 0.0..=90.0 | 180.0))?;
            }
            GL_CONSTANT_ATTENUATION..=GL_QUADRATIC_ATTENUATION => {
                let term = (name - GL_CONSTANT_ATTENUATION) as usize;
                light.attenuation[term] = params.not_negative()?;
            }
            _ => return Err(NOT_OF_A_LIGHT),
        }
        self.set(Dirty::LIGHTING, light, |state| {
            &mut state.lighting.lights[index]
        })
    }

    pub(crate) fn get_light(&mut self, light: GLenum, name: GLenum) -> GlResult<Values> {
        let light = &self.state.lighting.lights[light_index(light)?];
        Ok(match name {
            GL_AMBIENT => Values::color(light.ambient),
            GL_DIFFUSE => Values::color(light.diffuse),
            GL_SPECULAR => Values::color(light.specular),
            GL_POSITION => light.position.into(),
            GL_SPOT_DIRECTION => light.spot_direction.into(),
            GL_SPOT_EXPONENT => light.spot_exponent.into(),
            GL_SPOT_CUTOFF => light.spot_cutoff.into(),
            GL_CONSTANT_ATTENUATION => light.attenuation[0].into(),
            GL_LINEAR_ATTENUATION => light.attenuation[1].into(),
            GL_QUADRATIC_ATTENUATION => light.attenuation[2].into(),
            _ => return Err(NOT_OF_A_LIGHT),
        })
    }

    pub(crate) fn light_model(&mut self, name: GLenum, params: Params) -> GlResult {
        let mut model = self.state.lighting.model;
        let mut dirty = Dirty::LIGHTING;
        match name {
            GL_LIGHT_MODEL_AMBIENT => model.ambient = params.color()?,
            GL_LIGHT_MODEL_LOCAL_VIEWER => model.local_viewer = params.boolean()?,
            GL_LIGHT_MODEL_TWO_SIDE => model.two_side = params.boolean()?,
            GL_LIGHT_MODEL_COLOR_CONTROL => {
                model.color_control = params.enumerant()?;
                // It decides on the colour sum too (GL 1.5 §3.9).
                dirty |= Dirty::FRAGMENT;
            }
            _ => return Err(GlError::InvalidEnum("not a parameter of the light model")),
        }
        self.set(dirty, model, |state| &mut state.lighting.model)
    }

    pub(crate) fn shade_model(&mut self, model: GLenum) -> GlResult {
        self.set(Dirty::LIGHTING, model.try_into()?, |state| {
            &mut state.lighting.shade_model
        })
    }

    pub(crate) fn provoking_vertex(&mut self, mode: GLenum) -> GlResult {
        self.set(Dirty::RASTER, mode.try_into()?, |state| {
            &mut state.lighting.provoking_vertex
        })
    }
}

fn light_index(light: GLenum) -> GlResult<usize> {
    let index = light.wrapping_sub(GL_LIGHT0) as usize;
    GlError::InvalidEnum("there is no such light").unless(index < MAX_LIGHTS)?;
    Ok(index)
}
