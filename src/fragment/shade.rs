//! The order of the stages that give a chunk of blocks their colours and write them.

use super::combine::{self, PRIMARY, RESULT, Registers, texture_register};
use super::interpolate::{self, Fragments, Primitives, Variation};
use super::pipeline::AlphaTest;
use super::run::{Run, Source};
use super::shaded::{Chunk, Shading};
use super::together::Samples;
use super::{Block, Extras, Tile, fog, slot};
use crate::limits::SUBPIXEL_BITS;
use crate::shader;
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Color, Colors, Narrow, Rows, Wide, load_words};
use crate::texture::sample::{Coordinates, Lod, SamplerScratch, Wanted};

/// Working memory of the stages.
#[derive(bytemuck::Zeroable)]
pub struct Scratch {
    weights: [Rows; 2],
    coordinates: Coordinates,
    sampler: SamplerScratch,
    registers: Registers,
    machine: Option<Box<shader::Registers>>,
    pub short_of_memory: bool,
}

/// What the blocks of a run refer to.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub tile: &'a Tile<'a>,
    pub primitives: &'a Primitives,
    pub extras: &'a [Row],
    /// What a shader has written for the blocks of a chunk.
    pub shaded_depths: Option<&'a [Row]>,
}

/// Shades and writes at most `CHUNK` blocks.
pub fn shade<S: Simd>(
    simd: S,
    run: &Run<'_>,
    around: Surroundings<'_>,
    blocks: &mut [Block],
    scratch: &mut Scratch,
    samples: &mut Samples<'_>,
) {
    let pipeline = run.source.pipeline;
    if run.is_flat() {
        for output in &pipeline.outputs {
            samples.each(around.tile, blocks, |sample| {
                output.write_flat(simd, sample, around.primitives)
            });
        }
    } else if pipeline.wide {
        shade_in::<S, Wide<S>>(simd, run, around, blocks, scratch, samples);
    } else {
        shade_in::<S, Narrow<S>>(simd, run, around, blocks, scratch, samples);
    }
}

fn shade_in<S: Simd, C: Color<S>>(
    simd: S,
    run: &Run<'_>,
    around: Surroundings<'_>,
    blocks: &mut [Block],
    scratch: &mut Scratch,
    samples: &mut Samples<'_>,
) {
    let pipeline = run.source.pipeline;
    if let Some(shading) = &pipeline.shading {
        return shade_by_program::<S, C>(simd, run, shading, around, blocks, scratch, samples);
    }
    let Scratch {
        weights,
        coordinates,
        sampler,
        registers,
        ..
    } = scratch;
    samples.warm();
    if run.variation != Variation::None || pipeline.varyings.len > super::Varyings::PLAIN.len {
        interpolate::weights(simd, blocks, around.primitives, weights);
    }
    samples.warm();
    let fragments = Fragments {
        blocks,
        primitives: around.primitives,
        weights,
    };
    if pipeline.index_mode {
        shade_index(simd, run, fragments, around.extras, &mut registers[PRIMARY]);
    } else {
        match run.source.extras {
            _ if !pipeline.reads_primary => {}
            Extras::Colors | Extras::PackedColors => {
                given_color::<S, C>(
                    simd,
                    run.source.extras,
                    fragments,
                    around.extras,
                    &mut registers[PRIMARY],
                );
            }
            _ => interpolate::primary_color::<S, C>(
                simd,
                fragments,
                run.variation,
                &mut registers[PRIMARY],
            ),
        }
        if !pipeline.units.is_empty() {
            let live = live_pixels(simd, fragments.blocks);
            for unit in &pipeline.units {
                let projective = run.source.projective && !unit.sampler.is_cube();
                interpolate::tex_coords(simd, fragments, unit.slots, projective, coordinates);
                let wanted = Wanted {
                    count: blocks.len(),
                    live: &live,
                    lod: Lod::Implicit,
                };
                unit.sampler.sample::<S, C>(
                    simd,
                    pipeline.seamless,
                    wanted,
                    coordinates,
                    sampler,
                    &mut registers[texture_register(unit.index)],
                );
            }
            for env in pipeline
                .units
                .iter()
                .filter_map(|unit| unit.environment.as_ref())
            {
                combine::apply::<S, C>(simd, env, pipeline.clamp, blocks.len(), registers);
            }
        }
        finish_color::<S, C>(
            simd,
            run,
            fragments,
            around.extras,
            &mut coordinates[0],
            &mut registers[pipeline.textured],
        );
    }

    samples.warm();
    let colors = &mut registers[pipeline.textured];
    late_tests::<S, C>(simd, run, around, blocks, colors, samples);
    for output in &pipeline.outputs {
        samples.each(around.tile, blocks, |sample| {
            output.write::<S, C>(simd, sample, colors)
        });
    }
}

