//! A primitive's values at the pixels of a block (GL 1.5 equations 3.4 and 3.6).
//!
//! Each value is the first vertex's, plus the weights of the other two times their differences
//! from it. So a value that the vertices share comes out exactly.

use super::{Block, TOGETHER, TexCoordSlots, slot};
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Color, Colors, Rows, apart, to_rgba8};
use crate::texture::sample::Coordinates;

/// A `Block` names its primitive with a byte.
const MOST_PRIMITIVES: usize = 256;

/// How the values of primitives change across one tile. The rasteriser works these out for sixteen
/// primitives at a time, so each field is an array.
#[derive(Clone, Copy, bytemuck::Zeroable)]
#[repr(C)]
pub struct Planes<T> {
    /// The first vertex, in pixels from the centre of the tile's first pixel.
    pub origin: [T; 2],
    /// For the second and third vertex, the slopes in x and y of its weight over its w.
    pub weights: [[T; 2]; 2],
    /// At the origin, then the slopes.
    pub inverse_w: [T; 3],
    /// Likewise. The stored depth is this, rounded, plus `depth_base`, which is an integer's bits.
    pub depth: [T; 3],
    pub depth_base: T,
}

const PLANE_FIELDS: usize = size_of::<Planes<u8>>();

impl<T: Copy> Planes<T> {
    #[inline(always)]
    fn fields(self) -> [T; PLANE_FIELDS] {
        let Self {
            origin: [x, y],
            weights: [[a, b], [c, d]],
            inverse_w: [e, f, g],
            depth: [h, i, j],
            depth_base,
        } = self;
        [x, y, a, b, c, d, e, f, g, h, i, j, depth_base]
    }

    #[inline(always)]
    fn from_fields([x, y, a, b, c, d, e, f, g, h, i, j, depth_base]: [T; PLANE_FIELDS]) -> Self {
        Self {
            origin: [x, y],
            weights: [[a, b], [c, d]],
            inverse_w: [e, f, g],
            depth: [h, i, j],
            depth_base,
        }
    }
}

impl Planes<f32> {
    /// Where a block's pixels lie from the origin.
    #[inline(always)]
    pub fn offsets<S: Simd>(&self, simd: S, block: Block) -> [Floats<S>; 2] {
        let [x, y] = block.positions(simd);
        [x - self.origin[0], y - self.origin[1]]
    }
}

/// A plane's value at these offsets.
#[inline(always)]
pub fn evaluate<S: Simd>([at_origin, by_x, by_y]: [f32; 3], [x, y]: [Floats<S>; 2]) -> Floats<S> {
    x * by_x + y * by_y + at_origin
}

/// How much of the primary colour varies within any of some primitives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variation {
    None,
    Rgb,
    Rgba,
}

/// The vertices of one primitive. With only a colour, it uses two cache lines.
#[derive(Clone, Copy, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub struct Values {
    pub back_facing: bool,
    /// The first vertex's colour, as `to_rgba8` gives it.
    pub rgba8: u32,
    /// A block's extra rows start at the first of these, plus its x and y times the others.
    pub extras: [i32; 3],
    rows: [ValueRow; slot::MOST / slot::PER_ROW],
}

/// Some slots of the first vertex, then the differences of the second and third from them.
#[derive(Clone, Copy, bytemuck::Zeroable)]
#[repr(C, align(32))]
struct ValueRow([[f32; slot::PER_ROW]; 3]);

/// A primitive's first colour, in both forms that `Values` keeps.
#[derive(Clone, Copy, Default)]
pub struct VertexColor {
    floats: [f32; 4],
    rgba8: u32,
}

impl VertexColor {
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, color: [f32; 4]) -> Self {
        // Adding terms of zero may turn -0 into 0, and the stages that leave them out must agree.
        let floats = color.map(|channel| channel + 0.0);
        Self {
            floats,
            rgba8: to_rgba8(simd, floats),
        }
    }
}

impl Values {
    #[inline(always)]
    pub fn set_row(&mut self, row: usize, values: [[f32; slot::PER_ROW]; 3]) {
        self.rows[row % self.rows.len()] = ValueRow(values);
    }

