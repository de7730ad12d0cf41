//! The histogram and the minmax table (GL 1.5 §3.6.5).

use super::table::position;
use super::{Color, Sink};
use crate::format::InternalFormat;

pub struct Histogram {
    pub format: &'static InternalFormat,
    pub sink: bool,
    /// All four channels are counted; the format selects among them when they are read.
    pub counts: Vec<[u32; 4]>,
}

impl Default for Histogram {
    fn default() -> Self {
        Self {
            format: InternalFormat::RGBA,
            sink: false,
            counts: Vec::new(),
        }
    }
}

impl Histogram {
    pub fn reset(&mut self) {
        self.counts.fill([0; 4]);
    }

    /// Returns the counts as they are, limited to what the sink's type holds, as GL 4.6 has it.
    /// Read to the letter, GL 1.5 §6.1.9 would clamp every count to 1.
    pub fn pack(&self, mut sink: Sink) {
        for (x, &counts) in (0..).zip(&self.counts) {
            let pixel = sink.reborrow().crop([x, 0, 0], [1; 3]);
            pixel.write_counts(self.format.base.read_back(counts, 0, 0));
        }
    }

    pub(super) fn count(&mut self, colors: &[Color]) {
        let width = self.counts.len();
        if width == 0 {
            return;
        }
        for color in colors {
            for (channel, &component) in color.iter().enumerate() {
                let count = &mut self.counts[position(component, width)][channel];
                *count = count.saturating_add(1);
            }
        }
    }
}

pub struct Minmax {
    pub format: &'static InternalFormat,
    pub sink: bool,
    /// The least components, then the greatest.
    pub extremes: [Color; 2],
}

impl Default for Minmax {
    fn default() -> Self {
        Self {
            format: InternalFormat::RGBA,
            sink: false,
            extremes: Self::UNTOUCHED,
        }
    }
}

impl Minmax {
    const UNTOUCHED: [Color; 2] = [[f32::MAX; 4], [f32::MIN; 4]];

    pub fn reset(&mut self) {
        self.extremes = Self::UNTOUCHED;
    }

    pub(super) fn include(&mut self, colors: &[Color]) {
        let [least, greatest] = &mut self.extremes;
        for color in colors {
            for (channel, &component) in color.iter().enumerate() {
                // Adding zero turns -0 into 0, so the order in which spans arrive cannot show.
                least[channel] = least[channel].min(component + 0.0);
                greatest[channel] = greatest[channel].max(component + 0.0);
            }
        }
    }
}
