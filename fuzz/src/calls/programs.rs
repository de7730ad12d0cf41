//! Working programs for the calls to choose from, since made-up text would never compile.

use std::ffi::CStr;

use crate::library::call;

const GL_FRAGMENT_SHADER: u32 = 0x8B30;
const GL_VERTEX_SHADER: u32 = 0x8B31;
const GL_VERTEX_PROGRAM_ARB: u32 = 0x8620;
const GL_FRAGMENT_PROGRAM_ARB: u32 = 0x8804;
const GL_PROGRAM_FORMAT_ASCII_ARB: u32 = 0x8875;

const VERTEX_SHADER: &CStr = c"
    attribute vec4 extra;
    uniform vec4 offsets[3];
    uniform int index;
    uniform sampler2D heights;
    void main() {
        gl_Position = ftransform() + offsets[index] * texture2DLod(heights, extra.xy, extra.z);
        gl_FrontColor = gl_BackColor = gl_Color * gl_FrontMaterial.diffuse;
        gl_TexCoord[0] = gl_MultiTexCoord0;
        gl_ClipVertex = gl_Vertex;
        gl_PointSize = extra.w;
    }";

const FRAGMENT_SHADER: &CStr = c"
    uniform mat2 turn;
    uniform samplerCube cube;
    uniform sampler2DShadow shadow;
    void main() {
        if (gl_Color.a < 0.1) discard;
        gl_FragData[0] = gl_Color + textureCube(cube, gl_TexCoord[0].stp, turn[0].x);
        gl_FragData[1] = shadow2DProj(shadow, gl_TexCoord[0]);
        gl_FragDepth = gl_FragCoord.z + (turn * gl_TexCoord[0].st).x;
    }";

const VERTEX_PROGRAM: &str = "!!ARBvp1.0 PARAM table[] = {program.env[0..3]}; ADDRESS at;
    ARL at.x, vertex.attrib[1].x; ADD result.position, vertex.position, table[at.x];
    MOV result.color, state.matrix.program[0].row[0]; MOV result.texcoord, vertex.texcoord; END";

const FRAGMENT_PROGRAM: &str = "!!ARBfp1.0 OPTION ARB_fog_exp; TEMP t;
    TXB t, fragment.texcoord, texture, 2D; KIL t; ADD result.color, t, program.local[0]; END";

/// Makes program 1 of shaders 2 and 3, program 4 of shader 3 alone, and the default assembly
/// programs. Made-up names are mostly below 5.
pub fn load() {
    crate::trace!("the programs of programs.rs");
    let both = call!(glCreateProgram()) as u32;
    let shaders = [
        (GL_VERTEX_SHADER, VERTEX_SHADER),
        (GL_FRAGMENT_SHADER, FRAGMENT_SHADER),
    ];
    let shaders = shaders.map(|(kind, source)| {
        let (shader, source) = (call!(glCreateShader(kind)) as u32, source.as_ptr());
        call!(glShaderSource(shader, 1, &raw const source, 0));
        call!(glCompileShader(shader));
        call!(glAttachShader(both, shader));
        shader
    });
    let fragments_only = call!(glCreateProgram()) as u32;
    call!(glAttachShader(fragments_only, shaders[1]));
    call!(glLinkProgram(both));
    call!(glLinkProgram(fragments_only));
    for (target, text) in [
        (GL_VERTEX_PROGRAM_ARB, VERTEX_PROGRAM),
        (GL_FRAGMENT_PROGRAM_ARB, FRAGMENT_PROGRAM),
    ] {
        call!(glProgramStringARB(
            target,
            GL_PROGRAM_FORMAT_ASCII_ARB,
            text.len(),
            text.as_ptr()
        ));
    }
    call!(glUseProgram(both));
    assert_eq!(call!(glGetError()) as u32, 0);
}
