//! Writes the exported functions and the tables that `src/ffi` keeps about them.

use std::collections::{BTreeMap, BTreeSet};

use super::Result;
use super::registry::{Command, Offer, Offers, Parameter, Registry, origin};
use super::table::{Kind, Row, Topic};

pub fn exports(
    gl: &Registry,
    offer: &Offers,
    topics: &[Topic],
    window_system: &[&str],
    linkable: &[&str],
) -> Result<String> {
    let rows = rows_by_export(gl, &offer.full, topics)?;
    let frozen = frozen_names(&offer.frozen, &rows);
    let mut versions = BTreeMap::new();
    for interface in &offer.full.0 {
        for name in &interface.commands {
            versions
                .entry(name.as_str())
                .or_insert(interface.number.as_str());
        }
    }

    let mut code = String::new();
    let mut signatures = String::new();
    let mut names_of_row: BTreeMap<&str, Vec<_>> = BTreeMap::new();
    for (index, (&name, row)) in rows.iter().enumerate() {
        let origin = origin(versions.get(name).unwrap_or(&""), !frozen.contains(name));
        signatures += &signature(name, row, &gl.commands[name], &origin);
        names_of_row
            .entry(&row.name)
            .or_default()
            .push((name, index));
    }
    for topic in topics {
        code += &format!(
            "pub use {0}_table::*;\nmod {0}_table {{\nuse super::*;\n",
            topic.name
        );
        code += &topic.imports;
        for row in &topic.rows {
            code += &functions(
                row,
                &gl.commands[&row.name],
                &names_of_row[row.name.as_str()],
            );
        }
        code += "}\n";
    }
    code += &format!(
        "pub static SIGNATURES: [Signature; {}] = [\n{signatures}];\n",
        rows.len()
    );

    // A declaration has no parameters, so it cannot name a `stdcall` function of 32-bit Windows.
    let (osmesa, declared): (Vec<&str>, Vec<&str>) = window_system
        .iter()
        .partition(|name| name.starts_with("OSMesa"));
    code += &format!("use crate::ffi::osmesa::{{{}}};\n", osmesa.join(", "));
    code += "unsafe extern \"C\" {\n";
    code.extend(declared.iter().map(|name| format!("fn {name}();\n")));
    code += "}\npub const ADDRESSES: &[(&str, *const c_void)] = &[\n";
    let defined: BTreeSet<&str> = rows.keys().chain(window_system).copied().collect();
    code.extend(
        defined
            .iter()
            .map(|name| format!("({name:?}, {name} as _),\n")),
    );
    code += "];\n";

    let missing: Vec<_> = linkable
        .iter()
        .filter(|name| !defined.contains(*name))
        .collect();
    code += &format!(
        "pub const UNIMPLEMENTED: usize = {};\nmod stubs {{\n",
        missing.len()
    );
    // They need no parameters: in the C convention, the caller takes those off the stack.
    for (index, name) in missing.iter().enumerate() {
        code += &format!(
            "#[unsafe(no_mangle)] extern \"C\" fn {name}() -> usize \
             {{ super::not_implemented({index}, {name:?}) }}\n"
        );
    }
    Ok(code + "}\n")
}

/// The row behind each exported name: its own, or that of the command that it is an alias of.
fn rows_by_export<'a>(
    gl: &'a Registry,
    offer: &Offer<'a>,
    topics: &'a [Topic],
) -> Result<BTreeMap<&'a str, &'a Row>> {
    let mut rows = BTreeMap::new();
    for row in topics.iter().flat_map(|topic| &topic.rows) {
        if rows.insert(row.name.as_str(), row).is_some() {
            return Err(format!("{} has two rows", row.name));
        }
    }
    for name in offer.0.iter().flat_map(|interface| &interface.commands) {
        let alias = gl.commands[name].alias.as_deref();
        if let Some(&row) = alias.and_then(|alias| rows.get(alias)) {
            rows.entry(name).or_insert(row);
        }
    }
    Ok(rows)
}

