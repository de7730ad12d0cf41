//! The path of every pixel rectangle: decode, transfer, encode.

use super::pixels::Encoding;
use super::shortcut::Shortcut;
use super::{Color, Group, SPAN, Sink, Source, Transfer};
use crate::format::number::{canonical, saturate};
use crate::sys::memory::{Buffer, OutOfMemory};
use crate::sys::options;

impl Sink<'_> {
    /// Calls `span(at, sink)` for pieces of at most `SPAN` pixels.
    fn for_each_span(self, span: impl Fn([u32; 3], Sink) + Sync) {
        let width = self.size()[0];
        self.for_each_row(|y, z, mut row| {
            for x in (0..width).step_by(SPAN) {
                let size = [(width - x).min(SPAN as u32), 1, 1];
                span([x, y, z], row.reborrow().crop([x, 0, 0], size));
            }
        });
    }
}

/// What happens to pixels between a source and a sink. By default, nothing.
///
/// The two have the same size unless convolution reduces it.
#[derive(Clone, Copy, Default)]
pub struct Conversion<'a> {
    pub transfer: Option<Transfer<'a>>,
    /// Clamps colours to [0, 1], even if the sink could hold more.
    pub clamp: bool,
    /// Makes luminance the sum of red, green and blue, as `glReadPixels` does, instead of red.
    pub sum_luminance: bool,
}

impl<'a> Conversion<'a> {
    pub fn with(transfer: Transfer<'a>) -> Self {
        Self {
            transfer: Some(transfer),
            ..Self::default()
        }
    }

    /// The size of the sink for a source of `size`.
    pub fn output_size(self, group: Group, size: [u32; 3]) -> [u32; 3] {
        let filter = self.transfer.and_then(|transfer| transfer.filter);
        let Some(filter) = filter.filter(|_| group == Group::Color) else {
            return size;
        };
        let [width, height] = filter.output_size([size[0], size[1]]);
        [width, height, size[2]]
    }

    /// Fills the sink with groups of one kind. Depth and stencil that share words take two calls,
    /// depth first.
    pub fn run(self, group: Group, source: Source, sink: Sink) -> Result<(), OutOfMemory> {
        // An OSMesa program can read its buffer into itself.
        if source.may_overlap(&sink) {
            return self.run_apart(group, source.to_owned()?.source(), sink);
        }
        self.run_apart(group, source, sink)
    }

    fn run_apart(self, group: Group, source: Source, sink: Sink) -> Result<(), OutOfMemory> {
        match Shortcut::find(self, group, source, &sink).filter(|_| options::fast_paths()) {
            Some(shortcut) => {
                shortcut.run(source, sink);
                Ok(())
            }
            None => self.run_plainly(group, source, sink),
        }
    }

    pub fn colors(self, source: Source, sink: Sink) -> Result<(), OutOfMemory> {
        self.run(Group::Color, source, sink)
    }

    pub(super) fn run_plainly(
        self,
        group: Group,
        source: Source,
        sink: Sink,
    ) -> Result<(), OutOfMemory> {
        if group != Group::Color {
            sink.for_each_span(|at, span| self.move_values(group, source, at, span));
            return Ok(());
        }
        let exact_zero = source.encoding.is_snorm() || sink.encoding.is_snorm();
        let Some(filter) = self.transfer.and_then(|transfer| transfer.filter) else {
            sink.for_each_span(|at, span| {
                let colors = &mut [[0.0; 4]; SPAN][..span.size()[0] as usize];
                self.begin(source, at, exact_zero, colors);
                self.finish(colors, exact_zero, span);
            });
            return Ok(());
        };
        let [width, height, _] = source.size();
        let mut image = Buffer::<Color>::zeroed((width as usize).saturating_mul(height as usize))?;
        let unfiltered = Sink::colors(&mut image, [width, height]);
        unfiltered.for_each_span(|at, span| {
            let colors = &mut [[0.0; 4]; SPAN][..span.size()[0] as usize];
            self.begin(source, at, exact_zero, colors);
            span.write_colors(exact_zero, colors);
        });
        sink.for_each_span(|at, span| {
            let colors = &mut [[0.0; 4]; SPAN][..span.size()[0] as usize];
            filter.apply(&image, [width, height], [at[0], at[1]], colors);
            self.finish(colors, exact_zero, span);
        });
        Ok(())
    }

    fn move_values(self, group: Group, source: Source, at: [u32; 3], sink: Sink) {
        let values = &mut [0.0; SPAN][..sink.size()[0] as usize];
        source.read_values(at, group, values);
        if let Some(transfer) = self.transfer {
            transfer.apply_to_values(group, values);
        }
        if group == Group::Depth {
            values
                .iter_mut()
                .for_each(|v| *v = if *v > 0.0 { v.min(1.0) } else { 0.0 });
        }
        sink.write_values(group, values);
    }

    /// Everything before convolution.
    fn begin(self, source: Source, at: [u32; 3], exact_zero: bool, colors: &mut [Color]) {
        match self.transfer {
            Some(transfer) if source.encoding.groups() == [Group::Index] => {
                let indices = &mut [0.0; SPAN][..colors.len()];
                source.read_values(at, Group::Index, indices);
                transfer.begin_with_indices(indices, colors);
            }
            Some(transfer) => {
                source.read_colors(at, exact_zero, colors);
                transfer.begin(colors);
            }
            None => source.read_colors(at, exact_zero, colors),
        }
    }

    /// Everything after convolution.
    fn finish(self, colors: &mut [Color], exact_zero: bool, sink: Sink) {
        if let Some(transfer) = self.transfer {
            transfer.finish(colors);
            if transfer.discards_colors() {
                return;
            }
        }
        if self.sums_luminance_for(&sink) {
            colors
                .iter_mut()
                .for_each(|color| color[0] += color[1] + color[2]);
        }
        let components = colors.as_flattened_mut();
        if self.clamp {
            components
                .iter_mut()
                .for_each(|component| *component = saturate(*component));
        } else if self.transfer.is_some() {
            components.iter_mut().for_each(|c| *c = canonical(*c));
        }
        sink.write_colors(exact_zero, colors);
    }

    pub(super) fn sums_luminance_for(self, sink: &Sink) -> bool {
        self.sum_luminance
            && matches!(sink.encoding, Encoding::Client { layout, .. } if layout.format.is_luminance())
    }
}

#[cfg(test)]
mod tests;
