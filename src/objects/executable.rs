//! The result of one successful link, with the values of its uniforms (GL 2.1 §2.15.3).

use std::sync::atomic::AtomicU64;

use rustc_hash::FxHashMap;

use crate::error::{GlError, GlResult};
use crate::shader::glsl::{Basic, Linked};
use crate::sys::lock::Mutex;

/// Every context that uses it holds it, so it outlives a later link of its program.
pub struct Executable {
    pub linked: Linked,
    /// Laid out as `Linked::store`. The words of GL state are filled by each context in its copy.
    pub store: Mutex<Vec<u32>>,
    /// Counts the changes to `store`, so that a context can tell when another has made one.
    pub edits: AtomicU64,
    /// By location.
    slots: Vec<Slot>,
    /// The location of each uniform's first element.
    locations: FxHashMap<String, usize>,
}

/// What a location names: a uniform, or an element of an array.
#[derive(Clone, Copy)]
pub struct Slot {
    pub ty: Basic,
    /// Its first word in the store.
    pub offset: usize,
    /// In an array, the number of elements from this one to the end.
    pub remaining: Option<usize>,
}

impl Executable {
    pub fn new(mut linked: Linked) -> Self {
        let (mut slots, mut locations) = (Vec::new(), FxHashMap::default());
        for uniform in &linked.uniforms {
            let Some(offset) = uniform.offset else {
                continue;
            };
            locations.insert(uniform.name.clone(), slots.len());
            slots.extend((0..uniform.length.unwrap_or(1)).map(|element| Slot {
                ty: uniform.ty,
                offset: offset + element * uniform.ty.words(),
                remaining: uniform.length.map(|length| length - element),
            }));
        }
        Self {
            store: Mutex::new(std::mem::take(&mut linked.store)),
            linked,
            edits: AtomicU64::new(0),
            slots,
            locations,
        }
    }

    #[inline]
    pub fn slot(&self, location: i32) -> GlResult<Slot> {
        let slot = usize::try_from(location)
            .ok()
            .and_then(|at| self.slots.get(at));
        slot.copied().ok_or(GlError::InvalidOperation(
            "the program has no uniform at this location",
        ))
    }

    /// Takes the name of a uniform, or of an array with a subscript.
    pub fn location(&self, name: &str) -> Option<usize> {
        let Some(subscripted) = name.strip_suffix(']') else {
            return self.locations.get(name).copied();
        };
        let (array, subscript) = subscripted.rsplit_once('[')?;
        let (first, element) = (
            *self.locations.get(array)?,
            subscript.parse::<usize>().ok()?,
        );
        // The plain decimal form alone: "+1" and "01" name nothing.
        let exists = element < self.slots[first].remaining? && element.to_string() == subscript;
        exists.then_some(first + element)
    }
}
