//! The preprocessor, the checks, and their messages.

use super::*;
use crate::shader::glsl::Severity;

/// The value of an integer constant expression after some directives.
fn value(directives: &str, expression: &str) -> u32 {
    fragment(&format!("{directives}\nuniform int u = {expression};"), "")
        .unwrap()
        .store[0]
}

#[test]
fn macros_expand_as_in_c() {
    for (directives, expression, expected) in [
        ("#define A B\n#define B 3", "A", 3),
        ("const int A = 4;\n#define A A + 1", "A", 5),
        ("#define F(x) (x * 2)", "F(F(F(1)))", 8),
        ("#define F(x, y) x - y\n#define G F", "G\n((9), (1, 2))", 7),
        ("const int F = 6;\n#define F(x) 1", "F", 6),
        ("#define F() 2\n#define E(x) 3 x", "F() + E()", 5),
        ("#define F (1) + 1", "F", 2),
        (
            "#define J(a, b) a ## b\n#define AB 7\n#define A 1",
            "J(A, B) + J(1, 0) + J(, 2)",
            19,
        ),
        ("#define LONG 1 + \\\n 2 /* \n */ + 4", "LONG", 7),
        ("#define A 1\n#undef A\n#define A 2", "A", 2),
        ("", "__VERSION__ + __LINE__", 123),
        ("#line 40 7", "__LINE__ * 10 + __FILE__", 417),
        ("", "GL_ARB_texture_rectangle + 0x10 + 010", 25),
    ] {
        assert_eq!(
            value(directives, expression),
            expected,
            "{directives} {expression}"
        );
    }
}

#[test]
fn conditions_follow_c() {
    for (condition, expected) in [
        ("1 + 2 * 3 == 7 && 7 % 4 == 3 && -7 / 2 == -3", 1),
        ("(1 << 4 | 3) == 19 && (6 & 3 ^ 1) == 3 && ~0 == -1", 1),
        ("2 - 1 - 1", 0),
        ("0 && 1 / 0", 0),
        ("1 || 1 / 0", 1),
        ("defined A && !defined(B) && defined __LINE__", 1),
        ("UNKNOWN", 0),
        ("HAS_A", 1),
    ] {
        let directives = format!(
            "#define A\n#define HAS_A defined(A)\n#if 0\n#if $\n#else\n#error\n#endif\n\
             #elif {condition}\n#define R 1\n#else\n#define R 0\n#endif"
        );
        assert_eq!(value(&directives, "R"), expected, "{condition}");
    }
}

#[test]
fn source_is_read_as_people_save_it() {
    let clean =
        "#version 120\n// é\n#define A \\\n 2\nuniform int u = A * __LINE__;\nvoid main() {}\n";
    let latin1: Vec<_> = clean.chars().map(|character| character as u8).collect();
    let others = [
        clean.into(),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        format!("\u{feff}{clean}"),
        clean.replace("// é", "\u{feff}"),
        format!("{clean}\0 and whatever was in the buffer"),
        format!("{} // no end of line", clean.trim_end()),
    ];
    for source in others.map(String::into_bytes).into_iter().chain([latin1]) {
        let unit = unit(Stage::Fragment, &source).unwrap();
        assert_eq!(link(&[&unit], &[]).0.unwrap().store, [10], "{source:?}");
    }
    assert_fails(unit(Stage::Fragment, b"\xff\xfev\0"), "UTF-16");
    assert_fails(unit(Stage::Fragment, "float\u{a0}x;"), "U+00A0");
}

#[test]
fn a_message_has_its_line_its_column_and_the_text_there() {
    for end in ["\n", "\r\n", "\r"] {
        let source = ["void main() {", "/* é */ float x = y;", "}"].join(end);
        let log = compile(Stage::Fragment, source.as_bytes()).1;
        assert_eq!(log.to_string(), "0:2(19): error: `y` is not declared\n");
        assert!(format!("{log:#}").ends_with("declared\n    /* é */ float x = y;\n"));
    }
    assert_fails(unit(Stage::Fragment, "#line 99 3\n\n  oops"), "3:101(3)");
    assert_fails(
        unit(Stage::Fragment, "#define A oops\n\nint i = A;"),
        "0:3(9)",
    );
}

