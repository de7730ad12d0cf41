//! Writes the constants, and the table of the `GL_` ones' names.

use std::collections::{BTreeMap, BTreeSet};

use super::registry::{Offers, Registry, origin};

pub fn constants(
    gl: &Registry,
    extensions: &[String],
    frozen: &[String],
    for_windows: bool,
) -> String {
    let mut code = String::new();
    for name in gl.enums.keys() {
        if let Some(value) = gl.value(name) {
            code += &format!("pub const {name}: u32 = {value:#x};\n");
        }
    }
    // Old programs search for a name with a space after it, so the last one has it too.
    for (name, list) in [("EXTENSIONS", extensions), ("FROZEN_EXTENSIONS", frozen)] {
        let mut list = list.join(" ");
        if for_windows {
            // `ffi::wgl` has these. The second is here too by the order of its specification.
            list += " GL_WIN_swap_hint WGL_EXT_swap_control";
        }
        code += &format!("pub const {name}: &std::ffi::CStr = c\"{list} \";\n");
    }
    code
}

/// The constants of GLX, EGL or WGL, as the `int`s that attribute lists hold.
pub fn attribute_constants(registry: &Registry) -> String {
    let constant = |name: &String| {
        let value = registry.value(name)?.cast_signed();
        Some(format!("pub const {name}: i32 = {value};\n"))
    };
    registry.enums.keys().filter_map(constant).collect()
}

/// An array of each offered value with its oldest name, sorted by value.
pub fn enum_names(gl: &Registry, offer: &Offers) -> String {
    let frozen = offer.frozen.0.iter().flat_map(|part| &part.enums);
    // OpenGL 1.4 has this state, though only 2.1 names it.
    let unnamed = "GL_CURRENT_RASTER_SECONDARY_COLOR".to_owned();
    let frozen: BTreeSet<u32> = frozen
        .chain([&unnamed])
        .filter_map(|name| gl.value(name))
        .collect();
    let mut rows = BTreeMap::new();
    for interface in &offer.full.0 {
        // Bits of masks would hide the enums that have the same values.
        for name in interface
            .enums
            .iter()
            .filter(|name| !name.contains("_BIT") || is_enum(name))
        {
            if let Some(value) = gl.value(name) {
                let origin = origin(&interface.number, !frozen.contains(&value));
                rows.entry(value).or_insert(format!(
                    "Known {{ value: {value:#x}, name: {name:?}, origin: {origin} }},\n"
                ));
            }
        }
    }
    format!("[{}]", rows.into_values().collect::<String>())
}

fn is_enum(name: &str) -> bool {
    name.contains("_BITMAP") || (name.contains("_BITS") && !name.contains("_ATTRIB_"))
}
