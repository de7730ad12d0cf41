//! A mutex that is never found locked in a forked child.
//!
//! `fork` copies only the calling thread, so a lock that another thread held would stay locked for
//! ever. All locks of this type count their holders together, and `fork` waits for the count to
//! reach zero. None may be held while the host's code runs.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::{Once, PoisonError};
use std::time::{Duration, Instant};

/// The number of locks held or waited for, plus `FORKING` during a fork.
static HOLDERS: AtomicUsize = AtomicUsize::new(0);
const FORKING: usize = 1 << (usize::BITS - 1);

/// A holder may be waiting for the very thread that forks, so the wait must end. The parent is
/// then unharmed, and so is a child that goes on to `exec`.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Debug, Default)]
pub struct Mutex<T>(std::sync::Mutex<T>);

pub struct MutexGuard<'a, T> {
    // Dropped in this order.
    guard: std::sync::MutexGuard<'a, T>,
    _holder: Holder,
}

impl<T> Mutex<T> {
    pub const fn new(value: T) -> Self {
        Self(std::sync::Mutex::new(value))
    }

    /// A panic under the lock does not poison it: the host goes on, and so must we.
    pub fn lock(&self) -> MutexGuard<'_, T> {
        let holder = Holder::new();
        MutexGuard {
            guard: self.0.lock().unwrap_or_else(PoisonError::into_inner),
            _holder: holder,
        }
    }
}

impl<T> Deref for MutexGuard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.guard
    }
}

impl<T> DerefMut for MutexGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.guard
    }
}

struct Holder;

impl Holder {
    #[inline]
    fn new() -> Self {
        static REGISTERED: Once = Once::new();
        REGISTERED.call_once(|| {
            // SAFETY: the handlers stay valid, since the library is never unloaded.
            unsafe { libc::pthread_atfork(Some(before_fork), Some(in_parent), Some(in_child)) };
        });
        while HOLDERS.fetch_add(1, Acquire) & FORKING != 0 {
            HOLDERS.fetch_sub(1, Relaxed);
            std::thread::yield_now();
        }
        Self
    }
}

impl Drop for Holder {
    #[inline]
    fn drop(&mut self) {
        HOLDERS.fetch_sub(1, Release);
    }
}

extern "C" fn before_fork() {
    let start = Instant::now();
    while HOLDERS
        .compare_exchange(0, FORKING, Acquire, Relaxed)
        .is_err()
        && start.elapsed() < PATIENCE
    {
        std::thread::yield_now();
    }
}

extern "C" fn in_parent() {
    HOLDERS.fetch_and(!FORKING, Release);
}

extern "C" fn in_child() {
    HOLDERS.store(0, Release);
}
