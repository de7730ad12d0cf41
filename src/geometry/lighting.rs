//! Lighting, of colours and of indices (GL 1.5 §2.14.1, §2.14.5).

use smallvec::SmallVec;

use super::Inputs;
use super::transform::Vertices;
use crate::enums::{Attribute, AttributeSet, ColorControl, MaterialProperty, Side};
use crate::simd::prelude::*;
use crate::state;

/// All that a `Recipe` knows of the lighting, so that a new light's colour rebuilds none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LightingNeeds {
    /// A bit for each attribute that is read, besides the normal.
    pub(super) inputs: AttributeSet,
    pub(super) two_sided: bool,
    pub(super) position: bool,
}

#[derive(Debug, PartialEq)]
pub struct Lighting {
    pub needs: LightingNeeds,
    lights: SmallVec<[Light; 2]>,
    ambient: [f32; 3],
    local_viewer: bool,
    separate_specular: bool,
    index_mode: bool,
    /// A bit for each material attribute that the colour stands in for.
    tracked: AttributeSet,
}

#[derive(Debug, PartialEq)]
struct Light {
    ambient: [f32; 3],
    diffuse: [f32; 3],
    specular: [f32; 3],
    /// A unit vector towards the light, unless it is `positional`.
    position: [f32; 3],
    positional: bool,
    /// Of a light and a viewer that are both infinitely far.
    halfway: [f32; 3],
    attenuation: Option<[f32; 3]>,
    spot: Option<Spot>,
}

#[derive(Debug, PartialEq)]
struct Spot {
    /// A unit vector against the spot's direction.
    backwards: [f32; 3],
    cos_cutoff: f32,
    exponent: f32,
}

/// A vector of no length stays zero.
pub fn unit_vector(vector: [f32; 3]) -> [f32; 3] {
    let length = vector
        .iter()
        .map(|&value| f64::from(value) * f64::from(value))
        .sum::<f64>()
        .sqrt();
    vector.map(|value| {
        if length > 0.0 {
            (f64::from(value) / length) as f32
        } else {
            0.0
        }
    })
}

impl Light {
    fn new(light: &state::Light, index_mode: bool) -> Self {
        let color = |[red, green, blue, _]: [f32; 4]| match index_mode {
            true => [0.30 * red + 0.59 * green + 0.11 * blue; 3],
            false => [red, green, blue],
        };
        let [x, y, z, w] = light.position;
        let positional = w != 0.0;
        let position = if positional {
            [x / w, y / w, z / w]
        } else {
            unit_vector([x, y, z])
        };
        Self {
            ambient: color(light.ambient),
            diffuse: color(light.diffuse),
            specular: color(light.specular),
            position,
            positional,
            halfway: unit_vector([position[0], position[1], position[2] + 1.0]),
            attenuation: (positional && light.attenuation != [1.0, 0.0, 0.0])
                .then_some(light.attenuation),
            spot: (light.spot_cutoff != 180.0).then(|| Spot {
                backwards: unit_vector(light.spot_direction).map(|value| -value),
                cos_cutoff: libm::cos(f64::from(light.spot_cutoff).to_radians()) as f32,
                exponent: light.spot_exponent,
            }),
        }
    }
}

impl Lighting {
    pub fn new(state: &state::Lighting, index_mode: bool) -> Self {
        use MaterialProperty::*;
        let enabled = state.lights.iter().filter(|light| light.enabled);
        let lights: SmallVec<_> = enabled.map(|light| Light::new(light, index_mode)).collect();
        let model = &state.model;
        let mut lighting = Self {
            needs: LightingNeeds {
                inputs: 0,
                two_sided: model.two_side,
                position: model.local_viewer || lights.iter().any(|it: &Light| it.positional),
            },
            lights,
            ambient: [model.ambient[0], model.ambient[1], model.ambient[2]],
            local_viewer: model.local_viewer,
            separate_specular: model.color_control == ColorControl::SeparateSpecular,
            index_mode,
            tracked: state.color_material.tracked(),
        };
        let properties: &[_] = if index_mode {
            &[Shininess, ColorIndexes]
        } else {
            &[Ambient, Diffuse, Specular, Emission, Shininess]
        };
        for &side in &[Side::Front, Side::Back][..1 + usize::from(model.two_side)] {
            for &property in properties {
                lighting.needs.inputs |= lighting.source(side, property).bit();
            }
        }
        lighting
    }

    #[inline(always)]
    fn source(&self, side: Side, property: MaterialProperty) -> Attribute {
        let material = Attribute::material(side, property);
        if self.tracked & material.bit() == 0 {
            material
        } else {
            Attribute::Color
        }
    }
}

