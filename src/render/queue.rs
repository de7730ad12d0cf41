//! The work that waits to be drawn into one target.
//!
//! A full job is offered to the workers at once, since geometry touches none of the caller's
//! memory. Tiles wait for `draw`, which may leave them to the workers if the buffers are ours.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::job::Job;
use super::postpone;
use super::tiles::{self, Pass};
use super::unfinished::{self, Unfinished};
use crate::surface::{Image, Target, TargetLease};
use crate::sys::memory::{OutOfMemory, check_headroom};
use crate::sys::pool;
use crate::sys::{Holder, float_mode};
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
/// Each pass loads and stores its tiles again, so a frame that comes sooner is drawn in one.
const PATIENCE: Duration = Duration::from_micros(80);
/// That grows while the work proves too little for the workers, by up to so many doublings.
const MOST_DOUBLINGS: u32 = 8;

/// Whether the caller waits for the tiles.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Drawing {
    Awaited,
    /// The workers may draw them while the program goes on.
    Overlapped,
    /// The same, though the program has not asked for it.
    Early,
}

/// What a queue is ready for, once an item has been added.
pub enum Fullness {
    HasRoom,
    /// It need not be drawn yet, but the workers are idle.
    Overdue,
    Full,
}

/// A pass whose tiles were left to the workers.
struct Started {
    pass: Arc<Pass>,
    tiles: Arc<pool::Loop>,
    target: Target,
    /// As in `Queue`.
    sampled: FxHashSet<usize>,
}

#[derive(Default)]
pub struct Queue {
    pub open: Job,
    closed: Vec<Arc<Mutex<Job>>>,
    /// Emptied jobs, kept for their memory, the next to use last.
    spare: Vec<Job>,
    /// Passes that images hold, or have held.
    postponed: Vec<Arc<Pass>>,
    started: Option<Started>,
    /// Whether tiles may be left to the workers.
    pub overlaps: bool,
    /// When the first item came, if they may.
    first_added: Option<Instant>,
    /// Of `PATIENCE`.
    doublings: u32,
    job_bytes: usize,
    /// `job_bytes` when there was last found to be room for more.
    checked_bytes: usize,
    image_bytes: usize,
    /// The textures that are sampled.
    textures: Vec<Arc<Sampled>>,
    /// The addresses of `textures` and of their images.
    sampled: FxHashSet<usize>,
    /// `Pipeline::feeds_back`, which all items have in common.
    pub feeds_back: bool,
}

fn address(image: &Image) -> usize {
    std::ptr::from_ref(image).addr()
}

fn bytes(image: &Image) -> usize {
    image.layer_pitch().unsigned_abs() * image.layers() as usize
}

impl Queue {
    pub fn is_empty(&self) -> bool {
        self.open.items.is_empty() && self.closed.is_empty()
    }

    /// Whether the queue is at its cap, or memory is running short.
    fn is_full(&mut self) -> bool {
        if self.job_bytes > self.checked_bytes + CHECK_BYTES {
            self.checked_bytes = self.job_bytes;
            if check_headroom().is_err() {
                return true;
            }
        }
        self.job_bytes > MOST_JOB_BYTES || self.image_bytes > MOST_IMAGE_BYTES
    }

    pub fn job_bytes(&self) -> usize {
        self.job_bytes
    }

    #[inline]
    pub fn note_texture(&mut self, texture: &Arc<Sampled>) {
        if !self.sampled.contains(&Arc::as_ptr(texture).addr()) {
            self.note_new_texture(texture);
        }
    }

