//! The vertex stage: from attributes to window coordinates and the values to interpolate
//! (GL 1.5 §2.11, §2.14.6).

use std::ops::Range;

use super::inputs::AHEAD;
use super::lighting::light;
use super::recipe::Distance;
use super::{Draw, Recipe, Scratch, clip};
use crate::enums::{Attribute, Side};
use crate::fragment::{VertexRow, slot};
use crate::math::Matrix;
use crate::raster::{GUARD_BAND, SUBPIXELS};
use crate::simd::prelude::*;
use crate::simd::{WritePrefetch, append_first, gather_pairs};
use crate::sys::memory::OutOfMemory;

/// Under depth clamping a vertex's depth has no bound. This one keeps its slopes finite.
pub const GREATEST_DEPTH: f32 = 1e18;

/// The slots of twice sixteen vertices. Those that a recipe does not use hold anything.
pub struct Slots([[Row; slot::MOST]; 2]);

impl Default for Slots {
    fn default() -> Self {
        Self([[Row::ZERO; slot::MOST]; 2])
    }
}

/// What clipping needs of each vertex, a row for each sixteen.
#[derive(Default)]
pub struct Clipping {
    /// Window x and y in subpixels, each above one byte of the bits of `clip`.
    places: Vec<[[i32; 2]; LANES]>,
    /// For each sixteen vertices, clip x, y, z and w, then the distance from each user plane.
    values: Vec<Row>,
    stride: usize,
}

impl Clipping {
    pub fn make_room(&mut self, vertices: usize, recipe: &Recipe) -> Result<(), OutOfMemory> {
        fn grow<T: Clone + Default>(list: &mut Vec<T>, len: usize) -> Result<(), OutOfMemory> {
            if list.len() < len {
                list.try_reserve(len - list.len())
                    .map_err(|_| OutOfMemory::Exhausted)?;
                list.resize(len, T::default());
            }
            Ok(())
        }
        self.stride = 4 + recipe.user_planes.len();
        grow(&mut self.places, vertices.div_ceil(LANES))?;
        grow(&mut self.values, vertices.div_ceil(LANES) * self.stride)
    }

    #[inline(always)]
    pub fn code(&self, vertex: u32) -> u32 {
        let [x, y] = self.places.as_flattened()[vertex as usize];
        (x & 0xFF | (y & 0xFF) << 8) as u32
    }

    /// The positions and the codes of sixteen vertices.
    #[inline(always)]
    pub fn places<S: Simd>(&self, vertices: Words<S>) -> ([Ints<S>; 2], Words<S>) {
        let [x, y] = gather_pairs(self.places.as_flattened(), vertices);
        ([x >> 8, y >> 8], (x & 0xFF | (y & 0xFF) << 8).bitcast())
    }

    #[inline(always)]
    fn set_places<S: Simd>(&mut self, group: usize, [x, y]: [Ints<S>; 2], codes: Ints<S>) {
        const { assert!(clip::NOT_FINITE < 1 << 16 && GUARD_BAND[1] * (SUBPIXELS as f32) < 8e6) };
        let (lower, upper) = (x << 8 | codes & 0xFF).interleave(y << 8 | codes >> 8);
        self.places[group] = bytemuck::cast([lower.to_array(), upper.to_array()]);
    }

    /// The first `N` of those that `Corner::values` has.
    #[inline(always)]
    pub fn values<const N: usize>(&self, vertex: u32) -> [f64; N] {
        let (group, lane) = (vertex as usize / LANES, vertex as usize % LANES);
        let rows = &self.values[group * self.stride..][..self.stride];
        // A loop of fixed length keeps them in registers.
        let mut values = [0.0; N];
        for (index, value) in values.iter_mut().enumerate() {
            *value = rows.get(index).map_or(0.0, |row| row.0[lane].into());
        }
        values
    }
}

/// What holds for a draw's vertices as a whole.
pub struct Summary {
    pub any_code: u32,
    pub every_code: u32,
    pub projective: bool,
}

/// Sixteen vertices. The eye position and normal are set only if the recipe needs them.
#[derive(Clone, Copy)]
pub struct Vertices<S: Simd> {
    pub object: [Floats<S>; 4],
    pub eye: [Floats<S>; 4],
    pub normal: [Floats<S>; 3],
}

#[inline(always)]
pub fn along<S: Simd>([a, b, c, d]: [f32; 4], [x, y, z, w]: [Floats<S>; 4]) -> Floats<S> {
    x * a + y * b + z * c + w * d
}

