//! Runs the target that `FUZZ_TARGET` names under libFuzzer. `scripts/fuzz` builds and starts it.

#![no_main]

use std::sync::LazyLock;

static TARGET: LazyLock<fuzz::Target> = LazyLock::new(|| {
    let name = std::env::var("FUZZ_TARGET").unwrap_or_default();
    fuzz::start(&name).expect("FUZZ_TARGET names no target")
});

extern "C" fn print_calls() {
    eprintln!("stat::generated_calls: {}", fuzz::calls_made());
}

libfuzzer_sys::fuzz_target!(
    init: {
        LazyLock::force(&TARGET);
        // SAFETY: the function only prints.
        unsafe { libc::atexit(print_calls) };
    },
    |bytes: &[u8]| {
        TARGET(bytes);
    }
);
