//! The worker threads that all contexts share.
//!
//! Work is only ever offered to the workers. The thread that wants it done does whatever they have
//! not taken, so nothing hangs if they failed to start, are busy, or were left behind by `fork`.
//! The locks are the standard library's, which are plain futexes: `parking_lot` keeps a global
//! table that a child could inherit locked.

use std::any::Any;
use std::collections::VecDeque;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::*};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::sys::headroom::probe_headroom;
use crate::sys::{Lazy, options};
use crate::sys::{float_mode, os};

const MAX_THREADS: usize = 256;
/// How long a thread polls before it sleeps. Waking one takes about as long.
const POLLING: Duration = Duration::from_micros(100);
/// The same for a caller, and for the first worker while work comes this often. So quick frames find
/// one worker awake, and the others waste no time.
const LONG_POLLING: Duration = Duration::from_millis(1);

/// Work that a worker may do ahead of need. Its owner must be able to do it too.
pub trait Task: Send + Sync {
    fn run(&self);
}

struct Offers {
    tasks: VecDeque<Arc<dyn Task>>,
    /// The workers that we have tried to start. More start only when there is work for them.
    started: usize,
    sleeping: usize,
    /// The threads that are about to fork. Meanwhile no task is taken.
    forks: usize,
}

static OFFERS: Mutex<Offers> = Mutex::new(Offers {
    tasks: VecDeque::new(),
    started: 0,
    sleeping: 0,
    forks: 0,
});
static OFFERED: Condvar = Condvar::new();
/// The length of `tasks`, for polling without the lock.
static WAITING: AtomicUsize = AtomicUsize::new(0);
/// The workers that are inside a task.
static BUSY: AtomicUsize = AtomicUsize::new(0);

/// Locks a mutex whose data stays usable after a panic.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The threads that share a job, the calling one included.
#[inline]
pub fn threads() -> usize {
    static THREADS: Lazy<usize> = Lazy::new(|| {
        let good = "a whole number, or 0 for one thread on each core";
        let wanted = options::read("RELICGL_THREADS", good, |value| match value {
            "auto" => Some(0),
            _ => value.parse().ok(),
        });
        let wanted = wanted.filter(|&count| count > 0);
        // This count respects the affinity mask and the control group's quota.
        let allowed = || {
            // This reads the files of the control group.
            let _shield = super::cancel::Shield::new();
            std::thread::available_parallelism().map_or(1, usize::from)
        };
        wanted.unwrap_or_else(allowed).min(MAX_THREADS)
    });
    *THREADS
}

/// Offers `task` to as many as `workers` workers.
pub fn offer(task: Arc<dyn Task>, workers: usize) {
    let workers = workers.min(threads() - 1);
    if workers == 0 || !os::admit_workers() {
        return;
    }
    let mut offers = lock(&OFFERS);
    // Offers that only the list still holds are stale: their owners did the work.
    offers.tasks.retain(|task| Arc::strong_count(task) > 1);
    if offers.tasks.len() >= 4 * MAX_THREADS {
        offers.tasks.drain(..workers);
    }
    offers.tasks.extend(std::iter::repeat_n(task, workers));
    let wanted = (offers.tasks.len() + BUSY.load(Relaxed)).min(threads() - 1);
    if wanted > offers.started {
        start_workers(offers.started..wanted);
        offers.started = wanted;
    }
    WAITING.store(offers.tasks.len(), Relaxed);
    let sleeping = offers.sleeping;
    drop(offers);
    if sleeping > workers {
        (0..workers).for_each(|_| OFFERED.notify_one());
    } else if sleeping > 0 {
        OFFERED.notify_all();
    }
}

