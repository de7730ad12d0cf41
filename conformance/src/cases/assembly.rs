//! The commands of ARB_vertex_program and ARB_fragment_program.

use crate::harness::*;

const VERTEX: u32 = GL_VERTEX_PROGRAM_ARB;
const FRAGMENT: u32 = GL_FRAGMENT_PROGRAM_ARB;

pub fn add(suite: &mut Suite) {
    for (extension, stage, target) in [
        ("ARB_vertex_program", "vertex", VERTEX),
        ("ARB_fragment_program", "fragment", FRAGMENT),
    ] {
        type Check = fn(u32);
        let checks: [(&str, Check); 7] = [
            ("names", names),
            ("queries", queries),
            ("errors_leave_the_old_program", errors_leave_the_old_program),
            (
                "an_empty_program_refuses_drawing",
                an_empty_program_refuses_drawing,
            ),
            ("parameters", parameters),
            ("lists", lists),
            ("program_matrices", program_matrices),
        ];
        for (name, check) in checks {
            suite.add(extension, RGBA, &format!("{stage}_{name}"), move || {
                check(target)
            });
        }
    }
    let both = RGBA.with(&["ARB_vertex_program", "ARB_fragment_program"]);
    cases!(suite, "ARB_vertex_program", both => a_name_has_one_target);
    cases!(suite, "ARB_vertex_shader", both.since(20) => glsl_comes_first_in_its_own_stages);
    cases!(suite, "EXT_gpu_program_parameters", both => several_parameters);
    cases!(suite, "ARB_fragment_program_shadow", RGBA.since(14) => shadow_lookups);
}

/// Uses a program that colours with this operand.
fn show(target: u32, operand: &str) -> u32 {
    let option = if target == VERTEX {
        "OPTION ARB_position_invariant;"
    } else {
        ""
    };
    use_assembly(target, &format!("{option} MOV result.color, {operand};"))
}

fn value(target: u32, name: u32) -> i32 {
    query_one(|out| glGetProgramivARB(target, name, out))
}

fn expect_fill(value: u32) {
    fill(WHITE);
    expect_picture_near(&Picture::flat(value), 1);
}

fn names(target: u32) {
    let name = generate(glGenProgramsARB);
    assert_eq!([0, name].map(glIsProgramARB), [0, 0]);
    glBindProgramARB(target, name);
    glBindProgramARB(target, name + 50);
    assert_eq!([name, name + 50].map(glIsProgramARB), [1, 1]);
    assert_eq!(value(target, GL_PROGRAM_BINDING_ARB) as u32, name + 50);
    in_second_context(true, || assert_eq!(glIsProgramARB(name), 1));
    glDeleteProgramsARB(3, &[0, name + 50, name + 51]);
    assert_eq!(value(target, GL_PROGRAM_BINDING_ARB), 0);
    refuses!(GL_INVALID_ENUM => glBindProgramARB(GL_FOG, name), value(GL_FOG, GL_PROGRAM_LENGTH_ARB));
    refuses!(GL_INVALID_VALUE => glGenProgramsARB(-1, &mut [0]), glDeleteProgramsARB(-1, &[0]));
}

fn a_name_has_one_target() {
    glBindProgramARB(VERTEX, 5);
    refuses!(GL_INVALID_OPERATION => glBindProgramARB(FRAGMENT, 5));
    assert_eq!(value(FRAGMENT, GL_PROGRAM_BINDING_ARB), 0);
}

