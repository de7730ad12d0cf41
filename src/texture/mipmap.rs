//! Deriving one mipmap level from the one before, with a box filter (GL 1.5 §3.8.8).

use crate::format::{Element, srgb};
use crate::imaging::{Color, for_each_row};
use crate::surface::Image;
use crate::sys::memory::OutOfMemory;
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

fn size(image: &Image) -> [u32; 3] {
    [image.width(), image.height(), image.layers()]
}

/// Fills `to`, which has the format of `from` and the size of the level after it.
pub(super) fn reduce(from: &Image, to: &Image, border: [u32; 3]) {
    let [width, height, depth] = size(from);
    let even = width.is_multiple_of(2) && (height == 1 || height.is_multiple_of(2));
    match from.format().element {
        Element::U8 if even && depth == 1 && border == [0; 3] && options::fast_paths() => {
            reduce_bytes(from, to)
        }
        Element::Index8 | Element::Stencil8 => pick(from, to, border),
        _ => reduce_plainly(from, to, border),
    }
}

/// A zeroed image for the level of `size` after `from`.
pub(super) fn scratch(
    from: &Image,
    [width, height, depth]: [u32; 3],
) -> Result<Image, OutOfMemory> {
    Image::new(from.format(), from.base(), width, height, depth)
}

fn taps(from: &Image, to: &Image, border: [u32; 3]) -> impl Fn(usize, u32) -> Taps + Sync {
    let (from, to) = (size(from), size(to));
    move |axis, index| Taps::new(index, from[axis], to[axis], border[axis])
}

/// Indices cannot be averaged.
fn pick(from: &Image, to: &Image, border: [u32; 3]) {
    let taps = taps(from, to, border);
    for_each_row(size(to), |y, z| {
        let row = [0, taps(1, y).heaviest(), taps(2, z).heaviest()];
        from.read_span(row, from.width() as usize, |source| {
            to.write_span([0, y, z], to.width() as usize, |span| {
                for (x, index) in (0..).zip(span) {
                    *index = source[taps(0, x).heaviest() as usize];
                }
            });
        });
    });
}

fn reduce_plainly(from: &Image, to: &Image, border: [u32; 3]) {
    const SPAN: usize = 64;
    let taps = taps(from, to, border);
    let element = from.format().element;
    for_each_row(size(to), |y, z| {
        for left in (0..to.width()).step_by(SPAN) {
            let count = SPAN.min((to.width() - left) as usize);
            let (first, last) = (taps(0, left).first, taps(0, left + count as u32 - 1));
            let mut row = [[0.0; 4]; 2 * SPAN + 2];
            let row = &mut row[..(last.first - first) as usize + last.count];
            let sums = &mut [[0.0; 4]; SPAN][..count];
            for (layer, layer_weight) in taps(2, z).each() {
                for (line, line_weight) in taps(1, y).each() {
                    from.read_colors([first, line, layer], row);
                    row.iter_mut().for_each(|color| to_filtered(element, color));
                    for (x, sum) in (left..).zip(sums.iter_mut()) {
                        for (column, weight) in taps(0, x).each() {
                            let color = row[(column - first) as usize];
                            let weight = weight * line_weight * layer_weight;
                            *sum = std::array::from_fn(|c| sum[c] + color[c] * weight);
                        }
                    }
                }
            }
            sums.iter_mut()
                .for_each(|color| from_filtered(element, color));
            to.write_colors([left, y, z], sums);
        }
    });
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
fn reduce_bytes(from: &Image, to: &Image) {
    const EVEN: u32 = 0x00FF_00FF;
    let (width, top) = (to.width() as usize, from.height() - 1);
    let average = |lower: &[u8], upper: &[u8], span: &mut [u8]| {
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
    };
    // The job's cost is that of the texels read.
    for_each_row([4 * to.width(), to.height(), 1], |y, _| {
        from.read_span([0, 2 * y, 0], 2 * width, |lower| {
            from.read_span([0, top.min(2 * y + 1), 0], 2 * width, |upper| {
                to.write_span([0, y, 0], width, |span| average(lower, upper, span));
            });
        });
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::{BaseFormat, Format, Order};

    fn image(format: Format, width: u32, height: u32, bytes: &[u8]) -> Image {
        let image = Image::new(format, BaseFormat::Rgba, width, height, 1).unwrap();
        for (y, row) in (0..).zip(bytes.chunks(4 * width as usize)) {
            image.write_span([0, y, 0], width as usize, |span| span.copy_from_slice(row));
        }
        image
    }

    fn bytes(image: &Image) -> Vec<u8> {
        let row = |y| image.read_span([0, y, 0], image.width() as usize, <[u8]>::to_vec);
        (0..image.height()).flat_map(row).collect()
    }

    fn reduced_reds(format: Format, reds: &[u8], width: u32, border: u32) -> Vec<u8> {
        let texels: Vec<u8> = reds.iter().flat_map(|&red| [red; 4]).collect();
        let to = image(format, width, 1, &[]);
        reduce(
            &image(format, reds.len() as u32, 1, &texels),
            &to,
            [border, 0, 0],
        );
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
            let [fast, plain] =
                [(); 2].map(|()| image(Format::RGBA8, width / 2, height.div_ceil(2), &[]));
            reduce_bytes(&from, &fast);
            reduce_plainly(&from, &plain, [0; 3]);
            assert_eq!(bytes(&fast), bytes(&plain));
        }
    }
}
