//! The options that look at each call, `RELICGL_DEBUG` and `RELICGL_GL`.

use once_cell::race::OnceBox;

use super::Context;
use crate::error::{GlError, GlResult};
use crate::gl::{GLenum, origin_of};
use crate::level::{Level, Version};
use crate::sys::options;

#[derive(Clone, Copy)]
pub struct Checks {
    pub debug: bool,
    level: Level,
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
            Box::new(Self {
                debug: debug == Some(true),
                level: Level::get(),
            })
        })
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
