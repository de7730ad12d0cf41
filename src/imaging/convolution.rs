//! Convolution (GL 1.5 §3.6.5).

use super::{Color, Table};
use crate::enums::gl_enum;
use crate::state::ScaleBias;

gl_enum! {
    pub enum FilterTarget {
        D1 = GL_CONVOLUTION_1D, D2 = GL_CONVOLUTION_2D, Separable = GL_SEPARABLE_2D,
    }

    pub enum BorderMode {
        Reduce = GL_REDUCE, Constant = GL_CONSTANT_BORDER, Replicate = GL_REPLICATE_BORDER,
    }
}

/// One of the three filters, with its parameters.
#[derive(Clone, Debug)]
pub struct Filter {
    /// The weights, or the row of a separable filter.
    pub weights: Table,
    /// The column of a separable filter, stored as a row.
    pub column: Option<Table>,
    pub border_mode: BorderMode,
    pub border_color: Color,
    /// Applied to the weights as they are specified.
    pub adjustment: ScaleBias,
}

impl Default for Filter {
    fn default() -> Self {
        Self {
            weights: Table::default(),
            column: None,
            border_mode: BorderMode::Reduce,
            border_color: [0.0; 4],
            adjustment: ScaleBias::default(),
        }
    }
}

impl Filter {
    pub fn size(&self) -> [u32; 2] {
        let [width, height] = self.weights.size;
        [
            width,
            self.column.as_ref().map_or(height, |column| column.size[0]),
        ]
    }

    /// The size of the result for an image of `size`.
    pub(super) fn output_size(&self, size: [u32; 2]) -> [u32; 2] {
        if self.border_mode != BorderMode::Reduce {
            return size;
        }
        let filter = self.size();
        [0, 1].map(|axis| size[axis].saturating_sub(filter[axis].saturating_sub(1)))
    }

    fn weight(&self, [n, m]: [u32; 2], stored: usize) -> f32 {
        let entries = &self.weights.entries;
        match &self.column {
            Some(column) => entries[n as usize][stored] * column.entries[m as usize][stored],
            None => entries[(m * self.weights.size[0] + n) as usize][stored],
        }
    }

    /// Computes the pixels of the result from `at` on, along a row. `image` has the given `size`.
    pub(super) fn apply(&self, image: &[Color], size: [u32; 2], at: [u32; 2], out: &mut [Color]) {
        let [width, height] = size.map(i64::from);
        let pixel = |x: i64, y: i64| {
            let nearest = (x.clamp(0, width - 1), y.clamp(0, height - 1));
            if nearest != (x, y) && self.border_mode == BorderMode::Constant {
                return self.border_color;
            }
            image[(nearest.1 * width + nearest.0) as usize]
        };
        let filter = self.size();
        let centre = filter.map(|side| i64::from(side / 2));
        let [left, bottom] = [0, 1].map(|axis| match self.border_mode {
            BorderMode::Reduce => i64::from(at[axis]),
            _ => i64::from(at[axis]) - centre[axis],
        });
        let channels = self.weights.channels();
        out.fill([0.0; 4]);
        for tap in (0..filter[1]).flat_map(|m| (0..filter[0]).map(move |n| [n, m])) {
            let weights = channels.map(|stored| stored.map_or(0.0, |s| self.weight(tap, s)));
            let [n, m] = tap.map(i64::from);
            for (x, sum) in (left + n..).zip(out.iter_mut()) {
                let color = pixel(x, bottom + m);
                *sum = std::array::from_fn(|c| sum[c] + color[c] * weights[c]);
            }
        }
        // The channels that the filter lacks pass through from under its centre.
        for channel in (0..4).filter(|&channel| channels[channel].is_none()) {
            for (x, color) in (left + centre[0]..).zip(out.iter_mut()) {
                color[channel] = pixel(x, bottom + centre[1])[channel];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::InternalFormat;
    use crate::gl::GL_LUMINANCE;

    fn row(weights: &[f32]) -> Table {
        Table {
            format: InternalFormat::named(GL_LUMINANCE).unwrap(),
            size: [weights.len() as u32, 1],
            entries: weights.iter().map(|&weight| [weight; 4]).collect(),
        }
    }

    /// The red and alpha of the first row of the result.
    fn convolved(filter: &Filter, image: &[f32], size: [u32; 2]) -> Vec<[f32; 2]> {
        let image: Vec<Color> = image.iter().map(|&value| [value; 4]).collect();
        let mut out = vec![[0.0; 4]; filter.output_size(size)[0] as usize];
        filter.apply(&image, size, [0, 0], &mut out);
        out.iter().map(|color| [color[0], color[3]]).collect()
    }

    #[test]
    fn border_modes() {
        let with = |border_mode| {
            let weights = row(&[100.0, 10.0, 1.0]);
            let filter = Filter {
                weights,
                border_mode,
                border_color: [9.0; 4],
                ..Filter::default()
            };
            convolved(&filter, &[1.0, 2.0, 3.0], [3, 1])
        };
        assert_eq!(with(BorderMode::Reduce), [[123.0, 2.0]]);
        assert_eq!(
            with(BorderMode::Constant),
            [[912.0, 1.0], [123.0, 2.0], [239.0, 3.0]]
        );
        assert_eq!(
            with(BorderMode::Replicate),
            [[112.0, 1.0], [123.0, 2.0], [233.0, 3.0]]
        );
    }

    #[test]
    fn a_separable_filter_is_the_product_of_its_parts() {
        let column = Some(row(&[100.0, 1.0]));
        let filter = Filter {
            weights: row(&[10.0, 1.0]),
            column,
            ..Filter::default()
        };
        assert_eq!(
            convolved(&filter, &[1.0, 2.0, 3.0, 4.0], [2, 2])[0][0],
            1234.0
        );
    }
}
