//! The blocks that wait to be shaded in one tile.
//!
//! Depth and stencil are tested as each run of one pipeline ends, and colour is worked out only
//! when the batch is drained. By then it is known which fragments later opaque ones hide, and those
//! are never shaded.

use bytemuck::Zeroable;

use super::depth_stencil::DepthWriter;
use super::interpolate::{Planes, Primitives, Values, Variation};
use super::run::{Extras, Run, Source, remove_hidden};
use super::shade::{Scratch, Surroundings, shade};
use super::sheet::Sheets;
use super::together::{Samples, TOGETHER, Together};
use super::view::TILE_BLOCKS;
use super::{Block, Clear, Tile};
use crate::simd::prelude::*;
use crate::simd::{CHUNK, store_chosen};
use crate::surface::{Rect, Slot};
use crate::sys::options;

/// With this many blocks, a batch takes no more primitives.
const ENOUGH_BLOCKS: usize = 7 * TILE_BLOCKS;
/// Room for that, for sixteen primitives that each cover the tile, and for a last whole vector.
pub(super) const MOST_BLOCKS: usize = ENOUGH_BLOCKS + LANES * TILE_BLOCKS + LANES;
const MOST_EXTRAS: usize = 8 * TILE_BLOCKS;
/// More would push the values of small triangles out of the first-level cache.
const MOST_PRIMITIVES: usize = 112;
const MOST_RUNS: usize = 32;

/// A batch's memory, which a thread keeps from tile to tile.
#[derive(Zeroable)]
pub struct Storage {
    blocks: [Block; MOST_BLOCKS],
    primitives: Primitives,
    scratch: Scratch,
    extras: [Row; MOST_EXTRAS],
    sheets: Sheets,
    together: Option<Box<Together>>,
}

impl Storage {
    /// Whether there is the memory to draw samples together.
    pub fn make_room_for_samples(&mut self) -> bool {
        if self.together.is_none() {
            self.together = bytemuck::try_zeroed_box().ok();
        }
        self.together.is_some()
    }

    /// Whether fragments have been lost for want of memory since the last call.
    pub fn take_shortage(&mut self) -> bool {
        std::mem::take(&mut self.scratch.short_of_memory)
    }
}

pub struct Batch<'a> {
    pub tile: &'a Tile<'a>,
    storage: &'a mut Storage,
    /// Whether the tile's sample is the first of `TOGETHER` that are drawn.
    pub together: bool,
    blocks: usize,
    /// The numbers that have been given out, and the one being drawn.
    primitives: usize,
    current: u8,
    extras: usize,
    /// The runs that have been tested, and the one that is growing.
    closed: [Option<Run<'a>>; MOST_RUNS],
    runs: usize,
    open: Option<Run<'a>>,
}

/// The end of a batch's blocks, held apart so that it stays in a register.
pub struct Adder<'a> {
    blocks: &'a mut [i32; MOST_BLOCKS],
    len: usize,
}

impl Adder<'_> {
    /// Adds those of `Block::words` that are `wanted` and have any pixels.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, blocks: Ints<S>, wanted: Mask<S>) {
        if let Some(room) = self.blocks[self.len..].first_chunk_mut() {
            self.len += store_chosen(blocks, wanted & (blocks & 0xFFFF).simd_gt(0), room);
        }
    }
}

impl<'a> Batch<'a> {
    pub fn new(tile: &'a Tile<'a>, storage: &'a mut Storage, together: bool) -> Self {
        Self {
            tile,
            storage,
            together,
            blocks: 0,
            primitives: 0,
            current: 0,
            extras: 0,
            closed: [None; MOST_RUNS],
            runs: 0,
            open: None,
        }
    }

    /// Makes room for `count` primitives that have these planes, and gives the first one's number.
    #[inline(always)]
    pub fn number<S: Simd>(&mut self, simd: S, count: usize, planes: Planes<Floats<S>>) -> u8 {
        if self.primitives >= MOST_PRIMITIVES || self.blocks >= ENOUGH_BLOCKS {
            self.drain(simd);
        }
        let first = if self.blocks == 0 { 0 } else { self.primitives };
        self.primitives = first + count;
        self.storage.sheets.warm(1);
        self.storage
            .primitives
            .set_planes(first as u8, count, planes);
        first as u8
    }