/// The commands of the level `1.5+`, with the core names of their rows.
fn frozen_names<'a>(frozen: &Offer<'a>, rows: &BTreeMap<&str, &'a Row>) -> BTreeSet<&'a str> {
    let commands = frozen.0.iter().flat_map(|interface| &interface.commands);
    commands
        // ARB_draw_elements_base_vertex has this one only where there is instanced drawing.
        .filter(|name| *name != "glDrawElementsInstancedBaseVertex")
        .filter_map(|name| Some([name.as_str(), &rows.get(name.as_str())?.name]))
        .flatten()
        // EXT_paletted_texture has this one, though the registry does not say so.
        .chain(["glColorSubTableEXT"])
        .collect()
}

fn signature(name: &str, row: &Row, command: &Command, origin: &str) -> String {
    let parameters = command
        .parameters
        .iter()
        .map(|p| format!("{}{} ", type_code(p), p.name));
    let parameters: String = parameters.collect();
    let listable = row.kind != Kind::Now;
    let anywhere = row.kind != Kind::Now || row.anywhere;
    format!(
        "Signature {{ name: {name:?}, parameters: {parameters:?}, origin: {origin}, \
         listable: {listable}, refused_in_begin_end: {} }},\n",
        !anywhere
    )
}

/// The letter by which `context::debug` knows how to read a parameter.
fn type_code(parameter: &Parameter) -> char {
    match (
        parameter.c_type.as_str(),
        rust_type(&parameter.c_type).as_str(),
    ) {
        ("GLenum", _) if parameter.group == "PrimitiveType" => 'm',
        ("GLenum", _) => 'e',
        ("GLint", _) if parameter.name == "internalformat" => 'e',
        ("GLbitfield", _) => 'x',
        (_, "f32") => 'f',
        (_, "f64") => 'd',
        (_, "*const i32") => 'I',
        (_, "*const f32") => 'F',
        (_, "*const f64") => 'D',
        (_, other) if other.starts_with('*') => 'x',
        _ => 'i',
    }
}

/// The export of a row under each of its names, which come with their places in `SIGNATURES`.
fn functions(row: &Row, command: &Command, names: &[(&str, usize)]) -> String {
    let parameters: Vec<String> = (0..command.parameters.len())
        .map(|index| {
            row.parameters
                .get(index)
                .cloned()
                .unwrap_or(format!("p{index}"))
        })
        .collect();
    let types: Vec<String> = command
        .parameters
        .iter()
        .map(|p| rust_type(&p.c_type))
        .collect();
    let each = |item: fn(&str, &str) -> String| -> String {
        parameters
            .iter()
            .zip(&types)
            .map(|(name, kind)| item(name, kind) + ", ")
            .collect()
    };
    let declared = each(|name, kind| format!("{name}: {kind}"));
    let passed = each(|name, _| name.to_owned());
    let words = each(|name, kind| match kind {
        "f32" | "f64" => format!("{name}.to_bits() as u64"),
        _ => format!("{name} as u64"),
    });

    let gathered = gather(row, command, &parameters);
    let work = format!("{gathered}{}", call(row));
    let arguments = row.arguments.join(", ");
    let twin = row.method.trim_start_matches("submit_");
    let attempt = format!("{gathered}Ok(context.try_{twin}({arguments}))");
    // The export jumps to this, and so needs no frame for what happens seldom.
    let fallback = format!("{}_in_full", row.name);
    let mut code = match row.kind {
        Kind::Vertex => format!(
            "#[cold] #[inline(never)] \
             unsafe extern \"system\" fn {fallback}({declared}signature: &'static Signature) {{ \
             enter_per_vertex(signature, move || [{words}], move |context| unsafe {{ {work} }}) }}\n"
        ),
        _ => String::new(),
    };
    let (result, ending) = match command.result.as_str() {
        "void" => (String::new(), ";".to_owned()),
        c_type => (
            format!("-> {}", rust_type(c_type)),
            format!(" as {}", rust_type(c_type)),
        ),
    };
    let body = |signature: &str| match row.kind {
        Kind::Vertex => format!(
            "try_per_vertex({signature}, |context| unsafe {{ {attempt} }}, \
             || unsafe {{ {fallback}({passed}{signature}) }})"
        ),
        _ if row.moves_bits => format!(
            "enter_moving_bits({signature}, move || [{words}], \
             #[inline(always)] move |context| unsafe {{ {work} }})"
        ),
        _ if ["glFlush", "glFinish"].contains(&&*row.name) => format!(
            "enter({signature}, &[], &mut |context| {{ {work} }}); \
             unsafe {{ crate::sys::cancel::point() }}"
        ),
        _ => format!("enter({signature}, &[{words}], &mut |context| unsafe {{ {work} }}){ending}"),
    };
    let export = |name: &str, body: &str| {
        format!(
            "#[unsafe(no_mangle)] pub unsafe extern \"system\" fn {name}({declared}) {result} \
             {{ {body} }}\n"
        )
    };

    if let [(name, index)] = names {
        return code + &export(name, &body(&format!("&SIGNATURES[{index}]")));
    }
    let shared = format!("{}_under_any_name", row.name);
    code += &format!(
        "#[inline(always)] unsafe fn {shared}(signature: &'static Signature, {declared}) {result} \
         {{ {} }}\n",
        body("signature")
    );
    for (name, index) in names {
        code += &export(
            name,
            &format!("unsafe {{ {shared}(&SIGNATURES[{index}], {passed}) }}"),
        );
    }
    code
}

