//! The matrix commands and stacks (GL 1.5 §2.11.2).

use super::Context;
use crate::command::Values;
use crate::enums::MatrixMode;
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::limits::*;
use crate::math::Matrix;
use crate::state::{Dirty, State};

/// The entries below the top of each stack.
#[derive(Default)]
pub(super) struct Stacks {
    modelview: Vec<Matrix>,
    projection: Vec<Matrix>,
    texture: [Vec<Matrix>; MAX_TEXTURE_UNITS],
    color: Vec<Matrix>,
    program: [Vec<Matrix>; MAX_PROGRAM_MATRICES],
}

/// Fails if the current stack is that of a texture unit which has none.
#[inline]
fn top(state: &mut State) -> GlResult<&mut Matrix> {
    let matrices = &mut state.matrices;
    Ok(match state.transform.matrix_mode {
        MatrixMode::Modelview => &mut matrices.modelview,
        MatrixMode::Projection => &mut matrices.projection,
        MatrixMode::Texture => &mut matrices.texture[state.texture.coordinate_unit()?],
        MatrixMode::Color => &mut matrices.color,
        MatrixMode::Program(index) => &mut matrices.program[usize::from(index)],
    })
}

impl Context {
    /// The current stack without its top.
    #[inline]
    fn stack(&mut self) -> GlResult<&mut Vec<Matrix>> {
        let stacks = &mut self.matrix_stacks;
        Ok(match self.state.transform.matrix_mode {
            MatrixMode::Modelview => &mut stacks.modelview,
            MatrixMode::Projection => &mut stacks.projection,
            MatrixMode::Texture => &mut stacks.texture[self.state.texture.coordinate_unit()?],
            MatrixMode::Color => &mut stacks.color,
            MatrixMode::Program(index) => &mut stacks.program[usize::from(index)],
        })
    }

    pub(crate) fn matrix_mode(&mut self, mode: GLenum) -> GlResult {
        self.check_offered(mode)?;
        self.set(Dirty::NONE, mode.try_into()?, |state| {
            &mut state.transform.matrix_mode
        })
    }

    #[inline(always)]
    pub(crate) fn load_matrix(&mut self, matrix: Matrix) -> GlResult {
        if self.state.transform.matrix_mode != MatrixMode::Modelview {
            return self.load_any_matrix(&matrix);
        }
        if !self.state.matrices.modelview.is_like(&matrix) {
            self.edit(Dirty::MATRICES).matrices.modelview = matrix;
        }
        Ok(())
    }

    /// `load_matrix`, for one that is in memory anyway. Inlined, it would be copied in 16 pieces.
    #[inline(never)]
    fn load_any_matrix(&mut self, matrix: &Matrix) -> GlResult {
        let dirty = match self.state.transform.matrix_mode {
            MatrixMode::Texture => Dirty::TRANSFORM,
            MatrixMode::Color => Dirty::NONE,
            _ => Dirty::MATRICES,
        };
        if !top(&mut self.state)?.is_like(matrix) {
            *top(self.edit(dirty))? = *matrix;
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn mult_matrix(&mut self, matrix: Matrix) -> GlResult {
        let product = *top(&mut self.state)? * matrix;
        self.load_matrix(product)
    }

    /// Takes left, right, bottom, top, near and far, as does `ortho`.
    pub(crate) fn frustum(&mut self, planes: [f64; 6]) -> GlResult {
        let [.., near, far] = planes;
        if near <= 0.0 || far <= 0.0 {
            return Err(GlError::InvalidValue(
                "the near and far distances must be positive",
            ));
        }
        check_volume(planes)?;
        self.mult_matrix(Matrix::frustum(planes))
    }

    pub(crate) fn ortho(&mut self, planes: [f64; 6]) -> GlResult {
        check_volume(planes)?;
        self.mult_matrix(Matrix::ortho(planes))
    }

    pub(crate) fn push_matrix(&mut self) -> GlResult {
        let matrix = *top(&mut self.state)?;
        let below = self.stack()?;
        GlError::StackOverflow("the matrix stack is full")
            .unless(below.len() + 1 < MAX_MATRIX_STACK_DEPTH)?;
        below.push(matrix);
        Ok(())
    }

    #[inline]
    pub(crate) fn pop_matrix(&mut self) -> GlResult {
        let matrix = self.stack()?.pop();
        self.load_any_matrix(
            matrix
                .as_ref()
                .ok_or(GlError::StackUnderflow("no matrix has been pushed"))?,
        )
    }

    pub(super) fn query_matrices(&mut self, name: GLenum) -> Option<Values> {
        let (tops, below) = (&self.state.matrices, &self.matrix_stacks);
        let unit = self.state.texture.active;
        Some(match name {
            GL_MODELVIEW_MATRIX => tops.modelview.into(),
            GL_PROJECTION_MATRIX => tops.projection.into(),
            GL_TEXTURE_MATRIX => tops.texture[unit].into(),
            GL_COLOR_MATRIX => tops.color.into(),
            GL_TRANSPOSE_MODELVIEW_MATRIX => tops.modelview.transposed().into(),
            GL_TRANSPOSE_PROJECTION_MATRIX => tops.projection.transposed().into(),
            GL_TRANSPOSE_TEXTURE_MATRIX => tops.texture[unit].transposed().into(),
            GL_TRANSPOSE_COLOR_MATRIX => tops.color.transposed().into(),
            GL_MODELVIEW_STACK_DEPTH => (below.modelview.len() + 1).into(),
            GL_PROJECTION_STACK_DEPTH => (below.projection.len() + 1).into(),
            GL_TEXTURE_STACK_DEPTH => (below.texture[unit].len() + 1).into(),
            GL_COLOR_MATRIX_STACK_DEPTH => (below.color.len() + 1).into(),
            GL_CURRENT_MATRIX_ARB => (*top(&mut self.state).ok()?).into(),
            GL_TRANSPOSE_CURRENT_MATRIX_ARB => top(&mut self.state).ok()?.transposed().into(),
            GL_CURRENT_MATRIX_STACK_DEPTH_ARB => (self.stack().ok()?.len() + 1).into(),
            _ => return None,
        })
    }
}

fn check_volume([left, right, bottom, top, near, far]: [f64; 6]) -> GlResult {
    GlError::InvalidValue("two opposite planes are in the same place")
        .unless(left != right && bottom != top && near != far)
}
