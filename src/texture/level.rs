//! One image of a texture, or the storage of a renderbuffer.

use std::sync::Arc;

use super::palette::{self, Palette};
use crate::enums::TextureTarget;
use crate::format::number::{from_shared_exponent, to_shared_exponent};
use crate::format::{BLOCK_SIZE, BaseFormat, Coding, Compression, Format, InternalFormat, Texels};
use crate::imaging::Group;
use crate::limits::{MAX_3D_TEXTURE_SIZE, MAX_TEXTURE_SIZE};
use crate::surface::{Backing, Image, Keeper, Lease};
use crate::sys::memory::{Buffer, OutOfMemory};

/// The most mipmap levels that a texture can have.
pub const MAX_LEVELS: usize = MAX_TEXTURE_SIZE.ilog2() as usize + 1;

impl TextureTarget {
    pub fn dimensions(self) -> usize {
        match self {
            Self::D1 => 1,
            Self::D3 => 3,
            _ => 2,
        }
    }

    pub fn faces(self) -> usize {
        if self == Self::CubeMap { 6 } else { 1 }
    }

    /// The longest side of level 0, without the border.
    pub fn max_size(self) -> u32 {
        if self == Self::D3 {
            MAX_3D_TEXTURE_SIZE
        } else {
            MAX_TEXTURE_SIZE
        }
    }

    pub fn max_levels(self) -> u32 {
        if self == Self::Rectangle {
            1
        } else {
            self.max_size().ilog2() + 1
        }
    }
}

/// All that is known of an image but its texels. A proxy keeps just this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub format: &'static InternalFormat,
    /// With the border.
    pub size: [u32; 3],
    /// Along each axis; 0 for the axes that the texture lacks.
    pub border: [u32; 3],
}

impl Shape {
    pub fn interior(&self) -> [u32; 3] {
        [0, 1, 2].map(|axis| self.size[axis].saturating_sub(2 * self.border[axis]))
    }

    /// The next mipmap level (GL 1.5 §3.8.8).
    pub fn halved(&self) -> Self {
        let interior = self.interior();
        let size = [0, 1, 2].map(|axis| (interior[axis] / 2).max(1) + 2 * self.border[axis]);
        Self { size, ..*self }
    }

    pub fn can_be_stored(&self) -> bool {
        Image::fits(self.format.storage().0, self.size)
    }

    /// The value of `GL_TEXTURE_COMPRESSED_IMAGE_SIZE`.
    pub fn compressed_bytes(&self) -> Option<u64> {
        Some(
            self.format
                .compression()?
                .image_bytes(self.size[0], self.size[1]),
        )
    }
}

/// A box of a level's texels. It counts from the border.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub at: [u32; 3],
    pub size: [u32; 3],
}

impl Part {
    pub fn whole(size: [u32; 3]) -> Self {
        Self { at: [0; 3], size }
    }
}

#[derive(Debug)]
pub struct Level {
    pub shape: Shape,
    /// The colours, palette indices or depths; for a stencil format, the stencil values.
    pub image: Arc<Image>,
    /// The other half of a packed depth and stencil format.
    stencil: Option<Arc<Image>>,
    /// The compressed form of `image`.
    blocks: Option<Buffer<u8>>,
    /// The colours of an `image` of indices, with the palette that gave them.
    colors: Option<(Arc<Image>, Option<Palette>)>,
}

impl Level {
    /// A level of zeros. Only a renderbuffer has more than one sample.
    pub fn new(shape: Shape, samples: u32) -> Result<Self, OutOfMemory> {
        let [width, height, depth] = shape.size;
        let image = |(format, base)| {
            let image = match samples {
                0 | 1 => Image::new(format, base, width, height, depth),
                _ => Image::with_samples(format, base, [width, height], samples, Backing::Heap),
            };
            image.map(Arc::new)
        };
        let packed = shape.format.base == BaseFormat::DepthStencil;
        let blocks = shape
            .compressed_bytes()
            .map(|bytes| Buffer::zeroed(bytes as usize));
        Ok(Self {
            shape,
            image: image(shape.format.storage())?,
            stencil: packed
                .then(|| image((Format::STENCIL8, BaseFormat::Stencil)))
                .transpose()?,
            blocks: blocks.transpose()?,
            colors: None,
        })
    }

