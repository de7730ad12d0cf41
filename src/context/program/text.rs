//! Text and lists of varying length, from the caller and back to it.

use std::borrow::Cow;
use std::ffi::{CStr, c_char};

use crate::command::arguments::NULL_POINTER;
use crate::error::{GlError, GlResult};
use crate::gl::GLenum;
use crate::objects::names::read_each;
use crate::sys::memory::try_copy;

/// The room in the caller's array, where to store how much was written, and the array.
pub type Destination<T> = (i32, *mut i32, *mut T);

/// # Safety
///
/// `text` is null, or a C string that outlives the result.
pub unsafe fn c_string<'a>(text: *const c_char) -> GlResult<Cow<'a, str>> {
    NULL_POINTER.unless(!text.is_null())?;
    // SAFETY: the caller's promise.
    Ok(unsafe { CStr::from_ptr(text) }.to_string_lossy())
}

/// The strings of `glShaderSource`, joined.
///
/// # Safety
///
/// `strings` is null or has `count` elements, and so has `lengths`. A string is null, or has the
/// length given for it, or else ends with a zero.
pub unsafe fn joined_source(
    count: i32,
    strings: *const *const c_char,
    lengths: *const i32,
) -> GlResult<Vec<u8>> {
    let mut source = Vec::new();
    // SAFETY: the caller's promise.
    unsafe {
        for (index, string) in read_each(count, strings)?.enumerate() {
            NULL_POINTER.unless(!string.is_null())?;
            let length = (!lengths.is_null()).then(|| lengths.add(index).read_unaligned());
            let bytes = match length.map(usize::try_from) {
                Some(Ok(length)) => std::slice::from_raw_parts(string.cast(), length),
                _ => CStr::from_ptr(string).to_bytes(),
            };
            // Programs often count the final zero in the length, and drivers let them.
            let bytes = CStr::from_bytes_until_nul(bytes).map_or(bytes, CStr::to_bytes);
            source.try_reserve(bytes.len())?;
            source.extend_from_slice(bytes);
        }
    }
    Ok(source)
}

/// The answer of a query that gives a string.
pub struct Text(pub Vec<u8>);

/// The answer of a query that gives objects.
pub struct NameList(pub Vec<u32>);

/// The answer of `glGetActiveAttrib` and `glGetActiveUniform`.
pub struct Variable {
    pub name: String,
    pub size: usize,
    pub kind: GLenum,
}

impl Text {
    pub(super) fn copy(bytes: &[u8]) -> GlResult<Self> {
        Ok(Self(try_copy(bytes)?))
    }

    /// Writes as much as fits before a final zero.
    ///
    /// # Safety
    ///
    /// Each pointer is null, or has the room that `Destination` says.
    pub unsafe fn write(&self, (room, length, out): Destination<c_char>) -> GlResult {
        let room = checked_room(room, out)?;
        let count = self.0.len().min(room.saturating_sub(1));
        // SAFETY: the caller's promise.
        unsafe {
            if room != 0 {
                out.copy_from_nonoverlapping(self.0.as_ptr().cast(), count);
                out.add(count).write(0);
            }
            write_if_wanted(length, count as i32);
        }
        Ok(())
    }
}

impl NameList {
    /// # Safety
    ///
    /// As for `Text::write`.
    pub unsafe fn write(&self, (room, length, out): Destination<u32>) -> GlResult {
        let names = &self.0[..self.0.len().min(checked_room(room, out)?)];
        // SAFETY: the caller's promise.
        unsafe {
            for (index, &name) in names.iter().enumerate() {
                out.add(index).write_unaligned(name);
            }
            write_if_wanted(length, names.len() as i32);
        }
        Ok(())
    }
}

impl Variable {
    /// # Safety
    ///
    /// As for `Text::write`.
    pub unsafe fn write(
        self,
        (size, kind, name): (*mut i32, *mut GLenum, Destination<c_char>),
    ) -> GlResult {
        // SAFETY: the caller's promise.
        unsafe {
            Text(self.name.into_bytes()).write(name)?;
            write_if_wanted(size, self.size as i32);
            write_if_wanted(kind, self.kind);
        }
        Ok(())
    }
}

/// A null array has no room. Programs pass one when they want only the other results.
fn checked_room<T>(room: i32, out: *mut T) -> GlResult<usize> {
    let room = usize::try_from(room).map_err(|_| GlError::InvalidValue("the size is negative"))?;
    Ok(if out.is_null() { 0 } else { room })
}

unsafe fn write_if_wanted<T>(out: *mut T, value: T) {
    if !out.is_null() {
        // SAFETY: the caller's promise.
        unsafe { out.write_unaligned(value) };
    }
}
