mod random;

use random::{Program, Random};

use super::{Constants, Registers, Shader};
use crate::limits::{MAX_LOOP_ITERATIONS, MAX_SHADER_NESTING, MAX_SHADER_OPERATIONS};
use crate::shader::interface::{Input, Lookup, Output, Textures, Varying};
use crate::shader::ir::{Axis, Binary, Builder, Unary, Value, Variable};
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Rows, dispatch, every_level};

const INPUTS: usize = 4;
const UNIFORMS: usize = 6;

fn input(builder: &mut Builder, index: usize) -> Value {
    builder.input(Input::Color, index as u8)
}

fn output(builder: &mut Builder, index: usize) -> Variable {
    builder.output(Output::Varying(Varying::Generic(index as u8)), 0)
}

fn texel([s, t, lod]: [f32; 3]) -> [f32; 4] {
    [s + t, t - lod, lod * s, s]
}

/// Gives `texel`, and spoils all that a lookup may.
struct Formula;

impl Textures for Formula {
    fn sample<S: Simd>(&mut self, _: S, lookup: Lookup<'_>, colors: &mut [Rows; 4]) {
        let operands = [
            &lookup.coordinates[0],
            &lookup.coordinates[1],
            lookup.lod.operands()[0],
        ];
        colors.fill([Row([-7.0; LANES]); CHUNK]);
        for row in 0..lookup.count {
            for lane in set_lanes(lookup.live[row]) {
                let color = texel(operands.map(|it| it[row].0[lane]));
                (0..4).for_each(|channel| colors[channel][row].0[lane] = color[channel]);
            }
        }
        lookup.coordinates.fill([Row([-9.0; LANES]); CHUNK]);
    }
}

#[derive(Clone, Copy)]
struct Lane {
    inputs: [u32; INPUTS],
    is_live: bool,
}

/// The outputs of each lane that is left, with one NaN for all.
type Results = Vec<Option<Vec<u32>>>;

fn canonical(bits: u32) -> u32 {
    if f32::from_bits(bits).is_nan() {
        !0
    } else {
        bits
    }
}

/// Runs whole rows of lanes, and checks that every level gives the same.
fn run(shader: &Shader, uniforms: &[u32], lanes: &[Lane]) -> Results {
    let (mut constants, mut registers) = (Constants::default(), Registers::default());
    shader.bind(uniforms, &mut constants).unwrap();
    registers.reserve(shader).unwrap();
    let mut at_each_level = every_level().map(|level| {
        let mut live = [0; CHUNK];
        for (index, lane) in lanes.iter().enumerate() {
            live[index / LANES] |= u16::from(lane.is_live) << (index % LANES);
            for &(input, register) in shader.inputs() {
                let value = f32::from_bits(lane.inputs[usize::from(input.index)]);
                registers[register][index / LANES].0[index % LANES] = value;
            }
        }
        let (count, registers) = (lanes.len() / LANES, &mut registers);
        dispatch!(level, simd => {
            shader.run(simd, &constants, registers, count, &mut live, &mut Formula);
        });
        let result = |index: usize| {
            let (row, lane) = (index / LANES, index % LANES);
            let outputs = shader.outputs().iter();
            let outputs = outputs.map(|it| canonical(registers[it.1][row].int(lane) as u32));
            (live[row] >> lane & 1 == 1).then(|| outputs.collect())
        };
        (0..lanes.len()).map(result).collect::<Results>()
    });
    let first = at_each_level.next().unwrap();
    assert!(at_each_level.all(|it| it == first), "the levels differ");
    first
}

/// Runs a shader of one input and one output.
fn apply(shader: &Shader, inputs: &[f32]) -> Vec<u32> {
    let lane = |input: &f32| Lane {
        inputs: [input.to_bits(); INPUTS],
        is_live: true,
    };
    let results = run(shader, &[], &inputs.iter().map(lane).collect::<Vec<_>>());
    results.into_iter().map(|it| it.unwrap()[0]).collect()
}

fn shader_of(build: impl FnOnce(&mut Builder, Value) -> Value) -> Shader {
    let mut builder = Builder::new(&Default::default());
    let (x, result) = (input(&mut builder, 0), output(&mut builder, 0));
    let value = build(&mut builder, x);
    builder.store(result, value);
    builder.finish().unwrap()
}

