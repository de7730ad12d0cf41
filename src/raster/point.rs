//! Square points and sprites (GL 1.5 §3.3.1, ARB_point_sprite).

use super::boxes::Window;
use super::{Group, Painter, Position, SUBPIXELS, pixel_bounds};
use crate::enums::SpriteOrigin;
use crate::fragment::{Batch, Extras};
use crate::limits::SUBPIXEL_BITS;
use crate::simd::prelude::*;
use crate::surface::Rect;

/// The pixels of a point that is not antialiased.
#[inline(always)]
pub fn square(centre: Position, width: i32) -> Rect {
    let first = |subpixels: i32| (subpixels - (width - 1) * (SUBPIXELS / 2)) >> SUBPIXEL_BITS;
    Rect::sized(
        first(centre[0]),
        first(centre[1]),
        width as u32,
        width as u32,
    )
}

/// `square` along one axis, for sixteen points: the first pixel, and the one after the last.
#[inline(always)]
pub fn square_range<S: Simd>(centres: Ints<S>, width: i32) -> [Ints<S>; 2] {
    let first = (centres - (width - 1) * (SUBPIXELS / 2)) >> SUBPIXEL_BITS;
    [first, first + width]
}

/// Half of a point's size, in subpixels.
#[inline(always)]
pub fn reach(size: f32) -> i32 {
    (size * (SUBPIXELS / 2) as f32 + 0.5) as i32
}

#[inline(never)]
#[simd]
pub(super) fn sprites<'a, S: Simd>(
    simd: S,
    painter: &Painter<'a>,
    batch: &mut Batch<'a>,
    group: &Group<'_>,
) {
    // What replaces s, t, r and q, given weights that run from -1/2 to 1/2 away from the origin.
    const REPLACED: [[f32; 3]; 4] = [[0.5, 1.0, 0.0], [0.5, 0.0, 1.0], [0.0; 3], [1.0, 0.0, 0.0]];
    let loaded = group.load(simd, painter, batch.tile, 1);
    let (step, zero) = (splat(simd, 1.0) / loaded.measure, splat(simd, 0.0));
    let upwards = match painter.rules.sprite_origin {
        SpriteOrigin::LowerLeft => step,
        SpriteOrigin::UpperLeft => -step,
    };
    let first = loaded.number(painter, batch, [[step, zero], [zero, upwards]], None);
    let sample = painter.pipeline.sample_offset(batch.tile);
    for lane in loaded.lanes() {
        let (primitive, [x, y]) = (group.primitive(lane), loaded.position(0, lane));
        let centre = [x + SUBPIXELS / 2 - sample[0], y + SUBPIXELS / 2 - sample[1]];
        let area =
            loaded
                .area(lane)
                .intersect(pixel_bounds(centre, centre, reach(primitive.measure)));
        if area.is_empty() {
            continue;
        }
        let mark = painter.begin(simd, batch, first + lane as u8, Extras::None);
        Window::new(area).fill(simd, batch);
        painter.end(simd, batch, mark, primitive);
        if let Some(first) = painter.pipeline.varyings.point_coord {
            for (slot, &values) in (first.into()..).zip(&REPLACED[..2]) {
                batch.values(batch.current()).set_slot(slot, values);
            }
        }
        for unit in set_lanes(painter.rules.sprite_units.into()) {
            let slots = painter.pipeline.varyings.tex[unit].map_or([None; 4], |slots| slots.each());
            for (slot, &values) in slots.iter().zip(&REPLACED) {
                slot.inspect(|&slot| batch.values(batch.current()).set_slot(slot, values));
            }
        }
    }
}
