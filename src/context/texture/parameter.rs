//! `glTexParameter` and `glGetTexParameter` (GL 1.5 §3.8.4).

use crate::command::{Params, Values};
use crate::context::Context;
use crate::enums::TextureTarget;
use crate::error::{GlError, GlResult};
use crate::format::number::saturate;
use crate::gl::*;
use crate::limits::MAX_ANISOTROPY;
use crate::objects::texture::TextureObject;
use crate::texture::{Parameters, Wrap};

const UNKNOWN: GlError = GlError::InvalidEnum("not a texture parameter");

fn set(params: &mut Parameters, name: GLenum, value: Params) -> GlResult {
    let level =
        || u32::try_from(value.int()?).map_err(|_| GlError::InvalidValue("the level is negative"));
    match name {
        GL_TEXTURE_MIN_FILTER => params.min_filter = value.enumerant()?,
        GL_TEXTURE_MAG_FILTER => params.mag_filter = value.enumerant()?,
        GL_TEXTURE_WRAP_S => params.wrap[0] = value.enumerant()?,
        GL_TEXTURE_WRAP_T => params.wrap[1] = value.enumerant()?,
        GL_TEXTURE_WRAP_R => params.wrap[2] = value.enumerant()?,
        GL_TEXTURE_BORDER_COLOR => params.border_color = value.color()?,
        GL_TEXTURE_MIN_LOD => params.min_lod = value.float()?,
        GL_TEXTURE_MAX_LOD => params.max_lod = value.float()?,
        GL_TEXTURE_LOD_BIAS => params.lod_bias = value.float()?,
        GL_TEXTURE_BASE_LEVEL => params.base_level = level()?,
        GL_TEXTURE_MAX_LEVEL => params.max_level = level()?,
        GL_TEXTURE_COMPARE_MODE => params.compare_mode = value.enumerant()?,
        GL_TEXTURE_COMPARE_FUNC => params.compare_func = value.enumerant()?,
        GL_DEPTH_TEXTURE_MODE => params.depth_mode = value.enumerant()?,
        GL_TEXTURE_PRIORITY => params.priority = saturate(value.float()?),
        GL_GENERATE_MIPMAP => params.generate_mipmap = value.boolean()?,
        GL_TEXTURE_MAX_ANISOTROPY_EXT => {
            GlError::InvalidValue("the anisotropy is less than 1").unless(value.float()? >= 1.0)?;
            params.max_anisotropy = value.float()?.min(MAX_ANISOTROPY);
        }
        GL_TEXTURE_SWIZZLE_R..=GL_TEXTURE_SWIZZLE_A => {
            params.swizzle[(name - GL_TEXTURE_SWIZZLE_R) as usize] = value.enumerant()?;
        }
        GL_TEXTURE_SWIZZLE_RGBA => {
            for (swizzle, name) in params.swizzle.iter_mut().zip(value.ints::<4>()?) {
                *swizzle = (name as GLenum).try_into()?;
            }
        }
        _ => return Err(UNKNOWN),
    }
    Ok(())
}

/// ARB_texture_rectangle.
fn check_rectangle(params: &Parameters) -> GlResult {
    let repeats = params
        .wrap
        .iter()
        .any(|wrap| matches!(wrap, Wrap::Repeat | Wrap::MirroredRepeat));
    GlError::InvalidEnum("a rectangle texture cannot repeat").unless(!repeats)?;
    GlError::InvalidEnum("a rectangle texture has no mipmaps")
        .unless(params.min_filter.mipmap().is_none())?;
    // The extension names two different errors for this. GL 4.6 §8.10 settles it.
    GlError::InvalidOperation("the base level of a rectangle texture is 0")
        .unless(params.base_level == 0)
}

impl Context {
    pub(crate) fn tex_parameter(
        &mut self,
        target: GLenum,
        name: GLenum,
        value: Params,
    ) -> GlResult {
        let object = self.bound_texture(target.try_into()?).clone();
        let mut params = *object.lock().params();
        set(&mut params, name, value)?;
        if object.target == TextureTarget::Rectangle {
            check_rectangle(&params)?;
        }
        self.set_texture_params(&object, params);
        Ok(())
    }

    pub(in crate::context) fn set_texture_params(
        &mut self,
        object: &TextureObject,
        params: Parameters,
    ) {
        if *object.lock().params() != params {
            self.begin_texture_edit();
            object.lock().set_params(params);
        }
    }

    pub(crate) fn get_tex_parameter(&mut self, target: GLenum, name: GLenum) -> GlResult<Values> {
        let params = *self.bound_texture(target.try_into()?).lock().params();
        Ok(match name {
            GL_TEXTURE_MIN_FILTER => params.min_filter.into(),
            GL_TEXTURE_MAG_FILTER => params.mag_filter.into(),
            GL_TEXTURE_WRAP_S => params.wrap[0].into(),
            GL_TEXTURE_WRAP_T => params.wrap[1].into(),
            GL_TEXTURE_WRAP_R => params.wrap[2].into(),
            GL_TEXTURE_BORDER_COLOR => {
                let clamps = self
                    .state
                    .color
                    .clamp_fragment_color
                    .applies(self.draws_fixed_point());
                Values::color(
                    params
                        .border_color
                        .map(|c| if clamps { saturate(c) } else { c }),
                )
            }
            GL_TEXTURE_MIN_LOD => params.min_lod.into(),
            GL_TEXTURE_MAX_LOD => params.max_lod.into(),
            GL_TEXTURE_LOD_BIAS => params.lod_bias.into(),
            GL_TEXTURE_BASE_LEVEL => params.base_level.into(),
            GL_TEXTURE_MAX_LEVEL => params.max_level.into(),
            GL_TEXTURE_COMPARE_MODE => params.compare_mode.into(),
            GL_TEXTURE_COMPARE_FUNC => params.compare_func.into(),
            GL_DEPTH_TEXTURE_MODE => params.depth_mode.into(),
            GL_TEXTURE_PRIORITY => params.priority.into(),
            GL_TEXTURE_RESIDENT => true.into(),
            GL_GENERATE_MIPMAP => params.generate_mipmap.into(),
            GL_TEXTURE_MAX_ANISOTROPY_EXT => params.max_anisotropy.into(),
            GL_TEXTURE_SWIZZLE_R..=GL_TEXTURE_SWIZZLE_A => {
                params.swizzle[(name - GL_TEXTURE_SWIZZLE_R) as usize].into()
            }
            GL_TEXTURE_SWIZZLE_RGBA => params.swizzle.into(),
            _ => return Err(UNKNOWN),
        })
    }
}
