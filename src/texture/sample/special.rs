//! `filter_any` for the commoner images that are not one layer of bytes. As in `plane`, each
//! step has a loop of its own. None of them has a border, and each gives the blocks that it leaves.

use super::filter::{Request, Sink, each_block};
use super::level::{bilinear, from_bytes};
use super::wrap::{Footprint, Footprints, Taps};
use crate::format::{Element, Format, Order};
use crate::simd::prelude::*;
use crate::simd::{Color, Narrow, Pairs, Texels, Wide, fraction};

/// Stores the footprints of a linear filter, and gives the blocks that need no wrapping.
#[inline(always)]
fn unwrapped<S: Simd>(
    texels: Texels<'_, S>,
    Request {
        level,
        blocks,
        coordinates,
    }: Request<'_>,
    footprints: &mut Footprints,
    sink: &Sink<'_>,
) -> u32 {
    let (simd, [x, y, _], mut found) = (texels.simd(), level.axes, 0);
    footprints.fill(simd, [x, y], blocks, coordinates);
    for block in each_block(blocks) {
        let footprint = Footprint::load(simd, footprints, block);
        found |= u32::from(texels.holds_all(footprint.first, 1, sink.live[block])) << block;
    }
    found
}

/// The nearest filter of a shadow map. Its texels are far apart, and mostly not in the cache.
#[inline(never)]
#[simd]
pub fn shadow<S: Simd>(
    simd: S,
    request: Request<'_>,
    footprints: &mut Footprints,
    sink: &mut Sink<'_>,
) -> u32 {
    let Request {
        level,
        blocks,
        coordinates: [s, t, r],
    } = request;
    let (texels, [x, y, _]) = (level.texels(simd), level.axes);
    let Footprints {
        firsts: places,
        fractions: words,
    } = footprints;
    for block in each_block(blocks) {
        let at = [s[block].floats(simd), t[block].floats(simd)];
        places[block] = Row::of(Taps::new([&x, &y], at, false).texels[0]);
    }
    for block in each_block(blocks) {
        words[block] = Row::of(texels.gather(places[block].words(simd).bitcast()));
    }
    let [dark, lit] = [Narrow::splat(simd, [0.0; 4]), Narrow::splat(simd, [1.0; 4])];
    for block in each_block(blocks) {
        let inside = texels.holds(places[block].words(simd).bitcast());
        let depth = level.depth(words[block].words(simd), Some(inside));
        let passes = level.compare(saturate(r[block].floats(simd)), depth);
        sink.put(simd, block, dark.replace(passes, lit));
    }
    0
}

/// The linear filter of a shadow map.
#[inline(never)]
#[simd]
pub fn soft_shadow<S: Simd>(
    simd: S,
    request: Request<'_>,
    footprints: &mut Footprints,
    sink: &mut Sink<'_>,
) -> u32 {
    let level = request.level;
    let texels = level.texels(simd);
    let done = unwrapped(texels, request, footprints, sink);
    for block in each_block(done) {
        let footprint = Footprint::load(simd, footprints, block);
        let [a, b, c, d] = texels.gather_squares(footprint.first);
        let depths = [
            level.depth(a, None),
            level.depth(b, None),
            level.depth(c, None),
            level.depth(d, None),
        ];
        let color: Narrow<S> = level.filter_depths(
            depths,
            footprint.weights(),
            request.coordinates[2][block].floats(simd),
        );
        sink.put(simd, block, color);
    }
    request.blocks & !done
}

/// The linear filter of a volume of bytes, where no tap can lie outside its layers.
#[inline(never)]
#[simd]
pub fn volume<S: Simd>(
    simd: S,
    request: Request<'_>,
    footprints: &mut Footprints,
    sink: &mut Sink<'_>,
) -> u32 {
    let level = request.level;
    let (texels, z) = (level.texels(simd), level.axes[2]);
    let done = unwrapped(texels, request, footprints, sink);
    // For each block, both layers, and the weight of the second.
    let mut across = [[Row::ZERO; 3]; 8];
    let mut filtered = [[Row::ZERO; 2]; 8];
    for part in [0xFF, 0xFF00, 0xFF_0000, 0xFF00_0000].map(|part| done & part) {
        for block in each_block(part) {
            let taps = Taps::new(
                [&z; 2],
                [request.coordinates[2][block].floats(simd); 2],
                true,
            );
            let (first, second) = (taps.texel(0, 0), taps.texel(0, 1));
            across[block % 8] = [Row::of(first), Row::of(second), Row::of(taps.weights[0])];
        }
        for layer in 0..2 {
            for block in each_block(part) {
                let footprint = Footprint::load(simd, footprints, block);
                let (texels, _) = texels.in_layers(across[block % 8][layer].ints(simd));
                let corners = from_bytes(texels.gather_squares(footprint.first));
                let color: Narrow<S> = bilinear(corners, footprint.weights());
                filtered[block % 8][layer] = Row::of(color.rgba8());
            }
        }
        for block in each_block(part) {
            let [near, far] = &filtered[block % 8];
            let (near, far) = (near.words(simd), far.words(simd));
            let weight = across[block % 8][2].ints(simd);
            let color = Narrow::from_rgba8(near).towards(Narrow::from_rgba8(far), weight);
            sink.put(simd, block, color);
        }
    }
    request.blocks & !done
}

/// The linear filter of one layer of unsigned 16-bit channels.
#[inline(never)]
#[simd]
pub fn shorts<S: Simd>(
    simd: S,
    request: Request<'_>,
    footprints: &mut Footprints,
    sink: &mut Sink<'_>,
) -> u32 {
    let level = request.level;
    let (texels, format) = (level.texels(simd), Format::new(Element::U16, Order::Rgba));
    let done = unwrapped(texels, request, footprints, sink);
    for block in each_block(done) {
        let footprint = Footprint::load(simd, footprints, block);
        let first: Pairs<S> = footprint.first;
        let [lower, upper] = texels.gather_double_squares(first);
        let [x, y] = footprint.weights();
        let (x, y) = (fraction(x), fraction(y));
        // The values are finite, so a weight of nothing needs no care.
        macro_rules! towards {
            ($from:expr, $to:expr, $fraction:expr) => {{
                let from = $from;
                from + ($to - from) * $fraction
            }};
        }
        macro_rules! along {
            ($row:ident, $word:literal, $shift:literal) => {
                towards!(
                    format.decode_upper_shorts($row[$word] << $shift),
                    format.decode_upper_shorts($row[2 + $word] << $shift),
                    x
                )
            };
        }
        let color = Wide::from_floats([
            towards!(along!(lower, 0, 16), along!(upper, 0, 16), y),
            towards!(along!(lower, 0, 0), along!(upper, 0, 0), y),
            towards!(along!(lower, 1, 16), along!(upper, 1, 16), y),
            towards!(along!(lower, 1, 0), along!(upper, 1, 0), y),
        ]);
        sink.put(simd, block, color);
    }
    request.blocks & !done
}