    pub fn groups(&self) -> &'static [Group] {
        Group::of(self.shape.format.base)
    }

    /// The image that holds one of `groups()`.
    pub fn image_of(&self, group: Group) -> &Arc<Image> {
        self.stencil
            .as_ref()
            .filter(|_| group == Group::Stencil)
            .unwrap_or(&self.image)
    }

    pub fn images(&self) -> impl Iterator<Item = &Arc<Image>> {
        std::iter::once(&self.image).chain(&self.stencil)
    }

    pub fn blocks(&self) -> Option<&[u8]> {
        self.blocks.as_deref()
    }

    /// The colours of a level of indices.
    pub fn colors(&mut self, palette: Option<&Palette>) -> Result<Arc<Image>, OutOfMemory> {
        if let Some((colors, used)) = &self.colors
            && used.as_ref().map(Arc::as_ptr) == palette.map(Arc::as_ptr)
        {
            return Ok(colors.clone());
        }
        let colors = Arc::new(palette::expanded(&self.image, palette)?);
        self.colors = Some((colors.clone(), palette.cloned()));
        Ok(colors)
    }

    /// Has `fill` write a box of texels, and then rounds them as the format demands.
    pub fn store(
        &mut self,
        keeper: &mut dyn Keeper,
        group: Group,
        part: Part,
        fill: impl FnOnce(Lease) -> Result<(), OutOfMemory>,
    ) -> Result<(), OutOfMemory> {
        let Part { at, size } = part;
        if size.contains(&0) {
            return Ok(());
        }
        if self.shape.format.coding == Coding::SharedExponent {
            let mut exact =
                Image::new(Format::RGBA32F, BaseFormat::Rgba, size[0], size[1], size[2])?;
            fill(exact.lease_mut())?;
            round_to_shared_exponent(&exact, self.image.lease(keeper).crop(at, size));
            return Ok(());
        }
        fill(self.image_of(group).lease(keeper).crop(at, size))?;
        if let Some(compression) = self.shape.format.compression() {
            self.compress(keeper, compression, part);
        }
        // New colours for a whole level need not wait for the draws that read the old ones.
        self.colors.take_if(|_| size == self.shape.size);
        if let Some((colors, palette)) = &self.colors {
            palette::expand(&self.image, palette.as_ref(), part, colors.lease(keeper));
        }
        Ok(())
    }

    /// Replaces the blocks that cover a rectangle with those in `data`, row by row.
    pub fn store_blocks(&mut self, keeper: &mut dyn Keeper, part: Part, data: &[u8]) {
        let Some(compression) = self.shape.format.compression() else {
            return;
        };
        let (bytes, columns) = (
            compression.block_bytes(),
            part.size[0].div_ceil(BLOCK_SIZE) as usize,
        );
        self.rewrite_blocks(keeper, compression, part, |[column, row], _, block| {
            block.copy_from_slice(&data[(row * columns + column) * bytes..][..bytes]);
        });
    }

    fn compress(&mut self, keeper: &mut dyn Keeper, compression: Compression, part: Part) {
        let format = self.shape.format;
        self.rewrite_blocks(keeper, compression, part, |_, mut square, block| {
            let (mut texels, mut present): (Texels, u16) = Default::default();
            let [count, rows, _] = square.size().map(|side| side as usize);
            for y in 0..rows {
                let start = y * BLOCK_SIZE as usize;
                texels[start..start + count]
                    .as_flattened_mut()
                    .copy_from_slice(square.row(y));
                present |= ((1 << count) - 1) << start;
            }
            compression.encode(format, texels, present, block);
        });
    }

    /// Has `write` fill each block that meets a rectangle, given its column and row among those and
    /// its texels, and decodes it.
    fn rewrite_blocks(
        &mut self,
        keeper: &mut dyn Keeper,
        compression: Compression,
        Part { at, size }: Part,
        write: impl Fn([usize; 2], Lease, &mut [u8]) + Sync,
    ) {
        let Some(blocks) = self.blocks.as_mut().filter(|_| !size.contains(&0)) else {
            return;
        };
        let [columns, rows] =
            [0, 1].map(|axis| at[axis] / BLOCK_SIZE..(at[axis] + size[axis]).div_ceil(BLOCK_SIZE));
        let (format, bytes) = (self.shape.format, compression.block_bytes());
        let row_bytes = compression.image_bytes(self.shape.size[0], 1) as usize;
        // Each lock is taken once. They only hand the rows to other threads.
        let block_rows: Vec<_> = blocks
            .chunks_exact_mut(row_bytes)
            .skip(rows.start as usize)
            .take(rows.len())
            .map(crate::sys::lock::Mutex::new)
            .collect();
        let (left, bottom) = (columns.start * BLOCK_SIZE, rows.start * BLOCK_SIZE);
        let width = (columns.end * BLOCK_SIZE).min(self.shape.size[0]) - left;
        let height = (rows.end * BLOCK_SIZE).min(self.shape.size[1]) - bottom;
        let texels = self
            .image
            .lease(keeper)
            .crop([left, bottom, 0], [width, height, 1]);
        texels.for_each_band(BLOCK_SIZE, |y, mut band| {
            let row = (y / BLOCK_SIZE) as usize;
            let mut blocks = block_rows[row].lock();
            for (column, x) in (0..width).step_by(BLOCK_SIZE as usize).enumerate() {
                let size = [BLOCK_SIZE.min(width - x), band.size()[1], 1];
                let mut square = band.reborrow().crop([x, 0, 0], size);
                let block = &mut blocks[(columns.start as usize + column) * bytes..][..bytes];
                write([column, row], square.reborrow(), block);
                let decoded = compression.decode(format, block);
                for (y, texels) in decoded.chunks(BLOCK_SIZE as usize).enumerate() {
                    let span = square.row(y);
                    span.copy_from_slice(&texels.as_flattened()[..span.len()]);
                }
            }
        });
    }
}

