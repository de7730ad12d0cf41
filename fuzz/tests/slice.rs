//! A short run of each target, from fixed seeds and with no sanitizer.

use std::process::Command;

use harness::{Run, library};

/// At least one input in `share` must be telling, or the target checks less than it seems to.
fn run(target: &str, seeds_or_file: &str, inputs: u32, share: u32) {
    let outcome = Command::new(env!("CARGO_BIN_EXE_fuzz-seeded"))
        .args([target, seeds_or_file])
        .env("FUZZ_LIBRARY", library())
        .envs([("RELICGL_THREADS", "1"), ("RELICGL_SELF_CHECK", "1")])
        .succeeds();
    print!("{target}: {}", outcome.stdout);
    let telling: u32 = outcome.stdout.split(' ').next().unwrap().parse().unwrap();
    assert!(telling * share >= inputs, "{}", outcome.stdout);
}

#[test]
fn a_framebuffer_may_have_the_last_name() {
    let input = concat!(env!("CARGO_TARGET_TMPDIR"), "/last-name");
    std::fs::write(input, [[235; 11].as_slice(), &[255; 6]].concat()).unwrap();
    run("same-bits", input, 1, 1);
}

#[test]
fn a_list_whose_draw_fails_leaves_its_colour_and_a_proxy_is_not_listed() {
    for seed in [161_802, 152_512] {
        run("lists", &format!("{seed}..{}", seed + 1), 0, 1);
    }
}

#[test]
fn a_valid_shader_may_pass_the_limit_on_macros() {
    let input = concat!(env!("CARGO_TARGET_TMPDIR"), "/nested-macros");
    // A statement with a float, which is `TWICE` of the next, forty times over.
    std::fs::write(input, [[32, 3].as_slice(), &[0; 7], &[11; 40]].concat()).unwrap();
    run("glsl", input, 0, 1);
}

macro_rules! slices {
    ($($name:ident: $inputs:literal, one in $share:literal;)+) => {$(
        #[test]
        fn $name() {
            let target = stringify!($name).replace('_', "-");
            run(&target, concat!("0..", $inputs), $inputs, $share);
        }
    )+};
}

slices! {
    commands: 5000, one in 4;
    glsl: 600, one in 4;
    assembly: 3000, one in 4;
    contexts: 2000, one in 4;
    egl: 300, one in 4;
    glx: 300, one in 4;
    same_bits: 2000, one in 4;
    errors: 1000, one in 4;
    lists: 2000, one in 4;
    xor: 2000, one in 10;
}
