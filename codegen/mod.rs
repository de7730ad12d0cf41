//! Joins the Khronos registry with our tables. See README.md.

mod constants;
mod exports;
mod headers;
mod registry;
mod table;

use registry::{Offers, Registry};

/// A failure is a message that names the faulty row.
type Result<T> = std::result::Result<T, String>;

/// The names and contents of the generated files.
pub fn generate(for_windows: bool) -> Result<Vec<(&'static str, String)>> {
    let gl = Registry::parse(khronos_api::GL_XML, "gl");
    let glx = Registry::parse(khronos_api::GLX_XML, "glx");
    let egl = Registry::parse(khronos_api::EGL_XML, "egl");
    let wgl = Registry::parse(khronos_api::WGL_XML, "wgl");
    let prefixed = |text| words(text).map(|name| format!("GL_{name}"));
    let (frozen, later) = include_str!("extensions.txt")
        .split_once("\n---\n")
        .ok_or("extensions.txt has lost its line of dashes")?;
    let frozen: Vec<String> = prefixed(frozen).collect();
    let extensions: Vec<String> = frozen.iter().cloned().chain(prefixed(later)).collect();
    let offer = Offers {
        full: gl.offer("2.1", &extensions)?,
        frozen: gl.offer("1.5", &frozen)?,
    };

    let mut linkable: Vec<&str> = words(include_str!("unregistered.txt")).collect();
    linkable.extend(
        gl.commands
            .keys()
            .chain(glx.commands.keys())
            .map(String::as_str),
    );
    linkable.extend(
        egl.features
            .iter()
            .flat_map(|feature| &feature.commands)
            .map(String::as_str),
    );
    let mut window_system: Vec<&str> = words(include_str!("window-system.txt")).collect();
    if for_windows {
        // No program links to more than opengl32.dll has, and toolkits would take a stub for real.
        linkable.clear();
        window_system.retain(|name| name.starts_with("OSMesa"));
    }

    let topics = table::read("codegen/commands", &gl)?;
    let mut files = vec![
        (
            "constants.rs",
            constants::constants(&gl, &extensions, &frozen, for_windows),
        ),
        ("glx_constants.rs", constants::attribute_constants(&glx)),
        ("egl_constants.rs", constants::attribute_constants(&egl)),
        ("wgl_constants.rs", constants::attribute_constants(&wgl)),
        ("enum_names.rs", constants::enum_names(&gl, &offer)),
        (
            "exports.rs",
            exports::exports(&gl, &offer, &topics, &window_system, &linkable)?,
        ),
    ];
    files.extend(headers::headers(gl, glx, egl)?);
    Ok(files)
}

/// The words of a list, without its comment lines.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.lines()
        .filter(|line| !line.starts_with('#'))
        .flat_map(str::split_whitespace)
}
