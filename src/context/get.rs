//! `glGet` and `glGetString`, in the order of the state tables (GL 1.5 §6.1, §6.2).

use std::ffi::CString;

use super::fragment::draw_buffer_index;
use super::raster::hint_named;
use super::{Context, unit_range};
use crate::command::Values;
use crate::enums::{Attribute, MatrixMode};
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::level::{Level, Version};
use crate::limits::*;
use crate::state::{PixelStore, ScaleBias, State, Stencil};
use crate::sys::Lazy;

const VERSION: &str = env!("CARGO_PKG_VERSION");

impl Context {
    /// `glGetBooleanv`, `glGetIntegerv` and their kin.
    pub(crate) fn get(&mut self, name: GLenum) -> GlResult<Values> {
        self.check_offered(name)?;
        if is_of_texture_coordinates(&self.state, name) {
            self.state.texture.coordinate_unit()?;
        }
        let state = &self.state;
        let values = geometry(state, name)
            .or_else(|| rasterization(state, name))
            .or_else(|| pixel_modes(state, name))
            .or_else(|| limit(name))
            .or_else(|| self.query_matrices(name))
            .or_else(|| self.query_lists(name))
            .or_else(|| self.query_current(name))
            .or_else(|| self.query_fragment(name))
            .or_else(|| self.query_texture(name))
            .or_else(|| self.query_framebuffer(name))
            .or_else(|| self.imaging.query(name))
            .or_else(|| self.buffers.query(name))
            .or_else(|| self.programs.query(name))
            .or_else(|| self.query_vertex(name))
            .or_else(|| self.query_debug(name))
            .or_else(|| hint_named(&mut self.state.hints, name).map(|hint| (*hint).into()))
            .or_else(|| self.is_enabled(name).ok().map(Values::from));
        values.ok_or(GlError::InvalidEnum("there is no state of this name"))
    }

    pub(crate) fn get_indexed(&mut self, name: GLenum, index: u32) -> GlResult<Values> {
        Ok(match name {
            GL_COLOR_WRITEMASK => self.state.color.write_mask[draw_buffer_index(index)?].into(),
            _ => self.is_enabled_indexed(name, index)?.into(),
        })
    }

    pub(crate) fn get_string(&mut self, name: GLenum) -> GlResult<*const u8> {
        static VERSION_TEXT: Lazy<CString> = Lazy::new(|| {
            CString::new(format!("{} relicgl {VERSION}", Level::get().version()))
                .unwrap_or_default()
        });
        self.check_offered(name)?;
        let level = self.level();
        let text = match name {
            // Programs print these into their pictures, so they name no machine.
            GL_VENDOR | GL_RENDERER => c"relicgl",
            GL_VERSION if level == Level::Frozen => c"1.5 relicgl 0.1.0",
            GL_VERSION => VERSION_TEXT.as_c_str(),
            GL_SHADING_LANGUAGE_VERSION if level.version() == Version(2, 0) => c"1.10",
            GL_SHADING_LANGUAGE_VERSION => c"1.20",
            GL_PROGRAM_ERROR_STRING_ARB => self.programs.error_string(),
            GL_EXTENSIONS => match level {
                Level::Full => EXTENSIONS,
                Level::Frozen => FROZEN_EXTENSIONS,
                Level::Strict(_) => c"",
            },
            _ => return Err(GlError::InvalidEnum("there is no string of this name")),
        };
        Ok(text.as_ptr().cast())
    }

    /// A count or flag of the framebuffer that is drawn into, by its `glGet` name.
    pub(super) fn framebuffer_value(&mut self, name: GLenum) -> u32 {
        self.query_framebuffer(name)
            .map_or(0, |values| values.first() as u32)
    }

    /// A colour that is kept as given, and reads as clamped while fragment colours are clamped
    /// (ARB_color_buffer_float, §6.1.2).
    pub(super) fn fragment_color<const N: usize>(&mut self, color: [f32; N]) -> Values {
        let fixed_point = self.framebuffer_value(GL_RGBA_FLOAT_MODE_ARB) == 0;
        if self.state.color.clamp_fragment_color.applies(fixed_point) {
            Values::color(color.map(|part| unit_range(part.into())))
        } else {
            Values::color(color)
        }
    }

