//! A fragment shader in place of texturing, the colour sum and fog (GL 2.1 §3.11).

use super::interpolate::{self, Fragments, Primitives, evaluate};
use super::{Block, DepthScale, Extras, Pipeline, Varyings, slot};
use crate::limits::MAX_DRAW_BUFFERS;
use crate::shader::interface::{Component, Input, Output, Varying};
use crate::shader::{Register, Registers, Shader};
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Color, Colors, Rows};

/// Where one component of a shader's inputs comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Origin {
    Slot(usize),
    /// The magnitude of a slot: the fog distance, which the vertices give as eye z.
    Magnitude(usize),
    /// A channel of the primary colour, which a pixel rectangle gives for each pixel.
    Primary(usize),
    /// Window x or y.
    Window(usize),
    Depth,
    InverseW,
    Facing,
    Constant(f32),
}

/// The registers of the channels that are written.
type Channels = [Option<Register>; 4];

/// How a shader's inputs and outputs meet the slots and the draw buffers.
#[derive(Debug, PartialEq)]
pub struct Shading {
    inputs: Vec<(Register, Origin)>,
    /// Those that are taken at the sample's place, which is always within the primitive.
    centroids: Vec<(Register, Origin)>,
    colors: [Channels; MAX_DRAW_BUFFERS],
    /// Whether the first colour goes to every draw buffer.
    pub broadcasts: bool,
    pub depth: Option<Register>,
    pub discards: bool,
}

/// What the blocks of a chunk were made from.
#[derive(Clone, Copy)]
pub struct Chunk<'a> {
    pub pipeline: &'a Pipeline,
    pub fragments: Fragments<'a>,
    pub kind: Extras,
    pub extras: &'a [Row],
    /// The tile's first pixel.
    pub corner: [i32; 2],
}

impl Shading {
    /// Takes the slots that `shader` reads. `fog_is_signed` if the vertices give eye z for fog.
    pub fn new(
        shader: &Shader,
        varyings: &mut Varyings,
        multisample: bool,
        fog_is_signed: bool,
    ) -> Self {
        varyings.add_inputs(shader.inputs().iter().map(|&(input, _)| input));
        let (mut inputs, mut centroids) = (Vec::new(), Vec::new());
        for &(Component { vector, index }, register) in shader.inputs() {
            let index = usize::from(index);
            let from =
                |first: Option<u8>| first.map(|first| Origin::Slot(usize::from(first) + index));
            let origin = match (vector, index) {
                (Input::FragCoord, 0 | 1) => Some(Origin::Window(index)),
                (Input::FragCoord, 2) => Some(Origin::Depth),
                (Input::FragCoord, _) => Some(Origin::InverseW),
                (Input::Facing, 0) => Some(Origin::Facing),
                (Input::PointCoord, 0 | 1) => from(varyings.point_coord),
                (Input::Color, _) => Some(Origin::Primary(index)),
                (Input::SecondaryColor, _) => from(varyings.secondary),
                (Input::Varying(varying) | Input::Centroid(varying), _) => {
                    let signed = fog_is_signed && varying == Varying::FogCoord;
                    let origin = if signed {
                        Origin::Magnitude
                    } else {
                        Origin::Slot
                    };
                    varyings.slot(varying, index).map(origin)
                }
                _ => None,
            };
            let origin = origin.unwrap_or(Origin::Constant(f32::from(u8::from(index == 3))));
            match vector {
                Input::Centroid(_) if multisample => centroids.push((register, origin)),
                _ => inputs.push((register, origin)),
            }
        }
        let channels =
            |vector| [0, 1, 2, 3].map(|index| shader.output(Component { vector, index }));
        let broadcasts = shader.writes(Output::FragColor);
        Self {
            inputs,
            centroids,
            colors: std::array::from_fn(|buffer| match broadcasts {
                true => channels(Output::FragColor),
                false => channels(Output::FragData(buffer as u8)),
            }),
            broadcasts,
            depth: channels(Output::FragDepth)[0],
            discards: shader.discards(),
        }
    }

    /// A draw buffer that gets no colour is left as it is.
    pub fn writes(&self, draw_buffer: usize) -> bool {
        self.colors[draw_buffer].iter().any(Option::is_some)
    }

    /// Whether any input differs between the samples of a pixel.
    pub fn reads_sample(&self) -> bool {
        !self.centroids.is_empty()
            || self
                .inputs
                .iter()
                .any(|(_, origin)| matches!(origin, Origin::Depth))
    }

