//! Short ways to make and use shaders and assembly programs.

use super::*;

pub const GL_2_0: Needs = RGBA.since(20);
pub const GL_2_1: Needs = RGBA.since(21);

/// A vertex shader that does what fixed function does to the position and the colour.
pub const PASS_VERTEX: &str =
    "void main() { gl_Position = ftransform(); gl_FrontColor = gl_Color; }";

/// A name as C takes it.
pub fn c_name(name: &str) -> Vec<u8> {
    [name.as_bytes(), &[0]].concat()
}

pub fn set_source(shader: u32, source: &str) {
    glShaderSource(
        shader,
        1,
        &[source.as_ptr() as usize],
        &[source.len() as i32],
    );
}

pub fn shader_value(shader: u32, name: u32) -> i32 {
    query_one(|out| glGetShaderiv(shader, name, out))
}

pub fn program_value(program: u32, name: u32) -> i32 {
    query_one(|out| glGetProgramiv(program, name, out))
}

/// The string of a query that takes the room, the place for the length, and the array.
pub fn text_of(get: impl FnOnce(i32, &mut [i32], &mut [u8])) -> String {
    let (mut length, mut bytes) = ([77], vec![77; 4096]);
    get(bytes.len() as i32, &mut length, &mut bytes);
    let length = length[0] as usize;
    assert_eq!(bytes[length], 0, "the byte after the string");
    String::from_utf8_lossy(&bytes[..length]).into()
}

/// A shader that has been compiled, whether or not that succeeded.
pub fn try_shader(kind: u32, source: &str) -> u32 {
    let shader = glCreateShader(kind);
    set_source(shader, source);
    glCompileShader(shader);
    shader
}

#[track_caller]
pub fn new_shader(kind: u32, source: &str) -> u32 {
    let shader = try_shader(kind, source);
    assert!(
        shader_value(shader, GL_COMPILE_STATUS) == 1,
        "a shader does not compile: {}",
        text_of(|room, length, out| glGetShaderInfoLog(shader, room, length, out))
    );
    shader
}

#[track_caller]
pub fn link(program: u32) {
    glLinkProgram(program);
    assert!(
        program_value(program, GL_LINK_STATUS) == 1,
        "a program does not link: {}",
        text_of(|room, length, out| glGetProgramInfoLog(program, room, length, out))
    );
}

/// A program that is not linked yet. An empty source leaves its stage to fixed function.
#[track_caller]
pub fn unlinked_program(vertex: &str, fragment: &str) -> u32 {
    let program = glCreateProgram();
    for (kind, source) in [(GL_VERTEX_SHADER, vertex), (GL_FRAGMENT_SHADER, fragment)] {
        if !source.is_empty() {
            glAttachShader(program, new_shader(kind, source));
        }
    }
    program
}

#[track_caller]
pub fn use_shaders(vertex: &str, fragment: &str) -> u32 {
    let program = unlinked_program(vertex, fragment);
    link(program);
    glUseProgram(program);
    program
}

/// A fragment shader that writes its uniform `color`.
pub const UNIFORM_COLOR: &str = "uniform vec4 color; void main() { gl_FragColor = color; }";

/// A fragment shader that writes this value.
pub fn flat_shader(value: u32) -> String {
    format!("void main() {{ gl_FragColor = {}; }}", vec4(unpack(value)))
}

pub fn vec4([x, y, z, w]: [f32; 4]) -> String {
    format!("vec4({x:?}, {y:?}, {z:?}, {w:?})")
}

/// The location of a uniform of the program in use.
#[track_caller]
pub fn location(name: &str) -> i32 {
    let location = glGetUniformLocation(int(GL_CURRENT_PROGRAM) as u32, &c_name(name));
    assert!(location >= 0, "{name} has no location");
    location
}

pub fn set_color_uniform(value: u32) {
    glUniform4fv(location("color"), 1, &unpack(value));
}

pub fn load_assembly(target: u32, text: &str) {
    glProgramStringARB(
        target,
        GL_PROGRAM_FORMAT_ASCII_ARB,
        text.len() as i32,
        text.as_bytes(),
    );
}

/// Binds and enables a new assembly program, of which `body` is all but the header and `END`.
#[track_caller]
pub fn use_assembly(target: u32, body: &str) -> u32 {
    let program = generate(glGenProgramsARB);
    glBindProgramARB(target, program);
    let kind = if target == GL_VERTEX_PROGRAM_ARB {
        "vp"
    } else {
        "fp"
    };
    load_assembly(target, &format!("!!ARB{kind}1.0\n{body}\nEND"));
    assert!(
        int(GL_PROGRAM_ERROR_POSITION_ARB) == -1,
        "a program does not load: {}",
        string(GL_PROGRAM_ERROR_STRING_ARB)
    );
    glEnable(target);
    program
}
