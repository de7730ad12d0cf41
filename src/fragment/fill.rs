//! Writing whole rows, for work that needs no stage but the last: clears, rectangles of one
//! colour, level lines and pixel rectangles.

use std::ops::Range;

use fearless_simd::u8x64;

use super::logic::{BitOp, PixelBits, store_pixel_bits};
use super::output::{Output, Packing, encode, written_bits};
use super::sheet::Sheets;
use super::view::Tile;
use super::{DepthScale, Pipeline};
use crate::bits::set_bits;
use crate::enums::LogicOp;
use crate::format::Element;
use crate::simd::prelude::*;
use crate::simd::{load_words, store_words, to_rgba8};
use crate::state::State;
use crate::surface::{Image, Lease, Rect, Slot, Target};
use crate::sys::options;

/// The `keep` and `flip` of `logic`, for one source value.
type Fill = [PixelBits; 2];

const VECTOR: usize = 4 * LANES;

/// The processor does not foresee a walk down short rows, so it is told this many rows ahead.
const AHEAD: usize = 4;

/// The pixels of an image that an area shows.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    pub image: &'a Image,
    /// The image's column for the area's first.
    pub column: u32,
    /// The image's row for each of the area's.
    pub row: &'a dyn Fn(i32) -> u32,
}

/// What `glClear` writes. Only the scissor box and the masks limit it (GL 1.5 §4.2.3).
#[derive(Clone, Debug, Default)]
pub struct Clear {
    color: Vec<Fill>,
    depth: Option<Fill>,
    stencil: Option<Fill>,
}

impl Clear {
    pub fn new(state: &State, target: &Target, [color, depth, stencil]: [bool; 3]) -> Self {
        let fill = |value: PixelBits, written: PixelBits| {
            BitOp::new(LogicOp::Copy, written).with_source(value)
        };
        let colors = target
            .color
            .iter()
            .filter(|_| color)
            .map(|(draw_buffer, plane)| {
                let format = plane.image.format();
                let value = match format.element {
                    Element::Index8 => super::shade::whole_index(state.color.clear_index).into(),
                    // As in drawing, each channel keeps the top bits of its byte.
                    Element::Rgb565 => {
                        let bytes = encode(crate::format::Format::RGBA8, false, state.color.clear);
                        (bytes & 0xF8) << 8 | (bytes & 0xFC00) >> 5 | (bytes & 0xF8_0000) >> 19
                    }
                    element => {
                        let srgb = element == Element::Srgb8 && state.color.framebuffer_srgb;
                        encode(format, srgb, state.color.clear)
                    }
                };
                fill(value, written_bits(state, *draw_buffer, &plane.image).0)
            });
        let stencil_mask = state.stencil.faces[0].write_mask;
        Self {
            color: colors.collect(),
            depth: (depth && state.depth.write).then(|| {
                fill(
                    DepthScale::of(target).stored(state.depth.clear) as PixelBits,
                    !0,
                )
            }),
            stencil: stencil.then(|| fill(state.stencil.clear as PixelBits, stencil_mask.into())),
        }
    }

    pub fn has_color(&self) -> bool {
        !self.color.is_empty()
    }

    pub fn has_depth(&self) -> bool {
        self.depth.is_some()
    }

    fn fills(&self) -> impl Iterator<Item = (Slot, Fill)> {
        let colors = (0..).map(Slot::Color).zip(self.color.iter().copied());
        let depth = self.depth.map(|value| (Slot::Depth, value));
        colors
            .chain(depth)
            .chain(self.stencil.map(|value| (Slot::Stencil, value)))
    }

    /// For those of the target's depth and stencil that are cleared: the new bits, unless some stay.
    pub fn words_beside_color(&self, target: &Target) -> impl Iterator<Item = (Slot, Option<u32>)> {
        [
            (Slot::Depth, self.depth, &target.depth),
            (Slot::Stencil, self.stencil, &target.stencil),
        ]
        .into_iter()
        .filter_map(|(slot, fill, plane)| {
            Some((slot, as_word(fill?, plane.as_ref()?.image.format().bytes())))
        })
    }

    /// `area` counts from the tile's corner.
    pub fn apply<S: Simd>(&self, simd: S, tile: &Tile<'_>, area: Rect) {
        for (slot, value) in self.fills() {
            fill(simd, tile.lend(slot).lease(), area, value);
        }
    }

    /// `apply`, for a tile whose sheets are in use.
    pub(super) fn apply_to_sheets<S: Simd>(
        &self,
        simd: S,
        tile: &Tile<'_>,
        sheets: &mut Sheets,
        area: Rect,
    ) {
        let whole = area == tile.part_of(tile.area) && options::fast_paths();
        for (slot, [keep, flip]) in self.fills() {
            let (sheet, size) = (sheets.get(slot), tile.lend(slot).pixel_bytes());
            if let (true, Some(word)) = (whole, as_word([keep, flip], size)) {
                sheet.clear(word);
            } else {
                sheet.store(simd, tile, slot);
                fill(simd, tile.lend(slot).lease(), area, [keep, flip]);
            }
        }
    }
}