    /// Fills the shader's input registers. `spare` is working memory, and `sample` is the sample's
    /// offset in pixels.
    #[inline(always)]
    pub fn load_inputs<S: Simd>(
        &self,
        simd: S,
        chunk: Chunk<'_>,
        sample: [f32; 2],
        spare: &mut [Rows; 2],
        registers: &mut Registers,
    ) {
        load(simd, &self.inputs, chunk, registers);
        if !self.centroids.is_empty() {
            let Fragments {
                blocks, primitives, ..
            } = chunk.fragments;
            interpolate::weights_beside(simd, blocks, primitives, sample, spare);
            let fragments = Fragments {
                weights: spare,
                ..chunk.fragments
            };
            load(
                simd,
                &self.centroids,
                Chunk { fragments, ..chunk },
                registers,
            );
        }
    }

    /// The colours that the shader has given a draw buffer, for `count` blocks.
    #[inline(never)]
    #[simd]
    pub fn store_colors<S: Simd, C: Color<S>>(
        &self,
        simd: S,
        draw_buffer: usize,
        count: usize,
        registers: &Registers,
        colors: &mut Colors,
    ) {
        static MISSING: [Rows; 2] = [[Row::ZERO; CHUNK], [Row([1.0; LANES]); CHUNK]];
        let channel = |index: usize| match self.colors[draw_buffer][index] {
            Some(register) => &registers[register],
            None => &MISSING[index / 3],
        };
        let [red, green, blue, alpha] = [channel(0), channel(1), channel(2), channel(3)];
        for index in 0..count.min(CHUNK) {
            let (red, green) = (red[index].floats(simd), green[index].floats(simd));
            let (blue, alpha) = (blue[index].floats(simd), alpha[index].floats(simd));
            C::from_floats([red, green, blue, alpha]).store(colors, index);
        }
    }
}

#[inline(never)]
#[simd]
fn load<S: Simd>(
    simd: S,
    inputs: &[(Register, Origin)],
    chunk: Chunk<'_>,
    registers: &mut Registers,
) {
    let Chunk {
        fragments, extras, ..
    } = chunk;
    let (primitives, scale) = (fragments.primitives, chunk.pipeline.depth_scale);
    for &(register, origin) in inputs {
        let rows = &mut registers[register];
        // The loop is compiled once for each origin, so that it has no choice to make.
        macro_rules! each_block {
            (|$index:pat_param, $block:pat_param| $value:expr) => {
                for index in fragments.indices() {
                    let ($index, $block) = (index, fragments.blocks[index]);
                    rows[index] = Row::of($value);
                }
            };
        }
        match (origin, chunk.kind) {
            (Origin::Primary(channel), Extras::Colors) => {
                each_block!(|index, _| extras[fragments.first_extra(index) + channel].floats(simd))
            }
            (Origin::Primary(channel), Extras::PackedColors) => each_block!(|index, _| {
                let pixels = extras[fragments.first_extra(index)].ints(simd);
                float(pixels >> (8 * channel as u32) & 0xFF) / 255.0
            }),
            (Origin::Primary(channel), _) => {
                each_block!(|index, _| interpolated(simd, fragments, index, slot::COLOR + channel))
            }
            (Origin::Slot(slot), _) => {
                each_block!(|index, _| interpolated(simd, fragments, index, slot))
            }
            (Origin::Magnitude(slot), _) => {
                each_block!(|index, _| interpolated(simd, fragments, index, slot).abs())
            }
            (Origin::Window(axis), _) => {
                each_block!(
                    |_, block| block.positions(simd)[axis % 2] + (chunk.corner[axis] as f32 + 0.5)
                )
            }
            (Origin::Depth, Extras::Depths) => {
                each_block!(|index, _| scale.window(
                    splat(simd, 0.0),
                    extras[fragments.first_extra(index)].ints(simd)
                ))
            }
            (Origin::Depth, _) => {
                each_block!(|_, block| window_depth(simd, primitives, block, scale))
            }
            (Origin::InverseW, _) => each_block!(|_, block| {
                let planes = primitives.planes(block);
                evaluate(planes.inverse_w, planes.offsets(simd, block))
            }),
            (Origin::Facing, _) => each_block!(|_, block| {
                splat(
                    simd,
                    if primitives.values(block).back_facing {
                        -1.0
                    } else {
                        1.0
                    },
                )
            }),
            (Origin::Constant(value), _) => each_block!(|_, _| splat(simd, value)),
        }
    }
}

#[inline(always)]
fn interpolated<S: Simd>(
    simd: S,
    fragments: Fragments<'_>,
    index: usize,
    slot: usize,
) -> Floats<S> {
    let (at, weights) = fragments.get(simd, index);
    at.value(slot, weights)
}

#[inline(always)]
fn window_depth<S: Simd>(
    simd: S,
    primitives: &Primitives,
    block: Block,
    scale: DepthScale,
) -> Floats<S> {
    let planes = primitives.planes(block);
    let base = Ints::splat(simd, planes.depth_base.to_bits() as i32);
    scale.window(evaluate(planes.depth, planes.offsets(simd, block)), base)
}
