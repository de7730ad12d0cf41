//! The table of internal formats, for textures, renderbuffers and imaging tables.

use super::{BaseFormat, Compression, Element, Format, Order};
use crate::gl::{self, GLenum};

/// What lies between the caller's values and the stored pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coding {
    Direct,
    /// The values are rounded to a shared exponent. Half floats hold the results exactly.
    SharedExponent,
    /// The blocks are kept, and so is their decoded image.
    Blocks(Compression),
}

/// One row of the table.
#[derive(Debug, PartialEq, Eq)]
pub struct InternalFormat {
    pub name: GLenum,
    pub base: BaseFormat,
    pub element: Element,
    pub coding: Coding,
}

/// A component whose resolution can be queried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Component {
    Red,
    Green,
    Blue,
    Alpha,
    Luminance,
    Intensity,
    Index,
    Depth,
    Stencil,
}

macro_rules! internal_formats {
    ($($base:ident $element:ident $(($coding:expr))?: $($name:ident)+;)+) => {
        impl InternalFormat {
            /// Every format, with the rows in the order of the table.
            pub const ROWS: &[&[Self]] = &[$({
                const CODING: Coding = internal_formats!(@coding $($coding)?);
                &[$(Self {
                    name: gl::$name,
                    base: BaseFormat::$base,
                    element: Element::$element,
                    coding: CODING,
                }),+]
            }),+];
        }
    };
    (@coding) => { Coding::Direct };
    (@coding $coding:expr) => { $coding };
}

use Coding::{Blocks, SharedExponent};
use Compression::*;

