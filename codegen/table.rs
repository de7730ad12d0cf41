//! Reads the command tables. README.md has their syntax.

use std::fs;

use super::Result;
use super::registry::Registry;

/// One table file.
pub struct Topic {
    pub name: String,
    /// Its `use` lines.
    pub imports: String,
    pub rows: Vec<Row>,
}

/// One command, after its family has been expanded.
pub struct Row {
    /// With its `gl`.
    pub name: String,
    pub kind: Kind,
    /// Whether it may come between `glBegin` and `glEnd`.
    pub anywhere: bool,
    /// Whether it only moves bits, and so may run in the host's floating-point mode.
    pub moves_bits: bool,
    /// Our names for the leading C parameters.
    pub parameters: Vec<String>,
    /// Our name for all the others together.
    pub rest: Option<String>,
    pub method: String,
    pub arguments: Vec<String>,
    /// The parameter that receives the method's `Values`.
    pub output: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    List,
    Now,
    Capture,
    Vertex,
}

pub fn read(folder: &str, gl: &Registry) -> Result<Vec<Topic>> {
    let entries = fs::read_dir(folder).map_err(|error| format!("{folder}: {error}"))?;
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "txt"));
    paths.sort();
    let read_topic = |path: &std::path::PathBuf| {
        let name = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .replace('-', "_");
        fs::read_to_string(path)
            .map_err(|error| error.to_string())
            .and_then(|text| topic(name, &text, gl))
            .map_err(|error| format!("{}: {error}", path.display()))
    };
    paths.iter().map(read_topic).collect()
}

fn topic(name: String, text: &str, gl: &Registry) -> Result<Topic> {
    let mut topic = Topic {
        name,
        imports: String::new(),
        rows: Vec::new(),
    };
    let joined = text.replace("\n ", " ");
    for line in joined
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        if line.starts_with("use ") {
            topic.imports += &format!("{};\n", line.trim_end_matches(';'));
            continue;
        }
        let name_end = line.find(['(', ' ']).unwrap_or(line.len());
        for (name, choices) in expand(&line[..name_end]) {
            let mut rest = line[name_end..].to_owned();
            for (index, choice) in choices.iter().enumerate() {
                rest = rest.replace(&format!("${}", index + 1), choice);
            }
            let row = row(format!("gl{name}"), &rest, gl);
            topic
                .rows
                .push(row.map_err(|error| format!("{name}: {error}"))?);
        }
    }
    Ok(topic)
}

/// Each name of a family such as `Rect{f,d}{,v}`, with the choices that make it.
fn expand(pattern: &str) -> Vec<(String, Vec<&str>)> {
    let braces = pattern
        .split_once('{')
        .and_then(|(head, rest)| Some((head, rest.split_once('}')?)));
    let Some((head, (choices, tail))) = braces else {
        return vec![(pattern.to_owned(), Vec::new())];
    };
    let mut names = Vec::new();
    for choice in choices.split(',') {
        for (name, later) in expand(tail) {
            names.push((
                format!("{head}{choice}{name}"),
                [vec![choice], later].concat(),
            ));
        }
    }
    names
}

/// Parses what follows the name: `(parameters) kind method(arguments) -> output`.
fn row(name: String, text: &str, gl: &Registry) -> Result<Row> {
    let command = gl
        .commands
        .get(&name)
        .ok_or("the registry has no such command")?;
    let count = command.parameters.len();
    let (mut parameters, text) = match text.strip_prefix('(') {
        Some(text) => {
            let (list, text) = text.split_once(')').ok_or("a `)` is missing")?;
            (split_list(list), text)
        }
        None => ((0..count).map(|index| format!("p{index}")).collect(), text),
    };
    let rest = parameters
        .pop_if(|last| last.starts_with(".."))
        .map(|last| last[2..].to_owned());
    if parameters.len() + usize::from(rest.is_some()) > count
        || (rest.is_none() && parameters.len() < count)
    {
        return Err(format!("the command has {count} parameters"));
    }

    let (kind, call) = text
        .trim()
        .split_once(' ')
        .ok_or("expected a kind and a method")?;
    let moves_bits = kind.ends_with("-bits");
    let (kind, anywhere) = match kind {
        "list" | "list-bits" => (Kind::List, false),
        "list-anywhere" => (Kind::List, true),
        "now" | "now-bits" => (Kind::Now, false),
        "now-anywhere" => (Kind::Now, true),
        "capture" => (Kind::Capture, true),
        "vertex" => (Kind::Vertex, true),
        _ => return Err(format!("`{kind}` is not a kind of command")),
    };
    let (call, output) = match call.rsplit_once("->") {
        Some((call, output)) => (call.trim(), Some(output.trim().to_owned())),
        None => (call.trim(), None),
    };
    let (method, arguments) = match call.split_once('(') {
        Some((method, list)) => (
            method,
            split_list(list.strip_suffix(')').ok_or("expected `)`")?),
        ),
        None => (call, parameters.iter().chain(&rest).cloned().collect()),
    };
    let method = method.to_owned();
    Ok(Row {
        name,
        kind,
        anywhere,
        moves_bits,
        parameters,
        rest,
        method,
        arguments,
        output,
    })
}

/// Splits at the commas that are outside all brackets.
fn split_list(list: &str) -> Vec<String> {
    let mut depth = 0;
    let items = list.split(|character| {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            _ => {}
        }
        character == ',' && depth == 0
    });
    items
        .map(str::trim)
        .filter(|item| !item.is_empty())
        .map(str::to_owned)
        .collect()
}
