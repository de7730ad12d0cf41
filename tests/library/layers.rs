//! Imports point down the list of modules in `src/lib.rs`, so no cycle joins two of them.

use std::path::{Path, PathBuf};

use harness::root;
use proc_macro2::{TokenStream, TokenTree};

/// The name that follows each `crate::` in `tokens`, or the names in its braces.
fn imported(tokens: TokenStream) -> Vec<String> {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let is_comma = |token: &TokenTree| token.to_string() == ",";
    let mut names = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match (token, tokens.get(index + 3)) {
            (TokenTree::Group(group), _) => names.extend(imported(group.stream())),
            (TokenTree::Ident(word), Some(TokenTree::Group(list))) if word == "crate" => {
                let list: Vec<_> = list.stream().into_iter().collect();
                let firsts = list.split(is_comma).filter_map(<[_]>::first);
                names.extend(firsts.map(ToString::to_string));
            }
            (TokenTree::Ident(word), Some(name)) if word == "crate" => names.push(name.to_string()),
            _ => {}
        }
    }
    names
}

/// The Rust files at or under `path`.
fn sources(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries
            .flat_map(|entry| sources(&entry.unwrap().path()))
            .collect(),
        Err(_) if path.is_file() && path.extension() == Some("rs".as_ref()) => vec![path.into()],
        Err(_) => Vec::new(),
    }
}

#[test]
fn every_form_of_import_is_seen() {
    let source = "use crate::a::B; use crate::{c::{D, E}, f}; fn g() { crate::h::i() } // crate::j";
    assert_eq!(imported(source.parse().unwrap()), ["a", "c", "f", "h"]);
}

#[test]
fn no_import_points_up() {
    let src = root().join("src");
    let list = std::fs::read_to_string(src.join("lib.rs")).unwrap();
    let modules: Vec<_> = (list.lines())
        .filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'))
        .collect();
    assert!(modules.contains(&"ffi") && modules.contains(&"sys"));
    let mut upward = Vec::new();
    for (place, module) in modules.iter().enumerate() {
        let files = [src.join(module), src.join(format!("{module}.rs"))].map(|path| sources(&path));
        for file in files.concat() {
            let tokens = std::fs::read_to_string(&file).unwrap().parse().unwrap();
            let above = |name: &String| modules[..place].contains(&name.as_str());
            let names = imported(tokens).into_iter().filter(above);
            upward.extend(names.map(|name| format!("{} imports {name}", file.display())));
        }
    }
    assert!(upward.is_empty(), "{upward:#?}");
}