internal_formats! {
    Rgba U8: GL_RGBA GL_RGBA8 GL_RGBA2 GL_RGBA4 GL_RGB5_A1;
    Rgb U8: GL_RGB GL_RGB8 GL_R3_G3_B2 GL_RGB4 GL_RGB5;
    Alpha U8: GL_ALPHA GL_ALPHA4 GL_ALPHA8;
    Luminance U8: GL_LUMINANCE GL_LUMINANCE4 GL_LUMINANCE8;
    LuminanceAlpha U8:
        GL_LUMINANCE_ALPHA GL_LUMINANCE4_ALPHA4 GL_LUMINANCE6_ALPHA2 GL_LUMINANCE8_ALPHA8;
    Intensity U8: GL_INTENSITY GL_INTENSITY4 GL_INTENSITY8;
    Red U8: GL_RED GL_R8;
    Rg U8: GL_RG GL_RG8;

    Rgba U16: GL_RGB10_A2 GL_RGBA12 GL_RGBA16;
    Rgb U16: GL_RGB10 GL_RGB12 GL_RGB16;
    Alpha U16: GL_ALPHA12 GL_ALPHA16;
    Luminance U16: GL_LUMINANCE12 GL_LUMINANCE16;
    LuminanceAlpha U16: GL_LUMINANCE12_ALPHA4 GL_LUMINANCE12_ALPHA12 GL_LUMINANCE16_ALPHA16;
    Intensity U16: GL_INTENSITY12 GL_INTENSITY16;
    Red U16: GL_R16;
    Rg U16: GL_RG16;

    Depth Depth16: GL_DEPTH_COMPONENT16;
    Depth Depth24: GL_DEPTH_COMPONENT GL_DEPTH_COMPONENT24 GL_DEPTH_COMPONENT32;
    Depth Depth32F: GL_DEPTH_COMPONENT32F;
    DepthStencil Depth24: GL_DEPTH_STENCIL GL_DEPTH24_STENCIL8;
    DepthStencil Depth32F: GL_DEPTH32F_STENCIL8;
    Stencil Stencil8:
        GL_STENCIL_INDEX GL_STENCIL_INDEX1 GL_STENCIL_INDEX4 GL_STENCIL_INDEX8 GL_STENCIL_INDEX16;
    Index Index8:
        GL_COLOR_INDEX1_EXT GL_COLOR_INDEX2_EXT GL_COLOR_INDEX4_EXT GL_COLOR_INDEX8_EXT
        GL_COLOR_INDEX12_EXT GL_COLOR_INDEX16_EXT;

    Rgba Srgb8: GL_SRGB_ALPHA GL_SRGB8_ALPHA8;
    Rgb Srgb8: GL_SRGB GL_SRGB8;
    Luminance Srgb8: GL_SLUMINANCE GL_SLUMINANCE8;
    LuminanceAlpha Srgb8: GL_SLUMINANCE_ALPHA GL_SLUMINANCE8_ALPHA8;

    Rgba F16: GL_RGBA16F;
    Rgb F16: GL_RGB16F;
    Alpha F16: GL_ALPHA16F_ARB;
    Luminance F16: GL_LUMINANCE16F_ARB;
    LuminanceAlpha F16: GL_LUMINANCE_ALPHA16F_ARB;
    Intensity F16: GL_INTENSITY16F_ARB;
    Red F16: GL_R16F;
    Rg F16: GL_RG16F;
    Rgba F32: GL_RGBA32F;
    Rgb F32: GL_RGB32F;
    Alpha F32: GL_ALPHA32F_ARB;
    Luminance F32: GL_LUMINANCE32F_ARB;
    LuminanceAlpha F32: GL_LUMINANCE_ALPHA32F_ARB;
    Intensity F32: GL_INTENSITY32F_ARB;
    Red F32: GL_R32F;
    Rg F32: GL_RG32F;
    Rgb Rg11B10F: GL_R11F_G11F_B10F;
    Rgb F16 (SharedExponent): GL_RGB9_E5;

    Rgba I8: GL_RGBA_SNORM GL_RGBA8_SNORM;
    Rgb I8: GL_RGB_SNORM GL_RGB8_SNORM;
    Alpha I8: GL_ALPHA_SNORM GL_ALPHA8_SNORM;
    Luminance I8: GL_LUMINANCE_SNORM GL_LUMINANCE8_SNORM;
    LuminanceAlpha I8: GL_LUMINANCE_ALPHA_SNORM GL_LUMINANCE8_ALPHA8_SNORM;
    Intensity I8: GL_INTENSITY_SNORM GL_INTENSITY8_SNORM;
    Red I8: GL_RED_SNORM GL_R8_SNORM;
    Rg I8: GL_RG_SNORM GL_RG8_SNORM;
    Rgba I16: GL_RGBA16_SNORM;
    Rgb I16: GL_RGB16_SNORM;
    Alpha I16: GL_ALPHA16_SNORM;
    Luminance I16: GL_LUMINANCE16_SNORM;
    LuminanceAlpha I16: GL_LUMINANCE16_ALPHA16_SNORM;
    Intensity I16: GL_INTENSITY16_SNORM;
    Red I16: GL_R16_SNORM;
    Rg I16: GL_RG16_SNORM;

    Rgb U8 (Blocks(Dxt1)): GL_COMPRESSED_RGB_S3TC_DXT1_EXT;
    Rgba U8 (Blocks(Dxt1)): GL_COMPRESSED_RGBA_S3TC_DXT1_EXT;
    Rgba U8 (Blocks(Dxt3)): GL_COMPRESSED_RGBA_S3TC_DXT3_EXT;
    Rgba U8 (Blocks(Dxt5)): GL_COMPRESSED_RGBA_S3TC_DXT5_EXT;
    Rgb Srgb8 (Blocks(Dxt1)): GL_COMPRESSED_SRGB_S3TC_DXT1_EXT;
    Rgba Srgb8 (Blocks(Dxt1)): GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT;
    Rgba Srgb8 (Blocks(Dxt3)): GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT;
    Rgba Srgb8 (Blocks(Dxt5)): GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT;
    Red U8 (Blocks(OneChannel)): GL_COMPRESSED_RED_RGTC1;
    Red I8 (Blocks(OneChannel)): GL_COMPRESSED_SIGNED_RED_RGTC1;
    Rg U8 (Blocks(TwoChannels)): GL_COMPRESSED_RG_RGTC2;
    Rg I8 (Blocks(TwoChannels)): GL_COMPRESSED_SIGNED_RG_RGTC2;
    Luminance U8 (Blocks(OneChannel)): GL_COMPRESSED_LUMINANCE_LATC1_EXT;
    Luminance I8 (Blocks(OneChannel)): GL_COMPRESSED_SIGNED_LUMINANCE_LATC1_EXT;
    LuminanceAlpha U8 (Blocks(TwoChannels)): GL_COMPRESSED_LUMINANCE_ALPHA_LATC2_EXT;
    LuminanceAlpha I8 (Blocks(TwoChannels)): GL_COMPRESSED_SIGNED_LUMINANCE_ALPHA_LATC2_EXT;
}

