//! `relicgl run`: a program on our library.

pub mod loader;
mod supervise;
mod xvfb;

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf, absolute};
use std::process::{Command, ExitCode};
use std::{env, fs};

use anyhow::{Context, Result};
use clap::ValueHint;

use crate::values;
use supervise::Signals;
use xvfb::Xvfb;

#[derive(clap::Args)]
pub struct Options {
    /// Run on a private X server (Xvfb), so that no display is needed
    #[arg(long)]
    headless: bool,

    /// End the program after N frames, with status 0 [RELICGL_FRAMES]
    #[arg(long, value_name = "N", value_parser = frame_count)]
    frames: Option<u32>,

    /// Save each frame as a PNG file in DIR [RELICGL_CAPTURE]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    capture: Option<PathBuf>,

    /// Exit 1 unless the frames are exactly those saved in DIR [RELICGL_EXPECT]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    expect: Option<PathBuf>,

    /// Step the program's clock by 1/FPS seconds at each frame, so that animations repeat exactly
    #[arg(long, value_name = "FPS", value_parser = frame_rate)]
    fixed_time: Option<f64>,

    /// Explain each GL error, and warn of classic mistakes [RELICGL_DEBUG]
    #[arg(long)]
    debug: bool,

    /// Offer only this OpenGL version, 1.0 to 2.1, with no extensions; 1.5+ is what relicgl 0.1
    /// offered, and 2.1+ is everything [RELICGL_GL]
    #[arg(long, value_name = "VERSION", value_parser = level)]
    gl: Option<String>,

    /// Reach the program with LD_PRELOAD alone, for tools that cannot work under LD_AUDIT
    #[arg(long)]
    preload: bool,

    /// The program and its arguments
    #[arg(
        required = true,
        trailing_var_arg = true,
        value_name = "PROGRAM",
        value_hint = ValueHint::CommandWithArguments
    )]
    command: Vec<OsString>,
}

fn frame_count(text: &str) -> Result<u32, &'static str> {
    let count = values::clean(text).parse().ok().filter(|&count| count > 0);
    count.ok_or("use a whole number from 1 up")
}

fn frame_rate(text: &str) -> Result<f64, &'static str> {
    let rate = values::clean(text)
        .parse()
        .ok()
        .filter(|rate| (1e-3..=1e6).contains(rate));
    rate.ok_or("use a number from 0.001 to 1000000, such as 60 or 29.97")
}

fn level(text: &str) -> Result<String, String> {
    let level = values::level(&values::clean(text));
    let known = values::LEVELS.split(", ").any(|known| known == level);
    let advice = || format!("use one of {}", values::LEVELS);
    known.then_some(level).ok_or_else(advice)
}

pub fn run(mut options: Options) -> Result<ExitCode> {
    // The program inherits these, so they count as the options do.
    let directory = |given: Option<PathBuf>, name| given.or_else(|| values::path(inherited(name)?));
    options.capture = directory(options.capture, "RELICGL_CAPTURE");
    options.expect = directory(options.expect, "RELICGL_EXPECT");
    let options = &options;
    if let Some(directory) = options.expect.as_deref().filter(|path| !path.is_dir()) {
        eprintln!(
            "relicgl: frame 1 is missing: there is no directory {}; make it with --capture",
            directory.display()
        );
        return Ok(ExitCode::FAILURE);
    }
    let mut program = prepare(options)?;
    if !options.headless && options.expect.is_none() && options.capture.is_none() {
        // With nothing to do afterwards, become the program: status and signals are then its own.
        let error = program.exec();
        return Ok(cannot_start(&program, &error));
    }

    let signals = Signals::hold();
    let scratch = tempfile::TempDir::with_prefix("relicgl-");
    let scratch = scratch.context("cannot make a temporary directory")?;
    let server = options
        .headless
        .then(|| Xvfb::start(scratch.path(), &signals));
    let server = server.transpose()?;
    if let Some(server) = &server {
        server.serve(&mut program);
    }
    let verdicts = scratch.path().join("verdicts");
    fs::create_dir(&verdicts).context("cannot make a temporary directory")?;
    program.env("RELICGL_VERDICTS", &verdicts);
    let status = match signals.spawn(&mut program) {
        Ok(child) => signals.forward_until_exit(child)?,
        Err(error) => return Ok(cannot_start(&program, &error)),
    };
    let passed = judge(options, &verdicts);
    drop((server, scratch));
    Ok(match status.signal() {
        Some(signal) => signals.die_of(signal),
        None if !passed => ExitCode::FAILURE,
        None => ExitCode::from(status.code().unwrap_or_default() as u8),
    })
}

