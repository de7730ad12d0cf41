//! Turns bytes into GLSL shaders, and draws with those that link.

use crate::library::{Argument, Function, call, error, integer};
use crate::osmesa::{Context, FLOATS, RGBA, Shape};
use crate::trace;

const GL_TRIANGLES: u32 = 4;
const GL_OUT_OF_MEMORY: u32 = 0x505;
const GL_COMPILE_STATUS: u32 = 0x8B81;
const GL_LINK_STATUS: u32 = 0x8B82;
const GL_INFO_LOG_LENGTH: u32 = 0x8B84;
const GL_CURRENT_PROGRAM: u32 = 0x8B8D;

/// The vertex and the fragment stage, each with its output.
const STAGES: [(u32, &str); 2] = [(0x8B31, "gl_Position"), (0x8B30, "gl_FragColor")];

/// In this and in `RULES`, `$` and a letter stand for one of that letter's choices.
const SHADER: &str = "
    #define TWICE(x) ((x) + (x))
    #define JOIN(a, b) a ## b
    #pragma optimize(off)
    struct Pair { vec4 v[2]; int i; };
    uniform Pair u[2]; uniform sampler2D t[2]; uniform bool c;
    uniform samplerCube cube; uniform sampler3D volume; uniform sampler2DShadow shadow;
    invariant varying vec2 w; float over(float x); float over(const in ivec2 x) { return 2.; }
    const float k[] = float[](1, -.5, 1e30);
    vec4 v = gl_Color; float f, a[3]; int i = int(v.x); mat3 m; Pair p;
    float over(float x) { return x; }
    void inner(inout float f, out int i) { $S }
    void outer(Pair p) { $S inner($L, i); $S }
    void main() { $S outer($P); $S OUTPUT = v + f + float(i) + p.v[0] + a[1] + m[1].xyzz; }";

/// The first choice of each ends soonest, and is taken once the bytes run out.
const RULES: [(u8, &str); 11] = [
    (
        b'S',
        ";@$S $S@$S $S $S@$L += $F;@v.zyx = ($V).xyw;@i = $I;@p = $P;@m *= mat3($F);@\
         {if ($B) {$S} else {$S}}@if ($B) return;@{float f = $F; int i; $S}@\
         for (int j = 0; j < 3; j++) {i = j; $T}@for (int j = $I; j < 4 && j > -9; j++) {$T}@\
         {int n = 0; do {$T} while (n++ < 2 && $B);}@m = $M;@\
         {int n = 2; while (bool b = n-- > 0) {$T}}@{struct Own { bool b; }; Own o = Own($B);}@\
         {const int n = 1 + 1; float own[n * 2]; own[i] = $F; f = own[1];}@\n$D\n",
    ),
    (
        b'D',
        "#@#if $E\n$S\n#endif@#if $E\n$S\n#elif $E\n$S\n#else\n$S\n#endif@#line 7 2@\
         #ifndef OWN\n#define OWN /* a\ncomment */ 3\n$S\n#endif@#undef OWN // a comment",
    ),
    (
        b'E',
        "1@0@017@0x7fffffff@OWN@__LINE__@defined OWN@defined(JOIN)@(- $E)@(~$E)@(!$E)@($E + $E)@\
         ($E * $E)@($E / 3 % 5)@($E << 30 >> 2)@($E <= $E)@($E != $E)@($E & $E ^ $E | 2)@\
         ($E && $E || $E)",
    ),
    (
        b'M',
        "m@mat3($V, $V, $F)@($M * $M)@($M / $F)@transpose($M)@matrixCompMult($M, m)@\
         outerProduct(($V).xyz, v.yzw)@mat3(mat2x4($M))@gl_NormalMatrix",
    ),
    (b'T', "{$S}@{$S} if ($B) break; $T@if ($B) continue; $T"),
    (b'L', "f@a[$I + i]@v.wx[i]@m[i].y@p.v[i][$I - i]@v.y"),
    (
        b'F',
        "f@1.5@0.@$L@$L++@k[i]@float($I)@($F * $F)@($F / $F)@($B ? $F : $F)@dot($V, $V)@\
         TWICE($F)@atan($F, $F)@noise1($F)@($L = $F)@gl_LightSource[i].spotCutoff@\
         JOIN(1, 5.)@over($F)@over(ivec2($V))@distance($V, $V)@($F, w.x)@(-($F))@($M)[1].z",
    ),
    (
        b'V',
        "v@vec4($F, $I, $B, $F)@($V - $V)@($V).wwxy@($P).v[i]@pow($V, $V)@normalize($V)@\
         mix($V, $V, $F)@texture2DProj(t[i], $V)@(gl_TextureMatrix[i] * $V)@\
         tan(radians($V))@asin(acos($V))@exp(log($V))@inversesqrt(abs($V))@mod($V, $F)@\
         sign(ceil($V))@clamp($V, $F, $F)@smoothstep($V, $V, step($F, v))@refract($V, $V, $F)@\
         faceforward(reflect($V, v), v, $V)@cross(($V).xyz * $M, v.xyz).xyzx@noise4($V)@\
         textureCube(cube, ($V).xyz)@texture3D(volume, v.xyz)@shadow2DProj(shadow, $V)",
    ),
    (
        b'I',
        "i@1@2147483647@int($F)@($I - $I)@($I / $I)@(--i)@($P).i@a.length()",
    ),
    (
        b'B',
        "c@true@($F < $F)@($I != $I)@($B && $B)@($B || !$B)@($P == $P)@($B ^^ $B)@\
         any(lessThan($V, $V))@all(not(equal(ivec4($V), ivec4($I))))",
    ),
    (b'P', "p@u[i]@Pair(vec4[2]($V, $V), $I)"),
];

