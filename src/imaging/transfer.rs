//! Pixel transfer operations (GL 1.5 §3.6.5).

use super::table::scale_and_bias;
use super::{Color, Filter, FilterTarget, Group, Histogram, MapName, Minmax, PixelMaps, Table};
use crate::math::Matrix;
use crate::state::{PixelMode, ScaleBias, State};
use crate::sys::lock::Mutex;

/// The pixel transfer state that owns memory.
#[derive(Default)]
pub struct Tables {
    pub maps: PixelMaps,
    /// The first, the post-convolution and the post-colour-matrix table.
    pub color: [Table; 3],
    /// By `FilterTarget`.
    pub filters: [Filter; 3],
    /// Spans on several threads add to these.
    pub histogram: Mutex<Histogram>,
    pub minmax: Mutex<Minmax>,
}

/// The operations in force for one command. Those that would change nothing are left out.
#[derive(Clone, Copy)]
pub struct Transfer<'a> {
    mode: &'a PixelMode,
    tables: &'a Tables,
    matrix: Option<&'a Matrix>,
    pub(super) filter: Option<&'a Filter>,
}

fn changes(by: &ScaleBias) -> bool {
    *by != ScaleBias::default()
}

impl<'a> Transfer<'a> {
    /// The number of `dimensions` of the command's image selects the convolution filter.
    pub fn new(state: &'a State, tables: &'a Tables, dimensions: usize) -> Self {
        let candidates: &[FilterTarget] = match dimensions {
            1 => &[FilterTarget::D1],
            2 => &[FilterTarget::D2, FilterTarget::Separable],
            _ => &[],
        };
        let enabled = candidates
            .iter()
            .find(|&&target| state.pixel.convolution[target as usize]);
        Self {
            mode: &state.pixel,
            tables,
            matrix: Some(&state.matrices.color).filter(|&matrix| *matrix != Matrix::IDENTITY),
            filter: enabled.map(|&target| &tables.filters[target as usize]),
        }
    }

    pub fn convolves(&self) -> bool {
        self.filter.is_some()
    }

    /// Whether colours that will not show must be processed all the same.
    pub fn needs_every_color(&self) -> bool {
        self.filter.is_some() || self.mode.histogram || self.mode.minmax
    }

    /// Whether the histogram or the minmax table swallows all colours.
    pub fn discards_colors(&self) -> bool {
        self.histogram_sinks() || (self.mode.minmax && self.tables.minmax.lock().sink)
    }

    fn histogram_sinks(&self) -> bool {
        self.mode.histogram && self.tables.histogram.lock().sink
    }

    fn table(&self, which: usize) -> Option<&'a Table> {
        let table = &self.tables.color[which];
        (self.mode.color_table[which] && !table.entries.is_empty()).then_some(table)
    }

    /// Whether groups of this kind come out as they went in.
    pub fn leaves_alone(&self, group: Group) -> bool {
        let mode = self.mode;
        let shifts = mode.index_shift != 0 || mode.index_offset != 0;
        match group {
            Group::Depth => mode.depth_scale == 1.0 && mode.depth_bias == 0.0,
            Group::Index => !shifts && !mode.map_color,
            Group::Stencil => !shifts && !mode.map_stencil,
            Group::Color => {
                !changes(&mode.color)
                    && !mode.map_color
                    && (0..3).all(|which| self.table(which).is_none())
                    && self.matrix.is_none()
                    && !changes(&mode.post_color_matrix)
                    && !self.needs_every_color()
            }
        }
    }

    #[inline]
    fn shift_and_offset(&self, index: f64) -> f64 {
        // Longer shifts change none of the 32 bits that can be stored.
        let factor = f64::from_bits(((self.mode.index_shift.clamp(-32, 32) + 1023) as u64) << 52);
        let shifted = index * factor;
        // Dropping the bits that overflow leaves room for the offset in a double.
        let kept = if shifted.abs() < 2e15 {
            shifted
        } else {
            libm::fmod(shifted, 4_294_967_296.0)
        };
        kept + f64::from(self.mode.index_offset)
    }

    /// All operations on depths, or on indices that stay indices.
    pub(super) fn apply_to_values(&self, group: Group, values: &mut [f64]) {
        if self.leaves_alone(group) {
            return;
        }
        let (mode, maps) = (self.mode, &self.tables.maps);
        for value in values {
            if group == Group::Depth {
                *value = *value * f64::from(mode.depth_scale) + f64::from(mode.depth_bias);
                continue;
            }
            let index = self.shift_and_offset(*value);
            *value = match group {
                Group::Index if mode.map_color => maps.by_index(MapName::IToI, index),
                Group::Stencil if mode.map_stencil => maps.by_index(MapName::SToS, index.floor()),
                Group::Stencil => index.floor(),
                _ => index,
            };
        }
    }

    /// The operations before convolution, for indices that must become colours.
    pub(super) fn begin_with_indices(&self, indices: &[f64], colors: &mut [Color]) {
        for (color, &index) in colors.iter_mut().zip(indices) {
            *color = self
                .tables
                .maps
                .color_of_index(self.shift_and_offset(index));
        }
        self.look_up(0, colors);
    }

    /// The operations before convolution.
    pub(super) fn begin(&self, colors: &mut [Color]) {
        if changes(&self.mode.color) {
            scale_and_bias(&self.mode.color, colors);
        }
        if self.mode.map_color {
            self.tables.maps.map_colors(colors);
        }
        self.look_up(0, colors);
    }

    /// The operations after convolution.
    pub(super) fn finish(&self, colors: &mut [Color]) {
        if self.filter.is_some() {
            scale_and_bias(&self.mode.post_convolution, colors);
        }
        self.look_up(1, colors);
        if let Some(matrix) = self.matrix {
            colors
                .iter_mut()
                .for_each(|color| *color = matrix.transform(*color));
        }
        if changes(&self.mode.post_color_matrix) {
            scale_and_bias(&self.mode.post_color_matrix, colors);
        }
        self.look_up(2, colors);
        if self.mode.histogram {
            self.tables.histogram.lock().count(colors);
        }
        if self.mode.minmax && !self.histogram_sinks() {
            self.tables.minmax.lock().include(colors);
        }
    }

    fn look_up(&self, which: usize, colors: &mut [Color]) {
        if let Some(table) = self.table(which) {
            table.look_up(colors);
        }
    }
}
