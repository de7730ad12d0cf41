//! The depth-bounds, stencil and depth tests (GL 1.5 §4.1.5, §4.1.6, EXT_depth_bounds_test).

use super::Block;
use super::interpolate::{Field, Planes, Primitives, evaluate};
use super::sheet::{Sheet, Sheets};
use super::stencil::StencilTest;
use super::together::Sample;
use crate::enums::{Compare, Side};
use crate::format::Element;
use crate::simd::prelude::*;
use crate::state::State;
use crate::surface::{Slot, Target};

/// How window depth becomes a stored value. Stored values, float ones too, compare as integers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DepthScale {
    /// With this greatest value.
    Fixed(f64),
    Float,
}

impl DepthScale {
    pub fn of(target: &Target) -> Self {
        match target
            .depth
            .as_ref()
            .map(|plane| plane.image.format().element)
        {
            Some(Element::Depth32F) => Self::Float,
            Some(Element::Depth16) => Self::Fixed(65_535.0),
            _ => Self::Fixed(16_777_215.0),
        }
    }

    pub fn stored(self, depth: f64) -> i32 {
        let depth = if depth > 0.0 { depth.min(1.0) } else { 0.0 };
        match self {
            Self::Fixed(greatest) => (depth * greatest + 0.5) as i32,
            Self::Float => (depth as f32).to_bits() as i32,
        }
    }

    /// The window depth of a stored one that is `base` plus `rest`.
    #[inline(always)]
    pub fn window<S: Simd>(self, rest: Floats<S>, base: Ints<S>) -> Floats<S> {
        saturate(match self {
            Self::Fixed(greatest) => (rest + float(base)) / greatest as f32,
            Self::Float => rest + base.bitcast::<Floats<S>>(),
        })
    }

    /// The r of polygon offset (GL 1.5 §3.5.5), for polygons that reach `farthest`.
    #[inline(always)]
    pub fn resolution<S: Simd>(self, farthest: Floats<S>) -> Floats<S> {
        match self {
            // Window depth comes from a float near -1 or 1, whose own step is two of 24 bits.
            Self::Fixed(greatest) => splat(
                farthest.simd,
                (1.0 / greatest).max(2.0 / 16_777_215.0) as f32,
            ),
            Self::Float => {
                (farthest.bitcast::<Words<S>>() & 0x7F80_0000).bitcast::<Floats<S>>() * f32::EPSILON
            }
        }
    }

    /// `Planes::depth` and `Planes::depth_base`, from the depth at the origin, a shift of that, and
    /// the slopes. A float cannot hold 24 bits and a fraction, so the whole part is kept apart.
    #[inline(always)]
    pub fn planes<S: Simd>(
        self,
        depth: Floats<S>,
        shift: Floats<S>,
        [by_x, by_y]: [Floats<S>; 2],
    ) -> ([Floats<S>; 3], Floats<S>) {
        let Self::Fixed(greatest) = self else {
            return ([depth + shift, by_x, by_y], splat(depth.simd, 0.0));
        };
        // The greatest value is a power of two less one, and the first product is exact.
        let (scaled, greatest) = (depth * (greatest + 1.0) as f32, greatest as f32);
        let base = round(clamp(scaled, 0.0, greatest));
        (
            [
                scaled - float(base) - depth + shift * greatest,
                by_x * greatest,
                by_y * greatest,
            ],
            base.bitcast(),
        )
    }
}

/// A comparison of integers from 0 to 2^30.
#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    /// The difference is tested for being under this, or else for being zero.
    limit: Option<i32>,
    /// All ones if the outcome is the opposite.
    opposite: u16,
}

impl Comparison {
    pub fn new(compare: Compare) -> Self {
        const UNDER_ALL: i32 = -(1 << 30);
        let (limit, opposite) = match compare {
            Compare::Never => (Some(UNDER_ALL), 0),
            Compare::Less => (Some(0), 0),
            Compare::Equal => (None, 0),
            Compare::LessEqual => (Some(1), 0),
            Compare::Greater => (Some(1), !0),
            Compare::NotEqual => (None, !0),
            Compare::GreaterEqual => (Some(0), !0),
            Compare::Always => (Some(UNDER_ALL), !0),
        };
        Self { limit, opposite }
    }

