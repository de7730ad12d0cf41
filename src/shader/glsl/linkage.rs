//! What joins a program's units: its global variables, its calls and its store of uniforms.

use rustc_hash::FxHashMap;

use super::limits::{MAX_DATA_WORDS, bytes};
use super::types::{Length, Type};
use super::unit::{Storage, Unit};
use super::{Basic, Scalar};
use crate::shader::interface::StateVector;
use crate::sys::room::Room;

/// A global variable, as all the units that declare it see it. Only uniforms span the stages.
pub struct Global<'a> {
    pub name: &'a str,
    pub storage: Storage,
    /// The first to declare it, whose structures `ty` refers to.
    pub unit: &'a Unit,
    pub ty: Type,
    /// Of an array: one more than the greatest index that it may have.
    pub least_length: u32,
    /// Its constant initializer.
    pub initial: Option<&'a [u32]>,
    /// Its initializer is not constant.
    pub is_computed: bool,

    pub is_written: bool,
    pub is_invariant: bool,
    pub is_centroid: bool,
    /// Where a uniform is in the store, once code that can run has named it.
    pub offset: Option<u32>,
}

impl Global<'_> {
    pub fn sized_type(&self) -> Type {
        match self.ty.length {
            Length::Unsized => self.ty.array(self.least_length.max(1) as usize),
            _ => self.ty,
        }
    }

    pub fn words(&self) -> u32 {
        self.unit.structs.words(self.sized_type())
    }

    pub fn type_name(&self) -> String {
        self.unit.structs.name(self.ty)
    }
}

/// A function of one unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FunctionId {
    pub unit: usize,
    pub index: u32,
}

#[derive(Default)]
pub struct Linkage<'a> {
    pub units: &'a [&'a Unit],
    pub globals: Vec<Global<'a>>,
    /// For each unit and variable, its index in `globals`, if it is one.
    pub global_of: Vec<Vec<Option<usize>>>,
    /// For each unit and function, the one with its body.
    pub definitions: Vec<Vec<Option<FunctionId>>>,
    pub store: Vec<u32>,
    /// Where each vector of GL state is in the store.
    pub state: FxHashMap<StateVector, u32>,
    /// Code that can run has a loop that was not unrolled.
    pub has_loop: bool,
    pub room: Room,
}

impl Linkage<'_> {
    /// A uniform's first word in the store. `None` if the store is full.
    pub fn uniform_offset(&mut self, global: usize) -> Option<u32> {
        let global = &mut self.globals[global];
        let (start, words) = (self.store.len(), global.words() as usize);
        if global.offset.is_none()
            && start + words <= MAX_DATA_WORDS
            && self.room.take(words * bytes::WORD)
        {
            global.offset = Some(start as u32);
            let mut initial = global.initial.unwrap_or_default().iter().copied();
            global
                .unit
                .structs
                .each_word(global.sized_type(), &mut |basic| {
                    let word = initial.next().unwrap_or(0);
                    let is_bool = matches!(basic, Basic::Vector(Scalar::Bool, _));
                    self.store.push(if is_bool { word & 1 } else { word });
                });
        }
        global.offset
    }

    pub fn state_offset(&mut self, vector: StateVector) -> u32 {
        *self.state.entry(vector).or_insert_with(|| {
            self.store.extend([0; 4]);
            self.store.len() as u32 - 4
        })
    }
}