    /// From the first vertex's colour, and the differences of the others from it.
    #[inline(always)]
    pub fn set_colors<S: Simd>(&mut self, simd: S, [first, second, third]: [[f32; 4]; 3]) {
        self.set_first_color(VertexColor::new(simd, first), [second, third]);
    }

    #[inline(always)]
    pub fn set_first_color(&mut self, first: VertexColor, [second, third]: [[f32; 4]; 2]) {
        for (slots, color) in self.rows[0].0.iter_mut().zip([first.floats, second, third]) {
            slots.as_chunks_mut().0[slot::COLOR / 4] = color;
        }
        self.rgba8 = first.rgba8;
    }

    #[inline(always)]
    pub fn set_slot(&mut self, slot: usize, values: [f32; 3]) {
        for (slots, &value) in self.rows[slot % slot::MOST / slot::PER_ROW]
            .0
            .iter_mut()
            .zip(&values)
        {
            slots[slot % slot::PER_ROW] = value;
        }
    }

    /// The reverse of `set_slot`.
    #[inline(always)]
    pub fn slot(&self, slot: usize) -> [f32; 3] {
        let [first, second, third] = &self.rows[slot % slot::MOST / slot::PER_ROW].0;
        let index = slot % slot::PER_ROW;
        [first[index], second[index], third[index]]
    }

    #[inline(always)]
    pub fn value<S: Simd>(&self, slot: usize, [second, third]: [Floats<S>; 2]) -> Floats<S> {
        let [first, to_second, to_third] = self.slot(slot);
        second * to_second + third * to_third + first
    }

    #[inline(always)]
    fn first_color<S: Simd, C: Color<S>>(&self, simd: S) -> C {
        match C::WIDE {
            true => C::splat(simd, self.rows[0].0[0].as_chunks().0[slot::COLOR / 4]),
            false => C::from_rgba8(Words::splat(simd, self.rgba8)),
        }
    }

    #[inline(always)]
    pub fn first_extra(&self, block: Block) -> usize {
        (self.extras[0]
            + self.extras[1] * i32::from(block.x())
            + self.extras[2] * i32::from(block.y())) as usize
    }
}

/// A value for each primitive, and room for a last whole vector.
pub type Field = [f32; MOST_PRIMITIVES + LANES];

/// What the stages need of the primitives in a batch.
#[derive(bytemuck::Zeroable)]
pub struct Primitives {
    planes: [Field; PLANE_FIELDS],
    /// Beyond the horizon, as on a line's last pixel, 1/w may be anything. This bound keeps the
    /// weights finite, and so a shared value exact, even there.
    least_inverse_w: Field,
    /// At the origin.
    w: Field,
    /// Whether that of any primitive changes from there.
    has_perspective: bool,
    /// For samples that are drawn together, the depth of each at the origin.
    sample_depths: [Field; TOGETHER],
    pub values: [Values; MOST_PRIMITIVES],
}

impl Primitives {
    /// Sets the planes of sixteen primitives, of which `count` are used. A `first` of 0 starts a batch.
    #[inline(always)]
    pub fn set_planes<S: Simd>(&mut self, first: u8, count: usize, planes: Planes<Floats<S>>) {
        for (all, field) in self.planes.iter_mut().zip(&planes.fields()) {
            field.store_slice(&mut all[first.into()..][..LANES]);
        }
        // A pixel is under 2^15 from the origin along each axis.
        let [[a, b], [c, d]] = planes.weights;
        let steepest = max(max(a.abs(), b.abs()), max(c.abs(), d.abs()));
        let least = max(steepest, 1e3) * 1e-33;
        least.store_slice(&mut self.least_inverse_w[first.into()..][..LANES]);
        let ([inverse_w, by_x, by_y], zero) = (planes.inverse_w, splat(least.simd, 0.0));
        ((zero + 1.0) / max(inverse_w, least)).store_slice(&mut self.w[first.into()..][..LANES]);
        let level = bits(by_x.simd_eq(zero) & by_y.simd_eq(zero)).trailing_ones() as usize;
        self.has_perspective = (self.has_perspective && first != 0) || level < count;
    }

