//! The values of commands such as `glLight` and `glTexParameter`, whose meaning depends on a name.

use super::arguments::{NULL_POINTER, Scalar, normalize};
use crate::enums::gl::*;
use crate::error::{GlError, GlResult};

/// A copy of what the `f`, `i`, `fv` or `iv` form of a command was given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Params {
    values: [f64; 4],
    /// 0 if the pointer was null.
    count: u8,
    is_integer: bool,
}

/// A single value, or a pointer to as many as the parameter has.
pub trait Source {
    type Element: Scalar;

    /// # Safety
    ///
    /// A pointer is null, or has an element at `index`.
    unsafe fn element(&self, index: usize) -> Option<Self::Element>;
}

impl<T: Scalar> Source for [T; 1] {
    type Element = T;

    unsafe fn element(&self, index: usize) -> Option<T> {
        self.get(index).copied()
    }
}

impl<T: Scalar> Source for *const T {
    type Element = T;

    unsafe fn element(&self, index: usize) -> Option<T> {
        // SAFETY: the caller's promise.
        (!self.is_null()).then(|| unsafe { self.add(index).read_unaligned() })
    }
}

impl Params {
    /// # Safety
    ///
    /// A pointer is null, or has as many values behind it as the parameter `name` takes.
    #[inline]
    pub unsafe fn read<S: Source>(name: GLenum, source: S) -> Self {
        let mut params = Self {
            values: [0.0; 4],
            count: 0,
            is_integer: S::Element::IS_INTEGER,
        };
        for index in 0..length(name) {
            // SAFETY: the caller's promise.
            if let Some(value) = unsafe { source.element(index) } {
                params.values[index] = value.to_double();
                params.count += 1;
            }
        }
        params
    }

    fn first<const N: usize>(&self) -> GlResult<[f64; N]> {
        NULL_POINTER.unless(self.count > 0)?;
        GlError::InvalidEnum("this parameter has several values, so it needs the vector form")
            .unless(usize::from(self.count) >= N)?;
        Ok(std::array::from_fn(|index| self.values[index]))
    }

    pub fn floats<const N: usize>(&self) -> GlResult<[f32; N]> {
        Ok(self.first()?.map(|value| value as f32))
    }

    pub fn float(&self) -> GlResult<f32> {
        Ok(self.floats::<1>()?[0])
    }

    pub fn not_negative(&self) -> GlResult<f32> {
        let value = self.float()?;
        GlError::InvalidValue("the value is negative").unless(value >= 0.0)?;
        Ok(value)
    }

    /// Floats are rounded to the nearest integer (GL 1.5 §2.3).
    pub fn ints<const N: usize>(&self) -> GlResult<[i32; N]> {
        Ok(self.first()?.map(|value| libm::round(value) as i32))
    }

    pub fn int(&self) -> GlResult<i32> {
        Ok(self.ints::<1>()?[0])
    }

    pub fn boolean(&self) -> GlResult<bool> {
        Ok(self.first::<1>()?[0] != 0.0)
    }

    /// A typed enum, or the plain `GLenum`.
    pub fn enumerant<T: TryFrom<GLenum, Error: Into<GlError>>>(&self) -> GlResult<T> {
        T::try_from(self.int()? as GLenum).map_err(Into::into)
    }

    /// Integers map to -1..=1 (GL 1.5 table 2.9).
    pub fn color(&self) -> GlResult<[f32; 4]> {
        if self.is_integer {
            Ok(self
                .first()?
                .map(|value| normalize(value, i32::MAX.into(), true)))
        } else {
            self.floats()
        }
    }
}

/// How many values a parameter has. No name has different lengths in different commands.
fn length(name: GLenum) -> usize {
    match name {
        GL_AMBIENT
        | GL_DIFFUSE
        | GL_SPECULAR
        | GL_EMISSION
        | GL_AMBIENT_AND_DIFFUSE
        | GL_POSITION
        | GL_LIGHT_MODEL_AMBIENT
        | GL_FOG_COLOR
        | GL_OBJECT_PLANE
        | GL_EYE_PLANE
        | GL_TEXTURE_ENV_COLOR
        | GL_TEXTURE_BORDER_COLOR
        | GL_TEXTURE_SWIZZLE_RGBA
        | GL_COLOR_TABLE_SCALE
        | GL_COLOR_TABLE_BIAS
        | GL_CONVOLUTION_BORDER_COLOR
        | GL_CONVOLUTION_FILTER_SCALE
        | GL_CONVOLUTION_FILTER_BIAS => 4,
        GL_SPOT_DIRECTION | GL_COLOR_INDEXES | GL_POINT_DISTANCE_ATTENUATION => 3,
        _ => 1,
    }
}
