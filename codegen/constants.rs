//! Writes the constants, and the table of the `GL_` ones' names.

use std::collections::BTreeMap;

use super::registry::{Offer, Registry};

pub fn constants(gl: &Registry, extensions: &[String]) -> String {
    let mut code = String::new();
    for name in gl.enums.keys() {
        if let Some(value) = gl.value(name) {
            code += &format!("pub const {name}: u32 = {value:#x};\n");
        }
    }
    // Old programs search for a name with a space after it, so the last one has it too.
    code + &format!(
        "pub const EXTENSIONS: &std::ffi::CStr = c\"{} \";\n",
        extensions.join(" ")
    )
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
pub fn enum_names(gl: &Registry, offer: &Offer) -> String {
    let mut rows = BTreeMap::new();
    for interface in &offer.0 {
        // Bits of masks would hide the enums that have the same values.
        for name in interface
            .enums
            .iter()
            .filter(|name| !name.contains("_BIT") || is_enum(name))
        {
            if let Some(value) = gl.value(name) {
                let version = interface.minor_version();
                rows.entry(value)
                    .or_insert(format!("({value:#x}, {name:?}, {version}),\n"));
            }
        }
    }
    format!("[{}]", rows.into_values().collect::<String>())
}

fn is_enum(name: &str) -> bool {
    name.contains("_BITMAP") || (name.contains("_BITS") && !name.contains("_ATTRIB_"))
}
