//! Reads `egl.txt` and `glx.txt`.
//!
//! A line is calls with `; ` between them. Each input starts with one of the lines marked `*`. A
//! call is a function and its arguments, and may end with `>kind`, to keep the result. An argument is:
//!
//! | Form | Value |
//! |---|---|
//! | `7`, `WIDTH` | That number, or enum |
//! | `small`, `name` | A made-up number, or enum |
//! | `out`, `integers` | Memory to write, or to read |
//! | `kind`, `&kind` | A result that was kept, or its address |
//! | `a\|b` | Either |
//! | `[A=b,C?]`, `[[A=b]]` | A list of attributes, of 32 or 64 bits. `?` marks one that is seldom there |

use std::collections::{BTreeMap, BTreeSet};

use roxmltree::Document;

use crate::calls::catalog::constants;
use crate::library::Function;

pub enum Value {
    Number(u64),
    Small,
    Name,
    Output,
    Integers,
    Handle(&'static str),
    AddressOf(&'static str),
    Either(Vec<Value>),
    List { items: Vec<Item>, word_bytes: usize },
}

/// An attribute, with its value if it takes one.
pub struct Item {
    pub values: Vec<Value>,
    pub is_optional: bool,
}

pub struct Row {
    pub name: &'static str,
    /// `None` for the work of Xlib, which `Connection::perform` does.
    pub function: Option<Function>,
    pub arguments: Vec<Value>,
    pub result: Option<&'static str>,
}

pub struct Table {
    pub openings: Vec<Vec<Row>>,
    pub phrases: Vec<Vec<Row>>,
    /// The enums of the API's versions.
    pub names: Vec<u32>,
    /// What ends a list.
    pub end: u64,
}

struct Reader {
    constants: BTreeMap<String, u32>,
    prefix: &'static str,
}

impl Reader {
    fn value(&self, word: &'static str) -> Value {
        if word.starts_with('[') {
            let item = |text: &'static str| Item {
                values: (text.trim_end_matches('?').split('='))
                    .map(|word| self.value(word))
                    .collect(),
                is_optional: text.ends_with('?'),
            };
            let items = word.trim_matches(['[', ']']).split_terminator(',');
            return Value::List {
                items: items.map(item).collect(),
                word_bytes: if word.starts_with("[[") { 8 } else { 4 },
            };
        }
        match word {
            _ if word.contains('|') => {
                Value::Either(word.split('|').map(|it| self.value(it)).collect())
            }
            "small" => Value::Small,
            "name" => Value::Name,
            "out" => Value::Output,
            "integers" => Value::Integers,
            _ if word.starts_with('&') => Value::AddressOf(&word[1..]),
            _ if word.starts_with(char::is_lowercase) => Value::Handle(word),
            _ => Value::Number(word.parse::<i64>().map_or_else(
                |_| {
                    self.constants
                        .get(&format!("{}{word}", self.prefix))
                        .copied()
                        .expect(word)
                        .into()
                },
                i64::cast_unsigned,
            )),
        }
    }

    fn row(&self, text: &'static str) -> Row {
        let (text, result) = text
            .split_once(" >")
            .map_or((text, None), |it| (it.0, Some(it.1)));
        let mut words = text.split(' ');
        let name = words.next().unwrap();
        Row {
            name,
            function: (!name.starts_with('X')).then(|| Function::find(name).expect(name)),
            arguments: words.map(|word| self.value(word)).collect(),
            result,
        }
    }
}

impl Table {
    pub fn read(text: &'static str, registry: &[u8], prefix: &'static str) -> Self {
        let document = Document::parse(str::from_utf8(registry).unwrap()).unwrap();
        let root = document.root_element();
        let reader = Reader {
            constants: constants(root),
            prefix,
        };
        let features = root.children().filter(|node| node.has_tag_name("feature"));
        let names: BTreeSet<u32> = (features.flat_map(|feature| feature.descendants()))
            .filter_map(|node| reader.constants.get(node.attribute("name")?).copied())
            .collect();
        let phrase = |line: &'static str| line.split("; ").map(|text| reader.row(text)).collect();
        let lines = text.lines().filter(|line| !line.starts_with('#'));
        Self {
            openings: lines
                .clone()
                .filter_map(|line| line.strip_prefix("* "))
                .map(phrase)
                .collect(),
            phrases: lines
                .map(|line| phrase(line.trim_start_matches("* ")))
                .collect(),
            names: names.into_iter().collect(),
            end: reader
                .constants
                .get("EGL_NONE")
                .map_or(0, |&end| end.into()),
        }
    }
}