    fn note_new_texture(&mut self, texture: &Arc<Sampled>) {
        self.sampled.insert(Arc::as_ptr(texture).addr());
        self.textures.push(texture.clone());
        for image in &texture.levels {
            if self.sampled.insert(address(image)) {
                self.image_bytes += bytes(image);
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
        self.sampled.contains(&address(image))
    }

    /// Accounts for an item that was added to the open job, and closes that if it is full.
    /// `stipple_goes_on` if the next item continues a stippled line of this one.
    #[inline]
    pub fn added(&mut self, bytes: usize, stipple_goes_on: bool) -> Fullness {
        self.job_bytes += bytes + ITEM_BYTES / 4;
        if self.overlaps {
            self.first_added.get_or_insert_with(Instant::now);
        }
        // Looking at the clock for each item would cost too much.
        let may_look = self.open.is_full() || self.open.items.len().is_multiple_of(2);
        // The next job would need the stipple's count, which only geometry gives.
        let is_overdue = may_look && !stipple_goes_on && self.is_overdue();
        if self.open.is_full() && !is_overdue {
            self.close(stipple_goes_on);
        }
        match (self.is_full(), is_overdue) {
            (true, _) => Fullness::Full,
            (_, true) => Fullness::Overdue,
            _ => Fullness::HasRoom,
        }
    }

    #[inline(never)]
    fn close(&mut self, stipple_goes_on: bool) {
        let mut job = std::mem::replace(&mut self.open, self.spare.pop().unwrap_or_default());
        let runs_now = stipple_goes_on || pool::threads() == 1;
        if runs_now {
            float_mode::with_default(|| job.run());
            job.pass_inputs_to(&mut self.open);
        }
        if stipple_goes_on {
            self.open.output.stipple = job.output.stipple;
        }
        self.job_bytes += job.stages.len() * ITEM_BYTES;
        let job = Arc::new(Mutex::new(job));
        self.closed.push(job.clone());
        if !runs_now {
            pool::offer(job, 1);
        }
    }

    /// Whether the program is so slow to fill the queue that workers had better start on its tiles.
    #[inline]
    fn is_overdue(&self) -> bool {
        let patience = || PATIENCE * (1 << self.doublings);
        self.overlaps
            && !self.feeds_back
            && self.first_added.is_some_and(|at| at.elapsed() > patience())
            && pool::keeps_up()
            && (self.started.as_ref()).is_none_or(|started| started.tiles.is_done())
    }

    /// Draws all that waits, after what was started.
    pub fn draw(&mut self, target: TargetLease, drawing: Drawing) -> Result<(), OutOfMemory> {
        // With the jobs taken, nothing is drawn twice even after a panic.
        let jobs = Unfinished {
            closed: std::mem::take(&mut self.closed),
            last: std::mem::take(&mut self.open),
        };
        let outcome = if drawing == Drawing::Early && jobs.last.is_full() {
            // That is worth a worker's time, whatever it turns out to cover.
            let earlier = self.complete_started();
            self.start(Pass::of_unfinished(jobs), target);
            self.open = self.spare.pop().unwrap_or_default();
            earlier
        } else {
            self.draw_finished(jobs.finish(), target, drawing)
        };
        if drawing == Drawing::Early {
            self.doublings = match self.started {
                Some(_) => self.doublings.saturating_sub(1),
                None => MOST_DOUBLINGS.min(self.doublings + 2),
            };
        }
        self.textures.clear();
        self.sampled.clear();
        (self.job_bytes, self.checked_bytes) = (0, 0);
        (self.image_bytes, self.first_added) = (0, None);
        outcome.and(self.take_shortage())
    }

    fn draw_finished(
        &mut self,
        mut done: Vec<Job>,
        target: TargetLease,
        drawing: Drawing,
    ) -> Result<(), OutOfMemory> {
        let outcome = self.complete_started().and(unfinished::outcome(&done));
        let stipple = done.last().map_or(0, |job| job.output.stipple);
        // An image must not keep a texture alive, which might be itself.
        let may_postpone = self.textures.is_empty() && self.postponed.len() < MOST_POSTPONED;
        let drawn = match postpone::image_of(target.target(), &done) {
            Some(image) if may_postpone && self.job_bytes <= 2 * bytes(image) => {
                let pass = Pass::new(std::mem::take(&mut done));
                self.postponed.push(pass.clone());
                image.add_damage(image.bounds());
                image.postpone(pass)
            }
            _ if drawing != Drawing::Awaited
                && self.overlaps
                && !self.feeds_back
                && tiles::suit_workers(target.target(), &done) =>
            {
                self.start(Pass::new(std::mem::take(&mut done)), target);
                Ok(())
            }
            _ => tiles::draw(target, &done, self.feeds_back),
        };
        self.recycle(done);
        self.open = self.spare.pop().unwrap_or_default();
        self.open.output.stipple = stipple;
        drawn.and(outcome)
    }

    fn start(&mut self, pass: Arc<Pass>, target: TargetLease) {
        self.started = Some(Started {
            target: target.target().clone(),
            sampled: std::mem::take(&mut self.sampled),
            tiles: pass.start(target),
            pass,
        });
    }

    /// Helps the workers with the tiles that were left to them, and waits for the last.
    pub fn complete_started(&mut self) -> Result<(), OutOfMemory> {
        let Some(started) = self.started.take() else {
            return Ok(());
        };
        // Geometry may take locks, while a worker that a `fork` waits for is waiting for it.
        let _holder = Holder::new();
        started.tiles.complete();
        (started.target.planes()).for_each(|plane| plane.image.settle_drawing());
        let lost = started.pass.short_of_memory.load(Relaxed);
        self.recycle(Arc::into_inner(started.pass).map_or_else(Vec::new, Pass::into_jobs));
        let kept = (!lost).then_some(()).ok_or(OutOfMemory::Exhausted);
        kept.and(self.take_shortage())
    }

    /// Whether the tiles that were left to the workers read or write `image`.
    pub fn has_started_with(&self, image: &Image) -> bool {
        (self.started.as_ref()).is_some_and(|started| {
            started.target.holds(image) || started.sampled.contains(&address(image))
        })
    }

    /// Fails if a postponed tile has been lost since the last call.
    fn take_shortage(&self) -> Result<(), OutOfMemory> {
        let lost = |pass: &Arc<Pass>| pass.short_of_memory.swap(false, Relaxed);
        let none_lost = !self.postponed.iter().any(lost);
        none_lost.then_some(()).ok_or(OutOfMemory::Exhausted)
    }

    /// The next frame is likely to be like this one, so jobs are used again in the same order.
    fn recycle(&mut self, mut done: Vec<Job>) {
        let ended = (self.postponed).extract_if(.., |pass| Arc::strong_count(pass) == 1);
        done.extend(ended.filter_map(Arc::into_inner).flat_map(Pass::into_jobs));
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
    }
}
