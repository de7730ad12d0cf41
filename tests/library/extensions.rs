//! `docs/extensions.md` says what the library reports.

use harness::{Program, Run, root};

/// The cells of each table row under a heading of the page.
fn rows_under(heading: &str) -> Vec<Vec<String>> {
    let page = std::fs::read_to_string(root().join("docs/extensions.md")).unwrap();
    let section = page
        .split("\n## ")
        .find(|section| section.starts_with(heading))
        .unwrap();
    let rows = section.lines().filter_map(|line| line.strip_prefix('|'));
    rows.map(|row| row.split('|').map(|cell| cell.trim().to_owned()).collect())
        .collect()
}

/// What a cell has between backquotes.
fn quoted(cell: &str) -> impl Iterator<Item = &str> {
    cell.split('`').skip(1).step_by(2)
}

#[test]
fn the_page_lists_exactly_the_advertised_extensions() {
    let rows = rows_under("Extensions");
    let mut listed: Vec<_> = rows
        .iter()
        .flat_map(|row| quoted(&row[1]))
        .map(|name| format!("GL_{name}"))
        .collect();
    let reported = Program::new("report").build().command().succeeds().stdout;
    let mut reported: Vec<_> = reported.split_whitespace().collect();
    listed.sort();
    reported.sort();
    assert_eq!(listed, reported);
}

#[test]
fn the_page_gives_the_reported_limits() {
    let read = |name| std::fs::read_to_string(root().join("include/GL").join(name)).unwrap();
    let headers = read("gl.h") + &read("glext.h");
    let value_of = |name| {
        let after = headers
            .split_once(&format!("#define {name} "))
            .expect(name)
            .1;
        after.lines().next().unwrap()
    };
    let rows = rows_under("Limits");
    let listed: Vec<_> = rows
        .iter()
        .flat_map(|row| quoted(&row[0]).map(|name| (name, row[1].as_str())))
        .collect();
    assert!(listed.len() > 20);
    let values = listed.iter().map(|&(name, _)| value_of(name));
    let reported = Program::new("report")
        .build()
        .command()
        .args(values)
        .succeeds()
        .stdout;
    let reported: Vec<_> = listed
        .iter()
        .map(|limit| limit.0)
        .zip(reported.lines())
        .collect();
    assert_eq!(listed, reported);
}
