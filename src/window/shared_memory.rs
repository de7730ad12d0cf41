//! Memory that a display server maps too.

use std::io::{Error, ErrorKind};
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::ptr::NonNull;
use std::sync::{Arc, Mutex};

use crate::sys::pool;

pub struct SharedMemory {
    start: NonNull<u8>,
    len: usize,
}

// SAFETY: it owns its mapping, which is plain bytes.
unsafe impl Send for SharedMemory {}

impl SharedMemory {
    /// Zeroed memory, and the file to send to the server.
    pub fn new(len: usize) -> Option<(Self, OwnedFd)> {
        let mut limit = libc::rlimit {
            rlim_cur: 0,
            rlim_max: 0,
        };
        // SAFETY: the pointer is to a whole `rlimit`.
        unsafe { libc::getrlimit(libc::RLIMIT_FSIZE, &mut limit) };
        // A file beyond the limit would end the host with SIGXFSZ.
        if len as libc::rlim_t > limit.rlim_cur {
            return None;
        }
        // SAFETY: the descriptor is new and so is ours, and the mapping lies within the file.
        unsafe {
            // glibc has a function for this only from 2.27 on.
            let name = c"relicgl".as_ptr();
            let descriptor = libc::syscall(libc::SYS_memfd_create, name, libc::MFD_CLOEXEC) as i32;
            let file = (descriptor >= 0).then(|| OwnedFd::from_raw_fd(descriptor))?;
            // Reserving the pages now turns a later SIGBUS into a failure here. A timer's signal
            // may interrupt that every time, and then the pages come with the mapping.
            let length = len.try_into().ok()?;
            let interrupted = || Error::last_os_error().kind() == ErrorKind::Interrupted;
            if libc::fallocate(file.as_raw_fd(), 0, 0, length) != 0
                && !(interrupted() && libc::ftruncate(file.as_raw_fd(), length) == 0)
            {
                return None;
            }
            let (access, flags) = (
                libc::PROT_READ | libc::PROT_WRITE,
                libc::MAP_SHARED | libc::MAP_POPULATE,
            );
            let start = libc::mmap(std::ptr::null_mut(), len, access, flags, descriptor, 0);
            let start = NonNull::new(start).filter(|start| start.as_ptr() != libc::MAP_FAILED)?;
            let start = start.cast();
            Some((Self { start, len }, file))
        }
    }

    /// The caller sees to it that the server is not writing meanwhile.
    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the memory is mapped.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

impl Drop for SharedMemory {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and the server has its own.
        unsafe { libc::munmap(self.start.as_ptr().cast(), self.len) };
    }
}

/// A `SharedMemory::new` that a worker may get on with. For a window it takes most of a millisecond.
pub struct Order {
    making: Arc<pool::Loop>,
    made: Arc<Mutex<Option<(SharedMemory, OwnedFd)>>>,
}

impl Order {
    pub fn new(len: usize) -> Self {
        let made = Arc::new(Mutex::new(None));
        let place = made.clone();
        let making = pool::start(1, move |_| *pool::lock(&place) = SharedMemory::new(len));
        Self { making, made }
    }

    pub fn collect(self) -> Option<(SharedMemory, OwnedFd)> {
        self.making.complete();
        pool::lock(&self.made).take()
    }
}
