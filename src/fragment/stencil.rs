//! The stencil test and its writes (GL 1.5 §4.1.5), on the sixteen bytes of a block.

use fearless_simd::{mask8x16, u8x16};

use super::Block;
use super::view::View;
use crate::enums::{Compare, StencilOp};
use crate::simd::prelude::*;
use crate::state::StencilFace;

#[derive(Clone, Copy, Debug)]
pub struct StencilTest {
    /// A stored value passes if its masked bits are at most `span` past `lowest`, going round.
    value_mask: u8,
    lowest: u8,
    span: u8,
    reference: u8,
    write_mask: u8,
    /// If the stencil test fails, if the depth test fails, and if both pass.
    ops: [StencilOp; 3],
}

impl StencilTest {
    pub fn new(face: &StencilFace) -> Self {
        let ops = [face.fail, face.depth_fail, face.depth_pass];
        let (reference, value_mask) = (face.reference.clamp(0, 0xFF) as u8, face.value_mask as u8);
        let masked = i32::from(reference & value_mask);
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
        let (value_mask, lowest, span) = match u8::try_from(highest - lowest) {
            Ok(span) => (value_mask, lowest as u8, span),
            Err(_) => (0, 1, 0),
        };
        let keeps = ops == [StencilOp::Keep; 3];
        Self {
            value_mask,
            lowest,
            span,
            reference,
            write_mask: if keeps { 0 } else { face.write_mask as u8 },
            ops,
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
        view: &mut View<'_>,
        block: Block,
        live: u16,
        passes_depth: u16,
    ) -> u16 {
        let stored = view.load_bytes(simd, block);
        let passes = ((stored & self.value_mask) - self.lowest).simd_le(self.span);
        let passes = live & passes.to_bitmask() as u16;
        if self.writes() {
            let mut result = stored;
            let outcomes = [
                live & !passes,
                passes & !passes_depth,
                passes & passes_depth,
            ];
            for (&op, &pixels) in self.ops.iter().zip(&outcomes) {
                if op != StencilOp::Keep {
                    let pixels = mask8x16::from_bitmask(simd, pixels.into());
                    result = pixels.select(self.updated(op, stored), result);
                }
            }
            view.store_bytes(block, stored ^ (stored ^ result) & self.write_mask);
        }
        passes
    }

    #[inline(always)]
    fn updated<S: Simd>(&self, op: StencilOp, stored: u8x16<S>) -> u8x16<S> {
        match op {
            StencilOp::Keep => stored,
            StencilOp::Zero => u8x16::splat(stored.simd, 0),
            StencilOp::Replace => u8x16::splat(stored.simd, self.reference),
            StencilOp::Increment => stored.saturating_add(1),
            StencilOp::Decrement => stored.saturating_sub(1),
            StencilOp::Invert => !stored,
            StencilOp::IncrementWrap => stored + 1,
            StencilOp::DecrementWrap => stored - 1,
        }
    }
}
