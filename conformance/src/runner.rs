//! The `conform` command: choose cases, run them, report.

use crate::driver::{self, Driver};
use crate::gl::{GL_RENDERER, GL_VENDOR, GL_VERSION};
use crate::isolate::{self, Limits};
use crate::outcome::{self, Outcome, Verdict};
use crate::report::{Report, html, junit, printable};
use crate::suite::{Case, Extra, Format, Suite};
use crate::{cases, harness};
use indicatif::{ProgressBar, ProgressStyle};
use std::fmt;
use std::fs::{self, File};
use std::io::Write;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

const DEFAULT_TIMEOUT: u64 = 60;

#[derive(clap::Args, Debug, Default)]
pub struct Args {
    /// Run only cases whose name contains FILTER, or whose section (4.1.10) or extension it names
    #[arg(value_name = "FILTER")]
    pub filters: Vec<String>,
    /// Test this libOSMesa instead of relicgl
    #[arg(long, value_name = "LIB", group = "driver")]
    pub osmesa: Option<PathBuf>,
    /// Test the system's driver through GLX
    #[cfg(unix)]
    #[arg(long, group = "driver")]
    pub glx: bool,
    /// Test the system's driver through EGL
    #[cfg(unix)]
    #[arg(long, group = "driver")]
    pub egl: bool,
    /// Test this opengl32.dll [default: the one beside this program, or else the system's]
    #[cfg(windows)]
    #[arg(long, value_name = "DLL", group = "driver", num_args = 0..=1, require_equals = true,
        default_missing_value = "opengl32.dll")]
    pub wgl: Option<PathBuf>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Write the results as one HTML page, with pictures of failures
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// List the cases and their sections without running them
    #[arg(long, conflicts_with_all = ["junit", "html"])]
    pub list: bool,
    /// Run N cases at once [default: the number of cores]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZero<usize>>,
    /// Fail a case that takes longer than this [default: 60]
    #[arg(long, value_name = "SECONDS")]
    pub timeout: Option<NonZero<u64>>,
}

impl Args {
    fn driver(&self, relicgl: &Path) -> Driver {
        #[cfg(unix)]
        if self.glx || self.egl {
            return if self.glx { Driver::Glx } else { Driver::Egl };
        }
        #[cfg(windows)]
        if let Some(library) = &self.wgl {
            return Driver::Wgl(library.clone());
        }
        Driver::OsMesa(self.osmesa.as_deref().unwrap_or(relicgl).into())
    }
}

/// The names of the cases, by verdict.
#[derive(Debug, Default)]
pub struct Summary {
    pub passed: Vec<String>,
    pub failed: Vec<String>,
    pub skipped: Vec<String>,
}

impl Summary {
    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(u8::from(!self.failed.is_empty()))
    }

    pub(crate) fn of(results: &[(Case, Outcome)]) -> Self {
        let names = |verdict| {
            let matching = results
                .iter()
                .filter(|(_, outcome)| outcome.verdict == verdict);
            matching.map(|(case, _)| case.name.clone()).collect()
        };
        Self {
            passed: names(Verdict::Passed),
            failed: names(Verdict::Failed),
            skipped: names(Verdict::Skipped),
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [passed, failed, skipped] = [&self.passed, &self.failed, &self.skipped].map(Vec::len);
        write!(f, "{passed} passed, {failed} failed, {skipped} skipped")
    }
}

/// Runs the conformance suite as `args` ask; `relicgl` is the library to test if they name no
/// other. An error means that the suite could not run. Forks, so no other thread may be at work.
pub fn run(args: &Args, relicgl: &Path) -> Result<Summary, String> {
    run_suite(cases::all(), args, relicgl)
}

/// Like [`run`], for other cases.
pub fn run_suite(suite: Suite, args: &Args, relicgl: &Path) -> Result<Summary, String> {
    let cases = select(suite, &args.filters)?;
    if args.list {
        for case in &cases {
            say(&format!("{}\t{}", case.name, case.section));
        }
        return Ok(Summary::default());
    }
    let driver = args.driver(relicgl);
    let job = |number: usize| match cases.get(number) {
        Some(case) => harness::perform(&driver, case),
        None => report_identity(&driver),
    };
    isolate::prepare(&job);
    // Finding out after a long run that its report cannot be written would lose the results.
    for path in args.junit.iter().chain(&args.html) {
        File::options()
            .create(true)
            .append(true)
            .open(path)
            .map_err(|error| cannot_write(path, error))?;
    }
    let limits = Limits {
        processes: args
            .jobs
            .or(std::thread::available_parallelism().ok())
            .map_or(1, NonZero::get),
        time: Duration::from_secs(args.timeout.map_or(DEFAULT_TIMEOUT, NonZero::get)),
    };
    let identity = identify(&driver, &limits, &job, cases.len())?;
    say(&printable(&format!(
        "Testing {}, OpenGL {}, through {driver}",
        identity[1], identity[2]
    )));

    let outcomes = run_cases(&cases, &limits, &job)?;
    let report = Report {
        driver: driver.to_string(),
        identity,
        results: cases.into_iter().zip(outcomes).collect(),
    };
    let summary = Summary::of(&report.results);
    say(&summary.to_string());
    if let Some(path) = &args.junit {
        fs::write(path, junit::Junit(&report).to_string())
            .map_err(|error| cannot_write(path, error))?;
    }
    if let Some(path) = &args.html {
        fs::write(path, html::Html(&report).to_string())
            .map_err(|error| cannot_write(path, error))?;
    }
    Ok(summary)
}

