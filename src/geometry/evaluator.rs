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

/// The weight of each control point along one axis.
type Weights = [f64; MAX_EVAL_ORDER];

impl Axis {
    pub const CONSTANT: Self = Self {
        order: 1,
        domain: [0.0, 1.0],
    };

    fn length(self) -> f64 {
        f64::from(self.domain[1]) - f64::from(self.domain[0])
    }

    /// The Bernstein polynomials of `order` at `coordinate`.
    fn bernstein(self, order: usize, coordinate: f32) -> Weights {
        let t = (f64::from(coordinate) - f64::from(self.domain[0])) / self.length();
        let mut weights = [0.0; MAX_EVAL_ORDER];
        weights[0] = 1.0;
        for degree in 1..order {
            for i in (1..=degree).rev() {
                weights[i] = weights[i] * (1.0 - t) + weights[i - 1] * t;
            }
            weights[0] *= 1.0 - t;
        }
        weights
    }

    fn weights(self, coordinate: f32) -> Weights {
        self.bernstein(self.order, coordinate)
    }

    /// The derivatives of the weights with respect to the coordinate.
    fn slopes(self, coordinate: f32) -> Weights {
        let degree = self.order - 1;
        let scale = degree as f64 / self.length();
        let mut slopes = [0.0; MAX_EVAL_ORDER];
        for (i, weight) in self.bernstein(degree, coordinate)[..degree]
            .iter()
            .enumerate()
        {
            slopes[i] -= weight * scale;
            slopes[i + 1] += weight * scale;
        }
        slopes
    }
}

impl Map {
    pub fn constant(value: [f32; 4]) -> Self {
        Self {
            axes: [Axis::CONSTANT; 2],
            points: vec![value],
        }
    }

    fn sum(&self, along_u: &Weights, along_v: &Weights) -> [f64; 4] {
        let mut total = [0.0; 4];
        for (row, u_weight) in self.points.chunks(self.axes[1].order).zip(along_u) {
            for (point, v_weight) in row.iter().zip(along_v) {
                for (total, &component) in total.iter_mut().zip(point) {
                    *total += u_weight * v_weight * f64::from(component);
                }
            }
        }
        total
    }

    pub fn evaluate(&self, [u, v]: [f32; 2]) -> [f32; 4] {
        self.sum(&self.axes[0].weights(u), &self.axes[1].weights(v))
            .map(|value| value as f32)
    }

    /// The unit normal of a surface, which is `rational` if its points have a w.
    pub fn normal(&self, [u, v]: [f32; 2], rational: bool) -> [f32; 3] {
        let [u_axis, v_axis] = self.axes;
        let (u_weights, v_weights) = (u_axis.weights(u), v_axis.weights(v));
        let mut tangents = [
            self.sum(&u_axis.slopes(u), &v_weights),
            self.sum(&u_weights, &v_axis.slopes(v)),
        ];
        if rational {
            // The quotient rule, less the division by w², which leaves the direction alone.
            let point = self.sum(&u_weights, &v_weights);
            tangents = tangents.map(|t| std::array::from_fn(|i| t[i] * point[3] - point[i] * t[3]));
        }
        let [a, b] = tangents;
        let cross = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i]);
        let length = cross.iter().map(|value| value * value).sum::<f64>().sqrt();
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
            assert_eq!(curve.evaluate([u, 0.0]), [x, 1.0, 0.0, 0.0]);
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
        assert_eq!(plane.normal([0.3, 0.6], false), [0.0, 0.0, 1.0]);
        plane.axes[0].domain = [1.0, 0.0];
        assert_eq!(plane.normal([0.3, 0.6], false), [0.0, 0.0, -1.0]);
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
        assert_eq!(cylinder.normal([0.5, 0.25], true), [0.6, 0.8, 0.0]);
    }
}
