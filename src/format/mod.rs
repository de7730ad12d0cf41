//! How pixels lie in our own memory, and the conversions between them and floats.

mod base;
mod compression;
mod internal;
pub mod number;
mod span;
pub mod srgb;

pub use base::BaseFormat;
pub use compression::{BLOCK_SIZE, Compression, Texels};
pub use internal::{Coding, Component, InternalFormat};

use number::{
    canonical, from_half, from_small_float, from_snorm, from_unorm, to_half, to_small_float,
    to_snorm, to_unorm,
};

/// The kind of number in each channel, or the layout of a pixel that is one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    U8,
    /// Like `U8`, with red, green and blue on the sRGB curve.
    Srgb8,
    I8,
    U16,
    I16,
    F16,
    F32,
    /// One `u16`, red in the top bits.
    Rgb565,
    /// One `u32` of unsigned floats, red in the low bits.
    Rg11B10F,
    Index8,
    /// One `u32`, the value in the low bits.
    Depth16,
    /// One `u32`, the value in the low bits.
    Depth24,
    Depth32F,
    Stencil8,
}

/// The channels of a pixel, in memory order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    Rgba,
    Bgra,
    Argb,
    Rgb,
    Bgr,
    Single,
}

impl Order {
    /// For each position in memory, the channel there: 0 is red and 3 is alpha.
    pub const fn channels(self) -> &'static [usize] {
        match self {
            Self::Rgba => &[0, 1, 2, 3],
            Self::Bgra => &[2, 1, 0, 3],
            Self::Argb => &[3, 0, 1, 2],
            Self::Rgb => &[0, 1, 2],
            Self::Bgr => &[2, 1, 0],
            Self::Single => &[0],
        }
    }
}

/// The layout of one stored pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Format {
    pub element: Element,
    pub order: Order,
}

impl Format {
    pub const RGBA8: Self = Self::new(Element::U8, Order::Rgba);
    pub const BGRA8: Self = Self::new(Element::U8, Order::Bgra);
    /// A window's buffer that `GL_FRAMEBUFFER_SRGB` acts on.
    pub const BGRA8_SRGB: Self = Self::new(Element::Srgb8, Order::Bgra);
    #[cfg(test)]
    pub const RGBA16: Self = Self::new(Element::U16, Order::Rgba);
    pub const RGBA16_SNORM: Self = Self::new(Element::I16, Order::Rgba);
    pub const RGBA32F: Self = Self::new(Element::F32, Order::Rgba);
    pub const RGB565: Self = Self::new(Element::Rgb565, Order::Rgb);
    pub const INDEX8: Self = Self::new(Element::Index8, Order::Single);
    pub const DEPTH16: Self = Self::new(Element::Depth16, Order::Single);
    pub const DEPTH24: Self = Self::new(Element::Depth24, Order::Single);
    /// A window's depth buffer of 32 bits.
    pub const DEPTH32: Self = Self::new(Element::Depth32F, Order::Single);
    pub const STENCIL8: Self = Self::new(Element::Stencil8, Order::Single);

    pub const fn new(element: Element, order: Order) -> Self {
        Self { element, order }
    }

    /// The same bytes, taken as they are. A screen shows them so.
    pub const fn without_curve(self) -> Self {
        match self.element {
            Element::Srgb8 => Self::new(Element::U8, self.order),
            _ => self,
        }
    }

    /// The size of a pixel.
    pub const fn bytes(self) -> usize {
        use Element::*;
        let channels = self.order.channels().len();
        match self.element {
            U8 | Srgb8 | I8 | Index8 | Stencil8 => channels,
            U16 | I16 | F16 => 2 * channels,
            F32 => 4 * channels,
            Rgb565 => 2,
            Rg11B10F | Depth16 | Depth24 | Depth32F => 4,
        }
    }

    /// The bits of red, green, blue and alpha. An index, depth or stencil value counts as red.
    pub const fn bits(self) -> [u32; 4] {
        use Element::*;
        let bits = match self.element {
            U8 | Srgb8 | I8 | Index8 | Stencil8 => 8,
            U16 | I16 | F16 | Depth16 => 16,
            Depth24 => 24,
            F32 | Depth32F => 32,
            Rgb565 => return [5, 6, 5, 0],
            Rg11B10F => return [11, 11, 10, 0],
        };
        match self.order {
            Order::Single => [bits, 0, 0, 0],
            Order::Rgb | Order::Bgr => [bits, bits, bits, 0],
            Order::Rgba | Order::Bgra | Order::Argb => [bits; 4],
        }
    }

    /// Whether values outside [-1, 1] can be stored.
    pub const fn is_float(self) -> bool {
        use Element::*;
        matches!(self.element, F16 | F32 | Rg11B10F | Depth32F)
    }

    /// Whether the channels are fixed point in [-1, 1].
    pub const fn is_snorm(self) -> bool {
        matches!(self.element, Element::I8 | Element::I16)
    }

