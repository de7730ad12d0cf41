//! A run: consecutive blocks of a batch that go through the same stages.

use std::sync::atomic::Ordering::Relaxed;

use super::depth_stencil::{self, Depths, Tests};
use super::interpolate::Variation;
use super::shade::Surroundings;
use super::together::Samples;
use super::view::TILE_BLOCKS;
use super::{Block, Pipeline, Tile, usual_tests};
use crate::shader::Bound;
use crate::simd::prelude::*;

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
    /// Present if the pipeline was made for its shader.
    pub shader: Option<&'a Bound>,
    pub extras: Extras,
    /// Whether any texture coordinate's q may differ from 1.
    pub projective: bool,
}

#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub(super) source: Source<'a>,
    pub(super) variation: Variation,
    pub(super) start: usize,
    pub(super) end: usize,
}

impl Run<'_> {
    /// Whether each primitive's one colour goes straight to the logic op.
    pub(super) fn is_flat(&self) -> bool {
        let Source {
            pipeline, extras, ..
        } = self.source;
        pipeline.unshaded && self.variation == Variation::None && extras == Extras::None
    }

    pub(super) fn test<S: Simd>(
        &self,
        simd: S,
        tests: &Tests,
        around: Surroundings<'_>,
        blocks: &mut [Block],
        samples: &mut Samples<'_>,
    ) {
        if tests.any() {
            let depths = match (around.shaded_depths, self.source.extras) {
                (Some(depths), _) => Some(Depths::Shaded(depths)),
                (None, Extras::Depths) => Some(Depths::Extras(around.extras)),
                _ => None,
            };
            if let (None, Some(depth)) = (depths, tests.usual()) {
                let Surroundings {
                    tile, primitives, ..
                } = around;
                return usual_tests::test(simd, (tests, &depth), tile, primitives, blocks, samples);
            }
            samples.each(around.tile, blocks, |sample| {
                depth_stencil::test(simd, tests, sample, around.primitives, depths)
            });
        }
    }

    /// GL 1.5 §4.1.7.
    pub(super) fn count(&self, tile: &Tile<'_>, blocks: &mut [Block], samples: &mut Samples<'_>) {
        if let Some(query) = &self.source.pipeline.query {
            samples.each(tile, blocks, |sample| {
                let counts = sample.blocks.iter().map(|block| block.mask.count_ones());
                query.0.fetch_add(counts.map(u64::from).sum(), Relaxed);
            });
        }
    }
}

/// Removes the fragments under later opaque ones, unless writing them would take no longer.
pub fn remove_hidden(runs: &mut [Option<Run<'_>>], blocks: &mut [Block]) {
    if runs.iter().flatten().all(Run::is_flat) {
        return;
    }
    // As words, whose low halves are the masks.
    let mut hidden = [0_u32; TILE_BLOCKS];
    for run in runs.iter_mut().flatten().rev() {
        let hides = if run.source.pipeline.opaque {
            0xFFFF
        } else {
            0
        };
        let blocks: &mut [u32] = bytemuck::cast_slice_mut(&mut blocks[run.start..run.end]);
        let mut kept = blocks.len();
        for index in (0..blocks.len()).rev() {
            let hidden = &mut hidden[usize::from(bytemuck::cast::<_, Block>(blocks[index]).place)];
            let shown = blocks[index] & !*hidden;
            *hidden |= shown & hides;
            blocks[kept - 1] = shown;
            kept -= usize::from(shown as u16 != 0);
        }
        run.start += kept;
    }
}