fn queries(target: u32) {
    assert_eq!(
        [GL_PROGRAM_LENGTH_ARB, GL_PROGRAM_INSTRUCTIONS_ARB].map(|name| value(target, name)),
        [0, 0]
    );
    assert_eq!(int(GL_PROGRAM_ERROR_POSITION_ARB), -1);
    let body = "TEMP a, b; MOV a, program.env[0]; ADD b, a, program.local[1]; MOV result.color, b;";
    use_assembly(target, body);
    let length = value(target, GL_PROGRAM_LENGTH_ARB) as usize;
    let text: [u8; 200] = query(|out| glGetProgramStringARB(target, GL_PROGRAM_STRING_ARB, out));
    assert_eq!(text[11..=length], *format!("{body}\nENDM").as_bytes());
    assert_eq!(
        value(target, GL_PROGRAM_FORMAT_ARB) as u32,
        GL_PROGRAM_FORMAT_ASCII_ARB
    );
    let least = |vertex, fragment| if target == VERTEX { vertex } else { fragment };
    for (name, (used, limit, least)) in rows([
        (
            GL_PROGRAM_INSTRUCTIONS_ARB,
            (3, GL_MAX_PROGRAM_INSTRUCTIONS_ARB, least(128, 72)),
        ),
        (
            GL_PROGRAM_TEMPORARIES_ARB,
            (2, GL_MAX_PROGRAM_TEMPORARIES_ARB, least(12, 16)),
        ),
        (
            GL_PROGRAM_PARAMETERS_ARB,
            (2, GL_MAX_PROGRAM_PARAMETERS_ARB, least(96, 24)),
        ),
        (
            GL_PROGRAM_ATTRIBS_ARB,
            (0, GL_MAX_PROGRAM_ATTRIBS_ARB, least(16, 10)),
        ),
    ]) {
        assert_eq!(value(target, name), used);
        assert!(value(target, limit) >= least);
    }
    refuses!(GL_INVALID_ENUM => value(target, GL_FOG));
}

fn errors_leave_the_old_program(target: u32) {
    show(target, "{0.2, 0.4, 0.6, 0.8}");
    let header = if target == VERTEX {
        "!!ARBvp1.0"
    } else {
        "!!ARBfp1.0"
    };
    refuses!(GL_INVALID_OPERATION => load_assembly(target, &format!("{header}\nTEMP a; ?\nEND")));
    assert_eq!(int(GL_PROGRAM_ERROR_POSITION_ARB), 19);
    refuses!(GL_INVALID_ENUM => glProgramStringARB(target, GL_FOG, 3, b"END"));
    expect_fill(0x3366_99CC);
    show(target, "{1, 0, 0, 1}");
    expect_fill(0xFF00_00FF);
}

fn an_empty_program_refuses_drawing(target: u32) {
    glEnable(target);
    refuses!(GL_INVALID_OPERATION => rect(WHOLE), glRasterPos2i(1, 1));
    clear_to(INK);
    expect_flat(INK);
    glDisable(target);
    expect_fill(WHITE);
}

fn parameters(target: u32) {
    type Setter = fn(u32, u32, Color);
    type Bank = (
        &'static str,
        u32,
        [Setter; 4],
        fn(u32, u32, &mut [f32]),
        fn(u32, u32, &mut [f64]),
    );
    let banks: [Bank; 2] = [
        (
            "env",
            GL_MAX_PROGRAM_ENV_PARAMETERS_ARB,
            [
                |target, index, [x, y, z, w]| glProgramEnvParameter4fARB(target, index, x, y, z, w),
                |target, index, [x, y, z, w]| {
                    glProgramEnvParameter4dARB(
                        target,
                        index,
                        x.into(),
                        y.into(),
                        z.into(),
                        w.into(),
                    )
                },
                |target, index, value| glProgramEnvParameter4fvARB(target, index, &value),
                |target, index, value| {
                    glProgramEnvParameter4dvARB(target, index, &value.map(f64::from))
                },
            ],
            glGetProgramEnvParameterfvARB,
            glGetProgramEnvParameterdvARB,
        ),
        (
            "local",
            GL_MAX_PROGRAM_LOCAL_PARAMETERS_ARB,
            [
                |target, index, [x, y, z, w]| {
                    glProgramLocalParameter4fARB(target, index, x, y, z, w)
                },
                |target, index, [x, y, z, w]| {
                    glProgramLocalParameter4dARB(
                        target,
                        index,
                        x.into(),
                        y.into(),
                        z.into(),
                        w.into(),
                    )
                },
                |target, index, value| glProgramLocalParameter4fvARB(target, index, &value),
                |target, index, value| {
                    glProgramLocalParameter4dvARB(target, index, &value.map(f64::from))
                },
            ],
            glGetProgramLocalParameterfvARB,
            glGetProgramLocalParameterdvARB,
        ),
    ];
    for (bank, limit, setters, get_floats, get_doubles) in labelled(banks, |bank| bank.0.into()) {
        let last = value(target, limit) as u32 - 1;
        let operand = format!("program.{bank}[{last}]");
        let first_program = show(target, &operand);
        expect_fill(0);
        for (column, set) in (0..).zip(setters) {
            let color = unpack(noise(column));
            set(target, last, color);
            rect([16 * column, 0, 16, SIZE]);
            assert_eq!(query(|out| get_floats(target, last, out)), color);
            assert_eq!(
                query(|out| get_doubles(target, last, out)),
                color.map(f64::from)
            );
            refuses!(GL_INVALID_VALUE => set(target, last + 1, color), get_floats(target, last + 1, &mut [0.0; 4]));
        }
        expect_picture_near(&Picture::from_fn(|x, _| noise(x / 16)), 1);
        show(target, &operand);
        expect_fill(if bank == "env" { noise(3) } else { 0 });
        glBindProgramARB(target, first_program);
        expect_fill(noise(3));
    }
}

