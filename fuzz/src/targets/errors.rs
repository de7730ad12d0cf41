//! A command that gives an error changes no state and no pixel (GL 2.1 §2.5).

use crate::calls::{Script, is_inside_begin_end};
use crate::input::Input;
use crate::library::error;
use crate::observe::State;
use crate::osmesa::{Context, Shape};

const GL_OUT_OF_MEMORY: u32 = 0x505;
/// A list goes on after one of its commands fails, and a program's error has a position.
const EXEMPT: [&str; 3] = ["glCallList", "glCallLists", "glProgramStringARB"];

pub fn run(bytes: &[u8]) -> bool {
    let mut input = Input(bytes);
    let context = Context::new(Shape::choose(&mut input));
    let look = || (State::read(), context.pixels());
    // Reading the state costs as much as a thousand calls, so only a few calls are watched.
    let (mut wait, mut watches_left) = (input.below(32), 8);
    let (mut known, mut has_checked) = (None, false);
    Script::default().run(input, &mut |call| {
        wait = wait.saturating_sub(1);
        let is_watched = wait == 0 && watches_left > 0 && !EXEMPT.contains(&&*call.command.name);
        let before = known.take();
        if !is_watched || is_inside_begin_end() {
            call.make();
            return;
        }
        watches_left -= 1;
        let (state, pixels) = before.unwrap_or_else(look);
        error();
        call.make();
        // After a good `glBegin`, it is `glGetError` that fails.
        if matches!(error(), 0 | GL_OUT_OF_MEMORY) {
            return;
        }
        let after = look();
        let name = &call.command.name;
        if let Some(difference) = state.difference(&after.0) {
            panic!("{name} failed, but changed {difference}");
        }
        assert!(pixels == after.1, "{name} failed, but drew");
        (known, has_checked) = (Some(after), true);
    });
    has_checked
}
