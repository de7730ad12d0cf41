//! `RELICGL_FRAMES`, `RELICGL_CAPTURE` and `RELICGL_EXPECT`, without the launcher.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use harness::{Executable, Picture, Program, Run, Xvfb};

/// The test program, with three frames of `surface` saved in `saved`.
struct Recording {
    program: Executable,
    server: Option<Xvfb>,
}

impl Recording {
    fn of(surface: &str) -> Self {
        let recording = Self {
            program: Program::new("frames").flags(&["-lX11"]).build(),
            server: matches!(surface, "single" | "double").then(Xvfb::start),
        };
        let mut capture = recording.command("RELICGL_CAPTURE", "saved");
        capture.args([surface, "3"]).succeeds();
        recording
    }

    fn command(&self, variable: &str, value: &str) -> Command {
        let mut command = self.program.command();
        let display = self.server.iter().map(|x| ("DISPLAY", x.display()));
        command.env(variable, value).envs(display);
        command
    }

    fn expecting(&self, arguments: &[&str]) -> Command {
        let mut command = self.command("RELICGL_EXPECT", "saved");
        command.args(arguments);
        command
    }

    fn saved(&self, name: &str) -> PathBuf {
        self.program.directory().join("saved").join(name)
    }
}

#[test]
fn each_kind_of_surface_gives_one_picture_a_frame() {
    for (surface, rest_of_pixel) in [
        ("rgba", &[20, 30, 40][..]),
        ("index", &[]),
        ("single", &[20, 30]),
        ("double", &[20, 30]),
    ] {
        let recording = Recording::of(surface);
        let files = fs::read_dir(recording.saved("")).unwrap();
        assert_eq!(files.count(), 4, "{surface}: three and the record");
        for frame in 1..=3 {
            let picture = Picture::open(recording.saved(&format!("frame-00000{frame}.png")));
            assert_eq!((picture.width, picture.height), (8, 6));
            assert_eq!(picture.pixel(0, 0), [&[frame], rest_of_pixel].concat());
        }
        assert_eq!(recording.expecting(&[surface, "3"]).succeeds().stderr, "");
    }
}

#[test]
fn the_limit_ends_the_program_and_keeps_its_output() {
    let recording = Recording::of("rgba");
    let mut limited = recording.expecting(&["rgba", "9", "abort"]);
    assert_eq!(limited.env("RELICGL_FRAMES", "2").succeeds().stdout, "1 2 ");
}

#[test]
fn a_bad_limit_gets_one_warning() {
    let recording = Recording::of("rgba");
    let outcome = recording
        .command("RELICGL_FRAMES", "0")
        .args(["rgba", "2"])
        .succeeds();
    assert_eq!(outcome.stdout, "1 2 ");
    assert_eq!(outcome.stderr.matches("RELICGL_FRAMES").count(), 1);
}

#[test]
fn a_wrong_pixel_is_named_and_marked() {
    let recording = Recording::of("rgba");
    let outcome = recording.expecting(&["rgba", "3", "flaw"]).exits_with(1);
    let complaint = "frame 2 differs in 1 of 48 pixels (the first in column 5, row 1)";
    assert!(outcome.stderr.contains(complaint), "{outcome:?}");
    let marked = Picture::open(recording.saved("frame-000002.diff.png"));
    assert_eq!(marked.pixel(5, 4), [255, 0, 255]);
    assert_eq!(marked.pixels().filter(|pixel| pixel[0] == 255).count(), 1);
    let actual = Picture::open(recording.saved("frame-000002.actual.png"));
    assert_eq!(actual.pixel(5, 4), [2, 20, 30, 40]);
    recording.expecting(&["rgba", "3"]).succeeds();
}

#[test]
fn too_few_or_too_many_frames_fail() {
    let recording = Recording::of("rgba");
    for (count, missing) in [("0", 1), ("2", 3), ("4", 4)] {
        let outcome = recording.expecting(&["rgba", count]).exits_with(1);
        let complaint = format!("frame {missing} is missing");
        assert!(outcome.stderr.contains(&complaint), "{outcome:?}");
    }
}

#[test]
fn a_gap_hides_no_later_frame() {
    let recording = Recording::of("rgba");
    let fails = |count| recording.expecting(&["rgba", count]).exits_with(1).stderr;
    let [second, third] = ["frame-000002.png", "frame-000003.png"].map(|it| recording.saved(it));
    fs::rename(&third, recording.saved("Frame-000003.PNG")).unwrap();
    recording.expecting(&["rgba", "3"]).succeeds();
    assert!(fails("2").contains("without drawing"));
    fs::remove_file(&second).unwrap();
    assert!(fails("1").contains("Frame-000003.PNG"));
    assert!(fails("3").contains("frame 2 is missing"));
    fs::remove_file(recording.saved("Frame-000003.PNG")).unwrap();
    std::os::unix::fs::symlink("nowhere", &second).unwrap();
    assert!(fails("1").contains("frame 2 is missing"));
    assert!(fails("2").contains("a link that leads to no file"));
}

#[test]
fn a_file_that_is_not_the_picture_is_named_for_what_it_is() {
    let recording = Recording::of("rgba");
    let path = recording.saved("frame-000001.png");
    let mut converted = fs::read(&path).unwrap();
    converted.retain(|&byte| byte != b'\r');
    // A header with no pixels after it.
    let mut huge = Vec::new();
    drop(png::Encoder::new(&mut huge, 20000, 20000).write_header());
    for (contents, cause) in [
        (&b"not a picture"[..], "frame 1 cannot be compared"),
        (b"version https://git-lfs.github.com/spec/v1\r\n", "Git LFS"),
        (&converted, "line ends were converted"),
        (&huge, "differs in size (8x6, not 20000x20000)"),
    ] {
        fs::write(&path, contents).unwrap();
        let outcome = recording.expecting(&["rgba", "3"]).exits_with(1);
        assert!(outcome.stderr.contains(cause), "{outcome:?}");
    }
}

#[test]
fn a_frame_that_cannot_be_saved_fails() {
    let recording = Recording::of("rgba");
    let mut command = recording.command("RELICGL_CAPTURE", "saved/frame-000001.png/below");
    let outcome = command.args(["rgba", "1"]).exits_with(1);
    assert!(outcome.stderr.contains("cannot save frame 1"));
}

#[test]
fn a_shorter_capture_warns_of_the_older_frames() {
    let recording = Recording::of("rgba");
    let mut command = recording.command("RELICGL_CAPTURE", "saved");
    let outcome = command.args(["rgba", "2"]).succeeds();
    assert!(outcome.stderr.contains("frame-000003.png and any later"));
    assert!(recording.saved("frame-000003.png").exists());
}
