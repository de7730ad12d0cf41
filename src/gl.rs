//! The C types and constants of OpenGL, under their C names.

pub use constants::*;

pub type GLenum = u32;
pub type GLbitfield = u32;
pub type GLboolean = u8;

#[allow(non_upper_case_globals, unused)]
mod constants {
    include!(concat!(env!("OUT_DIR"), "/constants.rs"));
}

/// Each value that we know, its oldest name, and the `x` of the OpenGL 1.x that brought it.
static NAMES: &[(GLenum, &str, Option<u8>)] = &include!(concat!(env!("OUT_DIR"), "/enum_names.rs"));

fn find(value: GLenum) -> Option<&'static (GLenum, &'static str, Option<u8>)> {
    NAMES
        .binary_search_by_key(&value, |row| row.0)
        .ok()
        .map(|index| &NAMES[index])
}

pub fn name_of(value: GLenum) -> Option<&'static str> {
    find(value).map(|row| row.1)
}

/// The `x` of the first OpenGL 1.x that has this value; `None` if no version does.
pub fn version_of(value: GLenum) -> Option<u8> {
    find(value)?.2
}