/// Calls `work` with each number below `count`, on all threads, and waits for the last call.
pub fn for_each(count: usize, work: &(dyn Fn(usize) + Sync)) {
    let threads = threads().min(count);
    if threads <= 1 {
        return (0..count).for_each(work);
    }
    // SAFETY: `work` is called only for a number that `remaining` still counts, and this function
    // does not return, or unwind, until that is zero.
    let work = unsafe { std::mem::transmute::<*const (dyn Fn(usize) + Sync + '_), Lent>(work) };
    let job = Loop::new(count, threads, Work::Lent(work));
    offer(job.clone(), threads - 1);
    job.complete();
}

/// `for_each`, but it returns at once. Whoever needs the work done calls `Loop::complete`.
pub fn start(count: usize, work: impl Fn(usize) + Send + Sync + 'static) -> Arc<Loop> {
    let threads = threads().min(count).max(1);
    let job = Loop::new(count, threads, Work::Owned(Box::new(work)));
    offer(job.clone(), threads);
    job
}

/// Whether the workers have taken up all that was offered.
pub fn keeps_up() -> bool {
    WAITING.load(Relaxed) == 0
}

/// The pixels in one job for the pool. Copying fewer takes less time than waking a worker.
const JOB_PIXELS: usize = 1 << 16;

/// Calls `row(y, z)` for each row of a box of `size`, on all cores if the box is large.
pub fn for_each_row(size: [u32; 3], row: impl Fn(u32, u32) + Sync) {
    if size.contains(&0) {
        return;
    }
    let [width, height, depth] = size.map(|side| side as usize);
    let (rows, rows_per_job) = (height * depth, JOB_PIXELS.div_ceil(width));
    let job = |job: usize| {
        let first = job * rows_per_job;
        let (mut y, mut z) = (first % height, first / height);
        for _ in first..rows.min(first + rows_per_job) {
            row(y as u32, z as u32);
            (y, z) = if y + 1 < height {
                (y + 1, z)
            } else {
                (0, z + 1)
            };
        }
    };
    match rows.div_ceil(rows_per_job) {
        1 => job(0),
        jobs => for_each(jobs, &job),
    }
}

type Lent = *const (dyn Fn(usize) + Sync);

enum Work {
    Lent(Lent),
    Owned(Box<dyn Fn(usize) + Send + Sync>),
}

/// One call of `for_each` or `start`.
pub struct Loop {
    work: Work,
    /// A thread starts on its own range, which keeps neighbouring tiles on one core, and then
    /// helps with the others. The caller's is always the first, so its tiles stay in its cache.
    shares: Vec<Share>,
    joined: AtomicUsize,
    remaining: AtomicUsize,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
    finished: Condvar,
}

#[repr(align(64))]
struct Share {
    next: AtomicUsize,
    end: usize,
}

// SAFETY: lent work is a `Sync` closure; see `for_each` for its lifetime.
unsafe impl Send for Loop {}
// SAFETY: as above.
unsafe impl Sync for Loop {}

impl Loop {
    fn new(count: usize, threads: usize, work: Work) -> Arc<Self> {
        let share = |thread: usize| Share {
            next: AtomicUsize::new(count * thread / threads),
            end: count * (thread + 1) / threads,
        };
        Arc::new(Self {
            work,
            shares: (0..threads).map(share).collect(),
            joined: AtomicUsize::new(0),
            remaining: AtomicUsize::new(count),
            panic: Mutex::new(None),
            finished: Condvar::new(),
        })
    }

    pub fn is_done(&self) -> bool {
        self.remaining.load(Acquire) == 0
    }

    /// Makes the calls that no thread has taken, and waits for the others.
    pub fn complete(&self) {
        self.run_from(0);
        poll(LONG_POLLING, || self.is_done());
        let waited = (self.finished).wait_while(lock(&self.panic), |_| !self.is_done());
        let panic = waited.unwrap_or_else(PoisonError::into_inner).take();
        if let Some(panic) = panic {
            resume_unwind(panic);
        }
    }

    fn run_from(&self, share: usize) {
        let (before, from) = self.shares.split_at(share % self.shares.len());
        let mut done = 0;
        for share in from.iter().chain(before) {
            while let index = share.next.fetch_add(1, Relaxed)
                && index < share.end
            {
                let work: &dyn Fn(usize) = match &self.work {
                    // SAFETY: `remaining` still counts this index, so `for_each` has not returned.
                    Work::Lent(work) => unsafe { &**work },
                    Work::Owned(work) => work,
                };
                if let Err(panic) = catch_unwind(AssertUnwindSafe(|| work(index))) {
                    *lock(&self.panic) = Some(panic);
                }
                done += 1;
            }
        }
        if done > 0 && self.remaining.fetch_sub(done, AcqRel) == done {
            // With the lock, a waiter is either before its check or asleep.
            drop(lock(&self.panic));
            self.finished.notify_all();
        }
    }
}

impl Task for Loop {
    fn run(&self) {
        self.run_from(1 + self.joined.fetch_add(1, Relaxed));
    }
}

/// Waits a short while for `ready`, without sleeping. Where every core is busy, as with a process
/// for each, it gives way to whatever else could run.
fn poll(longest: Duration, ready: impl Fn() -> bool) {
    let start = Instant::now();
    while !ready() && start.elapsed() < longest {
        std::thread::yield_now();
    }
}

/// A failure leaves more work to the others.
fn start_workers(numbers: Range<usize>) {
    let (starting, started) = std::sync::mpsc::channel::<()>();
    os::shielding_new_threads(|| {
        for number in numbers {
            let starting = starting.clone();
            let worker = move || {
                drop(starting);
                serve(number == 0);
            };
            let builder = std::thread::Builder::new().name("relicgl".into());
            if probe_headroom().is_err() || builder.spawn(worker).is_err() {
                break;
            }
        }
    });
    // A thread that finds no memory as it starts aborts the host, so they start before we use more.
    // The wait must end, since they may need a lock of the loader that our caller holds.
    drop(starting);
    let _ = started.recv_timeout(Duration::from_secs(1));
}

fn serve(is_first: bool) {
    float_mode::set_default();
    os::prepare_worker();
    let mut polling = POLLING;
    loop {
        let idle_since = Instant::now();
        poll(polling, || WAITING.load(Relaxed) > 0);
        let mut offers = lock(&OFFERS);
        if offers.tasks.is_empty() || offers.forks > 0 {
            offers.sleeping += 1;
            let woken = OFFERED.wait(offers).unwrap_or_else(PoisonError::into_inner);
            offers = (OFFERED.wait_while(woken, |offers| offers.forks > 0))
                .unwrap_or_else(PoisonError::into_inner);
            offers.sleeping -= 1;
        }
        let Some(task) = offers.tasks.pop_front() else {
            continue;
        };
        WAITING.store(offers.tasks.len(), Relaxed);
        BUSY.fetch_add(1, Relaxed);
        drop(offers);
        polling = match is_first && idle_since.elapsed() < LONG_POLLING {
            true => LONG_POLLING,
            false => POLLING,
        };
        // A task that panics stays undone, and its owner meets the same panic.
        let _ = catch_unwind(AssertUnwindSafe(move || task.run()));
        BUSY.fetch_sub(1, Release);
    }
}

/// What `fork` does with the pool.
#[cfg(unix)]
pub mod forking {
    use std::cell::RefCell;

    use super::*;

    thread_local! {
        static PAUSED: RefCell<Option<MutexGuard<'static, Offers>>> = const { RefCell::new(None) };
    }

    /// Before `fork`: waits until no worker is inside a task, and holds the list.
    pub fn pause() {
        // A task may need the list, to offer work of its own.
        lock(&OFFERS).forks += 1;
        while BUSY.load(Acquire) > 0 {
            std::thread::yield_now();
        }
        let mut offers = lock(&OFFERS);
        offers.forks -= 1;
        let _ = PAUSED.try_with(|paused| paused.replace(Some(offers)));
    }

    pub fn resume() {
        let _ = PAUSED.try_with(RefCell::take);
        OFFERED.notify_all();
    }

    /// `resume` for the child, which starts its own workers when it needs them.
    pub fn start_afresh() {
        if let Ok(Some(mut offers)) = PAUSED.try_with(RefCell::take) {
            offers.tasks.clear();
            (offers.started, offers.sleeping, offers.forks) = (0, 0, 0);
            WAITING.store(0, Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_index_runs_once_for_each_of_several_callers() {
        std::thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|| {
                    for count in 0..100 {
                        let calls: Vec<_> = (0..count).map(|_| AtomicUsize::new(0)).collect();
                        for_each(count, &|index| _ = calls[index].fetch_add(1, Relaxed));
                        assert!(calls.iter().all(|calls| calls.load(Relaxed) == 1));
                    }
                });
            }
        });
    }

    #[test]
    fn started_work_is_done_once_whoever_completes_it() {
        for count in 0..100 {
            let calls: Arc<[_]> = (0..count).map(|_| AtomicUsize::new(0)).collect();
            let counted = calls.clone();
            let started = start(count, move |index| _ = counted[index].fetch_add(1, Relaxed));
            let check = || {
                started.complete();
                assert!(calls.iter().all(|calls| calls.load(Relaxed) == 1));
            };
            std::thread::scope(|scope| _ = [scope.spawn(check), scope.spawn(check)]);
        }
    }

    #[test]
    fn a_panic_reaches_the_caller() {
        assert!(catch_unwind(|| for_each(64, &|index| assert_ne!(index, 63))).is_err());
    }
}
