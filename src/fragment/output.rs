//! The last stage, for each draw buffer: blending or the logic op, dithering, and the write mask
//! (GL 1.5 §4.1.8 to §4.1.10, §4.2.2; GL 4.6 §17.3.9 for float and sRGB buffers).

use fearless_simd::u8x64;

use super::Block;
use super::blend::{Blend, Inputs};
use super::interpolate::{Primitives, Variation};
use super::logic::{BitOp, PixelBits, channel_bits, pixel_bits, store_pixel_bits};
use super::sheet::Sheet;
use super::together::Sample;

use crate::enums::{BlendFactor, LogicOp};
use crate::format::{BaseFormat, Element, Format, Order, srgb};
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Color, Colors, Wide};
use crate::state::State;
use crate::surface::{Image, Lease, Slot};
use crate::sys::options;

/// How one colour buffer is written.
#[derive(Clone, Debug, PartialEq)]
pub struct Output {
    /// The index in `Target::color`.
    pub buffer: usize,
    /// The index in `glDrawBuffers`' list.
    pub draw_buffer: usize,
    format: Format,
    base: BaseFormat,
    /// For the formats whose pixels are words made from bytes.
    pub packing: Option<Packing>,
    /// Whether the buffer's sRGB curve is applied.
    srgb: bool,
    pub blend: Option<Blend>,
    pub op: BitOp<PixelBits>,
    /// Whether `op` leaves the source as it is.
    copies: bool,
}

/// The way from bytes of red, green, blue and alpha to a pixel. A pixel of fewer than four bytes,
/// such as an index, is the low part of the word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    Rgba,
    Bgra,
    Argb,
    Rgb565,
    Dithered565,
}

impl Packing {
    pub fn of(format: Format) -> Option<Self> {
        Some(match (format.element, format.order) {
            (Element::Rgb565, _) => Self::Rgb565,
            (Element::U8 | Element::Srgb8, Order::Bgra | Order::Bgr) => Self::Bgra,
            (Element::U8 | Element::Srgb8, Order::Argb) => Self::Argb,
            (Element::U8 | Element::Srgb8 | Element::Index8, _) => Self::Rgba,
            _ => return None,
        })
    }

    #[inline(always)]
    pub fn pack<S: Simd>(self, rgba: Words<S>) -> Words<S> {
        match self {
            Self::Rgba => rgba,
            Self::Bgra => (rgba << 16 | rgba >> 16) & 0x00FF_00FF | rgba & 0xFF00_FF00,
            Self::Argb => rgba << 8 | rgba >> 24,
            Self::Rgb565 => (rgba & 0xF8) << 8 | (rgba & 0xFC00) >> 5 | (rgba & 0xF8_0000) >> 19,
            Self::Dithered565 => {
                dither(rgba, 31) << 11 | dither(rgba >> 8, 63) << 5 | dither(rgba >> 16, 31)
            }
        }
    }

    #[inline(always)]
    pub fn unpack<S: Simd>(self, pixels: Words<S>) -> Words<S> {
        match self {
            Self::Rgba | Self::Bgra => self.pack(pixels),
            Self::Argb => pixels >> 8 | pixels << 24,
            Self::Rgb565 | Self::Dithered565 => {
                // Each field times 255 over its greatest value, rounded.
                let red = ((pixels >> 11 & 31) * 527 + 23) >> 6;
                let green = ((pixels >> 5 & 63) * 259 + 33) >> 6;
                let blue = ((pixels & 31) * 527 + 23) >> 6;
                red | green << 8 | blue << 16
            }
        }
    }
}

/// A `Packing` for a loop, which then has no choice to make between the orders of bytes.
#[derive(Clone, Copy)]
struct Packer<S: Simd> {
    /// Unless the shuffles do its work.
    other: Option<Packing>,
    to_pixel: u8x64<S>,
    from_pixel: u8x64<S>,
}

impl<S: Simd> Packer<S> {
    #[inline(always)]
    fn new(simd: S, packing: Packing) -> Self {
        let is_short = matches!(packing, Packing::Rgb565 | Packing::Dithered565);
        let bytes: Words<S> = u8x64::from_fn(simd, |byte| byte as u8 % 16).bitcast();
        Self {
            other: (is_short || !shuffles_bytes(simd)).then_some(packing),
            to_pixel: packing.pack(bytes).bitcast(),
            from_pixel: packing.unpack(bytes).bitcast(),
        }
    }

