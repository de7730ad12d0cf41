//! Pixels in memory: colour, depth and stencil buffers, and texture levels.
//!
//! An image is shared through `Arc`. Anyone may read it once its keeper has finished drawing, but
//! only a `Lease` writes; `lease.rs` has the argument.

use std::any::Any;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::Relaxed};

use fearless_simd::{u8x64, u16x32};
use smallvec::SmallVec;

use super::Rect;
use super::blank::{Blank, Blanks};
use super::clears::OwedClears;
use super::postponed::Owed;
use crate::format::{BaseFormat, Element, Format};
use crate::simd::prelude::*;
use crate::simd::{dispatch, level};
use crate::sys::memory::{ALIGNMENT, Buffer, OutOfMemory};
use crate::sys::pages::Pages;

/// The sampler addresses texels with signed 32-bit offsets.
const MAX_BYTES: u64 = i32::MAX as u64;

/// Where an image's own memory comes from.
#[derive(Clone, Copy, Debug)]
pub enum Backing {
    Heap,
    /// See `sys::pages`.
    Pages,
}

/// Rows of pixels, from the bottom up, in one or more layers. The size is fixed for life.
#[derive(Debug)]
pub struct Image {
    format: Format,
    base: BaseFormat,
    width: u32,
    height: u32,
    layers: u32,
    samples: u32,
    /// Pixel (0, 0) of layer 0.
    origin: *mut u8,
    pitch: isize,
    foreign: bool,
    /// Whatever keeps `origin` valid.
    _memory: Box<dyn Any + Send + Sync>,
    /// The edges of the changed area, as x0, y0, x1, y1.
    damage: [AtomicI32; 4],
    /// Whether any of that change came from `add_damage`.
    painted: AtomicBool,
    /// None are kept for foreign memory, which others may write.
    pub(super) blanks: Blanks,
    pub(super) owed: Owed,
    pub(super) clears: OwedClears,
}

const NO_DAMAGE: [i32; 4] = [i32::MAX, i32::MAX, i32::MIN, i32::MIN];

// SAFETY: `origin` points to plain bytes that `_memory` keeps alive on any thread.
unsafe impl Send for Image {}
// SAFETY: access to the pixels is ordered as `lease.rs` says.
unsafe impl Sync for Image {}

impl Image {
    /// A zeroed image with one sample for each pixel. `layers` is the depth of a 3D texture.
    pub fn new(
        format: Format,
        base: BaseFormat,
        width: u32,
        height: u32,
        layers: u32,
    ) -> Result<Self, OutOfMemory> {
        Self::owned(format, base, [width, height, layers], Backing::Heap)
    }

    fn owned(
        format: Format,
        base: BaseFormat,
        size @ [width, height, layers]: [u32; 3],
        backing: Backing,
    ) -> Result<Self, OutOfMemory> {
        let (pitch, bytes) = owned_layout(format, size).ok_or(OutOfMemory::ImageTooLarge)?;
        let (origin, memory): (_, Box<dyn Any + Send + Sync>) = match backing {
            Backing::Heap => {
                let buffer = Buffer::<u8>::zeroed(bytes)?;
                (buffer.start().as_ptr(), Box::new(buffer))
            }
            Backing::Pages => {
                let pages = Pages::zeroed(bytes)?;
                (pages.start().as_ptr(), Box::new(pages))
            }
        };
        // SAFETY: the memory holds every row of every layer, and moves into the image.
        let image = unsafe { Self::foreign(format, base, width, height, origin, pitch, memory) };
        Ok(Self {
            layers,
            foreign: false,
            blanks: Blanks::new(size)?,
            ..image
        })
    }

    /// Whether an image of this width, height and depth is within the limit on its memory.
    pub fn fits(format: Format, size: [u32; 3]) -> bool {
        owned_layout(format, size).is_some()
    }

    /// A zeroed image whose layers are the samples of each pixel. 0 samples count as 1.
    pub fn with_samples(
        format: Format,
        base: BaseFormat,
        [width, height]: [u32; 2],
        samples: u32,
        backing: Backing,
    ) -> Result<Self, OutOfMemory> {
        let samples = samples.max(1);
        Ok(Self {
            samples,
            ..Self::owned(format, base, [width, height, samples], backing)?
        })
    }

    /// An image in someone else's memory. `origin` is the bottom left pixel, and `pitch` the step
    /// to the row above: negative if memory holds the top row first.
    ///
    /// # Safety
    /// Each row must be readable and writable whenever the image's pixels are used.
    pub unsafe fn foreign(
        format: Format,
        base: BaseFormat,
        width: u32,
        height: u32,
        origin: *mut u8,
        pitch: isize,
        keep_alive: Box<dyn Any + Send + Sync>,
    ) -> Self {
        Self {
            format,
            base,
            width,
            height,
            layers: 1,
            samples: 1,
            origin,
            pitch,
            foreign: true,
            _memory: keep_alive,
            damage: NO_DAMAGE.map(AtomicI32::new),
            painted: AtomicBool::new(false),
            blanks: Blanks::default(),
            owed: Owed::default(),
            clears: OwedClears::default(),
        }
    }

