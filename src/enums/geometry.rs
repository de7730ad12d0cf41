//! Enums of primitives, transformation, lighting and rasterisation.

use super::{GlEnum, gl_enum};
use crate::error::GlError;
use crate::gl::*;
use crate::limits::MAX_PROGRAM_MATRICES;

gl_enum! {
    /// The modes of `glBegin` (GL 1.5 §2.6.1).
    pub enum Primitive {
        Points = GL_POINTS, Lines = GL_LINES, LineLoop = GL_LINE_LOOP, LineStrip = GL_LINE_STRIP,
        Triangles = GL_TRIANGLES, TriangleStrip = GL_TRIANGLE_STRIP, TriangleFan = GL_TRIANGLE_FAN,
        Quads = GL_QUADS, QuadStrip = GL_QUAD_STRIP, Polygon = GL_POLYGON,
    }

    pub enum TexGenCoord { S = GL_S, T = GL_T, R = GL_R, Q = GL_Q }

    pub enum TexGenMode {
        ObjectLinear = GL_OBJECT_LINEAR, EyeLinear = GL_EYE_LINEAR, SphereMap = GL_SPHERE_MAP,
        ReflectionMap = GL_REFLECTION_MAP, NormalMap = GL_NORMAL_MAP,
    }

    pub enum ShadeModel { Flat = GL_FLAT, Smooth = GL_SMOOTH }

    /// The material properties that follow the current colour (GL 1.5 §2.14.3).
    pub enum ColorMaterialMode {
        Ambient = GL_AMBIENT, Diffuse = GL_DIFFUSE, Specular = GL_SPECULAR, Emission = GL_EMISSION,
        AmbientAndDiffuse = GL_AMBIENT_AND_DIFFUSE,
    }

    pub enum ColorControl {
        SingleColor = GL_SINGLE_COLOR, SeparateSpecular = GL_SEPARATE_SPECULAR_COLOR,
    }

    pub enum ProvokingVertex {
        First = GL_FIRST_VERTEX_CONVENTION, Last = GL_LAST_VERTEX_CONVENTION,
    }

    pub enum Winding { Clockwise = GL_CW, CounterClockwise = GL_CCW }

    /// The corner of the viewport at which x and y are -1 (ARB_clip_control).
    pub enum ClipOrigin { LowerLeft = GL_LOWER_LEFT, UpperLeft = GL_UPPER_LEFT }

    /// The depths that the view volume spans (ARB_clip_control).
    pub enum ClipDepth { NegativeOneToOne = GL_NEGATIVE_ONE_TO_ONE, ZeroToOne = GL_ZERO_TO_ONE }

    pub enum PolygonMode { Point = GL_POINT, Line = GL_LINE, Fill = GL_FILL }

    pub enum SpriteOrigin { LowerLeft = GL_LOWER_LEFT, UpperLeft = GL_UPPER_LEFT }

    pub enum RenderMode { Render = GL_RENDER, Select = GL_SELECT, Feedback = GL_FEEDBACK }

    pub enum Hint { Fastest = GL_FASTEST, Nicest = GL_NICEST, DontCare = GL_DONT_CARE }

    pub enum ListMode { Compile = GL_COMPILE, CompileAndExecute = GL_COMPILE_AND_EXECUTE }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatrixMode {
    Modelview,
    Projection,
    Texture,
    Color,
    /// `GL_MATRIXi_ARB`.
    Program(u8),
}

impl TryFrom<GLenum> for MatrixMode {
    type Error = GlError;

    #[inline]
    fn try_from(value: GLenum) -> Result<Self, GlError> {
        Ok(match value {
            GL_MODELVIEW => Self::Modelview,
            GL_PROJECTION => Self::Projection,
            GL_TEXTURE => Self::Texture,
            GL_COLOR => Self::Color,
            GL_MATRIX0_ARB.. if ((value - GL_MATRIX0_ARB) as usize) < MAX_PROGRAM_MATRICES => {
                Self::Program((value - GL_MATRIX0_ARB) as u8)
            }
            _ => {
                return Err(GlError::InvalidEnum(
                    "expected one of GL_MODELVIEW GL_PROJECTION GL_TEXTURE GL_COLOR, \
                     or a program matrix",
                ));
            }
        })
    }
}

impl GlEnum for MatrixMode {
    fn to_gl(self) -> GLenum {
        match self {
            Self::Modelview => GL_MODELVIEW,
            Self::Projection => GL_PROJECTION,
            Self::Texture => GL_TEXTURE,
            Self::Color => GL_COLOR,
            Self::Program(index) => GL_MATRIX0_ARB + GLenum::from(index),
        }
    }
}