    #[inline(always)]
    fn pack(self, rgba: Words<S>) -> Words<S> {
        match self.other {
            None => rgba.swizzle_dyn_within_blocks(self.to_pixel),
            Some(packing) => packing.pack(rgba),
        }
    }

    #[inline(always)]
    fn unpack(self, pixels: Words<S>) -> Words<S> {
        match self.other {
            None => pixels.swizzle_dyn_within_blocks(self.from_pixel),
            Some(packing) => packing.unpack(pixels),
        }
    }
}

/// Rounds the low byte up or down to a fraction of `greatest`, by an ordered pattern that is the
/// same in every block (GL 1.5 §4.1.9).
#[inline(always)]
fn dither<S: Simd>(byte: Words<S>, greatest: u32) -> Words<S> {
    const BAYER: [u32; LANES] = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];
    // The thresholds keep clear of 0 and 255, so a pixel that is read and written stays as it was.
    let threshold = Words::load_array(byte.simd, BAYER) * 12 + 37;
    let scaled = (byte & 0xFF) * greatest + threshold;
    (scaled + 1 + (scaled >> 8)) >> 8
}

impl Output {
    /// `None` if the masks leave nothing to write.
    pub fn new(state: &State, buffer: usize, draw_buffer: usize, image: &Image) -> Option<Self> {
        let (color, format) = (&state.color, image.format());
        let index_mode = format.element == Element::Index8;
        let (written, all) = written_bits(state, draw_buffer, image);
        let srgb = format.element == Element::Srgb8 && color.framebuffer_srgb;
        let logic_op = color.logic_op(index_mode, draw_buffer);
        let blends = color.blend.enabled[draw_buffer] && logic_op.is_none() && !index_mode;
        let op = logic_op
            .filter(|_| !format.is_float() && !srgb)
            .unwrap_or(LogicOp::Copy);
        let packing = match Packing::of(format) {
            _ if srgb || image.base() == BaseFormat::Intensity => None,
            Some(Packing::Rgb565) if color.dither => Some(Packing::Dithered565),
            packing => packing,
        };
        (written != 0).then(|| Self {
            buffer,
            draw_buffer,
            format,
            base: image.base(),
            packing,
            srgb,
            blend: blends.then_some(Blend {
                rgb: color.blend.rgb,
                alpha: color.blend.alpha,
                color: color.blend.color,
            }),
            op: BitOp::new(op, written),
            copies: op == LogicOp::Copy && written == all,
        })
    }

    #[inline(always)]
    pub fn write<S: Simd, C: Color<S>>(&self, simd: S, sample: Sample<'_>, colors: &Colors) {
        let Sample {
            tile,
            sheets,
            blocks,
            ..
        } = sample;
        let (slot, sheet) = (Slot::Color(self.buffer), &mut sheets.color[self.buffer]);
        if let Some(packing) = self.packing {
            sheet.open(simd, tile, slot, blocks, true);
            write_packed::<S, C>(simd, self, packing, sheet, blocks, colors);
        } else {
            debug_assert!(C::WIDE);
            sheet.store(simd, tile, slot);
            write_any(simd, self, tile.lend(slot).lease(), blocks, colors);
        }
    }

    /// `write`, for blocks that have their primitive's one colour and are not blended.
    #[inline(never)]
    #[simd]
    pub fn write_flat<S: Simd>(&self, simd: S, sample: Sample<'_>, primitives: &Primitives) {
        let Some(packing) = self.packing else { return };
        let (op, blocks) = (self.word_op(simd), &*sample.blocks);
        let sheet = &mut sample.sheets.color[self.buffer];
        sheet.open(simd, sample.tile, Slot::Color(self.buffer), blocks, true);
        let packing = Packer::new(simd, packing);
        for (index, &block) in blocks.iter().enumerate() {
            sheet.warm_at(index);
            let (color, stored) = (primitives.values(block).rgba8, sheet[block].words(simd));
            let pixels = op.apply(packing.pack(Words::splat(simd, color)), stored);
            sheet[block] = Row::of(lanes(simd, block.mask).select(pixels, stored));
        }
    }

    #[inline(always)]
    pub fn word_op<S: Simd>(&self, simd: S) -> BitOp<Words<S>> {
        self.op.convert(
            #[inline(always)]
            |bits| Words::splat(simd, bits as u32),
        )
    }