    /// The pixel at the start of `bytes`, as red, green, blue and alpha. Missing channels are
    /// (0, 0, 0, 1). Depth comes in red, as do indices and stencil values, which stay whole.
    #[inline(always)]
    pub fn decode(self, bytes: &[u8]) -> [f32; 4] {
        let mut color = [0.0, 0.0, 0.0, 1.0];
        let mut each = |value: &dyn Fn(usize) -> f32| {
            for (position, &channel) in self.order.channels().iter().enumerate() {
                color[channel] = value(position);
            }
        };
        let short = |at: usize| u16::from_ne_bytes([bytes[2 * at], bytes[2 * at + 1]]);
        let word = |at: usize| bytemuck::pod_read_unaligned::<u32>(&bytes[4 * at..4 * at + 4]);
        match self.element {
            Element::U8 | Element::Srgb8 => each(&|at| from_unorm(bytes[at].into(), 8)),
            Element::I8 => each(&|at| from_snorm((bytes[at] as i8).into(), 8)),
            Element::U16 => each(&|at| from_unorm(short(at).into(), 16)),
            Element::I16 => each(&|at| from_snorm((short(at) as i16).into(), 16)),
            Element::F16 => each(&|at| from_half(short(at))),
            Element::F32 | Element::Depth32F => each(&|at| f32::from_bits(word(at))),
            Element::Index8 | Element::Stencil8 => color[0] = bytes[0].into(),
            Element::Depth16 => color[0] = from_unorm(word(0) & 0xFFFF, 16),
            Element::Depth24 => color[0] = from_unorm(word(0) & 0xFF_FFFF, 24),
            Element::Rgb565 => {
                let packed = u32::from(short(0));
                color[0] = from_unorm(packed >> 11, 5);
                color[1] = from_unorm(packed >> 5 & 63, 6);
                color[2] = from_unorm(packed & 31, 5);
            }
            Element::Rg11B10F => {
                let packed = word(0);
                color[0] = from_small_float(packed & 0x7FF, 6);
                color[1] = from_small_float(packed >> 11 & 0x7FF, 6);
                color[2] = from_small_float(packed >> 22, 5);
            }
        }
        color
    }

    /// Stores the nearest value to `color` at the start of `bytes`; the reverse of `decode`.
    #[inline(always)]
    pub fn encode(self, color: [f32; 4], bytes: &mut [u8]) {
        let channels = self.order.channels().iter().map(|&channel| color[channel]);
        let [red, green, blue, _] = color;
        match self.element {
            Element::U8 | Element::Srgb8 => put(bytes, channels.map(|c| to_unorm(c, 8) as u8)),
            Element::I8 => put(bytes, channels.map(|c| to_snorm(c, 8) as i8)),
            Element::U16 => put(bytes, channels.map(|c| to_unorm(c, 16) as u16)),
            Element::I16 => put(bytes, channels.map(|c| to_snorm(c, 16) as i16)),
            Element::F16 => put(bytes, channels.map(canonical).map(to_half)),
            Element::F32 | Element::Depth32F => put(bytes, channels.map(canonical)),
            Element::Index8 | Element::Stencil8 => bytes[0] = red as i32 as u8,
            Element::Depth16 => put(bytes, [to_unorm(red, 16)]),
            Element::Depth24 => put(bytes, [to_unorm(red, 24)]),
            Element::Rgb565 => {
                let packed = to_unorm(red, 5) << 11 | to_unorm(green, 6) << 5 | to_unorm(blue, 5);
                put(bytes, [packed as u16]);
            }
            Element::Rg11B10F => {
                let packed = to_small_float(red, 6)
                    | to_small_float(green, 6) << 11
                    | to_small_float(blue, 5) << 22;
                put(bytes, [packed]);
            }
        }
    }
}

#[inline]
fn put<T: bytemuck::Pod>(bytes: &mut [u8], values: impl IntoIterator<Item = T>) {
    for (place, value) in bytes.chunks_exact_mut(size_of::<T>()).zip(values) {
        place.copy_from_slice(bytemuck::bytes_of(&value));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encoded(format: Format, color: [f32; 4]) -> Vec<u8> {
        let mut bytes = vec![0; format.bytes()];
        format.encode(color, &mut bytes);
        bytes
    }

    #[test]
    fn orders_name_memory_order() {
        let color = [1.0, 0.2, 0.0, 0.4];
        let bytes = |order| encoded(Format::new(Element::U8, order), color);
        assert_eq!(bytes(Order::Bgra), [0, 51, 255, 102]);
        assert_eq!(bytes(Order::Argb), [102, 255, 51, 0]);
        assert_eq!(bytes(Order::Bgr), [0, 51, 255]);
    }

    #[test]
    fn every_565_pixel_survives_a_round_trip() {
        assert_eq!(
            encoded(Format::RGB565, [1.0, 0.0, 0.0, 0.0]),
            0xF800_u16.to_ne_bytes()
        );
        for pixel in 0..=u16::MAX {
            let bytes = pixel.to_ne_bytes();
            assert_eq!(
                encoded(Format::RGB565, Format::RGB565.decode(&bytes)),
                bytes
            );
        }
    }

    #[test]
    fn the_far_plane_fills_the_depth_bits() {
        assert_eq!(
            encoded(Format::DEPTH24, [1.0; 4]),
            0xFF_FFFF_u32.to_ne_bytes()
        );
        assert_eq!(encoded(Format::DEPTH16, [1.0; 4]), 0xFFFF_u32.to_ne_bytes());
    }
}
