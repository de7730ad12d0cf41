//! `glUniform` and `glGetUniform` (GL 2.1 §2.15.3, §6.1.14).

use std::sync::atomic::Ordering::Relaxed;

use crate::command::Values;
use crate::command::arguments::NULL_POINTER;
use crate::context::Context;
use crate::error::{GlError, GlResult};
use crate::gl::GLboolean;
use crate::limits::{MAX_COMBINED_TEXTURE_IMAGE_UNITS, MAX_UNIFORM_COMPONENTS};
use crate::shader::glsl::{Basic, Scalar};
use crate::state::Dirty;
use crate::sys::memory::try_copy;

/// A `GLfloat` or a `GLint` in the caller's memory, which need not be aligned.
type Word = [u8; 4];

/// The type in the name of a `glUniform` command.
#[derive(Clone, Copy)]
pub struct Form {
    ty: Basic,
    /// Whether a matrix comes row by row.
    transpose: bool,
}

impl Form {
    pub fn floats(size: u8) -> Self {
        Self {
            ty: Basic::Vector(Scalar::Float, size),
            transpose: false,
        }
    }

    pub fn ints(size: u8) -> Self {
        Self {
            ty: Basic::Vector(Scalar::Int, size),
            transpose: false,
        }
    }

    pub fn matrix(columns: u8, rows: u8, transpose: GLboolean) -> Self {
        Self {
            ty: Basic::Matrix { columns, rows },
            transpose: transpose != 0,
        }
    }

    fn loads(self, uniform: Basic) -> bool {
        match (self.ty, uniform) {
            (Basic::Vector(_, size), Basic::Vector(Scalar::Bool, wanted)) => size == wanted,
            (given, Basic::Sampler(_)) => given == Basic::Vector(Scalar::Int, 1),
            (given, _) => given == uniform,
        }
    }

    /// Component `index` of a uniform, as the store holds it, from one element of this form.
    #[inline]
    fn component(self, uniform: Basic, element: &[Word], index: usize) -> u32 {
        let word = |index: usize| u32::from_ne_bytes(element[index]);
        match (self.ty, uniform) {
            (Basic::Matrix { columns, rows }, _) if self.transpose => {
                let (columns, rows) = (usize::from(columns), usize::from(rows));
                word(index % rows * columns + index / rows)
            }
            (Basic::Vector(Scalar::Float, _), Basic::Vector(Scalar::Bool, _)) => {
                (f32::from_bits(word(index)) != 0.0).into()
            }
            (_, Basic::Vector(Scalar::Bool, _)) => (word(index) != 0).into(),
            _ => word(index),
        }
    }
}

impl Context {
    pub(crate) fn uniform<const N: usize>(
        &mut self,
        location: i32,
        form: Form,
        value: [Word; N],
    ) -> GlResult {
        self.load_uniform(location, form, &value)
    }

    /// # Safety
    ///
    /// `values` is null, or has `count` elements of this form.
    pub(crate) unsafe fn uniform_array(
        &mut self,
        location: i32,
        form: Form,
        count: i32,
        values: *const Word,
    ) -> GlResult {
        self.outside_begin_end_unless_compiling()?;
        let count =
            usize::try_from(count).map_err(|_| GlError::InvalidValue("the count is negative"))?;
        // No array is longer, and what lies past its end is ignored.
        let words = count.min(MAX_UNIFORM_COMPONENTS) * form.ty.words();
        let values = match values.is_null() {
            true => NULL_POINTER
                .unless(count == 0 || location == -1)
                .map(|()| &[][..])?,
            // SAFETY: the caller's promise.
            false => unsafe { std::slice::from_raw_parts(values, words) },
        };
        if !self.is_compiling() {
            return self.load_uniform(location, form, values);
        }
        let copy = try_copy(values)?;
        self.submit_call("glUniform", move |context| {
            context.load_uniform(location, form, &copy)
        })
    }

    fn load_uniform(&mut self, location: i32, form: Form, values: &[Word]) -> GlResult {
        let in_use = self.programs.in_use.as_mut();
        let in_use = in_use.ok_or(GlError::InvalidOperation("no program is in use"))?;
        if location == -1 {
            return Ok(());
        }
        let executable = &in_use.executable;
        let slot = executable.slot(location)?;
        GlError::InvalidOperation("the command's type or size is not that of the uniform")
            .unless(form.loads(slot.ty))?;
        let size = slot.ty.words();
        GlError::InvalidOperation("the count is above 1, but the uniform is not an array")
            .unless(values.len() <= size || slot.remaining.is_some())?;
        let values = &values[..values.len().min(slot.remaining.unwrap_or(1) * size)];
        let is_sampler = matches!(slot.ty, Basic::Sampler(_));
        let is_unit =
            |&word| (u32::from_ne_bytes(word) as usize) < MAX_COMBINED_TEXTURE_IMAGE_UNITS;
        GlError::InvalidValue("there is no such texture unit")
            .unless(!is_sampler || values.iter().all(is_unit))?;

        let mut changed = false;
        let mut store = executable.store.lock();
        let elements = store[slot.offset..].chunks_exact_mut(size);
        for (stored, element) in elements.zip(values.chunks_exact(size)) {
            for (index, stored) in stored.iter_mut().enumerate() {
                let word = form.component(slot.ty, element, index);
                changed |= std::mem::replace(stored, word) != word;
            }
        }
        let edits = executable.edits.load(Relaxed);
        let edited_elsewhere = edits != in_use.edits_seen;
        in_use.edits_seen = edits + u64::from(changed);
        executable.edits.store(in_use.edits_seen, Relaxed);
        drop(store);

        // The renderer has its own copy of the old values, so pending vertices can go after the change.
        if edited_elsewhere || changed && is_sampler {
            self.edit(Dirty::UNIFORMS | Dirty::TEXTURE);
        } else if changed {
            self.edit(Dirty::UNIFORMS);
        }
        Ok(())
    }

    pub(crate) fn get_uniform(&mut self, program: u32, location: i32) -> GlResult<Values> {
        let executable = self.shared.programs.lock().executable(program)?;
        let slot = executable.slot(location)?;
        let store = executable.store.lock();
        let words = &store[slot.offset..][..slot.ty.words()];
        Ok(match slot.ty {
            Basic::Vector(Scalar::Float, _) | Basic::Matrix { .. } => {
                Values::from_slice::<f32>(bytemuck::cast_slice(words))
            }
            _ => Values::from_slice::<i32>(bytemuck::cast_slice(words)),
        })
    }
}
