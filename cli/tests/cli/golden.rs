//! `relicgl run` with `--frames`, `--capture`, `--expect` and `--fixed-time`.

use std::fs;
use std::os::unix::process::ExitStatusExt;

use harness::{Picture, Program, Run, root, scratch};

use crate::{foreign, relicgl, run};

#[test]
fn glxgears_repeats_under_fixed_time() {
    let directory = scratch();
    let gears = |rate, action| {
        let mut command = relicgl(&["run", "--headless", "--frames", "4", "--fixed-time", rate]);
        command.args([action, "golden", "glxgears"]);
        command.current_dir(directory.path());
        command
    };
    gears("30", "--capture").succeeds();
    let frame = |n| Picture::open(directory.path().join(format!("golden/frame-00000{n}.png")));
    assert!(frame(3) != frame(4), "the gears stand still");
    gears("30", "--expect").succeeds();
    let outcome = gears("20", "--expect").exits_with(1);
    assert!(outcome.stderr.contains("frame 2 differs"), "{outcome:?}");
    assert!(outcome.stderr.contains("golden/frame-000002.diff.png"));
}

#[test]
fn missing_frames_fail_however_the_program_ends() {
    let program = foreign("frames");
    let with = |option, arguments: &[&str]| {
        let mut command = run(&[option, "golden"], &program);
        command.arg("rgba").args(arguments).outcome()
    };
    let fails_at = |frame: u32, arguments| {
        let outcome = with("--expect", arguments);
        let complaint = format!("frame {frame} is missing");
        assert_eq!(outcome.stderr.matches(&complaint).count(), 1, "{outcome:?}");
        outcome.status
    };
    assert_eq!(fails_at(1, &["2"]).code(), Some(1));
    assert!(with("--capture", &["2"]).status.success());
    assert!(with("--expect", &["2", "_exit"]).status.success());
    assert_eq!(fails_at(1, &["0"]).code(), Some(1));
    assert_eq!(fails_at(2, &["1"]).code(), Some(1));
    assert_eq!(fails_at(2, &["1", "_exit"]).code(), Some(1));
    assert_eq!(fails_at(2, &["1", "abort"]).signal(), Some(libc::SIGABRT));
    assert_eq!(fails_at(3, &["3"]).code(), Some(1));
}

#[test]
fn a_script_cannot_hide_a_difference() {
    let program = foreign("frames");
    let mut capture = run(&["--capture", "golden"], &program);
    capture.args(["rgba", "2"]).succeeds();
    for script in ["$0 rgba 2 flaw; true", "$0 rgba 2 flaw; $0 rgba 2"] {
        let outcome = run(&["--expect", "golden", "sh", "-c", script], &program).exits_with(1);
        assert!(outcome.stderr.contains("frame 2 differs"));
    }
}

#[test]
fn the_variable_expects_frames_as_the_option_does() {
    let program = foreign("frames");
    let mut command = run(&["--headless"], &program);
    let outcome = command
        .args(["rgba", "0"])
        .env("RELICGL_EXPECT", ".")
        .exits_with(1);
    assert!(outcome.stderr.contains("frame 1 is missing"));
}

#[test]
fn the_last_frame_ends_the_programs_helpers_too() {
    let program = foreign("frames");
    let mut command = run(&["--frames", "2"], &program);
    let outcome = command.args(["rgba", "3", "helper"]).succeeds();
    assert_eq!(outcome.stdout, "1 2 ");
}

#[test]
fn the_last_frame_lets_a_slow_child_write_the_output() {
    let program = foreign("frames");
    let mut command = run(&["--frames", "2"], &program);
    // Longer than a child that reads nothing from the program is given.
    command.env("READER", "sleep 2.5; cat >log");
    command.args(["rgba", "3", "pipe"]).succeeds();
    let log = fs::read_to_string(program.directory().join("log"));
    assert_eq!(log.unwrap(), "1 2 ");
}

