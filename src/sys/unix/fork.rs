//! Keeping a forked child free of locks that it could never take.
//!
//! `fork` copies only the calling thread, so a lock that another thread held would stay locked for
//! ever. So `fork` first waits until no thread is a `Holder`, and then until the pool is idle.

use std::cell::Cell;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

use crate::sys::pool::forking as pool;

/// The number of threads that hold or wait for a lock, plus `FORKING` for each that forks.
static HOLDERS: AtomicU64 = AtomicU64::new(0);
const FORKING: u64 = 1 << 32;

/// A holder may be waiting for the very thread that forks, so the wait must end. The parent is
/// then unharmed, and so is a child that goes on to `exec`.
const PATIENCE: Duration = Duration::from_secs(2);

thread_local! {
    /// Only a thread's first lock counts, and waits for a fork. Later ones must get on with it.
    static DEPTH: Cell<u32> = const { Cell::new(0) };
}

/// While one exists, other threads do not fork.
pub struct Holder(());

impl Holder {
    #[inline]
    pub fn new() -> Self {
        watch();
        if DEPTH.replace(DEPTH.get() + 1) == 0 {
            while HOLDERS.fetch_add(1, Acquire) >= FORKING {
                HOLDERS.fetch_sub(1, Relaxed);
                while HOLDERS.load(Relaxed) >= FORKING {
                    std::thread::yield_now();
                }
            }
        }
        Self(())
    }
}

impl Drop for Holder {
    #[inline]
    fn drop(&mut self) {
        if DEPTH.replace(DEPTH.get() - 1) == 1 {
            HOLDERS.fetch_sub(1, Release);
        }
    }
}

/// Lets this thread take locks during a fork: one that a holder waits for, or the one that forks.
pub fn exempt_this_thread() {
    DEPTH.set(DEPTH.get() + 1);
}

fn end_exemption() {
    DEPTH.set(DEPTH.get() - 1);
}

/// Has every later `fork` wait.
#[inline]
pub fn watch() {
    static WATCHING: AtomicBool = AtomicBool::new(false);
    if !WATCHING.load(Relaxed) && !WATCHING.swap(true, Relaxed) {
        // SAFETY: the handlers stay mapped, since the library is never unloaded.
        unsafe { libc::pthread_atfork(Some(before), Some(in_parent), Some(in_child)) };
    }
}

extern "C" fn before() {
    exempt_this_thread();
    HOLDERS.fetch_add(FORKING, Relaxed);
    let start = Instant::now();
    while !HOLDERS.load(Acquire).is_multiple_of(FORKING) && start.elapsed() < PATIENCE {
        std::thread::yield_now();
    }
    pool::pause();
}

extern "C" fn in_parent() {
    pool::resume();
    end_exemption();
    HOLDERS.fetch_sub(FORKING, Release);
}

extern "C" fn in_child() {
    pool::start_afresh();
    end_exemption();
    HOLDERS.store((DEPTH.get() > 0).into(), Release);
}