#[inline(never)]
fn shade_by_program<S: Simd, C: Color<S>>(
    simd: S,
    run: &Run<'_>,
    shading: &Shading,
    around: Surroundings<'_>,
    blocks: &mut [Block],
    scratch: &mut Scratch,
    samples: &mut Samples<'_>,
) {
    let (pipeline, count) = (run.source.pipeline, blocks.len());
    let Some(bound) = run.source.shader else {
        return;
    };
    let machine = scratch.machine.get_or_insert_default();
    if machine.reserve(&bound.program.shader).is_err() {
        scratch.short_of_memory = true;
        return;
    }
    interpolate::weights(simd, blocks, around.primitives, &mut scratch.weights);
    let chunk = Chunk {
        pipeline,
        fragments: Fragments {
            blocks,
            primitives: around.primitives,
            weights: &scratch.weights,
        },
        kind: run.source.extras,
        extras: around.extras,
        corner: [around.tile.area.x0, around.tile.area.y0],
    };
    let sample = (pipeline.sample_offset(around.tile))
        .map(|offset| offset as f32 / (1 << SUBPIXEL_BITS) as f32);
    let [spare @ .., _] = &mut scratch.coordinates;
    shading.load_inputs(simd, chunk, sample, spare, machine);
    samples.warm();
    let mut live = live_pixels(simd, blocks);
    bound.run(simd, count, &mut live, machine, &mut scratch.sampler);
    for (block, live) in blocks.iter_mut().zip(live) {
        block.mask = live;
    }

    let (colors, primitives, weights) = (
        &mut scratch.registers[PRIMARY],
        around.primitives,
        &scratch.weights,
    );
    let spare = &mut scratch.coordinates[0];
    let mut take_colors = |draw_buffer: usize, blocks: &[Block], colors: &mut Colors| {
        shading.store_colors::<S, C>(simd, draw_buffer, count, machine, colors);
        finish_color::<S, C>(
            simd,
            run,
            Fragments {
                blocks,
                primitives,
                weights,
            },
            around.extras,
            spare,
            colors,
        );
    };
    samples.warm();
    take_colors(0, blocks, colors);
    let shaded_depths = shading.depth.map(|register| &machine[register][..]);
    late_tests::<S, C>(
        simd,
        run,
        Surroundings {
            shaded_depths,
            ..around
        },
        blocks,
        colors,
        samples,
    );
    for output in &pipeline.outputs {
        // The outputs are in the order of the draw buffers.
        if !shading.broadcasts && output.draw_buffer != 0 {
            take_colors(output.draw_buffer, blocks, colors);
            if pipeline.alpha_to_one {
                alpha_to_one::<S, C>(simd, count, colors);
            }
        }
        samples.each(around.tile, blocks, |sample| {
            output.write::<S, C>(simd, sample, colors)
        });
    }
}

#[simd]
fn live_pixels<S: Simd>(simd: S, blocks: &[Block]) -> [u16; CHUNK] {
    let (first, second) = blocks.split_at(blocks.len().min(LANES));
    let first = load_words(simd, bytemuck::cast_slice(first));
    first
        .narrow(load_words(simd, bytemuck::cast_slice(second)))
        .to_array()
}

/// The per-fragment operations that need the colour, and the tests that have waited for them.
#[inline(always)]
fn late_tests<S: Simd, C: Color<S>>(
    simd: S,
    run: &Run<'_>,
    around: Surroundings<'_>,
    blocks: &mut [Block],
    colors: &mut Colors,
    samples: &mut Samples<'_>,
) {
    let pipeline = run.source.pipeline;
    if pipeline.alpha_to_coverage {
        alpha_to_coverage::<S, C>(simd, around.tile, blocks, colors);
    }
    if pipeline.alpha_to_one {
        alpha_to_one::<S, C>(simd, blocks.len(), colors);
    }
    if let Some(test) = pipeline.alpha_test {
        alpha_test::<S, C>(simd, test, blocks, colors);
    }
    if pipeline.tests_wait {
        run.test(simd, &pipeline.tests, around, blocks, samples);
        run.count(around.tile, blocks, samples);
    }
}

/// The steps between texturing and the per-fragment operations.
#[inline(always)]
fn finish_color<S: Simd, C: Color<S>>(
    simd: S,
    run: &Run<'_>,
    fragments: Fragments<'_>,
    extras: &[Row],
    spare: &mut Rows,
    colors: &mut Colors,
) {
    let Source {
        pipeline,
        extras: kind,
        ..
    } = run.source;
    let sums = pipeline.varyings.secondary.is_some();
    if C::WIDE || sums || pipeline.fog.is_some() || kind == Extras::Coverage {
        sum_fog_and_cover::<S, C>(simd, run, fragments, extras, spare, colors);
    }
}

#[simd]
fn sum_fog_and_cover<S: Simd, C: Color<S>>(
    simd: S,
    run: &Run<'_>,
    fragments: Fragments<'_>,
    extras: &[Row],
    spare: &mut Rows,
    colors: &mut Colors,
) {
    let pipeline = run.source.pipeline;
    // An environment has clamped its result.
    let mut in_range = pipeline.textured == RESULT;
    if let (Some(first), None) = (pipeline.varyings.secondary, &pipeline.shading) {
        interpolate::color_sum::<S, C>(simd, fragments, first.into(), colors);
        in_range = false;
    }
    if C::WIDE && pipeline.clamp && !in_range {
        for index in fragments.indices() {
            C::load(simd, colors, index)
                .clamped(0.0)
                .store(colors, index);
        }
    }
    if let Some(fog) = pipeline.fog {
        fog::apply::<S, C>(simd, fog, fragments, spare, colors);
    }
    if run.source.extras == Extras::Coverage {
        // GL 1.5 §3.11.
        let one = splat(simd, 1.0);
        for index in fragments.indices() {
            let coverage = extras[fragments.first_extra(index)].floats(simd);
            C::load(simd, colors, index)
                .times(C::from_floats([one, one, one, coverage]))
                .store(colors, index);
        }
    }
}

