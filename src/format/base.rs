//! Base internal formats (GL 1.5 table 3.15): which stored channels mean something.

/// The components that an image has. Luminance and intensity are stored in red. Stored channels
/// outside the base format hold anything, so readers apply one of the methods here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BaseFormat {
    Alpha,
    Luminance,
    LuminanceAlpha,
    Intensity,
    Red,
    Rg,
    Rgb,
    Rgba,
    Index,
    Depth,
    Stencil,
    /// Names a pair of images; no single image has this base.
    DepthStencil,
}

impl BaseFormat {
    /// Whether the components are colours, as opposed to indices, depth or stencil.
    pub const fn is_color(self) -> bool {
        !matches!(
            self,
            Self::Index | Self::Depth | Self::Stencil | Self::DepthStencil
        )
    }

    pub const fn has_depth(self) -> bool {
        matches!(self, Self::Depth | Self::DepthStencil)
    }

    pub const fn has_stencil(self) -> bool {
        matches!(self, Self::Stencil | Self::DepthStencil)
    }

    /// Which of the stored red, green, blue and alpha belong to the image.
    pub const fn stored(self) -> [bool; 4] {
        match self {
            Self::Alpha => [false, false, false, true],
            Self::LuminanceAlpha => [true, false, false, true],
            Self::Rg => [true, true, false, false],
            Self::Rgb => [true, true, true, false],
            Self::Rgba => [true; 4],
            _ => [true, false, false, false],
        }
    }

    /// A stored pixel as `glGetTexImage` and `glReadPixels` see it (GL 1.5 table 6.1).
    #[inline]
    pub fn read_back<T: Copy>(self, stored: [T; 4], zero: T, one: T) -> [T; 4] {
        let (present, missing) = (self.stored(), [zero, zero, zero, one]);
        std::array::from_fn(|c| if present[c] { stored[c] } else { missing[c] })
    }

    /// A stored pixel as a texture environment sees it (GL 1.5 table 3.20).
    #[inline]
    pub fn expand<T: Copy>(self, stored: [T; 4], zero: T, one: T) -> [T; 4] {
        let [red, _, _, alpha] = stored;
        match self {
            Self::Luminance => [red, red, red, one],
            Self::LuminanceAlpha => [red, red, red, alpha],
            Self::Intensity => [red; 4],
            _ => self.read_back(stored, zero, one),
        }
    }
}
