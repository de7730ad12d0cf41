//! Runs each job in a process of its own, so that a driver's crash or hang costs one case.

#[cfg_attr(unix, path = "fork.rs")]
#[cfg_attr(windows, path = "spawn.rs")]
mod process;

use crate::outcome::Outcome;
use process::Child;
use std::io;
use std::ops::Range;
use std::time::Duration;

pub use process::{exit_at_once, prepare};

/// How much of a library's printing a report keeps.
const OUTPUT_LIMIT: usize = 16 << 10;

pub struct Limits {
    pub processes: usize,
    pub time: Duration,
}

/// Calls `job` with each of the `waiting` numbers in a new process, and `done` here as each ends. A
/// job that returns has passed. `prepare` must have been given the same `job`.
pub fn run_each(
    mut waiting: Range<usize>,
    limits: &Limits,
    job: &dyn Fn(usize),
    done: &mut dyn FnMut(usize, Outcome),
) -> io::Result<()> {
    let mut running: Vec<(usize, Child)> = Vec::new();
    loop {
        for number in waiting.by_ref().take(limits.processes - running.len()) {
            running.push((number, Child::start(job, number)?));
        }
        if running.is_empty() {
            return Ok(());
        }
        process::wait_for_news(&running);
        for i in (0..running.len()).rev() {
            if let Some(outcome) = running[i].1.check(limits.time)? {
                done(running.remove(i).0, outcome);
            }
        }
    }
}
