//! The kinds of C pointer that the window systems' functions take.

/// A C pointer through which a result is returned. Only a C caller can make one.
#[repr(transparent)]
pub struct Out<T>(*mut T);

impl<T> Out<T> {
    pub fn is_null(&self) -> bool {
        self.0.is_null()
    }

    /// Does nothing if the pointer is null.
    pub fn set(&self, value: T) {
        if !self.is_null() {
            // SAFETY: the caller gave us room for one value.
            unsafe { self.0.write_unaligned(value) };
        }
    }
}

/// A C list of attributes, or null. Only a C caller can make one.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct AttributeList<Word = i32>(*const Word);

impl<Word: Copy + TryInto<i32>> AttributeList<Word> {
    pub const EMPTY: Self = Self(std::ptr::null());

    /// Each name and its value, up to the name `end`. Stop at a bad name: the list may not go on.
    pub fn pairs(self, end: i32) -> impl Iterator<Item = (i32, i32)> + Clone {
        self.with_flags(end, &[])
    }

    /// The same, where the names in `flags` stand alone and have the value 1.
    pub fn with_flags(self, end: i32, flags: &[i32]) -> impl Iterator<Item = (i32, i32)> + Clone {
        let mut at = self.0;
        let mut next = move || {
            // SAFETY: the caller's list goes on to its terminator, and we stop there.
            let word = unsafe { at.as_ref() }.copied()?;
            at = at.wrapping_add(1);
            // No attribute of ours has such a name or value.
            Some(word.try_into().unwrap_or(i32::MIN))
        };
        let pairs = std::iter::from_fn(move || {
            let name = next().filter(|&name| name != end)?;
            Some((name, if flags.contains(&name) { 1 } else { next()? }))
        });
        pairs.fuse()
    }
}