#[inline(always)]
pub fn times<S: Simd>(matrix: &Matrix, vector: [Floats<S>; 4]) -> [Floats<S>; 4] {
    [
        along(matrix.row(0), vector),
        along(matrix.row(1), vector),
        along(matrix.row(2), vector),
        along(matrix.row(3), vector),
    ]
}

/// The rows of the matrix that takes normals to eye coordinates (GL 1.5 §2.11.3).
pub fn normal_matrix(modelview: &Matrix, rescale: bool) -> [[f32; 3]; 3] {
    let at = |row: usize, column: usize| f64::from(modelview.0[column % 3 * 4 + row % 3]);
    let cofactor = |row: usize, column: usize| {
        at(row + 1, column + 1) * at(row + 2, column + 2)
            - at(row + 1, column + 2) * at(row + 2, column + 1)
    };
    let cofactors: [[f64; 3]; 3] =
        std::array::from_fn(|row| std::array::from_fn(|column| cofactor(row, column)));
    let determinant: f64 = (0..3)
        .map(|column| at(0, column) * cofactors[0][column])
        .sum();
    let divisor = match rescale {
        true => cofactors
            .iter()
            .map(|row| row[2] * row[2])
            .sum::<f64>()
            .sqrt()
            .copysign(determinant),
        false => determinant,
    };
    // A matrix that flattens, as for a shadow, still leaves the direction of its plane's normal.
    let scale = if divisor == 0.0 { 1.0 } else { 1.0 / divisor };
    cofactors.map(|row| row.map(|value| (value * scale) as f32))
}

/// The end of the vertex stage, whether a shader ran or not. It takes sixteen vertices at a time:
/// the first sixteen of a range.
pub struct Finisher<'a, S: Simd> {
    simd: S,
    recipe: &'a Recipe,
    clipping: &'a mut Clipping,
    pub slots: &'a mut [Row; slot::MOST],
    /// The slots of the vertices before, and their number. They are appended only once these have
    /// been started, which gives the processor other work while it divides.
    waiting: (&'a mut [Row; slot::MOST], usize),
    output: &'a mut Vec<VertexRow>,
    any_code: Words<S>,
    every_code: Words<S>,
}

impl<'a, S: Simd> Finisher<'a, S> {
    #[inline(always)]
    pub fn new(
        simd: S,
        recipe: &'a Recipe,
        clipping: &'a mut Clipping,
        Slots([slots, spare]): &'a mut Slots,
        output: &'a mut Vec<VertexRow>,
    ) -> Self {
        for &(slot, value) in &recipe.constant_slots {
            [slots[slot], spare[slot]] = [Row([value; LANES]); 2];
        }
        Self {
            simd,
            recipe,
            clipping,
            slots,
            waiting: (spare, 0),
            output,
            any_code: Words::splat(simd, 0),
            every_code: Words::splat(simd, !0),
        }
    }

    /// Takes the clip coordinates, and the coordinates to which the user's `planes` apply.
    #[inline(always)]
    pub fn place(
        &mut self,
        vertices: Range<usize>,
        clip: [Floats<S>; 4],
        eye: [Floats<S>; 4],
        planes: &[[f32; 4]],
    ) {
        let (group, stride) = (vertices.start / LANES, self.clipping.stride);
        let kept = &mut self.clipping.values[group * stride..][..stride];
        let codes = project(self.recipe, clip, eye, planes, kept, self.slots);
        let position = [
            self.slots[slot::X].ints(self.simd),
            self.slots[slot::Y].ints(self.simd),
        ];
        self.clipping.set_places(group, position, codes.bitcast());
        let present = lanes(self.simd, u16::MAX >> LANES.saturating_sub(vertices.len()));
        self.any_code = present.select(self.any_code | codes, self.any_code);
        self.every_code = present.select(self.every_code & codes, self.every_code);
    }

    /// Appends the slots, as `recipe.rows` rows for each vertex.
    #[inline(always)]
    pub fn append(&mut self, vertices: Range<usize>) {
        self.append_waiting();
        std::mem::swap(&mut self.slots, &mut self.waiting.0);
        self.waiting.1 = vertices.len();
    }

    #[inline(always)]
    fn append_waiting(&mut self) {
        let ((slots, count), output) = (&self.waiting, &mut *self.output);
        if *count == 0 {
            return;
        }
        let (simd, recipe, start) = (self.simd, self.recipe, output.len());
        // Another core has read this memory last, and gives it up slowly.
        for row in (0..LANES * recipe.rows).step_by(2) {
            WritePrefetch::at(simd.level()).line(
                output
                    .as_ptr()
                    .wrapping_add(start + AHEAD * recipe.rows + row),
            );
        }
        let quads = &slots.as_chunks().0[..recipe.slots.div_ceil(4)];
        append_first(simd, output, quads, recipe.rows, *count);
    }

