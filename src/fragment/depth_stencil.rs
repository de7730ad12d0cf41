//! The depth-bounds, stencil and depth tests (GL 1.5 §4.1.5, §4.1.6, EXT_depth_bounds_test).

use super::Block;
use super::interpolate::{Planes, Primitives, evaluate};
use super::sheet::{Sheet, Sheets};
use super::stencil::StencilTest;
use super::together::Sample;
use super::view::Tile;
use crate::enums::{Compare, Side};
use crate::format::Element;
use crate::simd::prelude::*;
use crate::state::State;
use crate::surface::{Slot, Target};
use crate::sys::options;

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

/// A comparison of integers from 0 to 2^30. It holds if their difference, plus `bias` and going
/// round, is under `limit`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Comparison {
    bias: i32,
    limit: i32,
}

impl Comparison {
    pub fn new(compare: Compare) -> Self {
        const FAR: i32 = (1 << 30) + 1;
        // The first difference that passes, and the first after it that does not.
        let (first, end): (i32, i32) = match compare {
            Compare::Never => (0, 0),
            Compare::Less => (-FAR, 0),
            Compare::Equal => (0, 1),
            Compare::LessEqual => (-FAR, 1),
            Compare::Greater => (1, FAR),
            Compare::NotEqual => (1, 0),
            Compare::GreaterEqual => (0, FAR),
            Compare::Always => (-FAR, FAR),
        };
        let bias = i32::MIN.wrapping_sub(first);
        Self {
            bias,
            limit: end.wrapping_add(bias),
        }
    }

    #[inline(always)]
    pub fn holds<S: Simd>(self, incoming: Ints<S>, stored: Ints<S>) -> Mask<S> {
        (incoming - (stored - self.bias)).simd_lt(self.limit)
    }
}

/// The one of two depths that a test keeps.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Extreme {
    Least,
    Greatest,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DepthTest {
    pub comparison: Comparison,
    keeps: Option<Extreme>,
    pub write: bool,
    pub scale: DepthScale,
    /// The stored values that a fragment is clamped to.
    range: [i32; 2],
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tests {
    bounds: Option<[i32; 2]>,
    /// By `Side`.
    pub stencil: Option<[StencilTest; 2]>,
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
                keeps: match depth.func {
                    Compare::Less | Compare::LessEqual => Some(Extreme::Least),
                    Compare::Greater | Compare::GreaterEqual => Some(Extreme::Greatest),
                    _ => None,
                },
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
        let orders = |depth: DepthTest| depth.write && depth.keeps.is_some();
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

    /// The depth test, if `usual_tests` can run these. It is one that all pass if there is none.
    #[inline(always)]
    pub fn usual(&self) -> Option<DepthTest> {
        let idle = DepthTest {
            comparison: Comparison::new(Compare::Always),
            keeps: None,
            write: false,
            scale: DepthScale::Float,
            range: [0; 2],
        };
        (self.bounds.is_none() && options::fast_paths()).then(|| self.depth.unwrap_or(idle))
    }

    /// Must come before `blocks` are tested.
    #[inline(always)]
    pub fn open<S: Simd>(&self, simd: S, tile: &Tile<'_>, sheets: &mut Sheets, blocks: &[Block]) {
        if self.depth.is_some() || self.bounds.is_some() {
            (sheets.depth).open(simd, tile, Slot::Depth, blocks, self.writes_depth());
        }
        if self.stencil.is_some() {
            (sheets.stencil).open(simd, tile, Slot::Stencil, blocks, self.writes_stencil());
        }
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
        self.stored_as(self.scale == DepthScale::Float, depth, base)
    }

    /// `stored`, for a caller that knows whether the buffer `is_float`.
    #[inline(always)]
    pub fn stored_as<S: Simd>(&self, is_float: bool, depth: Floats<S>, base: Ints<S>) -> Ints<S> {
        let [near, far] = self.range;
        if is_float {
            clamp(
                depth,
                f32::from_bits(near as u32),
                f32::from_bits(far as u32),
            )
            .bitcast()
        } else {
            (round(min(depth, 1e9)) + base).max(near).min(far)
        }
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
        self.sheet[block] = match self.test.keeps {
            Some(Extreme::Least) => Row::of(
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
    tests.open(simd, tile, sheets, blocks);
    for (index, slot) in blocks.iter_mut().enumerate() {
        let (block, mut live) = (*slot, lanes(simd, slot.mask));
        let at = primitives.values(block);
        let stored_depth = sheets.depth[block].ints(simd);
        if let Some([nearest, farthest]) = tests.bounds {
            live &= stored_depth.simd_ge(nearest) & stored_depth.simd_le(farthest);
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
            sheets.depth[block] = Row::of(live.select(depth, stored_depth));
        }
        slot.mask = bits(live);
    }
}

#[cfg(test)]
mod tests;
