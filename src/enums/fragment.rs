//! Enums of texture environments, fog and the per-fragment operations.

use super::{GlEnum, gl_enum};
use crate::error::GlError;
use crate::gl::*;
use crate::limits::MAX_TEXTURE_UNITS;

gl_enum! {
    /// How an incoming value is tested against a stored one (GL 1.5 §4.1.4 to §4.1.6).
    pub enum Compare {
        Never = GL_NEVER, Less = GL_LESS, Equal = GL_EQUAL, LessEqual = GL_LEQUAL,
        Greater = GL_GREATER, NotEqual = GL_NOTEQUAL, GreaterEqual = GL_GEQUAL, Always = GL_ALWAYS,
    }

    /// GL 1.5 §4.1.10. `op as u8` is the operation's truth table: bits 0 to 3 give the result
    /// for a source and destination bit of (1, 1), (1, 0), (0, 1) and (0, 0).
    pub enum LogicOp {
        Clear = GL_CLEAR, And = GL_AND, AndReverse = GL_AND_REVERSE, Copy = GL_COPY,
        AndInverted = GL_AND_INVERTED, Noop = GL_NOOP, Xor = GL_XOR, Or = GL_OR,
        Nor = GL_NOR, Equiv = GL_EQUIV, Invert = GL_INVERT, OrReverse = GL_OR_REVERSE,
        CopyInverted = GL_COPY_INVERTED, OrInverted = GL_OR_INVERTED, Nand = GL_NAND, Set = GL_SET,
    }

    pub enum BlendFactor {
        Zero = GL_ZERO, One = GL_ONE,
        SrcColor = GL_SRC_COLOR, OneMinusSrcColor = GL_ONE_MINUS_SRC_COLOR,
        DstColor = GL_DST_COLOR, OneMinusDstColor = GL_ONE_MINUS_DST_COLOR,
        SrcAlpha = GL_SRC_ALPHA, OneMinusSrcAlpha = GL_ONE_MINUS_SRC_ALPHA,
        DstAlpha = GL_DST_ALPHA, OneMinusDstAlpha = GL_ONE_MINUS_DST_ALPHA,
        ConstantColor = GL_CONSTANT_COLOR, OneMinusConstantColor = GL_ONE_MINUS_CONSTANT_COLOR,
        ConstantAlpha = GL_CONSTANT_ALPHA, OneMinusConstantAlpha = GL_ONE_MINUS_CONSTANT_ALPHA,
        SrcAlphaSaturate = GL_SRC_ALPHA_SATURATE,
    }

    pub enum BlendEquation {
        Add = GL_FUNC_ADD, Subtract = GL_FUNC_SUBTRACT, ReverseSubtract = GL_FUNC_REVERSE_SUBTRACT,
        Min = GL_MIN, Max = GL_MAX,
        /// EXT_blend_logic_op. `ColorBuffer::logic_op` accounts for it.
        LogicOp = GL_LOGIC_OP,
    }

    pub enum StencilOp {
        Keep = GL_KEEP, Zero = GL_ZERO, Replace = GL_REPLACE, Increment = GL_INCR,
        Decrement = GL_DECR, Invert = GL_INVERT, IncrementWrap = GL_INCR_WRAP,
        DecrementWrap = GL_DECR_WRAP,
    }

    /// ARB_color_buffer_float.
    pub enum ClampColor { Off = GL_FALSE, On = GL_TRUE, FixedOnly = GL_FIXED_ONLY }

    pub enum FogMode { Linear = GL_LINEAR, Exp = GL_EXP, Exp2 = GL_EXP2 }

    pub enum FogSource { FragmentDepth = GL_FRAGMENT_DEPTH, FogCoord = GL_FOG_COORD }

    /// NV_fog_distance.
    pub enum FogDistance {
        EyeRadial = GL_EYE_RADIAL_NV, EyePlane = GL_EYE_PLANE,
        EyePlaneAbsolute = GL_EYE_PLANE_ABSOLUTE_NV,
    }

    /// The kinds of texture object, from the lowest priority to the highest (GL 1.5 §3.8.15).
    pub enum TextureTarget {
        D1 = GL_TEXTURE_1D, D2 = GL_TEXTURE_2D, Rectangle = GL_TEXTURE_RECTANGLE,
        D3 = GL_TEXTURE_3D, CubeMap = GL_TEXTURE_CUBE_MAP,
    }

    pub enum TexEnvMode {
        Replace = GL_REPLACE, Modulate = GL_MODULATE, Decal = GL_DECAL, Blend = GL_BLEND,
        Add = GL_ADD, Combine = GL_COMBINE, Combine4 = GL_COMBINE4_NV,
    }

    pub enum CombineFunction {
        Replace = GL_REPLACE, Modulate = GL_MODULATE, Add = GL_ADD, AddSigned = GL_ADD_SIGNED,
        Interpolate = GL_INTERPOLATE, Subtract = GL_SUBTRACT, Dot3Rgb = GL_DOT3_RGB,
        Dot3Rgba = GL_DOT3_RGBA,
        /// The two functions of EXT_texture_env_dot3 ignore the scale.
        Dot3RgbUnscaled = GL_DOT3_RGB_EXT,
        Dot3RgbaUnscaled = GL_DOT3_RGBA_EXT,
    }

    pub enum CombineOperand {
        Color = GL_SRC_COLOR, OneMinusColor = GL_ONE_MINUS_SRC_COLOR,
        Alpha = GL_SRC_ALPHA, OneMinusAlpha = GL_ONE_MINUS_SRC_ALPHA,
    }
}

