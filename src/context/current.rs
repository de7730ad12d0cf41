//! The calling thread's current context.

use std::ptr::null_mut;

use crate::context::Context;
use crate::sys::slots;

const CURRENT: usize = 0;
const UNCHECKED: usize = 1;
const DRAWING: usize = 2;

/// The current context, or null.
#[inline(always)]
pub fn get() -> *mut Context {
    slots::get::<CURRENT>().cast()
}

/// As `get`, but null too if each call must be checked first. Simple commands so learn both from
/// one test.
#[inline(always)]
pub fn get_unchecked() -> *mut Context {
    slots::get::<UNCHECKED>().cast()
}

/// As `get_unchecked`, but null too while a display list is open.
#[inline(always)]
pub fn get_drawing() -> *mut Context {
    slots::get::<DRAWING>().cast()
}

/// Follows a change in whether the current `context` checks its calls, or has a list open.
pub fn note_modes(context: &Context) {
    let unless = |is_off, pointer| if is_off { null_mut() } else { pointer };
    let unchecked = unless(context.checks_calls(), get().cast());
    slots::set::<UNCHECKED>(unchecked);
    slots::set::<DRAWING>(unless(context.has_open_list(), unchecked));
}

/// Makes `context` current, or none if it is null.
///
/// # Safety
///
/// Until the next `set` on this thread, the context stays where it is, and nothing else uses it
/// during a GL call of this thread.
pub unsafe fn set(context: *mut Context) {
    slots::set::<CURRENT>(context.cast());
    // SAFETY: the caller's promise.
    match unsafe { context.as_ref() } {
        Some(context) => note_modes(context),
        None => {
            slots::set::<UNCHECKED>(null_mut());
            slots::set::<DRAWING>(null_mut());
        }
    }
}
