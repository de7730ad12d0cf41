//! The options that look at each call, `RELICGL_DEBUG`, `RELICGL_GL` and `RELICGL_SELF_CHECK`.

use super::Context;
use crate::error::{GlError, GlResult};
use crate::gl::{GLenum, origin_of};
use crate::level::{Level, Version};
use crate::sys::Lazy;
use crate::sys::options;

#[derive(Clone, Copy)]
pub struct Checks {
    pub debug: bool,
    /// Whether each draw checks that nothing derived from the state is stale.
    pub of_self: bool,
    level: Level,
}

impl Checks {
    pub fn from_environment() -> Self {
        static CHECKS: Lazy<Checks> = Lazy::new(|| Checks {
            debug: options::switch("RELICGL_DEBUG").unwrap_or(false),
            of_self: options::switch("RELICGL_SELF_CHECK").unwrap_or(cfg!(debug_assertions)),
            level: Level::get(),
        });
        *CHECKS
    }
}

impl Context {
    /// Whether the arguments of each call must be looked at.
    #[inline]
    pub fn checks_calls(&self) -> bool {
        self.is_debugged() | self.strict_version().is_some()
    }

    #[inline]
    pub fn level(&self) -> Level {
        self.checks.level
    }

    /// The version under which there are no extensions.
    #[inline]
    pub fn strict_version(&self) -> Option<Version> {
        match self.checks.level {
            Level::Strict(version) => Some(version),
            _ => None,
        }
    }

    /// Refuses an enum that the level `1.5+` lacks. Its commands call this where a newer version
    /// or extension has given them more to accept. The strict versions check every call instead.
    #[inline]
    pub(super) fn check_offered(&self, name: GLenum) -> GlResult {
        let is_new = || {
            origin_of(name).is_some_and(|origin| origin.is_new)
                && !super::debug::is_always_known(name)
        };
        GlError::InvalidEnum("the enum is not in the level that RELICGL_GL chose")
            .unless(self.checks.level != Level::Frozen || !is_new())
    }
}