    pub fn format(&self) -> Format {
        self.format
    }

    pub fn base(&self) -> BaseFormat {
        self.base
    }

    pub fn width(&self) -> u32 {
        self.width
    }

    pub fn height(&self) -> u32 {
        self.height
    }

    /// The slices of a 3D texture, or the samples.
    pub fn layers(&self) -> u32 {
        self.layers
    }

    /// 1 without multisampling.
    pub fn samples(&self) -> u32 {
        self.samples
    }

    /// The step in bytes from a row to the one above.
    pub fn pitch(&self) -> isize {
        self.pitch
    }

    /// The step in bytes from a layer to the next.
    pub fn layer_pitch(&self) -> isize {
        self.pitch * self.height as isize
    }

    pub fn bounds(&self) -> Rect {
        Rect::sized(0, 0, self.width, self.height)
    }

    /// The address of pixel (0, 0) of layer 0.
    #[inline]
    pub fn origin(&self) -> *const u8 {
        self.settle();
        self.origin
    }

    /// `origin`, for a user who sees to the tiles that are `postponed`.
    #[inline]
    pub fn unsettled_origin(&self) -> *const u8 {
        self.origin
    }

    /// Whether the pixels lie in someone else's memory.
    pub fn is_foreign(&self) -> bool {
        self.foreign
    }

    /// The address of `bytes` bytes from pixel (`x`, `y`) on, which must lie within one row.
    #[inline]
    fn span_ptr(&self, [x, y, layer]: [u32; 3], bytes: usize) -> *const u8 {
        let size = self.format.bytes();
        let start = x as usize * size;
        assert!(
            y < self.height && layer < self.layers && start + bytes <= self.width as usize * size
        );
        let rows = y as isize * self.pitch + layer as isize * self.layer_pitch();
        self.origin().wrapping_offset(rows).wrapping_add(start)
    }

    /// Lends out `count` pixels from `at` (x, y, layer) on.
    #[inline(always)]
    pub fn read_span<R>(&self, at: [u32; 3], count: usize, read: impl FnOnce(&[u8]) -> R) -> R {
        let bytes = count * self.format.bytes();
        // SAFETY: `span_ptr` checks the bounds, and nothing writes; see `lease.rs`.
        read(unsafe { std::slice::from_raw_parts(self.span_ptr(at, bytes), bytes) })
    }