fn several_parameters() {
    let values = [unpack(OTHER_INK), unpack(INK)];
    type Setter = fn(u32, u32, i32, &[f32]);
    let setters: [Setter; 2] = [glProgramEnvParameters4fvEXT, glProgramLocalParameters4fvEXT];
    for (operand, set) in ["program.env[4]", "program.local[4]"]
        .into_iter()
        .zip(setters)
    {
        show(FRAGMENT, operand);
        set(FRAGMENT, 3, 2, values.as_flattened());
        refuses!(GL_INVALID_VALUE =>
            set(FRAGMENT, 4, -1, values.as_flattened()), set(FRAGMENT, u32::MAX, 2, values.as_flattened()));
        expect_fill(INK);
    }
}

fn lists(target: u32) {
    let list = compile(|| {
        show(target, "program.local[0]");
        glProgramLocalParameter4fvARB(target, 0, &unpack(INK));
    });
    assert_eq!(
        (glIsEnabled(target), value(target, GL_PROGRAM_BINDING_ARB)),
        (0, 0)
    );
    glPushAttrib(GL_ENABLE_BIT);
    glCallList(list);
    expect_fill(INK);
    glPopAttrib();
    expect_fill(WHITE);
}

fn program_matrices(target: u32) {
    let last = int(GL_MAX_PROGRAM_MATRICES_ARB) as u32 - 1;
    assert!((7..32).contains(&last));
    show(target, &format!("state.matrix.program[{last}].row[1]"));
    glMatrixMode(GL_MATRIX0_ARB + last);
    expect_state(GL_MATRIX_MODE, GL_MATRIX0_ARB + last);
    glTranslatef(0.0, 0.4, 0.0);
    assert_eq!(floats::<16>(GL_CURRENT_MATRIX_ARB)[13], 0.4);
    assert_eq!(floats::<16>(GL_TRANSPOSE_CURRENT_MATRIX_ARB)[7], 0.4);
    expect_fill(0x00FF_0066);
    let depth = int(GL_MAX_PROGRAM_MATRIX_STACK_DEPTH_ARB);
    (1..depth).for_each(|_| glPushMatrix());
    assert_eq!(int(GL_CURRENT_MATRIX_STACK_DEPTH_ARB), depth);
    refuses!(GL_STACK_OVERFLOW => glPushMatrix());
}

fn glsl_comes_first_in_its_own_stages() {
    show(VERTEX, "{0.2, 0.4, 0.6, 0.8}");
    show(FRAGMENT, "fragment.color.abgr");
    expect_fill(0xCC99_6633);
    use_shaders("", "void main() { gl_FragColor = gl_Color.rrgg; }");
    expect_fill(0x3333_6666);
    use_shaders(
        "void main() { gl_Position = ftransform(); gl_FrontColor = vec4(1, 0, 0, 0.2); }",
        "",
    );
    expect_fill(0x3300_00FF);
}

fn shadow_lookups() {
    let (target, depth) = (GL_TEXTURE_2D, GL_DEPTH_COMPONENT);
    glTexImage2D(target, 0, depth, 1, 1, 0, depth, GL_FLOAT, &[0.25f32]);
    filters(target, GL_NEAREST, GL_NEAREST);
    glTexParameteri(target, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_R_TO_TEXTURE);
    use_assembly(
        FRAGMENT,
        "OPTION ARB_fragment_program_shadow; TEX result.color, fragment.texcoord.xxyw, texture, SHADOW2D;",
    );
    cover_textured(0.0, 1.0);
    expect_picture(&Picture::flat(0xFF).with_rect([0, 0, SIZE, SIZE / 4], WHITE));
}
