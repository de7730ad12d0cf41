//! Every command that the library implements, from the Khronos registry.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::CStr;

use roxmltree::{Document, Node};

use crate::library::{Function, call};
use crate::osmesa::{Context, RGBA, Shape};

const GL_EXTENSIONS: u32 = 0x1F03;

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Enum,
    Bitfield,
    /// `GLuint`, which is mostly the name of an object.
    Name,
    /// `GLint`, `GLsizei` and their pointer-sized forms.
    Int,
    /// Any other integer, with its size in bytes.
    Bits(usize),
    Float,
    Double,
    Void,
}

pub struct Parameter {
    pub name: String,
    pub element: Type,
    /// The number of stars in its C type.
    pub stars: usize,
    pub is_const: bool,
    /// How many elements it points to, where that is fixed.
    pub length: Option<usize>,
    /// Whether the argument `count` says how much it points to.
    pub is_counted: bool,
    /// The enums that the registry suggests. Its lists are far from complete.
    pub group: Vec<u32>,
}

pub struct Command {
    pub name: String,
    pub function: Function,
    pub parameters: Vec<Parameter>,
    /// Sets of enums that the library accepts, with a place for each parameter.
    pub accepted: Vec<Vec<u32>>,
}

pub struct Catalog {
    pub commands: BTreeMap<String, Command>,
    /// The names of commands that differ only in their types, so that each family is as likely.
    pub families: Vec<Vec<String>>,
    pub constants: BTreeMap<String, u32>,
    /// The enums of OpenGL 1.0 to 2.1 and of the advertised extensions.
    pub enums: Vec<u32>,
}

impl Command {
    pub fn has(&self, parameter: &str) -> bool {
        self.parameters.iter().any(|other| other.name == parameter)
    }
}

impl Parameter {
    /// Whether it is the value of a `pname`, which may be an enum given as a number.
    pub fn is_value(&self) -> bool {
        self.name.starts_with("param") && (self.stars == 0 || self.is_const) && !self.is_counted
    }

    pub fn takes_enum(&self) -> bool {
        (self.element == Type::Enum && self.stars == 0)
            || self.name == "internalformat"
            || self.is_value()
    }
}

fn tagged<'a>(node: Node<'a, 'a>, tag: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.descendants()
        .filter(move |child| child.has_tag_name(tag))
}

fn text<'a>(node: Node<'a, 'a>, tag: &'a str) -> &'a str {
    tagged(node, tag)
        .next()
        .and_then(|child| child.text())
        .unwrap_or_default()
}

fn name<'a>(node: Node<'a, 'a>) -> &'a str {
    node.attribute("name").unwrap_or_default()
}

fn parameter(node: Node, groups: &BTreeMap<&str, Vec<u32>>) -> Parameter {
    let c_type: String = node
        .children()
        .filter(Node::is_text)
        .filter_map(|part| part.text())
        .collect();
    let element = match text(node, "ptype").trim_end_matches("ARB") {
        "GLenum" => Type::Enum,
        "GLbitfield" => Type::Bitfield,
        "GLuint" | "GLhandle" | "GLsync" => Type::Name,
        "GLint" | "GLsizei" | "GLintptr" | "GLsizeiptr" => Type::Int,
        "GLfloat" | "GLclampf" => Type::Float,
        "GLdouble" | "GLclampd" => Type::Double,
        "GLshort" | "GLushort" => Type::Bits(2),
        "GLint64" | "GLuint64" => Type::Bits(8),
        "" => Type::Void,
        _ => Type::Bits(1),
    };
    Parameter {
        name: text(node, "name").into(),
        element,
        stars: c_type.matches('*').count(),
        is_const: c_type.contains("const"),
        length: node.attribute("len").and_then(|length| length.parse().ok()),
        is_counted: node
            .attribute("len")
            .is_some_and(|length| length.starts_with("count")),
        group: node
            .attribute("group")
            .and_then(|group| groups.get(group))
            .cloned()
            .unwrap_or_default(),
    }
}

/// `glColor4ubv` and `glColor3f` are both of the family `glColor`.
fn family(command: &str) -> &str {
    let core =
        command.trim_end_matches(|letter: char| letter.is_ascii_uppercase() && letter != 'D');
    let stem = core.trim_end_matches(['v', 'b', 's', 'i', 'f', 'd', 'u']);
    stem.trim_end_matches(['1', '2', '3', '4'])
}

/// The enums of a registry, by name.
pub fn constants(root: Node) -> BTreeMap<String, u32> {
    let constant = |node: Node| {
        let value = node.attribute("value")?;
        let number = value
            .strip_prefix("0x")
            .map_or_else(|| value.parse(), |hex| u32::from_str_radix(hex, 16));
        Some((node.attribute("name")?.into(), number.ok()?))
    };
    let enums = root.descendants().filter(|node| node.has_tag_name("enum"));
    enums.filter_map(constant).collect()
}

impl Catalog {
    pub fn read() -> Self {
        let document = Document::parse(str::from_utf8(khronos_api::GL_XML).unwrap()).unwrap();
        let root = document.root_element();
        let constants = constants(root);
        let values =
            |node| tagged(node, "enum").filter_map(|node| constants.get(name(node)).copied());

        let _context = Context::new(Shape::new(RGBA, [1, 1]));
        let extensions = call!(glGetString(GL_EXTENSIONS));
        // SAFETY: with a context, the string exists.
        let extensions = unsafe { CStr::from_ptr(extensions as *const _) };
        let extensions: Vec<&str> = extensions.to_str().unwrap().split(' ').collect();
        let offered = tagged(root, "feature")
            .filter(|&node| ("GL_VERSION_1_0"..="GL_VERSION_2_1").contains(&name(node)))
            .chain(tagged(root, "extension").filter(|&node| extensions.contains(&name(node))));
        let enums: BTreeSet<u32> = offered.flat_map(values).collect();
        let groups = tagged(root, "group")
            .map(|node| {
                (
                    name(node),
                    values(node).filter(|value| enums.contains(value)).collect(),
                )
            })
            .collect();

        let mut commands = BTreeMap::new();
        let mut families = BTreeMap::<&str, Vec<String>>::new();
        for node in tagged(root, "command") {
            let name = text(node, "name");
            // The library would call the made-up address.
            let is_safe = |_: &Function| name != "glDebugMessageCallback";
            let Some(function) = Function::find(name).filter(is_safe) else {
                continue;
            };
            let parameters = tagged(node, "param")
                .map(|node| parameter(node, &groups))
                .collect();
            commands.insert(
                name.into(),
                Command {
                    name: name.into(),
                    function,
                    parameters,
                    accepted: Vec::new(),
                },
            );
            families.entry(family(name)).or_default().push(name.into());
        }
        Self {
            commands,
            families: families.into_values().collect(),
            enums: enums.into_iter().collect(),
            constants,
        }
    }
}
