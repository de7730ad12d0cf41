//! Jobs whose geometry may be yet to run, on whichever thread gets to it first.

use std::sync::{Arc, Mutex};

use super::job::Job;
use crate::sys::memory::OutOfMemory;
use crate::sys::pool::{Task, lock};

impl Task for Mutex<Job> {
    fn run(&self) {
        if let Ok(mut job) = self.try_lock()
            && !job.items.is_empty()
        {
            job.run();
        }
    }
}

#[derive(Default)]
pub struct Unfinished {
    /// Those that the workers have been offered.
    pub closed: Vec<Arc<Mutex<Job>>>,
    pub last: Job,
}

impl Unfinished {
    /// Runs what the workers have not, and waits for what they are running.
    pub fn finish(mut self) -> Vec<Job> {
        self.last.run();
        // The workers go through the jobs from the first.
        self.closed.iter().rev().for_each(|job| Task::run(&**job));
        let closed = (self.closed.iter()).map(|job| std::mem::take(&mut *lock(job)));
        let mut done: Vec<Job> = closed.chain([self.last]).collect();
        done.iter_mut().for_each(Job::run);
        done
    }
}

/// Fails if any of the finished `jobs` was short of memory.
pub fn outcome(jobs: &[Job]) -> Result<(), OutOfMemory> {
    jobs.iter()
        .try_for_each(|job| job.outcome.unwrap_or(Ok(())))
}