/// The statements that make the value of a row's `..rest`.
fn gather(row: &Row, command: &Command, names: &[String]) -> String {
    let Some(rest) = &row.rest else {
        return String::new();
    };
    let mut code = String::new();
    let mut elements = Vec::new();
    for (name, parameter) in names
        .iter()
        .zip(&command.parameters)
        .skip(row.parameters.len())
    {
        match (parameter.c_type.contains('*'), parameter.length) {
            (false, _) => elements.push(name.clone()),
            (true, None) => return format!("let {rest} = {name}; "),
            (true, Some(length)) => {
                code += &format!("let {name} = read_array::<_, {length}>({name})?; ");
                elements.extend((0..length).map(|index| format!("{name}[{index}]")));
            }
        }
    }
    code + &format!("let {rest} = [{}]; ", elements.join(", "))
}

/// The statements that evaluate a row's arguments and call its method.
fn call(row: &Row) -> String {
    let Row { name, method, .. } = row;
    let arguments = row.arguments.join(", ");
    let direct = format!("context.{method}({arguments})");
    match (row.kind, &row.output) {
        (Kind::Vertex, _) => direct,
        (Kind::List, _) => {
            let locals: String = (0..row.arguments.len())
                .map(|i| format!("a{i}, "))
                .collect();
            let comma = if row.arguments.is_empty() { "" } else { "," };
            format!(
                "let ({locals}) = ({arguments}{comma}); context.submit_plain({name:?}, {}, \
                 #[inline(always)] move |context| context.{method}({locals}))?; Ok(0)",
                row.anywhere
            )
        }
        (_, Some(output)) => format!("{direct}?.write({output})?; Ok(0)"),
        (_, None) => format!("Ok({direct}?.into_word())"),
    }
}

fn rust_type(c_type: &str) -> String {
    if let Some(pointee) = c_type.strip_suffix('*').map(str::trim_end) {
        let outer_const = pointee.strip_suffix("const");
        let leading_const = pointee
            .strip_prefix("const ")
            .filter(|rest| !rest.contains('*'));
        return match outer_const.or(leading_const) {
            Some(pointee) => format!("*const {}", rust_type(pointee.trim_end())),
            None => format!("*mut {}", rust_type(pointee)),
        };
    }
    let name = match c_type.trim_end_matches("ARB") {
        "void" => "c_void",
        "GLDEBUGPROC" => "*const c_void",
        "GLsync" => "*mut c_void",
        "GLchar" => "std::ffi::c_char",
        "GLhandle" => "u32",
        "GLbyte" => "i8",
        "GLubyte" | "GLboolean" => "u8",
        "GLshort" => "i16",
        "GLushort" => "u16",
        "GLint" | "GLsizei" => "i32",
        "GLuint" | "GLenum" | "GLbitfield" => "u32",
        "GLint64" => "i64",
        "GLuint64" => "u64",
        "GLintptr" | "GLsizeiptr" => "isize",
        "GLfloat" | "GLclampf" => "f32",
        "GLdouble" | "GLclampd" => "f64",
        other => other,
    };
    name.to_owned()
}
