//! The calling thread's current context.

use crate::context::Context;
use crate::sys::slots;

const CURRENT: usize = 0;
const UNCHECKED: usize = 1;

/// The current context, or null.
#[inline(always)]
pub fn get() -> *mut Context {
    slots::get::<CURRENT>().cast()
}

/// As `get`, but null too if each call must be checked first. Per-vertex commands so learn both
/// from one test.
#[inline(always)]
pub fn get_unchecked() -> *mut Context {
    slots::get::<UNCHECKED>().cast()
}

/// Follows a change in whether the current context checks its calls.
pub fn note_checks(checked: bool) {
    slots::set::<UNCHECKED>(if checked {
        std::ptr::null_mut()
    } else {
        get().cast()
    });
}

/// Makes `context` current, or none if it is null.
///
/// # Safety
///
/// Until the next `set` on this thread, the context stays where it is, and nothing else uses it
/// during a GL call of this thread.
pub unsafe fn set(context: *mut Context) {
    // SAFETY: the caller's promise.
    let checked = unsafe { context.as_ref() }.is_some_and(Context::checks_calls);
    slots::set::<CURRENT>(context.cast());
    note_checks(checked);
}
