//! Having only those tiles of a postponed depth texture drawn that a chunk reads.

use super::level::Level;
use super::wrap::Taps;
use super::{Coordinates, Sampler};
use crate::enums::TextureTarget;
use crate::simd::prelude::*;
use crate::simd::{CHUNK, corner, pair};
use crate::surface::{Postponed, TILE};
use crate::texture::Filter;

impl Sampler {
    /// Whether a pixel reads only around its coordinates, in one image, so `settle_read` will do.
    pub(super) fn reads_one_spot(&self) -> bool {
        let texture = &self.texture;
        matches!(texture.target, TextureTarget::D2 | TextureTarget::Rectangle)
            && texture.levels.len() == 1
            && !self.is_anisotropic()
    }
}

/// Settles the tiles that the `live` pixels read. The others take a live one's coordinates, so
/// that they read nothing else.
#[inline(never)]
#[simd]
pub fn settle_read<S: Simd>(
    simd: S,
    sampler: &Sampler,
    postponed: &Postponed,
    live: &[u16; CHUNK],
    [s, t, _]: &mut Coordinates,
) {
    let (params, image) = (&sampler.texture.params, &sampler.texture.levels[0]);
    // The nearest texel is one of the linear filter's.
    let linear = [params.min_filter.texel(), params.mag_filter].contains(&Filter::Linear);
    let [x, y, _] = Level::new(sampler, linear.into(), false).axes;
    let border = pair(simd, [sampler.texture.border as u16; 2]);
    let last = pair(
        simd,
        [image.width(), image.height()].map(|it| it as u16 - 1),
    );
    for (block, &live) in live.iter().enumerate().filter(|(_, live)| **live != 0) {
        let lane = live.trailing_zeros() as usize;
        let (mask, s, t) = (lanes(simd, live), &mut s[block], &mut t[block]);
        let at = [
            mask.select(s.floats(simd), splat(simd, s.0[lane])),
            mask.select(t.floats(simd), splat(simd, t.0[lane])),
        ];
        (*s, *t) = (Row::of(at[0]), Row::of(at[1]));
        let taps = Taps::new([&x, &y], at, linear);
        for index in 0..if linear { 4 } else { 1 } {
            // As the gathers do, this clamps a place beyond the image.
            let places = (corner(taps.texels, index) + border).min(last);
            let tiles: Ints<S> = (places >> TILE.ilog2()).bitcast();
            let tiles = Row::of((tiles >> 16) * postponed.columns() as i32 + (tiles & 0xFFFF));
            let mut left = live;
            while left != 0 {
                let tile = tiles.int(left.trailing_zeros() as usize);
                postponed.settle(tile as usize);
                left &= !bits(tiles.ints(simd).simd_eq(tile));
            }
        }
    }
}