    #[inline(always)]
    pub fn set_sample_depth<S: Simd>(&mut self, first: u8, sample: usize, depth: Floats<S>) {
        depth.store_slice(&mut self.sample_depths[sample][first.into()..][..LANES]);
    }

    /// The depths at the origin, for one of the samples that are drawn together if any are.
    #[inline(always)]
    pub fn depths(&self, sample: Option<usize>) -> &Field {
        let own = Planes::from_fields(self.planes.each_ref()).depth[0];
        sample.map_or(own, |sample| &self.sample_depths[sample])
    }

    #[inline(always)]
    pub fn planes(&self, block: Block) -> Planes<f32> {
        let mut fields = [0.0; PLANE_FIELDS];
        for (field, all) in fields.iter_mut().zip(&self.planes) {
            *field = all[usize::from(block.primitive)];
        }
        Planes::from_fields(fields)
    }

    #[inline(always)]
    pub fn values(&self, block: Block) -> &Values {
        &self.values[usize::from(block.primitive)]
    }
}

/// The positions in the tile of the pixels of each column of blocks, and of each row.
static COLUMNS: [[f32; 4]; 16] = positions(LANE_X);
static ROWS: [[f32; LANES]; 16] = positions(LANE_Y);

const fn positions<const N: usize>(in_block: [i32; LANES]) -> [[f32; N]; 16] {
    let (mut positions, mut index) = ([[0.0; N]; 16], 0);
    while index < 16 * N {
        let (block, lane) = (index / N, index % N);
        positions[block][lane] = (4 * block as i32 + in_block[lane]) as f32;
        index += 1;
    }
    positions
}

impl Block {
    /// Where the pixels lie in the tile.
    #[inline(always)]
    pub fn positions<S: Simd>(self, simd: S) -> [Floats<S>; 2] {
        [
            Floats::block_splat(COLUMNS[usize::from(self.x())].simd_into(simd)),
            Floats::load_array_ref(simd, &ROWS[usize::from(self.y())]),
        ]
    }
}

/// A chunk of blocks, with the weights of the second and third vertex at each pixel.
#[derive(Clone, Copy)]
pub struct Fragments<'a> {
    pub blocks: &'a [Block],
    pub primitives: &'a Primitives,
    pub weights: &'a [Rows; 2],
}

impl<'a> Fragments<'a> {
    #[inline(always)]
    pub fn indices(self) -> std::ops::Range<usize> {
        0..self.blocks.len().min(CHUNK)
    }

    #[inline(always)]
    pub fn get<S: Simd>(self, simd: S, index: usize) -> (&'a Values, [Floats<S>; 2]) {
        let weights = [
            self.weights[0][index].floats(simd),
            self.weights[1][index].floats(simd),
        ];
        (self.primitives.values(self.blocks[index]), weights)
    }

    #[inline(always)]
    pub fn first_extra(self, index: usize) -> usize {
        self.primitives
            .values(self.blocks[index])
            .first_extra(self.blocks[index])
    }
}

/// At the pixels' centres.
#[inline(never)]
#[simd]
pub fn weights<S: Simd>(
    simd: S,
    blocks: &[Block],
    primitives: &Primitives,
    weights: &mut [Rows; 2],
) {
    weights_at(simd, blocks, primitives, None, weights);
}

/// At an offset in pixels from the centres.
#[inline(never)]
#[simd]
pub fn weights_beside<S: Simd>(
    simd: S,
    blocks: &[Block],
    primitives: &Primitives,
    offset: [f32; 2],
    weights: &mut [Rows; 2],
) {
    weights_at(simd, blocks, primitives, Some(offset), weights);
}