const fn unsized_format(name: GLenum, base: BaseFormat, element: Element) -> InternalFormat {
    InternalFormat {
        name,
        base,
        element,
        coding: Coding::Direct,
    }
}

/// OpenGL 1.0 gave a texture's format as its number of components. Each is given with its synonym.
const COUNTED: [(InternalFormat, GLenum); 4] = {
    use BaseFormat::*;
    [
        (unsized_format(1, Luminance, Element::U8), gl::GL_LUMINANCE),
        (
            unsized_format(2, LuminanceAlpha, Element::U8),
            gl::GL_LUMINANCE_ALPHA,
        ),
        (unsized_format(3, Rgb, Element::U8), gl::GL_RGB),
        (unsized_format(4, Rgba, Element::U8), gl::GL_RGBA),
    ]
};

macro_rules! generic_formats {
    ($($generic:ident => $name:ident $base:ident $element:ident;)+) => {
        /// Requests to compress as we see fit. Software gains nothing by it, so the texture gets
        /// the base format's name instead (GL 1.5 §3.8.1), and keeps its curve.
        const GENERIC: &[(GLenum, InternalFormat)] =
            &[$((gl::$generic, unsized_format(gl::$name, BaseFormat::$base, Element::$element))),+];
    };
}

generic_formats! {
    GL_COMPRESSED_RGBA => GL_RGBA Rgba U8;
    GL_COMPRESSED_RGB => GL_RGB Rgb U8;
    GL_COMPRESSED_ALPHA => GL_ALPHA Alpha U8;
    GL_COMPRESSED_LUMINANCE => GL_LUMINANCE Luminance U8;
    GL_COMPRESSED_LUMINANCE_ALPHA => GL_LUMINANCE_ALPHA LuminanceAlpha U8;
    GL_COMPRESSED_INTENSITY => GL_INTENSITY Intensity U8;
    GL_COMPRESSED_RED => GL_RED Red U8;
    GL_COMPRESSED_RG => GL_RG Rg U8;
    GL_COMPRESSED_SRGB_ALPHA => GL_RGBA Rgba Srgb8;
    GL_COMPRESSED_SRGB => GL_RGB Rgb Srgb8;
    GL_COMPRESSED_SLUMINANCE => GL_LUMINANCE Luminance Srgb8;
    GL_COMPRESSED_SLUMINANCE_ALPHA => GL_LUMINANCE_ALPHA LuminanceAlpha Srgb8;
}

impl InternalFormat {
    pub const RGBA: &Self = &Self::ROWS[0][0];

    pub fn all() -> impl Iterator<Item = &'static Self> {
        Self::ROWS.iter().copied().flatten()
    }

    pub fn named(name: GLenum) -> Option<&'static Self> {
        Self::all().find(|format| format.name == name)
    }

    /// The format that 1, 2, 3 or 4 stands for.
    pub fn counted(count: GLenum) -> Option<&'static Self> {
        COUNTED
            .get(count.wrapping_sub(1) as usize)
            .map(|(format, _)| format)
    }

    /// The format that a texture gets when it asks for `name`.
    pub fn for_texture(name: GLenum) -> Option<&'static Self> {
        let generic = || {
            GENERIC
                .iter()
                .find(|(generic, _)| *generic == name)
                .map(|(_, format)| format)
        };
        Self::named(name)
            .or_else(generic)
            .filter(|format| format.base != BaseFormat::Stencil)
    }

    /// The format that is used where this one's blocks cannot be (GL 1.5 §3.8.1).
    pub fn uncompressed(&'static self) -> &'static Self {
        let plain = |format: &&Self| (format.base, format.element) == (self.base, self.element);
        match self.coding {
            Coding::Blocks(_) => Self::all().find(plain).unwrap_or(self),
            _ => self,
        }
    }

    /// Whether this is one of the colour formats of GL 1.5 tables 3.15 and 3.16, or is like them.
    pub fn suits_tables(&self) -> bool {
        self.base.is_color()
            && self.coding == Coding::Direct
            && matches!(self.element, Element::U8 | Element::U16)
    }

    pub fn compression(&self) -> Option<Compression> {
        match self.coding {
            Coding::Blocks(compression) => Some(compression),
            _ => None,
        }
    }

    /// The layout and base of the image that holds the colours, indices or depths.
    pub fn storage(&self) -> (Format, BaseFormat) {
        let order = match self.element {
            Element::Rg11B10F => Order::Rgb,
            _ if self.base.is_color() => Order::Rgba,
            _ => Order::Single,
        };
        let base = if self.base.has_depth() {
            BaseFormat::Depth
        } else {
            self.base
        };
        (Format::new(self.element, order), base)
    }

    /// Whether a framebuffer object can draw into this format.
    pub fn is_renderable(&self) -> bool {
        self.coding == Coding::Direct && self.base != BaseFormat::Index
    }

    /// Whether mipmap levels of these two formats can belong to one texture.
    pub fn matches(&self, other: &Self) -> bool {
        let name = |format: &Self| {
            COUNTED
                .get(format.name as usize - 1)
                .map_or(format.name, |counted| counted.1)
        };
        name(self) == name(other) && self.element == other.element
    }

    /// The resolution of a component, or 0 if there is none such.
    pub fn bits(&self, component: Component) -> u32 {
        let stored = match self.coding {
            Coding::SharedExponent => [9, 9, 9, 0],
            Coding::Blocks(Dxt1) => [5, 6, 5, 1],
            Coding::Blocks(Dxt3) => [5, 6, 5, 4],
            Coding::Blocks(Dxt5) => [5, 6, 5, 8],
            _ => self.storage().0.bits(),
        };
        component.bits(self.base, stored)
    }
}