    /// The most of a colour's variation that can change a pixel.
    pub fn felt_variation(&self) -> Variation {
        let felt = self.op.source_bits();
        if felt == 0 {
            Variation::None
        } else if self.blend.is_none()
            && matches!(self.packing, Some(Packing::Rgba | Packing::Bgra))
            && felt >> 24 == 0
        {
            Variation::Rgb
        } else {
            Variation::Rgba
        }
    }

    /// Whether nothing of the destination survives.
    pub fn replaces(&self) -> bool {
        self.copies && self.blend.is_none()
    }

    /// The least value of a fixed-point buffer.
    fn low(&self) -> Option<f32> {
        (!self.format.is_float()).then_some(if self.format.is_snorm() { -1.0 } else { 0.0 })
    }
}

/// The bits of a pixel that the masks let through, and those that the pixel has.
pub fn written_bits(state: &State, draw_buffer: usize, image: &Image) -> (PixelBits, PixelBits) {
    let format = image.format();
    let all = PixelBits::MAX >> (128 - 8 * format.bytes());
    let written = match state.color.write_mask[draw_buffer] {
        _ if format.element == Element::Index8 => PixelBits::from(state.color.index_mask) & all,
        [true, true, true, true] => all,
        mask => channel_bits(format, mask),
    };
    (written, all)
}

/// A colour as a buffer stores it, without dithering.
pub fn encode(format: Format, srgb: bool, mut color: [f32; 4]) -> PixelBits {
    if srgb {
        color[..3]
            .iter_mut()
            .for_each(|channel| *channel = srgb::from_linear(*channel));
    }
    let mut bytes = [0; 16];
    format.encode(color, &mut bytes);
    PixelBits::from_le_bytes(bytes)
}

#[inline(never)]
#[simd]
fn write_packed<S: Simd, C: Color<S>>(
    simd: S,
    output: &Output,
    packing: Packing,
    sheet: &mut Sheet,
    blocks: &[Block],
    colors: &Colors,
) {
    let (op, packing, copies) = (
        output.word_op(simd),
        Packer::new(simd, packing),
        output.copies,
    );
    let has_alpha = output.base.stored()[3] && output.format.bytes() == 4;
    let missing_alpha = if has_alpha { 0 } else { 0xFF00_0000 };
    // The loop is compiled once for each way to the result, so that it has no choice to make.
    macro_rules! each_block {
        (|$source:ident, $destination:pat_param| $result:expr) => {
            for (index, &block) in blocks[..blocks.len().min(CHUNK)].iter().enumerate() {
                let stored = sheet[block].words(simd);
                let $source = C::load(simd, colors, index).clamped(0.0);
                let $destination = C::from_rgba8(packing.unpack(stored) | missing_alpha);
                let mut pixels = packing.pack($result.rgba8());
                if !copies {
                    pixels = op.apply(pixels, stored);
                }
                sheet[block] = Row::of(lanes(simd, block.mask).select(pixels, stored));
            }
        };
    }
    use BlendFactor::*;
    let Some(blend) = &output.blend else {
        each_block!(|source, _| source);
        return;
    };
    match blend.factors().filter(|_| options::fast_paths()) {
        Some([SrcAlpha, OneMinusSrcAlpha]) if !C::WIDE => {
            each_block!(|new, old| new.mix(old, new.alpha()))
        }
        Some([SrcAlpha, One]) if !C::WIDE => {
            each_block!(|new, old| new.times(new.alpha()).plus(old))
        }
        Some([One, One]) if !C::WIDE => each_block!(|new, old| new.plus(old)),
        Some([DstColor, Zero] | [Zero, SrcColor]) if !C::WIDE => {
            each_block!(|new, old| new.times(old))
        }
        _ => {
            let constant = C::splat(simd, blend.color).clamped(0.0);
            let one = C::splat(simd, [1.0; 4]);
            each_block!(|source, destination| {
                blend.apply(&Inputs {
                    source,
                    destination,
                    constant,
                    one,
                    low: None,
                })
            });
        }
    }
}

