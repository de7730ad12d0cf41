//! `pthread_cancel`, which ends a thread by unwinding from the next call that may block.
//!
//! Unwinding through our frames would abort the process. So a request waits while we block, and
//! takes effect when the export has nothing left to do.

use std::ffi::c_int;

const PTHREAD_CANCEL_DISABLE: c_int = 1;

unsafe extern "C" {
    safe fn pthread_setcancelstate(state: c_int, before: &mut c_int) -> c_int;
}

unsafe extern "C-unwind" {
    fn pthread_testcancel();
}

/// While one exists, this thread is not cancelled. Whatever reads, writes, polls or sleeps needs it.
pub struct Shield(c_int);

impl Shield {
    pub fn new() -> Self {
        let mut before = 0;
        pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &mut before);
        Self(before)
    }
}

impl Drop for Shield {
    fn drop(&mut self) {
        pthread_setcancelstate(self.0, &mut 0);
    }
}

/// Ends the thread if it has been cancelled. A drawing loop may have no other place that does.
///
/// # Safety
/// Only an export calls this, outside its guard, and with no value left to drop.
#[inline(always)]
pub unsafe fn point() {
    // SAFETY: the caller's promise.
    unsafe { pthread_testcancel() };
}
