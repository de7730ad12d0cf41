//! Blocks of 4x4 texels: S3TC, RGTC and LATC.

use texpresso::{Algorithm, Params};

use super::{BaseFormat, Element, InternalFormat};

/// The texels along each side of a block.
pub const BLOCK_SIZE: u32 = 4;

/// A block's texels, row by row, as stored in a decoded image.
pub type Texels = [[u8; 4]; 16];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    Dxt1,
    Dxt3,
    Dxt5,
    /// RGTC1 and LATC1.
    OneChannel,
    /// RGTC2 and LATC2.
    TwoChannels,
}

/// Flipping this bit orders signed bytes as unsigned ones, so the unsigned codec serves both.
const SIGN: u8 = 0x80;

impl Compression {
    fn codec(self) -> texpresso::Format {
        match self {
            Self::Dxt1 => texpresso::Format::Bc1,
            Self::Dxt3 => texpresso::Format::Bc2,
            Self::Dxt5 => texpresso::Format::Bc3,
            Self::OneChannel => texpresso::Format::Bc4,
            Self::TwoChannels => texpresso::Format::Bc5,
        }
    }

    pub fn block_bytes(self) -> usize {
        self.codec().block_size()
    }

    /// The size of the blocks that cover `width` by `height` texels.
    pub fn image_bytes(self, width: u32, height: u32) -> u64 {
        let blocks = |texels: u32| u64::from(texels.div_ceil(BLOCK_SIZE));
        blocks(width) * blocks(height) * self.block_bytes() as u64
    }

    pub fn decode(self, format: &InternalFormat, block: &[u8]) -> Texels {
        let mut texels = if format.element == Element::I8 {
            let mut unsigned = [0; 16];
            let unsigned = &mut unsigned[..block.len()];
            unsigned.copy_from_slice(block);
            flip_endpoints(unsigned);
            let texels = self.codec().decompress_block(unsigned);
            texels.map(|texel| texel.map(|value| value ^ SIGN))
        } else {
            self.codec().decompress_block(block)
        };
        match format.base {
            BaseFormat::LuminanceAlpha => texels.iter_mut().for_each(|texel| texel.swap(1, 3)),
            BaseFormat::Rgb => texels.iter_mut().for_each(|texel| texel[3] = u8::MAX),
            _ => {}
        }
        texels
    }

    /// Encodes the texels whose bits are set in `present`; the others lie beyond the image.
    pub fn encode(
        self,
        format: &InternalFormat,
        mut texels: Texels,
        present: u16,
        block: &mut [u8],
    ) {
        let signed = format.element == Element::I8;
        for texel in &mut texels {
            match format.base {
                BaseFormat::LuminanceAlpha => texel.swap(1, 3),
                BaseFormat::Rgb => texel[3] = u8::MAX,
                _ => {}
            }
            if signed {
                *texel = texel.map(|value| (value ^ SIGN).max(1));
            }
        }
        // Programs compress whole sets of textures as they load; the better fits are 20 times slower.
        let params = Params {
            algorithm: Algorithm::RangeFit,
            ..Params::default()
        };
        self.codec()
            .compress_block_masked(texels, present.into(), params, block);
        if signed {
            flip_endpoints(block);
        }
    }
}

fn flip_endpoints(block: &mut [u8]) {
    for channel in block.chunks_exact_mut(8) {
        channel[0] ^= SIGN;
        channel[1] ^= SIGN;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gl::*;

    fn decode(name: GLenum, block: &[u8]) -> Texels {
        let format = InternalFormat::named(name).unwrap();
        format.compression().unwrap().decode(format, block)
    }

    #[test]
    fn the_fourth_dxt1_code_is_transparent_only_with_alpha() {
        let block = [0, 0, 0, 0xF8, 0b1101, 0, 0, 0];
        let with_alpha = decode(GL_COMPRESSED_RGBA_S3TC_DXT1_EXT, &block);
        assert_eq!(with_alpha[..2], [[255, 0, 0, 255], [0; 4]]);
        assert_eq!(
            decode(GL_COMPRESSED_RGB_S3TC_DXT1_EXT, &block)[1],
            [0, 0, 0, 255]
        );
    }

    #[test]
    fn signed_endpoints_compare_as_signed() {
        // 70 > -70 selects eight interpolated codes, of which code 2 is (6 * 70 - 70) / 7.
        let block = [70, -70_i8 as u8, 0b001_010, 0, 0, 0, 0, 0];
        let texels = decode(GL_COMPRESSED_SIGNED_RED_RGTC1, &block);
        assert_eq!([0, 1, 2].map(|i| texels[i][0] as i8), [50, -70, 70]);
    }

    #[test]
    fn flat_blocks_survive_a_round_trip() {
        for format in InternalFormat::all() {
            let Some(compression) = format.compression() else {
                continue;
            };
            let texel = [255, 0, 255, 255];
            let mut block = vec![0; compression.block_bytes()];
            compression.encode(format, [texel; 16], u16::MAX, &mut block);
            let visible = |texel| format.base.read_back(texel, 0, 0);
            assert_eq!(
                compression.decode(format, &block).map(visible),
                [visible(texel); 16]
            );
        }
    }
}