    #[inline(always)]
    pub fn finish(mut self, projective: bool) -> Summary {
        self.append_waiting();
        Summary {
            any_code: (self.any_code.to_array().into_iter()).fold(0, |all, code| all | code),
            every_code: (self.every_code.to_array().into_iter()).fold(!0, |all, code| all & code),
            projective,
        }
    }
}

/// Appends the vertices to `output`, and fills `clipping`.
#[inline(never)]
#[simd]
pub fn transform<S: Simd>(
    simd: S,
    draw: &Draw<'_>,
    Scratch {
        clipping, slots, ..
    }: &mut Scratch,
    output: &mut Vec<VertexRow>,
) -> Summary {
    let (recipe, inputs) = (draw.recipe, &draw.inputs);
    let to_clip = *draw.projection * *draw.modelview;
    let normals = match recipe.needs_normal {
        true => normal_matrix(draw.modelview, recipe.rescale_normal),
        false => [[0.0; 3]; 3],
    };
    let (zero, mut projective) = (splat(simd, 0.0), 0);
    let mut finisher = Finisher::new(simd, recipe, clipping, slots, output);
    let mut vertices = Vertices {
        object: [zero; 4],
        eye: [zero; 4],
        normal: [zero; 3],
    };
    for first in (0..inputs.count).step_by(LANES) {
        let present = u16::MAX >> LANES.saturating_sub(inputs.count - first);
        vertices.object = inputs.load(simd, Attribute::Position, first);
        if recipe.needs_eye {
            vertices.eye = times(draw.modelview, vertices.object);
        }
        if recipe.needs_normal {
            let [x, y, z] = inputs.load3(simd, Attribute::Normal, first);
            for (normal, row) in vertices.normal.iter_mut().zip(&normals) {
                *normal = x * row[0] + y * row[1] + z * row[2];
            }
            if recipe.normalize {
                vertices.normal = normalize(vertices.normal);
            }
        }
        let clip = times(&to_clip, vertices.object);
        finisher.place(first..inputs.count, clip, vertices.eye, &recipe.user_planes);

        let values = &mut *finisher.slots;
        color(simd, draw, first, &vertices, values);
        distances(simd, draw, first, vertices.eye, values);
        for coord in &recipe.tex_coords {
            let coordinates = coord.evaluate(simd, inputs, first, &vertices);
            projective |= present & !bits(coordinates[3].simd_eq(1.0));
            for (slot, &coordinate) in coord.slots.each().iter().zip(&coordinates) {
                if let Some(slot) = *slot {
                    values[slot] = Row::of(coordinate);
                }
            }
        }
        finisher.append(first..inputs.count);
    }
    finisher.finish(projective != 0)
}

/// Sets the window coordinates, keeps what clipping needs, and gives the clip codes.
#[inline(always)]
fn project<S: Simd>(
    recipe: &Recipe,
    clip: [Floats<S>; 4],
    eye: [Floats<S>; 4],
    planes: &[[f32; 4]],
    kept: &mut [Row],
    slots: &mut [Row],
) -> Words<S> {
    let (w, simd) = (clip[3], clip[3].simd);
    let mut codes = Words::splat(simd, 0);
    macro_rules! mark {
        ($outside:expr, $code:expr) => {
            codes = $outside.select(codes | $code, codes)
        };
    }
    let inverse_w = splat(simd, 1.0) / w;
    let mut in_band = w.simd_ge(clip::LEAST_W);
    for axis in 0..3 {
        let least = if axis == slot::Z { w * recipe.near } else { -w };
        mark!(clip[axis].simd_lt(least), 1 << (2 * axis));
        mark!(clip[axis].simd_gt(w), 2 << (2 * axis));
        let window = clip[axis] * inverse_w * recipe.scale[axis] + recipe.offset[axis];
        slots[axis] = if axis == slot::Z {
            Row::of(clamp(window, -GREATEST_DEPTH, GREATEST_DEPTH))
        } else {
            let limited = clamp(window, GUARD_BAND[0], GUARD_BAND[1]);
            in_band &= limited.simd_eq(window);
            Row::of(round(limited * SUBPIXELS as f32))
        };
    }
    slots[slot::INVERSE_W] = Row::of(inverse_w);
    mark!(!in_band, clip::BEYOND_GUARD_BAND);

    // Zero times a value is NaN unless the value is finite.
    let mut poison = clip[0] * 0.0 * clip[1] * clip[2] * w;
    let (own, kept) = kept.split_at_mut(4);
    (own[0], own[1]) = (Row::of(clip[0]), Row::of(clip[1]));
    (own[2], own[3]) = (Row::of(clip[2]), Row::of(w));
    for (index, (kept, &plane)) in kept.iter_mut().zip(planes).enumerate() {
        let distance = along(plane, eye);
        mark!(distance.simd_lt(0.0), clip::FIRST_USER_PLANE << index);
        *kept = Row::of(distance);
        poison *= distance;
    }
    mark!(!poison.simd_eq(0.0), clip::NOT_FINITE);
    codes & recipe.planes
}

