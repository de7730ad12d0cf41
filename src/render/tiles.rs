//! Drawing finished jobs, a tile at a time.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::LocalKey;

use smallvec::SmallVec;

use super::bins;
use super::job::{Content, Job, Work};
use super::unfinished::{Unfinished, outcome};
use crate::fragment::{Batch, Storage, TOGETHER, Tile};
use crate::raster::{Entry, Group, Painter, Primitive, Shape};
use crate::simd::prelude::*;
use crate::simd::{dispatch, level};
use crate::surface::{Part, Rect, TILE, Target, TargetLease, TileWork};
use crate::sys::memory::OutOfMemory;
use crate::sys::pages::Paged;
use crate::sys::{float_mode, options, pool};

/// Less work than this, by `Bins::cost`, is done before a worker would wake.
const WORTH_SHARING: u64 = 100_000;

/// Rows as short as a tile's reach half the speed of memory. So large fills that little else
/// follows are drawn in bands of this height and the target's whole width.
const BAND: u32 = 12;
const MOST_FILLS: usize = 64;

/// The primitives of one job that touch one tile.
type Bin<'a> = (&'a Job, &'a [Entry]);

/// Jobs whose tiles are drawn after their queue has gone on.
#[derive(Default)]
pub struct Pass {
    /// Until the first tile is drawn, if their geometry was left to the workers too.
    unfinished: Mutex<Unfinished>,
    finished: OnceLock<Vec<Job>>,
    /// Whether a tile has been lost for want of memory.
    pub short_of_memory: AtomicBool,
}

impl Pass {
    pub fn new(jobs: Vec<Job>) -> Arc<Self> {
        Arc::new(Self {
            finished: jobs.into(),
            ..Self::default()
        })
    }

    pub fn of_unfinished(jobs: Unfinished) -> Arc<Self> {
        Arc::new(Self {
            unfinished: jobs.into(),
            ..Self::default()
        })
    }

    pub fn into_jobs(self) -> Vec<Job> {
        self.finished.into_inner().unwrap_or_default()
    }

    fn jobs(&self, target: &Target) -> &[Job] {
        self.finished.get_or_init(|| {
            let jobs = std::mem::take(&mut *pool::lock(&self.unfinished)).finish();
            if outcome(&jobs).is_err() {
                self.short_of_memory.store(true, Relaxed);
            }
            add_damage(target, &jobs, bounds(&jobs));
            jobs
        })
    }

    fn draw_tile(&self, tile: &Part<'_>, kept: &'static Kept) {
        if draw_part(tile, self.jobs(tile.target()), 0, kept).is_err() {
            self.short_of_memory.store(true, Relaxed);
        }
    }

    /// Leaves the tiles to the workers. They stop if the pass is dropped.
    pub fn start(self: &Arc<Self>, lease: TargetLease) -> Arc<pool::Loop> {
        let (mut area, pass) = (lease.target().bounds(), Arc::downgrade(self));
        if let Some(jobs) = self.finished.get() {
            area = bounds(jobs);
            add_damage(lease.target(), jobs, area);
        }
        lease.start_parts(on_grid(area), [TILE as u32; 2], move |tile| {
            if let Some(pass) = pass.upgrade() {
                float_mode::with_default(|| pass.draw_tile(&tile, &STORAGE));
            }
        })
    }
}

impl TileWork for Pass {
    fn draw(&self, tile: &Part<'_>) {
        self.draw_tile(tile, &INNER_STORAGE);
    }
}

fn bounds(jobs: &[Job]) -> Rect {
    (jobs.iter()).fold(Rect::default(), |all, job| all.union(job.bins.bounds))
}

fn on_grid(bounds: Rect) -> Rect {
    Rect {
        x0: bounds.x0 & !(TILE - 1),
        y0: bounds.y0 & !(TILE - 1),
        ..bounds
    }
}

fn cost(jobs: &[Job]) -> u64 {
    jobs.iter().map(|job| job.bins.cost).sum()
}

fn add_damage(target: &Target, jobs: &[Job], bounds: Rect) {
    let toggles = jobs.iter().all(|job| job.only_toggles());
    for plane in target.planes() {
        if toggles {
            plane.image.add_toggled(bounds)
        } else {
            plane.image.add_damage(bounds)
        }
    }
}

/// Whether the jobs are enough for a `Pass` on the workers, and no quicker to draw in bands.
pub fn suit_workers(target: &Target, jobs: &[Job]) -> bool {
    cost(jobs) >= WORTH_SHARING && leading_fills(target, jobs) == 0
}

