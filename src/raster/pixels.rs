//! Pixel rectangles, with zoom (GL 1.5 §3.6.4 "Conversion to Fragments", §4.3.1).

use std::sync::Arc;

use fearless_simd::{u8x16, u32x4};

use super::boxes::Window;
use super::{Painter, Primitive};
use crate::format::Format;
use crate::fragment::{Batch, Block, Extras, Rows, Tile};
use crate::simd::prelude::*;
use crate::surface::{Image, Rect, Slot, TILE};
use crate::sys::options;

/// Images, after pixel transfer, to be drawn at a raster position.
#[derive(Clone, Debug)]
pub struct PixelRect {
    pub x: f32,
    pub y: f32,
    pub zoom: [f32; 2],
    /// The columns and rows of the source that were left out before these images.
    pub skip: [u32; 2],
    /// Colours or indices.
    pub color: Option<Arc<Image>>,
    pub depth: Option<Arc<Image>>,
    /// With stencil values there are no fragments: they, and any depths, are written as they are.
    pub stencil: Option<Arc<Image>>,
}

/// For each column and each row of a tile, that of the image.
type Sources = [[u32; TILE as usize]; 2];

impl PixelRect {
    pub fn images(&self) -> impl Iterator<Item = &Arc<Image>> {
        [&self.color, &self.depth, &self.stencil]
            .into_iter()
            .flatten()
    }

    fn size(&self) -> [u32; 2] {
        let least =
            |size: fn(&Image) -> u32| self.images().map(|image| size(image)).min().unwrap_or(0);
        [least(Image::width), least(Image::height)]
    }

    /// The window coordinate of the edge before a column or row of the images.
    fn edge(&self, axis: usize, index: u32) -> f64 {
        let index = f64::from(self.skip[axis]) + f64::from(index);
        f64::from([self.x, self.y][axis]) + f64::from(self.zoom[axis]) * index
    }

    /// The pixels whose centres lie in the rectangle, or on its left or bottom edge.
    pub fn bounds(&self) -> Rect {
        let size = self.size();
        let [[x0, x1], [y0, y1]] = [0, 1].map(|axis| {
            let [a, b] = [0, size[axis]].map(|index| libm::ceil(self.edge(axis, index) - 0.5));
            if a < b {
                [a as i32, b as i32]
            } else if b < a {
                [b as i32, a as i32]
            } else {
                [0; 2]
            }
        });
        Rect::new(x0, y0, x1, y1)
    }

    /// The column or row of the images that a pixel within the bounds shows.
    fn source(&self, axis: usize, pixel: i32, size: u32) -> u32 {
        let steps = (f64::from(pixel) + 0.5 - self.edge(axis, 0)) / f64::from(self.zoom[axis]);
        let index = if self.zoom[axis] > 0.0 {
            steps
        } else {
            libm::ceil(steps) - 1.0
        };
        (index as u32).min(size - 1)
    }

    /// Filled for the blocks that `area` touches.
    fn sources(&self, tile: &Tile<'_>, area: Rect) -> Sources {
        let (corner, size) = ([tile.area.x0, tile.area.y0], self.size());
        let mut sources = [[0; TILE as usize]; 2];
        for (axis, [start, end]) in [[area.x0, area.x1], [area.y0, area.y1]]
            .into_iter()
            .enumerate()
        {
            for pixel in start & !3..(end + 3) & !3 {
                sources[axis][pixel as usize] = self.source(axis, corner[axis] + pixel, size[axis]);
            }
        }
        sources
    }
}

/// The four-byte pixels that a block shows. `row` is `Image::rows`.
#[inline(always)]
fn words<'a, S: Simd>(
    simd: S,
    row: &impl Fn(u32, u32) -> &'a [u8],
    [columns, rows]: &Sources,
    block: Block,
) -> Row {
    let columns: [u32; 4] = columns.as_chunks().0[usize::from(block.x())];
    let [a, b, c, d]: [u32; 4] = rows.as_chunks().0[usize::from(block.y())];
    let rows = [row(a, 0), row(b, 0), row(c, 0), row(d, 0)];
    let (first, last) = (columns[0].min(columns[3]), columns[0].max(columns[3]));
    // Unless the image shrinks, a block shows at most four neighbouring columns.
    let four = 4 * first as usize..4 * first as usize + 16;
    if last - first < 4 && four.end <= rows[0].len() && options::fast_paths() {
        macro_rules! four {
            ($row:literal) => {
                u8x16::from_slice(simd, &rows[$row][four.clone()])
            };
        }
        let order = (Words::block_splat(u32x4::load_array(simd, columns)) - first) * 0x0404_0404
            + 0x0302_0100;
        let fours = (four!(0).combine(four!(1))).combine(four!(2).combine(four!(3)));
        return Row::of(fours.swizzle_dyn_within_blocks(order.to_bytes()));
    }
    let word = |lane: usize| rows[lane / 4].as_chunks::<4>().0[columns[lane % 4] as usize];
    bytemuck::cast(std::array::from_fn::<_, LANES, _>(word))
}

