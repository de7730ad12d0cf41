//! `glEnable`, `glDisable` and `glIsEnabled`.

use super::Context;
use super::fragment::draw_buffer_index;
use crate::enums::TextureTarget::{CubeMap, D1, D2, D3, Rectangle};
use crate::enums::{GlEnum, PolygonMode, TextureTarget};
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::limits::*;
use crate::shader::interface::Stage;
use crate::state::{Dirty, State};

const UNKNOWN: GlError = GlError::InvalidEnum("not something that can be enabled");

/// Turns the table below into a lookup by name, and into the restoring of `GL_ENABLE_BIT`.
///
/// A row is the name, what a change makes stale, and the flag. `NAME[count]` stands for that many
/// consecutive names, numbered by `index`. `NAME for unit` has a flag in each texture unit.
macro_rules! capabilities {
    (|$state:ident, $index:ident| $(
        $name:ident $([$count:expr])? $(for $unit:ident)? => $dirty:ident, $flag:expr;
    )+) => {
        #[inline(always)]
        fn flag($state: &mut State, name: GLenum) -> Option<(&mut bool, Dirty)> {
            // A range is folded onto its first name, so that the rest is one plain jump.
            let (mut first, mut $index) = (name, 0);
            loop {
                match first {
                    $($name => {
                        $(let $unit = $state.texture.coordinate_unit().ok()?;)?
                        return Some((&mut $flag, Dirty::$dirty));
                    })+
                    $($(_ if (name.wrapping_sub($name) as usize) < $count => {
                        (first, $index) = ($name, (name - $name) as usize);
                    })?)+
                    _ => return None,
                }
            }
        }

        impl Context {
            fn restore_flags(&mut self, saved: &State, edited: Dirty) {
                $(if Dirty::$dirty.is_empty() || edited.intersects(Dirty::$dirty) {
                    repeat!([$(($unit, MAX_TEXTURE_UNITS))? $(($index, $count))?] {
                        let read = |$state: &State| $flag;
                        if read(&self.state) != read(saved) {
                            let $state = self.edit(Dirty::$dirty);
                            $flag = read(saved);
                        }
                    });
                })+
            }
        }
    };
}

/// Nests `body` in a loop for each counter.
macro_rules! repeat {
    ([] $body:block) => { $body };
    ([($counter:ident, $count:expr) $($others:tt)*] $body:block) => {
        for $counter in 0..$count {
            repeat!([$($others)*] $body)
        }
    };
}

capabilities! {
    |state, index|
    GL_NORMALIZE => TRANSFORM, state.transform.normalize;
    GL_RESCALE_NORMAL => TRANSFORM, state.transform.rescale_normal;
    GL_DEPTH_CLAMP => TRANSFORM, state.transform.depth_clamp;
    GL_CLIP_PLANE0[MAX_CLIP_PLANES] => TRANSFORM, state.transform.clip_planes[index].enabled;

    GL_LIGHTING => LIGHTING, state.lighting.enabled;
    GL_LIGHT0[MAX_LIGHTS] => LIGHTING, state.lighting.lights[index].enabled;
    GL_COLOR_MATERIAL => LIGHTING, state.lighting.color_material.enabled;

    GL_POINT_SMOOTH => RASTER, state.point.smooth;
    GL_POINT_SPRITE => RASTER, state.point.sprite;
    GL_LINE_SMOOTH => RASTER, state.line.smooth;
    GL_LINE_STIPPLE => RASTER, state.line.stipple;
    GL_CULL_FACE => RASTER, state.polygon.cull;
    GL_POLYGON_SMOOTH => RASTER, state.polygon.smooth;
    GL_POLYGON_STIPPLE => RASTER, state.polygon.stipple;
    GL_POLYGON_OFFSET_POINT => RASTER, state.polygon.offset[PolygonMode::Point as usize];
    GL_POLYGON_OFFSET_LINE => RASTER, state.polygon.offset[PolygonMode::Line as usize];
    GL_POLYGON_OFFSET_FILL => RASTER, state.polygon.offset[PolygonMode::Fill as usize];
    GL_MULTISAMPLE => RASTER, state.multisample.enabled;
    GL_SAMPLE_ALPHA_TO_COVERAGE => RASTER, state.multisample.alpha_to_coverage;
    GL_SAMPLE_ALPHA_TO_ONE => RASTER, state.multisample.alpha_to_one;
    GL_SAMPLE_COVERAGE => RASTER, state.multisample.coverage;

    GL_TEXTURE_GEN_S[4] for unit => TRANSFORM, state.texture.units[unit].texgen[index].enabled;
    GL_TEXTURE_1D for unit => TEXTURE_SWITCH, state.texture.units[unit].enabled[D1 as usize];
    GL_TEXTURE_2D for unit => TEXTURE_SWITCH, state.texture.units[unit].enabled[D2 as usize];
    GL_TEXTURE_3D for unit => TEXTURE_SWITCH, state.texture.units[unit].enabled[D3 as usize];
    GL_TEXTURE_RECTANGLE for unit => TEXTURE_SWITCH,
        state.texture.units[unit].enabled[Rectangle as usize];
    GL_TEXTURE_CUBE_MAP for unit => TEXTURE_SWITCH,
        state.texture.units[unit].enabled[CubeMap as usize];
    GL_TEXTURE_CUBE_MAP_SEAMLESS => TEXTURE, state.texture.seamless_cube_map;
    GL_SHARED_TEXTURE_PALETTE_EXT => TEXTURE, state.texture.shared_palette;

    GL_VERTEX_PROGRAM_ARB => PROGRAM, state.program.assembly[Stage::Vertex as usize];
    GL_FRAGMENT_PROGRAM_ARB => PROGRAM, state.program.assembly[Stage::Fragment as usize];
    GL_VERTEX_PROGRAM_POINT_SIZE => RASTER, state.program.point_size;
    GL_VERTEX_PROGRAM_TWO_SIDE => RASTER, state.program.two_side;

    GL_COLOR_SUM => FRAGMENT, state.fog.color_sum;
    GL_FOG => FRAGMENT_SWITCH, state.fog.enabled;
    GL_SCISSOR_TEST => FRAGMENT, state.scissor.enabled;
    GL_DEPTH_BOUNDS_TEST_EXT => FRAGMENT, state.depth.bounds_test;
    GL_ALPHA_TEST => FRAGMENT_SWITCH, state.color.alpha_test;
    GL_STENCIL_TEST => FRAGMENT_SWITCH, state.stencil.enabled;
    GL_STENCIL_TEST_TWO_SIDE_EXT => FRAGMENT, state.stencil.two_side;
    GL_DEPTH_TEST => FRAGMENT_SWITCH, state.depth.enabled;
    GL_FRAMEBUFFER_SRGB => FRAGMENT, state.color.framebuffer_srgb;
    GL_DITHER => FRAGMENT, state.color.dither;
    GL_INDEX_LOGIC_OP => FRAGMENT_SWITCH, state.color.index_logic_op;
    GL_COLOR_LOGIC_OP => FRAGMENT_SWITCH, state.color.color_logic_op;

    GL_MAP1_COLOR_4[9] => NONE, state.eval.map1[index];
    GL_MAP2_COLOR_4[9] => NONE, state.eval.map2[index];
    GL_AUTO_NORMAL => NONE, state.eval.auto_normal;

    GL_COLOR_TABLE[3] => NONE, state.pixel.color_table[index];
    GL_CONVOLUTION_1D[3] => NONE, state.pixel.convolution[index];
    GL_HISTOGRAM => NONE, state.pixel.histogram;
    GL_MINMAX => NONE, state.pixel.minmax;
}

