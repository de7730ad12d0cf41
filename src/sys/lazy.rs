//! A static that is worked out on first use.

use std::ops::Deref;

use once_cell::race::OnceBox;

/// Unlike `LazyLock`, it has no lock that `fork` could leave held. Threads that race may each work
/// the value out, and all then get the same one.
pub struct Lazy<T> {
    value: OnceBox<T>,
    work_out: fn() -> T,
}

impl<T> Lazy<T> {
    pub const fn new(work_out: fn() -> T) -> Self {
        Self {
            value: OnceBox::new(),
            work_out,
        }
    }
}

impl<T> Deref for Lazy<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.value.get_or_init(|| Box::new((self.work_out)()))
    }
}