/// A program, its uniforms and a chunk, some of whose rows agree in every lane.
fn random_case(seed: u64, has_derivatives: bool) -> (Program, [u32; UNIFORMS], Vec<Lane>) {
    let random = &mut Random(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let program = Program::new(random, has_derivatives);
    let uniforms = [0; UNIFORMS].map(|_| random.float().to_bits());
    let mut lanes: Vec<Lane> = Vec::new();
    for _ in 0..random.of(&[1, 2, 5, 9, CHUNK]) {
        let (agrees, coverage) = (random.below(3) != 0, random.of(&[0, 1, 4, 4]));
        for _ in 0..LANES {
            let inputs = [0; INPUTS].map(|_| random.float().to_bits());
            lanes.push(Lane {
                inputs: lanes
                    .last()
                    .filter(|_| agrees)
                    .map_or(inputs, |it| it.inputs),
                is_live: random.below(4) < coverage,
            });
        }
    }
    (program, uniforms, lanes)
}

#[test]
fn random_programs_give_what_a_plain_evaluator_does() {
    for seed in 0..1500 {
        let (program, uniforms, lanes) = random_case(seed, false);
        let results = run(&program.compile(), &uniforms, &lanes);
        for (lane, result) in lanes.iter().zip(results) {
            let expected = lane
                .is_live
                .then(|| program.evaluate(lane.inputs, &uniforms));
            let expected = (expected.flatten()).map(|it| it.into_iter().map(canonical).collect());
            assert_eq!(result, expected, "seed {seed}: {program:?}");
        }
    }
}

#[test]
fn a_pixel_depends_on_its_own_quad_alone() {
    for seed in 0..600 {
        let (program, uniforms, lanes) = random_case(seed, true);
        let shader = program.compile();
        let together = run(&shader, &uniforms, &lanes);
        for index in (0..lanes.len()).filter(|&it| lanes[it].is_live).step_by(23) {
            let mut row = lanes[index - index % LANES..][..LANES].to_vec();
            (0..LANES).for_each(|lane| row[lane].is_live = lane == index % LANES);
            let alone = run(&shader, &uniforms, &row);
            assert_eq!(alone[index % LANES], together[index], "seed {seed}");
        }
    }
}

#[test]
fn derivatives_are_differences_within_each_quad() {
    let squares: Vec<_> = (0..LANES).map(|lane| (lane * lane) as f32).collect();
    let along = |axis| {
        let shader = shader_of(|builder, x| builder.derivative(axis, x));
        let results = apply(&shader, &squares).into_iter();
        results
            .map(|it| f32::from_bits(it) as i32)
            .collect::<Vec<_>>()
    };
    assert_eq!(along(Axis::X)[..8], [1, 1, 5, 5, 9, 9, 13, 13]);
    assert_eq!(along(Axis::Y)[4..12], [16, 24, 32, 40, 80, 88, 96, 104]);
}

#[test]
fn each_lane_has_its_own_cap_on_all_its_loops() {
    // The first loop runs as often as the input says. The second is endless, and counts.
    let shader = shader_of(|builder, limit| {
        let one = builder.float(1.0);
        let [first, second] = [Value::ZERO; 2].map(|it| builder.variable(it));
        for counter in [first, second] {
            let label = builder.begin_loop();
            let count = builder.load(counter);
            if counter == first {
                let is_over = builder.binary(Binary::LessEqual, limit, count);
                builder.begin_if(is_over);
                builder.exit(label);
                builder.end();
            }
            let next = builder.add(count, one);
            builder.store(counter, next);
            builder.end();
        }
        let [first, second] = [first, second].map(|it| builder.load(it));
        builder.dot(&[first, second], &[one, one])
    });
    let mut limits = [0.0; LANES];
    limits[..3].copy_from_slice(&[5.0, 40_000.0, f32::INFINITY]);
    let totals = apply(&shader, &limits).into_iter();
    let over: Vec<_> = (totals.map(|it| f32::from_bits(it) as u32 - MAX_LOOP_ITERATIONS)).collect();
    // A lane that has reached the cap passes through each later loop once.
    assert_eq!(over[..4], [0, 0, 1, 0]);
}

#[test]
fn a_variable_that_loops_only_copy_keeps_its_value() {
    let shader = shader_of(|builder, x| {
        let variable = builder.variable(x);
        let (outer, _) = (builder.begin_loop(), builder.begin_loop());
        let value = builder.load(variable);
        builder.store(variable, value);
        builder.exit(outer);
        builder.end();
        builder.end();
        builder.load(variable)
    });
    assert_eq!(apply(&shader, &[2.0; LANES])[0], 2_f32.to_bits());
}

#[test]
fn what_depends_on_uniforms_alone_costs_nothing_for_each_lane() {
    let shader = shader_of(|builder, x| {
        let uniform = builder.uniform(3);
        let sine = builder.unary(Unary::Sin, uniform);
        let (scale, unused) = (builder.mul(sine, uniform), input(builder, 1));
        builder.unary(Unary::Exp2, unused);
        let product = builder.mul(x, scale);
        builder.add(product, sine)
    });
    assert_eq!(shader.bytecode.operations.len(), 1);
    assert_eq!(shader.inputs().len(), 1);
    assert_eq!(shader.uniforms().first(), Some(&(3..4)));
}

#[test]
fn the_longest_and_deepest_shaders_compile_on_a_small_stack() {
    let build = |length: usize, depth: usize| {
        let mut builder = Builder::new(&Default::default());
        let (x, result) = (input(&mut builder, 0), output(&mut builder, 0));
        let test = builder.binary(Binary::Less, Value::ZERO, x);
        (0..depth).for_each(|_| builder.begin_if(test));
        let sum = (0..length).fold(x, |sum, _| builder.add(sum, x));
        builder.store(result, sum);
        (0..depth).for_each(|_| builder.end());
        builder.finish()
    };
    let work = move || {
        let length = MAX_SHADER_OPERATIONS - 8 * MAX_SHADER_NESTING;
        let shader = build(length, MAX_SHADER_NESTING - 1).unwrap();
        assert_eq!(
            apply(&shader, &[1.0; LANES])[0],
            (length as f32 + 1.0).to_bits()
        );
        assert_eq!(build(10_000, 1).unwrap().registers, 4);
        assert!(build(MAX_SHADER_OPERATIONS, 1).is_err());
        assert!(build(1, MAX_SHADER_NESTING + 2).is_err());
    };
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    thread.spawn(work).unwrap().join().unwrap();
}