impl Component {
    /// This component's resolution in an image whose stored channels have the `stored` bits.
    pub fn bits(self, base: BaseFormat, stored: [u32; 4]) -> u32 {
        use BaseFormat::*;
        match (self, base) {
            (Self::Red, Red | Rg | Rgb | Rgba)
            | (Self::Luminance, Luminance | LuminanceAlpha)
            | (Self::Intensity, Intensity)
            | (Self::Index, Index)
            | (Self::Depth, Depth | DepthStencil) => stored[0],
            (Self::Green, Rg | Rgb | Rgba) => stored[1],
            (Self::Blue, Rgb | Rgba) => stored[2],
            (Self::Alpha, Alpha | LuminanceAlpha | Rgba) => stored[3],
            (Self::Stencil, Stencil | DepthStencil) => Format::STENCIL8.bits()[0],
            _ => 0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_name_has_one_row() {
        for format in InternalFormat::all() {
            assert_eq!(InternalFormat::named(format.name), Some(format));
        }
        assert_eq!(InternalFormat::RGBA.name, gl::GL_RGBA);
    }

    #[test]
    fn generic_srgb_compression_has_the_base_name_but_keeps_the_curve() {
        let format = InternalFormat::for_texture(gl::GL_COMPRESSED_SRGB).unwrap();
        assert_eq!((format.name, format.element), (gl::GL_RGB, Element::Srgb8));
    }

    #[test]
    fn every_compressed_format_has_a_plain_one_to_fall_back_on() {
        assert!(InternalFormat::all().all(|format| format.uncompressed().compression().is_none()));
    }

    #[test]
    fn a_count_matches_its_synonym_but_no_sized_format() {
        let matches = |name| {
            InternalFormat::counted(3)
                .unwrap()
                .matches(InternalFormat::named(name).unwrap())
        };
        assert_eq!([gl::GL_RGB, gl::GL_RGB8].map(matches), [true, false]);
    }

    #[test]
    fn only_the_components_of_the_base_have_bits() {
        use Component::*;
        let bits = |name| {
            let format = InternalFormat::named(name).unwrap();
            [Red, Alpha, Luminance, Intensity, Depth, Stencil].map(|c| format.bits(c))
        };
        assert_eq!(bits(gl::GL_LUMINANCE_ALPHA), [0, 8, 8, 0, 0, 0]);
        assert_eq!(bits(gl::GL_INTENSITY12), [0, 0, 0, 16, 0, 0]);
        assert_eq!(bits(gl::GL_R11F_G11F_B10F), [11, 0, 0, 0, 0, 0]);
        assert_eq!(bits(gl::GL_DEPTH24_STENCIL8), [0, 0, 0, 0, 24, 8]);
    }
}