/// The program, with the environment that leads it to our library and passes on the options.
fn prepare(options: &Options) -> Result<Command> {
    let mut program = Command::new(&options.command[0]);
    program.args(&options.command[1..]);

    loader::lead_to_relicgl(&mut program, options.preload, options.fixed_time.is_some())?;
    if let Some(rate) = options.fixed_time {
        // Rounded up, so that a program that waits for 1/FPS finds it over after one frame.
        program.env("RELICGL_CLOCK_STEP", (1e9 / rate).ceil().to_string());
    }
    if let Some(directory) = &options.capture {
        fs::create_dir_all(directory)
            .with_context(|| format!("cannot make the directory {}", directory.display()))?;
        program.env("RELICGL_CAPTURE", absolute(directory)?);
    }
    if let Some(directory) = &options.expect {
        program.env("RELICGL_EXPECT", absolute(directory)?);
    }
    program.envs(
        options
            .frames
            .map(|count| ("RELICGL_FRAMES", count.to_string())),
    );
    program.envs(options.gl.as_ref().map(|version| ("RELICGL_GL", version)));
    program.envs(options.debug.then_some(("RELICGL_DEBUG", "1")));
    Ok(program)
}

fn inherited(name: &str) -> Option<OsString> {
    env::var_os(name).filter(|value| !value.is_empty())
}

/// Whether the frames were as expected. After each frame, each process leaves in `verdicts` the
/// complaint that is due if it ends there.
fn judge(options: &Options, verdicts: &Path) -> bool {
    const NO_FRAME: &str =
        "the program drew no frame (a frame ends at a swap, or at a flush of a single buffer)";
    let files = fs::read_dir(verdicts).into_iter().flatten().flatten();
    let mut complaints: Vec<String> = files
        .map(|file| match fs::read(file.path()) {
            Ok(text) if !text.is_empty() => String::from_utf8_lossy(&text).into(),
            _ => "the program could not record how its frames compare".into(),
        })
        .collect();
    match (complaints.len(), &options.expect, &options.capture) {
        (0, Some(_), _) => complaints.push(format!("frame 1 is missing: {NO_FRAME}")),
        (0, None, Some(_)) => eprintln!("relicgl: nothing was captured: {NO_FRAME}"),
        (processes @ 2.., _, Some(_)) => eprintln!(
            "relicgl: {processes} processes drew frames, and the later replaced those of the earlier"
        ),
        _ => {}
    }
    complaints.retain(|complaint| complaint != values::ALL_IS_WELL);
    for complaint in &complaints {
        eprintln!("relicgl: {complaint}");
    }
    complaints.is_empty()
}

/// Uses the statuses that shells use.
fn cannot_start(program: &Command, error: &io::Error) -> ExitCode {
    let name = program.get_program();
    eprintln!("relicgl: cannot run {}: {error}", name.display());
    if error.kind() != ErrorKind::NotFound {
        return ExitCode::from(126);
    }
    if Path::new(name).is_file() && Path::new(name).file_name() == Some(name) {
        eprintln!("relicgl: for the file here, write ./{}", name.display());
    }
    ExitCode::from(127)
}
