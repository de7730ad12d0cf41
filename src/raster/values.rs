//! Handing a primitive's colours and coordinates to the fragment stages.

use std::ops::Range;

use fearless_simd::{f32x4, f32x8, u32x4};

use super::{Group, Painter, Primitive};
use crate::fragment::{Batch, Values, Variation, VertexColor, slot};
use crate::simd::prelude::*;

impl Painter<'_> {
    #[inline(always)]
    fn slots(&self, vertex: u32) -> &[f32] {
        bytemuck::cast_slice(&self.vertices[vertex as usize..])
    }

    /// A vertex's primary colour, for the side that shows.
    #[inline(always)]
    pub(super) fn color(&self, vertex: u32, back_facing: bool) -> [f32; 4] {
        let first = self
            .rules
            .back_colors
            .filter(|_| back_facing)
            .map_or(slot::COLOR, usize::from);
        let color = &self.slots(vertex)[first..][..4];
        [color[0], color[1], color[2], color[3]]
    }

    #[inline(always)]
    pub(super) fn has_one_color(&self, primitive: &Primitive) -> bool {
        let [a, b, c] = primitive
            .vertices
            .map(|vertex| self.color(vertex, primitive.back_facing()));
        primitive.flat().is_some() || (a == b && a == c)
    }

    /// The colour of a primitive that `has_one_color`.
    #[inline(always)]
    pub(super) fn only_color(&self, primitive: &Primitive) -> [f32; 4] {
        let vertex = primitive.flat().unwrap_or(primitive.vertices[0]);
        self.color(vertex, primitive.back_facing())
    }

    /// Ends a primitive: gives it its values, if it has added blocks since `mark`.
    #[inline(always)]
    pub(super) fn end<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'_>,
        mark: usize,
        primitive: &Primitive,
    ) {
        if batch.mark() != mark {
            self.set_values::<S, false>(simd, batch, std::iter::once((batch.current(), primitive)));
        }
    }

    /// Ends the `shown` primitives of a group, whose first lane has the number `first`.
    #[inline(never)]
    #[simd]
    pub(super) fn end_group<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'_>,
        group: &Group<'_>,
        first: u8,
        shown: u16,
    ) {
        let group = *group;
        let primitives = set_lanes(shown).map(|lane| (first + lane as u8, group.primitive(lane)));
        // Most small triangles have only a colour, and a loop for that keeps all in registers.
        match self.has_only_colors() {
            true => self.set_values::<S, true>(simd, batch, primitives),
            false => self.set_values::<S, false>(simd, batch, primitives),
        }
    }

    /// Whether a vertex hands on nothing but one colour.
    #[inline(always)]
    pub(super) fn has_only_colors(&self) -> bool {
        self.pipeline.shades()
            && self.pipeline.varyings.rows() == 1
            && self.rules.back_colors.is_none()
    }

    /// `end_group`, where that holds and all primitives take the colour of one `vertex`.
    #[inline(always)]
    pub(super) fn end_alike<S: Simd>(
        &self,
        simd: S,
        batch: &mut Batch<'_>,
        numbers: Range<usize>,
        vertex: u32,
        back_facing: u16,
    ) {
        let color = VertexColor::new(simd, self.color(vertex, false));
        for (lane, values) in batch.all_values()[numbers].iter_mut().enumerate() {
            values.back_facing = back_facing >> lane & 1 == 1;
            values.set_first_color(color, [[0.0; 4]; 2]);
        }
    }

    /// Fills the values of primitives, each given with its number.
    #[inline(always)]
    fn set_values<'p, S: Simd, const ONLY_COLOR: bool>(
        &self,
        simd: S,
        batch: &mut Batch<'_>,
        primitives: impl Iterator<Item = (u8, &'p Primitive)>,
    ) {
        let (varyings, all) = (&self.pipeline.varyings, batch.all_values());
        if !self.pipeline.shades() {
            return primitives
                .for_each(|(number, it)| all[usize::from(number)].back_facing = it.back_facing());
        }
        // In locals, since the compiler must assume that a write may reach the originals.
        let (vertices, (rows, sums, back_colors)) = (
            self.vertices,
            match ONLY_COLOR {
                true => (1, false, None),
                false => (
                    varyings.rows(),
                    varyings.secondary.is_some(),
                    self.rules.back_colors,
                ),
            },
        );
        let zero = f32x4::splat(simd, 0.0);
        let mut varying: u32x4<S> = zero.bitcast();
        for (number, primitive) in primitives {
            let values = &mut all[usize::from(number)];
            let corners = primitive.vertices.map(|vertex| vertex as usize);
            values.back_facing = primitive.back_facing();
            for row in 1..rows {
                let [a, b, c] = [
                    f32x8::load_array_ref(simd, &vertices[corners[0] + row].0),
                    f32x8::load_array_ref(simd, &vertices[corners[1] + row].0),
                    f32x8::load_array_ref(simd, &vertices[corners[2] + row].0),
                ];
                values.set_row(row, [a.to_array(), (b - a).to_array(), (c - a).to_array()]);
            }
            macro_rules! color {
                ($vertex:expr) => {
                    f32x4::load_array(simd, vertices[$vertex].0.as_chunks().0[slot::COLOR / 4])
                };
            }
            let back = back_colors.filter(|_| primitive.back_facing());
            let [first, second, third] = match (primitive.flat(), back) {
                (None, None) => {
                    let first = color!(corners[0]);
                    [
                        first,
                        color!(corners[1]) - first,
                        color!(corners[2]) - first,
                    ]
                }
                (Some(vertex), None) if !sums => [color!(vertex as usize), zero, zero],
                (flat, _) => {
                    let from = flat.map_or(primitive.vertices, |vertex| [vertex; 3]);
                    let [first, second, third] = self.take_colors(values, from, back);
                    [
                        first.simd_into(simd),
                        second.simd_into(simd),
                        third.simd_into(simd),
                    ]
                }
            };
            values.set_colors(
                simd,
                [first.to_array(), second.to_array(), third.to_array()],
            );
            varying |= second.bitcast::<u32x4<S>>() | third.bitcast::<u32x4<S>>();
        }
        batch.end(match varying.to_array() {
            [0, 0, 0, 0] => Variation::None,
            [_, _, _, 0] => Variation::Rgb,
            _ => Variation::Rgba,
        });
    }

    /// Sets the secondary colour from these vertices, and from the `back` slots if given. Gives the
    /// primary one, as `Values::set_colors` takes it.
    #[inline(never)]
    fn take_colors(
        &self,
        values: &mut Values,
        vertices: [u32; 3],
        back: Option<u8>,
    ) -> [[f32; 4]; 3] {
        let [first, second, third] = vertices.map(|vertex| self.slots(vertex));
        let take = |from: usize| {
            [
                first[from],
                second[from] - first[from],
                third[from] - first[from],
            ]
        };
        if let Some(secondary) = self.pipeline.varyings.secondary {
            let from = back.map_or(secondary, |back| back + 4);
            for channel in 0..4 {
                values.set_slot(
                    usize::from(secondary) + channel,
                    take(usize::from(from) + channel),
                );
            }
        }
        let from = back.map_or(slot::COLOR, usize::from);
        let channels = [0, 1, 2, 3].map(|channel| take(from + channel));
        [0, 1, 2].map(|vertex| channels.map(|channel| channel[vertex]))
    }
}
