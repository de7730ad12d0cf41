//! From bytes to numbers (GL 1.5 §3.6.4, up to the final expansion to RGBA).
//!
//! Depths and indices become `f64`, which holds 32-bit integers and their fractions exactly.

use super::pixels::{Encoding, Source};
use super::{Color, Group, Layout, PixelType};
use crate::format::number::{from_half, from_shared_exponent, from_snorm, from_unorm, unorm_max};
use crate::format::{BaseFormat, Element, Format, Order};

/// The words of a span, after byte swapping.
#[derive(Clone, Copy)]
struct Words<'a> {
    bytes: &'a [u8],
    size: usize,
    swap: bool,
}

impl Words<'_> {
    #[inline(always)]
    fn get(self, index: usize) -> u32 {
        match self.size {
            1 => self.bytes[index].into(),
            2 => {
                let word = u16::from_ne_bytes(self.bytes.as_chunks().0[index]);
                (if self.swap { word.swap_bytes() } else { word }).into()
            }
            _ => {
                let word = u32::from_ne_bytes(self.bytes.as_chunks().0[index]);
                if self.swap { word.swap_bytes() } else { word }
            }
        }
    }

    /// Word `index` as a signed number.
    #[inline(always)]
    fn signed(self, index: usize) -> i32 {
        let spare = 32 - 8 * self.size as u32;
        (self.get(index) << spare) as i32 >> spare
    }
}

/// GL 1.5 table 2.9, in which no value stands for zero.
#[inline(always)]
fn from_signed(value: i32, bits: u32) -> f64 {
    (2.0 * f64::from(value) + 1.0) / f64::from(unorm_max(bits))
}

impl Source<'_> {
    /// `exact_zero` selects the signed conversion of EXT_texture_snorm.
    pub fn read_colors(&self, at: [u32; 3], exact_zero: bool, colors: &mut [Color]) {
        let (bytes, _) = self.read(at, colors.len());
        match self.encoding {
            Encoding::Stored { format, base } => {
                format.decode_span(bytes, colors);
                if base != BaseFormat::Rgba {
                    colors
                        .iter_mut()
                        .for_each(|color| *color = base.read_back(*color, 0.0, 1.0));
                }
            }
            Encoding::Client {
                layout, swap_bytes, ..
            } => {
                let words = Words {
                    bytes,
                    size: layout.kind.word_bytes(),
                    swap: swap_bytes,
                };
                unpack_colors(layout, words, exact_zero, colors);
            }
        }
    }

    /// Reads depths, colour indices or stencil indices.
    pub(super) fn read_values(&self, at: [u32; 3], group: Group, values: &mut [f64]) {
        let (bytes, first_bit) = self.read(at, values.len());
        let (kind, swap, lsb_first) = match self.encoding {
            Encoding::Stored { format, .. } => return decode_values(format, bytes, values),
            Encoding::Client {
                layout,
                swap_bytes,
                lsb_first,
            } => (layout.kind, swap_bytes, lsb_first),
        };
        let words = Words {
            bytes,
            size: kind.word_bytes(),
            swap,
        };
        let bits = 8 * words.size as u32;
        let depth = group == Group::Depth;
        use PixelType::*;
        match kind {
            Bitmap => fill(values, |i| {
                let (byte, bit) = (bytes[(first_bit + i) / 8], (first_bit + i) % 8);
                (byte >> if lsb_first { bit } else { 7 - bit } & 1).into()
            }),
            F16 => fill(values, |i| from_half(words.get(i) as u16).into()),
            F32 => fill(values, |i| f32::from_bits(words.get(i)).into()),
            Depth24Stencil8 if depth => fill(values, |i| fraction(words.get(i) >> 8, 24)),
            Depth24Stencil8 => fill(values, |i| (words.get(i) as u8).into()),
            Depth32FStencil8 if depth => fill(values, |i| f32::from_bits(words.get(2 * i)).into()),
            Depth32FStencil8 => fill(values, |i| (words.get(2 * i + 1) as u8).into()),
            I8 | I16 | I32 if depth => fill(values, |i| from_signed(words.signed(i), bits)),
            I8 | I16 | I32 => fill(values, |i| words.signed(i).into()),
            _ if depth => fill(values, |i| fraction(words.get(i), bits)),
            _ => fill(values, |i| words.get(i).into()),
        }
    }
}

#[inline(always)]
fn fill<T>(values: &mut [T], value: impl Fn(usize) -> T) {
    values
        .iter_mut()
        .enumerate()
        .for_each(|(index, place)| *place = value(index));
}

#[inline(always)]
fn fraction(value: u32, bits: u32) -> f64 {
    f64::from(value) / f64::from(unorm_max(bits))
}

fn decode_values(format: Format, bytes: &[u8], values: &mut [f64]) {
    let words = Words {
        bytes,
        size: 4,
        swap: false,
    };
    let bits = format.bits()[0];
    match format.element {
        Element::Index8 | Element::Stencil8 => fill(values, |i| bytes[i].into()),
        Element::Depth32F => fill(values, |i| f32::from_bits(words.get(i)).into()),
        _ => fill(values, |i| fraction(words.get(i) & unorm_max(bits), bits)),
    }
}

fn unpack_colors(layout: Layout, words: Words, exact_zero: bool, colors: &mut [Color]) {
    let channels = layout.format.channels();
    let bits = 8 * words.size as u32;
    colors.fill([0.0, 0.0, 0.0, 1.0]);
    for (position, &channel) in channels.iter().enumerate() {
        let at = |pixel: usize| pixel * channels.len() + position;
        macro_rules! each {
            (|$pixel:ident| $value:expr) => {
                for ($pixel, color) in colors.iter_mut().enumerate() {
                    color[channel] = $value;
                }
            };
        }
        use PixelType::*;
        match (layout.kind, layout.kind.fields()) {
            (_, Some(fields)) => {
                let field = fields[position];
                let mask = unorm_max(field.bits);
                each!(|i| from_unorm(words.get(i) >> field.shift & mask, field.bits));
            }
            (PackedFloat, _) => {
                let format = Format::new(Element::Rg11B10F, Order::Rgb);
                each!(|i| format.decode(&words.get(i).to_ne_bytes())[position]);
            }
            (SharedExponent, _) => each!(|i| from_shared_exponent(words.get(i))[position]),
            (F16, _) => each!(|i| from_half(words.get(at(i)) as u16)),
            (F32, _) => each!(|i| f32::from_bits(words.get(at(i)))),
            (I8 | I16 | I32, _) if exact_zero => each!(|i| from_snorm(words.signed(at(i)), bits)),
            (I8 | I16 | I32, _) => each!(|i| from_signed(words.signed(at(i)), bits) as f32),
            _ => each!(|i| from_unorm(words.get(at(i)), bits)),
        }
    }
    if layout.format.is_luminance() {
        colors
            .iter_mut()
            .for_each(|color| *color = [color[0], color[0], color[0], color[3]]);
    }
}
