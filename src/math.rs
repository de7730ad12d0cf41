//! 4x4 matrices (GL 1.5 §2.11.2).

use std::array::from_fn;
use std::ops::Mul;

/// A matrix in column-major order, as `glLoadMatrix` takes it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, align(16))]
pub struct Matrix(pub [f32; 16]);

impl Default for Matrix {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl Matrix {
    pub const IDENTITY: Self = Self::scaling([1.0; 3]);

    pub const fn scaling([x, y, z]: [f32; 3]) -> Self {
        let mut elements = [0.0; 16];
        (elements[0], elements[5], elements[10], elements[15]) = (x, y, z, 1.0);
        Self(elements)
    }

    #[inline]
    pub fn translation(offset: [f32; 3]) -> Self {
        let mut matrix = Self::IDENTITY;
        matrix.0[12..15].copy_from_slice(&offset);
        matrix
    }

    /// Turns counter-clockwise about `axis`. An axis of no length gives the identity.
    pub fn rotation(degrees: f64, axis: [f64; 3]) -> Self {
        let length = axis.iter().map(|part| part * part).sum::<f64>().sqrt();
        if length == 0.0 {
            return Self::IDENTITY;
        }
        let [x, y, z] = axis.map(|part| part / length);
        let (sin, cos) = sin_cos_degrees(degrees);
        let rest = 1.0 - cos;
        let diagonal = |part: f64| part * part + cos * (1.0 - part * part);
        Self::from_rows([
            [
                diagonal(x),
                x * y * rest - z * sin,
                x * z * rest + y * sin,
                0.0,
            ],
            [
                y * x * rest + z * sin,
                diagonal(y),
                y * z * rest - x * sin,
                0.0,
            ],
            [
                z * x * rest - y * sin,
                z * y * rest + x * sin,
                diagonal(z),
                0.0,
            ],
            [0.0, 0.0, 0.0, 1.0],
        ])
    }

    pub fn frustum([left, right, bottom, top, near, far]: [f64; 6]) -> Self {
        let (width, height, depth) = (right - left, top - bottom, far - near);
        Self::from_rows([
            [2.0 * near / width, 0.0, (right + left) / width, 0.0],
            [0.0, 2.0 * near / height, (top + bottom) / height, 0.0],
            [0.0, 0.0, -(far + near) / depth, -2.0 * far * near / depth],
            [0.0, 0.0, -1.0, 0.0],
        ])
    }

    pub fn ortho([left, right, bottom, top, near, far]: [f64; 6]) -> Self {
        let (width, height, depth) = (right - left, top - bottom, far - near);
        Self::from_rows([
            [2.0 / width, 0.0, 0.0, -(right + left) / width],
            [0.0, 2.0 / height, 0.0, -(top + bottom) / height],
            [0.0, 0.0, -2.0 / depth, -(far + near) / depth],
            [0.0, 0.0, 0.0, 1.0],
        ])
    }

    fn from_rows(rows: [[f64; 4]; 4]) -> Self {
        Self(from_fn(|index| rows[index % 4][index / 4] as f32))
    }

    #[inline]
    pub fn column(&self, column: usize) -> [f32; 4] {
        from_fn(|row| self.0[column * 4 + row])
    }

    #[inline]
    pub fn row(&self, row: usize) -> [f32; 4] {
        from_fn(|column| self.0[column * 4 + row])
    }

    /// Whether the elements have the same bits, or are both zero. It does no arithmetic on floats.
    #[inline(always)]
    pub fn is_like(&self, other: &Self) -> bool {
        let [a, b]: [&[u32; 16]; 2] = [self, other].map(|it| bytemuck::cast_ref(&it.0));
        // Translations differ most often, and come last.
        (a.iter().zip(b).rev()).all(|(a, b)| a == b || (a | b) << 1 == 0)
    }

    pub fn transposed(&self) -> Self {
        Self(from_fn(|index| self.0[index % 4 * 4 + index / 4]))
    }

    /// The product with a column vector, summed from left to right.
    #[inline]
    pub fn transform(&self, [x, y, z, w]: [f32; 4]) -> [f32; 4] {
        let m = &self.0;
        from_fn(|row| m[row] * x + m[4 + row] * y + m[8 + row] * z + m[12 + row] * w)
    }

