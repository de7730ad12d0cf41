//! Cube maps: the face that a direction hits, and the texels beyond a face's edge.

use crate::simd::prelude::*;

/// Where sixteen directions hit the cube (GL 1.5 table 3.19).
pub struct Hit<S: Simd> {
    x_major: Mask<S>,
    y_major: Mask<S>,
    /// -1 on the negative faces, and 1 on the others.
    sign: Floats<S>,
    /// sc and tc, over the major axis's magnitude.
    on_face: [Floats<S>; 2],
    inverse_major: Floats<S>,
}

impl<S: Simd> Hit<S> {
    #[inline(always)]
    pub fn new(direction: [Floats<S>; 3]) -> Self {
        let [x, y, z] = direction;
        let x_major = x.abs().simd_ge(y.abs()) & x.abs().simd_ge(z.abs());
        let y_major = !x_major & y.abs().simd_ge(z.abs());
        let negative = x_major.select(x, y_major.select(y, z)).simd_lt(0.0);
        let one = splat(x.simd, 1.0);
        let sign = negative.select(-one, one);
        let mut hit = Self {
            x_major,
            y_major,
            sign,
            on_face: [one; 2],
            inverse_major: one,
        };
        let [s, t, major] = hit.turn(direction);
        hit.inverse_major = one / major;
        hit.on_face = [s * hit.inverse_major, t * hit.inverse_major];
        hit
    }

    /// A vector in the frame of the face: sc, tc, and outwards.
    #[inline(always)]
    fn turn(&self, [x, y, z]: [Floats<S>; 3]) -> [Floats<S>; 3] {
        let Self {
            x_major,
            y_major,
            sign,
            ..
        } = *self;
        [
            x_major.select(-z * sign, y_major.select(x, x * sign)),
            y_major.select(z * sign, -y),
            x_major.select(x, y_major.select(y, z)) * sign,
        ]
    }

    /// In the order of the `GL_TEXTURE_CUBE_MAP_` targets.
    #[inline(always)]
    pub fn face(&self) -> Ints<S> {
        let zero = Ints::splat(self.sign.simd, 0);
        let positive = self
            .x_major
            .select(zero, self.y_major.select(zero + 2, zero + 4));
        self.sign.simd_lt(0.0).select(positive + 1, positive)
    }

    #[inline(always)]
    pub fn coordinates(&self) -> [Floats<S>; 2] {
        [self.on_face[0] * 0.5 + 0.5, self.on_face[1] * 0.5 + 0.5]
    }

    /// How s and t change for a small change of direction.
    #[inline(always)]
    pub fn change(&self, step: [Floats<S>; 3]) -> [Floats<S>; 2] {
        let [s, t, major] = self.turn(step);
        let scale = self.inverse_major * 0.5;
        [
            (s - self.on_face[0] * major) * scale,
            (t - self.on_face[1] * major) * scale,
        ]
    }
}

/// The face, column and row of the texel that is one beyond the edge of `face`
/// (ARB_seamless_cube_map). Beyond a corner it gives one of the three texels there.
pub fn across_edge(face: usize, [column, row]: [i32; 2], size: i32) -> (usize, [i32; 2]) {
    /// For each face, the axis and sign of s, of t, and of the outward direction.
    const FRAMES: [[(usize, i32); 3]; 6] = [
        [(2, -1), (1, -1), (0, 1)],
        [(2, 1), (1, -1), (0, -1)],
        [(0, 1), (2, 1), (1, 1)],
        [(0, 1), (2, -1), (1, -1)],
        [(0, 1), (1, -1), (2, 1)],
        [(0, -1), (1, -1), (2, -1)],
    ];
    // Texel centres, in half texels from the middle of the cube.
    let mut point = [0; 3];
    for ((axis, sign), along) in
        FRAMES[face]
            .into_iter()
            .zip([2 * column + 1 - size, 2 * row + 1 - size, size])
    {
        point[axis] = sign * along;
    }
    let along = |(axis, sign): (usize, i32)| sign * point[axis];
    let face = (0..6)
        .max_by_key(|&face| along(FRAMES[face][2]))
        .unwrap_or(face);
    let texel = |frame: (usize, i32)| ((along(frame) + size - 1) / 2).clamp(0, size - 1);
    (face, [texel(FRAMES[face][0]), texel(FRAMES[face][1])])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edges_meet_as_the_face_table_says() {
        // The left of +X is the right of +Z, and the first row of +X is the last column of +Y.
        assert_eq!(across_edge(0, [-1, 1], 4), (4, [3, 1]));
        assert_eq!(across_edge(0, [1, -1], 4), (2, [3, 2]));
        assert_eq!(across_edge(5, [2, 2], 4), (5, [2, 2]));
    }
}
