//! Memory whose size the caller chose. Running out of it must become `GL_OUT_OF_MEMORY`,
//! where `Vec` and `Box` would abort the host.

use std::alloc::{Layout, alloc_zeroed, dealloc};
use std::collections::TryReserveError;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use bytemuck::Pod;

use super::headroom::HEADROOM;
pub use super::headroom::check_headroom;

/// A cache line, and the widest vector.
pub const ALIGNMENT: usize = 64;

/// An allocation failed, or was refused as too large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutOfMemory {
    Exhausted,
    /// An image would pass the limit on its bytes, however much memory is free.
    ImageTooLarge,
}

impl From<TryReserveError> for OutOfMemory {
    fn from(_: TryReserveError) -> Self {
        Self::Exhausted
    }
}

/// A slice of fixed length that starts on a cache line and is zeroed at first.
///
/// At least [`ALIGNMENT`] readable bytes follow the last element, so a vector load or a gather
/// that starts inside the slice stays inside the allocation.
pub struct Buffer<T: Pod> {
    allocation: NonNull<u8>,
    layout: Layout,
    start: NonNull<T>,
    len: usize,
}

// SAFETY: a buffer owns its plain data, as a `Vec` does.
unsafe impl<T: Pod> Send for Buffer<T> {}
// SAFETY: a shared buffer gives out shared slices only.
unsafe impl<T: Pod> Sync for Buffer<T> {}

impl<T: Pod> Buffer<T> {
    /// `len` zeroed elements. Large buffers take no physical memory until they are written.
    pub fn zeroed(len: usize) -> Result<Self, OutOfMemory> {
        const { assert!(align_of::<T>() <= ALIGNMENT) };
        let size = len
            .checked_mul(size_of::<T>())
            .and_then(|bytes| bytes.checked_add(2 * ALIGNMENT))
            .ok_or(OutOfMemory::Exhausted)?;
        // Asking for the alignment would turn `calloc` into `posix_memalign` and `memset`.
        let layout = Layout::from_size_align(size, 1).map_err(|_| OutOfMemory::Exhausted)?;
        // SAFETY: the size is not zero.
        let allocation =
            NonNull::new(unsafe { alloc_zeroed(layout) }).ok_or(OutOfMemory::Exhausted)?;
        let padding = allocation.addr().get().wrapping_neg() % ALIGNMENT;
        // SAFETY: the padding is less than the spare room added above.
        let start = unsafe { allocation.add(padding) }.cast();
        let buffer = Self {
            allocation,
            layout,
            start,
            len,
        };
        if size >= HEADROOM / 4 {
            check_headroom()?;
        }
        Ok(buffer)
    }

    /// A copy of `elements`.
    pub fn from_slice(elements: &[T]) -> Result<Self, OutOfMemory> {
        let mut buffer = Self::zeroed(elements.len())?;
        buffer.copy_from_slice(elements);
        Ok(buffer)
    }

    /// The first element's address, for owners that share the memory under their own rules.
    pub fn start(&self) -> NonNull<T> {
        self.start
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        // SAFETY: `len` aligned and initialised elements follow `start`.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and the borrow is exclusive.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

impl<T: Pod> Drop for Buffer<T> {
    fn drop(&mut self) {
        // SAFETY: `zeroed` allocated this block with this layout.
        unsafe { dealloc(self.allocation.as_ptr(), self.layout) }
    }
}

impl<T: Pod> std::fmt::Debug for Buffer<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Buffer[{}]", self.len)
    }
}

/// `Vec`'s ways to grow, failing instead of aborting.
pub trait TryGrow<T> {
    fn try_push(&mut self, value: T) -> Result<(), OutOfMemory>;

    fn try_resize(&mut self, len: usize, value: T) -> Result<(), OutOfMemory>
    where
        T: Clone;
}

impl<T> TryGrow<T> for Vec<T> {
    fn try_push(&mut self, value: T) -> Result<(), OutOfMemory> {
        self.try_reserve(1)?;
        self.push(value);
        Ok(())
    }

    fn try_resize(&mut self, len: usize, value: T) -> Result<(), OutOfMemory>
    where
        T: Clone,
    {
        self.try_reserve(len.saturating_sub(self.len()))?;
        self.resize(len, value);
        Ok(())
    }
}

/// `to_vec`, failing instead of aborting.
pub fn try_copy<T: Copy>(elements: &[T]) -> Result<Vec<T>, OutOfMemory> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(elements.len())?;
    copy.extend_from_slice(elements);
    Ok(copy)
}

/// `vec![value; len]`, failing instead of aborting.
pub fn try_vec<T: Clone>(value: T, len: usize) -> Result<Vec<T>, OutOfMemory> {
    let mut vec = Vec::new();
    vec.try_resize(len, value)?;
    Ok(vec)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_buffer_is_aligned_and_zero() {
        for len in [0, 1, 1000] {
            let buffer = Buffer::<u32>::zeroed(len).unwrap();
            assert_eq!(buffer.as_ptr().addr() % ALIGNMENT, 0);
            assert_eq!(*buffer, vec![0; len]);
        }
    }

    #[test]
    fn impossible_sizes_are_refused() {
        assert!(Buffer::<u32>::zeroed(usize::MAX / 2).is_err());
        assert!(Buffer::<u8>::zeroed(usize::MAX - 1).is_err());
        assert_eq!(try_vec(0_u64, usize::MAX / 4), Err(OutOfMemory::Exhausted));
    }
}
