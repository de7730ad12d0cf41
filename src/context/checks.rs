//! The options that look at each call, `RELICGL_DEBUG` and `RELICGL_GL`.

use once_cell::race::OnceBox;

use super::Context;
use crate::sys::options;

#[derive(Clone, Copy)]
pub struct Checks {
    pub debug: bool,
    /// The `x` of the strict OpenGL 1.x.
    pub strict_version: Option<u8>,
}

impl Checks {
    pub fn from_environment() -> Self {
        static CHECKS: OnceBox<Checks> = OnceBox::new();
        *CHECKS.get_or_init(|| {
            let debug = options::read("RELICGL_DEBUG", "0 or 1", |value| match value {
                "0" => Some(false),
                "1" => Some(true),
                _ => None,
            });
            let versions = "1.0, 1.1, 1.2, 1.3, 1.4 or 1.5";
            let strict_version = options::read("RELICGL_GL", versions, |value| {
                (0..=5).find(|minor| value == format!("1.{minor}"))
            });
            Box::new(Self {
                debug: debug == Some(true),
                strict_version,
            })
        })
    }
}

impl Context {
    /// Whether either option is on.
    #[inline]
    pub fn checks_calls(&self) -> bool {
        self.checks.debug | self.checks.strict_version.is_some()
    }

    /// The `x` of `RELICGL_GL=1.x`, under which there are no extensions.
    pub fn strict_version(&self) -> Option<u8> {
        self.checks.strict_version
    }
}
