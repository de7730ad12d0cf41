//! The work that waits to be drawn into one target.
//!
//! A full job is offered to the workers at once, since geometry touches none of the caller's
//! memory. Tiles are drawn only by `finish`, while the calling thread is inside GL.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashSet;

use super::job::Job;
use super::postpone::{self, DepthPass};
use super::tiles;
use crate::surface::{Image, Target, TargetLease};
use crate::sys::memory::{OutOfMemory, check_headroom};
use crate::sys::pool::{self, Task, lock};
use crate::texture::Sampled;

/// The queue is drawn when its jobs would take more memory than this,
const MOST_JOB_BYTES: usize = 24 << 20;
/// or when it keeps more than this of textures and pixel rectangles alive.
const MOST_IMAGE_BYTES: usize = 192 << 20;
/// The growth after which to check that memory is left.
const CHECK_BYTES: usize = 1 << 20;
/// What an item takes besides its data, with a recipe and a pipeline of its own.
const ITEM_BYTES: usize = 2048;
/// The depth passes that may be postponed at one time, each into an image of its own.
const MOST_POSTPONED: usize = 8;

type Shared = Arc<Mutex<Job>>;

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
pub struct Queue {
    pub open: Job,
    closed: Vec<Shared>,
    /// Emptied jobs, kept for their memory, the next to use last.
    spare: Vec<Job>,
    /// Passes that images hold, or have held.
    postponed: Vec<Arc<DepthPass>>,
    job_bytes: usize,
    /// `job_bytes` when there was last found to be room for more.
    checked_bytes: usize,
    image_bytes: usize,
    /// The textures that are sampled.
    textures: Vec<Arc<Sampled>>,
    /// The addresses of `textures` and of their images.
    sampled: FxHashSet<usize>,
    /// Whether an image is both sampled and drawn into. GL leaves the result undefined, but it must
    /// not depend on the threads.
    feeds_back: bool,
}

fn bytes(image: &Image) -> usize {
    image.layer_pitch().unsigned_abs() * image.layers() as usize
}

impl Queue {
    pub fn is_empty(&self) -> bool {
        self.open.items.is_empty() && self.closed.is_empty()
    }

    /// Whether the queue is at its cap, or memory is running short.
    pub fn is_full(&mut self) -> bool {
        if self.job_bytes > self.checked_bytes + CHECK_BYTES {
            self.checked_bytes = self.job_bytes;
            if check_headroom().is_err() {
                return true;
            }
        }
        self.job_bytes > MOST_JOB_BYTES || self.image_bytes > MOST_IMAGE_BYTES
    }

    pub fn note_texture(&mut self, texture: &Arc<Sampled>, target: &Target) {
        if self.sampled.insert(Arc::as_ptr(texture).addr()) {
            self.textures.push(texture.clone());
            for image in &texture.levels {
                if self.sampled.insert(Arc::as_ptr(image).addr()) {
                    self.image_bytes += bytes(image);
                    self.feeds_back |= super::target::holds(target, image);
                }
            }
        }
    }

    /// Counts memory that the next item keeps alive.
    pub fn note_bytes(&mut self, bytes: usize) {
        self.job_bytes += bytes;
    }

    pub fn note_image(&mut self, image: &Image) {
        // Such images are made for one draw, so they count as the job's own memory.
        self.job_bytes += bytes(image);
    }

    pub fn reads(&self, image: &Image) -> bool {
        self.sampled.contains(&std::ptr::from_ref(image).addr())
    }

    /// Accounts for an item that was added to the open job, and closes that if it is full.
    /// `stipple_goes_on` if the next item continues a stippled line of this one.
    pub fn added(&mut self, bytes: usize, stipple_goes_on: bool) {
        self.job_bytes += bytes + ITEM_BYTES / 4;
        if !self.open.is_full() {
            return;
        }
        let mut job = std::mem::replace(&mut self.open, self.spare.pop().unwrap_or_default());
        if stipple_goes_on {
            job.run();
            self.open.output.stipple = job.output.stipple;
        }
        self.job_bytes += job.stages.len() * ITEM_BYTES;
        let job = Arc::new(Mutex::new(job));
        self.closed.push(job.clone());
        if !stipple_goes_on {
            pool::offer(job, 1);
        }
    }

    /// Draws all that waits.
    pub fn finish(&mut self, target: TargetLease) -> Result<(), OutOfMemory> {
        // Taken first, so that nothing is drawn twice even after a panic.
        let (closed, mut open) = (
            std::mem::take(&mut self.closed),
            std::mem::take(&mut self.open),
        );
        open.run();
        // The workers go through the jobs from the first.
        closed.iter().rev().for_each(|job| Task::run(&**job));
        let mut done: Vec<Job> = closed
            .iter()
            .map(|job| std::mem::take(&mut *lock(job)))
            .collect();
        done.push(open);
        done.iter_mut().for_each(Job::run);
        let outcomes = done.iter().filter_map(|job| job.outcome);
        let outcome = outcomes.fold(Ok(()), Result::and);
        let stipple = done.last().map_or(0, |job| job.output.stipple);
        // An image must not keep a texture alive, which might be itself.
        let may_postpone = self.textures.is_empty() && self.postponed.len() < MOST_POSTPONED;
        let drawn = match postpone::image_of(target.target(), &done) {
            Some(image) if may_postpone && self.job_bytes <= 2 * bytes(image) => {
                let pass = Arc::new(DepthPass {
                    jobs: std::mem::take(&mut done),
                    short_of_memory: false.into(),
                });
                self.postponed.push(pass.clone());
                image.add_damage(image.bounds());
                image.postpone(pass)
            }
            _ => tiles::draw(target, &done, self.feeds_back),
        };
        let lost = |pass: &Arc<DepthPass>| pass.short_of_memory.swap(false, Relaxed);
        let none_lost = !self.postponed.iter().any(lost);
        self.recycle(done);
        self.open.output.stipple = stipple;
        (drawn.and(outcome)).and(none_lost.then_some(()).ok_or(OutOfMemory::Exhausted))
    }

    /// The next frame is likely to be like this one, so jobs are used again in the same order.
    fn recycle(&mut self, mut done: Vec<Job>) {
        let ended = (self.postponed).extract_if(.., |pass| Arc::strong_count(pass) == 1);
        done.extend(ended.filter_map(Arc::into_inner).flat_map(|pass| pass.jobs));
        for mut job in done.into_iter().rev() {
            job.clear();
            self.spare.push(job);
        }
        let mut kept = 0;
        let beyond = self.spare.iter().rposition(|job| {
            kept += job.bytes() + size_of::<Job>();
            kept > 3 * MOST_JOB_BYTES
        });
        self.spare.drain(..beyond.map_or(0, |last| last + 1));
        self.open = self.spare.pop().unwrap_or_default();
        self.textures.clear();
        self.sampled.clear();
        (self.job_bytes, self.checked_bytes) = (0, 0);
        (self.image_bytes, self.feeds_back) = (0, false);
    }
}
