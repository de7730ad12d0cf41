//! Deriving one mipmap level from the one before, with a box filter (GL 1.5 §3.8.8).

use super::Part;
use crate::format::{Element, srgb};
use crate::imaging::Color;
use crate::surface::{Image, Lease};
use crate::sys::options;

/// The texels along one axis that make up a texel of the next level.
#[derive(Clone, Copy)]
struct Taps {
    first: u32,
    count: usize,
    weights: [f32; 3],
}

impl Taps {
    fn new(index: u32, from: u32, to: u32, border: u32) -> Self {
        let single = |first| Self {
            first,
            count: 1,
            weights: [1.0, 0.0, 0.0],
        };
        if from == to || index < border {
            return single(index);
        }
        if index >= to - border {
            return single(from - 1);
        }
        let (inner, length) = (index - border, from - 2 * border);
        let first = border + 2 * inner;
        if length.is_multiple_of(2) {
            return Self {
                first,
                count: 2,
                weights: [0.5, 0.5, 0.0],
            };
        }
        // An odd length shares texels between neighbours, so that each counts the same.
        let half = length / 2;
        let weights = [half - inner, half, inner + 1].map(|share| share as f32 / length as f32);
        Self {
            first,
            count: 3,
            weights,
        }
    }

    fn each(self) -> impl Iterator<Item = (u32, f32)> {
        (self.first..).zip(self.weights).take(self.count)
    }

    fn heaviest(self) -> u32 {
        self.first + u32::from(self.count == 3)
    }
}

/// The texels of the next level, of `size`, that may depend on a part of the level before it.
pub(super) fn dependents(part: Part, size: [u32; 3]) -> Part {
    let at = part.at.map(|start| (start / 2).saturating_sub(1));
    let end = |axis: usize| ((part.at[axis] + part.size[axis]) / 2 + 2).min(size[axis]);
    Part {
        at,
        size: [0, 1, 2].map(|axis| end(axis) - at[axis]),
    }
}

/// The making of texels of the level after `from`, which has the same format.
#[derive(Clone, Copy)]
pub(super) struct Reduction<'a> {
    pub from: &'a Image,
    /// Of the whole new level.
    pub size: [u32; 3],
    pub border: [u32; 3],
    /// The first texel to make.
    pub at: [u32; 3],
}

impl Reduction<'_> {
    pub fn run(self, to: Lease) {
        let (width, height) = (self.from.width(), self.from.height());
        let even = width.is_multiple_of(2) && (height == 1 || height.is_multiple_of(2));
        let flat = self.from.layers() == 1 && self.border == [0; 3];
        match self.from.format().element {
            Element::U8 if even && flat && options::fast_paths() => self.of_bytes(to),
            Element::Index8 | Element::Stencil8 => self.pick(to),
            _ => self.plainly(to),
        }
    }

    /// `index` counts from `at`.
    fn taps(self, axis: usize, index: u32) -> Taps {
        let from = [self.from.width(), self.from.height(), self.from.layers()];
        Taps::new(
            self.at[axis] + index,
            from[axis],
            self.size[axis],
            self.border[axis],
        )
    }

    /// Indices cannot be averaged.
    fn pick(self, to: Lease) {
        to.for_each_row(1, |y, z, span| {
            let row = [0, self.taps(1, y).heaviest(), self.taps(2, z).heaviest()];
            self.from
                .read_span(row, self.from.width() as usize, |source| {
                    for (x, index) in (0..).zip(span) {
                        *index = source[self.taps(0, x).heaviest() as usize];
                    }
                });
        });
    }

    fn plainly(self, to: Lease) {
        const SPAN: usize = 64;
        let format = self.from.format();
        to.for_each_row(1, |y, z, texels| {
            for (left, texels) in (0..)
                .step_by(SPAN)
                .zip(texels.chunks_mut(SPAN * format.bytes()))
            {
                let count = texels.len() / format.bytes();
                let (first, last) = (
                    self.taps(0, left).first,
                    self.taps(0, left + count as u32 - 1),
                );
                let mut row = [[0.0; 4]; 2 * SPAN + 2];
                let row = &mut row[..(last.first - first) as usize + last.count];
                let sums = &mut [[0.0; 4]; SPAN][..count];
                for (layer, layer_weight) in self.taps(2, z).each() {
                    for (line, line_weight) in self.taps(1, y).each() {
                        self.from.read_colors([first, line, layer], row);
                        row.iter_mut()
                            .for_each(|color| to_filtered(format.element, color));
                        for (x, sum) in (left..).zip(sums.iter_mut()) {
                            for (column, weight) in self.taps(0, x).each() {
                                let color = row[(column - first) as usize];
                                let weight = weight * line_weight * layer_weight;
                                *sum = std::array::from_fn(|c| sum[c] + color[c] * weight);
                            }
                        }
                    }
                }
                sums.iter_mut()
                    .for_each(|color| from_filtered(format.element, color));
                format.encode_span(sums, texels);
            }
        });
    }

    fn of_bytes(self, to: Lease) {
        let ([left, bottom, _], top) = (self.at, self.from.height() - 1);
        let count = 2 * to.size()[0] as usize;
        // The cost is that of the texels read.
        to.for_each_row(4, |y, _, span| {
            let y = 2 * (bottom + y);
            self.from.read_span([2 * left, y, 0], count, |lower| {
                self.from
                    .read_span([2 * left, top.min(y + 1), 0], count, |upper| {
                        average(lower, upper, span)
                    });
            });
        });
    }
}

