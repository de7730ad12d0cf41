//! GL errors (GL 1.5 §2.5).

use crate::gl::*;

/// Why a command was refused. The text is the broken rule, which `RELICGL_DEBUG` prints after the
/// command and its arguments: lower case, with no full stop, such as "the width is negative".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GlError {
    InvalidEnum(&'static str),
    InvalidValue(&'static str),
    InvalidOperation(&'static str),
    StackOverflow(&'static str),
    StackUnderflow(&'static str),
    TableTooLarge(&'static str),
    InvalidFramebufferOperation(&'static str),
    OutOfMemory,
}

/// What a command's handler returns.
pub type GlResult<T = ()> = Result<T, GlError>;

impl GlError {
    pub const INSIDE_BEGIN_END: Self =
        Self::InvalidOperation("not allowed between glBegin and glEnd");

    /// The value that `glGetError` returns.
    pub fn code(self) -> GLenum {
        match self {
            Self::InvalidEnum(_) => GL_INVALID_ENUM,
            Self::InvalidValue(_) => GL_INVALID_VALUE,
            Self::InvalidOperation(_) => GL_INVALID_OPERATION,
            Self::StackOverflow(_) => GL_STACK_OVERFLOW,
            Self::StackUnderflow(_) => GL_STACK_UNDERFLOW,
            Self::TableTooLarge(_) => GL_TABLE_TOO_LARGE,
            Self::InvalidFramebufferOperation(_) => GL_INVALID_FRAMEBUFFER_OPERATION,
            Self::OutOfMemory => GL_OUT_OF_MEMORY,
        }
    }

    /// The broken rule, in words.
    pub fn rule(self) -> &'static str {
        match self {
            Self::InvalidEnum(rule)
            | Self::InvalidValue(rule)
            | Self::InvalidOperation(rule)
            | Self::StackOverflow(rule)
            | Self::StackUnderflow(rule)
            | Self::TableTooLarge(rule)
            | Self::InvalidFramebufferOperation(rule) => rule,
            Self::OutOfMemory => "there is not enough memory",
        }
    }

    /// Fails with this error unless `condition` holds.
    #[inline]
    pub fn unless(self, condition: bool) -> GlResult {
        if condition { Ok(()) } else { Err(self) }
    }
}

impl From<std::collections::TryReserveError> for GlError {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

impl From<crate::sys::memory::OutOfMemory> for GlError {
    fn from(_: crate::sys::memory::OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

impl From<std::convert::Infallible> for GlError {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}
