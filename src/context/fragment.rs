//! Fog, the per-fragment operations, masks and clear values (GL 1.5 §3.10 to §4.2).

use super::transform::checked_size;
use super::{Context, unit_range};
use crate::command::Params;
use crate::enums::{BlendEquation, BlendFactor, Face, Side};
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::limits::MAX_DRAW_BUFFERS;
use crate::state::{Dirty, Scissor, Stencil, StencilFace};

#[inline(always)]
fn blend_factors(source: GLenum, destination: GLenum) -> GlResult<(BlendFactor, BlendFactor)> {
    let (source, destination) = (source.try_into()?, destination.try_into()?);
    GlError::InvalidEnum("GL_SRC_ALPHA_SATURATE is a source factor only")
        .unless(destination != BlendFactor::SrcAlphaSaturate)?;
    Ok((source, destination))
}

impl Context {
    pub(crate) fn fog(&mut self, name: GLenum, params: Params) -> GlResult {
        let mut fog = self.state.fog;
        match name {
            GL_FOG_MODE => fog.mode = params.enumerant()?,
            GL_FOG_COLOR => fog.color = params.color()?,
            GL_FOG_INDEX => fog.index = params.float()?,
            GL_FOG_DENSITY => fog.density = params.not_negative()?,
            GL_FOG_START => fog.start = params.float()?,
            GL_FOG_END => fog.end = params.float()?,
            GL_FOG_COORD_SRC => fog.source = params.enumerant()?,
            GL_FOG_DISTANCE_MODE_NV => fog.distance = params.enumerant()?,
            _ => return Err(GlError::InvalidEnum("not a parameter of fog")),
        }
        self.set(Dirty::FRAGMENT, fog, |state| &mut state.fog)
    }

    pub(crate) fn scissor(&mut self, [x, y, width, height]: [i32; 4]) -> GlResult {
        let scissor = Scissor {
            origin: [x, y],
            size: checked_size([width, height])?,
            ..self.state.scissor
        };
        self.set(Dirty::FRAGMENT, scissor, |state| &mut state.scissor)
    }

    pub(crate) fn alpha_func(&mut self, func: GLenum, reference: f32) -> GlResult {
        self.set(Dirty::FRAGMENT, func.try_into()?, |state| {
            &mut state.color.alpha_func
        })?;
        self.set(Dirty::FRAGMENT, reference, |state| {
            &mut state.color.alpha_reference
        })
    }

    fn edit_stencil(&mut self, faces: &[usize], change: impl Fn(&mut StencilFace)) -> GlResult {
        let mut changed = self.state.stencil.faces;
        faces.iter().for_each(|&face| change(&mut changed[face]));
        self.set(Dirty::FRAGMENT, changed, |state| &mut state.stencil.faces)
    }

