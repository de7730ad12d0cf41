//! Writes the suite's view of the C ABI from the Khronos registry: constants, and a Rust function
//! for each command. It shares nothing with the tables that generate relicgl.

use roxmltree::{Document, Node};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

type Words = BTreeSet<String>;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo:rerun-if-changed=src");
    let mut used = Words::new();
    collect_words(Path::new("src"), &mut used)?;
    let xml = std::str::from_utf8(khronos_api::GL_XML)?.trim_start_matches('\u{feff}');
    let document = Document::parse(xml)?;
    let registry = document.root_element();

    let mut out = String::new();
    write_constants(&mut out, registry, &used)?;
    write_commands(&mut out, registry, &used)?;
    fs::write(Path::new(&env::var("OUT_DIR")?).join("gl.rs"), out)?;
    Ok(())
}

/// The registry has thousands of commands. Binding only those that are named keeps builds quick.
fn collect_words(folder: &Path, words: &mut Words) -> std::io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            collect_words(&path, words)?;
        } else {
            let text = fs::read_to_string(path)?;
            let code = text
                .lines()
                .filter(|line| !line.trim_start().starts_with("//"));
            let split =
                code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'));
            words.extend(split.map(String::from));
        }
    }
    Ok(())
}

fn children<'a>(node: Node<'a, 'a>, tag: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

fn name_of<'a>(node: Node<'a, 'a>) -> &'a str {
    let element = || children(node, "name").next()?.text();
    node.attribute("name").or_else(element).unwrap_or_default()
}

/// The commands that a version or an extension adds to the compatibility profile.
fn required<'a>(node: Node<'a, 'a>) -> impl Iterator<Item = &'a str> {
    children(node, "require")
        .filter(|list| list.attribute("api").is_none_or(|api| api == "gl"))
        .flat_map(|list| children(list, "command"))
        .map(name_of)
}

fn write_constants(out: &mut String, registry: Node, used: &Words) -> std::fmt::Result {
    let mut names = BTreeMap::new();
    for item in children(registry, "enums").flat_map(|list| children(list, "enum")) {
        let (name, text) = (name_of(item), item.attribute("value").unwrap_or_default());
        let value = match text.strip_prefix("0x") {
            Some(hex) => u32::from_str_radix(hex, 16),
            None => text.parse(),
        };
        let desktop = item.attribute("api").is_none_or(|api| api == "gl");
        if let (Ok(value), true) = (value, desktop) {
            writeln!(out, "pub const {name}: u32 = {value:#x};")?;
            if value >= 0x100 && used.contains(name) && !name.ends_with("_BIT") {
                names.entry(value).or_insert(name);
            }
        }
    }
    let names = Vec::from_iter(names);
    writeln!(out, "static ENUM_NAMES: &[(u32, &str)] = &{names:?};")
}

fn write_commands(out: &mut String, registry: Node, used: &Words) -> std::fmt::Result {
    let commands: BTreeMap<&str, Node> = children(registry, "commands")
        .flat_map(|list| children(list, "command"))
        .filter_map(|command| Some((name_of(children(command, "proto").next()?), command)))
        .collect();
    let mut bound = Vec::new();
    for (name, command) in commands.iter().filter(|(name, _)| used.contains(**name)) {
        write_command(out, name, *command, bound.len())?;
        bound.push(name);
    }
    writeln!(out, "const COMMANDS: [&str; {}] = {bound:?};", bound.len())?;

    writeln!(out, "static FEATURES: &[(&str, &[(&str, &str)])] = &[")?;
    let extensions = children(registry, "extensions").flat_map(|list| children(list, "extension"));
    for feature in children(registry, "feature").chain(extensions) {
        let name = name_of(feature).trim_start_matches("GL_");
        if used.contains(name) {
            let core = |name| {
                children(commands[name], "alias")
                    .next()
                    .map_or(name, name_of)
            };
            let pairs: Vec<_> = required(feature).map(|name| (name, core(name))).collect();
            writeln!(out, "({name:?}, &{pairs:?}),")?;
        }
    }
    writeln!(out, "];")
}

/// A parameter or result, as C declares it.
struct CType {
    scalar: &'static str,
    pointers: usize,
    constant: bool,
}

impl CType {
    fn of(node: Node) -> Self {
        let text: String = node
            .children()
            .filter(Node::is_text)
            .filter_map(|n| n.text())
            .collect();
        let scalar = match children(node, "ptype").next().and_then(|name| name.text()) {
            None => "()",
            Some("GLenum" | "GLbitfield" | "GLuint" | "GLhandleARB") => "u32",
            Some("GLint" | "GLsizei") => "i32",
            Some("GLboolean" | "GLubyte" | "GLchar" | "GLcharARB") => "u8",
            Some("GLbyte") => "i8",
            Some("GLshort") => "i16",
            Some("GLushort") => "u16",
            Some("GLfloat" | "GLclampf") => "f32",
            Some("GLdouble" | "GLclampd") => "f64",
            Some("GLint64") => "i64",
            Some("GLuint64") => "u64",
            Some("GLintptr" | "GLsizeiptr" | "GLintptrARB" | "GLsizeiptrARB") => "isize",
            Some("GLsync") => "usize",
            Some(other) => panic!("no Rust type for {other}"),
        };
        Self {
            scalar,
            pointers: text.matches('*').count(),
            constant: text.contains("const"),
        }
    }

    /// The type that a case passes, and how to convert it for C.
    fn parameter(&self, name: &str) -> (String, &'static str) {
        let element = if self.pointers == 2 {
            "usize"
        } else {
            self.scalar
        };
        match (self.pointers, element, self.constant) {
            (0, "i32", _) if matches!(name, "param" | "params" | "internalformat") => {
                ("impl Integer".into(), ".integer()")
            }
            (0, ..) => (element.into(), ""),
            (_, "()", true) => ("impl Source".into(), ".address()"),
            (_, "()", false) => ("impl Destination".into(), ".address()"),
            (.., true) => (format!("&[{element}]"), ".as_ptr().cast()"),
            (.., false) => (
                format!("&mut [{element}]"),
                ".as_mut_ptr().cast_const().cast()",
            ),
        }
    }

    fn abi(&self) -> &'static str {
        if self.pointers == 0 {
            self.scalar
        } else {
            "*const u8"
        }
    }
}

fn write_command(out: &mut String, name: &str, command: Node, slot: usize) -> std::fmt::Result {
    let (mut parameters, mut abi, mut arguments) = (String::new(), String::new(), String::new());
    let mut visibility = "pub";
    for (i, parameter) in children(command, "param").enumerate() {
        let c_type = CType::of(parameter);
        let (rust_type, conversion) = c_type.parameter(name_of(parameter));
        write!(parameters, "a{i}: {rust_type}, ")?;
        write!(abi, "{}, ", c_type.abi())?;
        write!(arguments, "a{i}{conversion}, ")?;
        if c_type.pointers > 0 {
            visibility = "pub(crate)";
        }
    }
    let result = match children(command, "proto")
        .next()
        .map(|proto| CType::of(proto).abi())
    {
        None | Some("()") => String::new(),
        Some(result) => format!("-> {result}"),
    };
    writeln!(
        out,
        "{visibility} fn {name}({parameters}) {result} {{
            // SAFETY: the signature is the registry's. See the module's note on pointers.
            let command: extern \"system\" fn({abi}) {result} = unsafe {{ transmute(entry({slot})) }};
            command({arguments})
        }}"
    )
}
