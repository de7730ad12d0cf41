//! Square points and sprites (GL 1.5 §3.3.1, ARB_point_sprite).

use super::scan::Window;
use super::setup::Weighting;
use super::{Painter, Position, Primitive, SUBPIXELS, pixel_bounds};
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

/// Half of a point's size, in subpixels.
#[inline(always)]
pub fn reach(size: f32) -> i32 {
    (size * (SUBPIXELS / 2) as f32 + 0.5) as i32
}

impl<'a> Painter<'a> {
    #[inline(always)]
    pub(super) fn sprite<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'a>,
        primitive: &Primitive,
        size: f32,
        area: Rect,
    ) {
        let origin = self.position(batch.tile, primitive.vertices[0]);
        let sample = self.sample_offset(batch.tile);
        let centre = [0, 1].map(|axis| origin[axis] + SUBPIXELS / 2 - sample[axis]);
        let area = area.intersect(pixel_bounds(centre, centre, reach(size)));
        if area.is_empty() {
            return;
        }
        self.begin(simd, batch, Extras::None);
        Window::new(area).fill(batch);
        // The two weights run from -1/2 to 1/2 across the sprite, rightwards and downwards.
        let step = 1.0 / f64::from(size);
        let slopes = [[step, 0.0], [0.0, -step]];
        self.set_up(
            simd,
            batch,
            primitive,
            Weighting {
                origin,
                slopes,
                ..Weighting::constant(primitive.vertices[0])
            },
        );
        const REPLACED: [[f32; 3]; 4] =
            [[0.5, 1.0, 0.0], [0.5, 0.0, 1.0], [0.0; 3], [1.0, 0.0, 0.0]];
        for (unit, slots) in self.pipeline.varyings.tex.iter().enumerate() {
            if let (Some(slots), 1) = (slots, self.rules.sprite_units >> unit & 1) {
                for (slot, values) in slots.each().into_iter().zip(REPLACED) {
                    slot.inspect(|&slot| batch.interpolant().set_slot(slot, values));
                }
            }
        }
        batch.end(false);
    }
}