/// Sets the colours of both sides, lit or as given.
#[inline(always)]
fn color<S: Simd>(
    simd: S,
    draw: &Draw<'_>,
    first: usize,
    vertices: &Vertices<S>,
    slots: &mut [Row],
) {
    let (recipe, inputs) = (draw.recipe, &draw.inputs);
    let secondary = recipe.varyings.secondary.map(usize::from);
    let lighting = draw.lighting.filter(|_| recipe.lighting.is_some());
    let front = match lighting {
        Some(lighting) => light(simd, lighting, Side::Front, inputs, first, vertices),
        None => {
            let primary = if recipe.index_mode {
                Attribute::Index
            } else {
                Attribute::Color
            };
            let [red, green, blue, alpha] = inputs.load(simd, primary, first);
            let [second_red, second_green, second_blue] =
                inputs.load3(simd, Attribute::SecondaryColor, first);
            [
                red,
                green,
                blue,
                alpha,
                second_red,
                second_green,
                second_blue,
            ]
        }
    };
    store_colors(recipe, front, slot::COLOR, secondary, slots);
    if let (Some(lighting), Some(back)) = (lighting, recipe.rules.back_colors.map(usize::from)) {
        let lit = light(simd, lighting, Side::Back, inputs, first, vertices);
        store_colors(recipe, lit, back, secondary.map(|_| back + 4), slots);
    }
}

/// Clamps colours, or masks an index to the eight bits of a buffer (GL 1.5 §2.14.6).
#[inline(always)]
pub fn store_colors<S: Simd, const N: usize>(
    recipe: &Recipe,
    mut colors: [Floats<S>; N],
    primary: usize,
    secondary: Option<usize>,
    slots: &mut [Row],
) {
    if recipe.index_mode {
        colors[0] = clamp(colors[0] - (colors[0] / 256.0).floor() * 256.0, 0.0, 256.0);
    } else if recipe.clamp_colors {
        for color in &mut colors {
            *color = saturate(*color);
        }
    }
    for (slot, &color) in slots[primary..primary + 4].iter_mut().zip(&colors) {
        *slot = Row::of(color);
    }
    if let Some(secondary) = secondary {
        for (slot, &color) in slots[secondary..][..N - 4].iter_mut().zip(&colors[4..]) {
            *slot = Row::of(color);
        }
    }
}

/// Sets what depends on the distance from the eye: fog, and the size of a point (GL 1.5 §3.3).
#[inline(always)]
fn distances<S: Simd>(
    simd: S,
    draw: &Draw<'_>,
    first: usize,
    [x, y, z, w]: [Floats<S>; 4],
    slots: &mut [Row],
) {
    let (recipe, one) = (draw.recipe, splat(simd, 1.0));
    if recipe.varyings.fog.is_none() && recipe.points.attenuation.is_none() {
        return;
    }
    let [x, y, z] = scale3([x, y, z], one / w.simd_eq(0.0).select(one, w));
    if let Some(slot) = recipe.varyings.fog {
        slots[usize::from(slot)] = Row::of(match recipe.distance {
            Distance::Coordinate => draw.inputs.load(simd, Attribute::FogCoord, first)[0],
            Distance::EyeDepth => z,
            Distance::Radial => dot3([x, y, z], [x, y, z]).sqrt(),
        });
    }
    if let (Some([constant, linear, quadratic]), Some(slot)) =
        (recipe.points.attenuation, recipe.points.size_slot)
    {
        let squared = dot3([x, y, z], [x, y, z]);
        let divisor = squared * quadratic + squared.sqrt() * linear + constant;
        slots[usize::from(slot)] = Row::of(inverse_length(divisor) * recipe.points.size);
    }
}
