//! Long and deep source, on a small stack.

use super::*;

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(test);
    thread.unwrap().join().unwrap();
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

/// Lines 1 to `count`, in which `@` is the line's number and `$` the one before.
fn chain(line: &str, count: usize) -> String {
    let each = |at: usize| {
        line.replace('@', &at.to_string())
            .replace('$', &(at - 1).to_string())
            + "\n"
    };
    (1..=count).map(each).collect()
}

fn color(expression: &str) -> String {
    format!("float x = gl_Color.x; gl_FragColor = vec4({expression});")
}

#[test]
fn large_shaders_link() {
    on_small_stack(|| {
        let branches =
            chain("if (gl_Color.x < @.) gl_FragColor = vec4(@); else", 1000) + "discard;";
        let calls = "float f0(float x) { return x; }".to_owned()
            + &chain("float f@(float x) { return f$(x) + x; }", 1000);
        let structs = "struct S0 { float f; };".to_owned()
            + &chain("struct S@ { S$ s; };", 15)
            + "uniform S15 a, b;";
        for (globals, main) in [
            ("", color(&format!("x{}", " + x * 2.".repeat(20_000)))),
            (
                "",
                color(&format!("float(x > 0.{})", " && x < 9.".repeat(5000))),
            ),
            ("", color(&format!("gl_Color{}.x", ".wzyx".repeat(20_000)))),
            ("", color(&nested("-sin(", "x", ")", 500))),
            ("", color(&nested("x > 1. ? x : ", "x", "", 1000))),
            ("", color(&nested("float[int(", "1.", ")](1.)[0]", 16))),
            ("", nested("{", "discard;", "}", 1000)),
            (
                "",
                nested(
                    "for (int i = 0; i < 8; i++)",
                    "gl_FragColor += sin(gl_FragColor + gl_Color);",
                    "",
                    24,
                ),
            ),
            ("", branches),
            ("#define F(a) (a + 1.)", color(&nested("F(", "x", ")", 32))),
            (
                &format!("#if {}\n#endif", nested("-(", "1", ")", 50_000)),
                String::new(),
            ),
            (&nested("#if 1\n", "", "#endif\n", 50_000), String::new()),
            (
                &("#define M0 x\n".to_owned() + &chain("#define M@ M$", 20_000)),
                color("M20000"),
            ),
            (&calls, color("f1000(x)")),
            (&structs, color("a == b")),
            (&chain("uniform vec4 u@[16384];", 1000), String::new()),
        ] {
            if let Err(log) = fragment(globals, &main) {
                panic!("{globals:.60} {main:.80}: {log}");
            }
        }
    });
}

#[test]
fn source_past_a_limit_is_refused() {
    on_small_stack(|| {
        let deep = 100_000;
        let doubling = |first: &str, line, count| format!("{first}\n{}", chain(line, count));
        let macros = doubling("#define M0 x", "#define M@ M$ + M$", 60);
        let empty_macros = doubling("#define M0", "#define M@ M$ M$", 60);
        let pastes = doubling("#define P0(a) a ## a", "#define P@(a) P$(a ## a)", 60);
        let calls = doubling(
            "float f0(float x) { return sin(x); }",
            "float f@(float x) { return f$(f$(x)); }",
            60,
        );
        let empty_calls = doubling("void f0() {}", "void f@() { f$(); f$(); }", 60);
        let wide = doubling("struct S0 { mat4 m; };", "struct S@ { S$ a, b; };", 15);
        let tall = doubling("struct S0 { float f; };", "struct S@ { S$ s; };", 100);
        let arrays = "uniform vec4 a[16384]; vec4 b[16384];";
        for (globals, main, words) in [
            (&*" ".repeat(5 << 20), String::new(), "source is too long"),
            ("", ";".repeat(1 << 21), "shader is too long"),
            (
                "",
                color(&nested("(", "x", ")", deep)),
                "expression nests too deeply",
            ),
            (
                "",
                color(&nested("- ", "x", "", deep)),
                "expression nests too deeply",
            ),
            (
                "",
                color(&nested("x = ", "x", "", deep)),
                "expression nests too deeply",
            ),
            (
                "",
                color(&nested("float[int(", "1.", ")](1.)[0]", 1000)),
                "types nest too deeply",
            ),
            ("", nested("{", "", "}", deep), "statements nest too deeply"),
            (
                "",
                nested("if (true) ; else ", ";", "", deep),
                "statements nest too deeply",
            ),
            (
                "#define F(a) a",
                color(&nested("F(", "x", ")", 1000)),
                "macro calls nest too deeply",
            ),
            (&macros, color("M60"), "the limit is"),
            (&empty_macros, "M60".into(), "macros expand to too much"),
            (&pastes, "P60(x)".into(), "macros expand to too much"),
            (&calls, color("f60(x)"), "too large"),
            (&empty_calls, "f60();".into(), "too large"),
            (&wide, String::new(), "structure is too large"),
            (&tall, String::new(), "structures nest too deeply"),
            ("mat4 a[2147483647];", String::new(), "too large"),
            ("float a[];", "a[2147483647] = 1.;".into(), "too large"),
            (arrays, "b = a;".repeat(1000), "too large"),
            (arrays, color("a[int(x)]"), "uniform components"),
            (
                &chain("void f(float a[@]);", 1000),
                String::new(),
                "too many functions",
            ),
            (
                "uniform sampler2D s[33];",
                color("texture2D(s[int(x)], vec2(x))"),
                "33 samplers",
            ),
        ] {
            assert_fails(fragment(globals, &main), words);
        }
        assert_fails(
            unit(Stage::Vertex, nested("struct {", "float f;", "} s;", deep)),
            "nest too deeply",
        );
    });
}
