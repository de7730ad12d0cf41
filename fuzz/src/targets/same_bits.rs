//! Pictures and results are the same without the fast paths, and on three threads.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::{assembly, glsl};
use crate::calls::memory::with_output;
use crate::calls::{Maker, Script, settle};
use crate::input::Input;
use crate::library::error;
use crate::osmesa::{Context, Shape};
use crate::{observe, trace, twins};

const GL_OUT_OF_MEMORY: u32 = 0x505;
/// How much of each query's answer is compared.
const ANSWER_BYTES: usize = 2048;

pub fn run(bytes: &[u8]) -> bool {
    let Some(ours) = digest(bytes) else {
        return false;
    };
    for (setting, theirs) in twins::ask(bytes) {
        assert!(
            theirs.is_none_or(|theirs| theirs == ours),
            "the result differs with {setting}"
        );
    }
    true
}

/// A hash of all that the input makes. `None` if that is nothing, or depends on the free memory.
pub fn digest(bytes: &[u8]) -> Option<u64> {
    let (mut input, mut hasher) = (Input(bytes), FxHasher::default());
    match input.below(8) {
        0 => glsl::picture(input.0)?.hash(&mut hasher),
        1 => assembly::picture(input.0)?.hash(&mut hasher),
        2 => commands(input, &mut hasher, Script::run_large)?,
        _ => commands(input, &mut hasher, Script::run)?,
    }
    Some(hasher.finish())
}

fn commands(
    mut input: Input,
    hasher: &mut FxHasher,
    run: fn(&mut Script, Input, Maker),
) -> Option<()> {
    let mut shape = Shape::choose(&mut input);
    // Only then do the workers take part.
    if input.seldom(4) {
        shape.size = shape.size.map(|side| side + 150);
    }
    let (context, mut ran_out) = (Context::new(shape), false);
    with_output(ANSWER_BYTES, |output| output.fill(0));
    run(&mut Script::default(), input, &mut |call| {
        call.make();
        let error = error();
        ran_out |= error == GL_OUT_OF_MEMORY;
        error.hash(hasher);
        with_output(ANSWER_BYTES, |output| output.hash(hasher));
        trace!("  hash {:x}", hasher.finish());
    });
    settle();
    for (name, bytes) in observe::buffers(&context) {
        bytes.hash(hasher);
        trace!("  hash {:x} with the {name}", hasher.finish());
    }
    (!ran_out).then_some(())
}
