//! The library never takes its host down. Each test is a function in `tests/c/safe_guest.c`.

use std::sync::LazyLock;

use harness::{Executable, Program, Run};

static PROGRAM: LazyLock<Executable> = LazyLock::new(|| Program::new("safe_guest").build());

macro_rules! tests {
    ($($name:ident),+ $(,)?) => {$(
        #[test]
        fn $name() {
            PROGRAM.command().arg(stringify!($name)).env("RELICGL_THREADS", "3").succeeds();
        }
    )+};
}

tests!(
    no_context,
    destroy_with_work_queued,
    destroy_after_a_blit_between_objects,
    rebind_inside_a_primitive,
    exit_with_work_queued,
    many_threads,
    fork_while_drawing,
    no_thread_starts,
    signals_stay_with_the_host,
    memory_cap,
    new_storage_is_blank,
    odd_values,
    destroyed_by_another_thread,
    fork_while_a_shared_texture_is_busy,
    memory_cap_on_small_things,
    the_host_takes_the_last_memory,
    a_wrong_name_reads_one_value,
    the_buffer_is_read_into_itself,
    there_is_one_nan,
    a_small_stack,
    a_huge_convolved_copy,
    replaced_textures_are_freed,
    deleted_textures_are_freed,
    textures_that_another_context_deletes_are_freed,
    old_expansions_of_a_palette_are_freed,
);

#[test]
fn unloading_with_live_workers() {
    let program = Program::new("unload").linked_with(&[]).build();
    program.command().env("RELICGL_THREADS", "3").succeeds();
}

#[test]
fn on_request_a_rebind_leaves_the_old_osmesa_buffer_alone() {
    let program = Program::new("freed_buffer").build();
    let mut command = program.command();
    command
        .env("RELICGL_OSMESA_REBIND", "drop")
        .env("RELICGL_CAPTURE", "frames")
        .succeeds();
}

#[test]
fn glfw_may_free_its_osmesa_buffer_on_a_resize() {
    let program = Program::new("toolkits/glfw_osmesa")
        .flags(&["-lglfw"])
        .build();
    let server = harness::Xvfb::start();
    program
        .command()
        .env("DISPLAY", server.display())
        .succeeds();
}
