//! Counting, saving and comparing a program's frames, for golden-image tests.
//!
//! The window systems decide what a frame is; `docs/golden-images.md` has the rules.

mod picture;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{LazyLock, Once};

use crate::surface::Image;
use crate::sys::lock::Mutex;
use crate::sys::{self, float_mode, options, process};
use picture::Picture;

/// Where a frame is shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    /// On a screen, where alpha has no effect and so is left out.
    Window,
    Memory,
}

struct Settings {
    limit: Option<u32>,
    capture: Option<PathBuf>,
    expect: Option<PathBuf>,
    /// This process's file in the directory where `relicgl run` looks for complaints once the program
    /// has ended. That catches what an exit handler cannot: a crash, `_exit`, or a script that drops
    /// the status.
    verdict: Option<PathBuf>,
    /// From the preload of `relicgl run --fixed-time`.
    step_clock: Option<extern "C" fn()>,
    /// Children made by `fork` inherit our exit handler, but owe no frames.
    process: u32,
}

static SETTINGS: LazyLock<Option<Settings>> = LazyLock::new(Settings::read);
static FRAMES_ENDED: AtomicU32 = AtomicU32::new(0);

/// Whether `end` does anything.
pub fn wanted() -> bool {
    SETTINGS.is_some()
}

/// Notes that the program has made a context current, and so is expected to draw.
pub fn start() {
    static HANDLER: Once = Once::new();
    if wanted() {
        HANDLER.call_once(|| sys::at_exit(at_exit));
    }
}

/// Takes a finished frame. Ends the process after the last frame asked for, or at a wrong one.
pub fn end(image: &Image, medium: Medium) {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let Some(settings) = &*SETTINGS else { return };
    let _guard = ONE_AT_A_TIME.lock();
    let frame = FRAMES_ENDED.fetch_add(1, Relaxed) + 1;
    if let Err(complaint) = float_mode::with_default(|| settings.examine(frame, image, medium)) {
        settings.fail(&complaint);
    }
    settings.leave_verdict(&settings.missing_after(frame).unwrap_or_default());
    if settings.limit == Some(frame) {
        settings.warn_of_leftovers(frame);
        // The exit handlers may call GL, and we are inside a GL call.
        process::quit(0);
    }
    if let Some(step_clock) = settings.step_clock {
        step_clock();
    }
}

extern "C" fn at_exit() {
    let Some(settings) = &*SETTINGS else { return };
    if settings.process != std::process::id() {
        return;
    }
    let frames = FRAMES_ENDED.load(Relaxed);
    settings.warn_of_leftovers(frames);
    if settings.verdict.is_none()
        && let Some(complaint) = settings.missing_after(frames)
    {
        settings.fail(&complaint);
    }
}

fn clock_preload() -> Option<extern "C" fn()> {
    // Looking without cause would leave a failure for the program's own `dlerror` to find.
    std::env::var_os("RELICGL_CLOCK_STEP")?;
    // SAFETY: the preload defines the symbol as `void (void)`.
    unsafe { process::preloaded(c"relicgl_clock_step") }
}

fn file_name(frame: u32, ending: &str) -> String {
    format!("frame-{frame:06}.{ending}")
}

impl Settings {
    fn read() -> Option<Self> {
        // Made absolute now, in case the program changes its directory.
        let path = |name| std::path::absolute(std::env::var_os(name)?).ok();
        let settings = Self {
            limit: options::read("RELICGL_FRAMES", "a whole number from 1 up", |text| {
                text.parse().ok().filter(|&limit| limit > 0)
            }),
            capture: path("RELICGL_CAPTURE"),
            expect: path("RELICGL_EXPECT"),
            verdict: path("RELICGL_VERDICTS").map(|all| all.join(std::process::id().to_string())),
            step_clock: clock_preload(),
            process: std::process::id(),
        };
        (settings.limit.is_some() || settings.needs_pixels() || settings.step_clock.is_some())
            .then_some(settings)
    }

    fn needs_pixels(&self) -> bool {
        self.capture.is_some() || self.expect.is_some()
    }

    /// Compares before it saves, so that one directory given for both loses no expected frame.
    fn examine(&self, frame: u32, image: &Image, medium: Medium) -> Result<(), String> {
        if !self.needs_pixels() {
            return Ok(());
        }
        let actual = Picture::of(image, medium)
            .map_err(|error| format!("cannot copy frame {frame}: {error}"))?;
        if let Some(directory) = &self.expect {
            self.compare(frame, &actual, directory)?;
        }
        if let Some(directory) = &self.capture {
            let path = directory.join(file_name(frame, "png"));
            actual.save(&path).map_err(|error| {
                format!("cannot save frame {frame} as {}: {error}", path.display())
            })?;
        }
        Ok(())
    }

    fn compare(&self, frame: u32, actual: &Picture, directory: &Path) -> Result<(), String> {
        let path = directory.join(file_name(frame, "png"));
        let (problem, marked) = match Picture::load(&path) {
            Err(error) if path.exists() => (format!("cannot be compared ({error}) with"), None),
            Err(_) => ("is missing: there is no".into(), None),
            Ok(expected) => match actual.difference(&expected) {
                Ok(None) => return Ok(()),
                Ok(Some((how, marked))) => (format!("differs {how} from"), Some(marked)),
                Err(error) => (format!("cannot be compared ({error}) with"), None),
            },
        };
        let mut complaint = format!("frame {frame} {problem} {}", path.display());
        let temporary = std::env::temp_dir().join(format!("relicgl-{}", std::process::id()));
        let places = [self.capture.as_deref().unwrap_or(directory), &temporary];
        for (picture, kind) in [(Some(actual), "actual"), (marked.as_ref(), "diff")] {
            let name = file_name(frame, &format!("{kind}.png"));
            let mut paths = places.iter().map(|place| place.join(&name));
            if let Some(saved) = picture.and_then(|p| paths.find(|path| p.save(path).is_ok())) {
                complaint += &format!("\n  {kind}: {}", saved.display());
            }
        }
        Err(complaint)
    }

    /// The complaint that is due if the program ends after `frames` frames.
    fn missing_after(&self, frames: u32) -> Option<String> {
        let next = frames + 1;
        let path = self.expect.as_ref()?.join(file_name(next, "png"));
        (self.limit != Some(frames) && (frames == 0 || path.exists())).then(|| {
            format!(
                "frame {next} is missing: the program ended without drawing {}",
                path.display()
            )
        })
    }

    fn warn_of_leftovers(&self, frames: u32) {
        if let Some(directory) = &self.capture
            && let path = directory.join(file_name(frames + 1, "png"))
            && path.exists()
        {
            options::warn(format_args!(
                "{} and any later frames are left from an earlier capture",
                path.display()
            ));
        }
    }

    /// Returns whether `relicgl run` will find `complaint`. An empty one means that all is well.
    fn leave_verdict(&self, complaint: &str) -> bool {
        let write = |path| std::fs::write(path, complaint).is_ok();
        self.verdict.as_ref().is_some_and(write)
    }

    fn fail(&self, complaint: &str) -> ! {
        if !self.leave_verdict(complaint) {
            options::warn(complaint);
        }
        process::quit(1)
    }
}
