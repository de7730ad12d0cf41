//! Standing between a program and its caller without changing how signals reach or end it.

use std::io::Result;
use std::mem::zeroed;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitCode, ExitStatus};
use std::ptr::null_mut;

use libc::{c_int, sigset_t};

/// Job control is left alone, so that the shell sees this process stop with the program.
const JOB_CONTROL: [c_int; 3] = [libc::SIGTSTP, libc::SIGTTIN, libc::SIGTTOU];

/// Signals are blocked from `hold` on, and taken one by one, so none can skip our cleaning up.
pub struct Signals {
    held: sigset_t,
    original: sigset_t,
}

impl Signals {
    pub fn hold() -> Self {
        // SAFETY: the sets are plain data, and this process has one thread.
        unsafe {
            let mut signals: Self = zeroed();
            libc::sigfillset(&mut signals.held);
            for signal in JOB_CONTROL {
                libc::sigdelset(&mut signals.held, signal);
            }
            libc::sigprocmask(libc::SIG_BLOCK, &signals.held, &mut signals.original);
            // If the caller ignored it, children would be reaped before we saw their status.
            libc::signal(libc::SIGCHLD, libc::SIG_DFL);
            signals
        }
    }

    /// Starts a child with the caller's signal mask. It is told to end if we are killed.
    pub fn spawn(&self, command: &mut Command) -> Result<Child> {
        let original = self.original;
        // SAFETY: both are plain system calls, which are safe between fork and exec.
        unsafe {
            command.pre_exec(move || {
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGTERM);
                libc::sigprocmask(libc::SIG_SETMASK, &original, null_mut());
                Ok(())
            })
        };
        command.spawn()
    }

    pub fn forward_until_exit(&self, mut child: Child) -> Result<ExitStatus> {
        loop {
            if let Some(status) = child.try_wait()? {
                return Ok(status);
            }
            // SAFETY: `info` is plain data, and the child has not been reaped, so the id is its own.
            unsafe {
                let mut info: libc::siginfo_t = zeroed();
                let signal = libc::sigwaitinfo(&self.held, &mut info);
                // The terminal sends these to the whole process group, so the program has it too.
                let shared = info.si_code == libc::SI_KERNEL
                    && [libc::SIGINT, libc::SIGQUIT, libc::SIGWINCH].contains(&signal);
                if signal > 0 && signal != libc::SIGCHLD && !shared {
                    libc::kill(child.id().cast_signed(), signal);
                }
            }
        }
    }

    /// Ends as the program did. Process 1 of a container cannot, and gives a shell's status instead.
    pub fn die_of(mut self, signal: c_int) -> ExitCode {
        // SAFETY: plain system calls on plain data.
        unsafe {
            // A core dump of ours would replace the program's.
            libc::prctl(libc::PR_SET_DUMPABLE, 0);
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
            libc::sigdelset(&mut self.held, signal);
            libc::sigprocmask(libc::SIG_SETMASK, &self.held, null_mut());
        }
        ExitCode::from(128 + signal as u8)
    }
}
