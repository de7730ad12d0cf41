//! Drawing that an image still owes: tiles that the workers are drawing, or that wait to be read.
//!
//! A small picture reads few tiles of a large shadow map, and the next clear makes the rest
//! pointless. Every way to an image's pixels draws what is owed first, so nothing else shows it.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::{Arc, Weak};

use super::{Image, Part, Plane, Rect, TILE, Target};
use crate::sys::lock::Mutex;
use crate::sys::memory::OutOfMemory;
use crate::sys::{Holder, float_mode, pool};

/// Draws any one tile of a depth buffer. It reads no image, and keeps none alive.
pub trait TileWork: Send + Sync {
    fn draw(&self, tile: &Part<'_>);
}

pub struct Postponed {
    work: Arc<dyn TileWork>,
    image: Weak<Image>,
    columns: usize,
    /// By rows.
    tiles: Vec<Progress>,
}

#[derive(Default)]
struct Progress {
    drawn: AtomicBool,
    /// Whoever holds this while the tile is not `drawn` has the sole use of its pixels.
    turn: Mutex<()>,
}

#[derive(Clone)]
pub(super) enum Debt {
    Postponed(Arc<Postponed>),
    /// Its work keeps the image alive.
    Started(Weak<pool::Loop>),
}

/// An image's place for a `Debt`.
#[derive(Default)]
pub(super) struct Owed {
    any: AtomicBool,
    debt: Mutex<Option<Debt>>,
}

impl std::fmt::Debug for Owed {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.any.fmt(formatter)
    }
}

impl Postponed {
    /// The tiles in a row.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// Draws the tile that has this number, by rows, unless that has been done.
    #[inline(always)]
    pub fn settle(&self, tile: usize) {
        if !self.tiles[tile].drawn.load(Acquire) {
            self.draw(tile);
        }
    }

    #[inline(never)]
    fn draw(&self, tile: usize) {
        let Progress { drawn, turn } = &self.tiles[tile];
        let _turn = turn.lock();
        let (false, Some(image)) = (drawn.load(Acquire), self.image.upgrade()) else {
            return;
        };
        let [x, y] = [tile % self.columns, tile / self.columns].map(|at| at as i32 * TILE);
        let area = Rect::new(x, y, x + TILE, y + TILE).intersect(image.bounds());
        let target = Target {
            width: image.width(),
            height: image.height(),
            samples: 1,
            color: Vec::new(),
            depth: Some(Plane::whole(image)),
            stencil: None,
            index_mode: false,
            deep: false,
            may_be_sampled: true,
        };
        // SAFETY: it is our turn, and all other users of the pixels wait for `drawn`.
        let part = unsafe { Part::new(&target, area) };
        float_mode::with_default(|| self.work.draw(&part));
        drawn.store(true, Release);
    }
}

impl Image {
    /// Leaves every tile to `work`, in place of what was owed. The image is a whole depth buffer.
    pub fn postpone(self: &Arc<Self>, work: Arc<dyn TileWork>) -> Result<(), OutOfMemory> {
        let [columns, rows] = [self.width(), self.height()].map(|it| it.div_ceil(TILE as u32));
        let (count, mut tiles) = ((columns * rows) as usize, Vec::new());
        (tiles.try_reserve_exact(count)).map_err(|_| OutOfMemory::Exhausted)?;
        tiles.resize_with(count, Progress::default);
        // Another context may have started on the image.
        self.complete_started();
        self.set_owed(Some(Debt::Postponed(Arc::new(Postponed {
            work,
            image: Arc::downgrade(self),
            columns: columns as usize,
            tiles,
        }))));
        Ok(())
    }

    pub(super) fn set_owed(&self, debt: Option<Debt>) {
        let mut owed = self.owed.debt.lock();
        self.owed.any.store(debt.is_some(), Release);
        *owed = debt;
    }

    /// For a reader that settles only the tiles that it needs. Any other debt is settled here.
    #[inline(always)]
    pub fn postponed(&self) -> Option<Arc<Postponed>> {
        match self.owed.any.load(Acquire) {
            true => self.complete_started(),
            false => None,
        }
    }

    /// Finishes the tiles that the workers are drawing, but not those that wait to be read.
    pub(super) fn await_workers(&self) {
        self.postponed();
    }

    /// Gives what is still owed.
    #[inline(never)]
    fn complete_started(&self) -> Option<Arc<Postponed>> {
        let debt = self.owed.debt.lock().clone()?;
        match debt {
            Debt::Postponed(postponed) => return Some(postponed),
            Debt::Started(tiles) => {
                // The tile that this thread takes would be left half drawn in a forked child.
                let _holder = Holder::new();
                tiles.upgrade().inspect(|tiles| tiles.complete());
            }
        }
        self.set_owed(None);
        None
    }

    /// Draws all that is owed, clears too.
    #[inline(always)]
    pub fn settle(&self) {
        self.settle_drawing();
        self.pay_clears();
    }

    /// `settle`, for a user of the records of blank strips, who needs no clear to be written.
    #[inline(always)]
    pub fn settle_drawing(&self) {
        if self.owed.any.load(Acquire) {
            self.settle_all();
        }
    }

    #[cold]
    fn settle_all(&self) {
        if let Some(postponed) = self.postponed() {
            pool::for_each(postponed.tiles.len(), &|tile| postponed.settle(tile));
            self.set_owed(None);
        }
    }
}
