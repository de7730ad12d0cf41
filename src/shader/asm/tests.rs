use super::*;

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
