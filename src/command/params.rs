//! The values of commands such as `glLight` and `glTexParameter`, whose meaning depends on a name.

use super::arguments::{NULL_POINTER, Scalar, normalize};
use crate::error::{GlError, GlResult};
use crate::gl::*;

/// A copy of what the `f`, `i`, `fv` or `iv` form of a command was given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Params {
    values: [f64; 4],
    /// 0 if the pointer was null.
    count: u8,
    is_integer: bool,
}

impl From<i32> for Params {
    fn from(value: i32) -> Self {
        Self {
            values: [value.into(), 0.0, 0.0, 0.0],
            count: 1,
            is_integer: true,
        }
    }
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

/// The parameters of one command that have several values, and how many. Any other name has one,
/// so that no more is read before a wrong name is refused.
type Lengths = &'static [(GLenum, usize)];

impl Params {
    pub const SINGLE: Lengths = &[];
    pub const LIGHT: Lengths = &[
        (GL_AMBIENT, 4),
        (GL_DIFFUSE, 4),
        (GL_SPECULAR, 4),
        (GL_POSITION, 4),
        (GL_SPOT_DIRECTION, 3),
    ];
    pub const MATERIAL: Lengths = &[
        (GL_AMBIENT, 4),
        (GL_DIFFUSE, 4),
        (GL_AMBIENT_AND_DIFFUSE, 4),
        (GL_SPECULAR, 4),
        (GL_EMISSION, 4),
        (GL_COLOR_INDEXES, 3),
    ];
    pub const LIGHT_MODEL: Lengths = &[(GL_LIGHT_MODEL_AMBIENT, 4)];
    pub const FOG: Lengths = &[(GL_FOG_COLOR, 4)];
    pub const POINT: Lengths = &[(GL_POINT_DISTANCE_ATTENUATION, 3)];
    pub const TEX_GEN: Lengths = &[(GL_OBJECT_PLANE, 4), (GL_EYE_PLANE, 4)];
    pub const TEX_ENV: Lengths = &[(GL_TEXTURE_ENV_COLOR, 4)];
    pub const TEXTURE: Lengths = &[(GL_TEXTURE_BORDER_COLOR, 4), (GL_TEXTURE_SWIZZLE_RGBA, 4)];
    pub const COLOR_TABLE: Lengths = &[(GL_COLOR_TABLE_SCALE, 4), (GL_COLOR_TABLE_BIAS, 4)];
    pub const CONVOLUTION: Lengths = &[
        (GL_CONVOLUTION_BORDER_COLOR, 4),
        (GL_CONVOLUTION_FILTER_SCALE, 4),
        (GL_CONVOLUTION_FILTER_BIAS, 4),
    ];

    /// # Safety
    ///
    /// A pointer is null, or has as many values behind it as the parameter `name` takes.
    #[inline]
    pub unsafe fn read<S: Source>(lengths: Lengths, name: GLenum, source: S) -> Self {
        let mut params = Self {
            values: [0.0; 4],
            count: 0,
            is_integer: S::Element::IS_INTEGER,
        };
        let known = lengths.iter().find(|(known, _)| *known == name);
        for index in 0..known.map_or(1, |&(_, length)| length) {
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
    #[inline]
    pub fn ints<const N: usize>(&self) -> GlResult<[i32; N]> {
        Ok(self.first()?.map(|value| libm::round(value) as i32))
    }

    #[inline]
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
