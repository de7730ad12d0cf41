//! The cases, a file for each topic. Section numbers are those of OpenGL 1.5.
//!
//! Expected values come from the specification, never from what a library does.

use crate::suite::Suite;

macro_rules! topics {
    ($($topic:ident),* $(,)?) => {
        pub fn all() -> Suite {
            let mut suite = Suite::default();
            $(suite.topic(stringify!($topic), $topic::add);)*
            suite
        }
    };
}

mod accumulation;
mod draw_buffer;
mod logic_op;

// `promoted` repeats cases of the others, so it comes last.
topics! {
    accumulation, draw_buffer, logic_op,
}
