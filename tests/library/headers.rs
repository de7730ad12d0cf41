//! The headers in `include`, alone and with the system's.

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
