//! The state that `glTexParameter` sets (GL 1.5 §3.8.4).

use crate::enums::{Compare, TextureTarget, gl_enum};
use crate::format::BaseFormat;

gl_enum! {
    pub enum Filter { Nearest = GL_NEAREST, Linear = GL_LINEAR }

    pub enum MinFilter {
        Nearest = GL_NEAREST,
        Linear = GL_LINEAR,
        NearestMipmapNearest = GL_NEAREST_MIPMAP_NEAREST,
        LinearMipmapNearest = GL_LINEAR_MIPMAP_NEAREST,
        NearestMipmapLinear = GL_NEAREST_MIPMAP_LINEAR,
        LinearMipmapLinear = GL_LINEAR_MIPMAP_LINEAR,
    }

    pub enum Wrap {
        Repeat = GL_REPEAT,
        Clamp = GL_CLAMP,
        ClampToEdge = GL_CLAMP_TO_EDGE,
        ClampToBorder = GL_CLAMP_TO_BORDER,
        MirroredRepeat = GL_MIRRORED_REPEAT,
    }

    pub enum CompareMode { None = GL_NONE, RToTexture = GL_COMPARE_R_TO_TEXTURE }

    /// The colour that a depth texture stands for.
    pub enum DepthMode {
        Luminance = GL_LUMINANCE, Intensity = GL_INTENSITY, Alpha = GL_ALPHA, Red = GL_RED,
    }

    /// Where a channel comes from (ARB_texture_swizzle). It indexes `[r, g, b, a, 0, 1]`.
    pub enum Swizzle {
        Red = GL_RED, Green = GL_GREEN, Blue = GL_BLUE, Alpha = GL_ALPHA,
        Zero = GL_ZERO, One = GL_ONE,
    }
}

impl MinFilter {
    /// The filter within one level.
    pub fn texel(self) -> Filter {
        match self {
            Self::Nearest | Self::NearestMipmapNearest | Self::NearestMipmapLinear => {
                Filter::Nearest
            }
            Self::Linear | Self::LinearMipmapNearest | Self::LinearMipmapLinear => Filter::Linear,
        }
    }

    /// The filter between levels, if there are mipmaps.
    pub fn mipmap(self) -> Option<Filter> {
        match self {
            Self::Nearest | Self::Linear => None,
            Self::NearestMipmapNearest | Self::LinearMipmapNearest => Some(Filter::Nearest),
            Self::NearestMipmapLinear | Self::LinearMipmapLinear => Some(Filter::Linear),
        }
    }
}

impl DepthMode {
    pub fn base(self) -> BaseFormat {
        match self {
            Self::Luminance => BaseFormat::Luminance,
            Self::Intensity => BaseFormat::Intensity,
            Self::Alpha => BaseFormat::Alpha,
            Self::Red => BaseFormat::Red,
        }
    }
}

impl Swizzle {
    pub const IDENTITY: [Self; 4] = [Self::Red, Self::Green, Self::Blue, Self::Alpha];
}

/// A texture object's parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameters {
    pub min_filter: MinFilter,
    pub mag_filter: Filter,
    /// For s, t and r.
    pub wrap: [Wrap; 3],
    /// Not clamped here (ARB_texture_float). In a `Sampled` it is clamped to the format's range.
    pub border_color: [f32; 4],
    pub min_lod: f32,
    pub max_lod: f32,
    pub lod_bias: f32,
    pub base_level: u32,
    pub max_level: u32,
    pub compare_mode: CompareMode,
    pub compare_func: Compare,
    pub depth_mode: DepthMode,
    pub swizzle: [Swizzle; 4],
    /// From 1 to `MAX_ANISOTROPY`.
    pub max_anisotropy: f32,
    pub priority: f32,
    pub generate_mipmap: bool,
}

impl Parameters {
    /// The initial state (GL 1.5 §3.8.11, ARB_texture_rectangle).
    pub fn new(target: TextureTarget) -> Self {
        let (min_filter, wrap) = match target {
            TextureTarget::Rectangle => (MinFilter::Linear, Wrap::ClampToEdge),
            _ => (MinFilter::NearestMipmapLinear, Wrap::Repeat),
        };
        Self {
            min_filter,
            mag_filter: Filter::Linear,
            wrap: [wrap; 3],
            border_color: [0.0; 4],
            min_lod: -1000.0,
            max_lod: 1000.0,
            lod_bias: 0.0,
            base_level: 0,
            max_level: 1000,
            compare_mode: CompareMode::None,
            compare_func: Compare::LessEqual,
            depth_mode: DepthMode::Luminance,
            swizzle: Swizzle::IDENTITY,
            max_anisotropy: 1.0,
            priority: 1.0,
            generate_mipmap: false,
        }
    }
}