    /// The plane equation that holds for transformed points where `plane` held for the originals.
    /// A singular matrix, for which GL leaves the result undefined, keeps the plane.
    pub fn transform_plane(&self, plane: [f64; 4]) -> [f64; 4] {
        let Some(inverse) = self.inverse() else {
            return plane;
        };
        from_fn(|column| (0..4).map(|row| plane[row] * inverse[row][column]).sum())
    }

    /// `None` if the matrix is singular.
    pub fn inverted(&self) -> Option<Self> {
        self.inverse().map(Self::from_rows)
    }

    /// The rows of the inverse, by Laplace expansion in the 2x2 minors of the two row pairs.
    /// `None` if the matrix is singular.
    fn inverse(&self) -> Option<[[f64; 4]; 4]> {
        let [a, b, c, d] = from_fn(|row| self.row(row).map(f64::from));
        let minors = |p: [f64; 4], q: [f64; 4]| {
            [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)].map(|(i, j)| p[i] * q[j] - p[j] * q[i])
        };
        let cofactors = |r: [f64; 4], m: [f64; 6]| {
            [
                r[1] * m[5] - r[2] * m[4] + r[3] * m[3],
                r[2] * m[2] - r[0] * m[5] - r[3] * m[1],
                r[0] * m[4] - r[1] * m[2] + r[3] * m[0],
                r[1] * m[1] - r[0] * m[3] - r[2] * m[0],
            ]
        };
        let (upper, lower) = (minors(a, b), minors(c, d));
        let columns = [
            cofactors(b, lower),
            cofactors(a.map(|part| -part), lower),
            cofactors(d, upper),
            cofactors(c.map(|part| -part), upper),
        ];
        let determinant: f64 = (0..4).map(|index| a[index] * columns[0][index]).sum();
        determinant
            .is_normal()
            .then(|| from_fn(|row| from_fn(|column| columns[column][row] / determinant)))
    }
}

impl Mul for Matrix {
    type Output = Self;

    #[inline]
    fn mul(self, right: Self) -> Self {
        let columns: [[f32; 4]; 4] = from_fn(|column| self.transform(right.column(column)));
        Self(bytemuck::cast(columns))
    }
}

/// Equality that no floating-point mode affects, and that tells -0 from 0.
#[inline]
pub fn same_bits(a: [f32; 4], b: [f32; 4]) -> bool {
    // As one wide integer they would go through memory.
    (0..4).fold(0, |all, at| all | (a[at].to_bits() ^ b[at].to_bits())) == 0
}

/// Exact at right angles, so that a quarter turn keeps pixel-aligned drawing aligned.
fn sin_cos_degrees(degrees: f64) -> (f64, f64) {
    let turn = if degrees.abs() < 360.0 {
        degrees
    } else {
        libm::fmod(degrees, 360.0)
    };
    match turn {
        90.0 | -270.0 => (1.0, 0.0),
        180.0 | -180.0 => (0.0, -1.0),
        270.0 | -90.0 => (-1.0, 0.0),
        _ => libm::sincos(turn.to_radians()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inverse_undoes_a_general_matrix() {
        let matrix = Matrix::frustum([-1.0, 2.0, -3.0, 1.0, 1.0, 9.0])
            * Matrix::translation([1.0, -2.0, -5.0])
            * Matrix::rotation(37.0, [1.0, 2.0, 3.0]);
        let product = matrix * Matrix::from_rows(matrix.inverse().unwrap());
        for (found, wanted) in product.0.iter().zip(Matrix::IDENTITY.0) {
            assert!((found - wanted).abs() < 1e-5, "{product:?}");
        }
        assert_eq!(Matrix::scaling([1.0, 0.0, 1.0]).inverse(), None);
    }

    #[test]
    fn quarter_turns_are_exact() {
        let turned = Matrix::rotation(450.0, [0.0, 0.0, 2.0]).transform([3.0, 0.0, 5.0, 1.0]);
        assert_eq!(turned, [0.0, 3.0, 5.0, 1.0]);
    }

    #[test]
    fn planes_move_with_their_points() {
        let plane = Matrix::translation([2.0, 0.0, 0.0]).transform_plane([1.0, 0.0, 0.0, -1.0]);
        assert_eq!(plane, [1.0, 0.0, 0.0, -3.0]);
    }
}