#[inline(never)]
#[simd]
fn given_color<S: Simd, C: Color<S>>(
    simd: S,
    kind: Extras,
    fragments: Fragments<'_>,
    extras: &[Row],
    colors: &mut Colors,
) {
    for index in fragments.indices() {
        let rows = &extras[fragments.first_extra(index)..];
        if kind == Extras::PackedColors {
            C::from_rgba8(rows[0].ints(simd).bitcast())
        } else {
            C::from_floats([
                rows[0].floats(simd),
                rows[1].floats(simd),
                rows[2].floats(simd),
                rows[3].floats(simd),
            ])
        }
        .store(colors, index);
    }
}

/// Beyond this a float has no fraction, and its low bits mean nothing.
const GREATEST_INDEX: f32 = (1 << 30) as f32;

/// The nearest whole index, in the bits that a buffer has. `shade_index` does the same.
pub fn whole_index(index: f32) -> u32 {
    let index = if index > -GREATEST_INDEX {
        index.min(GREATEST_INDEX)
    } else {
        -GREATEST_INDEX
    };
    let below = libm::floorf(index);
    (below as i32 + i32::from(index - below >= 0.5)) as u32 & 0xFF
}

/// Colour-index fragments, with fog and antialiasing. The index goes on as a byte of red.
#[inline(never)]
#[simd]
fn shade_index<S: Simd>(
    simd: S,
    run: &Run<'_>,
    fragments: Fragments<'_>,
    extras: &[Row],
    colors: &mut Colors,
) {
    for index in fragments.indices() {
        let (at, weights) = fragments.get(simd, index);
        let extra = fragments.first_extra(index);
        let mut value = match run.source.extras {
            Extras::Colors => extras[extra].floats(simd),
            _ if run.variation != Variation::None => at.value(slot::COLOR, weights),
            _ => splat(simd, at.slot(slot::COLOR)[0]),
        };
        if let Some(fog) = &run.source.pipeline.fog {
            value += (splat(simd, 1.0) - fog.factor(simd, fragments, index)) * fog.index;
        }
        let value = clamp(value, -GREATEST_INDEX, GREATEST_INDEX);
        let below: Ints<S> = value.floor().to_int();
        let mut whole = (value - float(below)).simd_ge(0.5).select(below + 1, below);
        if run.source.extras == Extras::Coverage {
            // Coverage replaces the four lowest bits (GL 1.5 §3.2).
            whole = whole & !15 | round(extras[extra].floats(simd) * 15.0);
        }
        Narrow::from_rgba8((whole & 0xFF).bitcast()).store(colors, index);
    }
}

/// GL 1.5 §4.1.3.
#[inline(never)]
#[simd]
fn alpha_to_coverage<S: Simd, C: Color<S>>(
    simd: S,
    tile: &Tile<'_>,
    blocks: &mut [Block],
    colors: &Colors,
) {
    let threshold = (tile.sample as f32 + 0.5) / tile.samples as f32;
    for (index, block) in blocks.iter_mut().enumerate().take(CHUNK) {
        block.mask &= bits(C::load(simd, colors, index).floats()[3].simd_ge(threshold));
    }
}

#[inline(never)]
#[simd]
fn alpha_to_one<S: Simd, C: Color<S>>(simd: S, count: usize, colors: &mut Colors) {
    for index in 0..count.min(CHUNK) {
        let color = C::load(simd, colors, index);
        color
            .with_alpha_of(C::splat(simd, [1.0; 4]))
            .store(colors, index);
    }
}

/// GL 1.5 §4.1.4. The reference is converted as a colour component is.
#[inline(never)]
#[simd]
fn alpha_test<S: Simd, C: Color<S>>(
    simd: S,
    test: AlphaTest,
    blocks: &mut [Block],
    colors: &Colors,
) {
    let zero = Ints::splat(simd, 0);
    let reference: Ints<S> = (C::splat(simd, [test.reference; 4]).rgba8() >> 24).bitcast();
    for (index, block) in blocks.iter_mut().enumerate().take(CHUNK) {
        let color = C::load(simd, colors, index);
        let difference = if C::WIDE && !test.in_bytes {
            let alpha = color.floats()[3];
            alpha.simd_lt(test.reference).select(
                zero - 1,
                alpha.simd_eq(test.reference).select(zero, zero + 1),
            )
        } else {
            (color.rgba8() >> 24).bitcast::<Ints<S>>() - reference
        };
        block.mask &= bits(test.comparison.holds(difference, zero));
    }
}
