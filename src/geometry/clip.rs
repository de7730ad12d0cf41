//! Clipping to the view volume and the user's planes (GL 1.5 §2.12).
//!
//! Filled polygons are cut only where they leave the guard band; the rasteriser keeps them within
//! the viewport. A crossing is always worked out from the inner end of an edge, so two polygons
//! that share the edge get the same new vertex.

use super::Recipe;
use super::emit::Emitter;
use super::transform::GREATEST_DEPTH;
use crate::bits::set_bits;
use crate::fragment::slot;
use crate::limits::MAX_CLIP_PLANES;
use crate::raster::{GUARD_BAND, SUBPIXELS};

// The bits of a vertex's code. The first six are below and above the volume in x, y and z.
pub const SIDES: u32 = 0b1111;
const NEAR: usize = 4;
pub const NEAR_AND_FAR: u32 = 0b11_0000;
pub const FIRST_USER_PLANE: u32 = 1 << 6;
/// Stands for five planes: the four sides of the guard band, and that of `LEAST_W`.
pub const BEYOND_GUARD_BAND: u32 = FIRST_USER_PLANE << MAX_CLIP_PLANES;
pub const NOT_FINITE: u32 = BEYOND_GUARD_BAND << 1;
/// A primitive whose vertices share one of these bits is out of sight.
pub const REJECTING: u32 = !BEYOND_GUARD_BAND;

/// Nearer to the eye than this, 1/w would come close to overflow.
pub const LEAST_W: f32 = 1e-25;

/// A vertex of a primitive that is being clipped.
#[derive(Clone, Copy)]
pub struct Corner {
    /// Clip x, y, z and w, then the distance from each user plane.
    pub values: [f64; 4 + MAX_CLIP_PLANES],
    /// The first row of its slots.
    pub row: u32,
    /// Whether a boundary edge begins here.
    pub boundary: bool,
    /// Whether it is only where an edge leaves the view.
    pub at_view_border: bool,
}

impl Corner {
    pub fn projected(&self, recipe: &Recipe) -> Projected {
        let [x, y, z, w, ..] = self.values;
        Projected::new(recipe, self.row, [x, y, z, w])
    }
}

/// A vertex in window coordinates, without snapping.
#[derive(Clone, Copy, Default)]
pub struct Projected {
    pub window: [f64; 3],
    pub clip_w: f32,
    pub row: u32,
}

impl Projected {
    #[inline(always)]
    pub fn new(recipe: &Recipe, row: u32, clip: [f64; 4]) -> Self {
        let inverse_w = 1.0 / clip[3];
        let along = |axis: usize| {
            clip[axis] * inverse_w * f64::from(recipe.scale[axis]) + f64::from(recipe.offset[axis])
        };
        Self {
            window: [along(0), along(1), along(2)],
            clip_w: clip[3] as f32,
            row,
        }
    }
}

/// The half-space where `factor * values[index] + w_factor * w + constant` is not negative.
#[derive(Clone, Copy)]
struct Plane {
    index: usize,
    factor: f64,
    w_factor: f64,
    constant: f64,
}

impl Plane {
    /// As opposed to a user's plane.
    fn bounds_view(self) -> bool {
        self.index < 4
    }

    fn distance(self, corner: &Corner) -> f64 {
        self.factor * corner.values[self.index] + self.w_factor * corner.values[3] + self.constant
    }
}

/// The planes that `codes` names, always in one order.
fn planes(recipe: &Recipe, codes: u32) -> impl Iterator<Item = Plane> {
    let sign = |side: usize| if side & 1 == 0 { 1.0 } else { -1.0 };
    let exact = set_bits(codes & (BEYOND_GUARD_BAND - 1)).map(move |bit| match bit {
        0..6 => Plane {
            index: bit / 2,
            factor: sign(bit),
            w_factor: if bit == NEAR {
                -f64::from(recipe.near)
            } else {
                1.0
            },
            constant: 0.0,
        },
        _ => Plane {
            index: bit - 2,
            factor: 1.0,
            w_factor: 0.0,
            constant: 0.0,
        },
    });
    let band =
        (0..if codes & BEYOND_GUARD_BAND == 0 { 0 } else { 5 }).map(
            move |side: usize| match side {
                0..4 => Plane {
                    index: side / 2,
                    factor: sign(side) * f64::from(recipe.scale[side / 2]),
                    w_factor: sign(side)
                        * (f64::from(recipe.offset[side / 2]) - f64::from(GUARD_BAND[side & 1])),
                    constant: 0.0,
                },
                _ => Plane {
                    index: 3,
                    factor: 1.0,
                    w_factor: 0.0,
                    constant: -f64::from(LEAST_W),
                },
            },
        );
    exact.chain(band)
}