    fn query_current(&mut self, name: GLenum) -> Option<Values> {
        let (unit, raster) = (self.state.texture.active, &self.state.raster_position);
        let current = &self.state.current;
        Some(match name {
            GL_CURRENT_COLOR => Values::color(current[Attribute::Color]),
            GL_CURRENT_SECONDARY_COLOR => Values::color(current[Attribute::SecondaryColor]),
            GL_CURRENT_INDEX => current[Attribute::Index][0].into(),
            GL_CURRENT_TEXTURE_COORDS => current[Attribute::tex_coord(unit)].into(),
            GL_CURRENT_NORMAL => {
                let [x, y, z, _] = current[Attribute::Normal];
                Values::color([x, y, z])
            }
            GL_CURRENT_FOG_COORD => current[Attribute::FogCoord][0].into(),
            GL_EDGE_FLAG => (current[Attribute::EdgeFlag][0] != 0.0).into(),
            GL_CURRENT_RASTER_POSITION => raster.window.into(),
            GL_CURRENT_RASTER_POSITION_VALID => raster.valid.into(),
            GL_CURRENT_RASTER_DISTANCE => raster.distance.into(),
            GL_CURRENT_RASTER_COLOR => Values::color(raster.color),
            GL_CURRENT_RASTER_SECONDARY_COLOR => Values::color(raster.secondary),
            GL_CURRENT_RASTER_INDEX => raster.index.into(),
            GL_CURRENT_RASTER_TEXTURE_COORDS => raster.tex[unit].into(),
            GL_ATTRIB_STACK_DEPTH => self.attrib_stack.depth().into(),
            _ => return None,
        })
    }

    fn query_fragment(&mut self, name: GLenum) -> Option<Values> {
        let State {
            fog,
            stencil,
            depth,
            color,
            ..
        } = &self.state;
        let face = stencil.faces[self.active_stencil_faces()[0]];
        let back = stencil.faces[Stencil::BACK];
        Some(match name {
            GL_POLYGON_OFFSET_BIAS_EXT => {
                (self.state.polygon.offset_units / self.depth_units()).into()
            }

            GL_FOG_COLOR => self.fragment_color(fog.color),
            GL_FOG_INDEX => fog.index.into(),
            GL_FOG_DENSITY => fog.density.into(),
            GL_FOG_START => fog.start.into(),
            GL_FOG_END => fog.end.into(),
            GL_FOG_MODE => fog.mode.into(),
            GL_FOG_COORD_SRC => fog.source.into(),
            GL_FOG_DISTANCE_MODE_NV => fog.distance.into(),

            GL_SCISSOR_BOX => origin_and_size(self.state.scissor.origin, self.state.scissor.size),
            GL_ALPHA_TEST_FUNC => color.alpha_func.into(),
            GL_ALPHA_TEST_REF => self.fragment_color([color.alpha_reference]),
            GL_STENCIL_FUNC => face.func.into(),
            GL_STENCIL_VALUE_MASK => face.value_mask.into(),
            GL_STENCIL_REF | GL_STENCIL_BACK_REF => {
                let greatest = (1 << self.framebuffer_value(GL_STENCIL_BITS)) - 1;
                let face = if name == GL_STENCIL_REF { face } else { back };
                face.reference.clamp(0, greatest).into()
            }
            GL_STENCIL_FAIL => face.fail.into(),
            GL_STENCIL_PASS_DEPTH_FAIL => face.depth_fail.into(),
            GL_STENCIL_PASS_DEPTH_PASS => face.depth_pass.into(),
            GL_ACTIVE_STENCIL_FACE_EXT => stencil.active_face.into(),
            GL_STENCIL_BACK_FUNC => back.func.into(),
            GL_STENCIL_BACK_VALUE_MASK => back.value_mask.into(),
            GL_STENCIL_BACK_FAIL => back.fail.into(),
            GL_STENCIL_BACK_PASS_DEPTH_FAIL => back.depth_fail.into(),
            GL_STENCIL_BACK_PASS_DEPTH_PASS => back.depth_pass.into(),
            GL_DEPTH_FUNC => depth.func.into(),
            GL_DEPTH_BOUNDS_EXT => Values::color(depth.bounds),
            GL_BLEND_SRC | GL_BLEND_SRC_RGB => color.blend.rgb.source.into(),
            GL_BLEND_DST | GL_BLEND_DST_RGB => color.blend.rgb.destination.into(),
            GL_BLEND_SRC_ALPHA => color.blend.alpha.source.into(),
            GL_BLEND_DST_ALPHA => color.blend.alpha.destination.into(),
            GL_BLEND_EQUATION_RGB => color.blend.rgb.equation.into(),
            GL_BLEND_EQUATION_ALPHA => color.blend.alpha.equation.into(),
            GL_BLEND_COLOR => self.fragment_color(color.blend.color),
            GL_LOGIC_OP_MODE => color.logic_op_mode.into(),
            GL_CLAMP_FRAGMENT_COLOR => color.clamp_fragment_color.into(),
            GL_CLAMP_READ_COLOR => color.clamp_read_color.into(),

            GL_INDEX_WRITEMASK => color.index_mask.into(),
            GL_COLOR_WRITEMASK => color.write_mask[0].into(),
            GL_DEPTH_WRITEMASK => depth.write.into(),
            GL_STENCIL_WRITEMASK => face.write_mask.into(),
            GL_STENCIL_BACK_WRITEMASK => back.write_mask.into(),
            GL_COLOR_CLEAR_VALUE => self.fragment_color(color.clear),
            GL_INDEX_CLEAR_VALUE => color.clear_index.into(),
            GL_DEPTH_CLEAR_VALUE => Values::color([depth.clear]),
            GL_STENCIL_CLEAR_VALUE => stencil.clear.into(),
            GL_ACCUM_CLEAR_VALUE => Values::color(self.state.accum_clear),
            _ => return None,
        })
    }
}

