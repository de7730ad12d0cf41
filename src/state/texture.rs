//! The state of the texture units, without their bindings (GL 1.5 §2.11.4, §3.8.13).

use crate::enums::{
    CombineFunction, CombineOperand, CombineSource, TexEnvMode, TexGenMode, TextureTarget,
};
use crate::error::{GlError, GlResult};
use crate::limits::MAX_TEXTURE_UNITS;

state_group! {
    pub struct Texturing {
        /// The unit that `glActiveTexture` chose. It may be one that only shaders use, beyond `units`.
        active: usize,
        units: [TextureUnit; MAX_TEXTURE_UNITS],
        seamless_cube_map: bool,
        shared_palette: bool,
    }

    pub struct TextureUnit {
        /// By `TextureTarget`.
        enabled: [bool; TextureTarget::COUNT],
        env: TexEnv,
        /// For s, t, r and q.
        texgen: [TexGen; 4] = initial_texgen(),
        lod_bias: f32,
        /// Whether point sprites replace this unit's coordinates.
        coord_replace: bool,
    }

    pub struct TexGen {
        enabled: bool,
        mode: TexGenMode = TexGenMode::EyeLinear,
        object_plane: [f32; 4],
        /// In eye coordinates.
        eye_plane: [f32; 4],
    }

    pub struct TexEnv {
        mode: TexEnvMode = TexEnvMode::Modulate,
        color: [f32; 4],
        rgb: Combiner,
        alpha: Combiner = initial_alpha_combiner(),
    }

    /// The fourth argument belongs to NV_texture_env_combine4.
    pub struct Combiner {
        function: CombineFunction = CombineFunction::Modulate,
        sources: [CombineSource; 4] = {
            use CombineSource::*;
            [Texture, Previous, Constant, Zero]
        },
        operands: [CombineOperand; 4] = {
            use CombineOperand::*;
            [Color, Color, Alpha, OneMinusColor]
        },
        /// 1, 2 or 4.
        scale: u8 = 1,
    }
}

fn initial_texgen() -> [TexGen; 4] {
    let mut texgen = [TexGen::default(); 4];
    for (axis, coord) in texgen[..2].iter_mut().enumerate() {
        coord.object_plane[axis] = 1.0;
        coord.eye_plane[axis] = 1.0;
    }
    texgen
}

fn initial_alpha_combiner() -> Combiner {
    use CombineOperand::*;
    Combiner {
        operands: [Alpha, Alpha, Alpha, OneMinusAlpha],
        ..Combiner::default()
    }
}

impl Texturing {
    /// The active unit, for a command on texture coordinates (GL 2.1 §2.11.2).
    #[inline]
    pub fn coordinate_unit(&self) -> GlResult<usize> {
        GlError::InvalidOperation("the active texture unit has no texture coordinates")
            .unless(self.active < MAX_TEXTURE_UNITS)?;
        Ok(self.active)
    }
}

impl TextureUnit {
    #[inline]
    pub fn is_enabled(&self) -> bool {
        self.enabled != [false; TextureTarget::COUNT]
    }

    /// The enabled target of the highest priority (GL 1.5 §3.8.15).
    #[inline]
    pub fn target(&self) -> Option<TextureTarget> {
        // Most units have none, and this tests all at once.
        if !self.is_enabled() {
            return None;
        }
        let highest = self.enabled.iter().rposition(|&enabled| enabled)?;
        Some(TextureTarget::ALL[highest])
    }
}
