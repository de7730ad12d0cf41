//! Bézier curves and surfaces (GL 1.5 §5.1).

use crate::limits::MAX_EVAL_ORDER;

/// One parameter of a map.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    /// The number of control points, from 1 to the limit.
    pub order: usize,
    pub domain: [f32; 2],
}

/// A polynomial in two parameters. A curve is a surface whose second order is 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    pub axes: [Axis; 2],
    /// Control point (i, j) is at `i * axes[1].order + j`.
    pub points: Vec<[f32; 4]>,
}

/// The weight of each control point along one axis, and the derivative of that.
type Basis = [[f64; 2]];

impl Axis {
    pub const CONSTANT: Self = Self {
        order: 1,
        domain: [0.0, 1.0],
    };

    fn length(self) -> f64 {
        f64::from(self.domain[1]) - f64::from(self.domain[0])
    }

    /// The Bernstein polynomials at `coordinate`, and their derivatives with respect to it.
    #[inline(always)]
    fn basis(self, coordinate: f32, basis: &mut Basis) {
        let t = (f64::from(coordinate) - f64::from(self.domain[0])) / self.length();
        let scale = (basis.len() - 1) as f64 / self.length();
        basis[0] = [1.0, 0.0];
        for degree in 1..basis.len() {
            // The derivatives come from the polynomials of one degree less.
            let mut before = 0.0;
            basis[degree][0] = 0.0;
            for [weight, slope] in &mut basis[..=degree] {
                let lower = *weight;
                (*weight, *slope) = (lower * (1.0 - t) + before * t, (before - lower) * scale);
                before = lower;
            }
        }
    }
}

/// A map's value at some coordinates, and its derivative along each.
pub struct Evaluated {
    point: [f64; 4],
    tangents: [[f64; 4]; 2],
}

impl Map {
    pub fn constant(value: [f32; 4]) -> Self {
        Self {
            axes: [Axis::CONSTANT; 2],
            points: vec![value],
        }
    }

    pub fn evaluate(&self, at: [f32; 2]) -> Evaluated {
        // Nearly all maps are cubic, and with constant orders the loops unroll.
        match self.axes.map(|axis| axis.order) {
            [4, 4] => self.sum(at, &mut [[0.0; 2]; 4], &mut [[0.0; 2]; 4]),
            [u, v] => {
                let [along_u, along_v] = &mut [[[0.0; 2]; MAX_EVAL_ORDER]; 2];
                self.sum(at, &mut along_u[..u], &mut along_v[..v])
            }
        }
    }

    /// The bases are room to work in, of the length of each order.
    #[inline(always)]
    fn sum(&self, [u, v]: [f32; 2], along_u: &mut Basis, along_v: &mut Basis) -> Evaluated {
        self.axes[0].basis(u, along_u);
        self.axes[1].basis(v, along_v);
        let add = |sum: &mut [f64; 4], value: [f64; 4], weight: f64| {
            for (sum, value) in sum.iter_mut().zip(value) {
                *sum += value * weight;
            }
        };
        let [mut point, mut by_u, mut by_v] = [[0.0; 4]; 3];
        for (row, &[weight, slope]) in self.points.chunks_exact(along_v.len()).zip(&*along_u) {
            let [mut in_row, mut row_by_v] = [[0.0; 4]; 2];
            for (&[x, y, z, w], &[weight, slope]) in row.iter().zip(&*along_v) {
                let control = [x.into(), y.into(), z.into(), w.into()];
                add(&mut in_row, control, weight);
                add(&mut row_by_v, control, slope);
            }
            add(&mut point, in_row, weight);
            add(&mut by_u, in_row, slope);
            add(&mut by_v, row_by_v, weight);
        }
        Evaluated {
            point,
            tangents: [by_u, by_v],
        }
    }
}

impl Evaluated {
    pub fn value(&self) -> [f32; 4] {
        self.point.map(|value| value as f32)
    }

    /// The normal of a surface, which is `rational` if its points have a w. Only fixed function
    /// wants it of `unit` length (GL 2.1 §5.1).
    pub fn normal(&self, rational: bool, unit: bool) -> [f32; 3] {
        let (point, mut tangents) = (self.point, self.tangents);
        if rational {
            // The quotient rule, less the division by w², which leaves the direction alone.
            tangents = tangents.map(|t| std::array::from_fn(|i| t[i] * point[3] - point[i] * t[3]));
        }
        let [a, b] = tangents;
        let cross = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i]);
        let length = match (unit, rational) {
            (true, _) => cross.iter().map(|value| value * value).sum::<f64>().sqrt(),
            (false, true) => (point[3] * point[3]) * (point[3] * point[3]),
            (false, false) => 1.0,
        };
        cross.map(|value| {
            if length > 0.0 {
                (value / length) as f32
            } else {
                0.0
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn axis(order: usize, domain: [f32; 2]) -> Axis {
        Axis { order, domain }
    }

    #[test]
    fn a_cubic_follows_its_polynomial_over_its_domain() {
        let points = [0.0, 0.0, 0.0, 8.0].map(|x| [x, 1.0, 0.0, 0.0]).to_vec();
        let curve = Map {
            axes: [axis(4, [2.0, 4.0]), Axis::CONSTANT],
            points,
        };
        for (u, x) in [(2.0, 0.0), (3.0, 1.0), (4.0, 8.0), (6.0, 64.0)] {
            assert_eq!(curve.evaluate([u, 0.0]).value(), [x, 1.0, 0.0, 0.0]);
        }
    }

    #[test]
    fn the_normal_follows_the_direction_of_the_domain() {
        let square = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]];
        let points = square.map(|[x, y]| [x, y, 0.0, 1.0]).to_vec();
        let mut plane = Map {
            axes: [axis(2, [0.0, 1.0]); 2],
            points,
        };
        assert_eq!(
            plane.evaluate([0.3, 0.6]).normal(false, true),
            [0.0, 0.0, 1.0]
        );
        plane.axes[0].domain = [1.0, 0.0];
        assert_eq!(
            plane.evaluate([0.3, 0.6]).normal(false, true),
            [0.0, 0.0, -1.0]
        );
    }

    #[test]
    fn a_rational_cylinder_has_radial_normals() {
        let arc = [[1.0, 0.0, 1.0], [1.0, 1.0, 1.0], [0.0, 2.0, 2.0]];
        let points = arc
            .iter()
            .flat_map(|&[x, y, w]| [[x, y, 0.0, w], [x, y, w, w]])
            .collect();
        let cylinder = Map {
            axes: [axis(3, [0.0, 1.0]), axis(2, [0.0, 1.0])],
            points,
        };
        assert_eq!(
            cylinder.evaluate([0.5, 0.25]).normal(true, true),
            [0.6, 0.8, 0.0]
        );
    }
}
