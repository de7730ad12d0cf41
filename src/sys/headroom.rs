//! Keeping memory free for small allocations, which abort the host when they fail.
//!
//! Asking the system what is free takes microseconds, so the allocator counts what the library
//! takes, and the question is put only after enough of that. The host may take the rest meanwhile.
//! For that there is a reserve, which is given up when an allocation fails.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::atomic::Ordering::{AcqRel, Relaxed};
use std::sync::atomic::{AtomicPtr, AtomicUsize};

use super::memory::OutOfMemory;
use super::os;

/// The memory that is left for allocations that cannot fail gracefully.
pub(super) const HEADROOM: usize = 4 << 20;
/// Likewise of address space: a worker's stack, and a megabyte.
const WORKER_ROOM: usize = 3 << 20;
/// How much may be taken before the system is asked again.
const STEP: usize = HEADROOM / 8;
/// It is never written, so it costs only address space. The C library grows its heap by a megabyte
/// when it must map memory for that.
const RESERVE_LAYOUT: Layout = Layout::new::<[u8; 1536 << 10]>();

/// The bytes that were allocated since there was last found to be headroom.
static TAKEN: AtomicUsize = AtomicUsize::new(0);
static RESERVE: AtomicPtr<u8> = AtomicPtr::new(null_mut());

/// Fails unless about `HEADROOM` is free. Whatever can keep any number of small allocations asks
/// this first.
#[inline]
pub fn check_headroom() -> Result<(), OutOfMemory> {
    if TAKEN.load(Relaxed) < STEP && !RESERVE.load(Relaxed).is_null() {
        return Ok(());
    }
    probe_headroom()
}

#[inline(always)]
pub(super) fn note_taken(bytes: usize) {
    // No lock, so threads may lose each other's counts. The reserve covers that too.
    TAKEN.store(TAKEN.load(Relaxed).saturating_add(bytes), Relaxed);
}

/// `check_headroom`, for those who take memory that the allocator does not count.
#[cold]
pub(super) fn probe_headroom() -> Result<(), OutOfMemory> {
    if RESERVE.load(Relaxed).is_null() {
        // SAFETY: the layout is not empty, and any other reserve is swapped out.
        unsafe { release(RESERVE.swap(System.alloc(RESERVE_LAYOUT), AcqRel)) };
    }
    let has_room = has_memory(HEADROOM);
    TAKEN.store(if has_room { 0 } else { STEP }, Relaxed);
    has_room.then_some(()).ok_or(OutOfMemory::Exhausted)
}

/// Whether `bytes` can be allocated now, and still leave the workers their room.
pub(super) fn has_memory(bytes: usize) -> bool {
    let Ok(layout) = Layout::array::<u8>(bytes.max(1)) else {
        return false;
    };
    // SAFETY: the layout is not empty, and the block is freed once, with it.
    unsafe {
        let probe = std::hint::black_box(System.alloc(layout));
        // What is free in this thread's heap is of no use to the workers.
        let has_room = !probe.is_null() && os::has_address_space(WORKER_ROOM);
        if !probe.is_null() {
            System.dealloc(probe, layout);
        }
        has_room
    }
}

/// Frees a reserve, and tells whether there was one.
///
/// # Safety
/// `reserve` has been swapped out of `RESERVE`.
unsafe fn release(reserve: *mut u8) -> bool {
    if !reserve.is_null() {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(reserve, RESERVE_LAYOUT) };
    }
    !reserve.is_null()
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

struct Counting;

impl Counting {
    #[inline(always)]
    fn take(bytes: usize, allocate: impl Fn() -> *mut u8) -> *mut u8 {
        note_taken(bytes);
        let memory = allocate();
        // SAFETY: the reserve is swapped out.
        if memory.is_null() && bytes < STEP && unsafe { release(RESERVE.swap(null_mut(), AcqRel)) }
        {
            return allocate();
        }
        memory
    }
}

// SAFETY: each method is that of `System`, with the caller's promises. A failed `realloc` leaves
// its block as it was, so it may be repeated.
unsafe impl GlobalAlloc for Counting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: see above.
        Self::take(layout.size(), || unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: see above.
        Self::take(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: see above.
        Self::take(size, || unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: see above.
        unsafe { System.dealloc(block, layout) }
    }
}
