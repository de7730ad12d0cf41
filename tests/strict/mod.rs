//! Where the specification leaves a choice, these hold relicgl to the one that it makes. They use
//! the conformance suite's harness, but would be unfair to other drivers.

mod lines;
mod polygons;
mod values;

use relicgl_conformance::suite::Suite;
use relicgl_conformance::{Args, run_suite};

#[test]
fn relicgl_keeps_its_stricter_choices() {
    // SAFETY: this is the binary's only test, so no other thread reads the environment.
    unsafe { std::env::set_var("RELICGL_PANIC", "abort") };
    let mut suite = Suite::default();
    suite.topic("lines", lines::add);
    suite.topic("polygons", polygons::add);
    suite.topic("values", values::add);
    let summary = run_suite(suite, &Args::default(), &harness::library()).unwrap();
    assert!(
        summary.failed.is_empty() && summary.skipped.is_empty(),
        "{summary}"
    );
}
