//! Drawing that an image still owes, a tile at a time, to whoever first needs its pixels.
//!
//! A small picture reads few tiles of a large shadow map, and the next clear makes the rest
//! pointless. Every way to an image's pixels draws what is owed first, so nothing else shows it.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::{Arc, Weak};

use super::{Image, Part, Plane, Rect, TILE, Target};
use crate::sys::lock::Mutex;
use crate::sys::memory::OutOfMemory;
use crate::sys::{float_mode, pool};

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

/// An image's place for a `Postponed`.
#[derive(Default)]
pub(super) struct Owed {
    any: AtomicBool,
    postponed: Mutex<Option<Arc<Postponed>>>,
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
        self.set_owed(Some(Arc::new(Postponed {
            work,
            image: Arc::downgrade(self),
            columns: columns as usize,
            tiles,
        })));
        Ok(())
    }

    fn set_owed(&self, postponed: Option<Arc<Postponed>>) {
        let mut owed = self.owed.postponed.lock();
        self.owed.any.store(postponed.is_some(), Release);
        *owed = postponed;
    }

    /// For a reader that settles only the tiles that it needs.
    #[inline(always)]
    pub fn postponed(&self) -> Option<Arc<Postponed>> {
        match self.owed.any.load(Acquire) {
            true => self.owed.postponed.lock().clone(),
            false => None,
        }
    }

    /// Draws all that is owed.
    #[inline(always)]
    pub fn settle(&self) {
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
