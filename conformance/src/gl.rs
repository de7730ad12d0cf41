//! The library under test, through its C ABI and under its C names.
//!
//! Commands that take pointers take slices here and, as in C, trust the case to make them long
//! enough. They therefore stay private to this crate, where each case has its own process.

#![allow(non_snake_case, non_upper_case_globals, clippy::too_many_arguments)]

use crate::driver;
use std::ffi::c_void;
use std::mem::transmute;
use std::ptr::null_mut;
use std::sync::Mutex;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

include!(concat!(env!("OUT_DIR"), "/gl.rs"));

type Entry = *mut c_void;

static ENTRIES: [AtomicPtr<c_void>; COMMANDS.len()] = [const { AtomicPtr::new(null_mut()) }; _];
static PREFERRED: Mutex<&[(&str, &str)]> = Mutex::new(&[]);

fn entry(slot: usize) -> Entry {
    if ENTRIES[slot].load(Relaxed).is_null() {
        let core = COMMANDS[slot];
        let preferred = *PREFERRED.lock().expect("a panic ends the process");
        let name = preferred
            .iter()
            .find(|pair| pair.1 == core)
            .map_or(core, |pair| pair.0);
        let address = driver::find(name);
        assert!(!address.is_null(), "the library has no {name}");
        ENTRIES[slot].store(address.cast_mut(), Relaxed);
    }
    ENTRIES[slot].load(Relaxed)
}

/// Each version, as `harness::version` gives it, with its name in the registry.
pub(crate) const VERSIONS: [(u32, &str); 8] = [
    (10, "VERSION_1_0"),
    (11, "VERSION_1_1"),
    (12, "VERSION_1_2"),
    (13, "VERSION_1_3"),
    (14, "VERSION_1_4"),
    (15, "VERSION_1_5"),
    (20, "VERSION_2_0"),
    (21, "VERSION_2_1"),
];

/// The commands of a version (`VERSION_1_2`) or an extension, each with its name in the core.
pub(crate) fn commands_of(feature: &str) -> &'static [(&'static str, &'static str)] {
    FEATURES
        .iter()
        .find(|row| row.0 == feature)
        .map_or(&[], |row| row.1)
}

/// From now on, a core command that the extension also offers is called by the extension's name.
pub(crate) fn call_through(extension: &str) {
    *PREFERRED.lock().expect("a panic ends the process") = commands_of(extension);
    for entry in &ENTRIES {
        entry.store(null_mut(), Relaxed);
    }
}

/// An enum's name where it is unambiguous, or else its number.
pub fn enum_name(value: u32) -> String {
    match ENUM_NAMES.binary_search_by_key(&value, |row| row.0) {
        Ok(row) => ENUM_NAMES[row].1.into(),
        Err(_) => format!("{value:#x}"),
    }
}

/// A `GLint` parameter that often carries an enum.
pub trait Integer {
    fn integer(self) -> i32;
}

impl Integer for i32 {
    fn integer(self) -> i32 {
        self
    }
}

impl Integer for u32 {
    fn integer(self) -> i32 {
        self as i32
    }
}

/// A `const void *` parameter.
pub(crate) trait Source {
    fn address(self) -> *const u8;
}

/// A `void *` parameter.
pub(crate) trait Destination {
    fn address(self) -> *const u8;
}

/// A position in the bound buffer object.
#[derive(Clone, Copy)]
pub(crate) struct Offset(pub usize);

pub(crate) const NULL: Offset = Offset(0);

macro_rules! addresses {
    ($($kind:ident [$($generics:tt)*] $type:ty, $this:ident => $address:expr;)*) => {$(
        impl<$($generics)*> $kind for $type {
            fn address($this) -> *const u8 {
                $address as *const u8
            }
        }
    )*};
}

addresses! {
    Source [] Offset, self => self.0;
    Source [T] &[T], self => self.as_ptr();
    Source [T] &Vec<T>, self => self.as_ptr();
    Source [T, const N: usize] &[T; N], self => self.as_ptr();
    Destination [] Offset, self => self.0;
    Destination [T] &mut [T], self => self.as_mut_ptr();
    Destination [T] &mut Vec<T>, self => self.as_mut_ptr();
    Destination [T, const N: usize] &mut [T; N], self => self.as_mut_ptr();
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Only the commands that a case names are bound.
    #[test]
    fn cases_call_every_command_of_opengl_2_1_and_imaging() {
        let features = VERSIONS
            .map(|version| version.1)
            .into_iter()
            .chain(["ARB_imaging"]);
        let all: std::collections::BTreeSet<_> =
            features.flat_map(commands_of).map(|pair| pair.0).collect();
        // The two lists have 551 and 34 names, and both have glBlendColor and glBlendEquation.
        assert_eq!(all.len(), 583);
        let missing: Vec<_> = all
            .into_iter()
            .filter(|name| !COMMANDS.contains(name))
            .collect();
        assert_eq!(missing, [""; 0]);
    }
}
