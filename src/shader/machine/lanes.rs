//! Sets of the lanes of a chunk.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use crate::limits::MAX_LOOP_ITERATIONS;
use crate::simd::CHUNK;

const WORDS: usize = CHUNK / 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lanes([u64; WORDS]);

impl Lanes {
    pub const NONE: Self = Self([0; WORDS]);

    /// Those of the first `count` rows.
    #[inline(always)]
    pub fn of(rows: &[u16; CHUNK], count: usize) -> Self {
        const EDGE: [[u16; CHUNK]; 2] = [[!0; CHUNK], [0; CHUNK]];
        let first = &EDGE.as_flattened()[CHUNK - count..][..CHUNK];
        Self(bytemuck::cast(*rows))
            & Self(bytemuck::pod_read_unaligned(bytemuck::cast_slice(first)))
    }

    #[inline(always)]
    pub fn rows(&self) -> &[u16; CHUNK] {
        bytemuck::cast_ref(&self.0)
    }

    #[inline(always)]
    pub fn rows_mut(&mut self) -> &mut [u16; CHUNK] {
        bytemuck::cast_mut(&mut self.0)
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        let mut any = 0;
        for word in self.0 {
            any |= word;
        }
        any == 0
    }

    /// All four lanes of each 2x2 pixels that have one.
    #[inline(always)]
    pub fn quads(self) -> Self {
        const LEFT: u64 = 0x5555_5555_5555_5555;
        const LOWER: u64 = 0x0F0F_0F0F_0F0F_0F0F;
        self.zip(self, |set, _| {
            let pairs = set | (set & LEFT) << 1 | (set >> 1) & LEFT;
            pairs | (pairs & LOWER) << 4 | (pairs >> 4) & LOWER
        })
    }

    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        for index in 0..WORDS {
            self.0[index] = combine(self.0[index], other.0[index]);
        }
        self
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),+) => {$(
        impl $name for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, u64::$method)
            }
        }
    )+};
}

operators!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Lanes {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self([!0; WORDS])
    }
}

/// For each lane, how often it has gone round a loop: a set for each binary digit.
pub struct Rounds([Lanes; MAX_LOOP_ITERATIONS.ilog2() as usize]);

impl Rounds {
    pub const ZERO: Self = Self([Lanes::NONE; _]);

    /// Counts one for some lanes, and gives those that reach `MAX_LOOP_ITERATIONS`.
    #[inline(always)]
    pub fn count(&mut self, lanes: Lanes) -> Lanes {
        let mut carry = lanes;
        for digit in &mut self.0 {
            (*digit, carry) = (*digit ^ carry, *digit & carry);
            if carry.is_empty() {
                break;
            }
        }
        carry
    }
}
