//! Decoding and encoding runs of pixels. The common formats go sixteen components at a time, and
//! give the bits that `Format::decode` and `Format::encode` do.

use super::{Element, Format, Order};
use crate::simd::prelude::*;
use crate::simd::{dispatch, from_byte, level};
use crate::sys::options;

/// The pixels in one vector.
const GROUP: usize = LANES / 4;

impl Format {
    /// `decode` for each pixel of `bytes`.
    pub fn decode_span(self, bytes: &[u8], colors: &mut [[f32; 4]]) {
        let done = dispatch!(level(), simd => self.decode_groups(simd, bytes, colors));
        let pixels = bytes.chunks_exact(self.bytes());
        for (color, pixel) in colors.iter_mut().zip(pixels).skip(done) {
            *color = self.decode(pixel);
        }
    }

    /// `encode` for each of `colors`.
    pub fn encode_span(self, colors: &[[f32; 4]], bytes: &mut [u8]) {
        let done = dispatch!(level(), simd => self.encode_groups(simd, colors, bytes));
        let pixels = bytes.chunks_exact_mut(self.bytes());
        for (&color, pixel) in colors.iter().zip(pixels).skip(done) {
            self.encode(color, pixel);
        }
    }

    /// Decodes the upper half of each word, as one component of a format of 16-bit ones.
    #[inline(always)]
    pub fn decode_upper_shorts<S: Simd>(self, words: Words<S>) -> Floats<S> {
        match self.element {
            Element::I16 => from_signed_shorts(words.bitcast::<Ints<S>>() >> 16),
            Element::F16 => from_halves((words >> 16).bitcast()),
            _ => from_shorts((words >> 16).bitcast()),
        }
    }

    /// Encodes components of such a format, each in the lower half of a word.
    #[inline(always)]
    pub fn encode_shorts<S: Simd>(self, values: Floats<S>) -> Ints<S> {
        match self.element {
            Element::I16 => {
                let magnitude = to_fraction(values.abs(), 32_767.0);
                values.simd_lt(0.0).select(-magnitude, magnitude) & 0xFFFF
            }
            Element::F16 => to_halves(values),
            _ => to_fraction(values, 65_535.0),
        }
    }

    /// Whether a pixel is four 16-bit components, red first.
    pub fn has_four_shorts(self) -> bool {
        matches!(self.element, Element::U16 | Element::I16 | Element::F16)
            && self.order == Order::Rgba
    }

    /// Gives the number of pixels that it has done.
    #[inline(always)]
    fn decode_groups<S: Simd>(self, simd: S, bytes: &[u8], colors: &mut [[f32; 4]]) -> usize {
        macro_rules! each {
            ($number:ty, |$values:ident| $result:expr) => {{
                let groups = colors.as_flattened_mut().as_chunks_mut().0.iter_mut();
                let groups = groups.zip(bytes.chunks_exact(size_of::<[$number; LANES]>()));
                let done = groups.len() * GROUP;
                for (colors, bytes) in groups {
                    let numbers: [$number; LANES] = bytemuck::pod_read_unaligned(bytes);
                    let $values = Ints::from_fn(
                        simd,
                        #[inline(always)]
                        |lane| numbers[lane].into(),
                    );
                    $result.store_array(colors);
                }
                done
            }};
        }
        match (self.element, self.order) {
            _ if !options::fast_paths() => 0,
            (Element::U8 | Element::Srgb8, Order::Rgba) => {
                each!(u8, |it| from_byte(it.bitcast::<Words<S>>()))
            }
            (Element::U8 | Element::Srgb8, Order::Bgra) => {
                each!(u8, |it| swap_red_and_blue(from_byte(
                    it.bitcast::<Words<S>>()
                )))
            }
            (Element::U16, Order::Rgba) => each!(u16, |it| from_shorts(it)),
            (Element::I16, Order::Rgba) => each!(i16, |it| from_signed_shorts(it)),
            (Element::F16, Order::Rgba) => each!(u16, |it| from_halves(it)),
            (Element::F32, Order::Rgba) => each!(i32, |it| it.bitcast::<Floats<S>>()),
            _ => 0,
        }
    }

    /// Gives the number of pixels that it has done.
    #[inline(always)]
    fn encode_groups<S: Simd>(self, simd: S, colors: &[[f32; 4]], bytes: &mut [u8]) -> usize {
        macro_rules! each {
            ($number:ty, |$values:ident| $result:expr) => {{
                let groups = colors.as_flattened().as_chunks().0.iter();
                let groups = groups.zip(bytes.chunks_exact_mut(size_of::<[$number; LANES]>()));
                let done = groups.len() * GROUP;
                for (colors, bytes) in groups {
                    let $values = Floats::load_array_ref(simd, colors);
                    store_low_bytes::<S, { size_of::<$number>() }>($result, bytes);
                }
                done
            }};
        }
        match (self.element, self.order) {
            _ if !options::fast_paths() => 0,
            (Element::U8 | Element::Srgb8, Order::Rgba) => each!(u8, |it| to_fraction(it, 255.0)),
            (Element::U8 | Element::Srgb8, Order::Bgra) => {
                each!(u8, |it| to_fraction(swap_red_and_blue(it), 255.0))
            }
            _ if self.has_four_shorts() => each!(u16, |it| self.encode_shorts(it)),
            (Element::F32, Order::Rgba) => each!(u32, |it| it
                .simd_eq(it)
                .select(it, splat(simd, f32::NAN))
                .bitcast()),
            _ => 0,
        }
    }
}

