//! Drawing four samples of a tile together, so that a fragment is shaded once for them all.
//!
//! Colours and coordinates are those of the pixel's centre, so samples differ only in coverage, depth
//! and what their buffers hold. Each has its own copy of the batch's blocks, with its own masks, and
//! a mask in the batch is then their union.

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};

use super::batch::MOST_BLOCKS;
use super::run::Run;
use super::sheet::Sheets;
use super::view::TILE_BLOCKS;
use super::{Block, Tile};

/// The samples that are drawn together. Every count of samples is a multiple of this.
pub const TOGETHER: usize = 4;

#[derive(Zeroable)]
pub struct Together {
    pub blocks: [[Block; MOST_BLOCKS]; TOGETHER],
    pub sheets: [Sheets; TOGETHER],
}

/// The samples that some blocks go to.
pub enum Samples<'a> {
    One(&'a mut Sheets),
    /// With the place of the first of the blocks in the batch.
    Together(&'a mut Together, usize),
}

/// One sample's share of some blocks.
pub struct Sample<'a> {
    pub tile: &'a Tile<'a>,
    pub sheets: &'a mut Sheets,
    pub blocks: &'a mut [Block],
    /// Its number among those that are drawn together.
    pub number: Option<usize>,
}

impl<'a> Samples<'a> {
    #[inline(always)]
    pub fn new(sheets: &'a mut Sheets, together: Option<&'a mut Together>, first: usize) -> Self {
        together.map_or(Self::One(sheets), |all| Self::Together(all, first))
    }

    /// Calls `work` for each sample that has any pixel of `blocks`, which then keep the pixels that
    /// any sample has kept.
    #[inline(always)]
    pub fn each(&mut self, tile: &Tile<'_>, blocks: &mut [Block], mut work: impl FnMut(Sample)) {
        let (all, first) = match self {
            Self::Together(all, first) => (all, *first),
            Self::One(sheets) => {
                return work(Sample {
                    tile,
                    sheets,
                    blocks,
                    number: None,
                });
            }
        };
        let (unions, count) = (cast_slice::<_, u32>(blocks), blocks.len());
        for (number, (own, sheets)) in all.blocks.iter_mut().zip(&mut all.sheets).enumerate() {
            let (blocks, mut any) = (&mut own[first..][..count], 0);
            for (block, union) in cast_slice_mut::<_, u32>(blocks).iter_mut().zip(unions) {
                *block &= union;
                any |= *block;
            }
            if bytemuck::cast::<_, Block>(any).mask != 0 {
                let tile = &tile.later_sample(number);
                work(Sample {
                    tile,
                    sheets,
                    blocks,
                    number: Some(number),
                });
            }
        }
        let [a, b, c, d] =
            (all.blocks.each_ref()).map(|own| cast_slice::<_, u32>(&own[first..][..count]));
        for (index, union) in cast_slice_mut::<_, u32>(blocks).iter_mut().enumerate() {
            *union = a[index] | b[index] | c[index] | d[index];
        }
    }

    /// Between the stages of a chunk, each of which takes as long as fetching a few strips.
    #[inline(always)]
    pub fn warm(&mut self) {
        match self {
            Self::One(sheets) => sheets.warm(3),
            Self::Together(all, _) => all.sheets.iter_mut().for_each(|sheets| sheets.warm(2)),
        }
    }

    /// Calls `work` for the sheets of each sample.
    #[inline(always)]
    pub fn each_sheets(self, tile: &Tile<'_>, mut work: impl FnMut(&Tile<'_>, &mut Sheets)) {
        let all = match self {
            Self::One(sheets) => std::slice::from_mut(sheets),
            Self::Together(all, _) => &mut all.sheets,
        };
        for (number, sheets) in all.iter_mut().enumerate() {
            work(&tile.later_sample(number), sheets);
        }
    }
}

impl Together {
    /// Removes the fragments under later opaque ones, sample by sample.
    pub fn remove_hidden(&mut self, runs: &mut [Option<Run<'_>>], blocks: &mut [Block]) {
        let mut hidden = [0_u64; TILE_BLOCKS];
        for run in runs.iter_mut().flatten().rev() {
            let hides = if run.source.pipeline.opaque { !0 } else { 0 };
            let mut kept = run.end;
            for index in (run.start..run.end).rev() {
                let block = blocks[index];
                let own = self.blocks.each_ref().map(|own| own[index].mask);
                let hidden = &mut hidden[usize::from(block.place)];
                let shown = bytemuck::cast::<_, u64>(own) & !*hidden;
                *hidden |= shown & hides;
                let masks: [u16; TOGETHER] = bytemuck::cast(shown);
                for (own, mask) in self.blocks.iter_mut().zip(masks) {
                    own[kept - 1] = Block { mask, ..block };
                }
                let mask = masks.iter().fold(0, |union, mask| union | mask);
                blocks[kept - 1] = Block { mask, ..block };
                kept -= usize::from(mask != 0);
            }
            run.start = kept;
        }
    }
}
