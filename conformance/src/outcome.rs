//! How a case's process tells the runner what happened.
//!
//! The process appends records to a file as it goes, so the runner knows where it was even after
//! a crash. A record is a tag byte, a length and that many bytes.

use std::fs::File;
use std::io::Write;
use std::sync::OnceLock;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    Failed,
    Skipped,
}

pub struct Outcome {
    pub verdict: Verdict,
    pub message: String,
    /// What the library printed.
    pub output: String,
    /// PNG files: expected, actual and difference. Empty unless a picture was wrong.
    pub pictures: Vec<Vec<u8>>,
    pub time: Duration,
}

const STEP: u8 = 0x10;
const PICTURE: u8 = 0x11;

static RECORDS: OnceLock<File> = OnceLock::new();

/// Makes this process report to `file`, and end as a failure at its first panic.
pub fn report_to(file: File) {
    RECORDS.get_or_init(|| file);
    std::panic::set_hook(Box::new(|panic| {
        let message = panic.payload_as_str().unwrap_or("panicked");
        let place = panic
            .location()
            .filter(|place| !place.file().ends_with("gl.rs"));
        let place = place.map(|place| format!(" ({}:{})", place.file(), place.line()));
        conclude(
            Verdict::Failed,
            &format!("{message}{}", place.unwrap_or_default()),
        );
    }));
}

fn record(tag: u8, bytes: &[u8]) {
    if let Some(mut file) = RECORDS.get() {
        // A lost record leaves the case without a verdict, which is a failure.
        let _ = file.write_all(&[&[tag], &(bytes.len() as u32).to_le_bytes()[..], bytes].concat());
    }
}

pub fn record_step(step: &str) {
    record(STEP, step.as_bytes());
}

pub fn record_picture(png: &[u8]) {
    record(PICTURE, png);
}

/// Ends the case's process.
pub fn conclude(verdict: Verdict, message: &str) -> ! {
    record(verdict as u8, message.as_bytes());
    crate::isolate::exit_at_once()
}

impl Outcome {
    /// Reads a process's records. `ending` says how it ended, in case it left no verdict.
    pub fn read(mut records: &[u8], ending: String, output: &[u8], time: Duration) -> Self {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let (mut verdict, mut message) = (Verdict::Failed, ending);
        let (mut step, mut pictures) = (String::new(), Vec::new());
        while let Some((&[tag, ref length @ ..], rest)) = records.split_first_chunk::<5>()
            && let Some((bytes, rest)) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)
        {
            let verdicts = [Verdict::Passed, Verdict::Failed, Verdict::Skipped];
            match (
                tag,
                verdicts.into_iter().find(|verdict| *verdict as u8 == tag),
            ) {
                (_, Some(given)) => (verdict, message) = (given, text(bytes)),
                (STEP, _) => step = text(bytes),
                _ => pictures.push(bytes.to_vec()),
            }
            records = rest;
        }
        if verdict == Verdict::Failed && !step.is_empty() {
            message = format!("at {step}: {message}");
        }
        Self {
            verdict,
            message,
            output: text(output),
            pictures,
            time,
        }
    }
}
