//! What every export runs in: nothing unwinds past it, and nothing behind it sees the host's
//! floating-point mode.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::sys::{float_mode, options, os};

/// Runs the body of an exported function. If it panics, the caller gets `fallback`.
#[inline(always)]
pub fn guard<T>(fallback: T, work: impl FnOnce() -> T) -> T {
    // They may have left locks held and work half done, for which we would wait for ever.
    if os::other_threads_were_killed() {
        return fallback;
    }
    float_mode::with_default(|| catch_panic(work)).unwrap_or(fallback)
}

#[inline(always)]
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work))
        .map_err(after_panic)
        .ok()
}

/// A caught panic is still a bug. Rust's hook has printed it; tests and fuzzers want a crash too.
#[cold]
fn after_panic(_payload: Box<dyn std::any::Any + Send>) {
    let abort = options::read("RELICGL_PANIC", "abort or continue", |value| match value {
        "abort" => Some(true),
        "continue" => Some(false),
        _ => None,
    });
    if abort == Some(true) {
        std::process::abort();
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::process::ExitStatusExt;

    use super::guard;

    #[test]
    fn a_panic_gives_the_fallback() {
        assert_eq!(guard(7, || panic!("a bug")), 7);
    }

    #[test]
    fn a_panic_aborts_on_request() {
        let mut test = std::process::Command::new(std::env::current_exe().unwrap());
        let test = test
            .arg("a_panic_gives_the_fallback")
            .env("RELICGL_PANIC", "abort");
        assert_eq!(test.output().unwrap().status.signal(), Some(libc::SIGABRT));
    }
}
