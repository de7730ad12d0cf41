//! Boxes of pixels in anyone's memory: where each pixel lies, and how it is encoded.

use std::marker::PhantomData;

use super::{Color, Group, Layout, PixelFormat, PixelType};
use crate::format::{BaseFormat, Format};
use crate::state::PixelStore;
use crate::surface::{Image, Lease, Plane};
use crate::sys::memory::{Buffer, OutOfMemory};
use crate::sys::pool;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    /// As the caller describes it.
    Client {
        layout: Layout,
        swap_bytes: bool,
        lsb_first: bool,
    },
    /// As an `Image` holds it.
    Stored { format: Format, base: BaseFormat },
}

impl Encoding {
    pub(super) fn bits(self) -> usize {
        match self {
            Self::Client { layout, .. } => layout.bits(),
            Self::Stored { format, .. } => 8 * format.bytes(),
        }
    }

    /// The bytes that hold `count` pixels from a byte's `first_bit` on, or else `usize::MAX`.
    /// Their bits need not fit a `usize` of 32.
    #[inline]
    fn bytes(self, first_bit: usize, count: usize) -> usize {
        let bits = first_bit as u64 + count as u64 * self.bits() as u64;
        bits.div_ceil(8).try_into().unwrap_or(usize::MAX)
    }

    pub(super) fn groups(self) -> &'static [Group] {
        match self {
            Self::Client { layout, .. } => layout.format.groups(),
            Self::Stored { base, .. } => Group::of(base),
        }
    }

    pub(super) fn is_snorm(self) -> bool {
        matches!(self, Self::Stored { format, .. } if format.is_snorm())
    }
}

/// Where the pixels of a box lie, relative to some address.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    encoding: Encoding,
    size: [u32; 3],
    /// The first pixel's position in bits. These products of 32-bit numbers need the wide type.
    first_bit: i128,
    /// The steps in bytes to the next row and the next layer.
    strides: [i128; 2],
}

impl Placement {
    /// The rules of GL 1.5 §3.6.4 and §3.8.1. Only a `volume` heeds the modes that concern layers.
    pub fn new(layout: Layout, store: &PixelStore, size: [u32; 3], volume: bool) -> Self {
        let or = |mode: u32, size: u32| i128::from(if mode > 0 { mode } else { size });
        let bits = layout.bits() as i128;
        let row_bytes = (or(store.row_length, size[0]) * bits + 7) / 8;
        // The alignment is a power of two.
        let spare = i128::from(store.alignment - 1);
        let row = (row_bytes + spare) & !spare;
        let layer = row * or(if volume { store.image_height } else { 0 }, size[1]);
        let skipped_layers = if volume { store.skip_images } else { 0 };
        let skipped = i128::from(skipped_layers) * layer + i128::from(store.skip_rows) * row;
        let placement = Self {
            encoding: Encoding::Client {
                layout,
                swap_bytes: store.swap_bytes && layout.kind.word_bytes() > 1,
                lsb_first: store.lsb_first,
            },
            size,
            first_bit: 8 * skipped + i128::from(store.skip_pixels) * bits,
            strides: [row, layer],
        };
        if store.invert {
            placement.upside_down()
        } else {
            placement
        }
    }

    fn upside_down(self) -> Self {
        let [row, layer] = self.strides;
        let first_bit = self.bit_at([0, self.size[1].saturating_sub(1), 0]);
        Self {
            first_bit,
            strides: [-row, layer],
            ..self
        }
    }

    fn bit_at(&self, at: [u32; 3]) -> i128 {
        let [x, y, z] = at.map(i128::from);
        let rows = y * self.strides[0] + z * self.strides[1];
        self.first_bit + 8 * rows + x * self.encoding.bits() as i128
    }

    /// The number of bytes from the address to the end of the furthest pixel.
    pub fn extent(&self) -> u128 {
        let [width, height, depth] = self.size;
        if self.size.contains(&0) {
            return 0;
        }
        let ends = [0, height - 1].map(|y| self.bit_at([width, y, depth - 1]));
        (ends[0].max(ends[1]) as u128).div_ceil(8)
    }
}

/// A box of pixels that can be read and, if `WRITABLE`, written.
pub struct Pixels<'a, const WRITABLE: bool> {
    pub(super) encoding: Encoding,
    size: [u32; 3],
    /// The byte that holds the first pixel.
    origin: *mut u8,
    /// The first pixel's place in that byte, if pixels are single bits.
    first_bit: usize,
    strides: [isize; 2],
    memory: PhantomData<&'a ()>,
}

