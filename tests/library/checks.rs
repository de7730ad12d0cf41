//! `RELICGL_DEBUG` and KHR_debug.

use harness::{Program, Run};

#[test]
fn debug_explains_each_error() {
    let program = Program::new("messages").build();
    assert_eq!(program.command().arg("errors").succeeds().stderr, "");
    let stderr = program
        .command()
        .arg("errors")
        .env("RELICGL_DEBUG", "1")
        .succeeds()
        .stderr;
    let starts = [
        "glLogicOp(GL_TEXTURE_2D): GL_INVALID_ENUM: expected one of GL_CLEAR GL_AND ",
        "glLineWidth(width=-1.5): GL_INVALID_VALUE: the width must be positive",
        "glViewport(x=1, y=2, width=-3, height=4): GL_INVALID_VALUE: the width or height is neg",
        "glBegin(mode=0x1234): GL_INVALID_ENUM: ",
        "glBegin(GL_POINTS): GL_INVALID_OPERATION: ",
        "glMultiTexCoord1f(GL_TEXTURE31, s=0.5): GL_INVALID_ENUM: there is no such texture unit",
        "glCallList(list=7): GL_STACK_UNDERFLOW: glPopMatrix in a display list: no matrix has",
        "glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR_MIPMAP_LINEAR): GL_INV",
    ];
    let starts = [
        &starts[..],
        &["glBlendFunc(GL_ONE, GL_LESS): GL_INVALID_ENUM"; 5],
    ]
    .concat();
    assert!(stderr.ends_with("(further repeats are not shown)\n"));
    assert_eq!(stderr.lines().count(), starts.len(), "{stderr}");
    for (line, start) in stderr.lines().zip(starts) {
        assert!(line.starts_with(&format!("relicgl: {start}")), "{line}");
    }
}

#[test]
fn debug_warns_once_of_each_classic_mistake() {
    let program = Program::new("messages").build();
    let said = |case, debug| {
        program
            .command()
            .arg(case)
            .env("RELICGL_DEBUG", debug)
            .succeeds()
            .stderr
    };
    for (case, words) in [
        ("index-op", "no effect in RGBA mode"),
        ("color-op", "no effect in colour-index mode"),
        ("blend", "GL_BLEND has no effect"),
        ("texture", "texture is incomplete"),
        ("sampler", "a shader samples a texture that is incomplete"),
        ("no-color", "glDrawBuffer(GL_NONE)"),
        ("depth", "without a depth buffer"),
        ("stencil", "without a stencil buffer"),
        (
            "no-context",
            "glRecti does nothing without a current context",
        ),
    ] {
        let stderr = said(case, "1");
        assert!(
            stderr.contains(words) && stderr.lines().count() == 1,
            "{case}: {stderr}"
        );
        assert_eq!(said(case, "0"), "");
    }
    for harmless in ["both-ops", "good-texture"] {
        assert_eq!(said(harmless, "1"), "");
    }
}

#[test]
fn debug_prints_what_the_compilers_say_with_the_offending_line() {
    let program = Program::new("messages").build();
    for (case, start, line) in [
        (
            "glsl",
            "glCompileShader(1): 0:2(20): error: ",
            "gl_FragColor = colour;",
        ),
        (
            "assembly",
            "glProgramStringARB: ",
            "MOV result.color, colour;",
        ),
    ] {
        assert_eq!(program.command().arg(case).succeeds().stderr, "");
        let stderr = program
            .command()
            .arg(case)
            .env("RELICGL_DEBUG", "1")
            .succeeds()
            .stderr;
        let lines: Vec<_> = stderr.lines().collect();
        assert!(
            lines[0].starts_with(&format!("relicgl: {start}")),
            "{stderr}"
        );
        assert!(
            lines[0].contains("colour") && lines[1].trim() == line,
            "{stderr}"
        );
    }
}

#[test]
fn the_debug_output_is_whole_and_its_callback_works_at_every_level() {
    let program = Program::new("debug_output").build();
    assert_eq!(program.command().succeeds().stderr, "");
    for level in ["1.1", "1.5+", "2.1"] {
        assert_eq!(
            program.command().env("RELICGL_GL", level).succeeds().stderr,
            ""
        );
    }
}
