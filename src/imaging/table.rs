//! Small images of floats: colour tables, palettes and convolution filters.

use super::{Color, Conversion, Sink, Source};
use crate::format::number::saturate;
use crate::format::{BaseFormat, InternalFormat};
use crate::state::ScaleBias;
use crate::sys::memory::{OutOfMemory, try_vec};

/// The entry, of `count`, that a colour component selects (GL 1.5 §3.6.5).
#[inline]
pub(super) fn position(component: f32, count: usize) -> usize {
    (saturate(component) * (count - 1) as f32 + 0.5) as usize
}

#[derive(Clone, Debug)]
pub struct Table {
    pub format: &'static InternalFormat,
    pub size: [u32; 2],
    /// Row by row. The components outside the base format mean nothing.
    pub entries: Vec<Color>,
}

impl Default for Table {
    fn default() -> Self {
        Self {
            format: InternalFormat::RGBA,
            size: [0; 2],
            entries: Vec::new(),
        }
    }
}

impl Table {
    pub fn zeroed(format: &'static InternalFormat, size: [u32; 2]) -> Result<Self, OutOfMemory> {
        let entries = try_vec([0.0; 4], size[0] as usize * size[1] as usize)?;
        Ok(Self {
            format,
            size,
            entries,
        })
    }

    /// Replaces the entries from `start` on with `source`, converted and then scaled and biased.
    pub fn load(
        &mut self,
        start: u32,
        source: Source,
        conversion: Conversion,
        adjustment: &ScaleBias,
    ) -> Result<&mut [Color], OutOfMemory> {
        let [width, height, _] = source.size();
        let entries = &mut self.entries[start as usize..][..(width * height) as usize];
        conversion.colors(source, Sink::colors(entries, [width, height]))?;
        scale_and_bias(adjustment, entries);
        Ok(entries)
    }

    pub fn source(&self) -> Source<'_> {
        Source::colors(&self.entries, self.format.base, self.size)
    }

    /// For each channel of a pixel, the stored channel that acts on it (tables 3.13 and 3.14).
    pub(super) fn channels(&self) -> [Option<usize>; 4] {
        acting_channels(self.format.base)
    }

    /// Colour table lookup. The table must not be empty.
    pub(super) fn look_up(&self, colors: &mut [Color]) {
        for (channel, stored) in self.channels().into_iter().enumerate() {
            let Some(stored) = stored else { continue };
            for color in colors.iter_mut() {
                color[channel] = self.entries[position(color[channel], self.entries.len())][stored];
            }
        }
    }
}

fn acting_channels(base: BaseFormat) -> [Option<usize>; 4] {
    base.expand([0, 1, 2, 3].map(Some), None, None)
}

pub(super) fn scale_and_bias(by: &ScaleBias, colors: &mut [Color]) {
    for color in colors {
        *color = std::array::from_fn(|c| color[c] * by.scale[c] + by.bias[c]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gl::*;

    #[test]
    fn lookup_follows_table_3_13() {
        let looked_up = |name| {
            let format = InternalFormat::named(name).unwrap();
            let entries = vec![[0.1, 0.2, 0.3, 0.4], [0.5, 0.6, 0.7, 0.8]];
            let mut colors = [[0.0, 1.0, 0.49, 2.0]];
            Table {
                format,
                size: [2, 1],
                entries,
            }
            .look_up(&mut colors);
            colors[0]
        };
        assert_eq!(looked_up(GL_ALPHA), [0.0, 1.0, 0.49, 0.8]);
        assert_eq!(looked_up(GL_LUMINANCE), [0.1, 0.5, 0.1, 2.0]);
        assert_eq!(looked_up(GL_INTENSITY), [0.1, 0.5, 0.1, 0.5]);
        assert_eq!(looked_up(GL_RGB), [0.1, 0.6, 0.3, 2.0]);
    }
}
