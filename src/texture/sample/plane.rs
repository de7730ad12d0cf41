//! `filter_any` for one layer of bytes, which is nearly all texturing.
//!
//! Each step has a loop of its own, since together they are a chain too long for the processor to
//! overlap two blocks. Each way to read takes the blocks that suit it, and gives the others.

use super::filter::{Request, Sink, each_block};
use super::level::{Level, bilinear, from_bytes};
use super::wrap::{Axis, Footprint, Footprints};
use crate::simd::prelude::*;
use crate::simd::{Color, Narrow, Texels, Windows, to_rgba8};

/// Several rows of a narrower image fit one vector.
const NARROW: u16 = 8;

/// What the ways to read have in common.
struct Plane<'a, S: Simd> {
    level: &'a Level<'a>,
    /// Without the border.
    texels: Texels<'a, S>,
    axes: [Axis; 2],
    footprints: &'a Footprints,
}

/// It gives the blocks that it has left undone, which may read the border.
#[inline(never)]
#[simd]
pub fn filter<S: Simd>(
    simd: S,
    request: Request<'_>,
    footprints: &mut Footprints,
    sink: &mut Sink<'_>,
) -> u32 {
    let Request {
        level,
        blocks,
        coordinates,
    } = request;
    let ([x, y, _], [left, bottom, _]) = (level.axes, level.border);
    let axes = if level.linear && level.border == [0; 3] {
        [x.kept_inside(), y.kept_inside()]
    } else {
        [x, y]
    };
    footprints.fill(simd, axes, blocks, coordinates);
    let plane = Plane {
        level,
        texels: level.texels(simd).within_border([left, bottom]),
        axes,
        footprints,
    };
    let mut left = plane.by_runs(blocks, sink);
    if (x.size < NARROW || y.size == 1) && !level.reaches_border() && plane.has_own_edges() {
        left = plane.by_picking(simd, left, sink);
    }
    if level.linear && y.size == 1 && !y.reaches_border && plane.has_own_edges() {
        left = plane.in_one_row(left, sink);
    }
    if left != 0 && Windows::suit(plane.texels) {
        left = match level.linear {
            true => plane.by_windows::<true>(simd, left, sink),
            false => plane.by_windows::<false>(simd, left, sink),
        };
    }
    if left == 0 {
        0
    } else {
        plane.by_gathering(simd, left, sink)
    }
}

