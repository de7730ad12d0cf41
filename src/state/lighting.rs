//! Lighting state (GL 1.5 §2.14). Materials are attributes, in `Current`.

use crate::enums::{
    Attribute, AttributeSet, ClampColor, ColorControl, ColorMaterialMode, Face, MaterialProperty,
    ProvokingVertex, ShadeModel,
};
use crate::limits::MAX_LIGHTS;

const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

state_group! {
    pub struct Lighting {
        enabled: bool,
        lights: [Light; MAX_LIGHTS] = initial_lights(),
        model: LightModel,
        color_material: ColorMaterial,
        shade_model: ShadeModel = ShadeModel::Smooth,
        provoking_vertex: ProvokingVertex = ProvokingVertex::Last,
        clamp_vertex_color: ClampColor = ClampColor::On,
    }

    pub struct Light {
        enabled: bool,
        ambient: [f32; 4] = BLACK,
        diffuse: [f32; 4] = BLACK,
        specular: [f32; 4] = BLACK,
        /// In eye coordinates.
        position: [f32; 4] = [0.0, 0.0, 1.0, 0.0],
        /// In eye coordinates, and not normalised.
        spot_direction: [f32; 3] = [0.0, 0.0, -1.0],
        spot_exponent: f32,
        /// In degrees: 0 to 90, or 180.
        spot_cutoff: f32 = 180.0,
        /// Constant, linear and quadratic.
        attenuation: [f32; 3] = [1.0, 0.0, 0.0],
    }

    pub struct LightModel {
        ambient: [f32; 4] = [0.2, 0.2, 0.2, 1.0],
        local_viewer: bool,
        two_side: bool,
        color_control: ColorControl = ColorControl::SingleColor,
    }

    pub struct ColorMaterial {
        enabled: bool,
        face: Face = Face::FrontAndBack,
        mode: ColorMaterialMode = ColorMaterialMode::AmbientAndDiffuse,
    }
}

fn initial_lights() -> [Light; MAX_LIGHTS] {
    let mut lights = [Light::default(); MAX_LIGHTS];
    lights[0].diffuse = [1.0; 4];
    lights[0].specular = [1.0; 4];
    lights
}

impl ColorMaterial {
    /// The set of material attributes that follow the colour; empty while disabled.
    pub fn tracked(&self) -> AttributeSet {
        use MaterialProperty::*;
        let properties: &[_] = match self.mode {
            _ if !self.enabled => return 0,
            ColorMaterialMode::Ambient => &[Ambient],
            ColorMaterialMode::Diffuse => &[Diffuse],
            ColorMaterialMode::Specular => &[Specular],
            ColorMaterialMode::Emission => &[Emission],
            ColorMaterialMode::AmbientAndDiffuse => &[Ambient, Diffuse],
        };
        let mut set = 0;
        for &side in self.face.sides() {
            for &property in properties {
                set |= Attribute::material(side, property).bit();
            }
        }
        set
    }
}