/// Writes any format, through floats.
#[inline(never)]
#[simd]
fn write_any<S: Simd>(
    simd: S,
    output: &Output,
    mut view: Lease<'_>,
    blocks: &[Block],
    colors: &Colors,
) {
    let (low, format) = (output.low(), output.format);
    let in_vectors = format.has_four_shorts() && options::fast_paths();
    for (index, &block) in blocks.iter().enumerate().take(CHUNK) {
        let mut source = Wide::load(simd, colors, index);
        let stored = if in_vectors {
            view.load_doubles(simd, block)
        } else {
            None
        };
        if let Some(blend) = &output.blend {
            let mut constant = Wide::splat(simd, blend.color);
            if let Some(low) = low {
                (source, constant) = (source.clamped(low), constant.clamped(low));
            }
            let destination = Wide::from_floats(match stored {
                Some([first, second]) => {
                    let channels = [
                        format.decode_upper_shorts(first << 16),
                        format.decode_upper_shorts(first),
                        format.decode_upper_shorts(second << 16),
                        format.decode_upper_shorts(second),
                    ];
                    (output.base).expand(channels, splat(simd, 0.0), splat(simd, 1.0))
                }
                None => components(simd, &output.read(&mut view, block)),
            });
            let one = Wide::splat(simd, [1.0; 4]);
            source = blend.apply(&Inputs {
                source,
                destination,
                constant,
                one,
                low,
            });
        }
        if let Some(mut words) = stored {
            let channels = source.floats();
            for (half, word) in words.iter_mut().enumerate() {
                let encoded = format.encode_shorts(channels[2 * half])
                    | format.encode_shorts(channels[2 * half + 1]) << 16;
                let op = output.op.convert(
                    #[inline(always)]
                    |bits| Words::splat(simd, (bits >> (32 * half)) as u32),
                );
                *word = lanes(simd, block.mask).select(op.apply(encoded.bitcast(), *word), *word);
            }
            view.store_doubles(block, words);
            continue;
        }
        let mut results = [[0.0; 4]; LANES];
        each_record(
            source.floats(),
            #[inline(always)]
            |lane, color| results[lane] = color,
        );
        output.store(&mut view, block, &mut results);
    }
}

impl Output {
    #[inline(never)]
    fn read(&self, view: &mut Lease<'_>, block: Block) -> [[f32; 4]; LANES] {
        let mut colors = [[0.0; 4]; LANES];
        for (y, colors) in colors.chunks_mut(4).enumerate() {
            let row = view.block_row(block, y);
            self.format.decode_span(row, colors);
            for (color, pixel) in colors.iter_mut().zip(row.chunks(self.format.bytes())) {
                if self.srgb {
                    for (channel, &byte) in color[..3].iter_mut().zip(pixel) {
                        *channel = srgb::linear_table()[usize::from(byte)];
                    }
                }
                *color = self.base.expand(*color, 0.0, 1.0);
            }
        }
        colors
    }

    #[inline(never)]
    fn store(&self, view: &mut Lease<'_>, block: Block, colors: &mut [[f32; 4]; LANES]) {
        if self.srgb {
            for lane in set_lanes(block.mask) {
                for channel in &mut colors[lane][..3] {
                    *channel = srgb::from_linear(*channel);
                }
            }
        }
        let (size, mut encoded) = (self.format.bytes(), [0; LANES * size_of::<PixelBits>()]);
        self.format.encode_span(colors, &mut encoded);
        match size {
            8 => self.merge(view, block, &encoded, 8),
            16 => self.merge(view, block, &encoded, 16),
            _ => self.merge(view, block, &encoded, size),
        }
    }

    /// Writes the encoded pixels of a block, each of `size` bytes, through the logic op and masks.
    #[inline(always)]
    fn merge(&self, view: &mut Lease<'_>, block: Block, encoded: &[u8], size: usize) {
        for (y, sources) in encoded.chunks_exact(4 * size).enumerate().take(4) {
            let row = view.block_row(block, y);
            let whole = block.mask >> (4 * y) & 15 == 15 && row.len() == sources.len();
            if whole && self.copies && options::fast_paths() {
                row.copy_from_slice(sources);
                continue;
            }
            let pixels = row.chunks_exact_mut(size);
            for (lane, (pixel, source)) in (4 * y..).zip(pixels.zip(sources.chunks_exact(size))) {
                let stored = pixel_bits(pixel);
                let result = self.op.apply(pixel_bits(source), stored);
                let live = block.mask >> lane & 1 == 1;
                store_pixel_bits(std::hint::select_unpredictable(live, result, stored), pixel);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::at_every_level;

    #[test]
    fn a_565_pixel_survives_unpacking_and_packing() {
        at_every_level!(simd => {
            for pixel in 0..=0xFFFF {
                let pixels = Words::splat(simd, pixel);
                for packing in [Packing::Rgb565, Packing::Dithered565] {
                    assert_eq!(*packing.pack(packing.unpack(pixels)), *pixels, "{packing:?}");
                }
            }
        });
    }
}
