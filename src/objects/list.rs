//! The display lists of a share group (GL 1.5 §5.4).

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::sys::lock::Mutex;

/// A list never changes, and stays alive while it runs, whatever other threads do to its name.
pub type List<T> = Arc<Vec<T>>;

/// One past the last name. Ranges of names are `u64`, so that they can end here.
const NAME_LIMIT: u64 = 1 << u32::BITS;

pub struct ListTable<T> {
    names: Mutex<Names<T>>,
    generation: AtomicU64,
}

struct Names<T> {
    /// The start and end of each run of free names. `glGenLists` may take billions at once.
    free: BTreeMap<u64, u64>,
    /// The length and start of each of those.
    by_length: BTreeSet<(u64, u64)>,
    /// A name in use that is not here has an empty list.
    lists: BTreeMap<u64, List<T>>,
    labels: BTreeMap<u64, Vec<u8>>,
}

impl<T> Default for ListTable<T> {
    fn default() -> Self {
        let mut names = Names {
            free: BTreeMap::new(),
            by_length: BTreeSet::new(),
            lists: BTreeMap::new(),
            labels: BTreeMap::new(),
        };
        names.add_run(1..NAME_LIMIT);
        Self {
            names: Mutex::new(names),
            generation: AtomicU64::new(0),
        }
    }
}

impl<T> ListTable<T> {
    /// Changes after any list does. Until then, a result of `get` that came later holds.
    #[inline]
    pub fn generation(&self) -> u64 {
        self.generation.load(Ordering::Acquire)
    }

    pub fn get(&self, name: u32) -> Option<List<T>> {
        self.names.lock().lists.get(&name.into()).cloned()
    }

    #[cfg(windows)]
    pub fn is_empty(&self) -> bool {
        self.names.lock().run_reaching(NAME_LIMIT, 1).is_some()
    }

    pub fn contains(&self, name: u32) -> bool {
        self.names.lock().is_used(name.into())
    }

    /// Works on the debug label of the list of this name, if there is one.
    pub fn with_label<R>(&self, name: u32, work: impl FnOnce(&mut Vec<u8>) -> R) -> Option<R> {
        let (name, mut names) = (u64::from(name), self.names.lock());
        names
            .is_used(name)
            .then(|| work(names.labels.entry(name).or_default()))
    }

    /// Takes `count` consecutive names, and returns the first.
    pub fn reserve(&self, count: u32) -> Option<u32> {
        let count = u64::from(count);
        let mut names = self.names.lock();
        // The first run of each length that is enough. There are few lengths, however many runs.
        let first_from = |length: u64| names.by_length.range((length, 0)..).next();
        let firsts =
            std::iter::successors(first_from(count), |&&(length, _)| first_from(length + 1));
        let start = firsts.map(|&(_, start)| start).min()?;
        names.take(start..start + count);
        Some(start as u32)
    }

    pub fn define(&self, name: u32, commands: Vec<T>) {
        let name = u64::from(name);
        let mut names = self.names.lock();
        names.take(name..name + 1);
        names.lists.insert(name, Arc::new(commands));
        self.generation.fetch_add(1, Ordering::Release);
    }

    pub fn delete(&self, first: u32, count: u32) {
        let end = (u64::from(first) + u64::from(count)).min(NAME_LIMIT);
        let range = u64::from(first).max(1).min(end)..end;
        let mut names = self.names.lock();
        names.release(range.clone());
        remove_range(&mut names.labels, range.clone());
        remove_range(&mut names.lists, range);
        self.generation.fetch_add(1, Ordering::Release);
    }
}

fn remove_range<T>(map: &mut BTreeMap<u64, T>, range: Range<u64>) {
    match range.end - range.start {
        1 => drop(map.remove(&range.start)),
        _ => map.extract_if(range, |_, _| true).for_each(drop),
    }
}

impl<T> Names<T> {
    /// The last free run that starts at or before `start`, if it goes on to `end` at least.
    fn run_reaching(&self, end: u64, start: u64) -> Option<Range<u64>> {
        let (&run_start, &run_end) = self.free.range(..=start).next_back()?;
        (run_end >= end).then_some(run_start..run_end)
    }

    fn is_used(&self, name: u64) -> bool {
        name != 0 && self.run_reaching(name + 1, name).is_none()
    }

    fn add_run(&mut self, run: Range<u64>) {
        if !run.is_empty() {
            self.free.insert(run.start, run.end);
            self.by_length.insert((run.end - run.start, run.start));
        }
    }

    fn remove_run(&mut self, run: &Range<u64>) {
        self.free.remove(&run.start);
        self.by_length.remove(&(run.end - run.start, run.start));
    }

    /// `range` is one name, or lies in one free run.
    fn take(&mut self, range: Range<u64>) {
        if let Some(run) = self.run_reaching(range.end, range.start) {
            self.remove_run(&run);
            self.add_run(run.start..range.start);
            self.add_run(range.end..run.end);
        }
    }

    fn release(&mut self, mut range: Range<u64>) {
        while let Some(run) = self.run_reaching(range.start, range.end) {
            self.remove_run(&run);
            range = range.start.min(run.start)..range.end.max(run.end);
        }
        self.add_run(range);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_follow_a_plain_set() {
        let table = ListTable::<()>::default();
        let mut model = std::collections::BTreeSet::new();
        let mut seed = 7u32;
        for _ in 0..3000 {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let (name, count) = (1 + (seed >> 8) % 60, 1 + (seed >> 16) % 6);
            match seed >> 29 {
                0 => {
                    let free = |first: &u32| model.range(*first..first + count).next().is_none();
                    let first = (1..).find(free).unwrap();
                    assert_eq!(table.reserve(count), Some(first));
                    model.extend(first..first + count);
                }
                1..4 => {
                    table.define(name, Vec::new());
                    model.insert(name);
                }
                _ => {
                    table.delete(name, count);
                    model.retain(|used| !(name..name + count).contains(used));
                    assert!(table.get(name).is_none());
                }
            }
            assert!((0..80).all(|name| table.contains(name) == model.contains(&name)));
        }
    }

    #[test]
    fn names_run_out_without_wrapping() {
        let table = ListTable::<()>::default();
        assert_eq!(table.reserve(u32::MAX), Some(1));
        assert_eq!(table.reserve(1), None);
        table.delete(u32::MAX, 100);
        assert_eq!(table.reserve(1), Some(u32::MAX));
    }
}
