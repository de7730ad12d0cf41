//! Requests for an OpenGL version (GLX_ARB_create_context, EGL_KHR_create_context).

use std::sync::Once;

use once_cell::sync::Lazy;

use crate::level::Level;
use crate::sys::options;

/// Whether the two extensions are advertised. Toolkits that find them ask for a modern version
/// by default, and give up when it is refused; without them they take what there is.
pub fn offers_create_context() -> bool {
    static OFFERED: Lazy<bool> = Lazy::new(|| {
        let parse = |text: &str| ["0", "1"].iter().position(|&value| value == text);
        options::read("RELICGL_CREATE_CONTEXT", "0 or 1", parse) == Some(1)
    });
    *OFFERED
}

pub struct VersionRequest {
    pub major: i32,
    pub minor: i32,
    pub forward_compatible: bool,
}

pub enum VersionRefusal {
    /// No OpenGL is like that.
    Undefined,
    Unavailable,
}

impl Default for VersionRequest {
    fn default() -> Self {
        Self {
            major: 1,
            minor: 0,
            forward_compatible: false,
        }
    }
}

impl VersionRequest {
    /// Tells the user of the first version that we refuse.
    pub fn check(&self) -> Result<(), VersionRefusal> {
        static TOLD: Once = Once::new();
        let Self { major, minor, .. } = *self;
        let defined = matches!(
            (major, minor),
            (1, 0..=5) | (2, 0..=1) | (3, 0..=3) | (4, 0..=6)
        );
        if !defined || self.forward_compatible && major < 3 {
            return Err(VersionRefusal::Undefined);
        }
        let ours = Level::get().version();
        if (major, minor) <= (ours.0.into(), ours.1.into()) {
            return Ok(());
        }
        TOLD.call_once(|| {
            options::warn(format_args!(
                "the program asks for OpenGL {major}.{minor}; relicgl has {ours}"
            ));
        });
        Err(VersionRefusal::Unavailable)
    }
}
