//! Clears that an image still owes: strips that are `Blank` in their record, but not yet in memory.
//!
//! A window's depth and stencil are mostly read only by the tests, which take a blank strip from its
//! record. So they are written only once something else wants their pixels.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::{Blank, Image, Lease, STRIP, Slot, TILE, Target};
use crate::sys::lock::{Mutex, MutexGuard};
use crate::sys::pool;

#[derive(Debug, Default)]
pub(super) struct OwedClears {
    /// Whether any record may have strips that are owed.
    any: AtomicBool,
    /// Paying writes every tile, and another thread's context may be drawing into some of them.
    turn: Mutex<()>,
}

impl Blank {
    /// Writes the strips that are owed into the pixels of their tile.
    pub(super) fn pay(self, mut tile: Lease<'_>) {
        let (size, value) = (tile.pixel_bytes(), self.value.to_le_bytes());
        let mut pattern = [0; 4 * TILE as usize];
        (pattern.chunks_exact_mut(size)).for_each(|pixel| pixel.copy_from_slice(&value[..size]));
        for (y, row) in tile.rows(0..TILE as usize).enumerate() {
            match self.owed >> (y & !3) & 15 {
                15 => row.copy_from_slice(&pattern[..row.len()]),
                owed => {
                    let strips = row.chunks_mut(STRIP * size).enumerate();
                    for (_, pixels) in strips.filter(|(x, _)| owed >> x & 1 == 1) {
                        pixels.copy_from_slice(&pattern[..pixels.len()]);
                    }
                }
            }
        }
    }
}

impl Target {
    /// The image of a buffer whose clears may be owed. Its tiles are those of the target.
    #[inline(always)]
    pub(super) fn debtor(&self, slot: Slot) -> Option<&Image> {
        let plane = match slot {
            Slot::Color(_) => None,
            Slot::Depth => self.depth.as_ref(),
            Slot::Stencil => self.stencil.as_ref(),
        };
        let suits = |image: &&Image| image.bounds() == self.bounds() && image.blanks.are_kept();
        (plane.filter(|_| !self.may_be_sampled))
            .map(|plane| &*plane.image)
            .filter(suits)
    }
}

impl Image {
    /// Finishes the drawing that is owed. While the result lives, no one else pays a clear or
    /// starts on the tiles.
    pub(super) fn take_turn(&self) -> MutexGuard<'_, ()> {
        let turn = self.clears.turn.lock();
        self.settle_drawing();
        turn
    }

    /// Must go with giving a record strips that are owed, in a turn or in a pass begun in one.
    #[inline(always)]
    pub(super) fn note_owed_clear(&self) {
        if !self.clears.any.load(Relaxed) {
            self.clears.any.store(true, Relaxed);
        }
    }

    /// Has every pixel owe `value`.
    pub(super) fn owe_clear(&self, value: u32) {
        let _turn = self.take_turn();
        self.note_owed_clear();
        self.blanks.set_all(Blank {
            value,
            strips: !0,
            owed: !0,
        });
    }

    #[inline(always)]
    pub(super) fn pay_clears(&self) {
        if self.clears.any.load(Acquire) {
            self.pay_every_tile();
        }
    }

    #[cold]
    fn pay_every_tile(&self) {
        let _turn = self.take_turn();
        // Another reader may have had the turn first.
        if !self.clears.any.load(Relaxed) {
            return;
        }
        pool::for_each(self.blanks.rows(), &|row| {
            for ([x, y, layer], record) in self.blanks.of_row(row) {
                let blank = record.get();
                if blank.owed != 0 {
                    let [width, height] =
                        [self.width() - x, self.height() - y].map(|left| left.min(TILE as u32));
                    blank.pay(Lease::of(self).crop([x, y, layer], [width, height, 1]));
                    record.set(Blank { owed: 0, ..blank });
                }
            }
        });
        self.clears.any.store(false, Release);
    }
}
