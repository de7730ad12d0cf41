//! What shaders compute. `x` is (1, 2, 3, 4), and the compiler does not know it.

use super::*;
use crate::shader::interface::{Lookup, Output, Textures};
use crate::shader::{Constants, Registers};
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Rows, dispatch, level};

/// A texel is its coordinates, then the word in the store of its sampler.
struct Echo(Vec<usize>);

impl Textures for Echo {
    fn sample<S: Simd>(&mut self, _: S, lookup: Lookup<'_>, colors: &mut [Rows; 4]) {
        colors[..3].copy_from_slice(lookup.coordinates);
        colors[3] = [Row([self.0[lookup.sampler] as f32; LANES]); CHUNK];
    }
}

/// Gives `r` after `main`, for each `x`.
fn run_each(globals: &str, main: &str, inputs: &[[f32; 4]]) -> Vec<[f32; 4]> {
    let prefix = "vec4 x = gl_Color; ivec4 n = ivec4(x);\n#define r gl_FragColor\n";
    let linked =
        fragment(&format!("{prefix}{globals}"), main).unwrap_or_else(|log| panic!("{main}: {log}"));
    let stage = linked.stages[Stage::Fragment as usize].as_ref().unwrap();
    let (shader, mut constants, mut registers) =
        (&stage.shader, Constants::default(), Registers::default());
    shader.bind(&linked.store, &mut constants).unwrap();
    registers.reserve(shader).unwrap();
    for &(input, register) in shader.inputs() {
        for (lane, x) in inputs.iter().enumerate() {
            registers[register][lane / LANES].0[lane % LANES] = x[usize::from(input.index)];
        }
    }
    let mut textures = Echo(stage.samplers.iter().map(|slot| slot.offset).collect());
    let (count, mut live) = (inputs.len().div_ceil(LANES), [!0; CHUNK]);
    dispatch!(level(), simd => shader.run(simd, &constants, &mut registers, count, &mut live, &mut textures));
    assert!(
        shader
            .outputs()
            .iter()
            .all(|(output, _)| output.vector == Output::FragColor)
    );
    let result = |lane: usize| {
        std::array::from_fn(|at| registers[shader.outputs()[at].1][lane / LANES].0[lane % LANES])
    };
    (0..inputs.len()).map(result).collect()
}

#[track_caller]
fn check(cases: &[(&str, &str, [i32; 4])]) {
    for &(globals, main, expected) in cases {
        let result = run_each(globals, main, &[[1.0, 2.0, 3.0, 4.0]])[0];
        assert_eq!(result, expected.map(|it| it as f32), "{globals} {main}");
    }
}

#[test]
fn operators_act_in_the_order_written() {
    check(&[
        ("", "r = x.wzyx - 2 * x + 1;", [3, 0, -3, -6]),
        ("", "r = vec4(n / -2 + 7 - 2 - 1);", [4, 3, 3, 2]),
        ("", "r = x; r.wx = r.xw; r.zy.x += 5;", [4, 2, 8, 1]),
        (
            "",
            "float a = x.x; r = vec4(a++, a, --a, (a += 2., a * 2.));",
            [1, 2, 1, 6],
        ),
        (
            "",
            "int i = 0; r = x; r[i++] = float(i); r[++i] *= 3;",
            [1, 2, 9, 4],
        ),
        (
            "",
            "r = vec4(mat2(x) * x.xy, x.xy * mat2(x));",
            [7, 10, 5, 11],
        ),
        (
            "",
            "r = vec4(mat3x2(x, 5, 6) * mat2x3(x, 5, 6));",
            [22, 28, 49, 64],
        ),
        (
            "",
            "mat3 m = mat3(mat2(x)); r = vec4(m[1], m[2].z);",
            [3, 4, 0, 1],
        ),
        (
            "",
            "r = vec4(x.x < x.y, x == x.xyzz, x.x > 0. ^^ true, bool(x.z));",
            [1, 0, 0, 1],
        ),
        (
            "",
            "r = x; if (x.x > 1. && ++r.x > 0. || ++r.y > 0. || ++r.z > 0.) r.w = 0.;",
            [1, 3, 3, 0],
        ),
        (
            "",
            "r = x; x.x > 1. ? r.x++ : x.y > 1. ? r.y++ : r.z++;",
            [1, 3, 3, 4],
        ),
        (
            "void f() {}",
            "r = vec4(1, (x.x > 1. ? f() : f(), 2), 3, 4);",
            [1, 2, 3, 4],
        ),
        (
            "struct S { int i; float f[2]; };",
            "S a = S(1, float[](x.y, 3)), b = a; b.f[1] = 5.; r = vec4(a == b, a != b, a.f[1], b.f.length());",
            [0, 1, 3, 2],
        ),
        (
            "",
            "r = vec4(abs(-n.y), sign(-n.z), min(n.w, 3), clamp(n.x, 2, 5));",
            [2, -1, 3, 2],
        ),
    ]);
}