/// Draws the jobs, in order. With `in_turn`, one thread draws all tiles.
pub fn draw(mut lease: TargetLease, jobs: &[Job], in_turn: bool) -> Result<(), OutOfMemory> {
    let bounds = bounds(jobs);
    if bounds.is_empty() {
        return Ok(());
    }
    let shared = !in_turn && cost(jobs) >= WORTH_SHARING;
    let target = lease.target();
    let short_of_memory = AtomicBool::new(false);
    let in_bands = leading_fills(target, jobs);
    if in_bands > 0 {
        let fills = &jobs[0].output.primitives[..in_bands];
        let rows = Rect { x0: 0, ..bounds };
        let draw_bands = |lease: &mut TargetLease| {
            lease.for_each_part(rows, [target.width, BAND], shared, &|part| {
                for sample in 0..target.samples {
                    let band = Tile::new(&part, sample);
                    dispatch!(level(), simd => fill_band(simd, &band, &jobs[0], fills));
                }
            })
        };
        match owe_clears(&mut lease, &jobs[0], fills) {
            true => lease.with_colors(draw_bands),
            false => draw_bands(&mut lease),
        }
    }
    if jobs.len() > 1 || in_bands < jobs[0].output.primitives.len() {
        lease.for_each_part(on_grid(bounds), [TILE as u32; 2], shared, &|part| {
            if draw_part(&part, jobs, in_bands, &STORAGE).is_err() {
                short_of_memory.store(true, Relaxed);
            }
        });
    }
    add_damage(target, jobs, bounds);
    if short_of_memory.into_inner() {
        Err(OutOfMemory::Exhausted)
    } else {
        Ok(())
    }
}

/// Draws one tile, but for the first job's first primitives, which are already `drawn`.
fn draw_part(
    part: &Part<'_>,
    jobs: &[Job],
    drawn: usize,
    kept: &'static Kept,
) -> Result<(), OutOfMemory> {
    let (column, row) = (part.area().x0 / TILE, part.area().y0 / TILE);
    let bins = jobs.iter().enumerate().map(|(index, job)| {
        let bin = job.bins.of_tile(column, row);
        let is_drawn = |entry: &&Entry| index == 0 && entry.index() < drawn;
        (job, &bin[bin.iter().take_while(is_drawn).count()..])
    });
    let (mut rest, samples) = (
        bins.filter(|(_, bin)| !bin.is_empty()),
        part.target().samples,
    );
    if rest.clone().next().is_none() {
        return Ok(());
    }
    with_storage(kept, |storage| {
        while let Some((first, _)) = rest.clone().next() {
            let alike = |(job, _): &Bin| job.shares_samples == first.shares_samples;
            let count = if samples == 1 {
                jobs.len()
            } else {
                rest.clone().take_while(alike).count()
            };
            let together = first.shares_samples && storage.make_room_for_samples();
            for sample in (0..samples).step_by(if together { TOGETHER } else { 1 }) {
                let (tile, bins) = (Tile::new(part, sample), rest.clone().take(count));
                dispatch!(level(), simd => draw_tile(simd, &tile, storage, together, bins));
            }
            rest.nth(count - 1);
        }
    })
}

/// How many clears, plain rectangles and pixel rectangles to draw in bands, from the first job's start.
fn leading_fills(target: &Target, jobs: &[Job]) -> usize {
    let job = &jobs[0];
    let fills = |primitive: &&Primitive| match job.painter(primitive) {
        (painter, Work::Area { content, .. }) => match content {
            // In tiles, the blank parts of a shadow map are not cleared again.
            Content::Clear(clear) => clear.has_color(),
            Content::Pixels(rect) => painter.copies_rows(rect),
            _ => false,
        },
        (painter, Work::Mesh(_)) => painter.pipeline.direct && primitive.shape() == Shape::Rect,
    };
    let leading = job
        .output
        .primitives
        .iter()
        .take(MOST_FILLS)
        .take_while(fills);
    let own: u64 = leading.clone().map(bins::cost).sum();
    // In tiles, what is still blank is neither cleared nor presented again.
    let is_clear = |primitive| {
        matches!(
            job.painter(primitive).1,
            Work::Area {
                content: Content::Clear(_),
                ..
            }
        )
    };
    let skips_blanks = target.records_colors() && leading.clone().all(is_clear);
    // A tile that is filled and then drawn on stays in the cache for both.
    if options::fast_paths() && !skips_blanks && cost(jobs) < own + own / 4 {
        leading.count()
    } else {
        0
    }
}

/// Does all that `fills` do to depth and stencil without writing them, or does nothing and says so.
fn owe_clears(lease: &mut TargetLease, job: &Job, fills: &[Primitive]) -> bool {
    let target = lease.target();
    let mut words = SmallVec::<[_; 4]>::new();
    for primitive in fills {
        if let Work::Area {
            bounds,
            content: Content::Clear(clear),
            ..
        } = job.painter(primitive).1
        {
            for (slot, word) in clear.words_beside_color(target) {
                match word.filter(|_| *bounds == target.bounds() && lease.may_owe(slot)) {
                    Some(word) => words.push((slot, word)),
                    None => return false,
                }
            }
        }
    }
    for (slot, word) in words {
        lease.clear(slot, word);
    }
    true
}

