//! Between the pixels of our colour buffers and those of an X visual.

use x11rb::protocol::xproto::VisualClass;

use super::connection::Visual;
use super::watch::Palette;
use crate::format::{BaseFormat, Format};
use crate::surface::{Config, Image};

/// One of a visual's colour masks.
#[derive(Clone, Copy)]
pub struct Channel {
    pub shift: u32,
    pub max: u32,
}

impl Channel {
    pub fn of(mask: u32) -> Self {
        let shift = mask.trailing_zeros() % 32;
        Self {
            shift,
            max: mask >> shift,
        }
    }

    /// Keeps the top bits of a 16-bit level, so that a logic op on them does the same on screen.
    fn pack(self, level: u16) -> u32 {
        (u32::from(level) * (self.max + 1)) >> 16 << self.shift
    }

    /// `threshold` is from 0 to 15. Levels that the channel can hold come out unchanged.
    fn dither(self, level: u8, threshold: u8) -> u32 {
        ((u32::from(level) * self.max + u32::from(threshold) * 16 + 8) / 255) << self.shift
    }

    fn unpack(self, pixel: u32) -> u8 {
        (((pixel >> self.shift & self.max) * 255 + self.max / 2) / self.max) as u8
    }
}

impl Visual {
    /// Whether images of this visual have whole bytes to a pixel, and masks that we can use.
    pub(super) fn is_usable(&self) -> bool {
        let fits = |mask| matches!(Channel::of(mask).max, 1..=0xFFFF);
        matches!(self.bits_per_pixel, 8 | 16 | 24 | 32)
            && (self.is_indexed() || self.is_decomposed() && self.masks.into_iter().all(fits))
    }

    /// Whether a pixel is an index of eight bits.
    pub(super) fn is_indexed(&self) -> bool {
        let indexed = [VisualClass::PSEUDO_COLOR, VisualClass::STATIC_COLOR];
        indexed.contains(&self.class) && self.depth == 8 && self.bits_per_pixel == 8
    }

    fn is_decomposed(&self) -> bool {
        [VisualClass::TRUE_COLOR, VisualClass::DIRECT_COLOR].contains(&self.class)
    }

    pub(super) fn bytes(&self) -> usize {
        usize::from(self.bits_per_pixel / 8)
    }

    /// The bits of a pixel that the server keeps.
    pub(super) fn planes(&self) -> u32 {
        u32::MAX >> (32 - self.depth)
    }

    /// The bits of a pixel that a compositor takes as alpha.
    pub(super) fn alpha_mask(&self) -> u32 {
        let [red, green, blue] = self.masks;
        self.planes() & !(red | green | blue)
    }

    /// Our format with the same layout, if there is one.
    pub(super) fn native_format(&self) -> Option<Format> {
        if self.is_indexed() {
            return Some(Format::INDEX8);
        }
        let low_byte_first = self.swapped == cfg!(target_endian = "big");
        match (self.bits_per_pixel, self.masks) {
            (32, [0xFF_0000, 0xFF00, 0xFF]) if low_byte_first => Some(Format::BGRA8),
            (16, [0xF800, 0x7E0, 0x1F]) if !self.swapped => Some(Format::RGB565),
            _ => None,
        }
    }

    /// How a pixmap of `depth` holds a config of this visual; `None` if it cannot.
    pub fn for_pixmap(self, config: &Config, depth: u8) -> Option<Self> {
        let adds_alpha = depth == 32 && self.bits_per_pixel == 32 && config.pixel_bits() == 32;
        (depth == self.depth || adds_alpha).then_some(Self { depth, ..self })
    }

    /// For each index, the pixel that selects that cell of every channel.
    pub(super) fn cell_pixels(&self) -> [u32; 256] {
        let channels = self.masks.map(Channel::of);
        let pixel = |i: u32| channels.iter().map(|c| (i & c.max) << c.shift).sum();
        std::array::from_fn(|index| pixel(index as u32))
    }

