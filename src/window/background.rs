//! Copying a frame for a presenter, without the background that its copy already has.

use super::rows;
use crate::surface::{Blank, Image, Rect, STRIP, TILE};
use crate::sys::options;

/// The strips of a copy that hold one value. Whoever else writes to the copy must reset this.
#[derive(Default)]
pub struct Background {
    /// What the tiles cover.
    area: Rect,
    tiles: Vec<Blank>,
}

impl Background {
    /// Resolves `area` of `image` into the copy's `rows`, which have the image's format. Pixels of
    /// four bytes also get the bits of `extra`.
    pub fn copy<'a>(
        &mut self,
        image: &Image,
        area: Rect,
        rows: impl Iterator<Item = (u32, &'a mut [u8])>,
        extra: u32,
    ) {
        let resolve = |x: usize, y: u32, span: &mut [u8]| {
            image.resolve_span(area.x0 as u32 + x as u32, y, span);
            if extra != 0 {
                for pixel in span.as_chunks_mut().0 {
                    *pixel = (u32::from_ne_bytes(*pixel) | extra).to_ne_bytes();
                }
            }
        };
        let before = std::mem::take(self);
        let held: &[Blank] = if before.area == area {
            &before.tiles
        } else {
            &[]
        };
        if options::fast_paths() && area == image.bounds() && image.format().bytes() == 4 {
            (self.area, self.tiles) = (area, image.blank_tiles());
        }
        let columns = image.width().div_ceil(TILE as u32) as usize;
        rows::encode(image, area.width(), rows, |y, row| {
            let first = (y / TILE as u32) as usize * columns;
            // The first pixel that is yet to be dealt with.
            let mut done = 0;
            for (column, tile) in self.tiles.iter().skip(first).take(columns).enumerate() {
                let mut blank = tile.in_row(y);
                let same = (held.get(first + column)).filter(|held| held.value == tile.value);
                let kept = same.map_or(0, |held| held.in_row(y));
                let pixels: &mut [[u8; 4]] = row.as_chunks_mut().0;
                while blank != 0 {
                    let strip = blank.trailing_zeros();
                    let count = (blank >> strip).trailing_ones();
                    let run = ((1 << count) - 1) << strip;
                    let [start, end] = [strip, strip + count]
                        .map(|at| (column * TILE as usize + at as usize * STRIP).min(pixels.len()));
                    if done < start {
                        resolve(done, y, pixels[done..start].as_flattened_mut());
                    }
                    // From the record, so that the copy agrees with it even if another thread draws.
                    if kept & run != run {
                        pixels[start..end].fill((tile.value | extra).to_ne_bytes());
                    }
                    (done, blank) = (end, blank ^ run);
                }
            }
            if 4 * done < row.len() {
                resolve(done, y, &mut row[4 * done..]);
            }
        });
    }
}
