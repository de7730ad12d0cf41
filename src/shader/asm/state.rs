//! The names of GL state that a program can bind (§2.14.3.2, §3.11.3.2).

use super::Error;
use super::tokens::Tokens;
use crate::enums::{MaterialProperty, Side, TexGenCoord};
use crate::limits::{MAX_CLIP_PLANES, MAX_LIGHTS, MAX_PROGRAM_MATRICES, MAX_TEXTURE_UNITS};
use crate::shader::interface::{LightVector, MatrixName, Stage, StateVector};

const MATERIAL: [(&str, MaterialProperty); 5] = [
    ("ambient", MaterialProperty::Ambient),
    ("diffuse", MaterialProperty::Diffuse),
    ("specular", MaterialProperty::Specular),
    ("emission", MaterialProperty::Emission),
    ("shininess", MaterialProperty::Shininess),
];

const LIGHT: [(&str, LightVector); 7] = [
    ("ambient", LightVector::Ambient),
    ("diffuse", LightVector::Diffuse),
    ("specular", LightVector::Specular),
    ("position", LightVector::Position),
    ("attenuation", LightVector::Attenuation),
    ("spot", LightVector::SpotDirection),
    ("half", LightVector::Half),
];

const COORDINATES: [(&str, TexGenCoord); 4] = [
    ("s", TexGenCoord::S),
    ("t", TexGenCoord::T),
    ("r", TexGenCoord::R),
    ("q", TexGenCoord::Q),
];

/// Whether each is inverted, and whether it is transposed.
const MODIFIERS: [(&str, (bool, bool)); 3] = [
    ("inverse", (true, false)),
    ("transpose", (false, true)),
    ("invtrans", (true, true)),
];

impl Tokens<'_> {
    pub fn optional_side(&mut self) -> Side {
        let sides = [("front", Side::Front), ("back", Side::Back)];
        self.optional_member(&sides).unwrap_or(Side::Front)
    }

    /// What follows the word `state`. Only an array's initialiser may name several vectors.
    pub fn state(&mut self, stage: Stage, several: bool) -> Result<Vec<StateVector>, Error> {
        self.expect(".")?;
        let group = self.take();
        let vector = match (group.text, stage) {
            ("matrix", _) => return self.matrix_rows(several),
            ("material", _) => StateVector::Material(self.optional_side(), self.member(&MATERIAL)?),
            ("light", _) => {
                let (light, vector) = (self.index(MAX_LIGHTS)? as u8, self.member(&LIGHT)?);
                if vector == LightVector::SpotDirection {
                    self.member(&[("direction", ())])?;
                }
                StateVector::Light(light, vector)
            }
            ("lightmodel", _) => match self.optional_member(&[("ambient", ())]) {
                Some(()) => StateVector::LightModelAmbient,
                None => {
                    let color = StateVector::SceneColor(self.optional_side());
                    self.member(&[("scenecolor", color)])?
                }
            },
            ("lightprod", _) => {
                let (light, side) = (self.index(MAX_LIGHTS)? as u8, self.optional_side());
                StateVector::LightProduct(light, side, self.member(&MATERIAL[..3])?)
            }
            ("fog", _) => self.member(&[
                ("color", StateVector::FogColor),
                ("params", StateVector::FogParameters),
            ])?,
            ("texgen", Stage::Vertex) => {
                let unit = self.optional_index(MAX_TEXTURE_UNITS)? as u8;
                match self.member(&[("eye", true), ("object", false)])? {
                    true => StateVector::EyePlane(unit, self.member(&COORDINATES)?),
                    false => StateVector::ObjectPlane(unit, self.member(&COORDINATES)?),
                }
            }
            ("clip", Stage::Vertex) => {
                let plane = StateVector::ClipPlane(self.index(MAX_CLIP_PLANES)? as u8);
                self.member(&[("plane", plane)])?
            }
            ("point", Stage::Vertex) => self.member(&[
                ("size", StateVector::PointSize),
                ("attenuation", StateVector::PointAttenuation),
            ])?,
            ("texenv", Stage::Fragment) => {
                let unit = self.optional_index(MAX_TEXTURE_UNITS)? as u8;
                self.member(&[("color", StateVector::TexEnvColor(unit))])?
            }
            ("depth", Stage::Fragment) => self.member(&[("range", StateVector::DepthRange)])?,
            _ => return group.unexpected("state that this kind of program can read"),
        };
        Ok(vec![vector])
    }

    fn matrix_rows(&mut self, several: bool) -> Result<Vec<StateVector>, Error> {
        let matrix = match self.member(&[
            ("modelview", MatrixName::Modelview),
            ("projection", MatrixName::Projection),
            ("mvp", MatrixName::ModelviewProjection),
            ("texture", MatrixName::Texture(0)),
            ("program", MatrixName::Program(0)),
        ])? {
            // There is no ARB_vertex_blend, and so only one of these.
            MatrixName::Modelview => self.optional_index(1).map(|_| MatrixName::Modelview)?,
            MatrixName::Texture(_) => {
                MatrixName::Texture(self.optional_index(MAX_TEXTURE_UNITS)? as u8)
            }
            MatrixName::Program(_) => MatrixName::Program(self.index(MAX_PROGRAM_MATRICES)? as u8),
            matrix => matrix,
        };
        let (inverse, transpose) = self.optional_member(&MODIFIERS).unwrap_or_default();
        let rows = match self.optional_member(&[("row", ())]) {
            Some(()) => self.range(4, several)?,
            None if several => 0..4,
            None => {
                return self
                    .next
                    .unexpected("`.row`, as only an array holds a matrix");
            }
        };
        let vector = |row| StateVector::MatrixRow {
            matrix,
            inverse,
            transpose,
            row: row as u8,
        };
        Ok(rows.map(vector).collect())
    }
}