#[inline(always)]
fn fill_band<S: Simd>(simd: S, band: &Tile<'_>, job: &Job, fills: &[Primitive]) {
    for primitive in fills {
        let area = band.part_of(primitive.bounds());
        let (painter, work) = job.painter(primitive);
        let content = match work {
            Work::Area { content, .. } => Some(content),
            Work::Mesh(_) => None,
        };
        match content {
            _ if area.is_empty() => {}
            Some(Content::Clear(clear)) => clear.apply(simd, band, area),
            _ if !painter.pipeline.covers_sample(band.sample) => {}
            Some(Content::Pixels(rect)) => painter.copy_rows(simd, band, rect, area),
            _ => painter.fill(simd, band, primitive, area),
        }
    }
}

type Kept = LocalKey<Cell<Option<Paged<Storage>>>>;

thread_local! {
    static STORAGE: Cell<Option<Paged<Storage>>> = const { Cell::new(None) };
    /// A postponed tile is drawn in the middle of the one that samples it.
    static INNER_STORAGE: Cell<Option<Paged<Storage>>> = const { Cell::new(None) };
}

/// Lends out this thread's memory for a batch.
fn with_storage(kept: &'static Kept, work: impl FnOnce(&mut Storage)) -> Result<(), OutOfMemory> {
    let mut storage = match kept.try_with(Cell::take) {
        Ok(Some(storage)) => storage,
        _ => Paged::zeroed()?,
    };
    work(&mut storage);
    let lost = storage.take_shortage();
    let _ = kept.try_with(|kept| kept.set(Some(storage)));
    if lost {
        Err(OutOfMemory::Exhausted)
    } else {
        Ok(())
    }
}

#[inline(always)]
fn draw_tile<'a, 'job: 'a, S: Simd>(
    simd: S,
    tile: &'a Tile<'a>,
    storage: &'a mut Storage,
    together: bool,
    bins: impl Iterator<Item = Bin<'job>> + Clone,
) {
    for (job, bin) in bins.clone() {
        Group::prefetch_first(&job.output.primitives, bin);
    }
    let (mut bins, mut current) = (bins, None);
    let mut batch = Batch::new(tile, storage, together);
    let mut next = next_group(simd, &mut bins, &mut current);
    while let Some((job, group)) = next {
        next = next_group(simd, &mut bins, &mut current);
        let (painter, work) = job.painter(group.primitive(0));
        if let Some((job, group)) = &next {
            job.prefetch(group, painter.pipeline);
        }
        match work {
            Work::Mesh(_) if painter.pipeline.covers_sample(tile.sample) => {
                painter.draw(simd, &mut batch, &group)
            }
            Work::Mesh(_) => {}
            Work::Area { content, .. } => {
                draw_content(simd, &painter, &mut batch, group.primitive(0), content)
            }
        }
    }
    batch.finish(simd);
}

/// Takes a group from what is left of the `current` bin, or of the later `bins`. An iterator
/// adaptor would not be inlined, and the groups would go through memory.
#[inline(always)]
fn next_group<'job, S: Simd>(
    simd: S,
    bins: &mut impl Iterator<Item = Bin<'job>>,
    current: &mut Option<Bin<'job>>,
) -> Option<(&'job Job, Group<'job>)> {
    loop {
        if let Some((job, bin)) = current
            && let Some(group) = Group::take(simd, &job.output.primitives, bin)
        {
            // Those of the bin's first sixteen have been asked for.
            let fresh = bin.get(LANES - group.len()..).unwrap_or_default();
            Group::prefetch_first(
                &job.output.primitives,
                &fresh[..fresh.len().min(group.len())],
            );
            return Some((job, group));
        }
        *current = Some(bins.next()?);
    }
}

#[inline(never)]
#[simd]
fn draw_content<'a, S: Simd>(
    simd: S,
    painter: &Painter<'a>,
    batch: &mut Batch<'a>,
    primitive: &Primitive,
    content: &Content,
) {
    let area = batch.tile.part_of(primitive.bounds());
    match content {
        _ if area.is_empty() => {}
        Content::Clear(clear) => batch.clear(simd, clear, area),
        Content::Stencil {
            rect,
            mask,
            write_depth,
        } => {
            batch.finish(simd);
            painter.write_stencil(batch.tile, rect, *mask, *write_depth, area);
        }
        _ if !painter.pipeline.covers_sample(batch.tile.sample) => {}
        Content::Bitmap { bitmap, corner } => {
            painter.bitmap(simd, batch, primitive, bitmap, *corner, area)
        }
        Content::Pixels(rect) => Painter::pixels(simd, painter, batch, primitive, rect, area),
    }
}