    /// A bit for each lane that passes.
    #[inline(always)]
    pub fn holds<S: Simd>(self, incoming: Ints<S>, stored: Ints<S>) -> u16 {
        self.opposite
            ^ match self.limit {
                Some(limit) => signs(incoming - (stored + limit)),
                None => bits(incoming.simd_eq(stored)),
            }
    }
}

#[derive(Clone, Copy, Debug)]
struct DepthTest {
    comparison: Comparison,
    write: bool,
    scale: DepthScale,
    /// The stored values that a fragment is clamped to.
    range: [i32; 2],
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tests {
    bounds: Option<[i32; 2]>,
    /// By `Side`.
    stencil: Option<[StencilTest; 2]>,
    depth: Option<DepthTest>,
    /// Whether a fragment that fails the depth test now would fail it after any other's write.
    pub can_reject_early: bool,
}

impl Tests {
    pub fn new(state: &State, target: &Target) -> Self {
        let (depth, scale) = (&state.depth, DepthScale::of(target));
        let [near, far] = match state.transform.depth_clamp {
            true => state.viewport.depth_range,
            false => [0.0, 1.0],
        };
        let has_depth = target.depth.is_some();
        let stencil = (state.stencil.enabled && target.stencil.is_some()).then(|| {
            [Side::Front, Side::Back].map(|side| StencilTest::new(state.stencil.face(side)))
        });
        Self {
            bounds: (has_depth && depth.bounds_test)
                .then(|| depth.bounds.map(|bound| scale.stored(bound))),
            stencil,
            depth: (has_depth && depth.enabled).then(|| DepthTest {
                comparison: Comparison::new(depth.func),
                write: depth.write,
                scale,
                range: [scale.stored(near.min(far)), scale.stored(near.max(far))],
            }),
            can_reject_early: has_depth
                && depth.enabled
                && depth.func != Compare::NotEqual
                && stencil.is_none()
                && !depth.bounds_test,
        }
    }

    pub fn any(&self) -> bool {
        self.bounds.is_some() || self.stencil.is_some() || self.depth.is_some()
    }

    pub fn writes(&self) -> bool {
        self.writes_depth() || self.writes_stencil()
    }

    #[inline(always)]
    fn writes_depth(&self) -> bool {
        self.depth.is_some_and(|depth| depth.write)
    }

    fn writes_stencil(&self) -> bool {
        self.stencil.iter().flatten().any(StencilTest::writes)
    }

    /// Whether all that the tests do is to keep the lesser or the greater depth, so that the order of
    /// fragments cannot show.
    pub fn keeps_extreme(&self) -> bool {
        let orders =
            |depth: DepthTest| depth.write && matches!(depth.comparison.limit, Some(0 | 1));
        self.bounds.is_none() && self.stencil.is_none() && self.depth.is_some_and(orders)
    }

    /// The whole of such tests, for one primitive.
    #[inline(always)]
    pub fn writer<'a>(&self, planes: Planes<f32>, sheet: &'a mut Sheet) -> Option<DepthWriter<'a>> {
        Some(DepthWriter {
            test: self.depth?,
            planes,
            sheet,
        })
    }

    /// The depth test alone, with no write.
    pub fn trial(&self) -> Self {
        Self {
            depth: self.depth.map(|depth| DepthTest {
                write: false,
                ..depth
            }),
            ..Self::default()
        }
    }
}

impl DepthTest {
    #[inline(always)]
    fn fragment_depth<S: Simd>(&self, simd: S, at: Planes<f32>, block: Block) -> Ints<S> {
        let base = Ints::splat(simd, at.depth_base.to_bits() as i32);
        self.stored(evaluate(at.depth, at.offsets(simd, block)), base)
    }

    #[inline(always)]
    fn shaded_depth<S: Simd>(&self, window: Floats<S>) -> Ints<S> {
        let zero = splat(window.simd, 0.0);
        let ([rest, ..], base) = self.scale.planes(saturate(window), zero, [zero; 2]);
        self.stored(rest, base.bitcast())
    }

    #[inline(always)]
    fn stored<S: Simd>(&self, depth: Floats<S>, base: Ints<S>) -> Ints<S> {
        let stored = match self.scale {
            DepthScale::Fixed(_) => round(min(depth, 1e9)) + base,
            DepthScale::Float => saturate(depth).bitcast(),
        };
        stored.max(self.range[0]).min(self.range[1])
    }
}

/// Writes the depths of one primitive, for tests that `keeps_extreme`.
pub struct DepthWriter<'a> {
    test: DepthTest,
    planes: Planes<f32>,
    sheet: &'a mut Sheet,
}

