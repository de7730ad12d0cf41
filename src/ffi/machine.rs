//! What `relicgl info` tells of this machine. No GL string does, since programs draw those.

use crate::sys::Lazy;
use std::ffi::{CString, c_char};

#[unsafe(no_mangle)]
extern "C" fn relicgl_simd_level() -> *const c_char {
    static NAME: Lazy<CString> =
        Lazy::new(|| CString::new(crate::simd::level_name()).unwrap_or_default());
    NAME.as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn relicgl_threads() -> usize {
    crate::sys::pool::threads()
}
