//! The system calls behind `sys`, on Windows.

pub mod process;

use std::cell::Cell;
use std::ffi::c_void;
use std::ptr::{NonNull, null, null_mut};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
};
use windows_sys::Win32::System::Memory::{
    MEM_COMMIT, MEM_RELEASE, MEM_RESERVE, PAGE_NOACCESS, PAGE_READWRITE, VirtualAlloc, VirtualFree,
};
use windows_sys::Win32::System::SystemServices::DLL_THREAD_DETACH;
use windows_sys::Win32::System::Threading::{CRITICAL_SECTION, GetCurrentThreadId};

#[link(name = "ntdll")]
unsafe extern "system" {
    safe fn RtlDllShutdownInProgress() -> u8;
    safe fn RtlGetCurrentPeb() -> *const u8;
}

/// Windows cancels no thread.
pub mod cancel {
    pub struct Shield(());

    impl Shield {
        pub fn new() -> Self {
            Self(())
        }
    }

    /// # Safety
    /// As on Linux.
    #[inline(always)]
    pub unsafe fn point() {}
}

/// Windows has no `fork` for the holder of a lock to keep waiting.
pub struct Holder(());

impl Holder {
    #[inline]
    pub fn new() -> Self {
        Self(())
    }
}

/// Whether the system has ended the other threads, wherever they were. `ExitProcess` does that
/// first, and then runs the destructors of each DLL, which may call us.
#[inline(always)]
pub fn other_threads_were_killed() -> bool {
    RtlDllShutdownInProgress() != 0
}

/// Whether a mapping of `length` bytes can be had.
pub fn has_address_space(length: usize) -> bool {
    // SAFETY: a new reservation, which is never touched.
    unsafe {
        let space = VirtualAlloc(null(), length, MEM_RESERVE, PAGE_NOACCESS);
        !space.is_null() && VirtualFree(space, 0, MEM_RELEASE) != 0
    }
}

/// Zeroed memory that starts on a page.
pub fn map_pages(length: usize) -> Option<NonNull<u8>> {
    // SAFETY: a new allocation.
    let start = unsafe { VirtualAlloc(null(), length, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE) };
    NonNull::new(start.cast())
}

/// # Safety
/// As on Linux.
pub unsafe fn unmap_pages(start: NonNull<u8>, _length: usize) {
    // SAFETY: the caller's promise.
    unsafe { VirtualFree(start.as_ptr().cast(), 0, MEM_RELEASE) };
}

thread_local! {
    static AT_END: Cell<Option<fn()>> = const { Cell::new(None) };
}

/// The loader calls these in the order of their sections' names. The standard library's, which
/// frees the thread's `thread_local!` values, is in `.CRT$XLB`.
#[used]
#[unsafe(link_section = ".CRT$XLAB")]
static ON_LOADER_EVENT: extern "system" fn(*mut c_void, u32, *mut c_void) = on_loader_event;

extern "system" fn on_loader_event(_module: *mut c_void, reason: u32, _: *mut c_void) {
    if reason == DLL_THREAD_DETACH
        && let Some(work) = AT_END.take()
    {
        work();
    }
}

/// Has `work` run when this thread ends, in place of any given before, but not at `exit`.
pub fn at_thread_end(work: fn()) {
    stay_loaded();
    AT_END.set(Some(work));
}

/// Makes `FreeLibrary` leave our code and data in place, as `-z nodelete` does on Linux.
fn stay_loaded() {
    static PINNED: AtomicBool = AtomicBool::new(false);
    if !PINNED.swap(true, Relaxed) {
        let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
        // SAFETY: with these flags, the name is any address within the module.
        unsafe { GetModuleHandleExW(flags, PINNED.as_ptr().cast(), &mut null_mut()) };
    }
}

/// Readies the process for worker threads. Returns whether they may start now: not while the
/// program draws from a `DllMain`, since a new thread would wait for the loader's lock.
pub fn admit_workers() -> bool {
    /// Of `LoaderLock` in the process environment block, in every version of Windows NT.
    const OFFSET: usize = if usize::BITS == 64 { 0x110 } else { 0xA0 };
    stay_loaded();
    // SAFETY: the block and its lock last as long as the process.
    unsafe {
        let lock = RtlGetCurrentPeb().add(OFFSET);
        let lock = lock.cast::<*const CRITICAL_SECTION>().read();
        let owner = (&raw const (*lock).OwningThread).read_volatile();
        owner.addr() != GetCurrentThreadId() as usize
    }
}

/// Windows has no signals to keep from new threads.
pub fn shielding_new_threads(start: impl FnOnce()) {
    start();
}

pub fn prepare_worker() {}

/// Windows programs link their toolkits statically, and keep no symbols to look for.
pub fn caller_defines(_symbol: &std::ffi::CStr) -> bool {
    false
}
