//! Allocations that fail. The programs take the place of `malloc`.

use std::process::Command;
use std::sync::LazyLock;

use harness::{Executable, Program, Run};

static SWEEP: LazyLock<Executable> = LazyLock::new(|| Program::new("allocation").build());

/// A backtrace needs memory, and takes long.
fn on_one_thread(program: &Executable) -> Command {
    let mut command = program.command();
    command.envs([("RELICGL_THREADS", "1"), ("RUST_BACKTRACE", "0")]);
    command
}

macro_rules! scenes {
    ($($name:ident),+) => {$(
        #[test]
        fn $name() {
            for way in ["once", "for-good"] {
                let outcome = on_one_thread(&SWEEP).args([stringify!($name), way]).succeeds();
                print!("{}, {way}: {}", stringify!($name), outcome.stdout);
            }
        }
    )+};
}

scenes!(
    primitives,
    arrays,
    states,
    textures,
    rectangles,
    lists,
    framebuffers,
    shaders,
    assembly
);

#[test]
fn the_compilers_refuse_what_they_have_no_memory_for() {
    on_one_thread(&Program::new("large_shaders").build()).succeeds();
}