/// Bytes are averaged as whole numbers, so that halves round alike on both paths. Colours on the
/// sRGB curve are averaged as light.
fn to_filtered(element: Element, color: &mut Color) {
    let byte = |component: f32| (component * 255.0 + 0.5) as u8;
    match element {
        Element::U8 => *color = color.map(|component| byte(component).into()),
        Element::Srgb8 => {
            let linear = srgb::linear_table();
            color[..3]
                .iter_mut()
                .for_each(|c| *c = linear[usize::from(byte(*c))]);
        }
        _ => {}
    }
}

fn from_filtered(element: Element, color: &mut Color) {
    match element {
        Element::U8 => *color = color.map(|sum| f32::from((sum + 0.5) as u8) / 255.0),
        Element::Srgb8 => color[..3]
            .iter_mut()
            .for_each(|c| *c = srgb::from_linear(*c)),
        // Processors differ in the sign of the NaN that arithmetic makes.
        _ => color
            .iter_mut()
            .filter(|c| c.is_nan())
            .for_each(|c| *c = f32::NAN),
    }
}

/// The 2x2 box on four bytes a texel, with two channels in each half of a word.
fn average(lower: &[u8], upper: &[u8], span: &mut [u8]) {
    const EVEN: u32 = 0x00FF_00FF;
    let pairs = lower
        .as_chunks::<8>()
        .0
        .iter()
        .zip(upper.as_chunks::<8>().0);
    for (texel, (lower, upper)) in span.as_chunks_mut::<4>().0.iter_mut().zip(pairs) {
        let [[a, b], [c, d]]: [[u32; 2]; 2] = bytemuck::cast([*lower, *upper]);
        let half = |shift: u32| {
            let sum = (a >> shift & EVEN) + (b >> shift & EVEN) + (c >> shift & EVEN);
            ((sum + (d >> shift & EVEN) + 0x0002_0002) >> 2 & EVEN) << shift
        };
        *texel = (half(0) | half(8)).to_ne_bytes();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::{BaseFormat, Format, Order};

    fn image(format: Format, width: u32, height: u32, bytes: &[u8]) -> Image {
        let mut image = Image::new(format, BaseFormat::Rgba, width, height, 1).unwrap();
        for (y, row) in (0..).zip(bytes.chunks(4 * width as usize)) {
            image.lease_mut().row(y).copy_from_slice(row);
        }
        image
    }

    fn bytes(image: &Image) -> Vec<u8> {
        let row = |y| image.read_span([0, y, 0], image.width() as usize, <[u8]>::to_vec);
        (0..image.height()).flat_map(row).collect()
    }

    fn reduced_reds(format: Format, reds: &[u8], width: u32, border: u32) -> Vec<u8> {
        let texels: Vec<u8> = reds.iter().flat_map(|&red| [red; 4]).collect();
        let (from, mut to) = (
            &image(format, reds.len() as u32, 1, &texels),
            image(format, width, 1, &[]),
        );
        Reduction {
            from,
            size: [width, 1, 1],
            border: [border, 0, 0],
            at: [0; 3],
        }
        .run(to.lease_mut());
        bytes(&to).into_iter().step_by(4).collect()
    }

    #[test]
    fn every_texel_of_an_odd_row_counts_the_same() {
        assert_eq!(reduced_reds(Format::RGBA8, &[30, 0, 0], 1, 0), [10]);
        assert_eq!(
            reduced_reds(Format::RGBA8, &[0, 0, 100, 0, 50], 2, 0),
            [20, 40]
        );
    }

    #[test]
    fn the_border_does_not_mix_with_the_interior() {
        assert_eq!(
            reduced_reds(Format::RGBA8, &[7, 100, 200, 9], 3, 1),
            [7, 150, 9]
        );
    }

    #[test]
    fn srgb_is_averaged_as_light() {
        assert_eq!(
            reduced_reds(Format::new(Element::Srgb8, Order::Rgba), &[0, 255], 1, 0),
            [188]
        );
    }

    #[test]
    fn the_byte_path_gives_the_bits_of_the_plain_one() {
        for (width, height) in [(2, 1), (140, 1), (2, 2), (262, 6)] {
            let noise = (0..4 * width * height)
                .map(|i: u32| (i.pow(2).wrapping_mul(0x9E37_79B1) >> 24) as u8);
            let from = image(Format::RGBA8, width, height, &noise.collect::<Vec<_>>());
            let [mut fast, mut plain] =
                [(); 2].map(|()| image(Format::RGBA8, width / 2, height.div_ceil(2), &[]));
            let reduction = Reduction {
                from: &from,
                size: fast.lease_mut().size(),
                border: [0; 3],
                at: [0; 3],
            };
            reduction.of_bytes(fast.lease_mut());
            reduction.plainly(plain.lease_mut());
            assert_eq!(bytes(&fast), bytes(&plain));
        }
    }
}
