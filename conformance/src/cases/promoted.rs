//! Extensions that say what a later version or another extension says. Each repeats the cases for
//! that feature, through its own entry points.

use super::state::expect_commands_exist;
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    for (extension, originals) in REPEATED {
        originals
            .split(' ')
            .for_each(|original| suite.repeat_for(extension, original));
    }
    for &(version, section, original) in IN_THE_CORE {
        suite.repeat_since(version, section, original);
    }
    for extension in suite.extensions() {
        if !commands_of(extension).is_empty() {
            suite.add(
                extension,
                RGBA,
                &format!("{extension}_commands_exist"),
                move || expect_commands_exist(extension),
            );
        }
    }
}

#[rustfmt::skip]
const IN_THE_CORE: &[(u32, &str, &str)] = &[
    (20, "2.1/3.3.1", "points/sprite-coordinates"),
    (20, "2.1/3.8.10", "texture-extensions/odd-sized-mipmaps"),
    (20, "2.1/4.1.8", "blending/separate-equations"),
    (20, "2.1/4.2.1", "framebuffer/every-draw-buffer-gets-the-colour"),
    (21, "2.1/3.8.15", "texture-extensions/srgb-is-decoded"),
    (21, "2.1/6.1.13", "buffers/pixel-buffers"),
    (21, "2.1/6.1.13", "buffers/pixel-buffer-limits"),
];

#[rustfmt::skip]
const REPEATED: &[(&str, &str)] = &[
    ("EXT_texture", "texture-image/internal-formats"),
    ("EXT_texture_object", "texture-objects/object-names texture-objects/priorities"),
    ("EXT_subtexture", "texture-image/sub-images"),
    ("EXT_copy_texture", "texture-image/copies"),
    ("EXT_texture3D", "texture-image/volume-layouts texture-sampling/repeat-volume"),
    ("EXT_bgra", "pixel-formats/reversed-orders"),
    ("EXT_packed_pixels", "pixel-formats/first-packed-types"),
    ("EXT_rescale_normal", "transform/rescaling"),
    ("EXT_separate_specular_color", "lighting/separate-specular-colour"),
    ("EXT_texture_edge_clamp", "texture-sampling/clamp-to-edge"),
    ("SGIS_texture_edge_clamp", "texture-sampling/clamp-to-edge"),
    ("SGIS_texture_lod", "texture-sampling/level-limits"),
    ("EXT_draw_range_elements", "arrays/range-draws"),
    ("ARB_imaging", "blending/constant-factors blending/subtraction"),
    ("EXT_blend_color", "blending/constant-factors"),
    ("EXT_blend_minmax", "blending/minimum-and-maximum"),
    ("EXT_blend_subtract", "blending/subtraction"),
    ("ARB_multitexture", "vertex/multitexture-coordinate-forms arrays/each-unit-has-an-array"),
    ("ARB_multisample", "multisample/controls-need-a-multisample-buffer"),
    ("ARB_texture_compression", "texture-image/generic-compression"),
    ("ARB_texture_cube_map", "texture-sampling/cube-faces transform/reflection-and-normal-maps"),
    ("ARB_texture_border_clamp", "texture-sampling/clamp-to-border"),
    ("SGIS_texture_border_clamp", "texture-sampling/clamp-to-border"),
    ("ARB_texture_env_add", "texture-environment/add"),
    ("EXT_texture_env_add", "texture-environment/add"),
    ("ARB_texture_env_combine", "texture-environment/combine"),
    ("ARB_texture_env_dot3", "texture-environment/dot3"),
    ("ARB_transpose_matrix", "transform/transposed-matrices"),
    ("SGIS_generate_mipmap", "texture-sampling/automatic-mipmaps"),
    ("NV_blend_square", "blending/squares"),
    ("ARB_depth_texture", "texture-sampling/depth-modes"),
    ("ARB_shadow", "texture-sampling/shadows"),
    ("EXT_fog_coord", "vertex/fog-coordinate-forms arrays/fog-coordinate-array"),
    ("EXT_multi_draw_arrays", "arrays/multiple-draws"),
    ("ARB_point_parameters", "points/size-limits"),
    ("EXT_point_parameters", "points/size-limits"),
    ("EXT_secondary_color", "vertex/secondary-colour-forms arrays/secondary-colour-array"),
    ("EXT_blend_func_separate", "blending/separate-factors"),
    ("EXT_stencil_wrap", "fragment-tests/stencil-wraps"),
    ("ARB_texture_env_crossbar", "texture-environment/crossbar"),
    ("EXT_texture_lod_bias", "texture-sampling/unit-bias"),
    ("ARB_texture_mirrored_repeat", "texture-sampling/mirrored-repeat"),
    ("ARB_window_pos", "vertex/window-position-forms"),
    ("ARB_vertex_buffer_object", "buffers/names buffers/mapping buffers/arrays-keep-their-buffer"),
    ("ARB_occlusion_query",
        "fragment-tests/samples-are-counted fragment-tests/query-names-and-errors"),
    ("EXT_shadow_funcs", "texture-sampling/every-shadow-function"),
    ("EXT_framebuffer_object",
        "framebuffer/names-and-bindings framebuffer/render-to-levels-faces-and-slices"),
    ("EXT_framebuffer_blit", "framebuffer/blits"),
    ("EXT_framebuffer_multisample", "multisample/logic-op-by-sample"),
    ("EXT_packed_depth_stencil", "framebuffer/depth-and-stencil-attachments"),
    ("ATI_draw_buffers", "framebuffer/every-draw-buffer-gets-the-colour"),
    ("EXT_framebuffer_sRGB", "logic-op-formats/srgb-blends-in-linear-light"),
    ("EXT_pixel_buffer_object", "buffers/pixel-buffers"),
    ("ARB_texture_compression_rgtc", "texture-extensions/rgtc-blocks"),
    ("ARB_texture_swizzle", "texture-extensions/swizzles"),
    ("EXT_provoking_vertex", "begin-end/first-vertex-convention"),
    ("ARB_shading_language_100", "shader-objects/language-version"),
    ("ARB_fragment_shader", "shader-stages/discarded-fragments-touch-nothing"),
    ("ARB_vertex_shader", "generic-attributes/every-form generic-attributes/bindings-wait-for-the-link"),
    ("ARB_shader_objects", "uniforms/each-command-loads-its-own-type uniforms/active-uniforms"),
];
