//! What `relicgl info` tells of this machine. No GL string does, since programs draw those.

use std::ffi::{CString, c_char};

use once_cell::race::OnceBox;

#[unsafe(no_mangle)]
extern "C" fn relicgl_simd_level() -> *const c_char {
    static NAME: OnceBox<CString> = OnceBox::new();
    let name = || Box::new(CString::new(crate::simd::level_name()).unwrap_or_default());
    NAME.get_or_init(name).as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn relicgl_threads() -> usize {
    crate::sys::pool::threads()
}