impl DepthWriter<'_> {
    /// Writes a block's pixels, but for those that are negative in `outside`. Its mask is not read.
    #[inline(always)]
    pub fn write<S: Simd>(&mut self, simd: S, block: Block, outside: Option<Ints<S>>) {
        let stored = self.sheet[block].ints(simd);
        let depth = self.test.fragment_depth(simd, self.planes, block);
        // All ones is less than any depth as a signed number, and greater as an unsigned one.
        let depth = match outside {
            Some(outside) => depth | outside >> 31,
            None => depth,
        };
        self.sheet[block] = match self.test.comparison.opposite {
            0 => Row::of(
                depth
                    .bitcast::<Words<S>>()
                    .min(stored.bitcast::<Words<S>>()),
            ),
            _ => Row::of(depth.max(stored)),
        };
    }
}

/// Depths that take the place of a primitive's own.
#[derive(Clone, Copy)]
pub enum Depths<'a> {
    /// Stored values, in each block's first extra row.
    Extras(&'a [Row]),
    /// Window depths, a row for each block.
    Shaded(&'a [Row]),
}

/// Runs the tests in order, writes depth and stencil, and clears the masks of what fails.
#[inline(never)]
#[simd]
pub fn test<S: Simd>(
    simd: S,
    tests: &Tests,
    sample: Sample<'_>,
    primitives: &Primitives,
    given_depths: Option<Depths<'_>>,
) {
    let Sample {
        tile,
        sheets,
        blocks,
        number,
    } = sample;
    let origins = primitives.depths(number);
    if tests.depth.is_some() || tests.bounds.is_some() {
        (sheets.depth).open(simd, tile, Slot::Depth, blocks, tests.writes_depth());
    }
    if tests.stencil.is_some() {
        (sheets.stencil).open(simd, tile, Slot::Stencil, blocks, tests.writes_stencil());
    }
    let (None, Some(depth), None) = (tests.bounds, tests.depth, given_depths) else {
        return test_each(
            simd,
            tests,
            sheets,
            blocks,
            primitives,
            origins,
            given_depths,
        );
    };
    // The usual tests have loops with fewer choices in them.
    let usual = |stencil| Tests {
        stencil,
        depth: Some(depth),
        ..Tests::default()
    };
    match (tests.stencil, depth.scale, depth.comparison.limit) {
        (None, DepthScale::Fixed(_), Some(_)) => test_each(
            simd,
            &usual(None),
            sheets,
            blocks,
            primitives,
            origins,
            None,
        ),
        (stencil, ..) => test_each(
            simd,
            &usual(stencil),
            sheets,
            blocks,
            primitives,
            origins,
            None,
        ),
    }
}

#[inline(always)]
fn test_each<S: Simd>(
    simd: S,
    tests: &Tests,
    sheets: &mut Sheets,
    blocks: &mut [Block],
    primitives: &Primitives,
    origins: &Field,
    given_depths: Option<Depths<'_>>,
) {
    for (index, slot) in blocks.iter_mut().enumerate() {
        let (block, mut live) = (*slot, slot.mask);
        let at = primitives.values(block);
        let stored_depth = sheets.depth[block].ints(simd);
        if let Some([nearest, farthest]) = tests.bounds {
            live &= bits(stored_depth.simd_ge(nearest) & stored_depth.simd_le(farthest));
        }
        let (mut depth, mut passes_depth) = (stored_depth, live);
        if let Some(test) = &tests.depth {
            depth = match given_depths {
                Some(Depths::Extras(rows)) => rows[at.first_extra(block)].ints(simd),
                Some(Depths::Shaded(rows)) => test.shaded_depth(rows[index].floats(simd)),
                None => {
                    let mut planes = primitives.planes(block);
                    planes.depth[0] = origins[usize::from(block.primitive)];
                    test.fragment_depth(simd, planes, block)
                }
            };
            passes_depth = test.comparison.holds(depth, stored_depth);
        }
        if let Some(faces) = &tests.stencil {
            let test = &faces[usize::from(at.back_facing)];
            live = test.apply(simd, &mut sheets.stencil[block], live, passes_depth);
        }
        live &= passes_depth;
        if tests.writes_depth() {
            sheets.depth[block] = Row::of(lanes(simd, live).select(depth, stored_depth));
        }
        slot.mask = live;
    }
}
