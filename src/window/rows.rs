//! Work on a presenter's copy of a frame, which it hands over as rows of bytes, each with its `y`.

use crate::surface::{Image, Lease, Rect};
use crate::sys::lock::Mutex;
use crate::sys::pool;

/// Runs `encode` on each row, which holds `width` pixels of `image`. The workers share large areas.
pub fn encode<'a>(
    image: &Image,
    width: u32,
    rows: impl Iterator<Item = (u32, &'a mut [u8])>,
    encode: impl Fn(u32, &mut [u8]) + Sync,
) {
    /// Copying less is not worth sharing, though the workers that drew it are still awake.
    const SAMPLES_IN_A_SHARE: u32 = 1 << 15;
    let rows_in_a_share = SAMPLES_IN_A_SHARE.div_ceil((width * image.samples()).max(1));
    let mut rows: Vec<_> = rows.collect();
    let count = (rows.len() / rows_in_a_share as usize).max(1);
    let length = rows.len().div_ceil(count).max(1);
    // Rows come top first and tiles bottom first. A thread should copy what it has drawn.
    let shares: Vec<_> = rows.rchunks_mut(length).map(Mutex::new).collect();
    pool::for_each(shares.len(), &|share| {
        for (y, row) in shares[share].lock().iter_mut() {
            encode(*y, row);
        }
    });
}

/// For the rows of `area`, from the top down, with `bytes` to a pixel: moves the new pixels into the
/// old row, and leaves their XOR in the new one. Returns small rectangles around all that differed.
pub fn toggle<'a>(
    area: Rect,
    bytes: usize,
    old_and_new: impl Iterator<Item = (u32, &'a mut [u8], &'a mut [u8])>,
) -> Vec<Rect> {
    const CELL: usize = 32;
    let mut pieces = Vec::new();
    let mut rows = old_and_new.peekable();
    while rows.peek().is_some() {
        let mut cells = vec![Rect::default(); (area.width() as usize).div_ceil(CELL)];
        for (y, old, new) in rows.by_ref().take(CELL) {
            let spans = old
                .chunks_mut(CELL * bytes)
                .zip(new.chunks_mut(CELL * bytes));
            let lefts = (area.x0..).step_by(CELL);
            for ((cell, x), (old, new)) in cells.iter_mut().zip(lefts).zip(spans) {
                if let Some([first, last]) = swap_for_difference(old, new) {
                    let [left, right] = [first, last].map(|at| x + (at / bytes) as i32);
                    *cell = cell.union(Rect::new(left, y as i32, right + 1, y as i32 + 1));
                }
            }
        }
        let runs = cells.split(|cell| cell.is_empty());
        pieces.extend(runs.filter_map(|run| run.iter().copied().reduce(Rect::union)));
    }
    pieces
}

/// Moves `new` into `old`, and leaves their XOR in `new`. Returns the first and the last byte that
/// differed.
fn swap_for_difference(old: &mut [u8], new: &mut [u8]) -> Option<[usize; 2]> {
    let mut any = 0;
    for (old, new) in old.iter_mut().zip(&mut *new) {
        (*old, *new) = (*new, *old ^ *new);
        any |= *new;
    }
    let differs = |&byte: &u8| byte != 0;
    (any != 0).then(|| {
        Some([
            new.iter().position(differs)?,
            new.iter().rposition(differs)?,
        ])
    })?
}

/// Fills every sample of `front` from whole rows in its own format.
pub fn recall<'a>(mut front: Lease, rows: impl Iterator<Item = (u32, &'a mut [u8])>) {
    let [width, _, samples] = front.size();
    for (y, row) in rows {
        for sample in 0..samples {
            front
                .span([0, y, sample], width as usize)
                .copy_from_slice(row);
        }
    }
}