/// The bits that a fill leaves in pixels of `size` bytes, if they fit a word and it keeps none.
#[inline(always)]
fn as_word([keep, flip]: Fill, size: usize) -> Option<u32> {
    (size <= 4 && keep << (PixelBits::BITS - 8 * size as u32) == 0)
        .then(|| flip as u32 & u32::MAX >> (32 - 8 * size))
}

impl Pipeline {
    /// Draws a rectangle of one colour or index. The pipeline must be `direct`.
    #[inline(always)]
    pub fn fill<S: Simd>(&self, simd: S, tile: &Tile<'_>, area: Rect, color: [f32; 4]) {
        self.each_fill(
            simd,
            tile,
            color,
            #[inline(always)]
            |view, value| fill(simd, view, area, value),
        );
    }

    /// `fill`, one pixel at a time, for those whose column and row both have their bit set.
    #[inline(always)]
    pub fn dot<S: Simd>(&self, simd: S, tile: &Tile<'_>, grid: [u64; 2], color: [f32; 4]) {
        self.each_fill(
            simd,
            tile,
            color,
            #[inline(always)]
            |view, value| match view.pixel_bytes() {
                1 => dot::<1>(view, grid, value),
                2 => dot::<2>(view, grid, value),
                3 => dot::<3>(view, grid, value),
                _ => dot::<4>(view, grid, value),
            },
        );
    }