/// Unlike `println!`, this lets the run finish its reports when the reader has gone.
fn say(line: &str) {
    let _ = writeln!(std::io::stdout(), "{line}");
}

fn cannot_write(path: &Path, error: std::io::Error) -> String {
    format!("cannot write {}: {error}", path.display())
}

fn cannot_start(error: std::io::Error) -> String {
    format!("cannot run a case's process: {error}")
}

fn select(suite: Suite, filters: &[String]) -> Result<Vec<Case>, String> {
    let matches = |case: &Case, filter: &String| {
        let filter = filter.to_lowercase();
        let filter = filter.trim().trim_matches(['§', '.', ' ']);
        let is_number = filter.starts_with(|c: char| c.is_ascii_digit()) && filter.len() == 1;
        let words = |text: &str| text.to_lowercase().replace([' ', '_'], "-");
        case.section.is_within(filter) || (!is_number && words(&case.name).contains(&words(filter)))
    };
    let mut cases = suite.cases;
    if let Some(filter) = filters
        .iter()
        .find(|filter| !cases.iter().any(|case| matches(case, filter)))
    {
        return Err(format!("no case matches {filter:?}; --list shows them all"));
    }
    cases.retain(|case| filters.is_empty() || filters.iter().any(|filter| matches(case, filter)));
    cases.sort_by(|a, b| a.section.cmp(&b.section));
    Ok(cases)
}

fn report_identity(driver: &Driver) {
    match driver::load(driver).and_then(|()| driver::open(Format::Rgba, Extra::Nothing, None)) {
        Ok(_current) => {
            let strings = [GL_VENDOR, GL_RENDERER, GL_VERSION].map(harness::string);
            outcome::conclude(Verdict::Passed, &strings.join("\0"))
        }
        Err(reason) => outcome::conclude(Verdict::Failed, &reason),
    }
}

/// The driver's vendor, renderer and version, from the job of this `number`.
fn identify(
    driver: &Driver,
    limits: &Limits,
    job: &dyn Fn(usize),
    number: usize,
) -> Result<[String; 3], String> {
    let mut identity = Err(String::new());
    isolate::run_each(number..number + 1, limits, job, &mut |_, outcome| {
        let mut strings = outcome.message.split('\0').map(String::from);
        identity = match outcome.verdict {
            Verdict::Passed => Ok([(); 3].map(|()| strings.next().unwrap_or_default())),
            _ => Err(format!(
                "cannot test {driver}: {}\n{}",
                outcome.message, outcome.output
            )),
        };
    })
    .map_err(cannot_start)?;
    identity.map_err(|message| printable(message.trim_end()))
}

fn run_cases(cases: &[Case], limits: &Limits, job: &dyn Fn(usize)) -> Result<Vec<Outcome>, String> {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {wide_msg}");
    let progress =
        ProgressBar::new(cases.len() as u64).with_style(style.expect("the template is valid"));
    let mut outcomes = Vec::new();
    isolate::run_each(0..cases.len(), limits, job, &mut |number, outcome| {
        let case = &cases[number];
        if outcome.verdict == Verdict::Failed {
            let details = printable(&format!("{}\n{}", outcome.message, outcome.output));
            let details: String = details
                .lines()
                .take(12)
                .map(|line| format!("\n    {line}"))
                .collect();
            progress.suspend(|| say(&format!("FAILED {} ({}){details}", case.name, case.section)));
        }
        progress.set_message(case.name.clone());
        progress.inc(1);
        outcomes.push((number, outcome));
    })
    .map_err(cannot_start)?;
    progress.finish_and_clear();
    outcomes.sort_by_key(|(number, _)| *number);
    Ok(outcomes.into_iter().map(|(_, outcome)| outcome).collect())
}
