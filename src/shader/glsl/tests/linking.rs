//! What the linker joins, lists and refuses.

use super::*;
use crate::enums::Attribute;
use crate::shader::interface::{Input, LightVector, Output, StateVector, Varying};

#[test]
fn units_share_globals_and_functions() {
    let first = "struct S { float f; }; uniform S s; float a[]; float f(S);
        void main() { a[2] = 1.; gl_Position = vec4(f(s)); }";
    let second = "struct S { float f; }; float a[3]; float f(S s) { return s.f + a[2]; }";
    assert_eq!(
        program(&[first, second], &[], &[]).unwrap().uniforms[0].name,
        "s.f"
    );
    assert!(
        program(&[], &[], &[])
            .unwrap()
            .stages
            .iter()
            .all(Option::is_none)
    );
}

#[test]
fn what_cannot_be_joined_is_named() {
    let cases: [(&[&str], &[&str], &str); 11] = [
        (&["void f() {}"], &[], "defines `void main()`"),
        (&["void main() {}"], &[], "does not write gl_Position"),
        (
            &[PLAIN_VERTEX, PLAIN_VERTEX],
            &[],
            "two vertex shaders define `main`",
        ),
        (
            &[],
            &["void f(); void main() { f(); }"],
            "`f` is called, but",
        ),
        (
            &[
                PLAIN_VERTEX,
                "void g(); void f() { g(); }",
                "void f(); void g() { f(); }",
            ],
            &[],
            "calls itself",
        ),
        (
            &[PLAIN_VERTEX, "uniform vec3 u;"],
            &["uniform vec4 u; void main() {}"],
            "vec3 and vec4",
        ),
        (
            &[
                PLAIN_VERTEX,
                "struct S { int a; } s;",
                "struct S { int b; } s;",
            ],
            &[],
            "different types",
        ),
        (
            &[PLAIN_VERTEX, "float g = 1.;", "float g = 2.;"],
            &[],
            "not the same constant",
        ),
        (
            &[PLAIN_VERTEX, "uniform float g;", "float g;"],
            &[],
            "different qualifiers",
        ),
        (
            &[PLAIN_VERTEX, "varying vec3 v;"],
            &["varying vec4 v; void main() {}"],
            "is vec3 in the vertex",
        ),
        (
            &[PLAIN_VERTEX],
            &["varying vec4 v; void main() { gl_FragColor = v; }"],
            "no vertex shader writes",
        ),
    ];
    for (vertex, fragment, words) in cases {
        assert_fails(program(vertex, fragment, &[]), words);
    }
}

#[test]
fn only_uniforms_that_matter_are_active() {
    let linked = fragment(
        "uniform float unused, dead, a[9]; uniform bvec2 given = bvec2(true, false);
         uniform sampler2D dropped, kept; struct S { mat2 m; int i[2]; }; uniform S s[2];",
        "float f = dead + texture2D(dropped, vec2(0)).x;
         gl_FragColor = texture2D(kept, s[1].m[0]) * a[4] * gl_LightSource[1].spotExponent;",
    )
    .unwrap();
    let listed: Vec<_> = linked
        .uniforms
        .iter()
        .map(|it| (&*it.name, it.length))
        .collect();
    let expected = [
        ("a", Some(5)),
        ("given", None),
        ("kept", None),
        ("s[0].m", None),
        ("s[0].i", Some(2)),
        ("s[1].m", None),
        ("s[1].i", Some(2)),
        ("gl_LightSource[1].spotExponent", None),
    ];
    assert_eq!(listed, expected);
    let offset = |at: usize| linked.uniforms[at].offset.unwrap();
    assert_eq!(linked.store[offset(1)..][..2], [1, 0]);
    assert_eq!(offset(5) - offset(3), 6);
    let samplers = &linked.stages[1].as_ref().unwrap().samplers;
    assert!(samplers.iter().all(|slot| slot.offset == offset(2)) && !samplers.is_empty());
    let state: Vec<_> = linked.state.iter().map(|it| it.1).collect();
    assert_eq!(state, [StateVector::Light(1, LightVector::Attenuation)]);
}

#[test]
fn a_uniform_that_only_ends_a_loop_is_active() {
    let linked = fragment("uniform int unused, n;", "for (int i = 0; i != n; i += 2);").unwrap();
    let names: Vec<_> = linked.uniforms.iter().map(|it| &*it.name).collect();
    assert_eq!(names, ["n"]);
}

#[test]
fn attributes_take_the_locations_that_are_free() {
    let locations = |sum: &str, bindings| {
        let source = format!(
            "attribute vec4 unused, a, b; attribute mat4 m; void main() {{ gl_Position = {sum}; }}"
        );
        let linked = program(&[&source], &[], bindings)?;
        Ok(linked
            .attributes
            .iter()
            .map(|it| it.location)
            .collect::<Vec<_>>())
    };
    assert_eq!(locations("a + b", &[]), Ok(vec![Some(0), Some(1)]));
    assert_eq!(locations("a + ftransform()", &[]), Ok(vec![Some(1), None]));
    assert_eq!(
        locations("a + m * b", &[("b", 2), ("unused", 0)]),
        Ok(vec![Some(0), Some(2), Some(3)])
    );
    assert_eq!(
        locations("a + b", &[("a", 5), ("b", 5)]),
        Ok(vec![Some(5), Some(5)])
    );
    assert_fails(locations("m[0]", &[("m", 13)]), "`m` does not fit");

    let source = "attribute mat3 m; void main() { gl_Position = vec4(m[2].y); }";
    let linked = program(&[source], &[], &[("m", 4)]).unwrap();
    let input = linked.stages[0].as_ref().unwrap().shader.inputs()[0].0;
    assert_eq!(
        (input.vector, input.index),
        (Input::Attribute(Attribute::generic(6)), 1)
    );
}

#[test]
fn only_the_varyings_that_are_read_are_passed_and_counted() {
    let link_reading = |count: usize| {
        let vertex = "varying vec4 v[40]; void main() { for (int i = 0; i < 40; i++) v[i] = gl_Position = gl_Vertex; }";
        let fragment = format!(
            "varying vec4 v[40]; void main() {{ for (int i = 0; i < {count}; i++) gl_FragColor.xy += v[i].yw; }}"
        );
        program(&[vertex], &[&fragment], &[])
    };
    let linked = link_reading(32).unwrap();
    let outputs = linked.stages[0].as_ref().unwrap().shader.outputs();
    assert_eq!(outputs.len(), 4 + 64);
    assert_eq!(outputs[67].0.vector, Output::Varying(Varying::Generic(15)));
    assert_fails(link_reading(33), "66 varying floats");
}
