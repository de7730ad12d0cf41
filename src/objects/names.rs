//! A name space of objects, as `glGen*`, `glBind*`, `glIs*` and `glDelete*` see it.

use rustc_hash::FxHashMap;

use crate::command::arguments::NULL_POINTER;
use crate::error::{GlError, GlResult};
use crate::sys::memory::check_headroom;

const NEGATIVE_COUNT: GlError = GlError::InvalidValue("the number of names is negative");

pub struct Names<T> {
    /// `None` for a name that is generated but has no object yet.
    /// Programs bind objects between small draws, where SipHash would show.
    entries: FxHashMap<u32, Option<T>>,
    last_generated: u32,
    /// Of the objects that the program has labelled or asked about (KHR_debug).
    labels: FxHashMap<u32, Vec<u8>>,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self {
            entries: FxHashMap::default(),
            last_generated: 0,
            labels: FxHashMap::default(),
        }
    }
}

impl<T> Names<T> {
    /// `glGen*`: reserves `count` unused names, none of them 0.
    ///
    /// # Safety
    /// `out` is null, or has room for `count` names.
    pub unsafe fn generate(&mut self, count: i32, out: *mut u32) -> GlResult {
        let count = checked_count(count, out)?;
        self.entries.try_reserve(count)?;
        for index in 0..count {
            // SAFETY: the caller's promise.
            unsafe { out.add(index).write_unaligned(self.reserve()?) };
        }
        Ok(())
    }

    /// Reserves one unused name.
    pub fn reserve(&mut self) -> GlResult<u32> {
        self.entries.try_reserve(1)?;
        loop {
            self.last_generated = self.last_generated.checked_add(1).unwrap_or(1);
            if !self.is_used(self.last_generated) {
                self.entries.insert(self.last_generated, None);
                return Ok(self.last_generated);
            }
        }
    }

    #[cfg(windows)]
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Whether `name` is generated or has an object.
    pub fn is_used(&self, name: u32) -> bool {
        self.entries.contains_key(&name)
    }

    pub fn get(&self, name: u32) -> Option<&T> {
        self.entries.get(&name)?.as_ref()
    }

    pub fn get_mut(&mut self, name: u32) -> Option<&mut T> {
        self.entries.get_mut(&name)?.as_mut()
    }

    /// The object of this name, which `create` makes if there is none.
    pub fn get_or_create(
        &mut self,
        name: u32,
        create: impl FnOnce() -> GlResult<T>,
    ) -> GlResult<&mut T> {
        if self.get(name).is_none() {
            check_headroom()?;
            self.entries.try_reserve(1)?;
        }
        Ok(match self.entries.entry(name).or_default() {
            Some(object) => object,
            vacant => vacant.insert(create()?),
        })
    }

    /// The debug label of the object of this name, if there is one.
    pub fn label(&mut self, name: u32) -> Option<&mut Vec<u8>> {
        self.get(name)?;
        Some(self.labels.entry(name).or_default())
    }

    /// Frees the name, and returns its object if it had one.
    pub fn remove(&mut self, name: u32) -> Option<T> {
        self.labels.remove(&name);
        self.entries.remove(&name)?
    }
}

/// The names that a `glDelete*` was given, without zeros.
///
/// # Safety
/// `names` is null, or has `count` names behind it for as long as the iterator lives.
pub unsafe fn listed(count: i32, names: *const u32) -> GlResult<impl Iterator<Item = u32>> {
    // SAFETY: the caller's promise.
    Ok(unsafe { read_each(count, names) }?.filter(|&name| name != 0))
}

/// The elements of an array argument.
///
/// # Safety
/// `array` is null, or has `count` elements behind it for as long as the iterator lives.
pub unsafe fn read_each<T>(
    count: i32,
    array: *const T,
) -> GlResult<impl Iterator<Item = T> + Clone> {
    let indices = 0..checked_count(count, array)?;
    // SAFETY: the caller's promise.
    Ok(indices.map(move |index| unsafe { array.add(index).read_unaligned() }))
}

fn checked_count<T>(count: i32, names: *const T) -> GlResult<usize> {
    let count = usize::try_from(count).map_err(|_| NEGATIVE_COUNT)?;
    NULL_POINTER.unless(count == 0 || !names.is_null())?;
    Ok(count)
}
