//! The settings of points, lines, polygons and multisampling (GL 1.5 §3.2 to §3.5), and hints.

use super::{Context, unit_range};
use crate::command::Params;
use crate::enums::{Face, Hint};
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::state::{Dirty, Hints};

impl Context {
    pub(crate) fn point_size(&mut self, size: f32) -> GlResult {
        GlError::InvalidValue("the size must be positive").unless(size > 0.0)?;
        self.set(Dirty::RASTER, size, |state| &mut state.point.size)
    }

    pub(crate) fn point_parameter(&mut self, name: GLenum, params: Params) -> GlResult {
        self.check_offered(name)?;
        let mut point = self.state.point;
        match name {
            GL_POINT_SIZE_MIN => point.min_size = params.not_negative()?,
            GL_POINT_SIZE_MAX => point.max_size = params.not_negative()?,
            GL_POINT_FADE_THRESHOLD_SIZE => point.fade_threshold = params.not_negative()?,
            GL_POINT_DISTANCE_ATTENUATION => point.attenuation = params.floats()?,
            GL_POINT_SPRITE_COORD_ORIGIN => point.sprite_origin = params.enumerant()?,
            _ => return Err(GlError::InvalidEnum("not a parameter of points")),
        }
        self.set(Dirty::RASTER, point, |state| &mut state.point)
    }

    pub(crate) fn line_width(&mut self, width: f32) -> GlResult {
        GlError::InvalidValue("the width must be positive").unless(width > 0.0)?;
        self.set(Dirty::RASTER, width, |state| &mut state.line.width)
    }

    pub(crate) fn line_stipple(&mut self, factor: i32, pattern: u16) -> GlResult {
        let repeat = factor.clamp(1, 256) as u32;
        self.set(Dirty::RASTER, repeat, |state| {
            &mut state.line.stipple_repeat
        })?;
        self.set(Dirty::RASTER, pattern, |state| {
            &mut state.line.stipple_pattern
        })
    }

    pub(crate) fn cull_face(&mut self, face: GLenum) -> GlResult {
        self.set(Dirty::RASTER, face.try_into()?, |state| {
            &mut state.polygon.cull_face
        })
    }

    pub(crate) fn front_face(&mut self, winding: GLenum) -> GlResult {
        self.set(Dirty::RASTER, winding.try_into()?, |state| {
            &mut state.polygon.front_face
        })
    }

    pub(crate) fn polygon_mode(&mut self, face: GLenum, mode: GLenum) -> GlResult {
        let (face, mode) = (Face::try_from(face)?, mode.try_into()?);
        face.sides().iter().try_for_each(|&side| {
            self.set(Dirty::RASTER, mode, |state| {
                &mut state.polygon.mode[side as usize]
            })
        })
    }

    pub(crate) fn polygon_offset(&mut self, factor: f32, units: f32) -> GlResult {
        self.set(Dirty::RASTER, factor, |state| {
            &mut state.polygon.offset_factor
        })?;
        self.set(Dirty::RASTER, units, |state| {
            &mut state.polygon.offset_units
        })
    }

    /// `glPolygonOffsetEXT`, whose bias is a fraction of the whole depth range.
    pub(crate) fn polygon_offset_bias(&mut self, factor: f32, bias: f32) -> GlResult {
        let units = bias * self.depth_units();
        self.polygon_offset(factor, units)
    }

    /// The number of units of polygon offset in the whole depth range.
    pub(super) fn depth_units(&mut self) -> f32 {
        // As in `DepthScale::resolution`: window depth has no finer steps than 23 bits.
        let bits = self
            .framebuffer_value(GL_DEPTH_BITS)
            .clamp(1, f32::MANTISSA_DIGITS - 1);
        ((1 << bits) - 1) as f32
    }

    pub(crate) fn sample_coverage(&mut self, value: f32, invert: GLboolean) -> GlResult {
        let value = unit_range(value.into()) as f32;
        self.set(Dirty::RASTER, value, |state| {
            &mut state.multisample.coverage_value
        })?;
        self.set(Dirty::RASTER, invert != 0, |state| {
            &mut state.multisample.coverage_invert
        })
    }

    /// Hints are kept for `glGet` only: we always give the nicest result.
    pub(crate) fn hint(&mut self, target: GLenum, mode: GLenum) -> GlResult {
        self.check_offered(target)?;
        let place = hint_named(&mut self.state.hints, target);
        *place.ok_or(GlError::InvalidEnum("there is no such hint"))? = mode.try_into()?;
        Ok(())
    }
}

pub(super) fn hint_named(hints: &mut Hints, name: GLenum) -> Option<&mut Hint> {
    Some(match name {
        GL_PERSPECTIVE_CORRECTION_HINT => &mut hints.perspective_correction,
        GL_POINT_SMOOTH_HINT => &mut hints.point_smooth,
        GL_LINE_SMOOTH_HINT => &mut hints.line_smooth,
        GL_POLYGON_SMOOTH_HINT => &mut hints.polygon_smooth,
        GL_FOG_HINT => &mut hints.fog,
        GL_GENERATE_MIPMAP_HINT => &mut hints.generate_mipmap,
        GL_TEXTURE_COMPRESSION_HINT => &mut hints.texture_compression,
        GL_FRAGMENT_SHADER_DERIVATIVE_HINT => &mut hints.fragment_shader_derivative,
        _ => return None,
    })
}