impl<S: Simd> Plane<'_, S> {
    /// Whether the wrap modes alone say what lies beyond the image.
    #[inline(always)]
    fn has_own_edges(&self) -> bool {
        self.level.border == [0; 3] && !self.level.seamless
    }

    /// Toolkits and image filters draw pictures at their own size. Elsewhere the search soon ends.
    #[inline(always)]
    fn by_runs(&self, blocks: u32, sink: &mut Sink<'_>) -> u32 {
        let (texels, simd) = (self.texels, self.texels.simd());
        let (mut left, mut misses) = (blocks, 0);
        for block in each_block(blocks) {
            let footprint = Footprint::load(simd, self.footprints, block);
            let nearest = if self.level.linear {
                footprint.on_centres()
            } else {
                Some(footprint.first)
            };
            let runs = match nearest {
                Some(places) => texels.as_runs(places, 0),
                // One window is quicker than four sets of runs.
                None if Windows::suit(texels) => None,
                None => texels.as_runs(footprint.first, 1),
            };
            let color: Narrow<S> = match runs {
                Some(runs) if nearest.is_some() => Narrow::from_rgba8(runs.load(0, 0)),
                Some(runs) => {
                    let corners = [
                        runs.load(0, 0),
                        runs.load(1, 0),
                        runs.load(0, 1),
                        runs.load(1, 1),
                    ];
                    bilinear(from_bytes(corners), footprint.weights())
                }
                None if left == blocks && misses == 1 => break,
                None => {
                    misses += 1;
                    continue;
                }
            };
            sink.put(simd, block, color);
            left &= !(1 << block);
        }
        left
    }

    /// For gradients and the last mipmaps, in which most blocks wrap. It stops at the first miss.
    #[inline(never)]
    #[simd]
    fn by_picking(&self, simd: S, blocks: u32, sink: &mut Sink<'_>) -> u32 {
        let (texels, axes, linear) = (self.texels, self.axes, self.level.linear);
        let (mut left, mut sink) = (blocks, sink.reborrow());
        for block in each_block(blocks) {
            let taps =
                Footprint::load(simd, self.footprints, block).wrapped(axes.each_ref(), linear);
            let Some(corners) = texels.pick_four(taps.texels, sink.live[block]) else {
                break;
            };
            let color: Narrow<S> = bilinear(from_bytes(corners), taps.weights);
            sink.put(simd, block, color);
            left &= left - 1;
        }
        left
    }

    /// The one row of a colour map is its own neighbour.
    #[inline(always)]
    fn in_one_row(&self, blocks: u32, sink: &mut Sink<'_>) -> u32 {
        let (simd, mut left) = (self.texels.simd(), blocks);
        for block in each_block(blocks) {
            let footprint = Footprint::load(simd, self.footprints, block);
            if let Some([a, b]) = self
                .texels
                .gather_in_first_row(footprint.first, sink.live[block])
            {
                let [along, _] = footprint.weights();
                let color = Narrow::from_rgba8(a).towards(Narrow::from_rgba8(b), along);
                sink.put(simd, block, color);
                left &= !(1 << block);
            }
        }
        left
    }

    #[inline(never)]
    #[simd]
    fn by_windows<const LINEAR: bool>(&self, simd: S, blocks: u32, sink: &mut Sink<'_>) -> u32 {
        let (footprints, mut sink) = (self.footprints, sink.reborrow());
        let windows = Windows::new(self.texels, &footprints.firsts, LINEAR.into(), sink.live);
        macro_rules! filter_each {
            ($blocks:expr, |$block:ident| $window:expr) => {
                for $block in each_block($blocks) {
                    let Footprint { first, fractions } = Footprint::load(simd, footprints, $block);
                    let color = match LINEAR {
                        true => $window.linear(first, fractions),
                        false => $window.nearest(first),
                    };
                    sink.put(simd, $block, color);
                }
            };
        }
        filter_each!(blocks & windows.inside, |block| windows.of_inside(block));
        let at_edge = if self.has_own_edges() {
            blocks & windows.at_edge
        } else {
            0
        };
        if at_edge != 0 {
            let beyond = self.axes.map(|axis| axis.beyond);
            let border = to_rgba8(simd, self.level.border_color());
            filter_each!(at_edge, |block| windows.of_edge(block, beyond, border));
        }
        blocks & !windows.inside & !at_edge
    }

    #[inline(never)]
    #[simd]
    fn by_gathering(&self, simd: S, blocks: u32, sink: &mut Sink<'_>) -> u32 {
        let (texels, footprints, linear) = (self.texels, self.footprints, self.level.linear);
        let (mut unwrapped, mut sink) = (0, sink.reborrow());
        for block in each_block(blocks) {
            let first = Footprint::load(simd, footprints, block).first;
            unwrapped |=
                u32::from(texels.holds_all(first, linear.into(), sink.live[block])) << block;
        }
        for block in each_block(unwrapped) {
            let footprint = Footprint::load(simd, footprints, block);
            let color: Narrow<S> = match linear {
                true => bilinear(
                    from_bytes(texels.gather_squares(footprint.first)),
                    footprint.weights(),
                ),
                false => Narrow::from_rgba8(texels.gather(footprint.first)),
            };
            sink.put(simd, block, color);
        }
        let left = blocks & !unwrapped;
        if left == 0 || self.level.reaches_border() || self.level.border != [0; 3] {
            return left;
        }
        for block in each_block(left) {
            let taps =
                Footprint::load(simd, footprints, block).wrapped(self.axes.each_ref(), linear);
            let color: Narrow<S> = match linear {
                true => bilinear(
                    from_bytes(texels.gather_corners(taps.texels, sink.live[block])),
                    taps.weights,
                ),
                false => Narrow::from_rgba8(texels.gather(taps.texels[0])),
            };
            sink.put(simd, block, color);
        }
        0
    }
}