/// Red, green, blue and alpha, then the secondary red, green and blue. An index is the first.
pub type Lit<S> = [Floats<S>; 7];

#[inline(always)]
fn splat3<S: Simd>(simd: S, [x, y, z]: [f32; 3]) -> [Floats<S>; 3] {
    [splat(simd, x), splat(simd, y), splat(simd, z)]
}

#[inline(always)]
fn accumulate<S: Simd>(sum: &mut [Floats<S>; 3], color: [f32; 3], amount: Floats<S>) {
    for (sum, &channel) in sum.iter_mut().zip(&color) {
        *sum += amount * channel;
    }
}

/// Lights one side of the sixteen vertices from `first` on.
#[inline(never)]
#[simd]
pub fn light<S: Simd>(
    simd: S,
    lighting: &Lighting,
    side: Side,
    inputs: &Inputs<'_>,
    first: usize,
    vertices: &Vertices<S>,
) -> Lit<S> {
    use MaterialProperty::*;
    let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
    let normal = if side == Side::Front {
        vertices.normal
    } else {
        scale3(vertices.normal, -one)
    };
    let mut position = [zero; 3];
    let mut to_viewer = [zero, zero, one];
    if lighting.needs.position {
        let [x, y, z, w] = vertices.eye;
        // A vertex at infinity is lit as one that is very far in its direction.
        position = scale3([x, y, z], w.simd_eq(0.0).select(splat(simd, 1e12), one / w));
        if lighting.local_viewer {
            to_viewer = scale3(position, -inverse_length(dot3(position, position)));
        }
    }
    let dull = inputs
        .constant(lighting.source(side, Specular))
        .is_some_and(|color| color[..3] == [0.0; 3]);
    let shines = lighting.index_mode || !dull;
    let shininess = inputs.load(simd, lighting.source(side, Shininess), first)[0];

    let (mut ambient, mut diffuse, mut specular) =
        (splat3(simd, lighting.ambient), [zero; 3], [zero; 3]);
    for light in &lighting.lights {
        let (mut to_light, mut strength) = (splat3(simd, light.position), one);
        if light.positional {
            to_light = [
                to_light[0] - position[0],
                to_light[1] - position[1],
                to_light[2] - position[2],
            ];
            let squared = dot3(to_light, to_light);
            let inverse = inverse_length(squared);
            to_light = scale3(to_light, inverse);
            if let Some([constant, linear, quadratic]) = light.attenuation {
                strength = min(
                    one / (squared * (inverse * linear + quadratic) + constant),
                    1e30,
                );
            }
        }
        if let Some(spot) = &light.spot {
            let cosine = max(dot3(to_light, splat3(simd, spot.backwards)), 0.0);
            strength = cosine
                .simd_ge(spot.cos_cutoff)
                .select(strength * pow(cosine, splat(simd, spot.exponent)), zero);
        }
        let facing = max(dot3(normal, to_light), 0.0);
        accumulate(&mut ambient, light.ambient, strength);
        accumulate(&mut diffuse, light.diffuse, strength * facing);
        if shines && light.specular != [0.0; 3] {
            let halfway = match light.positional || lighting.local_viewer {
                true => normalize([
                    to_light[0] + to_viewer[0],
                    to_light[1] + to_viewer[1],
                    to_light[2] + to_viewer[2],
                ]),
                false => splat3(simd, light.halfway),
            };
            let gleam = pow(max(dot3(normal, halfway), 0.0), shininess);
            accumulate(
                &mut specular,
                light.specular,
                facing.simd_gt(0.0).select(strength * gleam, zero),
            );
        }
    }

    let mut lit = [zero; 7];
    if lighting.index_mode {
        let [dark, full, bright] = inputs.load3(simd, lighting.source(side, ColorIndexes), first);
        let gleam = min(specular[0], 1.0);
        lit[0] = min(
            dark + diffuse[0] * (one - gleam) * (full - dark) + gleam * (bright - dark),
            bright,
        );
        return lit;
    }
    let emission = inputs.load3(simd, lighting.source(side, Emission), first);
    let ambient_share = inputs.load3(simd, lighting.source(side, Ambient), first);
    let diffuse_share = inputs.load(simd, lighting.source(side, Diffuse), first);
    let specular_share = inputs.load3(simd, lighting.source(side, Specular), first);
    for channel in 0..3 {
        lit[channel] = emission[channel]
            + ambient[channel] * ambient_share[channel]
            + diffuse[channel] * diffuse_share[channel];
        let gleam = specular[channel] * specular_share[channel];
        if lighting.separate_specular {
            lit[4 + channel] = gleam;
        } else {
            lit[channel] += gleam;
        }
    }
    lit[3] = diffuse_share[3];
    lit
}
