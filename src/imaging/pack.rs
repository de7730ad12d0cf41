//! From numbers to bytes (GL 1.5 §4.3.2, from the final conversion on).

use super::pixels::{Encoding, Sink};
use super::{Color, Group, Layout, PixelType};
use crate::format::number::{to_half, to_shared_exponent, to_snorm, to_unorm, unorm_max};
use crate::format::{Element, Format, Order};

/// The words of a span, before byte swapping.
struct Words<'a> {
    bytes: &'a mut [u8],
    size: usize,
    swap: bool,
}

impl Words<'_> {
    /// Stores the low bytes of `word`.
    #[inline(always)]
    fn set(&mut self, index: usize, word: u32) {
        match self.size {
            1 => self.bytes[index] = word as u8,
            2 => {
                let word = if self.swap {
                    (word as u16).swap_bytes()
                } else {
                    word as u16
                };
                self.bytes.as_chunks_mut().0[index] = word.to_ne_bytes();
            }
            _ => {
                let word = if self.swap { word.swap_bytes() } else { word };
                self.bytes.as_chunks_mut().0[index] = word.to_ne_bytes();
            }
        }
    }

    /// Replaces the bits of `mask` in a 32-bit word, since depth and stencil are packed in turn.
    #[inline(always)]
    fn merge(&mut self, index: usize, mask: u32, word: u32) {
        let old = u32::from_ne_bytes(self.bytes.as_chunks().0[index]);
        let old = if self.swap { old.swap_bytes() } else { old };
        self.set(index, old & !mask | word & mask);
    }
}

/// GL 1.5 table 4.6, rounded to nearest.
#[inline(always)]
fn to_signed(value: f64, bits: u32) -> u32 {
    (value.clamp(-1.0, 1.0) * f64::from(unorm_max(bits)) / 2.0).floor() as i32 as u32
}

#[inline(always)]
fn to_fraction(value: f64, bits: u32) -> u32 {
    (value.clamp(0.0, 1.0) * f64::from(unorm_max(bits)) + 0.5) as u32
}

/// The low 32 bits of an index's whole part, in two's complement.
#[inline(always)]
pub(super) fn whole_part(index: f64) -> u32 {
    index.floor() as i64 as u32
}

#[inline(always)]
fn each<T: Copy>(values: &[T], mut store: impl FnMut(usize, T)) {
    values
        .iter()
        .enumerate()
        .for_each(|(index, &value)| store(index, value));
}

/// Each of these fills a sink of one row.
impl Sink<'_> {
    /// `exact_zero` selects the signed conversion of EXT_texture_snorm. Luminance is taken from red.
    pub(super) fn write_colors(self, exact_zero: bool, colors: &[Color]) {
        let (encoding, (bytes, _)) = (self.encoding, self.into_row());
        match encoding {
            Encoding::Stored { format, .. } => format.encode_span(colors, bytes),
            Encoding::Client {
                layout, swap_bytes, ..
            } => {
                let words = Words {
                    bytes,
                    size: layout.kind.word_bytes(),
                    swap: swap_bytes,
                };
                pack_colors(layout, colors, exact_zero, words);
            }
        }
    }

    /// Writes one pixel of whole numbers to the caller's memory.
    pub(super) fn write_counts(self, counts: [u32; 4]) {
        let Encoding::Client {
            layout, swap_bytes, ..
        } = self.encoding
        else {
            return;
        };
        let (kind, channels) = (layout.kind, layout.format.channels());
        if !kind.is_integer() && kind.fields().is_none() {
            return self.write_colors(false, &[counts.map(|count| count as f32)]);
        }
        let (bytes, _) = self.into_row();
        let mut words = Words {
            bytes,
            size: kind.word_bytes(),
            swap: swap_bytes,
        };
        let limited = |channel: usize, bits| counts[channel].min(unorm_max(bits));
        if let Some(fields) = kind.fields() {
            let parts = fields.iter().zip(channels);
            return words.set(0, parts.map(|(f, &c)| limited(c, f.bits) << f.shift).sum());
        }
        let signed = matches!(kind, PixelType::I8 | PixelType::I16 | PixelType::I32);
        let bits = 8 * words.size as u32 - u32::from(signed);
        each(channels, |i, channel| words.set(i, limited(channel, bits)));
    }

    /// Writes depths, colour indices or stencil indices.
    pub(super) fn write_values(self, group: Group, values: &[f64]) {
        let (encoding, (bytes, first_bit)) = (self.encoding, self.into_row());
        match encoding {
            Encoding::Stored { format, .. } => encode_values(format, values, bytes),
            Encoding::Client {
                layout, lsb_first, ..
            } if layout.kind == PixelType::Bitmap => {
                each(values, |i, index| {
                    let (byte, bit) = (&mut bytes[(first_bit + i) / 8], (first_bit + i) % 8);
                    let bit = if lsb_first { bit } else { 7 - bit };
                    *byte = *byte & !(1 << bit) | (whole_part(index) as u8 & 1) << bit;
                });
            }
            Encoding::Client {
                layout, swap_bytes, ..
            } => {
                let words = Words {
                    bytes,
                    size: layout.kind.word_bytes(),
                    swap: swap_bytes,
                };
                pack_values(layout.kind, group == Group::Depth, values, words);
            }
        }
    }
}

