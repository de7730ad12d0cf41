//! Whatever is drawn twice with `GL_XOR` leaves the colour buffer as it was (GL 2.1, appendix A).

use crate::calls::{Script, constant, make, settle};
use crate::input::Input;
use crate::library::{call, error};
use crate::osmesa::{Context, FLOATS, RGBA, Shape};
use crate::trace;

pub fn run(bytes: &[u8]) -> bool {
    let mut input = Input(bytes);
    let mut shape = Shape::choose(&mut input);
    // Logic ops do not apply to floats.
    if shape.layout == FLOATS {
        shape.layout = RGBA;
    }
    let (context, mut script) = (Context::new(shape), Script::default());
    script.run(input.half(), &mut make);
    settle();
    call!(glBindFramebuffer(constant("FRAMEBUFFER"), 0));
    call!(glEnable(constant("COLOR_LOGIC_OP")));
    call!(glEnable(constant("INDEX_LOGIC_OP")));
    call!(glLogicOp(constant("XOR")));
    // The first drawing must not change which fragments of the second pass.
    call!(glDepthMask(0));
    call!(glDisable(constant("STENCIL_TEST")));

    let before = context.pixels();
    let mut has_drawn = false;
    for _ in 0..2 {
        trace!("With XOR:");
        error();
        call!(glPushAttrib(u32::MAX));
        call!(glPushClientAttrib(u32::MAX));
        if error() != 0 {
            return false;
        }
        let mut draws = Input(input.0);
        while !draws.is_empty() {
            script.draw(&mut draws, &mut make);
        }
        call!(glPopClientAttrib());
        call!(glPopAttrib());
        // Both drawings may also wait in the queue together.
        has_drawn |= bytes.len().is_multiple_of(2) && context.pixels() != before;
    }
    assert!(context.pixels() == before, "the second XOR left a trace");
    has_drawn
}
