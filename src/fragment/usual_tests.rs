//! The depth and stencil tests as nearly all drawing has them, in loops with the choices taken out.
//! Samples that are drawn together go through one loop, since their depths differ by a constant.

use super::Block;
use super::batch::MOST_BLOCKS;
use super::depth_stencil::{DepthScale, DepthTest, Tests};
use super::interpolate::Primitives;
use super::sheet::Sheets;
use super::together::Samples;
use super::view::Tile;
use crate::simd::prelude::*;

/// As `depth_stencil::test` for each sample, where fragments have their primitives' own depths
/// and there are no depth bounds.
#[inline(always)]
pub fn test<S: Simd>(
    simd: S,
    (tests, depth): (&Tests, &DepthTest),
    tile: &Tile<'_>,
    primitives: &Primitives,
    blocks: &mut [Block],
    samples: &mut Samples<'_>,
) {
    macro_rules! run {
        ($sheets:expr, $own:expr) => {{
            let (sheets, own) = ($sheets, $own);
            for (number, sheets) in sheets.iter_mut().enumerate() {
                tests.open(simd, &tile.later_sample(number), sheets, blocks);
            }
            let each = match (depth.scale == DepthScale::Float, tests.stencil.is_some()) {
                (false, false) => test_each::<S, _, false, false>,
                (false, true) => test_each::<S, _, false, true>,
                (true, false) => test_each::<S, _, true, false>,
                (true, true) => test_each::<S, _, true, true>,
            };
            each(simd, (tests, depth), primitives, blocks, sheets, own)
        }};
    }
    match samples {
        Samples::One(sheets) => run!(std::array::from_mut(*sheets), (&mut [][..], 0)),
        Samples::Together(all, first) => run!(&mut all.sheets, (&mut all.blocks[..], *first)),
    }
}

/// With several samples, `own` has each one's blocks from `first` on, and `blocks` is their union.
#[inline(never)]
#[simd]
fn test_each<S: Simd, const N: usize, const FLOAT: bool, const STENCIL: bool>(
    simd: S,
    (tests, test): (&Tests, &DepthTest),
    primitives: &Primitives,
    blocks: &mut [Block],
    sheets: &mut [Sheets; N],
    (own, first): (&mut [[Block; MOST_BLOCKS]], usize),
) {
    assert!(N == 1 || (own.len() == N && first + blocks.len() <= MOST_BLOCKS));
    let origins: [_; N] = std::array::from_fn(|it| primitives.depths((N > 1).then_some(it)));
    let (test, faces) = (*test, tests.stencil.as_ref().filter(|_| STENCIL));
    for (index, slot) in (first..).zip(blocks) {
        let (block, mut union) = (*slot, 0);
        let planes = primitives.planes(block);
        let [x, y] = planes.offsets(simd, block);
        let slope = x * planes.depth[1] + y * planes.depth[2];
        let base = Ints::splat(simd, planes.depth_base.to_bits() as i32);
        let face = faces.map(|faces| &faces[usize::from(primitives.values(block).back_facing)]);
        for (sample, sheets) in sheets.iter_mut().enumerate() {
            sheets.depth.warm_at(index);
            let mask = match N {
                1 => block.mask,
                _ => block.mask & own[sample][index].mask,
            };
            let depth = slope + origins[sample][usize::from(block.primitive)];
            let (depth, stored) = (
                test.stored_as(FLOAT, depth, base),
                sheets.depth[block].ints(simd),
            );
            let (mut live, passes) = (lanes(simd, mask), test.comparison.holds(depth, stored));
            if let Some(face) = face {
                live = face.apply(simd, &mut sheets.stencil[block], live, passes);
            }
            live &= passes;
            if test.write {
                sheets.depth[block] = Row::of(live.select(depth, stored));
            }
            let mask = bits(live);
            if N > 1 {
                own[sample][index].mask = mask;
            }
            union |= mask;
        }
        slot.mask = union;
    }
}
