//! Built-in uniform state (GLSL 1.20 §7.5).

use crate::enums::MaterialProperty::{Ambient, Diffuse, Emission, Shininess, Specular};
use crate::enums::{Side, TexGenCoord};
use crate::limits::{MAX_CLIP_PLANES, MAX_LIGHTS, MAX_TEXTURE_UNITS};
use crate::shader::glsl::types::{Struct, Structs, Type};
use crate::shader::interface::{LightVector, MatrixName, StateVector};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StateUniform {
    /// Of the texture matrices, it names the first.
    Matrix {
        matrix: MatrixName,
        inverse: bool,
        transpose: bool,
    },
    NormalScale,
    DepthRange,
    ClipPlanes,
    Point,
    Material(Side),
    Lights,
    LightModel,
    LightModelProduct(Side),
    LightProducts(Side),
    TexEnvColors,
    EyePlanes(TexGenCoord),
    ObjectPlanes(TexGenCoord),
    Fog,
}

/// The name is without its `gl_`.
pub(super) fn named(name: &str) -> Option<StateUniform> {
    use StateUniform::*;
    if let Some((matrix, form)) = name.split_once("Matrix") {
        let matrix = match matrix {
            "ModelView" => MatrixName::Modelview,
            "Projection" => MatrixName::Projection,
            "ModelViewProjection" => MatrixName::ModelviewProjection,
            "Texture" => MatrixName::Texture(0),
            "Normal" if form.is_empty() => MatrixName::Normal,
            _ => return None,
        };
        let form = ["", "Inverse", "Transpose", "InverseTranspose"]
            .iter()
            .position(|&it| it == form)?;
        return Some(Matrix {
            matrix,
            inverse: form & 1 != 0,
            transpose: form & 2 != 0,
        });
    }
    if let Some((space, coordinate)) = name.split_once("Plane")
        && space != "Clip"
    {
        let coordinate = match coordinate {
            "S" => TexGenCoord::S,
            "T" => TexGenCoord::T,
            "R" => TexGenCoord::R,
            "Q" => TexGenCoord::Q,
            _ => return None,
        };
        return match space {
            "Eye" => Some(EyePlanes(coordinate)),
            "Object" => Some(ObjectPlanes(coordinate)),
            _ => None,
        };
    }
    Some(match name {
        "NormalScale" => NormalScale,
        "DepthRange" => DepthRange,
        "ClipPlane" => ClipPlanes,
        "Point" => Point,
        "FrontMaterial" => Material(Side::Front),
        "BackMaterial" => Material(Side::Back),
        "LightSource" => Lights,
        "LightModel" => LightModel,
        "FrontLightModelProduct" => LightModelProduct(Side::Front),
        "BackLightModelProduct" => LightModelProduct(Side::Back),
        "FrontLightProduct" => LightProducts(Side::Front),
        "BackLightProduct" => LightProducts(Side::Back),
        "TextureEnvColor" => TexEnvColors,
        "Fog" => Fog,
        _ => return None,
    })
}

/// The members of a built-in structure, each with its number of floats.
pub fn structure(name: &str, structs: &Structs) -> Option<Struct> {
    let members: &[(&str, u8)] = match name {
        "gl_DepthRangeParameters" => &[("near", 1), ("far", 1), ("diff", 1)],
        "gl_PointParameters" => &[
            ("size", 1),
            ("sizeMin", 1),
            ("sizeMax", 1),
            ("fadeThresholdSize", 1),
            ("distanceConstantAttenuation", 1),
            ("distanceLinearAttenuation", 1),
            ("distanceQuadraticAttenuation", 1),
        ],
        "gl_MaterialParameters" => &[
            ("emission", 4),
            ("ambient", 4),
            ("diffuse", 4),
            ("specular", 4),
            ("shininess", 1),
        ],
        "gl_LightSourceParameters" => &[
            ("ambient", 4),
            ("diffuse", 4),
            ("specular", 4),
            ("position", 4),
            ("halfVector", 4),
            ("spotDirection", 3),
            ("spotExponent", 1),
            ("spotCutoff", 1),
            ("spotCosCutoff", 1),
            ("constantAttenuation", 1),
            ("linearAttenuation", 1),
            ("quadraticAttenuation", 1),
        ],
        "gl_LightModelParameters" => &[("ambient", 4)],
        "gl_LightModelProducts" => &[("sceneColor", 4)],
        "gl_LightProducts" => &[("ambient", 4), ("diffuse", 4), ("specular", 4)],
        "gl_FogParameters" => &[
            ("color", 4),
            ("density", 1),
            ("start", 1),
            ("end", 1),
            ("scale", 1),
        ],
        _ => return None,
    };
    let mut made = Struct::new(name);
    members
        .iter()
        .for_each(|&(name, size)| made.add(structs, name, Type::floats(size)));
    Some(made)
}