impl Context {
    pub(crate) fn enable(&mut self, name: GLenum, on: bool) -> GlResult {
        if name == GL_BLEND {
            return self.enable_blending([on; MAX_DRAW_BUFFERS]);
        }
        self.check_offered(name)?;
        match flag(&mut self.state, name) {
            Some((flag, _)) if *flag == on => {}
            Some((_, dirty)) => *flag(self.edit(dirty), name).ok_or(UNKNOWN)?.0 = on,
            None => match self.target_of_later_unit(name)? {
                Some(target) => {
                    self.set_in_unit(Dirty::NONE, on, |unit| &mut unit.enabled[target])?
                }
                None => (self.set_vertex_capability(name, on))
                    .or_else(|| self.set_debug_capability(name, on))
                    .ok_or(UNKNOWN)?,
            },
        }
        Ok(())
    }

    pub(crate) fn is_enabled(&mut self, name: GLenum) -> GlResult<bool> {
        if name == GL_BLEND {
            return Ok(self.state.color.blend.enabled[0]);
        }
        self.check_offered(name)?;
        match flag(&mut self.state, name) {
            Some((flag, _)) => Ok(*flag),
            None => match self.target_of_later_unit(name)? {
                Some(target) => Ok(self.active_unit().enabled[target]),
                None => (self.vertex_capability(name))
                    .or_else(|| self.debug_capability(name))
                    .ok_or(UNKNOWN),
            },
        }
    }

    /// For a name that the table did not find. The units beyond the fixed-function ones have the
    /// enables of the targets, but not those of texgen (GL 2.1 §2.11.2).
    fn target_of_later_unit(&self, name: GLenum) -> GlResult<Option<usize>> {
        if (GL_TEXTURE_GEN_S..=GL_TEXTURE_GEN_Q).contains(&name) {
            self.state.texture.coordinate_unit()?;
        }
        Ok(TextureTarget::try_from(name)
            .ok()
            .map(|target| target as usize))
    }

    pub(crate) fn enable_indexed(&mut self, name: GLenum, index: u32, on: bool) -> GlResult {
        let mut enabled = self.state.color.blend.enabled;
        enabled[blend_index(name, index)?] = on;
        self.enable_blending(enabled)
    }

    pub(crate) fn is_enabled_indexed(&mut self, name: GLenum, index: u32) -> GlResult<bool> {
        Ok(self.state.color.blend.enabled[blend_index(name, index)?])
    }

    #[inline]
    fn enable_blending(&mut self, enabled: [bool; MAX_DRAW_BUFFERS]) -> GlResult {
        self.set(Dirty::FRAGMENT_SWITCH, enabled, |state| {
            &mut state.color.blend.enabled
        })
    }

    /// Restores `GL_ENABLE_BIT`, to which ARB_color_buffer_float adds its clamps.
    /// `edited` is all that has been made stale since the push.
    pub(super) fn restore_enables(&mut self, saved: &State, edited: Dirty) -> GlResult {
        self.restore_flags(saved, edited);
        self.enable_blending(saved.color.blend.enabled)?;
        self.clamp_color(
            GL_CLAMP_VERTEX_COLOR,
            saved.lighting.clamp_vertex_color.to_gl(),
        )?;
        self.clamp_color(
            GL_CLAMP_FRAGMENT_COLOR,
            saved.color.clamp_fragment_color.to_gl(),
        )?;
        self.clamp_color(GL_CLAMP_READ_COLOR, saved.color.clamp_read_color.to_gl())
    }
}

fn blend_index(name: GLenum, index: u32) -> GlResult<usize> {
    GlError::InvalidEnum("this state has no index").unless(name == GL_BLEND)?;
    draw_buffer_index(index)
}
