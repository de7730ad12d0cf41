//! Where a draw reads its attributes.

use crate::enums::{Attribute, AttributeSet};
use crate::simd::prefetch;
use crate::simd::prelude::*;

/// Memory is asked for this many vertices before it is needed.
pub const AHEAD: usize = 4 * LANES;

#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    pub count: usize,
    /// A bit for each attribute that has a value for each vertex, not one for all.
    varying: AttributeSet,
    /// A slice may run on past its last value, which spares a copy of the last few.
    values: [&'a [[f32; 4]]; Attribute::COUNT],
}

impl<'a> Inputs<'a> {
    pub fn new(count: usize) -> Self {
        Self {
            count,
            varying: 0,
            values: [&[[0.0; 4]]; Attribute::COUNT],
        }
    }

    pub fn set(&mut self, attribute: Attribute, varying: bool, values: &'a [[f32; 4]]) {
        self.varying |= AttributeSet::from(varying) << attribute as u32;
        self.values[attribute as usize] = values;
    }

    /// The value of an attribute that does not vary.
    #[inline(always)]
    pub fn constant(&self, attribute: Attribute) -> Option<[f32; 4]> {
        (self.varying & attribute.bit() == 0).then(|| self.values[attribute as usize][0])
    }

    pub fn get(&self, attribute: Attribute, vertex: u32) -> [f32; 4] {
        self.constant(attribute)
            .unwrap_or_else(|| self.values[attribute as usize][vertex as usize])
    }

    /// The components for the sixteen vertices from `first` on. Lanes past `count` hold anything.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, attribute: Attribute, first: usize) -> [Floats<S>; 4] {
        if let Some(value) = self.constant(attribute) {
            return splat4(simd, value);
        }
        let values = &self.values[attribute as usize][first..];
        for vertex in (AHEAD..AHEAD + LANES).step_by(4) {
            prefetch(values.as_ptr().wrapping_add(vertex));
        }
        let padded;
        let values = match values.first_chunk() {
            Some(values) => values,
            None => {
                padded = pad(values);
                &padded
            }
        };
        components(simd, values)
    }

    #[inline(always)]
    pub fn load3<S: Simd>(&self, simd: S, attribute: Attribute, first: usize) -> [Floats<S>; 3] {
        let [x, y, z, _] = self.load(simd, attribute, first);
        [x, y, z]
    }
}

#[inline(never)]
fn pad(values: &[[f32; 4]]) -> [[f32; 4]; LANES] {
    let mut padded = [[1.0; 4]; LANES];
    padded[..values.len()].copy_from_slice(values);
    padded
}
