//! One file answers under every name, however a program loads it.

use harness::{NAMES, Program, Run};

#[test]
fn linked_with_relicgl() {
    Program::new("loading").build().command().succeeds();
}

#[test]
fn linked_with_the_systems_libraries() {
    for libraries in [
        &["-lOSMesa"][..],
        &["-lGL", "-lOSMesa"],
        &[
            "-Wl,--no-as-needed",
            "-lOpenGL",
            "-lGLX",
            "-lEGL",
            "-lOSMesa",
        ],
    ] {
        let program = Program::new("loading").linked_with(libraries).build();
        program.command().succeeds();
        program.preloaded().succeeds();
    }
}

#[test]
fn opened_under_each_name() {
    let program = Program::new("loading").flags(&["-DOPEN"]).linked_with(&[]);
    let program = program.build();
    // Each is paired with another name, to show that they share the current context.
    for (first, second) in NAMES.iter().zip(NAMES.iter().rev()) {
        program.command().args([first, second]).succeeds();
    }
    program.preloaded().args(["libGL.so.1"; 2]).succeeds();
}
