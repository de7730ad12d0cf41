//! `RELICGL_GL`: the strict versions, and `1.5+`.

use harness::{Program, Run, root};
use roxmltree::Document;

#[test]
fn each_strict_version_has_its_own_features_only() {
    let program = Program::new("strict").build();
    program.command().succeeds();
    for version in ["1.0", "1.1", "1.2", "1.3", "1.4", "1.5", "2.0", "2.1"] {
        program.command().env("RELICGL_GL", version).succeeds();
    }
}

#[test]
fn the_frozen_level_offers_exactly_what_the_first_release_did() {
    let registry = Document::parse(str::from_utf8(khronos_api::GL_XML).unwrap()).unwrap();
    let names = (registry.descendants())
        .filter(|node| node.has_tag_name("name") && node.parent().unwrap().has_tag_name("proto"))
        .filter_map(|node| node.text());
    let program = Program::new("accepted").build();
    let outcome = program
        .command()
        .args(names)
        .env("RELICGL_GL", "1.5+")
        .succeeds();
    let pinned = std::fs::read_to_string(root().join("tests/pinned/accepted.txt")).unwrap();
    for (found, pinned) in outcome.stdout.lines().zip(pinned.lines()) {
        assert_eq!(found, pinned);
    }
    assert_eq!(outcome.stdout, pinned);
}

#[test]
fn a_program_that_wants_shaders_is_told_once_why_it_has_none() {
    let program = Program::new("messages").build();
    for (case, start) in [
        ("no-shaders", "calls glCreateProgram"),
        ("no-shader-functions", "looks for glCreateShader"),
    ] {
        for level in ["1.5+", "1.3"] {
            let stderr = program
                .command()
                .arg(case)
                .env("RELICGL_GL", level)
                .succeeds()
                .stderr;
            let start = format!("relicgl: the program {start}, but the level is {level} ");
            assert!(
                stderr.starts_with(&start) && stderr.lines().count() == 1,
                "{stderr}"
            );
        }
    }
}

#[test]
fn only_the_default_level_has_the_leniencies_of_other_drivers() {
    let program = Program::new("leniencies").build();
    program.command().succeeds();
    program.command().env("RELICGL_GL", "1.5+").succeeds();
}

#[test]
fn a_bad_value_gets_one_warning_that_lists_the_good_ones() {
    let report = Program::new("report").build();
    let outcome = report.command().env("RELICGL_GL", "3.3").succeeds();
    let warning = "relicgl: ignoring RELICGL_GL=3.3: \
        use one of 1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.5+, 2.0, 2.1, 2.1+\n";
    assert_eq!(outcome.stderr, warning);
    assert!(outcome.stdout.contains("GL_ARB_shader_objects"));
}
