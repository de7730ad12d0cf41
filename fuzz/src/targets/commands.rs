//! Any calls in one context must do no harm.

use crate::calls::{Script, make, settle};
use crate::input::Input;
use crate::osmesa::{Context, Shape};

pub fn run(bytes: &[u8]) -> bool {
    let mut input = Input(bytes);
    let context = Context::new(Shape::choose(&mut input));
    // Most runs finish their drawing. The rest destroy the context with work queued.
    let finishes = !input.seldom(8);
    Script::default().run(input, &mut make);
    finishes && {
        settle();
        !context.is_blank()
    }
}
