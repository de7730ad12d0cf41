//! Running a process to its end, under a time limit.

use std::ffi::OsString;
use std::io::{Read, Seek};
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// The program that runs each C test. `scripts/check-memory` names valgrind here.
pub(crate) fn wrapper() -> Option<OsString> {
    std::env::var_os("RELICGL_TEST_WRAPPER")
}

/// Far more than any test program needs on a busy machine; it only turns a hang into a failure.
fn time_limit() -> Duration {
    Duration::from_secs(if wrapper().is_some() { 1200 } else { 120 })
}

/// How a process ended and what it printed.
#[derive(Debug)]
pub struct Outcome {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

/// Ways to run a [`Command`]. Each fails the test on a hang, and on a panic in the library even
/// though the C edge caught it.
pub trait Run {
    /// Accepts any exit status.
    fn outcome(&mut self) -> Outcome;

    /// Requires exit status `code`.
    #[track_caller]
    fn exits_with(&mut self, code: i32) -> Outcome {
        let outcome = self.outcome();
        let Outcome {
            status,
            stdout,
            stderr,
        } = &outcome;
        assert_eq!(status.code(), Some(code), "{status}\n{stdout}\n{stderr}");
        outcome
    }

    /// Requires exit status 0.
    #[track_caller]
    fn succeeds(&mut self) -> Outcome {
        self.exits_with(0)
    }
}

impl Run for Command {
    fn outcome(&mut self) -> Outcome {
        // Files, unlike pipes, neither fill up nor wait for grandchildren.
        let files = [(); 2].map(|()| tempfile::tempfile().unwrap());
        self.env("RELICGL_PANIC", "abort")
            .stdin(Stdio::null())
            .stdout(files[0].try_clone().unwrap())
            .stderr(files[1].try_clone().unwrap());
        let mut child = end_with_this_thread(self)
            .spawn()
            .unwrap_or_else(|error| panic!("cannot start {self:?}: {error}"));
        let start = Instant::now();
        while child.try_wait().unwrap().is_none() && start.elapsed() < time_limit() {
            std::thread::sleep(Duration::from_millis(5));
        }
        let hung = child.try_wait().unwrap().is_none();
        child.kill().unwrap();
        let status = child.wait().unwrap();
        let [stdout, stderr] = files.map(|mut file| {
            let mut bytes = Vec::new();
            file.rewind().unwrap();
            file.read_to_end(&mut bytes).unwrap();
            String::from_utf8_lossy(&bytes).into_owned()
        });
        assert!(!hung, "{self:?} hangs\n{stdout}\n{stderr}");
        assert!(!stderr.contains("panic"), "{self:?} panicked\n{stderr}");
        Outcome {
            status,
            stdout,
            stderr,
        }
    }
}

/// Keeps an interrupted test run from leaving the process behind.
pub(crate) fn end_with_this_thread(command: &mut Command) -> &mut Command {
    // SAFETY: prctl is a plain system call, which is safe between fork and exec.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGTERM);
            Ok(())
        })
    }
}
