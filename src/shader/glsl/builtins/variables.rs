//! Built-in variables and constants (GLSL 1.20 §7.1 to §7.4, §7.6).

use super::{Needs, StateUniform, state};
use crate::enums::{Attribute, Side};
use crate::limits::*;
use crate::shader::glsl::dialect::Extension;
use crate::shader::glsl::types::{Length, Type};
use crate::shader::interface::{Input, Output, Stage, Varying};

/// What a built-in variable is joined to. An array names its first element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wiring {
    Input(Input),
    Output(Output),
    State(StateUniform),
}

pub fn constant(name: &str) -> Option<usize> {
    Some(match name.strip_prefix("gl_Max")? {
        "Lights" => MAX_LIGHTS,
        "ClipPlanes" => MAX_CLIP_PLANES,
        "TextureUnits" | "TextureCoords" => MAX_TEXTURE_UNITS,
        "VertexAttribs" => MAX_VERTEX_ATTRIBS,
        "VertexUniformComponents" | "FragmentUniformComponents" => MAX_UNIFORM_COMPONENTS,
        "VaryingFloats" => MAX_VARYING_FLOATS,
        "VertexTextureImageUnits" | "TextureImageUnits" => MAX_TEXTURE_IMAGE_UNITS,
        "CombinedTextureImageUnits" => MAX_COMBINED_TEXTURE_IMAGE_UNITS,
        "DrawBuffers" => MAX_DRAW_BUFFERS,
        _ => return None,
    })
}

/// The variable of this name in `stage`, or else in the other stage. `structure` gives the type of
/// a built-in structure.
pub fn variable(
    name: &str,
    stage: Stage,
    structure: impl FnOnce(&'static str) -> Type,
) -> Option<(Type, Wiring, Needs)> {
    let name = name.strip_prefix("gl_")?;
    let within = |stage| {
        let (ty, wiring) = match stage {
            Stage::Vertex => of_vertices(name),
            Stage::Fragment => of_fragments(name),
        }?;
        let is_instanced = wiring == Wiring::Input(Input::InstanceId);
        let extension = is_instanced.then_some(Extension::DrawInstanced);
        Some((
            ty,
            wiring,
            Needs {
                extension,
                ..Needs::stage(stage)
            },
        ))
    };
    [stage, Stage::Vertex, Stage::Fragment]
        .into_iter()
        .find_map(within)
        .or_else(|| {
            let uniform = state::named(name)?;
            Some((
                uniform.ty(structure),
                Wiring::State(uniform),
                Needs::default(),
            ))
        })
}

const VEC4: Type = Type::floats(4);
const TEX_COORDS: Type = Type {
    length: Length::Unsized,
    ..VEC4
};

fn of_vertices(name: &str) -> Option<(Type, Wiring)> {
    let attribute = |ty, attribute| (ty, Wiring::Input(Input::Attribute(attribute)));
    let output = |ty, output| (ty, Wiring::Output(output));
    Some(match name {
        "Vertex" => attribute(VEC4, Attribute::Position),
        "Normal" => attribute(Type::floats(3), Attribute::Normal),
        "Color" => attribute(VEC4, Attribute::Color),
        "SecondaryColor" => attribute(VEC4, Attribute::SecondaryColor),
        "FogCoord" => attribute(Type::FLOAT, Attribute::FogCoord),
        "InstanceID" | "InstanceIDARB" => (Type::INT, Wiring::Input(Input::InstanceId)),
        "Position" => output(VEC4, Output::Position),
        "PointSize" => output(Type::FLOAT, Output::PointSize),
        "ClipVertex" => output(VEC4, Output::ClipVertex),
        "FrontColor" => output(VEC4, Output::Color(Side::Front)),
        "BackColor" => output(VEC4, Output::Color(Side::Back)),
        "FrontSecondaryColor" => output(VEC4, Output::SecondaryColor(Side::Front)),
        "BackSecondaryColor" => output(VEC4, Output::SecondaryColor(Side::Back)),
        "TexCoord" => output(TEX_COORDS, Output::Varying(Varying::TexCoord(0))),
        "FogFragCoord" => output(Type::FLOAT, Output::Varying(Varying::FogCoord)),
        _ => match name.strip_prefix("MultiTexCoord")?.as_bytes() {
            [unit @ b'0'..=b'7'] => attribute(VEC4, Attribute::tex_coord((unit - b'0').into())),
            _ => return None,
        },
    })
}

fn of_fragments(name: &str) -> Option<(Type, Wiring)> {
    let input = |ty, input| (ty, Wiring::Input(input));
    let output = |ty, output| (ty, Wiring::Output(output));
    Some(match name {
        "FragCoord" => input(VEC4, Input::FragCoord),
        "FrontFacing" => input(Type::BOOL, Input::Facing),
        "PointCoord" => input(Type::floats(2), Input::PointCoord),
        "Color" => input(VEC4, Input::Color),
        "SecondaryColor" => input(VEC4, Input::SecondaryColor),
        "TexCoord" => input(TEX_COORDS, Input::Varying(Varying::TexCoord(0))),
        "FogFragCoord" => input(Type::FLOAT, Input::Varying(Varying::FogCoord)),
        "FragColor" => output(VEC4, Output::FragColor),
        "FragData" => output(VEC4.array(MAX_DRAW_BUFFERS), Output::FragData(0)),
        "FragDepth" => output(Type::FLOAT, Output::FragDepth),
        _ => return None,
    })
}