    fn is_big_endian(&self) -> bool {
        self.swapped != cfg!(target_endian = "big")
    }

    pub(super) fn read(&self, bytes: &[u8]) -> u32 {
        let append = |pixel: u32, &byte: &u8| pixel << 8 | u32::from(byte);
        if self.is_big_endian() {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rev().fold(0, append)
        }
    }

    /// Fills `row` with `pixels`.
    pub(super) fn write(&self, row: &mut [u8], pixels: impl Iterator<Item = u32>) {
        fn fill<const N: usize>(row: &mut [u8], pixels: impl Iterator<Item = u32>, big: bool) {
            for (bytes, pixel) in row.as_chunks_mut::<N>().0.iter_mut().zip(pixels) {
                bytes.copy_from_slice(&pixel.to_le_bytes()[..N]);
                if big {
                    bytes.reverse();
                }
            }
        }
        match self.bytes() {
            1 => fill::<1>(row, pixels, false),
            2 => fill::<2>(row, pixels, self.is_big_endian()),
            3 => fill::<3>(row, pixels, self.is_big_endian()),
            _ => fill::<4>(row, pixels, self.is_big_endian()),
        }
    }
}

enum Method {
    /// The bytes are the same.
    Copy,
    /// From `Format::BGRA8` to the visual's masks.
    Pack,
    /// From indices, through a table of pixels.
    Expand(Box<[u32; 256]>),
}

pub struct Conversion {
    pub visual: Visual,
    method: Method,
}

impl Conversion {
    /// `None` if the visual cannot show such colour buffers.
    pub fn new(config: &Config, visual: Visual) -> Option<Self> {
        // Without alpha of its own, a buffer's fourth byte holds anything.
        let must_add_alpha = config.base == BaseFormat::Rgb && visual.alpha_mask() != 0;
        let color = config.color.without_curve();
        let method = if !visual.is_usable() {
            return None;
        } else if visual.native_format() == Some(color) && !must_add_alpha {
            Method::Copy
        } else if config.index_mode() && visual.class == VisualClass::DIRECT_COLOR {
            Method::Expand(Box::new(visual.cell_pixels()))
        } else if color == Format::BGRA8 && visual.is_decomposed() {
            Method::Pack
        } else {
            return None;
        };
        Some(Self { visual, method })
    }

    /// Whether a colour buffer can be had back from its X pixels.
    pub fn is_lossless(&self) -> bool {
        matches!(self.method, Method::Copy)
    }

    pub fn needs_palette(&self) -> bool {
        matches!(self.method, Method::Expand(_))
    }

    /// Returns whether any index now looks different.
    pub fn set_palette(&mut self, palette: &Palette) -> bool {
        let channels = self.visual.masks.map(Channel::of);
        let pack = |color: [u16; 3]| (0..3).map(|c| channels[c].pack(color[c])).sum();
        let pixels = palette.map(pack);
        match &mut self.method {
            Method::Expand(table) => std::mem::replace(&mut **table, pixels) != pixels,
            _ => false,
        }
    }

    /// Fills `row` with the X pixels of `image` from (`x`, `y`) on.
    pub fn encode(&self, image: &Image, x: u32, y: u32, row: &mut [u8]) {
        const CHUNK: usize = 256;
        let visual = &self.visual;
        if self.is_lossless() {
            return image.resolve_span(x, y, row);
        }
        let mut resolved = [0; 4 * CHUNK];
        for (x, row) in (x..)
            .step_by(CHUNK)
            .zip(row.chunks_mut(CHUNK * visual.bytes()))
        {
            let resolved = &mut resolved[..row.len() / visual.bytes() * image.format().bytes()];
            image.resolve_span(x, y, resolved);
            if let Method::Expand(table) = &self.method {
                visual.write(row, resolved.iter().map(|&index| table[usize::from(index)]));
            } else {
                self.pack(resolved.as_chunks().0, image.base(), [x, y], row);
            }
        }
    }

