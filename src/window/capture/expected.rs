//! The saved frames that a program must draw.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::folder::{file_name, frames_in};
use super::picture::{Difference, Picture};
use super::this_run;
use crate::level::Level;
use crate::sys::record::{self, Record};

pub struct Expected {
    directory: &'static Path,
    /// As they were before the first frame, or why they cannot be used.
    frames: Result<BTreeMap<u32, PathBuf>, String>,
    record: Option<Record>,
}

impl Expected {
    pub fn read(directory: &'static Path) -> Self {
        let list = || {
            let frames = frames_in(directory).map_err(|error| {
                let path = directory.display();
                format!("frame 1 is missing: cannot read {path}: {error}")
            })?;
            if Level::chosen().is_none() {
                Level::recorded(directory).map_err(|error| {
                    let path = directory.join(record::FILE_NAME);
                    format!("cannot use {}: {error}", path.display())
                })?;
            }
            Ok(frames)
        };
        Self {
            directory,
            frames: list(),
            record: Record::of(directory).ok(),
        }
    }

    /// On a difference, leaves pictures of it in `evidence` or else beside the saved frames.
    pub fn compare(
        &self,
        frame: u32,
        actual: &Picture,
        evidence: Option<&Path>,
    ) -> Result<(), String> {
        let frames = self.frames.as_ref()?;
        let usual = self.directory.join(file_name(frame, "png"));
        let path = frames.get(&frame).unwrap_or(&usual);
        let (problem, marked) = match frames.get(&frame).map(|path| actual.compare(path)) {
            None => ("is missing: there is no".into(), None),
            Some(Ok(None)) => return Ok(()),
            Some(Ok(Some(Difference { how, marked }))) => (format!("differs {how} from"), marked),
            Some(Err(error)) => (format!("cannot be compared ({error}) with"), None),
        };
        let mut complaint = format!("frame {frame} {problem} {}", path.display());
        let temporary = std::env::temp_dir().join(format!("relicgl-{}", std::process::id()));
        let places = [evidence.unwrap_or(self.directory), &temporary];
        for (picture, kind) in [(Some(actual), "actual"), (marked.as_ref(), "diff")] {
            let name = file_name(frame, &format!("{kind}.png"));
            let mut paths = places.iter().map(|place| place.join(&name));
            if let Some(saved) = picture.and_then(|p| paths.find(|path| p.save(path).is_ok())) {
                complaint += &format!("\n  {kind}: {}", saved.display());
            }
        }
        Err(complaint + &self.other_origin())
    }

    /// Whether the program may end after `drawn` frames.
    pub fn check_end(&self, drawn: u32) -> Result<(), String> {
        let next = drawn + 1;
        let path = match self.frames.as_ref()?.range(next..).next() {
            Some((_, path)) => path,
            None if drawn == 0 => &self.directory.join(file_name(next, "png")),
            None => return Ok(()),
        };
        Err(format!(
            "frame {next} is missing: the program ended without drawing {}{}",
            path.display(),
            self.other_origin()
        ))
    }

    /// A line for a complaint, if another version or level drew the saved frames.
    fn other_origin(&self) -> String {
        let has_frames = self.frames.as_ref().is_ok_and(|all| !all.is_empty());
        match (&self.record, this_run()) {
            (Some(then), now) if has_frames && *then != now => format!(
                "\n  captured by relicgl {} with --gl {}; this is relicgl {} with --gl {}",
                then.version, then.level, now.version, now.level
            ),
            _ => String::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::{BaseFormat, Format};
    use crate::surface::Image;
    use crate::window::capture::Medium;

    fn dot(red: u8) -> Picture {
        let mut image = Image::new(Format::RGBA8, BaseFormat::Rgba, 1, 1, 1).unwrap();
        image.lease_mut().row(0)[0] = red;
        Picture::of(&image, Medium::Window).unwrap()
    }

    /// Frame n is `dot(n)`. With no `record`, release 0.1.0 drew them.
    fn saved(frames: u8, record: Option<Record>) -> (tempfile::TempDir, Expected) {
        let directory = tempfile::tempdir().unwrap();
        let path: &Path = Box::leak(directory.path().into());
        for frame in 1..=frames {
            (dot(frame).save(&path.join(file_name(frame.into(), "png")))).unwrap();
        }
        if let Some(record) = record {
            std::fs::write(path.join(record::FILE_NAME), record.text()).unwrap();
        }
        (directory, Expected::read(path))
    }

    #[test]
    fn a_frame_that_differs_or_is_extra_is_named_and_kept() {
        let (directory, expected) = saved(2, Some(this_run()));
        assert_eq!(expected.compare(2, &dot(2), None), Ok(()));
        let complaint = expected.compare(2, &dot(1), None).unwrap_err();
        assert!(
            complaint.starts_with("frame 2 differs in 1 of 1 pixels"),
            "{complaint}"
        );
        for kind in ["actual", "diff"] {
            let path = directory.path().join(format!("frame-000002.{kind}.png"));
            assert!(path.exists() && complaint.contains(&format!("{kind}: {}", path.display())));
        }
        let complaint = expected.compare(3, &dot(3), None).unwrap_err();
        assert!(
            complaint.starts_with("frame 3 is missing: there is no"),
            "{complaint}"
        );
    }

    #[test]
    fn a_program_must_draw_every_frame_and_at_least_one() {
        for (frames, drawn, missing) in [(2, 2, None), (2, 1, Some(2)), (0, 0, Some(1))] {
            let complaint = saved(frames, None).1.check_end(drawn).err();
            let start = complaint.map(|text| text[..18].to_owned());
            assert_eq!(
                start,
                missing.map(|frame| format!("frame {frame} is missing"))
            );
        }
    }

    #[test]
    fn a_complaint_names_another_release_only_if_that_drew_frames() {
        let complaint = |frames, record| saved(frames, record).1.check_end(0).unwrap_err();
        assert!(complaint(1, None).contains(".png\n  captured by relicgl 0.1.0 with --gl 1.5+;"));
        assert!(complaint(1, Some(this_run())).ends_with(".png"));
        assert!(complaint(0, None).ends_with(".png"));
    }
}