/// Stores the low `SIZE` bytes of each number.
#[inline(always)]
fn store_low_bytes<S: Simd, const SIZE: usize>(numbers: Ints<S>, bytes: &mut [u8]) {
    let (low, high) = numbers.bitcast::<Words<S>>().split();
    let shorts = low.narrow(high);
    let (low, high) = shorts.split();
    match SIZE {
        1 => low.narrow(high).store_slice(bytes),
        2 => shorts.to_bytes().store_slice(bytes),
        _ => numbers.to_bytes().store_slice(bytes),
    }
}

#[inline(always)]
fn swap_red_and_blue<S: Simd>(pixels: Floats<S>) -> Floats<S> {
    const RED_AND_BLUE: u16 = 0x5555;
    lanes(pixels.simd, RED_AND_BLUE).select(pixels.slide_within_blocks::<2>(pixels), pixels)
}

#[inline(always)]
fn from_shorts<S: Simd>(shorts: Ints<S>) -> Floats<S> {
    from_fraction(shorts, 16)
}

#[inline(always)]
fn from_signed_shorts<S: Simd>(shorts: Ints<S>) -> Floats<S> {
    max(from_fraction(shorts, 15), -1.0)
}

/// The difference between the exponent biases of floats and halves, in a float's exponent field.
const REBIAS: i32 = (127 - 15) << 23;
const INFINITY: i32 = 0x7F80_0000;
/// The last bit of this float is worth as much as that of a subnormal half.
const SUBNORMAL_BASE: f32 = 0.5;

#[inline(always)]
fn from_halves<S: Simd>(halves: Ints<S>) -> Floats<S> {
    let magnitude = halves & 0x7FFF;
    let subnormal: Ints<S> = (float(magnitude) * (1.0 / (1 << 24) as f32)).bitcast();
    let shifted = magnitude << 13;
    let finite = magnitude.simd_lt(0x400).select(subnormal, shifted + REBIAS);
    let special = magnitude.simd_gt(0x7C00).select(shifted | 1 << 22, shifted) | INFINITY;
    (magnitude.simd_lt(0x7C00).select(finite, special) | (halves & 0x8000) << 16).bitcast()
}

#[inline(always)]
fn to_halves<S: Simd>(values: Floats<S>) -> Ints<S> {
    let magnitude: Ints<S> = values.abs().bitcast();
    let subnormal =
        (values.abs() + SUBNORMAL_BASE).bitcast::<Ints<S>>() - SUBNORMAL_BASE.to_bits() as i32;
    // Just under half a step, and the last bit that is kept, send ties to even.
    let normal = ((magnitude - REBIAS + 0xFFF + (magnitude >> 13 & 1)) >> 13).min(0x7C00);
    let number = magnitude
        .simd_lt(REBIAS + (1 << 23))
        .select(subnormal, normal);
    let signed = number | values.bitcast::<Ints<S>>() >> 16 & 0x8000;
    magnitude
        .simd_gt(INFINITY)
        .select(Ints::splat(values.simd, 0x7E00), signed)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn formats() -> impl Iterator<Item = Format> {
        use Element::*;
        let rgba = [U8, U16, I16, F16, F32].map(|element| Format::new(element, Order::Rgba));
        rgba.into_iter().chain([Format::BGRA8])
    }

    #[test]
    fn spans_decode_as_single_pixels_do() {
        let every_short: Vec<u8> = (0..=u16::MAX).flat_map(u16::to_ne_bytes).collect();
        for format in formats() {
            let mut colors = vec![[0.0; 4]; every_short.len() / format.bytes() - 1];
            format.decode_span(&every_short, &mut colors);
            for (color, pixel) in colors.iter().zip(every_short.chunks(format.bytes())) {
                let expected = format.decode(pixel).map(f32::to_bits);
                assert_eq!(color.map(f32::to_bits), expected, "{format:?} {pixel:?}");
            }
        }
    }

    #[test]
    fn spans_encode_as_single_pixels_do() {
        // Every sign, exponent and half's mantissa, with the remainders that decide the rounding.
        let colors: Vec<[f32; 4]> = (0..(1 << 19) - 1)
            .map(|high| [0, 0xFFF, 0x1000, 0x1001].map(|low| f32::from_bits(high << 13 | low)))
            .collect();
        for format in formats() {
            let mut bytes = vec![0; colors.len() * format.bytes()];
            format.encode_span(&colors, &mut bytes);
            for (&color, pixel) in colors.iter().zip(bytes.chunks(format.bytes())) {
                let expected = &mut [0; 16][..pixel.len()];
                format.encode(color, expected);
                assert_eq!(pixel, expected, "{format:?} {color:?}");
            }
        }
    }
}
