//! The runner from end to end: on relicgl, which must pass everything, and on a mock driver.

use base64::prelude::{BASE64_STANDARD, Engine};
use harness::{Picture, Run, TempDir, Xvfb};
use std::fs;
use std::process::Command;

fn conform(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_relicgl-conformance"));
    command.args(arguments);
    command
}

/// Runs cases on relicgl, and returns the names of those that were skipped.
fn skipped_by_relicgl(command: &mut Command) -> Vec<String> {
    let folder = harness::scratch();
    let report = folder.path().join("report.xml");
    let outcome = command.arg("--junit").arg(&report).succeeds();
    assert!(
        outcome.stdout.starts_with("Testing relicgl, "),
        "{}",
        outcome.stdout
    );
    let xml = fs::read_to_string(report).unwrap();
    let document = roxmltree::Document::parse(&xml).unwrap();
    let skips = document
        .descendants()
        .filter(|node| node.has_tag_name("skipped"));
    skips
        .map(|skip| skip.parent().unwrap().attribute("name").unwrap().into())
        .collect()
}

/// The cases for samples and buffers that OSMesa cannot ask for.
const WINDOW_CASES: [&str; 4] = [
    "-in-a-window",
    "each-window-buffer-is-a-destination",
    "each-buffer-blends-with-itself",
    "copies-between-buffers",
];

#[test]
fn relicgl_passes_the_suite() {
    let mut skipped = skipped_by_relicgl(conform(&["--osmesa"]).arg(harness::library()));
    skipped.retain(|name| !WINDOW_CASES.iter().any(|case| name.ends_with(case)));
    assert_eq!(skipped, [""; 0]);
}

fn on_relicgl_as_the_system_driver(api: &str) -> Command {
    let mut command = conform(&[api, "texture-objects/shared", "lists/shared"]);
    command
        .env("LD_LIBRARY_PATH", harness::names())
        .env("RELICGL_SELF_CHECK", "1")
        .env_remove("DISPLAY");
    command
}

#[test]
fn relicgl_passes_the_window_cases_through_glx() {
    let xvfb = Xvfb::start();
    let mut command = on_relicgl_as_the_system_driver("--glx");
    command
        .args(WINDOW_CASES.map(|name| name.trim_start_matches('-')))
        .arg("accumulation/operations");
    assert_eq!(
        skipped_by_relicgl(command.env("DISPLAY", xvfb.display())),
        [""; 0]
    );
}

#[test]
fn mesa_is_reached_through_glx_and_egl() {
    let xvfb = Xvfb::start();
    for api in ["--glx", "--egl"] {
        let mut command = conform(&[api, "4.1.2"]);
        command.env("DISPLAY", xvfb.display());
        let report = command.env_remove("LD_LIBRARY_PATH").succeeds().stdout;
        assert!(
            report.contains("Mesa") && !report.contains("\n0 passed"),
            "{report}"
        );
    }
}

#[test]
fn egl_needs_no_display() {
    let mut command = on_relicgl_as_the_system_driver("--egl");
    let skipped = skipped_by_relicgl(command.args(["in-a-window", "logic-op/follows-fog"]));
    assert_eq!(skipped, ["logic-op/follows-fog@index"]);
}

#[test]
fn every_documented_extension_has_a_case() {
    let list = conform(&["--list"]).succeeds().stdout;
    let page = fs::read_to_string(harness::root().join("docs/extensions.md")).unwrap();
    let vendors = ["ARB", "EXT", "ATI", "NV", "MESA", "SGIS"];
    let words = page.split('`').map(|word| word.trim_start_matches("GL_"));
    let names: Vec<_> = words
        .filter(|word| {
            word.split_once('_')
                .is_some_and(|(vendor, _)| vendors.contains(&vendor))
        })
        .collect();
    assert!(names.len() > 100, "{names:?}");
    for name in names {
        assert!(
            list.contains(&format!("\tGL_{name}\n")),
            "no case for {name}"
        );
    }
}

#[test]
fn names_are_unique_and_filters_choose_by_name_section_or_extension() {
    let list = |filters: &[&str]| -> Vec<String> {
        conform(&["--list"])
            .args(filters)
            .succeeds()
            .stdout
            .lines()
            .map(String::from)
            .collect()
    };
    let all = list(&[]);
    let names: std::collections::BTreeSet<_> =
        all.iter().map(|line| line.split('\t').next()).collect();
    assert_eq!(names.len(), all.len());
    assert_eq!(
        list(&["state/strings@"]),
        ["state/strings@index\tOpenGL 1.5 §6.1.11"]
    );
    assert_eq!(list(&["GL_EXT_abgr"]), ["pixel-formats/abgr\tGL_EXT_abgr"]);
    assert!(list(&["5"]).iter().all(|line| line.contains("§5.")));
    assert!(
        list(&["3.1"]).iter().all(|line| line.ends_with("§3.1")),
        "3.10 is not within 3.1"
    );
}

#[test]
fn mistakes_are_explained_before_anything_runs() {
    for (arguments, message) in [
        (&["no-such-case"][..], "no case matches \"no-such-case\""),
        (
            &["--osmesa", "/no/such.so"],
            "cannot test OSMesa (/no/such.so)",
        ),
        (&["--osmesa", "libm.so.6"], "OSMesaCreateContextExt"),
        (
            &["--html", "/no/such/page.html"],
            "cannot write /no/such/page.html",
        ),
        (&["--glx"], "cannot open an X display"),
        (&["--glx", "--egl"], "cannot be used with"),
        (&["--jobs", "0"], "invalid value"),
    ] {
        let outcome = conform(arguments).env_remove("DISPLAY").exits_with(2);
        assert!(
            outcome.stderr.contains(message) && outcome.stdout.is_empty(),
            "{outcome:?}"
        );
    }
}

