//! The names of colour buffers (GL 1.5 table 4.3, ARB_framebuffer_object).

use super::{GlEnum, gl_enum};
use crate::error::GlError;
use crate::gl::{GL_COLOR_ATTACHMENT0, GL_NONE, GLenum};

gl_enum! {
    /// One or more of a window's colour buffers.
    pub enum WindowBuffers {
        FrontLeft = GL_FRONT_LEFT, FrontRight = GL_FRONT_RIGHT,
        BackLeft = GL_BACK_LEFT, BackRight = GL_BACK_RIGHT,
        Front = GL_FRONT, Back = GL_BACK, Left = GL_LEFT, Right = GL_RIGHT,
        FrontAndBack = GL_FRONT_AND_BACK,
        Aux0 = GL_AUX0, Aux1 = GL_AUX1, Aux2 = GL_AUX2, Aux3 = GL_AUX3,
    }
}

/// The argument of `glDrawBuffer` and `glReadBuffer`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ColorBuffers {
    #[default]
    None,
    Window(WindowBuffers),
    /// It may be past the last attachment point that exists.
    Attachment(usize),
}

impl TryFrom<GLenum> for ColorBuffers {
    type Error = GlError;

    fn try_from(name: GLenum) -> Result<Self, GlError> {
        const NAMED_ATTACHMENTS: GLenum = 32;
        match name.wrapping_sub(GL_COLOR_ATTACHMENT0) {
            _ if name == GL_NONE => Ok(Self::None),
            index @ ..NAMED_ATTACHMENTS => Ok(Self::Attachment(index as usize)),
            _ => name
                .try_into()
                .map(Self::Window)
                .map_err(|_| GlError::InvalidEnum("not the name of a colour buffer")),
        }
    }
}

impl GlEnum for ColorBuffers {
    fn to_gl(self) -> GLenum {
        match self {
            Self::None => GL_NONE,
            Self::Window(buffers) => buffers.to_gl(),
            Self::Attachment(index) => GL_COLOR_ATTACHMENT0 + index as GLenum,
        }
    }
}