fn encode_values(format: Format, values: &[f64], bytes: &mut [u8]) {
    let mut words = Words {
        bytes,
        size: format.bytes(),
        swap: false,
    };
    let bits = format.bits()[0];
    match format.element {
        Element::Index8 | Element::Stencil8 => each(values, |i, v| words.set(i, whole_part(v))),
        Element::Depth32F => each(values, |i, v| words.set(i, (v as f32).to_bits())),
        _ => each(values, |i, v| words.set(i, to_fraction(v, bits))),
    }
}

fn pack_values(kind: PixelType, depth: bool, values: &[f64], mut words: Words) {
    let bits = 8 * words.size as u32;
    use PixelType::*;
    match kind {
        F16 => each(values, |i, v| words.set(i, to_half(v as f32).into())),
        F32 => each(values, |i, v| words.set(i, (v as f32).to_bits())),
        Depth24Stencil8 if depth => each(values, |i, v| words.set(i, to_fraction(v, 24) << 8)),
        Depth24Stencil8 => each(values, |i, v| words.merge(i, 0xFF, whole_part(v))),
        Depth32FStencil8 if depth => each(values, |i, v| words.set(2 * i, (v as f32).to_bits())),
        Depth32FStencil8 => each(values, |i, v| words.set(2 * i + 1, whole_part(v) & 0xFF)),
        I8 | I16 | I32 if depth => each(values, |i, v| words.set(i, to_signed(v, bits))),
        // Table 4.5.
        I8 | I16 | I32 => each(values, |i, v| {
            words.set(i, whole_part(v) & unorm_max(bits - 1))
        }),
        _ if depth => each(values, |i, v| words.set(i, to_fraction(v, bits))),
        _ => each(values, |i, v| words.set(i, whole_part(v))),
    }
}

fn pack_colors(layout: Layout, colors: &[Color], exact_zero: bool, mut words: Words) {
    let channels = layout.format.channels();
    let bits = 8 * words.size as u32;
    macro_rules! components {
        (|$value:ident| $word:expr) => {
            for (position, &channel) in channels.iter().enumerate() {
                each(colors, |i, color| {
                    let $value = color[channel];
                    words.set(i * channels.len() + position, $word);
                });
            }
        };
    }
    use PixelType::*;
    match (layout.kind, layout.kind.fields()) {
        (_, Some(fields)) => each(colors, |i, color| {
            let parts = fields.iter().zip(channels);
            words.set(
                i,
                parts
                    .map(|(f, &c)| to_unorm(color[c], f.bits) << f.shift)
                    .sum(),
            );
        }),
        (PackedFloat, _) => each(colors, |i, color| {
            let mut word = [0; 4];
            Format::new(Element::Rg11B10F, Order::Rgb).encode(color, &mut word);
            words.set(i, u32::from_ne_bytes(word));
        }),
        (SharedExponent, _) => {
            each(colors, |i, [r, g, b, _]| {
                words.set(i, to_shared_exponent([r, g, b]))
            });
        }
        (F16, _) => components!(|value| to_half(value).into()),
        (F32, _) => components!(|value| value.to_bits()),
        (I8 | I16 | I32, _) if exact_zero => components!(|value| to_snorm(value, bits) as u32),
        (I8 | I16 | I32, _) => components!(|value| to_signed(value.into(), bits)),
        _ => components!(|value| to_unorm(value, bits)),
    }
}