#[test]
fn an_index_out_of_range_reads_zero_and_writes_nothing() {
    let table = "vec2[](vec2(1, 2), vec2(3, 4), vec2(5, 6))";
    let read = "r = vec4(a[n.y][n.x], a[n.z].x, a[n.x][n.y], a[-n.x][n.x]);";
    for qualifier in ["", "const", "uniform"] {
        check(&[(
            &format!("{qualifier} vec2 a[] = {table};"),
            read,
            [6, 0, 0, 0],
        )]);
    }
    check(&[
        (
            "",
            "r = x; r[n.w] = 9.; r[-n.x] = 9.; r[n.y] = 7.;",
            [1, 2, 7, 4],
        ),
        (
            "",
            "mat2 m = mat2(x); m[n.x - 1][n.y] = 9.; m[n.x][n.x] = 7.; r = vec4(m);",
            [1, 2, 3, 7],
        ),
        (
            "",
            "r = x; r.wy[n.x] = 7.; r.wy[n.y] = 9.; r.x = x.zwy[n.x] + x.zwy[n.z];",
            [4, 7, 3, 4],
        ),
        (
            "uniform bool b[] = bool[](false, true);",
            "r = vec4(b[n.x], b[n.y], !b[1], b[0]);",
            [1, 0, 0, 0],
        ),
        (
            "float unset;",
            "vec2 v; r = vec4(v, unset, 1);",
            [0, 0, 0, 1],
        ),
    ]);
}

#[test]
fn calls_copy_in_and_out() {
    check(&[
        (
            "void f(inout float a, out int b, float c) { c += a; a = c; b = 7; }",
            "r = x; f(r.x, r.y, r.z);",
            [4, 7, 3, 4],
        ),
        (
            "float g; float f(float a) { g += a; return g; }",
            "r = vec4(f(f(x.y)), f(1.), g, 0); g += f(1.); r.w = g;",
            [4, 5, 5, 12],
        ),
        (
            "int f(int a) { return 1; } int f(float a) { return 2; }",
            "r = vec4(f(1), f(1.), f(n.x), f(x.x));",
            [1, 2, 1, 2],
        ),
        (
            "vec4 g = x * 2.; vec4 h = g + 1.;",
            "r = h; if (x.x == 1.) return; r = x;",
            [3, 5, 7, 9],
        ),
        (
            "float f(int k) { for (int i = 0; i < 9; i++) for (int j = 0; j < k; j++) if (i * j == 6) return float(i); return -1.; }",
            "r = vec4(f(n.x), f(n.y), f(n.z), f(n.w));",
            [-1, 6, 3, 2],
        ),
    ]);
}

#[test]
fn a_loop_gives_the_same_whether_or_not_it_is_unrolled() {
    for limit in ["8", "n.w * 2"] {
        let each =
            |body: &str| format!("r = vec4(0); for (int i = 0; i < {limit}; i++) {{ {body} }}");
        check(&[
            (
                "",
                &each("if (i == n.x) continue; if (i == n.w) break; r[i] += 1.;"),
                [1, 0, 1, 1],
            ),
            ("", &each("r.x += 1.; i += n.x;"), [4, 0, 0, 0]),
            ("", &each("r.x += 1.; if (r.x < 3.) i--;"), [10, 0, 0, 0]),
            (
                "",
                &each("float fresh; fresh += x.y; r.y += fresh;"),
                [0, 16, 0, 0],
            ),
            (
                "",
                &each("for (int j = i; j < 8; j++) for (int k = 0; k < 100; k++) r += x;"),
                [3600, 7200, 10800, 14400],
            ),
        ]);
    }
    check(&[
        (
            "",
            "r = x; do { r.x++; if (r.x < 3.) continue; r.y++; } while (r.x < 5.);",
            [5, 5, 3, 4],
        ),
        (
            "",
            "r = x; while (bool more = r.x < x.w) r.x += float(more);",
            [4, 2, 3, 4],
        ),
        (
            "float a[2048];",
            "for (int i = 0; i < 2048; i++) a[i] = float(i); r = x; r.x = a[n.w * 500];",
            [2000, 2, 3, 4],
        ),
    ]);
}

