//! Windows cannot fork. A job's process is the same command again, which finds the job's number in
//! its environment.

use super::OUTPUT_LIMIT;
use crate::outcome::{self, Outcome, Verdict};
use std::fs::File;
use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};
use std::{env, fs, thread};
use tempfile::{NamedTempFile, TempPath};
use windows_sys::Win32::System::Diagnostics::Debug::{SEM_NOGPFAULTERRORBOX, SetErrorMode};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, TerminateProcess};

const JOB: &str = "RELICGL_CONFORM_JOB";
const RECORDS: &str = "RELICGL_CONFORM_RECORDS";

/// In a job's process, runs that job and never returns.
pub fn prepare(job: &dyn Fn(usize)) {
    let number = env::var(JOB).ok().and_then(|number| number.parse().ok());
    let records =
        env::var_os(RECORDS).and_then(|path| File::options().append(true).open(path).ok());
    if let Some((number, records)) = number.zip(records) {
        // SAFETY: this only keeps a crash from waiting for the user.
        unsafe { SetErrorMode(SEM_NOGPFAULTERRORBOX) };
        outcome::report_to(records);
        job(number);
        outcome::conclude(Verdict::Passed, "");
    }
}

pub fn exit_at_once() -> ! {
    // SAFETY: the handle is always valid.
    unsafe { TerminateProcess(GetCurrentProcess(), 0) };
    std::process::abort()
}

pub fn wait_for_news(_running: &[(usize, Child)]) {
    thread::sleep(Duration::from_millis(5));
}

pub struct Child {
    process: std::process::Child,
    started: Instant,
    records: TempPath,
    output: Receiver<Vec<u8>>,
}

impl Child {
    pub fn start(_job: &dyn Fn(usize), number: usize) -> io::Result<Self> {
        let (mut pipe, writer) = io::pipe()?;
        let records = NamedTempFile::new()?.into_temp_path();
        let process = Command::new(env::current_exe()?)
            .args(env::args_os().skip(1))
            .env(JOB, number.to_string())
            .env(RECORDS, &records)
            .stdin(Stdio::null())
            .stdout(writer.try_clone()?)
            .stderr(writer)
            .spawn()?;
        let (sender, output) = channel();
        thread::Builder::new().spawn(move || {
            let mut kept = Vec::new();
            _ = (&mut pipe).take(OUTPUT_LIMIT as u64).read_to_end(&mut kept);
            _ = sender.send(kept);
            _ = io::copy(&mut pipe, &mut io::sink());
        })?;
        Ok(Self {
            process,
            started: Instant::now(),
            records,
            output,
        })
    }

    /// The outcome, once the process has ended or has been ended for taking too long.
    pub fn check(&mut self, limit: Duration) -> io::Result<Option<Outcome>> {
        let time = self.started.elapsed();
        let ending = match self.process.try_wait()? {
            Some(status) => format!("the process ended with {status}"),
            None if time > limit => {
                self.process.kill()?;
                self.process.wait()?;
                format!("timed out after {} s", limit.as_secs())
            }
            None => return Ok(None),
        };
        // A helper that the driver started may keep the pipe open.
        let output = self.output.recv_timeout(Duration::from_secs(1));
        let (records, output) = (fs::read(&self.records)?, output.unwrap_or_default());
        Ok(Some(Outcome::read(&records, ending, &output, time)))
    }
}
