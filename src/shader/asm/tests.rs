use super::*;
use crate::shader::interface::{Lookup, Textures};
use crate::shader::{Constants, Registers};
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Rows, dispatch, level};

fn compile(stage: Stage, source: &[u8]) -> Result<Program, Error> {
    super::compile(stage, source, &Room::default())
}

fn vertex(body: &str) -> Result<Program, Error> {
    compile(Stage::Vertex, format!("!!ARBvp1.0\n{body}\nEND").as_bytes())
}

fn fragment(body: &str) -> Result<Program, Error> {
    compile(
        Stage::Fragment,
        format!("!!ARBfp1.0\n{body}\nEND").as_bytes(),
    )
}

#[test]
fn errors_name_their_place_and_cause() {
    for (result, message) in [
        (
            vertex("TEMP a;\r\nMOV a, b;"),
            "line 3, column 8: `b` is not declared",
        ),
        (
            vertex("TEMP a;\rmov a, a;"),
            "line 3, column 1: `mov` must be written in capitals",
        ),
        (
            vertex("TEMP a, a;"),
            "line 2, column 9: `a` is already declared",
        ),
        (vertex("TEMP state;"), "`state` is a reserved word"),
        (vertex("TEMP a; MOV a.yx, a;"), "expected a mask"),
        (
            vertex("TEMP a; MOV a, a.rgba;"),
            "expected one component or four",
        ),
        (vertex("TEMP a; RCP a, a;"), "for a scalar operand"),
        (vertex("TEMP é;"), "a character that is not ASCII"),
        (
            vertex("PARAM a[3] = { state.matrix.mvp };"),
            "the size is `3`, but the list has 4",
        ),
        (vertex("PARAM a = program.env[256];"), "the most is 255"),
        (
            vertex("ATTRIB a = vertex.normal; ATTRIB b = vertex.attrib[2];"),
            "both bound",
        ),
        (
            fragment("OPTION ARB_fog_exp; OPTION ARB_fog_linear;"),
            "contradicts",
        ),
        (
            fragment("MOV result.color[1], 1;"),
            "needs `OPTION ARB_draw_buffers;`",
        ),
        (
            fragment("TEMP a; TEX a, a, texture, 2D; TEX a, a, texture[0], 3D;"),
            "another target",
        ),
        (
            compile(Stage::Vertex, b"\xEF\xBB\xBF!!ARBvp1.0 END"),
            "byte-order mark",
        ),
        (
            compile(Stage::Vertex, b"!!ARBvp1.0 # END"),
            "the end of the text",
        ),
    ] {
        let error = result.expect_err(message);
        assert!(error.message.contains(message), "{}", error.message);
    }
    assert_eq!(vertex("MOV result.color, x;").unwrap_err().position, 29);
}

#[test]
fn resources_are_counted_as_the_specification_says() {
    let program = fragment(
        "TEMP a, b; PARAM p[] = { program.local[1..2], 0.5 }; ALIAS c = b;
         TEX a, fragment.texcoord, texture, 2D;
         MAD c, a, p[0], program.local[1];
         TXP b, b, texture[3], CUBE;
         KIL b;
         MUL_SAT result.color, fragment.color.bgra, 0.5;",
    );
    let program = program.unwrap();
    let counts = Counts {
        instructions: 5,
        alu_instructions: 2,
        tex_instructions: 3,
        tex_indirections: 3,
        temporaries: 2,
        parameters: 3,
        attribs: 2,
        address_registers: 0,
    };
    assert_eq!(program.counts, counts);
    assert_eq!(program.parameters, [Parameter::Local(1)]);
    assert!(program.shader.discards());
}

#[test]
fn a_program_may_reach_each_limit_and_not_pass_it() {
    let instructions = |count| "XPD a, a.yzxw, vertex.normal;".repeat(count);
    let long = |count| {
        vertex(&format!(
            "TEMP a; {} MOV result.color, a;",
            instructions(count - 1)
        ))
    };
    let names = |count| {
        (0..count)
            .map(|it| format!("TEMP t{it};"))
            .collect::<String>()
    };
    let constants = |count| {
        (0..count)
            .map(|it| format!("PARAM p{it} = {it};"))
            .collect::<String>()
    };
    for over in [0, 1] {
        let results = [
            long(MAX_PROGRAM_INSTRUCTIONS + over),
            vertex(&names(MAX_PROGRAM_TEMPORARIES + over)),
            vertex(&constants(MAX_PROGRAM_PARAMETERS + over)),
        ];
        assert_eq!(results.map(|it| it.is_ok()), [over == 0; 3]);
    }
}

