//! Typed enums for the values that C passes as `GLenum`.

mod attribute;
mod buffers;
mod fragment;
mod geometry;

/// The `EGL_` constants.
#[allow(non_upper_case_globals, unused)]
pub mod egl {
    include!(concat!(env!("OUT_DIR"), "/egl_constants.rs"));
}

/// The `GLX_` constants.
#[allow(non_upper_case_globals, unused)]
pub mod glx {
    include!(concat!(env!("OUT_DIR"), "/glx_constants.rs"));
}

#[cfg(windows)]
#[allow(non_upper_case_globals, unused)]
pub mod wgl {
    include!(concat!(env!("OUT_DIR"), "/wgl_constants.rs"));
}

pub use attribute::*;
pub use buffers::*;
pub use fragment::*;
pub use geometry::*;

/// A type whose values have `GLenum` names. `glGet` returns such state through it.
pub trait GlEnum: Copy {
    fn to_gl(self) -> crate::gl::GLenum;
}

/// Declares an enum with its `GL_` names. It gets `TryFrom<GLenum>`, which fails with
/// `InvalidEnum`, and `to_gl`. Variants count from 0, so they can index an array.
macro_rules! gl_enum {
    ($(
        $(#[$meta:meta])*
        $visibility:vis enum $name:ident {
            $($(#[$variant_meta:meta])* $variant:ident = $value:ident),+ $(,)?
        }
    )+) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[allow(clippy::enum_variant_names, reason = "variants follow their GL names")]
        $visibility enum $name {
            $($(#[$variant_meta])* $variant),+
        }

        impl TryFrom<u32> for $name {
            type Error = $crate::error::GlError;

            #[inline]
            fn try_from(value: u32) -> Result<Self, $crate::error::GlError> {
                match value {
                    $($crate::gl::$value => Ok(Self::$variant),)+
                    _ => Err($crate::error::GlError::InvalidEnum(concat!(
                        "expected one of", $(" ", stringify!($value)),+
                    ))),
                }
            }
        }

        impl $crate::enums::GlEnum for $name {
            fn to_gl(self) -> u32 {
                match self {
                    $(Self::$variant => $crate::gl::$value),+
                }
            }
        }
    )+};
}
pub(crate) use gl_enum;
