//! The GL state that shaders read as uniforms (ARB_vertex_program §2.14.3.2, GLSL 1.20 §7.5).

use std::array::from_fn;

use crate::context::unit_range;
use crate::enums::{Attribute, MaterialProperty, Side};
use crate::format::number::canonical;
use crate::geometry::{normal_matrix, unit_vector};
use crate::math::Matrix;
use crate::shader::interface::{LightVector, MatrixName, StateVector};
use crate::state::{Dirty, Light, State};

/// The vectors that one program reads, with their values at the last draw.
#[derive(Default)]
pub(super) struct StateVectors {
    entries: Vec<Entry>,
    /// The changes that may alter any of them.
    pub sources: Dirty,
}

struct Entry {
    vector: StateVector,
    sources: Dirty,
    /// Its first word in the store of uniforms.
    offset: usize,
    value: [u32; 4],
}

impl StateVectors {
    pub fn new(vectors: impl Iterator<Item = (usize, StateVector)>) -> Self {
        let entry = |(offset, vector)| Entry {
            vector,
            sources: sources(vector),
            offset,
            value: [0; 4],
        };
        let entries: Vec<_> = vectors.map(entry).collect();
        Self {
            sources: entries.iter().map(|entry| entry.sources).collect(),
            entries,
        }
    }

    /// Works out those that `dirty` may have altered, and tells whether it did.
    pub fn update(&mut self, state: &State, dirty: Dirty, fixed_point: bool) -> bool {
        let mut reader = Reader {
            state,
            clamps: state.color.clamp_fragment_color.applies(fixed_point),
            last_matrix: None,
        };
        let mut changed = false;
        for entry in self
            .entries
            .iter_mut()
            .filter(|it| it.sources.intersects(dirty))
        {
            let value = reader
                .read(entry.vector)
                .map(|part| canonical(part).to_bits());
            changed |= std::mem::replace(&mut entry.value, value) != value;
        }
        changed
    }

    pub fn write(&self, store: &mut [u32]) {
        for entry in &self.entries {
            store[entry.offset..][..4].copy_from_slice(&entry.value);
        }
    }
}

fn sources(vector: StateVector) -> Dirty {
    use StateVector::*;
    // Whether colours are clamped depends on the buffers.
    let clamping = Dirty::FRAGMENT | Dirty::FRAMEBUFFER;
    match vector {
        MatrixRow {
            matrix: MatrixName::Texture(_),
            ..
        } => Dirty::TRANSFORM,
        MatrixRow { .. } | NormalScale => Dirty::MATRICES,
        Material(..) | SceneColor(_) | LightProduct(..) => Dirty::LIGHTING | Dirty::MATERIALS,
        Light(..) | LightModelAmbient => Dirty::LIGHTING,
        EyePlane(..) | ObjectPlane(..) | ClipPlane(_) | DepthRange => Dirty::TRANSFORM,
        TexEnvColor(_) => Dirty::TEXTURE | clamping,
        FogColor | FogParameters => clamping,
        PointSize | PointAttenuation => Dirty::RASTER,
    }
}

struct Reader<'a> {
    state: &'a State,
    clamps: bool,
    /// The rows of a matrix come together. This is its name, whether it is inverted, and its value.
    last_matrix: Option<(MatrixName, bool, Matrix)>,
}