/// A folder with `mock.so`.
struct Mock(TempDir);

impl Mock {
    const PASSING: &str = "state/strings";
    const UNCLAIMED: [&str; 2] = ["lists/fences", "arrays/range-draws"];
    const FAULTY: &str = "begin-end/error-is-kept-until-read";

    fn build() -> Self {
        let folder = harness::scratch();
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/mock_driver.c");
        let flags = [
            "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "-o", "mock.so", source,
        ];
        Command::new("cc")
            .args(flags)
            .current_dir(folder.path())
            .succeeds();
        Self(folder)
    }

    fn run(&self, fault: &str, arguments: &[&str]) -> Command {
        let mut command = conform(&[
            "--osmesa",
            "mock.so",
            "--junit",
            "report.xml",
            "--html",
            "report.html",
        ]);
        command
            .args(arguments)
            .env("MOCK_FAULT", fault)
            .current_dir(self.0.path());
        command
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.0.path().join(file)).unwrap()
    }
}

#[test]
fn a_drivers_fault_fails_only_its_case() {
    let mock = Mock::build();
    for (fault, message) in [
        ("crash", "crashed with signal 11"),
        ("exit", "the library ended the process with status 0"),
        ("hang", "timed out after 3 s"),
        ("flood", "timed out after 3 s"),
    ] {
        let outcome = mock
            .run(fault, &["--timeout", "3", Mock::FAULTY, Mock::PASSING])
            .exits_with(1);
        assert!(outcome.stdout.contains(message), "{outcome:?}");
        assert!(
            outcome
                .stdout
                .ends_with("\n1 passed, 1 failed, 1 skipped\n"),
            "{outcome:?}"
        );
        assert!(mock.read("report.html").len() < 100_000);
    }
    let outcome = mock.run("start", &[]).exits_with(2);
    assert!(
        outcome.stderr.contains("crashed with signal 6"),
        "{outcome:?}"
    );
}

#[test]
fn unclaimed_features_are_skipped_but_missing_commands_fail() {
    let mock = Mock::build();
    let outcome = mock.run("", &Mock::UNCLAIMED).arg("--jobs=1").succeeds();
    assert!(
        outcome.stdout.ends_with("0 passed, 0 failed, 2 skipped\n"),
        "{outcome:?}"
    );
    let xml = mock.read("report.xml");
    assert!(
        xml.contains("needs GL_ARB_sync") && xml.contains("needs OpenGL 1.2"),
        "{xml}"
    );
    let outcome = mock.run("", &["rectangle-forms"]).exits_with(1);
    assert!(
        outcome.stdout.contains("at 0: the library has no glRects"),
        "{outcome:?}"
    );
}

#[test]
fn a_drivers_strings_stay_text() {
    let mock = Mock::build();
    let outcome = mock
        .run("crash", &[Mock::FAULTY, Mock::PASSING])
        .exits_with(1);
    assert!(!outcome.stdout.contains(['\x1b', '\x07']), "{outcome:?}");

    let xml = mock.read("report.xml");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let totals =
        ["tests", "failures", "skipped"].map(|name| document.root_element().attribute(name));
    assert_eq!(totals, ["3", "1", "1"].map(Some));
    let find = |test: &dyn Fn(&roxmltree::Node) -> bool| document.descendants().find(test).unwrap();
    let vendor = find(&|node| node.attribute("name") == Some("Vendor")).attribute("value");
    assert_eq!(
        vendor,
        Some("\"><img src=x onerror=alert(1)> & ]]> \u{fffd}")
    );
    assert!(
        find(&|node| node.has_tag_name("system-out"))
            .text()
            .unwrap()
            .starts_with("</pre></system-out>")
    );

    let page = mock.read("report.html");
    assert!(
        page.contains("&lt;script&gt;alert(2)") && page.contains("&lt;b&gt;mock"),
        "{page}"
    );
    assert!(
        !["<script", "<img", "<b>mock", "\x1b", "http:", "https:"]
            .iter()
            .any(|text| page.contains(text)),
        "{page}"
    );
}

#[test]
fn a_wrong_picture_is_shown_three_ways() {
    let mock = Mock::build();
    mock.run("", &["begin-end/rectangle-orientation"])
        .exits_with(1);
    let page = mock.read("report.html");
    let pictures = page
        .split("src=\"data:image/png;base64,")
        .skip(1)
        .map(|rest| {
            let file = mock.0.path().join("picture.png");
            fs::write(
                &file,
                BASE64_STANDARD
                    .decode(rest.split('"').next().unwrap())
                    .unwrap(),
            )
            .unwrap();
            let picture = Picture::open(file);
            // Inside the missing rectangle, then outside it.
            [picture.pixel(10, 10), picture.pixel(10, 50)].concat()
        });
    assert_eq!(
        pictures.collect::<Vec<_>>(),
        [
            [0x33, 0x99, 0xCC, 0, 0, 0],
            [0; 6],
            [0xFF, 0x30, 0x30, 0, 0, 0]
        ]
    );
}

#[test]
fn progress_shows_only_on_a_terminal() {
    let mock = Mock::build();
    assert_eq!(mock.run("", &[Mock::PASSING]).succeeds().stderr, "");
    let line = format!(
        "'{}' --osmesa mock.so {}",
        env!("CARGO_BIN_EXE_relicgl-conformance"),
        Mock::PASSING
    );
    let mut terminal = Command::new("script");
    let outcome = terminal
        .args(["-qec", &line, "/dev/null"])
        .env("TERM", "xterm")
        .current_dir(mock.0.path())
        .succeeds();
    assert!(outcome.stdout.contains("/2 state/strings"), "{outcome:?}");
}