fn origin_and_size([x, y]: [i32; 2], [width, height]: [u32; 2]) -> Values {
    [x, y, width as i32, height as i32].into()
}

/// Whether the query reads the active unit's coordinate state (GL 2.1 §2.11.2).
fn is_of_texture_coordinates(state: &State, name: GLenum) -> bool {
    match name {
        GL_CURRENT_TEXTURE_COORDS
        | GL_CURRENT_RASTER_TEXTURE_COORDS
        | GL_TEXTURE_MATRIX
        | GL_TRANSPOSE_TEXTURE_MATRIX
        | GL_TEXTURE_STACK_DEPTH
        | GL_TEXTURE_GEN_S..=GL_TEXTURE_GEN_Q => true,
        GL_CURRENT_MATRIX_ARB
        | GL_TRANSPOSE_CURRENT_MATRIX_ARB
        | GL_CURRENT_MATRIX_STACK_DEPTH_ARB => state.transform.matrix_mode == MatrixMode::Texture,
        _ => false,
    }
}

fn geometry(state: &State, name: GLenum) -> Option<Values> {
    let State { lighting, eval, .. } = state;
    Some(match name {
        GL_VIEWPORT => origin_and_size(state.viewport.origin, state.viewport.size),
        GL_DEPTH_RANGE => Values::color(state.viewport.depth_range),
        GL_CLIP_ORIGIN => state.transform.clip_origin.into(),
        GL_CLIP_DEPTH_MODE => state.transform.clip_depth.into(),
        GL_MATRIX_MODE => state.transform.matrix_mode.into(),
        GL_ACTIVE_TEXTURE => (GL_TEXTURE0 + state.texture.active as GLenum).into(),
        GL_RENDER_MODE => state.render_mode.into(),

        GL_SHADE_MODEL => lighting.shade_model.into(),
        GL_PROVOKING_VERTEX => lighting.provoking_vertex.into(),
        GL_CLAMP_VERTEX_COLOR => lighting.clamp_vertex_color.into(),
        GL_COLOR_MATERIAL_PARAMETER => lighting.color_material.mode.into(),
        GL_COLOR_MATERIAL_FACE => lighting.color_material.face.into(),
        GL_LIGHT_MODEL_AMBIENT => Values::color(lighting.model.ambient),
        GL_LIGHT_MODEL_LOCAL_VIEWER => lighting.model.local_viewer.into(),
        GL_LIGHT_MODEL_TWO_SIDE => lighting.model.two_side.into(),
        GL_LIGHT_MODEL_COLOR_CONTROL => lighting.model.color_control.into(),

        GL_MAP1_GRID_DOMAIN => eval.grid1_domain.into(),
        GL_MAP2_GRID_DOMAIN => eval.grid2_domain.into(),
        GL_MAP1_GRID_SEGMENTS => eval.grid1_segments.into(),
        GL_MAP2_GRID_SEGMENTS => eval.grid2_segments.into(),
        _ => return None,
    })
}