    fn pack(&self, colors: &[[u8; 4]], base: BaseFormat, [x, y]: [u32; 2], row: &mut [u8]) {
        const BAYER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
        let visual = &self.visual;
        let [red, green, blue] = visual.masks.map(Channel::of);
        if visual.depth <= 8 {
            let thresholds = BAYER[y as usize % 4].into_iter().cycle();
            let colors = colors.iter().zip(thresholds.skip(x as usize % 4));
            let dither = |(&[b, g, r, _], t): (&[u8; 4], u8)| {
                red.dither(r, t) | green.dither(g, t) | blue.dither(b, t)
            };
            visual.write(row, colors.map(dither));
        } else {
            let alpha = Channel::of(visual.alpha_mask());
            let opaque = if base == BaseFormat::Rgba { 0 } else { 0xFFFF };
            let pack = |color: &[u8; 4]| {
                let [b, g, r, a] = color.map(|level| u16::from(level) * 0x101);
                red.pack(r) | green.pack(g) | blue.pack(b) | alpha.pack(a | opaque)
            };
            visual.write(row, colors.iter().map(pack));
        }
    }

    /// Stores an X pixel in `stored`, one pixel of a colour buffer. Alpha that X lacks stays.
    pub fn decode(&self, pixel: u32, stored: &mut [u8]) {
        let visual = &self.visual;
        match self.method {
            Method::Copy => {
                let alpha = visual.read(stored) & !visual.planes();
                visual.write(stored, [pixel & visual.planes() | alpha].into_iter());
            }
            Method::Pack => {
                for (level, mask) in stored.iter_mut().zip(visual.masks.into_iter().rev()) {
                    *level = Channel::of(mask).unpack(pixel);
                }
            }
            Method::Expand(_) => stored[0] = pixel as u8,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn true_color(depth: u8, bits_per_pixel: u8, masks: [u32; 3], big: bool) -> Conversion {
        let visual = Visual {
            id: 1,
            class: VisualClass::TRUE_COLOR,
            depth,
            masks,
            bits_per_pixel,
            row_pad: 32,
            swapped: big != cfg!(target_endian = "big"),
        };
        Conversion::new(&Config::plain(Format::BGRA8, BaseFormat::Rgb), visual).unwrap()
    }

    fn encode(conversion: &Conversion, bgra: [u8; 4]) -> Vec<u8> {
        let mut image = Image::new(Format::BGRA8, BaseFormat::Rgb, 1, 1, 1).unwrap();
        image.lease_mut().span([0; 3], 1).copy_from_slice(&bgra);
        let mut row = vec![0; conversion.visual.bytes()];
        conversion.encode(&image, 0, 0, &mut row);
        row
    }

    #[test]
    fn pixels_follow_the_masks_and_the_byte_order() {
        let (color, masks) = ([0x30, 0x20, 0x10, 0], [0xFF_0000, 0xFF00, 0xFF]);
        let bytes = |depth, bits, big| encode(&true_color(depth, bits, masks, big), color);
        assert_eq!(bytes(24, 32, true), [0, 0x10, 0x20, 0x30]);
        assert_eq!(bytes(24, 24, false), [0x30, 0x20, 0x10]);
        assert_eq!(bytes(32, 32, false), [0x30, 0x20, 0x10, 0xFF]);
    }

    #[test]
    fn what_x_drew_survives_the_round_trip() {
        for (depth, bits, masks) in [(8, 8, [7, 0x38, 0xC0]), (15, 16, [0x7C00, 0x3E0, 0x1F])] {
            let conversion = true_color(depth, bits, masks, false);
            for pixel in 0..1 << depth {
                let mut bgra = [0; 4];
                conversion.decode(pixel, &mut bgra);
                assert_eq!(conversion.visual.read(&encode(&conversion, bgra)), pixel);
            }
        }
    }
}