pub type Source<'a> = Pixels<'a, false>;
pub type Sink<'a> = Pixels<'a, true>;

impl Copy for Source<'_> {}

impl Clone for Source<'_> {
    fn clone(&self) -> Self {
        *self
    }
}

// SAFETY: the pixels are plain bytes, and a shared sink cannot write.
unsafe impl<const WRITABLE: bool> Sync for Pixels<'_, WRITABLE> {}

impl<'a, const WRITABLE: bool> Pixels<'a, WRITABLE> {
    /// # Safety
    /// The pixels that are used must be readable for `'a`. A sink's must be writable, and
    /// reached in no other way.
    pub unsafe fn new(address: *const u8, placement: Placement) -> Self {
        Self {
            encoding: placement.encoding,
            size: placement.size,
            origin: address
                .cast_mut()
                .wrapping_offset((placement.first_bit / 8) as isize),
            first_bit: (placement.first_bit % 8) as usize,
            strides: placement.strides.map(|stride| stride as isize),
            memory: PhantomData,
        }
    }

    fn rows(origin: *mut u8, bytes: usize, encoding: Encoding, size: [u32; 3]) -> Self {
        let row = encoding.bytes(0, size[0] as usize);
        let layer = row * size[1] as usize;
        assert!(layer * size[2] as usize <= bytes);
        let strides = [row as isize, layer as isize];
        Self {
            encoding,
            size,
            origin,
            first_bit: 0,
            strides,
            memory: PhantomData,
        }
    }

    pub fn size(&self) -> [u32; 3] {
        self.size
    }

    pub fn has(&self, group: Group) -> bool {
        self.encoding.groups().contains(&group)
    }

    /// The part of `size` that starts `at` a pixel. It must lie inside.
    pub fn crop(self, at: [u32; 3], size: [u32; 3]) -> Self {
        assert!((0..3).all(|axis| at[axis] + size[axis] <= self.size[axis]));
        let (origin, first_bit) = self.locate(at);
        Self {
            size,
            origin,
            first_bit,
            ..self
        }
    }

    /// The byte that holds a pixel, and the pixel's first bit there.
    #[inline]
    fn locate(&self, [x, y, z]: [u32; 3]) -> (*mut u8, usize) {
        let bit = self.first_bit as u64 + u64::from(x) * self.encoding.bits() as u64;
        // The caller's strides can be anything; it has promised only the pixels that are used.
        let [row, layer] = self.strides;
        let rows = row
            .wrapping_mul(y as isize)
            .wrapping_add(layer.wrapping_mul(z as isize));
        (
            self.origin
                .wrapping_offset(rows)
                .wrapping_add((bit / 8) as usize),
            (bit % 8) as usize,
        )
    }

    /// The least address of the pixels, and the greatest end.
    fn extent(&self) -> [usize; 2] {
        let [width, height, depth] = self.size;
        let rows = [0, height - 1]
            .into_iter()
            .flat_map(|y| [[y, 0], [y, depth - 1]]);
        rows.fold([usize::MAX, 0], |[least, greatest], [y, z]| {
            let [start, end] = [0, width].map(|x| self.locate([x, y, z]));
            [
                least.min(start.0.addr()),
                greatest.max(end.0.addr().wrapping_add(end.1.min(1))),
            ]
        })
    }

    pub(super) fn may_overlap(&self, sink: &Sink) -> bool {
        !self.size.contains(&0) && !sink.size.contains(&0) && {
            let (ours, theirs) = (self.extent(), sink.extent());
            ours[0] < theirs[1] && theirs[0] < ours[1]
        }
    }

    /// The bytes that hold `count` pixels from `at` on, and the first pixel's first bit.
    #[inline]
    fn span(&self, at: [u32; 3], count: usize) -> (*mut [u8], usize) {
        let [width, height, depth] = self.size;
        assert!(at[0] as usize + count <= width as usize && at[1] < height && at[2] < depth);
        let (start, bit) = self.locate(at);
        let bytes = self.encoding.bytes(bit, count);
        (std::ptr::slice_from_raw_parts_mut(start, bytes), bit)
    }
}

impl<'a> Source<'a> {
    /// All of an image. Its samples, if it has several, appear as layers.
    pub fn image(image: &'a Image) -> Self {
        Self {
            encoding: Encoding::Stored {
                format: image.format(),
                base: image.base(),
            },
            size: [image.width(), image.height(), image.layers()],
            origin: image.origin().cast_mut(),
            first_bit: 0,
            strides: [image.pitch(), image.layer_pitch()],
            memory: PhantomData,
        }
    }

