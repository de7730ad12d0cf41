//! The tests against the specification's words, a pixel at a time.

use std::array::from_fn;
use std::sync::Arc;

use fastrand::Rng;

use super::*;
use crate::enums::StencilOp;
use crate::format::{BaseFormat, Format};
use crate::simd::at_every_level;
use crate::state::StencilFace;
use crate::surface::{Idle, Image, Plane, TargetLease};

const FORMATS: [Format; 3] = [Format::DEPTH16, Format::DEPTH24, Format::DEPTH32];

fn holds(func: Compare, incoming: i32, stored: i32) -> bool {
    let (less, equal, greater) = (incoming < stored, incoming == stored, incoming > stored);
    [false, less, equal, !greater, greater, !equal, !less, true][func as usize]
}

/// GL 1.5 §4.1.5.
fn updated(face: &StencilFace, op: StencilOp, stored: u8) -> u8 {
    let value = match op {
        StencilOp::Keep => stored,
        StencilOp::Zero => 0,
        StencilOp::Replace => face.reference.clamp(0, 255) as u8,
        StencilOp::Increment => stored.saturating_add(1),
        StencilOp::Decrement => stored.saturating_sub(1),
        StencilOp::Invert => !stored,
        StencilOp::IncrementWrap => stored.wrapping_add(1),
        StencilOp::DecrementWrap => stored.wrapping_sub(1),
    };
    let mask = face.write_mask as u8;
    value & mask | stored & !mask
}

/// A window depth that is a whole number of steps in every fixed-point format.
fn depth_of(fifths: i32) -> f32 {
    fifths as f32 / 5.0
}

fn stored_of(format: Format, fifths: i32) -> i32 {
    match format.element {
        Element::Depth16 => 0xFFFF / 5 * fifths,
        Element::Depth24 => 0xFF_FFFF / 5 * fifths,
        _ => depth_of(fifths).to_bits() as i32,
    }
}

fn target(depth: Option<Format>, stencil: bool) -> Target {
    let plane = |format, base| Plane::whole(Arc::new(Image::new(format, base, 4, 4, 1).unwrap()));
    Target {
        width: 4,
        height: 4,
        samples: 1,
        color: Vec::new(),
        depth: depth.map(|format| plane(format, BaseFormat::Depth)),
        stencil: stencil.then(|| plane(Format::STENCIL8, BaseFormat::Stencil)),
        index_mode: false,
        deep: false,
        may_be_sampled: false,
    }
}

fn random_state(random: &mut Rng) -> State {
    use StencilOp::*;
    let compare = |random: &mut Rng| Compare::try_from(crate::gl::GL_NEVER + random.u32(..8));
    let ops = [
        Keep,
        Keep,
        Keep,
        Zero,
        Replace,
        Increment,
        Decrement,
        Invert,
        IncrementWrap,
        DecrementWrap,
    ];
    let mut state = State::default();
    (state.depth.enabled, state.depth.write) = (random.u8(..4) > 0, random.bool());
    (state.depth.func, state.depth.bounds_test) = (compare(random).unwrap(), random.u8(..4) == 0);
    (state.depth.bounds, state.viewport.depth_range) = ([0.2, 0.6], [0.8, 0.2]);
    (state.transform.depth_clamp, state.stencil.enabled) = (random.bool(), random.bool());
    for face in &mut state.stencil.faces {
        let [fail, depth_fail, depth_pass] = from_fn(|_| random.choice(ops).unwrap());
        let [value_mask, write_mask] =
            from_fn(|_| random.choice([!0, !0, 0, 0x10E, 0xF1]).unwrap());
        *face = StencilFace {
            func: compare(random).unwrap(),
            reference: random.choice([-1, 0, 1, 2, 254, 255, 256]).unwrap(),
            value_mask,
            write_mask,
            fail,
            depth_fail,
            depth_pass,
        };
    }
    state
}

/// One pixel of a block.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Pixel {
    live: bool,
    depth: i32,
    stencil: u8,
}

/// EXT_depth_bounds_test, and then GL 1.5 §4.1.5 and §4.1.6.
fn expected(state: &State, target: &Target, side: Side, fifths: i32, mut pixel: Pixel) -> Pixel {
    let format = target.depth.as_ref().map(|plane| plane.image.format());
    if let (Some(format), true) = (format, state.depth.bounds_test) {
        pixel.live &= (stored_of(format, 1)..=stored_of(format, 3)).contains(&pixel.depth);
    }
    let fifths = if state.transform.depth_clamp {
        fifths.clamp(1, 4)
    } else {
        fifths
    };
    let depth = (format.filter(|_| state.depth.enabled)).map(|format| stored_of(format, fifths));
    let passes_depth = depth.is_none_or(|depth| holds(state.depth.func, depth, pixel.depth));
    if pixel.live && state.stencil.enabled && target.stencil.is_some() {
        let face = state.stencil.face(side);
        let masked = |value: i32| value & face.value_mask as i32;
        let reference = masked(face.reference.clamp(0, 255));
        pixel.live = holds(face.func, reference, masked(pixel.stencil.into()));
        let op = match (pixel.live, passes_depth) {
            (false, _) => face.fail,
            (true, false) => face.depth_fail,
            (true, true) => face.depth_pass,
        };
        pixel.stencil = updated(face, op, pixel.stencil);
    }
    pixel.live &= passes_depth;
    if let (Some(depth), true) = (depth, pixel.live && state.depth.write) {
        pixel.depth = depth;
    }
    pixel
}

