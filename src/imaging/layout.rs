//! The `format` and `type` arguments of pixel commands (GL 1.5 tables 3.5 to 3.12).

use crate::enums::gl_enum;
use crate::error::{GlError, GlResult};
use crate::format::BaseFormat;

gl_enum! {
    pub enum PixelFormat {
        ColorIndex = GL_COLOR_INDEX, StencilIndex = GL_STENCIL_INDEX,
        Depth = GL_DEPTH_COMPONENT, DepthStencil = GL_DEPTH_STENCIL,
        Red = GL_RED, Green = GL_GREEN, Blue = GL_BLUE, Alpha = GL_ALPHA, Rg = GL_RG,
        Rgb = GL_RGB, Bgr = GL_BGR, Rgba = GL_RGBA, Bgra = GL_BGRA, Abgr = GL_ABGR_EXT,
        Luminance = GL_LUMINANCE, LuminanceAlpha = GL_LUMINANCE_ALPHA,
    }

    pub enum PixelType {
        Bitmap = GL_BITMAP,
        U8 = GL_UNSIGNED_BYTE, I8 = GL_BYTE, U16 = GL_UNSIGNED_SHORT, I16 = GL_SHORT,
        U32 = GL_UNSIGNED_INT, I32 = GL_INT, F16 = GL_HALF_FLOAT, F32 = GL_FLOAT,
        U332 = GL_UNSIGNED_BYTE_3_3_2, U233Rev = GL_UNSIGNED_BYTE_2_3_3_REV,
        U565 = GL_UNSIGNED_SHORT_5_6_5, U565Rev = GL_UNSIGNED_SHORT_5_6_5_REV,
        U4444 = GL_UNSIGNED_SHORT_4_4_4_4, U4444Rev = GL_UNSIGNED_SHORT_4_4_4_4_REV,
        U5551 = GL_UNSIGNED_SHORT_5_5_5_1, U1555Rev = GL_UNSIGNED_SHORT_1_5_5_5_REV,
        U8888 = GL_UNSIGNED_INT_8_8_8_8, U8888Rev = GL_UNSIGNED_INT_8_8_8_8_REV,
        U1010102 = GL_UNSIGNED_INT_10_10_10_2, U2101010Rev = GL_UNSIGNED_INT_2_10_10_10_REV,
        PackedFloat = GL_UNSIGNED_INT_10F_11F_11F_REV,
        SharedExponent = GL_UNSIGNED_INT_5_9_9_9_REV,
        Depth24Stencil8 = GL_UNSIGNED_INT_24_8,
        Depth32FStencil8 = GL_FLOAT_32_UNSIGNED_INT_24_8_REV,
    }
}

/// The kinds of pixel group (GL 1.5 §3.6.5).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Color,
    Index,
    Depth,
    Stencil,
}

impl Group {
    /// The groups in an image of this base format.
    pub fn of(base: BaseFormat) -> &'static [Self] {
        match base {
            BaseFormat::Index => &[Self::Index],
            BaseFormat::Depth => &[Self::Depth],
            BaseFormat::Stencil => &[Self::Stencil],
            BaseFormat::DepthStencil => &[Self::Depth, Self::Stencil],
            _ => &[Self::Color],
        }
    }
}

impl PixelFormat {
    pub fn groups(self) -> &'static [Group] {
        match self {
            Self::ColorIndex => &[Group::Index],
            Self::StencilIndex => &[Group::Stencil],
            Self::Depth => &[Group::Depth],
            Self::DepthStencil => &[Group::Depth, Group::Stencil],
            _ => &[Group::Color],
        }
    }

    pub fn is_color(self) -> bool {
        self.groups() == [Group::Color]
    }

    pub fn has_depth(self) -> bool {
        self.groups()[0] == Group::Depth
    }

    pub(super) fn is_luminance(self) -> bool {
        matches!(self, Self::Luminance | Self::LuminanceAlpha)
    }

    /// The channel of each element of a pixel. Luminance and single values count as red.
    pub(super) fn channels(self) -> &'static [usize] {
        match self {
            Self::Green => &[1],
            Self::Blue => &[2],
            Self::Alpha => &[3],
            Self::Rg => &[0, 1],
            Self::LuminanceAlpha => &[0, 3],
            Self::Rgb => &[0, 1, 2],
            Self::Bgr => &[2, 1, 0],
            Self::Rgba => &[0, 1, 2, 3],
            Self::Bgra => &[2, 1, 0, 3],
            Self::Abgr => &[3, 2, 1, 0],
            _ => &[0],
        }
    }
}

/// One component of a packed pixel.
#[derive(Clone, Copy)]
pub(super) struct Field {
    pub shift: u32,
    pub bits: u32,
}

