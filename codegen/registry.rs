//! Reads the parts of a Khronos XML registry that we need.

use std::collections::BTreeMap;

use roxmltree::{Document, Node};

use super::Result;

pub struct Registry {
    pub commands: BTreeMap<String, Command>,
    /// Each constant's value, as the registry spells it.
    pub enums: BTreeMap<String, String>,
    /// The versions, oldest first.
    pub features: Vec<Interface>,
    pub extensions: Vec<Interface>,
}

pub struct Command {
    /// The C type of the result.
    pub result: String,
    pub parameters: Vec<Parameter>,
    /// The command of which this is only another name.
    pub alias: Option<String>,
}

pub struct Parameter {
    pub name: String,
    pub c_type: String,
    /// How many elements a pointer has behind it, where that is fixed.
    pub length: Option<usize>,
    pub group: String,
}

/// What a version or an extension adds.
#[derive(Default)]
pub struct Interface {
    pub name: String,
    /// Such as "1.5"; empty for an extension.
    pub number: String,
    pub commands: Vec<String>,
    pub enums: Vec<String>,
}

/// The versions and extensions that the library has.
pub struct Offer<'a>(pub Vec<&'a Interface>);

/// What is offered by default, and at the level `1.5+`.
pub struct Offers<'a> {
    pub full: Offer<'a>,
    pub frozen: Offer<'a>,
}

impl Registry {
    pub fn parse(xml: &[u8], api: &str) -> Self {
        let text = str::from_utf8(xml).expect("the registry is UTF-8");
        let document = Document::parse(text).expect("the registry is XML");
        let root = document.root_element();
        let in_api = |node: &Node| {
            let apis = node.attribute("api").or(node.attribute("supported"));
            apis.is_none_or(|apis| apis.split('|').any(|name| name == api))
        };
        let interface = |node: Node| {
            let names = |tag| {
                let required = children(node, "require").filter(in_api);
                required
                    .flat_map(|group| children(group, tag))
                    .map(name)
                    .collect()
            };
            Interface {
                name: name(node),
                number: attribute(node, "number"),
                commands: names("command"),
                enums: names("enum"),
            }
        };
        let all = |group, tag| children(root, group).flat_map(move |node| children(node, tag));
        let enums = all("enums", "enum").filter(in_api);
        Self {
            commands: all("commands", "command").map(command).collect(),
            enums: enums
                .map(|node| (name(node), attribute(node, "value")))
                .collect(),
            features: children(root, "feature")
                .filter(in_api)
                .map(interface)
                .collect(),
            extensions: all("extensions", "extension")
                .filter(in_api)
                .map(interface)
                .collect(),
        }
    }

    /// The versions up to `version`, then the named extensions.
    pub fn offer(&self, version: &str, extensions: &[String]) -> Result<Offer<'_>> {
        let mut offered: Vec<_> = self
            .features
            .iter()
            .filter(|feature| feature.number.as_str() <= version)
            .collect();
        // This one is only a second name of the SGIS extension, and has no entry of its own.
        for name in extensions
            .iter()
            .filter(|&name| name != "GL_EXT_texture_edge_clamp")
        {
            let found = self
                .extensions
                .iter()
                .find(|extension| extension.name == *name);
            offered.push(found.ok_or(format!("the registry has no extension {name}"))?);
        }
        Ok(Offer(offered))
    }

    /// The place of an extension in `extensions`, where it is added if it is new.
    pub fn extension_index(&mut self, name: &str) -> usize {
        let known = self.extensions.iter().position(|known| known.name == name);
        known.unwrap_or_else(|| {
            self.extensions.push(Interface {
                name: name.to_owned(),
                ..Interface::default()
            });
            self.extensions.len() - 1
        })
    }

    /// A constant's value, if it fits a `GLenum`.
    pub fn value(&self, name: &str) -> Option<u32> {
        let text = self.enums.get(name)?;
        match text.strip_prefix("0x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok(),
            None => text.parse().ok(),
        }
    }
}

/// Rust for an `Origin`. `number` is empty for an extension.
pub fn origin(number: &str, is_new: bool) -> String {
    let version = match number {
        "" => "None".to_owned(),
        _ => format!("Some(Version({}))", number.replace('.', ", ")),
    };
    format!("Origin {{ version: {version}, is_new: {is_new} }}")
}

fn command(node: Node) -> (String, Command) {
    let prototype = children(node, "proto")
        .next()
        .expect("a command has a prototype");
    let (result, command_name) = declaration(prototype);
    let parameters = children(node, "param").map(|node| {
        let (c_type, name) = declaration(node);
        let length = attribute(node, "len").parse().ok();
        Parameter {
            name,
            c_type,
            length,
            group: attribute(node, "group"),
        }
    });
    let alias = children(node, "alias").next().map(name);
    (
        command_name,
        Command {
            result,
            parameters: parameters.collect(),
            alias,
        },
    )
}

/// Splits `const <ptype>GLfloat</ptype> *<name>v</name>` into the type and the name.
fn declaration(node: Node) -> (String, String) {
    let before_name = node
        .children()
        .take_while(|part| !part.has_tag_name("name"));
    let mut c_type: String = before_name.filter_map(|part| part.text()).collect();
    // An array parameter is a pointer.
    if node
        .last_child()
        .and_then(|part| part.text())
        .is_some_and(|text| text.ends_with(']'))
    {
        c_type += "*";
    }
    let name = children(node, "name")
        .find_map(|name| name.text())
        .unwrap_or_default();
    (c_type.trim().to_owned(), name.to_owned())
}

fn children<'a>(node: Node<'a, 'a>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

fn attribute(node: Node, name: &str) -> String {
    node.attribute(name).unwrap_or_default().to_owned()
}

fn name(node: Node) -> String {
    attribute(node, "name")
}
