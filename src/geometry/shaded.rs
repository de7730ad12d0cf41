//! The vertex stage when a shader takes its place (GL 2.1 §2.15.4).

use std::sync::Arc;

use super::transform::{Finisher, Summary, store_colors};
use super::{Draw, Scratch};
use crate::enums::{Attribute, AttributeSet, Side};
use crate::fragment::{Varyings, VertexRow, slot};
use crate::shader::interface::{Component, Input, Output, Varying};
use crate::shader::{Bound, Register, Registers, Shader};
use crate::simd::CHUNK;
use crate::simd::prelude::*;
use crate::sys::memory::OutOfMemory;

/// A component of a shader's results.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Value {
    Written(Register),
    /// What is not written comes from (0, 0, 0, 1).
    Missing(f32),
}

impl Value {
    #[inline(always)]
    fn at<S: Simd>(self, simd: S, registers: &Registers, row: usize) -> Floats<S> {
        match self {
            Self::Written(register) => registers[register][row].floats(simd),
            Self::Missing(value) => splat(simd, value),
        }
    }
}

#[inline(always)]
fn load<S: Simd, const N: usize>(
    simd: S,
    values: &[Value; N],
    registers: &Registers,
    row: usize,
) -> [Floats<S>; N] {
    let mut loaded = [splat(simd, 0.0); N];
    for (loaded, value) in loaded.iter_mut().zip(values) {
        *loaded = value.at(simd, registers, row);
    }
    loaded
}

/// How a shader's inputs and outputs meet the attributes and the slots of a vertex.
#[derive(Debug, PartialEq)]
pub struct Shading {
    pub shader: Arc<Shader>,
    /// The register of each component that is read.
    attributes: Vec<(Attribute, [Option<Register>; 4])>,
    position: [Value; 4],
    clip_vertex: Option<[Value; 4]>,
    /// By `Side`, the primary colour and then the secondary one.
    colors: [[Value; 8]; 2],
    /// The other slots.
    copies: Vec<(usize, Value)>,
}

impl Shading {
    pub fn new(shader: Arc<Shader>, varyings: &Varyings, point_size: Option<u8>) -> Self {
        let mut attributes: Vec<(Attribute, [Option<Register>; 4])> = Vec::new();
        for &(Component { vector, index }, register) in shader.inputs() {
            let attribute = match vector {
                Input::Attribute(attribute) => attribute,
                _ => Attribute::InstanceId,
            };
            // Attributes that a program has bound to one location read a component twice.
            let is_free = |&(known, places): &(Attribute, [Option<Register>; 4])| {
                known == attribute && places[usize::from(index)].is_none()
            };
            let known = attributes.iter().position(is_free);
            let place = known.unwrap_or_else(|| {
                attributes.push((attribute, [None; 4]));
                attributes.len() - 1
            });
            attributes[place].1[usize::from(index)] = Some(register);
        }

        let value = |vector: Output, index: usize| {
            let index = index as u8;
            let missing = Value::Missing(f32::from(u8::from(index == 3)));
            (shader.output(Component { vector, index })).map_or(missing, Value::Written)
        };
        let vector = |vector: Output| std::array::from_fn(|index| value(vector, index));
        // A shader that writes no back colour most likely means the front one for both.
        let color = |name: fn(Side) -> Output, side: Side, index: usize| {
            let side = if shader.writes(name(side)) {
                side
            } else {
                Side::Front
            };
            value(name(side), index)
        };
        let colors = [Side::Front, Side::Back].map(|side| {
            std::array::from_fn(|index| match index {
                0..4 => color(Output::Color, side, index),
                _ => color(Output::SecondaryColor, side, index - 4),
            })
        });

        let texture = (0..varyings.tex.len() as u8).map(Varying::TexCoord);
        let generic = (0..Varyings::MOST_GENERIC).map(Varying::Generic);
        let mut copies = Vec::new();
        for varying in texture.chain(generic).chain([Varying::FogCoord]) {
            copies.extend((0..4).filter_map(|index| {
                let slot = varyings.slot(varying, index)?;
                Some((slot, value(Output::Varying(varying), index)))
            }));
        }
        copies.extend(point_size.map(|slot| (slot.into(), value(Output::PointSize, 0))));
        Self {
            attributes,
            position: vector(Output::Position),
            clip_vertex: (shader.writes(Output::ClipVertex)).then(|| vector(Output::ClipVertex)),
            colors,
            copies,
            shader,
        }
    }

    pub fn inputs(&self) -> AttributeSet {
        (self.attributes.iter()).fold(0, |set, (attribute, _)| set | attribute.bit())
    }

    /// As `transform::transform`.
    #[inline(never)]
    #[simd]
    pub fn run<S: Simd>(
        &self,
        simd: S,
        draw: &Draw<'_>,
        bound: &Bound,
        scratch: &mut Scratch,
        output: &mut Vec<VertexRow>,
    ) -> Result<Summary, OutOfMemory> {
        let (recipe, inputs) = (draw.recipe, &draw.inputs);
        let Scratch {
            clipping,
            slots,
            registers,
            sampler,
        } = scratch;
        registers.reserve(&self.shader)?;
        let sampler = match sampler {
            Some(sampler) => sampler,
            None => {
                sampler.insert(bytemuck::try_zeroed_box().map_err(|()| OutOfMemory::Exhausted)?)
            }
        };
        // Without a clip vertex, the planes move to where the position is, as in other drivers.
        let mut planes = recipe.user_planes.clone();
        if self.clip_vertex.is_none() {
            for plane in &mut planes {
                let moved = draw.projection.transform_plane(plane.map(f64::from));
                *plane = moved.map(|part| part as f32);
            }
        }
        let mut finisher = Finisher::new(simd, recipe, clipping, slots, output);
        for start in (0..inputs.count).step_by(CHUNK * LANES) {
            let firsts = (start..inputs.count).step_by(LANES).take(CHUNK);
            let mut live = [0; CHUNK];
            for (live, first) in live.iter_mut().zip(firsts.clone()) {
                *live = u16::MAX >> LANES.saturating_sub(inputs.count - first);
            }
            for (attribute, places) in &self.attributes {
                for (row, first) in firsts.clone().enumerate() {
                    for (place, &values) in places.iter().zip(&inputs.load(simd, *attribute, first))
                    {
                        if let Some(register) = *place {
                            registers[register][row] = Row::of(values);
                        }
                    }
                }
            }
            bound.run(simd, firsts.len(), &mut live, registers, sampler);
            for (row, first) in firsts.enumerate() {
                let position = load(simd, &self.position, registers, row);
                let clip_vertex = match &self.clip_vertex {
                    Some(values) => load(simd, values, registers, row),
                    None => position,
                };
                finisher.place(first..inputs.count, position, clip_vertex, &planes);
                let (slots, secondary) = (&mut *finisher.slots, recipe.varyings.secondary);
                let front = load(simd, &self.colors[0], registers, row);
                store_colors(
                    recipe,
                    front,
                    slot::COLOR,
                    secondary.map(usize::from),
                    slots,
                );
                if let Some(first) = recipe.rules.back_colors.map(usize::from) {
                    let back = load(simd, &self.colors[1], registers, row);
                    store_colors(recipe, back, first, secondary.map(|_| first + 4), slots);
                }
                for &(slot, value) in &self.copies {
                    slots[slot] = Row::of(value.at(simd, registers, row));
                }
                finisher.append(first..inputs.count);
            }
        }
        // Whether q is 1 matters only to fixed-function texturing, which seldom follows a shader.
        Ok(finisher.finish(true))
    }
}