fn rasterization(state: &State, name: GLenum) -> Option<Values> {
    let State {
        point,
        line,
        polygon,
        multisample,
        ..
    } = state;
    Some(match name {
        GL_POINT_SIZE => point.size.into(),
        GL_POINT_SIZE_MIN => point.min_size.into(),
        GL_POINT_SIZE_MAX => point.max_size.into(),
        GL_POINT_FADE_THRESHOLD_SIZE => point.fade_threshold.into(),
        GL_POINT_DISTANCE_ATTENUATION => point.attenuation.into(),
        GL_POINT_SPRITE_COORD_ORIGIN => point.sprite_origin.into(),
        GL_LINE_WIDTH => line.width.into(),
        GL_LINE_STIPPLE_PATTERN => line.stipple_pattern.into(),
        GL_LINE_STIPPLE_REPEAT => line.stipple_repeat.into(),
        GL_CULL_FACE_MODE => polygon.cull_face.into(),
        GL_FRONT_FACE => polygon.front_face.into(),
        GL_POLYGON_MODE => polygon.mode.into(),
        GL_POLYGON_OFFSET_FACTOR => polygon.offset_factor.into(),
        GL_POLYGON_OFFSET_UNITS => polygon.offset_units.into(),
        GL_SAMPLE_COVERAGE_VALUE => multisample.coverage_value.into(),
        GL_SAMPLE_COVERAGE_INVERT => multisample.coverage_invert.into(),
        _ => return None,
    })
}

fn pixel_modes(state: &State, name: GLenum) -> Option<Values> {
    let State {
        pixel,
        pack,
        unpack,
        ..
    } = state;
    // GL names the six modes of OpenGL 1.0 in this order, for packing and for unpacking.
    let store = |store: &PixelStore, first: GLenum| -> Values {
        let PixelStore {
            row_length,
            skip_rows,
            skip_pixels,
            alignment,
            ..
        } = *store;
        let (swap, lsb) = (store.swap_bytes.into(), store.lsb_first.into());
        [swap, lsb, row_length, skip_rows, skip_pixels, alignment][(name - first) as usize].into()
    };
    // The imaging subset names four scales, then four biases.
    let scale_or_bias = |ScaleBias { scale, bias }, first: GLenum| -> Values {
        [scale, bias].as_flattened()[(name - first) as usize].into()
    };
    Some(match name {
        GL_UNPACK_SWAP_BYTES..=GL_UNPACK_ALIGNMENT => store(unpack, GL_UNPACK_SWAP_BYTES),
        GL_UNPACK_IMAGE_HEIGHT => unpack.image_height.into(),
        GL_UNPACK_SKIP_IMAGES => unpack.skip_images.into(),
        GL_PACK_SWAP_BYTES..=GL_PACK_ALIGNMENT => store(pack, GL_PACK_SWAP_BYTES),
        GL_PACK_IMAGE_HEIGHT => pack.image_height.into(),
        GL_PACK_SKIP_IMAGES => pack.skip_images.into(),
        GL_PACK_INVERT_MESA => pack.invert.into(),

        GL_MAP_COLOR => pixel.map_color.into(),
        GL_MAP_STENCIL => pixel.map_stencil.into(),
        GL_INDEX_SHIFT => pixel.index_shift.into(),
        GL_INDEX_OFFSET => pixel.index_offset.into(),
        GL_RED_SCALE => pixel.color.scale[0].into(),
        GL_GREEN_SCALE => pixel.color.scale[1].into(),
        GL_BLUE_SCALE => pixel.color.scale[2].into(),
        GL_ALPHA_SCALE => pixel.color.scale[3].into(),
        GL_DEPTH_SCALE => pixel.depth_scale.into(),
        GL_RED_BIAS => pixel.color.bias[0].into(),
        GL_GREEN_BIAS => pixel.color.bias[1].into(),
        GL_BLUE_BIAS => pixel.color.bias[2].into(),
        GL_ALPHA_BIAS => pixel.color.bias[3].into(),
        GL_DEPTH_BIAS => pixel.depth_bias.into(),
        GL_POST_CONVOLUTION_RED_SCALE..=GL_POST_CONVOLUTION_ALPHA_BIAS => {
            scale_or_bias(pixel.post_convolution, GL_POST_CONVOLUTION_RED_SCALE)
        }
        GL_POST_COLOR_MATRIX_RED_SCALE..=GL_POST_COLOR_MATRIX_ALPHA_BIAS => {
            scale_or_bias(pixel.post_color_matrix, GL_POST_COLOR_MATRIX_RED_SCALE)
        }
        GL_ZOOM_X => pixel.zoom[0].into(),
        GL_ZOOM_Y => pixel.zoom[1].into(),
        _ => return None,
    })
}