fn round_to_shared_exponent(exact: &Image, to: Lease) {
    let format = to.format();
    to.for_each_row(1, |y, z, row| {
        for (x, texel) in (0..).zip(row.chunks_exact_mut(format.bytes())) {
            let mut color = [[0.0; 4]];
            exact.read_colors([x, y, z], &mut color);
            let [[red, green, blue, _]] = color;
            let [red, green, blue] = from_shared_exponent(to_shared_exponent([red, green, blue]));
            format.encode_span(&[[red, green, blue, 1.0]], texel);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gl::*;
    use crate::imaging::{Conversion, Source};
    use crate::surface::Idle;

    fn level(name: GLenum, size: [u32; 3]) -> Level {
        let format = InternalFormat::named(name).unwrap();
        Level::new(
            Shape {
                format,
                size,
                border: [0; 3],
            },
            1,
        )
        .unwrap()
    }

    fn texel(level: &Level, x: u32, y: u32) -> [f32; 4] {
        let mut color = [[0.0; 4]];
        level.image.read_colors([x, y, 0], &mut color);
        color[0]
    }

    #[test]
    fn a_block_at_the_edge_is_cut_to_the_image() {
        let mut level = level(GL_COMPRESSED_RGB_S3TC_DXT1_EXT, [6, 5, 1]);
        let red = [0, 0xF8, 0, 0, 0, 0, 0, 0];
        level.store_blocks(
            &mut Idle,
            Part {
                at: [4, 4, 0],
                size: [2, 1, 1],
            },
            &red,
        );
        assert_eq!(level.blocks().unwrap()[24..], red);
        assert_eq!((texel(&level, 5, 4)[0], texel(&level, 3, 4)[0]), (1.0, 0.0));
    }

    #[test]
    fn shared_exponent_texels_lose_their_small_components() {
        let mut level = level(GL_RGB9_E5, [2, 1, 1]);
        let source = Source::colors(&[[256.0, 0.4, 3.3, 0.0]], BaseFormat::Rgb, [1, 1]);
        let fill = |lease: Lease| Conversion::default().colors(source, lease.into());
        level
            .store(
                &mut Idle,
                Group::Color,
                Part {
                    at: [1, 0, 0],
                    size: [1; 3],
                },
                fill,
            )
            .unwrap();
        assert_eq!(texel(&level, 1, 0), [256.0, 0.0, 3.0, 1.0]);
    }

    #[test]
    fn halving_keeps_the_border() {
        let shape = Shape {
            format: InternalFormat::RGBA,
            size: [7, 3, 1],
            border: [1, 1, 0],
        };
        assert_eq!(shape.halved().size, [4, 3, 1]);
    }
}
