//! The `relicgl` command.

mod bundle;
mod info;
mod install;
mod manual;
mod run;
#[path = "../../src/sys/values.rs"]
mod values;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Error, Result};
use clap::{CommandFactory, Parser};

/// The status for our own failures, as for bad usage. Status 1 is kept for "the test failed".
const TROUBLE: u8 = 2;

/// OpenGL 1.x in software, with the same pixels on every machine
#[derive(Parser)]
#[command(name = "relicgl", version, disable_help_subcommand = true)]
enum Cli {
    /// Run a program on relicgl instead of the system's OpenGL
    Run(run::Options),
    /// Test relicgl, or any other driver, against the OpenGL specification
    Conform(relicgl_conformance::Args),
    /// Print the version, SIMD level, threads, limits and extensions
    Info,
    /// Install the library, headers, and files for pkg-config and CMake
    Install(install::Options),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, in roff
    Manual,
}

fn main() -> ExitCode {
    dispatch(Cli::parse()).unwrap_or_else(|error| {
        eprintln!("relicgl: {error:#}");
        ExitCode::from(TROUBLE)
    })
}

fn dispatch(cli: Cli) -> Result<ExitCode> {
    let mut text = Vec::new();
    match cli {
        Cli::Run(options) => return run::run(options),
        Cli::Conform(arguments) => {
            let library = bundle::unpacked()?.join(bundle::LIBRARY);
            let summary = relicgl_conformance::run(&arguments, &library).map_err(Error::msg)?;
            return Ok(summary.exit_code());
        }
        Cli::Info => info::write(&mut text)?,
        Cli::Install(options) => install::install(&options, &mut text)?,
        Cli::Completions { shell } => {
            clap_complete::generate(shell, &mut Cli::command(), "relicgl", &mut text);
        }
        Cli::Manual => manual::write(Cli::command(), &mut text)?,
    }
    match io::stdout().write_all(&text) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(ExitCode::SUCCESS),
    }
}
