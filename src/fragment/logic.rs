//! The logic op and the write mask, as one formula (GL 1.5 §4.1.10, §4.2.2).
//!
//! Any function of a source bit and a destination bit is `destination & keep ^ flip`, where `keep`
//! and `flip` are each of the form `source & a ^ b`. A masked bit is the function that keeps the
//! destination. So four constants express all 16 operations under any mask, with no branch.

use std::ops::{BitAnd, BitXor};

use crate::enums::LogicOp;
use crate::format::{Element, Format};

/// The bits of one pixel, its first byte lowest.
pub type PixelBits = u128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BitOp<T> {
    keep: [T; 2],
    flip: [T; 2],
}

impl BitOp<PixelBits> {
    /// `op` on the bits of `written`; the other bits stay.
    pub fn new(op: LogicOp, written: PixelBits) -> Self {
        let result = |source: u8, destination: u8| {
            let bit = op as u8 >> (3 - 2 * source - destination) & 1;
            if bit == 1 { written } else { 0 }
        };
        let kept = |source: u8| (result(source, 0) ^ result(source, 1)) | !written;
        Self {
            keep: [kept(0) ^ kept(1), kept(0)],
            flip: [result(0, 0) ^ result(1, 0), result(0, 0)],
        }
    }

    /// The bits of the source that can change the result.
    pub fn source_bits(self) -> PixelBits {
        self.keep[0] | self.flip[0]
    }
}

impl<T: Copy> BitOp<T> {
    /// The same operation in another type, such as a vector.
    #[inline(always)]
    pub fn convert<U>(self, convert: impl Fn(T) -> U) -> BitOp<U> {
        BitOp {
            keep: [convert(self.keep[0]), convert(self.keep[1])],
            flip: [convert(self.flip[0]), convert(self.flip[1])],
        }
    }
}

impl<T: Copy + BitAnd<Output = T> + BitXor<Output = T>> BitOp<T> {
    /// `keep` and `flip` for this source.
    #[inline(always)]
    pub fn with_source(self, source: T) -> [T; 2] {
        [
            source & self.keep[0] ^ self.keep[1],
            source & self.flip[0] ^ self.flip[1],
        ]
    }

    #[inline(always)]
    pub fn apply(self, source: T, destination: T) -> T {
        let [keep, flip] = self.with_source(source);
        destination & keep ^ flip
    }
}

/// The bits of a pixel that hold the chosen ones of red, green, blue and alpha.
pub fn channel_bits(format: Format, chosen: [bool; 4]) -> PixelBits {
    let widths = format.bits();
    let channels = match format.element {
        Element::Rgb565 => &[2, 1, 0],
        _ => format.order.channels(),
    };
    channels.iter().rev().fold(0, |bits, &channel| {
        let field = if chosen[channel] {
            (1 << widths[channel]) - 1
        } else {
            0
        };
        bits << widths[channel] | field
    })
}

/// The bits of a pixel of up to 16 bytes.
#[inline(always)]
pub fn pixel_bits(bytes: &[u8]) -> PixelBits {
    let mut all = [0; size_of::<PixelBits>()];
    all[..bytes.len()].copy_from_slice(bytes);
    PixelBits::from_le_bytes(all)
}

#[inline(always)]
pub fn store_pixel_bits(bits: PixelBits, bytes: &mut [u8]) {
    bytes.copy_from_slice(&bits.to_le_bytes()[..bytes.len()]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_operation_matches_table_4_2_under_a_mask() {
        use LogicOp::*;
        let (s, d): (PixelBits, PixelBits) = (0b1100_1100, 0b1010_1010);
        #[rustfmt::skip]
        let table = [
            (Clear, 0), (And, s & d), (AndReverse, s & !d), (Copy, s), (AndInverted, !s & d),
            (Noop, d), (Xor, s ^ d), (Or, s | d), (Nor, !(s | d)), (Equiv, !(s ^ d)), (Invert, !d),
            (OrReverse, s | !d), (CopyInverted, !s), (OrInverted, !s | d), (Nand, !(s & d)), (Set, !0),
        ];
        for (op, result) in table {
            assert_eq!(
                BitOp::new(op, 0x0F).apply(s, d),
                result & 0x0F | d & 0xF0,
                "{op:?}"
            );
        }
    }

    #[test]
    fn masks_follow_the_memory_order() {
        let red = [true, false, false, false];
        assert_eq!(channel_bits(Format::BGRA8, red), 0x00FF_0000);
        assert_eq!(channel_bits(Format::RGB565, red), 0xF800);
    }

    #[test]
    fn a_pixels_first_byte_is_its_lowest() {
        assert_eq!(pixel_bits(&[1, 2, 3]), 0x03_0201);
        let mut bytes = [0; 3];
        store_pixel_bits(0x0403_0201, &mut bytes);
        assert_eq!(bytes, [1, 2, 3]);
    }
}
