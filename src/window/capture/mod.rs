//! Counting, saving and comparing a program's frames, for golden-image tests.
//!
//! The window systems decide what a frame is; `docs/golden-images.md` has the rules.

mod expected;
mod folder;
mod picture;

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{LazyLock, Once};

use crate::level::Level;
use crate::surface::Image;
use crate::sys::lock::Mutex;
use crate::sys::record::{self, Record};
use crate::sys::{self, float_mode, options, process, values};
use expected::Expected;
use folder::{file_name, frames_in};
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
    expect: Option<Expected>,
    /// The directory where `relicgl run` looks for complaints once the program
    /// has ended. That catches what an exit handler cannot: a crash, `_exit`, or a script that drops
    /// the status.
    verdicts: Option<PathBuf>,
    /// From the preload of `relicgl run --fixed-time`.
    step_clock: Option<extern "C" fn()>,
    /// Children made by `fork` inherit our exit handler, but owe no frames.
    process: u32,
}

static SETTINGS: LazyLock<Option<Settings>> = LazyLock::new(Settings::read);
static FRAMES_ENDED: AtomicU32 = AtomicU32::new(0);
static QUITTING: AtomicBool = AtomicBool::new(false);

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
    settings.leave_verdict(settings.check_end(frame));
    if settings.limit == Some(frame) {
        settings.warn_of_leftovers(frame);
        quit(0);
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
    // Another thread is waiting for the children, and its status is the one that counts.
    while QUITTING.load(Relaxed) {
        std::thread::park();
    }
    let frames = FRAMES_ENDED.load(Relaxed);
    settings.warn_of_leftovers(frames);
    if settings.verdicts.is_none()
        && let Err(complaint) = settings.check_end(frames)
    {
        settings.fail(&complaint);
    }
}

/// Skips the program's exit handlers: they may call GL, and we are inside a GL call.
fn quit(status: i32) -> ! {
    QUITTING.store(true, Relaxed);
    process::quit(status)
}

fn clock_preload() -> Option<extern "C" fn()> {
    // Looking without cause would leave a failure for the program's own `dlerror` to find.
    std::env::var_os("RELICGL_CLOCK_STEP")?;
    // SAFETY: the preload defines the symbol as `void (void)`.
    unsafe { process::preloaded(c"relicgl_clock_step") }
}

fn this_run() -> Record {
    Record {
        version: env!("CARGO_PKG_VERSION").into(),
        level: Level::get().to_string(),
    }
}

impl Settings {
    fn read() -> Option<Self> {
        let settings = Self {
            limit: options::read("RELICGL_FRAMES", "a whole number from 1 up", |text| {
                text.parse().ok().filter(|&limit| limit > 0)
            }),
            capture: options::path("RELICGL_CAPTURE"),
            expect: options::expected_frames().map(Expected::read),
            verdicts: options::path("RELICGL_VERDICTS"),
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
        if let Some(expected) = &self.expect {
            expected.compare(frame, &actual, self.capture.as_deref())?;
        }
        if let Some(directory) = &self.capture {
            let complain = |path: &Path, error| {
                format!("cannot save frame {frame}: {}: {error}", path.display())
            };
            let path = directory.join(file_name(frame, "png"));
            actual.save(&path).map_err(|error| complain(&path, error))?;
            if frame == 1 {
                let path = directory.join(record::FILE_NAME);
                folder::replace(&path, this_run().text().as_bytes())
                    .map_err(|error| complain(&path, error))?;
            }
        }
        Ok(())
    }

    /// The complaint that is due if the program ends after `frames` frames.
    fn check_end(&self, frames: u32) -> Result<(), String> {
        match &self.expect {
            Some(expected) if self.limit != Some(frames) => expected.check_end(frames),
            _ => Ok(()),
        }
    }

    fn warn_of_leftovers(&self, frames: u32) {
        if let Some(directory) = &self.capture
            && let Ok(saved) = frames_in(directory)
            && let Some((_, path)) = saved.range(frames + 1..).next()
        {
            options::warn(format_args!(
                "{} and any later frames are left from an earlier capture",
                path.display()
            ));
        }
    }

    /// Returns whether `relicgl run` will find the verdict.
    fn leave_verdict(&self, verdict: Result<(), String>) -> bool {
        // A process id alone is used again after `exec`, and in each container.
        static RUN: LazyLock<u64> = LazyLock::new(|| RandomState::new().hash_one(()));
        let name = format!("{}-{:x}", std::process::id(), *RUN);
        let text = verdict.err().unwrap_or(values::ALL_IS_WELL.into());
        let write = |all: &PathBuf| std::fs::write(all.join(name), text).is_ok();
        self.verdicts.as_ref().is_some_and(write)
    }

    fn fail(&self, complaint: &str) -> ! {
        if !self.leave_verdict(Err(complaint.into())) {
            options::warn(complaint);
        }
        quit(1)
    }
}
