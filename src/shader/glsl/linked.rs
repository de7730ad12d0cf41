//! A linked program, as the GL's commands see it.

use std::sync::Arc;

use crate::enums::TextureTarget;
use crate::gl::{self, GLenum};
use crate::shader::Shader;
use crate::shader::interface::{SamplerType, StateVector};

/// The type of each component of a vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Float,
    Int,
    Bool,
}

/// A type that has a `GLenum`: anything but a structure or an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Basic {
    /// Of one to four components. A scalar has one.
    Vector(Scalar, u8),
    Matrix {
        columns: u8,
        rows: u8,
    },
    Sampler(SamplerType),
}

impl Basic {
    /// The number of components, each of which is a word in the store of uniforms.
    pub const fn words(self) -> usize {
        match self {
            Self::Vector(_, size) => size as usize,
            Self::Matrix { columns, rows } => (columns * rows) as usize,
            Self::Sampler(_) => 1,
        }
    }

    /// The number of locations that an attribute takes.
    pub const fn columns(self) -> usize {
        match self {
            Self::Matrix { columns, .. } => columns as usize,
            _ => 1,
        }
    }

    pub fn to_gl(self) -> GLenum {
        use gl::*;
        match self {
            Self::Vector(scalar, size) => {
                (match scalar {
                    Scalar::Float => [GL_FLOAT, GL_FLOAT_VEC2, GL_FLOAT_VEC3, GL_FLOAT_VEC4],
                    Scalar::Int => [GL_INT, GL_INT_VEC2, GL_INT_VEC3, GL_INT_VEC4],
                    Scalar::Bool => [GL_BOOL, GL_BOOL_VEC2, GL_BOOL_VEC3, GL_BOOL_VEC4],
                })[size as usize - 1]
            }
            Self::Matrix { columns, rows } => [
                [GL_FLOAT_MAT2, GL_FLOAT_MAT2x3, GL_FLOAT_MAT2x4],
                [GL_FLOAT_MAT3x2, GL_FLOAT_MAT3, GL_FLOAT_MAT3x4],
                [GL_FLOAT_MAT4x2, GL_FLOAT_MAT4x3, GL_FLOAT_MAT4],
            ][columns as usize - 2][rows as usize - 2],
            Self::Sampler(SamplerType { target, shadow }) => match (target, shadow) {
                (TextureTarget::D1, false) => GL_SAMPLER_1D,
                (TextureTarget::D1, true) => GL_SAMPLER_1D_SHADOW,
                (TextureTarget::D2, false) => GL_SAMPLER_2D,
                (TextureTarget::D2, true) => GL_SAMPLER_2D_SHADOW,
                (TextureTarget::Rectangle, false) => GL_SAMPLER_2D_RECT,
                (TextureTarget::Rectangle, true) => GL_SAMPLER_2D_RECT_SHADOW,
                (TextureTarget::D3, _) => GL_SAMPLER_3D,
                (TextureTarget::CubeMap, _) => GL_SAMPLER_CUBE,
            },
        }
    }
}

#[derive(Clone, Debug)]
pub struct ActiveAttribute {
    pub name: String,
    pub ty: Basic,
    /// The generic attribute of its first column. Built-in attributes have none.
    pub location: Option<u32>,
}

/// A uniform of a basic type, or an array of them. A structure gives one for each member.
#[derive(Clone, Debug)]
pub struct ActiveUniform {
    /// As `light[2].color`, with no `[0]` at the end of an array's.
    pub name: String,
    pub ty: Basic,
    /// `None` unless it is an array.
    pub length: Option<usize>,
    /// Its first word in the store. Built-in uniforms have none, as they have no location.
    pub offset: Option<usize>,
}

/// An entry of a shader's table of samplers.
#[derive(Clone, Copy, Debug)]
pub struct SamplerSlot {
    pub ty: SamplerType,
    /// The word in the store that holds the number of its texture image unit.
    pub offset: usize,
}

#[derive(Clone)]
pub struct LinkedStage {
    pub shader: Arc<Shader>,
    pub samplers: Vec<SamplerSlot>,
}

#[derive(Clone)]
pub struct Linked {
    /// Indexed by `Stage`. `None` leaves that stage to fixed function.
    pub stages: [Option<LinkedStage>; 2],
    pub attributes: Vec<ActiveAttribute>,
    pub uniforms: Vec<ActiveUniform>,
    /// The first contents of the store of uniforms, which both stages read. It has no padding: an
    /// array's elements follow each other, as do a matrix's columns. A `bool` is 0 or 1.
    pub store: Vec<u32>,
    /// The GL state that the shaders read, each with the first of its four words in the store.
    pub state: Vec<(usize, StateVector)>,
}
