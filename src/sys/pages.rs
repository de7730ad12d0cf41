//! Memory straight from the system, for what is large, lasts long and is often used only in part.
//!
//! A page costs nothing until it is touched, whereas the heap clears all that it hands out again.
//! A first touch takes over a microsecond, so whatever comes and goes is better off in the heap.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use bytemuck::Zeroable;

use super::memory::{ALIGNMENT, OutOfMemory, check_headroom};
use super::{headroom, os};

pub struct Pages {
    start: NonNull<u8>,
    len: usize,
}

// SAFETY: it owns its mapping, which is plain bytes.
unsafe impl Send for Pages {}
// SAFETY: it gives out only an address.
unsafe impl Sync for Pages {}

impl Pages {
    /// `len` zeroed bytes, which are aligned and followed as those of a `Buffer` are.
    pub fn zeroed(len: usize) -> Result<Self, OutOfMemory> {
        let pages = Self::map(len.saturating_add(ALIGNMENT))?;
        check_headroom()?;
        Ok(pages)
    }

    fn map(len: usize) -> Result<Self, OutOfMemory> {
        headroom::note_taken(len);
        let start = os::map_pages(len).ok_or(OutOfMemory::Exhausted)?;
        Ok(Self { start, len })
    }

    pub fn start(&self) -> NonNull<u8> {
        self.start
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: they come from `map_pages`, and are ours.
        unsafe { os::unmap_pages(self.start, self.len) }
    }
}

/// A `Box` in pages of its own.
pub struct Paged<T> {
    pages: Pages,
    value: PhantomData<T>,
}

impl<T: Zeroable> Paged<T> {
    pub fn zeroed() -> Result<Self, OutOfMemory> {
        const { assert!(align_of::<T>() <= ALIGNMENT) };
        Ok(Self {
            pages: Pages::map(size_of::<T>())?,
            value: PhantomData,
        })
    }
}

impl<T> Deref for Paged<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the pages are aligned for a `T` and hold one, which began as zeroes.
        unsafe { self.pages.start.cast().as_ref() }
    }
}

impl<T> DerefMut for Paged<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: as in `deref`, and the borrow is exclusive.
        unsafe { self.pages.start.cast().as_mut() }
    }
}

impl<T> Drop for Paged<T> {
    fn drop(&mut self) {
        // SAFETY: the value is not used again, and the pages go only after this.
        unsafe { std::ptr::drop_in_place::<T>(&mut **self) }
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;

    #[test]
    fn a_paged_value_starts_as_zeroes_and_is_dropped() {
        let counted = Rc::new(());
        let mut paged = Paged::<([u32; 5000], Option<Box<Rc<()>>>)>::zeroed().unwrap();
        assert_eq!(*paged, ([0; 5000], None));
        paged.1 = Some(Box::new(counted.clone()));
        drop(paged);
        assert_eq!(Rc::strong_count(&counted), 1);
    }

    #[test]
    fn an_impossible_size_is_refused() {
        assert_eq!(
            Pages::zeroed(usize::MAX).err(),
            Some(OutOfMemory::Exhausted)
        );
    }
}
