//! Ending the children of a host that is cut short.
//!
//! They may still be writing its output, as an encoder at the end of a pipe is. But the host gets
//! no chance to stop its helpers, which would hold on to the caller's pipes and windows.

use std::collections::BTreeSet;
use std::fs::{self, DirEntry, File};
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::ptr::null_mut;
use std::time::{Duration, Instant};

use libc::pid_t;

use crate::sys::options;

/// The time that any child has to end by itself.
const GRACE: Duration = Duration::from_secs(2);
/// The time that a child has to finish with what the host sent it.
const READERS_GRACE: Duration = Duration::from_secs(60);

/// Closes the host's pipes to them, waits, and sends `SIGTERM` to those who stay.
pub fn end() {
    let mut children = children();
    if children.is_empty() {
        return;
    }
    // SAFETY: a plain system call. The host's handler would take these ends for failures.
    unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
    let ours = pipes("self", Access::Write);
    let mut readers = Vec::new();
    let mut inputs = BTreeSet::new();
    for &child in &children {
        let [reads, writes] = [Access::Read, Access::Write].map(|access| {
            let theirs = pipes(&child.to_string(), access).into_iter();
            theirs.map(|(_, pipe)| pipe).collect::<BTreeSet<_>>()
        });
        // One that holds both ends would never see the end of its input.
        let only_reads = |(_, pipe): &(_, _)| reads.contains(pipe) && !writes.contains(pipe);
        if ours.iter().any(only_reads) {
            readers.push(child);
        }
        inputs.extend(reads);
    }
    if let Ok(nowhere) = File::options().write(true).open("/dev/null") {
        for (file, _) in ours.iter().filter(|(_, pipe)| inputs.contains(pipe)) {
            // SAFETY: the descriptor stays valid for the host's threads that are still running.
            unsafe { libc::dup2(nowhere.as_raw_fd(), *file) };
        }
    }
    wait_for(&mut children, GRACE);
    readers.retain(|reader| children.contains(reader));
    children.retain(|child| !readers.contains(child));
    terminate(&children);
    wait_for(&mut readers, READERS_GRACE);
    if !readers.is_empty() {
        let seconds = READERS_GRACE.as_secs();
        options::warn(format_args!(
            "ending a child that is still running {seconds} s after the end of its input"
        ));
    }
    terminate(&readers);
}

fn entries(directory: &str) -> impl Iterator<Item = DirEntry> + use<> {
    fs::read_dir(directory).into_iter().flatten().flatten()
}

fn children() -> Vec<pid_t> {
    let lists: String = entries("/proc/self/task")
        .filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok())
        .collect();
    let ids = lists.split_whitespace();
    ids.filter_map(|id| id.parse().ok()).collect()
}

/// As the mode of a link in `/proc/PID/fd` shows it.
#[derive(Clone, Copy)]
enum Access {
    Read = 0o400,
    Write = 0o200,
}

/// Each descriptor that `process` has for that end of a pipe, with the pipe's name.
fn pipes(process: &str, access: Access) -> Vec<(RawFd, PathBuf)> {
    let pipe = |entry: DirEntry| {
        let mode = entry.metadata().ok()?.permissions().mode();
        let name = fs::read_link(entry.path()).ok()?;
        let file = entry.file_name().to_str()?.parse().ok()?;
        (mode & access as u32 != 0 && name.to_str()?.starts_with("pipe:")).then_some((file, name))
    };
    let directory = format!("/proc/{process}/fd");
    entries(&directory).filter_map(pipe).collect()
}

/// Leaves in `children` those that still run after `time`.
fn wait_for(children: &mut Vec<pid_t>, time: Duration) {
    let start = Instant::now();
    while !children.is_empty() && start.elapsed() < time {
        std::thread::sleep(Duration::from_millis(10));
        // SAFETY: a plain system call.
        children.retain(|&child| unsafe { libc::waitpid(child, null_mut(), libc::WNOHANG) } == 0);
    }
}

fn terminate(children: &[pid_t]) {
    for &child in children {
        // SAFETY: a plain system call, on a child that has not been reaped.
        unsafe { libc::kill(child, libc::SIGTERM) };
    }
}
