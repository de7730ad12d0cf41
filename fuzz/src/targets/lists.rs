//! A display list draws what its commands draw, and leaves the same state (GL 2.1 §5.4).

use std::sync::LazyLock;

use crate::calls::{CATALOG, Call, Script, constant, is_inside_begin_end, make, settle};
use crate::input::Input;
use crate::library::{Argument, call, integer};
use crate::observe::{self, State};
use crate::osmesa::{Context, Shape};
use crate::trace;

const GL_COMPILE: u32 = 0x1300;
const GL_COMPILE_AND_EXECUTE: u32 = 0x1301;
/// Made-up calls do not name it.
const LIST: u32 = 0x7654_3210;

/// Parts of the names of the commands that set the client's state. They run at once, which the
/// commands that read that state cannot tell.
const OF_THE_CLIENT: &str =
    "Pointer Client InterleavedArrays PixelStore BindBuffer VertexAttribArray";
/// Likewise of all other commands that no list holds. They are left out.
const NOT_LISTED: &str = "glGet glIs glGen glDelete glCreate glAre NewList EndList FeedbackBuffer \
    SelectBuffer RenderMode ReadPixels glFlush Finish BufferData BufferSubData MapBuffer UnmapBuffer \
    glAttach glDetach BindAttrib CompileShader ShaderSource LinkProgram ValidateProgram \
    BindFramebuffer BindRenderbuffer glFramebuffer glRenderbuffer CheckFramebuffer BindVertexArray \
    Sync Debug Label ockArrays PrimitiveRestartIndex Divisor Instanced";

fn is_among(parts: &str, call: &Call) -> bool {
    parts
        .split(' ')
        .any(|part| call.command.name.contains(part))
}

/// With a vertex shader, an array draw needs no positions. That goes beyond the specification, and
/// a list cannot know that it will have one.
fn may_lack_positions(call: &Call) -> bool {
    let is_on = |name| integer(constant(name)).is_some_and(|value| value != 0);
    let is_shaded = || is_on("CURRENT_PROGRAM") || is_on("VERTEX_PROGRAM_ARB");
    is_among("DrawArrays Elements", call) && is_shaded() && {
        let (mut is_generic, mut address) = (0, 0_usize);
        call!(glGetVertexAttribiv(
            0,
            constant("VERTEX_ATTRIB_ARRAY_ENABLED"),
            &raw mut is_generic
        ));
        call!(glGetPointerv(
            constant("VERTEX_ARRAY_POINTER"),
            &raw mut address
        ));
        // A small address is an offset, perhaps in a buffer that is empty or gone.
        is_generic != 0
            || !is_on("VERTEX_ARRAY")
            || is_on("VERTEX_ARRAY_BUFFER_BINDING")
            || address < 4096
    }
}

fn enums(is_wanted: fn(&str) -> bool) -> Vec<Argument> {
    let wanted = CATALOG.constants.iter().filter(|it| is_wanted(it.0));
    wanted.map(|it| Argument::Word((*it.1).into())).collect()
}

/// `glEnable` takes the arrays too (EXT_vertex_array). In a list, that comes too late for its draws.
fn switches_an_array(call: &Call) -> bool {
    static ARRAYS: LazyLock<Vec<Argument>> = LazyLock::new(|| {
        enums(|name| name.ends_with("_ARRAY") || name == "GL_PRIMITIVE_RESTART_NV")
    });
    matches!(&*call.command.name, "glEnable" | "glDisable") && ARRAYS.contains(&call.arguments[0])
}

/// A proxy is asked at once, so it does not see the list's earlier commands.
fn asks_a_proxy(call: &Call) -> bool {
    static PROXIES: LazyLock<Vec<Argument>> = LazyLock::new(|| enums(|it| it.contains("_PROXY_")));
    call.arguments
        .first()
        .is_some_and(|first| PROXIES.contains(first))
}

/// Until `glEnd`, a shader need not see a material that changes (ARB_vertex_program §2.14.3.2).
fn tracks_color_for_a_shader(call: &Call) -> bool {
    call.command.name == "glEnable"
        && call.arguments[0] == Argument::Word(constant("COLOR_MATERIAL").into())
        && call!(glIsProgram(1)) as u8 != 0
}

pub fn run(bytes: &[u8]) -> bool {
    let mut input = Input(bytes);
    let shape = Shape::choose(&mut input);
    let mode = *input.pick(&[GL_COMPILE, GL_COMPILE, GL_COMPILE_AND_EXECUTE]);
    let setting = input.half().0;
    let set_up = || {
        let (context, mut script) = (Context::new(shape), Script::default());
        script.run(Input(setting), &mut |call| {
            if !switches_an_array(&call) && !tracks_color_for_a_shader(&call) {
                call.make();
            }
        });
        settle();
        (context, script)
    };
    let look = |context: Context| {
        call!(glEnd());
        (
            context.is_blank(),
            State::read(),
            observe::buffers(&context),
        )
    };

    let ((context, mut script), mut calls) = (set_up(), Vec::new());
    trace!("The commands:");
    while !input.is_empty() {
        script.step(&mut input, &mut |call| {
            let is_left_out = is_among(NOT_LISTED, &call)
                || may_lack_positions(&call)
                || switches_an_array(&call)
                || tracks_color_for_a_shader(&call)
                || asks_a_proxy(&call)
                || is_among(OF_THE_CLIENT, &call) && is_inside_begin_end();
            if !is_left_out {
                call.make();
                calls.push(call);
            }
        });
    }
    let (is_blank, state, buffers) = look(context);

    let (context, _) = set_up();
    trace!("The list, in mode {mode:#x}:");
    call!(glNewList(LIST, mode));
    calls.into_iter().for_each(make);
    call!(glEnd());
    call!(glEndList());
    if mode == GL_COMPILE {
        call!(glCallList(LIST));
    }
    let listed = look(context);
    if let Some(difference) = state.difference(&listed.1) {
        panic!("the list leaves another {difference}");
    }
    for ((name, direct), (_, listed)) in buffers.iter().zip(&listed.2) {
        assert!(direct == listed, "the list draws another {name}");
    }
    !is_blank
}