    /// One sample of a framebuffer's plane.
    pub fn plane(plane: &'a Plane, sample: u32) -> Self {
        let ([x, y], [width, height]) = (plane.origin(), plane.size());
        Self::image(&plane.image).crop([x, y, plane.layer + sample], [width, height, 1])
    }

    /// Rows of colours, of which the components of `base` count.
    pub fn colors(colors: &'a [Color], base: BaseFormat, [width, height]: [u32; 2]) -> Self {
        let encoding = Encoding::Stored {
            format: Format::RGBA32F,
            base,
        };
        Self::rows(
            colors.as_ptr().cast_mut().cast(),
            size_of_val(colors),
            encoding,
            [width, height, 1],
        )
    }

    /// Rows of bits, each padded to a byte, with the highest bit first.
    pub fn bitmap(rows: &'a [u8], [width, height]: [u32; 2]) -> Self {
        let layout = Layout {
            format: PixelFormat::ColorIndex,
            kind: PixelType::Bitmap,
        };
        Self::bytes(
            rows,
            Encoding::Client {
                layout,
                swap_bytes: false,
                lsb_first: false,
            },
            [width, height, 1],
        )
    }

    /// Rows without padding.
    pub(super) fn bytes(bytes: &'a [u8], encoding: Encoding, size: [u32; 3]) -> Self {
        Self::rows(bytes.as_ptr().cast_mut(), bytes.len(), encoding, size)
    }

    #[inline]
    pub(super) fn read(&self, at: [u32; 3], count: usize) -> (&'a [u8], usize) {
        let (span, bit) = self.span(at, count);
        // SAFETY: `span` checks the bounds, and every constructor vouches for the pixels in them.
        (unsafe { &*span }, bit)
    }

    /// Reads row `y` of a bitmap, eight pixels to a byte from the lowest bit up. Spare bits become 0.
    #[inline]
    pub fn bit_row_reader(self) -> impl Fn(u32, &mut [u8]) {
        const REVERSED: [u8; 256] = {
            let (mut table, mut byte) = ([0; 256], 0);
            while byte < table.len() {
                table[byte] = (byte as u8).reverse_bits();
                byte += 1;
            }
            table
        };
        let width = self.size[0] as usize;
        let length = self.encoding.bytes(self.first_bit, width);
        let lsb_first = matches!(
            self.encoding,
            Encoding::Client {
                lsb_first: true,
                ..
            }
        );
        move |y, row| {
            assert!(y < self.size[1] && self.size[2] > 0);
            let start = (self.origin).wrapping_offset(self.strides[0].wrapping_mul(y as isize));
            // SAFETY: these bytes hold a row, and every constructor vouches for those.
            let bytes = unsafe { std::slice::from_raw_parts(start, length) };
            let byte = |at: usize| match bytes.get(at) {
                Some(&byte) if lsb_first => byte,
                Some(&byte) => REVERSED[usize::from(byte)],
                None => 0,
            };
            for (at, bits) in row.iter_mut().enumerate() {
                let eight = u16::from_le_bytes([byte(at), byte(at + 1)]) >> self.first_bit;
                let inside = (1_u16 << width.saturating_sub(8 * at).min(8)) - 1;
                *bits = (eight & inside) as u8;
            }
        }
    }

    /// A copy that needs neither the caller's memory nor the storage modes, for a display list.
    pub fn to_owned(self) -> Result<OwnedPixels, OutOfMemory> {
        let [width, height, depth] = self.size.map(|side| side as usize);
        let row = self.encoding.bytes(self.first_bit, width);
        let mut bytes = Buffer::zeroed(row.saturating_mul(height).saturating_mul(depth))?;
        if width > 0 {
            for (index, copy) in bytes.chunks_exact_mut(row).enumerate() {
                let at = [0, (index % height) as u32, (index / height) as u32];
                copy.copy_from_slice(self.read(at, width).0);
            }
        }
        let placement = Placement {
            encoding: self.encoding,
            size: self.size,
            first_bit: self.first_bit as i128,
            strides: [row as i128, row as i128 * height as i128],
        };
        Ok(OwnedPixels { bytes, placement })
    }
}

impl<'a> From<Lease<'a>> for Sink<'a> {
    fn from(lease: Lease<'a>) -> Self {
        Self {
            encoding: Encoding::Stored {
                format: lease.format(),
                base: lease.base(),
            },
            size: lease.size(),
            origin: lease.address([0; 3]),
            first_bit: 0,
            strides: lease.strides(),
            memory: PhantomData,
        }
    }
}

