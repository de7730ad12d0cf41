//! Memory for work that grows ordinary collections, such as compiling a shader.
//!
//! Those abort when they cannot grow. So the work says beforehand how much it may take, and stops
//! if the system has not that much left.

use std::cell::Cell;
use std::rc::Rc;

use super::headroom::{HEADROOM, check_headroom, has_memory};
use super::memory::OutOfMemory;

/// What may be taken out of the headroom, without asking. Ordinary shaders need no more.
const UNASKED: usize = HEADROOM / 4;

#[derive(Default)]
pub struct Room {
    /// The most that the work has said that it may take, in bytes.
    needed: usize,
    /// What was free when the system was last asked.
    found: usize,
    ran_out: Rc<Cell<bool>>,
}

impl Room {
    pub fn new() -> Result<Self, OutOfMemory> {
        check_headroom().map(|()| Self::default())
    }

    /// For a part of the work that frees its memory when it ends. If it runs out, the whole has.
    pub fn part(&self) -> Self {
        Self {
            ran_out: self.ran_out.clone(),
            ..Self::default()
        }
    }

    /// Whether there is room for `bytes` more. They must allow for the copy that a growing
    /// collection makes, and for any later pass that does not ask.
    #[inline]
    pub fn take(&mut self, bytes: usize) -> bool {
        self.needed = self.needed.saturating_add(bytes);
        if self.needed > self.found.max(UNASKED) {
            self.ask();
        }
        !self.ran_out.get()
    }

    #[cold]
    fn ask(&mut self) {
        self.found = self.needed.saturating_add(self.needed / 4);
        if !self.ran_out.get() {
            self.ran_out
                .set(!has_memory(self.found.saturating_add(HEADROOM)));
        }
    }

    /// Fails if `take` has. Whatever the work then made or said means nothing.
    pub fn check(&self) -> Result<(), OutOfMemory> {
        match self.ran_out.get() {
            true => Err(OutOfMemory::Exhausted),
            false => Ok(()),
        }
    }
}
