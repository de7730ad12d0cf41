//! Copying a rectangle with scaling and mirroring (EXT_framebuffer_blit).

use super::{Color, Conversion, SPAN, Sink, Source};
use crate::format::srgb;
use crate::sys::memory::{OutOfMemory, try_vec};

/// How the destination's pixels map to the source's along one axis.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    /// The two edges on each side, in the order in which they correspond.
    pub from: [i32; 2],
    pub to: [i32; 2],
}

impl Axis {
    pub fn is_empty(self) -> bool {
        self.from[0] == self.from[1] || self.to[0] == self.to[1]
    }

    /// The source position of the centre of destination pixel `at`, as a fraction with a positive
    /// denominator. Integers keep it exact at any size.
    fn position(self, at: i32) -> (i128, i128) {
        let ([from0, from1], [to0, to1]) = (self.from.map(i128::from), self.to.map(i128::from));
        let denominator = 2 * (to1 - to0);
        let numerator = from0 * denominator + (2 * (i128::from(at) - to0) + 1) * (from1 - from0);
        (numerator * denominator.signum(), denominator.abs())
    }

    /// The destination pixels within `limits` whose centres fall inside a source of `length`.
    pub fn taps(self, limits: [i32; 2], length: u32, linear: bool) -> Result<Taps, OutOfMemory> {
        let start = limits[0].max(self.to[0].min(self.to[1]));
        let end = limits[1].min(self.to[0].max(self.to[1]));
        let last = i128::from(length) - 1;
        let mut taps = Taps {
            start: 0,
            taps: try_vec(Tap::default(), (start..end).len())?,
        };
        let mut count = 0;
        for at in start..end {
            let (numerator, denominator) = self.position(at);
            let nearest = numerator.div_euclid(denominator);
            if !(0..=last).contains(&nearest) {
                continue;
            }
            if count == 0 {
                taps.start = at as u32;
            }
            let from_centres = numerator - denominator / 2;
            let below = from_centres.div_euclid(denominator);
            let weight = from_centres.rem_euclid(denominator) as f32 / denominator as f32;
            taps.taps[count] = if linear && weight > 0.0 {
                Tap {
                    pixels: [below, below + 1].map(|pixel| pixel.clamp(0, last) as u32),
                    weight,
                }
            } else {
                Tap {
                    pixels: [nearest as u32; 2],
                    weight: 0.0,
                }
            };
            count += 1;
        }
        taps.taps.truncate(count);
        Ok(taps)
    }
}

/// The source pixels for one destination pixel, and the share of the second.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Tap {
    pixels: [u32; 2],
    weight: f32,
}

/// A run of destination pixels along one axis.
pub struct Taps {
    pub start: u32,
    taps: Vec<Tap>,
}

impl Taps {
    pub fn count(&self) -> u32 {
        self.taps.len() as u32
    }

    /// The first source pixel that is read, and how many there are from it to the last.
    pub fn source_range(&self) -> (u32, u32) {
        let pixels = || self.taps.iter().flat_map(|tap| tap.pixels);
        let first = pixels().min().unwrap_or(0);
        (first, pixels().max().map_or(0, |last| last + 1 - first))
    }

    /// Counts source pixels from `first` on.
    pub fn rebase(&mut self, first: u32) {
        self.taps
            .iter_mut()
            .for_each(|tap| tap.pixels = tap.pixels.map(|pixel| pixel - first));
    }

    fn is_nearest(&self) -> bool {
        self.taps.iter().all(|tap| tap.weight == 0.0)
    }

    fn is_identity(&self) -> bool {
        (0..).zip(&self.taps).all(|(at, tap)| tap.pixels == [at; 2])
    }
}

/// Which sides of a blit are on the sRGB curve and are to be converted.
#[derive(Clone, Copy)]
pub struct Curves {
    pub source: bool,
    pub sink: bool,
}