    /// The faces that the plain stencil commands set. The first is the one that `glGet` reads.
    pub(super) fn active_stencil_faces(&self) -> &'static [usize] {
        match self.state.stencil.active_face {
            Side::Front => &[Stencil::FRONT, Stencil::BACK],
            Side::Back => &[Stencil::TWO_SIDE_BACK],
        }
    }

    pub(crate) fn active_stencil_face(&mut self, side: GLenum) -> GlResult {
        self.set(Dirty::NONE, side.try_into()?, |state| {
            &mut state.stencil.active_face
        })
    }

    pub(crate) fn stencil_func(&mut self, func: GLenum, reference: i32, mask: u32) -> GlResult {
        self.set_stencil_func(self.active_stencil_faces(), func, reference, mask)
    }

    fn set_stencil_func(
        &mut self,
        faces: &[usize],
        func: GLenum,
        reference: i32,
        mask: u32,
    ) -> GlResult {
        let test = (func.try_into()?, reference, mask);
        self.edit_stencil(faces, |face| {
            (face.func, face.reference, face.value_mask) = test;
        })
    }

    pub(crate) fn stencil_func_separate(
        &mut self,
        face: GLenum,
        func: GLenum,
        reference: i32,
        mask: u32,
    ) -> GlResult {
        self.set_stencil_func(separate_faces(face)?, func, reference, mask)
    }

    /// `glStencilFuncSeparateATI`.
    pub(crate) fn stencil_func_of_each_face(
        &mut self,
        [front, back]: [GLenum; 2],
        reference: i32,
        mask: u32,
    ) -> GlResult {
        let funcs = [
            (Stencil::FRONT, front.try_into()?),
            (Stencil::BACK, back.try_into()?),
        ];
        funcs.into_iter().try_for_each(|(index, func)| {
            self.edit_stencil(&[index], |face| {
                (face.func, face.reference, face.value_mask) = (func, reference, mask);
            })
        })
    }

    pub(crate) fn stencil_op(&mut self, ops: [GLenum; 3]) -> GlResult {
        self.set_stencil_ops(self.active_stencil_faces(), ops)
    }

    pub(crate) fn stencil_op_separate(&mut self, face: GLenum, ops: [GLenum; 3]) -> GlResult {
        self.set_stencil_ops(separate_faces(face)?, ops)
    }

    fn set_stencil_ops(&mut self, faces: &[usize], ops: [GLenum; 3]) -> GlResult {
        let ops = (ops[0].try_into()?, ops[1].try_into()?, ops[2].try_into()?);
        self.edit_stencil(faces, |face| {
            (face.fail, face.depth_fail, face.depth_pass) = ops
        })
    }

    pub(crate) fn stencil_mask(&mut self, mask: u32) -> GlResult {
        self.edit_stencil(self.active_stencil_faces(), |face| face.write_mask = mask)
    }

    pub(crate) fn stencil_mask_separate(&mut self, face: GLenum, mask: u32) -> GlResult {
        self.edit_stencil(separate_faces(face)?, |face| face.write_mask = mask)
    }

    pub(crate) fn depth_func(&mut self, func: GLenum) -> GlResult {
        self.set(Dirty::FRAGMENT, func.try_into()?, |state| {
            &mut state.depth.func
        })
    }

    pub(crate) fn depth_bounds(&mut self, min: f64, max: f64) -> GlResult {
        if min > max {
            return Err(GlError::InvalidValue(
                "the lower bound is above the upper one",
            ));
        }
        self.set(Dirty::FRAGMENT, [min, max].map(unit_range), |state| {
            &mut state.depth.bounds
        })
    }

    /// Takes the source and destination factors of RGB, then those of alpha.
    #[inline(always)]
    pub(crate) fn blend_func(&mut self, factors: [GLenum; 4]) -> GlResult {
        let rgb = blend_factors(factors[0], factors[1])?;
        let alpha = match (factors[0], factors[1]) == (factors[2], factors[3]) {
            true => rgb,
            false => blend_factors(factors[2], factors[3])?,
        };
        let blend = &self.state.color.blend;
        if (blend.rgb.source, blend.rgb.destination) != rgb
            || (blend.alpha.source, blend.alpha.destination) != alpha
        {
            let blend = &mut self.edit(Dirty::FRAGMENT_SWITCH).color.blend;
            (blend.rgb.source, blend.rgb.destination) = rgb;
            (blend.alpha.source, blend.alpha.destination) = alpha;
        }
        Ok(())
    }

    pub(crate) fn blend_equation(&mut self, equation: GLenum) -> GlResult {
        self.set_blend_equations([equation.try_into()?; 2])
    }

    pub(crate) fn blend_equation_separate(&mut self, rgb: GLenum, alpha: GLenum) -> GlResult {
        let equations = [rgb.try_into()?, alpha.try_into()?];
        GlError::InvalidEnum("only glBlendEquation takes GL_LOGIC_OP")
            .unless(!equations.contains(&BlendEquation::LogicOp))?;
        self.set_blend_equations(equations)
    }

    fn set_blend_equations(&mut self, [rgb, alpha]: [BlendEquation; 2]) -> GlResult {
        self.set(Dirty::FRAGMENT, rgb, |state| {
            &mut state.color.blend.rgb.equation
        })?;
        self.set(Dirty::FRAGMENT, alpha, |state| {
            &mut state.color.blend.alpha.equation
        })
    }

    pub(crate) fn blend_color(&mut self, color: [f32; 4]) -> GlResult {
        self.set(Dirty::FRAGMENT, color, |state| &mut state.color.blend.color)
    }

    /// `glLogicOp` (GL 1.5 §4.1.10).
    pub(crate) fn logic_op(&mut self, op: GLenum) -> GlResult {
        self.set(Dirty::FRAGMENT, op.try_into()?, |state| {
            &mut state.color.logic_op_mode
        })
    }

    pub(crate) fn clamp_color(&mut self, target: GLenum, clamp: GLenum) -> GlResult {
        let clamp = clamp.try_into()?;
        match target {
            GL_CLAMP_VERTEX_COLOR => self.set(Dirty::LIGHTING | Dirty::FRAGMENT, clamp, |state| {
                &mut state.lighting.clamp_vertex_color
            }),
            GL_CLAMP_FRAGMENT_COLOR => self.set(Dirty::FRAGMENT, clamp, |state| {
                &mut state.color.clamp_fragment_color
            }),
            GL_CLAMP_READ_COLOR => self.set(Dirty::NONE, clamp, |state| {
                &mut state.color.clamp_read_color
            }),
            _ => Err(GlError::InvalidEnum(
                "not a stage at which colours are clamped",
            )),
        }
    }

    pub(crate) fn color_mask(&mut self, mask: [GLboolean; 4]) -> GlResult {
        let masks = [mask.map(|flag| flag != 0); MAX_DRAW_BUFFERS];
        self.set(Dirty::FRAGMENT, masks, |state| &mut state.color.write_mask)
    }

    pub(crate) fn color_mask_indexed(&mut self, index: u32, mask: [GLboolean; 4]) -> GlResult {
        let (index, mask) = (draw_buffer_index(index)?, mask.map(|flag| flag != 0));
        self.set(Dirty::FRAGMENT, mask, |state| {
            &mut state.color.write_mask[index]
        })
    }

    pub(crate) fn index_mask(&mut self, mask: u32) -> GlResult {
        self.set(Dirty::FRAGMENT, mask, |state| &mut state.color.index_mask)
    }

    pub(crate) fn depth_mask(&mut self, flag: GLboolean) -> GlResult {
        self.set(Dirty::FRAGMENT_SWITCH, flag != 0, |state| {
            &mut state.depth.write
        })
    }

    pub(crate) fn clear_color(&mut self, color: [f32; 4]) -> GlResult {
        self.set(Dirty::NONE, color, |state| &mut state.color.clear)
    }

    pub(crate) fn clear_index(&mut self, index: f32) -> GlResult {
        self.set(Dirty::NONE, index, |state| &mut state.color.clear_index)
    }

    pub(crate) fn clear_depth(&mut self, depth: f64) -> GlResult {
        self.set(Dirty::NONE, unit_range(depth), |state| {
            &mut state.depth.clear
        })
    }

    pub(crate) fn clear_stencil(&mut self, value: i32) -> GlResult {
        self.set(Dirty::NONE, value, |state| &mut state.stencil.clear)
    }

    pub(crate) fn clear_accum(&mut self, color: [f32; 4]) -> GlResult {
        let color = color.map(|part| {
            if part.is_nan() {
                0.0
            } else {
                part.clamp(-1.0, 1.0)
            }
        });
        self.set(Dirty::NONE, color, |state| &mut state.accum_clear)
    }
}

/// The stencil faces that a command of OpenGL 2.0 sets.
fn separate_faces(face: GLenum) -> GlResult<&'static [usize]> {
    Ok(match Face::try_from(face)? {
        Face::Front => &[Stencil::FRONT],
        Face::Back => &[Stencil::BACK],
        Face::FrontAndBack => &[Stencil::FRONT, Stencil::BACK],
    })
}

pub(super) fn draw_buffer_index(index: u32) -> GlResult<usize> {
    let index = index as usize;
    GlError::InvalidValue("there is no such draw buffer").unless(index < MAX_DRAW_BUFFERS)?;
    Ok(index)
}