impl StateUniform {
    pub(super) fn ty(self, structure: impl FnOnce(&'static str) -> Type) -> Type {
        match self {
            Self::Matrix {
                matrix: MatrixName::Normal,
                ..
            } => Type::matrix(3, 3),
            Self::Matrix {
                matrix: MatrixName::Texture(_),
                ..
            } => Type::matrix(4, 4).array(MAX_TEXTURE_UNITS),
            Self::Matrix { .. } => Type::matrix(4, 4),
            Self::NormalScale => Type::FLOAT,
            Self::DepthRange => structure("gl_DepthRangeParameters"),
            Self::ClipPlanes => Type::floats(4).array(MAX_CLIP_PLANES),
            Self::Point => structure("gl_PointParameters"),
            Self::Material(_) => structure("gl_MaterialParameters"),
            Self::Lights => structure("gl_LightSourceParameters").array(MAX_LIGHTS),
            Self::LightModel => structure("gl_LightModelParameters"),
            Self::LightModelProduct(_) => structure("gl_LightModelProducts"),
            Self::LightProducts(_) => structure("gl_LightProducts").array(MAX_LIGHTS),
            Self::TexEnvColors | Self::EyePlanes(_) | Self::ObjectPlanes(_) => {
                Type::floats(4).array(MAX_TEXTURE_UNITS)
            }
            Self::Fog => structure("gl_FogParameters"),
        }
    }

    /// The vector of state that has one of its words, and which component that is.
    pub fn word(self, word: usize) -> (StateVector, usize) {
        let quarter = word / 4;
        let vector = match self {
            Self::Matrix {
                matrix,
                inverse,
                transpose,
            } => {
                let size = if matrix == MatrixName::Normal { 3 } else { 4 };
                let matrix = match matrix {
                    MatrixName::Texture(_) => MatrixName::Texture((word / 16) as u8),
                    _ => matrix,
                };
                // Rows, not columns, so that `ftransform` and a product by hand share their words.
                let (column, row) = (word / size % size, (word % size) as u8);
                return (
                    StateVector::MatrixRow {
                        matrix,
                        inverse,
                        transpose,
                        row,
                    },
                    column,
                );
            }
            Self::Lights => {
                let (vector, component) = light_word(word % LIGHT_WORDS);
                return (
                    StateVector::Light((word / LIGHT_WORDS) as u8, vector),
                    component,
                );
            }
            Self::NormalScale => StateVector::NormalScale,
            Self::DepthRange => StateVector::DepthRange,
            Self::ClipPlanes => StateVector::ClipPlane(quarter as u8),
            Self::Point => [StateVector::PointSize, StateVector::PointAttenuation][quarter],
            Self::Material(side) => StateVector::Material(
                side,
                [Emission, Ambient, Diffuse, Specular, Shininess][quarter],
            ),
            Self::LightModel => StateVector::LightModelAmbient,
            Self::LightModelProduct(side) => StateVector::SceneColor(side),
            Self::LightProducts(side) => {
                let property = [Ambient, Diffuse, Specular][quarter % 3];
                StateVector::LightProduct((quarter / 3) as u8, side, property)
            }
            Self::TexEnvColors => StateVector::TexEnvColor(quarter as u8),
            Self::EyePlanes(coordinate) => StateVector::EyePlane(quarter as u8, coordinate),
            Self::ObjectPlanes(coordinate) => StateVector::ObjectPlane(quarter as u8, coordinate),
            Self::Fog => [StateVector::FogColor, StateVector::FogParameters][quarter],
        };
        (vector, word % 4)
    }
}

const LIGHT_WORDS: usize = 29;

fn light_word(word: usize) -> (LightVector, usize) {
    use LightVector::*;
    match word {
        0..23 => (
            [Ambient, Diffuse, Specular, Position, Half, SpotDirection][word / 4],
            word % 4,
        ),
        23 => (Attenuation, 3),
        24 => (SpotCutoff, 0),
        25 => (SpotDirection, 3),
        _ => (Attenuation, word - 26),
    }
}