/// A valid shader. It grows a level at a time, so that no one part takes all the bytes.
fn derive(bytes: &[u8]) -> Vec<u8> {
    let mut choices = bytes.iter().map(|&byte| usize::from(byte));
    let mut text = SHADER.to_owned();
    while text.contains('$') {
        let mut parts = text.split('$');
        let mut grown = parts.next().unwrap().to_owned();
        for part in parts {
            let (_, rule) = RULES
                .iter()
                .find(|rule| rule.0 == part.as_bytes()[0])
                .unwrap();
            let options: Vec<_> = rule.split('@').collect();
            grown.extend([
                options[choices.next().unwrap_or(0) % options.len()],
                &part[1..],
            ]);
        }
        text = grown;
    }
    text.into_bytes()
}

/// Each three bytes delete a word, or copy one to another place.
fn spoil(text: &[u8], edits: &[u8]) -> Vec<u8> {
    let mut words: Vec<_> = text
        .chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric())
        .collect();
    for &[low, high, from] in edits.as_chunks().0 {
        let place = usize::from(u16::from_le_bytes([low, high])) % words.len();
        match from {
            0..64 => drop(words.remove(place)),
            _ => words.insert(place, words[usize::from(from) * words.len() / 256]),
        }
    }
    words.concat()
}

/// A valid shader may pass a stated limit, as one with `TWICE` nested forty times does.
fn names_a_limit(shader: u32) -> bool {
    let mut log = [0_u8; 4096];
    call!(glGetShaderInfoLog(shader, log.len(), 0, log.as_mut_ptr()));
    String::from_utf8_lossy(&log).contains("the limit is")
}

pub fn run(bytes: &[u8]) -> bool {
    picture(bytes).is_some()
}

/// What the shader draws, if it links.
pub fn picture(bytes: &[u8]) -> Option<Vec<u8>> {
    let (&mode, bytes) = bytes.split_first()?;
    let (stage, output) = STAGES[usize::from(mode & 1)];
    let (edits, choices) = bytes.split_at(bytes.len().min(3 * usize::from(mode >> 1 & 3)));
    let start =
        format!("#version 120\n#extension all : warn\n#define OUTPUT {output}\n").into_bytes();
    let (text, is_valid) = match mode >> 3 & 7 {
        0 => (bytes.to_vec(), false),
        1..4 => ([start, spoil(&derive(choices), edits)].concat(), false),
        _ => ([start, derive(bytes)].concat(), true),
    };
    trace!("{}", String::from_utf8_lossy(&text));
    let layout = if mode < 128 { RGBA } else { FLOATS };
    let context = Context::new(Shape::new(layout, [9, 7]));
    let (shader, program) = (
        call!(glCreateShader(stage)) as u32,
        call!(glCreateProgram()) as u32,
    );
    let (source, length) = (text.as_ptr(), text.len() as i32);
    call!(glShaderSource(
        shader,
        1,
        &raw const source,
        &raw const length
    ));
    call!(glCompileShader(shader));
    let (mut status, mut log_length) = (0, 0);
    call!(glGetShaderiv(shader, GL_COMPILE_STATUS, &raw mut status));
    call!(glGetShaderiv(
        shader,
        GL_INFO_LOG_LENGTH,
        &raw mut log_length
    ));
    if status == 0 {
        let may_fail = !is_valid || names_a_limit(shader);
        assert!(may_fail && log_length > 1 || error() == GL_OUT_OF_MEMORY);
        return None;
    }
    call!(glAttachShader(program, shader));
    call!(glLinkProgram(program));
    call!(glGetProgramiv(program, GL_LINK_STATUS, &raw mut status));
    if status == 0 {
        return None;
    }
    call!(glUseProgram(program));
    assert_eq!(integer(GL_CURRENT_PROGRAM), Some(program as i32));
    call!(glBegin(GL_TRIANGLES));
    let colors = [
        (
            "glColor4f",
            [0.25, -3.0, f32::NAN, 1e30].map(Argument::Float),
        ),
        (
            "glColor4d",
            [2.0, 0.0, f64::INFINITY, -1e-40].map(Argument::Double),
        ),
    ];
    for ([x, y], (name, color)) in [[-1_i64, -1], [2, 0], [0, 1]]
        .into_iter()
        .zip(colors.iter().cycle())
    {
        // SAFETY: those are the function's arguments.
        unsafe { Function::find(name).unwrap().call(color) };
        call!(glVertex2i(x, y));
    }
    call!(glEnd());
    Some(context.pixels())
}
