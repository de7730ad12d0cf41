//! A mutex that is never found locked in a forked child.
//! None may be held while the host's code runs.

use std::ops::{Deref, DerefMut};
use std::sync::PoisonError;

use crate::sys::os::Holder;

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
