//! The processes are forked, not spawned: the runner never loads a driver and starts no thread, so
//! a copy of it is a clean place to begin, and cases can be plain closures.

use super::OUTPUT_LIMIT;
use crate::outcome::{self, Outcome, Verdict};
use std::ffi::CStr;
use std::fs::File;
use std::io::{self, PipeReader, Read, Seek};
use std::os::fd::{AsRawFd, FromRawFd};
use std::time::{Duration, Instant};

pub fn prepare(_job: &dyn Fn(usize)) {
    // If our parent ignored this signal, children could not be awaited.
    // SAFETY: no handler is installed.
    unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
}

pub fn exit_at_once() -> ! {
    // SAFETY: ends the process at once. The exit handlers belong to the runner that forked it.
    unsafe { libc::_exit(0) }
}

/// Sleeps until a child prints or closes its output, which it does as it ends.
pub fn wait_for_news(running: &[(usize, Child)]) {
    let pipes = running.iter().filter_map(|(_, child)| child.pipe.as_ref());
    let mut watched: Vec<_> = pipes
        .map(|pipe| libc::pollfd {
            fd: pipe.as_raw_fd(),
            events: libc::POLLIN,
            revents: 0,
        })
        .collect();
    let milliseconds = if watched.len() < running.len() { 1 } else { 50 };
    // SAFETY: the pointer and the count describe `watched`.
    unsafe { libc::poll(watched.as_mut_ptr(), watched.len() as _, milliseconds) };
}

pub struct Child {
    pid: libc::pid_t,
    started: Instant,
    records: File,
    pipe: Option<PipeReader>,
    output: Vec<u8>,
}

fn checked(result: i32) -> io::Result<i32> {
    if result < 0 {
        Err(io::Error::last_os_error())
    } else {
        Ok(result)
    }
}

impl Child {
    pub fn start(job: &dyn Fn(usize), number: usize) -> io::Result<Self> {
        let (pipe, writer) = io::pipe()?;
        // SAFETY: the name is a C string, and the new descriptor has no other owner.
        let records = unsafe {
            // glibc has a function for this only from 2.27 on.
            let made = libc::syscall(libc::SYS_memfd_create, c"case".as_ptr(), libc::MFD_CLOEXEC);
            File::from_raw_fd(checked(made as libc::c_int)?)
        };
        // SAFETY: the descriptor is open. No other thread is at work, so the child may do anything.
        let pid = unsafe {
            checked(libc::fcntl(
                pipe.as_raw_fd(),
                libc::F_SETFL,
                libc::O_NONBLOCK,
            ))?;
            checked(libc::fork())?
        };
        if pid == 0 {
            // SAFETY: these only change attributes of this process.
            unsafe {
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                libc::setrlimit(
                    libc::RLIMIT_CORE,
                    &libc::rlimit {
                        rlim_cur: 0,
                        rlim_max: 0,
                    },
                );
                libc::dup2(writer.as_raw_fd(), libc::STDOUT_FILENO);
                libc::dup2(writer.as_raw_fd(), libc::STDERR_FILENO);
            }
            outcome::report_to(records);
            job(number);
            outcome::conclude(Verdict::Passed, "");
        }
        Ok(Self {
            pid,
            started: Instant::now(),
            records,
            pipe: Some(pipe),
            output: Vec::new(),
        })
    }

    /// Takes at most one pipeful, so that endless printing cannot put off the time limit.
    fn collect_output(&mut self) {
        let mut bytes = [0; 64 << 10];
        match self.pipe.as_mut().map(|pipe| pipe.read(&mut bytes)) {
            Some(Ok(0)) => self.pipe = None,
            Some(Ok(count)) => self
                .output
                .extend(&bytes[..count.min(OUTPUT_LIMIT - self.output.len())]),
            Some(Err(_)) | None => {}
        }
    }

    /// The outcome, once the process has ended or has been ended for taking too long.
    pub fn check(&mut self, limit: Duration) -> io::Result<Option<Outcome>> {
        let mut status = 0;
        // SAFETY: `status` outlives the call.
        let ended = checked(unsafe { libc::waitpid(self.pid, &mut status, libc::WNOHANG) })? != 0;
        self.collect_output();
        let time = self.started.elapsed();
        let ending = if ended {
            describe(status)
        } else if time > limit {
            // SAFETY: the child has not been awaited, so the id is still its own.
            unsafe {
                libc::kill(self.pid, libc::SIGKILL);
                libc::waitpid(self.pid, &mut status, 0);
            }
            format!("timed out after {} s", limit.as_secs())
        } else {
            return Ok(None);
        };
        let mut records = Vec::new();
        self.records.rewind()?;
        self.records.read_to_end(&mut records)?;
        Ok(Some(Outcome::read(&records, ending, &self.output, time)))
    }
}

fn describe(status: i32) -> String {
    if libc::WIFSIGNALED(status) {
        let signal = libc::WTERMSIG(status);
        // SAFETY: strsignal returns a C string for any number, and it is copied at once.
        let name = unsafe { CStr::from_ptr(libc::strsignal(signal)) };
        format!("crashed with signal {signal} ({})", name.to_string_lossy())
    } else {
        format!(
            "the library ended the process with status {}",
            libc::WEXITSTATUS(status)
        )
    }
}
