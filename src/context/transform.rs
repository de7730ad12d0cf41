//! The viewport, clip planes and texture coordinate generation (GL 1.5 §2.11, §2.12).

use super::{Context, unit_range};
use crate::command::{Params, Values};
use crate::enums::{TexGenCoord, TexGenMode};
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::limits::{MAX_CLIP_PLANES, MAX_VIEWPORT_SIZE};
use crate::state::{Dirty, Viewport};

const NOT_OF_TEXGEN: GlError = GlError::InvalidEnum("not a parameter of glTexGen");

impl Context {
    pub(crate) fn viewport(&mut self, [x, y, width, height]: [i32; 4]) -> GlResult {
        let viewport = Viewport {
            origin: [x, y],
            size: checked_size([width, height])?.map(|side| side.min(MAX_VIEWPORT_SIZE)),
            ..self.state.viewport
        };
        self.set(Dirty::TRANSFORM, viewport, |state| &mut state.viewport)?;
        self.refresh_drawables();
        Ok(())
    }

    pub(crate) fn depth_range(&mut self, range: [f64; 2]) -> GlResult {
        self.set(Dirty::TRANSFORM, range.map(unit_range), |state| {
            &mut state.viewport.depth_range
        })
    }

    /// ARB_clip_control.
    pub(crate) fn clip_control(&mut self, origin: GLenum, depth: GLenum) -> GlResult {
        let (origin, depth) = (origin.try_into()?, depth.try_into()?);
        self.set(Dirty::TRANSFORM, origin, |state| {
            &mut state.transform.clip_origin
        })?;
        self.set(Dirty::TRANSFORM, depth, |state| {
            &mut state.transform.clip_depth
        })
    }

    pub(crate) fn clip_plane(&mut self, plane: GLenum, equation: [f64; 4]) -> GlResult {
        let index = clip_plane_index(plane)?;
        let equation = self.state.matrices.modelview.transform_plane(equation);
        self.set(Dirty::TRANSFORM, equation, |state| {
            &mut state.transform.clip_planes[index].equation
        })
    }

    pub(crate) fn get_clip_plane(&mut self, plane: GLenum) -> GlResult<Values> {
        Ok(self.state.transform.clip_planes[clip_plane_index(plane)?]
            .equation
            .into())
    }

    pub(crate) fn tex_gen(&mut self, coord: GLenum, name: GLenum, params: Params) -> GlResult {
        let (unit, coord) = (
            self.state.texture.coordinate_unit()?,
            TexGenCoord::try_from(coord)?,
        );
        let mut texgen = self.state.texture.units[unit].texgen[coord as usize];
        match name {
            GL_TEXTURE_GEN_MODE => {
                texgen.mode = params.enumerant()?;
                let coordinates = match texgen.mode {
                    TexGenMode::SphereMap => 2,
                    TexGenMode::ReflectionMap | TexGenMode::NormalMap => 3,
                    TexGenMode::ObjectLinear | TexGenMode::EyeLinear => 4,
                };
                GlError::InvalidEnum("this mode does not generate this coordinate")
                    .unless((coord as usize) < coordinates)?;
            }
            GL_OBJECT_PLANE => texgen.object_plane = params.floats()?,
            GL_EYE_PLANE => {
                let plane = params.floats()?.map(f64::from);
                let in_eye_space = self.state.matrices.modelview.transform_plane(plane);
                texgen.eye_plane = in_eye_space.map(|part| part as f32);
            }
            _ => return Err(NOT_OF_TEXGEN),
        }
        self.set(Dirty::TRANSFORM, texgen, |state| {
            &mut state.texture.units[unit].texgen[coord as usize]
        })
    }

    pub(crate) fn get_tex_gen(&mut self, coord: GLenum, name: GLenum) -> GlResult<Values> {
        let unit = &self.state.texture.units[self.state.texture.coordinate_unit()?];
        let texgen = &unit.texgen[TexGenCoord::try_from(coord)? as usize];
        Ok(match name {
            GL_TEXTURE_GEN_MODE => texgen.mode.into(),
            GL_OBJECT_PLANE => texgen.object_plane.into(),
            GL_EYE_PLANE => texgen.eye_plane.into(),
            _ => return Err(NOT_OF_TEXGEN),
        })
    }
}

pub(super) fn checked_size(size: [i32; 2]) -> GlResult<[u32; 2]> {
    GlError::InvalidValue("the width or height is negative")
        .unless(size[0] >= 0 && size[1] >= 0)?;
    Ok(size.map(i32::cast_unsigned))
}

fn clip_plane_index(plane: GLenum) -> GlResult<usize> {
    let index = plane.wrapping_sub(GL_CLIP_PLANE0) as usize;
    GlError::InvalidEnum("there is no such clip plane").unless(index < MAX_CLIP_PLANES)?;
    Ok(index)
}