/// The column, row and layer of the images that one pixel of a block shows.
#[inline(always)]
fn place([columns, rows]: &Sources, block: Block, lane: usize) -> [u32; 3] {
    [
        columns[4 * usize::from(block.x()) + lane % 4],
        rows[4 * usize::from(block.y()) + lane / 4],
        0,
    ]
}

/// Decodes the pixels that a block shows.
fn decode(image: &Image, sources: &Sources, block: Block) -> [[f32; 4]; LANES] {
    std::array::from_fn(|lane| {
        let at = place(sources, block, lane);
        let color = image.read_span(at, 1, |bytes| image.format().decode(bytes));
        image.base().expand(color, 0.0, 1.0)
    })
}

impl<'a> Painter<'a> {
    /// Whether `copy_rows` can draw `rect`.
    pub fn copies_rows(&self, rect: &PixelRect) -> bool {
        let suits = |image: &Arc<Image>| self.pipeline.copies_rows_of(image);
        rect.zoom[0] == 1.0 && rect.color.as_ref().is_some_and(suits)
    }

    /// Draws the part of `rect` in `area` by whole rows.
    #[inline(always)]
    pub fn copy_rows<S: Simd>(&self, simd: S, tile: &Tile<'_>, rect: &PixelRect, area: Rect) {
        let (Some(image), bounds) = (&rect.color, rect.bounds()) else {
            return;
        };
        let column = (tile.area.x0 + area.x0).abs_diff(bounds.x0);
        let row = |y: i32| match rect.zoom[1] {
            1.0 => (tile.area.y0 + y).abs_diff(bounds.y0),
            _ => rect.source(1, tile.area.y0 + y, image.height()),
        };
        self.pipeline.copy_rows(
            simd,
            tile,
            area,
            Rows {
                image,
                column,
                row: &row,
            },
        );
    }

    /// Draws the part of `rect` in `area`.
    #[inline(never)]
    #[simd]
    pub fn pixels<S: Simd>(
        simd: S,
        this: &Self,
        batch: &mut Batch<'a>,
        primitive: &Primitive,
        rect: &PixelRect,
        area: Rect,
    ) {
        let tile = batch.tile;
        if this.copies_rows(rect) {
            batch.finish_colors(simd);
            return this.copy_rows(simd, tile, rect, area);
        }

        let sources = rect.sources(tile, area);
        let (image, extras) = match (&rect.color, &rect.depth) {
            (Some(image), _)
                if image.format() == Format::RGBA8 && image.base().stored() == [true; 4] =>
            {
                (image, Extras::PackedColors)
            }
            (Some(image), _) => (image, Extras::Colors),
            (None, Some(image)) => (image, Extras::Depths),
            (None, None) => return,
        };
        let mark = this.begin_alone(simd, batch, primitive, extras);
        Window::new(area).fill(simd, batch);
        match extras {
            Extras::Colors => batch.revise(
                mark,
                area,
                #[inline(always)]
                |block, rows: &mut [Row; 4]| {
                    for (row, channel) in rows
                        .iter_mut()
                        .zip(components(simd, &decode(image, &sources, block)))
                    {
                        *row = Row::of(channel);
                    }
                    !0
                },
            ),
            // Depths are in the buffer's own format.
            _ => {
                let rows = image.rows();
                batch.revise(
                    mark,
                    area,
                    #[inline(always)]
                    |block, [row]| {
                        *row = words(simd, &rows, &sources, block);
                        !0
                    },
                )
            }
        }
        this.end(simd, batch, mark, primitive);
    }

    /// Writes the stencil values of `rect` under `stencil_mask`, and its depths if `write_depth`.
    /// The tile's batch must be finished.
    pub fn write_stencil(
        &self,
        tile: &Tile<'_>,
        rect: &PixelRect,
        stencil_mask: u8,
        write_depth: bool,
        area: Rect,
    ) {
        let [columns, rows] = rect.sources(tile, area);

        let columns = &columns[area.x0 as usize..area.x1 as usize];
        for (y, &row) in (area.y0 as usize..area.y1 as usize).zip(&rows[area.y0 as usize..]) {
            let start = [0, row, 0];
            if let Some(image) = &rect.stencil {
                let mut loan = tile.lend(Slot::Stencil);
                let mut stencils = loan.lease();
                let stored = stencils.clipped_span(area.x0 as usize, y, columns.len());
                image.read_span(start, image.width() as usize, |given| {
                    for (stored, &x) in stored.iter_mut().zip(columns) {
                        *stored ^= (*stored ^ given[x as usize]) & stencil_mask;
                    }
                });
            }
            if let Some(image) = rect.depth.as_ref().filter(|_| write_depth) {
                let mut loan = tile.lend(Slot::Depth);
                let mut depths = loan.lease();
                let stored = depths.clipped_span(area.x0 as usize, y, columns.len());
                image.read_span(start, image.width() as usize, |given| {
                    for (stored, &x) in stored.as_chunks_mut::<4>().0.iter_mut().zip(columns) {
                        *stored = given.as_chunks().0[x as usize];
                    }
                });
            }
        }
    }
}
