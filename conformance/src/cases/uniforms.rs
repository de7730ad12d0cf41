//! Uniform variables (OpenGL 2.1 §2.15.3, §6.1.14).

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "2.1/2.15.3", GL_2_0 =>
        each_command_loads_its_own_type, square_matrices, booleans_take_either_type, arrays,
        names_and_locations, active_uniforms, loading_errors, values_last_until_the_next_link,
        changes_between_primitives, both_stages_see_one_value);
    cases!(suite, "2.1/2.15.3", GL_2_1 => other_matrices, initialisers);
}

const FLOATS: [f32; 16] = [
    1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15., 16.,
];
const INTS: [i32; 4] = [1, 2, 3, 4];

/// Uses a program in which `u` is active, as `expression` of type `float` reads it.
fn declare(header: &str, declaration: &str, expression: &str) -> i32 {
    use_shaders(
        "",
        &format!(
            "{header}\nuniform {declaration}; void main() {{ gl_FragColor = vec4({expression}); }}"
        ),
    );
    location("u")
}

/// What a location holds, and then 77 unless the query wrote too much.
fn held(location: i32, count: usize) -> Vec<f32> {
    let program = int(GL_CURRENT_PROGRAM) as u32;
    let floats: [f32; 17] = query(|out| glGetUniformfv(program, location, out));
    let ints: [i32; 17] = query(|out| glGetUniformiv(program, location, out));
    assert_eq!(floats, ints.map(|it| it as f32));
    assert_eq!(floats[count], 77.0);
    floats[..count].to_vec()
}