    /// Calls `write` with what one colour or index does to each draw buffer.
    #[inline(always)]
    fn each_fill<S: Simd>(
        &self,
        simd: S,
        tile: &Tile<'_>,
        color: [f32; 4],
        write: impl Fn(Lease<'_>, Fill),
    ) {
        let rgba = if self.index_mode {
            super::shade::whole_index(color[0])
        } else {
            to_rgba8(simd, color)
        };
        for output in &self.outputs {
            if let Some(packing) = output.packing {
                let source = packing.pack(Words::splat(simd, rgba))[0];
                write(
                    tile.lend(Slot::Color(output.buffer)).lease(),
                    output.op.with_source(source.into()),
                );
            }
        }
    }

    /// Whether `copy_rows` can draw `image`.
    pub fn copies_rows_of(&self, image: &Image) -> bool {
        self.direct
            && self.word_outputs
            && image.format().bytes() == 4
            && image.format().element == Element::U8
    }

    /// Draws the pixels of an image one for one along rows.
    pub fn copy_rows<S: Simd>(&self, simd: S, tile: &Tile<'_>, area: Rect, from: Rows<'_>) {
        for output in &self.outputs {
            if let (Some(source), Some(destination)) =
                (Packing::of(from.image.format()), output.packing)
            {
                copy_rows(
                    simd,
                    tile.lend(Slot::Color(output.buffer)).lease(),
                    area,
                    from,
                    [source, destination],
                    output,
                );
            }
        }
    }
}

#[inline(never)]
#[simd]
pub(super) fn fill<S: Simd>(simd: S, mut view: Lease<'_>, area: Rect, [keep, flip]: Fill) {
    let (size, rows) = (view.pixel_bytes(), area.y0 as usize..area.y1 as usize);
    let row_bytes = view.row(rows.start).len();
    let (mut start, end) = (
        area.x0 as usize * size,
        (area.x1 as usize * size).min(row_bytes),
    );
    if matches!(size, 1 | 2 | 4) {
        let repeat = |bits: PixelBits| match size {
            1 => u32::from(bits as u8) * 0x0101_0101,
            2 => u32::from(bits as u16) * 0x0001_0001,
            _ => bits as u32,
        };
        let (keep, flip) = (repeat(keep), repeat(flip));
        let vectors = start / VECTOR..end.div_ceil(VECTOR).min(row_bytes / VECTOR);
        if !vectors.is_empty() {
            // The first and last vector keep their bytes beside the area.
            let mut ends = [[Words::splat(simd, 0); 2]; 2];
            for (fill, vector) in ends.iter_mut().zip(&[vectors.start, vectors.end - 1]) {
                let offsets = u8x64::from_fn(simd, |byte| byte as u8);
                let within = |byte: usize| byte.saturating_sub(vector * VECTOR).min(VECTOR) as u8;
                let inside: Words<S> = (offsets.simd_ge(within(start))
                    & offsets.simd_lt(within(end)))
                .to_vector()
                .bitcast();
                *fill = [!inside | keep, inside & flip];
            }
            let (whole, overwrites) = (
                [Words::splat(simd, keep), Words::splat(simd, flip)],
                keep == 0,
            );
            let (cut_start, cut_end) = (start % VECTOR != 0, end < vectors.end * VECTOR);
            let rows = view.rows(rows.clone());
            let rows = rows.map(|row| &mut row.as_chunks_mut::<VECTOR>().0[vectors.clone()]);
            // A tile's row of colour indices is one vector, which has both ends.
            if vectors.len() == 1 && (cut_start || cut_end || !overwrites) {
                for row in rows {
                    combine(&mut row[0], ends[0]);
                }
            } else {
                for mut row in rows {
                    if cut_start && let Some(first) = row.split_off_first_mut() {
                        combine(first, ends[0]);
                    }
                    if cut_end && let Some(last) = row.split_off_last_mut() {
                        combine(last, ends[1]);
                    }
                    for pixels in row {
                        if overwrites {
                            store_words(whole[1], pixels)
                        } else {
                            combine(pixels, whole)
                        }
                    }
                }
            }
            start = vectors.end * VECTOR;
        }
    }
    if start < end {
        fill_bytes(view, rows, start..end, [keep, flip]);
    }
}

#[inline(always)]
fn combine<S: Simd>(pixels: &mut [u8; VECTOR], [keep, flip]: [Words<S>; 2]) {
    store_words(load_words(keep.simd, pixels) & keep ^ flip, pixels);
}

fn dot<const BYTES: usize>(mut view: Lease<'_>, [columns, rows]: [u64; 2], [keep, flip]: Fill) {
    for y in set_bits(rows) {
        let row = view.row(y).as_chunks_mut::<BYTES>().0;
        for x in set_bits(columns) {
            let Some(pixel) = row.get_mut(x) else { break };
            let mut word = [0; 4];
            word[..BYTES].copy_from_slice(pixel);
            let result = u32::from_le_bytes(word) & keep as u32 ^ flip as u32;
            pixel.copy_from_slice(&result.to_le_bytes()[..BYTES]);
        }
    }
}

/// For pixels that do not divide a word, and for the end of a row that is short of a vector.
fn fill_bytes(mut view: Lease<'_>, rows: Range<usize>, bytes: Range<usize>, fill: Fill) {
    // A multiple of every size of pixel.
    const PERIOD: usize = 192;
    let [keep, flip] = fill.map(|bits| {
        let mut pattern = [0; PERIOD];
        for pixel in pattern[..bytes.len().min(PERIOD)].chunks_mut(view.pixel_bytes()) {
            store_pixel_bits(bits, pixel);
        }
        pattern
    });
    let overwrites = keep == [0; PERIOD];
    for y in rows {
        let mut row = &mut view.row(y)[bytes.clone()];
        if overwrites {
            let whole;
            (whole, row) = row.as_chunks_mut();
            whole.fill(flip);
        }
        for part in row.chunks_mut(PERIOD) {
            for ((byte, keep), flip) in part.iter_mut().zip(&keep).zip(&flip) {
                *byte = *byte & keep ^ flip;
            }
        }
    }
}

#[inline(never)]
#[simd]
fn copy_rows<S: Simd>(
    simd: S,
    mut view: Lease<'_>,
    area: Rect,
    Rows { image, column, row }: Rows<'_>,
    [from, to]: [Packing; 2],
    output: &Output,
) {
    let op = output.word_op(simd);
    let missing_alpha = if image.base().stored()[3] {
        0
    } else {
        0xFF00_0000
    };
    let bytes = 4 * area.x0 as usize..4 * area.x1 as usize;
    for y in area.y0 as usize..area.y1 as usize {
        if y + AHEAD < area.y1 as usize {
            view.prefetch_row(y + AHEAD, bytes.clone());
        }
        let stored = &mut view.row(y)[bytes.clone()];
        image.read_span(
            [column, row(y as i32), 0],
            area.width() as usize,
            #[inline(always)]
            |source| {
                macro_rules! result {
                    ($source:expr, $stored:expr) => {{
                        let source =
                            to.pack(from.unpack(load_words(simd, $source)) | missing_alpha);
                        op.apply(source, load_words(simd, $stored))
                    }};
                }
                // The last vector overlaps the one before, so it is worked out before that is written.
                let end = stored.len().saturating_sub(VECTOR);
                let last = result!(&source[end..], &stored[end..]);
                let whole = stored[..end.next_multiple_of(VECTOR)]
                    .as_chunks_mut::<VECTOR>()
                    .0;
                for (stored, source) in whole.iter_mut().zip(source.as_chunks::<VECTOR>().0) {
                    store_words(result!(source, stored), stored);
                }
                store_words(last, &mut stored[end..]);
            },
        );
    }
}
