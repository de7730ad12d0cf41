//! The blocks that wait to be shaded in one tile.
//!
//! Depth and stencil are tested as each run of one pipeline ends, and colour is worked out only
//! when the batch is drained. By then it is known which fragments later opaque ones hide, and those
//! are never shaded.

use std::sync::atomic::Ordering::Relaxed;

use bytemuck::Zeroable;

use super::depth_stencil::{self, Tests};
use super::interpolate::{Interpolant, Interpolants};
use super::shade::{Scratch, Surroundings, shade};
use super::{Pipeline, TILE, Tile};
use crate::options;
use crate::simd::CHUNK;
use crate::simd::prelude::*;

const TILE_BLOCKS: usize = (TILE * TILE) as usize / LANES;
const MOST_BLOCKS: usize = 8 * TILE_BLOCKS;
const MOST_EXTRAS: usize = 8 * TILE_BLOCKS;
/// More would push the interpolants of small triangles out of the first-level cache.
const MOST_INTERPOLANTS: usize = 96;
const MOST_RUNS: usize = 32;

/// The fragments of one primitive in 4x4 pixels.
#[derive(Clone, Copy, Debug, Zeroable)]
#[repr(C, align(8))]
pub struct Block {
    /// In blocks from the tile's corner.
    pub x: u8,
    pub y: u8,
    /// A bit for each pixel, by rows.
    pub mask: u16,
    /// The first of the block's extra rows.
    pub extra: u16,
    pub interpolant: u8,
}

/// Values that the rasteriser gives for each pixel, in rows beside the blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extras {
    None,
    /// For antialiasing.
    Coverage,
    /// Four rows of floats, or one of indices.
    Colors,
    /// One row of RGBA bytes.
    PackedColors,
    /// Stored depth values.
    Depths,
}

/// What the blocks of a run have in common.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub pipeline: &'a Pipeline,
    pub extras: Extras,
    /// Whether any texture coordinate's q may differ from 1.
    pub projective: bool,
}

#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub(super) source: Source<'a>,
    /// Whether the colour varies within any primitive.
    pub(super) smooth: bool,
    start: usize,
    end: usize,
}

impl Run<'_> {
    pub(super) fn test<S: Simd>(
        &self,
        simd: S,
        tests: &Tests,
        around: Surroundings<'_>,
        blocks: &mut [Block],
    ) {
        if tests.any() {
            let depths = (self.source.extras == Extras::Depths).then_some(around.extras);
            depth_stencil::test(
                simd,
                tests,
                around.tile,
                blocks,
                around.interpolants,
                depths,
            );
        }
    }

    /// GL 1.5 §4.1.7.
    pub(super) fn count(&self, blocks: &[Block]) {
        if let Some(query) = &self.source.pipeline.query {
            query.fetch_add(
                blocks
                    .iter()
                    .map(|block| u64::from(block.mask.count_ones()))
                    .sum(),
                Relaxed,
            );
        }
    }
}

/// A batch's memory, which a thread keeps from tile to tile.
#[derive(Zeroable)]
pub struct Storage {
    blocks: [Block; MOST_BLOCKS],
    interpolants: Interpolants,
    scratch: Scratch,
    extras: [Row; MOST_EXTRAS],
}

pub struct Batch<'a> {
    pub tile: &'a Tile<'a>,
    storage: &'a mut Storage,
    blocks: usize,
    interpolants: usize,
    extras: usize,
    /// The runs that have been tested, and the one that is growing.
    closed: [Option<Run<'a>>; MOST_RUNS],
    runs: usize,
    open: Option<Run<'a>>,
}

impl<'a> Batch<'a> {
    pub fn new(tile: &'a Tile<'a>, storage: &'a mut Storage) -> Self {
        Self {
            tile,
            storage,
            blocks: 0,
            interpolants: 0,
            extras: 0,
            closed: [None; MOST_RUNS],
            runs: 0,
            open: None,
        }
    }

    /// Makes room for a primitive that covers the whole tile.
    #[inline(always)]
    pub fn begin<S: Simd>(&mut self, simd: S, source: Source<'a>) {
        let extras = if source.extras == Extras::None {
            0
        } else {
            4 * TILE_BLOCKS
        };
        if self.blocks + TILE_BLOCKS >= MOST_BLOCKS
            || self.interpolants == MOST_INTERPOLANTS
            || self.extras + extras > MOST_EXTRAS
        {
            self.drain(simd);
        }
        if let Some(run) = &mut self.open {
            if std::ptr::eq(run.source.pipeline, source.pipeline)
                && run.source.extras == source.extras
            {
                run.source.projective |= source.projective;
                return;
            }
            self.close(simd);
        }
        let smooth = !options::fast_paths();
        self.open = Some(Run {
            source,
            smooth,
            start: self.blocks,
            end: self.blocks,
        });
    }

