//! Turns bytes into ARB vertex and fragment programs, and draws with those that load.

use crate::input::Input;
use crate::library::{Argument, Function, call, integer};
use crate::osmesa::{Context, LAYOUTS, Shape};
use crate::trace;

const GL_TRIANGLES: u32 = 4;
const GL_INVALID_OPERATION: u32 = 0x502;
const GL_PROGRAM_ERROR_POSITION_ARB: u32 = 0x864B;
const GL_PROGRAM_FORMAT_ASCII_ARB: u32 = 0x8875;

/// Each target, and declarations that let a few bytes make a valid program for it.
const TARGETS: [(u32, &str); 2] = [
    (
        0x8620,
        "!!ARBvp1.0 OPTION ARB_position_invariant; ADDRESS i; ATTRIB v = vertex.position;",
    ),
    (
        0x8804,
        "!!ARBfp1.0 OPTION ARB_fragment_program_shadow; ATTRIB v = fragment.position;",
    ),
];
const DECLARATIONS: &str = "TEMP a, b; PARAM p[] = { program.env[0..1], state.matrix.mvp, 0.5 };";

/// A byte from 128 on stands for one of these, in which each `_` is an operand.
const PHRASES: &str = "ABS a,_;|ADD b,_,_;|ARL i.x,_.y;|CMP a.xz,_,_,_;|COS b.y,_.x;|DP3 a.w,_,_;|\
    DP4 b,_,_;|DPH a,_,_;|DST b,_,_;|EX2 a.x,_.z;|EXP b,_.w;|FLR a,_;|FRC b.zw,_;|KIL _;|\
    LG2 a.y,_.x;|LIT b,_;|LOG a,_.y;|LRP b,_,_,_;|MAD a,_,_,_;|MAX b,_,_;|MIN a,_,_;|\
    MOV_SAT b,_;|MUL a,_,_.wzyx;|POW b.x,_.x,_.y;|RCP a.z,_.w;|RSQ b.w,_.x;|SCS a.xy,_.z;|\
    SGE b,_,_;|SIN a.w,_.y;|SLT b,_,_;|SUB a,_,_;|SWZ b,a,0,-1,x,-w;|XPD a.xyz,_,_;|\
    TEX b,_,texture,2D;|TXP a,_,texture[1],SHADOWRECT;|TXB b,_,texture[2],CUBE;|\
    MOV result.color,_;|MOV result.depth,_;|MOV result.texcoord[1],_;|MOV result.pointsize,_;|\
    TEMP |PARAM |ATTRIB |OUTPUT |ALIAS |OPTION |END|state.|program.local|.row[1..3]|vertex.|\
    fragment.|result.|lightprod[7].back|matrix.texture.invtrans|texgen.eye.q";
const OPERANDS: [&str; 12] = [
    "a",
    "b",
    "v",
    "-a",
    "-b",
    "p[0]",
    "p[1]",
    "p[6]",
    "p[i.x]",
    "p[i.x-3]",
    "{0,1e38,-2}",
    "state.fog.params",
];

fn expand(bytes: &[u8]) -> Vec<u8> {
    let phrases: Vec<_> = PHRASES.split('|').collect();
    let (mut bytes, mut text) = (bytes.iter().map(|&byte| usize::from(byte)), Vec::new());
    while let Some(byte) = bytes.next() {
        let Some(phrase) = byte.checked_sub(128) else {
            text.push(byte as u8);
            continue;
        };
        for character in phrases[phrase % phrases.len()].bytes() {
            match character {
                b'_' if !text.ends_with(b"MOV") => {
                    text.extend(OPERANDS[bytes.next().unwrap_or(0) % OPERANDS.len()].bytes());
                }
                _ => text.push(character),
            }
        }
    }
    text
}

/// Changes the bytes so that each stands for an instruction or an operand that the stage has.
fn instructions(bytes: &[u8], for_fragments: bool) -> Vec<u8> {
    let lacked = match for_fragments {
        true => "ARL EXP LOG texcoord pointsize i.x",
        false => "CMP COS KIL LRP SAT SCS SIN texture depth",
    };
    let is_known = |text: &str| !lacked.split(' ').any(|word| text.contains(word));
    let phrases: Vec<_> = (128..)
        .zip(PHRASES.split('|'))
        .filter(|(_, text)| text.ends_with(';') && is_known(text))
        .collect();
    let operands: Vec<_> = (0..)
        .zip(OPERANDS)
        .filter(|(_, text)| is_known(text))
        .collect();
    let (mut input, mut changed) = (Input(bytes), Vec::new());
    while !input.is_empty() {
        let &(byte, text) = input.pick(&phrases);
        changed.push(byte);
        let count = text.replace("_SAT", "").matches('_').count();
        changed.extend((0..count).map(|_| input.pick(&operands).0));
    }
    changed
}

fn set_parameters(target: u32) {
    let floats = [0.25, -3.0, f32::NAN, 1e30].map(Argument::Float);
    let doubles = [1.0, 0.0, f64::INFINITY, -1e-40].map(Argument::Double);
    for (index, name, values) in [
        (0, "glProgramEnvParameter4fARB", floats),
        (1, "glProgramEnvParameter4dARB", doubles),
    ] {
        let arguments = [&[target.into(), index].map(Argument::Word)[..], &values].concat();
        // SAFETY: those are the function's arguments.
        unsafe { Function::find(name).unwrap().call(&arguments) };
    }
}

pub fn run(bytes: &[u8]) -> bool {
    picture(bytes).is_some()
}

/// What the program draws, if it loads.
pub fn picture(bytes: &[u8]) -> Option<Vec<u8>> {
    let (&mode, bytes) = bytes.split_first()?;
    let (target, start) = TARGETS[usize::from(mode & 1)];
    let whole =
        |body: Vec<u8>| [start.as_bytes(), DECLARATIONS.as_bytes(), &body, b" END"].concat();
    let text = match mode >> 1 & 7 {
        0 => bytes.to_vec(),
        1 => [&start.as_bytes()[..10], &expand(bytes)].concat(),
        2 | 3 => whole(expand(bytes)),
        _ => whole(expand(&instructions(bytes, mode & 1 == 1))),
    };
    trace!("{}", String::from_utf8_lossy(&text));
    let layout = LAYOUTS[usize::from(mode >> 4) % LAYOUTS.len()];
    let context = Context::new(Shape::new(layout, [9, 7]));
    call!(glProgramStringARB(
        target,
        GL_PROGRAM_FORMAT_ASCII_ARB,
        text.len(),
        text.as_ptr()
    ));
    let error = call!(glGetError()) as u32;
    if let Some(position) = integer(GL_PROGRAM_ERROR_POSITION_ARB).filter(|&at| at != -1) {
        assert_eq!(error, GL_INVALID_OPERATION);
        assert!(position as usize <= text.len());
        return None;
    }
    assert_eq!(error, 0);
    set_parameters(target);
    call!(glEnable(target));
    call!(glBegin(GL_TRIANGLES));
    for [x, y] in [[-1_i64, -1], [2, 0], [0, 1]] {
        call!(glVertex2i(x, y));
    }
    call!(glEnd());
    Some(context.pixels())
}