#[test]
fn what_the_language_forbids_is_named() {
    for (globals, main, words) in [
        ("#if 1", "", "no `#endif`"),
        ("#if 1 / 0\n#endif", "", "divides by zero"),
        ("#if (1\n#endif", "", "lacks an operator or a `)`"),
        ("#define A 1\n#define A 2", "", "another definition"),
        ("#define GL_MINE", "", "reserved"),
        ("#error out of order", "", "#error out of order"),
        ("#extension GL_NV_none : require", "", "not supported"),
        ("#version 120", "", "only comments may come before"),
        ("/* open", "", "no `*/`"),
        ("in vec4 color;", "", "`attribute` and `varying`"),
        ("precision mediump float;", "", "GLSL ES"),
        ("attribute vec4 a;", "", "only a vertex shader"),
        ("varying int i;", "", "a varying is a float"),
        ("sampler2D s;", "", "only uniforms and parameters"),
        (
            "uniform float u; const float c = u;",
            "",
            "must be a constant expression",
        ),
        ("float a[0];", "", "greater than zero"),
        (
            "float a[]; uniform int i;",
            "a[i] = 1.;",
            "must be declared with a size",
        ),
        ("float f() {}", "", "has no `return`"),
        ("float f() { return 1; }", "", "must be float, not int"),
        (
            "void f(float a, int b) {} void f(int a, float b) {}",
            "f(1, 1);",
            "ambiguous",
        ),
        (
            "float sin(int a, int b) { return 0.; }",
            "sin(1.);",
            "hides the built-in",
        ),
        ("void f(out float x) {}", "f(1.);", "cannot be assigned to"),
        ("varying vec4 v;", "v.x = 1.;", "it is an input"),
        ("", "vec2 v; v.xx = v;", "names a component twice"),
        ("", "vec2 v; v.z;", "no member or components `z`"),
        ("", "vec3 v = vec3(1., 2.);", "needs 3 components"),
        ("", "vec2 v = vec2(1., 2., 3.);", "one too many"),
        ("", "mat2x3 m; m * m;", "cannot take mat2x3 and mat2x3"),
        ("", "1 % 2;", "reserved"),
        ("", "if (1) {}", "must be bool, not int"),
        ("", "break;", "inside a loop"),
        ("", "int half;", "reserved word"),
        (
            "",
            "gl_FragColor = gl_Vertex;",
            "only a vertex shader may use `gl_Vertex`",
        ),
        ("", "gl_FragColor = gl_FragData[0] = vec4(0);", "not both"),
        (
            "uniform sampler2D s;",
            "texture2DLod(s, vec2(0), 1.);",
            "GL_ARB_shader_texture_lod",
        ),
    ] {
        assert_fails(fragment(globals, main), words);
    }
}

#[test]
fn what_1_20_added_is_refused_in_1_10() {
    for source in [
        "float x = 1;",
        "uniform float x = 1.;",
        "mat3 m = mat3(mat4(1.));",
        "mat2 m = transpose(mat2(1.));",
        "const float x = sin(1.);",
        "float a[2]; int n = a.length();",
        "float a[1] = float[1](1.);",
        "mat2x3 m;",
        "invariant varying float v;",
    ] {
        assert_fails(unit(Stage::Vertex, source), "#version 120");
        unit(Stage::Vertex, format!("#version 120\n{source}")).unwrap();
    }
}

#[test]
fn what_other_drivers_accept_draws_a_warning() {
    for source in [
        "float x = 1.0f;",
        "int i = max(1, 2);",
        "float[2] a;",
        "vec2 p = gl_PointCoord;",
    ] {
        let (unit, log) = compile(Stage::Fragment, source.as_bytes());
        assert!(unit.is_some(), "{log}");
        assert_eq!(log.messages[0].severity, Severity::Warning);
    }
    unit(Stage::Fragment, "uniform sampler2DRect s; void main() {};").unwrap();
}