    /// Gives primitives that were just numbered the first of `Planes::depth` for one sample.
    #[inline(always)]
    pub fn set_sample_depth<S: Simd>(&mut self, first: u8, sample: usize, depth: Floats<S>) {
        self.storage
            .primitives
            .set_sample_depth(first, sample, depth);
    }

    /// Begins a numbered primitive, and gives `mark`. Without extras, it may be the first of several.
    #[inline(always)]
    pub fn begin<S: Simd>(&mut self, simd: S, source: Source<'a>, number: u8) -> usize {
        let extras = if source.extras == Extras::None {
            0
        } else {
            4 * TILE_BLOCKS
        };
        if self.extras + extras > MOST_EXTRAS {
            self.drain(simd);
        }
        self.current = number;
        if let Some(run) = &mut self.open {
            if std::ptr::eq(run.source.pipeline, source.pipeline)
                && run.source.shader.map(std::ptr::from_ref)
                    == source.shader.map(std::ptr::from_ref)
                && run.source.extras == source.extras
            {
                run.source.projective |= source.projective;
                return self.blocks;
            }
            self.close(simd);
        }
        let variation = match options::fast_paths() {
            true => Variation::None,
            false => Variation::Rgba,
        };
        self.open = Some(Run {
            source,
            variation,
            start: self.blocks,
            end: self.blocks,
        });
        self.blocks
    }

    /// The number of the primitive that was begun.
    #[inline(always)]
    pub fn current(&self) -> u8 {
        self.current
    }

    /// Adds the blocks that `blocks` hands to its argument.
    #[inline(always)]
    pub fn push(&mut self, blocks: impl FnOnce(&mut Adder<'_>)) {
        let mut adder = Adder {
            blocks: bytemuck::cast_mut(&mut self.storage.blocks),
            len: self.blocks,
        };
        blocks(&mut adder);
        self.blocks = adder.len;
    }

    /// The number of blocks, by which to tell later which are new.
    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.blocks
    }

    /// Keeps, of the blocks added since `mark`, the pixels that `inside` gives for sixteen at once.
    #[inline(always)]
    pub fn trim<S: Simd>(&mut self, simd: S, mark: usize, inside: impl Fn(Ints<S>) -> Ints<S>) {
        let end = std::mem::replace(&mut self.blocks, mark);
        self.push(
            #[inline(always)]
            |adder| {
                for first in (mark..end).step_by(LANES) {
                    let blocks = Ints::from_slice(simd, &adder.blocks[first..][..LANES]);
                    let present = lanes(simd, u16::MAX >> LANES.saturating_sub(end - first));
                    adder.add(blocks & (inside(blocks) | !0xFFFF), present);
                }
            },
        );
    }

    /// `trim` for samples that are drawn together. `inside` also gets each sample's own blocks, which
    /// are anything until they have been trimmed.
    #[inline(always)]
    pub fn trim_samples<S: Simd>(
        &mut self,
        simd: S,
        mark: usize,
        inside: impl Fn(Ints<S>, [Ints<S>; TOGETHER]) -> [Ints<S>; TOGETHER],
    ) {
        let Some(together) = &mut self.storage.together else {
            return;
        };
        let unions: &mut [i32] = bytemuck::cast_slice_mut(&mut self.storage.blocks);
        let (end, mut len) = (self.blocks, mark);
        for first in (mark..end).step_by(LANES) {
            let blocks = Ints::from_slice(simd, &unions[first..][..LANES]);
            let mut own = [blocks; TOGETHER];
            for (own, all) in own.iter_mut().zip(&together.blocks) {
                *own = Ints::from_slice(simd, bytemuck::cast_slice(&all[first..][..LANES]));
            }
            let masks = inside(blocks, own);
            let union = blocks & (masks[0] | masks[1] | masks[2] | masks[3] | !0xFFFF);
            let kept = lanes(simd, u16::MAX >> LANES.saturating_sub(end - first))
                & (union & 0xFFFF).simd_gt(0);
            for (own, &mask) in together.blocks.iter_mut().zip(&masks) {
                let room = bytemuck::cast_slice_mut(&mut own[len..]).first_chunk_mut();
                if let Some(room) = room {
                    store_chosen(blocks & (mask | !0xFFFF), kept, room);
                }
            }
            if let Some(room) = unions[len..].first_chunk_mut() {
                len += store_chosen(union, kept, room);
            }
        }
        self.blocks = len;
    }

