//! Choices, read from the fuzzer's bytes.

/// The bytes, followed by zeros.
pub struct Input<'a>(pub &'a [u8]);

impl Input<'_> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes the first half of what is left.
    pub fn half(&mut self) -> Self {
        let (first, rest) = self.0.split_at(self.0.len() / 2);
        self.0 = rest;
        Self(first)
    }

    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn bits(&mut self, bytes: usize) -> u64 {
        (0..bytes).fold(0, |bits, at| bits | u64::from(self.byte()) << (8 * at))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.bits(if limit > 256 { 2 } else { 1 }) as usize % limit
    }

    pub fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len())]
    }

    /// True about once in `times`, and never after the last byte.
    pub fn seldom(&mut self, times: usize) -> bool {
        self.below(times) == times - 1
    }
}
