//! Meshes kept ready for the draws that a program repeats from unchanged buffer objects.
//!
//! They are made as a display list's are, with shared vertices found once, and are drawn with no
//! copy. They belong to the store of the draw's first array, and go when that changes.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::buffer::Version;
use super::vertex_array::{IndexType, Layout};
use crate::enums::{Attribute, Primitive};
use crate::geometry::mesh::Mesh;

/// Making the meshes costs about as much as this many draws, and a buffer that changes with each
/// frame may be drawn a few times in one.
const DRAWS_BEFORE_KEEPING: u8 = 4;
/// What is kept for a store stays under this many times its size, and a little more.
const MOST_GROWTH: usize = 8;
const ALLOWANCE: usize = 64 << 10;

/// All that a draw's meshes depend on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key {
    pub mode: Primitive,
    pub part: Part,
    pub arrays: SmallVec<[ArrayKey; 4]>,
}

/// The elements that are drawn.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    Range {
        first: i32,
        count: i32,
    },
    Indices {
        version: Version,
        offset: usize,
        count: i32,
        kind: IndexType,
        base: i32,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ArrayKey {
    pub attribute: Attribute,
    pub layout: Layout,
    pub version: Version,
    pub address: usize,
    pub stride: usize,
}

pub type Meshes = Arc<[Arc<Mesh>]>;

enum Entry {
    Drawn { times: u8 },
    Kept(Meshes),
}

/// What to do about a draw.
pub enum Advice {
    Fetch,
    FetchAndKeep,
    Reuse(Meshes),
}

#[derive(Default)]
pub struct ReadyDraws {
    entries: FxHashMap<Key, Entry>,
    bytes: usize,
}

impl ReadyDraws {
    /// Counts a draw from a store of `size` bytes.
    pub fn note(&mut self, key: &Key, size: usize) -> Advice {
        match self.entries.get_mut(key) {
            Some(Entry::Kept(meshes)) => return Advice::Reuse(meshes.clone()),
            Some(Entry::Drawn { times }) => {
                *times = (*times + 1) % DRAWS_BEFORE_KEEPING;
                if *times == 0 {
                    return Advice::FetchAndKeep;
                }
            }
            None => self.insert(key.clone(), Entry::Drawn { times: 1 }, 0, size),
        }
        Advice::Fetch
    }

    pub fn keep(&mut self, key: Key, meshes: Meshes, size: usize) {
        let bytes = meshes.iter().map(|mesh| mesh.bytes()).sum();
        self.insert(key, Entry::Kept(meshes), bytes, size);
    }

    /// Entries whose other buffers have changed are never asked for again, so a full table starts
    /// afresh.
    fn insert(&mut self, key: Key, entry: Entry, bytes: usize, size: usize) {
        let bytes = bytes + size_of::<(Key, Entry)>();
        if self.bytes + bytes > size.saturating_mul(MOST_GROWTH).saturating_add(ALLOWANCE) {
            *self = Self::default();
        }
        if self.entries.try_reserve(1).is_ok() {
            self.entries.insert(key, entry);
            self.bytes += bytes;
        }
    }
}
