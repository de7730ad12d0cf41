//! What a program can see of a context: its state, and its buffers.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use crate::calls::catalog::{Command, Type};
use crate::calls::memory::{OUTPUT, with_output};
use crate::calls::{CATALOG, constant};
use crate::library::{Argument, call, integer};
use crate::osmesa::Context;

/// A matrix of doubles. Longer answers, such as a map's points, are cut short.
const ANSWER_BYTES: usize = 128;
/// An error is itself a message.
const OF_MESSAGES: [&str; 2] = ["DEBUG_LOGGED_MESSAGES", "DEBUG_NEXT_LOGGED_MESSAGE_LENGTH"];
const GETTERS: &str = "Doublev Booleani_v Lightfv Materialfv ClipPlane TexEnvfv TexGenfv TexParameterfv \
    TexLevelParameterfv Mapfv ColorTableParameterfv ConvolutionParameterfv HistogramParameterfv \
    MinmaxParameterfv BufferParameteriv Queryiv RenderbufferParameteriv \
    FramebufferAttachmentParameteriv VertexAttribfv Programiv ProgramivARB ProgramEnvParameterfvARB \
    ProgramLocalParameterfvARB";

/// Each getter, with each set of enums that it accepts.
static QUERIES: LazyLock<Vec<(&Command, Vec<Argument>)>> = LazyLock::new(|| {
    let mut queries = Vec::new();
    for getter in GETTERS.split(' ') {
        let command = &CATALOG.commands[&format!("glGet{getter}")];
        let words = |set: &Vec<u32>| -> Vec<u64> {
            let each = command.parameters.iter().zip(set);
            each.map(|(parameter, &value)| match parameter.element {
                _ if parameter.stars > 0 => *OUTPUT,
                Type::Enum => value.into(),
                Type::Name => 1,
                _ => 0,
            })
            .collect()
        };
        let sets: BTreeSet<_> = command.accepted.iter().map(words).collect();
        let left_out = OF_MESSAGES.map(|name| u64::from(constant(name)));
        let sets = sets.into_iter().filter(|set| !left_out.contains(&set[0]));
        queries.extend(sets.map(|set| (command, set.into_iter().map(Argument::Word).collect())));
    }
    queries
});

/// The answers to `QUERIES`.
pub struct State(Vec<u8>);

impl State {
    pub fn read() -> Self {
        let mut answers = Vec::with_capacity(QUERIES.len() * ANSWER_BYTES);
        for (command, arguments) in &*QUERIES {
            with_output(ANSWER_BYTES, |output| output.fill(0));
            // SAFETY: the one pointer leads to a vast mapping.
            unsafe { command.function.call(arguments) };
            with_output(ANSWER_BYTES, |output| answers.extend_from_slice(output));
        }
        Self(answers)
    }

    /// The first query whose answers differ.
    pub fn difference(&self, other: &Self) -> Option<String> {
        let mut pairs = self
            .0
            .chunks(ANSWER_BYTES)
            .zip(other.0.chunks(ANSWER_BYTES));
        let (command, arguments) = &QUERIES[pairs.position(|(ours, theirs)| ours != theirs)?];
        Some(format!("{}{arguments:x?}", command.name))
    }
}

fn read_pixels([width, height]: [usize; 2], format: &str) -> Vec<u8> {
    let mut pixels = vec![0; width * height * if format == "RGBA" { 16 } else { 4 }];
    let (format, kind) = (constant(format), constant("FLOAT"));
    call!(glReadPixels(
        0,
        0,
        width,
        height,
        format,
        kind,
        pixels.as_mut_ptr()
    ));
    pixels
}

/// The window's buffers, and a corner of the framebuffer object's. It spoils the context's state.
pub fn buffers(context: &Context) -> Vec<(&'static str, Vec<u8>)> {
    const CORNER: [usize; 2] = [80, 72];
    call!(glBindBuffer(constant("PIXEL_PACK_BUFFER"), 0));
    for name in ["PACK_ROW_LENGTH", "PACK_SKIP_ROWS", "PACK_SKIP_PIXELS"] {
        call!(glPixelStorei(constant(name), 0));
    }
    call!(glPixelStorei(constant("PACK_ALIGNMENT"), 1));
    let object = integer(constant("DRAW_FRAMEBUFFER_BINDING")).unwrap();
    let (read, size) = (constant("READ_FRAMEBUFFER"), context.shape.size);
    call!(glBindFramebufferEXT(read, 0));
    let mut buffers = vec![
        ("colour buffer", context.pixels()),
        ("depth buffer", read_pixels(size, "DEPTH_COMPONENT")),
        ("stencil buffer", read_pixels(size, "STENCIL_INDEX")),
    ];
    if object != 0 {
        call!(glBindFramebufferEXT(read, object));
        buffers.push(("object's colour", read_pixels(CORNER, "RGBA")));
        buffers.push(("object's depth", read_pixels(CORNER, "DEPTH_COMPONENT")));
        buffers.push(("object's stencil", read_pixels(CORNER, "STENCIL_INDEX")));
        // Samples can be read only in this way.
        call!(glBindFramebufferEXT(constant("DRAW_FRAMEBUFFER"), 0));
        let ([x, y], mask, filter) = (size, constant("COLOR_BUFFER_BIT"), constant("NEAREST"));
        call!(glBlitFramebuffer(0, 0, x, y, 0, 0, x, y, mask, filter));
        buffers.push(("object's resolved colour", context.pixels()));
    }
    buffers
}
