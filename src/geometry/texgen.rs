//! Texture coordinates: generation, and the texture matrix (GL 1.5 §2.11.2, §2.11.4).

use super::Inputs;
use super::transform::{Vertices, along, times};
use crate::enums::{Attribute, TexGenMode};
use crate::fragment::TexCoordSlots;
use crate::math::Matrix;
use crate::simd::prelude::*;
use crate::state::State;

#[derive(Debug, PartialEq)]
pub struct TexCoord {
    pub attribute: Attribute,
    pub slots: TexCoordSlots,
    /// The mode and plane of each component that is generated.
    generated: [Option<(TexGenMode, [f32; 4])>; 4],
    /// Unless it is the identity.
    matrix: Option<Matrix>,
}

impl TexCoord {
    pub fn new(state: &State, unit: usize, slots: TexCoordSlots) -> Self {
        let generated = state.texture.units[unit].texgen.each_ref().map(|texgen| {
            let object = texgen.mode == TexGenMode::ObjectLinear;
            texgen.enabled.then_some((
                texgen.mode,
                if object {
                    texgen.object_plane
                } else {
                    texgen.eye_plane
                },
            ))
        });
        let matrix =
            Some(state.matrices.texture[unit]).filter(|matrix| *matrix != Matrix::IDENTITY);
        Self {
            attribute: Attribute::tex_coord(unit),
            slots,
            generated,
            matrix,
        }
    }

    pub fn is_generated(&self) -> bool {
        self.generated.iter().any(Option::is_some)
    }

    pub fn needs_normal(&self) -> bool {
        let linear =
            |mode: TexGenMode| matches!(mode, TexGenMode::ObjectLinear | TexGenMode::EyeLinear);
        self.generated
            .iter()
            .flatten()
            .any(|&(mode, _)| !linear(mode))
    }

    /// The s, t, r and q of the sixteen vertices from `first` on.
    #[inline(always)]
    pub fn evaluate<S: Simd>(
        &self,
        simd: S,
        inputs: &Inputs<'_>,
        first: usize,
        vertices: &Vertices<S>,
    ) -> [Floats<S>; 4] {
        let mut coordinates = inputs.load(simd, self.attribute, first);
        if self.is_generated() {
            generate(simd, self, vertices, &mut coordinates);
        }
        match &self.matrix {
            Some(matrix) => times(matrix, coordinates),
            None => coordinates,
        }
    }
}

#[inline(never)]
#[simd]
fn generate<S: Simd>(
    simd: S,
    coord: &TexCoord,
    vertices: &Vertices<S>,
    coordinates: &mut [Floats<S>; 4],
) {
    let Vertices {
        object,
        eye,
        normal,
    } = *vertices;
    let (mut reflection, mut sphere_scale) = (normal, splat(simd, 0.0));
    if coord.needs_normal() {
        let towards = normalize([eye[0], eye[1], eye[2]]);
        let bounce = scale3(normal, dot3(normal, towards) * 2.0);
        reflection = [
            towards[0] - bounce[0],
            towards[1] - bounce[1],
            towards[2] - bounce[2],
        ];
        let shifted = [reflection[0], reflection[1], reflection[2] + 1.0];
        sphere_scale = inverse_length(dot3(shifted, shifted)) * 0.5;
    }
    for (axis, (coordinate, generated)) in coordinates.iter_mut().zip(coord.generated).enumerate() {
        *coordinate = match generated {
            None => *coordinate,
            Some((TexGenMode::ObjectLinear, plane)) => along(plane, object),
            Some((TexGenMode::EyeLinear, plane)) => along(plane, eye),
            // Only the linear modes are accepted for q.
            Some((TexGenMode::SphereMap, _)) => reflection[axis % 3] * sphere_scale + 0.5,
            Some((TexGenMode::ReflectionMap, _)) => reflection[axis % 3],
            Some((TexGenMode::NormalMap, _)) => normal[axis % 3],
        };
    }
}