#[inline(always)]
fn weights_at<S: Simd>(
    simd: S,
    blocks: &[Block],
    primitives: &Primitives,
    offset: Option<[f32; 2]>,
    weights: &mut [Rows; 2],
) {
    macro_rules! each_block {
        (|$primitive:ident, $inverse_w:pat_param| $w:expr) => {
            for (index, &block) in blocks[..blocks.len().min(CHUNK)].iter().enumerate() {
                let planes = primitives.planes(block);
                let [mut x, mut y] = planes.offsets(simd, block);
                if let Some([right, up]) = offset {
                    (x, y) = (x + right, y + up);
                }
                let ($primitive, $inverse_w) = (
                    usize::from(block.primitive),
                    evaluate(planes.inverse_w, [x, y]),
                );
                let again = Block {
                    primitive: apart(block.primitive),
                    ..block
                };
                let ([[a, b], [c, d]], w) = (primitives.planes(again).weights, $w);
                (weights[0][index], weights[1][index]) =
                    (Row::of((x * a + y * b) * w), Row::of((x * c + y * d) * w));
            }
        };
    }
    if primitives.has_perspective {
        each_block!(
            |it, inverse_w| splat(simd, 1.0) / max(inverse_w, primitives.least_inverse_w[it])
        )
    } else {
        each_block!(|it, _| splat(simd, primitives.w[it]))
    }
}

/// The primary colour. Unless it varies, the weights are not read.
#[inline(never)]
#[simd]
pub fn primary_color<S: Simd, C: Color<S>>(
    simd: S,
    fragments: Fragments<'_>,
    variation: Variation,
    colors: &mut Colors,
) {
    const RED: usize = slot::COLOR;
    macro_rules! each_block {
        (|$at:ident, $rgb:pat_param, $weights:pat_param| $color:expr) => {
            for index in fragments.indices() {
                let ($at, weights) = fragments.get(simd, index);
                let $rgb = [
                    $at.value(RED, weights),
                    $at.value(RED + 1, weights),
                    $at.value(RED + 2, weights),
                ];
                let $weights = weights;
                $color.store(colors, index);
            }
        };
    }
    match variation {
        Variation::None => each_block!(|at, _, _| at.first_color::<S, C>(simd)),
        Variation::Rgb => each_block!(|at, rgb, _| C::from_rgb(rgb, at.slot(RED + 3)[0], at.rgba8)),
        Variation::Rgba => each_block!(|at, [red, green, blue], weights| {
            C::from_floats([red, green, blue, at.value(RED + 3, weights)])
        }),
    }
}

/// Adds the secondary colour (GL 1.5 §3.9).
#[inline(never)]
#[simd]
pub fn color_sum<S: Simd, C: Color<S>>(
    simd: S,
    fragments: Fragments<'_>,
    first: usize,
    colors: &mut Colors,
) {
    for index in fragments.indices() {
        let (at, weights) = fragments.get(simd, index);
        let (red, green) = (at.value(first, weights), at.value(first + 1, weights));
        let secondary =
            C::from_floats([red, green, at.value(first + 2, weights), splat(simd, 0.0)]);
        C::load(simd, colors, index)
            .plus(secondary)
            .store(colors, index);
    }
}

/// One unit's coordinates. Unless they are `projective`, q is 1 and is not read.
#[inline(never)]
#[simd]
pub fn tex_coords<S: Simd>(
    simd: S,
    fragments: Fragments<'_>,
    slots: TexCoordSlots,
    projective: bool,
    [s, t, r]: &mut Coordinates,
) {
    for index in fragments.indices() {
        let (at, weights) = fragments.get(simd, index);
        s[index] = Row::of(at.value(slots.s(), weights));
        t[index] = Row::of(at.value(slots.t(), weights));
    }
    if let Some(slot) = slots.r() {
        for index in fragments.indices() {
            let (at, weights) = fragments.get(simd, index);
            r[index] = Row::of(at.value(slot, weights));
        }
    }
    if projective {
        for index in fragments.indices() {
            let (at, weights) = fragments.get(simd, index);
            let scale = splat(simd, 1.0) / at.value(slots.q(), weights);
            s[index] = Row::of(s[index].floats(simd) * scale);
            t[index] = Row::of(t[index].floats(simd) * scale);
            if slots.r().is_some() {
                r[index] = Row::of(r[index].floats(simd) * scale);
            }
        }
    }
}