impl Reader<'_> {
    fn read(&mut self, vector: StateVector) -> [f32; 4] {
        use MaterialProperty::*;
        let state = self.state;
        let State {
            lighting,
            fog,
            point,
            ..
        } = state;
        let unit = |index: u8| &state.texture.units[usize::from(index)];
        let light = |index: u8| &lighting.lights[usize::from(index)];
        match vector {
            StateVector::MatrixRow {
                matrix,
                inverse,
                transpose,
                row,
            } => {
                let matrix = self.matrix(matrix, inverse);
                if transpose {
                    matrix.column(row.into())
                } else {
                    matrix.row(row.into())
                }
            }
            StateVector::NormalScale => {
                let [x, y, z, _] = self.matrix(MatrixName::Normal, false).column(2);
                let length = (x * x + y * y + z * z).sqrt();
                [
                    if length == 0.0 { 1.0 } else { 1.0 / length },
                    0.0,
                    0.0,
                    1.0,
                ]
            }
            StateVector::Material(side, property) => self.material(side, property),
            StateVector::Light(index, vector) => light_vector(light(index), vector),
            StateVector::LightModelAmbient => lighting.model.ambient,
            StateVector::SceneColor(side) => {
                let [ambient, emission, diffuse] =
                    [Ambient, Emission, Diffuse].map(|it| self.material(side, it));
                let channel = |c: usize| lighting.model.ambient[c] * ambient[c] + emission[c];
                [channel(0), channel(1), channel(2), diffuse[3]]
            }
            StateVector::LightProduct(index, side, property) => {
                let color = match property {
                    Ambient => light(index).ambient,
                    Diffuse => light(index).diffuse,
                    _ => light(index).specular,
                };
                let [red, green, blue, alpha] = self.material(side, property);
                [color[0] * red, color[1] * green, color[2] * blue, alpha]
            }
            StateVector::EyePlane(index, coord) => unit(index).texgen[coord as usize].eye_plane,
            StateVector::ObjectPlane(index, coord) => {
                unit(index).texgen[coord as usize].object_plane
            }
            StateVector::TexEnvColor(index) => self.fragment_color(unit(index).env.color),
            StateVector::FogColor => self.fragment_color(fog.color),
            StateVector::FogParameters => {
                [fog.density, fog.start, fog.end, 1.0 / (fog.end - fog.start)]
            }
            StateVector::ClipPlane(index) => state.transform.clip_planes[usize::from(index)]
                .equation
                .map(|part| part as f32),
            StateVector::PointSize => [
                point.size,
                point.min_size,
                point.max_size,
                point.fade_threshold,
            ],
            StateVector::PointAttenuation => with_w(point.attenuation, 1.0),
            StateVector::DepthRange => {
                let [near, far] = state.viewport.depth_range.map(|depth| depth as f32);
                [near, far, far - near, 1.0]
            }
        }
    }

    fn matrix(&mut self, name: MatrixName, inverse: bool) -> Matrix {
        if let Some((last_name, last_inverse, matrix)) = self.last_matrix
            && (last_name, last_inverse) == (name, inverse)
        {
            return matrix;
        }
        let matrices = &self.state.matrices;
        let matrix = match name {
            MatrixName::Modelview => matrices.modelview,
            MatrixName::Projection => matrices.projection,
            MatrixName::ModelviewProjection => matrices.projection * matrices.modelview,
            MatrixName::Texture(unit) => matrices.texture[usize::from(unit)],
            MatrixName::Program(index) => matrices.program[usize::from(index)],
            MatrixName::Normal => normal_transform(&matrices.modelview),
        };
        let matrix = match inverse {
            // GL leaves that of a singular matrix undefined.
            true => matrix.inverted().unwrap_or(Matrix::IDENTITY),
            false => matrix,
        };
        self.last_matrix = Some((name, inverse, matrix));
        matrix
    }

    fn material(&self, side: Side, property: MaterialProperty) -> [f32; 4] {
        let attribute = Attribute::material(side, property);
        let tracks = self.state.lighting.color_material.tracked() & attribute.bit() != 0;
        self.state.current[if tracks { Attribute::Color } else { attribute }]
    }

    fn fragment_color(&self, color: [f32; 4]) -> [f32; 4] {
        color.map(|part| {
            if self.clamps {
                unit_range(part.into()) as f32
            } else {
                part
            }
        })
    }
}

/// Only its upper left 3x3 counts.
fn normal_transform(modelview: &Matrix) -> Matrix {
    // GL 2.1 §2.11.3 allows the inverse of the whole matrix, or that of its upper left 3x3. They
    // differ only if it projects, and then drivers give shaders the first.
    if modelview.row(3)[..3] != [0.0; 3]
        && let Some(inverse) = modelview.inverted()
    {
        return inverse.transposed();
    }
    let rows = normal_matrix(modelview, false);
    Matrix(from_fn(|index| match (index % 4, index / 4) {
        (row @ ..3, column @ ..3) => rows[row][column],
        _ => Matrix::IDENTITY.0[index],
    }))
}

fn light_vector(light: &Light, vector: LightVector) -> [f32; 4] {
    match vector {
        LightVector::Ambient => light.ambient,
        LightVector::Diffuse => light.diffuse,
        LightVector::Specular => light.specular,
        LightVector::Position => light.position,
        LightVector::Attenuation => with_w(light.attenuation, light.spot_exponent),
        LightVector::SpotDirection => {
            let cosine = libm::cos(f64::from(light.spot_cutoff).to_radians());
            with_w(light.spot_direction, cosine as f32)
        }
        LightVector::SpotCutoff => [light.spot_cutoff, 0.0, 0.0, 1.0],
        LightVector::Half => {
            let [x, y, z] = unit_vector(from_fn(|axis| light.position[axis]));
            with_w(unit_vector([x, y, z + 1.0]), 1.0)
        }
    }
}

fn with_w([x, y, z]: [f32; 3], w: f32) -> [f32; 4] {
    [x, y, z, w]
}
