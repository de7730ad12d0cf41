//! The system calls behind `sys`, on Linux.

pub mod cancel;
mod children;
mod fork;
pub mod process;

use crate::sys::Lazy;
use std::ffi::c_void;
use std::ptr::{NonNull, null_mut};

pub use fork::{Holder, exempt_this_thread as prepare_worker};

/// Whether the system has ended the other threads, wherever they were. Linux does that last.
#[inline(always)]
pub fn other_threads_were_killed() -> bool {
    false
}

/// Whether a mapping of `length` bytes can be had.
pub fn has_address_space(length: usize) -> bool {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: a new mapping, which is never touched.
    unsafe {
        let space = libc::mmap(null_mut(), length, libc::PROT_NONE, flags, -1, 0);
        space != libc::MAP_FAILED && libc::munmap(space, length) == 0
    }
}

/// Zeroed memory that starts on a page.
pub fn map_pages(length: usize) -> Option<NonNull<u8>> {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: a new mapping.
    let start = unsafe { libc::mmap(null_mut(), length, access, flags, -1, 0) };
    NonNull::new(start.cast()).filter(|_| start != libc::MAP_FAILED)
}

/// # Safety
/// `map_pages` gave `start` for this `length`, and the memory is not used again.
pub unsafe fn unmap_pages(start: NonNull<u8>, length: usize) {
    // SAFETY: the caller's promise.
    unsafe { libc::munmap(start.as_ptr().cast(), length) };
}

/// Has `work` run when this thread ends, in place of any given before. Unlike the destructor of a
/// `thread_local!`, it does not run at `exit`, ahead of the program's own handlers.
pub fn at_thread_end(work: fn()) {
    extern "C" fn run(work: *mut c_void) {
        // SAFETY: the key's values come from below.
        unsafe { std::mem::transmute::<*mut c_void, fn()>(work)() }
    }
    static KEY: Lazy<Option<libc::pthread_key_t>> = Lazy::new(|| {
        let mut key = 0;
        // SAFETY: the destructor stays mapped, since the library is never unloaded.
        (unsafe { libc::pthread_key_create(&mut key, Some(run)) } == 0).then_some(key)
    });
    if let Some(key) = *KEY {
        // SAFETY: the key is ours.
        unsafe { libc::pthread_setspecific(key, work as *const c_void) };
    }
}

/// Readies the process for worker threads. Returns whether they may start now.
pub fn admit_workers() -> bool {
    fork::watch();
    true
}

/// Runs `start` with asynchronous signals blocked. Its threads inherit that, so the host's
/// handlers run on the host's own threads.
pub fn shielding_new_threads(start: impl FnOnce()) {
    use libc::{SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS};
    // SAFETY: the sets are plain data, and this thread's mask is put back.
    unsafe {
        let (mut blocked, mut before) = (std::mem::zeroed(), std::mem::zeroed());
        libc::sigfillset(&mut blocked);
        for fault in [SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGSYS] {
            libc::sigdelset(&mut blocked, fault);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, &blocked, &mut before);
        start();
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, null_mut());
    }
}

/// Whether the library or program that called the current export has a symbol of this name.
pub fn caller_defines(symbol: &std::ffi::CStr) -> bool {
    let object_of = |address: *const c_void| {
        // SAFETY: `dladdr` takes any address, and the structure is plain data.
        unsafe {
            let mut info: libc::Dl_info = std::mem::zeroed();
            (libc::dladdr(address, &mut info) != 0).then_some(info)
        }
    };
    let ours = object_of(caller_defines as *const c_void).map(|info| info.dli_fbase);
    let mut frames = [null_mut(); 32];
    // SAFETY: there is room for that many.
    let depth = unsafe { libc::backtrace(frames.as_mut_ptr(), frames.len() as i32) };
    let mut objects = frames[..depth as usize]
        .iter()
        .filter_map(|&frame| object_of(frame));
    let Some(caller) = objects.find(|info| Some(info.dli_fbase) != ours) else {
        return false;
    };
    // SAFETY: the names are C strings, and nothing new is loaded.
    unsafe {
        // The program itself has no handle under its name.
        let handle = libc::dlopen(caller.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        let found = libc::dlsym(handle, symbol.as_ptr());
        if !handle.is_null() {
            libc::dlclose(handle);
        }
        // Leaves no error of ours for the program's `dlerror`.
        libc::dlerror();
        object_of(found).is_some_and(|info| info.dli_fbase == caller.dli_fbase)
    }
}