/// Has `draw` change a block of the target, which holds `pixels` at first.
fn draw_block<S: Simd>(
    simd: S,
    target: &Target,
    mut pixels: [Pixel; LANES],
    draw: impl Fn(Sample<'_>) + Sync,
) -> [Pixel; LANES] {
    let place = |lane: usize| [lane as u32 % 4, lane as u32 / 4, 0];
    for (lane, pixel) in pixels.iter().enumerate() {
        let bytes = [&pixel.depth.to_ne_bytes()[..], &[pixel.stencil]];
        for (plane, bytes) in [&target.depth, &target.stencil].into_iter().zip(bytes) {
            if let Some(plane) = plane {
                (plane.lease(&mut Idle, 0).span(place(lane), 1)).copy_from_slice(bytes);
            }
        }
    }
    let mask = (pixels.iter().rev()).fold(0, |mask, pixel| mask << 1 | u16::from(pixel.live));
    let blocks = std::sync::Mutex::new([Block {
        mask,
        place: 0,
        primitive: 0,
    }]);
    // SAFETY: nothing else uses the images.
    let mut lease = unsafe { TargetLease::new(target) };
    lease.for_each_part(target.bounds(), [64; 2], false, &|part| {
        let (tile, sheets) = (&Tile::new(&part, 0), &mut *bytemuck::zeroed_box::<Sheets>());
        draw(Sample {
            tile,
            sheets,
            blocks: &mut *blocks.lock().unwrap(),
            number: None,
        });
        sheets.store(simd, tile);
    });
    for (lane, pixel) in pixels.iter_mut().enumerate() {
        pixel.live = blocks.lock().unwrap()[0].mask >> lane & 1 == 1;
        if let Some(plane) = &target.depth {
            pixel.depth = plane
                .image
                .read_span(place(lane), 1, bytemuck::pod_read_unaligned);
        }
        if let Some(plane) = &target.stencil {
            pixel.stencil = plane.image.read_span(place(lane), 1, |bytes| bytes[0]);
        }
    }
    pixels
}

fn check_random_block<S: Simd>(simd: S, seed: u64, primitives: &mut Primitives) {
    let random = &mut Rng::with_seed(seed);
    let (state, format) = (random_state(random), random.choice(FORMATS).unwrap());
    let target = target((random.u8(..8) > 0).then_some(format), random.u8(..8) > 0);
    let before: [Pixel; LANES] = from_fn(|_| Pixel {
        live: random.u8(..4) > 0,
        depth: stored_of(format, random.i32(0..=5)),
        stencil: random.choice([0, 1, 2, 3, 254, 255]).unwrap(),
    });
    let (side, own) = (
        random.choice([Side::Front, Side::Back]).unwrap(),
        random.i32(0..=5),
    );
    let (tests, zero) = (Tests::new(&state, &target), splat(simd, 0.0));
    let (depth, depth_base) = DepthScale::of(&target).planes(zero + depth_of(own), zero, [zero; 2]);
    let planes = Planes {
        origin: [zero; 2],
        weights: [[zero; 2]; 2],
        inverse_w: [zero; 3],
        depth,
        depth_base,
    };
    primitives.set_planes(0, LANES, planes);
    primitives.values[0].back_facing = side == Side::Back;
    let primitives = &*primitives;
    let check = |state: &State, fifths: [i32; LANES], tests: &Tests, given| {
        let draw = |sample: Sample<'_>| test(simd, tests, sample, primitives, given);
        let wanted = from_fn(|lane| expected(state, &target, side, fifths[lane], before[lane]));
        assert_eq!(
            draw_block(simd, &target, before, draw),
            wanted,
            "seed {seed}"
        );
        wanted
    };

    let after = check(&state, [own; LANES], &tests, None);
    let shaded = from_fn(|_| random.i32(0..=5));
    let rows = [Row(shaded.map(depth_of))];
    check(&state, shaded, &tests, Some(Depths::Shaded(&rows)));
    let mut depth_alone = state;
    depth_alone.stencil.enabled = false;
    (depth_alone.depth.write, depth_alone.depth.bounds_test) = (false, false);
    check(&depth_alone, [own; LANES], &tests.trial(), None);

    if tests.keeps_extreme() {
        let written = draw_block(
            simd,
            &target,
            before,
            |Sample {
                 tile,
                 sheets,
                 blocks,
                 ..
             }| {
                tests.open(simd, tile, sheets, blocks);
                let outside = Ints::from_fn(simd, |lane| if before[lane].live { 7 } else { -7 });
                let writer = tests.writer(primitives.planes(blocks[0]), &mut sheets.depth);
                writer.unwrap().write(simd, blocks[0], Some(outside));
            },
        );
        let stored = |pixel: Pixel| (pixel.depth, pixel.stencil);
        assert_eq!(written.map(stored), after.map(stored), "seed {seed}");
    }
}

#[test]
fn random_blocks_are_tested_as_specified() {
    let mut primitives = bytemuck::zeroed_box::<Primitives>();
    at_every_level!(simd => (0..600).for_each(|seed| check_random_block(simd, seed, &mut primitives)));
}

#[test]
fn the_pipeline_is_told_what_the_tests_do() {
    use Compare::*;
    let targets =
        [0, 1, 2, 3].map(|bits| target((bits & 1 == 1).then_some(Format::DEPTH24), bits > 1));
    for seed in 0..4000 {
        let (state, target) = (
            random_state(&mut Rng::with_seed(seed)),
            &targets[seed as usize % 4],
        );
        let tests = Tests::new(&state, target);
        let [depth, bounds] =
            [state.depth.enabled, state.depth.bounds_test].map(|on| on && target.depth.is_some());
        let stencil = state.stencil.enabled && target.stencil.is_some();
        let changes = |face: &StencilFace| {
            face.write_mask as u8 != 0
                && [face.fail, face.depth_fail, face.depth_pass] != [StencilOp::Keep; 3]
        };
        let writes_stencil = stencil && state.stencil.faces[..2].iter().any(changes);
        let depth_alone = depth && !bounds && !stencil;
        let orders = [Less, LessEqual, Greater, GreaterEqual].contains(&state.depth.func);
        assert_eq!(tests.any(), depth || bounds || stencil);
        assert_eq!(tests.writes(), depth && state.depth.write || writes_stencil);
        assert_eq!(
            tests.keeps_extreme(),
            depth_alone && state.depth.write && orders
        );
        assert_eq!(
            tests.can_reject_early,
            depth_alone && state.depth.func != NotEqual
        );
        assert_eq!(tests.usual().is_some(), !bounds);
    }
}

#[test]
fn comparisons_hold_over_the_whole_range() {
    let values = [0, 1, (1 << 30) - 1, 1 << 30];
    at_every_level!(simd => for name in crate::gl::GL_NEVER..=crate::gl::GL_ALWAYS {
        let func = Compare::try_from(name).unwrap();
        let incoming = Ints::from_fn(simd, |lane| values[lane / 4]);
        let stored = Ints::from_fn(simd, |lane| values[lane % 4]);
        let passes = bits(Comparison::new(func).holds(incoming, stored));
        for lane in 0..LANES {
            assert_eq!(passes >> lane & 1 == 1, holds(func, incoming[lane], stored[lane]), "{func:?}");
        }
    });
}

#[test]
fn depths_are_clamped_and_rounded_to_the_nearest() {
    let scale = DepthScale::Fixed(65_535.0);
    let stored = [f64::NAN, -1.0, 0.6 / 65_535.0, 1.4 / 65_535.0, 2.0].map(|it| scale.stored(it));
    assert_eq!(stored, [0, 0, 1, 1, 65_535]);
    assert_eq!(DepthScale::Float.stored(-0.0), 0);
}

#[test]
fn a_plane_of_stored_depths_leads_back_to_window_depth() {
    at_every_level!(simd => for format in FORMATS {
        let (scale, of) = (DepthScale::of(&target(Some(format), false)), |value| splat(simd, value));
        let ([rest, by_x, by_y], base) = scale.planes(of(0.3), of(0.05), [of(0.01), of(-0.02)]);
        let window = scale.window(rest + by_x * 7.0 + by_y * 3.0, base.bitcast())[0];
        assert!((window - 0.36).abs() < 1e-7, "{format:?}: {window}");
        let stored = Ints::splat(simd, stored_of(format, 5));
        assert_eq!(scale.window(of(0.0), stored)[0], 1.0, "{format:?}");
    });
}

#[test]
fn a_unit_of_polygon_offset_is_the_least_sure_step() {
    at_every_level!(simd => {
        let step = |format| DepthScale::of(&target(Some(format), false)).resolution(splat(simd, 0.3))[0];
        assert_eq!(FORMATS.map(step), [1.0 / 65_535.0, 2.0 / 16_777_215.0, 0.3_f32.next_up() - 0.3]);
    });
}
