//! A thread's working memory.

use std::ops::{Index, IndexMut};

use super::Shader;
use super::lanes::Lanes;
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Rows};
use crate::sys::memory::{Buffer, OutOfMemory, TryGrow};

/// The registers of a bank follow one another, and so can hold a lookup's colour.
pub const BANK: usize = 4;
/// A few rows of every register are in use at a time. Without a gap after each bank, those would
/// all fall in the same sets of the cache.
const BANK_ROWS: usize = BANK * CHUNK + 4;

/// One scalar for each lane of a chunk. It holds its offset in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Register(u32);

impl Register {
    /// The first of three that only lookups use.
    pub(super) const COORDINATES: Self = Self(0);

    pub(super) fn at(index: usize) -> Self {
        let row = index / BANK * BANK_ROWS + index % BANK * CHUNK;
        Self((row * size_of::<Row>()) as u32)
    }

    /// Another of the bank that this one begins.
    #[inline(always)]
    pub(super) fn in_bank(self, place: usize) -> Self {
        Self(self.0 + (place % BANK * size_of::<Rows>()) as u32)
    }

    #[inline(always)]
    pub(super) fn offset(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    fn rows(self) -> std::ops::RangeFrom<usize> {
        self.offset() / size_of::<Row>()..
    }
}

/// Serves any shader that it has been reserved for.
#[derive(Debug, Default)]
pub struct Registers {
    pub(super) rows: Option<Buffer<Row>>,
    /// A copy of the constants' words, since loops count in them.
    pub(super) words: Vec<u32>,
    /// For each open construct, the lanes that wait for its end.
    pub(super) waiting: Vec<Lanes>,
}

impl Registers {
    /// Makes room for a shader. What the registers held may be lost.
    pub fn reserve(&mut self, shader: &Shader) -> Result<(), OutOfMemory> {
        if !self.fit(shader) {
            self.rows = Some(Buffer::zeroed(Register::at(shader.registers).rows().start)?);
        }
        let words = shader.binder.initial.len().max(self.words.len());
        self.words.try_resize(words, 0)?;
        let depth = shader.bytecode.depth.max(self.waiting.len());
        self.waiting.try_resize(depth, Lanes::NONE)
    }

    pub(super) fn fit(&self, shader: &Shader) -> bool {
        let needed = Register::at(shader.registers).rows().start;
        self.rows.as_ref().is_some_and(|rows| rows.len() >= needed)
    }
}

impl Index<Register> for Registers {
    type Output = Rows;

    #[inline(always)]
    fn index(&self, register: Register) -> &Rows {
        let rows = &self.rows.as_deref().unwrap_or_default()[register.rows()];
        rows.first_chunk().expect("the registers are reserved")
    }
}

impl IndexMut<Register> for Registers {
    #[inline(always)]
    fn index_mut(&mut self, register: Register) -> &mut Rows {
        let rows = &mut self.rows.as_deref_mut().unwrap_or_default()[register.rows()];
        rows.first_chunk_mut().expect("the registers are reserved")
    }
}