struct NoTextures;

impl Textures for NoTextures {
    fn sample<S: Simd>(&mut self, _: S, _: Lookup<'_>, _: &mut [Rows; 4]) {
        unreachable!("the programs look nothing up");
    }
}

/// The one result of a program whose one attribute is (2, -0.25, 3, 4), and whose parameters are
/// constants.
fn result_of(program: Program) -> Vec<f32> {
    let words = program
        .parameters
        .iter()
        .flat_map(|parameter| match parameter {
            Parameter::Constant(vector) => vector.map(f32::to_bits),
            _ => unreachable!(),
        });
    let (shader, mut live) = (&program.shader, [1; CHUNK]);
    let (mut constants, mut registers) = (Constants::default(), Registers::default());
    shader
        .bind(&words.collect::<Vec<_>>(), &mut constants)
        .unwrap();
    registers.reserve(shader).unwrap();
    for &(input, register) in shader.inputs() {
        registers[register][0].0[0] = [2.0, -0.25, 3.0, 4.0][usize::from(input.index)];
    }
    dispatch!(level(), simd => {
        shader.run(simd, &constants, &mut registers, 1, &mut live, &mut NoTextures);
    });
    let outputs = shader.outputs().iter();
    outputs.map(|it| registers[it.1][0].0[0]).collect()
}

#[test]
fn instructions_compute_what_the_specification_says() {
    let of_vertices = [
        ("DPH r, v, {1, 4, 2, 10}", [17.0; 4]),
        ("DST r, v, {5, 8, 6, 7}", [1.0, -2.0, 3.0, 7.0]),
        ("EXP r.xyw, v.y", [0.5, 0.75, 0.0, 1.0]),
        ("LOG r.xy, -v.z", [1.0, 1.5, 0.0, 1.0]),
        ("LOG r.x, 1023.99994.x", [9.0, 0.0, 0.0, 1.0]),
        ("LIT r, v.xzyw", [1.0, 2.0, 81.0, 1.0]),
        ("LIT r, v.yzxw", [1.0, 0.0, 0.0, 1.0]),
        ("RSQ r, v.y", [2.0; 4]),
        ("SGE r, v, 3", [0.0, 0.0, 1.0, 1.0]),
        ("SWZ r, v, -w, 0, -1, y", [-4.0, 0.0, -1.0, -0.25]),
        ("XPD r.xyz, v, {0, 4}", [-12.0, 0.0, 8.0, 1.0]),
        ("ARL i.x, v.y; MOV r, p[i.x + 2]", [5.0, 6.0, 0.0, 1.0]),
        ("ARL i.x, v.y; MOV r, p[i.x]", [0.0; 4]),
        ("ARL i.x, v.x; MOV r, p[i.x]", [0.0; 4]),
    ];
    let start = "ATTRIB v = vertex.color; OUTPUT r = result.color; ADDRESS i;
                 PARAM p[] = { 9, {5, 6} };";
    for (text, expected) in of_vertices {
        let program = vertex(&format!("{start} {text};")).unwrap();
        assert_eq!(result_of(program), expected, "{text}");
    }
    let of_fragments = [
        ("CMP r, v, 7, v.abgr", [4.0, 7.0, -0.25, 2.0]),
        ("LRP r, 0.25, v, 4", [3.5, 2.9375, 3.75, 4.0]),
        ("FRC_SAT r, v", [0.0, 0.75, 0.0, 0.0]),
        ("MAD_SAT r, v, 0.25, 0", [0.5, 0.0, 0.75, 1.0]),
        ("SCS r.xy, 0.0.x", [1.0, 0.0, 0.0, 1.0]),
    ];
    let start = "ATTRIB v = fragment.color; OUTPUT r = result.color;";
    for (text, expected) in of_fragments {
        let program = fragment(&format!("{start} {text};")).unwrap();
        assert_eq!(result_of(program), expected, "{text}");
    }
}