impl ClampColor {
    /// Whether colours are clamped, given that every colour buffer concerned is fixed-point or not.
    pub fn applies(self, fixed_point: bool) -> bool {
        self == Self::On || (self == Self::FixedOnly && fixed_point)
    }
}

impl TextureTarget {
    pub const ALL: [Self; 5] = [Self::D1, Self::D2, Self::Rectangle, Self::D3, Self::CubeMap];
    pub const COUNT: usize = Self::ALL.len();
}

/// The number of the texture unit named `GL_TEXTUREi`.
#[inline]
pub fn texture_unit(name: GLenum) -> Result<usize, GlError> {
    let unit = name.wrapping_sub(GL_TEXTURE0) as usize;
    GlError::InvalidEnum("there is no such texture unit").unless(unit < MAX_TEXTURE_UNITS)?;
    Ok(unit)
}

/// An argument of a texture combiner (GL 1.5 tables 3.25 and 3.26).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CombineSource {
    Texture,
    /// The texture of this unit.
    Unit(u8),
    Constant,
    PrimaryColor,
    Previous,
    /// NV_texture_env_combine4.
    Zero,
}

impl TryFrom<GLenum> for CombineSource {
    type Error = GlError;

    fn try_from(value: GLenum) -> Result<Self, GlError> {
        Ok(match value {
            GL_TEXTURE => Self::Texture,
            GL_CONSTANT => Self::Constant,
            GL_PRIMARY_COLOR => Self::PrimaryColor,
            GL_PREVIOUS => Self::Previous,
            GL_ZERO => Self::Zero,
            _ => match texture_unit(value) {
                Ok(unit) => Self::Unit(unit as u8),
                Err(_) => return Err(GlError::InvalidEnum("not a source for a combiner")),
            },
        })
    }
}

impl GlEnum for CombineSource {
    fn to_gl(self) -> GLenum {
        match self {
            Self::Texture => GL_TEXTURE,
            Self::Unit(unit) => GL_TEXTURE0 + GLenum::from(unit),
            Self::Constant => GL_CONSTANT,
            Self::PrimaryColor => GL_PRIMARY_COLOR,
            Self::Previous => GL_PREVIOUS,
            Self::Zero => GL_ZERO,
        }
    }
}
