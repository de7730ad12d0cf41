//! `RELICGL_GL`: refuses what one version of OpenGL, with no extension, does not have.

use super::call::{Call, Value};
use super::{is_always_known, is_always_there};
use crate::context::Context;
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::level::Version;
use crate::limits::MAX_CLIP_PLANES;

const NEWER_COMMAND: &str = "the command is not in the version that RELICGL_GL chose";
const NEWER_ENUM: &str = "an enum is not in the version that RELICGL_GL chose";

impl Context {
    /// Refuses a call that the strict version lacks.
    pub fn admit(&self, call: &Call) -> GlResult {
        match self.strict_version() {
            Some(version) if !is_always_there(call.signature.name) => check(call, version),
            _ => Ok(()),
        }
    }
}

fn check(call: &Call, ours: Version) -> GlResult {
    let has = |version: Option<Version>| version.is_some_and(|version| version <= ours);
    GlError::InvalidOperation(NEWER_COMMAND).unless(has(call.signature.origin.version))?;

    let command = call.signature.name;
    let mut pname = GL_NONE;
    for argument in call.arguments() {
        let value = match argument.value {
            Value::Enum(value) => value,
            // EXT_vertex_array_bgra.
            Value::Integer(size) if size == GL_BGRA.into() && command.ends_with("Pointer") => {
                return GlError::InvalidValue(NEWER_ENUM).unless(argument.name != "size");
            }
            _ => continue,
        };
        if !has(version_in(command, argument.name, pname, value)) {
            // This argument began as a count of components, and kept that error.
            let counts = argument.name == "internalformat" && command.starts_with("glTexImage");
            return Err(if counts {
                GlError::InvalidValue
            } else {
                GlError::InvalidEnum
            }(NEWER_ENUM));
        }
        if argument.name == "pname" {
            pname = value;
        }
    }
    Ok(())
}

/// The version from which `value` is allowed in this place. Mostly that is the version that named
/// it, but some old names were given new uses (GL 1.5 appendices C to H).
fn version_in(command: &str, parameter: &str, pname: GLenum, value: GLenum) -> Option<Version> {
    const OTHER_UNITS: std::ops::RangeInclusive<GLenum> = GL_TEXTURE0..=GL_TEXTURE31;
    match (parameter, pname, value) {
        // The command knows how many units there are, and most have no names.
        ("texture", ..) if command == "glActiveTexture" => Some(Version(1, 3)),
        ("sfactor", _, GL_SRC_COLOR | GL_ONE_MINUS_SRC_COLOR) => Some(Version(1, 4)),
        ("dfactor", _, GL_DST_COLOR | GL_ONE_MINUS_DST_COLOR) => Some(Version(1, 4)),
        ("internalformat", _, GL_DEPTH_COMPONENT) => Some(Version(1, 4)),
        ("internalformat", _, GL_ALPHA..=GL_LUMINANCE_ALPHA) => Some(Version(1, 1)),
        ("internalformat", _, GL_COLOR_INDEX | GL_RED) => None,
        ("mode", _, GL_COLOR) if command == "glMatrixMode" => None,
        ("mode", _, GL_LOGIC_OP) if command == "glBlendEquation" => None,
        (_, GL_TEXTURE_ENV_MODE, GL_REPLACE) => Some(Version(1, 1)),
        (_, GL_TEXTURE_ENV_MODE, GL_ADD) => Some(Version(1, 3)),
        (_, GL_TEXTURE_COMPARE_FUNC, GL_LEQUAL | GL_GEQUAL) => Some(Version(1, 4)),
        (_, GL_TEXTURE_COMPARE_FUNC, _) => Some(Version(1, 5)),
        (_, GL_SRC0_RGB..=GL_SRC2_ALPHA, GL_ZERO) => None,
        (_, GL_SRC0_RGB..=GL_SRC2_ALPHA, unit) if OTHER_UNITS.contains(&unit) => {
            Some(Version(1, 4))
        }
        // The registry lists these under the imaging subset alone, or stops short of our limit.
        (_, _, GL_BLEND_COLOR | GL_BLEND_EQUATION) => Some(Version(1, 4)),
        (_, _, GL_CLIP_PLANE0..) if ((value - GL_CLIP_PLANE0) as usize) < MAX_CLIP_PLANES => {
            Some(Version(1, 0))
        }
        _ if is_always_known(value) => Some(Version(1, 0)),
        _ => origin_of(value)?.version,
    }
}
