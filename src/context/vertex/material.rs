//! Materials, and their tracking of the current colour (GL 1.5 §2.14.2, §2.14.3).
//!
//! The renderer reads the colour in place of a tracked property, so `glColor` leaves the stored
//! material alone. It catches up before any change of state, and before it is queried.

use crate::command::{Params, Values};
use crate::context::Context;
use crate::enums::{Attribute, ColorMaterialMode, Face, MaterialProperty, Side};
use crate::error::{GlError, GlResult};
use crate::gl::{GL_AMBIENT_AND_DIFFUSE, GLenum};
use crate::math::same_bits;
use crate::state::Dirty;

impl Context {
    pub(crate) fn material(&mut self, face: GLenum, name: GLenum, params: Params) -> GlResult {
        let face = Face::try_from(face)?;
        let properties = match name {
            GL_AMBIENT_AND_DIFFUSE => [MaterialProperty::Ambient, MaterialProperty::Diffuse],
            _ => [MaterialProperty::try_from(name)?; 2],
        };
        let value = match properties[0] {
            MaterialProperty::Shininess => {
                let shininess = params.float()?;
                GlError::InvalidValue("the shininess must be from 0 to 128")
                    .unless((0.0..=128.0).contains(&shininess))?;
                [shininess, 0.0, 0.0, 1.0]
            }
            MaterialProperty::ColorIndexes => {
                let [ambient, diffuse, specular] = params.floats()?;
                [ambient, diffuse, specular, 1.0]
            }
            _ => params.color()?,
        };
        let tracked = self.state.lighting.color_material.tracked();
        for &side in face.sides() {
            for attribute in properties.map(|property| Attribute::material(side, property)) {
                if attribute.bit() & tracked == 0
                    && !same_bits(self.state.current[attribute], value)
                {
                    self.set_material(attribute, value);
                }
            }
        }
        Ok(())
    }

    /// Between primitives a new batch costs less than a material for each vertex.
    fn set_material(&mut self, attribute: Attribute, value: [f32; 4]) {
        if !self.inside_begin_end() && self.vertex.inputs & attribute.bit() != 0 {
            self.flush_vertices();
        }
        self.attribute(attribute, value);
        // Shaders read materials as uniforms, and see a change between `glBegin` and `glEnd` only
        // after them (ARB_vertex_program §2.14.3.2).
        if self.programs.running.sources.intersects(Dirty::MATERIALS) {
            if self.inside_begin_end() {
                self.dirty |= Dirty::MATERIALS;
                self.programs.running.materials_drift = true;
            } else {
                self.edit(Dirty::MATERIALS);
            }
        }
    }

    pub(crate) fn get_material(&mut self, side: GLenum, name: GLenum) -> GlResult<Values> {
        let (side, property) = (Side::try_from(side)?, MaterialProperty::try_from(name)?);
        self.settle_color_material();
        let value = self.state.current[Attribute::material(side, property)];
        Ok(match property {
            MaterialProperty::Shininess => value[0].into(),
            MaterialProperty::ColorIndexes => [value[0], value[1], value[2]].into(),
            _ => Values::color(value),
        })
    }

    pub(crate) fn color_material(&mut self, face: GLenum, mode: GLenum) -> GlResult {
        let (face, mode) = (Face::try_from(face)?, ColorMaterialMode::try_from(mode)?);
        let tracking = self.state.lighting.color_material;
        if (tracking.face, tracking.mode) != (face, mode) {
            let tracking = &mut self.edit(Dirty::LIGHTING).lighting.color_material;
            (tracking.face, tracking.mode) = (face, mode);
        }
        Ok(())
    }

    /// Copies the colour to the properties that track it.
    pub(super) fn settle_color_material(&mut self) {
        for attribute in Attribute::each(self.state.lighting.color_material.tracked()) {
            self.state.current[attribute] = self.state.current[Attribute::Color];
        }
    }
}