#[test]
fn lookups_get_their_coordinates_and_their_sampler() {
    let pass = "uniform struct S { float f; sampler2D t[2]; } s[2]; vec4 f(S p, int i) { return texture2D(p.t[i], x.xy); }";
    check(&[
        (
            "uniform sampler2D s;",
            "r = texture2DProj(s, x * vec4(4, 4, 4, 1));",
            [1, 2, 0, 0],
        ),
        (
            "uniform sampler1DShadow s;",
            "r = shadow1DProj(s, x * vec4(4, 4, 4, 1));",
            [1, 0, 3, 0],
        ),
        (pass, "r = f(s[1], 0);", [1, 2, 0, 4]),
        (pass, "r = f(s[n.x], n.x);", [1, 2, 0, 5]),
        (pass, "r = texture2D(s[n.y].t[0], x.xy);", [0, 0, 0, 0]),
    ]);
}

/// 512 points, with each coordinate in `-reach..reach`.
fn points(reach: f32) -> Vec<[f32; 4]> {
    let steps = [0.618_034, 0.414_213_6, 0.732_050_8, 0.236_068];
    (1..=CHUNK * LANES)
        .map(|at| steps.map(|step| ((at as f32 * step).fract() * 2.0 - 1.0) * reach))
        .collect()
}

#[test]
fn inverse_trigonometry_is_within_a_few_units_of_the_last_place() {
    let points = points(1.0);
    let results = run_each(
        "",
        "r = vec4(asin(x.x), acos(x.y), atan(x.z * 9.), atan(x.w, x.x));",
        &points,
    );
    for (&[x, y, z, w], result) in points.iter().zip(results) {
        let exact = [x.asin(), y.acos(), (z * 9.0).atan(), w.atan2(x)];
        for (got, exact) in result.into_iter().zip(exact) {
            assert!(
                (got - exact).abs() <= 6e-7 * exact.abs(),
                "{got} is not {exact}"
            );
        }
    }
}

#[test]
fn constant_expressions_have_the_bits_of_run_time() {
    let expression =
        "vec4(pow(X.x + .3, X.z), tan(X.y), atan(X.z, -X.w), normalize(X).y / exp(X.z))";
    let [folded, run] = ["vec4(1, 2, 3, 4)", "x"].map(|operand| {
        run_each(
            &format!("#define X {operand}"),
            &format!("r = {expression};"),
            &[[1.0, 2.0, 3.0, 4.0]],
        )
    });
    assert_eq!(folded, run);
}

#[test]
fn min_and_max_pass_over_nan() {
    let result = run_each(
        "",
        "r = vec4(min(x.x, x.y), min(x.y, x.x), max(x.x, 1.), max(1., x.x));",
        &[[f32::NAN, 2.0, 0.0, 0.0]],
    );
    assert_eq!(result, [[2.0, 2.0, 1.0, 1.0]]);
}

#[test]
fn noise_has_the_range_and_the_mean_that_are_asked_of_it() {
    let main = "r = vec4(noise1(x.x), noise2(x.xy).y, noise3(x.xyz).z, noise4(x).w);";
    let results = run_each("", main, &points(200.0));
    for channel in 0..4 {
        let values = || results.iter().map(|result| result[channel]);
        let (least, greatest) = (values().fold(0.0, f32::min), values().fold(0.0, f32::max));
        assert!(
            (-1.0..-0.6).contains(&least) && (0.6..1.0).contains(&greatest),
            "{least}..{greatest}"
        );
        assert!((values().sum::<f32>() / results.len() as f32).abs() < 0.06);
    }
}