impl<'a> Sink<'a> {
    /// Rows of colours.
    pub fn colors(colors: &'a mut [Color], [width, height]: [u32; 2]) -> Self {
        let encoding = Encoding::Stored {
            format: Format::RGBA32F,
            base: BaseFormat::Rgba,
        };
        Self::bytes(
            bytemuck::cast_slice_mut(colors),
            encoding,
            [width, height, 1],
        )
    }

    /// Rows without padding.
    pub(super) fn bytes(bytes: &'a mut [u8], encoding: Encoding, size: [u32; 3]) -> Self {
        Self::rows(bytes.as_mut_ptr(), bytes.len(), encoding, size)
    }

    /// The same pixels, for a while.
    #[inline]
    pub(super) fn reborrow(&mut self) -> Sink<'_> {
        Sink { ..*self }
    }

    /// The bytes of the first row, and the first pixel's first bit.
    #[inline]
    pub(super) fn into_row(self) -> (&'a mut [u8], usize) {
        let (span, bit) = self.span([0; 3], self.size[0] as usize);
        // SAFETY: as in `Source::read`, and a sink is the only way to its pixels.
        (unsafe { &mut *span }, bit)
    }

    /// Calls `row(y, z, sink)` for each row: on all cores, unless the rows overlap.
    pub(super) fn for_each_row(self, row: impl Fn(u32, u32, Sink) + Sync) {
        let ([width, height, depth], whole) = (self.size, &self);
        let cut = |y, z| row(y, z, Sink { ..*whole }.crop([0, y, z], [width, 1, 1]));
        if !self.overlaps_itself() {
            pool::for_each_row(self.size, cut);
        } else if width > 0 {
            (0..depth).for_each(|z| (0..height).for_each(|y| cut(y, z)));
        }
    }

    /// Whether two rows share a byte, as a short row length or image height makes them do.
    fn overlaps_itself(&self) -> bool {
        let [width, height, depth] = self.size.map(|side| side as usize);
        let [row, layer] = self.strides.map(isize::unsigned_abs);
        row < self.encoding.bytes(self.first_bit, width)
            || (depth > 1 && layer < row.saturating_mul(height))
    }
}

/// Pixels copied from the caller.
#[derive(Debug)]
pub struct OwnedPixels {
    bytes: Buffer<u8>,
    placement: Placement,
}

impl OwnedPixels {
    pub fn source(&self) -> Source<'_> {
        // SAFETY: `Source::to_owned` sized the buffer for this placement.
        unsafe { Source::new(self.bytes.as_ptr(), self.placement) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RGB: Layout = Layout {
        format: PixelFormat::Rgb,
        kind: PixelType::U8,
    };

    #[test]
    fn rows_are_aligned_but_the_last_is_not_padded() {
        let placement = Placement::new(RGB, &PixelStore::default(), [5, 3, 1], false);
        assert_eq!(placement.extent(), 16 + 16 + 15);
    }

    #[test]
    fn only_volumes_skip_images() {
        let store = PixelStore {
            skip_images: 2,
            image_height: 10,
            ..PixelStore::default()
        };
        assert_eq!(Placement::new(RGB, &store, [4, 1, 1], false).extent(), 12);
        assert_eq!(
            Placement::new(RGB, &store, [4, 1, 1], true).extent(),
            2 * 10 * 12 + 12
        );
    }

    #[test]
    fn the_largest_modes_do_not_overflow() {
        let most = i32::MAX as u32;
        let store = PixelStore {
            skip_images: most,
            skip_rows: most,
            ..PixelStore::default()
        };
        assert!(Placement::new(RGB, &store, [most; 3], true).extent() > u128::from(u64::MAX));
    }

    #[test]
    fn a_copied_bitmap_keeps_its_skipped_bits() {
        let store = PixelStore {
            skip_pixels: 6,
            alignment: 1,
            row_length: 16,
            ..Default::default()
        };
        let bytes = [0b0000_0010, 0b1111_1111, 0b1111_1101, 0b0000_0000];
        let placement = Placement::new(
            Layout {
                format: PixelFormat::ColorIndex,
                kind: PixelType::Bitmap,
            },
            &store,
            [4, 2, 1],
            false,
        );
        // SAFETY: two rows of 16 bits are there.
        let copy = unsafe { Source::new(bytes.as_ptr(), placement) }
            .to_owned()
            .unwrap();
        let mut rows = [[0xFF]; 2];
        copy.source().bit_row_reader()(0, &mut rows[0]);
        copy.source().bit_row_reader()(1, &mut rows[1]);
        assert_eq!(rows, [[0b1101], [0b0010]]);
    }
}