/// Fills `sink`, which has as many columns and rows as there are taps.
pub fn blit(
    source: Source,
    sink: Sink,
    [columns, rows]: &[Taps; 2],
    curves: Curves,
) -> Result<(), OutOfMemory> {
    let as_is = columns.is_nearest() && rows.is_nearest() && curves.source == curves.sink;
    if as_is && columns.is_identity() && rows.is_identity() {
        return Conversion::default().run(sink.encoding.groups()[0], source, sink);
    }
    if as_is && source.encoding == sink.encoding {
        pick(source, sink, columns, rows);
        return Ok(());
    }
    let source_width = source.size()[0] as usize;
    sink.for_each_row(|y, _, mut sink| {
        let row = rows.taps[y as usize];
        // The decoded part of the two source rows. Neighbouring taps mostly fall inside it.
        let (mut lines, mut window) = ([[[0.0; 4]; SPAN]; 2], 0..0);
        let mut colors = [[0.0; 4]; SPAN];
        for (chunk, taps) in columns.taps.chunks(SPAN).enumerate() {
            for (color, tap) in colors.iter_mut().zip(taps) {
                let [left, right] = tap.pixels.map(|pixel| pixel as usize);
                if !window.contains(&left) || !window.contains(&right) {
                    let start = left - left % (SPAN - 1);
                    window = start..source_width.min(start + SPAN);
                    for (line, y) in lines.iter_mut().zip(row.pixels) {
                        let line = &mut line[..window.len()];
                        source.read_colors([start as u32, y, 0], true, line);
                        convert_curve(line, curves.source, srgb::to_linear);
                    }
                }
                let [left, right] = [left - window.start, right - window.start];
                let [lower, upper] =
                    [0, 1].map(|i| mix(lines[i][left], lines[i][right], tap.weight));
                *color = mix(lower, upper, row.weight);
            }
            let colors = &mut colors[..taps.len()];
            convert_curve(colors, curves.sink, srgb::from_linear);
            let (x, width) = ((chunk * SPAN) as u32, colors.len() as u32);
            let span = sink.reborrow().crop([x, 0, 0], [width, 1, 1]);
            span.write_colors(true, colors);
        }
    });
    Ok(())
}

fn pick(source: Source, sink: Sink, columns: &Taps, rows: &Taps) {
    #[inline(always)]
    fn row(size: usize, columns: &Taps, from: &[u8], to: &mut [u8]) {
        for (pixel, tap) in to.chunks_exact_mut(size).zip(&columns.taps) {
            pixel.copy_from_slice(&from[tap.pixels[0] as usize * size..][..size]);
        }
    }
    sink.for_each_row(|y, _, to| {
        let at = [0, rows.taps[y as usize].pixels[0], 0];
        let (from, _) = source.read(at, source.size()[0] as usize);
        match to.encoding.bits() / 8 {
            4 => row(4, columns, from, to.into_row().0),
            size => row(size, columns, from, to.into_row().0),
        }
    });
}

#[inline]
fn mix(first: Color, second: Color, weight: f32) -> Color {
    if weight == 0.0 {
        return first;
    }
    std::array::from_fn(|c| first[c] * (1.0 - weight) + second[c] * weight)
}

fn convert_curve(colors: &mut [Color], wanted: bool, convert: fn(f32) -> f32) {
    if wanted {
        colors
            .iter_mut()
            .flat_map(|color| &mut color[..3])
            .for_each(|c| *c = convert(*c));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn taps(from: [i32; 2], to: [i32; 2], linear: bool) -> (u32, Vec<([u32; 2], f32)>) {
        let taps = Axis { from, to }.taps([0, 4], 2, linear).unwrap();
        (
            taps.start,
            taps.taps
                .iter()
                .map(|tap| (tap.pixels, tap.weight))
                .collect(),
        )
    }

    #[test]
    fn magnifying_clamps_to_the_edge() {
        let expected = vec![
            ([0, 0], 0.75),
            ([0, 1], 0.25),
            ([0, 1], 0.75),
            ([1, 1], 0.25),
        ];
        assert_eq!(taps([0, 2], [0, 4], true), (0, expected));
    }

    #[test]
    fn mirroring_skips_what_lies_outside_the_source() {
        assert_eq!(
            taps([0, 4], [4, 0], false),
            (2, vec![([1, 1], 0.0), ([0, 0], 0.0)])
        );
    }

    #[test]
    fn the_widest_rectangles_map_exactly() {
        let all = [i32::MIN, i32::MAX];
        assert_eq!(
            taps(all, all, true),
            (0, vec![([0, 0], 0.0), ([1, 1], 0.0)])
        );
    }
}