impl PixelType {
    /// The size of the unit that byte swapping and alignment concern.
    pub fn word_bytes(self) -> usize {
        use PixelType::*;
        match self {
            Bitmap | U8 | I8 | U332 | U233Rev => 1,
            U16 | I16 | F16 | U565 | U565Rev | U4444 | U4444Rev | U5551 | U1555Rev => 2,
            _ => 4,
        }
    }

    /// The fields of a word of unsigned fixed-point components, first component first.
    pub(super) fn fields(self) -> Option<&'static [Field]> {
        macro_rules! fields {
            ($($bits:literal @ $shift:literal),+) => {
                &[$(Field { shift: $shift, bits: $bits }),+]
            };
        }
        Some(match self {
            Self::U332 => fields![3 @ 5, 3 @ 2, 2 @ 0],
            Self::U233Rev => fields![3 @ 0, 3 @ 3, 2 @ 6],
            Self::U565 => fields![5 @ 11, 6 @ 5, 5 @ 0],
            Self::U565Rev => fields![5 @ 0, 6 @ 5, 5 @ 11],
            Self::U4444 => fields![4 @ 12, 4 @ 8, 4 @ 4, 4 @ 0],
            Self::U4444Rev => fields![4 @ 0, 4 @ 4, 4 @ 8, 4 @ 12],
            Self::U5551 => fields![5 @ 11, 5 @ 6, 5 @ 1, 1 @ 0],
            Self::U1555Rev => fields![5 @ 0, 5 @ 5, 5 @ 10, 1 @ 15],
            Self::U8888 => fields![8 @ 24, 8 @ 16, 8 @ 8, 8 @ 0],
            Self::U8888Rev => fields![8 @ 0, 8 @ 8, 8 @ 16, 8 @ 24],
            Self::U1010102 => fields![10 @ 22, 10 @ 12, 10 @ 2, 2 @ 0],
            Self::U2101010Rev => fields![10 @ 0, 10 @ 10, 10 @ 20, 2 @ 30],
            _ => return None,
        })
    }

    /// Whether each word is one component.
    pub(super) fn is_plain(self) -> bool {
        use PixelType::*;
        matches!(self, U8 | I8 | U16 | I16 | U32 | I32 | F16 | F32)
    }

    pub fn is_integer(self) -> bool {
        self.is_plain() && !matches!(self, Self::F16 | Self::F32)
    }
}

/// A format and a type that go together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub format: PixelFormat,
    pub kind: PixelType,
}

impl Layout {
    pub fn new(format: PixelFormat, kind: PixelType) -> GlResult<Self> {
        use PixelFormat::*;
        let fits = match kind {
            PixelType::Bitmap => {
                GlError::InvalidEnum("GL_BITMAP holds only colour and stencil indices")
                    .unless(matches!(format, ColorIndex | StencilIndex))?;
                true
            }
            PixelType::Depth24Stencil8 | PixelType::Depth32FStencil8 => format == DepthStencil,
            _ if format == DepthStencil => {
                return Err(GlError::InvalidEnum(
                    "GL_DEPTH_STENCIL needs a packed depth and stencil type",
                ));
            }
            _ if kind.is_plain() => true,
            _ if kind.fields().is_some_and(|fields| fields.len() == 4) => {
                matches!(format, Rgba | Bgra | Abgr)
            }
            _ => format == Rgb,
        };
        GlError::InvalidOperation("the packed type does not have the format's components")
            .unless(fits)?;
        Ok(Self { format, kind })
    }

    /// The size of a pixel.
    pub(super) fn bits(self) -> usize {
        match self.kind {
            PixelType::Bitmap => 1,
            PixelType::Depth32FStencil8 => 64,
            kind if kind.is_plain() => 8 * kind.word_bytes() * self.format.channels().len(),
            kind => 8 * kind.word_bytes(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gl::*;

    #[test]
    fn mismatches_get_the_errors_of_the_specification() {
        let error = |format: GLenum, kind: GLenum| {
            let layout = Layout::new(format.try_into().unwrap(), kind.try_into().unwrap());
            layout.err().map_or(GL_NO_ERROR, GlError::code)
        };
        assert_eq!(error(GL_RGB, GL_BITMAP), GL_INVALID_ENUM);
        assert_eq!(
            error(GL_RGBA, GL_UNSIGNED_SHORT_5_6_5),
            GL_INVALID_OPERATION
        );
        assert_eq!(error(GL_BGR, GL_UNSIGNED_SHORT_5_6_5), GL_INVALID_OPERATION);
        assert_eq!(error(GL_RGB, GL_UNSIGNED_INT_8_8_8_8), GL_INVALID_OPERATION);
        assert_eq!(error(GL_DEPTH_STENCIL, GL_FLOAT), GL_INVALID_ENUM);
        assert_eq!(
            error(GL_DEPTH_COMPONENT, GL_UNSIGNED_INT_24_8),
            GL_INVALID_OPERATION
        );
        assert_eq!(error(GL_ABGR_EXT, GL_UNSIGNED_SHORT_4_4_4_4), GL_NO_ERROR);
    }
}
