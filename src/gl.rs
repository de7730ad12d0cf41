//! The C types and constants of OpenGL, under their C names.

pub use constants::*;

use crate::level::Version;

pub type GLenum = u32;
pub type GLbitfield = u32;
pub type GLboolean = u8;

#[allow(non_upper_case_globals, unused)]
mod constants {
    include!(concat!(env!("OUT_DIR"), "/constants.rs"));
}

/// A value that we know.
struct Known {
    value: GLenum,
    /// Its oldest name.
    name: &'static str,
    origin: Origin,
}

/// Where a command or an enum comes from.
#[derive(Clone, Copy)]
pub struct Origin {
    /// The OpenGL that brought it; `None` for an extension's.
    pub version: Option<Version>,
    /// Whether `Level::Frozen` lacks it.
    pub is_new: bool,
}

static KNOWN: &[Known] = &include!(concat!(env!("OUT_DIR"), "/enum_names.rs"));

fn find(value: GLenum) -> Option<&'static Known> {
    let index = KNOWN.binary_search_by_key(&value, |known| known.value);
    index.ok().map(|index| &KNOWN[index])
}

pub fn name_of(value: GLenum) -> Option<&'static str> {
    find(value).map(|known| known.name)
}

pub fn origin_of(value: GLenum) -> Option<Origin> {
    find(value).map(|known| known.origin)
}