fn each_command_loads_its_own_type() {
    type Command = (&'static str, usize, [fn(i32); 2]);
    let commands: [Command; 8] = [
        (
            "float",
            1,
            [|at| glUniform1f(at, 1.), |at| glUniform1fv(at, 1, &FLOATS)],
        ),
        (
            "vec2",
            2,
            [
                |at| glUniform2f(at, 1., 2.),
                |at| glUniform2fv(at, 1, &FLOATS),
            ],
        ),
        (
            "vec3",
            3,
            [
                |at| glUniform3f(at, 1., 2., 3.),
                |at| glUniform3fv(at, 1, &FLOATS),
            ],
        ),
        (
            "vec4",
            4,
            [
                |at| glUniform4f(at, 1., 2., 3., 4.),
                |at| glUniform4fv(at, 1, &FLOATS),
            ],
        ),
        (
            "int",
            1,
            [|at| glUniform1i(at, 1), |at| glUniform1iv(at, 1, &INTS)],
        ),
        (
            "ivec2",
            2,
            [|at| glUniform2i(at, 1, 2), |at| glUniform2iv(at, 1, &INTS)],
        ),
        (
            "ivec3",
            3,
            [
                |at| glUniform3i(at, 1, 2, 3),
                |at| glUniform3iv(at, 1, &INTS),
            ],
        ),
        (
            "ivec4",
            4,
            [
                |at| glUniform4i(at, 1, 2, 3, 4),
                |at| glUniform4iv(at, 1, &INTS),
            ],
        ),
    ];
    for (name, size, forms) in labelled(commands, |command| command.0.into()) {
        for load in forms {
            let last = if size == 1 {
                "u".into()
            } else {
                format!("u[{}]", size - 1)
            };
            let at = declare("", &format!("{name} u"), &format!("float({last}) / 5.0"));
            for (_, _, others) in commands.iter().filter(|other| other.0 != name) {
                refuses!(GL_INVALID_OPERATION => others[0](at), others[1](at));
            }
            refuses!(GL_INVALID_OPERATION => glUniformMatrix2fv(at, 1, 0, &FLOATS));
            assert_eq!(held(at, size), vec![0.0; size]);
            load(at);
            assert_eq!(held(at, size), FLOATS[..size]);
            rect(WHOLE);
            expect_color([size as f32 / 5.0; 4]);
        }
    }
}

/// A type's name, its columns and rows, and its command.
type MatrixType = (&'static str, usize, usize, fn(i32, i32, u8, &[f32]));

fn check_matrices(header: &str, types: &[MatrixType]) {
    for &(name, columns, rows, load) in labelled(types, |it| it.0.into()) {
        let at = declare(header, &format!("{name} u"), "u[1][0] / 20.0");
        for other in types.iter().filter(|other| other.0 != name) {
            refuses!(GL_INVALID_OPERATION => other.3(at, 1, 0, &FLOATS));
        }
        refuses!(GL_INVALID_OPERATION => glUniform4fv(at, 1, &FLOATS));
        for transpose in each([0, 1]) {
            load(at, 1, transpose, &FLOATS);
            let given = |i: usize| {
                if transpose == 0 {
                    i
                } else {
                    i % rows * columns + i / rows
                }
            };
            let expected = Vec::from_iter((0..columns * rows).map(|i| FLOATS[given(i)]));
            assert_eq!(held(at, columns * rows), expected);
            rect(WHOLE);
            expect_color([expected[rows] / 20.0; 4]);
        }
    }
}

fn square_matrices() {
    check_matrices(
        "",
        &[
            ("mat2", 2, 2, glUniformMatrix2fv),
            ("mat3", 3, 3, glUniformMatrix3fv),
            ("mat4", 4, 4, glUniformMatrix4fv),
        ],
    );
}

fn other_matrices() {
    check_matrices(
        "#version 120",
        &[
            ("mat2x3", 2, 3, glUniformMatrix2x3fv),
            ("mat2x4", 2, 4, glUniformMatrix2x4fv),
            ("mat3x2", 3, 2, glUniformMatrix3x2fv),
            ("mat3x4", 3, 4, glUniformMatrix3x4fv),
            ("mat4x2", 4, 2, glUniformMatrix4x2fv),
            ("mat4x3", 4, 3, glUniformMatrix4x3fv),
        ],
    );
}

fn booleans_take_either_type() {
    let at = declare("", "bvec4 u", "u");
    glUniform4f(at, 0.25, 0.0, -0.0, -3.0);
    assert_eq!(held(at, 4), [1.0, 0.0, 0.0, 1.0]);
    glUniform4i(at, 0, i32::MIN, 256, 0);
    assert_eq!(held(at, 4), [0.0, 1.0, 1.0, 0.0]);
    refuses!(GL_INVALID_OPERATION => glUniform3i(at, 1, 1, 1));
    rect(WHOLE);
    expect_flat(0x00FF_FF00);
}

fn arrays() {
    let first = declare("", "vec2 u[4]; uniform int i", "u[i] / 10.0, 0.0, 1.0");
    assert_eq!(location("u[0]"), first);
    glUniform2fv(location("u[2]"), 8, &FLOATS);
    glUniform2fv(first, 0, &FLOATS);
    glUniform2f(location("u[1]"), 9.0, 8.0);
    for (i, [x, y]) in each((0..).zip([[0.0, 0.0], [9.0, 8.0], [1.0, 2.0], [3.0, 4.0]])) {
        assert_eq!(held(location(&format!("u[{i}]")), 2), [x, y]);
        glUniform1i(location("i"), i);
        rect(WHOLE);
        expect_color([x / 10.0, y / 10.0, 0.0, 1.0]);
    }
}

const STRUCTURES: &str = "
    struct Lamp { vec3 color; float weights[3]; };
    uniform Lamp lamps[2];
    uniform mat3 turn;
    uniform sampler2D image;
    uniform float unused;
    void main() {
        vec3 sum = lamps[0].color * lamps[0].weights[2] + lamps[1].color * lamps[1].weights[2];
        gl_FragColor = texture2D(image, (turn * sum).xy) + gl_Fog.color;
    }";

fn names_and_locations() {
    let program = use_shaders("", STRUCTURES);
    let mut locations = [
        "lamps[0].color",
        "lamps[1].color",
        "lamps[1].weights",
        "lamps[1].weights[2]",
        "turn",
        "image",
    ]
    .map(location);
    locations.sort();
    assert!(locations.windows(2).all(|pair| pair[0] != pair[1]));
    for name in each([
        "",
        "lamps",
        "lamps[0]",
        "lamps.color",
        "lamps[2].color",
        "lamps[0].weights[3]",
        "lamps[0].weights[-1]",
        "lamps[0].weights[]",
        "lamps[0].color.x",
        "turn[1]",
        "tur",
        "missing",
        "gl_Fog.color",
    ]) {
        assert_eq!(glGetUniformLocation(program, &c_name(name)), -1);
    }
}

fn active_uniforms() {
    let program = use_shaders("", STRUCTURES);
    let count = program_value(program, GL_ACTIVE_UNIFORMS) as u32;
    let mut longest = 0;
    let active = Vec::from_iter((0..count).map(|index| {
        let (mut size, mut kind) = ([0], [0]);
        let name = text_of(|room, length, out| {
            glGetActiveUniform(program, index, room, length, &mut size, &mut kind, out)
        });
        longest = longest.max(name.len());
        (name.trim_end_matches("[0]").to_owned(), size[0], kind[0])
    }));
    for (name, size, kind) in each([
        ("lamps[1].color", 1, GL_FLOAT_VEC3),
        ("lamps[0].weights", 3, GL_FLOAT),
        ("turn", 1, GL_FLOAT_MAT3),
        ("image", 1, GL_SAMPLER_2D),
        ("gl_Fog.color", 1, GL_FLOAT_VEC4),
    ]) {
        assert!(active.contains(&(name.into(), size, kind)), "{active:?}");
    }
    assert_eq!(
        program_value(program, GL_ACTIVE_UNIFORM_MAX_LENGTH),
        longest as i32 + 1
    );
    refuses!(GL_INVALID_VALUE =>
        glGetActiveUniform(program, count, 1, &mut [0], &mut [0], &mut [0], &mut [0]));
}

fn loading_errors() {
    refuses!(GL_INVALID_OPERATION => glUniform1f(0, 1.0));
    let program = use_shaders("", STRUCTURES);
    let color = location("lamps[0].color");
    glUniform4f(-1, 1.0, 1.0, 1.0, 1.0);
    refuses!(GL_INVALID_OPERATION =>
        glUniform1f(-2, 1.0), glUniform1f(i32::MAX, 1.0), glUniform3fv(color, 2, &FLOATS),
        glUniform1f(location("image"), 1.0), glUniform2i(location("image"), 1, 1),
        glGetUniformfv(program, i32::MAX, &mut [0.0; 16]));
    refuses!(GL_INVALID_VALUE => glUniform3fv(color, -1, &FLOATS));
    assert_eq!(held(color, 3), [0.0; 3]);
    assert_eq!(held(location("image"), 1), [0.0]);
}

fn values_last_until_the_next_link() {
    let programs = [INK, OTHER_INK].map(|value| {
        let program = use_shaders("", UNIFORM_COLOR);
        set_color_uniform(value);
        (program, value)
    });
    for (program, value) in each(programs) {
        glUseProgram(program);
        rect(WHOLE);
        expect_flat(value);
        link(program);
        rect(WHOLE);
        expect_flat(0);
    }
}

fn changes_between_primitives() {
    use_shaders("", UNIFORM_COLOR);
    for (x, y) in positions() {
        set_color_uniform(speckle(x, y));
        rect([x, y, 1, 1]);
    }
    expect_picture(&Picture::from_fn(speckle));
}

fn both_stages_see_one_value() {
    use_shaders(
        "uniform vec4 color; void main() { gl_Position = ftransform(); gl_FrontColor = color; }",
        "uniform vec4 color; void main() { gl_FragColor = vec4(gl_Color.rg, color.ba); }",
    );
    for value in each([INK, OTHER_INK]) {
        set_color_uniform(value);
        rect(WHOLE);
        expect_color(unpack(value));
    }
}

fn initialisers() {
    let at = declare(
        "#version 120",
        "vec2 u = vec2(2.0, 4.0)",
        "u, u) / vec4(5.0",
    );
    assert_eq!(held(at, 2), [2.0, 4.0]);
    rect(WHOLE);
    expect_color([0.4, 0.8, 0.4, 0.8]);
    glUniform2f(at, 1.0, 1.0);
    link(int(GL_CURRENT_PROGRAM) as u32);
    assert_eq!(held(location("u"), 2), [2.0, 4.0]);
}