    /// Adds a block of the primitive, unless its mask is empty.
    #[inline(always)]
    pub fn push(&mut self, x: i32, y: i32, mask: u16) {
        self.storage.blocks[self.blocks % MOST_BLOCKS] = Block {
            x: x as u8,
            y: y as u8,
            mask,
            extra: 0,
            interpolant: self.interpolants as u8,
        };
        self.blocks += usize::from(mask != 0);
    }

    /// The number of blocks, to give to `since` and `revise`.
    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.blocks
    }

    /// Lets `revise` fill `N` extra rows for each block added since `mark`, and give the pixels
    /// to keep.
    #[inline(always)]
    pub fn revise<const N: usize>(
        &mut self,
        mark: usize,
        mut revise: impl FnMut(Block, &mut [Row; N]) -> u16,
    ) {
        let end = std::mem::replace(&mut self.blocks, mark);
        for index in mark..end {
            let mut block = self.storage.blocks[index];
            let Some(rows) = self.storage.extras[self.extras..].first_chunk_mut() else {
                return;
            };
            block.mask &= revise(block, rows);
            if N > 0 {
                block.extra = self.extras as u16;
            }
            self.storage.blocks[self.blocks] = block;
            self.blocks += usize::from(block.mask != 0);
            self.extras += N * usize::from(block.mask != 0);
        }
    }

    /// The primitive's interpolant, to fill before `end`.
    #[inline(always)]
    pub fn interpolant(&mut self) -> &mut Interpolant {
        &mut self.storage.interpolants[usize::from(self.interpolants as u8)]
    }

    /// Ends a primitive that has blocks.
    #[inline(always)]
    pub fn end(&mut self, smooth: bool) {
        self.interpolants += 1;
        if let Some(run) = &mut self.open {
            run.smooth |= smooth;
        }
    }

    /// Tests the open run, as far as that can be done before shading.
    #[inline(never)]
    fn close<S: Simd>(&mut self, simd: S) {
        let Some(mut run) = self.open.take().filter(|run| run.start < self.blocks) else {
            return;
        };
        let pipeline = run.source.pipeline;
        let Storage {
            blocks,
            interpolants,
            extras,
            ..
        } = &mut *self.storage;
        let around = Surroundings {
            tile: self.tile,
            interpolants,
            extras,
        };
        let blocks = &mut blocks[run.start..self.blocks];
        if !pipeline.tests_wait {
            run.test(simd, &pipeline.tests, around, blocks);
            run.count(blocks);
        } else if pipeline.tests.can_reject_early && options::fast_paths() {
            run.test(simd, &pipeline.tests.trial(), around, blocks);
        }
        run.end = if pipeline.outputs.is_empty() && !pipeline.tests_wait {
            run.start
        } else {
            self.blocks
        };
        self.blocks = run.end;
        self.closed[self.runs] = Some(run);
        self.runs += 1;
        // Later tests must see this run's writes.
        if pipeline.tests_wait || self.runs == MOST_RUNS {
            self.drain(simd);
        }
    }

    /// Shades and writes all that waits.
    #[inline(never)]
    pub fn drain<S: Simd>(&mut self, simd: S) {
        self.close(simd);
        let Storage {
            blocks,
            interpolants,
            extras,
            scratch,
        } = &mut *self.storage;
        let runs = &mut self.closed[..self.runs];
        remove_hidden(runs, blocks);
        let around = Surroundings {
            tile: self.tile,
            interpolants,
            extras,
        };
        for run in runs.iter().flatten() {
            for chunk in blocks[run.start..run.end].chunks_mut(CHUNK) {
                shade(simd, run, around, chunk, scratch);
            }
        }
        (self.blocks, self.interpolants, self.extras, self.runs) = (0, 0, 0, 0);
    }
}

/// Removes the fragments that have failed, and those under later opaque ones.
fn remove_hidden(runs: &mut [Option<Run<'_>>], blocks: &mut [Block; MOST_BLOCKS]) {
    if runs.is_empty() {
        return;
    }
    let mut hidden = [0_u16; TILE_BLOCKS];
    for run in runs.iter_mut().flatten().rev() {
        let hides = if run.source.pipeline.opaque { !0 } else { 0 };
        let mut kept = run.end;
        for index in (run.start..run.end).rev() {
            let mut block = blocks[index % MOST_BLOCKS];
            let hidden = &mut hidden[usize::from(block.y << 4 | block.x)];
            block.mask &= !*hidden;
            *hidden |= block.mask & hides;
            blocks[(kept - 1) % MOST_BLOCKS] = block;
            kept -= usize::from(block.mask != 0);
        }
        run.start = kept;
    }
}