impl Emitter<'_> {
    #[inline(always)]
    pub(super) fn corner(&self, vertex: u32, boundary: bool) -> Corner {
        Corner {
            values: self.clipping.values(vertex),
            row: self.row(vertex),
            boundary,
            at_view_border: false,
        }
    }

    /// A new vertex where the edge between an inner and an outer corner crosses `plane`.
    fn crossing(&mut self, plane: Plane, inner: &Corner, outer: &Corner) -> Corner {
        let recipe = self.draw.recipe;
        let (inside, outside) = (plane.distance(inner), plane.distance(outer));
        let share = inside / (inside - outside);
        // Each end's own share stays precise when the other end is very far away.
        let rest = outside / (outside - inside);
        let mix = |a: f64, b: f64| if a == b { a } else { a * rest + b * share };
        let mut values: [f64; 4 + MAX_CLIP_PLANES] =
            std::array::from_fn(|index| mix(inner.values[index], outer.values[index]));
        if plane.factor != 0.0 {
            values[plane.index] = -(plane.w_factor * values[3] + plane.constant) / plane.factor;
        }
        let corner = Corner {
            values,
            row: self.output.copy_vertex(inner.row, recipe.rows),
            boundary: !plane.bounds_view(),
            at_view_border: plane.bounds_view(),
        };

        let (earlier, rows) = self.output.vertices.split_at_mut(corner.row as usize);
        for (row, other) in rows.iter_mut().zip(&earlier[outer.row as usize..]) {
            for (value, &other) in row.0.iter_mut().zip(&other.0) {
                *value = mix((*value).into(), other.into()) as f32;
            }
        }
        let window = corner.projected(recipe).window;
        let limit = |value: f64, low: f32, high: f32| {
            if value > low.into() {
                value.min(high.into())
            } else {
                low.into()
            }
        };
        for axis in [slot::X, slot::Y] {
            let subpixels =
                limit(window[axis], GUARD_BAND[0], GUARD_BAND[1]) * f64::from(SUBPIXELS);
            rows[0].0[axis] = bytemuck::cast(libm::rint(subpixels) as i32);
        }
        rows[0].0[slot::Z] = limit(window[2], -GREATEST_DEPTH, GREATEST_DEPTH) as f32;
        rows[0].0[slot::INVERSE_W] = (1.0 / values[3]) as f32;
        corner
    }

    /// What is left of a line inside the planes of `codes`.
    pub(super) fn clip_line(&mut self, mut ends: [Corner; 2], codes: u32) -> Option<[Corner; 2]> {
        for plane in planes(self.draw.recipe, codes) {
            match ends.each_ref().map(|end| plane.distance(end) >= 0.0) {
                [true, true] => {}
                [true, false] => ends[1] = self.crossing(plane, &ends[0], &ends[1]),
                [false, true] => ends[0] = self.crossing(plane, &ends[1], &ends[0]),
                [false, false] => return None,
            }
        }
        Some(ends)
    }

    /// Cuts a polygon by the planes of `codes`. New edges along a user's plane are boundary edges.
    /// Those along the view's are not: no driver outlines the window, whatever §2.12 says.
    pub(super) fn clip_polygon(&mut self, corners: &mut Vec<Corner>, codes: u32) {
        let mut kept = std::mem::take(&mut self.output.spare_corners[1]);
        for plane in planes(self.draw.recipe, codes) {
            let inside = |corner: &Corner| plane.distance(corner) >= 0.0;
            if corners.iter().all(inside) {
                continue;
            }
            kept.clear();
            for (index, from) in corners.iter().enumerate() {
                let to = &corners[(index + 1) % corners.len()];
                match (inside(from), inside(to)) {
                    (true, true) => kept.push(*from),
                    (true, false) => kept.extend([*from, self.crossing(plane, from, to)]),
                    (false, true) => kept.push(Corner {
                        boundary: from.boundary,
                        ..self.crossing(plane, to, from)
                    }),
                    (false, false) => {}
                }
            }
            std::mem::swap(corners, &mut kept);
        }
        self.output.spare_corners[1] = kept;
    }
}
