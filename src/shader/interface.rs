//! What a shader exchanges with the rest of the pipeline, whichever language it was written in.
//!
//! Every input and output is a vector of four floats, of which a shader names single components.

use crate::enums::{Attribute, MaterialProperty, Side, TexGenCoord, TextureTarget};
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Rows};
pub use crate::texture::sample::Lod;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stage {
    Vertex,
    Fragment,
}

/// A vector that a vertex shader writes and a fragment shader reads, after interpolation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Varying {
    /// Only x is interpolated.
    FogCoord,
    TexCoord(u8),
    /// The linker packs the program's own varyings into `MAX_VARYING_FLOATS / 4` of these.
    Generic(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Input {
    /// Of a vertex. `Attribute::generic` names the generic ones.
    Attribute(Attribute),
    /// Of a vertex. Its x is an integer, not a float.
    InstanceId,
    /// Window x, y and z, and the reciprocal of clip w.
    FragCoord,
    /// Its x is 1.0 for a front face, and -1.0 for a back one.
    Facing,
    /// Has x and y.
    PointCoord,
    /// The front or back colour, whichever two-sided colouring chose.
    Color,
    SecondaryColor,
    Varying(Varying),
    /// As `Varying`, but within the primitive under multisampling.
    Centroid(Varying),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Output {
    Position,
    /// Has x alone.
    PointSize,
    /// In eye coordinates. If it is not written, clip planes apply to `Position`.
    ClipVertex,
    Color(Side),
    SecondaryColor(Side),
    Varying(Varying),
    /// For every draw buffer.
    FragColor,
    /// For one draw buffer.
    FragData(u8),
    /// Has x alone.
    FragDepth,
}

/// One component of an input or an output, from 0 for x to 3 for w.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Component<Vector> {
    pub vector: Vector,
    pub index: u8,
}

/// An entry of a shader's table of samplers. Whoever draws gives a texture for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SamplerType {
    pub target: TextureTarget,
    pub shadow: bool,
}

/// One texture lookup for each lane of a chunk.
pub struct Lookup<'a> {
    /// The index in the shader's table of samplers.
    pub sampler: usize,
    /// The number of rows, and the lanes of each whose result matters.
    pub count: usize,
    pub live: &'a [u16; CHUNK],
    /// s, t and r, after any projection. A shadow lookup compares with r, whatever its target.
    /// Those that the target lacks hold anything. The lookup may overwrite all three.
    pub coordinates: &'a mut [Rows; 3],
    pub lod: Lod<&'a Rows>,
}

/// The textures of a draw, as the machine samples them.
pub trait Textures {
    /// Fills `colors` with red, green, blue and alpha, as floats. Lanes that are not live get
    /// anything.
    fn sample<S: Simd>(&mut self, simd: S, lookup: Lookup<'_>, colors: &mut [Rows; 4]);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MatrixName {
    Modelview,
    Projection,
    ModelviewProjection,
    Texture(u8),
    /// `GL_MATRIXi_ARB`.
    Program(u8),
    /// `gl_NormalMatrix`, in the upper left 3x3.
    Normal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LightVector {
    Ambient,
    Diffuse,
    Specular,
    Position,
    /// Constant, linear and quadratic, then the spot exponent.
    Attenuation,
    /// The direction, then the cosine of the cut-off.
    SpotDirection,
    /// The cut-off in degrees, in x.
    SpotCutoff,
    Half,
}

/// Four floats of GL state that a shader reads as uniforms, laid out as in tables X.3.2 to X.3.8
/// of ARB_vertex_program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StateVector {
    /// A GLSL column is a row of the transpose.
    MatrixRow {
        matrix: MatrixName,
        inverse: bool,
        transpose: bool,
        row: u8,
    },
    /// `gl_NormalScale`, in x.
    NormalScale,
    Material(Side, MaterialProperty),
    Light(u8, LightVector),
    LightModelAmbient,
    SceneColor(Side),
    /// Of the ambient, diffuse or specular property.
    LightProduct(u8, Side, MaterialProperty),
    EyePlane(u8, TexGenCoord),
    ObjectPlane(u8, TexGenCoord),
    TexEnvColor(u8),
    FogColor,
    /// Density, start, end, and 1 / (end - start).
    FogParameters,
    ClipPlane(u8),
    /// Size, least, greatest, and the fade threshold.
    PointSize,
    /// Constant, linear and quadratic, then 1.
    PointAttenuation,
    /// Near, far, their difference, then 1.
    DepthRange,
}
