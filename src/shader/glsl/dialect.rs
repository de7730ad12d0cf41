//! Which language a shader is written in: its stage, its version and its extensions.

use crate::shader::interface::Stage;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    V110,
    V120,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extension {
    DrawBuffers,
    DrawInstanced,
    ShaderTextureLod,
    TextureRectangle,
}

impl Extension {
    pub const ALL: [Self; 4] = [
        Self::DrawBuffers,
        Self::DrawInstanced,
        Self::ShaderTextureLod,
        Self::TextureRectangle,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::DrawBuffers => "GL_ARB_draw_buffers",
            Self::DrawInstanced => "GL_ARB_draw_instanced",
            Self::ShaderTextureLod => "GL_ARB_shader_texture_lod",
            Self::TextureRectangle => "GL_ARB_texture_rectangle",
        }
    }
}

/// What `#extension` last said of an extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Behavior {
    Disable,
    Warn,
    Enable,
}

#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub stage: Stage,
    pub version: Version,
    /// Indexed by `Extension`.
    pub extensions: [Behavior; Extension::ALL.len()],
    /// By `#pragma STDGL invariant(all)`.
    pub is_all_invariant: bool,
}

impl Dialect {
    pub fn new(stage: Stage) -> Self {
        let mut extensions = [Behavior::Disable; _];
        // ARB_texture_rectangle says that it starts enabled.
        extensions[Extension::TextureRectangle as usize] = Behavior::Enable;
        Self {
            stage,
            version: Version::V110,
            extensions,
            is_all_invariant: false,
        }
    }
}

pub fn stage_name(stage: Stage) -> &'static str {
    match stage {
        Stage::Vertex => "vertex",
        Stage::Fragment => "fragment",
    }
}