    /// Of the sixteen primitives from `first` on, at least those that have added blocks since `mark`.
    #[inline(always)]
    pub fn with_blocks(&self, mark: usize, first: u8) -> u16 {
        match &self.storage.blocks[mark..self.blocks] {
            few if few.len() <= 4 * LANES => few.iter().fold(0, |set, block| {
                set | 1 << (block.primitive.wrapping_sub(first) % 16)
            }),
            _ => !0,
        }
    }

    /// For a primitive within `area`, once its pipeline, which must be `only_depth`, has been begun.
    #[inline(always)]
    pub fn depth_writer<S: Simd>(
        &mut self,
        simd: S,
        primitive: u8,
        area: Rect,
    ) -> Option<DepthWriter<'_>> {
        let Storage {
            primitives, sheets, ..
        } = &mut *self.storage;
        sheets.depth.open_area(simd, self.tile, Slot::Depth, area);
        let planes = primitives.planes(Block {
            primitive,
            ..Zeroable::zeroed()
        });
        self.open?
            .source
            .pipeline
            .tests
            .writer(planes, &mut sheets.depth)
    }

    /// Lets `revise` fill `N` extra rows for each block added since `mark`, and give the pixels
    /// to keep. The blocks lie within `area`.
    #[inline(always)]
    pub fn revise<const N: usize>(
        &mut self,
        mark: usize,
        area: Rect,
        mut revise: impl FnMut(Block, &mut [Row; N]) -> u16,
    ) {
        let Storage {
            blocks,
            primitives,
            extras,
            ..
        } = &mut *self.storage;
        let values = &mut primitives.values[usize::from(self.current)];
        if N > 0 {
            let (left, bottom) = (area.x0 >> 2, area.y0 >> 2);
            let (by_x, by_y) = (N as i32, N as i32 * (((area.x1 + 3) >> 2) - left));
            values.extras = [self.extras as i32 - by_x * left - by_y * bottom, by_x, by_y];
            self.extras += (by_y * (((area.y1 + 3) >> 2) - bottom)) as usize;
        }
        let mut kept = mark;
        for index in mark..self.blocks {
            let mut block = blocks[index];
            let first = if N > 0 { values.first_extra(block) } else { 0 };
            block.mask &= match extras[first..].first_chunk_mut() {
                Some(rows) => revise(block, rows),
                None => 0,
            };
            blocks[kept] = block;
            kept += usize::from(block.mask != 0);
        }
        self.blocks = kept;
    }

    /// A primitive's values, to fill if it has blocks.
    #[inline(always)]
    pub fn values(&mut self, number: u8) -> &mut Values {
        &mut self.storage.primitives.values[usize::from(number)]
    }

    /// By number.
    #[inline(always)]
    pub fn all_values(&mut self) -> &mut [Values; 256] {
        &mut self.storage.primitives.values
    }

    /// Notes how the colour varies within what was begun.
    #[inline(always)]
    pub fn end(&mut self, variation: Variation) {
        if let Some(run) = &mut self.open {
            let felt = variation.min(run.source.pipeline.felt_variation);
            run.variation = run.variation.max(felt);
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
            primitives,
            extras,
            sheets,
            together,
            ..
        } = &mut *self.storage;
        let together = together.as_deref_mut().filter(|_| self.together);
        let samples = &mut Samples::new(sheets, together, run.start);
        let around = Surroundings {
            tile: self.tile,
            primitives,
            extras,
            shaded_depths: None,
        };
        let blocks = &mut blocks[run.start..self.blocks];
        if !pipeline.tests_wait {
            run.test(simd, &pipeline.tests, around, blocks, samples);
            run.count(self.tile, blocks, samples);
        } else if pipeline.tests.can_reject_early && options::fast_paths() {
            run.test(simd, &pipeline.tests.trial(), around, blocks, samples);
        }
        if !pipeline.shades() {
            self.blocks = run.start;
        } else if pipeline.tests.any() {
            self.remove_failed(simd, run.start);
        }
        run.end = self.blocks;
        self.closed[self.runs] = Some(run);
        self.runs += 1;
        // Later tests must see this run's writes.
        if pipeline.tests_wait || self.runs == MOST_RUNS {
            self.drain(simd);
        }
    }

    #[simd]
    fn remove_failed<S: Simd>(&mut self, simd: S, mark: usize) {
        match self.together {
            true => self.trim_samples(
                simd,
                mark,
                #[inline(always)]
                |_, own| own,
            ),
            false => self.trim(
                simd,
                mark,
                #[inline(always)]
                |blocks| blocks,
            ),
        }
    }

    /// `area` counts from the tile's corner.
    #[inline(always)]
    pub fn clear<S: Simd>(&mut self, simd: S, clear: &Clear, area: Rect) {
        self.drain(simd);
        self.each_sheets(|tile, sheets| clear.apply_to_sheets(simd, tile, sheets, area));
    }

    /// Brings the tile's colour buffers up to date, so that their rows may be drawn into.
    #[inline(always)]
    pub fn finish_colors<S: Simd>(&mut self, simd: S) {
        self.drain(simd);
        self.each_sheets(
            #[inline(always)]
            |tile, sheets| sheets.store_colors(simd, tile),
        );
    }

    /// Brings all of the tile's buffers up to date. It must come before the batch is dropped.
    #[inline(always)]
    pub fn finish<S: Simd>(&mut self, simd: S) {
        self.drain(simd);
        self.each_sheets(
            #[inline(always)]
            |tile, sheets| sheets.store(simd, tile),
        );
    }

    #[inline(always)]
    fn each_sheets(&mut self, work: impl FnMut(&Tile<'_>, &mut Sheets)) {
        let together = self
            .storage
            .together
            .as_deref_mut()
            .filter(|_| self.together);
        Samples::new(&mut self.storage.sheets, together, 0).each_sheets(self.tile, work);
    }

    /// Shades all that waits, and writes it to the sheets.
    #[inline(always)]
    fn drain<S: Simd>(&mut self, simd: S) {
        if self.blocks + self.extras + self.runs > 0 {
            self.shade_all(simd);
        }
    }

    #[inline(never)]
    fn shade_all<S: Simd>(&mut self, simd: S) {
        self.close(simd);
        let Storage {
            blocks,
            primitives,
            extras,
            scratch,
            sheets,
            together,
        } = &mut *self.storage;
        let mut together = together.as_deref_mut().filter(|_| self.together);
        let runs = &mut self.closed[..self.runs];
        // Two primitives are mostly one quadrilateral, and small ones a mesh.
        let may_overlap = self.primitives > 2
            && self.blocks >= 4 * self.primitives
            && runs.iter().flatten().any(|run| run.source.pipeline.opaque);
        match &mut together {
            _ if !may_overlap => {}
            Some(together) => together.remove_hidden(runs, blocks),
            None => remove_hidden(runs, &mut blocks[..self.blocks]),
        }
        let around = Surroundings {
            tile: self.tile,
            primitives,
            extras,
            shaded_depths: None,
        };
        for run in runs.iter().flatten() {
            let chunks = blocks[run.start..run.end].chunks_mut(CHUNK);
            for (first, chunk) in (run.start..).step_by(CHUNK).zip(chunks) {
                let samples = &mut Samples::new(sheets, together.as_deref_mut(), first);
                shade(simd, run, around, chunk, scratch, samples);
            }
        }
        (self.blocks, self.extras, self.runs) = (0, 0, 0);
    }
}
