//! GL errors (GL 1.5 §2.5).

use crate::gl::*;
use crate::sys::memory::OutOfMemory;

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
    /// Also `GL_OUT_OF_MEMORY`: a fixed limit of ours, for which GL has no other error.
    OverCap(&'static str),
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
            Self::OutOfMemory | Self::OverCap(_) => GL_OUT_OF_MEMORY,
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
            | Self::OverCap(rule)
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

impl From<OutOfMemory> for GlError {
    fn from(cause: OutOfMemory) -> Self {
        match cause {
            OutOfMemory::Exhausted => Self::OutOfMemory,
            OutOfMemory::ImageTooLarge => Self::OverCap(
                "an image, with all its samples, must be under relicgl's cap of 2 GiB",
            ),
        }
    }
}

impl From<std::convert::Infallible> for GlError {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}