    /// Gives whole rows, by their y and layer, with less work for each than `read_span`.
    #[inline(always)]
    pub fn rows<'a>(&'a self) -> impl Fn(u32, u32) -> &'a [u8] {
        let (origin, len) = (self.origin(), self.width as usize * self.format.bytes());
        let (height, layers, pitch) = (self.height, self.layers, self.pitch);
        #[inline(always)]
        move |y, layer| {
            assert!(y < height && layer < layers);
            let start =
                origin.wrapping_offset((y as isize + layer as isize * height as isize) * pitch);
            // SAFETY: the row is one of the image's, and nothing writes; see `lease.rs`.
            unsafe { std::slice::from_raw_parts(start, len) }
        }
    }

    /// Decodes pixels from `at` on, without regard to the base format.
    pub fn read_colors(&self, at: [u32; 3], colors: &mut [[f32; 4]]) {
        self.read_span(at, colors.len(), |span| {
            self.format.decode_span(span, colors)
        });
    }

    /// By rows of tiles, where all samples are known to hold one value. It may be empty.
    pub fn blank_tiles(&self) -> Vec<Blank> {
        self.settle();
        self.blanks.common()
    }

    /// Notes that the pixels in `area` have changed.
    pub fn add_damage(&self, area: Rect) {
        self.painted.store(true, Relaxed);
        self.add_toggled(area);
    }

    /// Like `add_damage`, after drawing that only flips bits (`GL_XOR`, `GL_EQUIV`, `GL_INVERT`).
    /// A window then needs only the pixels that differ. After other drawing it needs them all, since
    /// the program may be repairing it with the same picture.
    pub fn add_toggled(&self, area: Rect) {
        if !area.is_empty() {
            self.damage[0].fetch_min(area.x0, Relaxed);
            self.damage[1].fetch_min(area.y0, Relaxed);
            self.damage[2].fetch_max(area.x1, Relaxed);
            self.damage[3].fetch_max(area.y1, Relaxed);
        }
    }

    /// Whether `add_damage` was called since the last call.
    pub fn take_painted(&self) -> bool {
        self.painted.swap(false, Relaxed)
    }

    /// The part of the image that has changed since the last call.
    pub fn take_damage(&self) -> Option<Rect> {
        // A pass that was left to the workers may learn only there what it draws on.
        self.await_workers();
        let [x0, y0, x1, y1] = std::array::from_fn(|i| self.damage[i].swap(NO_DAMAGE[i], Relaxed));
        Some(Rect::new(x0, y0, x1, y1).intersect(self.bounds())).filter(|area| !area.is_empty())
    }

    /// Combines the samples of the pixels from (`x`, `y`) on into `resolved`, which has this
    /// image's format. Colours are averaged; indices, depth and stencil take the first sample.
    pub fn resolve_span(&self, x: u32, y: u32, resolved: &mut [u8]) {
        let size = self.format.bytes();
        let count = resolved.len() / size;
        if self.samples == 1 || !self.base.is_color() {
            return self.read_span([x, y, 0], count, |span| resolved.copy_from_slice(span));
        }
        if matches!(self.format.element, Element::U8 | Element::Srgb8) {
            return dispatch!(level(), simd => self.resolve_bytes(simd, [x, y], resolved));
        }
        const CHUNK: usize = 64;
        for (chunk, resolved) in resolved.chunks_mut(CHUNK * size).enumerate() {
            let (x, count) = (x + (chunk * CHUNK) as u32, resolved.len() / size);
            let (mut sums, mut colors) = ([[0.0; 4]; CHUNK], [[0.0; 4]; CHUNK]);
            for sample in 0..self.samples {
                self.read_colors([x, y, sample], &mut colors[..count]);
                for (sum, value) in sums
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(colors.as_flattened())
                {
                    *sum += value / self.samples as f32;
                }
            }
            self.format.encode_span(&sums[..count], resolved);
        }
    }

    #[inline(always)]
    fn resolve_bytes<S: Simd>(&self, simd: S, [x, y]: [u32; 2], resolved: &mut [u8]) {
        let (len, row) = (resolved.len(), self.rows());
        let span = |sample| &row(y, sample)[x as usize * self.format.bytes()..][..len];
        let spans: SmallVec<[&[u8]; 8]> = (0..self.samples).map(span).collect();
        // Sample counts are powers of two.
        let (half, shift) = (self.samples as u16 / 2, self.samples.ilog2());
        let (vectors, rest) = resolved.as_chunks_mut::<64>();
        for (at, vector) in (0..).step_by(64).zip(vectors) {
            let [mut even, mut odd] = [u16x32::splat(simd, half); 2];
            for span in &spans {
                let bytes: u16x32<S> = u8x64::from_slice(simd, &span[at..at + 64]).bitcast();
                (even, odd) = (even + (bytes & 0xFF), odd + (bytes >> 8));
            }
            (even >> shift | odd >> shift << 8)
                .to_bytes()
                .store_array(vector);
        }
        for (at, byte) in (len - rest.len()..).zip(rest) {
            *byte = (spans
                .iter()
                .fold(half, |sum, span| sum + u16::from(span[at]))
                >> shift) as u8;
        }
    }
}

/// The pitch and the size in bytes, unless they are too large.
fn owned_layout(format: Format, size: [u32; 3]) -> Option<(isize, usize)> {
    let [width, height, layers] = size.map(u64::from);
    let pitch = owned_pitch(width * format.bytes() as u64);
    let bytes = pitch.saturating_mul(height * layers);
    (bytes.max(pitch) <= MAX_BYTES).then_some((pitch as isize, bytes as usize))
}

/// Wide rows start on cache lines. A pitch that is a multiple of 1024 would put the rows of a tile
/// in the same few cache sets.
fn owned_pitch(row_bytes: u64) -> u64 {
    let line = ALIGNMENT as u64;
    if row_bytes < line {
        return row_bytes;
    }
    let pitch = row_bytes.next_multiple_of(line);
    if pitch.is_multiple_of(1024) {
        pitch + line
    } else {
        pitch
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn oversized_images_are_refused() {
        assert!(Image::new(Format::RGBA32F, BaseFormat::Rgba, 16384, 16384, 1).is_err());
        assert!(Image::new(Format::RGBA8, BaseFormat::Rgba, !0, !0, !0).is_err());
    }

    #[test]
    fn damage_gathers_until_taken() {
        let image = Image::new(Format::RGBA8, BaseFormat::Rgba, 8, 8, 1).unwrap();
        image.add_damage(Rect::new(1, 2, 3, 4));
        image.add_damage(Rect::new(5, 5, 20, 6));
        assert_eq!(image.take_damage(), Some(Rect::new(1, 2, 8, 6)));
        assert_eq!(image.take_damage(), None);
    }

    #[test]
    fn resolving_averages_colors() {
        for format in [Format::RGBA8, Format::RGBA32F] {
            let mut image =
                Image::with_samples(format, BaseFormat::Rgba, [70, 1], 4, Backing::Pages).unwrap();
            format.encode([0.8, 0.0, 0.0, 0.0], image.lease_mut().span([69, 0, 2], 1));
            let mut row = vec![0; 70 * format.bytes()];
            image.resolve_span(0, 0, &mut row);
            assert_eq!(
                format.decode(&row[69 * format.bytes()..]),
                [0.2, 0.0, 0.0, 0.0]
            );
        }
    }
}
