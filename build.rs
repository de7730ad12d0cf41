//! Generates the GL constants from the Khronos registry.

use std::fmt::Write;

fn main() {
    println!("cargo:rerun-if-changed=build.rs");
    let text = std::str::from_utf8(khronos_api::GL_XML)
        .unwrap()
        .trim_start_matches('\u{feff}');
    let document = roxmltree::Document::parse(text).unwrap();
    let mut code = String::from("#[allow(non_upper_case_globals)]\nmod constants {\n");
    for node in document
        .descendants()
        .filter(|node| node.has_tag_name("enum"))
    {
        if let (Some(name), Some(value)) = (node.attribute("name"), node.attribute("value"))
            && node.attribute("api").is_none_or(|api| api == "gl")
            && node.attribute("type") != Some("ull")
            && !value.starts_with('-')
        {
            writeln!(code, "pub const {name}: u32 = {value};").unwrap();
        }
    }
    code += "}\npub use constants::*;\n";
    std::fs::write(std::env::var("OUT_DIR").unwrap() + "/constants.rs", code).unwrap();
}
