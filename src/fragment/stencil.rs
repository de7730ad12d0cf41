//! The stencil test and its writes (GL 1.5 §4.1.5).

use crate::enums::{Compare, StencilOp};
use crate::simd::prelude::*;
use crate::state::StencilFace;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StencilTest {
    /// A stored value passes if its masked bits are at most `span` past `lowest`, going round.
    value_mask: i32,
    lowest: i32,
    span: i32,
    write_mask: i32,
    /// If the stencil test fails, if the depth test fails, and if both pass. None keeps the value.
    updates: [Option<Update>; 3],
}

/// Any stencil operation, as `value & keep ^ flip`, plus `step`, kept within `range`.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Update {
    keep: i32,
    flip: i32,
    step: i32,
    range: [i32; 2],
}

impl Update {
    fn new(op: StencilOp, reference: i32) -> Option<Self> {
        // The write mask cuts off what goes beyond a byte.
        let (stops, wraps) = ([0, 0xFF], [-1, 0x100]);
        let (keep, flip, step, range) = match op {
            StencilOp::Keep => return None,
            StencilOp::Zero => (0, 0, 0, stops),
            StencilOp::Replace => (0, reference, 0, stops),
            StencilOp::Invert => (!0, 0xFF, 0, stops),
            StencilOp::Increment => (!0, 0, 1, stops),
            StencilOp::Decrement => (!0, 0, -1, stops),
            StencilOp::IncrementWrap => (!0, 0, 1, wraps),
            StencilOp::DecrementWrap => (!0, 0, -1, wraps),
        };
        Some(Self {
            keep,
            flip,
            step,
            range,
        })
    }

    #[inline(always)]
    fn apply<S: Simd>(&self, stored: Ints<S>) -> Ints<S> {
        let value = (stored & self.keep ^ self.flip) + self.step;
        value.max(self.range[0]).min(self.range[1])
    }
}

impl StencilTest {
    pub fn new(face: &StencilFace) -> Self {
        let ops = [face.fail, face.depth_fail, face.depth_pass];
        let (reference, value_mask) = (
            face.reference.clamp(0, 0xFF),
            i32::from(face.value_mask as u8),
        );
        let masked = reference & value_mask;
        let (lowest, highest) = match face.func {
            Compare::Never => (1, 0),
            Compare::Less => (masked + 1, 0xFF),
            Compare::Equal => (masked, masked),
            Compare::LessEqual => (masked, 0xFF),
            Compare::Greater => (0, masked - 1),
            Compare::NotEqual => (masked + 1, masked + 0xFF),
            Compare::GreaterEqual => (0, masked),
            Compare::Always => (0, 0xFF),
        };
        // No range is empty, but under a mask of 0 nothing is 1.
        let (value_mask, lowest, span) = match highest - lowest {
            span @ 0.. => (value_mask, lowest, span),
            _ => (0, 1, 0),
        };
        let keeps = ops == [StencilOp::Keep; 3];
        Self {
            value_mask,
            lowest,
            span,
            write_mask: if keeps {
                0
            } else {
                i32::from(face.write_mask as u8)
            },
            updates: ops.map(|op| Update::new(op, reference)),
        }
    }

    pub fn writes(&self) -> bool {
        self.write_mask != 0
    }

    /// Tests and updates the `live` pixels of a block, and gives those that pass.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &self,
        simd: S,
        block: &mut Row,
        live: Mask<S>,
        passes_depth: Mask<S>,
    ) -> Mask<S> {
        let stored = block.ints(simd);
        let past_lowest = ((stored & self.value_mask) - self.lowest) & 0xFF;
        let passes = live & !past_lowest.simd_gt(self.span);
        if self.writes() {
            let mut result = stored;
            let outcomes = [
                live & !passes,
                passes & !passes_depth,
                passes & passes_depth,
            ];
            for (update, &pixels) in self.updates.iter().zip(&outcomes) {
                if let Some(update) = update {
                    result = pixels.select(update.apply(stored), result);
                }
            }
            *block = Row::of(stored ^ (stored ^ result) & self.write_mask);
        }
        passes
    }
}