fn limit(name: GLenum) -> Option<Values> {
    Some(match name {
        GL_MAX_LIGHTS => MAX_LIGHTS.into(),
        GL_MAX_CLIP_PLANES => MAX_CLIP_PLANES.into(),
        GL_MAX_MODELVIEW_STACK_DEPTH
        | GL_MAX_PROJECTION_STACK_DEPTH
        | GL_MAX_TEXTURE_STACK_DEPTH
        | GL_MAX_COLOR_MATRIX_STACK_DEPTH
        | GL_MAX_PROGRAM_MATRIX_STACK_DEPTH_ARB => MAX_MATRIX_STACK_DEPTH.into(),
        GL_MAX_ATTRIB_STACK_DEPTH | GL_MAX_CLIENT_ATTRIB_STACK_DEPTH => {
            MAX_ATTRIB_STACK_DEPTH.into()
        }
        GL_MAX_NAME_STACK_DEPTH => MAX_NAME_STACK_DEPTH.into(),
        GL_MAX_LIST_NESTING => MAX_LIST_NESTING.into(),
        GL_MAX_EVAL_ORDER => MAX_EVAL_ORDER.into(),
        GL_MAX_PIXEL_MAP_TABLE => MAX_PIXEL_MAP_TABLE.into(),
        GL_SUBPIXEL_BITS => SUBPIXEL_BITS.into(),
        GL_MAX_TEXTURE_SIZE | GL_MAX_CUBE_MAP_TEXTURE_SIZE | GL_MAX_RECTANGLE_TEXTURE_SIZE => {
            MAX_TEXTURE_SIZE.into()
        }
        GL_MAX_3D_TEXTURE_SIZE => MAX_3D_TEXTURE_SIZE.into(),
        GL_MAX_TEXTURE_UNITS | GL_MAX_TEXTURE_COORDS => MAX_TEXTURE_UNITS.into(),
        GL_MAX_TEXTURE_IMAGE_UNITS | GL_MAX_VERTEX_TEXTURE_IMAGE_UNITS => {
            MAX_TEXTURE_IMAGE_UNITS.into()
        }
        GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS => MAX_COMBINED_TEXTURE_IMAGE_UNITS.into(),
        GL_MAX_VERTEX_UNIFORM_COMPONENTS | GL_MAX_FRAGMENT_UNIFORM_COMPONENTS => {
            MAX_UNIFORM_COMPONENTS.into()
        }
        GL_MAX_VERTEX_ATTRIBS => MAX_VERTEX_ATTRIBS.into(),
        GL_MAX_VARYING_FLOATS => MAX_VARYING_FLOATS.into(),
        GL_MAX_PROGRAM_MATRICES_ARB => MAX_PROGRAM_MATRICES.into(),
        GL_MAX_TEXTURE_LOD_BIAS => MAX_TEXTURE_LOD_BIAS.into(),
        GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT => MAX_ANISOTROPY.into(),
        GL_MAX_VIEWPORT_DIMS => [MAX_VIEWPORT_SIZE; 2].into(),
        GL_MAX_RENDERBUFFER_SIZE => MAX_VIEWPORT_SIZE.into(),
        GL_MAX_DRAW_BUFFERS | GL_MAX_COLOR_ATTACHMENTS => MAX_DRAW_BUFFERS.into(),
        GL_ALIASED_POINT_SIZE_RANGE => [1.0, MAX_POINT_SIZE].into(),
        GL_ALIASED_LINE_WIDTH_RANGE => [1.0, MAX_LINE_WIDTH].into(),
        GL_SMOOTH_POINT_SIZE_RANGE => [SMOOTH_GRANULARITY, MAX_POINT_SIZE].into(),
        GL_SMOOTH_LINE_WIDTH_RANGE => [SMOOTH_GRANULARITY, MAX_LINE_WIDTH].into(),
        GL_SMOOTH_POINT_SIZE_GRANULARITY | GL_SMOOTH_LINE_WIDTH_GRANULARITY => {
            SMOOTH_GRANULARITY.into()
        }
        GL_QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION => true.into(),
        _ => return None,
    })
}
