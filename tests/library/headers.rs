//! The headers in `include`, alone and with the system's.

use std::collections::BTreeSet;
use std::process::Command;

use harness::{Run, root, scratch};

const LANGUAGES: [[&str; 3]; 2] = [["cc", "-xc", "-std=c89"], ["c++", "-xc++", "-std=c++11"]];

fn compile_together(first: &str, second: &str, flags: &[&str]) {
    for [compiler, language, standard] in LANGUAGES {
        Command::new(compiler)
            .current_dir(root())
            .args([
                language,
                standard,
                "-fsyntax-only",
                "-Wall",
                "-Wextra",
                "-Werror",
            ])
            .args(flags)
            .args([format!("-DFIRST=<{first}>"), format!("-DSECOND=<{second}>")])
            .arg("tests/c/headers.c")
            .succeeds();
    }
}

#[test]
fn ours_are_strict_c89_and_cpp() {
    for header in [
        "GL/gl.h",
        "GL/glext.h",
        "GL/osmesa.h",
        "GL/glx.h",
        "EGL/egl.h",
    ] {
        compile_together(header, "GL/osmesa.h", &["-Iinclude", "-pedantic"]);
    }
}

#[test]
fn ours_need_no_other_gl_header() {
    // Without `__has_include`, they do not look for the system's.
    let flags = ["-Iinclude", "-U__has_include", "-w", "-M"];
    let headers = [
        "-include",
        "GL/osmesa.h",
        "-include",
        "GL/glx.h",
        "-include",
        "EGL/egl.h",
        "-include",
        "EGL/eglext.h",
    ];
    let compiler = || {
        let mut command = Command::new("cc");
        command
            .current_dir(root())
            .args(headers)
            .args(["-xc", "/dev/null"]);
        command
    };
    compiler().args(&flags[..3]).arg("-fsyntax-only").succeeds();
    let used = compiler().args(flags).succeeds().stdout;
    assert!(used.contains("include/EGL/egl.h"), "{used}");
    for folder in ["/include/GL/", "/include/EGL/", "/include/KHR/"] {
        assert!(!used.contains(folder), "{used}");
    }
}

#[test]
fn ours_serve_the_systems_libraries() {
    for (first, second) in [
        ("GL/osmesa.h", "GL/glu.h"),
        ("GL/glut.h", "GL/glx.h"),
        ("GL/glx.h", "GL/glxext.h"),
        ("EGL/egl.h", "EGL/eglext.h"),
        ("GL/glew.h", "GL/osmesa.h"),
    ] {
        compile_together(first, second, &["-Iinclude"]);
    }
}

#[test]
fn our_gl_h_works_with_the_systems_glext_h_and_glx_h() {
    let folder = scratch();
    std::fs::create_dir(folder.path().join("GL")).unwrap();
    std::fs::copy(
        root().join("include/GL/gl.h"),
        folder.path().join("GL/gl.h"),
    )
    .unwrap();
    let include = format!("-I{}", folder.path().display());
    compile_together("GL/gl.h", "GL/glx.h", &[&include, "-pedantic"]);
}

/// The macros, types and functions of the graphics interfaces that a header brings.
fn names_in(header: &str, flags: &[&str]) -> BTreeSet<String> {
    let switches = ["GL_GLEXT", "GLX_GLXEXT", "EGL_EGLEXT"].map(|it| format!("-D{it}_PROTOTYPES"));
    let text = Command::new("cc")
        .current_dir(root())
        .args(flags)
        .args(switches)
        .args(["-E", "-dD", "-P", "-xc", "/dev/null"])
        .args(header.split(' ').flat_map(|name| ["-include", name]))
        .succeeds()
        .stdout;
    let prefixes = [
        "GL", "gl", "EGL", "egl", "PFN", "OSM", "KHRONOS", "khronos", "Native", "API",
    ];
    // The system's headers use these for their own ends.
    let private = ["GLEXT_64_TYPES_DEFINED", "KHRONOS_USE_INTPTR_T"];
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
        .filter(|word| prefixes.iter().any(|prefix| word.starts_with(prefix)))
        .filter(|word| !private.contains(word))
        .map(str::to_owned)
        .collect()
}

#[test]
fn ours_have_every_name_of_the_systems() {
    for header in [
        "GL/gl.h",
        "GL/osmesa.h",
        "GL/glx.h",
        "EGL/egl.h",
        "EGL/egl.h EGL/eglext.h",
    ] {
        let theirs = names_in(header, &[]);
        assert!(theirs.len() > 200, "{header}");
        for flags in [&["-Iinclude"][..], &["-Iinclude", "-U__has_include", "-w"]] {
            let ours = names_in(header, flags);
            let missing: Vec<_> = theirs.difference(&ours).collect();
            assert!(
                missing.is_empty(),
                "add {missing:?} of {header} to codegen/headers/later.txt"
            );
        }
    }
}
