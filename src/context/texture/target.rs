//! The `target` and `level` arguments of the commands on texture images.

use crate::enums::TextureTarget;
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::texture::Slot;

const WRONG_TARGET: GlError = GlError::InvalidEnum("the command does not take this texture target");

/// The target that a `GL_PROXY_TEXTURE` name stands in for.
pub(in crate::context) fn proxied(name: GLenum) -> Option<TextureTarget> {
    Some(match name {
        GL_PROXY_TEXTURE_1D => TextureTarget::D1,
        GL_PROXY_TEXTURE_2D => TextureTarget::D2,
        GL_PROXY_TEXTURE_3D => TextureTarget::D3,
        GL_PROXY_TEXTURE_RECTANGLE => TextureTarget::Rectangle,
        GL_PROXY_TEXTURE_CUBE_MAP => TextureTarget::CubeMap,
        _ => return None,
    })
}

/// One image of the texture that is bound to a target, or of the target's proxy.
#[derive(Clone, Copy)]
pub(in crate::context) struct ImageName {
    pub target: TextureTarget,
    pub slot: Slot,
    pub is_proxy: bool,
}

impl ImageName {
    /// Some commands take targets of any number of `dimensions`.
    pub fn or_proxy(name: GLenum, level: i32, dimensions: Option<usize>) -> GlResult<Self> {
        let (target, face) = match (name, proxied(name)) {
            (_, Some(target)) => (target, 0),
            (GL_TEXTURE_CUBE_MAP, _) => {
                return Err(GlError::InvalidEnum("name one face of the cube map"));
            }
            (GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z, _) => (
                TextureTarget::CubeMap,
                (name - GL_TEXTURE_CUBE_MAP_POSITIVE_X) as usize,
            ),
            _ => (name.try_into().map_err(|_| WRONG_TARGET)?, 0),
        };
        WRONG_TARGET
            .unless(dimensions.is_none_or(|dimensions| dimensions == target.dimensions()))?;
        let level = u32::try_from(level)
            .ok()
            .filter(|&level| level < target.max_levels());
        let level = level.ok_or(GlError::InvalidValue("the target has no such mipmap level"))?;
        Ok(Self {
            target,
            slot: Slot { level, face },
            is_proxy: proxied(name).is_some(),
        })
    }

    pub fn new(name: GLenum, level: i32, dimensions: Option<usize>) -> GlResult<Self> {
        WRONG_TARGET.unless(proxied(name).is_none())?;
        Self::or_proxy(name, level, dimensions)
    }
}