#[test]
fn frames_of_the_first_release_get_its_opengl() {
    let program = foreign("offer");
    let golden = program.directory().join("golden");
    fs::create_dir(&golden).unwrap();
    let saved = root().join("cli/tests/frames-of-0.1.0/frame-000001.png");
    fs::copy(saved, golden.join("frame-000001.png")).unwrap();
    assert_eq!(
        run(&["--expect", "golden"], &program).succeeds().stdout,
        "1.5"
    );
    let mut without_the_command = program.command();
    without_the_command
        .env("RELICGL_EXPECT", "golden\r")
        .succeeds();

    let outcome = run(&["--expect", "golden", "--gl", "2.1+"], &program).exits_with(1);
    let origins = concat!(
        "captured by relicgl 0.1.0 with --gl 1.5+; this is relicgl ",
        env!("CARGO_PKG_VERSION"),
        " with --gl 2.1+"
    );
    assert!(outcome.stderr.contains(origins), "{outcome:?}");
}

#[test]
fn frames_are_expected_at_the_level_of_their_capture() {
    let program = foreign("offer");
    let record = program.directory().join("golden/relicgl.txt");
    let mut expect = run(&["--expect", "golden"], &program);
    for (options, level) in [(&[][..], "2.1+"), (&["--gl", "2.0"], "2.0")] {
        run(&[&["--capture", "golden"], options].concat(), &program).succeeds();
        let text = format!("relicgl = {}\ngl = {level}\n", env!("CARGO_PKG_VERSION"));
        assert_eq!(fs::read_to_string(&record).unwrap(), text);
        assert_eq!(expect.succeeds().stdout, level[..3]);
    }
    fs::write(
        &record,
        "\u{FEFF}GL: 2.0 \r\n\r\n# note\r\nRelicGL=9\r\nnew = 1",
    )
    .unwrap();
    expect.succeeds();
    for (text, cause) in [
        (
            "relicgl = 9\ngl = 2.1",
            "captured by relicgl 9 with --gl 2.1;",
        ),
        (
            "relicgl = 9\ngl = 3.3",
            "the level 3.3, which this one lacks",
        ),
        ("relicgl = 9\ngl = 2.0\ngl = 2.1", "one line \"gl = ...\""),
        ("version https://git-lfs.github.com/spec/v1", "Git LFS"),
    ] {
        // The frame is of 2.0.
        fs::write(&record, text).unwrap();
        let outcome = expect.exits_with(1);
        assert!(outcome.stderr.contains(cause), "{outcome:?}");
    }
    run(&["--expect", "golden", "--gl", "2.0"], &program).succeeds();
}

#[test]
fn every_deadline_is_waited_for_under_fixed_time() {
    run(&["--fixed-time", "60"], &foreign("deadlines")).succeeds();
}

#[test]
fn programs_built_with_address_sanitizer_start() {
    let program = Program::new("frames")
        .flags(&["-fsanitize=address"])
        .linked_with(&["-lOSMesa", "-lGL", "-lX11"])
        .build();
    let mut command = run(&["--frames", "1"], &program);
    command.args(["rgba", "2"]).succeeds();
}

#[test]
fn a_frame_lasts_one_step_or_as_long_as_the_program_waits() {
    let program = foreign("clock");
    let lengths = |way| run(&["--fixed-time", "100"], &program).arg(way).succeeds();
    for way in ["nap", "thread"] {
        assert_eq!(lengths(way).stdout, "10 10 10 ", "{way}");
    }
    for way in [
        "spin",
        "doze",
        "until",
        "poll",
        "checked-poll",
        "c11",
        "select",
        "condition",
    ] {
        assert_eq!(lengths(way).stdout, "30 30 30 ", "{way}");
    }
    // How far an interrupted sleep got depends on real time.
    assert_eq!(lengths("interrupted").stdout.split_whitespace().count(), 3);
}
